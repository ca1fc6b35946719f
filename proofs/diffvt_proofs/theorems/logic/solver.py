"""Decide obligations with z3."""

import time
from itertools import count
from typing import Any

import z3

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.theorems.logic.formulas import TABLE, And, Expr, Not, nodes
from diffvt_proofs.theorems.logic.rules import Obligation

FIRST_TRY = 0.5
"""Seconds. An unlucky search can far outlast a fresh one, so each try gets a new seed and more time."""

_PROVED: dict[int, tuple[Expr, float]] = {}
"""Each obligation that this process has proved, by its term's number, and the seconds it took."""


class Failed(Exception):
    """An obligation is false. `example` has the parameters of a case in which it is."""

    def __init__(self, name: str, example: dict[str, int]) -> None:
        super().__init__(name)
        self.name, self.example = name, example


class Judge:
    def __init__(self, timeout: float, parameters: list[str]) -> None:
        self._context, self._timeout, self._parameters = z3.Context(), timeout, parameters
        z3.Z3_enable_concurrent_dec_ref(self._context.ref())  # Any thread may collect its terms.
        self.queries = 0
        self._values: list[tuple[Any, Any]] = []

    def decide(self, obligation: Obligation) -> None:
        """Return if the assumptions can be met and imply the goal; else raise `Failed` or `Undecided`."""
        if type(self) is not Judge:
            raise TypeError("all judges share what they have proved, so none may be of another class")
        given = And(True, *obligation.assumptions)
        whole = And(given, Not(obligation.goal))
        if whole.get_id() in _PROVED and _PROVED[whole.get_id()][1] < self._timeout:
            self.queries += 2
            return
        start, denied = time.monotonic(), whole.translate(self._context)
        assumptions = denied.arg(0)
        if (model := self._model(obligation, denied)) is not None:
            raise Failed(obligation.name, self._example(model, denied))
        if not self._can_be_met(obligation, assumptions):
            raise Undecided(f'the assumptions of "{obligation.name}" contradict each other')
        _PROVED[whole.get_id()] = whole, time.monotonic() - start

    def _can_be_met(self, obligation: Obligation, assumptions: Any) -> bool:
        """The values that met the last assumptions are tried first. They make most products linear."""
        old, new = (nodes(*(pair[side] for pair in self._values)) for side in (0, 1))
        pinned = z3.Z3_substitute(self._context.ref(), assumptions.ast, len(old), old, new)
        answer, solver = self._try(z3.BoolRef(pinned, self._context), 0, min(FIRST_TRY, self._timeout))
        if answer == z3.sat:
            self.queries += 1
            model = solver.model()
        elif (model := self._model(obligation, assumptions)) is None:
            return False
        else:
            self._values = []
        numbers = (name for name in model.decls() if not name.arity() and name.range().name() != TABLE.name())
        self._values += [(name(), model[name]) for name in numbers]
        return True

    def _model(self, obligation: Obligation, formula: Any) -> Any:
        self.queries += 1
        deadline = time.monotonic() + self._timeout
        for seed in count():
            left = deadline - time.monotonic()
            if left <= 0:
                break
            answer, solver = self._try(formula, seed, min(left, FIRST_TRY * 1.5**seed))
            if answer != z3.unknown:
                return solver.model() if answer == z3.sat else None
            if seed >= 30:
                raise Undecided(f'z3 gave up on "{obligation.name}": {solver.reason_unknown()}')
        raise Undecided(f'the solver timed out on "{obligation.name}"')

    def _try(self, formula: Any, seed: int, seconds: float) -> tuple[Any, Any]:
        solver = z3.SimpleSolver(ctx=self._context)
        solver.set(timeout=max(1, int(seconds * 1000)), random_seed=seed, ctrl_c=False)
        if seed % 3 == 0:  # Most products need only the facts at hand, and the heavy methods lose the way.
            solver.set(**{"arith.nl.nra": False, "arith.nl.grobner": False})
        solver.add(formula if seed % 2 else z3.simplify(formula, som=True))  # Products multiplied out.
        return solver.check(), solver

    def _example(self, model: Any, formula: Any) -> dict[str, int]:
        """The parameters of a model, and of a small one if that is quick to find."""
        unknowns = {name: z3.Int(name, self._context) for name in self._parameters}
        for bound in (8, 32, 256) if unknowns else ():
            small = [z3.And(term >= 0, term <= bound) for term in unknowns.values()]
            answer, solver = self._try(z3.And(formula, *small), 0, FIRST_TRY)
            if answer == z3.sat:
                model = solver.model()
                break
        return {name: model.eval(term, model_completion=True).as_long() for name, term in unknowns.items()}
