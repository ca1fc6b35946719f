"""What is known so far in one proof, and the goals that wait to be shown from it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial, wraps
from typing import Any, NamedTuple, TypeAlias

from diffvt_proofs.theorems.logic import And, Expr, Failed, Theorem, checked, instance, number
from diffvt_proofs.theorems.scripts import Hint, Lemma, Workbench, assume, defined, facts, logic, witnesses
from diffvt_proofs.theorems.scripts.arithmetic import itself
from diffvt_proofs.theorems.semantics import everywhere
from diffvt_proofs.theorems.semantics.kernels import Brief
from diffvt_proofs.theorems.statements.kernels import Each, formula_of
from diffvt_proofs.theorems.statements.kernels.cells import schematic

Claim: TypeAlias = Expr | Each | Theorem
"""A `Theorem` among claims is known already, and is there to help with the others."""


class All(NamedTuple):
    """Whether a statement holds at every position. If it fails anywhere, it does so at `witness`."""

    holds: Expr
    witness: Expr
    at: Lemma


def all_of(length: Expr, statement: Callable[..., Expr], *values: Expr) -> All:
    """Of `statement(k, *values)`. It has the same form whether or not the values are constants."""
    whole = schematic(lambda *given: everywhere(length, lambda k: statement(k, *given)), *values)
    return All(whole, position := witnesses(whole)[0], partial(defined, position))


def with_hints(claims: Iterable[Claim], using: Hint) -> list[Claim]:
    return [claim._replace(using=using) if isinstance(claim, Each) else claim for claim in claims]


def restated(claims: Iterable[Claim], formulas: Sequence[Expr]) -> list[Claim]:
    """The run's formulas, each with the hints of the script's own claim in that place."""

    def as_claim(formula: Expr, own: Claim) -> Claim:
        if not isinstance(own, Each) or formula.is_true:
            return formula
        return own._replace(statement=wraps(own.statement)(lambda *values: instance(formula, *values)))

    theirs = list(formulas)
    return [claim if isinstance(claim, Theorem) else as_claim(theirs.pop(0), claim) for claim in claims]


class Proof:
    """Goals that share their hypotheses make one obligation."""

    def __init__(self, bench: Workbench, brief: Brief | None = None) -> None:
        self.bench, self.brief, self.use = bench, brief, bench.know
        self.ghosts: dict[str, Any] = {}
        self.guard: Expr = True
        """Where the present point is reached."""
        self._goals: dict[Expr, tuple[str, Expr, list[Expr]]] = {}
        self._shown, self._outside = dict[Expr, Theorem](), list[Any]()

    @property
    def context(self) -> Any:
        """For a step of its own. The goals so far are shown first, since they must not rest on that."""
        self.settle()
        return self.bench.context

    def demand(self, name: str, claims: Iterable[Claim]) -> None:
        for claim in claims:
            if isinstance(claim, Theorem):
                self.use(claim)
                continue
            arguments = self.bench.context.arbitrary(claim.statement) if isinstance(claim, Each) else []
            if arguments:
                self.use(facts(claim.using, *arguments))
            if not (goal := checked(claim.statement(*arguments) if arguments else claim)).is_true:
                self._goals.setdefault(goal, (name, goal, arguments))

    def settle(self) -> None:
        """Show the goals. This comes before each new hypothesis, on which they must not rest."""
        if not self._goals:
            return
        goals, self._goals, show = list(self._goals.values()), {}, self.bench.context.show
        *others, last = dict.fromkeys(name for name, _, _ in goals)
        try:
            whole = show(
                f"{last}, with {len(others)} more" if others else last, And([g for _, g, _ in goals])
            )
        except Failed:
            for name, goal, _ in goals if others else ():  # Find out which it was.
                show(name, goal)
            raise
        for (_, _, arguments), fact in zip(goals, logic().conjuncts(whole), strict=True):
            self.bench.theorems.append(theorem := logic().generalise(arguments, fact) if arguments else fact)
            self._shown[theorem.formula] = theorem

    def shown(self, claim: Claim) -> Theorem:
        """The theorem that a demand has led to."""
        self.settle()
        formula = checked(formula_of(claim))
        return logic().conjoin([]) if formula.is_true else self._shown[formula]

    def learn(self, word: Any, hint: Hint) -> None:
        """From here on, use the hint wherever the word is read."""
        self.bench.learn(word.table, hint)

    def take(self, claim: Claim, fact: Theorem) -> None:
        """From here on, use the fact, which says what the claim does."""
        if isinstance(claim, Each):
            self.learn(claim.of, fact)
        elif not fact.formula.is_true:
            self.use(fact)

    def supposed(self, claim: Claim) -> Theorem:
        """A goal that rests on this is met only if the run or the statement supposes it too."""
        self.settle()
        return claim if isinstance(claim, Theorem) else assume(formula_of(claim))

    def show(self, name: str, *claims: Claim) -> None:
        """A step on the way, which later goals may use. Its helping facts are not kept."""
        with self.aside():
            self.demand(name, claims)
        for claim in claims:
            if not isinstance(claim, Theorem):
                self.take(claim, self.shown(claim))

    def enter(self) -> None:
        self._outside.append(self.context)

    def leave(self) -> None:
        self.settle()
        self.bench.context = self._outside.pop()

    @contextmanager
    def aside(self) -> Iterator[None]:
        """What is supposed or learnt within is forgotten afterwards."""
        self.enter()
        yield
        self.leave()

    def named(self, value: Expr) -> Expr:
        """A symbol for the value, so that a product with it stays simple."""
        self.use(defined(symbol := itself(number(value))))
        return symbol
