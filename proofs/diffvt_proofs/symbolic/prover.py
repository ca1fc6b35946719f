"""Ask z3 one question, within a time limit, in a way that Ctrl-C can stop."""

from contextlib import suppress
from threading import Event, Lock, Thread
from typing import Any

import z3

from diffvt_proofs.core.results import Undecided

CONTEXT = z3.Context()
"""Where solvers work. Each query costs more in a context that holds many terms, as the main one comes to."""

# Python may collect garbage in any thread, while z3 works in another. z3 must be told to expect that.
z3.Z3_enable_concurrent_dec_ref(z3.main_ctx().ref())
z3.Z3_enable_concurrent_dec_ref(CONTEXT.ref())


class Prover:
    """A set of assumptions, which are z3 formulas, and the count of queries asked under them."""

    def __init__(self, timeout: float, solver: Any = None) -> None:
        self._solver = z3.SimpleSolver(CONTEXT) if solver is None else solver
        self._solver.set(timeout=max(1, int(min(timeout, 1e6) * 1000)), ctrl_c=False)
        self.queries = 0

    def assume(self, *conditions: Any) -> None:
        self._solver.add(z3.And(True, *conditions).translate(CONTEXT))

    def model(self, *conditions: Any) -> Any:
        """A model of the assumptions and the conditions, or None if there is none."""
        self.queries += 1
        self._solver.push()
        try:
            self.assume(*conditions)
            answer = _answer(self._solver)
            if answer == z3.unknown:
                reason = self._solver.reason_unknown()
                raise Undecided(
                    "the solver timed out" if reason in ("timeout", "canceled") else f"z3: {reason}"
                )
            return self._solver.model().translate(z3.main_ctx()) if answer == z3.sat else None
        finally:
            self._solver.pop()


def _answer(solver: Any) -> Any:
    """Python handles no signal while it waits for z3, so z3 works in a thread and the caller waits for that.

    z3 can catch Ctrl-C itself, but then swallows one that arrives just as a query ends.
    """
    answers, turn, done = [z3.unknown], Lock(), Event()

    def check() -> None:
        try:
            if turn.acquire(blocking=False):
                answers.append(solver.check())
        finally:
            done.set()

    try:
        Thread(target=check, daemon=True).start()
        while not done.wait(0.1):
            pass
    finally:
        if not turn.acquire(blocking=False):  # The thread has it, and must leave z3 before we go on.
            while not done.is_set():
                with suppress(KeyboardInterrupt):
                    solver.interrupt()
                    done.wait(0.01)
    return answers[-1]
