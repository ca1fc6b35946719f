"""Disjoint balls: no two words that share a read may have the difference 0 between their labels."""

from itertools import chain, islice
from random import Random

from diffvt_proofs.automata.trellis.automaton import confusable
from diffvt_proofs.automata.trellis.differences import Differences
from diffvt_proofs.automata.trellis.residues import OTHER_SHAPE, LocalLabel, local_label
from diffvt_proofs.bounded.smt.disjoint import has_words
from diffvt_proofs.core import replay
from diffvt_proofs.core.alignment import common_read
from diffvt_proofs.core.checks import DISJOINT, TRELLIS, Check, Engine, cosets_and_windows
from diffvt_proofs.core.results import Outcome, Undecided
from diffvt_proofs.symbolic.bits import BitSolver
from diffvt_proofs.usercode.codes import UserCode, as_user_code
from diffvt_proofs.usercode.functions import guarded
from diffvt_spec.vt import VT

WALKS = 64
"""Pairs that are tried, if the first breaks a constraint or differs in a residue that was left out."""


class DisjointByTrellis(Engine):
    """It leaves out any constraint, and any residue that is not local. That only makes the cosets larger."""

    property = DISJOINT
    method = TRELLIS

    def applies(self, check: Check) -> bool:
        return check.code.errors.has_shapes and not as_user_code(check.code).is_listed

    def cover(self, check: Check) -> str:
        return cosets_and_windows(check.code)

    def size(self, check: Check) -> str:
        return f"a trellis of {check.code.n:,} layers"

    def cost(self, check: Check) -> float:
        return 0.05 + min(check.code.n, 4096) ** 2 * 5e-6

    def prepare(self) -> None:
        self.run(Check("", DISJOINT, TRELLIS, VT(n=2)), 0)

    def obstacle(self, check: Check) -> str | None:
        try:
            return guarded(_obstacle, check)
        except Undecided as reason:
            return str(reason)

    def run(self, check: Check, shard: int) -> Outcome:
        code = as_user_code(check.code)
        label, differences = _trellis(check)
        cases = sum(layer.size for layer in differences.layers) if differences else 1
        if not (differences and differences.reach_zero()):
            return Outcome(cases if _has_words(code, check.timeout) else 0)
        for x, y in chain.from_iterable(differences.pairs(count) for count in (1, WALKS)):
            if code.key(x) is not None and code.key(x) == code.key(y):
                u, v = sorted((x, y))
                return Outcome(
                    cases, replay.confirmed(replay.collision(code, u, v, common_read(code, u, v), None))
                )
        if not _has_words(code, check.timeout):
            return Outcome(0)
        raise Undecided(
            OTHER_SHAPE
            if None in label.numbers
            else "two words collide if the constraint is left out, but no two that meet it were found"
        )


def _trellis(check: Check) -> tuple[LocalLabel, Differences | None]:
    code = as_user_code(check.code)
    label = local_label(code)
    layers = confusable(check.code, label.width, check.timeout)
    return label, Differences(label, layers, check.timeout) if layers else None


def _obstacle(check: Check) -> str | None:
    label, _ = _trellis(check)
    return OTHER_SHAPE if None in label.numbers and not label.residues else None


def _has_words(code: UserCode, timeout: float) -> bool:
    """A proof says nothing of an empty code. A few trials usually find a word; z3 is the last resort."""
    cycles = (tuple(i // run % size for i in range(code.n)) for size in (2, code.q) for run in (1, 2))
    if any(code.key(x) is not None for x in chain(cycles, islice(code.sample_inputs(Random(0)), 2000))):
        return True
    return has_words(BitSolver(timeout), code)
