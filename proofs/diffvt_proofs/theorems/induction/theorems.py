"""The proofs as engines. A check's code is a sample: it gives the class, and parameters such as `sub`."""

from collections.abc import Callable
from dataclasses import replace
from typing import ClassVar

import z3

from diffvt_proofs.bounded.exhaustive.disjoint import DisjointBySearch
from diffvt_proofs.bounded.exhaustive.encoder import MembershipBySearch
from diffvt_proofs.bounded.smt.disjoint import DisjointBySolver
from diffvt_proofs.bounded.smt.membership import MembershipBySolver
from diffvt_proofs.core.checks import (
    DISJOINT,
    INDUCTION,
    LEMMA_1,
    LEMMA_2,
    MEMBERSHIP,
    Check,
    Engine,
    every_coset,
)
from diffvt_proofs.core.results import Counterexample, Outcome, Undecided
from diffvt_proofs.theorems.induction import lemmas, search, stand_ins
from diffvt_proofs.theorems.induction.balls import disjoint
from diffvt_proofs.theorems.induction.deduction import Obligation
from diffvt_proofs.theorems.induction.encoding import membership
from diffvt_proofs.theorems.induction.scope import roomy, scope, unknowns
from diffvt_proofs.theorems.induction.setting import Setting
from diffvt_proofs.theorems.induction.solver import Failed, Solver
from diffvt_proofs.theorems.semantics.objects import require_plain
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


class ByInduction(Engine):
    method = INDUCTION
    proof: ClassVar[Callable[[Setting], None]]
    find: ClassVar[search.Finder]
    classes: ClassVar[tuple[type, ...]] = (DiffVT,)
    fixed: ClassVar[tuple[str, ...]] = ()
    """Parameters that keep the sample's value."""

    seconds: ClassVar[float] = 0.5

    def applies(self, check: Check) -> bool:
        return isinstance(check.code, self.classes) and check.decoder is None

    def scope(self, check: Check) -> str:
        parts = (*scope(check.code, self.fixed, self.property), self.cover(check))
        return ", ".join(part for part in parts if part)

    def errors(self, check: Check) -> str:
        """If the size of the burst is an unknown, its letter takes the place of the sample's number."""
        free, errors = unknowns(check.code, self.fixed), check.code.errors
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
                setting = Setting(check.code, sink, self.fixed)
                setting.spec.branch = branch
                stand_ins.install(setting)
                type(self).proof(setting)
        except MISFITS as error:
            raise Undecided(
                f"the proof does not fit this definition: {type(error).__name__}: {error}"
            ) from None

    def run(self, check: Check, shard: int) -> Outcome:
        require_plain(type(check.code))
        names = [name for name in unknowns(check.code, self.fixed) if name not in ("errors", "construction")]
        solver = Solver(check.timeout, names)
        try:
            self.obligations(check, solver.decide)
        except Failed as failure:
            return Outcome(solver.queries, self._refutation(check, failure))
        return Outcome(solver.queries)

    def _refutation(self, check: Check, failure: Failed) -> Counterexample:
        if found := search.counterexample(check, type(self).find, failure.example):
            return found | {"obligation": failure.name}
        raise Undecided(f'"{failure.name}" fails, but a search found no counterexample')


def _branches(check: Check) -> tuple[bool | None, ...]:
    """Where the construction is an unknown, the spec branches on it, and the proof is run both ways."""
    return (True, False) if "construction" in unknowns(check.code) else (None,)


def _require_room(code: Code) -> None:
    """The solver sees finitely many instances of the definition of k, so it could miss that k is always 0."""
    require_plain(type(code))
    if roomy(code).k < 1:
        raise Undecided("the encoder has no room for a message")


class DisjointByInduction(ByInduction):
    property = DISJOINT
    proof = disjoint.disjoint
    find = search.by_engines(DisjointBySearch(), DisjointBySolver())
    classes = (VT, Tenengolts, DiffVT, SVT, DiffSVT, Burst, Schoeny, UpTo2, SecondRow, Wang, Rows, Planes)
    seconds = 1.5

    def cover(self, check: Check) -> str:
        code, cover = check.code, DisjointBySearch().cover(check)
        if isinstance(code, UpTo2) and code.construction != 7:
            return f"{cover}, wherever a second row of Construction 8 has k ≥ 2"
        return f"{cover}, wherever k ≥ 2" if isinstance(code, SecondRow) else cover

    def run(self, check: Check, shard: int) -> Outcome:
        if isinstance(check.code, SecondRow | UpTo2) and getattr(check.code, "construction", 8) != 7:
            _require_room(check.code)
        return super().run(check, shard)


class MembershipByInduction(ByInduction):
    property = MEMBERSHIP
    proof = membership.membership
    find = search.by_engines(MembershipBySearch(), MembershipBySolver())
    classes = (VT, DiffVT, DiffSVT, RunLimiter, Burst, Rows, Planes)
    seconds = 1.5

    def cover(self, check: Check) -> str:
        return f"{every_coset(check.code)}, " * bool(check.code.residue_names) + "wherever k ≥ 1"

    def run(self, check: Check, shard: int) -> Outcome:
        _require_room(check.code)
        return super().run(check, shard)


class Lemma1ByInduction(ByInduction):
    property = LEMMA_1
    proof = lemmas.lemma_1
    find = search.against_lemma_1

    def cover(self, check: Check) -> str:
        return "every deletion"


class Lemma2ByInduction(ByInduction):
    property = LEMMA_2
    proof = lemmas.lemma_2
    find = search.against_lemma_2
    fixed = ("p",)

    def applies(self, check: Check) -> bool:
        return super().applies(check) and getattr(check.code, "p", 1) == 1


BY_INDUCTION = (DisjointByInduction(), MembershipByInduction(), Lemma1ByInduction(), Lemma2ByInduction())
