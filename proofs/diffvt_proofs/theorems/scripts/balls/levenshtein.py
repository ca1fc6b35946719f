"""Lemma 7: a burst of two bits. y is Diff of the word, and three of its bits merge into one."""

from diffvt_proofs.theorems.logic import And, Expr, If, Implies, Or, Theorem, between
from diffvt_proofs.theorems.scripts.balls.cases import Case
from diffvt_proofs.theorems.scripts.balls.diff_vt import differences_merge, y_determines_the_word
from diffvt_proofs.theorems.scripts.balls.shared_read import SharedRead
from diffvt_proofs.theorems.scripts.context import Lemma


def levenshtein_deletions(case: Case) -> Lemma:
    read = SharedRead(case, differences_merge)  # Each error carries 0 or 2.
    facts = read.equal_syndromes(), *(loss.effect for loss in read.losses)

    def bounds(m: Expr) -> list[Theorem]:
        return [*facts, *read.sums_between([read.floor, read.ceiling], m)]

    bit = If(read.losses[1].carries, 1, 0)
    ends = [read.context.show(*claim, *bounds(read.j - 1)) for claim in _at_the_errors(read, bit)]
    constant = read.context.show_all(
        "y(read) is constant between the errors",
        lambda m: Implies(between(read.i, m, read.j - 1), read.read.y.at(m) == bit),
        bounds,
    )
    return y_determines_the_word(read, read.equal_y(lambda *places: [*ends, *map(constant, places)]))


def _at_the_errors(read: SharedRead, bit: Expr) -> list[tuple[str, Expr]]:
    (u, v), z, i, j = read.pair.sides, read.read.y, read.i, read.j
    apart = And(
        *(y.at(k) == bit for y, k in ((u.y, i), (u.y, i + 1), (v.y, j - 1), (v.y, j))),
        v.y.at(j + 1) == z.at(j - 1),
        Implies(i > 0, u.y.at(i - 1) == z.at(i - 1)),
    )
    together = And([Implies(k >= 0, u.y.at(k) == v.y.at(k)) for k in (i - 1, i, i + 1)])
    return [
        ("errors that lie apart each take that bit twice", Or(i == j, apart)),
        ("errors at one place take the same bits", Or(i < j, together)),
    ]
