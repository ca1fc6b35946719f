"""Unbounded integers in a normal form: a constant plus multiples of atoms, with a range that holds the value.

A kernel and the spec reach one syndrome by different sums. In this form the two cancel before z3 sees them,
and equal terms are recognised, so a fact about one lane is not proved again for the next. A truth value is
a term between 0 and 1. Whatever is constant is a plain int.
"""

import operator
from collections.abc import Callable, Hashable, Iterable, Mapping
from contextvars import ContextVar
from functools import reduce
from itertools import count
from math import gcd, inf
from typing import Any, NoReturn
from weakref import WeakValueDictionary

import numpy as np

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic import ranges
from diffvt_proofs.symbolic.arithmetic import Arithmetic, bounds_of, select, within

LONG = 32
"""A sum with more atoms than this is long."""

_ANY = (-inf, inf)
_serials = count()
_atoms: "WeakValueDictionary[Hashable, Atom]" = WeakValueDictionary()

decide: ContextVar[Callable[["Term"], bool]] = ContextVar("decide")
"""Gives the truth of a condition that plain Python branches on. `paths` sets it."""


class Atom:
    """A variable, or an operation on terms. `rows` has a bit for each batch row that it depends on."""

    __slots__ = ("__weakref__", "arguments", "kind", "range", "rows", "serial")

    def __init__(self, kind: str, arguments: tuple[Any, ...], bounds: Any, rows: int) -> None:
        self.kind, self.arguments, self.range, self.rows = kind, arguments, bounds, rows
        self.serial = next(_serials)


def _integer_operand(method: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    def checked(self: Any, other: Any) -> Any:
        if type(other) is int or type(other) is Term:
            return method(self, other)
        if isinstance(other, float):
            self._no_float()
        return method(self, int(other)) if isinstance(other, int | np.integer | np.bool_) else NotImplemented

    return checked


class Term(Arithmetic):
    __slots__ = ("_key", "constant", "parts", "range")
    range: Any

    def __init__(self, constant: int, parts: dict[Atom, int], bounds: Any) -> None:
        self.constant, self.parts, self.range = constant, parts, bounds
        self._key: Hashable = None

    @_integer_operand
    def __add__(self, other: Any) -> Any:
        if type(other) is int:
            return Term(self.constant + other, self.parts, (self.range[0] + other, self.range[1] + other))
        parts = dict(self.parts)
        for atom, factor in other.parts.items():
            parts[atom] = parts.get(atom, 0) + factor
        return summed(self.constant + other.constant, parts, ranges.add(self.range, other.range))

    @_integer_operand
    def __mul__(self, other: Any) -> Any:
        bounds = ranges.multiply(self.range, bounds_of(other))
        if type(other) is int:
            parts = {atom: factor * other for atom, factor in self.parts.items()}
            return Term(self.constant * other, parts, bounds) if other else 0
        if is_flag(self):
            return self & other if is_flag(other) else select(self, other, 0)
        return select(other, self, 0) if is_flag(other) else _atom("times", (self, other), bounds)

    @_integer_operand
    def __floordiv__(self, divisor: Any) -> Any:
        if (divisor := operator.index(divisor)) <= 0:
            return -self // -divisor if divisor else 1 // divisor
        low, high = ranges.divide(self.range, divisor)
        if low == high:
            return low
        # Multiples of the divisor come out whole if the rest has a known quotient, as with stacked digits.
        multiples = [atom for atom, factor in self.parts.items() if factor % divisor == 0]
        for whole in (set(multiples), *({atom} for atom in multiples[:2])) if multiples else ():
            rest = summed(self.constant, {a: f for a, f in self.parts.items() if a not in whole}, _ANY)
            start, end = ranges.divide(bounds_of(rest), divisor)
            if start == end:
                return Term(
                    int(start),
                    {atom: self.parts[atom] // divisor for atom in multiples if atom in whole},
                    (low, high),
                )
        if high - low == 1:
            return low + (self >= high * divisor)
        return _atom("quotient", (self, divisor), (low, high))

    @_integer_operand
    def __mod__(self, modulus: Any) -> Any:
        modulus, value = operator.index(modulus), self
        if modulus <= 0:
            return -(-self % -modulus) if modulus else 1 % modulus
        if not _stays_linear(value, modulus):
            value = _congruent(value, modulus)
        if not _stays_linear(value, modulus):
            return _atom("remainder", (value, modulus), (0, modulus - 1))
        return within(value - value // modulus * modulus, (0, modulus - 1))

    @_integer_operand
    def __lt__(self, other: Any) -> Any:
        return _is_negative(self - other)

    @_integer_operand
    def __eq__(self, other: Any) -> Any:
        return _is_zero(self - other)

    def __and__(self, other: Any) -> Any:
        if not (is_flag(self) and is_flag(other)):
            return super().__and__(other)
        if type(other) is not Term:
            return self if other else 0
        if key(self) == key(other) or key(self) == key(1 - other):
            return self if key(self) == key(other) else 0
        return _atom("and", (self, other), (0, 1), frozenset((key(self), key(other))))

    def __or__(self, other: Any) -> Any:
        return 1 - ((1 - self) & (1 - other)) if is_flag(self) and is_flag(other) else super().__or__(other)

    def __xor__(self, other: Any) -> Any:
        return self != other if is_flag(self) and is_flag(other) else super().__xor__(other)

    def __neg__(self) -> Any:
        return self * -1

    @_integer_operand
    def __sub__(self, other: Any) -> Any:
        return self + -other

    @_integer_operand
    def __rsub__(self, other: Any) -> Any:
        return -self + other

    @_integer_operand
    def __ne__(self, other: Any) -> Any:
        return 1 - (self == other)

    @_integer_operand
    def __gt__(self, other: Any) -> Any:
        return _is_negative(other - self)

    @_integer_operand
    def __le__(self, other: Any) -> Any:
        return 1 - (self > other)

    @_integer_operand
    def __ge__(self, other: Any) -> Any:
        return 1 - (self < other)

    def __bool__(self) -> bool:
        condition = truth(self)
        if type(condition) is not Term:
            return bool(condition)
        if (decider := decide.get(None)) is None:
            raise Undecided("a symbol was branched on where only one path is followed")
        return decider(condition)

    def __index__(self) -> int:
        """Fork into one path for each feasible value."""
        low, high = self.range
        while low < high:
            middle = (low + high) // 2
            low, high = (low, middle) if self <= middle else (middle + 1, high)
        return low

    def __hash__(self) -> int:
        """A set or a dictionary must treat it as the integer that it is, so this forks too. See `key`."""
        return hash(int(self))

    def _select(self, yes: Any, no: Any) -> Any:
        condition, gap = truth(self), yes - no
        if type(condition) is not Term:
            return yes if condition else no
        bounds = ranges.union(bounds_of(yes), bounds_of(no))
        if type(gap) is not Term:
            return within(no + gap * condition, bounds)
        return _atom("if", (condition, yes, no), bounds)

    def _within(self, bounds: Any) -> Any:
        return bounds[0] if bounds[0] == bounds[1] else Term(self.constant, self.parts, bounds)

    def _no_float(self, *_: Any) -> NoReturn:
        raise Undecided("a symbol becomes a float, and only integer arithmetic is symbolic")

    __radd__, __rmul__, __int__ = __add__, __mul__, __index__
    __float__ = __truediv__ = __rtruediv__ = _no_float


def variable(name: str, low: int, high: int, rows: int = 0) -> Any:
    """Any integer from `low` to `high`. Variables are the same if all these arguments are."""
    return _atom("variable", (name, low, high, rows), (low, high), (name, low, high, rows), rows)


def foreign(value: Any, identity: Hashable, low: int, high: int) -> Any:
    """An integer that another module gives a meaning to. Values with one identity are equal."""
    return _atom("foreign", (value,), (low, high), (identity, low, high))


def word(name: str, n: int, q: int, rows: int = 0) -> tuple[Any, ...]:
    """An arbitrary word."""
    return tuple(variable(f"{name}{i}", 0, q - 1, rows) for i in range(n))


def fresh(low: int, high: int) -> Any:
    return variable(f"any{next(_serials)}", low, high)


def key(value: Any) -> Hashable:
    """Equal keys mean equal values."""
    if type(value) is not Term:
        return value
    if value._key is None:
        value._key = (value.constant, frozenset(value.parts.items()))
    return value._key


def as_term(atom: Atom) -> Term:
    return Term(0, {atom: 1}, atom.range)


def length(value: Any) -> int:
    """The number of atoms in a sum."""
    return len(value.parts) if type(value) is Term else 0


def rows_of(value: Any) -> int:
    return reduce(operator.or_, (atom.rows for atom in value.parts)) if type(value) is Term else 0


def is_flag(value: Any) -> bool:
    low, high = bounds_of(value)
    return low >= 0 and high <= 1


def truth(value: Any) -> Any:
    """Like `bool`, without a branch."""
    if type(value) is not Term:
        return int(bool(value))
    return value if is_flag(value) else value != 0


def least(a: Any, b: Any) -> Any:
    """Like `min`, without a branch."""
    (a_low, a_high), (b_low, b_high) = bounds_of(a), bounds_of(b)
    return within(select(b < a, b, a), (min(a_low, b_low), min(a_high, b_high)))


def greatest(a: Any, b: Any) -> Any:
    (a_low, a_high), (b_low, b_high) = bounds_of(a), bounds_of(b)
    return within(select(a < b, b, a), (max(a_low, b_low), max(a_high, b_high)))


def merged(branches: Iterable[tuple[Any, Any]]) -> Any:
    """One result from paths whose conditions exclude each other. Sequences go item by item."""
    found = list(branches)
    first = found[0][1]
    if all(result is first for _, result in found):
        return first
    if isinstance(first, tuple | list):
        columns = zip(*(result for _, result in found), strict=True)
        conditions = [condition for condition, _ in found]
        return tuple(merged(list(zip(conditions, column, strict=True))) for column in columns)
    if not all(isinstance(result, int | Term) for _, result in found):
        raise Undecided("two paths give values that are not both integers")
    total = found[-1][1]
    for condition, result in reversed(found[:-1]):
        total = select(condition, result, total)
    return total


def in_order(value: Any, done: Mapping[Atom, Any]) -> list[Atom]:
    """The atoms under a term that are not yet done, each after those that it needs."""
    found: set[Atom] = set()
    waiting = [value]
    while waiting:
        if type(term := waiting.pop()) is Term:
            for atom in term.parts:
                if atom not in found and atom not in done:
                    found.add(atom)
                    waiting += atom.arguments
    return sorted(found, key=lambda atom: atom.serial)


def _atom(kind: str, arguments: tuple[Any, ...], bounds: Any, name: Hashable = None, rows: int = 0) -> Any:
    if bounds[0] == bounds[1]:
        return bounds[0]
    name = kind, name or tuple(map(key, arguments))
    if (atom := _atoms.get(name)) is None:
        atom = _atoms[name] = Atom(
            kind, arguments, bounds, reduce(operator.or_, map(rows_of, arguments), rows)
        )
    return Term(0, {atom: 1}, bounds)


def summed(constant: int, parts: dict[Atom, int], bounds: Any) -> Any:
    parts = {atom: factor for atom, factor in parts.items() if factor}
    low = high = constant
    for atom, factor in parts.items():
        low += factor * atom.range[factor < 0]
        high += factor * atom.range[factor > 0]
    if len(parts) > 1 and (cases := _by_sign(constant, parts)):
        low, high, test = max(low, cases[0]), min(high, cases[1]), cases[2]
        rest, modulus = {a: f for a, f in parts.items() if a is not test}, abs(parts[test])
        if low >= 0 and high < modulus and not _is_difference(rest, modulus):
            return within(summed(constant, rest, _ANY) % modulus, bounds)
    low, high = max(low, bounds[0]), min(high, bounds[1])
    return low if low == high else Term(constant, parts, (low, high))


def _by_sign(constant: int, parts: dict[Atom, int]) -> Any:
    """The range of ±v + c·[v < 0] + d, from its two cases, and the test. That is a sum which wraps once."""
    test = max(parts, key=lambda atom: atom.serial)
    if test.kind != "negative" or len((inner := test.arguments[0]).parts) != len(parts) - 1:
        return None
    for sign in (1, -1):
        if all(parts.get(atom) == sign * factor for atom, factor in inner.parts.items()):
            rest, (low, high) = constant - sign * inner.constant, inner.range
            ends = (sign * low + parts[test], parts[test] - sign, 0, sign * high)
            return rest + min(ends), rest + max(ends), test
    return None


def _leading(value: Term) -> int:
    return value.parts[min(value.parts, key=lambda atom: atom.serial)]


def _is_negative(value: Any) -> Any:
    low, high = bounds_of(value)
    if low >= 0 or high < 0:
        return int(high < 0)
    if (common := gcd(*value.parts.values())) > 1:
        return _is_negative(value // common)
    if (low, high) == (-1, 0):
        return -value
    return _atom("negative", (value,), (0, 1)) if _leading(value) > 0 else 1 - _is_negative(-1 - value)


def _is_zero(value: Any) -> Any:
    low, high = bounds_of(value)
    if low > 0 or high < 0 or low == high:
        return int(low == 0)
    moduli = [atom.arguments[1] for atom in value.parts if atom.kind == "remainder"]
    if len(moduli) == 2 and moduli[0] == moduli[1] > max(-low, high):
        value = value % moduli[0]  # One remainder of a difference lets the two sides cancel.
        low, high = bounds_of(value)
    if low >= 0 or high <= 0:
        return 1 - _is_negative(-value if low >= 0 else value)
    return _atom("zero", (value if _leading(value) > 0 else -value,), (0, 1))


def _stays_linear(value: Any, modulus: int) -> bool:
    """Whether the remainder is kept as the value less a multiple of the modulus, so that Diff telescopes."""
    low, high = ranges.divide(bounds_of(value), modulus)
    return low == high or (high - low == 1 and _is_difference(value.parts, modulus))


def _is_difference(parts: dict[Atom, int], modulus: int) -> bool:
    return (len(parts) == 1 or sorted(parts.values()) == [-1, 1]) and not _residues(parts, modulus)


def _residues(parts: dict[Atom, int], modulus: int) -> list[Atom]:
    """The remainders that can give way to their dividends, modulo the modulus."""
    return [atom for atom in parts if atom.kind == "remainder" and atom.arguments[1] == modulus]


def _congruent(value: Any, modulus: int) -> Any:
    """A value with the same remainder: remainders give way to their dividends, unless that makes it long."""
    if type(value) is not Term:
        return value
    longest = max(LONG, len(value.parts))
    opened = value = reduced(value, modulus)
    if 0 <= bounds_of(value)[0] <= bounds_of(value)[1] < modulus:
        return value
    while length(opened) <= 3 * longest and (found := length(opened) and _residues(opened.parts, modulus)):
        newest = max(found, key=lambda atom: atom.serial)
        opened = reduced(opened + opened.parts[newest] * (newest.arguments[0] - as_term(newest)), modulus)
        value = opened if length(opened) <= longest else value
    return value


def reduced(value: Any, modulus: int) -> Any:
    """A value with the same remainder, and factors as small as they can be."""
    if type(value) is not Term:
        return value
    half = (modulus - 1) // 2
    parts = {atom: (factor + half) % modulus - half for atom, factor in value.parts.items()}
    return summed(value.constant % modulus, parts, _ANY)
