"""Theorem 1, and the shifted binary code of Lemma 4. y is the word itself, and the carry is the lost bit."""

from diffvt_proofs.theorems.logic import Expr, If, Implies, Theorem, between
from diffvt_proofs.theorems.scripts.balls.cases import Case
from diffvt_proofs.theorems.scripts.balls.pair import Pair, Side
from diffvt_proofs.theorems.scripts.balls.shared_read import SharedRead
from diffvt_proofs.theorems.scripts.context import Context, Lemma
from diffvt_proofs.theorems.statements.meanings import without
from diffvt_proofs.theorems.statements.statement import agree


def vt_deletions(case: Case) -> Lemma:
    """Equal syndromes leave only one bit between the errors, and both errors take that bit."""
    read = SharedRead(case, _one_bit_lost)
    facts = read.equal_syndromes(), *(loss.effect for loss in read.losses)
    return read.equal_y(lambda *places: [*facts, *read.sums_between([read.floor, read.ceiling], *places)])


def _one_bit_lost(
    read: SharedRead, context: Context, side: Side, i: Expr, carry: Expr
) -> tuple[Lemma, Theorem]:
    lost = context.show_all("one symbol is lost", lambda k: agree(read.read.y, without(side.y, i, 1), k))
    return lost, context.show("the carry", carry == side.y.at(i), lost(i - 1))


def substitutions(case: Case) -> Lemma:
    """Words of a binary VT code that differ in at most two places."""
    pair, n, i, j = Pair(case), case.bench.n, case.difference.i, case.difference.j
    (u, v), context = pair.sides, pair.case.context

    def gap(k: Expr) -> Expr:
        first, second = (If(between(0, at, k), (at + 1) * (u.y.at(at) - v.y.at(at)), 0) for at in (i, j))
        return Implies(k <= n, pair.syn(u.y, k) - pair.syn(v.y, k) == first + If(i == j, 0, second))

    total = context.induct("the difference of the syndromes", gap, lambda k: [case.symbols(k - 1)])(n)
    equal = pair.equal_syndromes(context, context.show("the syndromes are close", pair.close, total))
    return case.conclude(lambda m: [total, equal, case.symbols(m)])
