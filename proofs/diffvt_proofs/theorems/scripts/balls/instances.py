"""Prove a code's theorem for arbitrary words, and apply it to the words of a case."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeAlias

from diffvt_proofs.theorems.logic import Theorem, between, number
from diffvt_proofs.theorems.scripts.balls.cases import Case, Difference, Shift, TwoPlaces
from diffvt_proofs.theorems.scripts.context import Lemma
from diffvt_proofs.theorems.scripts.workbench import Workbench
from diffvt_proofs.theorems.semantics.spec.summaries import arguments_of, family
from diffvt_proofs.theorems.semantics.spec.values import Seq, Whole

Argument: TypeAlias = Callable[[Case], Lemma]
"""Shows that the words of a case are equal."""


def by_its_theorem(case: Case, argument: Argument) -> Lemma:
    """The words are equal, by an instance of their code's theorem. The argument proves that, once."""
    bench, code = case.bench, case.code
    own = code is bench.code
    key = Case, id(code) if own else family(code), _kind(case.difference)
    about, theorem = bench.library.once(
        key, lambda: _prove(bench if own else _general(bench, code), case, argument)
    )
    pairs = [*zip(_variables(about), _variables(case), strict=True)]
    if not own:
        pairs += zip(arguments_of(about.code), arguments_of(code), strict=True)
    reasons = (
        (about.fits.formula, case.fits),
        (about.alike.formula, case.alike),
        (about.symbols.formula, case.symbols),
    )
    common = [hypothesis for fact in bench.context.known for hypothesis in fact.hypotheses] if own else []
    return case.context.instances("the theorem applies", [theorem], pairs, reasons, common)[0]


def _variables(case: Case) -> list[Any]:
    difference = case.difference
    ends = (
        (difference.start, difference.stop) if isinstance(difference, Shift) else (difference.i, difference.j)
    )
    return [case.u.table, case.v.table, *ends]


def _kind(difference: Difference) -> str:
    return f"shift by {number(difference.size)}" if isinstance(difference, Shift) else "two places"


def _general(bench: Workbench, part: Any) -> Workbench:
    return bench.library.once((_general, family(part)), lambda: Workbench.general(bench.library, part))


def _prove(bench: Workbench, like: Case, argument: Argument) -> tuple[Case, Theorem]:
    """The theorem for any words, and any difference like this one."""
    context, shift = bench.context.titled(_kind(like.difference)), isinstance(like.difference, Shift)
    u, v = (Whole(bench.n, bench.spec.unknowns.table(name)) for name in "uv")
    ends = map(context.variable, ("start", "stop") if shift else "ij")
    case = Case.supposed(
        bench, context, u, v, Shift(like.difference.size, *ends) if shift else TwoPlaces(*ends)
    )
    context = case.context
    for x in (u, v):
        context = context.learn(x.table, _alphabet(case, x))
    equal = argument(replace(case, context=context))
    return case, context.hiding_all().show_all("the theorem", case.equal, lambda k: [equal(k)])


def _alphabet(case: Case, x: Seq) -> Lemma:
    return case.context.show_all(
        "it is a word", lambda k: between(0, x.at(k), case.code.q), lambda k: [case.symbols(k)]
    )
