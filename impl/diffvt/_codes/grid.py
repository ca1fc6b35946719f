"""The codes whose rows and bit planes each have one syndrome. They all share the kernels of the grid."""

from collections.abc import Collection
from functools import cached_property
from types import ModuleType

import numpy as np

from diffvt._batch import Statuses
from diffvt._code import Code
from diffvt._kernels import grid, grid_lanes
from diffvt._kernels.cells import ASCENTS, Grid
from diffvt._kernels.jit import FAILED
from diffvt._kernels.lanes import LANES
from diffvt._kernels.tiles import LONGEST
from diffvt._numbers import powers_below
from diffvt._types import Flags, Integers, Spans, Symbols


class Gridded(Code):
    """A subclass says how it differs from one row of Diff-VT. `_kernels.cells` explains the terms."""

    @property
    def _kind(self) -> int:
        return ASCENTS

    @property
    def _shape(self) -> tuple[int, int]:
        """The number of rows, and of planes."""
        return 1, 1

    @property
    def _slack(self) -> int:
        return 0

    @property
    def _residue(self) -> int:
        """That of every cell."""
        return 0

    @property
    def _cell_q(self) -> int:
        return self.q if self._shape[1] == 1 else 2

    def _cell_checks(self, n: int) -> Collection[int]:
        """The check positions of a cell of length n, counted from 1."""
        return powers_below(n, self._cell_q) | {n}

    def _period(self, n: int) -> int:
        return 2 * n if self._errors.sub else n + self._slack

    @property
    def _row_lengths(self) -> list[tuple[int, int]]:
        """The length of the first row and of the last, each with the number of rows that it stands for."""
        t = self._shape[0]
        return [(-(-self.n // t), self.n % t), (self.n // t, t - self.n % t)]

    @cached_property
    def k(self) -> int:
        """The length of a message, in symbols; 0 if n is too small for the encoder."""
        return sum(count * (n - len(self._cell_checks(n))) for n, count in self._row_lengths)

    @cached_property
    def _moduli(self) -> tuple[int, ...]:
        unit, planes = self._cell_q if self._kind == ASCENTS else 1, self._shape[1]
        return sum(((unit * self._period(n),) * (count * planes) for n, count in self._row_lengths), ())

    @property
    def _coset(self) -> tuple[int, ...]:
        return (self._residue,) * len(self._moduli)

    @cached_property
    def _grid(self) -> Grid:
        long, short = (sorted(self._cell_checks(n)) for n, _ in self._row_lengths)
        return Grid(
            n=self.n,
            t=self._shape[0],
            planes=self._shape[1],
            q=self._cell_q,
            kind=self._kind,
            sub=self._errors.sub,
            slack=self._slack,
            checks=np.array(long + short, np.int64),
            split=len(long),
        )

    @cached_property
    def _fits_lanes(self) -> bool:
        (longest, _), (shortest, _) = self._row_lengths
        return self.q <= 256 and shortest >= 2 and longest + self._slack <= LONGEST

    def _kernels(self, batch: Symbols) -> ModuleType:
        """Both modules have the same kernels, with the same results."""
        return grid_lanes if len(batch) >= LANES and self._fits_lanes else grid

    def _labels(self, words: Symbols) -> Integers:
        labels = np.empty((len(words), len(self._moduli)), np.int64)
        self._kernels(words).label(words, self._grid, labels)
        return labels

    def _mend(self, reads: Symbols, labels: Integers, out: Symbols, status: Statuses) -> None:
        """The width of `out` says whether codewords or messages are wanted."""
        self._kernels(reads).decode(reads, self._grid, labels, out, status)

    def _restore(self, reads: Symbols, labels: Integers, spans: Integers) -> Symbols:
        if reads.shape[1] == self.n and not self._errors.sub:
            return reads
        words = np.empty((len(reads), self.n), reads.dtype)
        self._mend(reads, labels, words, np.empty(len(reads), np.uint8))
        return words

    def _encode(self, messages: Symbols) -> Symbols:
        words = np.empty((len(messages), self.n), messages.dtype)
        self._encode_into(messages, words)
        return words

    def _extract(self, words: Symbols) -> tuple[Symbols, Flags]:
        messages, status = np.empty((len(words), self.k), words.dtype), np.empty(len(words), np.uint8)
        self._mend(words, self._coset_label, messages, status)
        return messages, status != FAILED

    def _encode_into(self, messages: Symbols, out: Symbols) -> None:
        self._kernels(messages).encode(messages, self._grid, self._residue, out)

    def _correct_into(self, reads: Symbols, spans: Spans, out: Symbols, status: Statuses) -> None:
        self._mend(reads, self._coset_label, out, status)

    _decode_into = _correct_into
