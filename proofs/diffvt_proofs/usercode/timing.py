"""How long one call of a Python function takes, so that a search that cannot finish is refused."""

import time
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import islice
from random import Random
from statistics import median
from typing import Any

from diffvt_proofs.core.estimates import ball_size
from diffvt_proofs.core.results import Undecided
from diffvt_proofs.usercode import asking, process
from diffvt_proofs.usercode.batches import Batch
from diffvt_proofs.usercode.codes import as_user_code
from diffvt_proofs.usercode.functions import Hung, functions_in, guarded
from diffvt_proofs.usercode.listed import Encoded
from diffvt_spec.code import Code
from diffvt_spec.words import Word

SLOW = 0.02
"""Seconds. A round of trials stops after this long, and a function this slow is not timed again."""

PATIENCE = 20.0
"""Seconds for one call in a trial. A first call may have to compile the function."""

_slow: dict[tuple[Any, ...], tuple[int, float]] = {}


def seconds_per_call(trial: Callable[[Any, Word], float | None], subject: Any, code: Code) -> float:
    """What `trial(subject, input)` takes, on a few inputs of the code, unless it returns seconds of its own.

    If a call overruns its time limit, the check will soon be undecided, and so costs nothing.
    """
    functions = functions_in(subject)
    key = trial, *(functions or [subject])
    if key in _slow and _slow[key][0] <= code.n:
        return _slow[key][1]
    inputs = list(islice(as_user_code(code).sample_inputs(Random(0)), 16 if code.n < 10_000 else 2))
    limit = max((function.timeout for function in functions), default=0.0)
    try:
        seconds = guarded(_timed, subject, trial, inputs, patience=PATIENCE)
    except Hung:
        return 0.0
    except process.Stuck:
        _slow[key] = code.n, PATIENCE if limit > PATIENCE else 0.0
        return _slow[key][1]
    except Undecided:
        return 0.0
    if seconds > SLOW:
        _slow[key] = code.n, seconds
    return seconds


def _timed(subject: Any, trial: Callable[[Any, Word], float | None], inputs: Sequence[Word]) -> float:
    """Two rounds, of which the second counts, since the first may fill the function's own caches."""
    for _ in range(2):
        times: list[float] = []
        for x in inputs:
            start = time.perf_counter()
            own = trial(subject, x)
            times.append(own or time.perf_counter() - start)
            if sum(times) > SLOW:
                break
        inputs = inputs[: len(times)]
    return median(times)


@lru_cache(maxsize=8192)
def send_seconds(code: Code) -> float:
    """What it takes to label one word, or to encode one message."""
    return seconds_per_call(_send, code, code) if functions_in(code) else 0.0


def _send(code: Code, x: Word) -> float | None:
    if isinstance(code, Encoded):
        return asking.seconds_per_row(code.encoder, Batch.of(code, None, [x]))
    as_user_code(code).send(x)
    return None


@lru_cache(maxsize=8192)
def ball_figures(code: Code) -> tuple[float, float]:
    """Roughly how many reads one word has, and the seconds that it takes to list them."""
    if code.errors.has_shapes:
        return ball_size(code), ball_size(code) * (1e-6 + code.n * 2e-8)
    if not (seconds := seconds_per_call(_list_ball, code, code)) or seconds >= PATIENCE:
        return 1.0, seconds
    inputs = list(islice(as_user_code(code).sample_inputs(Random(0)), 2 if seconds > SLOW else 8))
    try:
        return max(1.0, guarded(_largest_ball, code, inputs)), seconds
    except Undecided:
        return 1.0, seconds


def _ball_size(code: Code, x: Word) -> int:
    """A user's ball is only ever given the code's own words."""
    sent = as_user_code(code).send(x)
    return len(code.ball(sent.word)) if sent else 0


def _list_ball(code: Code, x: Word) -> None:
    _ball_size(code, x)


def _largest_ball(code: Code, inputs: list[Word]) -> int:
    return max(_ball_size(code, x) for x in inputs)


def pace(seconds: float) -> str:
    """A remark for a refusal, if the function's speed is part of the reason."""
    if seconds >= PATIENCE:
        return f", and one call did not return within {PATIENCE:g} s"
    return (
        f" at {seconds * 1e3:.2g} ms a call"
        if 1e-4 < seconds < 0.1
        else f" at {seconds:.1f} s a call" * (seconds >= 0.1)
    )
