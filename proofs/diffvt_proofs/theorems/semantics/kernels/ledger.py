"""What one run of a kernel's source has supposed so far, and the goals that have arisen under it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from diffvt_proofs.theorems.logic import Condition, Expr, Goal, Implies, Integer, Table, Unproved, checked
from diffvt_proofs.theorems.logic.terms import variables_of
from diffvt_proofs.theorems.semantics import Unknowns


class LoopPlan(NamedTuple):
    """What goes from one turn of a loop to the next. Any other variable that it sets is forgotten."""

    ranges: tuple[tuple[str, tuple[int, int]], ...]
    writes: tuple[str, ...]
    """The arrays that its calls change."""


class NoInvariant(Unproved):
    """It names a loop whose turns cannot be counted, and for which the script has no plan."""


def require_data(value: Any, *records: type) -> None:
    """Of what a script gives. A list, or a subclass of `str`, could say one thing now and another later."""
    if any(type(value) is kind for kind in (tuple, *records)):
        for part in value:
            require_data(part, *records)
    elif not any(type(value) is kind for kind in (int, bool, str, type(None), Integer, Condition, Table)):
        raise Unproved("a script gives something else where plain data is expected")


class Ledger(Unknowns):
    """Its `guide` is a script. That is told what happens, and nothing that it answers is believed:

    `suppose(formula, table)`   with a table, the formula has a blank for a position in it
    `demand(name, formulas)`, and `conclude(name, formulas)` for what a kernel's statement says
    `enter()`, `leave()`        what is supposed between the two is then forgotten
    `plan(loop)`                gives a `LoopPlan`, or None to have the loop unrolled
    `invariant(loop, state)`    gives its formulas, and a number that falls; asked once, of an unknown state
    `resume(loop, formulas)`, `establish(loop, name, formulas, state)`   it is supposed; it is demanded
    `call(site)`                applies a contract at this `CallSite`, or else the step's source is run
    `witnesses(state)`          gives values for what the statement says to exist, after a word's turn
    """

    def __init__(self) -> None:
        super().__init__()
        self.guide: Any = None
        self.early: list[tuple[Expr, Table | None]] = []
        """What was supposed before there was a guide to tell."""
        self.goals, self._supposed, self.unanswered = list[Goal](), tuple[Expr, ...](), 0

    def ask(self, question: str, *arguments: Any) -> Any:
        """If the script raises, the question stays `unanswered`, whoever may swallow the exception."""
        self.unanswered += 1
        answer = getattr(self.guide, question)(*arguments)
        self.unanswered -= 1
        return answer

    def admitted(self, terms: Iterable[Expr]) -> list[Expr]:
        """A script's terms. None may speak of a variable that is yet to get its meaning."""
        own = list(map(checked, terms))
        if stray := {each.name for each in variables_of(*own)} - self.issued:
            raise Unproved(f"a script speaks of {min(stray)}, which is not a variable of the run")
        return own

    def suppose(self, formula: Expr, guard: Expr = True, table: Table | None = None) -> None:
        (noted,) = self.note_hypotheses([formula], guard)
        if self.guide is None:
            return self.early.append((noted, table))
        self.ask("suppose", noted, table)

    def demand(self, name: str, formula: Expr, guard: Expr = True) -> None:
        self.ask("demand", name, self.note_goals(name, [formula], guard))

    def note_hypotheses(self, formulas: Iterable[Expr], guard: Expr) -> list[Expr]:
        """Suppose them where the guard holds, and leave it to the caller to tell the script."""
        noted = [under(guard, formula) for formula in formulas]
        self._supposed += tuple(noted)
        return noted

    def note_goals(self, name: str, formulas: Iterable[Expr], guard: Expr) -> list[Expr]:
        noted = [under(guard, formula) for formula in formulas]
        self.goals += [Goal(name, self._supposed, formula) for formula in noted if not formula.is_true]
        return noted

    @contextmanager
    def aside(self, hypothesis: Expr) -> Iterator[None]:
        outside = self._supposed
        self.ask("enter")
        self.suppose(hypothesis)
        yield
        self.ask("leave")
        self._supposed = outside


def under(guard: Expr, formula: Expr) -> Expr:
    formula = checked(formula)
    return formula if guard is True or formula.is_true else Implies(guard, formula)
