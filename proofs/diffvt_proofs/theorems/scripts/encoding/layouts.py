"""The rows or planes of a composed encoder's output are what the encoders of its parts returned."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

from diffvt_proofs.theorems.logic import And, Expr, Function, Implies, Theorem, between, collected
from diffvt_proofs.theorems.scripts import Context, Hint, Lemma, Workbench, unfolded, witnesses
from diffvt_proofs.theorems.scripts.arithmetic import exact, precedes
from diffvt_proofs.theorems.scripts.numerals import shifted
from diffvt_proofs.theorems.scripts.pieces import Piece, pieces, view
from diffvt_proofs.theorems.semantics import Seq, power, quot, rem
from diffvt_proofs.theorems.statements import belongs, is_word

Encoded: TypeAlias = Callable[[Context, Any, Seq, Expr], tuple[Lemma, Theorem]]
"""Given a part, its encoder's output and its number in its piece: that is a word, and belongs to the part."""


class _Layout:
    noun: str
    variable: str
    """The list of the parts' outputs, in the spec's `encode`."""
    laid: Callable[[Context, Piece, Expr, Expr], Hint]
    """Why symbol m of a piece's output k is where the code's `views` look for it."""
    alphabet: Callable[[list[Lemma]], Lemma]

    def __init__(self, bench: Workbench, context: Context, code: Any, x: Seq) -> None:
        self.spec, self.context, self.code, self.symbols = bench.spec, context, code, x.table
        self.x, self.count = bench.spec.whole(x), collected(bench.spec(len, code.parts))
        self.outputs = list(pieces(self.spec.origin(code, x).names[self.variable]))

    def prove(self, encoded: Encoded) -> tuple[Lemma, Theorem]:
        """x is a word, and belongs to the code."""
        goal, parts, members = belongs(self.spec, self.code, self.x), list[Lemma](), list[Theorem]()
        for piece, outputs in zip(pieces(self.code.parts), self.outputs, strict=True):
            parts.append(self._piece(piece, outputs, encoded))
            asked = [0] if piece.size is None else witnesses(goal)
            members += [parts[-1](piece.first + k, 0) for k in asked]
        member = self.context.hiding_all().show("the output is in the code", goal, members)
        return self.alphabet(parts), member

    def _piece(self, piece: Piece, outputs: Piece, encoded: Encoded) -> Lemma:
        def claim(r: Expr, m: Expr) -> Expr:
            part, word = piece.part(collected(r - piece.first)), view(self.spec, self.code, self.x, r)
            return And(is_word(word, part)(m), belongs(self.spec, part, word))

        def prove(context: Context, k: Expr) -> Lemma:
            context, r = context.titled(f"{self.noun} {piece.title}"), collected(piece.first + k)
            alphabet, member = encoded(context, piece.part(k), outputs.part(k), k)
            word, output = view(self.spec, self.code, self.x, r), self.spec.whole(outputs.part(k))
            name, own = f"the {self.noun} and the encoding are equal", f"the {self.noun} is in its code"
            sized = context.show(name, word.length == output.length)
            laid = partial(self.laid, context, outputs, k)
            equal = context.knowing(sized).equal_tables(name, word.table, output.table, alphabet, laid)
            return context.hiding_all().show_all(own, partial(claim, r), sized, equal, alphabet, member)

        return piece.show(self.context, f"each {self.noun} is in its code", claim, prove)


class InRows(_Layout):
    noun, variable = "row", "rows"

    def laid(self, context: Context, outputs: Piece, k: Expr, m: Expr) -> Hint:
        return exact(outputs.first + k + self.count * m, self.count, m)

    def alphabet(self, parts: list[Lemma]) -> Lemma:
        def in_its_row(m: Expr) -> Hint:
            r, k = rem(m, self.count), quot(m, self.count)
            return unfolded(k), precedes(r, self.count, k, self.code.n), [row(r, k) for row in parts]

        context = self.context.hiding(self.symbols, quot)
        return context.show_all("the output is a word", is_word(self.x, self.code), in_its_row)


class InPlanes(_Layout):
    noun, variable = "plane", "words"

    def _spelling(self, m: Expr) -> tuple[Any, Theorem]:
        """The numbers that the first 0, 1, 2, … bits of column m spell, and that the last is symbol m."""
        symbol = unfolded(self.symbols(m))
        return Function.applied_in(symbol.formula.parts[1]), symbol

    def laid(self, context: Context, outputs: Piece, k: Expr, m: Expr) -> Hint:
        (value, symbol), count = self._spelling(m), self.count

        def bit(t: Expr) -> Hint:
            return unfolded(value(t + 1)), exact(value(t + 1), 2, value(t))

        def left(s: Expr) -> Expr:
            return Implies(s <= count, shifted(value(count), 2, s) == value(count - s))

        taken = context.induct("the bits come off as they went on", left, lambda s: bit(count - s))
        return taken(count - 1 - k), symbol, bit(k)

    def alphabet(self, parts: list[Lemma]) -> Lemma:
        def spelled(m: Expr) -> Hint:
            value, symbol = self._spelling(m)
            small = self.context.induct("t bits stay below 2ᵗ", lambda t: between(0, value(t), power(2, t)))
            return small(self.count), symbol

        return self.context.show_all("the output is a word", is_word(self.x, self.code), spelled)
