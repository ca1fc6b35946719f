"""Lemma 6: if the message has short runs, so has its Diff-VT codeword.

A run in the codeword is a span of zeros in its Diff. Checks are densest at the start, so the span holds at
least as many message symbols as the first span of its length, and `longest_stretch` counts those.
"""

from collections.abc import Iterator
from typing import Any

from z3 import ArithRef

from diffvt_proofs.theorems.logic import And, Expr, Implies, Or, Theorem, between
from diffvt_proofs.theorems.scripts.context import Lemma
from diffvt_proofs.theorems.scripts.encoding.filling import Encoder
from diffvt_proofs.theorems.scripts.encoding.positions import Fillers
from diffvt_proofs.theorems.scripts.lemmas import weighed
from diffvt_proofs.theorems.semantics.spec.interpreter import Spec
from diffvt_proofs.theorems.semantics.spec.values import Members, Seq, least, truth
from diffvt_proofs.theorems.semantics.symbols import power


def keeps_runs_short(spec: Spec, code: Any, message: Seq, x: Seq) -> Expr:
    """The statement, for a `LimitedVT` whose base encodes the message as x."""
    limited = truth(spec.method(spec.get(code, "limiter"), "admits", message))
    return Implies(And(spec.get(code, "k") > 0, limited), truth(spec.method(code, "admits", x)))


class Stretches:
    def __init__(self, encoder: Encoder, message: Seq, code: Any) -> None:
        """The encoder's own proof must be done. `code` is a `LimitedVT` around its code."""
        self.encoder, self.message, self.code = encoder, message, code
        self.bench, self.spec, self.positions = encoder.bench, encoder.spec, encoder.positions
        self.goal = keeps_runs_short(self.spec, code, message, encoder.output)
        self.drawn, self.size = encoder.drawn, self.positions.size
        self.context = self.bench.context.titled("Lemma 6").hiding(*self.positions.opaque, *encoder.opaque)

    def prove(self) -> Theorem:
        spec, code, context, drawn, x = self.spec, self.code, self.context, self.drawn, self.encoder.output
        admitted = truth(spec.method(code, "admits", x))
        i, ell = context.witnesses(admitted)[0], code.ell
        ordered = context.induct(
            "later positions have drawn more",
            lambda k, j: Implies(between(0, j, k + 1), drawn(j) <= drawn(k)),
        )
        enough = context.hiding_all().show(
            "a span of ℓ holds more message symbols than the inner limit",
            Implies(
                And(spec.get(code, "k") > 0, i >= 0, i + ell < code.n),
                drawn(i + ell) - drawn(i) > code.inner_ell,
            ),
            self._densest()(i, ell),
            *self._first_span(ordered),
            *(self.encoder.counted(k, 0) for k in (i, ell, i + ell)),
        )
        zeros = self._zeros(admitted, i)
        limited = truth(spec.method(spec.get(code, "limiter"), "admits", self.message))
        run = context.at(limited, drawn(i))
        offsets = dict.fromkeys(k for fact in run for k in context.witnesses(fact.formula))
        equal = [zeros(ell, drawn(i) + k + step) for k in offsets for step in (0, 1)]
        whole = ordered(code.n, i + ell), self.encoder.counted(code.n, 0), self.encoder.counted(i, 0)
        return context.hiding_all().show(
            "the codeword has no long run", self.goal, enough, *run, *equal, *whole
        )

    def _zeros(self, admitted: Expr, i: Expr) -> Lemma:
        """If a long run starts at i, the message symbols that fall in it are 0."""
        bench, encoder, drawn, x = self.bench, self.encoder, self.drawn, self.encoder.output
        y, context = weighed(bench, x), bench.context.titled("Lemma 6")
        level = context.hiding(*encoder.opaque, *self.positions.opaque).show_all(
            "a long run has the differences 0",
            lambda k: Implies(
                And(~admitted, between(0, k, self.code.ell)),
                And(y.at(i + k) == 0, between(0, i, bench.n - self.code.ell)),
            ),
            lambda k: [*context.at(admitted, k), bench.arithmetic.near(0, bench.q)],
        )

        def using(k: Expr, _: Expr) -> Iterator[Theorem]:
            at = i + k - 1
            yield from (level(k - 1), encoder.seen(at), encoder.symbols(at))
            yield bench.context.unfolded(encoder.spread.at(at))

        return self.context.hiding(y.table, *encoder.opaque, *self.positions.opaque).induct(
            "the message is 0 under a long run",
            lambda k, m: Implies(
                And(~admitted, k <= self.code.ell),
                Or(m < drawn(i), m >= drawn(i + k), self.message.at(m) == 0),
            ),
            using,
        )

    def _first_span(self, ordered: Lemma) -> list[Theorem]:
        """The spec's loop finds the first position up to which there are inner_ell + 1 message symbols."""
        loop, n, inner_ell = self.spec.notes["loop", "longest_stretch"], self.code.n, self.code.inner_ell

        def found(t: Expr) -> Expr:
            place = loop.only(ArithRef, t)
            return And(place > inner_ell, place == inner_ell + 1 + self.size(least(t, place)))

        place = loop.only(ArithRef, n)
        counts = self.context.induct(
            "longest_stretch skips the checks", found, lambda t: [self.bench.context.unfolded(self.size(t))]
        )
        return [counts(n), self.encoder.counted(place, 0), ordered(self.code.ell, place)]

    def _densest(self) -> Lemma:
        """Below n the checks are the powers of q, and qᵃ⁺ᵇ > i + j if qᵃ > i and qᵇ > j."""
        bench, positions, growth = self.bench, self.positions, self.positions.growth
        assert growth
        n, q, arithmetic = bench.n, bench.q, bench.arithmetic
        first = Fillers(positions, growth.only(Members, 0))
        exponent = first.exponent
        context = self.context.hiding(power, *positions.opaque)
        context = context.knowing(
            bench.context.show(
                "the loop adds no check", growth.end == 0, first.capacity(), context.chosen(growth.end, 0)
            )
        )

        def counted(v: Expr) -> Expr:
            e = exponent(v)
            return Implies(v < n, And(self.size(v) == e, Implies(e > 0, power(q, e - 1) <= v)))

        def using(v: Expr) -> Iterator[Theorem]:
            e, member = exponent(v - 1), bench.context.unfolded(growth.symbol(Members)(0)(v))
            yield from (first.no_gaps(v - 1), first.present(e), member)
            j = positions.source(v)
            yield from (arithmetic.powers_grow(j, e, q), arithmetic.powers_grow(e - 1, j, q))

        counts = context.induct("the checks below n are the powers of q", counted, using)

        def product(i: Expr, j: Expr) -> Iterator[Theorem]:
            a, b, c = exponent(i), exponent(j), exponent(i + j)
            yield from (lemma(v) for v in (i, j, i + j) for lemma in (counts, first.no_gaps))
            yield from (arithmetic.exponents_add(b, a, q), arithmetic.powers_grow(c - 1, a + b, q))
            yield arithmetic.above_sum(power(q, a), power(q, b))

        return context.hiding_all().show_all(
            "no span has more checks than the first",
            lambda i, j: Implies(
                And(i >= 0, j >= 0, i + j < n), self.size(i + j) <= self.size(i) + self.size(j)
            ),
            product,
        )
