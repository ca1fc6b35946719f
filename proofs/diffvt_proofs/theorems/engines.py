"""The proofs as engines. A check's code is a sample: it gives the class, and parameters such as `sub`."""

from collections.abc import Callable
from dataclasses import replace
from typing import ClassVar

import z3

from diffvt_proofs.core.checks import DISJOINT, INDUCTION, LEMMA_1, LEMMA_2, MEMBERSHIP, Check, Engine
from diffvt_proofs.core.results import Counterexample, Outcome, Undecided
from diffvt_proofs.theorems.logic import Failed, Judge, Logic, Obligation, Unproved
from diffvt_proofs.theorems.refuting.spec import counterexample
from diffvt_proofs.theorems.scripts.index import prove
from diffvt_proofs.theorems.semantics.spec.objects import require_plain
from diffvt_proofs.theorems.statements.balls import DisjointBalls
from diffvt_proofs.theorems.statements.encoders import EncoderMembership
from diffvt_proofs.theorems.statements.lemmas import Lemma1, Lemma2
from diffvt_proofs.theorems.statements.scope import roomy, unknown_parameters
from diffvt_proofs.theorems.statements.statement import Statement
from diffvt_spec.baselines import Schoeny, Wang
from diffvt_spec.burst import Burst
from diffvt_spec.code import Code
from diffvt_spec.compose import Composed
from diffvt_spec.diff_vt import DiffVT
from diffvt_spec.interleaved import Planes, Rows
from diffvt_spec.runs import RunLimiter
from diffvt_spec.shifted import SVT, DiffSVT
from diffvt_spec.tenengolts import Tenengolts
from diffvt_spec.upto import SecondRow, UpTo2
from diffvt_spec.vt import VT

MISFITS = (
    ArithmeticError,
    AttributeError,
    LookupError,
    RecursionError,
    TypeError,
    ValueError,
    z3.Z3Exception,
)
"""How a proof stops when the spec has changed so much that what it refers to is gone."""


def confirm(statement: Statement, logic: Logic) -> None:
    """Raise `Unproved` unless the script's theorems are the goals, as they stand before it runs."""
    goals = [goal for stage in statement.goals.values() for goal in stage]
    logic.confirm(goals, prove(statement, logic))


class ByInduction(Engine):
    method = INDUCTION
    statement: ClassVar[type[Statement]]
    classes: ClassVar[tuple[type, ...]] = (DiffVT,)
    seconds: ClassVar[float] = 0.5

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
        return (
            self.seconds * (3 if isinstance(check.code, Composed | SecondRow) else 1) * len(_branches(check))
        )

    def obligations(self, check: Check, sink: Callable[[Obligation], None]) -> None:
        """Hand each obligation to the sink, in the order of the proof."""
        try:
            for branch in _branches(check):
                confirm(self.statement(check.code, branch), Logic(sink))
        except Unproved as error:
            raise Undecided(str(error)) from None
        except MISFITS as error:
            raise Undecided(
                f"the proof does not fit this definition: {type(error).__name__}: {error}"
            ) from None

    def run(self, check: Check, shard: int) -> Outcome:
        require_plain(type(check.code))
        names = [
            name
            for name in unknown_parameters(check.code, self.statement.fixed)
            if name not in ("errors", "construction")
        ]
        solver = Judge(check.timeout, names)
        try:
            self.obligations(check, solver.decide)
        except Failed as failure:
            return Outcome(solver.queries, self._refutation(check, failure))
        return Outcome(solver.queries)

    def _refutation(self, check: Check, failure: Failed) -> Counterexample:
        if found := counterexample(check, failure.example):
            return found | {"obligation": failure.name}
        raise Undecided(f'"{failure.name}" fails, but a search found no counterexample')


def _branches(check: Check) -> tuple[bool | None, ...]:
    """Where the construction is an unknown, the spec branches on it, and the proof is run both ways."""
    return (True, False) if "construction" in unknown_parameters(check.code) else (None,)


def _require_room(code: Code) -> None:
    """The solver sees finitely many instances of the definition of k, so it could miss that k is always 0."""
    require_plain(type(code))
    if roomy(code).k < 1:
        raise Undecided("the encoder has no room for a message")


class DisjointByInduction(ByInduction):
    property = DISJOINT
    statement = DisjointBalls
    classes = (VT, Tenengolts, DiffVT, SVT, DiffSVT, Burst, Schoeny, UpTo2, SecondRow, Wang, Rows, Planes)
    seconds = 1.5

    def run(self, check: Check, shard: int) -> Outcome:
        if isinstance(check.code, SecondRow | UpTo2) and getattr(check.code, "construction", 8) != 7:
            _require_room(check.code)
        return super().run(check, shard)


class MembershipByInduction(ByInduction):
    property = MEMBERSHIP
    statement = EncoderMembership
    classes = (VT, DiffVT, DiffSVT, RunLimiter, Burst, Rows, Planes)
    seconds = 1.5

    def run(self, check: Check, shard: int) -> Outcome:
        _require_room(check.code)
        return super().run(check, shard)


class Lemma1ByInduction(ByInduction):
    property = LEMMA_1
    statement = Lemma1


class Lemma2ByInduction(ByInduction):
    property = LEMMA_2
    statement = Lemma2

    def applies(self, check: Check) -> bool:
        return super().applies(check) and getattr(check.code, "p", 1) == 1


BY_INDUCTION = (DisjointByInduction(), MembershipByInduction(), Lemma1ByInduction(), Lemma2ByInduction())
