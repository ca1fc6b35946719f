"""The hypotheses of a code's theorem: two of its words have one label, and differ as one error lets them.

The conclusion is always that the words are equal. A `Case` is made only by supposing the hypotheses, or by
showing them, so a theorem can be applied to any case.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from diffvt_proofs.theorems.induction.deduction import Context, Hints, Lemma, no_hints
from diffvt_proofs.theorems.induction.meanings import window_size
from diffvt_proofs.theorems.induction.setting import Setting, agree
from diffvt_proofs.theorems.semantics.formulas import And, Implies, Or
from diffvt_proofs.theorems.semantics.interpreter import Spec
from diffvt_proofs.theorems.semantics.sequences import same
from diffvt_proofs.theorems.semantics.theory import Fact, Term, between
from diffvt_proofs.theorems.semantics.values import Seq, truth


@dataclass(frozen=True)
class Shift:
    """The words agree outside start..stop − 1. Inside, v is u moved left by `size` places."""

    size: Term
    start: Term
    stop: Term

    def fits(self, n: Term, P: Term | None) -> Term:
        return And(self.start >= 0, self.start <= self.stop, self.stop <= n, P is None or self.width <= P)

    @property
    def width(self) -> Term:
        return self.stop - self.start

    def holds(self, u: Seq, v: Seq, k: Term) -> Term:
        moved = Implies(between(self.start, k, self.stop - self.size), u.at(k + self.size) == v.at(k))
        return And(moved, Or(between(self.start, k, self.stop), u.at(k) == v.at(k)))


@dataclass(frozen=True)
class TwoPlaces:
    """The words agree except at i and j, which need not be positions."""

    i: Term
    j: Term

    def fits(self, n: Term, P: Term | None) -> Term:
        return True

    def holds(self, u: Seq, v: Seq, k: Term) -> Term:
        return Or(k == self.i, k == self.j, u.at(k) == v.at(k))


Difference: TypeAlias = Shift | TwoPlaces


def alike(spec: Spec, code: Any, u: Seq, v: Seq) -> Term:
    """Both words meet the constraint, and they have one label."""
    admitted = (truth(spec.method(code, "admits", x)) for x in (u, v))
    return And(*admitted, same(spec, spec.method(code, "label", u), spec.method(code, "label", v)))


def _sizes(code: Any, u: Seq, v: Seq, difference: Difference) -> Term:
    return And(u.length == code.n, v.length == code.n, difference.fits(code.n, window_size(code)))


def _symbols(code: Any, u: Seq, v: Seq, difference: Difference) -> Callable[[Term], Term]:
    return lambda k: Implies(
        between(0, k, code.n),
        And(between(0, u.at(k), code.q), between(0, v.at(k), code.q), difference.holds(u, v, k)),
    )


@dataclass(frozen=True)
class Case:
    setting: Setting
    context: Context
    """It knows the lengths of the words, and that the difference fits in them and in any window."""

    code: Any
    u: Seq
    v: Seq
    difference: Any
    alike: Fact
    symbols: Lemma
    """At any position: both words have symbols of the alphabet, and differ as they may."""

    @staticmethod
    def supposed(setting: Setting, context: Context, u: Seq, v: Seq, difference: Difference) -> "Case":
        code = setting.code
        context, symbols = context.given(_sizes(code, u, v, difference)).assume(
            _symbols(code, u, v, difference)
        )
        context, labels = context.assume(lambda: alike(setting.spec, code, u, v))
        return Case(setting, context, code, u, v, difference, labels(), symbols)

    @staticmethod
    def shown(
        setting: Setting,
        context: Context,
        code: Any,
        words: tuple[Seq, Seq],
        difference: Difference,
        labels: Iterable[Fact],
        sizes: Iterable[Fact] = (),
        symbols: Hints = no_hints,
    ) -> "Case":
        """The last three are the facts from which each hypothesis follows."""
        u, v = words
        one_label = context.hiding_all().show("the labels agree", alike(setting.spec, code, u, v), *labels)
        context = context.knowing(context.show("the error fits", _sizes(code, u, v, difference), *sizes))
        lemma = context.show_all("the words differ by the error", _symbols(code, u, v, difference), symbols)
        return Case(setting, context, code, u, v, difference, one_label, lemma)

    def seen_by(self, code: Any) -> "Case":
        """The same words and difference, for a code within this one."""
        words, symbols = (self.u, self.v), self.symbols
        return Case.shown(
            self.setting, self.context, code, words, self.difference, [self.alike], (), lambda k: [symbols(k)]
        )

    def supposing(self, condition: Term, prove: Callable[["Case"], Lemma]) -> Lemma:
        return self.context.supposing(condition, lambda inner: prove(replace(self, context=inner)))

    def equal(self, k: Term) -> Term:
        return agree(self.u, self.v, k)

    def conclude(self, using: Hints) -> Lemma:
        return self.context.show_all("the words are equal", self.equal, using)
