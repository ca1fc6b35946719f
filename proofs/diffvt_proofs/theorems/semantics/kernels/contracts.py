"""A contract is data: what a step requires and ensures, as formulas in variables for its arguments.

At a call, what it requires is demanded, the arrays that it writes are forgotten, and what it ensures is
supposed. The call also makes the proof of that very contract due. Any script may write one.
"""

from collections.abc import Iterable
from functools import reduce
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import z3

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.arithmetic import bounds_of
from diffvt_proofs.symbolic.terms import key
from diffvt_proofs.theorems.logic import Expr, Formulas, Or, Table, Unproved, substitute, variables_of
from diffvt_proofs.theorems.semantics import Seq, name_of
from diffvt_proofs.theorems.semantics.kernels.ledger import require_data
from diffvt_proofs.theorems.semantics.kernels.memory import SYMBOL, View
from diffvt_proofs.theorems.semantics.kernels.runner import Runner, Variables

MOST = 2**48
"""No array in memory has more items."""

TOP = z3.Int("top")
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
            name, *fields = path.split(".")
            return arguments[path] if path in arguments else reduce(getattr, fields, arguments[name])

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
            return z3.Int(f"{self.name}.{when}")
        return Seq(z3.Int(f"{self.name}.length"), Table.variable(f"{self.name}.{when}"))


def result_variable(position: int) -> Expr:
    return z3.Int(f"result.{position}.value")


def terms_of(contents: Any) -> list[Expr]:
    return [contents.table.term, contents.length] if isinstance(contents, Seq) else [contents]


class Contract(NamedTuple):
    """Any other variable of its formulas is a *ghost*: an argument that only the proof has."""

    name: str
    on_lanes: bool
    numbers: tuple[Number, ...]
    buffers: tuple[Buffer, ...]
    results: tuple[tuple[int, int], ...]
    """The range of each."""
    requires: Formulas
    exists: Formulas
    """Variables of which it ensures only that they have some value."""
    ensures: Formulas
    cases: tuple[int | None, ...] = ()
    """For the script that is to prove it."""

    def formal(self) -> list[Expr]:
        """The variables for the arguments before the call, and for the largest value of a symbol's type."""
        contents = (term for buffer in self.buffers for term in terms_of(buffer.contents("before")))
        return [TOP, *(z3.Int(number.path) for number in self.numbers), *contents]

    def later(self) -> list[Expr]:
        """Those for the written arrays after it, for the results, and for what exists."""
        contents = (terms_of(buffer.contents("after"))[0] for buffer in self.buffers if buffer.written)
        return [*contents, *map(result_variable, range(len(self.results))), *self.exists.terms]

    def ghosts(self) -> list[Expr]:
        known = {each.get_id() for each in (*self.formal(), *self.later())}
        return [v for v in variables_of(*self.requires.terms, *self.ensures.terms) if v.get_id() not in known]

    def values(self, runner: Runner, arguments: dict[str, Any]) -> list[tuple[Expr, Expr]]:
        """Each of `formal`, with what it stands for. No variable of those or of `later` has two meanings."""
        state, later = Variables(runner, arguments), [*map(name_of, self.later())]
        names = [*later, *map(name_of, self.formal()), *(buffer.name for buffer in self.buffers)]
        if len(set(names)) < len(names) or set(later) & set(map(name_of, variables_of(*self.requires.terms))):
            raise Unproved(f"the contract of {self.name} gives a variable two meanings")
        numbers = map(runner.as_z3, (runner.top, *(number.among(arguments) for number in self.numbers)))
        contents = (term for buffer in self.buffers for term in terms_of(getattr(state, buffer.name)))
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


class CallSite:
    """One call of a step. To put a contract in its place, a script calls `require` and then `run`."""

    def __init__(self, runner: Runner, name: str, arguments: dict[str, Any]) -> None:
        self._runner, self._name, self._arguments, self._stage = runner, name, arguments, "open"
        self._result: Any = NotImplemented
        self.name, self.arguments = name, Variables(runner, arguments)

    def caller(self) -> Variables:
        return self._runner.variables()

    def require(self, contract: Contract, ghosts: Iterable[tuple[Expr, Expr]]) -> tuple[str, list[Expr]]:
        """The name and the goals that the contract sets, with these values for its ghosts."""
        runner, ledger, possible = self._advance("open"), self._runner.ledger, list[Any]()
        require_data(contract, Contract, Number, Buffer, Formulas)
        if (contract.name, contract.on_lanes) != (self._name, runner.on_lanes):
            raise Unproved(f"a contract for {self._name} is expected")
        name = f"{self._name} gets what it requires at {runner.place()}"
        for number in contract.numbers:
            low, high = bounds_of(value := number.among(self._arguments))
            possible.append([(a, b) for a, b in number.ranges if a <= high and low <= b])
            if not possible[-1]:
                raise Undecided(f"{self._name} has no contract for {number.path} = {value}")
            ledger.demand(name, Or([runner.within(value, *ends) for ends in possible[-1]]), runner.reached)
        self._check_arrays(contract)
        runner.due |= dict.fromkeys(StepJob.each(contract, possible))
        own, given = contract.ghosts(), {name_of(ghost): value for ghost, value in ghosts}
        values = ledger.admitted(given[name_of(ghost)] for ghost in own)
        self._pairs = [*contract.values(runner, self._arguments), *zip(own, values, strict=True)]
        required = [substitute(formula, self._pairs) for formula in contract.requires.terms]
        goals = ledger.note_goals(name, required, runner.reached)
        self._contract, self._stage = contract, "required"
        return name, goals

    def run(self) -> tuple[Variables, list[Expr], list[Expr]]:
        """The arguments afterwards, with `result`; variables for what exists; and what is now supposed."""
        runner, contract = self._advance("required"), self._contract
        for name in (written := [buffer.name for buffer in contract.buffers if buffer.written]):
            runner.scramble(self._arguments[name].memory, name)
        results = tuple(runner.unknown(self._name.partition(".")[2], *ends) for ends in contract.results)
        exists = [runner.ledger.variable(name_of(each)) for each in contract.exists.terms]
        self._result = results if len(results) > 1 else next(iter(results), None)
        after = Variables(runner, self._arguments | {"result": self._result})
        values = [*after.contents_of(written), *map(runner.as_z3, results), *exists]
        pairs = [*self._pairs, *zip(contract.later(), values, strict=True)]
        ensured = [substitute(formula, pairs) for formula in contract.ensures.terms]
        supposed, self._stage = runner.ledger.note_hypotheses(ensured, runner.reached), "run"
        return after, exists, supposed

    def _advance(self, expected: str) -> Runner:
        stage, self._stage = self._stage, "broken"
        if stage != expected:
            raise Unproved(f"the call of {self._name} is taken out of turn")
        return self._runner

    def _check_arrays(self, contract: Contract) -> None:
        runner, views = self._runner, [self._arguments[buffer.name] for buffer in contract.buffers]
        for (name, dtype, strides, written), view in zip(contract.buffers, views, strict=True):
            lanes = [size for size, stride in zip(view.shape, view.strides, strict=True) if stride is None]
            if view.strides != strides or any(key(size) != runner.lanes for size in lanes):
                raise Undecided(f"the argument {name} of {self._name} has another shape than its contract's")
            if (SYMBOL if view.dtype is SYMBOL else np.dtype(view.dtype).name) != dtype:
                raise Undecided(f"the argument {name} of {self._name} has another type than its contract's")
            if lanes:  # It must be the followed word's lane.
                reduce(View.at, (*[0] * strides.index(None), runner.lane), view)
            if written and [other.memory for other in views].count(view.memory) > 1:
                raise Undecided(f"{self._name} writes to an array that overlaps another argument")
            if written and lanes and runner.in_lane:
                raise Undecided(f"{self._name} writes to all lanes, but is called for each")
            if written and key(view.start) != 0:
                raise Undecided(f"{self._name} writes to a part of an array")


def by_contract(runner: Runner, name: str, arguments: dict[str, Any]) -> Any:
    """The call's result; or NotImplemented, if the script gives no contract."""
    runner.ledger.guide.call(site := CallSite(runner, name, arguments))
    stage, site._stage = site._stage, "closed"
    if stage not in ("open", "run"):
        raise Unproved(f"the call of {name} is left unfinished")
    return site._result
