"""A contract is data: what a step requires and ensures, as formulas in variables for its arguments.

At a call, what it requires is demanded, the arrays that it writes are forgotten, and what it ensures is
supposed. The call also makes the proof of that very contract due. Any script may write one.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import z3

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.arithmetic import bounds_of
from diffvt_proofs.symbolic.terms import key
from diffvt_proofs.theorems.logic import Expr, Formulas, Or, Table, Unproved, substitute, variables_of
from diffvt_proofs.theorems.semantics.kernels.memory import SYMBOL, Contents, View
from diffvt_proofs.theorems.semantics.kernels.runner import Runner, Variables
from diffvt_proofs.theorems.semantics.symbols import name_of

MOST = 2**48
"""No array in memory has more items."""


class Number(NamedTuple):
    """An argument, or a field such as `cell.n`. Less the argument `base`, it lies in one of the ranges.

    Each range gets a proof of its own. In the formulas, the variable named `path` is that difference.
    """

    path: str
    ranges: tuple[tuple[int, int], ...]
    base: str | None = None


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
        return Contents(Table.variable(f"{self.name}.{when}"), z3.Int(f"{self.name}.length"))


def result_variable(position: int) -> Expr:
    return z3.Int(f"result.{position}.value")


@dataclass(frozen=True)
class Contract:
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

    def __post_init__(self) -> None:
        """Keep plain copies, which nothing can change."""

        def ranges(pairs: Iterable[Any]) -> tuple[tuple[int, int], ...]:
            return tuple((int(low), int(high)) for low, high in pairs)

        def strides(buffer: Buffer) -> tuple[int | None, ...]:
            return tuple(None if stride is None else 1 for stride in buffer.strides)

        vars(self).update(
            name=str(self.name),
            on_lanes=bool(self.on_lanes),
            numbers=tuple(
                Number(str(n.path), ranges(n.ranges), str(n.base or "") or None) for n in self.numbers
            ),
            buffers=tuple(
                Buffer(str(b.name), str(b.dtype), strides(b), bool(b.written)) for b in self.buffers
            ),
            results=ranges(self.results),
            cases=tuple(None if case is None else int(case) for case in self.cases),
            **{part: Formulas.of(getattr(self, part)) for part in ("requires", "exists", "ensures")},
        )
        later = [*map(name_of, self.later())]
        names = [*later, *map(name_of, self.formal()), *(buffer.name for buffer in self.buffers)]
        if len(set(names)) < len(names) or set(later) & set(map(name_of, variables_of(*self.requires.terms))):
            raise Unproved(f"the contract of {self.name} gives a variable two meanings")

    def formal(self) -> list[Expr]:
        """The variables for the arguments before the call, and for the largest value of a symbol's type."""
        contents = (part for buffer in self.buffers for part in _parts(buffer.contents("before")))
        return [TOP, *(z3.Int(number.path) for number in self.numbers), *contents]

    def later(self) -> list[Expr]:
        """Those for the written arrays after it, for the results, and for what exists."""
        contents = (_parts(buffer.contents("after"))[0] for buffer in self.buffers if buffer.written)
        return [*contents, *map(result_variable, range(len(self.results))), *self.exists.terms]

    def ghosts(self) -> list[Expr]:
        known = {each.get_id() for each in (*self.formal(), *self.later())}
        found = variables_of(*self.requires.terms, *self.ensures.terms)
        return [each for each in found if each.get_id() not in known]

    def values(self, runner: Runner, arguments: dict[str, Any]) -> list[tuple[Expr, Expr]]:
        """Each of `formal`, with what it stands for."""
        state, integer = Variables(runner, arguments), runner.translation.integer
        contents = (part for b in self.buffers for part in _parts(getattr(state, b.name)))
        values = [integer(runner.top), *(integer(offset(arguments, n)) for n in self.numbers), *contents]
        return list(zip(self.formal(), values, strict=True))

    def written(self, runner: Runner, arguments: dict[str, Any]) -> list[Expr]:
        state = Variables(runner, arguments)
        return [_parts(getattr(state, buffer.name))[0] for buffer in self.buffers if buffer.written]


TOP = z3.Int("top")


def _parts(contents: Any) -> list[Expr]:
    return [contents.table.term, contents.length] if isinstance(contents, Contents) else [contents]


def offset(arguments: dict[str, Any], number: Number) -> Any:
    def given(path: str) -> Any:
        name, *fields = path.split(".")
        return arguments[path] if path in arguments else reduce(getattr, fields, arguments[name])

    return given(number.path) - (given(number.base) if number.base else 0)


class StepJob(NamedTuple):
    """One proof of a contract, with one range for each of its numbers."""

    contract: Contract
    ranges: tuple[tuple[int, int], ...]

    @property
    def name(self) -> str:
        return self.contract.name

    def __str__(self) -> str:
        chosen = (low for (low, _), n in zip(self.ranges, self.contract.numbers, strict=True) if n.ranges[1:])
        cases = [*(case for case in self.contract.cases if case is not None), *chosen]
        return self.name + f" ({', '.join(map(str, cases))})" * bool(cases)


class CallSite:
    """One call of a step. To put a contract in its place, a script calls `require` and then `run`."""

    def __init__(self, runner: Runner, name: str, arguments: dict[str, Any]) -> None:
        self._runner, self._name, self._arguments = runner, name, arguments
        self._stage, self.place = "open", runner.place()
        self._result: Any = None
        self.name, self.caller, self.arguments = name, runner.variables(), Variables(runner, arguments)

    def require(self, contract: Contract, ghosts: Iterable[tuple[Expr, Expr]]) -> list[Expr]:
        """The goals that the contract sets, with these values for its ghosts."""
        runner, ledger = self._advance("open"), self._runner.ledger
        if type(contract) is not Contract or (contract.name, contract.on_lanes) != (
            self._name,
            runner.on_lanes,
        ):
            raise Unproved(f"a contract for {self._name} is expected")
        name, given, possible = (
            f"{self._name} gets what it requires at {self.place}",
            {name_of(g): v for g, v in ghosts},
            [],
        )
        for number in contract.numbers:
            low, high = bounds_of(value := offset(self._arguments, number))
            possible.append([(a, b) for a, b in number.ranges if a <= high and low <= b])
            inside = (runner.translation.holds((value >= a) & (value <= b)) for a, b in possible[-1])
            if not possible[-1]:
                raise Undecided(f"{self._name} has no contract for {number.path} = {value}")
            ledger.demand(name, Or(*inside), runner.reached)
        self._check_arrays(contract)
        runner.due |= dict.fromkeys(StepJob(contract, ranges) for ranges in product(*possible))
        own = contract.ghosts()
        values = ledger.admitted(given[name_of(ghost)] for ghost in own)
        self._pairs = [
            *contract.values(runner, self._arguments),
            *zip(own, values, strict=True),
        ]
        goals = ledger.note_goals(
            name, (substitute(f, self._pairs) for f in contract.requires.terms), runner.reached
        )
        self._contract, self._stage = contract, "required"
        return goals

    def run(self) -> tuple[Variables, list[Expr], list[Expr]]:
        """The arguments afterwards, with `result`; variables for what exists; and what is now supposed."""
        runner, contract = self._advance("required"), self._contract
        for buffer in (buffer for buffer in contract.buffers if buffer.written):
            runner.scramble(self._arguments[buffer.name].memory, buffer.name)
        results = tuple(runner.unknown(self._name.partition(".")[2], *ends) for ends in contract.results)
        exists = [runner.ledger.variable(name_of(each)) for each in contract.exists.terms]
        values = [
            *contract.written(runner, self._arguments),
            *map(runner.translation.integer, results),
            *exists,
        ]
        pairs = [*self._pairs, *zip(contract.later(), values, strict=True)]
        supposed = runner.ledger.note_hypotheses(
            (substitute(f, pairs) for f in contract.ensures.terms), runner.reached
        )
        self._result, self._stage = results if len(results) > 1 else next(iter(results), None), "run"
        return Variables(runner, self._arguments | {"result": self._result}), exists, supposed

    def now(self) -> Variables:
        """The caller's variables."""
        return self._runner.variables()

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
    return NotImplemented if stage == "open" else site._result
