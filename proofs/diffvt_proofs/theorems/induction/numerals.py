"""What the spec's logarithms and digits are. Each is shown once, for arbitrary arguments.

A call is then replaced by a term, so that a composed code has no loops of its own.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

from z3 import ArithRef

from diffvt_proofs.theorems.induction.deduction import Context, Lemma
from diffvt_proofs.theorems.induction.setting import Setting, finish
from diffvt_proofs.theorems.semantics.formulas import And, If, Implies, Or
from diffvt_proofs.theorems.semantics.interpreter import Spec
from diffvt_proofs.theorems.semantics.theory import Fact, Function, Term, between, tidy
from diffvt_proofs.theorems.semantics.values import Seq, greatest, scalar, sequence
from diffvt_spec.radix import digits, floor_log
from diffvt_spec.words import ceil_log


def numerals(setting: Setting) -> "Numerals":
    return setting.once(Numerals, lambda: Numerals(setting))


class Numerals:
    def __init__(self, setting: Setting) -> None:
        self._bare, self._arithmetic, self._theory = setting.bare, setting.arithmetic, setting.theory
        self.shifted = shifted = self._theory.function("shifted", 3)
        """A number without its last k digits in a radix."""
        self._theory.define(
            shifted,
            lambda a, radix, k: (
                shifted(a, radix, k) == If(k > 0, self._theory.quot(shifted(a, radix, k - 1), radix), a)
            ),
            recursive=True,
        )

    def stand_ins(self, spec: Spec) -> dict[Any, Callable[..., Any]]:
        def logarithm(symbol: Function, n: Term, q: Term) -> Term:
            spec.demand(scalar(q) >= 2)
            return symbol(scalar(n), q)

        def places(value: Term, radices: Any) -> Any:
            if isinstance(radices, tuple):
                return NotImplemented
            radices, k = sequence(radices), self._theory.variable("k")
            radix = tidy(radices.at(0))
            spec.demand(And(radix >= 1, Implies(between(0, k, radices.length), radices.at(k) == radix)))
            return self._digits(scalar(value), radix, tidy(radices.length))

        return {
            ceil_log: lambda n, q: logarithm(self._ceil_log[0], n, q),
            floor_log: lambda n, q: logarithm(self._floor_log, n, q),
            digits: places,
        }

    def least(self, n: Term, q: Term, j: Term) -> Fact:
        """For j up to ceil_log(n, q): qʲ < n, except at the end."""
        return self._ceil_log[1](n, q, j)

    def _counting(self, function: Any) -> tuple[Context, Spec, Term, Term, Term]:
        """Run a logarithm, whose loop counts its rounds, on arbitrary n and q."""
        n, q, spec = self._theory.variable("n"), self._theory.variable("q"), Spec(self._theory, 0)
        result, context = spec(function, n, q), self._bare.given(q >= 2).titled(function.__name__)
        loop = spec.loops[function.__name__]
        counts = context.induct("it counts its rounds", lambda t: loop.only(ArithRef, t) == t)
        context.learn(loop.symbol(ArithRef), counts)
        context.learn(self._theory.power, lambda base, j: self._arithmetic.outgrows(j, base))
        context = context.knowing(loop.ends(greatest(n, 0)), loop.ends(0))
        finish(spec, context)
        return context, spec, n, q, result

    @cached_property
    def _ceil_log(self) -> tuple[Function, Lemma]:
        power, log = self._theory.power, self._theory.function("ceil_log", 2)

        def sign(n: Term, q: Term, m: Term) -> Term:
            return Implies(q >= 2, And(m >= 0, (m > 0) == (n > 1)))

        def least(n: Term, q: Term, m: Term, j: Term) -> Term:
            return Implies(And(q >= 2, between(0, j, m + 1)), (power(q, j) < n) == (j < m))

        context, spec, n, q, m = self._counting(ceil_log)
        ends = spec.loops["ceil_log"].ends
        shown = context.show_all(
            "it is the least exponent that reaches n", lambda j: least(n, q, m, j), lambda j: [ends(j)]
        )
        context.show("it is positive if n > 1", sign(n, q, m), shown(0), self._theory.unfolded(power(q, 0)))
        self._theory.define(log, lambda n, q: sign(n, q, log(n, q)))
        return log, self._bare.cite(lambda n, q, j: least(n, q, log(n, q), j))

    @cached_property
    def _floor_log(self) -> Function:
        power, log = self._theory.power, self._theory.function("floor_log", 2)

        def sign(n: Term, q: Term, m: Term) -> Term:
            return Implies(q >= 2, And(m >= 0, Implies(n < q, m == 0)))

        context, _, n, q, m = self._counting(floor_log)
        context.show("it is 0 if n < q", sign(n, q, m), *(self._theory.unfolded(power(q, j)) for j in (0, 1)))
        self._theory.define(log, lambda n, q: sign(n, q, log(n, q)))
        return log

    @cached_property
    def _digits(self) -> Callable[[Term, Term, Term], Seq]:
        theory, spec = self._theory, Spec(self._theory, 0)

        def formula(a: Term, radix: Term, length: Term) -> Seq:
            return Seq(length, lambda k: theory.rem(self.shifted(a, radix, length - 1 - k), radix))

        a, radix, length = map(theory.variable, ("a", "radix", "length"))
        context = self._bare.given(radix >= 1, length >= 0).titled("digits").hiding(theory.quot)
        result, loop = spec(digits, a, Seq(length, lambda _: radix)), spec.loops["digits"]

        def so_far(t: Term, k: Term) -> Term:
            places, left = loop.only(Seq, t), loop.only(ArithRef, t)
            place = Implies(between(0, k, t), places.at(k) == theory.rem(self.shifted(a, radix, k), radix))
            return Implies(t <= length, And(places.length == t, left == self.shifted(a, radix, t), place))

        rounds = context.induct("each round takes off the last digit", so_far)
        expected = formula(a, radix, length)
        context.show_all(
            "the digits, most significant first",
            lambda k: And(
                result.length == length, Implies(between(0, k, length), result.at(k) == expected.at(k))
            ),
            lambda k: [rounds(length, length - 1 - k)],
        )
        finish(spec, context)
        return formula

    @cached_property
    def _fits(self) -> Lemma:
        power, monotone = self._theory.power, self._arithmetic.monotone

        def statement(k: Term, a: Term, radix: Term, length: Term) -> Term:
            fits = And(radix >= 1, between(0, a, power(radix, length)), k <= length)
            return Implies(fits, between(0, self.shifted(a, radix, k), power(radix, length - k)))

        def using(k: Term, a: Term, radix: Term, length: Term) -> list[Fact]:
            left, room = self._theory.quot(self.shifted(a, radix, k - 1), radix), power(radix, length - k)
            step = self._theory.unfolded(power(radix, length - k + 1))
            return [step, monotone(room, left, radix), monotone(left, 0, radix)]

        return self._bare.hiding(power).induct("digits: what is left of a number shrinks", statement, using)

    def telling_digit(self, a: Term, b: Term, radix: Term, length: Term) -> tuple[Term, Fact]:
        """A position such that two numbers below radix^length are equal if their digits there are."""
        place, lemma = self._telling
        return length - 1 - place(a, b, radix, length), lemma(a, b, radix, length)

    @cached_property
    def _telling(self) -> tuple[Function, Lemma]:
        theory, shifted, place = self._theory, self.shifted, self._theory.function("telling", 4)

        def differ(a: Term, b: Term, radix: Term, k: Term) -> Term:
            return theory.rem(shifted(a, radix, k), radix) != theory.rem(shifted(b, radix, k), radix)

        def highest(a: Term, b: Term, radix: Term, k: Term) -> Term:
            here = Or(k <= 0, differ(a, b, radix, k - 1))
            return place(a, b, radix, k) == If(here, k - 1, place(a, b, radix, k - 1))

        def found(a: Term, b: Term, radix: Term, k: Term) -> Term:
            at = place(a, b, radix, k)
            return Or(a == b, And(between(0, at, k), differ(a, b, radix, at)))

        def using(k: Term, a: Term, b: Term, radix: Term) -> list[Fact]:
            above = [theory.quot(shifted(x, radix, k - 1), radix) for x in (a, b)]
            steps = [theory.unfolded(shifted(x, radix, k)) for x in (a, b)]
            scaled = self._arithmetic.product(radix, above[0], radix, above[1])
            return [*steps, theory.unfolded(place(a, b, radix, k)), scaled]

        def within(a: Term, b: Term, radix: Term, length: Term) -> Term:
            small = [between(0, x, theory.power(radix, length)) for x in (a, b)]
            return Implies(And(radix >= 1, length >= 0, *small), found(a, b, radix, length))

        theory.define(place, highest, recursive=True)
        context = self._bare.hiding(shifted, place).titled("digits")
        low = context.induct(
            "numbers with one beginning differ in a later digit",
            lambda k, a, b, radix: Implies(
                And(radix >= 1, shifted(a, radix, k) == shifted(b, radix, k)), found(a, b, radix, k)
            ),
            using,
        )
        return place, context.show_all(
            "they determine the number",
            within,
            lambda a, b, radix, length: [
                low(length, a, b, radix),
                *(self._fits(length, x, radix, length) for x in (a, b)),
                theory.unfolded(theory.power(radix, 0)),
            ],
        )
