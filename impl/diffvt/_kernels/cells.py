"""A word as a grid of cells, and the arithmetic of one error in a cell. Both paths of the grid use it.

Row r of a word is word[r::t], and a cell is one bit plane of a row, or the whole row. A cell x is followed by
zeros. Its syndrome is a sum over the *marks* of x, which are of one of three kinds:

    ASCENTS   x[i] < x[i + 1]    Syn(Diff(x)) = Σx + q·Σ(i + 1) over the marks, as the differences telescope
    ONES      x[i] = 1           Syn(x) = Σ(i + 1) over the marks
    TURNS     x[i] ≠ x[i + 1]    Syn(Diff(x)) = Σ(i + 1) over the marks, for bits

A burst at j moves the marks that follow it, and makes a few of its own. So it adds `symbol + unit·amount` to
the syndrome, where the amount is the number of marks that follow, plus 0 or 1, plus 0 or j. That is at most
n + 1. A decoder reads the two parts off the syndrome, and searches for a j that gives the amount.

Take Diff-VT with n = 6, q = 4 and a = 1, so that the unit is 4 and the period 6:

    x      1 0 2 3 1 2    marks at 1, 2, 4    Syn(Diff) = 9 + 4·(2 + 3 + 5) = 49 ≡ 1 mod 24
    read   1 0   3 1 2    marks at 1, 3       Syn(Diff) = 7 + 4·(2 + 4) = 31

The paper's Δ is (1 − 31) mod 24 = 18 = 2 + 4·4. So `diagnose` gives the symbol 2 and the amount 4. A 2 put
back at j = 2 has that amount: one mark follows it, it is a mark itself since 2 < 3, and it is *far*, which
adds j, since 0 2 3 has one mark more than 0 3.
"""

from typing import NamedTuple

from diffvt._kernels.jit import CLEAN, CORRECTED, FAILED, choose, int64, like, step, uint8, uint64
from diffvt._types import Integers, Symbols

ASCENTS, ONES, TURNS = 0, 1, 2


class Grid(NamedTuple):
    n: int
    t: int
    planes: int
    q: int
    """The alphabet of a cell. It is 2 if there are several planes."""
    kind: int
    """ASCENTS for Diff-VT cells, which in a binary grid undo a burst of two as well; ONES for VT cells."""
    sub: bool
    """Whether VT cells have twice the period, and undo a substitution."""
    slack: int
    """How far a cell's period exceeds its length."""
    checks: Integers
    """The check positions of the first row, and then those of a shorter row."""
    split: int


class Cell(NamedTuple):
    n: int
    q: int
    kind: int
    sub: bool
    unit: int
    period: int
    """The syndrome counts mod unit·period."""
    first_check: int
    end_check: int
    """Its check positions are grid.checks[first_check:end_check]."""


@step
def cell_of(grid: Grid, row: int) -> Cell:
    n = (grid.n - row + grid.t - 1) // grid.t
    unit, period = choose(grid.kind == ONES, 1, grid.q), choose(grid.sub, 2 * n, n + grid.slack)
    long = n * grid.t >= grid.n
    first, end = choose(long, 0, grid.split), choose(long, grid.split, len(grid.checks))
    return Cell(n, grid.q, grid.kind, grid.sub, unit, period, first, end)


@step
def plane_mask(grid: Grid, plane: int) -> int:
    """The bit of a plane, counted from the highest; or 0 if cells hold whole symbols."""
    return choose(grid.planes == 1, 0, 1 << (grid.planes - 1 - plane))


@step
def digit(symbol: int, mask: int, x: Symbols) -> int:
    """What a cell holds of a symbol of x."""
    return choose(mask == 0, symbol, like(x, int64(like(x, symbol & like(x, mask)) != 0)))


@step
def add_mod(left: int, right: int, q: int, x: Symbols) -> int:
    """(left + right) mod q for symbols of x's type, in a form that LLVM computes at that width."""
    top = like(x, q - 1)
    wraps = left > like(x, int64(top) - int64(right))
    return int64(left) + int64(right) - int64(choose(wraps, top, like(x, 0))) - int64(wraps)


@step
def subtract_mod(left: int, right: int, q: int, x: Symbols) -> int:
    """(left − right) mod q, likewise."""
    top = int64(like(x, q - 1))
    return top - int64(like(x, add_mod(like(x, top - int64(left)), right, q, x)))


@step
def remainder(value: int, modulus: int) -> int:
    """For a value that is not negative, which makes division quicker."""
    return int64(uint64(value) % uint64(modulus))


@step
def is_mark(kind: int, here: int, after: int) -> bool:
    if kind == ONES:
        return here != 0
    return here < after if kind == ASCENTS else here != after


@step
def is_far(kind: int, left: int, first: int, last: int, right: int) -> bool:
    """Whether a burst from `first` to `last` adds j to the amount. It adds 1 if `last` is a mark."""
    if kind == ONES:
        return last != 0
    if kind == ASCENTS:
        return (left < last) ^ (last < right) ^ (left < right)
    return bool(choose(first != last, (left != first) | (last != right), (left != first) & (last != right)))


@step
def lost_symbols(kind: int, symbol: int, right: int, x: Symbols) -> tuple[int, int]:
    """The first and last symbol of a lost burst. For TURNS, bits 0 and 1 of `symbol` say which is a mark."""
    if kind != TURNS:
        return like(x, symbol), like(x, symbol)
    last = (right != 0) ^ (symbol > 1)
    return like(x, int64(last ^ (uint8(symbol & uint8(1)) != 0))), like(x, int64(last))


@step
def is_surplus(kind: int, symbol: int, first: int, last: int) -> bool:
    """Whether an inserted burst adds that symbol to the syndrome."""
    if kind == ONES:
        return True
    return first == symbol if kind == ASCENTS else (first != last) == (symbol != 0)


@step
def diagnose(cell: Cell, length: int, syndrome: int, count: int, head: int, label: int) -> tuple[int, int]:
    """The symbol and the amount of the error, mod the period, in a read with `count` marks.

    The syndrome does not show a lost mark of ONES or TURNS, but only such a mark makes the amount exceed the
    number of those that are left.
    """
    modulus = cell.unit * cell.period
    off = remainder(syndrome + modulus - label, modulus)
    off = choose((length < cell.n) & (off > 0), modulus - off, off)
    amount = int64(uint64(off) // uint64(cell.unit))
    symbol = off - cell.unit * amount
    if cell.kind == ONES:
        return int64(amount > count), amount
    return symbol + choose((length == cell.n - 2) & (amount > head + 2 * count), 2, 0), amount


@step
def flipped(cell: Cell, amount: int) -> int:
    """Where a flipped bit makes the syndrome of a VT cell too large by that amount, if that is not 0."""
    return max(min(amount, cell.period - amount) - 1, 0)


@step
def status_at_full_length(cell: Cell, symbol: int, amount: int, bit: int) -> int:
    """`bit` is the one that `flipped` names. It must have moved the syndrome the right way."""
    if amount == 0 and (symbol == 0 or cell.kind == ONES):
        return CLEAN
    return CORRECTED if cell.sub and (amount == cell.n or (bit != 0) == (amount < cell.n)) else FAILED
