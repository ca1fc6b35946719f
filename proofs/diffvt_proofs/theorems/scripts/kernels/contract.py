"""How a script writes a contract or a lemma: one function, which gives the clauses and the hints for each.

A contract's function is first run to make the `Contract`, which is data. It runs again in the contract's
own proof and at each call, but only for its hints: the formulas there are instances of that data.

A *ghost* is an argument that only the proof has, such as the word that was sent.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
import z3

from diffvt._numbers import MAX_N
from diffvt_proofs.core.results import Undecided
from diffvt_proofs.theorems.logic import And, Expr, Table, Theorem, checked, substitute
from diffvt_proofs.theorems.scripts.context import Hints, Library, no_hints
from diffvt_proofs.theorems.scripts.kernels.proof import Claim, Proof, blank_workbench, restated
from diffvt_proofs.theorems.semantics.kernels.contracts import TOP, Buffer, Number
from diffvt_proofs.theorems.semantics.kernels.ledger import LoopPlan, under
from diffvt_proofs.theorems.semantics.kernels.memory import SYMBOL, Contents
from diffvt_proofs.theorems.statements.kernels.batches import formula_of
from diffvt_proofs.theorems.statements.kernels.cells import Cell, Checks, Each, Encoding, Weighted, Word

Script = TypeVar("Script", bound=Callable[..., Any])

CONTRACTS: dict[str, Callable[["Clauses"], Any]] = {}


def contract(*steps: str) -> Callable[[Script], Script]:
    def register(function: Script) -> Script:
        CONTRACTS.update(dict.fromkeys(steps, function))
        return function

    return register


class Invariant(NamedTuple):
    plan: LoopPlan
    claims: Callable[[Any], Iterable[Claim]]
    measure: Callable[[Any], Expr] | None


class Session:
    """What the contracts and lemmas within one proof share."""

    def __init__(
        self, proof: Proof, on_lanes: bool, constant: Callable[[str, str], int], top: Expr = TOP
    ) -> None:
        self.proof, self.on_lanes, self.constant, self.top = proof, on_lanes, constant, top
        self.ghosts: dict[str, Any] = {}
        self.hooks: dict[tuple[str, str], Callable[..., None]] = {}
        self.invariants: dict[str, Invariant] = {}
        self.results: dict[str, Any] = {}
        """What each contract's function returned at its latest call."""
        self.outcome: Callable[[Any], tuple[Sequence[Expr], list[Claim]]] = lambda _: ([], [])
        """Of a kernel, given its variables after a word's turn: the witnesses, and the claims with hints."""
        self.guard: Expr = True
        """Where the present point is reached."""

    def fresh(self, title: str, library: Library | None = None) -> "Session":
        """For a proof that has none of this one's hypotheses."""
        bench = blank_workbench(library or self.proof.bench.library, title)
        return Session(Proof(bench, self.proof.split), self.on_lanes, self.constant)


class Clauses:
    """What the function gets. Each subclass is one way of running it."""

    own = False
    """Whether the ghosts are arbitrary, and not a caller's."""

    proving = False

    def __init__(self, session: Session, name: str, cases: Iterable[Hashable] = ()) -> None:
        self.session, self.name, self.cases, self._chosen = session, name, list[Any](cases), 0
        self.proof, self.arithmetic, self.on_lanes = session.proof, session.proof.arithmetic, session.on_lanes
        self.constant, self.top = session.constant, session.top
        self.ghosts, self.ensured = dict[str, Any](), list[Claim]()
        self.longest = self.constant("tiles", "LONGEST") if self.on_lanes else MAX_N
        """The most symbols in a cell."""
        self.largest = 255 if self.on_lanes else 65535
        """The largest symbol."""

    # Arguments

    def choice(self, actual: Callable[[], Hashable]) -> Any:
        """A plain value. Each gets a contract or a lemma of its own."""
        if not self.own:
            self.cases.append(actual())
        self._chosen += 1
        return self.cases[self._chosen - 1]

    def number(self, number: Number) -> Expr:
        raise NotImplementedError

    def buffer(self, buffer: Buffer) -> Any:
        raise NotImplementedError

    def is_plainly(self, path: str, value: int) -> bool:
        """Whether the argument is that constant."""
        return self.choice(
            lambda: isinstance(actual := self.number(Number(path, ())), int) and actual == value
        )

    def integer(self, path: str, low: int, high: int) -> Expr:
        value = self.number(Number(path, ((low, high),)))
        return low if low == high else value

    def case(self, path: str, values: Iterable[int], base: str | None = None) -> Expr:
        """An argument that has one of these values, or exceeds the argument `base` by one of them."""

        def actual() -> int | None:
            value = self.number(Number(path, (), base))
            if isinstance(value, int) and value not in values:
                raise Undecided(f"{self.name} has no contract for {path} = {value}")
            return value if isinstance(value, int) else None

        known = self.choice(actual)
        value = self.number(Number(path, tuple((v, v) for v in (values if known is None else [known])), base))
        return value if known is None else known

    def array(self, name: str, written: bool = False, dtype: Any = None) -> Contents:
        """Symbols of one word: a tile on lanes, and else an array. With a `dtype`, a plain array of it."""
        tile, dtype = self.on_lanes and dtype is None, dtype or (np.uint8 if self.on_lanes else SYMBOL)
        return self.buffer(
            Buffer(name, dtype if dtype is SYMBOL else np.dtype(dtype).name, (1, None)[: 1 + tile], written)
        )

    def vector(self, name: str, dtype: Any, written: bool = False) -> Expr:
        """A value for each lane."""
        return self.buffer(Buffer(name, np.dtype(dtype).name, (None,), written))

    def ghost(self, name: str, make: Callable[[], Any]) -> Any:
        """The caller's ghost of that name; or in the contract itself, an arbitrary one."""
        if self.own:
            self.session.ghosts[name] = make()
        self.ghosts[name] = self.session.ghosts[name]
        return self.ghosts[name]

    def unknown(self, name: str) -> Expr:
        return self.ghost(name, lambda: ghost_number(name))

    def flag(self, name: str) -> Expr:
        return self.ghost(name, lambda: z3.Bool(f"ghost.{name}"))

    def passes(self, **ghosts: Any) -> None:
        self.session.ghosts |= ghosts

    @property
    def why(self) -> Hints:
        """What the caller offers to show a requirement on each position."""
        return self.session.ghosts.get("why", no_hints)

    def ghost_values(self, formal: dict[str, Any]) -> list[tuple[Expr, Expr]]:
        """Each variable of the arbitrary ghosts, with what stands in its place in the caller's."""
        found: dict[str, tuple[Expr, Expr]] = {}
        for name, ghost in formal.items():
            for old, new in zip(_terms(ghost), _terms(self.ghosts[name]), strict=True):
                if _is_ghost(old):
                    found.setdefault(old.decl().name(), (old, new))
        return list(found.values())

    # Conditions

    def require(self, claim: Claim) -> Theorem | None:
        """In the proof itself, the claim as a theorem."""
        raise NotImplementedError

    def ensure(self, claim: Claim) -> Theorem | None:
        """At a call, the claim as a theorem."""
        raise NotImplementedError

    def requires(self, *claims: Claim) -> None:
        for claim in claims:
            if fact := claim if isinstance(claim, Theorem) else self.require(claim):
                self.proof.take(claim, fact)

    def ensures(self, *claims: Claim, keep: bool = False) -> None:
        """With `keep`, the rest of the contract's own proof may use the claims."""
        for claim in claims:
            if fact := claim if isinstance(claim, Theorem) else self.ensure(claim):
                self.proof.take(claim, fact)
            elif keep and self.proving:
                self.proof.use(self.proof.shown(self.ensured[-1]))

    def requires_all(self, statement: Callable[..., Expr], using: Hints = no_hints) -> Any:
        """For all integers. The resulting lemma is for the contract's own proof."""
        return self.require(Each(None, statement, using))

    def ensures_all(self, statement: Callable[..., Expr], using: Hints = no_hints) -> Any:
        """For all integers. The resulting lemma is for the caller."""
        return self.ensure(Each(None, statement, using))

    def exists(self, name: str, witness: Callable[[], Expr]) -> Expr:
        raise NotImplementedError

    def run(self, *ranges: tuple[int, int]) -> Any:
        """Make the call. Its results lie in these ranges. Gives the arguments afterwards, and `result`."""
        raise NotImplementedError

    # The contract's own proof. A call ignores these.

    def invariant(
        self, loop: str, writes: str = "", measure: Any = None, **ranges: tuple[int, int]
    ) -> Callable[[Script], Script]:
        def register(claims: Script) -> Script:
            if self.proving:
                name = loop if "." in loop else f"{self.name.partition('.')[2]}.{loop}"
                self.session.invariants[name] = Invariant(
                    LoopPlan(ranges, tuple(writes.split())), claims, measure
                )
            return claims

        return register

    def hook(self, when: str, step: str) -> Callable[[Script], Script]:
        """What the proof does "before" or "after" each call of that step, given the caller's variables."""

        def register(function: Script) -> Script:
            if self.proving:
                self.session.hooks[when, step] = function
            return function

        return register

    def lemma(self, function: Callable[["Clauses"], Any], when: Expr = True, **ghosts: Any) -> Any:
        """Apply a lemma to these ghosts, where the condition holds."""
        session, outer, guard = self.session, self.session.ghosts, self.session.guard
        session.ghosts = outer | ghosts
        if when is not True:
            session.guard = when if guard is True else And(guard, when)
        result = function(_Applying(session, function))
        session.ghosts, session.guard = outer, guard
        return result


def ghost_number(name: str) -> Expr:
    return z3.Int(f"ghost.{name}")


def ghost_table(name: str) -> Table:
    return Table.variable(f"ghost.{name}.symbols")


def _is_ghost(term: Any) -> bool:
    return isinstance(term, z3.ExprRef) and not term.num_args() and term.decl().name().startswith("ghost.")


def _terms(ghost: Any) -> list[Any]:
    """What a ghost is made from."""
    match ghost:
        case Word():
            return [ghost.source.term, ghost.length, ghost.q]
        case Cell():
            return [ghost.n, ghost.q, ghost.period]
        case Checks():
            return [ghost.at.term, ghost.length, ghost.n]
        case Encoding():
            return [*_terms(ghost.message), ghost.a]
        case Weighted():
            return [ghost.at.term]
    return [ghost]


class _ProvingLemma(Clauses):
    own = proving = True

    def __init__(
        self, session: Session, function: Callable[[Clauses], Any], cases: Iterable[Hashable]
    ) -> None:
        super().__init__(session, function.__name__, cases)
        self.required = list[Expr]()
        function(self)
        self.theorems = list(map(self.proof.shown, self.ensured))

    def require(self, claim: Claim) -> Theorem:
        fact = self.proof.supposed(claim)
        self.required.append(fact.formula)
        return fact

    def ensure(self, claim: Claim) -> None:
        self.ensured.append(claim)
        self.proof.demand("what it ensures", [claim])


class _Applying(Clauses):
    """What a lemma ensures is an instance of its theorem, once the instances of its hypotheses are shown."""

    def __init__(self, session: Session, function: Callable[[Clauses], Any]) -> None:
        super().__init__(session, function.__name__)
        self._function, self._required, self._count = function, list[Claim](), 0

    def require(self, claim: Claim) -> None:
        self._required.append(claim)

    def ensure(self, claim: Claim) -> Theorem:
        proof, logic, guard = self.proof, self.proof.logic, self.session.guard
        lemma = proof.bench.library.once((self._function, *self.cases), self._prove)
        pairs = self.ghost_values(lemma.ghosts)
        if not self._count:
            self._required = restated(
                self._required, [under(guard, substitute(f, pairs)) for f in lemma.required]
            )
            proof.demand(f"{self.name} gets what it requires", self._required)
        theorem, self._count = logic.instantiate(pairs, lemma.theorems[self._count]), self._count + 1
        for required in self._required:
            if not z3.is_true(checked(formula_of(required))):
                fact = proof.shown(required)
                theorem = logic.cut(fact if guard is True else logic.undischarge(fact), theorem)
        return theorem if guard is True else logic.discharge(guard, theorem)

    def _prove(self) -> _ProvingLemma:
        cases = ", ".join(map(str, self.cases))
        session = self.session.fresh(self.name + f" ({cases})" * bool(cases))
        return _ProvingLemma(session, self._function, self.cases)
