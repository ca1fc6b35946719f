"""Follow the run of a function's source: give it contracts and invariants, and show its goals."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import reduce
from types import SimpleNamespace
from typing import Any

import z3

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.theorems.logic import Expr, Formulas, Logic, Table, Theorem, number
from diffvt_proofs.theorems.scripts.arithmetic import tidy
from diffvt_proofs.theorems.scripts.calls import new_library
from diffvt_proofs.theorems.scripts.kernels.contract import CONTRACTS, Clauses, Session
from diffvt_proofs.theorems.scripts.kernels.proof import Claim, restated
from diffvt_proofs.theorems.semantics.kernels.contracts import (
    Buffer,
    CallSite,
    Contract,
    Number,
    result_variable,
)
from diffvt_proofs.theorems.semantics.kernels.ledger import LoopPlan
from diffvt_proofs.theorems.semantics.kernels.tasks import TRANSPOSITIONS, Brief
from diffvt_proofs.theorems.statements.kernels.batches import OnGrid, formula_of


class Declaring(Clauses):
    """Makes the data, with a variable for each argument."""

    own = True

    def __init__(self, session: Session, name: str, cases: Iterable[Hashable]) -> None:
        unchecked = session.proof.bench.library.once(Declaring, lambda: new_library(Logic(lambda _: None)))
        super().__init__(session.fresh(name, unchecked), name, cases)  # Its hints are of no use here.
        self._numbers, self._buffers, self._results = list[Number](), list[Buffer](), tuple[Any, ...]()
        self._requires, self._exists, self._ensures = list[Expr](), list[Expr](), list[Expr]()
        CONTRACTS[name](self)
        arguments = tuple(self._numbers), tuple(self._buffers), self._results
        requires, exists, ensures = map(Formulas.of, (self._requires, self._exists, self._ensures))
        self.contract = Contract(
            name, self.on_lanes, *arguments, requires, exists, ensures, tuple(self.cases)
        )

    def number(self, number: Number) -> Expr:
        self._numbers.append(number)
        return z3.Int(number.path)

    def buffer(self, buffer: Buffer) -> Any:
        self._buffers.append(buffer)
        return buffer.contents("before")

    def require(self, claim: Claim) -> Theorem:
        self._requires.append(formula_of(claim))
        return self.proof.supposed(claim)

    def ensure(self, claim: Claim) -> None:
        self._ensures.append(formula_of(claim))

    def exists(self, name: str, witness: Callable[[], Expr]) -> Expr:
        self._exists.append(z3.Int(f"{name}.found"))
        return self._exists[-1]

    def run(self, *ranges: tuple[int, int]) -> Any:
        self._results, results = ranges, tuple(map(result_variable, range(len(ranges))))
        after = {
            buffer.name: buffer.contents("after" if buffer.written else "before") for buffer in self._buffers
        }
        return SimpleNamespace(**after, result=results if len(results) > 1 else next(iter(results), None))


def declared(session: Session, name: str, cases: Iterable[Hashable]) -> Declaring:
    cases = tuple(cases)
    return session.proof.bench.library.once((name, cases), lambda: Declaring(session, name, cases))


class _OnArguments(Clauses):
    arguments: Any

    def number(self, number: Number) -> Expr:
        def given(path: str) -> Expr:
            return reduce(getattr, path.split("."), self.arguments)

        return tidy(given(number.path) - given(number.base)) if number.base else given(number.path)

    def buffer(self, buffer: Buffer) -> Any:
        return getattr(self.arguments, buffer.name)


class Calling(_OnArguments):
    def __init__(self, session: Session, site: CallSite) -> None:
        super().__init__(session, site.name)
        self.site, self.arguments, self._required = site, site.arguments, list[Claim]()

    def require(self, claim: Claim) -> None:
        self._required.append(claim)

    def run(self, *ranges: tuple[int, int]) -> Any:
        if self.name in TRANSPOSITIONS:
            goals = self.site.require(TRANSPOSITIONS[self.name], [])
        else:
            formal = declared(self.session, self.name, self.cases)
            goals = self.site.require(formal.contract, self.ghost_values(formal.ghosts))
        self.proof.demand(
            f"{self.name} gets what it requires at {self.site.place}", restated(self._required, goals)
        )
        self.proof.settle()
        self.after, self._exists, self._supposed = self.site.run()
        return self.after

    def exists(self, name: str, witness: Callable[[], Expr]) -> Expr:
        return self._exists.pop(0)

    def ensure(self, claim: Claim) -> Theorem:
        return self.proof.supposed(self._supposed.pop(0))


class Proving(_OnArguments):
    """The contract's own proof, or a kernel's."""

    own = proving = True

    def __init__(self, session: Session, name: str, cases: Iterable[Hashable], brief: Brief) -> None:
        super().__init__(session, name, cases)
        self.brief, self.arguments, self._requires = brief, brief.arguments, list(brief.requires)
        self.found, self._conclusions = list[Expr](), list[Expr]()
        self._guide = ScriptGuide(session)
        statement = brief.statement
        by_hand = [*statement.on_rows, *statement.on_cells] if isinstance(statement, OnGrid) else []
        for formula, table in brief.supposed:
            if not any(formula.eq(each) for each in by_hand):
                self._guide.suppose(formula, table)

    def require(self, claim: Claim) -> Theorem:
        return self.proof.supposed(self._requires.pop(0))

    def run(self, *ranges: tuple[int, int]) -> Any:
        after = self.brief.run(self._guide)
        self.session.guard, self._conclusions = True, self.brief.conclusions([])
        return after

    def exists(self, name: str, witness: Callable[[], Expr]) -> Expr:
        self.found.append(number(witness()))
        self._conclusions = self.brief.conclusions(self.found)
        return self.found[-1]

    def ensure(self, claim: Claim) -> None:
        self.ensured += restated([claim], [self._conclusions[len(self.ensured)]])
        self.proof.demand("what it ensures", self.ensured[-1:])


class ScriptGuide:
    """The `Guide` of a run, with the invariants and hooks that the contract's function has given."""

    def __init__(self, session: Session) -> None:
        self.session, self.proof = session, session.proof
        self._heads: dict[str, list[Claim]] = {}
        self._hints: list[Claim] = []

    def suppose(self, formula: Expr, table: Table | None) -> None:
        fact = self.proof.supposed(formula)
        if table is None:
            self.proof.use(fact)
        else:
            self.proof.bench.learn(table, fact)

    def demand(self, name: str, formula: Expr) -> None:
        self.proof.demand(name, [formula])

    def enter(self) -> None:
        self.proof.enter()

    def leave(self) -> None:
        self.proof.leave()

    def plan(self, loop: str) -> LoopPlan | None:
        return self.session.invariants[loop].plan if loop in self.session.invariants else None

    def _claims(self, loop: str, state: Any, is_head: bool) -> list[Claim]:
        """An invariant's hints may ask whether it `is_head`: being supposed, and not shown."""
        self.session.guard = state.reached
        plan, claims, _ = self.session.invariants[loop]
        with _fitting(f"the invariant of the loop {loop}", claims):
            for name in plan.ranges:
                getattr(state.before, name)
            return list(claims(_With(state, is_head=is_head)))

    def invariant(self, loop: str, state: Any) -> tuple[Sequence[Expr], Expr]:
        self._heads[loop], measure = self._claims(loop, state, True), self.session.invariants[loop].measure
        formulas = [formula_of(claim) for claim in self._heads[loop] if not isinstance(claim, Theorem)]
        return formulas, measure(state) if measure else 0

    def resume(self, loop: str, formulas: Sequence[Expr]) -> None:
        self.proof.assume(restated(self._heads[loop], formulas))

    def establish(self, loop: str, name: str, formulas: Sequence[Expr], state: Any) -> None:
        self.proof.demand(name, restated(self._claims(loop, state, False), formulas))

    def call(self, site: CallSite) -> None:
        session, step = self.session, site.name.partition(".")[2]
        session.guard = site.caller.reached
        self._hook("before", step, _With(site.caller, called=site.arguments))
        if site.name in CONTRACTS:
            with _fitting(f"the contract of {site.name}", CONTRACTS[site.name]):
                session.results[step] = CONTRACTS[site.name](calling := Calling(session, site))
            self._hook("after", step, _With(site.now(), called=calling.after))

    def _hook(self, when: str, step: str, state: Any) -> None:
        if hook := self.session.hooks.get((when, step)):
            with _fitting(f"what it does {when} a call of {step}", hook):
                hook(state)

    def witnesses(self, state: Any) -> Sequence[Expr]:
        self.session.guard = True
        found, self._hints = self.session.outcome(state)
        return found

    def conclude(self, formulas: Sequence[Expr]) -> None:
        self.proof.demand("the result", restated(self._hints, formulas))


@contextmanager
def _fitting(what: str, script: Any) -> Iterator[None]:
    """A script names a kernel's variables. If one is gone, say which script has to follow."""
    try:
        yield
    except KeyError as error:
        where = f"{script.__module__.replace('.', '/')}.py:{script.__code__.co_firstlineno}"
        raise Undecided(f"the proof is stale: {what}, in {where}, needs a variable {error}") from None


class _With:
    """A state, with some further names."""

    def __init__(self, state: Any, **more: Any) -> None:
        self._state, self._more = state, more

    def __getattr__(self, name: str) -> Any:
        return self._more[name] if name in self._more else getattr(self._state, name)
