"""Wrong variants of Diff-VT: of its definition, its encoder, its decoder and its implementation."""

from dataclasses import dataclass
from typing import Any

import diffvt
from diffvt_proofs.core.checks import (
    AUTOMATON,
    CALLS,
    DISJOINT,
    EXHAUSTIVE,
    FORMS,
    INDUCTION,
    LEMMA_1,
    LEMMA_2,
    MATCHES,
    MEMBERSHIP,
    ROUND_TRIP,
    SAMPLE,
    TRELLIS,
    parameters,
)
from diffvt_proofs.core.families import Job, job
from diffvt_proofs.suite.controls import BOTH, control
from diffvt_spec.code import Code, Label
from diffvt_spec.diff_vt import DiffVT, undo_deletion
from diffvt_spec.errors import ErrorModel, deletions
from diffvt_spec.logic import at_most
from diffvt_spec.words import Word, diff, syn, undiff


class ShortModulus(DiffVT):
    """The modulus qn − 1."""

    @property
    def moduli(self) -> Label:
        return (self.q * self.n - 1,)


class CappedModulus(DiffVT):
    """The modulus stops growing at n = 128, so no search can see that it is wrong."""

    @property
    def moduli(self) -> Label:
        return (self.q * min(self.n, 128),)


class SlowModulus(DiffVT):
    """The modulus (q − 1)n + 40, which is enough up to n = 40."""

    @property
    def moduli(self) -> Label:
        return ((self.q - 1) * self.n + 40,)


class NoDiff(DiffVT):
    """The syndrome of the word itself."""

    def gamma(self, x: Word) -> Word:
        return x


class ShortBeta(DiffVT):
    """The encoder with the range that step III prints for β, which stops at q − 2."""

    def encode(self, message: Word) -> Word:
        *rest, beta = diff(super().encode(message), self.q)
        return undiff((*rest, at_most(beta, self.q - 2)), self.q)


class _OneDeletion(ErrorModel):
    def ball(self, x: Word, q: int, window: range | None = None) -> set[Word]:
        return deletions(x, 1)


class DeletionsAlone(DiffVT):
    """Diff-VT under exactly one deletion, which is what the decoder of Theorem 3 handles."""

    @property
    def errors(self) -> ErrorModel:
        return _OneDeletion("burst", 1)


def printed_rule(read: Word, code: Code) -> Word:
    return undo_deletion(read, code.n, code.q, code.coset[0], pick=min)


@dataclass(frozen=True, repr=False)
class _Gullible(diffvt.DiffVT):
    """Passes a read of full length as clean if its syndrome is right modulo q alone."""

    def _correct_into(self, reads: Any, spans: Any, out: Any, status: Any) -> None:
        super()._correct_into(reads, spans, out, status)
        for row, read in enumerate(reads.tolist() if reads.shape[1] == self.n else ()):
            if (syn(diff(read, self.q)) - self.a) % self.q == 0:
                out[row], status[row] = read, diffvt.Status.CLEAN


@dataclass(frozen=True, repr=False)
class _DeafAtTheEnd(diffvt.DiffVT):
    """Gives up when the last symbol is the one that was lost."""

    def _correct_into(self, reads: Any, spans: Any, out: Any, status: Any) -> None:
        super()._correct_into(reads, spans, out, status)
        if reads.shape[1] < self.n:
            lost_last = (out[:, :-1] == reads).all(axis=1)
            out[lost_last], status[lost_last] = 0, diffvt.Status.FAILED


@dataclass(frozen=True, repr=False)
class _NarrowChecks(diffvt.DiffVT):
    """Keeps the positions of its check symbols in 7 bits, which is right up to n = 127."""

    def _cell_checks(self, n: int) -> Any:
        return {check % 128 for check in super()._cell_checks(n)}


@dataclass(frozen=True, repr=False)
class _NarrowScale(diffvt.DiffVT):
    """Multiplies by p in the symbols' own type, which is right while pq fits it."""

    def _scaled(self, words: Any, power: int) -> Any:
        return words * pow(self.p, power, self.q) % self.q


@dataclass(frozen=True, repr=False)
class _Scribbler(diffvt.DiffVT):
    """Stores into its messages what they hold already, which a read-only array does not allow."""

    def _encode_into(self, messages: Any, out: Any) -> None:
        messages[:] = messages
        super()._encode_into(messages, out)


def _narrow_scale(code: Code) -> diffvt.Code:
    return _NarrowScale(**parameters(code))


def _scribbler(code: Code) -> diffvt.Code:
    return _Scribbler(**parameters(code))


def _narrow_checks(code: Code) -> diffvt.Code:
    return _NarrowChecks(**parameters(code))


def _gullible(code: Code) -> diffvt.Code:
    return _Gullible(**parameters(code))


def _deaf_at_the_end(code: Code) -> diffvt.Code:
    return _DeafAtTheEnd(**parameters(code))


def _deaf_when_long(code: Code) -> diffvt.Code:
    return (_DeafAtTheEnd if code.n > 128 else diffvt.DiffVT)(**parameters(code))


def _also(broken: str) -> list[Job]:
    return [job(INDUCTION, broken, n=1)]


_SMALL = {"n": 6, "q": 4}
_LONG = {"n": 150, "q": 4}

DIFF_VT_CONTROLS = (
    control(
        "diff-vt/modulus-qn-1",
        ShortModulus,
        DISJOINT,
        f"{BOTH} {INDUCTION} {AUTOMATON}",
        _SMALL,
        deep=_also(LEMMA_2),
    ),
    control("diff-vt/no-diff", NoDiff, DISJOINT, BOTH, _SMALL, deep=_also(LEMMA_1)),
    control("diff-vt/printed-beta", ShortBeta, MEMBERSHIP, BOTH, _SMALL, deep=_also(MEMBERSHIP)),
    control("diff-vt/printed-rule", DeletionsAlone, ROUND_TRIP, BOTH, _SMALL, decoder=printed_rule),
    control("diff-vt/deaf-at-the-end", DiffVT, ROUND_TRIP, EXHAUSTIVE, _SMALL, build=_deaf_at_the_end),
    control("diff-vt/gullible", DiffVT, MATCHES, EXHAUSTIVE, _SMALL, build=_gullible),
    control("diff-vt/capped-modulus", CappedModulus, DISJOINT, TRELLIS, _LONG),
    control("diff-vt/slow-modulus", SlowModulus, DISJOINT, AUTOMATON, {"n": 1, "q": 3}),
    control("diff-vt/narrow-checks", DiffVT, MEMBERSHIP, SAMPLE, _LONG, build=_narrow_checks),
    control("diff-vt/deaf-when-long", DiffVT, ROUND_TRIP, SAMPLE, _LONG, build=_deaf_when_long),
    control(
        "diff-vt/narrow-scale", DiffVT, CALLS, SAMPLE, {"n": 20, "q": 251, "p": 200}, build=_narrow_scale
    ),
    control("diff-vt/scribbler", DiffVT, FORMS, SAMPLE, _SMALL, build=_scribbler),
)
