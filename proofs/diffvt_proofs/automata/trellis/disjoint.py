"""Disjoint balls: no two words that share a read may have the difference 0 between their labels."""

from itertools import chain, islice
from random import Random
from time import monotonic

import numpy as np

from diffvt_proofs.automata.trellis.automaton import confusable, with_states
from diffvt_proofs.automata.trellis.differences import Differences
from diffvt_proofs.automata.trellis.labels import Label, Labels
from diffvt_proofs.automata.trellis.layers import TooManyStates
from diffvt_proofs.bounded.smt.disjoint import has_words
from diffvt_proofs.core import replay
from diffvt_proofs.core.checks import DISJOINT, TRELLIS, Check, Engine, cosets_and_windows
from diffvt_proofs.core.results import Outcome, Undecided
from diffvt_proofs.symbolic.bits import BitSolver
from diffvt_proofs.usercode.codes import UserCode, as_user_code
from diffvt_proofs.usercode.functions import guarded
from diffvt_proofs.usercode.labels import proviso
from diffvt_spec.vt import VT

WALKS = (1, 64, 4096)
"""Pairs that are tried, if the first break a constraint. The last number is for hitting one coset."""


class DisjointByTrellis(Engine):
    """It follows constraints only if it must. To leave one out, or a residue, only enlarges the cosets."""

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
        code, reason, deadline = as_user_code(check.code), None, monotonic() + check.timeout
        labels, pairs = Labels(code), confusable(check.code, check.timeout)
        for label in labels.ever_stricter():
            try:
                layers = with_states(pairs, label.layers)
                differences = Differences(label, layers, check.timeout) if layers else None
            except TooManyStates as error:
                reason = f"{reason}; and with it, {error}" if reason else str(error)
                break
            cases = sum(layer.size for layer in layers) or 1
            if not (differences and differences.reach_zero()):
                if not _has_words(code, label, check.timeout):
                    return Outcome(0)
                return Outcome(cases, note=proviso(labels.terms.skipped))
            for count in WALKS[: 2 + bool(label.fixed)]:
                for x, y in differences.pairs(np.zeros((count, len(label.moduli)), np.int64)):
                    if code.key(x) is not None and code.key(x) == code.key(y):
                        return Outcome(cases, replay.confirmed(replay.colliding(code, *sorted((x, y)))))
                    if monotonic() > deadline:
                        break
            large = [f"a residue of {m:,} values was left out as too large" for m in differences.too_large]
            cause = (*large, *label.left_out, "a constraint was left out")[0]
            reason = f"{cause}, and the words that then collide do not under your own label"
        if not _has_words(code, label, check.timeout):
            return Outcome(0)
        raise Undecided(reason)


def _obstacle(check: Check) -> str | None:
    label = next(Labels(as_user_code(check.code)).ever_stricter())
    if layers := with_states(confusable(check.code, check.timeout), label.layers):
        Differences(label, layers, check.timeout)
    return label.left_out[0] if None in label.numbers and not label.residues else None


def _has_words(code: UserCode, label: Label, timeout: float) -> bool:
    """A proof says nothing of an empty code. A few trials usually find a word; z3 is the last resort."""
    if label.layers.is_empty:
        return False
    cycles = (tuple(i // run % size for i in range(code.n)) for size in (2, code.q) for run in (1, 2))
    samples = (islice(words(Random(0)), 2000) for words in (code.sample_inputs, label.layers.words))
    if any(code.key(x) is not None for x in chain(cycles, *samples)):
        return True
    return has_words(BitSolver(timeout), code)
