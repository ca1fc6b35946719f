"""Run one shard, in whatever process has been given it."""

import pickle
import threading
import time
from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import NamedTuple, TypeAlias

from diffvt_proofs.core.checks import Check, Engine
from diffvt_proofs.core.results import Outcome, Undecided
from diffvt_proofs.run.engines import engine_for
from diffvt_proofs.run.fingerprint import fingerprint
from diffvt_proofs.usercode.functions import functions_in, guarded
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


class WorkerError(Exception):
    """Workers cannot be reached, or cannot be trusted."""


Outcomes: TypeAlias = Generator[tuple[Task, Outcome | Lost], None, None]

_ONE_AT_A_TIME = threading.Lock()
"""z3's context is not safe among threads, and nor is a user's function."""


def bundle_of(check: Check, shard: int) -> str | None:
    engine = engine_for(check)
    return engine.bundle(shard) if engine else None


def run_shard(check: Check, shard: int) -> Outcome | Lost:
    """If the process that runs a user's code dies, the shard gets one more try."""
    engine = engine_for(check)
    assert engine
    with _ONE_AT_A_TIME:
        if functions_in(check):
            _prepare(engine)
        try:
            with suppress(Died):
                return guarded(_decided, check, shard)
            return guarded(_decided, check, shard)
        except (Died, Stuck) as reason:
            return Lost(str(reason))


@cache
def _prepare(engine: Engine) -> None:
    before_next_copy(engine.prepare)


def _decided(check: Check, shard: int) -> Outcome:
    engine, start = engine_for(check), time.perf_counter()
    assert engine
    try:
        outcome = engine.run(check, shard)
    except Stuck:
        raise
    except Undecided as reason:
        outcome = Outcome(0, reason=str(reason))
    except MemoryError:
        outcome = Outcome(0, reason="out of memory")
    return replace(outcome, seconds=time.perf_counter() - start)


def run_sent(expected: str, check: bytes, shard: int) -> Outcome | Lost:
    """The check is unpickled only once this process is known to run the same code as the one that sent it."""
    if fingerprint() != expected:
        raise WorkerError(
            "a worker has different code or libraries, so its results cannot be trusted"
            " (was a file edited during the run?)"
        )
    return run_shard(_unpickled(check), shard)


_unpickled = lru_cache(maxsize=2)(pickle.loads)


def here(tasks: Iterator[Task]) -> Outcomes:
    for task in tasks:
        yield task, run_shard(task.check, task.shard)
