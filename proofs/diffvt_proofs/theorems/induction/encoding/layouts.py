"""The rows or planes of a composed encoder's output are what the encoders of its parts returned."""

from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

from z3 import ArithRef

from diffvt_proofs.theorems.induction.deduction import Context, Lemma
from diffvt_proofs.theorems.induction.meanings import belongs, is_word
from diffvt_proofs.theorems.induction.numerals import numerals
from diffvt_proofs.theorems.induction.pieces import Piece, pieces
from diffvt_proofs.theorems.induction.setting import Setting, same_result
from diffvt_proofs.theorems.semantics.formulas import And, Implies
from diffvt_proofs.theorems.semantics.sequences import Items
from diffvt_proofs.theorems.semantics.theory import Fact, Term, between, tidy
from diffvt_proofs.theorems.semantics.values import Seq

Encoded: TypeAlias = Callable[[Context, Any, Seq, Term], tuple[Lemma, Fact]]
"""Given a part, its encoder's output and its number in its piece: that is a word, and belongs to the part."""


class _Layout:
    noun: str
    variable: str
    """The list of the parts' outputs, in the spec's `encode`."""

    def __init__(self, setting: Setting, context: Context, code: Any, x: Seq, encoded: Encoded) -> None:
        self.setting, self.spec, self.theory, self.context = setting, setting.spec, setting.theory, context
        self.code, self.x, self.encoded, self.count = code, x, encoded, setting.spec(len, code.parts)
        self.outputs = list(pieces(self.spec.origin(code, x).names[self.variable]))

    def laid(self, context: Context, outputs: Piece, k: Term, m: Term) -> list[Fact]:
        """Why symbol m of output k is where the code's `views` look for it."""
        raise NotImplementedError

    def alphabet(self, parts: list[Lemma]) -> Lemma:
        raise NotImplementedError

    def prove(self) -> tuple[Lemma, Fact]:
        """x is a word, and belongs to the code."""
        context, goal, lemmas, members = self.context, belongs(self.spec, self.code, self.x), [], []
        for piece, outputs in zip(pieces(self.code.parts), self.outputs, strict=True):
            lemmas.append(lemma := self._piece(piece, outputs))
            members += [
                lemma(piece.first + k, 0) for k in ([0] if piece.count is None else context.witnesses(goal))
            ]
        sized = context.show("the output has length n", self.x.length == self.code.n)
        member = context.hiding_all().show("the output is in the code", goal, sized, *members)
        return self.alphabet(lemmas), member

    def _view(self, r: Term) -> Seq:
        return self.spec.item(self.spec.method(self.code, "views", self.x), r)

    def _piece(self, piece: Piece, outputs: Piece) -> Lemma:
        def statement(r: Term, m: Term) -> Term:
            part, view = piece.part(tidy(r - piece.first)), self._view(r)
            return And(is_word(view, part)(m), belongs(self.spec, part, view))

        def prove(context: Context, k: Term) -> Lemma:
            context, r, part = (
                context.titled(f"{self.noun} {piece.title}"),
                tidy(piece.first + k),
                piece.part(k),
            )
            alphabet, member = self.encoded(context, part, outputs.part(k), k)
            equal, same = same_result(
                context,
                f"the {self.noun} and the encoding",
                lambda y: belongs(self.spec, part, y),
                (self._view(r), outputs.part(k)),
                lambda m: [alphabet(m), *self.laid(context, outputs, k, m)],
            )
            return context.hiding_all().show_all(
                f"the {self.noun} is in its code",
                lambda m: statement(r, m),
                lambda m: [equal(m), same(), alphabet(m), member],
            )

        return piece.show(self.context, f"each {self.noun} is in its code", statement, prove)


def _entry(outputs: Piece, k: Term, m: Term) -> list[Fact]:
    return [outputs.part.entry(k, m)] if isinstance(outputs.part, Items) else []


class InRows(_Layout):
    noun, variable = "row", "rows"

    def laid(self, context: Context, outputs: Piece, k: Term, m: Term) -> list[Fact]:
        position = outputs.first + k + self.count * m
        return [self.setting.arithmetic.exact(position, self.count, m), *_entry(outputs, k, m)]

    def alphabet(self, parts: list[Lemma]) -> Lemma:
        def using(m: Term) -> Iterator[Fact]:
            r, k = self.theory.rem(m, self.count), self.theory.quot(m, self.count)
            yield from (
                self.theory.unfolded(k),
                self.setting.arithmetic.before(r, self.count, k, self.code.n),
            )
            yield from (lemma(r, k) for lemma in parts)

        context = self.context.hiding(self.x.function, self.theory.quot)
        return context.show_all("the output is a word", is_word(self.x, self.code), using)


class InPlanes(_Layout):
    noun, variable = "plane", "words"

    def _spelling(self, m: Term) -> tuple[Callable[[Term], Term], Fact]:
        """The numbers that the first 0, 1, 2, … bits of column m spell, and that the last is symbol m."""
        symbols = self.spec.items_of[self.x.function]
        symbols(m)
        loop = self.spec.loops["number"]
        return (lambda t: loop.only(ArithRef, t)), symbols.entry(m)

    def laid(self, context: Context, outputs: Piece, k: Term, m: Term) -> list[Fact]:
        (value, symbol), count, shifted = self._spelling(m), self.count, numerals(self.setting).shifted

        def bit(t: Term) -> list[Fact]:
            halved = self.setting.arithmetic.exact(value(t + 1), 2, value(t))
            return [self.theory.unfolded(value(t + 1)), *_entry(outputs, t, m), halved]

        taken = context.induct(
            "the bits come off as they went on",
            lambda s: Implies(s <= count, shifted(value(count), 2, s) == value(count - s)),
            lambda s: bit(count - s),
        )
        return [taken(count - 1 - k), symbol, *bit(k)]

    def alphabet(self, parts: list[Lemma]) -> Lemma:
        def using(m: Term) -> list[Fact]:
            value, symbol = self._spelling(m)
            small = self.context.induct(
                "t bits spell a number below 2ᵗ",
                lambda t: between(0, value(t), self.theory.power(2, t)),
                lambda t: _entry(self.outputs[0], t - 1, m),
            )
            return [small(self.count), symbol]

        return self.context.show_all("the output is a word", is_word(self.x, self.code), using)
