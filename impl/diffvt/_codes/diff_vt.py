"""The differential VT code."""

from collections.abc import Collection
from dataclasses import dataclass
from math import gcd

import numpy as np

from diffvt._batch import Statuses
from diffvt._codes.grid import Gridded
from diffvt._numbers import MAX_N
from diffvt._types import Integers, Symbols


@dataclass(frozen=True, repr=False)
class DiffVT(Gridded):
    """The words x with Syn(Diff(x)) ≡ a (mod qn). It corrects one deletion or one insertion.

    This is Construction 3, with the encoder of Section III-B and ⌈log_q n⌉ + 1 redundant symbols. `N` ≥ n
    makes the modulus qN (Corollary 1), and `p`, coprime to q, multiplies the differences (Remark 1).

    >>> DiffVT(n=10, q=3).encode([2, 2, 0, 0, 1, 1]).tolist()
    [1, 1, 2, 1, 2, 2, 2, 1, 0, 0]
    """

    n: int
    q: int
    a: int = 0
    N: int | None = None
    p: int = 1

    _name = "diff-vt"
    _residue_names = ("a",)

    def _check_parameters(self) -> None:
        if self.N is not None:
            self._check("N", self.n, MAX_N)
            if self.n == self.N:
                object.__setattr__(self, "N", None)
        self._check("p", 1, self.q - 1)
        if gcd(self.p, self.q) != 1:
            raise ValueError(f"p must be coprime to q={self.q}, got {self.p}")

    @property
    def _slack(self) -> int:
        return (self.N or self.n) - self.n

    @property
    def _residue(self) -> int:
        return self.a

    def _cell_checks(self, n: int) -> Collection[int]:
        """n and the powers of q below it; for N > n, also as many of the top positions as it takes."""
        chosen = set(super()._cell_checks(n))
        lacking, i = self._moduli[0] - 1 - (self.q - 1) * sum(chosen), n
        while lacking > 0 and i > 1:
            i -= 1
            if i not in chosen:
                chosen.add(i)
                lacking -= (self.q - 1) * i
        return chosen

    def _why_no_encoder(self) -> str:
        if DiffVT(self.n, self.q).k > 0:
            return f"N={self.N} needs all {self.n} positions as checks; {super()._why_no_encoder()}"
        return super()._why_no_encoder()

    def _scaled(self, words: Symbols, power: int) -> Symbols:
        """Γ_p(x) is Diff(p·x), so the kernels see p·x and never p."""
        if self.p == 1:
            return words
        return (words.astype(np.uint32) * pow(self.p, power, self.q) % self.q).astype(words.dtype, "C")

    def _labels(self, words: Symbols) -> Integers:
        return super()._labels(self._scaled(words, 1))

    def _mend(self, reads: Symbols, labels: Integers, out: Symbols, status: Statuses) -> None:
        super()._mend(self._scaled(reads, 1), labels, out, status)
        if self.p != 1 and out.shape[1] == self.n:
            out[:] = self._scaled(out, -1)

    def _encode_into(self, messages: Symbols, out: Symbols) -> None:
        super()._encode_into(messages, out)
        if self.p != 1:
            out[:] = self._scaled(out, -1)
