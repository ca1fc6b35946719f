"""Run shards in copies of this process, which have a user's functions exactly as it has them."""

from collections.abc import Iterator
from itertools import islice

from diffvt_proofs.run import interrupts
from diffvt_proofs.run.shards import Outcomes, Task, decided, lost, prepare
from diffvt_proofs.usercode.functions import time_limit
from diffvt_proofs.usercode.process import Died, Stuck, Worker, first_done


def in_forks(tasks: Iterator[Task], count: int) -> Outcomes:
    """All are made from this thread, since a thread has settings of its own, as `decimal` does."""
    idle, busy = [Worker() for _ in range(count)], dict[Worker, Task]()
    again: list[Task] = []
    retried: set[tuple[int, int]] = set()
    try:
        while True:
            for task in [*again, *islice(tasks, len(idle) - len(again))]:
                prepare(task.check)
                busy[worker := idle.pop()] = task
                worker.start(decided, task.check, task.shard, seconds=time_limit(task.check))
            if not busy:
                return
            idle.append(worker := first_done(list(busy)))
            task, again = busy.pop(worker), []
            try:
                outcome = worker.result()
            except (Died, Stuck) as reason:
                if isinstance(reason, Died) and task[:2] not in retried:
                    retried.add(task[:2])
                    again.append(task)
                    continue
                outcome = lost(reason)
            yield task, outcome
    finally:
        with interrupts.deferred():
            for worker in (*idle, *busy):
                worker.end()
