"""Run shards on the workers of a Dask distributed scheduler."""

import logging
import time
import uuid
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import lru_cache, partial
from itertools import chain, islice
from typing import Any

from diffvt_proofs.core.results import Undecided, UserCodeError
from diffvt_proofs.run import interrupts
from diffvt_proofs.run.fingerprint import fingerprint
from diffvt_proofs.run.sending import parcel, run_sent
from diffvt_proofs.run.shards import Lost, Outcomes, Task, WorkerError, lost

CONNECT_SECONDS = 10.0
IDLE_SECONDS = 60.0
"""How long a cluster may have no worker before the run gives up."""

QUEUED = 3
TRIES = 3


def on_cluster(tasks: Iterator[Task], address: str) -> Outcomes:
    """Dask itself runs a shard again if its worker dies. Each shard gives exactly one outcome here."""
    with _client(address) as client:
        from distributed import wait

        packed = lru_cache(maxsize=8)(partial(parcel, run=uuid.uuid4().hex))
        running: dict[Any, Task] = {}
        failures: Counter[tuple[int, int]] = Counter()
        again: list[Task] = []
        checked = last_worker = time.monotonic()
        workers = _trusted_workers(client)
        while True:
            if time.monotonic() > checked + 1:
                workers, checked = _worker_count(client), time.monotonic()
                last_worker = checked if workers else last_worker
            if workers is None or checked > last_worker + IDLE_SECONDS:
                why = (
                    "the scheduler was lost"
                    if workers is None
                    else f"the cluster had no worker for {IDLE_SECONDS:g} s"
                )
                yield from ((task, Lost(why)) for task in chain(running.values(), again, tasks))
                return
            new, again = (
                [*again, *islice(tasks, max(0, QUEUED * max(workers, 1) - len(running) - len(again)))],
                [],
            )
            try:
                for task in new:
                    try:
                        running[client.submit(run_sent, packed(task.check), task.shard, pure=False)] = task
                    except Undecided as reason:  # There is no answer here for a worker to agree with.
                        yield task, lost(reason)
            except (OSError, RuntimeError, CancelledError):
                workers, again = None, new
                continue
            if not running and not new:
                return
            with suppress(TimeoutError, CancelledError, OSError, RuntimeError):
                wait(list(running), timeout=1, return_when="FIRST_COMPLETED")
            for future in [future for future in running if future.done()]:
                task = running.pop(future)
                try:
                    yield task, future.result(timeout=IDLE_SECONDS)
                except (UserCodeError, WorkerError):
                    raise
                except (Exception, CancelledError) as error:
                    failures[task.place, task.shard] += 1
                    if failures[task.place, task.shard] < TRIES:
                        again.append(task)
                    else:
                        yield (
                            task,
                            Lost(f"a shard failed {TRIES} times on the cluster, with {type(error).__name__}"),
                        )


@contextmanager
def _client(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise WorkerError("a scheduler needs Dask distributed: pip install 'diffvt[cluster]'") from None
    if not address.strip():  # Dask would start a cluster of its own.
        raise WorkerError("the scheduler's address is empty")
    logger = logging.getLogger("distributed")
    level = logger.level
    logger.setLevel(logging.CRITICAL + 1)  # It logs a traceback for what is reported here in a line.
    try:
        try:
            client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except Exception as error:
            why = "no answer" if isinstance(error, OSError) else str(error).partition("\n")[0]
            raise WorkerError(f"cannot reach a Dask scheduler at {address}: {why}") from None
        try:
            with client.as_current():
                yield client
        finally:
            with interrupts.deferred(), suppress(Exception):
                client.close(timeout=2)
    finally:
        logger.setLevel(level)


def _trusted_workers(client: Any) -> int | None:
    """Name a worker with other code before anything runs. One that joins later is caught by its shards."""
    answers = client.run(fingerprint, on_error="return")
    for worker, answer in answers.items():
        if answer != fingerprint() and not isinstance(answer, OSError):
            raise WorkerError(
                f"the worker at {worker} has different code or libraries, so its results cannot be trusted: "
                "install the same diffvt, Python and libraries everywhere"
            )
    return len(answers)


def _worker_count(client: Any) -> int | None:
    """None once the scheduler is gone."""
    try:
        return (
            len(client.sync(client.scheduler.ncores, callback_timeout=IDLE_SECONDS))
            if client.status == "running"
            else None
        )
    except Exception:
        return None
