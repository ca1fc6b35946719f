"""The hypotheses of a code's theorem: two of its words have one label, and differ as one error lets them.

The conclusion is always that the words are equal.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from diffvt_proofs.theorems.logic import And, Expr, Implies, Or, Theorem, between
from diffvt_proofs.theorems.scripts.context import Context, Hints, Lemma, no_hints
from diffvt_proofs.theorems.scripts.workbench import Workbench
from diffvt_proofs.theorems.semantics.spec.values import Seq
from diffvt_proofs.theorems.statements.balls import alike
from diffvt_proofs.theorems.statements.meanings import window_size
from diffvt_proofs.theorems.statements.statement import agree


@dataclass(frozen=True)
class Shift:
    """The words agree outside start..stop − 1. Inside, v is u moved left by `size` places."""

    size: Expr
    start: Expr
    stop: Expr

    def fits(self, n: Expr, P: Expr | None) -> Expr:
        return And(self.start >= 0, self.start <= self.stop, self.stop <= n, P is None or self.width <= P)

    @property
    def width(self) -> Expr:
        return self.stop - self.start

    def holds(self, u: Seq, v: Seq, k: Expr) -> Expr:
        moved = Implies(between(self.start, k, self.stop - self.size), u.at(k + self.size) == v.at(k))
        return And(moved, Or(between(self.start, k, self.stop), u.at(k) == v.at(k)))


@dataclass(frozen=True)
class TwoPlaces:
    """The words agree except at i and j, which need not be positions."""

    i: Expr
    j: Expr

    def fits(self, n: Expr, P: Expr | None) -> Expr:
        return True

    def holds(self, u: Seq, v: Seq, k: Expr) -> Expr:
        return Or(k == self.i, k == self.j, u.at(k) == v.at(k))


Difference: TypeAlias = Shift | TwoPlaces


def _sizes(code: Any, u: Seq, v: Seq, difference: Difference) -> Expr:
    return And(u.length == code.n, v.length == code.n, difference.fits(code.n, window_size(code)))


def _symbols(code: Any, u: Seq, v: Seq, difference: Difference) -> Callable[[Expr], Expr]:
    return lambda k: And(
        between(0, u.at(k), code.q),
        between(0, v.at(k), code.q),
        Implies(between(0, k, code.n), difference.holds(u, v, k)),
    )


@dataclass(frozen=True)
class Case:
    bench: Workbench
    context: Context
    """It knows the lengths of the words, and that the difference fits in them and in any window."""

    code: Any
    u: Seq
    v: Seq
    difference: Any
    fits: Theorem
    alike: Theorem
    symbols: Theorem
    """At any position: both words have symbols of the alphabet, and differ as they may."""

    @staticmethod
    def supposed(bench: Workbench, context: Context, u: Seq, v: Seq, difference: Difference) -> "Case":
        code = bench.code
        fits, labels = map(
            context.logic.assume, (_sizes(code, u, v, difference), alike(bench.spec, code, u, v))
        )
        symbols = context.assume(_symbols(code, u, v, difference))
        return Case(bench, context.knowing(fits), code, u, v, difference, fits, labels, symbols)

    @staticmethod
    def shown(
        bench: Workbench,
        context: Context,
        code: Any,
        words: tuple[Seq, Seq],
        difference: Difference,
        labels: Iterable[Theorem],
        sizes: Iterable[Theorem] = (),
        symbols: Hints = no_hints,
    ) -> "Case":
        """The last three are the facts from which each hypothesis follows."""
        u, v = words
        one_label = context.hiding_all().show("the labels agree", alike(bench.spec, code, u, v), *labels)
        fits = context.show("the error fits", _sizes(code, u, v, difference), *sizes)
        context = context.knowing(fits)
        lemma = context.show_all("the words differ by the error", _symbols(code, u, v, difference), symbols)
        return Case(bench, context, code, u, v, difference, fits, one_label, lemma)

    def seen_by(self, code: Any) -> "Case":
        """The same words and difference, for a code within this one."""
        words, symbols = (self.u, self.v), self.symbols
        return Case.shown(
            self.bench, self.context, code, words, self.difference, [self.alike], (), lambda k: [symbols(k)]
        )

    def supposing(self, condition: Expr, prove: Callable[["Case"], Lemma]) -> Lemma:
        return self.context.supposing(condition, lambda inner: prove(replace(self, context=inner)))

    def equal(self, k: Expr) -> Expr:
        return agree(self.u, self.v, k)

    def conclude(self, using: Hints) -> Lemma:
        return self.context.show_all("the words are equal", self.equal, using)
