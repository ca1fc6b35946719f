"""A code's theorem: two of its words that have one label, and differ as one error lets them, are equal.

A *case* holds those hypotheses. The theorem is proved once, for arbitrary words, and applied by substitution.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, TypeAlias

from diffvt_proofs.theorems.logic import And, Expr, Implies, Or, Theorem, between, for_all, number
from diffvt_proofs.theorems.scripts import Context, Hint, Lemma, Workbench, assume, logic, once
from diffvt_proofs.theorems.semantics import Seq, Whole, arguments_of, family
from diffvt_proofs.theorems.statements import agree, window_size
from diffvt_proofs.theorems.statements.balls import alike


class Shift(NamedTuple):
    """The words agree outside start..stop − 1. Inside, v is u moved left by `size` places."""

    size: Expr
    start: Expr
    stop: Expr

    @property
    def width(self) -> Expr:
        return self.stop - self.start

    def fits(self, n: Expr, P: Expr | None) -> Expr:
        return And(self.start >= 0, self.start <= self.stop, self.stop <= n, P is None or self.width <= P)

    def holds(self, u: Seq, v: Seq, k: Expr) -> Expr:
        moved = Implies(between(self.start, k, self.stop - self.size), u.at(k + self.size) == v.at(k))
        return And(moved, Or(between(self.start, k, self.stop), u.at(k) == v.at(k)))


class TwoPlaces(NamedTuple):
    """The words agree except at i and j, which need not be positions."""

    i: Expr
    j: Expr

    def fits(self, n: Expr, P: Expr | None) -> Expr:
        return True

    def holds(self, u: Seq, v: Seq, k: Expr) -> Expr:
        return Or(k == self.i, k == self.j, u.at(k) == v.at(k))


def _sizes(code: Any, u: Seq, v: Seq, difference: Any) -> Expr:
    return And(u.length == code.n, v.length == code.n, difference.fits(code.n, window_size(code)))


def _symbols(code: Any, u: Seq, v: Seq, difference: Any, k: Expr) -> Expr:
    differ = Implies(between(0, k, code.n), difference.holds(u, v, k))
    return And(between(0, u.at(k), code.q), between(0, v.at(k), code.q), differ)


class Case(NamedTuple):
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
    def shown(
        bench: Workbench, context: Context, of: tuple[Any, ...], labels: Hint, symbols: Hint, sizes: Hint = ()
    ) -> "Case":
        """`of` has the code, the two words and their difference. Each hint helps with one hypothesis."""
        code, u, v, difference = of
        one_label = context.hiding_all().show("the labels agree", alike(bench.spec, code, u, v), labels)
        context = context.knowing(fits := context.show("the error fits", _sizes(*of), sizes))
        differ = context.show_all("the words differ by the error", partial(_symbols, *of), symbols)
        return Case(bench, context, code, u, v, difference, fits, one_label, differ)

    def seen_by(self, code: Any, difference: Shift | None = None) -> "Case":
        """The same words, for a code within this one."""
        of = code, self.u, self.v, difference or self.difference
        return Case.shown(self.bench, self.context, of, self.alike, self.symbols)

    def supposing(self, condition: Expr, prove: "Argument") -> Lemma:
        return self.context.supposing(condition, lambda inner: prove(self._replace(context=inner)))

    def equal(self, k: Expr) -> Expr:
        return agree(self.u, self.v, k)

    def conclude(self, *hints: Hint) -> Lemma:
        return self.context.show_all("the words are equal", self.equal, *hints)


Argument: TypeAlias = Callable[[Case], Lemma]
"""Shows that the words of a case are equal."""


def by_its_theorem(case: Case, argument: Argument) -> Lemma:
    """The words are equal, by an instance of their code's theorem. The argument proves that, once."""
    bench, code, difference, own = case.bench, case.code, case.difference, case.code is case.bench.code
    kind = f"shift by {number(difference.size)}" if isinstance(difference, Shift) else "two places"
    about = bench if own else once((Workbench, family(code)), lambda: Workbench.general(code))
    formal, theorem = once((about, kind), lambda: _prove(about, kind, difference, argument))
    pairs = [(formal.u.table, case.u.table), (formal.v.table, case.v.table)]
    pairs += zip(formal.difference[-2:], difference[-2:], strict=True)
    pairs += () if own else zip(arguments_of(formal.code), arguments_of(code), strict=True)
    reasons = [(old.formula, new) for old, new in zip(formal[-3:], case[-3:], strict=True)]
    common = [hypothesis for fact in bench.context.known for hypothesis in fact.hypotheses] if own else []
    return case.context.instances("the theorem applies", [theorem], pairs, reasons, common)[0]


def _prove(bench: Workbench, kind: str, like: Any, argument: Argument) -> tuple[Case, Theorem]:
    """The theorem for any words, and any difference like this one."""
    code, new, is_shift = bench.code, bench.spec.unknowns, isinstance(like, Shift)
    u, v, k = Whole(bench.n, new.table("u")), Whole(bench.n, new.table("v")), new.variable("k")
    i, j = map(new.variable, ("start", "stop") if is_shift else "ij")
    difference = Shift(like.size, i, j) if is_shift else TwoPlaces(i, j)
    fits, labels = assume(_sizes(code, u, v, difference)), assume(alike(bench.spec, code, u, v))
    symbols = assume(for_all([k], _symbols(code, u, v, difference, k)))
    context = plain = bench.context.titled(kind).knowing(fits)
    for x in (u, v):
        alphabet = plain.show("it is a word", between(0, x.at(k), code.q), symbols(k))
        context = context.learn(x.table, logic().generalise([k], alphabet))
    case = Case(bench, context, code, u, v, difference, fits, labels, symbols)
    return case, context.hiding_all().show_all("the theorem", case.equal, argument(case))
