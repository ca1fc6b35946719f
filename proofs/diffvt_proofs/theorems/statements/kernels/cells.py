"""Words, errors and the code of one cell. `diffvt._kernels.cells` explains the terms."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, NamedTuple

from diffvt._kernels.cells import ASCENTS, ONES
from diffvt._kernels.jit import CLEAN, CORRECTED
from diffvt_proofs.theorems.logic import And, Expr, If, Implies, Not, Or, Table, between, number
from diffvt_proofs.theorems.logic.definitions import Function
from diffvt_proofs.theorems.logic.terms import for_all, substitute
from diffvt_proofs.theorems.semantics import either, greatest, least
from diffvt_proofs.theorems.semantics.symbols import bound, parameters_of, quot, recursion, rem, tabulated


def schematic(make: Callable[..., Any], *values: Expr) -> Any:
    """The function or term `make(*values)`. Its definitions are the same where a value is a constant."""
    variables = [bound() for _ in values]
    made, pairs = make(*variables), list(zip(variables, map(number, values), strict=True))
    if isinstance(made, Function):
        return Function(made.name, tuple(substitute(each, pairs) for each in made.parameters))
    return substitute(made, pairs)


def from_the_end(name: str, end: Expr, last: Expr, step: Callable[..., Expr], *values: Expr) -> Any:
    """f(k) = step(k, f(k + 1), *values) below the end, and `last` from there on."""

    def make(end: Expr, last: Expr, *values: Expr) -> Function:
        return recursion(name, last, lambda done, later: step(end - 1 - done, later, *values))

    f = schematic(make, end, last, *values)
    return lambda k: f(number(end - k))


def table_of(name: str, at: Callable[..., Expr], *values: Expr) -> Table:
    """The table that has `at(*values, k)` at k."""
    return schematic(lambda *values: tabulated(name, lambda k: at(*values, k)), *values)


def count(condition: Expr) -> Expr:
    return either(condition, 1, 0)


class Each(NamedTuple):
    """A statement about every position. A script uses it wherever `of`, a word or an array, is read."""

    of: Any
    statement: Callable[..., Expr]
    using: Any = ()
    """What helps a script to show it."""


def formula_of(claim: Any, variables: Sequence[Expr] = (), within: Expr | None = None) -> Expr:
    """With a blank for each of the variables, which meet the condition, and then for each position."""
    positions = [bound() for _ in parameters_of(claim.statement)] if isinstance(claim, Each) else []
    formula = claim.statement(*positions) if positions else claim
    blanks, formula = [*variables, *positions], formula if within is None else Implies(within, formula)
    return for_all(blanks, formula) if blanks else formula


class Word:
    """Symbols below q, with zeros outside. It has those of the source where they are symbols."""

    def __init__(self, source: Table, length: Expr, q: Expr) -> None:
        self.source, self.length, self.q, self.sums = source, length, q, cache(partial(Sums, self))

        def symbol(length: Expr, q: Expr, k: Expr) -> Expr:
            return If(And(between(0, k, length), between(0, source(k), q)), source(k), 0)

        self.table = table_of("padded", symbol, length, q)

    def __call__(self, k: Expr) -> Expr:
        return self.table(k)


def holds(array: Any, word: Word, length: Expr) -> list[Any]:
    """The array starts with that much of the word."""
    same = Each(array, lambda k: Implies(between(0, k, length), array(k) == word(k)))
    return [array.length >= length, same]


def is_mark(kind: int, here: Expr, after: Expr) -> Expr:
    return here != 0 if kind == ONES else here < after if kind == ASCENTS else here != after


class Sums:
    """From position k on: the sum of the symbols, the number of marks, and Σ(i + 1) over them."""

    def __init__(self, word: Word, kind: int) -> None:
        def mark(k: Expr) -> Expr:
            return is_mark(kind, word(k), word(k + 1))

        self.word, self.kind, n = word, kind, word.length
        self.total = from_the_end("total", n, 0, lambda k, later: later + word(k))
        self.count = from_the_end("count", n, 0, lambda k, later: later + count(mark(k)))
        self.weight = from_the_end("weight", n, 0, lambda k, later: later + If(mark(k), k + 1, 0))


class Weighted:
    """`prefix(k)` is Syn of the first k symbols."""

    def __init__(self, at: Table) -> None:
        self.at, self.prefix = at, recursion("syn", 0, lambda k, before: before + (k + 1) * at(k))


@dataclass(frozen=True, eq=False)
class Cell:
    n: Expr
    q: Expr
    kind: int
    sub: int
    period: Expr

    @property
    def unit(self) -> Expr:
        return 1 if self.kind == ONES else self.q

    @property
    def modulus(self) -> Expr:
        return self.unit * self.period

    @property
    def exists(self) -> Expr:
        if self.kind == ASCENTS:
            return And(self.n >= 1, self.q >= 2, self.period >= self.n)
        return And(self.n >= 1, self.q == 2, self.period == (2 * self.n if self.sub else self.n + 1))

    def syndrome(self, word: Word) -> Expr:
        sums = word.sums(self.kind)
        return sums.weight(0) if self.kind == ONES else sums.total(0) + self.q * sums.weight(0)

    def label(self, word: Word) -> Expr:
        return rem(self.syndrome(word), self.modulus)


class Damage(NamedTuple):
    """The read is the word after one error at `place`. At full length that is a substitution, or none."""

    word: Any
    read: Any
    place: Expr
    change: Expr
    sub: Any

    @property
    def fits(self) -> Expr:
        word, read, j, change, sub = self
        placed = either(change == 0, Or(bool(sub), j < 0), And(j >= 0, j <= word.length, j <= read.length))
        return And(read.length == word.length + change, placed)

    def at(self, k: Expr) -> Expr:
        """What it says of position k of the read."""
        word, read, j, change = self[:4]
        after = either(change == 0, k > j, k >= j + greatest(change, 0))
        kept = And(Implies(k < j, read(k) == word(k)), Implies(after, read(k) == word(k - change)))
        return Implies(between(0, k, read.length), kept)

    @property
    def status(self) -> Expr:
        j = self.place
        flipped = And(between(0, j, self.word.length), self.word(j) != self.read(j))
        return If(And(self.change == 0, Not(flipped)), CLEAN, CORRECTED)

    def claims(self, when: Expr = True) -> list[Any]:
        return [Implies(when, self.fits), Each(self.read, lambda k: Implies(when, self.at(k)))]


class Checks:
    """The check positions of a cell, from 1. A statement supposes them `bounded` and `ordered`."""

    def __init__(self, at: Table, length: Expr, n: Expr) -> None:
        self.at, self.length, self.n, self.bounded, k = at, length, n, between(0, length, n + 1), bound()
        self.below = recursion("rank", 0, lambda j, before: before + count(at(j) <= k), k)
        """How many of the first j checks lie among the first k positions, as a function of k and j."""

    def ordered(self, i: Expr, j: Expr) -> Expr:
        at, length = self.at, self.length
        room = And(at(i) > i, at(j) - at(i) >= j - i, self.n - at(j) >= length - 1 - j)
        return Implies(And(i >= 0, i <= j, j < length), room)

    def rank(self, k: Expr) -> Expr:
        return self.below(k, self.length)

    def holds(self, k: Expr) -> Expr:
        """Whether index k, which is position k + 1, is a check."""
        return And(self.rank(k) < self.length, self.at(self.rank(k)) == k + 1)


class Encoding:
    """The spec's encoder, check by check. `left(j)` is what the checks from j on leave of the deficit."""

    def __init__(self, cell: Cell, checks: Checks, message: Word, a: Expr) -> None:
        self.cell, self.checks, self.message, self.a = cell, checks, message, a
        self.spread = tabulated("spread", lambda k: If(checks.holds(k), 0, message(k - checks.rank(k))))
        self.weighted = Weighted(self.spread)
        self.deficit = rem(a - self.weighted.prefix(cell.n), cell.modulus)

        def spend(j: Expr, left: Expr, q: Expr) -> Expr:
            return left - least(quot(left, checks.at(j)), q - 1) * checks.at(j)

        def filled(q: Expr, k: Expr) -> Expr:
            return If(checks.holds(k), self.digit(checks.rank(k), q), self.spread(k))

        def add(k: Expr, after: Expr, q: Expr) -> Expr:
            return rem(self.filled(k) + (0 if cell.kind == ONES else after), q)

        self.left = from_the_end("left", checks.length, self.deficit, spend, cell.q)
        self.filled = table_of("filled", filled, cell.q)
        self.symbol = from_the_end("symbol", cell.n, 0, add, cell.q)
        self.word = Word(tabulated("encoding", self.symbol), cell.n, cell.q)

    def quotient(self, j: Expr) -> Expr:
        return quot(self.left(j + 1), self.checks.at(j))

    def digit(self, j: Expr, q: Expr | None = None) -> Expr:
        return least(self.quotient(j), (self.cell.q if q is None else q) - 1)
