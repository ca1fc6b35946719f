"""Sequence replacement (Lemma 3): the limiter's loop ends, and its output has no run longer than ℓ."""

from collections.abc import Iterator

from diffvt_proofs.theorems.induction.deduction import Lemma
from diffvt_proofs.theorems.induction.lemmas import inverts_undiff
from diffvt_proofs.theorems.induction.meanings import belongs
from diffvt_proofs.theorems.induction.setting import Setting
from diffvt_proofs.theorems.semantics.formulas import And, If, Implies, Not, Or
from diffvt_proofs.theorems.semantics.theory import Fact, Term, between
from diffvt_proofs.theorems.semantics.values import Seq
from diffvt_spec.words import diff


class Limiter:
    def __init__(self, setting: Setting, message: Seq) -> None:
        self.setting, spec = setting, setting.spec
        self.output: Seq = spec.method(setting.code, "encode", message)
        self.loop, self.ell = spec.loops["limit_runs"], spec.get(setting.code, "limit")
        self.ended = And(self.loop.end >= 0, self.loop.stopped(self.loop.end))
        self.context = setting.context.hiding(self.loop.symbol(Seq), setting.theory.quot)

    def prove(self) -> tuple[Lemma, Fact]:
        """The output has symbols of the alphabet, and belongs to the code."""
        setting, loop = self.setting, self.loop
        ended = self._ends()
        setting.context, context = setting.context.knowing(ended), self.context.knowing(ended)
        symbols = context.induct(
            "each round leaves a word",
            lambda t, k: Implies(
                And(t <= loop.end, between(0, k, setting.n)), between(0, self._y(t, k), setting.q)
            ),
            lambda t, k: [self._step(t, k), loop.ends(t - 1)],
            also=lambda t, k: [[k + self.ell]],
        )
        context.learn(loop.symbol(Seq), symbols)
        alphabet, undone = inverts_undiff(setting, context, loop.only(Seq, loop.end), self.output)
        return alphabet, self._no_runs(ended, alphabet, undone)

    def _y(self, t: Term, k: Term) -> Term:
        return self.loop.only(Seq, t).at(k)

    def _step(self, t: Term, k: Term) -> Fact:
        return self.setting.theory.unfolded(self._y(t, k))

    def _ends(self) -> Fact:
        """After t rounds, no ℓ zeros reach into the last t + 1 positions. So round n is never run."""
        theory, loop, n, ell = self.setting.theory, self.loop, self.setting.n, self.ell
        mark = theory.function("mark", 2)  # A 1 among the ℓ positions from i on: a pointer's or the flag.
        theory.define(
            mark,
            lambda t, i: (
                mark(t, i) == If(t <= 0, n - 1, If(i + 2 * ell > n, n - ell, mark(t - 1, i + ell) - ell))
            ),
            recursive=True,
        )

        def marked(t: Term, i: Term) -> Term:
            running = Or(Not(self.ended), t <= loop.end)
            late = And(running, i >= 0, i + ell <= n, i + ell + t >= n)
            return Implies(late, And(between(i, mark(t, i), i + ell), self._y(t, mark(t, i)) == 1))

        def cut(t: Term) -> Term:
            return loop.calls(t)["cut"].arguments["i"]

        def zeros(t: Term) -> Iterator[Fact]:
            """If the loop reaches round t, it cuts out ℓ zeros."""
            found = theory.unfolded(cut(t))
            yield from (loop.ends(t), found, *self.context.at(found.formula, mark(t, cut(t)) - cut(t)))

        late = self.context.induct(
            "late positions hold no ℓ zeros",
            marked,
            lambda t, i: [self._step(t, mark(t, i)), *zeros(t - 1)],
            also=lambda t, i: [[i + ell], [cut(t)]],
        )
        return self.context.show("the limiter's loop ends", self.ended, late(n, cut(n)), *zeros(n))

    def _no_runs(self, ended: Fact, alphabet: Lemma, undone: Lemma) -> Fact:
        """A run of ℓ + 1 symbols would be ℓ zeros in y, and the loop would not have ended."""
        setting, x = self.setting, self.output
        context, goal = self.context.hiding_all().knowing(ended), belongs(setting.spec, setting.code, x)
        differences = setting.spec(diff, x, setting.q)
        steps = self.context.show_all(
            "equal neighbours have the difference 0",
            lambda k: Implies(
                And(between(0, k, setting.n - 1), x.at(k) == x.at(k + 1)), differences.at(k) == 0
            ),
            lambda k: [setting.arithmetic.near(0, setting.q), alphabet(k)],
        )
        start = context.witnesses(goal)[0]
        no_zeros = context.at(self.ended, start)
        offsets = list(dict.fromkeys(k for fact in no_zeros for k in context.witnesses(fact.formula)))
        facts = [lemma(start + k) for k in offsets for lemma in (steps, undone)]
        return context.show(
            "the output has no long run", goal, *no_zeros, *context.at(goal, *offsets), *facts, alphabet(0)
        )
