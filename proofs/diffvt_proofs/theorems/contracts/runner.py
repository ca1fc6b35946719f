"""The kernel interpreter on arrays of any size. A step's contract stands for a call of it."""

import ast
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.arithmetic import bounds_of
from diffvt_proofs.symbolic.kernels.checked import OVERFLOW, UNSAFE, flattened, limits
from diffvt_proofs.symbolic.kernels.interpreter import Interpreter
from diffvt_proofs.symbolic.kernels.source import Edits
from diffvt_proofs.symbolic.terms import Term, key
from diffvt_proofs.theorems.contracts.formulas import Formulas, either, term
from diffvt_proofs.theorems.contracts.memory import SYMBOL, Array, Contents, Followed, Memory
from diffvt_proofs.theorems.contracts.proof import Each, Proof
from diffvt_proofs.theorems.semantics.formulas import And, Or

_HAZARDS = {UNSAFE: "indices, divisors and overlaps are safe", OVERFLOW: "no value is lost"}


class Variables:
    """A function's variables at one moment, in z3's terms. An array shows the followed word."""

    def __init__(self, runner: "Runner", names: dict[str, Any], **more: Any) -> None:
        self._runner, self._names = runner, dict(names)
        self._reads = {memory: memory.read for memory in runner.memories}
        vars(self).update(more)

    def __getattr__(self, name: str) -> Any:
        return self._shown(self._names[name])

    def _shown(self, value: Any) -> Any:
        integer = self._runner.formulas.integer
        if hasattr(value, "_asdict"):
            return Variables(self._runner, value._asdict(), _reads=self._reads)
        if isinstance(value, tuple):
            return tuple(map(self._shown, value))
        if not isinstance(value, Array):
            return None if value is None else integer(value)
        read, start = self._reads[value.memory], integer(value.start)
        lengths = [
            size for size, stride in zip(value.shape, value.strides, strict=True) if stride is not None
        ]
        if not lengths:
            return read(start)
        return Contents(read if key(value.start) == 0 else lambda k: read(start + k), integer(lengths[0]))


class _NumPy:
    def __init__(self, runner: "Runner") -> None:
        self._runner = runner

    def __getattr__(self, name: str) -> Any:
        return getattr(np, name)

    def zeros(self, shape: Any, dtype: Any) -> Array:
        runner, shape = self._runner, shape if isinstance(shape, tuple) else (shape,)
        runner.require(UNSAFE, shape[0] >= 0)
        laned = runner.on_lanes and key(shape[-1]) == runner.lanes
        if len(shape) > 1 + laned:
            raise Undecided("a kernel makes an array of several dimensions that is no tile")
        memory = runner.memory(dtype, Followed(runner.lane) if laned else None)
        memory.read = lambda _: 0
        return Array(memory, shape, (*[1] * (len(shape) - laned), *[None] * laned))


class Runner(Interpreter):
    """`calls` says what a step's contract makes of a call, or gives NotImplemented to have the step run."""

    def __init__(self, proof: Proof, on_lanes: bool, edits: Edits, calls: Callable[..., Any]) -> None:
        self.proof, self.on_lanes, self.formulas, self._calls = proof, on_lanes, Formulas(), calls
        self.memories: list[Memory] = []
        self.known: dict[str, Any] = {}
        """What these variables of the outermost function are shown to be, once set, and are then taken as."""
        self.ran: set[str] = set()
        self._fixed: list[Memory] = []
        self.in_lane, self._depth = False, 0
        super().__init__(self.formulas, 0, edits=edits)
        self.lanes: int = self.constant("lanes", "LANES")
        self.lane = self.unknown("lane", 0, self.lanes - 1) if on_lanes else 0
        self.top = 255 if on_lanes else self.unknown("top", 255, 65535)
        """The largest value of the symbols' type."""

    def numpy(self) -> Any:
        return _NumPy(self)

    def constant(self, module: str, name: str) -> Any:
        return getattr(self.copy.module(f"diffvt._kernels.{module}"), name)

    # Unknowns and obligations

    def unknown(self, name: str, low: int, high: int) -> Any:
        if low == high:
            return low
        variable = self.proof.theory.variable(name)
        self.proof.assume([And(low <= variable, variable <= high)])
        return term(variable, low, high)

    def memory(self, dtype: Any, followed: Followed | None = None, name: str = "array") -> Memory:
        memory = Memory(dtype, self._anything(name, dtype), followed)
        self.memories.append(memory)
        return memory

    def _anything(self, name: str, dtype: Any) -> Any:
        function = self.proof.theory.function(name)
        low, high = (0, self.formulas.integer(self.top)) if dtype is SYMBOL else limits(dtype)
        self.proof.theory.define(function, lambda k: And(low <= function(k), function(k) <= high))
        return function

    def scramble(self, memory: Memory, name: str) -> None:
        """Forget what the memory holds, if this point is reached."""
        self._may_write(memory)
        old, new, reached = memory.read, self._anything(name, memory.dtype), self.reached
        memory.read = new
        if reached is not True:
            self.proof.assume([Each(Contents(new, 0), lambda k: Or(reached, new(k) == old(k)))])

    @property
    def reached(self) -> Any:
        return self.formulas.holds(self.guard)

    @contextmanager
    def supposing(self, condition: Any) -> Iterator[None]:
        guard, self.guard = self.guard, self.guard & term(condition)
        yield
        self.guard = guard

    def variables(self, **more: Any) -> Variables:
        return Variables(self, self.frame.names, **more)

    def require(self, kind: str, holds: Any) -> None:
        if key(holds) != 1 and key(self.guard) != 0:
            place = f"{self.frame.function.__code__.co_filename}:{self.frame.line}"
            self.proof.demand(f"{_HAZARDS[kind]} at {place}", [self.formulas.holds(holds)], self.reached)

    def between(self, kind: str, value: Any, low: Any, high: Any) -> None:
        self.require(kind, (value >= low) & (value <= high))

    def fit(self, dtype: Any, value: Any) -> Any:
        self.between(OVERFLOW, value, *((0, self.top) if dtype is SYMBOL else limits(dtype)))
        return value

    def _arithmetic(self, op: ast.operator, left: Any, right: Any) -> Any:
        if not (isinstance(op, ast.FloorDiv | ast.Mod) and type(right) is Term):
            return super()._arithmetic(op, left, right)
        self.require(UNSAFE, right > 0)
        theory, pair, (low, high) = (
            self.proof.theory,
            map(self.formulas.integer, (left, right)),
            bounds_of(left),
        )
        if isinstance(op, ast.Mod):
            return term(theory.rem(*pair), 0, int(max(right.range[1] - 1, 0)))
        return term(theory.quot(*pair), int(min(low, 0)), int(max(high, 0)))

    def assign(self, target: ast.expr, value: Any) -> None:
        if isinstance(target, ast.Name) and target.id in self.known and self._depth == 1:
            same = self.formulas.holds(value == self.known[target.id])
            self.proof.demand(f"{target.id} is as expected", [same], self.reached)
            value = self.known[target.id]
        super().assign(target, value)

    # Memory

    def load(self, array: Any, index: tuple[Any, ...]) -> Any:
        view = self._view(array, index)
        if view.shape:
            return view
        low, high = (0, 65535) if array.dtype is SYMBOL else limits(array.dtype)
        return term(view.memory.read(self.formulas.integer(view.start)), low, high)

    def store(self, array: Any, index: tuple[Any, ...], value: Any) -> None:
        view = self._view(array, index)
        if view.shape:
            raise Undecided("a kernel stores more than one cell at a time")
        self._may_write(view.memory)
        new, place = (self.formulas.integer(x) for x in (self.fit(array.dtype, value), view.start))
        old, reached = view.memory.read, self.reached
        view.memory.read = lambda k: either(
            k == place if reached is True else And(reached, k == place), new, old(k)
        )

    def _view(self, array: Array, index: tuple[Any, ...]) -> Array:
        for i in index:
            if type(i) is slice and len(index) == 1:
                start, stop = 0 if i.start is None else i.start, array.shape[0] if i.stop is None else i.stop
                self.require(UNSAFE, (start >= 0) & (start <= stop) & (stop <= array.shape[0]))
                return array.cut(start, stop)
            self.between(UNSAFE, i, 0, array.shape[0] - 1)
            array = array.at(i)
        return array

    @contextmanager
    def writing_only(self, memories: Iterable[Memory]) -> Iterator[None]:
        """To these, and to any that are made within."""
        fixed, allowed = self._fixed, set(memories)
        self._fixed = [memory for memory in self.memories if memory not in allowed or memory in fixed]
        yield
        self._fixed = fixed

    def _may_write(self, memory: Memory) -> None:
        if memory in self._fixed or (self.in_lane and not memory.followed):
            raise Undecided(f"line {self.frame.line} writes to an array that the proof takes to be unchanged")

    # Calls

    def _call(self, kind: str, function: Any, tree: ast.FunctionDef, *values: Any) -> Any:
        name = f"{function.__module__.rpartition('.')[2]}.{function.__name__}"
        if self.constant(*name.split(".")).args[1] is not function:
            raise Undecided(f"the name {name} is given to another step")
        arguments = {a.arg: value for a, value in zip(tree.args.args, values, strict=True)}
        if (result := self._calls(name, arguments)) is not NotImplemented:
            return result
        self.ran.add(name)
        memories = [value.memory for value in flattened(values) if isinstance(value, Array)]
        shared = (
            {memory for memory in memories if memories.count(memory) > 1} if kind == "disjoint_step" else ()
        )
        with self.writing_only(memory for memory in self.memories if memory not in shared):
            self._depth += 1
            result = super()._call(kind.removeprefix("disjoint_"), function, tree, *values)
            self._depth -= 1
        return result
