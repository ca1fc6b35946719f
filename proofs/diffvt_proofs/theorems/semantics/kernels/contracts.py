"""A contract is data: what a step requires and ensures, as formulas in variables for its arguments.

At a call, what it requires is demanded, the arrays that it writes are forgotten, and what it ensures is
supposed. The call also makes the proof of that very contract due. Any script may write one.
"""

from collections.abc import Callable, Iterable
from functools import reduce
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.arithmetic import bounds_of
from diffvt_proofs.symbolic.terms import key
from diffvt_proofs.theorems.logic import Expr, Integer, Or, Table, Unproved
from diffvt_proofs.theorems.logic.terms import substitute_all, variables_of
from diffvt_proofs.theorems.semantics import Seq
from diffvt_proofs.theorems.semantics.kernels.ledger import require_data
from diffvt_proofs.theorems.semantics.kernels.memory import SYMBOL, View
from diffvt_proofs.theorems.semantics.kernels.runner import Runner, Variables, contents_of

MOST = 2**48
"""No array in memory has more items."""

TOP = Integer("top")
"""The largest value of the symbols' type."""


class Number(NamedTuple):
    """An argument, or a field such as `cell.n`. Less the argument `base`, it lies in one of the ranges.

    Each range gets a proof of its own. In the formulas, the variable named `path` is that difference.
    """

    path: str
    ranges: tuple[tuple[int, int], ...]
    base: str | None = None

    def among(self, arguments: dict[str, Any]) -> Any:
        def given(path: str) -> Any:
            name, _, field = path.partition(".")
            is_record = isinstance(arguments.get(name), tuple)
            return arguments[name]._asdict()[field] if field and is_record else arguments[path]

        return given(self.path) - (given(self.base) if self.base else 0)


class Buffer(NamedTuple):
    """An argument that is an array. Its stride is None on the axis of the lanes, and 1 on any other."""

    name: str
    dtype: str
    strides: tuple[int | None, ...]
    written: bool

    def contents(self, when: str) -> Any:
        """In the formulas, "before" or "after" the call. With only lanes, it is one number."""
        if 1 not in self.strides:
            return Integer(f"{self.name}.{when}")
        return Seq(Integer(f"{self.name}.length"), Table(f"{self.name}.{when}"))


def result_variable(position: int) -> Expr:
    return Integer(f"result.{position}.value")


def terms_of(contents: Any) -> list[Expr]:
    return [contents.table, contents.length] if isinstance(contents, Seq) else [contents]


class Contract(NamedTuple):
    """Any other variable of its formulas is a *ghost*: an argument that only the proof has."""

    name: str
    on_lanes: bool
    numbers: tuple[Number, ...]
    buffers: tuple[Buffer, ...]
    results: tuple[tuple[int, int], ...]
    """The range of each."""
    requires: tuple[Expr, ...]
    exists: tuple[Expr, ...]
    """Variables of which it ensures only that they have some value."""
    ensures: tuple[Expr, ...]
    cases: tuple[int | None, ...] = ()
    """For the script that is to prove it."""

    def formal(self) -> list[Expr]:
        """The variables for the arguments before the call, and for the largest value of a symbol's type."""
        contents = (term for buffer in self.buffers for term in terms_of(buffer.contents("before")))
        return [TOP, *(Integer(number.path) for number in self.numbers), *contents]

    def later(self) -> list[Expr]:
        """Those for the written arrays after it, for the results, and for what exists."""
        contents = (terms_of(buffer.contents("after"))[0] for buffer in self.buffers if buffer.written)
        return [*contents, *map(result_variable, range(len(self.results))), *self.exists]

    def its_ghosts(self) -> list[Expr]:
        known = {*self.formal(), *self.later()}
        return [v for v in variables_of(*self.requires, *self.ensures) if v not in known]

    def values(self, runner: Runner, arguments: dict[str, Any]) -> list[tuple[Expr, Expr]]:
        """Each of `formal`, with what it stands for. No variable of those or of `later` has two meanings."""
        state, later = runner.variables(arguments), self.later()
        names = [each.name for each in (*later, *self.formal(), *self.buffers)]
        if len(set(names)) < len(names) or set(later) & set(variables_of(*self.requires)):
            raise Unproved(f"the contract of {self.name} gives a variable two meanings")
        numbers = map(runner.integer, (runner.top, *(number.among(arguments) for number in self.numbers)))
        contents = (term for buffer in self.buffers for term in terms_of(state[buffer.name]))
        return list(zip(self.formal(), [*numbers, *contents], strict=True))


class StepJob(NamedTuple):
    """One proof of a contract, with one range for each of its numbers."""

    name: str
    cases: tuple[int | None, ...]
    contract: Contract
    ranges: tuple[tuple[int, int], ...]

    @staticmethod
    def each(contract: Contract, ranges: Iterable[Iterable[tuple[int, int]]]) -> list["StepJob"]:
        return [StepJob(contract.name, contract.cases, contract, chosen) for chosen in product(*ranges)]

    def __str__(self) -> str:
        chosen = (low for (low, _), n in zip(self.ranges, self.contract.numbers, strict=True) if n.ranges[1:])
        cases = ", ".join(str(case) for case in (*self.cases, *chosen) if case is not None)
        return f"{self.name} ({cases})" if cases else self.name


class CallSite(NamedTuple):
    """What a script gets of one call of a step."""

    name: str
    arguments: Variables
    caller: Callable[[], Variables]
    apply: Callable[..., tuple[Variables, list[Expr], list[Expr]]]
    """Given a contract, values for its ghosts, and a function that hears the name and the goals that it sets.

    It gives the arguments afterwards, with `result`; variables for what exists; and what is now supposed.
    """


def by_contract(runner: Runner, name: str, arguments: dict[str, Any]) -> Any:
    """The call's result; or NotImplemented, if the script applies no contract."""
    stage, ledger = "open", runner.ledger
    result: Any = NotImplemented

    def apply(contract: Contract, ghosts: dict[Expr, Expr], demand: Callable[..., None]) -> Any:
        nonlocal stage, result
        if stage != "open":
            raise Unproved(f"the call of {name} is taken out of turn")
        stage, required = "unfinished", f"{name} gets what it requires at {runner.place()}"
        require_data(contract, Contract, Number, Buffer)
        if (contract.name, contract.on_lanes) != (name, runner.on_lanes):
            raise Unproved(f"a contract for {name} is expected")
        _make_due(runner, contract, arguments, required)
        _check_arrays(runner, contract, arguments)
        values = ledger.admitted(ghosts[ghost] for ghost in contract.its_ghosts())
        pairs = [*contract.values(runner, arguments), *zip(contract.its_ghosts(), values, strict=True)]
        demand(
            required, ledger.note_goals(required, substitute_all(contract.requires, pairs), runner.reached)
        )
        for each in (written := [buffer.name for buffer in contract.buffers if buffer.written]):
            runner.scramble(arguments[each].memory, each)
        results = tuple(runner.unknown(name.partition(".")[2], *ends) for ends in contract.results)
        exists = [ledger.variable(each.name) for each in contract.exists]
        result = results if len(results) > 1 else next(iter(results), None)
        after = runner.variables(arguments | {"result": result})
        values = [*contents_of(after, written), *map(runner.integer, results), *exists]
        pairs += zip(contract.later(), values, strict=True)
        supposed, stage = (
            ledger.note_hypotheses(substitute_all(contract.ensures, pairs), runner.reached),
            "finished",
        )
        return after, exists, supposed

    site = CallSite(name, runner.variables(arguments), lambda: runner.variables(runner.frame.names), apply)
    ledger.ask("call", site)
    if stage == "unfinished":
        raise Unproved(f"the call of {name} is left unfinished")
    stage = "closed"
    return result


def _make_due(runner: Runner, contract: Contract, arguments: dict[str, Any], required: str) -> None:
    """The contract's proofs for the ranges in which the numbers may lie. Each must lie in one."""
    possible = []
    for number in contract.numbers:
        low, high = bounds_of(value := number.among(arguments))
        possible.append([(a, b) for a, b in number.ranges if a <= high and low <= b])
        if not possible[-1]:
            raise Undecided(f"{contract.name} has no contract for {number.path} = {value}")
        runner.ledger.demand(
            required, Or([runner.within(value, *ends) for ends in possible[-1]]), runner.reached
        )
    runner.due |= dict.fromkeys(StepJob.each(contract, possible))


def _check_arrays(runner: Runner, contract: Contract, arguments: dict[str, Any]) -> None:
    step, views = contract.name, [arguments[buffer.name] for buffer in contract.buffers]
    for (name, dtype, strides, written), view in zip(contract.buffers, views, strict=True):
        lanes = [size for size, stride in zip(view.shape, view.strides, strict=True) if stride is None]
        if view.strides != strides or any(key(size) != runner.lanes for size in lanes):
            raise Undecided(f"the argument {name} of {step} has another shape than its contract's")
        if (SYMBOL if view.dtype is SYMBOL else np.dtype(view.dtype).name) != dtype:
            raise Undecided(f"the argument {name} of {step} has another type than its contract's")
        if lanes:  # It must be the followed word's lane.
            reduce(View.at, (*[0] * strides.index(None), runner.lane), view)
        if written and [other.memory for other in views].count(view.memory) > 1:
            raise Undecided(f"{step} writes to an array that overlaps another argument")
        if written and lanes and runner.in_lane:
            raise Undecided(f"{step} writes to all lanes, but is called for each")
        if written and key(view.start) != 0:
            raise Undecided(f"{step} writes to a part of an array")
