"""Keyword arguments of a user's function: each of a family's values, or the least modulus that works."""

import inspect
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import product
from math import prod
from typing import Any

from diffvt_proofs.core.results import INTERRUPTED, Result
from diffvt_proofs.core.scopes import Onward
from diffvt_proofs.run import answers
from diffvt_proofs.run.answers import Answer
from diffvt_proofs.run.coders import Runner
from diffvt_proofs.run.least import least_moduli
from diffvt_proofs.run.plan import MAX_INSTANCES, Plan
from diffvt_proofs.run.requests import Request
from diffvt_proofs.usercode.arguments import given, named


def answer(
    request: Request,
    run: Runner,
    planned: Callable[[Plan], None] = lambda plan: None,
    collisions: bool = False,
) -> Answer:
    """`planned` sees each plan before it runs. Raises ValueError for a bad request or a bad function."""
    if request.certificate and not (isinstance(request.grid.get("n"), Onward) and _count(request) == 1):
        raise ValueError("a certificate is for one label and one q over an open range, such as --n 4..")
    if not request.settings and request.least is None:
        return answers.answer(request, run, planned, collisions)
    results: list[Result] = []
    for member, values in _members(request):
        if request.least is None:
            found = answers.answer(member, run, planned).results
        else:
            found = least_moduli(member, request.least, lambda each: answers.answer(each, run).results[0])
        results += [named(result, values) for result in found]
        if any(result.reason == INTERRUPTED for result in found):
            break
    return Answer(results)


def _count(request: Request) -> int:
    return prod(map(len, (*request.settings.values(), *request.grid.values())))


def _members(request: Request) -> Iterator[tuple[Request, dict[str, Any]]]:
    role, settings = "syndrome" if request.syndrome else "encoder", request.settings
    if not (function := getattr(request, role)):
        raise ValueError("set and least give arguments to your own syndrome, so they need one")
    if request.least in settings:
        raise ValueError(f"{request.least} is both set and asked for by least")
    if not 0 < _count(request) <= MAX_INSTANCES:
        raise ValueError(
            f"the scope must have 1 to {MAX_INSTANCES:,} sets of values, got {_count(request):,}"
        )
    names = [*settings, *filter(None, [request.least])]
    try:
        inspect.signature(function.function).bind(
            *[0] * (2 if request.syndrome else 3), **dict.fromkeys(names)
        )
    except TypeError as error:
        raise ValueError(f"{function.name} cannot be called with {', '.join(names)}: {error}") from None
    for values in (dict(zip(settings, each, strict=True)) for each in product(*settings.values())):
        changes: dict[str, Any] = {role: given(function, values)}
        yield replace(request, **changes), values
