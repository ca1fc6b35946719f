"""Turn a request into checks, or refuse it at once."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import product
from math import prod
from typing import Any

from diffvt._numbers import MAX_N, MAX_Q, NoGuarantee, integer
from diffvt_proofs.core.checks import (
    DISJOINT,
    EXHAUSTIVE,
    INDUCTION,
    MEMBERSHIP,
    SAMPLE,
    SMT,
    Check,
    parameter_text,
)
from diffvt_proofs.core.families import Family, Grid, Job
from diffvt_proofs.run.engines import ENGINES, METHODS, PROPERTIES, engine_for
from diffvt_proofs.run.reach import inductions, within_reach
from diffvt_proofs.suite import FAMILIES
from diffvt_proofs.symbolic.kernels.source import Edited
from diffvt_proofs.theorems.statements.scope import in_scope
from diffvt_proofs.usercode.cosets import OneCoset, defined

MAX_INSTANCES = 5_000
BUDGET = 3600.0
"""Estimated seconds of one core beyond which a request is refused."""


@dataclass
class Plan:
    checks: list[Check] = field(default_factory=list)
    no_code: list[str] = field(default_factory=list)
    """Why some of the parameters make no code."""

    @property
    def notes(self) -> list[str]:
        """What the user should know of the plan."""
        return [
            *(f"Left out, since there is no such code: {text}" for text in self.no_code[:1]),
            *[f"{len(self.no_code) - 1:,} more sets of parameters make no code."] * (len(self.no_code) > 1),
        ]


def plan(
    name: str | None = None,
    grid: Grid | None = None,
    method: str | None = None,
    properties: Sequence[str] = (),
    deep: bool = False,
    budget: float = BUDGET,
) -> Plan:
    """The checks of one code over a grid; with no grid, its part of the suite; with no name, the whole suite.

    Raises ValueError for a bad request, or for one that is too large to finish.
    """
    for value, known, kind in [
        (method, METHODS, "method"),
        *((p, PROPERTIES, "property") for p in properties),
    ]:
        if value is not None and value not in known:
            raise ValueError(f"{kind} must be one of {', '.join(known)}, got {value!r}")
    if name is None and grid:
        raise ValueError("name the code that the scope is for, as in: diffvt verify diff-vt --n 8 --q 4")
    if name is not None and name not in FAMILIES:
        codes = ", ".join(family.name for family in FAMILIES.values() if not family.faulty)
        raise ValueError(f"unknown code {name!r}: the codes are {codes}")
    if name is not None and (grid or method == INDUCTION):
        return plan_family(FAMILIES[name], grid or {}, method, properties, budget)
    checks = [
        replace(check, control=family.faulty and name is None)
        for family in (FAMILIES.values() if name is None else [FAMILIES[name]])
        for check in suite(family, deep, name is not None)
        if method in (None, check.method) and check.property in (properties or PROPERTIES)
    ]
    if not checks:
        raise ValueError(f"the suite has no such check{f' of {name}' if name else ''}; give a scope with --n")
    return Plan(checks)


def suite(family: Family, deep: bool = False, named: bool = False) -> list[Check]:
    """A code that is `named` gets its proofs for every n under all of its error models, and its extremes."""
    wanted = (job for job in family.deep if named and job.method == INDUCTION and "errors" in job.grid)
    jobs = [*family.standard, *(family.deep if deep else wanted), *(family.extremes if deep or named else ())]
    checks = {
        (check.property, check.method, check.code): check
        for job in jobs
        for instance in _suite_instances(family, job)
        for check in instance
        if engine_for(check)
    }
    return _in_order(list(checks.values()))


def _suite_instances(family: Family, job: Job) -> list[list[Check]]:
    """The suite's scopes make codes. A library that refuses a sample's, or all of a job's, is refuted."""
    if job.method != SAMPLE:
        with suppress(Exception):
            return list(_instances(family, job))
    return list(_instances(family, job, asks_library=False))


def plan_family(
    family: Family, grid: Grid, method: str | None, properties: Sequence[str], budget: float
) -> Plan:
    """The checks of any family, registered or not, over a grid.

    With no method it is searched, and what is too large for that goes to another.
    """
    if isinstance(family.build, Edited) and method not in (SMT, INDUCTION):
        if method is not None:
            raise ValueError(
                f"the fault of {family.name} lies in the kernels' source, which {method} does not read"
            )
        method = [*family.standard, *family.deep][0].method
    if method == INDUCTION:
        return _by_induction(family, grid, properties)
    for name in properties:
        if {engine.method for engine in ENGINES if engine.property == name} == {INDUCTION}:
            raise ValueError(f"{name} is checked by induction alone; use --method {INDUCTION}")
    if method is None and properties and all(e.method == SAMPLE for e in ENGINES if e.property in properties):
        method = SAMPLE
    result = Plan()
    instances = list(
        _instances(family, Job(method or EXHAUSTIVE, tuple(properties), grid, family.cosets), result.no_code)
    )
    usable = [list(filter(engine_for, instance)) for instance in instances]
    if any(usable):
        result.checks = within_reach(family, usable, bool(properties), method is not None, budget)
    # What has no case anywhere in the scope is still listed, so that it ends as undecided.
    missing = set(properties) - {check.property for check in result.checks}
    result.checks += [check for check in instances[-1] if check.property in missing]
    result.checks = _in_order(result.checks or instances[-1][:1])
    return result


def _by_induction(family: Family, grid: Grid, properties: Sequence[str]) -> Plan:
    """The family's proofs for every n. A grid is only checked to lie in their scope, by its ends if long."""
    ends = {key: values if len(values) <= 16 else (values[0], values[-1]) for key, values in grid.items()}
    jobs = [replace(job, grid={**job.grid, **ends}) for job in inductions(family)]
    checks = [check for job in jobs for instance in _instances(family, job) for check in instance]
    if outside := next((check.code for check in checks if not in_scope(check.code, check.property)), None):
        raise ValueError(
            f"the proofs by induction do not cover {family.name} at {parameter_text(outside)};"
            " with no parameters, they print the scope that they do cover"
        )
    proofs: dict[tuple[str, str], Check] = {}
    for check in checks:
        if engine := engine_for(check):
            proofs.setdefault((check.property, engine.scope(check)), check)
    if not proofs:
        codes = ", ".join(f.name for f in FAMILIES.values() if inductions(f) and not f.faulty)
        raise ValueError(
            f"{family.name} has no proof by induction, which only {codes} have; "
            f"try --method {EXHAUSTIVE} or {SMT} with --n"
        )
    proved = list(dict.fromkeys(name for name, _ in proofs))
    if missing := [name for name in properties if name not in proved]:
        raise ValueError(
            f"{family.name} has no proof by induction of {missing[0]}, only of {', '.join(proved)}"
        )
    return Plan(_in_order([check for check in proofs.values() if check.property in (properties or proved)]))


def _in_order(checks: list[Check]) -> list[Check]:
    """By method and property, then shortest first, so that the shortest counterexample leads."""
    return sorted(
        checks, key=lambda c: (METHODS.index(c.method), PROPERTIES.index(c.property), c.code.n, c.code.q)
    )


def _instances(
    family: Family, job: Job, no_code: list[str] | None = None, asks_library: bool = True
) -> Iterator[list[Check]]:
    """For each combination of parameters that makes a code, a check of each property."""
    grid = _completed(family, job.grid)
    properties = job.properties or tuple(dict.fromkeys(e.property for e in ENGINES if e.method == job.method))
    refusals = []
    for values in product(*grid.values()):
        arguments = dict(zip(grid, values, strict=True))
        try:
            code, build = _instance(family, arguments, asks_library)
        except ValueError as error:
            refusals.append(error)
            if no_code is not None:
                no_code.append(
                    ", ".join(f"{key}={value}" for key, value in arguments.items()) + f" ({error})"
                )
            continue
        parts: dict[str, Any] = {"decoder": family.decoder, "encoder": family.encoder, "cosets": job.cosets}
        checks = [Check(family.name, p, job.method, code, build, **parts) for p in properties]
        if job.method != INDUCTION and {*defined(code).residue_names} & {*grid}:
            checks = list(map(_in_its_coset, checks))
        yield [check for check in checks if job.properties or not getattr(engine_for(check), "stands_in", 0)]
    if len(refusals) == prod(map(len, grid.values())):
        raise refusals[0]


def _in_its_coset(check: Check) -> Check:
    """For a code that is named with a residue. The library's own engines choose their cosets by `cosets`."""
    is_library = check.build and check.property != DISJOINT and not check.decoder
    if is_library or (check.property == MEMBERSHIP and not check.encoder):
        return replace(check, cosets=1)
    return replace(check, code=OneCoset.of(check.code))


def _completed(family: Family, given: Grid) -> Grid:
    grid: dict[str, Sequence[Any]] = {**{key: (value,) for key, value in family.defaults.items()}, **given}
    if "q" not in family.parameters and list(grid.get("q", ())[:2]) == [2]:  # A binary code may be told so.
        del grid["q"]
    family.require(grid, lambda key: f"--{key} 8" if key in ("n", "q") else f"{family.name}:{key}=2")
    for key, low, high in (("n", 1, MAX_N), ("q", 2, MAX_Q)):
        for end in (grid[key][0], grid[key][-1]) if key in grid else ():
            integer(key, end, low, high)
    if (count := prod(map(len, grid.values()))) > MAX_INSTANCES:
        raise ValueError(
            f"the scope has {count:,} sets of parameters; try narrower ranges, at most {MAX_INSTANCES:,}"
        )
    return grid


def _instance(family: Family, arguments: dict[str, Any], asks_library: bool) -> tuple[Any, Any]:
    """The definition, and the way to build it. Parameters with no guarantee are checked on the spec alone."""
    code = family.make(arguments)
    code = family.adapt(code) if family.adapt else code
    try:
        if family.build and asks_library:
            family.build(code)
    except NoGuarantee:
        return code, None
    return code, family.build
