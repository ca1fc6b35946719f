"""Put values in the place of a term's variables."""

import operator
from collections.abc import Callable
from typing import Any

from diffvt_proofs.symbolic import ranges
from diffvt_proofs.symbolic.arithmetic import bounds_of, select, within
from diffvt_proofs.symbolic.terms import Atom, Term, as_term, in_order, summed

OPERATIONS: dict[str, Callable[..., Any]] = {
    "negative": lambda value: value < 0,
    "zero": lambda value: value == 0,
    "and": operator.and_,
    "if": select,
    "times": operator.mul,
    "quotient": operator.floordiv,
    "remainder": operator.mod,
}


class Substitution:
    """Replaces variables by values that lie within their ranges, and brings the result to normal form."""

    def __init__(self, variables: Any, values: Any) -> None:
        pairs = zip(variables, values, strict=True)
        self.done = {next(iter(old.parts)): new for old, new in pairs if type(old) is Term}

    def __call__(self, value: Any) -> Any:
        for atom in in_order(value, self.done):
            if atom.kind == "variable":
                self.done[atom] = as_term(atom)
            else:
                self.done[atom] = OPERATIONS[atom.kind](*map(self._rebuilt, atom.arguments))
        return self._rebuilt(value)

    def _rebuilt(self, value: Any) -> Any:
        if type(value) is not Term:
            return value
        items = [(self.done[atom], factor) for atom, factor in value.parts.items()]
        return within(_combination(value.constant, items), value.range)


def _combination(constant: int, items: list[tuple[Any, int]]) -> Any:
    """The constant plus each value times its factor."""
    parts: dict[Atom, int] = {}
    bounds: Any = (constant, constant)
    for value, factor in items:
        bounds = ranges.add(bounds, ranges.multiply(bounds_of(value), (factor, factor)))
        constant += factor * (value.constant if type(value) is Term else int(value))
        for atom, inner in value.parts.items() if type(value) is Term else ():
            parts[atom] = parts.get(atom, 0) + factor * inner
    return summed(constant, parts, bounds)
