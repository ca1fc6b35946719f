"""A burst of at most t: a binary row finds it, and shifted codes on every stride correct it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from diffvt._codes.composed import Composed
from diffvt._codes.diff_vt import DiffVT
from diffvt._codes.halves import Halves
from diffvt._codes.joint import BySize
from diffvt._codes.runs import LimitedVT
from diffvt._codes.shifted import DiffSVT
from diffvt._codes.systematic import Systematic
from diffvt._errors import Errors
from diffvt._kernels import locator
from diffvt._numbers import MAX_N, MAX_SIZES, NoGuarantee, ceil_log, integer
from diffvt._piece import Piece
from diffvt._types import Flags, Integers, Symbols


def strides(n: int, q: int, t: int, P: int) -> Piece:
    """For each s ≤ t, each of the s interleaved rows has a Diff-SVT label."""
    sizes = range(1, t + 1)
    return BySize([DiffSVT(n // s, q, P)._rows(n, s) for s in sizes], {s: s - 1 for s in sizes})


class SecondRow(Systematic):
    """Construction 8. Its marker needs a third symbol, so a binary row has the marker 001 instead."""

    def __init__(self, n: int, q: int, P: int) -> None:
        self.n, self.q, self.P, self.m = n, q, P, ceil_log(q * (P + 1), q)

    @cached_property
    def k(self) -> int:
        k = self.n - 3 * (self.m + 2) - self._marker_length
        return k if k >= 2 else 0

    @cached_property
    def _check_code(self) -> Piece:
        return strides(self.k, self.q, 2, self.P)

    @property
    def _radices(self) -> tuple[int, ...]:
        return (self.q**self.m, self.q**2) * 3

    @property
    def _marker_length(self) -> int:
        return 3 if self.q == 2 else 7

    def _marker(self, messages: Symbols, checksums: Symbols) -> Symbols:
        if self.q == 2:
            return super()._marker(messages, checksums)
        last, beta = messages[:, -1], checksums[:, 0]
        gamma = np.where((last != 0) & (beta != 0), 0, np.where((last != 1) & (beta != 1), 1, 2))
        return np.column_stack([last, last, gamma, gamma, gamma, beta, beta])


class Located(Piece):
    """Binary words dense in 0ᵗ1ᵗ. The pattern's label finds the burst, and the strides' labels correct it."""

    def __init__(self, n: int, t: int, delta: int, P: int) -> None:
        self.n, self.q, self.t, self.delta, self.strides = n, 2, t, min(delta, n + 1), strides(n, 2, t, P)

    @property
    def _moduli(self) -> tuple[int, ...]:
        return (4, 2 * self.n, *self.strides._moduli)

    def _scan(self, words: Symbols) -> tuple[Integers, Flags]:
        labels, dense = np.empty((len(words), 2), np.int64), np.empty(len(words), bool)
        locator.label(words, self.t, self.delta, labels, dense)
        return labels, dense

    def _labels(self, words: Symbols) -> Integers:
        return np.hstack([self._scan(words)[0], self.strides._labels(words)])

    def _admits(self, words: Symbols) -> Flags:
        return self._scan(words)[1]

    def _restore(self, reads: Symbols, labels: Integers, spans: Integers) -> Symbols:
        if reads.shape[1] == self.n:
            return reads
        spans, scratch = np.empty((len(reads), 2), np.int64), np.empty((2, reads.shape[1] + 1), np.int64)
        locator.locate(reads, self.n, self.t, labels, scratch, spans)
        return self.strides._restore(reads, np.ascontiguousarray(labels[:, 2:]), spans)


class _TwoRows(Composed):
    """The label has many residues, so they are one parameter. Those left out are 0."""

    residues: tuple[int, ...]

    def _check_residues(self) -> None:
        if not isinstance(self.residues, tuple | list) or len(self.residues) > len(self._moduli):
            raise ValueError(
                f"residues must be a tuple of at most {len(self._moduli)} integers, got {self.residues!r}"
            )
        pairs = enumerate(zip(self.residues, self._moduli, strict=False))
        residues = [integer(f"residues[{i}]", value, 0, modulus - 1) for i, (value, modulus) in pairs]
        while residues and not residues[-1]:
            residues.pop()
        object.__setattr__(self, "residues", tuple(residues))

    @cached_property
    def _coset(self) -> tuple[int, ...]:
        return self.residues + (0,) * (len(self._moduli) - len(self.residues))

    def _with_coset(self, label: list[int]) -> Self:
        return replace(self, residues=tuple(label))


@dataclass(frozen=True, repr=False)
class UpTo2(_TwoRows):
    """Corrects one burst of at most two deletions or insertions (Constructions 7 and 8).

    The first row is in Levenshtein's code, and has no stretch of period 2 longer than `ell`. The second row
    follows Construction 8 where that gives an encoder (q even, n large enough), and otherwise Construction 7;
    `construction` overrides the choice. `residues` are the first row's syndrome and then, in Construction 7,
    a₁, b₁, a₂, b₂, a₃, b₃.

    >>> UpTo2(n=300, q=4).redundancy
    19
    """

    n: int
    q: int
    residues: tuple[int, ...] = ()
    ell: int | None = None
    P: int | None = None
    construction: int | None = None

    _name = "upto2"

    def _check_parameters(self) -> None:
        self._check("n", 2, MAX_N)
        if self.q == 2:
            raise ValueError("q must be at least 3, or there is no second row (planes takes q=2), got 2")
        self._check_optional(ell=2, P=1)
        if self.construction is not None:
            self._check("construction", 7, 8)
        if self.construction == 8 and (self.q % 2 or not self._second_row.k):
            least = 2 + 3 * (self._second_row.m + 2) + self._second_row._marker_length
            raise ValueError(
                f"construction=8 needs an even q, and with this P, n ≥ {least}; got n={self.n}, q={self.q}"
            )
        self._check_residues()
        if self._first_row.ell > self._second_row.P:
            raise NoGuarantee(
                f"P must be at least ell={self._first_row.ell}, or the window can miss, got {self.P}"
            )

    @property
    def _errors(self) -> Errors:
        return Errors("upto", 2)

    @cached_property
    def _first_row(self) -> LimitedVT:
        given = self.residues[0] if isinstance(self.residues, tuple | list) and self.residues else 0
        base = DiffVT(self.n, 2, integer("residues[0]", given, 0, 2 * self.n - 1))
        return LimitedVT(base, self.ell, ceil_log(self.n, 2) + 3, period=2)

    @cached_property
    def _second_row(self) -> SecondRow:
        return SecondRow(self.n, (self.q + 1) // 2, self.P or self._first_row.ell + 1)

    @cached_property
    def _inner(self) -> Piece:
        first, second = self._first_row, self._second_row
        has_encoder = self.q % 2 == 0 and first.k and second.k
        if (self.construction or (8 if has_encoder else 7)) == 8:
            return Halves(self.q, first, second)
        return Halves(self.q, first, strides(self.n, second.q, 2, second.P))

    def _why_no_encoder(self) -> str:
        if self.q % 2:
            return (
                f"with q odd the column (1, {self.q // 2}) is no symbol, so the two rows cannot be encoded "
                f"independently; marker:n={self.n},q={self.q},errors=upto:2 corrects the same errors"
            )
        if self.construction == 7:
            return "the paper's encoder lands in Construction 8, not Construction 7"
        if self._first_row.ell < self._first_row.ensured:
            return f"it ensures stretches of at most {self._first_row.ensured}, so ell must be that or more"
        return super()._why_no_encoder()


@dataclass(frozen=True, repr=False)
class UpTo(_TwoRows):
    """Corrects one burst of at most t deletions or insertions (Remark 5, Example 5). It has no encoder.

    Every `delta` bits of the first row contain 0ᵗ1ᵗ; by default δ = t·2^(2t+1)·⌈log₂ n⌉, and P = 2δ.
    `residues` are the first row's two for the pattern, then a Diff-SVT pair for each of its strides, and then
    a pair for each stride of the second row.

    >>> word = [0, 1, 3, 2, 2, 0, 1, 1, 3, 0, 2, 1]
    >>> UpTo(n=12, q=4, t=3).containing(word).correct(word[:4] + word[7:]).tolist() == word
    True
    """

    n: int
    q: int
    t: int
    residues: tuple[int, ...] = ()
    delta: int | None = None
    P: int | None = None

    _name = "upto"

    def _check_parameters(self) -> None:
        self._check("t", 1, min(self.n, MAX_SIZES))
        self._check_optional(delta=2 * self.t, P=1)
        self._check_residues()
        if self.P and self._safe_window > self.P:
            raise NoGuarantee(
                f"P must be at least {self._safe_window}, the smaller of 2·delta and n, got {self.P}"
            )

    @property
    def _errors(self) -> Errors:
        return Errors("upto", self.t)

    @property
    def _density(self) -> int:
        return self.delta or self.t * 2 ** (2 * self.t + 1) * max(1, ceil_log(self.n, 2))

    @property
    def _safe_window(self) -> int:
        return min(2 * self._density, self.n)

    @cached_property
    def _inner(self) -> Piece:
        P = self.P or self._safe_window
        first = Located(self.n, self.t, self._density, P)
        return first if self.q == 2 else Halves(self.q, first, strides(self.n, (self.q + 1) // 2, self.t, P))

    def _why_no_encoder(self) -> str:
        other = f"marker:n={self.n},q={self.q},errors={self.errors}"
        return f"the paper gives none for Remark 5; {other} corrects the same errors, and has one"
