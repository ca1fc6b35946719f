"""What the spec's logarithms and digits are. Each lemma is shown once, for arbitrary arguments."""

from functools import partial
from typing import Any

from diffvt_proofs.theorems.logic import And, Expr, If, Implies, Integer, Or, Theorem, between
from diffvt_proofs.theorems.scripts import Context, Lemma, defined, once, unfolded
from diffvt_proofs.theorems.scripts.arithmetic import monotone, outgrows
from diffvt_proofs.theorems.scripts.context import lemma, library
from diffvt_proofs.theorems.scripts.summarised import of_the_value, runs
from diffvt_proofs.theorems.semantics import CallSummary, Seq, Spec, greatest, power, quot, recursion, rem
from diffvt_spec.radix import digits, floor_log
from diffvt_spec.words import ceil_log

_A, _B, _RADIX = map(Integer, ("a", "b", "radix"))

shifted = recursion("shifted", _A, lambda _, left: quot(left, _RADIX), _A, _RADIX)
"""A number without its last k digits in a radix."""


def _differ(a: Expr, b: Expr, radix: Expr, k: Expr) -> Expr:
    return rem(shifted(a, radix, k), radix) != rem(shifted(b, radix, k), radix)


_highest = recursion("highest", -1, lambda k, lower: If(_differ(_A, _B, _RADIX, k), k, lower), _A, _B, _RADIX)
"""The highest of the last k digits in which two numbers differ."""


def _loop(function: Any, *arguments: Any) -> Any:
    (spec := Spec(None, Context.empty().unknowns, library().summaries)).inline(function, *arguments)
    return spec.notes["loop", function.__name__]


def _counting(function: Any, n: Expr, q: Expr) -> tuple[Context, Expr]:
    """A logarithm's loop counts its rounds, and ends. Gives a context that knows so, and their number."""
    context, loop = Context.empty().given(q >= 2).titled(function.__name__), _loop(function, n, q)
    counts = context.induct("it counts its rounds", lambda t: loop.number(t) == t)
    context = context.learn(loop.number, counts).learn(power, lambda base, j: outgrows(j, base))
    return context.knowing(defined(loop.end, t) for t in (greatest(n, 0), 0)), loop.end


def of_ceil_log(summary: CallSummary) -> tuple[Lemma, ...]:
    """Its sign, that it runs, and that it is the least exponent that reaches n."""
    (n, q), m, j = summary.variables, summary.result, Integer("j")
    context, rounds = _counting(ceil_log, n, q)

    def sign(m: Expr) -> Expr:
        return And(m >= 0, (m > 0) == (n > 1))

    def reaches(m: Expr) -> Expr:
        return Implies(between(0, j, m + 1), (power(q, j) < n) == (j < m))

    lowest = context.show("it is the least that reaches n", reaches(m), defined(rounds, j))
    positive = context.show("it is positive if n > 1", sign(m), unfolded(power(q, 0)))
    least = of_the_value(summary, reaches, lowest, j)
    return of_the_value(summary, sign, positive), runs(context, summary), least


def below_the_log(n: Expr, q: Expr, j: Expr) -> Theorem:
    """For j up to ceil_log(n, q): qʲ < n, except at the end."""
    summary = library().summaries.logarithm(ceil_log)
    return once(id(summary), partial(of_ceil_log, summary))[2](n, q, j)


def of_floor_log(summary: CallSummary) -> tuple[Lemma, Lemma]:
    n, q = summary.variables
    context, _ = _counting(floor_log, n, q)

    def sign(m: Expr) -> Expr:
        return And(m >= 0, Implies(n < q, m == 0))

    zero = context.show("it is 0 if n < q", sign(summary.result), unfolded(power(q, 1)))
    return of_the_value(summary, sign, zero), runs(context, summary)


def of_digits(summary: CallSummary) -> tuple[Lemma, Lemma]:
    (a, radix, length), k = summary.variables, Integer("k")
    context = Context.empty().given(And(radix >= 1, length >= 0)).titled("digits").hiding(quot)
    loop = _loop(digits, a, Seq(length, lambda _: radix))

    def so_far(t: Expr, k: Expr) -> Expr:
        places, left = loop.items(t), loop.number(t) == shifted(a, radix, t)
        place = Implies(between(0, k, t), places.at(k) == rem(shifted(a, radix, k), radix))
        return Implies(t <= length, And(places.length == t, left, place))

    def is_digit(symbol: Expr) -> Expr:
        return Implies(between(0, k, length), symbol == rem(shifted(a, radix, length - 1 - k), radix))

    rounds = context.induct("each round takes off the last digit", so_far)
    fact = context.show("the highest first", is_digit(summary.result.at(k)), rounds(length, length - 1 - k))
    return of_the_value(summary, is_digit, fact, k), runs(context, summary, rounds(length, 0))


@lemma("what is left of a number shrinks", Context.induct, [power])
def _shrinks(k: Expr, a: Expr, radix: Expr, length: Expr) -> Any:
    left, room = quot(shifted(a, radix, k - 1), radix), power(radix, length - k)
    fits = And(radix >= 1, between(0, a, power(radix, length)), k <= length)
    hints = unfolded(power(radix, length - k + 1)), monotone(room, left, radix), monotone(left, 0, radix)
    return Implies(fits, between(0, shifted(a, radix, k), room)), hints


def _found(a: Expr, b: Expr, radix: Expr, k: Expr) -> Expr:
    at = _highest(a, b, radix, k)
    return Or(a == b, And(between(0, at, k), _differ(a, b, radix, at)))


@lemma("numbers with one beginning differ in a later digit", Context.induct, [shifted, _highest])
def _later(k: Expr, a: Expr, b: Expr, radix: Expr) -> Any:
    first, second = shifted(a, radix, k), shifted(b, radix, k)
    claim = Implies(And(radix >= 1, first == second), _found(a, b, radix, k))
    return claim, unfolded(first, second, _highest(a, b, radix, k))


@lemma("the digits determine the number", hiding=[shifted, _highest])
def _telling(a: Expr, b: Expr, radix: Expr, length: Expr) -> Any:
    small = And(radix >= 1, length >= 0, *(between(0, x, power(radix, length)) for x in (a, b)))
    hints = _later(length, a, b, radix), [_shrinks(length, x, radix, length) for x in (a, b)]
    return Implies(small, _found(a, b, radix, length)), hints, unfolded(power(radix, 0))


def telling_digit(a: Expr, b: Expr, radix: Expr, length: Expr) -> tuple[Expr, Theorem]:
    """A position such that two numbers below radix^length are equal if their digits there are."""
    return length - 1 - _highest(a, b, radix, length), _telling(a, b, radix, length)
