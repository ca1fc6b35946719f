"""A user's label: proved for every n, given its least modulus, and built into a code."""

import json
import resource
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from benchmarks import labels
from benchmarks.measure import Figure, Row, Unavailable, fastest
from benchmarks.trellis import the_pass
from diffvt_proofs import assert_proved, build, verify

TABLE = {
    "vt mod n+1": ("vt --set alpha=1 --set beta=1 --q 2", None),
    "vt mod 2n": ("vt --set alpha=2 --set beta=0 --q 2 --errors edit", None),
    "diff-vt": ("diff_vt --q 4", None),
    "binary diff-vt": ("diff_vt --set alpha=2 --q 2 --errors upto:2", None),
    "planes mod 2n": ("vt_planes --q 4 --errors edit", None),
    "planes of diff-vt": ("diff_vt_planes --q 4 --errors upto:2", None),
    "vt mod n+1000": ("vt --set alpha=1 --set beta=1000 --q 2 --errors edit", 1001),
    "diff-vt mod 3n+200": ("diff_vt --set alpha=3 --set beta=200 --q 4", 201),
    "weight and 2n-3": ("with_weight --set beta=-3 --q 2 --errors burst:2/1", None),
    "weight and 2n-4": ("with_weight --set beta=-4 --q 2 --errors burst:2/1", 4),
    "ranks of runs": ("run_ranks --q 2 --errors burst:3/1 --n 6..", None),
}
"""The arguments, and the least n that fails."""

SCRIPT = """
import resource, sys
from diffvt_cli.main import run
run(sys.argv[1:])
own = int(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])
print(max(own, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss))
"""


def clock() -> float:
    """Processor time, with that of the processes in which a user's function runs."""
    return sum(sum(resource.getrusage(who)[:2]) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))


def ratio(work: Any, baseline: Any, rounds: int = 3) -> Figure:
    spent, base = fastest(work, baseline, clock=clock, rounds=rounds)
    return Figure(spent / base, f"{spent * 1e3:.3g} ms / {base * 1e3:.3g} ms")


def prove(n: Any, **options: Any) -> None:
    assert_proved(syndrome=labels.diff_vt, n=n, q=4, workers=1, **options)


def whole_command(arguments: str, least: int | None) -> Figure:
    """The larger of its shares of a minute and of a gigabyte."""
    if sys.platform != "linux":
        raise Unavailable("it reads the peak memory as Linux reports it")
    name, *rest = arguments.split()
    command = ["verify", "--n", "4..", "--json", "--fresh", "--syndrome", f"{labels.__file__}:{name}", *rest]
    start = clock()
    report, kilobytes = subprocess.run(
        [sys.executable, "-c", SCRIPT, *command], capture_output=True
    ).stdout.splitlines()
    seconds, megabytes, [result] = clock() - start, int(kilobytes) / 1024, json.loads(report)["results"]
    if (result["verdict"], (result["counterexample"] or {}).get("n")) != (
        "refuted" if least else "proved",
        least,
    ):
        raise AssertionError(result)
    return Figure(max(seconds / 60, megabytes / 1024), f"{seconds:.1f} s, {megabytes:.0f} MB")


def least() -> None:
    [result] = verify(syndrome=labels.diff_vt_mod, n=150, q=4, least="M", workers=1)
    if result.verdict != "proved":
        raise AssertionError(result)


def coding(is_decoding: bool) -> Figure:
    code = build(labels.short_runs, n=150, q=4)
    message = np.random.default_rng(0).integers(0, 4, code.k)
    x = tuple(code.encode(message).tolist())
    work = partial(code.decode, x[:140] + x[141:]) if is_decoding else partial(code.encode, message)
    return ratio(
        lambda: [work() for _ in range(1000)], lambda: [labels.short_runs(x, 4) for _ in range(1000)]
    )


def rows() -> Iterator[Row]:
    every, long, short = partial(prove, "4.."), *(partial(prove, n, method="trellis") for n in (1500, 150))
    yield Row("automaton diff-vt q=4 every n, checked", "trellis n=1500", 1, partial(ratio, every, long))
    for name, case in TABLE.items():
        yield Row(f"automaton {name}", "1 min, 1 GB", 1, partial(whole_command, *case))
    yield Row("least diff-vt n=150,q=4", "trellis", 10, partial(ratio, least, short))
    building = partial(build, labels.short_runs, n=150, q=4)
    yield Row("build diff-vt n=150,q=4,runs≤3", "trellis pass", 100, lambda: ratio(building, the_pass(150)))
    for name in ("encode", "decode"):
        yield Row(f"built code {name} one word", "plain label", 20, partial(coding, name == "decode"))
