"""`label` and `restore` of `shifted`, with the same results, on LANES words at once.

They need at least LANES words, symbols of 8 bits, and rows of at least 2 symbols whose length and period are
at most LONGEST. As in `grid_lanes`, the last tile overlaps the one before it.
"""

from typing import NamedTuple

import numpy as np

from diffvt._kernels.cells import ASCENTS, is_far, remainder
from diffvt._kernels.jit import choose, disjoint_step, int64, kernel, local, step, uint16, uint64
from diffvt._kernels.lanes import LANES, load, store
from diffvt._kernels.shifted import Rule, length_of, sum_residue
from diffvt._kernels.tiles import pad, put, splice, take, tally
from diffvt._types import Integers, Symbols


class Wanted(NamedTuple):
    """For each lane: the error's symbol, whether it is far, and the places from `starts` up to `stops`."""

    symbols: Symbols
    fars: Symbols
    starts: Symbols
    stops: Symbols


@step
def weigh(
    tile: Symbols, row: int, n: int, rule: Rule, x: Symbols, syndromes: Symbols, counts: Symbols
) -> None:
    """Make x the row, which has n symbols, and tally it."""
    take(tile, row, rule.t, n, 0, x)
    pad(x, n)
    tally(x, n, ASCENTS, rule.q, syndromes, counts)


@disjoint_step
def scan(
    read: Symbols, last: int, skip: int, period: int, wanted: Wanted, gaps: Symbols, places: Symbols
) -> None:
    """Raise `places` to the last place from 1 on where an error is as wanted, and closes the gap.

    Invariant: `gaps` is the amount of such an error at j, without its own mark, less the one that is sought,
    mod the period.
    """
    symbols, fars, starts, stops = wanted
    lap, back, none = uint16(period), uint16(period - 1), uint16(0)
    for j in range(last, 0, -1):
        here = uint16(j)
        for lane in range(LANES):
            left, right = read[uint64(j - 1), lane], read[uint64(j + skip), lane]
            symbol, far = read[uint64(j), lane] if skip else symbols[lane], fars[lane] != 0
            gap = uint16(int64(gaps[lane]) + int64(symbol < right))
            fits = (symbol == symbols[lane]) & (is_far(ASCENTS, left, symbol, symbol, right) == far)
            fits &= ((gap == none) | (gap == lap)) & (starts[lane] <= here) & (here < stops[lane])
            places[lane] = max(places[lane], choose(fits, here, none))
            passed = int64((symbol if skip else left) < right)
            gap = uint16(int64(gaps[lane]) + passed + int64(choose(far, back, none)))
            gaps[lane] = int64(gap) - int64(choose(gap >= lap, lap, none))


@step
def mend(
    tile: Symbols,
    row: int,
    length: int,
    n: int,
    rule: Rule,
    labels: Integers,
    spans: Integers,
    first: int,
    read: Symbols,
    word: Symbols,
) -> None:
    """Undo one error in a row of each word from `first` on, as `shifted.mend` does. `read` is scratch.

    Only a far error changes the second residue. So that says whether the error is far, or can only be at 0.
    """
    sign, last, column = n - length, min(n, length), 2 * (row - rule.first)
    syndromes, counts = local(LANES, np.uint32), local(LANES, np.uint16)
    symbols, fars = local(LANES, np.uint8), local(LANES, np.uint8)
    starts, stops = local(LANES, np.uint16), local(LANES, np.uint16)
    gaps, places = local(LANES, np.uint16), local(LANES, np.uint16)
    weigh(tile, row, length, rule, read, syndromes, counts)
    for lane in range(LANES):
        own, span = uint64(min(first + lane, len(labels) - 1)), uint64(min(first + lane, len(spans) - 1))
        a, b, head, count = (
            labels[own, column],
            labels[own, column + 1],
            int64(read[0, lane]),
            int64(counts[lane]),
        )
        off, far = sign * (a - int64(syndromes[lane])), sum_residue(head, count, rule) != b
        possible = sum_residue(head, max(count + sign * int64(far), 0), rule) == b
        symbols[lane], fars[lane] = off % rule.q, int64(far)
        gaps[lane] = (last * int64(far) - off // rule.q) % rule.period
        starts[lane] = min(max(length_of(row, spans[span, 0], rule), 0), last + 1)
        stops[lane] = min(max(length_of(row, spans[span, 1], rule), 0), last + 1) * int64(possible)
    wanted = Wanted(symbols, fars, starts, stops)
    if sign > 0:  # Each is compiled by itself.
        scan(read, last, 0, rule.period, wanted, gaps, places)
    else:
        scan(read, last, 1, rule.period, wanted, gaps, places)
    splice(read, n, -sign, places, word)
    if sign > 0:
        for lane in range(LANES):
            word[places[lane], lane] = symbols[lane]


@kernel
def label(words: Symbols, rule: Rule, labels: Integers) -> None:
    size = words.shape[1]
    tile, x = np.zeros((size, LANES), np.uint8), np.zeros((size + 1, LANES), np.uint8)
    syndromes, counts = local(LANES, np.uint32), local(LANES, np.uint16)
    for start in range(0, len(words), LANES):
        first = min(start, len(words) - LANES)
        load(words[first : first + LANES], tile, x)
        for row in range(rule.first, rule.t):
            column = 2 * (row - rule.first)
            weigh(tile, row, length_of(row, size, rule), rule, x, syndromes, counts)
            for lane in range(LANES):
                labels[uint64(first + lane), column] = remainder(syndromes[lane], rule.q * rule.period)
                labels[uint64(first + lane), column + 1] = sum_residue(
                    int64(x[0, lane]), int64(counts[lane]), rule
                )


@kernel
def restore(reads: Symbols, rule: Rule, labels: Integers, spans: Integers, words: Symbols) -> None:
    size, longer = words.shape[1], max(words.shape[1], reads.shape[1])
    tile, word = np.zeros((longer, LANES), np.uint8), np.zeros((longer, LANES), np.uint8)
    read, x = np.zeros((size // rule.t + 3, LANES), np.uint8), np.zeros((size // rule.t + 1, LANES), np.uint8)
    for start in range(0, len(reads), LANES):
        first = min(start, len(reads) - LANES)
        load(reads[first : first + LANES], tile, word)
        for row in range(rule.first, rule.t):
            n, length = length_of(row, size, rule), length_of(row, reads.shape[1], rule)
            mend(tile, row, length, n, rule, labels, spans, first, read, x)
            put(x, row, rule.t, n, False, word)
        store(word, tile, words[first : first + LANES])
