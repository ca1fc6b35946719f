"""A statement and its script as an engine. A check's code is a sample, which gives the class."""

from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import replace
from typing import ClassVar

from diffvt_proofs.core.checks import INDUCTION, Check, Engine
from diffvt_proofs.core.results import Outcome, Undecided
from diffvt_proofs.theorems.logic import Failed, Judge, Logic, Obligation, Unproved
from diffvt_proofs.theorems.refuting.spec import counterexample
from diffvt_proofs.theorems.scripts.index import prove
from diffvt_proofs.theorems.semantics import require_plain
from diffvt_proofs.theorems.statements import Statement
from diffvt_proofs.theorems.statements.scope import unknown_parameters
from diffvt_spec.compose import Composed
from diffvt_spec.diff_vt import DiffVT
from diffvt_spec.upto import SecondRow

MISFITS = (Exception, SystemExit)
"""How a script may stop, as when the source has changed so much that what it refers to is gone."""


def confirm(statement: Statement, logic: Logic) -> None:
    """Raise `Unproved` unless the script's theorems are the goals, as they stand before it runs."""
    goals = [goal for stage in statement.goals.values() for goal in stage]
    for hypotheses in dict.fromkeys(goal.hypotheses for goal in goals):
        logic.require_possible(hypotheses)
    logic.confirm(goals, prove(statement, logic))


def why_undecided(error: BaseException) -> str:
    """A script may have made the error, so it can be empty, and can even fail to print."""
    with suppress(Undecided, *MISFITS):
        words = isinstance(error, Undecided | Unproved) and str(error)
        return words or f"the proof is stale, and does not fit this source: {error!r}"
    return "the proof's script has failed"


class ByInduction(Engine):
    method = INDUCTION
    statement: ClassVar[type[Statement]]
    classes: ClassVar[tuple[type, ...]] = (DiffVT,)
    seconds: ClassVar[float] = 0.2

    def applies(self, check: Check) -> bool:
        return isinstance(check.code, self.classes) and check.decoder is None

    def scope(self, check: Check) -> str:
        return ", ".join(each.words for each in self.statement.scope(check.code) if each.words)

    def errors(self, check: Check) -> str:
        """If the size of the burst is an unknown, its letter takes the place of the sample's number."""
        free, errors = unknown_parameters(check.code, self.statement.fixed), check.code.errors
        letter = "t" if "t" in free else "T" if "errors" in free else None
        return replace(errors, t=2).in_words().replace("2", letter) if letter else errors.in_words()

    def size(self, check: Check) -> str:
        return "a fixed list of obligations"

    def cost(self, check: Check) -> float:
        parts = 3 if isinstance(check.code, Composed | SecondRow) else 1
        return self.seconds * parts * len(_branches(check))

    def obligations(self, check: Check, sink: Callable[[Obligation], None]) -> None:
        """Hand each obligation to the sink, in the order of the proof."""
        try:
            for branch in _branches(check):
                confirm(self.statement(check.code, branch), Logic(sink))
        except Failed:
            raise
        except (Undecided, *MISFITS) as error:
            raise Undecided(why_undecided(error)) from None

    def run(self, check: Check, shard: int) -> Outcome:
        require_plain(type(check.code))
        free = unknown_parameters(check.code, self.statement.fixed)
        judge = Judge(check.timeout, [name for name in free if name not in ("errors", "construction")])
        try:
            with closing(judge):
                self.obligations(check, judge.decide)
        except Failed as failure:
            if found := counterexample(check, failure.example):
                return Outcome(judge.queries, found | {"obligation": failure.name})
            raise Undecided(f'"{failure.name}" fails, but a search found no counterexample') from None
        return Outcome(judge.queries)


def _branches(check: Check) -> tuple[bool | None, ...]:
    """Where the construction is an unknown, the spec branches on it, and the proof is run both ways."""
    return (True, False) if "construction" in unknown_parameters(check.code) else (None,)
