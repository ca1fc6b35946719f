"""Ask z3 whether a term can be true."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable
from typing import Any, TypeAlias

from diffvt_proofs.symbolic.prover import Prover
from diffvt_proofs.symbolic.terms import in_order, key
from diffvt_proofs.symbolic.translation import Translation

Witness: TypeAlias = Callable[[Any], int]
"""The value of any term in one case."""


class Solver(ABC):
    """A subclass says how terms are written for z3. `queries` counts the conditions that were asked about."""

    def __init__(self, timeout: float) -> None:
        self.timeout, self.queries = timeout, 0
        self._answers: dict[Hashable, Any] = {0: None}

    def witness(self, condition: Any) -> Witness | None:
        """A case in which the condition holds, or None if it never does."""
        self.queries += 1
        if key(condition) not in self._answers:
            self._answers[key(condition)] = self._model(condition)
        if (model := self._answers[key(condition)]) is None:
            return None
        return lambda value: self._value(model, value)

    @abstractmethod
    def _model(self, condition: Any) -> Any: ...

    @abstractmethod
    def _value(self, model: Any, value: Any) -> int: ...


class IntegerSolver(Solver):
    """Terms as z3's integers, which suits wide values and long sums."""

    def __init__(self, timeout: float) -> None:
        super().__init__(timeout)
        self._as_z3 = Translation()

    def _model(self, condition: Any) -> Any:
        holds, limits = self._as_z3.holds(condition), self._as_z3.limits
        return Prover(self.timeout).model(holds, *(limits[a] for a in in_order(condition, {}) if a in limits))

    def _value(self, model: Any, value: Any) -> int:
        return model.eval(self._as_z3.integer(value), True).as_long()
