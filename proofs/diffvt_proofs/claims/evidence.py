"""Ways to decide a statement. Each writes its scope from the values that it runs on, so the two agree."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from diffvt_proofs.core.checks import DISJOINT, EXHAUSTIVE, INDUCTION, SMT, Check
from diffvt_proofs.core.results import INTERRUPTED, Counterexample, Undecided, Verdict
from diffvt_proofs.run.engines import engine_for
from diffvt_proofs.run.runner import run
from diffvt_proofs.symbolic.prover import Prover
from diffvt_spec.code import Code

ARITHMETIC = "arithmetic"
"""Formulas are compared, and no code is run."""

TIMEOUT = 120.0


@dataclass(frozen=True)
class Found:
    """With no counterexample, no reason and at least one case, the statement is proved in its scope."""

    cases: int
    counterexample: Counterexample | None = None
    reason: str | None = None
    figures: tuple[str, ...] = ()


NO_CASE = Found(0)


@dataclass(frozen=True, eq=False)
class Evidence:
    method: str
    scope: str
    find: Callable[[], Found]
    is_premise: bool = False
    """The other evidence rests on this. If it fails, the statement is neither proved nor refuted."""

    part: str = ""
    """Which part of the statement it is about, if there are several."""

    is_complete: bool = False
    """It covers every parameter of that part. A statement `holds` if each of its parts has such evidence."""

    definition: type[Code] | None = None
    on: "Callable[[type[Code]], Evidence] | None" = None
    """The same check in the same scope, of another definition. A faulty one shows that the scope can fail."""

    def as_premise(self) -> "Evidence":
        return replace(self, is_premise=True)

    def as_complete(self) -> "Evidence":
        return replace(self, is_complete=True)

    def about(self, part: str) -> "Evidence":
        return replace(self, part=part)


def of_code(definition: type[Code], on: Callable[[type[Code]], Evidence]) -> Evidence:
    """Evidence that is made from a definition, and remembers how."""
    return replace(on(definition), definition=definition, on=on)


@dataclass(frozen=True)
class Each:
    """A parameter whose values depend on the parameters before it."""

    text: str
    values: Callable[..., Iterable[Any]]


WORDS = Each("every word", lambda n, q, **_: product(range(q), repeat=n))


def holds(condition: bool, **details: Any) -> Found:
    """One case. The details go into the counterexample if it fails."""
    return Found(1, None if condition else details)


def for_all(
    method: str = EXHAUSTIVE, cover: str = "", /, **grid: Any
) -> Callable[[Callable[..., Found]], Evidence]:
    """Run a test on every combination. The first parameter varies slowest, so a small failure comes first.

    `cover` names what the test itself goes through, or leaves out.
    """

    def evidence(test: Callable[..., Found]) -> Evidence:
        def find() -> Found:
            cases, figures = 0, list[str]()
            for point in _points(grid, {}):
                found = test(**point)
                cases += found.cases
                figures += found.figures
                if found.counterexample is not None:
                    return Found(cases, point | found.counterexample, figures=tuple(figures))
                if found.reason:
                    return Found(cases, reason=found.reason)
            return Found(cases, figures=tuple(figures))

        parts = [_text(name, values) for name, values in grid.items()]
        return Evidence(method, ", ".join(filter(None, [*parts, cover])), find)

    return evidence


def verified(property: str, method: str, definition: type[Code], /, **grid: Any) -> Evidence:
    """Hand each code of the grid to the verifier.

    An induction takes a code as a sample, and has its own scope. It is complete unless that scope keeps a
    size of the sample, as in "every n, every q, t=2".
    """

    def on(definition: type[Code]) -> Evidence:
        def check(point: dict[str, Any]) -> Check:
            return Check(definition.__name__, property, method, definition(**point))

        def decide(**point: Any) -> Found:
            (result,) = run([check(point)], workers=1)
            if result.reason == INTERRUPTED:
                raise KeyboardInterrupt
            if result.verdict == Verdict.TESTED:
                return Found(result.cases, reason="a sample proves nothing")
            return Found(result.cases, result.counterexample, result.reason)

        sample = check(next(_points(grid, {})))
        engine = engine_for(sample)
        evidence = for_all(method, engine.cover(sample) if engine else "", **grid)(decide)
        if not engine or method != INDUCTION:
            return evidence
        scope = "; ".join(dict.fromkeys(engine.scope(check(point)) for point in _points(grid, {})))
        return replace(evidence, scope=scope, is_complete=not _KEPT_SIZE.search(scope))

    return of_code(definition, on)


_KEPT_SIZE = re.compile(r"\b(n|q|t|P|ell|ℓ|delta|δ) ?[=≤<] ?\d")


def corrects(definition: type[Code], **parameters: int) -> bool:
    """Whether the balls of one code are disjoint, by search."""
    found = verified(DISJOINT, EXHAUSTIVE, definition, **parameters).find()
    if found.reason:
        raise Undecided(found.reason)
    return found.counterexample is None


def solved(scope: str) -> Callable[[Callable[[Prover], Any]], Evidence]:
    """For a function that states its assumptions to the prover, and returns the goal as a z3 formula."""

    def evidence(state: Callable[[Prover], Any]) -> Evidence:
        def find() -> Found:
            prover = Prover(TIMEOUT)
            goal = state(prover)
            if prover.model() is None:
                return Found(0, reason="the assumptions contradict each other")
            if (model := prover.model(~goal)) is None:
                return Found(prover.queries)
            return Found(prover.queries, {str(name): str(model[name]) for name in model})

        return Evidence(SMT, scope, find)

    return evidence


def out_of_reach(reason: str) -> Evidence:
    return Evidence("none", "no case", lambda: Found(0, reason=reason))


NOT_DESCRIBED = out_of_reach("the figure is quoted from another paper, without enough of the code to run it")


def _points(grid: dict[str, Any], chosen: dict[str, Any]) -> Iterator[dict[str, Any]]:
    if len(chosen) == len(grid):
        yield chosen
        return
    name, values = list(grid.items())[len(chosen)]
    if isinstance(values, Each):
        values = values.values(**chosen)
    for value in [values] if isinstance(values, int) else values:
        yield from _points(grid, chosen | {name: value})


def _text(name: str, values: Any) -> str:
    if isinstance(values, Each):
        return values.text
    if isinstance(values, range):
        step = f" in steps of {values.step}" * (values.step > 1)
        return f"{name}={values[0]}..{values[-1]}{step}"
    return f"{name}=" + ",".join(map(number_text, [values] if isinstance(values, int) else values))


def number_text(value: int) -> str:
    """Long powers of two are easier to read as such."""
    return f"2^{value.bit_length() - 1}" if value > 4096 and value.bit_count() == 1 else str(value)
