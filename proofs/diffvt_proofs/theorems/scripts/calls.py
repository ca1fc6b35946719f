"""What is known of the calls that the semantics turns into one symbol. Each is shown when first used."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from diffvt_proofs.theorems.logic import And, Implies, Integer, Logic, Or, Theorem, between
from diffvt_proofs.theorems.scripts import Context, Lemma, Workbench, defined, logic, once
from diffvt_proofs.theorems.scripts.arithmetic import quotient, remainder
from diffvt_proofs.theorems.scripts.context import IN_USE, Library
from diffvt_proofs.theorems.scripts.encoding.parts import part_theorem
from diffvt_proofs.theorems.scripts.encoding.positions import Positions
from diffvt_proofs.theorems.scripts.numerals import of_ceil_log, of_digits, of_floor_log
from diffvt_proofs.theorems.scripts.summarised import of_the_value, runs
from diffvt_proofs.theorems.semantics import CallSummary, Spec, Unknowns, family, quot, rem
from diffvt_spec.runs import longest_stretch

_BY_HAND = "total count weight syn left symbol rank skip added greedy high two_to"
"""The functions that the kernels' proofs speak in reach the solver only where a script unfolds them."""


@contextmanager
def within(own: Logic, spec: Spec | None = None) -> Iterator[None]:
    """The steps inside are those of one proof, in this logic."""
    summaries = (spec or Spec(None, Unknowns("c"))).summaries
    known: dict[str, Any] = {rem.name: remainder, quot.name: quotient}

    def in_place_of(name: str) -> Any:
        for summary in summaries.made.values() if name not in known else ():
            for which, function in enumerate((summary.value, summary.runs)):
                known[function.name] = partial(_instance, summary, which)
        return known.setdefault(name, () if name.partition(".")[0] in _BY_HAND.split() else None)

    token = IN_USE.set(Library(own, summaries, in_place_of, {}))
    try:
        yield
    finally:
        IN_USE.reset(token)


def _instance(summary: CallSummary, which: int, *arguments: Any) -> Theorem:
    return once(id(summary), partial(_LEMMAS[summary.name], summary))[which](*arguments)


def _positions(summary: CallSummary) -> Positions:
    return once((Positions, family(summary.part)), lambda: Positions(Workbench.general(summary.part)))


def _of_k(summary: CallSummary) -> tuple[Lemma, Lemma]:
    positions = _positions(summary)
    context, size = positions.bench.context, positions.size
    few = context.hiding(*positions.hidden).induct("at most n checks", lambda v: between(0, size(v), v + 1))
    natural = context.show("k is not negative", positions.k >= 0, few(positions.bench.n))
    return of_the_value(summary, lambda k: k >= 0, natural), runs(context, summary)


def _of_longest_stretch(summary: CallSummary) -> tuple[Lemma, Lemma]:
    bench, ell = _positions(summary).bench, summary.variables[-1]
    result = bench.spec(longest_stretch, bench.code, ell)
    loop, context = bench.spec.notes["loop", "longest_stretch"], bench.context
    grows = context.induct("longest_stretch only grows", lambda t: loop.number(t) > ell)
    positive = context.show("longest_stretch is positive", Implies(ell >= 0, result >= 1), grows(bench.n))
    return of_the_value(summary, lambda span: Implies(ell >= 0, span >= 1), positive), runs(context, summary)


def _of_encode(summary: CallSummary) -> tuple[Lemma, Lemma]:
    k, part = Integer("k"), summary.part
    symbol = summary.value(*summary.variables)(k)
    claim = Implies(part.q >= 1, And(between(0, symbol, part.q), Or(between(0, k, part.n), symbol == 0)))
    fact = (
        Context.empty().hiding_all().show("an encoding has symbols of the alphabet", claim, defined(symbol))
    )
    return logic().generalise([*summary.variables, k], fact), lambda *given: part_theorem(part).runs(*given)


_LEMMAS: dict[str, Callable[[CallSummary], tuple[Lemma, ...]]] = {
    "k": _of_k,
    "longest_stretch": _of_longest_stretch,
    "encode": _of_encode,
    "ceil_log": of_ceil_log,
    "floor_log": of_floor_log,
    "digits": of_digits,
}
"""Each gives a lemma on the value, and one that the call runs without error."""
