"""Lemma 6: if the message has short runs, so has its Diff-VT codeword.

A run in the codeword is a span of zeros in its Diff. Checks are densest at the start, so the span holds at
least as many message symbols as the first span of its length, and `longest_stretch` counts those.
"""

from functools import partial
from typing import Any

from diffvt_proofs.theorems.logic import And, Expr, Implies, Not, Or, Theorem, between
from diffvt_proofs.theorems.scripts import Context, Hint, Lemma, defined, holds_at, unfolded, witnesses
from diffvt_proofs.theorems.scripts.arithmetic import exponents_add, near, powers_grow
from diffvt_proofs.theorems.scripts.encoding.filling import Encoder
from diffvt_proofs.theorems.scripts.encoding.positions import Fillers
from diffvt_proofs.theorems.scripts.lemmas import weighed
from diffvt_proofs.theorems.semantics import Seq, Spec, least, power, truth


def keeps_runs_short(spec: Spec, code: Any, message: Seq, x: Seq) -> Expr:
    """The statement, for a `LimitedVT` whose base encodes the message as x."""
    limited = truth(spec.method(spec.get(code, "limiter"), "admits", message))
    return Implies(And(spec.get(code, "k") > 0, limited), truth(spec.method(code, "admits", x)))


def lemma_6(encoder: Encoder, message: Seq, code: Any) -> Theorem:
    """`code` is a `LimitedVT` around the encoder's. Suppose that a long run starts at i."""
    spec, drawn, n, ell = encoder.bench.spec, encoder.drawn, code.n, code.ell
    goal = keeps_runs_short(spec, code, message, encoder.output)
    (room, limited), admitted = goal.parts[0].parts, goal.parts[1]
    context, i = encoder.bench.context.hiding(*encoder.hidden), witnesses(admitted)[0]
    ordered = context.induct(
        "later positions hold more of the message", lambda k, j: Or(j < 0, j > k, drawn(j) <= drawn(k))
    )
    enough = context.hiding_all().show(
        "a span of ℓ holds more message symbols than the inner limit",
        Implies(And(room, i >= 0, i + ell < n), drawn(i + ell) - drawn(i) > code.inner_ell),
        _densest(encoder, context)(i, ell),
        _first_span(encoder, context, code, ordered),
    )
    zeros, run = _zeros(encoder, context, message, ell, admitted), holds_at(limited, drawn(i))
    offsets = witnesses(*(fact.formula for fact in run))
    equal = [zeros(ell, drawn(i) + k + step) for k in offsets for step in (0, 1)]
    return context.hiding_all().show("there is no long run", goal, enough, run, equal, ordered(n, i + ell))


def _zeros(encoder: Encoder, context: Context, message: Seq, ell: Expr, admitted: Expr) -> Lemma:
    """The message symbols that fall in a long run are 0."""
    bench, drawn, i = encoder.bench, encoder.drawn, witnesses(admitted)[0]
    y, inside = weighed(bench, encoder.output), between(0, i, bench.n - ell)

    def no_step(k: Expr) -> Expr:
        return Implies(And(Not(admitted), between(0, k, ell)), And(y.at(i + k) == 0, inside))

    def is_zero(k: Expr, m: Expr) -> Expr:
        return Implies(And(Not(admitted), k <= ell), Or(m < drawn(i), m >= drawn(i + k), message.at(m) == 0))

    def one_more(k: Expr, _: Expr) -> Hint:
        at = i + k - 1
        return steps(k - 1), encoder.seen(at), encoder.symbols(at), unfolded(encoder.spread.at(at))

    steps = context.show_all("a run's Diff is 0", no_step, partial(holds_at, admitted), near(0, bench.q))
    return context.hiding(y.table, *encoder.hidden).induct("so is the message there", is_zero, one_more)


def _first_span(encoder: Encoder, context: Context, code: Any, ordered: Lemma) -> Hint:
    """The spec's loop finds the first position up to which there are inner_ell + 1 message symbols."""
    place, size = encoder.bench.spec.notes["loop", "longest_stretch"].number, encoder.positions.size

    def found(t: Expr) -> Expr:
        return And(place(t) > code.inner_ell, place(t) == code.inner_ell + 1 + size(least(t, place(t))))

    counts = context.induct("longest_stretch skips the checks", found)
    return counts(code.n), ordered(code.ell, place(code.n))


def _densest(encoder: Encoder, context: Context) -> Lemma:
    """Below n the checks are the powers of q, and qᵃ⁺ᵇ > i + j if qᵃ > i and qᵇ > j."""
    bench, positions, n, q = encoder.bench, encoder.positions, encoder.bench.n, encoder.bench.q
    loop: Any = positions.growth
    first, size = Fillers(positions, loop.items(0)), positions.size
    suffice = first.capacity(), defined(loop.end, 0)
    no_more = bench.context.show("the powers suffice, so the loop adds no check", loop.end == 0, suffice)
    context, exponent = context.hiding(power, *positions.hidden).knowing(no_more), first.exponent

    def counted(v: Expr) -> Expr:
        e = exponent(v)
        return Implies(v < n, And(size(v) == e, Implies(e > 0, power(q, e - 1) <= v)))

    def one_more(v: Expr) -> Hint:
        e, j = exponent(v - 1), positions.source(v)
        yield first.no_gaps(v - 1), first.present(e), unfolded(loop.table(0)(v))
        yield powers_grow(j, e, q), powers_grow(e - 1, j, q)

    def no_denser(i: Expr, j: Expr) -> Expr:
        return Implies(And(i >= 0, j >= 0, i + j < n), size(i + j) <= size(i) + size(j))

    def powers(i: Expr, j: Expr) -> Hint:
        a, b, c = exponent(i), exponent(j), exponent(i + j)
        yield ((counts(v), first.no_gaps(v)) for v in (i, j, i + j))
        yield exponents_add(b, a, q), powers_grow(c - 1, a + b, q)

    counts = context.induct("the checks below n are the powers of q", counted, one_more)
    return context.hiding_all().show_all("no span has more checks than the first", no_denser, powers)
