"""A label at one length, as layers of states and residues, for the trellis, the sizes and `build`."""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice
from random import Random
from typing import Any

from diffvt_proofs.automata.trellis.layers import Layers, TooManyStates, layers_of
from diffvt_proofs.automata.trellis.residues import NEAR, Reach, Residue, conjuncts, digits, equation
from diffvt_proofs.core.results import Undecided
from diffvt_proofs.core.samples import few_words
from diffvt_proofs.symbolic.terms import Term, word
from diffvt_proofs.usercode.codes import UserCode
from diffvt_proofs.usercode.labels import DISAGREES, joined, numbers_in

MAX_LENGTH = 4096
MAX_Q = 1 << 12


@dataclass(frozen=True)
class Label:
    """Words with one label have the same residues, and are admitted by the layers.

    Unless something is `left_out`, the converse holds for the words whose `fixed` residues are right.
    """

    layers: Layers
    residues: list[Residue]
    fixed: dict[int, int]
    """The value that a condition asks of a residue, by its place."""

    outline: Hashable
    numbers: list[tuple[int, list[tuple[int, int]]] | None]
    """Each number of the label, as a constant and (factor, place of a residue). None if it is left out."""

    left_out: tuple[str, ...]

    @property
    def moduli(self) -> tuple[int, ...]:
        return tuple(residue.modulus for residue in self.residues)

    def numbers_at(self, sums: Sequence[int]) -> list[int | None] | None:
        """None if such words are left out."""
        values = [residue.at(total) for residue, total in zip(self.residues, sums, strict=True)]
        if any(values[place] != value for place, value in self.fixed.items()):
            return None
        return [number and number[0] + sum(f * values[i] for f, i in number[1]) for number in self.numbers]

    def at(self, sums: Sequence[int]) -> Hashable:
        """The function's own value."""
        return None if (numbers := self.numbers_at(sums)) is None else joined(self.outline, iter(numbers))


class Labels:
    """The forms of a code's label, which differ in how many of its conditions they follow."""

    def __init__(self, code: UserCode) -> None:
        """Raises `Undecided` if the function cannot be followed on symbols."""
        if code.n > MAX_LENGTH or code.q > MAX_Q:
            raise Undecided(f"the trellis takes n up to {MAX_LENGTH:,} and q up to {MAX_Q:,}")
        x = word("x", code.n, code.q)
        self.code, self.terms, self.reach = code, code.terms(x), Reach(x)
        self.narrow, self.wide, self.equations = list[Term](), list[Term](), list[tuple[Term, Term, int]]()
        conditions = list(chain.from_iterable(map(conjuncts, self.terms.conditions)))
        for condition in (c for c in conditions if type(c) is Term):
            if self.reach.width(condition) <= NEAR:
                self.narrow.append(condition)
            elif found := equation(condition):
                self.equations.append((condition, *found))
            else:
                self.wide.append(condition)
        if self.terms.outline is None or not all(type(c) is Term or c for c in conditions):
            self.narrow = list[Any]([x[0] == 0, x[0] != 0])  # No word is admitted.
        if len(self.equations) > NEAR:
            self.wide, self.equations = self.wide + [condition for condition, _, _ in self.equations], []

    def whole(self) -> Label:
        """The label with all its conditions. Raises `Undecided` if any part of it cannot be followed."""
        label = self._label(self.narrow + self.wide, self.equations, ())
        if label.left_out:
            raise Undecided(label.left_out[0])
        return label

    def ever_stricter(self) -> Iterator[Label]:
        """First with no condition, which is the cheapest; and last with every condition in the states."""
        left_out = ("a constraint was left out",)
        yield self._label([], self.equations, left_out * bool(self.narrow or self.wide))
        with suppress(TooManyStates):
            if self.narrow:
                yield self._label(self.narrow, self.equations, left_out * bool(self.wide))
            if self.wide:
                yield self._label(self.narrow + self.wide, self.equations, ())
            if self.equations:
                yield self._label(self.narrow + self.wide + [c for c, _, _ in self.equations], [], ())

    def _label(self, conditions: list[Term], equations: list[Any], left_out: tuple[str, ...]) -> Label:
        """A number that needs too many states is left out. Raises `TooManyStates` if the conditions do."""
        try:
            return self._with(conditions, equations, self.terms.numbers, left_out)
        except TooManyStates as error:
            try:
                layers_of(self.reach, self.code.q, [], conditions)
            except TooManyStates:
                raise TooManyStates(f"a constraint is too intricate: {error}") from None
            reason = f"part of the label was left out, since {error}"
        numbers = [number if self._fits(number) else None for number in self.terms.numbers]
        equations = [found for found in equations if self._fits(found[1])]
        return self._with(conditions, equations, numbers, (reason, *left_out))

    def _fits(self, number: Any) -> bool:
        with suppress(TooManyStates):
            sums = [self.reach.as_sum(digit).parts for _, digit in digits(number)[1]]
            return bool(layers_of(self.reach, self.code.q, sums, []))
        return False

    def _with(self, conditions: list[Term], equations: list[Any], given: list[Any], left_out: Any) -> Label:
        sums = [self.reach.as_sum(term) for _, term, _ in equations]
        numbers = list[Any]()
        for constant, terms in map(digits, given):
            places = [(factor, len(sums) + i) for i, (factor, _) in enumerate(terms)]
            numbers.append(None if constant is None else (constant, places))
            sums += [self.reach.as_sum(term) for _, term in terms]
        layers = layers_of(self.reach, self.code.q, [parts for _, parts in sums], conditions)
        residues, fixed = [residue for residue, _ in sums], dict(enumerate(value for *_, value in equations))
        left_out = (*self.terms.dropped, *left_out)
        label = Label(layers, residues, fixed, self.terms.outline, numbers, left_out)
        self._compare(label)
        return label

    def _compare(self, label: Label) -> None:
        """With plain calls, on random words and on some that the layers admit."""
        code = self.code
        for x in chain(few_words(code.n, code.q, 6), islice(label.layers.words(Random(0)), 4)):
            sums, plain = label.layers.sums_of(x), code.key(x)
            ours = None if sums is None else label.numbers_at(sums)
            if plain is None:
                agrees = ours is None or bool(label.left_out)
            else:
                values = numbers_in(plain, label.outline)
                agrees = ours is not None and values is not None
                agrees = agrees and all(
                    our in (None, v) for our, v in zip(ours or (), values or (), strict=True)
                )
            if not agrees:
                raise Undecided(DISAGREES)
