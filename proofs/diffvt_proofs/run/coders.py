"""A user's decoder or encoder in a request: how it is called, what it gives, and what is not asked twice."""

import hashlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from random import Random
from typing import TypeAlias

import numpy as np

from diffvt_proofs.core.checks import MATCHES, ROUND_TRIP, SAMPLE, Check, parameter_text
from diffvt_proofs.core.results import Result, Undecided, Verdict
from diffvt_proofs.run.plan import Plan
from diffvt_proofs.usercode import asking
from diffvt_proofs.usercode.batches import Batch
from diffvt_proofs.usercode.codes import as_user_code, is_own
from diffvt_proofs.usercode.commands import Command
from diffvt_proofs.usercode.cosets import defined, sent_to
from diffvt_proofs.usercode.decoders import Decoder
from diffvt_proofs.usercode.functions import Function, guarded

Runner: TypeAlias = Callable[[Sequence[Check]], list[Result]]


def one_function(role: str, function: Function | None, command: str | None, batch: bool) -> Function | None:
    if command is None:
        return replace(function, container=np.ndarray) if function and batch else function
    if function:
        raise ValueError(f"give the {role} as a function or as a command, not both")
    if not isinstance(command, str):
        raise TypeError(f"the {role}'s command must be one string, got {command!r:.60}")
    return Function(Command(command), command, hashlib.sha256(repr(command).encode()).hexdigest(), str)


def with_its_choice(plan: Plan) -> Plan:
    """Against a code of the library, a decoder's first answer says if it gives codewords or messages."""
    checks = [c for c in plan.checks if isinstance(c.decoder, Decoder) and not is_own(defined(c.code))]
    with suppress(Undecided):  # The checks themselves will say what is wrong.
        choices = (
            guarded(_gives_message, check)
            for check in checks
            if defined(check.code).k and not check.too_large
        )
        if next((choice for choice in islice(choices, 3) if choice is not None), False):
            changed = {c: replace(c, decoder=replace(c.decoder, gives_message=True)) for c in checks}  # type: ignore[type-var]
            return with_messages(
                replace(plan, checks=[changed.get(c, c) for c in plan.checks]), set(changed.values())
            )
    return plan


def with_messages(plan: Plan, checks: set[Check]) -> Plan:
    """Leave out those of the checks whose code is too short to have a message."""
    short = [check for check in plan.checks if check in checks and not defined(check.code).k]
    texts = list(dict.fromkeys(f"{parameter_text(defined(c.code))} (it has no encoder)" for c in short))
    if len(short) == len(checks):
        raise ValueError(f"there is no message to check at {texts[-1]}")
    return Plan([check for check in plan.checks if check not in short], plan.no_code + texts)


def _gives_message(check: Check) -> bool | None:
    """A message is shorter than its word. None if a few clean words give neither."""
    assert isinstance(check.decoder, Decoder)
    code, reading = as_user_code(check.code), replace(check.decoder, gives_message=True)
    words = (sent_to(reading, code, x) for x in islice(code.sample_inputs(Random(0)), 1000))
    for sent in islice(filter(None, words), 4):
        window = None if code.window_size is None else 0
        got = asking.answer(check.decoder, Batch.of(code, sent.word, [sent.word], window))
        if isinstance(got, list) and len(got) in (code.n, len(sent.expected)):
            return len(got) < code.n
    return None


def sparing(run: Runner, checks: Sequence[Check]) -> list[Result]:
    """`matches-spec` gives a decoder all that `round-trip` does. A command, or a sample, is not run again."""
    places = {check: i for i, check in enumerate(checks) if check.property == MATCHES and check.decoder}
    implied = {
        i: places[wider]
        for i, check in enumerate(checks)
        if check.property == ROUND_TRIP and (wider := replace(check, property=MATCHES)) in places
        if check.method == SAMPLE or (isinstance(check.decoder, Decoder) and check.decoder.is_command)
    }

    def results_of(chosen: list[int]) -> dict[int, Result]:
        return dict(zip(chosen, run([checks[i] for i in chosen]) if chosen else [], strict=True))

    found = results_of([i for i in range(len(checks)) if i not in implied])
    found |= results_of(
        [i for i, j in implied.items() if found[j].verdict == Verdict.REFUTED or found[j].note]
    )
    return [
        found.get(i) or replace(found[implied[i]], property=ROUND_TRIP, seconds=0.0)
        for i in range(len(checks))
    ]
