"""A code whose parameters are unknowns, one run of its spec, and what is known so far."""

from typing import Any

from diffvt_proofs.theorems.logic import And, Function, Table, Theorem, variables_of
from diffvt_proofs.theorems.scripts.context import Context, Hint, assume, facts, holds_at, library, witnesses
from diffvt_proofs.theorems.semantics import Spec, Unknowns, general
from diffvt_proofs.theorems.statements import Statement, requirements


class Workbench:
    def __init__(self, spec: Spec, *titles: str) -> None:
        self.spec, self.code, self.context = spec, spec.code, Context(spec.unknowns, titles)
        self.n, self.q = (self.code and spec.get(self.code, name) for name in "nq")
        self.theorems: list[Theorem] = []
        """Those that meet the statement's goals."""
        self._reached = 0

    @staticmethod
    def general(part: Any, title: str = "") -> "Workbench":
        """For a theorem about all codes like this part of a composed code; or with None, about no code."""
        spec = Spec(part and general(part), Unknowns("g" if part else "s"), library().summaries)
        bench = Workbench(spec, title or type(part).__name__.strip("_"))
        bench.know(assume(And(requirements(spec.code))) if part else ())
        return bench

    def reach(self, statement: Statement, count: int | None = None) -> None:
        """Take on the statement's first hypotheses, or all of them."""
        for fact in map(assume, statement.hypotheses[self._reached : count]):
            word, self._reached = statement.alphabets.get(fact.formula), self._reached + 1
            self.context = self.context.knowing(fact) if word is None else self.context.learn(word, fact)

    def meet(self, statement: Statement, *stages: str, using: Hint = ()) -> None:
        """Show goals that need no argument. The hint helps with a comprehension at its position."""
        for goal in (goal for stage in stages for goal in statement.goals.get(stage, ())):
            self.reach(statement, len(goal.hypotheses))
            formula, positions = goal.formula, set(self.spec.arbitrary)
            hints: Hint = [facts(using, k) for k in variables_of(formula) if k in positions]
            if goal.name.startswith("contains is"):
                hints = holds_at(formula, *witnesses(formula))
            self.theorems.append(self.context.show(goal.name, formula, hints))

    def learn(self, trigger: Function | Table, hint: Hint) -> None:
        self.context = self.context.learn(trigger, hint)

    def know(self, *hints: Hint) -> None:
        self.context = self.context.knowing(hints)
