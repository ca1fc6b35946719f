"""Python's sequences and sets, when their size is a solver term. Positions count from 0."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import Any, NoReturn

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.theorems.logic import And, Condition, Expr, If, Integer, Table, number


def unsupported(what: str) -> NoReturn:
    raise Undecided(f"the spec cannot be run on words of unknown length: it uses {what}")


@dataclass(frozen=True, eq=False)
class Seq:
    """A tuple, a list, or what a kernel's array holds. `at` means nothing outside 0 ≤ k < length."""

    length: Expr
    at: Callable[[Expr], Any]

    def __call__(self, k: Expr) -> Any:
        return self.at(k)

    def prefix(self, k: Expr) -> "Seq":
        return Seq(k, self.at)

    @property
    def table(self) -> Table:
        """The symbols of a word that is an unknown, or that the spec built with `tuple`."""
        if not isinstance(self.at, Table):
            unsupported("a word that is not built by tuple(...)")
        return self.at

    def joined(self, other: "Seq") -> "Seq":
        split = self.length
        return Seq(split + other.length, lambda k: either(k < split, self.at(k), other.at(k - split)))

    def replaced(self, position: Expr, value: Expr) -> "Seq":
        return Seq(self.length, lambda k: either(k == position, value, self.at(k)))


class Whole(Seq):
    """A word whose table has zeros outside it, or is an unknown. Equal words then have equal tables."""


@dataclass(frozen=True, eq=False)
class Interval(Seq):
    """A `range` with step 1."""

    start: Expr
    stop: Expr


class Repeated(Seq):
    """`(item,) * length`."""


@dataclass(frozen=True, eq=False)
class Picked(Seq):
    """Stands for every word of its length with symbols in 0..radix − 1."""

    radix: Expr


@dataclass(frozen=True, eq=False)
class Blocks:
    """Sequences laid end to end, such as the labels of all the rows. Each block keeps its own form."""

    blocks: "tuple[Any, ...] | Seq"


@dataclass(frozen=True, eq=False)
class Lookup:
    """A dict from integers to integers. A later pair overrides an earlier one."""

    pairs: tuple[tuple[Expr, Expr], ...]

    def get(self, key: Expr, default: Expr) -> Expr:
        for known, value in self.pairs:
            default = either(scalar(key) == scalar(known), value, default)
        return default


@dataclass(frozen=True, eq=False)
class Sparse:
    """The items of a sequence that `keep` accepts. Only a `for` statement can use it."""

    items: Seq
    keep: Callable[[Expr], Expr]


@dataclass(frozen=True, eq=False)
class Members:
    """A set of integers."""

    has: Callable[[Expr], Expr]


@dataclass(frozen=True, eq=False)
class Choice:
    """The items that `value` becomes as the variables and words take all values that meet the condition."""

    variables: tuple[Expr, ...]
    condition: Expr
    value: Any
    words: tuple[Picked, ...] = ()


@dataclass(frozen=True, eq=False)
class Choices:
    """A collection whose order does not matter, such as an error ball."""

    options: tuple[Choice, ...]


@dataclass(frozen=True, eq=False)
class Endless:
    """`count(start, step)`. Only the first clause of a search can use it."""

    start: Expr
    step: Expr


@dataclass(eq=False)
class Stream:
    """An iterator over a `Seq` or a tuple. It may be used once."""

    items: Any
    used: bool = False


def iterated(value: Any) -> Any:
    """What going through the value yields."""
    if not isinstance(value, Stream):
        return value
    if value.used:
        unsupported("an iterator twice")
    value.used = True
    return value.items


@dataclass(frozen=True, eq=False)
class Maybe:
    """An integer or None. Only `or` can use it."""

    given: Expr
    value: Expr


def is_scalar(value: Any) -> bool:
    return isinstance(value, int | Integer | Condition)


def scalar(value: Any) -> Expr:
    """The value, ready for arithmetic."""
    if not is_scalar(value):
        unsupported(f"a {type(value).__name__} as a number")
    return value if isinstance(value, int) else number(value)


def truth(value: Any) -> Expr:
    """`bool(value)`, as a plain bool or a formula."""
    if isinstance(value, Maybe):
        return And(value.given, value.value != 0)
    if isinstance(value, Condition):
        return value
    return False if value is None else scalar(value) != 0


def sequence(value: Any) -> Seq:
    if isinstance(value, Seq):
        return value
    if isinstance(value, Blocks) and isinstance(value.blocks, tuple):
        return reduce(Seq.joined, map(sequence, value.blocks))
    if not isinstance(value, tuple):
        unsupported(f"a {type(value).__name__} as a sequence")

    def at(k: Expr) -> Any:
        result = value[-1] if value else 0
        for position in reversed(range(len(value) - 1)):
            result = either(k == position, value[position], result)
        return result

    return Seq(len(value), at)


def either(condition: Expr, yes: Any, no: Any) -> Any:
    """`yes if condition else no`."""
    if isinstance(condition, int):
        return yes if condition else no
    if isinstance(yes, Seq | tuple) and isinstance(no, Seq | tuple):
        yes, no = sequence(yes), sequence(no)
        return Seq(either(condition, yes.length, no.length), lambda k: either(condition, yes.at(k), no.at(k)))
    if all(isinstance(value, bool | Condition) for value in (yes, no)):
        return If(condition, yes, no)
    return If(condition, number(scalar(yes)), number(scalar(no)))


def least(a: Expr, b: Expr) -> Expr:
    return either(a < b, a, b)


def greatest(a: Expr, b: Expr) -> Expr:
    return either(a < b, b, a)
