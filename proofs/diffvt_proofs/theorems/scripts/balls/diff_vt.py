"""Theorem 3, and Lemma 5 for the shifted codes. Here y is Diff of the word, or Γ."""

from collections.abc import Iterator

from diffvt_proofs.theorems.logic import And, Expr, If, Implies, Or, Theorem
from diffvt_proofs.theorems.scripts.balls.cases import Case
from diffvt_proofs.theorems.scripts.balls.pair import Side
from diffvt_proofs.theorems.scripts.balls.shared_read import SharedRead
from diffvt_proofs.theorems.scripts.context import Context, Lemma
from diffvt_proofs.theorems.scripts.lemmas import after_deletion
from diffvt_proofs.theorems.statements.scope import inverse_of_p
from diffvt_proofs.theorems.statements.statement import agree
from diffvt_spec.words import diff


def diff_vt_deletions(case: Case) -> Lemma:
    read = SharedRead(case, differences_merge)  # By Lemma 1, each error carries 0 or q.
    equal = read.equal_syndromes()  # They differ by less than the modulus.
    facts = _carries_cancel(read, equal), *(loss.carry for loss in read.losses)
    same_y = read.equal_y(
        lambda *places: [*facts, *read.sums_between([read.floor], *places)]
    )  # It is 0 there.
    return y_determines_the_word(read, same_y)


def differences_merge(
    read: SharedRead, context: Context, side: Side, i: Expr, carry: Expr
) -> tuple[Lemma, Theorem]:
    bench, q = read.bench, read.bench.q
    merged = after_deletion(bench, context, side.x, read.read.x, i, read.size)
    wraps = bench.arithmetic.near(side.y.at(i - 1) + sum(side.y.at(i + more) for more in range(read.size)), q)
    return merged, context.show("the carry", Or(i == 0, carry == 0, carry == q), merged(i - 1), wraps)


def _carries_cancel(read: SharedRead, equal_syndromes: Theorem) -> Theorem:
    """Both errors carry, at one place, or neither does. After this step nothing is multiplied by q."""
    first, second = read.losses
    alike = And(
        first.rest == second.rest, first.carries == second.carries, Implies(first.carries, read.i == read.j)
    )
    return read.context.show("the carries cancel", alike, equal_syndromes, *read.sizes())


def y_determines_the_word(read: SharedRead, same_y: Lemma) -> Lemma:
    """From the last symbol back to the first."""
    bench, (u, v), n, q = read.bench, read.pair.sides, read.bench.n, read.bench.q
    undo = inverse_of_p(bench.code)

    def using(k: Expr) -> Iterator[Theorem]:
        m = n - 1 - k
        yield same_y(m)
        for side in (u, v):
            difference, after = bench.spec(diff, side.x, q).at(m), If(k > 0, side.x.at(m + 1), 0)
            yield from (bench.arithmetic.near(a, q) for a in (side.x.at(m) - after, difference))
            if not isinstance(undo, int):
                yield bench.arithmetic.cancel(undo, bench.code.p, difference, side.y.at(m), q)
                yield bench.arithmetic.congruent(undo, u.y.at(m), v.y.at(m), q)

    backwards = read.context.hiding().induct(
        "y determines the word", lambda k: agree(u.x, v.x, n - 1 - k), using
    )
    return lambda m: backwards(n - 1 - m)
