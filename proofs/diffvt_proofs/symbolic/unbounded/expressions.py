"""Polynomials over atoms. Whatever is constant is a plain int, and equal polynomials are one object.

    atom            arguments                       value
    symbol          position, q                     x[position]
    less, zero      a                               1 if a < 0, if a = 0; else 0
    if              flag, a, b                      a if the flag is 1, else b
    mod, div        a, b                            a % b, a // b
    and, or, xor    a, b                            bit by bit
    table           a, entries                      entries[a]
    sum             j, body, low, high              the sum of the body over low ≤ j < high
    fold            j, names, updates, values,      one of the values, once they have been replaced by the
                    low, high, which, range         updates for each j from low to high − 1
    unknown         reason, positions               a flag that the reader could not follow

Every other kind is a variable. Every expression has some value, even x[n]: the reader checks apart that
nothing raises.
"""

import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import reduce
from itertools import count
from math import gcd, inf, lcm
from typing import Any, NoReturn
from weakref import WeakValueDictionary

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic import ranges
from diffvt_proofs.symbolic.arithmetic import Arithmetic, bounds_of

LATEST = 256
"""A comparison that depends on n alone must have its final answer from this length on."""

MAX_PERIOD = 24
MAX_UNROLLED = 300
ANY = (-inf, inf)
WORD = "word"

_serials = count()
_made: "WeakValueDictionary[Any, Any]" = WeakValueDictionary()


@dataclass(eq=False)
class Lengths:
    """n = period·m + remainder, for every m ≥ `least`. That grows as comparisons need it to."""

    period: int
    remainder: int
    least: int = 0


class NeedsPeriod(BaseException):
    """A variable is divided, so its values must be taken in this many classes."""

    def __init__(self, kind: str, factor: int) -> None:
        self.kind, self.factor = kind, factor


class Atom:
    """`free` has the variables that it depends on, and WORD if it reads a symbol or is a loop."""

    __slots__ = ("__weakref__", "arguments", "free", "kind", "range", "serial", "size")

    def __init__(self, kind: str, arguments: tuple[Any, ...], bounds: Any) -> None:
        self.kind, self.arguments, self.range, self.serial = kind, arguments, bounds, next(_serials)
        self.free: frozenset[Any] = frozenset({self})
        self.size = 1


class Expression(Arithmetic):
    __slots__ = ("__weakref__", "free", "range", "size", "terms")
    range: Any

    def __init__(self, terms: dict[tuple[Atom, ...], int]) -> None:
        self.terms, self.range, self.size = terms, (0, 0), 0
        self.free: frozenset[Any] = frozenset()
        for atoms, factor in terms.items():
            bounds: Any = (factor, factor)
            for atom in atoms:
                bounds = ranges.multiply(bounds, atom.range)
                self.free, self.size = self.free | atom.free, self.size + atom.size
            self.range = ranges.add(self.range, bounds)

    def __add__(self, other: Any) -> Any:
        return added([self, other])

    def __mul__(self, other: Any) -> Any:
        terms: dict[tuple[Atom, ...], int] = {}
        for left, a in self.terms.items():
            for right, b in terms_of(other).items():
                atoms = tuple(sorted(left + right, key=_serial)) if left and right else left or right
                terms[atoms] = terms.get(atoms, 0) + a * b
        return polynomial(terms)

    def __neg__(self) -> Any:
        return self * -1

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __floordiv__(self, other: Any) -> Any:
        return quotient(self, other)

    def __mod__(self, other: Any) -> Any:
        return remainder(self, other)

    def __rmod__(self, other: Any) -> Any:
        return remainder(other, self)

    def __rpow__(self, base: Any) -> Any:
        is_sign = type(base) is int and base == -1 and self.range[0] >= 0
        return 1 - 2 * (self % 2) if is_sign else super().__rpow__(base)

    def __lt__(self, other: Any) -> Any:
        return less(self - other)

    def __gt__(self, other: Any) -> Any:
        return less(other - self)

    def __le__(self, other: Any) -> Any:
        return 1 - (self > other)

    def __ge__(self, other: Any) -> Any:
        return 1 - (self < other)

    def __eq__(self, other: Any) -> Any:
        return zero(self - other)

    def __ne__(self, other: Any) -> Any:
        return 1 - (self == other)

    def __and__(self, other: Any) -> Any:
        return bitwise("and", self, other)

    def __or__(self, other: Any) -> Any:
        return bitwise("or", self, other)

    def __xor__(self, other: Any) -> Any:
        return bitwise("xor", self, other)

    def _select(self, yes: Any, no: Any) -> Any:
        return select(self if is_flag(self) else self != 0, yes, no)

    def _within(self, bounds: Any) -> Any:
        return self

    def _refuse(self) -> NoReturn:
        raise Undecided("an exponent, a shift or a divisor depends on n, a position or a symbol")

    __radd__, __rmul__, __bool__, __index__, __hash__ = __add__, __mul__, _refuse, _refuse, object.__hash__


def _serial(atom: Atom) -> int:
    return atom.serial


def terms_of(value: Any) -> dict[tuple[Atom, ...], int]:
    return value.terms if type(value) is Expression else {(): int(value)}


def polynomial(terms: dict[tuple[Atom, ...], int]) -> Any:
    terms = {atoms: factor for atoms, factor in terms.items() if factor}
    if not any(terms):
        return terms.get((), 0)
    if (found := _made.get(name := frozenset(terms.items()))) is None:
        found = _made[name] = Expression(terms)
    return found


def added(values: list[Any]) -> Any:
    terms: dict[tuple[Atom, ...], int] = {}
    for value in values:
        for atoms, factor in terms_of(value).items():
            terms[atoms] = terms.get(atoms, 0) + factor
    return polynomial(terms)


def of(atom: Atom) -> Any:
    return polynomial({(atom,): 1})


def only(value: Any, kind: str | None = None) -> Any:
    """The atom that the value is, if it is one, and of the kind."""
    (atoms, factor), *others = terms_of(value).items()
    return atoms[0] if not others and factor == len(atoms) == 1 and kind in (None, atoms[0].kind) else None


def same(a: Any, b: Any) -> bool:
    return a is b or (type(a) is not Expression and type(b) is not Expression and a == b)


def free(value: Any) -> frozenset[Any]:
    if type(value) is tuple:
        return frozenset().union(*map(free, value))
    return value.free if type(value) is Expression else frozenset()


def kinds_in(value: Any) -> set[str]:
    """The kinds of its free variables, and WORD."""
    return {getattr(item, "kind", item) for item in free(value)}


def atoms_in(value: Any, seen: set[Atom] | None = None) -> Iterator[Atom]:
    """Every atom once, the outer ones first."""
    seen = set() if seen is None else seen
    if type(value) is tuple:
        for part in value:
            yield from atoms_in(part, seen)
    elif type(value) is Expression:
        for atom in (atom for atoms in value.terms for atom in atoms if atom not in seen):
            seen.add(atom)
            yield atom
            yield from atoms_in(atom.arguments if atom.kind in BUILDERS else (), seen)


def is_flag(value: Any) -> bool:
    low, high = bounds_of(value)
    return low >= 0 and high <= 1


def is_conjunction(atom: Atom) -> bool:
    return atom.kind == "if" and same(atom.arguments[2], 0) and is_flag(atom.arguments[1])


def variable(kind: str, *arguments: Any, bounds: Any = (0, inf)) -> Any:
    """A new one. A `length` is m, and has its Lengths. An `index` runs from 0 to below its count."""
    return of(Atom(kind, arguments, bounds))


def _atom(kind: str, arguments: tuple[Any, ...], bounds: Any, bound: Any = ()) -> Any:
    if bounds[0] == bounds[1]:
        return bounds[0]
    if (atom := _made.get((kind, arguments))) is None:
        atom = _made[kind, arguments] = Atom(kind, arguments, bounds)
        atom.free = free(arguments) - free(bound) | (
            {WORD} if kind in ("symbol", "unknown", "sum", "fold") else set()
        )
        atom.size += _size(arguments)
    return of(atom)


def _size(value: Any) -> int:
    return sum(map(_size, value)) if type(value) is tuple else getattr(value, "size", 0)


def unknown(reason: object, positions: tuple[Any, ...]) -> Any:
    """It may differ between the turns of a loop, so it depends on their positions."""
    return _atom("unknown", (reason, positions), (0, 1))


def symbol(position: Any, q: int) -> Any:
    split = by_cases(position, ("if", "less", "zero"), lambda case: symbol(case, q))
    return _atom("symbol", (position, q), (0, q - 1)) if split is None else split


def by_cases(value: Any, kinds: tuple[str, ...], function: Callable[[Any], Any]) -> Any:
    """The function of each side of a selection within the value, if it has one."""
    for atom in (atom for atoms in terms_of(value) for atom in atoms if atom.kind in kinds):
        flag, *cases = atom.arguments if atom.kind == "if" else (of(atom), 1, 0)
        return select(flag, *(function(_replaced(value, atom, case)) for case in cases))
    return None


def _replaced(value: Any, atom: Atom, new: Any) -> Any:
    """Only where it stands at the top."""
    return _mapped(value, lambda other: new if other is atom else of(other))


def _mapped(value: Any, function: Callable[[Atom], Any]) -> Any:
    return added([reduce(operator.mul, map(function, atoms), f) for atoms, f in terms_of(value).items()])


def is_place(value: Any) -> bool:
    """Whether it is linear in the length and in the indexes of loops, and depends on nothing else."""
    return all(
        len(atoms) < 2 and all(a.kind in ("length", "index") for a in atoms) for atoms in terms_of(value)
    )


def highest(value: Any) -> Any:
    """An upper bound on a place that depends on the length alone; or None."""
    while is_place(value):
        if not (indexes := [atom for atom in free(value) if atom.kind == "index"]):
            return value
        index = max(indexes, key=_serial)
        value = _replaced(value, index, index.arguments[0] - 1 if value.terms[index,] > 0 else 0)
    return None


def _is_always_negative(value: Any) -> bool:
    """For all but the shortest lengths, which are then set aside."""
    if type(top := highest(value)) is not Expression:
        return top is not None and top < 0
    (m,) = top.free
    lengths, slope = m.arguments[0], top.terms[m,]
    if slope > 0:
        return False
    least = top.terms.get((), 0) // -slope + 1
    if (n := lengths.period * least + lengths.remainder) <= LATEST:
        lengths.least = max(lengths.least, least)
    elif top is value:
        raise Undecided(f"it behaves differently from about n={n:,} on, and may do so only up to n={LATEST}")
    return n <= LATEST


def _is_reversed(value: Any) -> bool:
    """Of a and −a, just one is."""
    return value.terms[min(filter(None, value.terms), key=lambda atoms: list(map(_serial, atoms)))] < 0


def less(value: Any) -> Any:
    low, high = bounds_of(value)
    if high < 0 or low >= 0:
        return int(high < 0)
    if is_place(value) and ((holds := _is_always_negative(value)) or _is_always_negative(-1 - value)):
        return int(holds)
    if not {WORD, "carried"} & kinds_in(value) and (split := by_cases(value, ("if",), less)) is not None:
        return split
    if (low, high) == (-1, 0):
        return -value
    if _is_reversed(value):
        return 1 - _atom("less", (-1 - value,), (0, 1))
    return _atom("less", (value,), (0, 1))


def zero(value: Any) -> Any:
    low, high = bounds_of(value)
    if low > 0 or high < 0 or low == high:
        return int(low == 0)
    if is_place(value) and (_is_always_negative(value) or _is_always_negative(-value)):
        return 0
    if high - low == 1:
        return 1 - value if high else 1 + value
    return _atom("zero", (-value if _is_reversed(value) else value,), (0, 1))


def select(flag: Any, yes: Any, no: Any) -> Any:
    """What the two sides share stays outside, so that `if c: total += d` adds to the total."""
    if type(flag) is not Expression:
        return yes if flag else no
    if type(gap := yes - no) is not Expression:
        return no + gap * flag
    if is_flag(yes) and is_flag(no):  # `a and b` is if(a, b, 0), and `or` is written with it.
        if same(no, 0) and same(yes, 1 - flag):
            return 0
        if same(no, 1):
            return 1 - select(flag, 1 - yes, 0)
        return _atom("if", (flag, yes, no), (0, 1)) if type(yes) is Expression else select(1 - flag, no, yes)
    shared = polynomial(dict(terms_of(yes).items() & terms_of(no).items()))
    yes, no = yes - shared, no - shared
    return shared + _atom("if", (flag, yes, no), ranges.union(bounds_of(yes), bounds_of(no)))


def _require_period(value: Any, divisor: int) -> None:
    """A count that is divided, such as n // 2, is linear again within each class."""
    rest = {atoms: factor for atoms, factor in value.terms.items() if atoms and factor % divisor}
    if rest and kinds_in(value) <= {"length", "done", "left"}:
        for atom in (atom for atoms in rest for atom in atoms if atom.kind in ("length", "done", "left")):
            factor = lcm(*(divisor // gcd(divisor, factor) for factor in rest.values()))
            if factor * atom.arguments[0].period > MAX_PERIOD:
                raise Undecided(f"n or a position is divided by {divisor:,}, and the most is {MAX_PERIOD}")
            raise NeedsPeriod(atom.kind, factor)


def remainder(value: Any, modulus: Any) -> Any:
    if type(modulus) is Expression:
        if WORD in modulus.free:
            raise Undecided("a modulus depends on the symbols, and it must be αn + β")
        if not same(modulus > 0, 1):
            raise Undecided("a modulus is not αn + β with α ≥ 0")
        return _wrapped(value, modulus)
    if modulus <= 0:
        return -remainder(-value, -modulus) if modulus else 1 % modulus
    low, high = ranges.divide(bounds_of(value), modulus)
    if low == high:
        return value - low * modulus
    if divided := only(value, "div"):
        return quotient(remainder(divided.arguments[0], divided.arguments[1] * modulus), divided.arguments[1])
    _require_period(value, modulus)
    value = polynomial({a: f if a and abs(f) < modulus else f % modulus for a, f in value.terms.items()})
    return _atom("mod", (value, modulus), (0, modulus - 1)) if type(value) is Expression else value


def _wrapped(value: Any, modulus: Any) -> Any:
    """A position that passes an end by a few steps, as in x[(i + 1) % n], is taken case by case."""
    over = highest(value - modulus)
    if over is not None and same(value >= -modulus, 1):
        inside = select(less(value), value + modulus, value)
        if same(value < modulus, 1):
            return inside
        if type(over) is int and over < 8 and same(over < modulus, 1):
            return reduce(lambda rest, d: select(zero(value - modulus - d), d, rest), range(over + 1), inside)
    return _atom("mod", (value, modulus), (0, modulus.range[1] - 1))


def quotient(value: Any, divisor: Any) -> Any:
    if (divisor := operator.index(divisor)) <= 0:
        return quotient(-value, -divisor) if divisor else 1 // divisor
    if all(factor % divisor == 0 for atoms, factor in terms_of(value).items() if atoms):
        return polynomial({atoms: factor // divisor for atoms, factor in terms_of(value).items()})
    _require_period(value, divisor)
    return _atom("div", (value, divisor), ranges.divide(value.range, divisor))


def bitwise(kind: str, a: Any, b: Any) -> Any:
    if type(a) is not Expression and type(b) is not Expression:
        return getattr(operator, f"__{kind}__")(a, b)
    if is_flag(a) and is_flag(b):
        return select(a, b, 0) if kind == "and" else select(a, 1, b) if kind == "or" else 1 - zero(a - b)
    if kind == "and" and type(b) is not Expression and b >= 0 and b & (b + 1) == 0:
        return remainder(a, b + 1)
    low, high = ranges.union(bounds_of(a), bounds_of(b))
    top = inf if high == inf else (1 << int(high).bit_length()) - 1
    return _atom(kind, (a, b), (0, top) if low >= 0 else ANY)


def table(index: Any, entries: tuple[int, ...]) -> Any:
    if type(index) is not Expression:
        return entries[index % len(entries)]
    return _atom("table", (index, entries), (min(entries), max(entries)))


def summed(j: Any, body: Any, low: Any, high: Any) -> Any:
    if type(turns := high - low) is not Expression and turns <= MAX_UNROLLED:
        return added([Rewrite({j: low + turn})(body) for turn in range(turns)])
    bounds = ranges.multiply(bounds_of(body), (0, max(0, bounds_of(turns)[1])))
    return _atom("sum", (j, body, low, high), bounds, j)


def fold(j: Any, names: Any, updates: Any, values: Any, low: Any, high: Any, which: int, bounds: Any) -> Any:
    if type(turns := high - low) is not Expression and 0 <= turns <= MAX_UNROLLED:
        for turn in range(turns):
            values = Rewrite({j: low + turn, **dict(zip(names, values, strict=True))})(updates)
        return values[which]
    return _atom("fold", (j, names, updates, values, low, high, which, bounds), bounds, (j, names))


BUILDERS: dict[str, Callable[..., Any]] = {
    **{function.__name__: function for function in (symbol, less, zero, table, fold, unknown)},
    **{"if": select, "mod": remainder, "div": quotient, "sum": summed},
    **{kind: lambda a, b, kind=kind: bitwise(kind, a, b) for kind in ("and", "or", "xor")},
}


class Rewrite:
    """Puts values for variables, or other atoms, and simplifies. A subclass has its own rules for atoms."""

    def __init__(self, values: dict[Any, Any] | None = None) -> None:
        self.done: dict[Any, Any] = {only(old): new for old, new in (values or {}).items()}
        self.variables = free(tuple(values)) if values else None

    def __call__(self, value: Any) -> Any:
        if type(value) is tuple:
            return tuple(map(self, value))
        if type(value) is not Expression or (self.variables and self.variables.isdisjoint(value.free)):
            return value
        if value not in self.done:
            self.done[value] = _mapped(value, self._once)
        return self.done[value]

    def _once(self, atom: Atom) -> Any:
        if atom not in self.done:
            self.done[atom] = self.atom(atom)
        return self.done[atom]

    def atom(self, atom: Atom) -> Any:
        if atom.kind not in BUILDERS or (self.variables and self.variables.isdisjoint(atom.free)):
            return of(atom)
        if atom.kind == "if" and type(flag := self(atom.arguments[0])) is not Expression:
            return self(atom.arguments[1 if flag else 2])
        return BUILDERS[atom.kind](*self(atom.arguments))
