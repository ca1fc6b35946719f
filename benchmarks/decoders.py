"""Proving a user's decoder, in C or in batched NumPy: against the time that the decoder itself needs."""

import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from pathlib import Path
from resource import RUSAGE_CHILDREN, RUSAGE_SELF, getrusage
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from benchmarks.measure import Figure, Row, Unavailable, fastest

N, Q = 6, 4
SOURCE = Path(__file__).parents[1] / "examples" / "c" / "dvt.c"


def in_numpy(reads: Any, n: int, q: int, a: int) -> Any:
    """Every way to undo one error, on all the reads at once."""
    if reads.shape[1] < n:
        lost = (a - reads.sum(axis=1)) % q
        candidates = [np.insert(reads, i, lost, axis=1) for i in range(n)]
    else:
        candidates = [np.delete(reads, i, axis=1) for i in range(n + 1)] if reads.shape[1] > n else [reads]
    out = np.full((len(reads), n), -1)
    for x in candidates:
        fits = -np.diff(x, append=0) % q @ np.arange(1, n + 1) % (q * n) == a
        out[fits] = x[fits]
    return out


def everyones_time() -> float:
    """Processor time, with that of the children which have ended, and of their own."""
    return sum(sum(getrusage(whose)[:2]) for whose in (RUSAGE_SELF, RUSAGE_CHILDREN))


def verify(*arguments: Any) -> int:
    """The command's peak resident kilobytes, in any of its processes."""
    line = [sys.executable, "-m", "diffvt_cli", "verify", *map(str, arguments), f"--q={Q}", "--workers=1"]
    script = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, capture_output=True); "
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    return int(subprocess.check_output([sys.executable, "-c", script, *line]))


def beyond_start_up(options: list[str], alone: Callable[[], object]) -> Figure:
    """The start-up is the same command at n=1."""
    works = (partial(verify, "diff-vt", "--n", n, *options) for n in (N, 1))
    whole, start, own = fastest(*works, alone, clock=everyones_time, rounds=11)
    return Figure((whole - start) / own, f"({whole:.3f} s - {start:.3f} s) / {own:.3f} s")


def every_read() -> list[Any]:
    return [np.array(list(product(range(Q), repeat=length))) for length in (N - 1, N, N + 1)]


def batched() -> Figure:
    reads = every_read()
    options = ["--decoder", f"{__file__}:in_numpy", "--batch"]
    return beyond_start_up(options, lambda: [in_numpy(rows, N, Q, a) for a in range(Q * N) for rows in reads])


def in_c(measure: Callable[[str], Figure]) -> Figure:
    if sys.platform != "linux" or not shutil.which("cc"):
        raise Unavailable("it needs Linux and a C compiler")
    with TemporaryDirectory() as folder:
        subprocess.run(["cc", "-O2", "-o", program := f"{folder}/dvt", SOURCE], check=True)
        return measure(program)


def speed(program: str) -> Figure:
    text = "".join(" ".join(map(str, read)) + "\n" for rows in every_read() for read in rows.tolist())
    Path(f"{program}.txt").write_text(text)
    loop = f'for a in $(seq 0 {Q * N - 1}); do "$0" {N} {Q} $a < "$0.txt" > /dev/null; done'
    options = ["--decoder-command", f"'{program}' {{n}} {{q}} {{a}}"]
    return beyond_start_up(options, partial(subprocess.run, ["sh", "-c", loop, program], check=True))


def memory(program: str) -> Figure:
    options = ["--decoder-command", f"'{program}' {{n}} {{q}} {{a}}"]
    small, large = (verify("diff-vt:a=0", "--n", n, *options) for n in (7, 11))
    return Figure(large / small, f"{large / 1024:.0f} MB / {small / 1024:.0f} MB")


def rows() -> Iterator[Row]:
    yield Row(f"decoders in C n={N},q={Q}", "the decoder", 2, partial(in_c, speed))
    yield Row(f"decoders in NumPy n={N},q={Q}", "the decoder", 2, batched)
    yield Row(f"decoders in C n=11,q={Q} peak memory", "n=7", 1.25, partial(in_c, memory))
