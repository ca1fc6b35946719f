"""The ways to get a `Fact`: assume it, show it with one obligation, or show it by induction with two."""

import inspect
from collections import deque
from collections.abc import Callable, Iterable
from copy import copy
from dataclasses import dataclass
from typing import TypeAlias

import z3

from diffvt_proofs.theorems.induction.smtlib import Terms
from diffvt_proofs.theorems.semantics.formulas import And, Implies
from diffvt_proofs.theorems.semantics.theory import Fact, Function, Rule, Term, Theory

Lemma: TypeAlias = Callable[..., Fact]
"""A statement about all integers. Calling it gives an instance."""

Hints: TypeAlias = Callable[..., Iterable[Fact]]


@dataclass(frozen=True)
class Obligation:
    """The assumptions must be satisfiable, and must imply the goal. Both are SMT-LIB text."""

    name: str
    assumptions: str
    """The declarations, and an `assert` for each assumption."""

    denial: str
    """The `assert` that the goal is false."""


def no_hints(*_: Term) -> Iterable[Fact]:
    return ()


class Context:
    """Hypotheses, and what has been learnt under them. Each obligation goes to `sink` as it arises."""

    def __init__(self, theory: Theory, sink: Callable[[Obligation], None]) -> None:
        self.theory, self._sink, self._terms = theory, sink, Terms()
        self._titles: tuple[str, ...] = ()
        self._hypotheses: tuple[Term, ...] = ()
        self._rules: tuple[tuple[str, Rule], ...] = ()
        self._hidden: frozenset[str] | None = frozenset()
        self._homes: tuple[object, ...] = (None, object())

    def given(self, *hypotheses: Term) -> "Context":
        inner = copy(self)
        inner._hypotheses += tuple(h for h in hypotheses if h is not True)
        inner._homes += (object(),)
        return inner

    def given_all(self, trigger: Function, statement: Callable[..., Term]) -> "Context":
        """Suppose a statement for all arguments. It is used wherever the trigger is applied."""
        inner = self.given()
        inner._rules += ((trigger.name, Rule(statement)),)
        return inner

    def assume(self, statement: Callable[..., Term]) -> tuple["Context", Lemma]:
        """Suppose a statement for all arguments. An obligation gets only the instances that it is handed."""
        inner = self.given()
        return inner, inner._lemma(statement)

    def knowing(self, *facts: Fact) -> "Context":
        """The same hypotheses, with these facts handed to every obligation."""
        same = copy(self)
        same._hypotheses += tuple(map(self._admitted, facts))
        return same

    def supposing(self, condition: Term, prove: Callable[["Context"], Lemma]) -> Lemma:
        """What is shown under the condition, as an implication."""
        inner = self.given(condition)
        lemma, home = prove(inner), self._homes[-1]
        return lambda *arguments: Fact(Implies(condition, inner._admitted(lemma(*arguments))), home)

    def cite(self, statement: Callable[..., Term], *premises: Fact) -> Lemma:
        """Take over a theorem that was shown for arbitrary words and parameters. No obligation checks this.

        The caller answers for the statement being the theorem's, and the premises being its hypotheses.
        """
        for premise in premises:
            self._admitted(premise)
        return self._lemma(statement)

    def mentioned(self, formula: Term, variables: Iterable[Term]) -> list[Term]:
        found = self._terms.unknowns(And(formula))
        return [variable for variable in variables if variable.get_id() in found]

    def witnesses(self, formula: Term) -> list[Term]:
        """The chosen integers in a formula, such as those that stand for "at every position"."""
        names = (name for name, _ in self._terms.unknowns(And(formula)).values())
        return [z3.Int(name) for name in names if name in self.theory.choices]

    def at(self, formula: Term, *positions: Term) -> list[Fact]:
        """What each "at every position" in the formula says of these."""
        choices = [self.theory.choices[str(witness)] for witness in self.witnesses(formula)]
        return [Fact(choice(k)) for choice in choices for k in positions]

    def titled(self, title: str) -> "Context":
        same = copy(self)
        same._titles += (title,)
        return same

    def hiding(self, *functions: Function) -> "Context":
        """The same hypotheses, with just these definitions kept from the solver to make its work easier."""
        same = copy(self)
        same._hidden = frozenset(function.name for function in functions)
        return same

    def hiding_all(self) -> "Context":
        same = copy(self)
        same._hidden = None
        return same

    def learn(self, trigger: Function, lemma: Lemma) -> None:
        """From now on, use the lemma wherever the trigger is applied."""
        self._rules += ((trigger.name, Rule(lambda *arguments: self._admitted(lemma(*arguments)))),)

    def show(self, name: str, goal: Term, *facts: Fact) -> Fact:
        self._oblige(name, goal, [self._admitted(fact) for fact in facts])
        return Fact(goal, self._homes[-1])

    def show_all(self, name: str, statement: Callable[..., Term], using: Hints = no_hints) -> Lemma:
        """Show the statement for arguments about which nothing is known."""
        arguments = self._arbitrary(statement)
        self.show(name, statement(*arguments), *using(*arguments))
        return self._lemma(statement)

    def induct(
        self,
        name: str,
        statement: Callable[..., Term],
        using: Hints = no_hints,
        also: Callable[..., Iterable[Iterable[Term]]] = lambda *_: (),
    ) -> Lemma:
        """Show the statement for every k ≥ 0, its first argument. `using(k, ...)` helps to reach k.

        The step has the statement at k for the same other arguments, and for those that `also(k, ...)` lists.
        """
        k, *rest = self._arbitrary(statement)
        zero = z3.IntVal(0)
        self.show(f"{name}, base", statement(zero, *rest), *using(zero, *rest))
        step = self.given(k >= 0, *(statement(k, *others) for others in (rest, *also(k, *rest))))
        step.show(f"{name}, step", statement(k + 1, *rest), *using(k + 1, *rest))
        return self._lemma(lambda k, *rest: Implies(k >= 0, statement(k, *rest)))

    def _lemma(self, statement: Callable[..., Term]) -> Lemma:
        home = self._homes[-1]
        return lambda *arguments: Fact(
            statement(*(z3.IntVal(a) if isinstance(a, int) else a for a in arguments)), home
        )

    def _arbitrary(self, statement: Callable[..., Term]) -> list[Term]:
        return [self.theory.variable(name) for name in inspect.signature(statement).parameters]

    def _admitted(self, fact: Fact) -> Term:
        if fact.home not in self._homes:
            raise ValueError("a fact is used outside the hypotheses under which it was shown")
        return fact.formula

    def _oblige(self, name: str, goal: Term, facts: list[Term]) -> None:
        given = [z3.BoolVal(f) if isinstance(f, bool) else f for f in (*self._hypotheses, *facts)]
        given += self._instances(goal, given)
        while z3.is_implies(goal):  # A premise is an assumption too, and must be satisfiable with the rest.
            premise, goal = goal.children()
            given.append(premise)
        self._sink(Obligation(": ".join((*self._titles, name)), *self._terms.script(given, goal)))

    def _instances(self, goal: Term, given: list[Term]) -> list[Term]:
        """Each rule at each application in sight. A recursion is unfolded once, and only from the goal."""
        found: dict[tuple[Rule, int], Term] = {}
        queue: deque[tuple[Term, bool, frozenset[Rule]]] = deque([(goal, True, frozenset())])
        later = deque((formula, False, frozenset[Rule]()) for formula in given)
        while queue or later:
            formula, may_recurse, behind = (queue or later).popleft()
            for identity, (name, application) in self._terms.unknowns(formula).items():
                hidden = self._hidden is None or name in self._hidden
                defined = [] if hidden else self.theory.definitions.get(name, [])
                for rule in [*defined, *(rule for trigger, rule in self._rules if trigger == name)]:
                    key = rule, identity
                    if key not in found and rule not in behind and (may_recurse or not rule.recursive):
                        found[key] = self._terms.instance(rule, identity, application)
                        deeper = may_recurse and not rule.recursive
                        (queue if deeper else later).append((found[key], deeper, behind | {rule}))
        return list(found.values())
