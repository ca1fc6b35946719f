"""A code whose parameters are unknowns, one run of its spec, and what is known so far."""

from typing import Any

from diffvt_proofs.theorems.logic import And, Function, Table, Theorem, variables_of
from diffvt_proofs.theorems.scripts.arithmetic import Arithmetic, arithmetic_of
from diffvt_proofs.theorems.scripts.context import Context, Hints, Lemma, Library, Rule, no_hints
from diffvt_proofs.theorems.semantics.spec.interpreter import Spec
from diffvt_proofs.theorems.semantics.spec.summaries import general
from diffvt_proofs.theorems.semantics.symbols import Unknowns
from diffvt_proofs.theorems.statements.scope import requirements
from diffvt_proofs.theorems.statements.statement import Statement


class Workbench:
    def __init__(self, library: Library, spec: Spec) -> None:
        self.library, self.spec, self.context, self.code = (
            library,
            spec,
            Context(library, spec.unknowns),
            spec.code,
        )
        self.n, self.q = self.code.n, spec.get(self.code, "q")
        self.arithmetic: Arithmetic = arithmetic_of(library)
        self.theorems: list[Theorem] = []
        """Those that meet the statement's goals."""
        self._reached = 0

    @staticmethod
    def general(library: Library, part: Any) -> "Workbench":
        """For a theorem about all codes like this part of a composed code."""
        bench = Workbench(library, Spec(general(part), Unknowns("g"), library.summaries))
        bench.context = bench.context.titled(type(part).__name__.strip("_")).given(
            And(requirements(bench.code))
        )
        return bench

    def reach(self, statement: Statement, count: int) -> None:
        """Take on the statement's first hypotheses."""
        for hypothesis in statement.hypotheses[self._reached : count]:
            fact = self.library.logic.assume(hypothesis)
            word = statement.alphabets.get(fact.formula.get_id())
            self.context = self.context.learn(word, fact) if word else self.context.knowing(fact)
        self._reached = max(count, self._reached)

    def meet(self, statement: Statement, *stages: str, using: Hints = no_hints) -> None:
        """Show goals that need no argument. `using(k)` helps with a comprehension at its position k."""
        for goal in (goal for stage in stages for goal in statement.goals.get(stage, ())):
            self.reach(statement, len(goal.supposed))
            formula, positions = goal.formula, {k.get_id() for k in self.spec.arbitrary}
            facts = [fact for k in variables_of(formula) if k.get_id() in positions for fact in using(k)]
            if goal.name.startswith("contains is"):
                facts = self.context.at(formula, *self.context.witnesses(formula))
            self.theorems.append(self.context.show(goal.name, formula, *facts))

    def learn(self, trigger: Function | Table, lemma: Lemma | Rule) -> None:
        self.context = self.context.learn(trigger, lemma)

    def know(self, *facts: Theorem) -> None:
        self.context = self.context.knowing(*facts)
