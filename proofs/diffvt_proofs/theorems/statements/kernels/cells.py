"""Words, errors and the code of one cell. `diffvt._kernels.cells` explains the terms."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from diffvt._kernels.cells import ASCENTS, ONES
from diffvt._kernels.jit import CLEAN, CORRECTED
from diffvt_proofs.theorems.logic import (
    And,
    Expr,
    Function,
    If,
    Implies,
    Not,
    Or,
    Table,
    between,
    number,
    substitute,
)
from diffvt_proofs.theorems.semantics.kernels.memory import Contents
from diffvt_proofs.theorems.semantics.spec.values import either, greatest, least
from diffvt_proofs.theorems.semantics.symbols import bound, quot, recursion, rem, tabulated


def schematic(make: Callable[..., Any], *values: Expr) -> Any:
    """The function or table `make(*values)`. Its definition is the same where a value is a constant."""
    variables = [bound() for _ in values]
    made, pairs = make(*variables), list(zip(variables, map(number, values), strict=True))
    if isinstance(made, Table):
        return Table(substitute(made.term, pairs))
    return replace(made, parameters=tuple(substitute(each, pairs) for each in made.parameters))


def from_the_end(
    name: str, end: Expr, last: Expr, step: Callable[..., Expr], *values: Expr
) -> Callable[[Expr], Expr]:
    """f(k) = step(k, f(k + 1), *values) below the end, and `last` from there on."""

    def make(end: Expr, last: Expr, *values: Expr) -> Function:
        return recursion(name, last, lambda done, later: step(end - 1 - done, later, *values))

    f = schematic(make, end, last, *values)
    return lambda k: f(number(end - k))


def count(condition: Expr) -> Expr:
    return either(condition, 1, 0)


class Each(NamedTuple):
    """A statement about every position. A script uses it wherever `of`, a word or an array, is read."""

    of: Any
    statement: Callable[..., Expr]
    using: Callable[..., Any] = lambda *_: ()
    """What helps a script to show it."""


class Word:
    """Symbols below q, with zeros outside. It has those of the source where they are symbols."""

    def __init__(self, source: Table, length: Expr, q: Expr) -> None:
        self.source, self.length, self.q, self._sums = source, length, q, dict[int, "Sums"]()

        def make(length: Expr, q: Expr) -> Table:
            return tabulated(
                "padded", lambda k: If(And(between(0, k, length), between(0, source(k), q)), source(k), 0)
            )

        self.table: Table = schematic(make, length, q)

    def __call__(self, k: Expr) -> Expr:
        return self.table(k)

    def sums(self, kind: int) -> "Sums":
        return self._sums.get(kind) or self._sums.setdefault(kind, Sums(self, kind))


def holds(array: Contents, word: Word, length: Expr) -> list[Any]:
    """The array starts with that much of the word."""
    return [
        array.length >= length,
        Each(array, lambda k: Implies(between(0, k, length), array(k) == word(k))),
    ]


def is_mark(kind: int, here: Expr, after: Expr) -> Expr:
    return here != 0 if kind == ONES else here < after if kind == ASCENTS else here != after


class Sums:
    """From position k on: the sum of the symbols, the number of marks, and Σ(i + 1) over them."""

    def __init__(self, word: Word, kind: int) -> None:
        self.word, self.kind = word, kind
        self.total = from_the_end("total", word.length, 0, lambda k, later: later + word(k))
        self.count = from_the_end("count", word.length, 0, lambda k, later: later + count(self.mark(k)))
        self.weight = from_the_end(
            "weight", word.length, 0, lambda k, later: later + If(self.mark(k), k + 1, 0)
        )

    def mark(self, k: Expr) -> Expr:
        return is_mark(self.kind, self.word(k), self.word(k + 1))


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
        j = self.place
        inside = And(j >= 0, j <= self.word.length, j <= self.read.length)
        return And(
            self.read.length == self.word.length + self.change,
            either(self.change == 0, Or(bool(self.sub), j < 0), inside),
        )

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
        self.at, self.length, self.n = at, length, n
        self.bounded = between(0, length, n + 1)

    def ordered(self, i: Expr, j: Expr) -> Expr:
        at, length = self.at, self.length
        room = And(at(i) > i, at(j) - at(i) >= j - i, self.n - at(j) >= length - 1 - j)
        return Implies(And(i >= 0, i <= j, j < length), room)

    @cached_property
    def below(self) -> Function:
        """How many of the first j checks lie among the first k positions, as a function of k and j."""
        k = bound()
        return recursion("rank", 0, lambda j, before: before + count(self.at(j) <= k), k)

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

        def filled(q: Expr) -> Table:
            return tabulated(
                "filled", lambda k: If(checks.holds(k), self.digit(checks.rank(k), q), self.spread(k))
            )

        def add(k: Expr, after: Expr, q: Expr) -> Expr:
            return rem(self.filled(k) + (0 if cell.kind == ONES else after), q)

        self.left = from_the_end("left", checks.length, self.deficit, spend, cell.q)
        self.filled: Table = schematic(filled, cell.q)
        self.symbol = from_the_end("symbol", cell.n, 0, add, cell.q)
        self.word = Word(tabulated("encoding", self.symbol), cell.n, cell.q)

    def quotient(self, j: Expr) -> Expr:
        return quot(self.left(j + 1), self.checks.at(j))

    def digit(self, j: Expr, q: Expr | None = None) -> Expr:
        return least(self.quotient(j), (self.cell.q if q is None else q) - 1)
