"""Run one shard, in whatever process has been given it."""

import threading
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple, TypeAlias

from diffvt_proofs.core.checks import EXHAUSTIVE, SAMPLE, Check, Engine
from diffvt_proofs.core.failures import failure, is_from_library
from diffvt_proofs.core.results import Outcome, Undecided, UserCodeError
from diffvt_proofs.run.engines import engine_for
from diffvt_proofs.usercode.functions import Hung, functions_in, guarded
from diffvt_proofs.usercode.process import Died, Stuck, before_next_copy


class Task(NamedTuple):
    """A shard of the check that has this place in the run."""

    place: int
    shard: int
    check: Check


@dataclass(frozen=True)
class Lost:
    """A shard with no outcome, because of the machines or a call that never returned. Its check stops."""

    reason: str
    hung: Hung | None = None


class WorkerError(Exception):
    """Workers cannot be reached, or cannot be trusted."""


Outcomes: TypeAlias = Generator[tuple[Task, Outcome | Lost], None, None]

_ONE_AT_A_TIME = threading.Lock()
"""z3's context is not safe among threads, and nor is a user's function."""


def bundle_of(check: Check, shard: int) -> str | None:
    engine = engine_for(check)
    return engine.bundle(shard) if engine else None


def run_shard(check: Check, shard: int) -> Outcome | Lost:
    prepare(check)
    try:
        return twice_if_it_dies(lambda: guarded(decided, check, shard))
    except SystemExit:  # Its status could read as a pass.
        if functions_in(check):
            raise
        return Outcome(0, reason="the check tried to end the process")


def twice_if_it_dies(run: Callable[[], Outcome]) -> Outcome | Lost:
    """If the process that runs a user's code dies, the shard gets one more try."""
    with _ONE_AT_A_TIME:
        try:
            with suppress(Died):
                return run()
            return run()
        except (Died, Stuck) as reason:
            return lost(reason)


def lost(reason: Undecided) -> Lost:
    return Lost(str(reason), reason if isinstance(reason, Hung) else None)


def prepare(check: Check) -> None:
    if functions_in(check):
        _prepare(engine_for(check))


@cache
def _prepare(engine: Engine) -> None:
    before_next_copy(engine.prepare)


def decided(check: Check, shard: int) -> Outcome:
    engine, start = engine_for(check), time.perf_counter()
    assert engine
    try:
        outcome = engine.run(check, shard)
    except (Died, Stuck):
        raise
    except Undecided as reason:
        outcome = Outcome(0, reason=str(reason) or "the check gave up, and did not say why")
    except MemoryError:
        outcome = Outcome(0, reason="out of memory")
    except Exception as error:
        if check.build is None or functions_in(check) or isinstance(error, UserCodeError):
            raise
        # Only a search or a sample runs the library as a user would. What else goes wrong decides nothing.
        if check.method in (EXHAUSTIVE, SAMPLE) and is_from_library(error):
            outcome = Outcome(0, {"problem": f"the library {failure(error)}"})
        else:
            outcome = Outcome(0, reason=f"the check {failure(error)}")
    return replace(outcome, seconds=time.perf_counter() - start)


def here(tasks: Iterator[Task]) -> Outcomes:
    for task in tasks:
        yield task, run_shard(task.check, task.shard)
