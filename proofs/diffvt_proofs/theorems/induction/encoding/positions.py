"""The check positions of an encoder (step I): where they lie, and what they can add to the syndrome."""

from collections.abc import Iterator
from functools import cached_property

from diffvt_proofs.theorems.induction.deduction import Context, Lemma
from diffvt_proofs.theorems.induction.encoding.sum_checks import placed
from diffvt_proofs.theorems.induction.numerals import numerals
from diffvt_proofs.theorems.induction.setting import Setting
from diffvt_proofs.theorems.semantics.formulas import And, If, Implies, Or
from diffvt_proofs.theorems.semantics.theory import Fact, Function, Term, between
from diffvt_proofs.theorems.semantics.values import Members, Seq
from diffvt_spec.shifted import DiffSVT
from diffvt_spec.words import ceil_log


class Positions:
    """Making one shows that the spec's k is computed without error."""

    def __init__(self, setting: Setting) -> None:
        self.setting, self.spec, self.n, self.q = setting, setting.spec, setting.n, setting.q
        spec, code, theory, q = setting.spec, setting.code, setting.theory, setting.q
        self.checks: Members = spec.get(code, "checks")
        fillers = spec.get(code, "syndrome_checks") if isinstance(code, DiffSVT) else self.checks
        self.fillers = Fillers(self, fillers)
        self.bound = spec.calls["powers_below"].arguments["n"]
        self.includes, self.source = spec.images["powers_below"]
        self.growth = spec.loops.get("checks")
        self.opaque: list[Function] = [self.growth.symbol(Members)] if self.growth else []
        self.k = spec.get(code, "k")
        setting.context.learn(theory.power, lambda base, j: setting.arithmetic.outgrows(j, base))
        setting.context.learn(theory.power, lambda _, j: numerals(setting).least(self.bound, q, j))
        known = self._grown() if self.growth else []
        if isinstance(code, DiffSVT):
            known = [*placed(setting), *setting.context.at(self.k > 0, *spec.get(code, "sum_checks"))]
        setting.context = setting.context.knowing(*known)
        setting.finish()

    @property
    def context(self) -> Context:
        return self.setting.context

    def size(self, v: Term) -> Term:
        """The number of check positions up to v."""
        return self.spec(sum, Seq(v, lambda k: self.checks.has(k + 1)))

    def _grown(self) -> list[Fact]:
        """Diff-VT adds checks in a loop. It ends, and they lie in 1..n and keep all that is ever added."""
        n, growth = self.n, self.growth
        assert growth

        def grown(t: Term, v: Term) -> Term:
            now, kept = growth.only(Members, t).has(v), growth.only(Members, 0).has(v)
            return Implies(
                t < n,
                And(Implies(now, between(1, v, n + 1)), Implies(Or(kept, between(n - t, v, n + 1)), now)),
            )

        self.context.learn(
            growth.symbol(Members), self.context.induct("step I: the set grows within 1..n", grown)
        )
        return [
            self.context.show(
                "step I: the loop ends",
                And(between(0, growth.end, n), growth.stopped(growth.end)),
                growth.ends(n - 1),
            )
        ]

    @cached_property
    def few(self) -> Fact:
        count = self.context.hiding(*self.opaque).induct(
            "step I: there are at most n checks", lambda v: between(0, self.size(v), v + 1)
        )
        return count(self.n)

    def capacity(self) -> Fact:
        """The fillers can make up any deficit. With N > n, that is because they leave room for a message."""
        if not self.growth or self.setting.code.N is None:
            return self.fillers.capacity()
        n, end = self.n, self.growth.end
        full = self.context.induct(
            "step I: if the loop runs out, every position is a check",
            lambda v: Implies(And(v <= n, end == n - 1), self.size(v) == v),
        )
        return self.context.show("step I: the checks can make up any deficit", self.fillers.suffice, full(n))


class Fillers:
    """The checks that make up the syndrome. They include the powers of q below a bound."""

    def __init__(self, positions: Positions, members: Members) -> None:
        self.positions, self.setting, self.has = positions, positions.setting, members.has
        power, q = self.setting.theory.power, self.setting.q
        self.exponent = self.setting.theory.recursion(
            "exponent", 0, lambda v, e: If(power(q, e) == v, e + 1, e)
        )
        """The number of powers of q up to v."""

    def weight(self, v: Term) -> Term:
        """The sum of the fillers up to v."""
        return self.setting.spec(sum, Seq(v, lambda k: If(self.has(k + 1), k + 1, 0)))

    @property
    def suffice(self) -> Term:
        setting = self.setting
        return (setting.q - 1) * self.weight(setting.n) >= setting.spec.get(setting.code, "moduli")[0] - 1

    @cached_property
    def lower(self) -> Lemma:
        return self.setting.context.show_all(
            "step I: the weight of the lower checks",
            lambda v: And(
                self.weight(0) == 0,
                Implies(v >= 1, self.weight(v) == self.weight(v - 1) + If(self.has(v), v, 0)),
                Implies(self.has(v), v <= self.positions.bound),
            ),
        )

    def capacity(self) -> Fact:
        """The powers of q make up any number below the bound. If the bound is a check, it does the rest."""
        setting, opaque, weight, bound = (
            self.setting,
            self.positions.opaque,
            self.weight,
            self.positions.bound,
        )
        n, q, context = setting.n, setting.q, setting.context.hiding(*opaque)
        grows = context.induct(
            "step I: the weight grows", lambda more, v: Implies(v >= 0, weight(v + more) >= weight(v))
        )
        ends = bound - 1, bound
        return context.show(
            "step I: the checks can make up any deficit",
            self.suffice,
            self.no_gaps(bound - 1),
            self.lower(bound),
            *(grows(n - v, v) for v in ends),
            *(setting.arithmetic.monotone(weight(v), weight(n), q - 1) for v in ends),
            setting.arithmetic.product(q - 1, weight(bound), q - 1, weight(bound - 1) + bound),
            *(setting.theory.unfolded(symbol(0, n)) for symbol in opaque),
        )

    @cached_property
    def present(self) -> Lemma:
        setting, positions = self.setting, self.positions
        power, q, log = setting.theory.power, setting.q, setting.spec(ceil_log, positions.bound, setting.q)
        return setting.context.show_all(
            "step I: the powers of q are checks",
            lambda j: Implies(
                And(between(0, j, log + 1), power(q, j) < positions.bound), self.has(power(q, j))
            ),
            lambda j: [
                positions.includes(j),
                *(setting.theory.unfolded(symbol(0, power(q, j))) for symbol in positions.opaque),
            ],
        )

    @cached_property
    def no_gaps(self) -> Lemma:
        """The checks up to v can make up v."""
        setting, bound, exponent, present = self.setting, self.positions.bound, self.exponent, self.present
        power, q, log = setting.theory.power, setting.q, setting.spec(ceil_log, bound, setting.q)
        times = setting.context.show_all(
            "step I: the next power",
            lambda j: Implies(j >= 0, And(power(q, j + 1) == q * power(q, j), power(q, 0) == 1)),
        )

        def reach(v: Term) -> Term:
            above = power(q, exponent(v))
            return Implies(
                v < bound,
                And(between(0, exponent(v), log + 1), v < above, above <= (q - 1) * self.weight(v) + 1),
            )

        def using(v: Term) -> Iterator[Fact]:
            product, e = setting.arithmetic.product, exponent(v - 1)
            yield from (present(e), times(e), times(0), product(q, power(q, e), q, v))
            yield from (product(q - 1, self.weight(v), q - 1, self.weight(v - 1) + more) for more in (0, v))
            yield setting.arithmetic.monotone(0, v, q - 1)

        context = setting.context.hiding(power, setting.theory.quot, *self.positions.opaque)
        return context.induct("step I: the checks up to v reach the next power of q", reach, using)
