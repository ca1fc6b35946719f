"""Sequence replacement (Lemma 3): the limiter's loop ends, and its output has no run longer than ℓ."""

from diffvt_proofs.theorems.logic import And, Expr, If, Implies, Not, Or, Theorem, between, recurse
from diffvt_proofs.theorems.scripts import Hint, Lemma, Workbench, defined, holds_at, unfolded, witnesses
from diffvt_proofs.theorems.scripts.arithmetic import near
from diffvt_proofs.theorems.scripts.lemmas import inverts_undiff
from diffvt_proofs.theorems.semantics import Seq, bound, quot
from diffvt_proofs.theorems.statements import belongs
from diffvt_spec.words import diff


class Limiter:
    """Making one shows that the output has symbols of the `alphabet`, and is a `member` of the code."""

    def __init__(self, bench: Workbench, message: Seq) -> None:
        self.bench, self.output = bench, bench.spec.whole(bench.spec.method(bench.code, "encode", message))
        loop, ell = bench.spec.notes["loop", "limit_runs"], bench.spec.get(bench.code, "limit")
        self.loop, self.ell, self.ended, y = loop, ell, And(loop.end >= 0, loop.stopped(loop.end)), loop.items
        self.context = bench.context.hiding(loop.table, quot)
        bench.know(ended := self._ends())
        self.context = self.context.knowing(ended)
        symbols = self.context.induct(
            "each round leaves a word",
            lambda t, k: Implies(And(t <= loop.end, between(0, k, bench.n)), between(0, y(t).at(k), bench.q)),
            lambda t, k: (unfolded(y(t).at(k)), defined(loop.end, t - 1)),
            also=lambda t, k: [[k + ell]],
        )
        context = self.context.learn(loop.table, symbols)
        self.alphabet, undone = inverts_undiff(bench, context, y(loop.end), self.output)
        self.member = self._no_runs(undone)

    def _ends(self) -> Theorem:
        """After t rounds, no ℓ zeros reach into the last t + 1 positions. So round n is never run."""
        loop, n, ell, t, i = self.loop, self.bench.n, self.ell, bound(), bound()
        old = self.bench.spec.unknowns.table("one")
        (one,) = recurse("one", [], t, i, [(old, n - 1, If(i + 2 * ell > n, n - ell, old(i + ell) - ell))])

        def has_a_one(t: Expr, i: Expr) -> Expr:
            """`one(t)(i)` is a 1 among the ℓ positions from i on: a pointer's or the flag."""
            late = And(Or(Not(self.ended), t <= loop.end), i >= 0, i + ell <= n, i + ell + t >= n)
            return Implies(late, And(between(i, one(t)(i), i + ell), loop.items(t).at(one(t)(i)) == 1))

        def cut(t: Expr) -> Expr:
            return witnesses(loop.stopped(t))[0]

        def zeros(t: Expr) -> Hint:
            """If the loop reaches round t, it cuts out ℓ zeros."""
            return defined(loop.end, t), defined(witnesses(loop.stopped(t))[1], one(t)(cut(t)) - cut(t))

        late = self.context.induct(
            "late positions hold no ℓ zeros",
            has_a_one,
            lambda t, i: (unfolded(loop.items(t).at(one(t)(i))), zeros(t - 1)),
            also=lambda t, i: [[i + ell], [cut(t)]],
        )
        return self.context.show("the limiter's loop ends", self.ended, late(n, cut(n)), zeros(n))

    def _no_runs(self, undone: Lemma) -> Theorem:
        """A run of ℓ + 1 symbols would be ℓ zeros in y, and the loop would not have ended."""
        bench, x, context = self.bench, self.output, self.context
        goal, y = belongs(bench.spec, bench.code, x), bench.spec(diff, x, bench.q)

        def no_step(k: Expr) -> Expr:
            return Implies(And(between(0, k, bench.n - 1), x.at(k) == x.at(k + 1)), y.at(k) == 0)

        steps = context.show_all("a run has the differences 0", no_step, near(0, bench.q), self.alphabet)
        no_zeros = holds_at(self.ended, start := witnesses(goal)[0])
        offsets = witnesses(*(fact.formula for fact in no_zeros))
        run = holds_at(goal, *offsets), [(steps(start + k), undone(start + k)) for k in offsets]
        return context.hiding_all().show("the output has no long run", goal, no_zeros, run)
