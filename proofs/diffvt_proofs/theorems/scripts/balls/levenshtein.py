"""Lemma 7: a burst of two bits. y is Diff of the word, and three of its bits merge into one."""

from diffvt_proofs.theorems.logic import And, Expr, If, Implies, Or, between
from diffvt_proofs.theorems.scripts import Hint, Lemma
from diffvt_proofs.theorems.scripts.balls.cases import Case
from diffvt_proofs.theorems.scripts.balls.diff_vt import differences_merge, y_determines_the_word
from diffvt_proofs.theorems.scripts.balls.shared_read import SharedRead


def levenshtein_deletions(case: Case) -> Lemma:
    read = SharedRead(case, differences_merge)  # Each error carries 0 or 2.
    (u, v), z, i, j, context = read.sides, read.read.y, read.i, read.j, read.context
    equal, bit = read.equal_syndromes(), If(read.losses[1].carries, 1, 0)

    def bounds(m: Expr) -> Hint:
        return equal, [loss.effect for loss in read.losses], read.sums_between([read.floor, read.ceiling], m)

    twice = [y.at(k) == bit for y, k in ((u.y, i), (u.y, i + 1), (v.y, j - 1), (v.y, j))]
    apart = And(*twice, v.y.at(j + 1) == z.at(j - 1), Implies(i > 0, u.y.at(i - 1) == z.at(i - 1)))
    together = And([Implies(k >= 0, u.y.at(k) == v.y.at(k)) for k in (i - 1, i, i + 1)])
    ends = (
        context.show("errors that lie apart each take one bit twice", Or(i == j, apart), bounds(j - 1)),
        context.show("errors at one place take the same bits", Or(i < j, together), bounds(j - 1)),
    )
    between_them = context.show_all(
        "y(read) is that bit on i..j", lambda m: Implies(between(i, m, j - 1), z.at(m) == bit), bounds
    )
    return y_determines_the_word(read, read.equal_y(ends, lambda *places: map(between_them, places)))
