"""Write each number of a label as sums under a modulus, and sort its conditions by what they need."""

from collections.abc import Hashable
from typing import Any, NamedTuple

from diffvt_proofs.symbolic.arithmetic import bounds_of
from diffvt_proofs.symbolic.terms import Atom, Term, as_term, in_order, key
from diffvt_spec.words import Word

NEAR = 8
"""A term is narrow if the symbols that it reads lie within this many positions."""


class Residue(NamedTuple):
    """The number from `low` to `low + modulus − 1` that is congruent to the constant plus a sum."""

    low: int
    modulus: int
    constant: int

    def at(self, total: int) -> int:
        return self.low + (total + self.constant - self.low) % self.modulus


class Sum(NamedTuple):
    residue: Residue
    parts: dict[Atom, int]


class Reach:
    """The first and last position that each atom reads."""

    def __init__(self, x: Word) -> None:
        self.n = len(x)
        self.ends: dict[Atom, tuple[int, int]] = {
            next(iter(s.parts)): (i, i) for i, s in enumerate(list[Any](x))
        }

    def width(self, value: Term) -> int:
        """How many positions it spans."""
        for atom in in_order(value, self.ends):
            inner = [self.ends[part] for term in atom.arguments if type(term) is Term for part in term.parts]
            self.ends[atom] = min(first for first, _ in inner), max(last for _, last in inner)
        return max(self.ends[a][1] for a in value.parts) - min(self.ends[a][0] for a in value.parts) + 1

    def as_sum(self, value: Term) -> Sum:
        """The form with the narrowest parts. A modulus that exceeds the value's range loses nothing."""
        self.width(value)
        low, high = map(int, bounds_of(value))
        moduli = {high - low + 1} | {
            abs(factor) * (atom.arguments[1] if atom.kind == "remainder" else 1)
            for atom, factor in value.parts.items()
        }
        forms = (_opened(value, low, m) for m in sorted(moduli) if m > high - low)
        return min(
            forms, key=lambda form: max((self.ends[a][1] - self.ends[a][0] for a in form.parts), default=0)
        )


def digits(number: Any) -> tuple[int, list[tuple[int, Term]]]:
    """A constant and multiples of values that the number determines: packed remainders, or itself."""
    if type(number) is not Term:
        return number, []
    room = 0
    for atom, factor in sorted(number.parts.items(), key=lambda item: abs(item[1])):
        if atom.kind != "remainder" or abs(factor) <= room:
            return 0, [(1, number)]
        room += abs(factor) * (atom.arguments[1] - 1)
    return number.constant, [(factor, as_term(atom)) for atom, factor in number.parts.items()]


def equation(condition: Term) -> tuple[Term, int] | None:
    """A term and a value, if the condition says just that the two are equal."""
    (atom, factor), *others = condition.parts.items()
    if (
        others
        or atom.kind not in ("zero", "negative")
        or (condition.constant, factor) not in ((0, 1), (1, -1))
    ):
        return None
    term, (low, high) = atom.arguments[0], bounds_of(atom.arguments[0])
    if atom.kind == "negative" and factor == 1:
        return (term, -1) if low == -1 else None
    is_equation = factor == 1 if atom.kind == "zero" else high == 0
    return (term, 0) if is_equation else None


def conjuncts(condition: Any) -> list[Any]:
    """Conditions that together say the same. A bound on a running maximum or minimum is one on each entry.

    The states then need not hold the maximum, or the entries that it has yet to take.
    """
    test = _only(condition)
    if not (test and test.kind == "negative" and (top := _only(compared := test.arguments[0]))):
        return [condition]
    factor, scale = condition.parts[test], compared.parts[top]
    found: dict[Hashable, dict[Hashable, Any]] = {}

    def split(term: Any) -> dict[Hashable, Any]:
        if key(term) in found:
            return found[key(term)]
        flag = condition.constant + factor * (compared.constant + scale * term < 0)
        return {key(flag): flag}

    for atom in (atom for atom in in_order(compared, {}) if atom.kind == "if"):
        choice, yes, no = atom.arguments
        ours, theirs, (a, b) = split(yes), split(no), (no, yes) if factor * scale > 0 else (yes, no)
        if key(choice) in (key(a < b), key(a <= b)):
            found[key(as_term(atom))] = ours | theirs
        elif common := ours.keys() & theirs.keys():
            sides = ((1 - choice, ours), (choice, theirs))
            flags = [unless | each[name] for unless, each in sides for name in each if name not in common]
            kept = {name: flag for name, flag in ours.items() if name in common}
            found[key(as_term(atom))] = kept | {key(flag): flag for flag in flags}
    return list(split(as_term(top)).values())


def _only(value: Any) -> Atom | None:
    return next(iter(value.parts)) if type(value) is Term and len(value.parts) == 1 else None


def centred(value: int, modulus: int) -> int:
    return (value + (modulus - 1) // 2) % modulus - (modulus - 1) // 2


def _opened(value: Term, low: int, modulus: int) -> Sum:
    """A congruent sum, in which remainders have given way to their dividends wherever the modulus allows."""
    constant, parts = value.constant, dict(value.parts)
    for atom in reversed(in_order(value, {})):
        if atom.kind == "remainder" and atom in parts and parts[atom] * atom.arguments[1] % modulus == 0:
            factor, dividend = parts.pop(atom), atom.arguments[0]
            constant += factor * dividend.constant
            for inner, times in dividend.parts.items():
                parts[inner] = parts.get(inner, 0) + factor * times
    if parts == value.parts:  # Then the sum is the value itself, and its differences are exact.
        return Sum(Residue(low, modulus, constant), parts)
    reduced = {atom: centred(factor, modulus) for atom, factor in parts.items() if factor % modulus}
    return Sum(Residue(low, modulus, constant), reduced)
