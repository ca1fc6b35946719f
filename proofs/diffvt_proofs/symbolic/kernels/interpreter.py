"""Evaluate a kernel on arrays of known size, whose cells are terms. Loops are unrolled.

Wherever compiled code could differ from that, a hazard is recorded: a condition to be proved impossible.
"""

import ast
import operator
from collections.abc import Iterator
from functools import reduce
from itertools import count, product
from typing import Any, NamedTuple

import numpy as np

from diffvt._input import symbol_type
from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.arithmetic import bounds_of, lookup, select, within
from diffvt_proofs.symbolic.kernels import arrays
from diffvt_proofs.symbolic.kernels.arrays import Array
from diffvt_proofs.symbolic.kernels.checked import overlapping
from diffvt_proofs.symbolic.kernels.dialect import UNSAFE, flattened
from diffvt_proofs.symbolic.kernels.evaluator import MAX_TURNS, Evaluator
from diffvt_proofs.symbolic.kernels.source import Edits, Sizes
from diffvt_proofs.symbolic.solver import Solver
from diffvt_proofs.symbolic.terms import Term, key, truth

SHORT_LOOP = 256


class Hazard(NamedTuple):
    kind: str
    place: str
    condition: Any


class Interpreter(Evaluator):
    def __init__(self, solver: Solver, q: int, sizes: Sizes = (), edits: Edits = ()) -> None:
        super().__init__(arrays.NumPy(), sizes, edits)
        self.solver, self.q = solver, q
        self.hazards: list[Hazard] = []
        self._frozen: list[Any] = []

    def require(self, kind: str, holds: Any) -> None:
        if key(holds) != 1 and key(condition := self.guard & (1 - holds)) != 0:
            self.hazards.append(Hazard(kind, self.place(), condition))

    def _call(self, kind: str, function: Any, tree: ast.FunctionDef, *values: Any) -> Any:
        values, frozen = tuple(map(_argument, values)), self._frozen
        if kind == "disjoint_step":
            self._frozen = frozen + overlapping([v.cells for v in flattened(values) if isinstance(v, Array)])
        try:
            return super()._call(kind, function, tree, *values)
        finally:
            self._frozen = frozen

    def _attribute(self, whole: Any, node: ast.Attribute) -> Any:
        if node.attr == "reshape" and type(whole) is Array and not whole.cells.flags.c_contiguous:
            self.require(UNSAFE, 0)
        return super()._attribute(whole, node)

    def _iterated(self, node: ast.expr) -> Any:
        if isinstance(node, ast.Name) and type(over := self.value(node)) is Array:
            return over
        return super()._iterated(node)

    def _turns(self, statement: Any, over: Any) -> Iterator[tuple[Any, Any, Any]]:
        if type(over) is Array:
            yield from ((1, 1, self.load(over, (i,))) for i in range(len(over)))
        elif over is not None and not any(type(end) is Term for end in over):
            yield from super()._turns(statement, over)
        else:
            # Ranges end most loops soon. Otherwise z3 is asked, now and then, whether any path is left.
            ends_soon = over is not None and max(map(abs, bounds_of(over.stop - over.start))) <= SHORT_LOOP
            for turn in count():
                if not ends_soon and turn >= 16 and turn.bit_count() == 1 and type(self.guard) is Term:
                    self.guard = self.guard if self.solver.witness(self.guard) else 0
                if turn == MAX_TURNS:
                    raise Undecided(f"the loop at line {statement.lineno} may never end")
                if key(self.guard) == 0:
                    return
                if over is None:
                    yield self.holds(statement.test), 1, None
                elif over.step == 1 and bounds_of(over.stop)[1] - bounds_of(over.start)[0] <= SHORT_LOOP:
                    i = bounds_of(over.start)[0] + turn  # A known index makes far smaller terms.
                    yield truth(i < over.stop), truth(i >= over.start), i
                else:
                    i = over.start + turn * over.step
                    yield truth(i < over.stop if over.step > 0 else i > over.stop), 1, i

    def places(self, array: Array, index: tuple[Any, ...]) -> list[Any]:
        """For each axis, the positions that the index can take. It is a hazard if it can take any other."""
        places: list[Any] = []
        for i, size in zip(index, array.shape, strict=False):
            if type(i) is slice:
                if type(i.start) is Term or type(i.stop) is Term:
                    raise Undecided("a slice depends on the symbols")
                self.require(UNSAFE, 0 <= (i.start or 0) <= (size if i.stop is None else i.stop) <= size)
                places.append([i])
            else:
                self.between(UNSAFE, i, 0, size - 1)
                low, high = bounds_of(i)
                places.append(range(max(int(low), 0), min(int(high) + 1, size)))
        return places

    def load(self, array: Any, index: tuple[Any, ...]) -> Any:
        places = self.places(array, index)
        if len(index) < array.ndim or any(type(i) is slice for i in index):
            if not all(len(options) == 1 for options in places):
                raise Undecided("a row is out of bounds, or depends on the symbols")
            return Array(array.cells[tuple(options[0] for options in places)], array.dtype)

        def read(cells: Any, axis: int) -> Any:
            if axis == len(index):
                return cells
            return lookup([read(cells[i], axis + 1) for i in places[axis]], index[axis] - places[axis][0])

        return read(array.cells, 0) if all(places) else 0

    def store(self, array: Any, index: tuple[Any, ...], value: Any) -> None:
        if len(index) < array.ndim or any(type(i) is slice for i in index):
            raise Undecided("a kernel stores more than one cell at a time")
        if not array.cells.flags.writeable:
            raise Undecided("a kernel writes to an array that was made for constants")
        value = self.fit(array.dtype, self.as_symbol(array, value))
        self.writes(array)
        for place in product(*self.places(array, index)):
            here = reduce(operator.and_, map(operator.eq, index, place), self.guard)
            array.cells[place] = select(here, value, array.cells[place])

    def writes(self, array: Array) -> None:
        """A disjoint step has promised not to write to an argument that overlaps another."""
        self.require(UNSAFE, not any(np.shares_memory(array.cells, other) for other in self._frozen))

    def as_symbol(self, array: Array, value: Any) -> Any:
        """The value with the alphabet as its range, if z3 shows that. Loose ranges slow the proof."""
        if (
            type(value) is Term
            and array.dtype == symbol_type(self.q)
            and value.range[0] < 0
            and not self.solver.witness((value < 0) | (value >= self.q))
        ):
            return within(value, (0, self.q - 1))
        return value


def _argument(value: Any) -> Any:
    if hasattr(value, "_make"):
        return value._make(map(_argument, value))
    if isinstance(value, np.ndarray):
        value = arrays.array(value, value.dtype)
        value.cells.flags.writeable = False  # The caller would not see a change to this copy.
    return int(value) if isinstance(value, np.integer) else value
