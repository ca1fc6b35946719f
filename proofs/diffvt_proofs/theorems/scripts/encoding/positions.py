"""The check positions of an encoder (step I): where they lie, and what they can add to the syndrome."""

from collections.abc import Iterator
from functools import cached_property

from diffvt_proofs.theorems.logic import And, Expr, Function, If, Implies, Or, Theorem, between
from diffvt_proofs.theorems.scripts.context import Context, Lemma
from diffvt_proofs.theorems.scripts.encoding.sum_checks import placed
from diffvt_proofs.theorems.scripts.numerals import numerals
from diffvt_proofs.theorems.scripts.sites import sites
from diffvt_proofs.theorems.scripts.workbench import Workbench
from diffvt_proofs.theorems.semantics.spec.values import Members, Seq
from diffvt_proofs.theorems.semantics.symbols import power, quot, recursion
from diffvt_spec.shifted import DiffSVT
from diffvt_spec.words import ceil_log


class Positions:
    """Making one teaches the workbench enough to show that the spec's k is computed without error."""

    def __init__(self, bench: Workbench) -> None:
        self.bench, self.spec, self.n, self.q = bench, bench.spec, bench.n, bench.q
        spec, code, q = bench.spec, bench.code, bench.q
        self.checks: Members = spec.get(code, "checks")
        fillers = spec.get(code, "syndrome_checks") if isinstance(code, DiffSVT) else self.checks
        self.fillers = Fillers(self, fillers)
        self.bound = spec.notes["call", "powers_below"].arguments["n"]
        self.source = spec.notes["image", "powers_below"]
        self.growth = spec.notes.get(("loop", "checks"))
        self.opaque: list[Function] = [self.growth.symbol(Members)] if self.growth else []
        self.k = spec.get(code, "k")
        bench.learn(power, lambda base, j: bench.arithmetic.outgrows(j, base))
        bench.learn(power, lambda _, j: numerals(bench.library).least(self.bound, q, j))
        known = self._grown() if self.growth else []
        if isinstance(code, DiffSVT):
            bench.know(*placed(bench))
            known = [self._largest()]
        bench.know(*known)

    def _largest(self) -> Theorem:
        """A shifted code's k asks for the largest check. That is the second of the sum's."""
        high, top = self.spec.get(self.bench.code, "sum_checks")[1], self.spec.notes["max", "k"]
        context = self.context
        found = context.chosen(top, high)
        is_largest = found.formula.arg(1).arg(0)
        above = next(site.term for site in sites(is_largest).values() if site.name.startswith("above."))
        goal = And(top == high, is_largest)
        return context.show("step I: the last check is the sum's", goal, found, context.chosen(above, high))

    @property
    def context(self) -> Context:
        return self.bench.context

    def size(self, v: Expr) -> Expr:
        """The number of check positions up to v."""
        return self.spec(sum, Seq(v, lambda k: self.checks.has(k + 1)))

    def _grown(self) -> list[Theorem]:
        """Diff-VT adds checks in a loop. It ends, and they lie in 1..n and keep all that is ever added."""
        n, growth = self.n, self.growth
        assert growth

        def grown(t: Expr, v: Expr) -> Expr:
            now, kept = growth.only(Members, t).has(v), growth.only(Members, 0).has(v)
            return Implies(
                t < n,
                And(Implies(now, between(1, v, n + 1)), Implies(Or(kept, between(n - t, v, n + 1)), now)),
            )

        self.bench.learn(
            growth.symbol(Members), self.context.induct("step I: the set grows within 1..n", grown)
        )
        return [
            self.context.show(
                "step I: the loop ends",
                And(between(0, growth.end, n), growth.stopped(growth.end)),
                self.context.chosen(growth.end, n - 1),
            )
        ]

    @cached_property
    def few(self) -> Theorem:
        count = self.context.hiding(*self.opaque).induct(
            "step I: there are at most n checks", lambda v: between(0, self.size(v), v + 1)
        )
        return count(self.n)

    def capacity(self) -> Theorem:
        """The fillers can make up any deficit. With N > n, that is because they leave room for a message."""
        if not self.growth or self.bench.code.N is None:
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
        self.positions, self.bench, self.has = positions, positions.bench, members.has
        q = self.bench.q
        self.exponent = recursion("exponent", 0, lambda v, e: If(power(q, e) == v + 1, e + 1, e))
        """The number of powers of q up to v."""

    def weight(self, v: Expr) -> Expr:
        """The sum of the fillers up to v."""
        return self.bench.spec(sum, Seq(v, lambda k: If(self.has(k + 1), k + 1, 0)))

    @property
    def suffice(self) -> Expr:
        bench = self.bench
        return (bench.q - 1) * self.weight(bench.n) >= bench.spec.get(bench.code, "moduli")[0] - 1

    @cached_property
    def lower(self) -> Lemma:
        return self.bench.context.show_all(
            "step I: the weight of the lower checks",
            lambda v: And(
                self.weight(0) == 0,
                Implies(v >= 1, self.weight(v) == self.weight(v - 1) + If(self.has(v), v, 0)),
                Implies(self.has(v), v <= self.positions.bound),
            ),
        )

    def capacity(self) -> Theorem:
        """The powers of q make up any number below the bound. If the bound is a check, it does the rest."""
        bench, opaque, weight, bound = (self.bench, self.positions.opaque, self.weight, self.positions.bound)
        n, q, context = bench.n, bench.q, bench.context.hiding(*opaque)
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
            *(bench.arithmetic.monotone(weight(v), weight(n), q - 1) for v in ends),
            bench.arithmetic.product(q - 1, weight(bound), q - 1, weight(bound - 1) + bound),
            *(bench.context.unfolded(symbol(0)(n)) for symbol in opaque),
        )

    @cached_property
    def present(self) -> Lemma:
        bench, positions = self.bench, self.positions
        q, log = bench.q, bench.spec(ceil_log, positions.bound, bench.q)
        return bench.context.show_all(
            "step I: the powers of q are checks",
            lambda j: Implies(
                And(between(0, j, log + 1), power(q, j) < positions.bound), self.has(power(q, j))
            ),
            lambda j: [
                bench.context.chosen(positions.source(power(q, j)), j),
                *(bench.context.unfolded(symbol(0)(power(q, j))) for symbol in positions.opaque),
            ],
        )

    @cached_property
    def no_gaps(self) -> Lemma:
        """The checks up to v can make up v."""
        bench, bound, exponent, present = self.bench, self.positions.bound, self.exponent, self.present
        q, log = bench.q, bench.spec(ceil_log, bound, bench.q)
        times = bench.context.show_all(
            "step I: the next power",
            lambda j: Implies(j >= 0, And(power(q, j + 1) == q * power(q, j), power(q, 0) == 1)),
        )

        def reach(v: Expr) -> Expr:
            above = power(q, exponent(v))
            return Implies(
                v < bound,
                And(between(0, exponent(v), log + 1), v < above, above <= (q - 1) * self.weight(v) + 1),
            )

        def using(v: Expr) -> Iterator[Theorem]:
            product, e = bench.arithmetic.product, exponent(v - 1)
            yield from (present(e), times(e), times(0), product(q, power(q, e), q, v))
            yield from (product(q - 1, self.weight(v), q - 1, self.weight(v - 1) + more) for more in (0, v))
            yield bench.arithmetic.monotone(0, v, q - 1)

        context = bench.context.hiding(power, quot, *self.positions.opaque)
        return context.induct("step I: the checks up to v reach the next power of q", reach, using)
