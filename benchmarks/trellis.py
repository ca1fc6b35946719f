"""The trellis: against search at a toy length, as n grows, and its memory on two planes."""

import time
from collections.abc import Iterator
from functools import partial

from benchmarks.measure import Figure, Row, fastest
from benchmarks.search import Q, peak
from diffvt_proofs import assert_proved
from diffvt_proofs.automata.trellis.automaton import confusable, with_states
from diffvt_proofs.automata.trellis.differences import Differences
from diffvt_proofs.automata.trellis.labels import Labels
from diffvt_proofs.usercode.codes import as_user_code
from diffvt_spec.diff_vt import DiffVT


def prove(n: int, method: str) -> None:
    assert_proved("diff-vt", n=n, q=Q, method=method, properties=["disjoint-balls"], workers=1)


def the_pass(n: int) -> partial[None]:
    """The pass over the layers alone, without reading the label or building the automaton."""
    code = as_user_code(DiffVT(n=n, q=Q))
    label = Labels(code).whole()
    layers = with_states(confusable(code), label.layers)

    def run() -> None:
        if Differences(label, layers, float("inf")).reach_zero():
            raise AssertionError(f"Diff-VT is refuted at n={n}")

    return partial(run)


def against_search(whole: bool) -> Figure:
    work = partial(prove, 150, "trellis") if whole else the_pass(150)
    spent, base = fastest(work, partial(prove, 11, "exhaustive"), clock=time.process_time, rounds=5)
    return Figure(spent / base, f"{spent * 1e3:.0f} ms / {base * 1e3:.0f} ms")


def growth() -> Figure:
    """The time of a whole check, for each of the n·qn pairs of a layer and a residue."""
    lengths = (150, 600)
    works = (partial(prove, n, "trellis") for n in lengths)
    short, long = fastest(*works, clock=time.process_time, rounds=3)
    return Figure(
        long / short * (lengths[0] / lengths[1]) ** 2, f"{long * 1e3:.0f} ms / {short * 1e3:.0f} ms"
    )


def planes(errors: str) -> Figure:
    megabytes, seconds = peak(f"planes:errors={errors} --n 300 --method trellis")
    return Figure(megabytes / 2048, f"{megabytes:.0f} MB in {seconds:.0f} s")


def rows() -> Iterator[Row]:
    yield Row(f"trellis diff-vt n=150,q={Q} pass", "search n=11", 1, partial(against_search, False))
    yield Row(f"trellis diff-vt n=150,q={Q} whole check", "search n=11", None, partial(against_search, True))
    yield Row(f"trellis diff-vt n=600,q={Q} time per n·qn", "n=150", 1, growth)
    for errors in ("edit", "upto:2"):
        yield Row(
            f"trellis planes n=300,q={Q},errors={errors} peak memory", "2 GB", 1, partial(planes, errors)
        )
