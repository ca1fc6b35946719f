"""Plan a request, run it, and make sure that no verdict is owed to the type that a word was given as."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice, takewhile
from random import Random
from time import monotonic

from diffvt_proofs.core.checks import Check
from diffvt_proofs.core.results import INTERRUPTED, Result, Undecided, UserCodeError, Verdict
from diffvt_proofs.run.codebook import Collision, with_pairs
from diffvt_proofs.run.coders import Runner, sparing
from diffvt_proofs.run.emptiness import unless_empty
from diffvt_proofs.run.plan import Plan
from diffvt_proofs.run.requests import Request, plan_request, with_functions
from diffvt_proofs.usercode import process
from diffvt_proofs.usercode.codes import as_user_code
from diffvt_proofs.usercode.functions import (
    Function,
    functions_in,
    guarded,
    on_lists_if_needed,
    with_container,
)

_PASSED = (Verdict.PROVED, Verdict.TESTED)

COMPARED = 200
COMPARING_SECONDS = 1.0
"""The most words on which a function is tried with both types, and the time for that."""


@dataclass(frozen=True)
class Answer:
    results: list[Result]
    collisions: Iterable[Collision] | None = None
    """If they were asked for and are known: every two words of the codebook that collide."""


def answer(
    request: Request,
    run: Runner,
    planned: Callable[[Plan], None] = lambda plan: None,
    collisions: bool = False,
) -> Answer:
    """`planned` sees the plan before it runs. Raises ValueError for a bad request or an unusable function."""
    request, run = with_functions(request), partial(sparing, run)

    def attempt(request: Request) -> Answer:
        plan = plan_request(request)
        planned(plan)
        checks, results = plan.checks, run(plan.checks)
        for function in functions_in(request):
            if function.container in (None, list) and not any(r.reason == INTERRUPTED for r in results):
                checks, results = _with_either(function, function == request.decoder, checks, results, run)
        if request.grid or request.codebook:  # The suite's scopes are chosen, and tested, to have such words.
            results = unless_empty(checks, results)
        results[0], pairs = with_pairs(checks[0], results[0], collisions)
        return Answer(results, pairs)

    try:
        return on_lists_if_needed(attempt, request)
    finally:
        process.stop()


def _with_either(
    function: Function, is_decoder: bool, checks: list[Check], results: list[Result], run: Runner
) -> tuple[list[Check], list[Result]]:
    """Run again, with the other type, what was refuted, and what passed if the type is seen to matter.

    A decoder is judged by the type that suits it better, in all its checks. Any other function defines the
    code, so a verdict that changes with its type means that there are two codes, and is undecided.
    """
    other: type = tuple if function.container is list else list
    using = [i for i, check in enumerate(checks) if function in functions_in(check)]
    refuted = [i for i in using if results[i].verdict == Verdict.REFUTED]
    retyped = [with_container(check, function.digest, other) for check in checks]

    def rerun(places: list[int]) -> dict[int, Result]:
        return dict(zip(places, run([retyped[i] for i in places]) if places else [], strict=True))

    passed = [i for i in using if results[i].verdict in _PASSED and not is_decoder]
    try:
        matters = bool(passed) and _differs(checks[passed[-1]], retyped[passed[-1]])
        others = rerun(refuted + passed * matters)
    except UserCodeError:  # It cannot be used with the other type at all.
        return checks, results
    if is_decoder and _progress(list(others.values())) > _progress([results[i] for i in refuted]):
        others |= rerun([i for i in using if i not in others])
        checks, results, others = (
            retyped,
            [others.get(i, r) for i, r in enumerate(results)],
            dict(enumerate(results)),
        )
        other = function.container or tuple

    def judged(i: int, result: Result) -> Result:
        pair = result.verdict, others.get(i, result).verdict
        if pair[0] == Verdict.REFUTED and pair[1] in _PASSED:
            change = "it is refuted as stated, but passes"
        elif pair[0] in _PASSED and pair[1] == Verdict.REFUTED and not is_decoder:
            change = "it passes as stated, but is refuted"
        else:
            return result
        reason = f"{change} if {function.name} is given {other.__name__}s; make it treat both alike"
        return replace(result, verdict=Verdict.UNDECIDED, counterexample=None, reason=reason, _drawing=())

    return checks, [judged(i, result) for i, result in enumerate(results)]


def _differs(check: Check, retyped: Check) -> bool:
    with suppress(Undecided):
        return guarded(_differs_on_a_sample, check, retyped)
    return False


def _differs_on_a_sample(check: Check, retyped: Check) -> bool:
    ours, theirs = as_user_code(check.code), as_user_code(retyped.code)
    deadline = monotonic() + COMPARING_SECONDS
    inputs = takewhile(lambda _: monotonic() < deadline, islice(ours.sample_inputs(Random(0)), COMPARED))
    return any(ours.observed(x) != theirs.observed(x) for x in inputs)


def _progress(results: list[Result]) -> tuple[int, int]:
    """More is better: the checks that passed, and the cases before a refutation."""
    cases = sum(result.cases for result in results if result.verdict == Verdict.REFUTED)
    return sum(result.verdict in _PASSED for result in results), cases
