"""Theorems, and the rules that make them. A theorem's formula holds wherever its hypotheses do."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, NoReturn

import z3

from diffvt_proofs.theorems.logic.definitions import DEFINITIONS, choose
from diffvt_proofs.theorems.logic.formulas import CONTEXT, And, Expr, Implies, Table
from diffvt_proofs.theorems.logic.terms import for_all, ground, instance, node, substitute, term_of, variable

_A, _B, _K = Table.variable("a"), Table.variable("b"), z3.Int("k")
(parting,) = choose("parting", [_A, _B], [_K], _A(_K) != _B(_K))
"""A position at which two tables differ, if there is one."""

_EXTENSIONAL = for_all([_A, _B], Implies(_A(parting(_A, _B)) == _B(parting(_A, _B)), _A.term == _B.term))
AXIOMS = {"tables that agree everywhere are equal": node(_EXTENSIONAL).key}


class Obligation(NamedTuple):
    """The assumptions must be satisfiable, and must imply the goal."""

    name: str
    assumptions: tuple[Expr, ...]
    goal: Expr


class Unproved(ValueError):
    """A rule does not apply, or a script has not reached its goal."""


class Goal(NamedTuple):
    """What a theorem has to say. It holds only numbers of terms, so nothing can change it later."""

    name: str
    supposed: tuple[int, ...]
    shown: int

    @staticmethod
    def of(name: str, hypotheses: Iterable[Expr], formula: Expr) -> "Goal":
        return Goal(name, tuple(map(_formula, hypotheses)), _formula(formula))

    @property
    def hypotheses(self) -> list[Expr]:
        return list(map(term_of, self.supposed))

    @property
    def formula(self) -> Expr:
        return term_of(self.shown)


class Theorem:
    """Calling one fills the blanks of its formula, which is the rule of specialisation."""

    __slots__ = ("_has_blanks", "_logic", "_shown", "_supposed")
    _logic: "Logic"
    _supposed: frozenset[int]
    _shown: Expr
    _has_blanks: bool

    def __init__(self, *_: Any) -> None:
        raise Unproved("only a rule of the logic makes a theorem")

    def __setattr__(self, *_: Any) -> NoReturn:
        raise Unproved("a theorem cannot be changed")

    @property
    def hypotheses(self) -> list[Expr]:
        return list(map(term_of, sorted(self._supposed)))

    @property
    def formula(self) -> Expr:
        return z3.BoolRef(self._shown.ast, CONTEXT)

    @property
    def blanks(self) -> int:
        return max(i + 1 for i, _ in node(self._shown).blanks) if self._has_blanks else 0

    def __call__(self, *values: Expr) -> "Theorem":
        logic = self._logic
        return logic._theorem(logic._own(self)._supposed, instance(self._shown, *values), False)


def _formula(value: Expr) -> int:
    if not isinstance(term_of(key := node(value).key), z3.BoolRef):
        raise Unproved(f"a formula is expected, got {value}")
    return key


class Logic:
    """One proof. `decide` must raise unless an obligation holds. Another proof's theorems are refused."""

    def __init__(self, decide: Callable[[Obligation], None]) -> None:
        self._decide = decide

    def assume(self, formula: Expr) -> Theorem:
        """P, under the hypothesis P."""
        key = _formula(formula)
        return self._theorem(frozenset({key}), term_of(key))

    def axiom(self, name: str) -> Theorem:
        return self._theorem(frozenset(), term_of(AXIOMS[name]))

    def definition(self, name: str) -> Theorem:
        """What `define`, `recurse` or `choose` says of the symbol with this name."""
        return self._theorem(frozenset(), term_of(DEFINITIONS[name].formula))

    def solve(self, name: str, goal: Expr, facts: Iterable[Theorem]) -> Theorem:
        """The goal, if z3 finds that it follows from the facts."""
        facts, shown = list(map(self._own, facts)), ground(term_of(_formula(goal))).key
        if any(fact._has_blanks for fact in facts):
            raise Unproved("the solver takes only instances of a formula with blanks")
        given, rest = [fact._shown for fact in facts], term_of(shown)
        while z3.is_implies(rest):  # A premise is an assumption too, and must be satisfiable with the others.
            premise, rest = rest.children()
            given.append(premise)
        self._decide(Obligation(name, tuple(given), rest))
        return self._theorem(_hypotheses_of(facts), term_of(shown))

    def discharge(self, hypothesis: Expr, theorem: Theorem) -> Theorem:
        """From Q under the hypothesis P follows P ⇒ Q."""
        key, theorem = ground(hypothesis).key, self._own(theorem)
        formula = Implies(term_of(key), theorem._shown)
        return self._theorem(theorem._supposed - {key}, formula, theorem._has_blanks)

    def undischarge(self, theorem: Theorem) -> Theorem:
        """From P ⇒ Q follows Q under the hypothesis P."""
        if not z3.is_implies(self._own(theorem)._shown):
            raise Unproved("an implication is expected")
        premise, conclusion = theorem._shown.children()
        return self._theorem(theorem._supposed | {ground(premise).key}, conclusion)

    def conjoin(self, theorems: Iterable[Theorem]) -> Theorem:
        parts = list(map(self._own, theorems))
        supposed, shown = _hypotheses_of(parts), And([part._shown for part in parts])
        return self._theorem(supposed, shown, any(part._has_blanks for part in parts))

    def conjuncts(self, theorem: Theorem) -> list[Theorem]:
        if not z3.is_and(self._own(theorem)._shown):
            raise Unproved("a conjunction is expected")
        return [self._theorem(theorem._supposed, part) for part in theorem._shown.children()]

    def cut(self, lemma: Theorem, theorem: Theorem) -> Theorem:
        """A hypothesis of the theorem that the lemma shows gives way to the lemma's hypotheses."""
        rest = self._own(theorem)._supposed - {node(self._own(lemma)._shown).key}
        return self._theorem(rest | lemma._supposed, theorem._shown, theorem._has_blanks)

    def generalise(self, variables: Sequence[Expr], theorem: Theorem) -> Theorem:
        """What holds of variables that no hypothesis mentions holds of all values."""
        variables = [term_of(variable(each)) for each in variables]
        _require_fresh(variables, self._own(theorem)._supposed)
        return self._theorem(theorem._supposed, for_all(variables, theorem._shown))

    def instantiate(self, pairs: Iterable[tuple[Expr, Expr]], theorem: Theorem) -> Theorem:
        """The theorem with values for some variables, in its hypotheses as in its formula."""
        pairs = [(term_of(variable(old)), term_of(ground(new).key)) for old, new in pairs]
        supposed = (node(substitute(term_of(key), pairs)).key for key in self._own(theorem)._supposed)
        return self._theorem(frozenset(supposed), substitute(theorem._shown, pairs), theorem._has_blanks)

    def induct(self, variables: Sequence[Expr], formula: Expr, base: Theorem, step: Theorem) -> Theorem:
        """P for every k ≥ 0, which is the first of the variables, and all values of the others.

        The base is P at 0. The step is P at k + 1, and may suppose k ≥ 0, and P at k for all of the others.
        """
        k, *others = variables = [term_of(variable(each)) for each in variables]
        formula = term_of(_formula(formula))
        for theorem, value in ((base, 0), (step, k + 1)):
            if not self._own(theorem)._shown.eq(substitute(formula, [(k, value)])):
                raise Unproved("an induction lacks its base or its step")
        supposed = base._supposed | (step._supposed - {node(k >= 0).key, node(for_all(others, formula)).key})
        _require_fresh(variables, supposed)
        return self._theorem(supposed, for_all(variables, Implies(k >= 0, formula)))

    def confirm(self, goals: Iterable[Goal], theorems: Iterable[Theorem]) -> None:
        """Raise `Unproved` unless each goal is one of the theorems, which needs no further hypothesis."""
        found: dict[int, list[frozenset[int]]] = {}
        for theorem in map(self._own, theorems):
            found.setdefault(node(theorem._shown).key, []).append(theorem._supposed)
        for goal in goals:
            if not any(supposed.issubset(goal.supposed) for supposed in found.get(goal.shown, ())):
                raise Unproved(f'the script has not shown "{goal.name}"')

    def _own(self, theorem: Theorem) -> Theorem:
        if type(theorem) is not Theorem or theorem._logic is not self:
            raise Unproved("a theorem of this proof is expected")
        return theorem

    def _theorem(self, supposed: frozenset[int], shown: Expr, has_blanks: bool | None = None) -> Theorem:
        made, blanks = object.__new__(Theorem), bool(node(shown).blanks) if has_blanks is None else has_blanks
        for name, value in zip(Theorem.__slots__, (blanks, self, shown, supposed), strict=True):
            object.__setattr__(made, name, value)
        return made


def _hypotheses_of(theorems: list[Theorem]) -> frozenset[int]:
    return frozenset().union(*(theorem._supposed for theorem in theorems))


def _require_fresh(variables: Sequence[Expr], hypotheses: Iterable[int]) -> None:
    keys = set(map(variable, variables))
    if len(keys) < len(variables) or any(keys & node(term_of(key)).variables for key in hypotheses):
        raise Unproved("a variable that is to stand for all values is not fresh")
