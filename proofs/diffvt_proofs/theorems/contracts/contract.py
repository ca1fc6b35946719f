"""A contract is one function, which is read in two ways.

At a call, what it requires is shown, the arrays that it writes are forgotten, and what it ensures is
supposed. In its own proof, its arguments are unknowns, what it requires is supposed, the step's source runs,
and what it ensures is shown. Each call makes that proof due, so none can be left out.

A *ghost* is an argument that only the proof has, such as the word that was sent. A contract with no step is a
lemma.
"""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from functools import reduce
from itertools import product
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np

from diffvt._numbers import MAX_N
from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.kernels.dialect import is_number
from diffvt_proofs.symbolic.kernels.source import Edits
from diffvt_proofs.symbolic.terms import key
from diffvt_proofs.theorems.contracts.loops import EachWord, Invariant, LoopRunner
from diffvt_proofs.theorems.contracts.memory import SYMBOL, Array, Contents, Followed
from diffvt_proofs.theorems.contracts.proof import Claim, Proof
from diffvt_proofs.theorems.contracts.runner import Variables
from diffvt_proofs.theorems.induction import stand_ins
from diffvt_proofs.theorems.induction.deduction import Hints, Lemma, Obligation, no_hints
from diffvt_proofs.theorems.induction.setting import Setting
from diffvt_proofs.theorems.semantics.formulas import Or
from diffvt_proofs.theorems.semantics.theory import Fact, Term
from diffvt_spec.code import Code
from diffvt_spec.vt import VT

Contract: TypeAlias = Callable[["Call"], Any]
Function = TypeVar("Function", bound=Callable[..., Any])

CONTRACTS: dict[str, Contract] = {}
MOST = 2**48
"""No array in memory has more items."""


def contract(*steps: str) -> Callable[[Function], Function]:
    """For these steps; or with none, as a lemma that goes by the function's name."""

    def register(function: Function) -> Function:
        CONTRACTS.update(dict.fromkeys(steps or [function.__name__], function))
        return function

    return register


class Job(NamedTuple):
    """One proof of a contract. `cases` holds the answers to its calls of `choice`."""

    name: str
    on_lanes: bool = False
    cases: tuple[Hashable, ...] = ()

    def __str__(self) -> str:
        cases = ", ".join(str(case) for case in self.cases if not isinstance(case, Code))
        return self.name + f" ({cases})" * bool(cases)


@dataclass
class Session:
    """What the calls within one job share."""

    job: Job
    sink: Callable[[Obligation], None]
    edits: Edits = ()
    split: bool = False
    due: dict[Job, None] = field(default_factory=dict)
    ghosts: dict[str, Any] = field(default_factory=dict)
    hooks: dict[tuple[str, str], Callable[..., None]] = field(default_factory=dict)
    results: dict[str, Any] = field(default_factory=dict)
    """What each contract returned at its latest call."""

    def prove(self) -> "Session":
        sample = next((case for case in self.job.cases if isinstance(case, Code)), VT(n=1))
        setting = Setting(sample, self.sink, ("p",))
        setting.context = setting.context.titled(str(self.job))
        stand_ins.install(setting)
        self.proof, self._entered = Proof(setting, self.split), False
        self.runner = LoopRunner(self.proof, self.job.on_lanes, self.edits, self._call)
        CONTRACTS[self.job.name](Call(self, self.job.name, None))
        self.proof.settle()
        return self

    def _call(self, name: str, arguments: dict[str, Any]) -> Any:
        entered, self._entered = self._entered, True
        short = name.partition(".")[2]
        if hook := self.hooks.get(("before", short)):
            hook(self.runner.variables(called=Variables(self.runner, arguments)))
        if not entered or name not in CONTRACTS:
            return NotImplemented
        call = Call(self, name, arguments)
        self.results[short] = call.apply()
        if hook := self.hooks.get(("after", short)):
            hook(self.runner.variables(called=Variables(self.runner, arguments)))
        return call.result


class Call:
    def __init__(self, session: Session, name: str, arguments: dict[str, Any] | None) -> None:
        self.session, self.name, self.proving = session, name, arguments is None
        self.proof, self.runner = session.proof, session.runner
        self.theory, self.arithmetic, self.on_lanes = (
            self.proof.theory,
            self.proof.arithmetic,
            self.runner.on_lanes,
        )
        self.arguments: dict[str, Any] = arguments or {}
        self.result: Any = None
        self.top = self.runner.formulas.integer(self.runner.top)
        self._cases: list[tuple[Hashable, ...]] = []
        self._arrays: list[str] = []
        self._written: list[str] = []

    def apply(self) -> Any:
        result = CONTRACTS[self.name](self)
        self.session.due |= dict.fromkeys(
            Job(self.name, self.on_lanes and "." in self.name, c) for c in product(*self._cases)
        )
        return result

    @property
    def longest(self) -> int:
        """The most symbols in a cell."""
        return self.runner.constant("tiles", "LONGEST") if self.on_lanes else MAX_N

    @property
    def largest(self) -> int:
        """The largest symbol."""
        return 255 if self.on_lanes else 65535

    # Arguments

    def choice(self, options: Callable[[], Iterable[Any]], either: Callable[[], Any] = lambda: None) -> Any:
        """A plain value that has a proof of its own. A call makes those of `options` due.

        With several, the call goes on with `either`, which it has to require to be one of them.
        """
        self._cases.append((self.session.job.cases[len(self._cases)],) if self.proving else tuple(options()))
        return self._cases[-1][0] if len(self._cases[-1]) == 1 else either()

    def in_order(self, parameters: str) -> None:
        """The library passes a kernel's arguments by position, and a contract knows them by name."""
        tree = self.runner.constant(*self.name.split(".")).args[2]
        if [parameter.arg for parameter in tree.args.args] != parameters.split():
            raise Undecided(f"the parameters of {self.name} are not: {parameters}")

    def given(self, path: str) -> Any:
        name, *fields = path.split(".")
        return self.arguments[path] if self.proving else reduce(getattr, fields, self.arguments[name])

    def is_plainly(self, path: str, value: int) -> bool:
        """Whether the argument is that constant. Its proof must then declare it so."""
        return self.choice(lambda: [key(self.given(path)) == value])

    def integer(self, path: str, low: int, high: int) -> Term:
        if self.proving:
            self.arguments[path] = self.runner.unknown(path.rpartition(".")[2], low, high)
        value = self.given(path)
        if not self.proving:
            self.requires(self.runner.formulas.holds((value >= low) & (value <= high)))
        return low if low == high else self.runner.formulas.integer(value)

    def case(self, path: str, values: Iterable[int], base: str | None = None) -> Term:
        """An argument that has one of these values, or exceeds the argument `base` by one of them."""
        offset, integer = self.given(base) if base else 0, self.runner.formulas.integer

        def options() -> list[int]:
            actual = self.given(path) - offset
            found = [value for value in values if not isinstance(actual, int) or value == actual]
            if not found:
                raise Undecided(f"{self.name} has no contract for {path} = {actual}")
            self.requires(isinstance(actual, int) or Or([integer(actual) == value for value in found]))
            return found

        value = self.choice(options, lambda: integer(self.given(path) - offset))
        if self.proving:
            self.arguments[path] = offset + value
        return value

    def array(self, name: str, written: bool = False, dtype: Any = None) -> Contents:
        """Symbols of one word: a tile on lanes, and else an array. With a `dtype`, a plain array of it."""
        tile = self.on_lanes and dtype is None
        return self._declare(name, written, dtype or (np.uint8 if tile else SYMBOL), (1, *[None] * tile))

    def vector(self, name: str, dtype: Any, written: bool = False) -> Term:
        """A value for each lane."""
        return self._declare(name, written, dtype, (None,))

    def _declare(self, name: str, written: bool, dtype: Any, strides: tuple[Any, ...]) -> Any:
        runner = self.runner
        if self.proving:
            shape = tuple(runner.unknown("length", 0, MOST) if stride else runner.lanes for stride in strides)
            memory = runner.memory(dtype, Followed(runner.lane) if None in strides else None, name)
            self.arguments[name] = Array(memory, shape, strides)
        array = self.arguments[name]
        if array.strides != strides or (None in strides and key(array.shape[-1]) != runner.lanes):
            raise Undecided(f"the argument {name} of {self.name} has another shape than its contract's")
        if not _same_type(array.dtype, dtype):
            raise Undecided(f"the argument {name} of {self.name} has another type than its contract's")
        if None in strides:
            reduce(Array.at, (*[0] * (len(strides) - 1), runner.lane), array)
        return self.takes(name, written)

    def takes(self, name: str, written: bool) -> Any:
        """An array that is among the arguments already."""
        self._arrays.append(name)
        self._written += [name] * written
        return getattr(Variables(self.runner, self.arguments), name)

    def ghost(self, name: str, make: Callable[[], Any]) -> Any:
        """The caller's ghost of that name; or in the contract's own proof, a new and arbitrary one."""
        if self.proving:
            self.session.ghosts[name] = make()
        return self.session.ghosts[name]

    @property
    def why(self) -> Hints:
        """What the caller offers to show a requirement on each position."""
        return self.session.ghosts.get("why", no_hints)

    def unknown(self, name: str) -> Term:
        return self.ghost(name, lambda: self.theory.variable(name))

    def flag(self, name: str) -> Term:
        return self.ghost(name, lambda: self.theory.variable(name) > 0)

    # Conditions

    def requires(self, *claims: Claim) -> None:
        if self.proving:
            self.proof.assume(claims)
        else:
            self.proof.demand(f"{self.name} gets what it requires", claims, self.runner.reached)

    def requires_all(self, statement: Callable[..., Term], using: Hints = no_hints) -> Lemma:
        """For all integers. The result is for the contract's own proof."""
        if self.proving:
            return self.proof.assume_all(statement)
        self.proof.demand_all(f"{self.name} gets what it requires", statement, using, self.runner.reached)
        return lambda *_: self.proof.context.cite(lambda: True)()

    def ensures(self, *claims: Claim, keep: bool = False) -> None:
        """With `keep`, the rest of the contract's own proof may use the claims."""
        if self.proving:
            self.proof.demand("what it ensures", claims)
            if keep:
                self.proof.assume(claims)
        else:
            self.proof.assume((c for c in claims if not isinstance(c, Fact)), self.runner.reached)

    def ensures_all(self, statement: Callable[..., Term], using: Hints = no_hints) -> Lemma:
        """For all integers. The result is for the caller."""
        if not self.proving:
            return self.proof.assume_all(statement, self.runner.reached)
        self.proof.demand_all("what it ensures", statement, using)
        return lambda *_: self.proof.context.cite(lambda: True)()

    def exists(self, name: str, witness: Callable[[], Term]) -> Term:
        return witness() if self.proving else self.theory.variable(name)

    def run(self, *ranges: tuple[int, int]) -> Variables:
        """Make the call. Its results lie in these ranges. Gives the arguments afterwards, and `result`."""
        runner, memories = self.runner, {name: self.arguments[name].memory for name in self._arrays}
        if any(list(memories.values()).count(memories[name]) > 1 for name in self._written):
            raise Undecided(f"{self.name} writes to an array that overlaps another argument")
        if runner.in_lane and any(None in self.arguments[name].strides for name in self._written):
            raise Undecided(f"{self.name} writes to all lanes, but is called for each")
        if self.proving:
            with runner.writing_only(memories[name] for name in self._written):
                self.result = self._step()
            if any(isinstance(loop, EachWord) for loop in runner.loops.values()):
                raise Undecided(f"{self.name} never goes through its batch")
            results = self.result if len(ranges) > 1 else (self.result,) * (self.result is not None)
            if len(results) != len(ranges) or not all(map(is_number, results)):
                raise Undecided(f"{self.name} returns other values than its contract's")
            for result, (low, high) in zip(results, ranges, strict=True):
                self.ensures(runner.formulas.holds((result >= low) & (result <= high)))
        else:
            self.proof.settle()
            for name in self._written:
                if key(self.arguments[name].start) != 0:
                    raise Undecided(f"{self.name} writes to a part of an array")
                runner.scramble(memories[name], name)
            results = tuple(runner.unknown(self.name.partition(".")[2], *ends) for ends in ranges)
            self.result = results if len(results) > 1 else next(iter(results), None)
        return Variables(runner, self.arguments | {"result": self.result})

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

    # The contract's own proof. A call ignores all of this.

    def invariant(
        self, loop: str, writes: str = "", measure: Any = None, **ranges: tuple[int, int]
    ) -> Callable[[Function], Function]:
        def register(claims: Function) -> Function:
            if self.proving:
                name = loop if "." in loop else f"{self.name.partition('.')[2]}.{loop}"
                self.runner.loops[name] = Invariant(claims, ranges, tuple(writes.split()), measure)
            return claims

        return register

    def hook(self, when: str, step: str) -> Callable[[Function], Function]:
        """What the proof does "before" or "after" each call of that step."""

        def register(function: Function) -> Function:
            if self.proving:
                self.session.hooks[when, step] = function
            return function

        return register

    def passes(self, **ghosts: Any) -> None:
        self.session.ghosts |= ghosts

    def lemma(self, function: Contract, when: Term = True, **ghosts: Any) -> Any:
        """Apply a lemma to these ghosts, where the condition holds."""
        session, outer = self.session, self.session.ghosts
        session.ghosts = outer | ghosts
        with self.runner.supposing(when):
            result = Call(session, function.__name__, {}).apply()
        session.ghosts = outer
        return result


def _same_type(a: Any, b: Any) -> bool:
    return a is b if SYMBOL in (str(a), str(b)) else np.dtype(a) == np.dtype(b)
