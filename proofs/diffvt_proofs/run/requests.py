"""What the command and `verify` ask for, and the checks that it comes to."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

from diffvt._numbers import MAX_Q, integer
from diffvt_proofs.core.checks import (
    DISJOINT,
    EXHAUSTIVE,
    LIST_SIZE,
    MATCHES,
    MEMBERSHIP,
    RECONSTRUCTION,
    ROUND_TRIP,
    SAMPLE,
    SMT,
    TRELLIS,
    Check,
)
from diffvt_proofs.core.estimates import gain
from diffvt_proofs.core.families import MAX_T, Family, Grid
from diffvt_proofs.core.scopes import parse_target
from diffvt_proofs.run import plan
from diffvt_proofs.run.codebook import codebook_grid, require_plain_words
from diffvt_proofs.run.coders import one_function, with_its_choice, with_messages
from diffvt_proofs.run.costs import MAX_BUDGET, cost
from diffvt_proofs.run.engines import engine_for
from diffvt_proofs.suite import FAMILIES
from diffvt_proofs.usercode.balls import Ball
from diffvt_proofs.usercode.codebook import Codebook
from diffvt_proofs.usercode.codes import Registered
from diffvt_proofs.usercode.cosets import defined
from diffvt_proofs.usercode.decoders import Coder, Decoder
from diffvt_proofs.usercode.functions import Function
from diffvt_proofs.usercode.listed import Encoded
from diffvt_proofs.usercode.syndrome import Syndrome
from diffvt_proofs.usercode.words import Words
from diffvt_spec.code import Code
from diffvt_spec.errors import SINGLE, ErrorModel
from diffvt_spec.other_errors import parse_errors

MAX_K = 100_000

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
    encoder_command: str | None = None
    decoder_command: str | None = None
    batch: bool = False
    errors: str | None = None
    ball: Function | None = None
    list_size: int | None = None
    reads: int | None = None
    method: str | None = None
    properties: Sequence[str] = ()
    deep: bool = False
    seed: int = 0
    cases: int | None = None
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


def with_functions(r: Request) -> Request:
    """The same request, with any command as a function, and a decoder that knows if it takes batches."""
    if r.batch and not r.decoder:
        raise ValueError(
            "batch says that the decoder takes a 2-D array, so it needs a decoder that is a function"
        )
    encoder = one_function("encoder", r.encoder, r.encoder_command, batch=False)
    decoder = one_function("decoder", r.decoder, r.decoder_command, r.batch)
    return replace(
        r, encoder=encoder, decoder=decoder, encoder_command=None, decoder_command=None, batch=False
    )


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
        replace(c, timeout=r.timeout, seed=r.seed, cases=r.cases or 0, bound=bounds.get(c.property, 1))
        for c in planned.checks
    ]
    if r.cases and sum(cost(c) for c in planned.checks if c.method == SAMPLE) > r.budget:
        raise ValueError(f"too large to finish: try fewer --cases than {r.cases:,}, or raise --budget")
    return planned


def _checked(r: Request) -> Request:
    changes: dict[str, Any] = {"budget": min(r.budget, MAX_BUDGET)}
    if not r.timeout > 0 or not r.budget >= 0:
        raise ValueError(f"timeout and budget must be positive, got {r.timeout} and {r.budget}")
    if (
        sum(part is not None for part in (r.name, r.codebook, r.syndrome or (None if r.name else r.encoder)))
        > 1
    ):
        raise ValueError("give one of a code's name, a syndrome, an encoder and a codebook, not several")
    if r.errors is not None and gain(parse_errors(r.errors)) > MAX_T:
        raise ValueError(f"errors may add at most {MAX_T:,} symbols to a word, got {r.errors!r}")
    if r.errors is not None and r.ball:
        raise ValueError("give the errors as a model or as a ball, not both")
    if r.encoder and r.name:
        if r.message_q is not None:
            raise ValueError(f"the messages of {r.name} have q symbols, so leave out message-q")
    elif (r.encoder is None) != (r.k is None) or (r.message_q is not None and not r.encoder):
        raise ValueError("an encoder needs k, the length of a message; and k and message-q need an encoder")
    for name, low, high in (
        ("k", 1, MAX_K),
        ("message_q", 2, MAX_Q),
        ("list_size", 1, 10**9),
        ("reads", 1, 10**9),
        ("seed", 0, 2**64),
        ("cases", 1, 10**9),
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
    is_stored = bool(r.name and r.encoder)
    rest = [MEMBERSHIP] * bool(r.encoder and not is_stored) + [ROUND_TRIP] * bool(r.decoder)
    possible = [DISJOINT, *of_balls, *rest, *[MATCHES] * bool(r.decoder or is_stored)]
    if unknown := [name for name in r.properties if name not in possible]:
        raise ValueError(f"property must be {' or '.join(possible)} here, got {unknown[0]!r}")
    is_known = bool(r.name and (r.decoder or r.encoder)) or (
        r.method == SAMPLE and bool(r.codebook and r.decoder)
    )
    properties = list(dict.fromkeys(r.properties or (of_balls or [DISJOINT] * (not is_known)) + rest))
    (family, grid), planned = _family(r), plan.Plan()

    def add(family: Family, method: str | None, properties: list[str]) -> list[Check]:
        left = r.budget - sum(map(cost, planned.checks))
        more = plan.plan_family(family, grid, method, properties, left) if properties else plan.Plan()
        for check in more.checks:
            _require_engine(check)
            require_plain_words(check)
        planned.checks += more.checks
        planned.no_code = more.no_code or planned.no_code
        return more.checks

    if r.name and r.encoder:
        names = family.definition.residue_names  # Residues that are left out are 0.
        grid = {**{name: [() if name == "residues" else 0] for name in names}, **grid}
        if MATCHES in (r.properties or [MATCHES]):
            stored = replace(family, name=f"{family.name} with {r.encoder.name}", encoder=Coder(r.encoder))
            planned = with_messages(planned, set(checks := add(stored, r.method, [MATCHES])))
            for k in {defined(check.code).k for check in checks} - {r.k} if r.k else ():
                raise ValueError(f"k must be left out or be {r.name}'s own, which is {k}, got {r.k}")
    if not r.decoder:
        add(family, r.method, [name for name in properties if name != MATCHES])
        return planned
    names = family.definition.residue_names
    has_one_coset = bool(r.codebook or r.encoder) or bool(r.name and (not names or {*names} & {*grid}))
    family = replace(
        family, name=f"{family.name} with {r.decoder.name}", decoder=Decoder(r.decoder, has_one_coset)
    )
    add(family, r.method, properties)
    if not r.properties:  # It takes far more reads, and z3 cannot take it, so it finds its own method.
        add(family, SAMPLE if r.method == SAMPLE else None, [MATCHES])
    return with_its_choice(planned)


def _require_engine(check: Check) -> None:
    if check.code.window_size and not (
        isinstance(check.code.errors, ErrorModel) and check.property in (DISJOINT, ROUND_TRIP, MATCHES)
    ):
        raise ValueError(
            f"{check.name} is told a window, so it takes the library's error models and properties alone"
        )
    if not (check.too_large or engine_for(check)):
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

    if r.encoder and not r.name:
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
