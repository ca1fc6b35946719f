"""Follow the run of a function's source: give it contracts and invariants, and show its goals."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import reduce
from typing import Any

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.theorems.logic import Expr, Integer, Logic, Table, Theorem, collected, number
from diffvt_proofs.theorems.scripts import Workbench, once
from diffvt_proofs.theorems.scripts.calls import within
from diffvt_proofs.theorems.scripts.kernels.contract import CONTRACTS, Clauses
from diffvt_proofs.theorems.scripts.kernels.proof import Claim, Proof, restated
from diffvt_proofs.theorems.semantics.kernels import Buffer, CallSite, Contract, Number, Variables
from diffvt_proofs.theorems.semantics.kernels.contracts import TOP, result_variable
from diffvt_proofs.theorems.semantics.kernels.ledger import NoInvariant
from diffvt_proofs.theorems.semantics.kernels.tasks import transposition
from diffvt_proofs.theorems.semantics.symbols import place_of
from diffvt_proofs.theorems.statements.kernels import formula_of


class Guide(Proof):
    """A proof that follows a run, with the invariants and hooks that the contract's function has given."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.invariants: dict[str, tuple[Any, Any, Any]] = {}
        """The claims, the plan and the measure of each loop."""
        self.hooks: dict[tuple[str, str], Callable[[Any], None]] = {}
        self.results: dict[str, Any] = {}
        """What each contract's function returned at its latest call."""
        self.called: Any = None
        """The arguments of the latest call, as it left them."""
        self.ending: Any = None
        self._last, self._heads = list[Claim](), dict[str, list[Claim]]()

    def suppose(self, formula: Expr, table: Table | None) -> None:
        fact = self.supposed(formula)
        return self.use(fact) if table is None else self.bench.learn(table, fact)

    def plan(self, loop: str) -> Any:
        return self.invariants[loop][1] if loop in self.invariants else None

    def _claims(self, loop: str, state: Any) -> list[Claim]:
        (claims, plan, _), self.guard = self.invariants[loop], state.reached
        with fitting(f"the invariant of the loop {loop}", claims):
            for name, _ in plan.ranges:
                state.before[name]
            return list(claims(state))

    def invariant(self, loop: str, state: Any) -> tuple[Sequence[Expr], Expr]:
        self._heads[loop], measure = self._claims(loop, state), self.invariants[loop][2]
        formulas = [formula_of(claim) for claim in self._heads[loop] if not isinstance(claim, Theorem)]
        return formulas, measure(state) if measure else 0

    def resume(self, loop: str, formulas: Sequence[Expr]) -> None:
        for claim in restated(self._heads[loop], formulas):
            self.take(claim, self.supposed(claim))

    def establish(self, loop: str, name: str, formulas: Sequence[Expr], state: Any) -> None:
        self.demand(name, restated(self._claims(loop, state), formulas))

    def call(self, site: CallSite) -> None:
        step, self.guard = site.name.partition(".")[2], site.caller().reached
        self._hook("before", step, site)
        if site.name in CONTRACTS:
            with fitting(f"the contract of {site.name}", CONTRACTS[site.name]):
                self.results[step] = CONTRACTS[site.name](Calling(self, site))
            self._hook("after", step, site)

    def _hook(self, when: str, step: str, site: CallSite) -> None:
        if hook := self.hooks.get((when, step)):
            with fitting(f"what it does {when} a call of {step}", hook):
                hook(site.caller())

    def witnesses(self, state: Any) -> Sequence[Expr]:
        self.guard = True
        with fitting("what it says after a word's turn", self.ending):
            found, self._last = self.ending(state)
        return found

    def conclude(self, name: str, formulas: Sequence[Expr]) -> None:
        self.demand(name, restated(self._last, formulas))


@contextmanager
def fitting(what: str, script: Any) -> Iterator[None]:
    """A script names a kernel's variables. If one is gone, say which script has to follow."""
    try:
        yield
    except (KeyError, NoInvariant) as error:
        lack = f"an invariant for {error}" if isinstance(error, NoInvariant) else f"a variable {error}"
        raise Undecided(f"the proof is stale: {what}, in {place_of(script)}, needs {lack}") from None


class _Declaring(Clauses):
    """Makes the data, with a variable for each argument."""

    own = True

    def __init__(self, brief: Any, name: str, cases: Iterable[Hashable]) -> None:
        self._numbers, self._buffers, self._exists = list[Number](), list[Buffer](), list[Expr]()
        with within(Logic(lambda _: None)):  # Its hints are of no use here, so none is checked.
            super().__init__(Guide(Workbench.general(None, name), brief), name, cases)
            self.top = TOP
            CONTRACTS[name](self)
        clauses = (tuple(map(formula_of, each)) for each in (self.required, self._exists, self.ensured))
        parts: Any = tuple(self._numbers), tuple(self._buffers), self._results, *clauses, tuple(self.cases)
        self.contract = Contract(name, self.on_lanes, *parts)

    def number(self, number: Number) -> Expr:
        self._numbers.append(number)
        return Integer(number.path)

    def buffer(self, buffer: Buffer) -> Any:
        self._buffers.append(buffer)
        return buffer.contents("before")

    def require(self, claim: Claim) -> Theorem:
        self.required.append(claim)
        return self.proof.supposed(claim)

    def ensure(self, claim: Claim) -> None:
        self.ensured.append(claim)

    def exists(self, name: str, witness: Callable[[], Expr]) -> Expr:
        self._exists.append(Integer(f"{name}.found"))
        return self._exists[-1]

    def run(self, *ranges: tuple[int, int]) -> Any:
        self._results, results = ranges, tuple(map(result_variable, range(len(ranges))))
        after = {each.name: each.contents("after" if each.written else "before") for each in self._buffers}
        return Variables(after.get, result=results[0] if len(results) == 1 else results)


def declared(brief: Any, name: str, cases: Iterable[Hashable]) -> _Declaring:
    return once((name, *cases), lambda: _Declaring(brief, name, cases))


class _OnArguments(Clauses):
    arguments: Any

    def number(self, number: Number) -> Expr:
        def given(path: str) -> Expr:
            return reduce(lambda record, name: record[name], path.split("."), self.arguments)

        return collected(given(number.path) - given(number.base)) if number.base else given(number.path)

    def buffer(self, buffer: Buffer) -> Any:
        return self.arguments[buffer.name]


class Calling(_OnArguments):
    def __init__(self, proof: Guide, site: CallSite) -> None:
        super().__init__(proof, site.name)
        self.site, self.arguments, self.require = site, site.arguments, self.required.append

    def run(self, *ranges: tuple[int, int]) -> Any:
        def demand(name: str, goals: list[Expr]) -> None:
            self.proof.demand(name, restated(self.required, goals))
            self.proof.settle()

        contract, ghosts = transposition(self.name), {}
        if contract is None:
            formal = declared(self.brief, self.name, self.cases)
            contract, ghosts = formal.contract, self.ghost_values(formal.ghosts)
        self.proof.called, self._exists, self._supposed = self.site.apply(contract, ghosts, demand)
        return self.proof.called

    def exists(self, name: str, witness: Callable[[], Expr]) -> Expr:
        return self._exists.pop(0)

    def ensure(self, claim: Claim) -> Theorem:
        return self.proof.supposed(self._supposed.pop(0))


class Proving(_OnArguments):
    """The contract's own proof, or a kernel's."""

    own = proving = True

    def __init__(self, proof: Guide, name: str, cases: Iterable[Hashable]) -> None:
        super().__init__(proof, name, cases)
        self.arguments, self.found = (brief := self.brief).arguments, list[Expr]()
        by_hand = {*getattr(brief.statement, "on_rows", ()), *getattr(brief.statement, "on_cells", ())}
        for formula, table in brief.supposed:
            if formula not in by_hand:
                proof.suppose(formula, table)

    def require(self, claim: Claim) -> Theorem:
        return self.proof.supposed(self.brief.requires.pop(0))

    def run(self, *ranges: tuple[int, int], outcome: Any = lambda _: ([], [])) -> Any:
        """From a kernel's variables after a word's turn, `outcome` gives witnesses and claims."""
        self.proof.ending = outcome
        self.after, self.proof.guard = self.brief.run(self.proof), True
        return self.after

    def exists(self, name: str, witness: Callable[[], Expr]) -> Expr:
        self.found.append(number(witness()))
        return self.found[-1]

    def ensure(self, claim: Claim) -> None:
        self.ensured += restated([claim], self.brief.conclusions(self.found)[len(self.ensured) :])
        self.proof.demand(self.after.ensured, self.ensured[-1:])
