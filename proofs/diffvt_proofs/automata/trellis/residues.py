"""Run a label on terms, and write each of its numbers as a sum of local terms under a modulus."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from diffvt._types import Integers
from diffvt_proofs.core.results import Undecided
from diffvt_proofs.core.samples import few_words
from diffvt_proofs.symbolic.arithmetic import bounds_of
from diffvt_proofs.symbolic.lanes import Lanes, NotUniform, lanes
from diffvt_proofs.symbolic.terms import OPERATIONS, Atom, Term, as_term, in_order, word
from diffvt_proofs.usercode.codes import UserCode
from diffvt_proofs.usercode.labels import DISAGREES, split
from diffvt_spec.words import Word

MAX_LENGTH = 4096
MAX_WINDOW = 1 << 12
"""A term is local if the neighbouring symbols that it reads have at most this many values together."""

MAX_MODULUS = 1 << 31

OTHER_SHAPE = "part of the label is not a sum, under a modulus, of terms that each read a few neighbours"


class Residue(NamedTuple):
    """A number from `low` to `low + modulus − 1`. It is congruent to the constant plus the parts."""

    low: int
    modulus: int
    constant: int
    parts: dict[Atom, int]


@dataclass(frozen=True)
class LocalLabel:
    """Two words have equal `residues` just when their sums over `tables` agree under the moduli."""

    q: int
    width: int
    residues: list[Residue]
    tables: Integers
    """What position i adds to each residue: tables[i, w], where w spells x[i], x[i − 1], … in base q."""

    outline: Hashable
    numbers: list[tuple[int, list[tuple[int, int]]] | None]
    """Each number of the label, as a constant and multiples of residues. None if it has another shape."""

    @property
    def moduli(self) -> tuple[int, ...]:
        return tuple(residue.modulus for residue in self.residues)

    def numbers_at(self, sums: Sequence[int]) -> list[int | None]:
        values = [
            r.low + (total + r.constant - r.low) % r.modulus
            for r, total in zip(self.residues, sums, strict=True)
        ]
        return [
            number and number[0] + sum(factor * values[i] for factor, i in number[1])
            for number in self.numbers
        ]

    def sums_of(self, x: Word) -> list[int]:
        windows = np.convolve(x, self.q ** np.arange(self.width))[: len(x)]
        return self.tables[np.arange(len(x)), windows].sum(axis=0).tolist()


def local_label(code: UserCode, is_exact: bool = False) -> LocalLabel:
    """Raises `Undecided` unless the label can be followed."""
    if code.n > MAX_LENGTH or code.q > MAX_WINDOW:
        raise Undecided(f"the trellis takes n up to {MAX_LENGTH:,} and q up to {MAX_WINDOW:,}")
    x = word("x", code.n, code.q)
    conditions, outline, numbers, dropped = code.terms(x)
    if is_exact and outline is not None and (conditions or dropped):
        raise Undecided("it has a constraint, or a part that cannot be followed")
    reach, residues = _Reach(x), list[Residue]()
    described: list[tuple[int, list[tuple[int, int]]] | None] = []
    for number in numbers:
        if number is None:
            described.append(None)
            continue
        constant, digits = _digits(number)
        found = [reach.residue(digit, code.q) for _, digit in digits]
        if all(found):
            described.append(
                (constant, [(factor, len(residues) + i) for i, (factor, _) in enumerate(digits)])
            )
            residues += filter(None, found)
        else:
            described.append(None)
    width = max((reach.width(residue.parts) for residue in residues), default=1)
    label = LocalLabel(code.q, width, residues, _tables(residues, reach, code.q, width), outline, described)
    for sample in few_words(code.n, code.q, 12):
        if (plain := code.key(sample)) is not None:
            form, values = split(plain)
            ours = zip(label.numbers_at(label.sums_of(sample)), values, strict=False)
            if form != outline or any(our not in (None, value) for our, value in ours):
                raise Undecided(DISAGREES)
    return label


def _digits(number: Any) -> tuple[int, list[tuple[int, Any]]]:
    """A constant and multiples of values that the number determines: packed remainders, or itself."""
    if type(number) is not Term:
        return number, []
    room = 0
    for atom, factor in sorted(number.parts.items(), key=lambda item: abs(item[1])):
        if atom.kind != "remainder" or abs(factor) <= room:
            return 0, [(1, number)]
        room += abs(factor) * (atom.arguments[1] - 1)
    return number.constant, [(factor, as_term(atom)) for atom, factor in number.parts.items()]


class _Reach:
    """The first and last position that each atom reads."""

    def __init__(self, x: Word) -> None:
        self.n = len(x)
        self.ends: dict[Atom, tuple[int, int]] = {
            next(iter(s.parts)): (i, i) for i, s in enumerate(list[Any](x))
        }

    def width(self, parts: dict[Atom, int]) -> int:
        return max((self.ends[atom][1] - self.ends[atom][0] + 1 for atom in parts), default=1)

    def residue(self, value: Term, q: int) -> Residue | None:
        """The narrowest form, if any is local. A modulus that exceeds the value's range loses nothing."""
        for atom in in_order(value, self.ends):
            inner = [self.ends[part] for term in atom.arguments if type(term) is Term for part in term.parts]
            self.ends[atom] = min(first for first, _ in inner), max(last for _, last in inner)
        low, high = map(int, bounds_of(value))
        moduli = {high - low + 1} | {
            abs(factor) * (atom.arguments[1] if atom.kind == "remainder" else 1)
            for atom, factor in value.parts.items()
        }
        forms = [Residue(low, m, *_opened(value, m)) for m in sorted(moduli) if high - low < m <= MAX_MODULUS]
        best = min(forms, key=lambda form: self.width(form.parts), default=None)
        return best if best and q ** self.width(best.parts) <= MAX_WINDOW else None


def _opened(value: Term, modulus: int) -> tuple[int, dict[Atom, int]]:
    """A congruent sum, in which remainders have given way to their dividends wherever the modulus allows."""
    constant, parts = value.constant, dict(value.parts)
    for atom in reversed(in_order(value, {})):
        if atom.kind == "remainder" and atom in parts and parts[atom] * atom.arguments[1] % modulus == 0:
            factor, dividend = parts.pop(atom), atom.arguments[0]
            constant += factor * dividend.constant
            for inner, times in dividend.parts.items():
                parts[inner] = parts.get(inner, 0) + factor * times
    return constant, {atom: factor % modulus for atom, factor in parts.items() if factor % modulus}


def _tables(residues: list[Residue], reach: _Reach, q: int, width: int) -> Integers:
    tables = np.zeros((reach.n, q**width, len(residues)), np.int64)
    back = [Lanes(np.arange(q**width) // q**d % q, (0, q - 1)) for d in range(width)]

    def value(term: Any, end: int, known: dict[Atom, Any]) -> Any:
        if type(term) is not Term:
            return term
        for atom in in_order(term, known):
            if atom.kind == "variable":
                known[atom] = back[end - reach.ends[atom][0]]
            else:
                known[atom] = OPERATIONS[atom.kind](*(value(part, end, known) for part in atom.arguments))
        return sum((known[atom] * factor for atom, factor in term.parts.items()), term.constant)

    try:
        for r, residue in enumerate(residues):
            for atom, factor in residue.parts.items():
                end = reach.ends[atom][1]
                values = lanes(value(as_term(atom), end, {})).array.astype(np.int64) % residue.modulus
                tables[end, :, r] = (tables[end, :, r] + factor * values) % residue.modulus
    except NotUniform:
        raise Undecided("a term of the label does not fit 64 bits") from None
    return tables
