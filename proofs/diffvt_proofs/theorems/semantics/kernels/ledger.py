"""What one run of a kernel's source has supposed so far, and the goals that have arisen under it."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, Protocol

import z3

from diffvt_proofs.theorems.logic import Expr, Goal, Implies, Table, Unproved, checked, variables_of
from diffvt_proofs.theorems.semantics.symbols import Unknowns, name_of


class LoopPlan(NamedTuple):
    """What goes from one turn of a loop to the next. Any other variable that it sets is forgotten."""

    ranges: dict[str, tuple[int, int]]
    writes: tuple[str, ...]
    """The arrays that its calls change."""


class Guide(Protocol):
    """A script, as the run sees it. It is told what happens, and nothing that it answers is believed.

    A `state` shows the function's variables. A method cannot change the formulas that it gets.
    """

    def suppose(self, formula: Expr, table: Table | None) -> None:
        """With a table, the formula has a blank for a position in it."""

    def demand(self, name: str, formula: Expr) -> None: ...

    def enter(self) -> None:
        """What is supposed from here to the matching `leave` is forgotten there."""

    def leave(self) -> None: ...

    def plan(self, loop: str) -> LoopPlan | None: ...

    def invariant(self, loop: str, state: Any) -> tuple[Sequence[Expr], Expr]:
        """Its formulas, and for a `while` a number that falls. This is asked once, of an unknown state."""

    def resume(self, loop: str, formulas: Sequence[Expr]) -> None:
        """The invariant is supposed."""

    def establish(self, loop: str, name: str, formulas: Sequence[Expr], state: Any) -> None:
        """The invariant is demanded."""

    def call(self, site: Any) -> None:
        """Apply a contract at this `CallSite`, or else the step's source is run."""

    def witnesses(self, state: Any) -> Sequence[Expr]:
        """After a turn of the loop over a batch: values for what the statement says to exist."""

    def conclude(self, formulas: Sequence[Expr]) -> None:
        """The statement's conclusions are demanded."""


class Ledger:
    def __init__(self) -> None:
        self.guide: Any = None
        self.hypotheses: list[tuple[Expr, Table | None]] = []
        self.goals: list[Goal] = []
        self._keys: list[int] = []
        self._unknowns, self._issued = Unknowns(), set[str]()

    def variable(self, stem: str) -> Expr:
        """An integer about which nothing has been said, not even by a script."""
        while name_of(made := self._unknowns.variable(stem)) in self._issued:
            pass
        return self.adopt(made)

    def table(self, stem: str) -> Table:
        while name_of((made := self._unknowns.table(stem)).term) in self._issued:
            pass
        return Table(self.adopt(made.term))

    def adopt(self, variable: Expr) -> Expr:
        if name_of(variable) in self._issued:
            raise Unproved(f"the variable {variable} has another meaning")
        self._issued.add(name_of(variable))
        return variable

    def admitted(self, terms: Iterable[Expr]) -> list[Expr]:
        """A script's terms. None may speak of a variable that is yet to get its meaning."""
        own = list(map(checked, terms))
        if stray := set(map(name_of, variables_of(*own))) - self._issued:
            raise Unproved(f"a script speaks of {min(stray)}, which is not a variable of the run")
        return own

    def suppose(self, formula: Expr, guard: Expr = True, table: Table | None = None) -> None:
        for each in self.note_hypotheses([formula], guard, table):
            if self.guide:
                self.guide.suppose(each, table)

    def demand(self, name: str, formula: Expr, guard: Expr = True) -> None:
        self.guide.demand(name, *self.note_goals(name, [formula], guard))

    def note_hypotheses(
        self, formulas: Iterable[Expr], guard: Expr, table: Table | None = None
    ) -> list[Expr]:
        """Suppose them where the guard holds, and leave it to the caller to tell the script."""
        guarded = [under(guard, formula) for formula in formulas]
        self.hypotheses += [(formula, table) for formula in guarded]
        self._keys += Goal.of("", guarded, True).supposed
        return list(map(checked, guarded))

    def note_goals(self, name: str, formulas: Iterable[Expr], guard: Expr) -> list[Expr]:
        goals = [Goal.of(name, (), under(guard, formula)) for formula in formulas]
        supposed = tuple(self._keys)
        self.goals += [goal._replace(supposed=supposed) for goal in goals if not z3.is_true(goal.formula)]
        return [goal.formula for goal in goals]

    @contextmanager
    def aside(self, hypothesis: Expr) -> Iterator[None]:
        count = len(self._keys)
        self.guide.enter()
        self.suppose(hypothesis)
        yield
        self.guide.leave()
        del self._keys[count:], self.hypotheses[count:]


def under(guard: Expr, formula: Expr) -> Expr:
    formula = checked(formula)
    return formula if guard is True or z3.is_true(formula) else Implies(guard, formula)
