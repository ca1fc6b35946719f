"""The bit planes of a symbol."""

from diffvt_proofs.theorems.logic import And, Expr, Implies, between
from diffvt_proofs.theorems.scripts.context import Lemma
from diffvt_proofs.theorems.scripts.kernels.contract import Clauses
from diffvt_proofs.theorems.statements.kernels.grids import PLANES, high, two_to


def halving(c: Clauses) -> tuple[Lemma, Lemma]:
    """Each plane takes one bit off a symbol, and 2ᵉ symbols have e planes."""

    def halves(s: Expr, e: Expr) -> Expr:
        step = Implies(e < PLANES, between(0, high(s, e) - 2 * high(s, e + 1), 2))
        ends = And(Implies(e == 0, high(s, e) == s), Implies(s < two_to(e), high(s, e) == 0))
        return Implies(And(s >= 0, between(0, e, PLANES + 1)), And(step, ends))

    def doubles(e: Expr) -> Expr:
        return And(
            Implies(between(0, e, PLANES), two_to(e + 1) == 2 * two_to(e)), Implies(e == 0, two_to(e) == 1)
        )

    return (
        c.ensures_all(halves, lambda s, e: [c.proof.unfold(high(s, e), high(s, e + 1), two_to(e))]),
        c.ensures_all(doubles, lambda e: [c.proof.unfold(two_to(e)), c.proof.unfold(two_to(e + 1))]),
    )
