"""What the command and `verify` ask for, and the checks that it comes to."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

from diffvt._numbers import MAX_N, MAX_Q, integer
from diffvt_proofs.core.checks import (
    DISJOINT,
    EXHAUSTIVE,
    LIST_SIZE,
    MEMBERSHIP,
    RECONSTRUCTION,
    ROUND_TRIP,
    SAMPLE,
    SMT,
    TRELLIS,
    Check,
)
from diffvt_proofs.core.families import Family, Grid
from diffvt_proofs.core.scopes import parse_target
from diffvt_proofs.run import plan
from diffvt_proofs.run.codebook import codebook_grid, require_plain_words
from diffvt_proofs.run.engines import engine_for
from diffvt_proofs.suite import FAMILIES
from diffvt_proofs.usercode.balls import Ball
from diffvt_proofs.usercode.codebook import Codebook
from diffvt_proofs.usercode.codes import Registered
from diffvt_proofs.usercode.decoders import Decoder
from diffvt_proofs.usercode.functions import Function
from diffvt_proofs.usercode.listed import Encoded
from diffvt_proofs.usercode.syndrome import Syndrome
from diffvt_proofs.usercode.words import Words
from diffvt_spec.code import Code
from diffvt_spec.errors import SINGLE, ErrorModel
from diffvt_spec.other_errors import parse_errors

USER_METHODS = (EXHAUSTIVE, SMT, TRELLIS, SAMPLE)


@dataclass(frozen=True, kw_only=True)
class Request:
    """The options of `diffvt verify`, which docs/reference.md describes. `grid` comes from `named_scope`."""

    name: str | None = None
    grid: Grid = field(default_factory=dict)
    syndrome: Function | None = None
    codebook: Words | None = None
    codebook_name: str = "codebook"
    encoder: Function | None = None
    k: int | None = None
    message_q: int | None = None
    decoder: Function | None = None
    errors: str | None = None
    ball: Function | None = None
    list_size: int | None = None
    reads: int | None = None
    method: str | None = None
    properties: Sequence[str] = ()
    deep: bool = False
    seed: int = 0
    timeout: float = 120.0
    budget: float = plan.BUDGET


def named_scope(code: str | None, **values: Sequence[int] | None) -> tuple[str | None, Grid]:
    """The name and the grid of a descriptor, with the values of n and q that were given beside it."""
    name, grid = parse_target(code) if code is not None else (None, {})
    for key in (key for key, given in values.items() if given is not None and key in grid):
        raise ValueError(f"{key} is given twice: in {code!r} and by itself")
    return name, grid | {key: given for key, given in values.items() if given is not None}


def alphabet(grid: Grid) -> int | None:
    """The q of a codebook, if the scope gives one."""
    return integer("q", grid["q"][0], 2, MAX_Q) if "q" in grid else None


def plan_request(request: Request) -> plan.Plan:
    """Raises ValueError for a bad request, or for one that is too large to finish."""
    r = _checked(request)
    if (
        r.syndrome
        or r.codebook
        or r.encoder
        or r.decoder
        or r.ball
        or r.errors is not None
        or r.list_size
        or r.reads
    ):
        planned = _plan_own(r)
    else:
        planned = plan.plan(r.name, r.grid, r.method, r.properties, r.deep, r.budget)
    bounds = {LIST_SIZE: r.list_size or 1, RECONSTRUCTION: r.reads or 1}
    planned.checks = [
        replace(c, timeout=r.timeout, seed=r.seed, bound=bounds.get(c.property, 1)) for c in planned.checks
    ]
    return planned


def _checked(r: Request) -> Request:
    changes: dict[str, Any] = {}
    if not r.timeout > 0 or not r.budget >= 0:
        raise ValueError(f"timeout and budget must be positive, got {r.timeout} and {r.budget}")
    if sum(part is not None for part in (r.name, r.codebook, r.encoder or r.syndrome)) > 1:
        raise ValueError("give one of a code's name, a syndrome, an encoder and a codebook, not several")
    if r.errors is not None and r.ball:
        raise ValueError("give the errors as a model or as a ball, not both")
    if (r.encoder is None) != (r.k is None) or (r.message_q is not None and not r.encoder):
        raise ValueError("an encoder needs k, the length of a message; and k and message-q need an encoder")
    for name, low, high in (
        ("k", 1, MAX_N),
        ("message_q", 2, MAX_Q),
        ("list_size", 1, 10**9),
        ("reads", 1, 10**9),
        ("seed", 0, 2**64),
    ):
        if getattr(r, name) is not None:
            changes[name] = integer(name.replace("_", "-"), getattr(r, name), low, high)
    for name, option in ((LIST_SIZE, "list_size"), (RECONSTRUCTION, "reads")):
        if name in r.properties and getattr(r, option) is None:
            raise ValueError(f"{name} needs its bound: give --{option.replace('_', '-')}")
    for name in ("syndrome", "encoder", "decoder", "ball"):
        if function := getattr(r, name):
            changes[name] = replace(function, timeout=r.timeout)
    r = replace(r, **changes)
    takes_errors = r.name in FAMILIES and "errors" in (
        item.name for item in fields(FAMILIES[r.name].definition)
    )
    if r.errors is not None and takes_errors and isinstance(parse_errors(r.errors), ErrorModel):
        if "errors" in r.grid:
            raise ValueError("errors is given twice")
        return replace(r, grid={**r.grid, "errors": [r.errors]}, errors=None)
    return r


def _plan_own(r: Request) -> plan.Plan:
    """For a request that brings a code, a decoder, errors or a property of its own."""
    if r.name is None and not (r.syndrome or r.codebook or r.encoder):
        raise ValueError("say which code to check: give its name, a syndrome, an encoder or a codebook")
    if r.method not in (None, *USER_METHODS):
        raise ValueError(
            f"for your own code or errors, method must be one of {', '.join(USER_METHODS)}, got {r.method!r}"
        )
    of_balls = [LIST_SIZE] * bool(r.list_size) + [RECONSTRUCTION] * bool(r.reads)
    rest = [MEMBERSHIP] * bool(r.encoder) + [ROUND_TRIP] * bool(r.decoder)
    possible = [DISJOINT, *of_balls, *rest]
    if unknown := [name for name in r.properties if name not in possible]:
        raise ValueError(f"property must be {' or '.join(possible)} here, got {unknown[0]!r}")
    is_known = bool(r.name and r.decoder) or (r.method == SAMPLE and bool(r.codebook and r.decoder))
    properties = list(dict.fromkeys(r.properties or (of_balls or [DISJOINT] * (not is_known)) + rest))
    family, grid = _family(r)
    if r.decoder:
        family = replace(family, name=f"{family.name} with {r.decoder.name}", decoder=Decoder(r.decoder))
    planned = plan.plan_family(family, grid, r.method, properties, r.budget)
    for check in planned.checks:
        _require_engine(check)
        require_plain_words(check)
    return planned


def _require_engine(check: Check) -> None:
    if check.code.window_size and not (
        isinstance(check.code.errors, ErrorModel) and check.property in (DISJOINT, ROUND_TRIP)
    ):
        raise ValueError(
            f"{check.name} is told a window, so it takes the library's error models and properties alone"
        )
    if not engine_for(check):
        others = [method for method in USER_METHODS if engine_for(replace(check, method=method))]
        raise ValueError(
            f"{check.method} cannot check {check.property} of {check.name} under {check.code.errors};"
            f" use --method {' or '.join(others)}"
        )


def _family(r: Request) -> tuple[Family, Grid]:
    model = Ball(r.ball) if r.ball else None if r.errors is None else parse_errors(r.errors)

    def own(name: str, kind: Callable[..., Code], **parts: Any) -> Family:
        return Family(
            name, Code, (), adapt=lambda code: kind(n=code.n, q=code.q, model=model or SINGLE, **parts)
        )

    if r.encoder:
        parts = {"function": r.encoder, "k": r.k, "syndrome": r.syndrome}
        return own(
            r.encoder.name, lambda **code: Encoded(message_q=r.message_q or code["q"], **code), **parts
        ), r.grid
    if r.syndrome:
        return own(r.syndrome.name, Syndrome, function=r.syndrome), r.grid
    if words := r.codebook:
        return own(r.codebook_name, Codebook, words=words), codebook_grid(words, r.grid, model)
    if r.name not in FAMILIES:
        plan.plan(r.name)  # It raises the error that lists the codes.
    family = replace(FAMILIES[str(r.name)], build=None, decoder=None)
    if model or r.list_size or r.reads:
        family = replace(
            family,
            adapt=lambda code: Registered(n=code.n, q=code.q, model=model or code.errors, original=code),
        )
    return family, r.grid
