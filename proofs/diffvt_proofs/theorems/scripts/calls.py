"""What is known of the calls that the semantics turns into one symbol. Each is shown when first used."""

from collections.abc import Callable
from functools import partial

import z3
from z3 import ArithRef

from diffvt_proofs.theorems.logic import And, Expr, Implies, Logic, Or, Theorem, between
from diffvt_proofs.theorems.scripts.arithmetic import arithmetic_of
from diffvt_proofs.theorems.scripts.context import Context, Lemma, Library, Rule
from diffvt_proofs.theorems.scripts.encoding.parts import part_theorem
from diffvt_proofs.theorems.scripts.encoding.positions import Positions
from diffvt_proofs.theorems.scripts.numerals import numerals
from diffvt_proofs.theorems.scripts.sites import Site
from diffvt_proofs.theorems.scripts.summarised import of_the_value, runs
from diffvt_proofs.theorems.scripts.workbench import Workbench
from diffvt_proofs.theorems.semantics.spec.interpreter import Spec
from diffvt_proofs.theorems.semantics.spec.summaries import CallSummary, Summaries, family
from diffvt_proofs.theorems.semantics.symbols import Unknowns
from diffvt_spec.runs import longest_stretch


def new_library(logic: Logic, summaries: Summaries | None = None) -> Library:
    library = Library(logic, summaries or Spec(None, Unknowns("c")).summaries)
    library.providers += [partial(_rules, library), unfolded_by_hand]
    arithmetic_of(library)
    return library


def unfolded_by_hand(name: str) -> list[Rule] | None:
    """The sums that the kernels' proofs speak in reach the solver only where a script unfolds them."""
    stems = "total count weight syn left symbol rank skip added greedy high two_to"
    return [] if name.partition(".")[0] in stems.split() else None


def _rules(library: Library, name: str) -> list[Rule] | None:
    for summary in list(library.summaries.made.values()):
        for which, function in enumerate((summary.value, summary.runs)):
            if function.symbol.name() == name:
                return [Rule.of(_lazily(library, summary, which))]
    return None


def _lazily(library: Library, summary: CallSummary, which: int) -> Lemma:
    def lemma(*arguments: Expr) -> Theorem:
        lemmas = library.once(id(summary), lambda: _LEMMAS[summary.name](library, summary))
        return lemmas[which](*arguments)

    return lemma


def _positions(library: Library, summary: CallSummary) -> Positions:
    return library.once(
        (Positions, family(summary.part)), lambda: Positions(Workbench.general(library, summary.part))
    )


def _k(library: Library, summary: CallSummary) -> tuple[Lemma, Lemma]:
    checks = _positions(library, summary)
    natural = checks.context.show("k is not negative", checks.k >= 0, checks.few)
    return of_the_value(checks.context, summary, lambda k: k >= 0, natural), runs(checks.context, summary)


def _longest_stretch(library: Library, summary: CallSummary) -> tuple[Lemma, Lemma]:
    general, inner_ell = _positions(library, summary).bench, summary.variables[-1]
    result = general.spec(longest_stretch, general.code, inner_ell)
    loop, context = general.spec.notes["loop", "longest_stretch"], general.context
    grows = context.induct("longest_stretch only grows", lambda t: loop.only(ArithRef, t) > inner_ell)
    positive = context.show(
        "longest_stretch is positive", Implies(inner_ell >= 0, result >= 1), grows(general.n)
    )
    lemma = of_the_value(context, summary, lambda value: Implies(inner_ell >= 0, value >= 1), positive)
    return lemma, runs(context, summary)


def _encode(library: Library, summary: CallSummary) -> tuple[Lemma, Lemma]:
    context, k, q = Context(library, Unknowns()), z3.Int("k"), summary.part.q
    symbol = summary.value(*summary.variables)(k)
    fact = context.hiding_all().show(
        "an encoding has symbols of the alphabet",
        Implies(q >= 1, And(between(0, symbol, q), Or(between(0, k, summary.part.n), symbol == 0))),
        library.definition(Site(symbol)),
    )
    symbols = context.logic.generalise([*summary.variables, k], fact)
    return symbols, lambda *arguments: part_theorem(library, summary.part).runs(*arguments)


_LEMMAS: dict[str, Callable[[Library, CallSummary], tuple[Lemma, Lemma]]] = {
    "k": _k,
    "longest_stretch": _longest_stretch,
    "encode": _encode,
    "ceil_log": lambda library, _: numerals(library).ceil_log[:2],
    "floor_log": lambda library, _: numerals(library).floor_log,
    "digits": lambda library, _: numerals(library).digits,
}
