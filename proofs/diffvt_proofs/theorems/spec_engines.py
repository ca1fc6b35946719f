"""The theorems about the spec as engines."""

from dataclasses import fields, replace
from typing import Any

from diffvt_proofs.core.checks import DISJOINT, LEMMA_1, LEMMA_2, MEMBERSHIP, Check
from diffvt_proofs.core.results import Outcome, Undecided
from diffvt_proofs.theorems.engines import ByInduction
from diffvt_proofs.theorems.semantics import require_plain
from diffvt_proofs.theorems.statements.balls import DisjointBalls
from diffvt_proofs.theorems.statements.encoders import EncoderMembership
from diffvt_proofs.theorems.statements.lemmas import Lemma1, Lemma2
from diffvt_proofs.theorems.statements.scope import unknown_parameters
from diffvt_spec.baselines import Schoeny, Wang
from diffvt_spec.burst import Burst
from diffvt_spec.diff_vt import DiffVT
from diffvt_spec.interleaved import Planes, Rows
from diffvt_spec.runs import RunLimiter
from diffvt_spec.shifted import SVT, DiffSVT
from diffvt_spec.tenengolts import Tenengolts
from diffvt_spec.upto import SecondRow, UpTo2
from diffvt_spec.vt import VT


def _require_room(sample: Any) -> None:
    """The solver sees finitely many instances of the definition of k, so it could miss that k is always 0."""
    require_plain(type(sample))
    long = {"n": 1000, "q": 4, "t": 2, "P": 3, "p": 1, "errors": replace(sample.errors, t=2)}
    long |= {field.name: None for field in fields(sample) if field.default is None}
    if replace(sample, **{name: long[name] for name in unknown_parameters(sample)}).k < 1:
        raise Undecided("the encoder has no room for a message")


class DisjointByInduction(ByInduction):
    property, statement, seconds = DISJOINT, DisjointBalls, 0.4
    classes = (VT, Tenengolts, DiffVT, SVT, DiffSVT, Burst, Schoeny, UpTo2, SecondRow, Wang, Rows, Planes)

    def run(self, check: Check, shard: int) -> Outcome:
        if isinstance(check.code, SecondRow | UpTo2) and getattr(check.code, "construction", 8) != 7:
            _require_room(check.code)
        return super().run(check, shard)


class MembershipByInduction(ByInduction):
    property, statement, seconds = MEMBERSHIP, EncoderMembership, 0.4
    classes = (VT, DiffVT, DiffSVT, RunLimiter, Burst, Rows, Planes)

    def run(self, check: Check, shard: int) -> Outcome:
        _require_room(check.code)
        return super().run(check, shard)


class Lemma1ByInduction(ByInduction):
    property, statement = LEMMA_1, Lemma1


class Lemma2ByInduction(ByInduction):
    property, statement = LEMMA_2, Lemma2

    def applies(self, check: Check) -> bool:
        return super().applies(check) and getattr(check.code, "p", 1) == 1


BY_INDUCTION = (DisjointByInduction(), MembershipByInduction(), Lemma1ByInduction(), Lemma2ByInduction())
