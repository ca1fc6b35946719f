"""Every code that the verifier knows, with the scopes of the standard and deep suites.

At small n the paper's ℓ, P and δ exceed the word, and would check nothing. So the scopes set small ones, and
the tests see each search of the balls fail once its code loses the window, limit or locator. A proof by
induction takes its parameters as unknowns, so any values will do for its job. A kernel's `matches-spec` by z3
implies its other properties.
"""

from typing import Any

from diffvt._kernels.checks import BLOCK
from diffvt._kernels.tiles import LONGEST, SPAN
from diffvt._kernels.words import WIDTH
from diffvt._numbers import MAX_N, MAX_Q
from diffvt_proofs.core.checks import (
    AUTOMATON,
    DISJOINT,
    EXHAUSTIVE,
    INDUCTION,
    MATCHES,
    MEMBERSHIP,
    NO_OVERFLOW,
    ROUND_TRIP,
    SAFETY,
    SAMPLE,
    SMT,
    TRELLIS,
)
from diffvt_proofs.core.families import Family, Implementation, Job, job, span
from diffvt_proofs.suite.controls.bursts import BURST_CONTROLS
from diffvt_proofs.suite.controls.constrained import CONSTRAINED_CONTROLS
from diffvt_proofs.suite.controls.diff_vt import DIFF_VT_CONTROLS
from diffvt_proofs.suite.controls.induction import INDUCTION_CONTROLS
from diffvt_proofs.suite.controls.kernels import KERNEL_CONTROLS
from diffvt_proofs.suite.extremes import EXTREMES
from diffvt_proofs.suite.pieces import second_row
from diffvt_proofs.suite.wrapper import Wrapper
from diffvt_spec.baselines import Schoeny, Wang
from diffvt_spec.burst import Burst, TightBurst
from diffvt_spec.certified import Certified
from diffvt_spec.code import Code
from diffvt_spec.constrained import Constrained
from diffvt_spec.diff_vt import DiffVT
from diffvt_spec.interleaved import Planes, Rows
from diffvt_spec.marker import Marker
from diffvt_spec.runs import RunLimiter
from diffvt_spec.shifted import SVT, DiffSVT, TightSVT
from diffvt_spec.systematic import DiffVTSystematic, TenengoltsSystematic
from diffvt_spec.tenengolts import Tenengolts
from diffvt_spec.upto import SecondRow, UpTo, UpTo2
from diffvt_spec.vt import VT, Levenshtein

LIBRARY = (MEMBERSHIP, ROUND_TRIP, MATCHES)
WORKING = (100, 150, 300)
EDGES = (*(size + more for size in (WIDTH, SPAN, BLOCK) for more in (0, 1)), 2 * BLOCK + 1)
"""Lengths on both sides of a size at which a kernel takes another path."""

WIDE = (256, 257, MAX_Q)
"""The largest alphabet of bytes, and the smallest and largest of 16-bit symbols."""


def sampled(rows: int = 1, qs: Any = WIDE, **grid: Any) -> list[Job]:
    """Samples at working lengths, with rows of each length in `EDGES`, and over wide alphabets."""
    jobs = [job(SAMPLE, n=(*WORKING, *(rows * n for n in EDGES)), **grid)]
    return [*jobs, job(SAMPLE, **{**grid, "n": (150, rows * BLOCK + 1), "q": qs})] if qs else jobs


def shipped(
    name: str, definition: type[Code], standard: list[Job], deep: list[Job], samples: list[Job], **rest: Any
) -> Family:
    return Family(
        name, definition, standard + samples, deep, EXTREMES[name], build=Implementation(name), **rest
    )


def systematic(name: str, definition: type[Code]) -> Family:
    return shipped(
        name,
        definition,
        samples=sampled(),
        standard=[
            job(EXHAUSTIVE, n=span(6, 8), q=4),
            job(SMT, DISJOINT, n=8, q=4),
            job(SMT, MEMBERSHIP, n=150, q=4),
        ],
        deep=[
            job(EXHAUSTIVE, n=span(7, 18), q=2),
            job(EXHAUSTIVE, n=span(6, 11), q=3),
            job(SMT, DISJOINT, n=(9, 14), q=4),
            job(SMT, MATCHES, n=7, q=4),
        ],
    )


def shifted(name: str, definition: type[Code], standard: list[Job], deep: list[Job]) -> Family:
    return shipped(
        name,
        definition,
        defaults={"q": 4, "P": 3},
        samples=[
            *sampled(P=3, qs=()),
            job(SAMPLE, n=(204, 300), P=16),
            job(SAMPLE, n=150, q=WIDE[:2], P=1),
        ],
        standard=[
            job(EXHAUSTIVE, DISJOINT, n=10, q=3, P=3),
            job(EXHAUSTIVE, *LIBRARY, n=5, q=3, P=3),
            job(SMT, DISJOINT, n=10, q=3, P=3),
            job(INDUCTION, n=1),
            job(AUTOMATON, n=1, q=2, P=3),
            *standard,
        ],
        deep=[
            job(AUTOMATON, n=1, q=(3, 4), P=3),
            job(EXHAUSTIVE, *LIBRARY, n=6, q=span(2, 4), P=span(1, 4)),
            job(SMT, DISJOINT, n=16, q=4, P=8),
            job(SAMPLE, n=1600, q=WIDE[:2], P=1),
            *deep,
        ],
    )


def burst(name: str, definition: type[Code], standard: list[Job], deep: list[Job]) -> Family:
    return shipped(
        name,
        definition,
        defaults={"q": 4, "t": 2},
        cosets=16,
        samples=[
            job(SAMPLE, n=(*WORKING, 508, 510), t=2),
            job(SAMPLE, n=(612, 762, 765), t=3),
            job(SAMPLE, n=150, q=WIDE, t=2),
        ],
        standard=[
            job(EXHAUSTIVE, DISJOINT, n=18, q=2, t=(2, 3), ell=2),
            job(EXHAUSTIVE, *LIBRARY, n=11, q=2, t=(2, 3), ell=2, cosets=8),
            job(EXHAUSTIVE, ROUND_TRIP, n=16, q=2, t=2, ell=2, cosets=2),
            job(EXHAUSTIVE, MEMBERSHIP, ROUND_TRIP, n=16, q=2, t=1, cosets=1),
            job(INDUCTION, DISJOINT, n=1000),
            *standard,
        ],
        deep=[
            job(EXHAUSTIVE, *LIBRARY, n=span(8, 13), q=2, t=span(1, 4), ell=2, cosets=64),
            job(EXHAUSTIVE, *LIBRARY, n=8, q=(3, 4), t=2, ell=2, cosets=8),
            job(SMT, DISJOINT, n=16, q=4, t=2, ell=2),
            *deep,
        ],
    )


PAPER = (
    shipped(
        "vt",
        VT,
        defaults={},
        samples=sampled(qs=(), sub=(0, 1)),
        standard=[
            job(EXHAUSTIVE, n=span(1, 8), sub=(0, 1)),
            job(SMT, DISJOINT, n=10),
            job(TRELLIS, n=150, sub=(0, 1)),
            job(AUTOMATON, n=1, sub=(0, 1)),
            job(INDUCTION, n=1, sub=(0, 1)),
        ],
        deep=[
            job(EXHAUSTIVE, n=span(9, 17), sub=(0, 1)),
            job(SMT, DISJOINT, n=24, sub=(0, 1)),
            job(SMT, MATCHES, n=10, sub=(0, 1)),
        ],
    ),
    shipped(
        "tenengolts",
        Tenengolts,
        samples=sampled(),
        standard=[
            job(EXHAUSTIVE, DISJOINT, n=span(1, 10), q=span(2, 4)),
            job(EXHAUSTIVE, n=span(1, 6), q=3),
            job(EXHAUSTIVE, n=13, q=2),
            job(EXHAUSTIVE, MEMBERSHIP, ROUND_TRIP, n=12, q=4),
            job(SMT, DISJOINT, n=8, q=4),
            job(TRELLIS, n=150, q=4),
            job(AUTOMATON, n=1, q=span(2, 4)),
            job(INDUCTION, n=1),
            job(SMT, MEMBERSHIP, n=150, q=4),
            job(SMT, SAFETY, NO_OVERFLOW, n=MAX_N, q=MAX_Q),
        ],
        deep=[
            job(EXHAUSTIVE, n=span(1, 8), q=span(2, 4)),
            job(EXHAUSTIVE, MEMBERSHIP, ROUND_TRIP, n=span(10, 15), q=span(2, 4)),
            job(SMT, DISJOINT, n=16, q=4),
            job(SMT, MATCHES, n=7, q=4),
        ],
    ),
    systematic("tenengolts-systematic", TenengoltsSystematic),
    shipped(
        "diff-vt",
        DiffVT,
        samples=[
            *sampled(),
            job(SAMPLE, n=150, q=5, N=(LONGEST, LONGEST + 1), p=3),
            job(SAMPLE, n=SPAN, q=2),
            job(SAMPLE, n=(LONGEST, LONGEST + 1), q=256),
        ],
        standard=[
            job(EXHAUSTIVE, DISJOINT, n=span(1, 10), q=span(2, 4)),
            job(EXHAUSTIVE, n=span(1, 6), q=span(2, 4)),
            job(EXHAUSTIVE, n=5, q=5, N=8, p=3),
            job(SMT, DISJOINT, n=8, q=4),
            job(TRELLIS, n=150, q=4),
            job(AUTOMATON, n=1, q=span(2, 4)),
            job(INDUCTION, n=1),
        ],
        deep=[
            job(SMT, ROUND_TRIP, MATCHES, SAFETY, NO_OVERFLOW, n=4, q=3),
            job(EXHAUSTIVE, DISJOINT, n=span(11, 14), q=4),
            job(EXHAUSTIVE, n=span(7, 10), q=span(2, 4)),
            job(EXHAUSTIVE, n=span(11, 17), q=2),
            job(EXHAUSTIVE, n=span(1, 6), q=span(5, 7)),
            job(SMT, DISJOINT, n=(*span(1, 16), 20, 24), q=4),
            job(SMT, MEMBERSHIP, n=(150, 1024), q=4),
            job(SMT, MATCHES, n=10, q=4),
            job(SMT, MATCHES, n=span(1, 3), q=2),
            job(SMT, MATCHES, n=3, q=5, N=4, p=3),
            job(EXHAUSTIVE, MATCHES, n=1, q=257, cosets=1),
            job(EXHAUSTIVE, MEMBERSHIP, n=3, q=257),
        ],
    ),
    systematic("diff-vt-systematic", DiffVTSystematic),
    shifted("svt", SVT, [], [job(SMT, MATCHES, n=5, q=4, P=3)]),
    shifted(
        "diff-svt",
        DiffSVT,
        [job(EXHAUSTIVE, MEMBERSHIP, ROUND_TRIP, n=12, q=2, P=1)],
        [
            job(EXHAUSTIVE, n=12, q=2, P=1),
            job(EXHAUSTIVE, MEMBERSHIP, ROUND_TRIP, n=18, q=2, P=2),
            job(SMT, MATCHES, n=5, q=4, P=3),
            job(SMT, SAFETY, NO_OVERFLOW, n=MAX_N, q=MAX_Q, P=MAX_N),
        ],
    ),
    shipped(
        "rll",
        RunLimiter,
        samples=[*sampled(), job(SAMPLE, n=300, q=2)],
        standard=[
            job(EXHAUSTIVE, n=span(2, 13), q=2, ell=5),
            job(EXHAUSTIVE, n=7, q=4, ell=3),
            job(INDUCTION, n=1000),
        ],
        deep=[
            job(EXHAUSTIVE, n=span(14, 18), q=2, ell=6),
            job(EXHAUSTIVE, n=span(8, 11), q=3, ell=4),
            job(SMT, MATCHES, n=11, q=2, ell=5),
        ],
    ),
    burst(
        "burst",
        Burst,
        [job(SMT, DISJOINT, n=12, q=2, t=2, ell=2), job(INDUCTION, MEMBERSHIP, n=1000)],
        [job(SMT, MEMBERSHIP, n=612, q=4, t=3), job(SMT, MATCHES, n=8, q=2, t=2, ell=2)],
    ),
    shipped(
        "upto2",
        UpTo2,
        cosets=16,
        samples=[
            job(SAMPLE, n=(*WORKING, SPAN, SPAN + 1)),
            job(SAMPLE, n=150, q=(5, 6, 258, MAX_Q)),
        ],
        standard=[
            job(EXHAUSTIVE, DISJOINT, n=12, q=3, ell=3, P=3),
            job(SMT, DISJOINT, n=9, q=3, ell=2, P=2),
            job(EXHAUSTIVE, *LIBRARY, n=6, q=(3, 4), ell=3, cosets=4),
            job(EXHAUSTIVE, ROUND_TRIP, n=10, q=3, ell=3, cosets=2),
            job(INDUCTION, n=1000, construction=7),
            job(EXHAUSTIVE, MEMBERSHIP, n=17, q=4, P=1, cosets=1),
            job(SMT, MEMBERSHIP, n=100, q=4),
        ],
        deep=[
            job(INDUCTION, n=1000),
            job(SAMPLE, n=1025),
            job(EXHAUSTIVE, *LIBRARY, n=6, q=(5, 6), ell=3, cosets=8),
            job(EXHAUSTIVE, MEMBERSHIP, n=26, q=4, cosets=1),
            job(SMT, MEMBERSHIP, n=300, q=(4, 6, 8)),
            job(SMT, MATCHES, n=4, q=3, ell=3),
        ],
    ),
    # Construction 8 by itself. The shortest whole upto2 code that uses it is beyond search.
    Family(
        "upto2-second-row",
        SecondRow,
        defaults={"q": 2, "P": 3},
        build=second_row,
        standard=[
            job(INDUCTION, n=1000),
            job(EXHAUSTIVE, MEMBERSHIP, ROUND_TRIP, n=26, q=(2, 3), P=3),
        ],
        deep=[
            job(EXHAUSTIVE, *LIBRARY, n=18, q=2, P=1),
            job(EXHAUSTIVE, DISJOINT, n=26, q=2, P=3),
            job(EXHAUSTIVE, MEMBERSHIP, ROUND_TRIP, n=32, q=2, P=3),
        ],
    ),
    shipped(
        "upto",
        UpTo,
        defaults={"q": 4, "t": 2},
        cosets=16,
        samples=[
            job(SAMPLE, n=(*WORKING, BLOCK + 1), t=2, delta=48),
            job(SAMPLE, n=150, t=3),
            job(SAMPLE, n=150, q=(2, MAX_Q), t=2, delta=48),
        ],
        standard=[
            job(EXHAUSTIVE, DISJOINT, n=20, q=2, t=2, delta=9, P=4),
            job(SMT, DISJOINT, n=10, q=2, t=1, delta=4, P=2),
            job(EXHAUSTIVE, *LIBRARY, n=12, q=2, t=3, delta=9, cosets=4),
            job(EXHAUSTIVE, *LIBRARY, n=14, q=2, t=2, delta=10, cosets=2),
            job(EXHAUSTIVE, *LIBRARY, n=6, q=3, t=2, delta=5, cosets=4),
            job(EXHAUSTIVE, *LIBRARY, n=9, q=3, t=1, delta=4, cosets=2),
            job(EXHAUSTIVE, ROUND_TRIP, n=16, q=2, t=1, delta=4, cosets=2),
            job(EXHAUSTIVE, ROUND_TRIP, n=10, q=4, t=1, delta=3, cosets=2),
        ],
        deep=[
            job(EXHAUSTIVE, DISJOINT, n=24, q=2, t=2, delta=10, P=4),
            job(EXHAUSTIVE, *LIBRARY, n=18, q=2, t=2, delta=8, cosets=16),
            job(SMT, MATCHES, n=6, q=2, t=2, delta=5),
        ],
    ),
)

BASELINES = (
    Family(
        "schoeny",
        Schoeny,
        defaults={"q": 4, "t": 2},
        standard=[job(INDUCTION, n=1000)],
        deep=[job(EXHAUSTIVE, n=12, q=4, t=2, ell=2)],
    ),
    Family(
        "wang",
        Wang,
        standard=[job(EXHAUSTIVE, n=11, q=4, ell=3)],
        deep=[job(INDUCTION, n=1)],
    ),
)

BEYOND = (
    shipped(
        "rows",
        Rows,
        defaults={"q": 4, "t": 2},
        samples=[*sampled(2, t=2), job(SAMPLE, n=(150, 3 * SPAN, 3 * SPAN + 1), t=3)],
        standard=[
            job(EXHAUSTIVE, n=7, q=4, t=2),
            job(EXHAUSTIVE, n=span(10, 13), q=2, t=3),
            job(INDUCTION, n=1000),
        ],
        deep=[
            job(TRELLIS, n=150, q=4, t=2),
            job(AUTOMATON, n=2, q=2, t=2),
            job(EXHAUSTIVE, n=span(4, 9), q=(3, 4), t=(2, 3)),
            job(SMT, DISJOINT, n=24, q=4, t=4),
            job(SMT, MATCHES, n=7, q=4, t=2),
        ],
    ),
    shipped(
        "planes",
        Planes,
        defaults={"q": 4, "errors": "upto:2"},
        samples=[
            *sampled(qs=(256, 512), errors="upto:2"),
            job(SAMPLE, n=(150, SPAN, SPAN + 1), errors="edit"),
            job(SAMPLE, n=(150, 2 * SPAN, 2 * SPAN + 1), errors=("burst:4", "burst:2+sub")),
        ],
        standard=[
            job(EXHAUSTIVE, n=span(2, 6), q=4, errors=("upto:2", "edit")),
            job(EXHAUSTIVE, n=13, q=2, errors=("upto:2", "burst:4", "burst:2+sub")),
            job(INDUCTION, n=1000, errors="upto:2"),
            job(TRELLIS, n=150, q=4, errors="edit"),
            job(AUTOMATON, n=1, q=4, errors="edit"),
        ],
        deep=[
            job(TRELLIS, n=150, q=4, errors="upto:2"),
            job(AUTOMATON, n=2, q=4, errors="upto:2"),
            job(EXHAUSTIVE, n=span(7, 9), q=4, errors=("upto:2", "edit", "burst:2+sub")),
            job(EXHAUSTIVE, n=span(2, 18), q=2, errors=("upto:2", "burst:4")),
            job(EXHAUSTIVE, n=6, q=8, errors=("upto:2", "edit")),
            job(SMT, MATCHES, n=5, q=4, errors=("upto:2", "edit")),
            job(INDUCTION, n=1000, errors=("upto:2", "edit", "burst:2")),
        ],
    ),
    shifted(
        "tight-svt",
        TightSVT,
        [job(EXHAUSTIVE, MEMBERSHIP, ROUND_TRIP, n=8, q=(3, 4), P=4)],
        [job(EXHAUSTIVE, MEMBERSHIP, n=10, q=span(2, 5), P=span(1, 8)), job(SMT, MATCHES, n=6, q=2, P=2)],
    ),
    burst(
        "tight-burst",
        TightBurst,
        [job(SMT, MEMBERSHIP, n=150, q=4, t=3)],
        [
            job(INDUCTION, MEMBERSHIP, n=1000),
            job(EXHAUSTIVE, MEMBERSHIP, ROUND_TRIP, n=26, q=2, t=2, cosets=1),
            job(SMT, MATCHES, n=8, q=2, t=2, ell=2),
        ],
    ),
    shipped(
        "marker",
        Marker,
        defaults={"q": 4, "errors": "upto:2"},
        samples=[
            job(SAMPLE, n=WORKING, errors=("upto:4", "upto:2+sub")),
            job(SAMPLE, n=span(261, 264), errors="single"),
            job(SAMPLE, n=150, q=WIDE, errors="upto:2+sub"),
        ],
        standard=[
            job(EXHAUSTIVE, n=14, q=2, errors=("upto:2", "edit")),
            job(EXHAUSTIVE, MEMBERSHIP, ROUND_TRIP, n=19, q=4, errors="upto:3+sub"),
            job(SMT, MEMBERSHIP, n=150, q=4, errors="upto:4"),
        ],
        deep=[
            job(EXHAUSTIVE, n=19, q=2, errors=("upto:3", "burst:3", "upto:2+sub")),
            job(EXHAUSTIVE, n=11, q=3, errors=("upto:2", "edit")),
            job(EXHAUSTIVE, MEMBERSHIP, n=26, q=(3, 4), errors="upto:4"),
            job(EXHAUSTIVE, ROUND_TRIP, n=26, q=3, errors="upto:4"),
            job(SMT, DISJOINT, n=9, q=4, errors="upto:2"),
            job(SMT, MATCHES, n=11, q=2, errors="edit"),
        ],
    ),
    shipped(
        "certified",
        Certified,
        defaults={"q": 4, "errors": "upto:2"},
        samples=[
            job(SAMPLE, n=WORKING, errors="upto:2"),
            job(SAMPLE, n=150, errors="upto:4+sub"),
            job(SAMPLE, n=40, q=256, errors="single"),
        ],
        standard=[
            job(EXHAUSTIVE, n=11, q=2, errors="upto:2+sub", salt=1, checks=6, strict=(0, 1)),
        ],
        deep=[
            job(SMT, DISJOINT, n=7, q=2, errors="single", salt=1, checks=5),
            job(EXHAUSTIVE, n=15, q=2, errors=("upto:2+sub", "upto:3"), salt=2, checks=9, strict=(0, 1)),
            job(EXHAUSTIVE, n=8, q=(3, 4), errors=("upto:2+sub", "burst:2"), salt=1, checks=5),
        ],
    ),
)

GC = ((40, 60),)

CONSTRAINED = Wrapper(
    "constrained",
    Constrained,
    families=(*PAPER, *BEYOND),
    build=Implementation("constrained"),
    extremes=EXTREMES["constrained"],
    defaults={"q": 4, "over": "diff-vt", "max_run": 3, "salt": 4},
    standard=[
        job(EXHAUSTIVE, n=7, q=4, over="diff-vt", max_run=2, gc=GC, salt=1),
        job(TRELLIS, n=150, q=4, over="diff-vt", max_run=3, gc=((45, 55),), salt=4),
        job(SAMPLE, n=150, q=4, over="diff-vt", max_run=3, gc=((45, 55),), salt=4),
    ],
    deep=[
        job(EXHAUSTIVE, n=9, q=4, over="planes/errors=edit", max_run=2, gc=GC, salt=2),
        job(EXHAUSTIVE, n=14, q=2, over=("marker/errors=edit", "diff-svt/P=1"), max_run=4, salt=1),
        job(EXHAUSTIVE, n=13, q=2, over="certified/errors=single/salt=2/checks=7", max_run=4, salt=1),
        job(EXHAUSTIVE, n=12, q=2, over="planes/errors=upto:2", max_run=3, salt=2),
        job(SMT, DISJOINT, n=9, q=4, over="diff-vt", max_run=2, gc=GC, salt=1),
        job(SAMPLE, n=WORKING, q=4, over=("planes/errors=edit", "marker/errors=upto:2"), max_run=4, salt=4),
        job(SAMPLE, n=150, q=WIDE, over="diff-vt", max_run=1, salt=1),
    ],
)

LEVENSHTEIN = Family(
    "levenshtein",
    Levenshtein,
    defaults={},
    standard=[job(EXHAUSTIVE, DISJOINT, n=span(2, 12)), job(INDUCTION, DISJOINT, n=1), job(AUTOMATON, n=2)],
)
"""The first row of `upto2`, without its limit."""

CODES = (*PAPER, *BASELINES, *BEYOND, CONSTRAINED)
FAMILIES = {
    family.name: family
    for family in (
        *CODES,
        LEVENSHTEIN,
        *DIFF_VT_CONTROLS,
        *BURST_CONTROLS,
        *CONSTRAINED_CONTROLS,
        *KERNEL_CONTROLS,
        *INDUCTION_CONTROLS,
    )
}
