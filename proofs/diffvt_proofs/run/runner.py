"""Run the shards of many checks, on every core or on a cluster, and put the verdicts together."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from multiprocessing import current_process
from typing import Any

import loky

from diffvt_proofs.core.checks import Check
from diffvt_proofs.core.results import Result
from diffvt_proofs.run import interrupts
from diffvt_proofs.run.checkpoints import Checkpoints, Reached
from diffvt_proofs.run.cluster import on_cluster
from diffvt_proofs.run.costs import cost
from diffvt_proofs.run.fingerprint import fingerprint
from diffvt_proofs.run.forks import in_forks
from diffvt_proofs.run.pool import in_pool
from diffvt_proofs.run.shards import Lost, Outcomes, Task, here
from diffvt_proofs.run.state import CheckState
from diffvt_proofs.run.warming import warming, while_warming
from diffvt_proofs.usercode.codes import as_user_code
from diffvt_proofs.usercode.functions import Hung, functions_in, hang_of, remember
from diffvt_proofs.usercode.process import CAN_FORK

WORTH_A_POOL = 1.5
"""Estimated seconds below which starting worker processes would only add time."""

SAVE_EVERY = 1.0
"""Seconds. A run that is over sooner writes nothing."""


def run(
    checks: Sequence[Check],
    workers: int | None = None,
    progress: Callable[[float, Check], None] | None = None,
    *,
    scheduler: str | None = None,
    checkpoints: Checkpoints | None = None,
) -> list[Result]:
    """One result for each check. After Ctrl-C, those that were not finished are undecided.

    `progress` is told the estimated fraction done, and the check that has just advanced. Raises
    `UserCodeError` if a user's syndrome does, and `WorkerError` if the workers cannot be used.
    """
    fingerprint()
    states = [CheckState(check) for check in checks]
    keeper = _Keeper(states, checkpoints)
    try:
        with suppress(KeyboardInterrupt), interrupts.heard():
            costs = [min(cost(check), 1e30) for check in checks]
            for state in states:
                _spread(hang_of(state.check), [state])
            whole, done = sum(costs), keeper.resume(costs)
            if workers is None:
                workers = loky.cpu_count() if whole - done > WORTH_A_POOL else 1
            with closing(_outcomes(states, workers, scheduler)) as outcomes:
                for task, outcome in outcomes:
                    state = states[task.place]
                    with interrupts.deferred():
                        if isinstance(outcome, Lost):
                            state.lost = outcome.reason
                            _spread(outcome.hung, states)
                        else:
                            state.add(task.shard, outcome)
                        keeper.save(every=SAVE_EVERY)
                    done += costs[task.place] / state.shards
                    if progress:
                        progress(min(1.0, done / (whole or 1)), state.check)
                    if state.is_over and all(other.is_over for other in reversed(states)):
                        break
    finally:
        keeper.finish()
    return [state.result() for state in states]


def _spread(hung: Hung | None, states: list[CheckState]) -> None:
    """A hang ends every check that would call the same function."""
    if hung is None:
        return
    for state in states:
        remember(state.check, hung)
        if hang_of(state.check) and not state.settled:
            state.lost = str(hung)


def _outcomes(states: list[CheckState], workers: int, scheduler: str | None) -> Outcomes:
    tasks = _tasks(states)
    if scheduler is not None:
        return on_cluster(tasks, scheduler)
    if any(functions_in(state.check) or as_user_code(state.check.code).is_listed for state in states):
        return in_forks(tasks, workers) if workers > 1 and CAN_FORK else here(tasks)
    if workers == 1 or current_process().daemon:  # A daemon may start no pool.
        return here(tasks)
    if samples := warming([state.check for state in states]):
        tasks = _tasks(states, order=while_warming)
    return in_pool(tasks, workers, samples)


def _tasks(states: list[CheckState], order: Callable[[Check], Any] = lambda check: 0) -> Iterator[Task]:
    for place, state in sorted(enumerate(states), key=lambda item: order(item[1].check)):
        shards, state.started = range(state.folded, state.shards), True
        for shard in shards:
            if state.is_over:
                break
            yield Task(place, shard, state.check)


class _Keeper:
    """Keeps the checkpoints of a run, if it has any, in step with its states."""

    def __init__(self, states: list[CheckState], checkpoints: Checkpoints | None) -> None:
        self.states, self.checkpoints = states, checkpoints
        self.saved: list[Reached | None] = [None] * len(states)
        self.saved_at = time.monotonic()

    def resume(self, costs: list[float]) -> float:
        """Returns the estimated seconds that are already done."""
        if not self.checkpoints:
            return 0.0
        done, shards = 0.0, 0
        for place, state in enumerate(self.states):
            if reached := self.checkpoints.load(state.check, state.shards):
                state.resume(reached)
                self.saved[place] = reached
                done, shards = done + costs[place] * reached.shards / state.shards, shards + reached.shards
        if shards:
            total, folder = sum(state.shards for state in self.states), self.checkpoints.folder
            self.checkpoints.note(
                f"Resuming after {shards:,} of {total:,} shards, from {folder}. --fresh starts again."
            )
        return done

    def save(self, every: float = 0.0) -> None:
        if self.checkpoints and time.monotonic() >= self.saved_at + every:
            for place, state in enumerate(self.states):
                if state.passed and state.passed != self.saved[place]:
                    self.checkpoints.save(state.check, state.shards, state.passed)
                    self.saved[place] = state.passed
            self.saved_at = time.monotonic()

    def finish(self) -> None:
        """A run that is complete leaves nothing behind, so the same command then checks everything again."""
        if not self.checkpoints:
            return
        if not all(state.settled for state in self.states):
            self.save()
            return
        for state in self.states:
            self.checkpoints.drop(state.check, state.shards)
        self.checkpoints.tidy()
