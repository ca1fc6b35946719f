"""Rows and planes. An error in the word is an error in each part, whose own theorem makes that part equal.

A part with a limit on its runs goes first: once it is equal, the error is narrow enough for the others.
"""

from collections.abc import Iterator
from typing import Any

from diffvt_proofs.theorems.logic import Expr, Theorem, number
from diffvt_proofs.theorems.scripts.arithmetic import tidy
from diffvt_proofs.theorems.scripts.balls.cases import Case, Difference, Shift, TwoPlaces
from diffvt_proofs.theorems.scripts.balls.instances import Argument
from diffvt_proofs.theorems.scripts.context import Context, Lemma
from diffvt_proofs.theorems.scripts.numerals import numerals
from diffvt_proofs.theorems.scripts.pieces import Piece, pieces
from diffvt_proofs.theorems.semantics.spec.values import Seq, truth
from diffvt_proofs.theorems.semantics.symbols import quot, rem
from diffvt_proofs.theorems.statements.statement import agree
from diffvt_spec.runs import Limited


def by_rows(case: Case, argument: Argument) -> Lemma:
    return _Rows(case, argument).prove()


def by_planes(case: Case, argument: Argument) -> Lemma:
    return _Planes(case, argument).prove()


class _Parts:
    noun: str

    def __init__(self, case: Case, argument: Argument) -> None:
        self.case, self.argument, self.bench, self.spec = case, argument, case.bench, case.bench.spec
        self.count = tidy(self.spec(len, case.code.parts))
        self.context = case.context

    def views(self, r: Expr) -> tuple[Seq, Seq]:
        u, v = (
            self.spec.whole(self.spec.item(self.spec.method(self.case.code, "views", x), r))
            for x in (self.case.u, self.case.v)
        )
        return u, v

    def difference(self, r: Expr) -> Difference:
        """How the words' parts r differ."""
        return self.case.difference

    def sizes(self, r: Expr) -> list[Theorem]:
        return []

    def symbols(self, r: Expr, k: Expr) -> list[Theorem]:
        return [self.case.symbols(k)]

    def equal_parts(self) -> list[Lemma]:
        """Between them, these say for every r and m that the parts r agree at m."""
        lemmas = []
        for piece in sorted(pieces(self.case.code.parts), key=lambda piece: not _locates(piece)):
            if _locates(piece):
                part = self._part(self.context, piece, 0)
                equal = self.argument(part)
                self.context = self.context.knowing(_narrow(part, equal))
                lemmas.append(lambda _, m, equal=equal: equal(m))
            else:
                lemmas.append(self._equal(piece))
        return lemmas

    def _equal(self, piece: Piece) -> Lemma:
        return piece.show(
            self.context,
            f"the {self.noun}s are equal",
            lambda r, m: agree(*self.views(r), m),
            lambda context, k: self.argument(self._part(context, piece, k)),
        )

    def _part(self, context: Context, piece: Piece, k: Expr) -> Case:
        r, alike = tidy(piece.first + k), self.case.alike
        return Case.shown(
            self.bench,
            context.titled(f"{self.noun} {piece.title}"),
            piece.part(k),
            self.views(r),
            self.difference(r),
            [alike, *(() if piece.count is None else context.at(alike.formula, k))],
            self.sizes(r),
            lambda m: self.symbols(r, m),
        )


def _locates(piece: Piece) -> bool:
    return piece.count is None and isinstance(piece.part(0), Limited)


def _narrow(case: Case, equal: Lemma) -> Theorem:
    """A word that equals its own shift is periodic there, so the limit bounds the width."""
    context, shift, code = case.context, case.difference, case.code
    limited = truth(case.bench.spec.method(code, "admits", case.u))
    stretch = context.at(limited, shift.start)
    offsets = [k for fact in stretch for k in context.witnesses(fact.formula)]
    places = [shift.start + k + step for k in dict.fromkeys(offsets) for step in range(code.period)]
    facts = [lemma(k) for k in places for lemma in (equal, case.symbols)]
    return context.hiding_all().show(
        "the error is at most ℓ wide", shift.width <= code.ell, case.alike, *stretch, *facts
    )


class _Rows(_Parts):
    noun = "row"

    def __init__(self, case: Case, argument: Argument) -> None:
        super().__init__(case, argument)
        self.size, shift, t = 1, case.difference, self.count
        if isinstance(shift, Shift):
            self.size = 1 if str(tidy(shift.size)) == str(t) else 2
            whole = self.context.show(
                "the burst takes as much from each row", number(shift.size) == self.size * t
            )
            self.context = self.context.knowing(whole)
        self.context = self.context.hiding(quot)

    def prove(self) -> Lemma:
        t, lemmas = self.count, self.equal_parts()

        def using(m: Expr) -> Iterator[Theorem]:
            r, k = rem(m, t), quot(m, t)
            yield from (
                self.context.unfolded(k),
                self.bench.arithmetic.signs(m, t),
                self._before(r, k, self.case.code.n),
            )
            yield from (lemma(r, k) for lemma in lemmas)

        return self.context.show_all("the words are equal", self.case.equal, using)

    def _index(self, r: Expr, position: Expr) -> Expr:
        """How many symbols of row r lie before a position."""
        return quot(position - r + self.count - 1, self.count)

    def _before(self, r: Expr, k: Expr, position: Expr) -> Theorem:
        return self.bench.arithmetic.before(r, self.count, k, position)

    def difference(self, r: Expr) -> Difference:
        whole = self.case.difference
        if isinstance(whole, TwoPlaces):
            return TwoPlaces(self._index(r, whole.i), self._index(r, whole.j))
        return Shift(self.size, self._index(r, whole.start), self._index(r, whole.stop))

    def sizes(self, r: Expr) -> list[Theorem]:
        """The row's shift lies in the row. It starts at most one place before row 0's, and stops no later."""
        whole, n = self.case.difference, self.case.code.n
        if isinstance(whole, TwoPlaces):
            return []
        ends = whole.start, whole.stop, n
        counts = [self._index(r, end) for end in ends]
        places = [-1, *counts, counts[0] + 1, counts[1] - 1, self._index(0, whole.stop)]
        return [self._before(row, k, end) for row in (0, r) for k in places for end in ends]

    def symbols(self, r: Expr, k: Expr) -> list[Theorem]:
        whole, t = self.case.difference, self.count
        facts = [self.case.symbols(r + t * k), self.bench.arithmetic.monotone(0, k, t)]
        ends: Any = (whole.i, whole.j) if isinstance(whole, TwoPlaces) else (whole.start, whole.stop)
        places = k, k - 1, k + self.size
        return [*facts, *(self._before(r, at, end) for at in places for end in (*ends, self.case.code.n))]


class _Planes(_Parts):
    noun = "plane"

    def prove(self) -> Lemma:
        case, lemmas, arithmetic = self.case, self.equal_parts(), self.bench.arithmetic
        u, v, q = case.u, case.v, case.code.q

        def two_digits(m: Expr) -> Iterator[Theorem]:
            low = case.code.parts[-1].q
            high = [quot(x.at(m), low) for x in (u, v)]
            yield from (case.symbols(m), *(lemma(0, m) for lemma in lemmas))
            yield from (arithmetic.signs(x.at(m), low) for x in (u, v))
            yield from (arithmetic.near(digit, 2) for digit in high)
            yield arithmetic.product(low, high[0], low, high[1])

        def bits(m: Expr) -> Iterator[Theorem]:
            digits = numerals(self.bench.library)
            plane, telling = digits.telling_digit(u.at(m), v.at(m), 2, self.count)
            yield from (case.symbols(m), digits.least(q, 2, self.count), telling)
            yield from (lemma(plane, m) for lemma in lemmas)

        return self.context.show_all(
            "the words are equal", case.equal, two_digits if isinstance(self.count, int) else bits
        )
