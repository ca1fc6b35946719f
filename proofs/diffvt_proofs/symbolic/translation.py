"""Write terms as z3's integers."""

from collections.abc import Callable
from typing import Any

import z3

from diffvt_proofs.symbolic.terms import Atom, Term, in_order

_ARITHMETIC: dict[str, Callable[..., Any]] = {
    "negative": lambda value: value < 0,
    "zero": lambda value: value == 0,
    "times": lambda a, b: a * b,
    "quotient": lambda a, b: a / b,
    "remainder": lambda a, b: a % b,
}


class Translation:
    def __init__(self, language: Any = z3) -> None:
        """Another language has those of z3's names that its terms need."""
        self._to = language
        self.limits: dict[Atom, Any] = {}
        """For each variable, that it lies in its range."""
        self._atoms: dict[Atom, Any] = {}

    def holds(self, flag: Any) -> Any:
        if type(flag) is Term and len(self._ready(flag).parts) == 1:
            ((atom, factor),) = flag.parts.items()
            formula = self._atoms[atom]
            if isinstance(formula, self._to.BoolRef) and (flag.constant, factor) in ((0, 1), (1, -1)):
                return formula if factor == 1 else self._to.Not(formula)
        return self.integer(flag) == 1

    def integer(self, value: Any) -> Any:
        if type(value) is not Term:
            return self._to.IntVal(int(value))
        parts = [(self._atoms[atom], factor) for atom, factor in self._ready(value).parts.items()]
        to = self._to
        scaled = [
            to.If(a, by, 0) if isinstance(a, to.BoolRef) else a if by == 1 else a * by for a, by in parts
        ]
        return to.Sum(*scaled, value.constant) if value.constant or scaled[1:] else scaled[0]

    def _ready(self, value: Term) -> Term:
        for atom in in_order(value, self._atoms):
            self._atoms[atom] = self._encoded(atom)
        return value

    def _encoded(self, atom: Atom) -> Any:
        first, *rest = atom.arguments
        match atom.kind:
            case "variable":  # It counts from the low end, since z3 gives 0 to one that a query leaves out.
                excess, (low, high) = z3.Int(f"v{atom.serial}"), atom.range
                self.limits[atom] = z3.And(excess >= 0, excess <= high - low)
                return excess + low if low else excess
            case "foreign":
                return first
            case "and":
                return self._to.And(self.holds(first), self.holds(*rest))
            case "if":
                return self._to.If(self.holds(first), *map(self.integer, rest))
        return _ARITHMETIC[atom.kind](*map(self.integer, atom.arguments))
