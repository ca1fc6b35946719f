"""What has been supposed so far in one proof, and the goals that wait to be shown under it."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from inspect import signature
from typing import Any, NamedTuple, TypeAlias

from diffvt_proofs.theorems.induction.deduction import Context, Hints, Lemma, no_hints
from diffvt_proofs.theorems.induction.setting import Setting
from diffvt_proofs.theorems.semantics.formulas import And, Implies, Not, Or
from diffvt_proofs.theorems.semantics.theory import Fact, Term, between


class Each(NamedTuple):
    """A statement about every position. It is used wherever `of`, a word or an array, is read."""

    of: Any
    statement: Callable[[Term], Term]
    using: Hints = no_hints
    """What helps to show it."""


Claim: TypeAlias = Term | Each | Fact
"""A `Fact` among claims is known already, and is there to help with the others."""


class All(NamedTuple):
    """Whether a statement holds at every position. If it fails anywhere, it does so at `witness`."""

    holds: Term
    witness: Term
    at: Lemma


class Proof:
    """Goals that share their hypotheses make one obligation, unless `split` asks for one each."""

    def __init__(self, setting: Setting, split: bool) -> None:
        self.setting, self.theory, self.arithmetic = setting, setting.theory, setting.arithmetic
        self._split, self._goals = split, dict[int, tuple[str, Term]]()

    @property
    def context(self) -> Context:
        return self.setting.context

    def demand(self, name: str, claims: Iterable[Claim], guard: Term = True) -> None:
        for claim in claims:
            if isinstance(claim, Each):
                self.demand_all(name, claim.statement, claim.using, guard)
            elif isinstance(claim, Fact):
                self.use(claim)
            elif claim is not True:
                goal = Or(guard is not True and Not(guard), claim)
                self._goals.setdefault(goal.get_id(), (name, goal))

    def demand_all(self, name: str, statement: Callable[..., Term], using: Hints, guard: Term = True) -> None:
        arguments = [self.theory.variable(parameter) for parameter in signature(statement).parameters]
        self.demand(name, [*using(*arguments), statement(*arguments)], guard)

    def settle(self) -> None:
        """Show the goals. This comes before each new hypothesis, so none can rest on what follows from it."""
        goals, self._goals = list(self._goals.values()), {}
        for some in [[goal] for goal in goals] if self._split else [goals] * bool(goals):
            names = list(dict.fromkeys(name for name, _ in some))
            title = names[-1] + f", with {len(names) - 1} more" * (len(names) > 1)
            self.context.show(title, And([goal for _, goal in some]))

    def use(self, *facts: Fact) -> None:
        self.setting.context = self.context.knowing(*facts)

    def assume(self, claims: Iterable[Claim], guard: Term = True) -> None:
        self.settle()
        for claim in claims:
            if isinstance(claim, Each):
                self.setting.context = self.context.given_all(
                    claim.of.function, _under(guard, claim.statement)
                )
            elif isinstance(claim, Fact):
                self.use(claim)
            elif claim is not True:
                self.setting.context = self.context.given(Implies(guard, claim))

    def assume_all(self, statement: Callable[..., Term], guard: Term = True) -> Lemma:
        self.settle()
        self.setting.context, lemma = self.context.assume(_under(guard, statement))
        return lemma

    def show(self, name: str, *claims: Claim) -> None:
        """A step on the way, which later goals may use. Its helping facts are not kept."""
        with self.aside():
            self.demand(name, claims)
        self.assume(claim for claim in claims if not isinstance(claim, Fact))

    def induct(self, name: str, statement: Callable[..., Term], using: Hints = no_hints) -> Lemma:
        self.settle()
        return self.context.induct(name, statement, using)

    def descend(self, name: str, top: Term, statement: Callable[[Term], Term], using: Hints) -> Lemma:
        """Induction from `top` down to 0."""
        lemma = self.induct(name, lambda d: Or(d > top, statement(top - d)), lambda d: using(top - d))
        return lambda k: lemma(top - k)

    @contextmanager
    def aside(self, *hypotheses: Term) -> Iterator[None]:
        """What is supposed or learnt within is forgotten afterwards."""
        self.settle()
        outside = self.context
        self.assume(hypotheses)
        yield
        self.settle()
        self.setting.context = outside

    def named(self, name: str, value: Term) -> Term:
        """A variable for the value, so that a product with it stays simple."""
        variable = self.theory.variable(name)
        self.use(Fact(variable == value))
        return variable

    def learn(self, word: Any, hints: Hints) -> None:
        """From here on, use the facts wherever the word is read."""
        context = self.setting.context = self.context.knowing()

        def together(k: Term) -> Fact:
            facts = list(hints(k))
            return context.cite(lambda: And(True, *(fact.formula for fact in facts)), *facts)()

        context.learn(word.function, together)

    def everywhere(self, length: Term, statement: Callable[[Term], Term]) -> All:
        witness = self.theory.variable("witness")

        def within(k: Term) -> Term:
            return Implies(between(0, k, length), statement(k))

        holds = within(witness)
        return All(holds, witness, lambda k: Fact(Implies(holds, within(k))))


def _under(guard: Term, statement: Callable[..., Term]) -> Callable[..., Term]:
    return lambda *arguments: Implies(guard, statement(*arguments))
