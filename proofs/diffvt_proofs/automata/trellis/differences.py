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
from diffvt_proofs.automata.trellis.automaton import Layer
from diffvt_proofs.automata.trellis.residues import LocalLabel
from diffvt_proofs.core.results import Undecided
from diffvt_spec.words import Word

Bits: TypeAlias = NDArray[np.uint64]

MAX_BYTES = 3 << 29
KEPT_BYTES = 1 << 27
"""Within this every layer is kept for the walk back. Beyond it some are, and the rest are redone."""

WORD_SECONDS = 1e-9


class Differences:
    def __init__(self, label: LocalLabel, layers: list[Layer], seconds: float) -> None:
        """Raises `Undecided` if the pass would take too much memory, or too many estimated seconds."""
        order = np.argsort(label.moduli)
        self.moduli = np.array([1, *sorted(label.moduli)], np.int64)  # With the 1, there is always a row.
        self.tables = np.pad(label.tables[:, :, order.astype(int)], ((0, 0), (0, 0), (1, 0)))
        self.q, self.layers = label.q, layers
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
            raise Undecided(
                f"the trellis has too many states: {max(layer.size for layer in layers):,} in a layer, "
                f"each with {prod(label.moduli):.3g} residues, need more than {limit}"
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
        return bool(bits[0, 0, 0] & np.uint64(1))

    def pairs(self, count: int) -> list[tuple[Word, Word]]:
        """Some such pairs, each by a seeded walk back from the end. `reach_zero` comes first."""
        n, rng = len(self.layers), np.random.default_rng(0)
        states, wanted = [0] * count, np.zeros((count, len(self.moduli)), np.int64)
        x, y = np.zeros((2, count, n), np.int64)
        for start in reversed(range(0, n, self.stride)):
            stop = min(start + self.stride, n)
            stretch = [self._kept[start], *self._onward(start, stop - 1, self._kept[start])]
            for i in reversed(range(start, stop)):
                layer, shifts, bits = self.layers[i], self._shifts(i), stretch.pop()
                for walk in range(count):
                    edges = np.flatnonzero(layer.targets == states[walk])
                    earlier = (wanted[walk] - shifts[edges]) % self.moduli
                    rows = (
                        np.ravel_multi_index(tuple(earlier[:, :-1].T), self.moduli[:-1])
                        if len(self.moduli) > 1
                        else 0
                    )
                    held = bits[layer.sources[edges], rows, earlier[:, -1] // 64] >> (
                        earlier[:, -1] % 64
                    ).astype(np.uint64)
                    choice = rng.choice(np.flatnonzero(held & np.uint64(1)))
                    edge, wanted[walk] = edges[choice], earlier[choice]
                    states[walk], x[walk, i], y[walk, i] = layer.sources[edge], layer.x[edge], layer.y[edge]
        return [
            (tuple(u), tuple(v)) for u, v in zip((x % self.q).tolist(), (y % self.q).tolist(), strict=True)
        ]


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
