"""The size of every coset, by one pass back over the positions with a count for each value of the sums."""

from collections.abc import Callable, Hashable, Iterator
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from diffvt._kernels.jit import kernel
from diffvt._types import Integers
from diffvt_proofs.automata.trellis.labels import Label
from diffvt_proofs.automata.trellis.layers import Layers


class Counts:
    """Table i gives, for each state at position i and each *cell*, the ways to end a word from there.

    A cell is a value of each sum, mod its entry in `shape`. A count is a row of *limbs*, lowest first, each
    of which stands for `digits` digits in base q. So a message is a rank as it stands.
    """

    def __init__(self, layers: Layers, shape: tuple[int, ...]) -> None:
        self.layers, self.shape, self.q = layers, shape, layers.targets[0].shape[1]
        self.digits = max(d for d in range(1, 63) if self.q**d <= 1 << 62)
        self.base, n = self.q**self.digits, len(layers.targets)
        states = [*map(len, layers.targets), 1]
        self.sizes = [(states[i], prod(shape), (n - i) // self.digits + 1) for i in range(n + 1)]

    @property
    def seconds(self) -> float:
        """An estimate, with the listing of the cosets."""
        steps = (int((targets >= 0).sum()) for targets in self.layers.targets)
        work = sum(
            count * cells * (limbs + 2) for count, (_, cells, limbs) in zip(steps, self.sizes, strict=False)
        )
        return min(work, 10**30) * 2e-9 + self.listing_seconds

    @property
    def listing_seconds(self) -> float:
        return min(prod(self.shape), 10**27) * 6e-6

    def bytes_of(self, every_table: bool) -> int:
        entries = list(map(prod, self.sizes))
        return 8 * sum(entries) if every_table else 16 * max(entries) + 300 * prod(self.shape)

    def first(
        self, room: Integers | None = None, progress: Callable[[float], None] = lambda done: None
    ) -> Integers:
        """Table 0. With `room`, all the tables are left there, in the order of their positions."""
        end, table = sum(map(prod, self.sizes)), np.empty(0, np.int64)
        for i in reversed(range(len(self.sizes))):
            later, start = table, end - prod(self.sizes[i])
            table = (
                np.zeros(self.sizes[i], np.int64) if room is None else room[start:end].reshape(self.sizes[i])
            )
            if i == len(self.layers.targets):
                table[0, 0, 0] = 1
            else:
                shape = np.array(self.shape, np.int64)
                _count(later, self.layers.targets[i], self.layers.weights[i] % shape, shape, self.base, table)
            end = start
            progress(1 - i / len(self.sizes))
        return table

    def words(self, first: Integers) -> NDArray[Any]:
        """How many each cell has, as Python's integers."""
        powers = np.array([self.base**j for j in range(first.shape[2])], object)
        return first.sum(axis=0).astype(object) @ powers


class LabelCounts(Counts):
    """A sum that never reaches its modulus needs only as many cells as it has values."""

    def __init__(self, label: Label) -> None:
        self.label, weights = label, label.layers.weights
        self.lows, highs = (sum(end(w, (0, 1), initial=0) for w in weights) for end in (np.min, np.max))
        spans = np.asarray(highs - self.lows + 1).tolist()
        super().__init__(label.layers, tuple(map(min, spans, label.moduli)))

    def cosets(self, first: Integers) -> Iterator[tuple[Hashable, int, int]]:
        """From table 0: each label that a word has, its cell, and its number of words."""
        sizes, shape = self.words(first), np.array(self.shape, np.int64)
        cells = np.flatnonzero(sizes)
        sums = self.lows + (values_of(cells, self.shape) - self.lows) % shape
        for cell, each in zip(cells.tolist(), sums.tolist(), strict=True):
            if (label := self.label.at(each)) is not None:
                yield label, cell, sizes[cell]


def values_of(cells: Integers, shape: tuple[int, ...]) -> Integers:
    """A row of sums for each cell."""
    return np.column_stack(np.unravel_index(cells, (1, *shape)))[:, 1:]


@kernel
def _count(
    later: Integers, targets: Integers, shifts: Integers, shape: Integers, base: int, out: Integers
) -> None:
    """Add to each state's counts those of each of its targets, moved by the step. `out` starts at 0."""
    _, cells, limbs = later.shape
    moved = np.empty(cells, np.int64)
    for state in range(len(targets)):
        for symbol in range(targets.shape[1]):
            target = targets[state, symbol]
            if target < 0:
                continue
            moved[0], known = 0, 1
            for axis in range(len(shape) - 1, -1, -1):
                for value in range(shape[axis] - 1, -1, -1):
                    shifted = value + shifts[state, symbol, axis]
                    shifted -= shape[axis] * (shifted >= shape[axis])
                    for cell in range(known):
                        moved[value * known + cell] = moved[cell] + shifted * known
                known *= shape[axis]
            for cell in range(cells):
                carry, to = 0, moved[cell]
                for limb in range(limbs):
                    total = out[state, to, limb] + later[target, cell, limb] + carry
                    carry = int(total >= base)
                    out[state, to, limb] = total - carry * base
                if carry:
                    out[state, to, limbs] += 1
