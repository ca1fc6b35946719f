"""What checks are estimated to cost, and what to tell a user whose request costs too much."""

from dataclasses import replace
from math import inf
from time import monotonic

from diffvt_proofs.core.checks import SAMPLE, SMT, Check, parameter_text
from diffvt_proofs.run.engines import engine_for
from diffvt_proofs.usercode.codes import as_user_code

MAX_BUDGET = 1e9
"""Thirty years of one core. No budget counts for more, and a search within it can number its reads."""

ADVISED_N = 10_000
"""Past this length, even an estimate of another method takes too long."""


ADVICE_SECONDS = 2.0
"""For finding a length that fits. Some models' estimates list every error."""


def cost(check: Check) -> float:
    engine = engine_for(check)
    return engine.cost(check) if engine else 0.0


def refusal(checks: list[Check], budget: float, obstacle: str | None) -> str:
    worst = max(checks, key=cost)
    engine = engine_for(worst)
    assert engine
    advice = [f"--n {n} or less"] if (n := _largest_length(worst, budget / 2)) else ["smaller parameters"]
    for other in (replace(worst, method=method) for method in (SMT, SAMPLE) if method != worst.method):
        if worst.code.n <= ADVISED_N and engine_for(other) and cost(other) < budget:
            advice.append(f"--method {other.method}")
    seconds = sum(map(cost, checks))
    needs = "too much memory" if seconds == inf else f"{_duration(seconds)} on one core"
    return (
        f"too large to finish: {worst.property} of {worst.name} at {parameter_text(worst.code)} is "
        f"{engine.size(worst)}, and the scope would take {needs}; "
        f"try {', or '.join(advice)}{', or raise --budget' * (seconds < MAX_BUDGET)}"
    ) + f". The trellis cannot take it either: {obstacle}" * bool(obstacle)


def _largest_length(check: Check, budget: float) -> int:
    """The largest n that fits the budget, to the nearest power of two above 64; 0 if there is none."""
    best, deadline = 0, monotonic() + ADVICE_SECONDS
    for n in [*range(1, 65), *(2**j for j in range(7, 14))]:
        if n >= check.code.n or as_user_code(check.code).is_listed or monotonic() > deadline:
            break
        try:
            smaller = replace(check, code=replace(check.code, n=n))
            best = n if engine_for(smaller) and cost(smaller) <= budget else best
        except ValueError:
            continue
    return best


def _duration(seconds: float) -> str:
    for unit, size in (
        ("years", 31_557_600),
        ("days", 86_400),
        ("hours", 3600),
        ("minutes", 60),
        ("seconds", 1),
    ):
        if seconds >= 2 * size:
            return "over a million years" if seconds > 3e13 else f"about {seconds / size:,.0f} {unit}"
    return "a second or so"
