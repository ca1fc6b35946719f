"""The kernel interpreter on arrays of any size. A step's contract stands for a call of it."""

import ast
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from types import SimpleNamespace
from typing import Any

import numpy as np

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.arithmetic import bounds_of
from diffvt_proofs.symbolic.kernels.dialect import OVERFLOW, UNSAFE, flattened, limits
from diffvt_proofs.symbolic.kernels.evaluator import Evaluator
from diffvt_proofs.symbolic.kernels.source import Edits
from diffvt_proofs.symbolic.terms import Term, foreign, key, truth
from diffvt_proofs.symbolic.translation import Translation
from diffvt_proofs.theorems.logic import And, Condition, Expr, If, Not, Or, Table, Unproved, checked, number
from diffvt_proofs.theorems.semantics import Seq
from diffvt_proofs.theorems.semantics.kernels.ledger import Ledger
from diffvt_proofs.theorems.semantics.kernels.memory import SYMBOL, Followed, Memory, View, suffix
from diffvt_proofs.theorems.semantics.spec.values import either
from diffvt_proofs.theorems.semantics.symbols import each_position, quot, rem

_HAZARDS = {UNSAFE: "indices, divisors and overlaps are safe", OVERFLOW: "no value is lost"}
_LOGIC = SimpleNamespace(
    And=And, If=If, Not=Not, IntVal=number, BoolRef=Condition, Sum=lambda a, *b: sum(b, a)
)


def term(value: Any, low: int, high: int) -> Any:
    """An `Integer` that is known to lie in that range, as a `Term`. Its range settles most casts."""
    return int(value) if isinstance(value, int) else foreign(value, checked(value).serial, low, high)


class Variables:
    """A function's variables at one moment, in the logic's terms. An array shows the followed word."""

    def __init__(self, find: Callable[[str], Any], **more: Any) -> None:
        vars(self).update(more, _find=find)

    def __getattr__(self, name: str) -> Any:
        return self._find(name)

    __getitem__ = __getattr__


def contents_of(state: Variables, arrays: Iterable[str]) -> list[Expr]:
    """A table for each, or its one number."""
    return [shown.table if isinstance(shown := state[name], Seq) else shown for name in arrays]


def reading(contents: Any) -> Callable[[Expr], Expr]:
    return contents if isinstance(contents, Table) else lambda _: contents


class Runner(Evaluator):
    """`calls` says what a step's contract makes of a call, or gives NotImplemented to have the step run."""

    def __init__(self, ledger: Ledger, on_lanes: bool, edits: Edits, calls: Callable[..., Any]) -> None:
        super().__init__(SimpleNamespace(**vars(np) | {"zeros": self._zeros}), (), edits)
        self.ledger, self.on_lanes, self._translation, self._calls = (
            ledger,
            on_lanes,
            Translation(_LOGIC),
            calls,
        )
        self.memories, self._fixed, self.ran = list[Memory](), list[Memory](), set[str]()
        self.known: dict[str, Any] = {}
        """What these variables of the outermost function are shown to be, once set, and are then taken as."""
        self.due: dict[Any, None] = {}
        """The proofs of the contracts that have stood for calls."""
        self.lanes, self.in_lane, self._depth = self.constant("lanes", "LANES"), False, 0
        self.most_rows: Any = self.lanes
        """Of an array that the function makes."""
        self.lane = self.unknown("lane", 0, self.lanes - 1) if on_lanes else 0
        self.top = 255 if on_lanes else self.unknown("top", 255, 65535)
        """The largest value of the symbols' type."""

    def constant(self, module: str, name: str) -> Any:
        return vars(self.copy.module(f"diffvt._kernels.{module}"))[name]

    # Unknowns and obligations

    def integer(self, value: Any) -> Expr:
        return self._translation.integer(value) if type(value) is Term else int(value)

    def formula(self, value: Any) -> Expr:
        return self._translation.holds(flag) if type(flag := truth(value)) is Term else bool(flag)

    def within(self, value: Any, low: int, high: int) -> Expr:
        return self.formula((value >= low) & (value <= high))

    def unknown(self, name: str, low: int, high: int) -> Any:
        return low if low == high else self.in_range(self.ledger.variable(name), low, high)

    def in_range(self, variable: Expr, low: int, high: int) -> Any:
        if low > high:
            raise Unproved(f"the range of {variable} is empty")
        self.ledger.suppose(And(low <= variable, variable <= high))
        return term(variable, low, high)

    def memory(self, dtype: Any, followed: Any = None, name: str = "array", single: bool = False) -> Memory:
        self.memories.append(memory := Memory(dtype, lambda _: 0, followed, single))
        self.fill(memory, self.contents(memory, name), True)
        return memory

    def contents(self, memory: Memory, name: str) -> Any:
        """A variable for what the memory holds."""
        return self.ledger.variable(name) if memory.single else self.ledger.table(name)

    def scramble(self, memory: Memory, name: str) -> None:
        """Forget what the memory holds, if this point is reached."""
        self.may_write(memory)
        self.fill(memory, self.contents(memory, name), self.reached)

    def fill(self, memory: Memory, contents: Any, reached: Expr) -> None:
        low, high = (0, self.integer(self.top)) if memory.dtype is SYMBOL else limits(memory.dtype)
        old, new, table = memory.read, reading(contents), None if memory.single else contents
        self.ledger.suppose(each_position(lambda k: And(low <= new(k), new(k) <= high)), table=table)
        if reached is not True:
            self.ledger.suppose(each_position(lambda k: Or(reached, new(k) == old(k))), table=table)
        memory.read = new

    @property
    def reached(self) -> Any:
        return self.formula(self.guard)

    def variables(self, names: dict[str, Any], reads: Any = (), **more: Any) -> Variables:
        """A script may have them: they lead to nothing of the run's. `reads` overrides some memories."""
        names, reads = dict(names), {memory: memory.read for memory in self.memories} | dict(reads)

        def find(name: str) -> Any:
            if record := {p.partition(".")[2]: v for p, v in names.items() if p.startswith(f"{name}.")}:
                return self.variables(record, reads)
            if hasattr(value := names[name], "_asdict"):
                return self.variables(value._asdict(), reads)
            if not isinstance(value, View):
                return tuple(map(self.integer, value)) if type(value) is tuple else self.integer(value)
            read, start = reads[value.memory], self.integer(value.start)
            sizes = [size for size, by in zip(value.shape, value.strides, strict=True) if by is not None]
            return Seq(self.integer(sizes[0]), suffix(read, start)) if sizes else read(start)

        return Variables(find, reached=self.reached, **more)

    def demand(self, name: str, formula: Expr, line: int | None = None) -> None:
        self.ledger.demand(f"{name} at {self.place(line)}", formula, self.reached)

    def require(self, kind: str, holds: Any) -> None:
        if key(holds) != 1 and key(self.guard) != 0:
            self.demand(_HAZARDS.get(kind, kind), self.formula(holds))

    def fit(self, dtype: Any, value: Any) -> Any:
        self.between(OVERFLOW, value, *((0, self.top) if dtype is SYMBOL else limits(dtype)))
        return value

    def _arithmetic(self, op: ast.operator, left: Any, right: Any) -> Any:
        if not (isinstance(op, ast.FloorDiv | ast.Mod) and type(right) is Term):
            return super()._arithmetic(op, left, right)
        self.require(UNSAFE, right > 0)
        pair, (low, high) = map(self.integer, (left, right)), bounds_of(left)
        if isinstance(op, ast.Mod):
            return term(rem(*pair), 0, int(max(right.range[1] - 1, 0)))
        return term(quot(*pair), int(min(low, 0)), int(max(high, 0)))

    def assign(self, target: ast.expr, value: Any) -> None:
        if isinstance(target, ast.Name) and target.id in self.known and self._depth == 1:
            self.demand(f"{target.id} is as expected", self.formula(value == self.known[target.id]))
            value = self.known[target.id]
        super().assign(target, value)

    # Memory

    def _zeros(self, shape: Any, dtype: Any) -> View:
        shape = shape if isinstance(shape, tuple) else (shape,)
        self.require(UNSAFE, shape[0] >= 0)
        self.require("scratch memory is linear in n", shape[0] <= self.most_rows)
        laned = self.on_lanes and key(shape[-1]) == self.lanes
        if len(shape) > 1 + laned:
            raise Undecided("a kernel makes an array of several dimensions that is no tile")
        memory = Memory(dtype, lambda _: 0, Followed(self.lane) if laned else None, len(shape) == laned)
        self.memories.append(memory)
        return View(memory, shape, (1, None)[-len(shape) :] if laned else (1,))

    def load(self, array: Any, index: tuple[Any, ...]) -> Any:
        view = self._view(array, index)
        if view.shape:
            return view
        low, high = (0, 65535) if array.dtype is SYMBOL else limits(array.dtype)
        return term(view.memory.read(self.integer(view.start)), low, high)

    def store(self, array: Any, index: tuple[Any, ...], value: Any) -> None:
        view = self._view(array, index)
        if view.shape:
            raise Undecided("a kernel stores more than one cell at a time")
        self.may_write(view.memory)
        new, place = (self.integer(x) for x in (self.fit(array.dtype, value), view.start))
        old, reached = view.memory.read, self.reached
        if view.memory.single:
            view.memory.read = reading(either(reached, new, old(0)))
        else:
            here = () if reached is True else (reached,)
            view.memory.read = lambda k: either(And(*here, k == place), new, old(k))

    def _view(self, array: View, index: tuple[Any, ...]) -> View:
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

    def may_write(self, memory: Memory) -> None:
        if memory in self._fixed or (self.in_lane and not memory.followed):
            raise Undecided(f"{self.place()} writes to an array that the proof takes to be unchanged")

    # Calls

    def _call(self, kind: str, function: Any, tree: ast.FunctionDef, *values: Any) -> Any:
        name = f"{function.__module__.rpartition('.')[2]}.{function.__name__}"
        if self.constant(*name.split(".")).args[1] is not function:
            raise Undecided(f"the name {name} is given to another step")
        arguments = {a.arg: value for a, value in zip(tree.args.args, values, strict=True)}
        if self._depth and (result := self._calls(self, name, arguments)) is not NotImplemented:
            return result
        self.ran.add(name)
        memories = [value.memory for value in flattened(values) if isinstance(value, View)]
        shared = [memory for memory in memories if kind == "disjoint_step" and memories.count(memory) > 1]
        with self.writing_only(memory for memory in self.memories if memory not in shared):
            self._depth += 1
            result = super()._call(kind, function, tree, *values)
            self._depth -= 1
        return result
