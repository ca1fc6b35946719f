"""One proof about one function: unknown arguments, a run of its source, and the goals that come of it."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from diffvt._numbers import MAX_N
from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.kernels.dialect import is_number
from diffvt_proofs.symbolic.kernels.source import Edits
from diffvt_proofs.theorems.logic import And, Expr, Implies, Table, Unproved, between
from diffvt_proofs.theorems.logic.terms import substitute_all
from diffvt_proofs.theorems.semantics.kernels.contracts import MOST, Buffer, Contract, StepJob, by_contract
from diffvt_proofs.theorems.semantics.kernels.ledger import Ledger, require_data
from diffvt_proofs.theorems.semantics.kernels.loops import LoopRunner
from diffvt_proofs.theorems.semantics.kernels.memory import SYMBOL, Followed, View
from diffvt_proofs.theorems.semantics.kernels.runner import Variables, contents_of
from diffvt_proofs.theorems.semantics.symbols import each_position


class Brief(NamedTuple):
    """All that a script gets of a task."""

    statement: Any
    on_lanes: bool
    constant: Callable[[str, str], int]
    supposed: list[tuple[Expr, Table | None]]
    """The ranges of the arguments; and of a kernel, the hypotheses of its statement."""
    requires: list[Expr]
    arguments: Variables
    top: Expr
    run: Callable[[Any], Variables]
    """Given the ledger's guide. It gives the arguments afterwards, with `result`, and a name as `ensured`."""
    conclusions: Callable[[Iterable[Expr]], list[Expr]]
    """After the run: what is to be ensured, given values for what exists."""


class Task:
    """A contract or a kernel's statement fills it in."""

    def __init__(self, name: str, on_lanes: bool, edits: Edits) -> None:
        self.name, self.ledger, self.arguments, self.written = name, Ledger(), dict[str, Any](), list[str]()
        self.runner = LoopRunner(self.ledger, on_lanes, edits, by_contract)
        self.statement: Any = None
        self.results: Sequence[tuple[int, int]] = ()
        self.requires, self.ensures, self.later = list[Expr](), list[Expr](), list[Expr]()
        """`later` has the variables of `ensures` for the written arrays, the results, and what exists."""
        self._values: list[Expr] | None = None

    def _conclusions(self, witnesses: Iterable[Expr], values: Sequence[Expr]) -> list[Expr]:
        return substitute_all(self.ensures, zip(self.later, [*values, *witnesses], strict=False))

    def each_word(self, size: Any, row: Followed) -> None:
        """The function is a kernel. What it ensures is said of one word, at the end of that word's turn."""

        def conclude(name: str) -> None:
            ledger, written = self.ledger, contents_of(self.runner.variables(self.arguments), self.written)
            formulas = self._conclusions(
                ledger.ask("witnesses", self.runner.variables(self.runner.frame.names)), written
            )
            ledger.ask("conclude", name, ledger.note_goals(name, formulas, True))

        loop = f"{self.name.partition('.')[2]}.{'start' if self.runner.on_lanes else 'b'}"
        self.runner.batch = loop, size, row, conclude

    def brief(self) -> Brief:
        return Brief(
            self.statement,
            self.runner.on_lanes,
            self._constant,
            self.ledger.early,
            self.ledger.note_hypotheses(self.requires, True),
            self.runner.variables(self.arguments),
            self.runner.integer(self.runner.top),
            self._run,
            lambda witnesses: self._conclusions(witnesses, self._values or ()),
        )

    def _constant(self, module: str, name: str) -> int:
        require_data((module, name))
        return int(self.runner.constant(module, name))

    def _run(self, guide: Any) -> Variables:
        if guide is None or self.ledger.guide is not None:
            raise Unproved(f"{self.name} is to be run once, with a guide")
        runner, self.ledger.guide, step = self.runner, guide, self.runner.constant(*self.name.split("."))
        _, function, tree = step.args
        if function.__name__ != self.name.partition(".")[2]:
            raise Undecided(f"the name {self.name} is given to another step")
        with runner.writing_only([self.arguments[name].memory for name in self.written]):
            result = step(*[self._argument(each.arg, function) for each in tree.args.args])
        if runner.batch:
            raise Undecided(f"{self.name} never goes through its batch")
        results = result if len(self.results) > 1 else () if result is None else (result,)
        if len(results) != len(self.results) or not all(map(is_number, results)):
            raise Undecided(f"{self.name} returns other values than its contract's")
        ensured = f"what it ensures at {function.__code__.co_filename}:{tree.lineno}"
        for value, ends in zip(results, self.results, strict=True):
            self.ledger.demand(ensured, runner.within(value, *ends))
        after = runner.variables(self.arguments | {"result": result}, ensured=ensured)
        self._values = [*contents_of(after, self.written), *map(runner.integer, results)]
        return after

    def _argument(self, name: str, function: Any) -> Any:
        """A named tuple is put together from its fields."""
        if not any(path.startswith(f"{name}.") for path in self.arguments):
            return self.arguments[name]
        kind = function.__annotations__[name]
        return kind(*(self.arguments.get(f"{name}.{field}") for field in kind._fields))

    def goals(self, witnesses: Iterable[Expr]) -> list[Any]:
        """All that the script has to have shown."""
        if self._values is None or self.ledger.unanswered:
            raise Unproved(f"the script has not run {self.name}")
        if self.statement is None:
            self.ledger.note_goals("what it ensures", self._conclusions(witnesses, self._values), True)
        return self.ledger.goals


def step_task(job: StepJob, edits: Edits) -> Task:
    """The proof of a contract, from any arguments that a call may give."""
    contract, task = job.contract, Task(job.name, job.contract.on_lanes, edits)
    runner, arguments = task.runner, task.arguments
    if contract == transposition(job.name):
        return _whole_tile(task)
    for each in (*contract.its_ghosts(), *contract.later()):
        if each.name in task.ledger.issued:
            raise Unproved(f"the variable {each.name} has another meaning")
        task.ledger.issued.add(each.name)
    for (path, _, base), ends in zip(contract.numbers, job.ranges, strict=True):
        arguments[path] = runner.unknown(path.rpartition(".")[2], *ends) + (arguments[base] if base else 0)
    for name, dtype, strides, _ in contract.buffers:
        if strides not in ([(1,), (1, None), (None,)] if contract.on_lanes else [(1,)]):
            raise Unproved(f"the argument {name} of {contract.name} has no shape that a contract may have")
        shape = tuple(runner.unknown("length", 0, MOST) if stride else runner.lanes for stride in strides)
        kind = SYMBOL if dtype == SYMBOL else np.dtype(dtype)
        followed = Followed(runner.lane) if None in strides else None
        arguments[name] = View(runner.memory(kind, followed, name, 1 not in strides), shape, strides)
    pairs, task.results, task.later = contract.values(runner, arguments), contract.results, contract.later()
    task.requires, task.ensures = (
        substitute_all(each, pairs) for each in (contract.requires, contract.ensures)
    )
    task.written = [buffer.name for buffer in contract.buffers if buffer.written]
    return task


def transposition(name: str) -> Contract | None:
    """Two steps mix the lanes. So their contracts are fixed, and are proved for all the lanes at once.

    At a call, they speak of the followed word: its row of the batch, and its lane of the tile.
    """
    if name not in ("lanes.load", "lanes.store"):
        return None
    loads, lanes = name == "lanes.load", Buffer("tile", "uint8", (1, None), True)
    buffers = Buffer("words", "uint8", (None, 1), not loads), lanes, lanes._replace(name="spare")
    words, tile, spare = (buffer.contents("before") for buffer in buffers)
    source, target = words if loads else tile, buffers[loads].contents("after")
    fits = And(tile.length >= words.length, spare.length >= words.length, words.length <= 2 * MAX_N)
    same = each_position(lambda i: Implies(between(0, i, words.length), target(i) == source(i)))
    return Contract(name, True, (), buffers, (), (fits,), (), (same,))


def _whole_tile(task: Task) -> Task:
    runner, lanes, arguments, loads = task.runner, task.runner.lanes, task.arguments, "load" in task.name
    arguments["width"] = width = runner.unknown("width", 0, 2 * MAX_N)
    arguments["words"] = View(runner.memory(np.uint8), (lanes, width), (width, 1))
    for name in ("tile", "spare"):
        arguments[name] = View(runner.memory(np.uint8), (runner.unknown("rows", 0, MOST), lanes), (lanes, 1))
    before, n, after = runner.variables(arguments), runner.integer(width), Table("after")
    words, tile = (before.words, after) if loads else (after, before.tile)

    def same(lane: int, i: Expr) -> Expr:
        return Implies(between(0, i, n), words(lane * n + i) == tile(lanes * i + lane))

    task.written, task.later = ["tile", "spare"] if loads else ["words", "tile", "spare"], [after]
    task.requires = [And(before.tile.length >= n, before.spare.length >= n)]
    task.ensures = [each_position(partial(same, lane)) for lane in range(lanes)]
    return task
