"""A user's label for words of every length, as machines."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import reduce
from itertools import islice
from random import Random
from typing import Any, NamedTuple

import numpy as np

from diffvt_proofs.core.machine import Machine
from diffvt_proofs.core.results import Undecided
from diffvt_proofs.core.samples import few_words
from diffvt_proofs.symbolic.arithmetic import bounds_of
from diffvt_proofs.symbolic.unbounded.expressions import (
    WORD,
    Atom,
    Lengths,
    NeedsPeriod,
    Rewrite,
    atoms_in,
    free,
    is_conjunction,
    is_place,
    of,
    only,
    polynomial,
    same,
    symbol,
    terms_of,
    variable,
)
from diffvt_proofs.symbolic.unbounded.formulas import Writer, formula
from diffvt_proofs.symbolic.unbounded.streams import machine, together
from diffvt_proofs.usercode.as_terms import followed
from diffvt_proofs.usercode.functions import Function
from diffvt_proofs.usercode.labels import DISAGREES, numbers_in
from diffvt_proofs.usercode.process import Stuck
from diffvt_proofs.usercode.reader.integers import Integer
from diffvt_proofs.usercode.reader.sequences import Long, Stretch
from diffvt_proofs.usercode.reader.state import Lost, Run
from diffvt_proofs.usercode.syndrome import Syndrome
from diffvt_spec.code import Code
from diffvt_spec.errors import SINGLE
from diffvt_spec.words import Word

WHAT_WORKS = (
    "for every n, a label must be sums of (a·i + b)·(a few neighbouring symbols), each mod αn + β; "
    "one length, such as n=150, can take more"
)
NUMPY_LIMITS = [10**power for power in range(18, 7, -1)]
COMPARED = (0, 1, 2, 3, 4, 5, 8, 13, 30, 67, 300)
"""How far past the least length the machines are compared with plain calls."""

LONGEST_START = 300
"""A range that starts later is compared from here."""


@dataclass(frozen=True)
class Reading:
    """Words of one length with equal labels are admitted by one machine, and have equal labels there.

    The converse holds too, unless something was `dropped`.
    """

    machines: tuple[Machine, ...]
    """One for each class of n that the label treats apart, and in which it admits a word."""

    formula: str
    from_n: int
    to_n: int | None
    """Past this length, NumPy's integers might overflow."""

    dropped: tuple[str, ...]
    skipped: str | None
    """Why some code was passed over, if any was. The function may then raise where the machines do not."""


def read(function: Function, q: int, least: int = 1) -> Reading:
    """Raises `Undecided`, with the line and the cause, unless the label is in the class.

    The function need not work on words shorter than `least`.
    """

    def plain(x: Word) -> Any:
        return Syndrome(n=len(x), q=q, model=SINGLE, function=function).key(x)

    period, shortest = 1, min(least, LONGEST_START)
    while True:
        try:
            cases = [_Case(function, q, Lengths(period, remainder)) for remainder in range(period)]
            break
        except NeedsPeriod as needs:
            period *= needs.factor
        except Stuck:
            raise
        except (Undecided, RecursionError) as reason:
            for n in (
                shortest + 10,
                shortest + 11,
            ):  # If the function really raises, or needs a list, this says so.
                plain(few_words(n, q, 3)[0])
            text = reason if isinstance(reason, Undecided) else "the label is too deeply nested"
            raise Undecided(f"{text} ({WHAT_WORKS})") from None
    from_n = max(1, *(period * (case.lengths.least - 1) + case.lengths.remainder + 1 for case in cases))
    for case in cases:
        case.compare(plain, max(from_n, shortest))
    texts = dict.fromkeys(case.text for case in cases)
    return Reading(
        tuple(case.machine for case in cases if any(case.machine.steps[0])),
        "; ".join(
            texts if len(texts) == 1 else (f"n ≡ {r} mod {period}: {c.text}" for r, c in enumerate(cases))
        ),
        from_n,
        min((case.to_n for case in cases if case.to_n), default=None),
        tuple(dict.fromkeys(text for case in cases for text in case.dropped)),
        next((str(reason) for case in cases for reason in case.state.skipped), None),
    )


def read_code(code: Code) -> Reading:
    """A code of the spec, with any length in place of its own."""

    def label(x: Word, q: int) -> Any:
        sized = replace(code, n=len(x))
        return sized.label(x) if sized.admits(x) else None

    return read(Function(label), code.q)


class _Residue(NamedTuple):
    value: Any
    """The dividend reduced, as it stands in the label."""

    machine: Machine
    scale: int


@dataclass
class _Case:
    """The label for one class of lengths."""

    function: Function
    q: int
    lengths: Lengths
    writer: Writer = field(default_factory=Writer)
    dropped: list[str] = field(default_factory=list)
    residues: list[_Residue] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.m, self.state = variable("length", self.lengths), Run(False, True, self.lengths)
        n = self.lengths.period * self.m + self.lengths.remainder
        index = variable("index", n)
        x = Long(index, n, Integer(symbol(index, self.q)))
        try:
            flag, self.outline, numbers = followed(self.function, (Stretch(x),), self.q, self.state)
        except Undecided as reason:  # What was passed over is the likelier cause.
            if type(reason) is Undecided and self.state.unknowns:
                causes = dict.fromkeys(map(str, ([*self.state.unknowns.values()][-1], reason)))
                raise Undecided("; and then ".join(causes)) from None
            raise
        self.numbers = [self._number(number) for number in numbers]
        if numbers and not self.residues and self.dropped:
            raise Undecided(self.dropped[0])
        shown = [formula(number, False, self.writer) for number in self.numbers if number is not None]
        self.machine = self._machine(1, None)[0]
        conditions = [text for part in _conjuncts(flag) if (text := self._condition(part))]
        self.machine = reduce(together, (residue.machine for residue in self.residues), self.machine)
        self.text = shown[0] if len(shown) == 1 else f"({', '.join(shown)})"
        self.text = (
            "None" if same(flag, 0) else ", where ".join([self.text, *conditions, *self.writer.definitions])
        )
        self._require_no_fault()
        self.to_n = self._safe_length()

    def _require_known(self, value: Any) -> None:
        for atom in atoms_in(value):
            if atom.kind == "unknown":
                raise Undecided(str(self.state.unknowns[atom.arguments[0]]))

    def _machine(self, value: Any, modulus: Any, lead: int = 0) -> tuple[Machine, int]:
        self._require_known(value)
        try:
            if modulus is not None and not is_place(modulus):
                raise Undecided("its modulus is not αn + β")
            return machine(value, modulus, self.m, self.q, lead)
        except (Undecided, RecursionError) as reason:
            text = reason if isinstance(reason, Undecided) else "it must remember too much of the word"
            raise Undecided(f"{self._place(value)}: {formula(value, modulus is None):.200}: {text}") from None

    def _place(self, value: Any) -> str:
        """Where the outermost part that reads the word was made."""
        places = self.state.places
        inner = (atom for atom in atoms_in(value) if atom in places and WORD in atom.free)
        return places.get(next(inner, None), f"in `{self.function.name}`")

    def _residue(self, value: Any) -> _Residue:
        atom = only(value, "mod")
        return _Residue(value, *self._machine(*(atom.arguments if atom else (value, 0))))

    def _number(self, number: Any) -> Any:
        """Add its residues. None if it has to be left out."""
        try:
            if type(number) is Lost:
                number.fail()
            self.residues += [self._residue(digit) for digit in _digits(number)]
        except Undecided as reason:
            self.dropped.append(str(reason))
            return None
        return number

    def _condition(self, flag: Any) -> str | None:
        """Add it to the machine, and give its text; or leave it out."""
        try:
            self.machine = together(self.machine, self._machine(flag, None)[0])
            return formula(flag, True, self.writer)
        except Undecided as reason:
            self.dropped.append(str(reason))
        if test := only(flag, "zero"):  # The words that meet an equation agree on its part that varies.
            varying = {
                a: f for a, f in test.arguments[0].terms.items() if any(WORD in atom.free for atom in a)
            }
            with suppress(Undecided):
                self.residues.append(
                    self._residue(polynomial(varying) * (1 if sum(varying.values()) > 0 else -1))
                )
                self.dropped[-1] = (
                    f"{self._place(flag)}: every coset is taken, not only {formula(flag, True):.200}"
                )
                return f"the words agree on {formula(self.residues[-1].value, False, self.writer)}"
        return None

    def _require_no_fault(self) -> None:
        lead = self.lengths.period * self.lengths.least + self.lengths.remainder
        for fault, place in dict(self.state.faults).items():
            try:
                is_safe = not any(self._machine(fault, None, max(lead, 1))[0].steps[0])
            except Undecided:
                is_safe = False
            if not is_safe:
                self._require_known(fault)
                raise Undecided(f"{place}: it may raise, at some n, where {formula(fault, True):.200}")

    def _safe_length(self) -> int | None:
        """Up to which length nothing overflows, if there is such a limit."""
        problem = None
        for limit in NUMPY_LIMITS if self.state.narrow else ():
            bounded = _Bounded(self.m, limit, self.state.solved)
            for value, kind, place in dict.fromkeys(self.state.narrow):
                (low, high), limits = bounds_of(bounded(value)), np.iinfo(kind)
                if low < limits.min or high > limits.max:
                    problem = f"{place}: a NumPy {kind.__name__} may overflow; use Python's integers"
                    break
            else:
                return limit
        if problem:
            raise Undecided(problem)
        return None

    def compare(self, plain: Callable[[Word], Any], from_n: int) -> None:
        """A second guard: the label is put together again from the machine's residues."""
        period, random = self.lengths.period, Random(0)
        for n in {from_n + d + (self.lengths.remainder - from_n - d) % period for d in COMPARED}:
            for x in (*few_words(n, self.q, 4), *islice(self.machine.words(n, random), 3)):
                label, ours = plain(x), self.machine.label(x)
                if label is None:
                    agrees = ours is None or bool(self.dropped)
                else:
                    agrees = ours is not None and self._is_label(numbers_in(label, self.outline), ours, n)
                if not agrees:
                    raise Undecided(f"{DISAGREES} at n={n}")

    def _is_label(self, numbers: list[Any] | None, ours: tuple[int, ...], n: int) -> bool:
        sums = {r.value: total // r.scale for r, total in zip(self.residues, ours, strict=True)}
        known = Rewrite(
            {self.m: n // self.lengths.period} | {v: total for v, total in sums.items() if only(v)}
        )
        return numbers is not None and all(
            our is None or same(sums[our] if our in sums else known(our), number)
            for our, number in zip(self.numbers, numbers, strict=True)
        )


def _conjuncts(flag: Any) -> Iterator[Any]:
    if (both := only(flag)) and is_conjunction(both):
        for part in both.arguments[:2]:
            yield from _conjuncts(part)
    elif not same(flag, 1):
        yield flag


def _digits(number: Any) -> list[Any]:
    """Values that the number determines, and that determine it: those that it packs, or else itself."""
    places: dict[Atom, Any] = {}
    for atoms, factor in terms_of(number).items():
        if len(varying := [atom for atom in atoms if WORD in atom.free]) > 1:
            return [number]
        for atom in varying:
            places[atom] = places.get(atom, 0) + polynomial(
                {tuple(a for a in atoms if a is not atom): factor}
            )
    digits: list[Any] = []
    room: Any = 0
    for atom in sorted(
        places, key=lambda atom: (bool(free(places[atom])), abs(sum(terms_of(places[atom]).values())))
    ):
        # Each place must exceed all that the smaller ones can add up to.
        if room is None or not same((place := abs(places[atom])) > room, 1):
            return [number]
        width = atom.arguments[1] - 1 if atom.kind == "mod" else atom.range[1] - atom.range[0]
        room, digits = None if isinstance(width, float) else room + place * width, [of(atom), *digits]
    return digits


class _Bounded(Rewrite):
    """The same values, with the ranges that they have up to a length."""

    def __init__(self, m: Any, limit: int, solved: dict[Any, Any]) -> None:
        super().__init__()
        self.solved = solved
        lengths = only(m).arguments[0]
        self.done[only(m)] = variable("bounded", bounds=(lengths.least, limit // lengths.period))

    def atom(self, atom: Atom) -> Any:
        if atom.kind == "index":
            return variable("bounded", bounds=(0, max(1, bounds_of(self(atom.arguments[0]))[1])))
        if atom.kind == "carried" and of(atom) in self.solved:
            return self(self.solved[of(atom)])
        if atom.kind == "sum":
            j, body, _, high = atom.arguments
            top = max(1, bounds_of(self(high))[1])
            low, high = bounds_of(self(Rewrite({j: variable("bounded", bounds=(0, top))})(body)))
            return variable("bounded", bounds=(min(0, low * top), max(0, high * top)))
        return of(atom) if atom.kind in ("fold", "symbol") else super().atom(atom)
