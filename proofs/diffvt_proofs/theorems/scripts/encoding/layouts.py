"""The rows or planes of a composed encoder's output are what the encoders of its parts returned."""

from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

from diffvt_proofs.theorems.logic import And, Expr, Function, Implies, Theorem, between
from diffvt_proofs.theorems.scripts.arithmetic import tidy
from diffvt_proofs.theorems.scripts.context import Context, Lemma
from diffvt_proofs.theorems.scripts.numerals import shifted
from diffvt_proofs.theorems.scripts.pieces import Piece, pieces
from diffvt_proofs.theorems.scripts.workbench import Workbench
from diffvt_proofs.theorems.semantics.spec.values import Seq
from diffvt_proofs.theorems.semantics.symbols import power, quot, rem
from diffvt_proofs.theorems.statements.meanings import belongs, is_word

Encoded: TypeAlias = Callable[[Context, Any, Seq, Expr], tuple[Lemma, Theorem]]
"""Given a part, its encoder's output and its number in its piece: that is a word, and belongs to the part."""


class _Layout:
    noun: str
    variable: str
    """The list of the parts' outputs, in the spec's `encode`."""

    def __init__(self, bench: Workbench, context: Context, code: Any, x: Seq, encoded: Encoded) -> None:
        self.bench, self.spec, self.context = bench, bench.spec, context
        self.code, self.x, self.encoded, self.count = (
            code,
            bench.spec.whole(x),
            encoded,
            tidy(bench.spec(len, code.parts)),
        )
        self.symbols = x.table
        self.outputs = list(pieces(self.spec.origin(code, x).names[self.variable]))

    def laid(self, context: Context, outputs: Piece, k: Expr, m: Expr) -> list[Theorem]:
        """Why symbol m of output k is where the code's `views` look for it."""
        raise NotImplementedError

    def alphabet(self, parts: list[Lemma]) -> Lemma:
        raise NotImplementedError

    def prove(self) -> tuple[Lemma, Theorem]:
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

    def _view(self, r: Expr) -> Seq:
        return self.spec.whole(self.spec.item(self.spec.method(self.code, "views", self.x), r))

    def _piece(self, piece: Piece, outputs: Piece) -> Lemma:
        def statement(r: Expr, m: Expr) -> Expr:
            part, view = piece.part(tidy(r - piece.first)), self._view(r)
            return And(is_word(view, part)(m), belongs(self.spec, part, view))

        def prove(context: Context, k: Expr) -> Lemma:
            context, r, part = (
                context.titled(f"{self.noun} {piece.title}"),
                tidy(piece.first + k),
                piece.part(k),
            )
            alphabet, member = self.encoded(context, part, outputs.part(k), k)
            view, output = self._view(r), self.spec.whole(outputs.part(k))
            name = f"the {self.noun} and the encoding are equal"
            sized = context.show(name, view.length == output.length, alphabet(0))
            equal = context.knowing(sized).equal_tables(
                name, view.table, output.table, lambda m: [alphabet(m), *self.laid(context, outputs, k, m)]
            )
            return context.hiding_all().show_all(
                f"the {self.noun} is in its code",
                lambda m: statement(r, m),
                lambda m: [sized, equal, alphabet(m), member],
            )

        return piece.show(self.context, f"each {self.noun} is in its code", statement, prove)


class InRows(_Layout):
    noun, variable = "row", "rows"

    def laid(self, context: Context, outputs: Piece, k: Expr, m: Expr) -> list[Theorem]:
        position = outputs.first + k + self.count * m
        return [self.bench.arithmetic.exact(position, self.count, m)]

    def alphabet(self, parts: list[Lemma]) -> Lemma:
        def using(m: Expr) -> Iterator[Theorem]:
            r, k = rem(m, self.count), quot(m, self.count)
            yield from (self.context.unfolded(k), self.bench.arithmetic.before(r, self.count, k, self.code.n))
            yield from (lemma(r, k) for lemma in parts)

        context = self.context.hiding(self.symbols, quot)
        return context.show_all("the output is a word", is_word(self.x, self.code), using)


class InPlanes(_Layout):
    noun, variable = "plane", "words"

    def _spelling(self, m: Expr) -> tuple[Callable[[Expr], Expr], Theorem]:
        """The numbers that the first 0, 1, 2, … bits of column m spell, and that the last is symbol m."""
        symbol = self.context.unfolded(self.symbols(m))
        value = Function.applied_in(symbol.formula.arg(1))
        assert value
        return value, symbol

    def laid(self, context: Context, outputs: Piece, k: Expr, m: Expr) -> list[Theorem]:
        (value, symbol), count = self._spelling(m), self.count

        def bit(t: Expr) -> list[Theorem]:
            halved = self.bench.arithmetic.exact(value(t + 1), 2, value(t))
            return [self.context.unfolded(value(t + 1)), halved]

        taken = context.induct(
            "the bits come off as they went on",
            lambda s: Implies(s <= count, shifted(value(count), 2, s) == value(count - s)),
            lambda s: bit(count - s),
        )
        return [taken(count - 1 - k), symbol, *bit(k)]

    def alphabet(self, parts: list[Lemma]) -> Lemma:
        def using(m: Expr) -> list[Theorem]:
            value, symbol = self._spelling(m)
            small = self.context.induct(
                "t bits spell a number below 2ᵗ", lambda t: between(0, value(t), power(2, t))
            )
            return [small(self.count), symbol]

        return self.context.show_all("the output is a word", is_word(self.x, self.code), using)
