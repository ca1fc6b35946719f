"""Rows and planes. An error in the word is an error in each part, whose own theorem makes that part equal.

A part with a limit on its runs goes first: once it is equal, the error is narrow enough for the others.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from diffvt_proofs.theorems.logic import Expr, Theorem, collected, number
from diffvt_proofs.theorems.scripts import Context, Hint, Lemma, holds_at, unfolded, witnesses
from diffvt_proofs.theorems.scripts.arithmetic import monotone, near, precedes
from diffvt_proofs.theorems.scripts.balls.cases import Argument, Case, Shift, TwoPlaces
from diffvt_proofs.theorems.scripts.numerals import below_the_log, telling_digit
from diffvt_proofs.theorems.scripts.pieces import Piece, pieces, view
from diffvt_proofs.theorems.semantics import Seq, quot, rem, truth
from diffvt_proofs.theorems.statements import agree
from diffvt_spec.runs import Limited


def by_rows(case: Case, argument: Argument) -> Lemma:
    """A shift by t or 2t is a shift by 1 or 2 in each of t rows."""
    n, t, size, whole = case.code.n, collected(case.bench.spec(len, case.code.parts)), 1, case.difference
    context, ends = case.context, (*whole[-2:], n)
    if isinstance(whole, Shift):
        size = 1 if number(collected(whole.size)) is number(t) else 2
        evenly = context.show("the burst takes as much from each row", number(whole.size) == size * t)
        context = context.knowing(evenly)

    def in_row(r: Expr) -> tuple[Any, Hint, Hint]:
        """Its shift lies in the row. It starts at most one place before row 0's, and stops no later."""
        start, stop, length = (quot(end - r + t - 1, t) for end in ends)

        def symbols(k: Expr) -> Hint:
            order = (precedes(r, t, at, end) for at in (k, k - 1, k + size) for end in ends)
            return case.symbols(r + t * k), monotone(0, k, t), order

        if isinstance(whole, TwoPlaces):
            return TwoPlaces(start, stop), symbols, ()
        places = -1, start, stop, length, start + 1, stop - 1
        order = [precedes(row, t, k, end) for row in (0, r) for k in places for end in ends]
        return Shift(size, start, stop), symbols, order

    def in_its_row(m: Expr) -> Hint:
        r, k = rem(m, t), quot(m, t)
        return unfolded(k), precedes(r, t, k, n), [equal(r, k) for equal in rows]

    rows = _equal_parts(case := case._replace(context=context.hiding(quot)), argument, "row", in_row)
    return case.conclude(in_its_row)


def by_planes(case: Case, argument: Argument) -> Lemma:
    """A shift is the same shift in each plane, and the digits determine the symbol."""
    u, v, count = case.u, case.v, collected(case.bench.spec(len, case.code.parts))
    planes = _equal_parts(case, argument, "plane", lambda _: (case.difference, case.symbols, ()))

    def two_digits(m: Expr) -> Hint:
        low = case.code.parts[-1].q
        return [equal(0, m) for equal in planes], [near(quot(x.at(m), low), 2) for x in (u, v)]

    def bits(m: Expr) -> Hint:
        plane, telling = telling_digit(u.at(m), v.at(m), 2, count)
        return below_the_log(case.code.q, 2, count), telling, [equal(plane, m) for equal in planes]

    return case.conclude(two_digits if isinstance(count, int) else bits)


def _equal_parts(case: Case, argument: Argument, noun: str, in_part: Callable[..., Any]) -> list[Lemma]:
    """Between them, these say for every r and m that the parts r agree at m.

    `in_part(r)` gives the difference of the parts r, with hints for their symbols and for its size.
    """

    def views(r: Expr) -> tuple[Seq, Seq]:
        return view(case.bench.spec, case.code, case.u, r), view(case.bench.spec, case.code, case.v, r)

    def claim(r: Expr, m: Expr) -> Expr:
        return agree(*views(r), m)

    def equal(piece: Piece, context: Context, k: Expr) -> Lemma:
        difference, *hints = in_part(r := collected(piece.first + k))
        labels = case.alike, () if piece.size is None else holds_at(case.alike.formula, k)
        of, context = (piece.part(k), *views(r), difference), context.titled(f"{noun} {piece.title}")
        shown = argument(part := Case.shown(case.bench, context.knowing(narrow), of, labels, *hints))
        narrow.extend([_narrow(part, shown)] if _is_limited(piece) else [])
        return shown

    narrow, in_turn = list[Theorem](), sorted(pieces(case.code.parts), key=_is_limited, reverse=True)
    return [each.show(case.context, f"equal {noun}s", claim, partial(equal, each)) for each in in_turn]


def _is_limited(piece: Piece) -> bool:
    return piece.size is None and isinstance(piece.part(0), Limited)


def _narrow(case: Case, equal: Lemma) -> Theorem:
    """A word that equals its own shift is periodic there, so the limit bounds the width."""
    context, shift, code = case.context.hiding_all(), case.difference, case.code
    stretch = holds_at(truth(case.bench.spec.method(code, "admits", case.u)), shift.start)
    offsets = witnesses(*(fact.formula for fact in stretch))
    places = [shift.start + k + step for k in offsets for step in range(code.period)]
    hints = case.alike, stretch, [(equal(k), case.symbols(k)) for k in places]
    return context.show("the error is at most ℓ wide", shift.width <= code.ell, hints)
