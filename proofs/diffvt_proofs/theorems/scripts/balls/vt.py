"""Theorem 1, and the shifted binary code of Lemma 4. y is the word itself, and the carry is the lost bit."""

from functools import partial

from diffvt_proofs.theorems.logic import Expr, If, Implies, between
from diffvt_proofs.theorems.scripts import Context, Lemma
from diffvt_proofs.theorems.scripts.balls.cases import Case
from diffvt_proofs.theorems.scripts.balls.shared_read import Pair, Relation, SharedRead, Side
from diffvt_proofs.theorems.statements import agree, without


def vt_deletions(case: Case) -> Lemma:
    """Equal syndromes leave only one bit between the errors, and both errors take that bit."""
    read = SharedRead(case, _one_bit_lost)
    equal, effects = read.equal_syndromes(), [loss.effect for loss in read.losses]
    return read.equal_y(equal, effects, partial(read.sums_between, [read.floor, read.ceiling]))


def _one_bit_lost(read: SharedRead, context: Context, side: Side, i: Expr, carry: Expr) -> Relation:
    lost = context.show_all("one symbol is lost", lambda k: agree(read.read.y, without(side.y, i, 1), k))
    return lost, context.show("the carry", carry == side.y.at(i))


def substitutions(case: Case) -> Lemma:
    """Words of a binary VT code that differ in at most two places."""
    pair, n, u, v, (i, j) = Pair(case), case.bench.n, case.u, case.v, case.difference

    def gap(k: Expr) -> Expr:
        first, second = (If(between(0, at, k), (at + 1) * (u.at(at) - v.at(at)), 0) for at in (i, j))
        return Implies(k <= n, pair.syn(u, k) - pair.syn(v, k) == first + If(i == j, 0, second))

    total = pair.context.induct("the difference of the syndromes", gap, lambda k: case.symbols(k - 1))(n)
    return case.conclude(total, pair.equal_if_close(pair.context, total), case.symbols)
