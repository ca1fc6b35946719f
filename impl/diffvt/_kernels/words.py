"""Steps on one cell of one word, in vectors along it. See `cells` for the terms, and `tiles` for short words.

A cell lies at the start of a scratch array, with a zero after it. All values stay below q·n²/2 < 2⁶².

In the example of `cells`, `search` tries the lost 2 at each j of the read 1 0 3 1 2, from the right, until
the amount is 4. `count` is the number of marks from j on:

    j    count    mark    far    amount
    5      0       0      no       0
    4      0       0      no       0
    3      1       0      no       1
    2      1       1      yes      4      so `mend` writes 1 0 2 3 1 2
"""

from typing import NamedTuple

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
    status_at_full_length,
    subtract_mod,
)
from diffvt._kernels.checks import BLOCK, gather, is_topped_up, spread, syndrome, top_up, transfer
from diffvt._kernels.jit import (
    CORRECTED,
    FAILED,
    choose,
    disjoint_step,
    int64,
    like,
    step,
    uint8,
    uint16,
    uint32,
    uint64,
)
from diffvt._types import Integers, Symbols

WIDTH = 64
"""The symbols in a vector. A suffix sum reaches so far by doubling, and a search passes over about as many.

Any power of two from 2 to 64. LLVM makes vectors of a loop of 64 turns, but unrolls a shorter one.
"""
SHORT = 4
"""The places that a search tries one by one. Any number from 1 to 128."""


class Sought(NamedTuple):
    """An amount mod the period, and the least and the most that a burst's last symbol adds as a mark."""

    amount: int
    period: int
    least: int
    most: int
    inserted: int
    """1 if that mark is one of the read's own, else 0."""


@disjoint_step
def take(word: Symbols, first: int, stride: int, length: int, mask: int, x: Symbols) -> None:
    """Make x a cell of word[first::stride]."""
    if stride == 1 and mask == 0:
        transfer(word, first, x, 0, length)
    else:
        for i in range(length):
            x[uint64(i)] = digit(word[uint64(first + i * stride)], mask, word)
    x[length] = 0


@disjoint_step
def put(x: Symbols, first: int, stride: int, length: int, lower: bool, word: Symbols) -> None:
    """The inverse of `take`, highest plane first: a `lower` plane goes under the bits that the word has."""
    if stride == 1 and not lower:
        transfer(x, 0, word, first, length)
    else:
        for i in range(length):
            higher = choose(lower, word[uint64(first + i * stride)], like(word, 0))
            word[uint64(first + i * stride)] = 2 * int64(higher) + int64(x[uint64(i)])


@step
def clear(x: Symbols) -> None:
    for i in range(len(x)):
        x[uint64(i)] = 0


@step
def tally(x: Symbols, length: int, kind: int) -> tuple[int, int, int]:
    """Σx, the number of marks, and Σ(i + 1) over them. Within a block, these are below 2²⁴, 2⁹ and 2¹⁶."""
    total = count = weight = 0
    for start in range(0, length, BLOCK):
        block_total, block_count, block_weight = uint32(0), uint16(0), uint16(0)
        for i in range(min(BLOCK, length - start)):
            here = x[uint64(start + i)]
            mark = is_mark(kind, here, x[uint64(start + i + 1)])
            block_total = uint32(int64(block_total) + int64(here))
            block_count = uint16(int64(block_count) + int64(mark))
            block_weight = uint16(int64(block_weight) + choose(mark, i + 1, 0))
        total += int64(block_total)
        count += int64(block_count)
        weight += start * int64(block_count) + int64(block_weight)
    return total, count, weight


@step
def weigh(x: Symbols, length: int, cell: Cell) -> tuple[int, int]:
    """The syndrome of x, not reduced, and the number of its marks. It needs no zero after it."""
    if length == 0:
        return 0, 0
    total, count, weight = tally(x, length - 1, cell.kind)
    end = int64(x[uint64(length - 1)])
    if cell.kind == ONES:
        return weight + length * end, count + end
    return total + end + cell.q * weight, count


@step
def marks(x: Symbols, start: int, size: int, kind: int) -> int:
    """The number of marks among `size` places, which are at most 128."""
    count = uint8(0)
    for i in range(size):
        count = uint8(int64(count) + int64(is_mark(kind, x[uint64(start + i)], x[uint64(start + i + 1)])))
    return int64(count)


@step
def follows_mark(read: Symbols, j: int, kind: int) -> bool:
    return is_mark(kind, read[uint64(max(j - 1, 0))], read[uint64(j)])


@step
def effect(read: Symbols, j: int, kind: int, skip: int, symbol: int) -> tuple[bool, bool, bool]:
    """Of a burst at j: whether it has that symbol, ends in a mark, and is far.

    `skip` symbols were inserted, or if that is 0, some were lost.
    """
    left, right = read[uint64(max(j - 1, 0))], read[uint64(j + skip)]
    if skip:
        first, last = read[uint64(j)], read[uint64(j + skip - 1)]
    else:
        first, last = lost_symbols(kind, symbol, right, read)
    match = skip == 0 or is_surplus(kind, symbol, first, last)
    return match, is_mark(kind, last, right), is_far(kind, left, first, last, right)


@step
def is_in_reach(sought: Sought, count: int, more: int, size: int, j: int) -> bool:
    """Whether a burst at one of the `size` places up to j may have the amount.

    `count` marks follow a burst at j, and `more` besides follow one at j − size. In a run of bits, where
    every place is a mark or none is, the bounds are tight. So a run is passed over like any other stretch.
    """
    amount, period, least, most, inserted = sought
    near = (count + least <= amount) & (amount <= count + more + most - inserted)
    low, high = count + more + j - size + least + inserted, count + j + most
    if amount + period <= high and (low <= amount + period or period <= max(count + more + 1, high - period)):
        return True  # It may have passed the period: as a far burst, as a near one, or twice.
    return near | ((low <= amount) & (amount <= high))


@step
def is_lap(gap: int, period: int) -> bool:
    """Whether two amounts that differ by the gap are the same, mod the period."""
    return (gap == 0) | (gap == period) | (gap == 2 * period)


@step
def search(read: Symbols, last: int, kind: int, skip: int, symbol: int, amount: int, period: int) -> int:
    """A place j ≤ `last` where a burst has that symbol, and that amount mod the period; or −1.

    Invariant: no place after j will do, and `count` marks follow a burst at j. A stretch, long or short, is
    passed over if its marks show that the amounts in it are other ones. No long one is tried twice.
    """
    known, ends_in_mark = (skip == 0) & (kind != ASCENTS), int64(symbol > int64(kind == TURNS))
    least, most = choose(known, ends_in_mark, 0), choose(known, ends_in_mark, 1)
    sought = Sought(amount, period, least, most, int64(skip > 0))
    long = choose(last < 32 * WIDTH, WIDTH // 2, 2 * WIDTH)
    j, untried, count = last, last, 0
    while j >= 0:
        if long <= j <= untried:
            more = marks(read, j - long + skip, long, kind)
            if not is_in_reach(sought, count, more, long, j):
                j, count = j - long, count + more
                continue
            untried = j - long
        if j >= SHORT:
            more = marks(read, j - SHORT + skip, SHORT, kind)
            if not is_in_reach(sought, count, more, SHORT, j):
                j, count = j - SHORT, count + more
                continue
        stop = max(j - SHORT, -1)
        for i in range(j, stop, -1):
            match, mark, far = effect(read, i, kind, skip, symbol)
            gap = count + int64(mark) - amount
            # To choose what is added to the gap would take a branch that cannot be predicted.
            if match & ((far & is_lap(gap + i, period)) | (is_lap(gap, period) & (not far))):
                return i
            count += int64(follows_mark(read, i + skip, kind))
        j = stop
    return -1


@step
def mend(read: Symbols, length: int, cell: Cell, label: int, word: Symbols) -> int:
    """Make `word` the cell with that label whose ball holds the read, and return the status.

    If there is none, it holds any symbols. The read needs no zero after it, as the search is of a copy.
    """
    n = cell.n
    weight, count = weigh(read, length, cell)
    transfer(read, 0, word, 0, length)
    word[length] = 0
    symbol, amount = diagnose(cell, length, weight, count, int64(word[0]), label)
    if length == n:
        j = min(flipped(cell, amount), n - 1)
        status = status_at_full_length(cell, symbol, amount, read[j])
        if status == CORRECTED:
            word[j] = 1 - int64(read[j])
        return status
    gap, skip = max(n - length, 0), max(length - n, 0)
    kind = choose(gap + skip == 2, TURNS, cell.kind)
    if kind != ASCENTS:
        place = search(word, n - gap, kind, skip, symbol, amount, cell.period)
    elif skip:  # An alphabet of more than two has only these two errors, so each is compiled by itself.
        place = search(word, n, ASCENTS, 1, symbol, amount, cell.period)
    else:
        place = search(word, n - 1, ASCENTS, 0, symbol, amount, cell.period)
    j = max(place, 0)
    if gap:
        word[j], word[j + gap - 1] = lost_symbols(kind, symbol, word[j], word)
    transfer(read, j + skip, word, j + gap, n - gap - j)
    word[n] = 0
    return choose(place < 0, FAILED, CORRECTED)


@disjoint_step
def differentiate(x: Symbols, n: int, q: int, y: Symbols) -> None:
    """Write Diff(x)."""
    for i in range(n):
        y[uint64(i)] = subtract_mod(x[uint64(i)], x[uint64(i + 1)], q, x)


@step
def integrate(y: Symbols, n: int, q: int) -> None:
    """Replace y by Diff⁻¹(y).

    Invariant of the first loop: y[i] is the sum of the `reach` symbols from i on. The others add the rest,
    in whole vectors and then in the part of one that is left.
    """
    reach = 1
    while reach < WIDTH:
        for i in range(n - reach):
            y[uint64(i)] = add_mod(y[uint64(i)], y[uint64(i + reach)], q, y)
        reach *= 2
    for stop in range(n - WIDTH, WIDTH - 1, -WIDTH):
        for i in range(WIDTH):
            y[uint64(stop - WIDTH + i)] = add_mod(y[uint64(stop - WIDTH + i)], y[uint64(stop + i)], q, y)
    for i in range(min(n % WIDTH, n - WIDTH)):
        y[uint64(i)] = add_mod(y[uint64(i)], y[uint64(i + WIDTH)], q, y)


@step
def pack(message: Symbols, cell: Cell, checks: Integers, a: int, y: Symbols) -> None:
    """Write the codeword of a message, with the residue a."""
    spread(message, checks, cell.n, y)
    top_up(y, (a - syndrome(y, cell.n)) % (cell.unit * cell.period), checks, cell.q)
    if cell.kind == ASCENTS:
        integrate(y, cell.n, cell.q)


@step
def unpack(x: Symbols, cell: Cell, checks: Integers, y: Symbols, message: Symbols) -> bool:
    """Write the message of a codeword, and say whether `pack` makes that codeword. y is scratch."""
    if cell.kind == ASCENTS:
        differentiate(x, cell.n, cell.q, y)
    else:
        transfer(x, 0, y, 0, cell.n)
    gather(y, checks, cell.n, message)
    return is_topped_up(y, checks, cell.q, cell.unit * cell.period)
