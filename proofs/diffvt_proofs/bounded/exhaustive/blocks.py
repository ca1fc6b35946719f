"""Cut the reads of one length into blocks that share a prefix, and find the words that can cause them.

Memory depends on the size of a block, not on the number of blocks.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from diffvt_proofs.core.shapes import Group, Shape
from diffvt_spec.words import Word


def free_symbols(q: int, length: int, budget: float) -> int:
    """How many symbols of a word can vary in a block of at most `budget` words; one, at the least."""
    free = min(1, length)
    while free < length and q ** (free + 1) <= budget:
        free += 1
    return free


def word_at(index: int, q: int, length: int) -> Word:
    """The word x with Σ x_i·qⁱ = index."""
    return tuple(index // q**i % q for i in range(length))


def words_at(indices: NDArray[Any], q: int, length: int) -> NDArray[Any]:
    """`word_at` for an array of indices."""
    words = np.empty((length, len(indices)), np.uint8 if q <= 256 else np.uint16)
    for row in words:
        quotient = indices // q
        row[:], indices = indices - quotient * q, quotient
    return np.ascontiguousarray(words.T)


def words_from(prefix: Word, q: int, length: int) -> NDArray[Any]:
    """Every word that starts with the prefix."""
    words = words_at(np.arange(q ** (length - len(prefix))) * q ** len(prefix), q, length)
    words[:, : len(prefix)] = prefix
    return words


def locate(shard: int, counts: Sequence[int]) -> tuple[int, int]:
    """Which part a shard belongs to, and its number within the part."""
    for part, count in enumerate(counts):
        if shard < count:
            return part, shard
        shard -= count
    raise IndexError(shard)


@dataclass(frozen=True)
class Block:
    """The reads of a group that start with `prefix`, and their sources.

    A source is one shape, undone with one choice of the lost symbols. It turns the read whose tail is r into
    the word with a fixed head and the tail of index `base + weights·r`.
    """

    group: Group
    prefix: Word
    n: int
    q: int

    @property
    def free(self) -> int:
        return self.group.length - len(self.prefix)

    @cached_property
    def _sources(self) -> list[tuple[Word, int, list[int]]]:
        return [source for shape in self.group.shapes for source in self._undo(shape)]

    def _undo(self, shape: Shape) -> list[tuple[Word, int, list[int]]]:
        q, fixed = self.q, len(self.prefix)
        # The head ends before anything that the read's tail holds, which after a swap may come early.
        cut = min(max(shape[:fixed], default=0), *(i - 1 for i in shape[fixed:] if i), self.n)
        weights = [q ** (i - 1 - cut) if i else 0 for i in shape[fixed:]]
        word = [0] * self.n
        for i, symbol in zip(shape, self.prefix, strict=False):
            if i:
                word[i - 1] = symbol
        lost = sorted(set(range(1, self.n + 1)) - set(shape))
        sources = []
        for symbols in product(range(q), repeat=len(lost)):
            for i, symbol in zip(lost, symbols, strict=True):
                word[i - 1] = symbol
            base = sum(word[i - 1] * q ** (i - 1 - cut) for i in (*lost, *shape[:fixed]) if i > cut)
            sources.append((tuple(word[:cut]), base, weights))
        return sources

    @cached_property
    def _starts(self) -> dict[Word, int]:
        starts, size = {}, 0
        for head in sorted(dict.fromkeys(head for head, _, _ in self._sources), key=len):
            starts[head], size = size, size + self.q ** (self.n - len(head))
        return starts

    @property
    def heads(self) -> list[Word]:
        """The heads whose tables of labels, laid end to end, cover every source."""
        return list(self._starts)

    def offsets(self, start: int, stop: int) -> NDArray[np.int64]:
        """What tail symbols start to stop − 1 add to each source's index, for each of their values."""
        weights = np.array([weights for _, _, weights in self._sources], np.int64)
        symbols = words_at(np.arange(self.q ** (stop - start)), self.q, stop - start)
        return weights[:, start:stop] @ symbols.T.astype(np.int64)

    def table_bases(self) -> NDArray[np.int64]:
        """Plus an offset, the source's place in the tables."""
        return np.array([self._starts[head] + base for head, base, _ in self._sources], np.int64)

    def word_maps(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """For each source, (constant, factor) such that constant + factor·offset is the word's own index."""
        q = self.q
        constants = [
            sum(s * q**i for i, s in enumerate(head)) + base * q ** len(head)
            for head, base, _ in self._sources
        ]
        return np.array(constants, np.int64), np.array(
            [q ** len(head) for head, _, _ in self._sources], np.int64
        )

    def read(self, index: int) -> Word:
        return (*self.prefix, *word_at(index, self.q, self.free))
