"""How a script writes a contract or a lemma: one function, which gives the clauses and the hints for each.

A contract's function is first run to make the `Contract`, which is data. It runs again in the contract's
own proof and at each call, but only for its hints: the formulas there are instances of that data.

A *ghost* is an argument that only the proof has, such as the word that was sent.
"""

from collections.abc import Callable, Hashable, Iterable
from typing import Any, TypeAlias

from diffvt._kernels.cells import ONES
from diffvt._numbers import MAX_N
from diffvt_proofs.core.results import Undecided
from diffvt_proofs.theorems.logic import And, Condition, Expr, Integer, Table, Theorem, substitute
from diffvt_proofs.theorems.scripts import Hint, Workbench, logic, once
from diffvt_proofs.theorems.scripts.kernels.proof import Claim, Proof, restated
from diffvt_proofs.theorems.semantics import Seq
from diffvt_proofs.theorems.semantics.kernels import SYMBOL, TOP, Buffer, LoopPlan, Number, under
from diffvt_proofs.theorems.statements.kernels import Cell, Checks, Each, Encoding, Weighted, Word, formula_of

Decorator: TypeAlias = Callable[[Any], Any]

CONTRACTS: dict[str, Callable[[Any], Any]] = {}


def contract(*steps: str) -> Decorator:
    return _entering(CONTRACTS, steps)


def _entering(table: Any, keys: Iterable[Any], *details: Any) -> Decorator:
    def register(function: Any) -> Any:
        table.update(dict.fromkeys(keys, (function, *details) if details else function))
        return function

    return register


class Clauses:
    """What the function gets. Each subclass is one way of running it, and gives these six their meaning."""

    number: Callable[[Number], Expr]
    buffer: Callable[[Buffer], Any]
    require: Callable[[Claim], Any]
    """In the contract's own proof, it gives the claim as a theorem."""
    ensure: Callable[[Claim], Any]
    """At a call, it gives the claim as a theorem."""
    exists: Callable[[str, Callable[[], Expr]], Expr]
    """A number of which the contract ensures only that there is one. Its own proof says which."""
    run: Callable[..., Any]
    """Make the call, whose results lie in the given ranges. Gives the arguments afterwards, and `result`."""

    own = False
    """Whether the ghosts are arbitrary, and not a caller's."""
    proving: Any = False

    def __init__(self, proof: Any, name: str, cases: Iterable[Hashable] = ()) -> None:
        self.proof, self.name, self.cases, self._chosen = proof, name, list[Any](cases), 0
        self.brief, self.on_lanes = proof.brief, bool(proof.brief and proof.brief.on_lanes)
        self.constant, self.top = self.brief and self.brief.constant, self.brief.top if self.brief else TOP
        self.ghosts, self.required, self.ensured = dict[str, Any](), list[Claim](), list[Claim]()
        self.longest = self.constant("tiles", "LONGEST") if self.on_lanes else MAX_N  # Symbols in a cell.
        self.largest = 255 if self.on_lanes else 65535  # The largest symbol.

    # Arguments

    def choice(self, actual: Callable[[], Hashable]) -> Any:
        """A plain value. Each gets a contract or a lemma of its own."""
        if not self.own:
            self.cases.append(actual())
        self._chosen += 1
        return self.cases[self._chosen - 1]

    def _constant(self, path: str, base: str | None = None) -> int | None:
        return given if isinstance(given := self.number(Number(path, (), base)), int) else None

    def is_plainly(self, path: str, value: int) -> bool:
        """Whether the argument is that constant."""
        return self.choice(lambda: self._constant(path) == value)

    def integer(self, path: str, low: int, high: int) -> Expr:
        value = self.number(Number(path, ((low, high),)))
        return low if low == high else value

    def case(self, path: str, values: Iterable[int], base: str | None = None) -> Expr:
        """An argument that has one of these values, or exceeds the argument `base` by one of them."""
        known = self.choice(lambda: self._constant(path, base))
        if known is not None and known not in values:
            raise Undecided(f"{self.name} has no contract for {path} = {known}")
        value = self.number(Number(path, tuple((v, v) for v in (values if known is None else [known])), base))
        return value if known is None else known

    def array(self, name: str, written: bool = False, dtype: str | None = None) -> Seq:
        """Symbols of one word: a tile on lanes, and else an array. With a `dtype`, a plain array of it."""
        kind = dtype or ("uint8" if self.on_lanes else SYMBOL)
        return self.buffer(Buffer(name, kind, (1, None) if self.on_lanes and not dtype else (1,), written))

    def vector(self, name: str, dtype: str, written: bool = False) -> Expr:
        """A value for each lane."""
        return self.buffer(Buffer(name, dtype, (None,), written))

    def ghost(self, name: str, make: Callable[[], Any] | None = None) -> Any:
        """The caller's ghost of that name; or in the contract itself, an arbitrary one, or a number."""
        if self.own:
            self.proof.ghosts[name] = make() if make else ghost_number(name)
        self.ghosts[name] = self.proof.ghosts[name]
        return self.ghosts[name]

    def word(self, name: str, length: Expr, q: Expr) -> Word:
        return self.ghost(name, lambda: Word(ghost_table(name), length, q))

    def any_word(self, name: str, length: Expr | None = None) -> Word:
        """Over any alphabet, and unless that is given, of any length."""
        word = self.word(name, ghost_number("length") if length is None else length, ghost_number("q"))
        self.requires(word.length >= 0, word.q >= 2)
        return word

    def cell(self) -> Cell:
        kind, sub = self.choice(lambda: (self.proof.ghosts["cell"].kind, self.proof.ghosts["cell"].sub))
        n, q, period = map(ghost_number, ("n", "q", "period"))
        cell = self.ghost("cell", lambda: Cell(n, 2 if kind == ONES else q, kind, sub, period))
        self.requires(cell.exists)
        return cell

    def flag(self, name: str) -> Expr:
        return self.ghost(name, lambda: Condition(f"ghost.{name}"))

    def passes(self, **ghosts: Any) -> None:
        self.proof.ghosts.update(ghosts)

    @property
    def why(self) -> Hint:
        """What the caller offers to show a requirement on each position."""
        return self.proof.ghosts.get("why", ())

    def ghost_values(self, formal: dict[str, Any]) -> dict[Expr, Expr]:
        """Each variable of the arbitrary ghosts, with what stands in its place in the caller's."""
        found: dict[Expr, Expr] = {}
        for name, ghost in formal.items():
            for old, new in zip(_terms(ghost), _terms(self.ghosts[name]), strict=True):
                if not isinstance(old, int) and str(old.name).startswith("ghost."):
                    found.setdefault(old, new)
        return found

    # Conditions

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

    def requires_all(self, statement: Callable[..., Expr], *hints: Hint) -> Any:
        """For all integers. The resulting lemma is for the contract's own proof."""
        return self.require(Each(None, statement, hints))

    def ensures_all(self, statement: Callable[..., Expr], *hints: Hint) -> Any:
        """For all integers. The resulting lemma is for the caller."""
        return self.ensure(Each(None, statement, hints))

    # The contract's own proof. A call ignores these.

    def invariant(self, loop: str, writes: str = "", measure: Any = None, **ranges: Any) -> Decorator:
        """A loop goes by its variable. `writes` names the arrays that its calls change."""
        name = loop if "." in loop else f"{self.name.partition('.')[2]}.{loop}"
        plan = LoopPlan(tuple(ranges.items()), tuple(writes.split()))
        return _entering(self.proof.invariants if self.proving else {}, [name], plan, measure)

    def hook(self, when: str, *steps: str) -> Decorator:
        """What the proof does "before" or "after" each call of these steps, given the caller's variables."""
        return _entering(self.proof.hooks if self.proving else {}, [(when, step) for step in steps])

    def lemma(self, function: Callable[["Clauses"], Any], when: Expr = True, **ghosts: Any) -> Any:
        """Apply a lemma to these ghosts, where the condition holds."""
        proof, outer, guard = self.proof, self.proof.ghosts, self.proof.guard
        proof.ghosts = outer | ghosts
        if when is not True:
            proof.guard = when if guard is True else And(guard, when)
        result = function(_Applying(proof, function))
        proof.ghosts, proof.guard = outer, guard
        return result


def ghost_number(name: str) -> Expr:
    return Integer(f"ghost.{name}")


def ghost_table(name: str) -> Table:
    return Table(f"ghost.{name}.symbols")


def _terms(ghost: Any) -> list[Any]:
    """What a ghost is made from."""
    match ghost:
        case Word():
            return [ghost.source, ghost.length, ghost.q]
        case Cell():
            return [ghost.n, ghost.q, ghost.period]
        case Checks():
            return [ghost.at, ghost.length, ghost.n]
        case Encoding():
            return [*_terms(ghost.message), ghost.a]
    return [ghost.at if isinstance(ghost, Weighted) else ghost]


class _ProvingLemma(Clauses):
    own = proving = True

    def __init__(self, user: Clauses, function: Callable[[Clauses], Any]) -> None:
        bench = Workbench.general(None, f"{user.name} {user.cases or ''}".strip())
        super().__init__(Proof(bench, user.brief), user.name, user.cases)
        function(self)
        self.theorems = list(map(self.proof.shown, self.ensured))

    def require(self, claim: Claim) -> Theorem:
        self.required.append((fact := self.proof.supposed(claim)).formula)
        return fact

    def ensure(self, claim: Claim) -> None:
        self.ensured.append(claim)
        self.proof.demand("what it ensures", [claim])


class _Applying(Clauses):
    """What a lemma ensures is an instance of its theorem, once the instances of its hypotheses are shown."""

    def __init__(self, proof: Proof, function: Callable[[Clauses], Any]) -> None:
        super().__init__(proof, function.__name__)
        self._function, self.require = function, lambda claim: self.required.append(claim)

    def ensure(self, claim: Claim) -> Theorem:
        proof, guard = self.proof, self.proof.guard
        lemma = once((self._function, *self.cases), lambda: _ProvingLemma(self, self._function))
        pairs = self.ghost_values(lemma.ghosts).items()
        if not self.ensured:
            hypotheses = [under(guard, substitute(each, pairs)) for each in lemma.required]
            self.required = restated(self.required, hypotheses)
            proof.demand(f"{self.name} gets what it requires", self.required)
        theorem = logic().instantiate(pairs, lemma.theorems[len(self.ensured)])
        self.ensured.append(claim)
        for fact in (proof.shown(each) for each in self.required if not formula_of(each).is_true):
            theorem = logic().cut(fact if guard is True else logic().undischarge(fact), theorem)
        return theorem if guard is True else logic().discharge(guard, theorem)
