"""The steps of `words` on LANES cells at once, with one vector instruction for a position of them all.

A cell is a column of a tile, and has at most LONGEST symbols of 8 bits, so that a place fits 16 bits and a
syndrome 32. Within a stretch of SPAN places, a count or an amount fits 8 bits. No lane reads another.

`scan` makes the table of `words` for a stretch, and counts places from its start: `here` is j − start. So a
lane has two targets: `near`, the amount, and `far`, the amount less the start, for a burst that adds j. In
the example of `cells` there is one stretch, from 0, and both are 4. For j = 5 down to 0, `added` is
0 0 1 4 3 2. It meets its target at j = 2, which `spot` keeps.
"""

from typing import NamedTuple

import numpy as np

from diffvt._kernels.cells import (
    ASCENTS,
    ONES,
    TURNS,
    Cell,
    add_mod,
    diagnose,
    digit,
    flipped,
    is_far,
    is_mark,
    is_surplus,
    lost_symbols,
    remainder,
    status_at_full_length,
    subtract_mod,
)
from diffvt._kernels.jit import (
    CLEAN,
    CORRECTED,
    FAILED,
    choose,
    disjoint_step,
    int64,
    local,
    step,
    uint8,
    uint16,
    uint32,
    uint64,
)
from diffvt._kernels.lanes import LANES
from diffvt._types import Integers, Symbols

LONGEST = 4000
SPAN = 254
NOWHERE = 255
"""No amount and no place within a stretch."""


class Stretch(NamedTuple):
    """The places from `start` to `stop`, and for each lane, what a burst among them must add."""

    start: int
    stop: int
    wrap: int
    """The period, if an amount within a stretch can reach it."""
    symbols: Symbols
    near: Symbols
    far: Symbols


@disjoint_step
def take(tile: Symbols, first: int, stride: int, length: int, mask: int, x: Symbols) -> None:
    """Make x a cell of tile[first::stride], but for the zeros after it."""
    for i in range(length):
        for lane in range(LANES):
            x[uint64(i), lane] = digit(tile[uint64(first + i * stride), lane], mask, tile)


@disjoint_step
def put(x: Symbols, first: int, stride: int, length: int, lower: bool, tile: Symbols) -> None:
    """The inverse of `take`, highest plane first: a `lower` plane goes under the bits that the tile has."""
    for i in range(length):
        for lane in range(LANES):
            higher = choose(lower, tile[uint64(first + i * stride), lane], uint8(0))
            tile[uint64(first + i * stride), lane] = 2 * int64(higher) + int64(x[uint64(i), lane])


@step
def pad(x: Symbols, length: int) -> None:
    for lane in range(LANES):
        x[length, lane] = 0


@disjoint_step
def tally(x: Symbols, length: int, kind: int, q: int, syndromes: Symbols, counts: Symbols) -> None:
    """The syndrome, not reduced, and the number of marks.

    Invariant: the narrow sums are Σx, the marks and Σ(i + 1) over them, for x[i:stop] as a word of its own.
    """
    for lane in range(LANES):
        syndromes[lane] = counts[lane] = 0
    for start in range(0, length, SPAN):
        total, count, weight = local(LANES, np.uint16), local(LANES, np.uint8), local(LANES, np.uint16)
        for i in range(min(start + SPAN, length) - 1, start - 1, -1):
            for lane in range(LANES):
                total[lane] += x[uint64(i), lane]
                count[lane] += int64(is_mark(kind, x[uint64(i), lane], x[uint64(i + 1), lane]))
                weight[lane] += count[lane]
        for lane in range(LANES):
            part = int64(weight[lane]) + start * int64(count[lane])
            syndromes[lane] += choose(kind == ONES, part, int64(total[lane]) + q * part)
            counts[lane] += count[lane]


@step
def weigh(x: Symbols, length: int, cell: Cell, syndromes: Symbols, counts: Symbols) -> None:
    """Each kind is compiled by itself."""
    pad(x, length)
    if cell.kind == ONES:
        tally(x, length, ONES, cell.q, syndromes, counts)
    else:
        tally(x, length, ASCENTS, cell.q, syndromes, counts)


@step
def target(amount: int, period: int) -> int:
    """An amount within a stretch, mod the period, if any can be that."""
    amount += choose(amount < 0, period, 0)
    return uint8(choose((amount >= 0) & (amount < NOWHERE), amount, NOWHERE))


@disjoint_step
def scan(read: Symbols, kind: int, skip: int, stretch: Stretch, count: Symbols, spot: Symbols) -> None:
    """Note a place in the stretch where a burst has the symbol and the amount. `skip` symbols were inserted.

    Invariant: `count` marks of the stretch follow a burst at j. Only what an insertion adds can reach the
    period, and it stays below twice that.
    """
    start, stop, wrap, symbols, near, far = stretch
    for j in range(stop - 1, start - 1, -1):
        here = uint8(j - start)
        for lane in range(LANES):
            left, right = read[uint64(max(j - 1, 0)), lane], read[uint64(j + skip), lane]
            if skip:
                first, last = read[uint64(j), lane], read[uint64(j + skip - 1), lane]
            else:
                first, last = lost_symbols(kind, symbols[lane], right, read)
            distant, mark = is_far(kind, left, first, last, right), is_mark(kind, last, right)
            added = uint8(int64(count[lane]) + int64(mark) + int64(choose(distant, here, uint8(0))))
            added = uint8(int64(added) - int64(choose((skip > 0) & (added >= wrap), wrap, uint8(0))))
            fits = added == choose(distant, far[lane], near[lane])
            fits &= (skip == 0) | is_surplus(kind, symbols[lane], first, last)
            spot[lane] = choose(fits, here, spot[lane])
            count[lane] += int64(mark if skip else is_mark(kind, left, right))


@step
def search(
    read: Symbols, length: int, cell: Cell, symbols: Symbols, amounts: Symbols, places: Symbols
) -> None:
    """A place where a burst has that symbol, and that amount mod the period; or one past the last place.

    Invariant: `amounts` has lost the marks that follow a burst at the end of the stretch. Each kind of burst
    is compiled by itself.
    """
    change, end = length - cell.n, min(length, cell.n) + 1
    for lane in range(LANES):
        places[lane] = end
    for stop in range(end, 0, -SPAN):
        start = max(stop - SPAN, 0)
        near, far = local(LANES, np.uint8), local(LANES, np.uint8)
        count, spot = local(LANES, np.uint8), local(LANES, np.uint8)
        for lane in range(LANES):
            near[lane] = target(int64(amounts[lane]), cell.period)
            far[lane], spot[lane] = target(int64(amounts[lane]) - start, cell.period), NOWHERE
        stretch = Stretch(start, stop, uint8(min(cell.period, NOWHERE)), symbols, near, far)
        if change == -2:
            scan(read, TURNS, 0, stretch, count, spot)
        elif change == 2:
            scan(read, TURNS, 2, stretch, count, spot)
        elif change < 0 and cell.kind == ONES:
            scan(read, ONES, 0, stretch, count, spot)
        elif change < 0:
            scan(read, ASCENTS, 0, stretch, count, spot)
        elif cell.kind == ONES:
            scan(read, ONES, 1, stretch, count, spot)
        else:
            scan(read, ASCENTS, 1, stretch, count, spot)
        for lane in range(LANES):
            amounts[lane] -= int64(count[lane])
            places[lane] = choose(spot[lane] == NOWHERE, places[lane], uint16(start + int64(spot[lane])))


@disjoint_step
def splice(read: Symbols, n: int, change: int, places: Symbols, word: Symbols) -> None:
    """Copy the read up to its place, and from there on what lies `change` further."""
    for i in range(n):
        for lane in range(LANES):
            here, further = read[uint64(i), lane], read[uint64(max(i + change, 0)), lane]
            word[uint64(i), lane] = choose(uint16(i) < places[lane], here, further)


@step
def mend(read: Symbols, length: int, cell: Cell, labels: Symbols, word: Symbols, status: Symbols) -> None:
    """Make `word` the cell with that label whose ball holds the read, and raise the status to match.

    If there is none, it holds any symbols.
    """
    n, change, last = cell.n, length - cell.n, min(length, cell.n)
    syndromes, counts = local(LANES, np.uint32), local(LANES, np.uint16)
    symbols, amounts, places = local(LANES, np.uint8), local(LANES, np.int32), local(LANES, np.uint16)
    weigh(read, length, cell, syndromes, counts)
    for lane in range(LANES):
        syndrome, count, head = int64(syndromes[lane]), int64(counts[lane]), int64(read[0, lane])
        symbols[lane], amounts[lane] = diagnose(cell, length, syndrome, count, head, int64(labels[lane]))
    if change:
        search(read, length, cell, symbols, amounts, places)
    splice(read, n, change, places, word)
    if change == 0:
        for lane in range(LANES):
            j = min(flipped(cell, int64(amounts[lane])), n - 1)
            verdict = status_at_full_length(cell, symbols[lane], int64(amounts[lane]), read[j, lane])
            word[j, lane] = choose(verdict == CORRECTED, 1 - int64(read[j, lane]), int64(read[j, lane]))
            status[lane] = max(int64(status[lane]), verdict)
        return
    for lane in range(LANES):
        status[lane] = max(status[lane], choose(places[lane] > uint16(last), uint8(FAILED), uint8(CORRECTED)))
    if change < 0:
        kind = choose(change == -2, TURNS, cell.kind)
        for lane in range(LANES):
            j = min(int64(places[lane]), last)
            word[uint64(j), lane], word[uint64(j - change - 1), lane] = lost_symbols(
                kind, symbols[lane], read[uint64(j), lane], read
            )


@disjoint_step
def judge(word: Symbols, n: int, read: Symbols, length: int, sub: bool, status: Symbols) -> None:
    """Give the status of `balls.explain` to the lanes that have not failed.

    Invariant: `same` says that the first i symbols agree. `hit` says that they do, but for one error.
    """
    short, long = (read, word) if length < n else (word, read)
    size, flips = abs(length - n), sub and length == n
    same, hit = local(LANES, np.uint8), local(LANES, np.uint8)
    for lane in range(LANES):
        same[lane] = hit[lane] = 1
    for i in range(min(n, length)):
        for lane in range(LANES):
            symbol, agreed = short[uint64(i), lane], same[lane]
            same[lane] = choose(symbol == long[uint64(i), lane], agreed, uint8(0))
            shifted = choose(symbol == long[uint64(i + size), lane], hit[lane], uint8(0))
            hit[lane] = max(shifted, choose(flips, agreed, same[lane]))
    for lane in range(LANES):
        verdict = choose((size == 0) & (same[lane] != 0), CLEAN, CORRECTED)
        status[lane] = choose((hit[lane] != 0) & (status[lane] != FAILED), verdict, FAILED)


@disjoint_step
def pack(message: Symbols, cell: Cell, checks: Integers, a: int, y: Symbols) -> None:
    """Write the message around the checks of y, and then min(amount // check, q − 1) at each, highest first.

    The division is long division in base 2. Invariant: the syndrome of y, plus `amounts`, is a.
    """
    amounts, done, modulus = local(LANES, np.uint32), 0, cell.unit * cell.period
    for j in range(len(checks) + 1):
        end = checks[j] if j < len(checks) else cell.n + 1
        for i in range(done, end - 1):
            for lane in range(LANES):
                y[uint64(i), lane] = message[uint64(i - j), lane]
                amounts[lane] += (i + 1) * int64(message[uint64(i - j), lane])
        done = end
    for lane in range(LANES):
        excess = remainder(int64(amounts[lane]) + modulus - a, modulus)
        amounts[lane] = choose(excess == 0, 0, modulus - excess)
    highest = 1
    while 2 * highest < cell.q:
        highest *= 2
    for j in range(len(checks) - 1, -1, -1):
        digits, bit = local(LANES, np.uint8), highest
        while bit:
            worth, room = uint32(bit * checks[j]), uint8(cell.q - 1 - bit)
            for lane in range(LANES):
                fits = (amounts[lane] >= worth) & (digits[lane] <= room)
                digits[lane] += choose(fits, uint8(bit), uint8(0))
                amounts[lane] -= int64(choose(fits, worth, uint32(0)))
            bit //= 2
        for lane in range(LANES):
            y[checks[j] - 1, lane] = digits[lane]
    if cell.kind == ASCENTS:
        integrate(y, cell.n, cell.q)


@disjoint_step
def integrate(y: Symbols, n: int, q: int) -> None:
    """Replace y by Diff⁻¹(y). Invariant: `total` is the suffix sum mod q."""
    total = local(LANES, np.uint8)
    for i in range(n - 1, -1, -1):
        for lane in range(LANES):
            total[lane] = y[uint64(i), lane] = add_mod(total[lane], y[uint64(i), lane], q, y)


@disjoint_step
def unpack(x: Symbols, cell: Cell, checks: Integers, message: Symbols, status: Symbols) -> None:
    """Write the messages of codewords, and fail those that `pack` never makes. One more row is overwritten.

    Invariant: `amounts` is the syndrome of the checks so far.
    """
    amounts, done, q = local(LANES, np.uint32), 0, cell.q
    for j in range(len(checks) + 1):
        end = checks[j] if j < len(checks) else cell.n
        for i in range(done, end):
            for lane in range(LANES):
                after = choose(cell.kind == ONES, uint8(0), x[uint64(i + 1), lane])
                message[uint64(i - j), lane] = subtract_mod(x[uint64(i), lane], after, q, x)
        if j < len(checks):
            check = checks[j]
            for lane in range(LANES):
                value = message[check - 1 - j, lane]  # The next symbol of the message will take its place.
                greedy = (amounts[lane] < uint32(check)) | (value == uint8(q - 1))
                amounts[lane] += check * int64(value)
                fits = greedy & (amounts[lane] < uint32(cell.unit * cell.period))
                status[lane] = choose(fits, status[lane], uint8(FAILED))
        done = end
