"""The check positions of an encoder (step I): where they lie, and what they can add to the syndrome."""

from functools import cached_property
from typing import Any

from diffvt_proofs.theorems.logic import And, Expr, Function, If, Implies, Or, Theorem, between
from diffvt_proofs.theorems.scripts import Hint, Lemma, Workbench, defined, unfolded
from diffvt_proofs.theorems.scripts.arithmetic import monotone, outgrows, product
from diffvt_proofs.theorems.scripts.encoding.sum_checks import know_their_places
from diffvt_proofs.theorems.scripts.numerals import below_the_log
from diffvt_proofs.theorems.semantics import Members, Seq, power, quot, recursion
from diffvt_spec.shifted import DiffSVT
from diffvt_spec.words import ceil_log


class Positions:
    """Making one teaches the workbench enough to show that the spec's k is computed without error."""

    def __init__(self, bench: Workbench) -> None:
        self.bench, spec, code, shifted = bench, bench.spec, bench.code, isinstance(bench.code, DiffSVT)
        self.checks: Members = spec.get(code, "checks")
        self.fillers = Fillers(self, spec.get(code, "syndrome_checks") if shifted else self.checks)
        self.limit, self.k = spec.notes["call", "powers_below"].arguments["n"], spec.get(code, "k")
        self.source, self.growth = spec.notes["image", "powers_below"], spec.notes.get(("loop", "checks"))
        self.hidden: list[Function] = [self.growth.table] if self.growth else []
        bench.learn(power, lambda base, j: outgrows(j, base))
        bench.learn(power, lambda _, j: below_the_log(self.limit, bench.q, j))
        if self.growth:
            self._know_the_growth(self.growth)
        if shifted:
            know_their_places(bench)

    def size(self, v: Expr) -> Expr:
        """The number of check positions up to v."""
        return self.bench.spec(sum, Seq(v, lambda k: self.checks.has(k + 1)))

    def _know_the_growth(self, loop: Any) -> None:
        """Diff-VT adds checks in a loop. It ends, and they lie in 1..n and keep all that is ever added."""
        bench, n = self.bench, self.bench.n

        def grown(t: Expr, v: Expr) -> Expr:
            now, added = loop.items(t).has(v), Or(loop.items(0).has(v), between(n - t, v, n + 1))
            return Implies(t < n, And(Implies(now, between(1, v, n + 1)), Implies(added, now)))

        bench.learn(loop.table, bench.context.induct("step I: the set grows within 1..n", grown))
        ended = And(between(0, loop.end, n), loop.stopped(loop.end))
        bench.know(bench.context.show("step I: the loop ends", ended, defined(loop.end, n - 1)))

    def capacity(self) -> Theorem:
        """The fillers can make up any deficit. With N > n, that is because they leave room for a message."""
        if not self.growth or self.bench.code.N is None:
            return self.fillers.capacity()
        n, context, runs_out = self.bench.n, self.bench.context, self.growth.end == self.bench.n - 1
        full = context.induct(
            "a full loop makes all checks", lambda v: Implies(And(v <= n, runs_out), self.size(v) == v)
        )
        return context.show("step I: the checks can make up any deficit", self.fillers.suffice, full(n))


class Fillers:
    """The checks that make up the syndrome. They include the powers of q below a limit."""

    def __init__(self, positions: Positions, members: Members) -> None:
        self.positions, self.bench, self.has = positions, (bench := positions.bench), members.has
        self.exponent = recursion("exponent", 0, lambda v, e: If(power(bench.q, e) == v + 1, e + 1, e))
        """The number of powers of q up to v."""
        self.suffice = (bench.q - 1) * self.weight(bench.n) >= bench.spec.get(bench.code, "moduli")[0] - 1

    def weight(self, v: Expr) -> Expr:
        """The sum of the fillers up to v."""
        return self.bench.spec(sum, Seq(v, lambda k: If(self.has(k + 1), k + 1, 0)))

    def capacity(self) -> Theorem:
        """The powers of q make up any number below the limit. If the limit is a check, it does the rest."""
        n, q, weight, limit = self.bench.n, self.bench.q, self.weight, self.positions.limit
        context, ends = self.bench.context.titled("step I").hiding(*self.positions.hidden), (limit - 1, limit)
        grows = context.induct("the weight grows", lambda d, v: Implies(v >= 0, weight(v + d) >= weight(v)))
        below = [(grows(n - v, v), monotone(weight(v), weight(n), q - 1)) for v in ends]
        last = unfolded(weight(limit)), product(q - 1, weight(limit), q - 1, weight(limit - 1) + limit)
        return context.show("they make up any deficit", self.suffice, self.no_gaps(limit - 1), below, last)

    @cached_property
    def present(self) -> Lemma:
        bench, limit, q = self.bench, self.positions.limit, self.bench.q
        log = bench.spec(ceil_log, limit, q)
        return bench.context.show_all(
            "step I: the powers of q are checks",
            lambda j: Implies(And(between(0, j, log + 1), power(q, j) < limit), self.has(power(q, j))),
            lambda j: defined(self.positions.source(power(q, j)), j),
        )

    @cached_property
    def no_gaps(self) -> Lemma:
        """The checks up to v can make up v."""
        bench, q, limit, weight = self.bench, self.bench.q, self.positions.limit, self.weight

        def reach(v: Expr) -> Expr:
            above, small = power(q, e := self.exponent(v)), between(0, e, bench.spec(ceil_log, limit, q) + 1)
            return Implies(v < limit, And(small, v < above, above <= (q - 1) * weight(v) + 1))

        def one_more(v: Expr) -> Hint:
            e = self.exponent(v - 1)
            yield self.present(e), unfolded(power(q, e + 1), power(q, 0)), product(q, power(q, e), q, v)
            yield (product(q - 1, weight(v), q - 1, weight(v - 1) + more) for more in (0, v))

        context = bench.context.hiding(power, quot, *self.positions.hidden)
        return context.induct("step I: the checks up to v reach the next power of q", reach, one_more)
