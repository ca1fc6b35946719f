"""For each state of the automaton, the values that label(x) − label(y) can have on the way to it.

They are kept as bits: a row for each value of the other residues, and along it the residue of largest
modulus.
"""

from collections.abc import Iterator
from math import isqrt, prod
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from diffvt._kernels.jit import kernel
from diffvt._types import Integers
from diffvt_proofs.automata.trellis.automaton import Layer, stretches
from diffvt_proofs.automata.trellis.labels import Label
from diffvt_proofs.automata.trellis.layers import TooManyStates
from diffvt_spec.words import Word

Bits: TypeAlias = NDArray[np.uint64]

MAX_MODULUS = 1 << 31
MAX_BYTES = 3 << 29
KEPT_BYTES = 1 << 27
"""Within this every layer is kept for the walk back. Beyond it some are, and the rest are redone."""

MAX_CHOICES = 1 << 20
"""The edges that the walks of one batch may have to choose from, at one step."""

WORD_SECONDS = 1e-9


class Differences:
    def __init__(self, label: Label, layers: list[Layer], seconds: float) -> None:
        """Raises `TooManyStates` if the pass would take too much memory, or too many estimated seconds."""
        self.q, self.layers = label.layers.targets[0].shape[1], layers
        tables = [w.reshape(len(w) * self.q, len(label.moduli)) for w in label.layers.weights]
        self.sizes = [_size(layers, [t[:, r] for t in tables], m, self.q) for r, m in enumerate(label.moduli)]
        self.too_large = [m for m, size in zip(label.moduli, self.sizes, strict=True) if size > MAX_MODULUS]
        self.sizes = [1 if size > MAX_MODULUS else size for size in self.sizes]
        """For each residue, a modulus that tells all its differences apart; or 1, which leaves it out."""

        self.order = sorted(range(len(self.sizes)), key=self.sizes.__getitem__)
        self.moduli = np.array([1, *sorted(self.sizes)], np.int64)  # With the 1, there is always a row.
        self.tables = [np.column_stack([np.zeros(len(t), np.int64), t[:, self.order]]) for t in tables]
        self.shape = prod(self.moduli[:-1].tolist()), -(-int(self.moduli[-1]) // 64)
        words, n = min(prod(self.shape), 10**30), len(layers)
        size = 8 * words * max(layer.size for layer in layers)
        self.stride = 1 if size * n <= KEPT_BYTES else isqrt(n)
        work = (
            (words + 2 * min(self.shape[0], words))
            * sum(len(layer.sources) for layer in layers)
            * WORD_SECONDS
        )
        if size * (n // self.stride + self.stride + 1) > MAX_BYTES or work > seconds:
            limit = f"{MAX_BYTES / 2**30:g} GB" if work <= seconds else f"the time limit of {seconds:g} s"
            raise TooManyStates(
                f"the trellis has too many states: {max(layer.size for layer in layers):,} in a layer, "
                f"each with {prod(self.sizes):.3g} differences of the residues, need more than {limit}"
            )
        self._kept: dict[int, Bits] = {}

    def _shifts(self, i: int) -> Integers:
        layer = self.layers[i]
        return (self.tables[i][layer.x] - self.tables[i][layer.y]) % self.moduli

    def _onward(self, start: int, stop: int, bits: Bits) -> Iterator[Bits]:
        for i in range(start, stop):
            layer, before = self.layers[i], bits
            bits = np.zeros((layer.size, *self.shape), np.uint64)
            _advance(before, layer.sources, layer.targets, self._shifts(i), self.moduli, bits)
            yield bits

    def reach_zero(self) -> bool:
        """Whether two words that the automaton accepts have one label."""
        bits = self._kept[0] = np.zeros((1, *self.shape), np.uint64)
        bits[0, 0, 0] = 1
        for i, bits in enumerate(self._onward(0, len(self.layers), self._kept[0]), start=1):
            if i % self.stride == 0:
                self._kept[i] = bits
        self._last = bits
        return bool(bits[0, 0, 0] & np.uint64(1))

    def last(self) -> NDArray[np.bool_]:
        """Which differences the whole words can have: an axis for each residue. `reach_zero` comes first."""
        bits = np.unpackbits(self._last[0].view(np.uint8), axis=1, bitorder="little")[:, : self.moduli[-1]]
        return bits.astype(bool).reshape(self.moduli[1:]).transpose(np.argsort(self.order).astype(int))

    def pairs(self, differences: Integers) -> Iterator[tuple[Word, Word]]:
        """For each row, two words whose residues differ so, by a seeded walk back from the end."""
        widest = max(int(np.bincount(layer.targets).max()) for layer in self.layers)
        batch, rng = max(1, MAX_CHOICES // widest), np.random.default_rng(0)
        for first in range(0, len(differences), batch):
            yield from self._walked(differences[first : first + batch], rng)

    def _walked(self, differences: Integers, rng: np.random.Generator) -> list[tuple[Word, Word]]:
        n, count = len(self.layers), len(differences)
        states = np.zeros(count, np.int64)
        wanted = np.column_stack([states, differences[:, self.order]])
        x, y = np.zeros((2, count, n), np.int64)
        for start in reversed(range(0, n, self.stride)):
            stop = min(start + self.stride, n)
            stretch = [self._kept[start], *self._onward(start, stop - 1, self._kept[start])]
            for i in reversed(range(start, stop)):
                layer, bits = self.layers[i], stretch.pop()
                by_target = np.argsort(layer.targets, kind="stable")
                walks, edges = stretches(layer.targets[by_target], states)
                edges = by_target[edges]
                earlier = (wanted[walks] - self._shifts(i)[edges]) % self.moduli
                rows = np.ravel_multi_index(tuple(earlier[:, :-1].T), self.moduli[:-1]) if self.sizes else 0
                words = bits[layer.sources[edges], rows, earlier[:, -1] // 64]
                possible = np.flatnonzero(words >> (earlier[:, -1] % 64).astype(np.uint64) & np.uint64(1))
                counts = np.bincount(walks[possible], minlength=count)
                chosen = possible[np.cumsum(counts) - 1 - rng.integers(counts)]
                edges, wanted = edges[chosen], earlier[chosen]
                states, x[:, i], y[:, i] = layer.sources[edges], layer.x[edges], layer.y[edges]
        return [
            (tuple(u), tuple(v)) for u, v in zip((x % self.q).tolist(), (y % self.q).tolist(), strict=True)
        ]


def _size(layers: list[Layer], weights: list[Integers], modulus: int, q: int) -> int:
    """The modulus; or if it is large and the differences are not, a smaller one that keeps their signs."""
    if modulus <= 2 * q * len(layers):
        return modulus
    ends = np.zeros((2, 1), np.int64)
    for layer, added in zip(layers, weights, strict=True):
        gaps, before = added[layer.x] - added[layer.y], ends[:, layer.sources]
        ends = np.full((2, layer.size), np.iinfo(np.int64).min)
        np.maximum.at(ends[0], layer.targets, before[0] + gaps)
        np.maximum.at(ends[1], layer.targets, before[1] - gaps)
    return min(modulus, 2 * int(ends.max()) + 1)


@kernel
def _advance(
    before: Bits, sources: Integers, targets: Integers, shifts: Integers, moduli: Integers, after: Bits
) -> None:
    """Along each edge, add its shift to every difference of its source.

    Each row is first written twice over, end to end, so that a rotation is a stretch of it.
    """
    _, rows, words = before.shape
    length, last = moduli[-1], -1
    twice, filled = np.zeros((rows, 2 * words + 2), np.uint64), np.zeros(rows, np.bool_)
    moved, spare = np.empty(rows, np.int64), ~np.uint64(0) >> np.uint64(-length % 64)
    for edge in range(len(sources)):
        if sources[edge] != last:
            last = sources[edge]
            for row in range(rows):
                twice[row] = 0
                filled[row] = False
                for w in range(words):
                    bits, at = before[last, row, w], w + length // 64
                    filled[row] |= bits != 0
                    twice[row, w] |= bits
                    twice[row, at] |= bits << np.uint64(length % 64)
                    twice[row, at + 1] |= bits >> np.uint64(1) >> np.uint64(63 - length % 64)
        moved[0], known = 0, 1
        for axis in range(len(moduli) - 2, -1, -1):  # Where each row goes, the last of its residues first.
            for value in range(moduli[axis] - 1, -1, -1):
                shifted = value + shifts[edge, axis]
                shifted -= moduli[axis] * (shifted >= moduli[axis])
                for row in range(known):
                    moved[value * known + row] = moved[row] + shifted * known
            known *= moduli[axis]
        start, target = length - shifts[edge, -1], targets[edge]
        skip, down, up = np.uint64(start // 64), np.uint64(start % 64), np.uint64(63 - start % 64)
        for row in range(rows):
            if filled[row]:
                to = np.uint64(moved[row])
                for w in range(words):
                    low, high = twice[row, skip + np.uint64(w)], twice[row, skip + np.uint64(w + 1)]
                    after[target, to, w] |= low >> down | high << np.uint64(1) << up
                after[target, to, words - 1] &= spare
