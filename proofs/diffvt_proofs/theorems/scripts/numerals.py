"""What the spec's logarithms and digits are. Each lemma is shown once, for arbitrary arguments."""

from functools import cached_property, partial
from typing import Any

import z3
from z3 import ArithRef

from diffvt_proofs.theorems.logic import And, Expr, If, Implies, Or, Theorem, between
from diffvt_proofs.theorems.scripts.arithmetic import arithmetic_of
from diffvt_proofs.theorems.scripts.context import Context, Lemma, Library
from diffvt_proofs.theorems.scripts.summarised import of_the_value, runs
from diffvt_proofs.theorems.semantics.spec.interpreter import Spec
from diffvt_proofs.theorems.semantics.spec.loops import Loop
from diffvt_proofs.theorems.semantics.spec.summaries import CallSummary
from diffvt_proofs.theorems.semantics.spec.values import Seq, greatest
from diffvt_proofs.theorems.semantics.symbols import Unknowns, power, quot, recursion, rem
from diffvt_spec.radix import digits, floor_log
from diffvt_spec.words import ceil_log

_A, _B, _RADIX = z3.Ints("a b radix")

shifted = recursion("shifted", _A, lambda _, left: quot(left, _RADIX), _A, _RADIX)
"""A number without its last k digits in a radix."""


def _differ(a: Expr, b: Expr, radix: Expr, k: Expr) -> Expr:
    return rem(shifted(a, radix, k), radix) != rem(shifted(b, radix, k), radix)


_highest = recursion("highest", -1, lambda k, lower: If(_differ(_A, _B, _RADIX, k), k, lower), _A, _B, _RADIX)
"""The highest of the last k digits in which two numbers differ."""


def numerals(library: Library) -> "Numerals":
    return library.once(Numerals, lambda: Numerals(library))


class Numerals:
    def __init__(self, library: Library) -> None:
        self._bare, self._arithmetic, self._summaries = (
            Context(library, Unknowns("n")),
            arithmetic_of(library),
            library.summaries,
        )

    def least(self, n: Expr, q: Expr, j: Expr) -> Theorem:
        """For j up to ceil_log(n, q): qʲ < n, except at the end."""
        return self.ceil_log[2](n, q, j)

    def _loop(self, function: Any, *arguments: Any) -> Loop:
        spec = Spec(None, self._bare.unknowns, self._summaries)
        spec.inline(function, *arguments)
        return spec.notes["loop", function.__name__]

    def _counting(self, function: Any) -> tuple[Context, CallSummary, Loop]:
        """A logarithm's loop counts its rounds, and ends."""
        summary = self._summaries.logarithm(function)
        n, q = summary.variables
        context, loop = self._bare.given(q >= 2).titled(function.__name__), self._loop(function, n, q)
        counts = context.induct("it counts its rounds", lambda t: loop.only(ArithRef, t) == t)
        context = context.learn(loop.symbol(ArithRef), counts)
        context = context.learn(power, lambda base, j: self._arithmetic.outgrows(j, base))
        return context.knowing(*(context.chosen(loop.end, t) for t in (greatest(n, 0), 0))), summary, loop

    @cached_property
    def ceil_log(self) -> tuple[Lemma, Lemma, Lemma]:
        """Its sign, that it runs, and that it is the least exponent that reaches n."""
        context, summary, loop = self._counting(ceil_log)
        (n, q), m, j = summary.variables, summary.result, context.variable("j")

        def sign(m: Expr) -> Expr:
            return And(m >= 0, (m > 0) == (n > 1))

        def reaches(m: Expr, j: Expr) -> Expr:
            return Implies(between(0, j, m + 1), (power(q, j) < n) == (j < m))

        lowest = context.show_all(
            "it is the least exponent that reaches n",
            partial(reaches, m),
            lambda j: [context.chosen(loop.end, j)],
        )
        positive = context.show("it is positive if n > 1", sign(m), lowest(0), context.unfolded(power(q, 0)))
        return (
            of_the_value(context, summary, sign, positive),
            runs(context, summary),
            of_the_value(context, summary, lambda m: reaches(m, j), lowest(j), j),
        )

    @cached_property
    def floor_log(self) -> tuple[Lemma, Lemma]:
        context, summary, _ = self._counting(floor_log)
        n, q = summary.variables

        def sign(m: Expr) -> Expr:
            return And(m >= 0, Implies(n < q, m == 0))

        zero = context.show(
            "it is 0 if n < q", sign(summary.result), *(context.unfolded(power(q, j)) for j in (0, 1))
        )
        return of_the_value(context, summary, sign, zero), runs(context, summary)

    @cached_property
    def digits(self) -> tuple[Lemma, Lemma]:
        summary = self._summaries.digits()
        (a, radix, length), k = summary.variables, self._bare.variable("k")
        context = self._bare.given(And(radix >= 1, length >= 0)).titled("digits").hiding(quot)
        loop = self._loop(digits, a, Seq(length, lambda _: radix))

        def so_far(t: Expr, k: Expr) -> Expr:
            places, left = loop.only(Seq, t), loop.only(ArithRef, t)
            place = Implies(between(0, k, t), places.at(k) == rem(shifted(a, radix, k), radix))
            return Implies(t <= length, And(places.length == t, left == shifted(a, radix, t), place))

        def is_digit(symbol: Expr) -> Expr:
            return Implies(between(0, k, length), symbol == rem(shifted(a, radix, length - 1 - k), radix))

        rounds = context.induct("each round takes off the last digit", so_far)
        fact = context.show(
            "the digits, most significant first",
            is_digit(summary.result.at(k)),
            rounds(length, length - 1 - k),
        )
        return of_the_value(context, summary, is_digit, fact, k), runs(
            context.knowing(rounds(length, 0)), summary
        )

    @cached_property
    def _fits(self) -> Lemma:
        monotone = self._arithmetic.monotone

        def statement(k: Expr, a: Expr, radix: Expr, length: Expr) -> Expr:
            fits = And(radix >= 1, between(0, a, power(radix, length)), k <= length)
            return Implies(fits, between(0, shifted(a, radix, k), power(radix, length - k)))

        def using(k: Expr, a: Expr, radix: Expr, length: Expr) -> list[Theorem]:
            left, room = quot(shifted(a, radix, k - 1), radix), power(radix, length - k)
            step = self._bare.unfolded(power(radix, length - k + 1))
            return [step, monotone(room, left, radix), monotone(left, 0, radix)]

        return self._bare.hiding(power).induct("digits: what is left of a number shrinks", statement, using)

    def telling_digit(self, a: Expr, b: Expr, radix: Expr, length: Expr) -> tuple[Expr, Theorem]:
        """A position such that two numbers below radix^length are equal if their digits there are."""
        return length - 1 - _highest(a, b, radix, length), self._telling(a, b, radix, length)

    @cached_property
    def _telling(self) -> Lemma:
        context = self._bare.hiding(shifted, _highest).titled("digits")

        def found(a: Expr, b: Expr, radix: Expr, k: Expr) -> Expr:
            at = _highest(a, b, radix, k)
            return Or(a == b, And(between(0, at, k), _differ(a, b, radix, at)))

        def using(k: Expr, a: Expr, b: Expr, radix: Expr) -> list[Theorem]:
            above = [quot(shifted(x, radix, k - 1), radix) for x in (a, b)]
            steps = [context.unfolded(shifted(x, radix, k)) for x in (a, b)]
            scaled = self._arithmetic.product(radix, above[0], radix, above[1])
            return [*steps, context.unfolded(_highest(a, b, radix, k)), scaled]

        def within(a: Expr, b: Expr, radix: Expr, length: Expr) -> Expr:
            small = [between(0, x, power(radix, length)) for x in (a, b)]
            return Implies(And(radix >= 1, length >= 0, *small), found(a, b, radix, length))

        low = context.induct(
            "numbers with one beginning differ in a later digit",
            lambda k, a, b, radix: Implies(
                And(radix >= 1, shifted(a, radix, k) == shifted(b, radix, k)), found(a, b, radix, k)
            ),
            using,
        )
        return context.show_all(
            "they determine the number",
            within,
            lambda a, b, radix, length: [
                low(length, a, b, radix),
                *(self._fits(length, x, radix, length) for x in (a, b)),
                context.unfolded(power(radix, 0)),
            ],
        )
