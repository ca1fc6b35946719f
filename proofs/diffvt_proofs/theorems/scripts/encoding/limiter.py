"""Sequence replacement (Lemma 3): the limiter's loop ends, and its output has no run longer than ℓ."""

from collections.abc import Iterator

from diffvt_proofs.theorems.logic import And, Expr, If, Implies, Not, Or, Theorem, between, recurse
from diffvt_proofs.theorems.scripts.context import Lemma
from diffvt_proofs.theorems.scripts.lemmas import inverts_undiff
from diffvt_proofs.theorems.scripts.workbench import Workbench
from diffvt_proofs.theorems.semantics.spec.values import Seq
from diffvt_proofs.theorems.semantics.symbols import bound, quot
from diffvt_proofs.theorems.statements.meanings import belongs
from diffvt_spec.words import diff


class Limiter:
    def __init__(self, bench: Workbench, message: Seq) -> None:
        self.bench, spec = bench, bench.spec
        self.output = spec.whole(spec.method(bench.code, "encode", message))
        self.loop, self.ell = spec.notes["loop", "limit_runs"], spec.get(bench.code, "limit")
        self.ended = And(self.loop.end >= 0, self.loop.stopped(self.loop.end))
        self.context = bench.context.hiding(self.loop.symbol(Seq), quot)

    def prove(self) -> tuple[Lemma, Theorem]:
        """The output has symbols of the alphabet, and belongs to the code."""
        bench, loop = self.bench, self.loop
        ended = self._ends()
        bench.know(ended)
        context = self.context.knowing(ended)
        symbols = context.induct(
            "each round leaves a word",
            lambda t, k: Implies(
                And(t <= loop.end, between(0, k, bench.n)), between(0, self._y(t, k), bench.q)
            ),
            lambda t, k: [self._step(t, k), context.chosen(loop.end, t - 1)],
            also=lambda t, k: [[k + self.ell]],
        )
        context = context.learn(loop.symbol(Seq), symbols)
        alphabet, undone = inverts_undiff(bench, context, loop.only(Seq, loop.end), self.output)
        return alphabet, self._no_runs(ended, alphabet, undone)

    def _y(self, t: Expr, k: Expr) -> Expr:
        return self.loop.only(Seq, t).at(k)

    def _step(self, t: Expr, k: Expr) -> Theorem:
        return self.bench.context.unfolded(self._y(t, k))

    def _ends(self) -> Theorem:
        """After t rounds, no ℓ zeros reach into the last t + 1 positions. So round n is never run."""
        loop, n, ell, t, i = self.loop, self.bench.n, self.ell, bound(), bound()
        before = self.bench.spec.unknowns.table("mark")
        later = If(i + 2 * ell > n, n - ell, before(i + ell) - ell)
        (marks,) = recurse("mark", [], t, i, [(before, n - 1, later)])

        def mark(t: Expr, i: Expr) -> Expr:
            """A 1 among the ℓ positions from i on: a pointer's or the flag."""
            return marks(t)(i)

        def marked(t: Expr, i: Expr) -> Expr:
            running = Or(Not(self.ended), t <= loop.end)
            late = And(running, i >= 0, i + ell <= n, i + ell + t >= n)
            return Implies(late, And(between(i, mark(t, i), i + ell), self._y(t, mark(t, i)) == 1))

        def cut(t: Expr) -> Expr:
            return self.context.witnesses(loop.stopped(t))[0]

        def zeros(t: Expr) -> Iterator[Theorem]:
            """If the loop reaches round t, it cuts out ℓ zeros."""
            yield self.context.chosen(loop.end, t)
            yield self.context.chosen(self.context.witnesses(loop.stopped(t))[1], mark(t, cut(t)) - cut(t))

        late = self.context.induct(
            "late positions hold no ℓ zeros",
            marked,
            lambda t, i: [self._step(t, mark(t, i)), *zeros(t - 1)],
            also=lambda t, i: [[i + ell], [cut(t)]],
        )
        return self.context.show("the limiter's loop ends", self.ended, late(n, cut(n)), *zeros(n))

    def _no_runs(self, ended: Theorem, alphabet: Lemma, undone: Lemma) -> Theorem:
        """A run of ℓ + 1 symbols would be ℓ zeros in y, and the loop would not have ended."""
        bench, x = self.bench, self.output
        context, goal = self.context.hiding_all().knowing(ended), belongs(bench.spec, bench.code, x)
        differences = bench.spec(diff, x, bench.q)
        steps = self.context.show_all(
            "equal neighbours have the difference 0",
            lambda k: Implies(
                And(between(0, k, bench.n - 1), x.at(k) == x.at(k + 1)), differences.at(k) == 0
            ),
            lambda k: [bench.arithmetic.near(0, bench.q), alphabet(k)],
        )
        start = context.witnesses(goal)[0]
        no_zeros = context.at(self.ended, start)
        offsets = list(dict.fromkeys(k for fact in no_zeros for k in context.witnesses(fact.formula)))
        facts = [lemma(start + k) for k in offsets for lemma in (steps, undone)]
        return context.show(
            "the output has no long run", goal, *no_zeros, *context.at(goal, *offsets), *facts, alphabet(0)
        )
