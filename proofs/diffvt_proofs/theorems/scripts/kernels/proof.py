"""What is known so far in one proof, and the goals that wait to be shown from it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from inspect import signature
from typing import Any, NamedTuple, TypeAlias

import z3

from diffvt_proofs.theorems.logic import And, Expr, Or, Theorem, checked, define, instance, number, substitute
from diffvt_proofs.theorems.scripts.context import Context, Hints, Lemma, Library, Rule, no_hints
from diffvt_proofs.theorems.scripts.sites import Site
from diffvt_proofs.theorems.scripts.workbench import Workbench
from diffvt_proofs.theorems.semantics.spec.interpreter import Spec
from diffvt_proofs.theorems.semantics.spec.summaries import general
from diffvt_proofs.theorems.semantics.symbols import Unknowns, bound, everywhere
from diffvt_proofs.theorems.statements.kernels.batches import formula_of
from diffvt_proofs.theorems.statements.kernels.cells import Each
from diffvt_spec.vt import VT

Claim: TypeAlias = Expr | Each | Theorem
"""A `Theorem` among claims is known already, and is there to help with the others."""


def blank_workbench(library: Library, title: str) -> Workbench:
    """For a proof that is about no code in particular."""
    bench = Workbench(library, Spec(general(VT(n=1)), Unknowns("s"), library.summaries))
    bench.context = bench.context.titled(title)
    return bench


class All(NamedTuple):
    """Whether a statement holds at every position. If it fails anywhere, it does so at `witness`."""

    holds: Expr
    witness: Expr
    at: Lemma


def restated(claims: Iterable[Claim], formulas: Sequence[Expr]) -> list[Claim]:
    """The run's formulas, each with the hints of the script's own claim in that place."""
    theirs, found = iter(formulas), list[Claim]()
    for claim in claims:
        if isinstance(claim, Theorem):
            found.append(claim)
        elif isinstance(claim, Each) and not z3.is_true(formula := next(theirs)):
            found.append(claim._replace(statement=_Instance(formula, claim.statement)))
        else:
            found.append(True if isinstance(claim, Each) else next(theirs))
    return found


class _Instance:
    """A formula with blanks, as a function with the signature of another."""

    def __init__(self, formula: Expr, like: Callable[..., Expr]) -> None:
        self._formula, self.__signature__ = formula, signature(like)

    def __call__(self, *values: Expr) -> Expr:
        return instance(self._formula, *values)


class Proof:
    """Goals that share their hypotheses make one obligation, unless `split` asks for one each."""

    def __init__(self, bench: Workbench, split: bool = False) -> None:
        self.bench, self.arithmetic, self.logic, self.split = (
            bench,
            bench.arithmetic,
            bench.library.logic,
            split,
        )
        self._goals: dict[int, tuple[str, Expr, list[Expr]]] = {}
        self._shown: dict[int, Theorem] = {}
        self._outside: list[Context] = []

    @property
    def context(self) -> Context:
        return self.bench.context

    def demand(self, name: str, claims: Iterable[Claim]) -> None:
        for claim in claims:
            if isinstance(claim, Theorem):
                self.use(claim)
            elif isinstance(claim, Each):
                arguments = list(map(self.context.variable, signature(claim.statement).parameters))
                self.use(*claim.using(*arguments))
                goal = checked(claim.statement(*arguments))
                self._goals.setdefault(goal.get_id(), (name, goal, arguments))
            elif not z3.is_true(goal := checked(claim)):
                self._goals.setdefault(goal.get_id(), (name, goal, []))

    def settle(self) -> None:
        """Show the goals. This comes before each new hypothesis, on which they must not rest."""
        goals, self._goals = list(self._goals.values()), {}
        for some in [[goal] for goal in goals] if self.split else [goals] * bool(goals):
            names = list(dict.fromkeys(name for name, _, _ in some))
            title = names[-1] + f", with {len(names) - 1} more" * (len(names) > 1)
            together = self.context.show(title, And([goal for _, goal, _ in some]))
            for (_, _, arguments), fact in zip(some, self.logic.conjuncts(together), strict=True):
                self.bench.theorems.append(
                    theorem := self.logic.generalise(arguments, fact) if arguments else fact
                )
                self._shown[theorem.formula.get_id()] = theorem

    def shown(self, claim: Claim) -> Theorem:
        """The theorem that a demand has led to."""
        self.settle()
        formula = checked(formula_of(claim))
        return self.logic.conjoin([]) if z3.is_true(formula) else self._shown[formula.get_id()]

    def use(self, *facts: Theorem) -> None:
        self.bench.know(*facts)

    def take(self, claim: Claim, fact: Theorem) -> None:
        """From here on, use the fact, which says what the claim does."""
        if isinstance(claim, Each):
            self.bench.learn(claim.of.table, fact)
        elif not z3.is_true(fact.formula):
            self.use(fact)

    def supposed(self, claim: Claim) -> Theorem:
        self.settle()
        return self.logic.assume(formula_of(claim))

    def assume(self, claims: Iterable[Claim]) -> None:
        """A goal that rests on these is met only if the run or the statement supposes them too."""
        for claim in claims:
            self.take(claim, claim if isinstance(claim, Theorem) else self.supposed(claim))

    def show(self, name: str, *claims: Claim) -> None:
        """A step on the way, which later goals may use. Its helping facts are not kept."""
        with self.aside():
            self.demand(name, claims)
        for claim in claims:
            if not isinstance(claim, Theorem):
                self.take(claim, self.shown(claim))

    def induct(self, name: str, statement: Callable[..., Expr], using: Hints = no_hints) -> Lemma:
        self.settle()
        return self.context.induct(name, statement, using)

    def descend(self, name: str, top: Expr, statement: Callable[[Expr], Expr], using: Hints) -> Lemma:
        """Induction from `top` down to 0."""
        lemma = self.induct(name, lambda d: Or(d > top, statement(top - d)), lambda d: using(top - d))
        return lambda k: lemma(top - k)

    def enter(self) -> None:
        self.settle()
        self._outside.append(self.context)

    def leave(self) -> None:
        self.settle()
        self.bench.context = self._outside.pop()

    @contextmanager
    def aside(self, *hypotheses: Expr) -> Iterator[None]:
        """What is supposed or learnt within is forgotten afterwards."""
        self.enter()
        self.assume(hypotheses)
        yield
        self.leave()

    def unfold(self, *applications: Expr) -> Theorem:
        """Their definitions."""
        return self.logic.conjoin(self.bench.library.definition(Site(each)) for each in applications)

    def mention(self, term: Expr) -> Theorem:
        """A truism, which calls up what is known of the term."""
        return self.bench.library.mention(term)

    def named(self, value: Expr) -> Expr:
        """A symbol for the value, so that a product with it stays simple."""
        self.use(self.unfold(symbol := _NAMED(number(value))))
        return symbol

    def learn(self, word: Any, hints: Hints) -> None:
        """From here on, use the facts wherever the word is read."""
        self.bench.learn(word.table, Rule(lambda site: hints(*site.arguments)))

    def everywhere(self, length: Expr, statement: Callable[..., Expr], *values: Expr) -> All:
        """Of `statement(k, *values)`. It has the same form whether or not the values are constants."""
        variables = [bound() for _ in values]
        pairs = list(zip(variables, map(number, values), strict=True))
        whole = substitute(everywhere(length, lambda k: statement(k, *variables)), pairs)
        position = self.context.witnesses(whole)[0]
        return All(whole, position, lambda k: self.context.chosen(position, k))


_VALUE = z3.Int("value")
_NAMED = define("named", [_VALUE], _VALUE)
