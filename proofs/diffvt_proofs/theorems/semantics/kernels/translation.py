"""Between the interpreter's `Term`s, whose ranges settle most casts, and the z3 terms of a proof."""

from typing import Any, NoReturn

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.solver import IntegerSolver
from diffvt_proofs.symbolic.terms import Atom, Term, foreign, truth


class Translation(IntegerSolver):
    """Translates, and decides nothing."""

    def __init__(self) -> None:
        super().__init__(0)

    def integer(self, value: Any) -> Any:
        return self._integer(self._ready(value)) if type(value) is Term else int(value)

    def holds(self, value: Any) -> Any:
        flag = truth(value)
        return self._holds(self._ready(flag)) if type(flag) is Term else bool(flag)

    def _encoded(self, atom: Atom) -> Any:
        return atom.arguments[0] if atom.kind == "foreign" else super()._encoded(atom)

    def _model(self, condition: Any) -> NoReturn:
        raise Undecided("a loop has no invariant")


def term(formula: Any, low: int = 0, high: int = 1) -> Any:
    """A z3 integer that is known to lie in that range, or a condition, as a `Term`."""
    if isinstance(formula, int):
        return int(formula)
    return foreign(formula, formula.get_id(), low, high)
