"""The piece that `_kernels.shifted` serves."""

from functools import cached_property
from types import ModuleType

import numpy as np

from diffvt._kernels import shifted, shifted_lanes
from diffvt._kernels.lanes import LANES
from diffvt._kernels.shifted import Layout, Rule
from diffvt._kernels.tiles import LONGEST
from diffvt._piece import Piece
from diffvt._types import Flags, Integers, Symbols


class ShiftedRows(Piece):
    """The rows of a word from `rule.first` on. Any earlier rows of its results are the caller's to fill.

    So is the start of a message, of `skipped` symbols.
    """

    def __init__(
        self, n: int, rule: Rule, coset: tuple[int, int], layout: Layout | None, skipped: int = 0
    ) -> None:
        self.n, self.q, self.rule, self.layout, self.skipped = n, rule.q, rule, layout, skipped
        self.rows, self.residues = rule.t - rule.first, coset

    @cached_property
    def k(self) -> int:
        if self.layout is None:
            return 0
        t, first = self.rule.t, self.rule.first
        earlier = first * (self.n // t) + min(first, self.n % t)
        return self.skipped + self.n - earlier - self.rows * len(self.layout.checks)

    @cached_property
    def _moduli(self) -> tuple[int, ...]:
        return (self.q * self.rule.period, self.rule.sum_modulus) * self.rows

    @property
    def _coset(self) -> tuple[int, ...]:
        return self.residues * self.rows

    def _kernels(self, batch: Symbols) -> ModuleType:
        """A single row needs no gathering, so it gains too little from the lanes."""
        t, period = self.rule.t, self.rule.period
        fits = self.q <= 256 and t > 1 and 2 * t <= self.n <= LONGEST * t and period <= LONGEST
        return shifted_lanes if fits and len(batch) >= LANES else shifted

    def _labels(self, words: Symbols) -> Integers:
        labels = np.empty((len(words), 2 * self.rows), np.int64)
        self._kernels(words).label(words, self.rule, labels)
        return labels

    def _restore(self, reads: Symbols, labels: Integers, spans: Integers) -> Symbols:
        if reads.shape[1] == self.n:
            return reads
        words = np.empty((len(reads), self.n), reads.dtype)
        self._kernels(reads).restore(reads, self.rule, labels, spans, words)
        return words

    def _encode(self, messages: Symbols) -> Symbols:
        assert self.layout
        words = np.empty((len(messages), self.n), messages.dtype)
        shifted.encode(messages, self.skipped, self.rule, self.layout, words)
        return words

    def _extract(self, words: Symbols) -> tuple[Symbols, Flags]:
        assert self.layout
        messages, valid = np.empty((len(words), self.k), words.dtype), np.ones(len(words), bool)
        shifted.extract(words, self.skipped, self.rule, self.layout, messages, valid)
        return messages, valid
