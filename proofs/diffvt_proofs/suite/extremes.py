"""The samples that a code gets when it is named, and under `--deep`: each parameter at its extremes.

The survivors of `make mutants` and the misses of `make planted` choose them.
"""

from functools import partial
from typing import Any

from diffvt._kernels.lanes import LANES
from diffvt._kernels.tiles import LONGEST
from diffvt._numbers import MAX_N, MAX_Q, MAX_SIZES
from diffvt._threads import CHUNK_SYMBOLS
from diffvt_proofs.core.checks import CALLS, FORMS, ROUND_TRIP, SAMPLE
from diffvt_proofs.core.families import Job, job, span

calls, forms = partial(job, SAMPLE, CALLS), partial(job, SAMPLE, FORMS)

ALPHABETS = (2, 3, 4, 255, 256, 257, MAX_Q - 1, MAX_Q)
TINY = 14
"""A chunk holds more than 2¹⁶ words of this length."""

WIDEST_TILE = CHUNK_SYMBOLS // LANES - 3
"""A chunk holds just enough such words to fill the lanes, and only a guard keeps them out.

It is no power of 2, since a modulus that divides 2³² would hide a sum that wraps.
"""

LONG = 140_001
"""Two rows, or the ascents of a binary word, pass 2¹⁶; and a sum of 16-bit symbols passes 2³²."""

HUGE = CHUNK_SYMBOLS + 1
"""One word is more than a chunk, and a syndrome of 16-bit symbols passes 2⁵³."""


def _each(*values: int) -> tuple[int, ...]:
    return tuple(dict.fromkeys(values))


def lengths(least: int, qs: tuple[int, ...] = ALPHABETS, rows: int = 1, **grid: Any) -> list[Job]:
    """The shortest words, and rows on both sides of 2⁸, 2¹⁶ and the longest that the lanes take."""
    narrow, byte, wide = qs[0], max(q for q in qs if q <= 256), qs[-1]
    return [
        calls(n=(least, least + 1, least + 9), q=_each(*qs[:2], wide), **grid),
        calls(n=rows * 2**8 + 1, q=qs, **grid),
        calls(n=(rows * 2**8 - 1, rows * 2**8), q=_each(narrow, byte), **grid),
        calls(n=(rows * LONGEST, rows * LONGEST + 1, WIDEST_TILE), q=byte, **grid),
        calls(n=(2**16 - 1, 2**16), q=byte, **grid),
        calls(n=LONG, q=_each(narrow, wide), **grid),
    ]


def batches(tiny: int = TINY, qs: tuple[int, int] = (255, MAX_Q - 1), **grid: Any) -> list[Job]:
    """Many rows in one chunk. Then several threads, with alphabets that leave room for a foreign symbol."""
    return [forms(n=tiny, q=(4, 256, MAX_Q), **grid), forms(n=100, q=qs, **grid)]


def _shifted(huge: Job) -> list[Job]:
    return [
        *lengths(1, P=3),
        calls(n=1000, q=(2, 4), P=(1, 2, 64, 255, 256, 257, MAX_N)),
        calls(n=LONG, q=2, P=(2**14, 2**16 + 1)),
        calls(n=300, q=MAX_Q, P=(2**16, MAX_N)),
        calls(n=4000, q=(255, 256, 257), P=2),
        huge,
        forms(n=TINY, q=2, P=1),
        forms(n=300, q=(4, 257), P=16),
    ]


def _burst(*own: Job) -> list[Job]:
    return [
        *lengths(2, rows=2, t=2),
        calls(n=(1, 300), q=4, t=1),
        calls(n=4, q=4, t=2),  # The shortest rows that the lanes take.
        calls(n=(1000, 1001, 1002), q=2, t=(3, 4)),
        calls(n=700, q=(2, 4), t=2, ell=(3 * 2**2, 2**8 + 1)),
        calls(n=700, q=4, t=2, P=(2**8 + 1, LONGEST - 1, MAX_N)),
        calls(n=20_000, q=(255, 257), t=2),
        forms(n=TINY, q=4, t=2),
        forms(n=420, q=(4, 257), t=2),
        *own,
    ]


def _systematic() -> list[Job]:
    return [*lengths(7), calls(n=(LONGEST + 5, LONGEST + 6), q=256), calls(n=HUGE, q=MAX_Q), *batches()]


EXTREMES: dict[str, list[Job]] = {
    "vt": [*lengths(1, (2,), sub=(0, 1)), calls(n=(LONGEST - 1, HUGE)), forms(n=(TINY, 100), sub=(0, 1))],
    "tenengolts": [
        *lengths(1),
        calls(n=(7, 8, 13, 18, 19), q=(3, 4, MAX_Q)),
        calls(n=HUGE, q=MAX_Q),
        *batches(),
    ],
    "tenengolts-systematic": _systematic(),
    "diff-vt": [
        *lengths(1),
        calls(n=HUGE, q=MAX_Q),
        calls(n=(2, 150), q=(251, 256, 1021, MAX_Q - 15, MAX_Q), p=247),
        calls(n=(3, 5), q=(2, 3), N=span(6, 11)),
        calls(n=150, q=(3, 255), p=2),
        calls(n=150, q=256, p=255),
        calls(n=150, q=1021, p=1000),
        calls(n=(150, 2**16 + 1), q=MAX_Q, p=60_001),
        calls(n=150, q=MAX_Q, p=MAX_Q - 1),
        calls(n=(9, 300), q=(2, 256, MAX_Q), N=(301, LONGEST + 1, 2**16 + 1, MAX_N)),
        calls(n=5000, q=(256, MAX_Q), N=MAX_N),
        *batches(),
        forms(n=TINY, q=(5, 257), p=3),
    ],
    "diff-vt-systematic": _systematic(),
    "svt": _shifted(calls(n=HUGE, q=MAX_Q, P=2**16 + 1)),
    "diff-svt": _shifted(calls(n=HUGE, q=MAX_Q, P=4)),
    "tight-svt": _shifted(calls(n=HUGE, q=MAX_Q, P=2**16 + 1)),
    "rll": [
        *lengths(1),
        calls(n=1000, q=(2, 256, MAX_Q), ell=(12, 70, 255, 256, 257, MAX_N)),
        calls(n=(40, 300), q=MAX_Q, ell=(1, 2, 3)),
        calls(n=20_000, q=(4, 257)),
        *batches(),
    ],
    "burst": _burst(calls(n=70_000, q=2, t=2**8 + 1)),
    "tight-burst": _burst(calls(n=20_000, q=4, t=(2**8 - 1, 2**8 + 1))),
    "upto2": [
        *lengths(2, (4, 3, 6, 255, 256, 258, 511, 512, 513, 514, MAX_Q - 1, MAX_Q)),
        calls(n=(26, 300), q=(4, 514), construction=7),
        calls(n=100, q=(4, 8), construction=8, ell=32, P=32),
        calls(n=700, q=(4, 6), ell=(6 * 2, 2**8 + 1)),
        calls(n=700, q=(4, MAX_Q), P=(2**8 + 1, MAX_N)),
        *batches(qs=(254, MAX_Q - 2)),
    ],
    "upto": [
        *lengths(2, (2, 3, 256, 257, 511, 512, 513, 514, MAX_Q), t=2, delta=MAX_N),
        calls(n=(100, 700), q=(2, 4), t=(1, 3, 8)),
        calls(n=700, q=(2, 4), t=2, delta=(96, 2**8 + 1)),
        calls(n=700, q=4, t=2, P=(700, MAX_N)),
        calls(n=300, q=4, t=MAX_SIZES),
        calls(n=LONG, q=2, t=1, delta=MAX_N),  # The pattern is so common that its distances pass 2³¹.
        *batches(t=2),
    ],
    "rows": [
        *lengths(2, rows=2, t=2),
        calls(n=HUGE, q=MAX_Q, t=1),
        calls(n=(1, 300), q=4, t=1),
        calls(n=(257, 513, 514, 3000), q=(4, MAX_Q), t=(255, 257)),
        calls(n=60_001, q=2, t=10_000),
        *batches(t=2),
    ],
    "planes": [
        *lengths(2, (2, 4, 256, 512, MAX_Q), errors="upto:2"),
        calls(n=(1, 2, 257, LONGEST, LONGEST + 1, WIDEST_TILE), q=(2, 256), errors="edit"),
        calls(n=(300, LONG), q=(2, 512), errors="edit"),
        calls(n=(600, 3001), q=(4, 512), errors=("burst:6", "burst:3+sub", "burst:514", "burst:257+sub")),
        *batches(qs=(128, 512), errors="upto:2"),
        forms(n=TINY, q=4, errors="edit"),
    ],
    "marker": [
        *lengths(16, errors="edit"),
        calls(n=(300, LONGEST + 20, LONG), q=(2, MAX_Q), errors="upto:2"),
        calls(n=(300, 1000), q=(3, 4, 256, MAX_Q), errors=("upto:6+sub", "burst:5", "burst:4+sub")),
        calls(n=2000, q=4, errors=f"burst:{MAX_SIZES}"),
        calls(n=1000, q=256, errors="upto:17"),
        calls(n=24, q=32, errors="upto:2"),  # Planes and rows would take just the same room.
        *batches(errors="upto:2+sub", tiny=15),
    ],
    "certified": [
        calls(n=(20, 255, 256, 257), q=(2, 3), errors=("single", "upto:2+sub"), strict=(0, 1)),
        calls(n=(40, 257), q=(255, 256), errors="single"),
        calls(n=300, q=4, errors=("burst:3", "upto:8+sub", "burst:16")),
        calls(n=100, q=4, errors="upto:2+sub", salt=(1, 4), checks=20),
        calls(n=4096, q=256, errors="single", checks=6),
        calls(n=11, q=2, errors="single", salt=3, checks=7, strict=(0, 1)),
        calls(n=4096, q=2, errors="single"),
        calls(n=(20, 300), q=3, errors="single", salt=6),
        # The longest salt leaves the fewest checks, so that many tries have a rival.
        job(SAMPLE, ROUND_TRIP, n=(257, 300, 400), q=4, errors=("single", "burst:2"), salt=4),
        forms(n=TINY, q=4, errors="single", strict=(0, 1)),
        forms(n=30, q=256, errors="edit"),
    ],
    "constrained": [
        calls(n=(12, 150, 255, 256, 257), q=4, over="diff-vt", max_run=4, gc=((40, 60),), salt=4),
        calls(n=150, q=4, over="diff-vt/a=7", max_run=(3, None), gc=((50, 50), (54, 100), (0, 46)), salt=7),
        calls(n=300, q=4, over="diff-vt", max_run=(257, MAX_N), gc=((48, 52),), salt=5),
        calls(n=4096, q=4, over="diff-vt", max_run=7, gc=((49, 51),), salt=5),
        calls(n=150, q=(255, 256, 257, MAX_Q), over="diff-vt", max_run=1, salt=1),
        calls(n=150, q=(2, 3), over="diff-vt", max_run=7, salt=8),
        calls(
            n=100, q=4, over=("planes/errors=edit", "marker/errors=upto:2", "diff-svt/P=3"), max_run=4, salt=4
        ),
        forms(n=(TINY, 100), q=4, over="diff-vt", max_run=6, salt=3),
        forms(n=TINY, q=257, over="diff-vt", max_run=1, salt=1),
    ],
}
