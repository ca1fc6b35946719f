"""Run shards that hold no function of a user's in new processes on this machine."""

import faulthandler
import gc
import os
import signal
import threading
import time
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from functools import lru_cache
from itertools import islice
from typing import Any

import loky

from diffvt_proofs.core.checks import Check
from diffvt_proofs.core.results import Outcome
from diffvt_proofs.run import interrupts
from diffvt_proofs.run.sending import Parcel, parcel, run_sent
from diffvt_proofs.run.shards import Lost, Outcomes, Task, bundle_of
from diffvt_proofs.run.warming import warm

QUEUED = 3
"""Shards in hand for each worker, so that memory does not grow with their number."""

ENVIRONMENT = {"NUMBA_NUM_THREADS": "1", "LOKY_MAX_MEMORY_LEAK_SIZE": "1e9"}
"""loky replaces a worker that has grown by that many bytes. The new one proves the shared steps again."""

TRIES = 2
"""How often a shard is run alone before it is blamed for the death of its worker."""


_parcel = lru_cache(maxsize=8)(parcel)


def in_pool(tasks: Iterator[Task], workers: int, warming: Sequence[Check] = ()) -> Outcomes:
    """A worker that dies takes the pool with it. The shards in hand then run one by one in a new pool."""
    # No shard is lost when loky replaces a worker.
    warnings.filterwarnings("ignore", "A worker (was restarted|stopped while)", UserWarning, "loky")
    blamed: set[int] = set()
    bundles = _bundled(tasks)
    while orphans := (yield from _until_broken(bundles, workers, QUEUED * workers, warming)):
        warming = ()
        deaths: list[Task] = []
        while orphans := [task for task in orphans if task.place not in blamed]:
            rest = iter(orphans)
            struck = yield from _until_broken(([task] for task in rest), 1, 1)
            orphans, deaths = [*struck, *rest], deaths + struck
            if struck and deaths.count(struck[0]) == TRIES:
                blamed.add(struck[0].place)
                yield struck[0], Lost("a worker process dies on this check: it crashes or runs out of memory")


def _bundled(tasks: Iterator[Task]) -> Iterator[list[Task]]:
    """The shards that a worker gets at once."""
    waiting: dict[str, list[Task]] = {}
    for task in tasks:
        if name := bundle_of(task.check, task.shard):
            waiting.setdefault(name, []).append(task)
        else:
            yield from (*waiting.values(), [task])
            waiting = {}
    yield from waiting.values()


def _run_all(bundle: list[tuple[Parcel, int]]) -> list[Outcome | Lost]:
    return [run_sent(*sent) for sent in bundle]


def _until_broken(
    bundles: Iterator[list[Task]], workers: int, in_hand: int, warming: Sequence[Check] = ()
) -> Any:
    """Yields outcomes. Returns the tasks that were in hand when a worker died, if one did."""
    pool = loky.ProcessPoolExecutor(workers, initializer=_start, initargs=(os.getpid(),), env=ENVIRONMENT)
    running: dict[Future[list[Outcome | Lost]], list[Task]] = {}
    unsent: list[Task] = []
    try:
        for_spawning = interrupts.kept_from_children
        if warming:
            with for_spawning():
                pool.submit(warm, warming)
            for_spawning = interrupts.deferred
        while True:
            for bundle in islice(bundles, in_hand - len(running)):
                unsent, sent = bundle, [(_parcel(task.check), task.shard) for task in bundle]
                with for_spawning():
                    running[pool.submit(_run_all, sent)], unsent = bundle, []
                for_spawning = interrupts.deferred
            if not running:
                return []
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                outcomes = future.result()
                yield from zip(running.pop(future), outcomes, strict=True)
    except BrokenExecutor:
        return [task for bundle in (*running.values(), unsent) for task in bundle]
    finally:
        with interrupts.deferred():
            pool.shutdown(kill_workers=True)


def _start(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    faulthandler.disable()
    gc.freeze()  # What the imports made lives to the end.
    gc.set_threshold(50_000)
    threading.Thread(target=_follow, args=(parent,), daemon=True).start()


def _follow(parent: int) -> None:
    """End with the parent, even if it is killed outright."""
    while os.name != "posix" or os.getppid() == parent:
        time.sleep(0.2)
    os._exit(1)
