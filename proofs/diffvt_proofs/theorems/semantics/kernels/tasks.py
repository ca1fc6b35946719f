"""One proof about one function: unknown arguments, a run of its source, and the goals that come of it."""

from collections.abc import Callable, Iterable, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from diffvt._numbers import MAX_N
from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.kernels.dialect import is_number
from diffvt_proofs.symbolic.kernels.source import Edits
from diffvt_proofs.theorems.logic import (
    And,
    Expr,
    Formulas,
    Goal,
    Implies,
    Table,
    Unproved,
    between,
    for_all,
    substitute,
    variables_of,
)
from diffvt_proofs.theorems.semantics.kernels.contracts import MOST, Buffer, Contract, StepJob, by_contract
from diffvt_proofs.theorems.semantics.kernels.ledger import Guide, Ledger
from diffvt_proofs.theorems.semantics.kernels.loops import EachWord, LoopRunner
from diffvt_proofs.theorems.semantics.kernels.memory import SYMBOL, Contents, Followed, View
from diffvt_proofs.theorems.semantics.kernels.runner import Variables
from diffvt_proofs.theorems.semantics.symbols import bound, name_of


class Task:
    """A contract or a kernel's statement fills it in. A script gets only the `brief`."""

    def __init__(self, name: str, on_lanes: bool, edits: Edits) -> None:
        self.name, self.ledger = name, Ledger()
        self.runner = LoopRunner(self.ledger, on_lanes, edits, by_contract)
        self.arguments: dict[str, Any] = {}
        self.written: list[str] = []
        self.requires: list[Expr] = []
        self.results: Sequence[tuple[int, int]] = ()
        self.ensures: list[Expr] = []
        self.later: list[Expr] = []
        """The variables of `ensures` for the written arrays, the results, and what exists."""
        self._values: list[Expr] | None = None
        self._started = self._is_kernel = False

    def conclusions(self, witnesses: Iterable[Expr], values: Sequence[Expr]) -> list[Expr]:
        pairs = list(zip(self.later, [*values, *witnesses], strict=False))
        return [substitute(formula, pairs) for formula in self.ensures]

    def contents(self) -> list[Expr]:
        state = Variables(self.runner, self.arguments)
        shown = (getattr(state, name) for name in self.written)
        return [each.table.term if isinstance(each, Contents) else each for each in shown]

    def each_word(self, size: Any, row: Followed) -> None:
        """The function is a kernel. What it ensures is said of one word, at the end of that word's turn."""

        def conclude() -> None:
            witnesses = self.ledger.guide.witnesses(self.runner.variables())
            formulas = self.conclusions(witnesses, self.contents())
            self.ledger.guide.conclude(self.ledger.note_goals("the result", formulas, True))

        loop = f"{self.name.partition('.')[2]}.{'start' if self.runner.on_lanes else 'b'}"
        self.runner.batches[loop] = EachWord(size, row, conclude)

    def brief(self, statement: Any = None) -> "Brief":
        supposed, runner = list(self.ledger.hypotheses), self.runner
        requires = self.ledger.note_hypotheses(self.requires, True)
        self._is_kernel = bool(runner.batches)
        return Brief(
            statement,
            supposed,
            requires,
            Variables(runner, self.arguments),
            runner.translation.integer(runner.top),
            self._run,
            lambda witnesses: self.conclusions(witnesses, self._values or ()),
        )

    def _run(self, guide: Guide) -> Variables:
        if self._started:
            raise Unproved(f"{self.name} is run twice")
        runner, self._started, self.ledger.guide = self.runner, True, guide
        memories = [self.arguments[name].memory for name in self.written]
        with runner.writing_only(memories):
            result = self._step()
        if runner.batches:
            raise Undecided(f"{self.name} never goes through its batch")
        results = result if len(self.results) > 1 else (result,) * (result is not None)
        if len(results) != len(self.results) or not all(map(is_number, results)):
            raise Undecided(f"{self.name} returns other values than its contract's")
        for value, (low, high) in zip(results, self.results, strict=True):
            self.ledger.demand("what it ensures", runner.translation.holds((value >= low) & (value <= high)))
        self._values = [*self.contents(), *map(runner.translation.integer, results)]
        return Variables(runner, self.arguments | {"result": result})

    def _step(self) -> Any:
        module, _, name = self.name.partition(".")
        step = self.runner.constant(module, name)
        if step.args[1].__name__ != name:
            raise Undecided(f"the name {self.name} is given to another step")
        records: dict[str, dict[str, Any]] = {}
        for path, value in self.arguments.items():
            record, dot, part = path.partition(".")
            if dot:
                records.setdefault(record, {})[part] = value
        values = []
        for parameter in step.args[2].args.args:
            kind = step.args[1].__annotations__[parameter.arg]
            fields = records.get(parameter.arg)
            values.append(kind(*map(fields.get, kind._fields)) if fields else self.arguments[parameter.arg])
        return step(*values)

    def goals(self, witnesses: Iterable[Expr]) -> list[Goal]:
        """All that the script has to have shown."""
        if self._values is None:
            raise Unproved(f"the script has not run {self.name}")
        if not self._is_kernel:
            self.ledger.note_goals("what it ensures", self.conclusions(witnesses, self._values), True)
        return self.ledger.goals


class Brief(NamedTuple):
    statement: Any
    supposed: list[tuple[Expr, Table | None]]
    """The ranges of the arguments; and of a kernel, the hypotheses of its statement."""

    requires: list[Expr]
    arguments: Variables
    top: Expr
    run: Callable[[Guide], Variables]
    """It gives the arguments afterwards, with `result`."""

    conclusions: Callable[[Iterable[Expr]], list[Expr]]
    """After the run: what is to be ensured, given values for what exists."""


def step_task(job: StepJob, edits: Edits) -> Task:
    """The proof of a contract, from any arguments that a call may give."""
    contract = job.contract
    task = Task(contract.name, contract.on_lanes, edits)
    runner, arguments = task.runner, task.arguments
    if contract in TRANSPOSITIONS.values():
        return _whole_tile(task)
    for ghost in contract.ghosts():
        task.ledger.adopt(ghost)
    for (path, _, base), ends in zip(contract.numbers, job.ranges, strict=True):
        arguments[path] = runner.unknown(path.rpartition(".")[2], *ends) + (arguments[base] if base else 0)
    for name, dtype, strides, _ in contract.buffers:
        if strides not in [(1,), (1, None), (None,)][: 3 if contract.on_lanes else 1]:
            raise Unproved(f"the argument {name} of {contract.name} has no shape that a contract may have")
        shape = tuple(runner.unknown("length", 0, MOST) if stride else runner.lanes for stride in strides)
        kind, followed = (
            SYMBOL if dtype == SYMBOL else np.dtype(dtype),
            Followed(runner.lane) if None in strides else None,
        )
        arguments[name] = View(runner.memory(kind, followed, name, 1 not in strides), shape, strides)
    pairs = contract.values(runner, arguments)
    task.requires, task.ensures = (
        [substitute(formula, pairs) for formula in part.terms]
        for part in (contract.requires, contract.ensures)
    )
    if set(map(name_of, contract.later())) & set(map(name_of, variables_of(*(value for _, value in pairs)))):
        raise Unproved(f"the contract of {contract.name} gives a variable two meanings")
    task.written = [buffer.name for buffer in contract.buffers if buffer.written]
    task.results, task.later = contract.results, contract.later()
    return task


def _transposition(name: str) -> Contract:
    """At a call, it speaks of the followed word: its row of the batch, and its lane of the tile."""
    loads, i = name == "lanes.load", bound()
    buffers = [Buffer("words", "uint8", (None, 1), not loads)]
    buffers += [Buffer(each, "uint8", (1, None), True) for each in ("tile", "spare")]
    words, tile, spare = (buffer.contents("before") for buffer in buffers)
    source, target = (words, buffers[1]) if loads else (tile, buffers[0])
    fits = And(tile.length >= words.length, spare.length >= words.length, words.length <= 2 * MAX_N)
    same = for_all([i], Implies(between(0, i, words.length), target.contents("after")(i) == source(i)))
    return Contract(
        name, True, (), tuple(buffers), (), Formulas.of([fits]), Formulas(()), Formulas.of([same])
    )


TRANSPOSITIONS = MappingProxyType({name: _transposition(name) for name in ("lanes.load", "lanes.store")})
"""These two steps mix the lanes. So their contracts are fixed, and are proved for all the lanes at once."""


def _whole_tile(task: Task) -> Task:
    runner, lanes, loads, i = task.runner, task.runner.lanes, task.name == "lanes.load", bound()
    task.arguments["width"] = width = runner.unknown("width", 0, 2 * MAX_N)
    task.arguments["words"] = View(runner.memory(np.uint8), (lanes, width), (width, 1))
    for name in ("tile", "spare"):
        task.arguments[name] = View(
            runner.memory(np.uint8), (runner.unknown("rows", 0, MOST), lanes), (lanes, 1)
        )
    before, length, after = (
        Variables(runner, task.arguments),
        runner.translation.integer(width),
        Table.variable("after"),
    )
    words, tile = (before.words, after) if loads else (after, before.tile)
    task.written, task.later = ["tile", "spare"] if loads else ["words", "tile", "spare"], [after.term]
    task.requires = [And(before.tile.length >= length, before.spare.length >= length)]
    task.ensures = [
        for_all([i], Implies(between(0, i, length), words(lane * length + i) == tile(lanes * i + lane)))
        for lane in range(lanes)
    ]
    return task
