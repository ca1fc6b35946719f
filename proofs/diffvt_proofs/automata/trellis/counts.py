"""The size of every coset, by one pass back over the positions with a count for each value of the residues."""

from collections.abc import Iterator
from math import log2, prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from diffvt_proofs.automata.trellis.labels import Label


class Counts:
    """A table has an axis for the state, and one for each sum, which is kept mod its entry in `shape`."""

    def __init__(self, label: Label) -> None:
        self.label, layers = label, label.layers
        self.lows, highs = (
            [
                sum(column)
                for column in zip(*(ends(w, (0, 1), initial=0).tolist() for w in layers.weights), strict=True)
            ]
            for ends in (np.min, np.max)
        )
        spans = zip(self.lows, highs, label.moduli, strict=True)
        self.shape = tuple(min(high - low + 1, modulus) for low, high, modulus in spans)
        self.bits = len(layers.targets) * log2(layers.targets[0].shape[1])

    def cost(self, every_table: bool = False) -> tuple[float, float]:
        """The estimated seconds and bytes. Entries are Python's integers wherever 64 bits could overflow."""
        cells, layers = min(prod(self.shape), 10**18), self.label.layers.targets
        bits = self.bits / 2 if every_table else self.bits
        nanoseconds, size = (4, 8) if self.bits < 62 else (40 + self.bits / 40, 40 + bits / 7.5)
        steps, states = sum(int((targets >= 0).sum()) for targets in layers), list(map(len, layers))
        held = sum(states) if every_table else 2 * max(states) + 2
        return steps * (15_000 + cells * nanoseconds) / 1e9, held * cells * size

    def tables(self) -> Iterator[NDArray[Any]]:
        """From position n back to 0: the number of ways to end a word from each state, by what they add."""
        layers, axes = self.label.layers, tuple(range(len(self.shape)))
        table = np.zeros((1, *self.shape), np.int64 if self.bits < 62 else object)
        table.flat[0] = 1
        yield table
        for targets, weights in zip(layers.targets[::-1], layers.weights[::-1], strict=True):
            later, table = table, np.empty((len(targets), *self.shape), table.dtype)
            moved: dict[Any, NDArray[Any]] = {}
            for state, row in enumerate(zip(targets.tolist(), weights.tolist(), strict=True)):
                steps = [(target, *shifts) for target, shifts in zip(*row, strict=True) if target >= 0]
                for step in steps:
                    if step not in moved:
                        moved[step] = np.roll(later[step[0]], step[1:], axes) if axes else later[step[0]]
                table[state] = sum((moved[step] for step in steps[1:]), moved[steps[0]])
                if len(moved) > len(later):
                    moved.clear()
            yield table

    def cosets(self, first: NDArray[Any]) -> Iterator[tuple[Any, tuple[int, ...], int]]:
        """From the table of position 0: each label that a word has, its cell, and its number of words."""
        for _, *cell in np.argwhere(first != 0).tolist():
            sums = [
                low + (at - low) % size for at, low, size in zip(cell, self.lows, self.shape, strict=True)
            ]
            if (label := self.label.at(sums)) is not None:
                yield label, tuple(cell), int(first[0, *cell])
