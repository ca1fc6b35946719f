"""A search of five shards, which a test can stall, crash or watch from inside the fourth."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

from diffvt_spec.errors import SINGLE

SOURCE = """
import functools, itertools, os, signal, time
from pathlib import Path
from diffvt_spec.errors import SINGLE
import neighbour

HERE = Path(__file__).parent

def f(x, q):
    return sum(i * bit for i, bit in enumerate(x, 1)) % (len(x) + 1)

def g(read, n, q, a):
    if read == (1, 0, 0, *neighbour.ZEROS) and (HERE / "stall").exists():
        time.sleep(1.1)
    if read == (1, 1, 0, *neighbour.ZEROS):
        print("chatter")
        (HERE / f"reached-{os.getpid()}").touch()
        while (HERE / "stall").exists():
            time.sleep(0.02)
        if (HERE / "crash-once").exists() or (HERE / "crash").exists():
            (HERE / "crash-once").unlink(missing_ok=True)
            os.kill(os.getpid(), signal.SIGKILL)
    return owners(n, a)[read]

@functools.cache
def owners(n, a):
    words = (x for x in itertools.product((0, 1), repeat=n) if f(x, 2) == a)
    return {read: x for x in words for read in SINGLE.ball(x, 2)}
"""
SEARCH = "verify --syndrome mine.py:f --decoder mine.py:g --n 12 --q 2 --json".split()  # noqa: SIM905
SEARCH += ["--property", "disjoint-balls", "--property", "round-trip"]
CASES = sum(len(SINGLE.ball(tuple(map(int, f"{i:012b}")), 2)) for i in range(2**12))


def scratch(tmp_path, monkeypatch):
    """The body of a fixture: a working folder that holds the search's files and the cache."""
    (tmp_path / "mine.py").write_text(SOURCE)
    (tmp_path / "neighbour.py").write_text("ZEROS = (0,) * 9\n")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setattr(sys, "path", list(sys.path))
    yield tmp_path
    sys.modules.pop("neighbour", None)


def verdicts(out):
    return [(result["verdict"], result["cases"], result["reason"]) for result in json.loads(out)["results"]]


PROVED = [("proved", 2**12, None), ("proved", CASES, None)]


def until(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def reached(folder):
    """The process that is in the fourth shard."""
    return int(until(lambda: list(folder.glob("reached-*")))[0].name.partition("-")[2])


@contextmanager
def started(*arguments, **environment):
    """Python in a process group of its own, all of which has ended when the block does."""
    paths = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path if entry)
    with subprocess.Popen(
        [sys.executable, *map(str, arguments)],
        env=os.environ | {"PYTHONPATH": paths} | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def diffvt(*arguments):
    return started("-c", "from diffvt_cli.main import main; main()", *arguments)
