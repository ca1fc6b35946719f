"""The errors of a model as arrays, from which a kernel can hash or spell any read of any listed word.

A shape is a few segments, each copied from the word, and some new symbols. Each choice of those is one read.
A read's hash is Σ (symbol + 1)·Bʲ⁺¹ mod 2⁶⁴, so a segment's share comes from the word's prefix sums.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import chain, combinations, groupby
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from diffvt._types import Integers
from diffvt_proofs.core.estimates import choices, error_count, listing_seconds
from diffvt_proofs.core.shapes import Shape, shapes_of
from diffvt_spec.errors import ErrorModel, Errors

BASE = 0x9E3779B97F4A7C15


class Patterns(NamedTuple):
    q: int
    first_shape: Integers
    """The shapes of a word of length n are those from first_shape[n] to first_shape[n + 1]."""

    segments: Integers
    """For each shape and segment: where it starts in the word and in the read, and its length."""

    factors: NDArray[np.uint64]
    new: Integers
    """For each shape, where the new symbols go, and then −1."""

    lengths: Integers
    first_read: Integers
    constants: NDArray[np.uint64]
    """For each read, what its new symbols add to the hash."""

    powers: NDArray[np.uint64]


def has_shortcut(errors: Errors, lengths: Sequence[int]) -> bool:
    """Whether two of the words share a read only if they share one by deletions or a substitution alone.

    That is so for the library's models, which are symmetric, when the words have one length.
    """
    return isinstance(errors, ErrorModel) and len(lengths) == 1


def read_count(errors: Errors, n: int, q: int, shortcut: bool) -> float:
    """Roughly the reads of one word. It is infinite if the shapes are too many to list."""
    if not (shortcut and isinstance(errors, ErrorModel)):
        return error_count(errors, n, q) if listing_seconds(errors, n) < 60 else float("inf")
    if errors.kind == "indels":
        return choices(n, min(errors.t, n)) * (1 + errors.t / 8)
    return min(len(errors.sizes), n) * n + errors.sub * n * q


@lru_cache(maxsize=2)
def patterns(errors: Errors, lengths: tuple[int, ...], q: int, shortcut: bool) -> Patterns:
    parts = [
        (n, *part)
        for n in lengths
        for part in (_short_reads(errors, n) if shortcut else _all_reads(errors, n))
    ]
    width, most_new = max(s.shape[1] for _, s, _ in parts), max(at.shape[1] for _, _, at in parts)
    segments = np.concatenate([np.pad(s, ((0, 0), (0, width - s.shape[1]), (0, 0))) for _, s, _ in parts])
    new = np.concatenate(
        [np.pad(at, ((0, 0), (0, most_new - at.shape[1])), constant_values=-1) for *_, at in parts]
    )
    read_lengths = segments[:, :, 2].sum(axis=1) + (new >= 0).sum(axis=1)
    size = max(lengths[-1], int(read_lengths.max())) + 1
    powers, inverses = (
        np.cumprod(np.full(size, base, np.uint64), dtype=np.uint64) for base in (BASE, pow(BASE, -1, 1 << 64))
    )
    constants = []
    for *_, at in parts:
        sums = np.zeros((len(at), 1), np.uint64)
        for column in at.T:
            added = np.outer(powers[column], np.arange(1, q + 1, dtype=np.uint64))
            sums = (added[:, :, None] + sums[:, None, :]).reshape(len(at), -1)
        constants.append(sums.ravel())
    word_lengths = np.concatenate([np.full(len(s), n) for n, s, _ in parts])
    return Patterns(
        q,
        np.searchsorted(word_lengths, np.arange(lengths[-1] + 2)).astype(np.int64),
        segments,
        powers[segments[:, :, 1]] * inverses[segments[:, :, 0]],
        new,
        read_lengths,
        np.concatenate([[0], np.cumsum(q ** (new >= 0).sum(axis=1))]).astype(np.int64),
        np.concatenate(constants),
        powers,
    )


def _all_reads(errors: Errors, n: int) -> Iterator[tuple[Integers, Integers]]:
    """The segments and new positions of each set of shapes with one length and as many new symbols."""

    def kind(shape: Shape) -> tuple[int, int]:
        return len(shape), shape.count(0)

    for (length, new), alike in groupby(sorted(shapes_of(errors, n), key=kind), kind):
        listed = list(alike)
        shapes = np.array(listed, np.int32).reshape(len(listed), length)
        goes_on = np.zeros((len(shapes), length + 1), bool)
        goes_on[:, 1:-1] = (shapes[:, 1:] == shapes[:, :-1] + 1) & (shapes[:, :-1] > 0)
        rows, starts = np.nonzero((shapes > 0) & ~goes_on[:, :-1])
        ends = np.nonzero((shapes > 0) & ~goes_on[:, 1:])[1]
        slots = np.arange(len(rows)) - np.searchsorted(rows, rows)
        segments = np.zeros((len(shapes), slots.max(initial=0) + 1, 3), np.int64)
        segments[rows, slots] = np.column_stack([shapes[rows, starts] - 1, starts, ends - starts + 1])
        yield segments, np.nonzero(shapes == 0)[1].reshape(len(shapes), new).astype(np.int64)


def _short_reads(errors: Any, n: int) -> Iterator[tuple[Integers, Integers]]:
    """The same for deletions and substitutions alone. It lists no shape, so the words may be very long."""

    def without(places: Integers, size: int, new: int) -> tuple[Integers, Integers]:
        starts = np.column_stack([np.zeros(len(places), np.int64), places + size])
        stops = np.column_stack([places, np.full(len(places), n)])
        moved = starts - (size - new) * np.arange(starts.shape[1])
        return np.stack([starts, moved, stops - starts], axis=2), places[:, :new]

    if errors.t >= n:  # Any two words share a read, which need not be the empty one.
        yield without(np.zeros((1, 1), np.int64), n, 0)
    elif errors.kind == "indels":
        places = np.fromiter(chain.from_iterable(combinations(range(n), errors.t)), np.int64)
        yield without(places.reshape(-1, errors.t), 1, 0)
    else:
        yield from (without(np.arange(n - size + 1)[:, None], size, 0) for size in errors.sizes or [0])
        yield from [without(np.arange(n)[:, None], 1, 1)] * errors.sub
