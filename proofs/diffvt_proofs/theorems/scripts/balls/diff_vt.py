"""Theorem 3, and Lemma 5 for the shifted codes. Here y is Diff of the word, or Γ."""

from functools import partial

from diffvt_proofs.theorems.logic import And, Expr, If, Implies, Or, Theorem
from diffvt_proofs.theorems.scripts import Context, Hint, Lemma
from diffvt_proofs.theorems.scripts.arithmetic import cancel, near
from diffvt_proofs.theorems.scripts.balls.cases import Case
from diffvt_proofs.theorems.scripts.balls.shared_read import Relation, SharedRead, Side
from diffvt_proofs.theorems.scripts.lemmas import after_deletion
from diffvt_proofs.theorems.statements import agree, inverse_of_p
from diffvt_spec.words import diff


def diff_vt_deletions(case: Case) -> Lemma:
    read = SharedRead(case, differences_merge)  # By Lemma 1, each error carries 0 or q.
    equal = read.equal_syndromes()  # They differ by less than the modulus.
    known = _carries_cancel(read, equal), [loss.carry for loss in read.losses]
    same_y = read.equal_y(known, lambda *places: read.sums_between([read.floor], *places))  # It is 0 there.
    return y_determines_the_word(read, same_y)


def differences_merge(read: SharedRead, context: Context, side: Side, i: Expr, carry: Expr) -> Relation:
    merged, q = after_deletion(read.bench, context, side.x, read.read.x, i, read.size), read.bench.q
    wrapped = near(side.y.at(i - 1) + sum(side.y.at(i + more) for more in range(read.size)), q)
    return merged, context.show("the carry", Or(i == 0, carry == 0, carry == q), merged(i - 1), wrapped)


def _carries_cancel(read: SharedRead, equal_syndromes: Theorem) -> Theorem:
    """Both errors carry, at one place, or neither does. After this step nothing is multiplied by q."""
    u, v = read.losses
    alike = And(u.rest == v.rest, u.carries == v.carries, Implies(u.carries, read.i == read.j))
    return read.context.show("the carries cancel", alike, equal_syndromes, read.sizes())


def y_determines_the_word(read: SharedRead, same_y: Lemma) -> Lemma:
    """From the last symbol back to the first."""
    bench, (u, v), n, q = read.bench, read.sides, read.bench.n, read.bench.q

    def undone(m: Expr) -> Hint:
        yield same_y(m)
        for side in (u, v):
            difference, after = bench.spec(diff, side.x, q).at(m), If(m < n - 1, side.x.at(m + 1), 0)
            yield near(side.x.at(m) - after, q), near(difference, q)
            if not isinstance(undo := inverse_of_p(bench.code), int):
                yield cancel(undo, bench.code.p, difference, side.y.at(m), q)

    return read.context.hiding().descend("y determines the word", n - 1, partial(agree, u.x, v.x), undone)
