"""Follow every feasible branch of a plain Python function that is given terms."""

from collections.abc import Callable, Hashable, Iterator
from typing import Any

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.solver import Solver
from diffvt_proofs.symbolic.terms import Term, decide, key

MAX_PATHS = 100_000
MAX_BRANCHES = 10_000
"""On one path. A loop that goes on beyond this is taken to be endless."""


class _Path:
    """One way through the branches of a function. `condition` says which inputs take it."""

    def __init__(self, solver: Solver | None, choices: list[bool], pending: list[list[bool]]) -> None:
        self.solver, self.choices, self.pending = solver, choices, pending
        self.condition: Any = 1
        self._known: dict[Hashable, bool] = {}

    def _is_possible(self, test: Any) -> bool:
        return self.solver is None or self.solver.witness(self.condition & test) is not None

    def branch(self, test: Term) -> bool:
        if key(test) not in self._known:
            if len(self._known) == MAX_BRANCHES:
                raise Undecided(f"one path has more than {MAX_BRANCHES:,} branches")
            if len(self._known) == len(self.choices):
                can_hold = self._is_possible(test)
                if can_hold and self._is_possible(1 - test):
                    self.pending.append([*self.choices, False])
                self.choices.append(can_hold)
            choice = self._known[key(test)] = self.choices[len(self._known)]
            self.condition &= test if choice else 1 - test
        return self._known[key(test)]


def paths(
    solver: Solver | None, function: Callable[[], Any], most: int = MAX_PATHS
) -> Iterator[tuple[Any, Any]]:
    """The condition and the result of each feasible path. The function is run afresh for each.

    With no solver, every branch is taken to be feasible.
    """
    pending: list[list[bool]] = [[]]
    for _ in range(most):
        path = _Path(solver, pending.pop(), pending)
        token = decide.set(path.branch)
        try:
            result = function()
        finally:
            decide.reset(token)
        yield path.condition, result
        if not pending:
            return
    raise Undecided(
        f"it has more than {most:,} paths" if most > 1 else "it has a constraint, or another branch"
    )
