"""Give each check a method that can finish: a proof if any can, else a sample, else none."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from diffvt_proofs.core.checks import (
    DISJOINT,
    EXHAUSTIVE,
    INDUCTION,
    MATCHES,
    ROUND_TRIP,
    SAMPLE,
    SMT,
    TRELLIS,
    Check,
)
from diffvt_proofs.core.families import Family, Implementation, Job
from diffvt_proofs.run.costs import cost, refusal
from diffvt_proofs.run.engines import engine_for
from diffvt_proofs.run.remarks import OF_BALLS
from diffvt_proofs.symbolic.kernels.source import Edited
from diffvt_proofs.theorems.statements.scope import in_scope
from diffvt_proofs.usercode.codes import as_user_code, is_own
from diffvt_proofs.usercode.cosets import defined
from diffvt_proofs.usercode.functions import functions_in

SIDE_BUDGET = 120.0
"""The most for a property that was not asked for by name, where a cheaper one covers the instance."""

SOLVER_BUDGET = 20.0
"""The most for z3, on one property for which it was not asked."""


def within_reach(
    family: Family,
    instances: list[list[Check]],
    are_named: bool,
    has_method: bool,
    budget: float,
) -> list[Check]:
    """What the user named, by its property and its method, stays as it is. Raises ValueError if too large."""
    ranked = [sorted(instance, key=partial(_rank, budget)) for instance in instances]
    kept = [check for instance in ranked for check in (instance if are_named else instance[:1])]
    spent, moved = defaultdict[tuple[str, str], float](float), list[Check]()

    def fits(check: Check, most: float) -> bool:
        engine = engine_for(check)
        assert engine
        total = spent[check.property, check.method] + cost(check)
        if is_cheap := total <= min(budget, most * (engine.share_of_a_range if instances[1:] else 1)):
            spent[check.property, check.method] = total
        return is_cheap

    def instead(check: Check) -> Check | None:
        obstacle = None
        for other in _others(family, check):
            if other.method == TRELLIS and (obstacle := _obstacle(other)):
                continue
            if other.method == SAMPLE and _needs_proof(check):
                break
            limits = {EXHAUSTIVE: SIDE_BUDGET, SMT: SOLVER_BUDGET}
            if fits(other, limits[other.method]) if other.method in limits else cost(other) <= budget:
                return other
        if _needs_proof(check):
            raise ValueError(refusal([*kept, check], budget, obstacle))
        return None

    for check in sorted((c for instance in ranked for c in instance[1:] if not are_named), key=cost):
        (kept if fits(check, SIDE_BUDGET) else moved).append(check)
    kept.sort(key=cost)
    others = {check: instead(check) for check in moved}
    while kept and not has_method and _total([*kept, *others.values()]) > budget:
        check = kept.pop()
        others[check] = instead(check)
    checks = [*kept, *filter(None, others.values())]
    if not checks or _total(checks) > budget:
        raise ValueError(refusal(checks or list(others), budget, None))
    checks += [replace(check, too_large=_too_large(check)) for check, other in others.items() if not other]
    place = {check.code: i for i, instance in enumerate(instances) for check in instance}
    once = {_identity(check): check for check in reversed(checks)}
    return sorted(once.values(), key=lambda check: place.get(check.code, 0))


def _rank(budget: float, check: Check) -> tuple[float, bool]:
    """The cheapest property comes first. If none fits, the balls do, since the trellis may take them."""
    return min(cost(check), budget), check.property != DISJOINT


def _others(family: Family, check: Check) -> Iterator[Check]:
    """The strongest evidence first. z3 and the theorems do not run a library that is wrong on purpose."""
    code = defined(check.code)
    is_plain = not (functions_in(check) or check.decoder or is_own(code)) and code.errors == check.code.errors
    is_plain &= check.build is None or isinstance(check.build, Implementation)
    theorem = replace(check, method=INDUCTION, code=code)
    others = [replace(check, method=method) for method in (EXHAUSTIVE, TRELLIS)]
    if is_plain and _has_theorem(
        family, theorem
    ):  # Unless the suite shows that the trellis decides the code.
        others.insert(2 if any(job.method == TRELLIS for job in family.standard) else 1, theorem)
    others += [replace(check, method=SMT)] if is_plain else []
    others.append(replace(check, method=SAMPLE, build=None if check.property == DISJOINT else check.build))
    if isinstance(check.build, Edited) and check.property in (ROUND_TRIP, MATCHES):
        return iter(())  # The other methods run the compiled library, which lacks the edit.
    return (other for other in others if other.method != check.method and engine_for(other))


def inductions(family: Family) -> list[Job]:
    return [job for job in (*family.standard, *family.deep) if job.method == INDUCTION]


def _has_theorem(family: Family, check: Check) -> bool:
    named = any(check.property in (job.properties or [check.property]) for job in inductions(family))
    return named and not family.faulty and bool(engine_for(check)) and in_scope(check.code, check.property)


def _needs_proof(check: Check) -> bool:
    """A sample says little of a user's cosets, and nothing else is then checked. It has to be asked for."""
    return check.property in OF_BALLS and is_own(check.code) and not as_user_code(check.code).takes_messages


def _obstacle(check: Check) -> str | None:
    engine = engine_for(check)
    return engine.obstacle(check) if engine else None


def _identity(check: Check) -> object:
    """One theorem answers for many lengths."""
    engine = engine_for(check)
    return (check.property, engine.scope(check)) if engine and check.method == INDUCTION else check


def _total(checks: list[Check] | list[Check | None]) -> float:
    return sum(map(cost, {_identity(check): check for check in checks if check}.values()))


def _too_large(check: Check) -> str:
    engine = engine_for(check)
    assert engine
    return (
        f"it is {engine.size(check)}, which is too large for any method; try a smaller --n, or raise --budget"
    )
