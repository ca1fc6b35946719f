"""Limits on runs, and the encoders that meet them."""

from dataclasses import dataclass
from functools import cached_property
from itertools import count

import numpy as np

from diffvt._code import Code
from diffvt._codes.diff_vt import DiffVT
from diffvt._errors import Errors
from diffvt._kernels import runs
from diffvt._numbers import ceil_log
from diffvt._piece import Piece
from diffvt._types import Flags, Integers, Symbols


def is_limited(words: Symbols, ell: int, period: int) -> Flags:
    out = np.empty(len(words), bool)
    runs.is_limited(words, ell, period, out)
    return out


@dataclass(frozen=True, repr=False)
class RunLimiter(Code):
    """The words with no run longer than `ell`, by default ⌈log_q n⌉ + 3 (Lemma 3). It corrects no errors.

    The encoder has one redundant symbol.

    >>> RunLimiter(n=12, q=4).encode([0] * 11).tolist()
    [3, 3, 2, 1, 1, 1, 1, 1, 0, 0, 0, 0]
    """

    n: int
    q: int
    ell: int | None = None

    _name = "rll"

    def _check_parameters(self) -> None:
        self._check_optional(ell=1)

    @property
    def _errors(self) -> Errors:
        return Errors("burst", 0)

    @cached_property
    def _limit(self) -> int:
        return self.ell or ceil_log(self.n, self.q) + 3

    @cached_property
    def k(self) -> int:
        """The length of a message, in symbols; 0 if a pointer to a run does not fit in `ell` symbols."""
        return self.n - 1 if self._limit - 2 >= ceil_log(self.n - self._limit, self.q) else 0

    def _why_no_encoder(self) -> str:
        if self.n == 1:
            return "the smallest n that has one is 2"
        least = next(ell for ell in count(2) if RunLimiter(self.n, self.q, ell).k)
        return f"the smallest ell that has one at this n is {least}"

    def _admits(self, words: Symbols) -> Flags:
        return is_limited(words, self._limit, 1)

    def _encode(self, messages: Symbols) -> Symbols:
        words = np.empty((len(messages), self.n), messages.dtype)
        runs.limit(messages, self.q, self._limit, np.empty(self.n - 1, messages.dtype), words)
        return words

    def _restore(self, reads: Symbols, labels: Integers, spans: Integers) -> Symbols:
        return reads

    def _extract(self, words: Symbols) -> tuple[Symbols, Flags]:
        return self._unlimited(words, np.ones(len(words), bool))

    def _unlimited(self, words: Symbols, valid: Flags) -> tuple[Symbols, Flags]:
        messages = np.empty((len(words), self.n - 1), words.dtype)
        runs.unlimit(words, self.q, self._limit, messages, valid)
        return messages, valid


class LimitedVT(Piece):
    """The words of a Diff-VT code in which no stretch of the period is longer than ℓ (Lemmas 6 and 7).

    The encoder limits the message's runs to `inner_ell`, and then applies the Diff-VT encoder.
    """

    def __init__(self, base: DiffVT, ell: int | None, inner_ell: int, period: int = 1) -> None:
        self.n, self.q, self.base, self.period = base.n, base.q, base, period
        stretch = inner_ell + 1
        for check in sorted(base._cell_checks(base.n)):
            stretch += check <= stretch
        self.ensured = min(stretch, base.n)
        """The least ℓ that the encoder is sure to meet."""
        self.ell = ell or self.ensured
        self.limiter = RunLimiter(max(base.k, 1), base.q, inner_ell)

    @property
    def k(self) -> int:
        return self.limiter.k if self.ell >= self.ensured else 0

    @property
    def _moduli(self) -> tuple[int, ...]:
        return self.base._moduli

    @property
    def _coset(self) -> tuple[int, ...]:
        return self.base._coset

    def _labels(self, words: Symbols) -> Integers:
        return self.base._labels(words)

    def _admits(self, words: Symbols) -> Flags:
        return is_limited(words, self.ell, self.period)

    def _restore(self, reads: Symbols, labels: Integers, spans: Integers) -> Symbols:
        return self.base._restore(reads, labels, spans)

    def _encode(self, messages: Symbols) -> Symbols:
        return self.base._encode(self.limiter._encode(messages))

    def _extract(self, words: Symbols) -> tuple[Symbols, Flags]:
        return self.limiter._unlimited(*self.base._extract(words))
