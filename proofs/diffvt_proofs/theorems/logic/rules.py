"""Theorems, and the rules that make them. A theorem's formula holds wherever its hypotheses do."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, Self

from diffvt_proofs.theorems.logic.definitions import DEFINITIONS, choose
from diffvt_proofs.theorems.logic.formulas import And, Expr, Implies, Integer, Sealed, Table, condition, text
from diffvt_proofs.theorems.logic.terms import for_all, ground, instance, substitute, substitute_all, variable

_A, _B, _K = Table("a"), Table("b"), Integer("k")
(parting,) = choose("parting", [_A, _B], [_K], _A(_K) != _B(_K))
"""A position at which two tables differ, if there is one."""

_EXTENSIONAL = for_all([_A, _B], Implies(_A(parting(_A, _B)) == _B(parting(_A, _B)), _A == _B))
AXIOMS = {"tables that agree everywhere are equal": _EXTENSIONAL}


class Obligation(NamedTuple):
    """The assumptions must be satisfiable, and must imply the goal."""

    name: str
    assumptions: tuple[Expr, ...]
    goal: Expr


class Unproved(ValueError):
    """A rule does not apply, or a script has not reached its goal."""


class Goal(NamedTuple):
    """What a theorem has to say."""

    name: str
    hypotheses: tuple[Expr, ...]
    formula: Expr


class Theorem(Sealed):
    """Calling one fills the blanks of its formula, which is the rule of specialisation."""

    __slots__ = ("formula", "hypotheses", "logic")
    formula: Expr
    hypotheses: frozenset[Expr]
    logic: "Logic"

    def __new__(cls, *_: Any) -> Self:
        raise Unproved("only a rule of the logic makes a theorem")

    def __call__(self, *values: Expr) -> "Theorem":
        logic = self.logic
        return _theorem(logic, _own(logic, self).hypotheses, instance(self.formula, *values))


class Logic(Sealed):
    """One proof. `decide` must raise unless an obligation holds. Another proof's theorems are refused."""

    __slots__ = ("decide",)
    decide: Callable[[Obligation], None]

    def __new__(cls, decide: Callable[[Obligation], None]) -> Self:
        object.__setattr__(made := object.__new__(cls), "decide", decide)
        return made

    def assume(self, formula: Expr) -> Theorem:
        """P, under the hypothesis P."""
        return _theorem(self, frozenset({formula := condition(formula)}), formula)

    def axiom(self, name: str) -> Theorem:
        return _theorem(self, frozenset(), AXIOMS[text(name)])

    def definition(self, name: str) -> Theorem:
        """What `define`, `recurse` or `choose` says of the symbol with this name."""
        return _theorem(self, frozenset(), DEFINITIONS[text(name)])

    def solve(self, name: str, goal: Expr, facts: Iterable[Theorem]) -> Theorem:
        """The goal, if z3 finds that it follows from the facts."""
        facts, rest = [_own(self, fact) for fact in facts], (goal := ground(condition(goal)))
        if any(fact.formula.blanks for fact in facts):
            raise Unproved("the solver takes only instances of a formula with blanks")
        given = [fact.formula for fact in facts]
        while rest.parts and rest.name == "=>":  # A premise too must be satisfiable with the others.
            premise, rest = rest.parts
            given.append(premise)
        self.decide(Obligation(text(name), tuple(given), rest))
        return _theorem(self, _hypotheses_of(facts), goal)

    def discharge(self, hypothesis: Expr, theorem: Theorem) -> Theorem:
        """From Q under the hypothesis P follows P ⇒ Q."""
        hypothesis, theorem = ground(hypothesis), _own(self, theorem)
        return _theorem(self, theorem.hypotheses - {hypothesis}, Implies(hypothesis, theorem.formula))

    def undischarge(self, theorem: Theorem) -> Theorem:
        """From P ⇒ Q follows Q under the hypothesis P."""
        premise, conclusion = _parts("=>", _own(self, theorem))
        return _theorem(self, theorem.hypotheses | {ground(premise)}, conclusion)

    def conjoin(self, theorems: Iterable[Theorem]) -> Theorem:
        parts = [_own(self, theorem) for theorem in theorems]
        return _theorem(self, _hypotheses_of(parts), And([part.formula for part in parts]))

    def conjuncts(self, theorem: Theorem) -> list[Theorem]:
        return [_theorem(self, theorem.hypotheses, part) for part in _parts("and", _own(self, theorem))]

    def cut(self, lemma: Theorem, theorem: Theorem) -> Theorem:
        """A hypothesis of the theorem that the lemma shows gives way to the lemma's hypotheses."""
        rest = _own(self, theorem).hypotheses - {_own(self, lemma).formula}
        return _theorem(self, rest | lemma.hypotheses, theorem.formula)

    def generalise(self, variables: Sequence[Expr], theorem: Theorem) -> Theorem:
        """What holds of variables that no hypothesis mentions holds of all values."""
        _require_fresh(variables := list(map(variable, variables)), _own(self, theorem).hypotheses)
        return _theorem(self, theorem.hypotheses, for_all(variables, theorem.formula))

    def instantiate(self, pairs: Iterable[tuple[Expr, Expr]], theorem: Theorem) -> Theorem:
        """The theorem with values for some variables, in its hypotheses as in its formula."""
        formula, *hypotheses = substitute_all((_own(self, theorem).formula, *theorem.hypotheses), pairs)
        return _theorem(self, frozenset(hypotheses), formula)

    def induct(self, variables: Sequence[Expr], formula: Expr, base: Theorem, step: Theorem) -> Theorem:
        """P for every k ≥ 0, which is the first of the variables, and all values of the others.

        The base is P at 0. The step is P at k + 1, and may suppose k ≥ 0, and P at k for all of the others.
        """
        k, *others = variables = list(map(variable, variables))
        for theorem, value in ((base, 0), (step, k + 1)):
            if _own(self, theorem).formula is not substitute(formula, [(k, value)]):
                raise Unproved("an induction lacks its base or its step")
        hypotheses = base.hypotheses | (step.hypotheses - {k >= 0, for_all(others, formula)})
        _require_fresh(variables, hypotheses)
        return _theorem(self, hypotheses, for_all(variables, Implies(k >= 0, formula)))

    def require_possible(self, hypotheses: Iterable[Expr]) -> None:
        """Raise if they contradict each other, with 0 for any blank. Then all would follow from them."""
        facts = [fact(*[0] * fact.formula.blanks) for fact in map(self.assume, hypotheses)]
        self.solve("the statement's hypotheses can be met", True, facts)

    def confirm(self, goals: Iterable[Goal], theorems: Iterable[Theorem]) -> None:
        """Raise `Unproved` unless each goal is one of the theorems, which needs no further hypothesis."""
        found: dict[Expr, list[frozenset[Expr]]] = {}
        for theorem in theorems:
            found.setdefault(_own(self, theorem).formula, []).append(theorem.hypotheses)
        for goal in goals:
            if not any(needed.issubset(goal.hypotheses) for needed in found.get(goal.formula, ())):
                raise Unproved(f'the script has not shown "{goal.name}"')


def _theorem(logic: Logic, hypotheses: frozenset[Expr], formula: Expr) -> Theorem:
    made = object.__new__(Theorem)
    for name, value in (("formula", formula), ("hypotheses", hypotheses), ("logic", logic)):
        object.__setattr__(made, name, value)
    return made


def _own(logic: Logic, theorem: Theorem) -> Theorem:
    if type(theorem) is not Theorem or theorem.logic is not logic:
        raise Unproved("a theorem of this proof is expected")
    return theorem


def _parts(connective: str, theorem: Theorem) -> tuple[Expr, ...]:
    if not theorem.formula.parts or theorem.formula.name != connective:
        raise Unproved(f'a formula with "{connective}" is expected')
    return theorem.formula.parts


def _hypotheses_of(theorems: list[Theorem]) -> frozenset[Expr]:
    return frozenset().union(*(theorem.hypotheses for theorem in theorems))


def _require_fresh(variables: list[Expr], hypotheses: Iterable[Expr]) -> None:
    if len(set(variables)) < len(variables) or not all(h.free.isdisjoint(variables) for h in hypotheses):
        raise Unproved("a variable that is to stand for all values is not fresh")
