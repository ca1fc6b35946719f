"""The reads of a list of words: by compiled patterns for a built-in model, or by calling a user's ball."""

from array import array
from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from diffvt._types import Integers
from diffvt_proofs.bounded.exhaustive import keys as kernels
from diffvt_proofs.bounded.exhaustive.keys import Hashes
from diffvt_proofs.bounded.exhaustive.patterns import patterns
from diffvt_proofs.core.shapes import confuses_all, read_of_any_two
from diffvt_proofs.usercode.words import Words
from diffvt_spec.code import Code
from diffvt_spec.words import Word

ONE_COSET = np.empty(0, np.int32)


class Reads:
    """The plain way, for any ball. `cosets` numbers the coset of each word, or is `ONE_COSET`."""

    def __init__(self, code: Code, words: Words, cosets: NDArray[np.int32]) -> None:
        self.code, self.words, self.cosets = code, words, cosets
        self.low = np.uint64((1 << len(words).bit_length()) - 1)
        self.ball = lru_cache(maxsize=64)(self._ball)

    def coset(self, word: int) -> int:
        return int(self.cosets[word]) if len(self.cosets) else 0

    def _ball(self, word: int) -> set[Word]:
        return self.code.ball(self.words[word])

    def _hash(self, word: int, read: Word) -> int:
        return hash((self.coset(word), read)) * kernels.COSET_FACTOR % 2**64

    def keys(self, shard: int, shards: int) -> Iterator[Hashes]:
        """The shard's keys, sorted. If they are far more than its share, some of them come first."""
        first, last = _share(shard, shards)
        kept, top = array("Q"), ~int(self.low)
        for word in range(len(self.words)):
            keys = (self._hash(word, read) & top | word for read in self._ball(word))
            kept.extend(key for key in keys if first <= key <= last)
        yield np.sort(np.asarray(kept, np.uint64))

    def runs(self, keys: Hashes, most: int) -> Iterator[tuple[Any, list[int]]]:
        """Each hash that more than `most` words have, with those words."""
        start, stop = kernels.next_run(keys, self.low, 0, most)
        while start < stop:
            yield keys[start] & ~self.low, np.unique(keys[start:stop] & self.low).tolist()
            start, stop = kernels.next_run(keys, self.low, stop, most)

    def with_hash(self, word: int, top: Any) -> set[Word]:
        return {read for read in self.ball(word) if self._hash(word, read) & ~int(self.low) == top}

    def pairs(self, keys: Hashes, need: int, most: int) -> Integers:
        """Up to `most` rows, each starting with two words that share `need` reads. No pair comes twice."""
        found = (
            (x, y)
            for top, words in self.runs(keys, 1)
            for x, y in combinations(words, 2)
            if self.coset(x) == self.coset(y) and len(shared := self.ball(x) & self.ball(y)) >= need
            if min(self._hash(x, read) for read in shared) & ~int(self.low) == top
        )
        return np.array(list(islice(found, most)), np.int64).reshape(-1, 2)

    def shared(self, pair: Integers) -> list[Word]:
        """Every read that the two words share, shortest first."""
        return sorted(sorted(self.ball(pair[0]) & self.ball(pair[1])), key=len)

    def one_shared(self, pair: Integers) -> Word:
        return self.shared(pair)[0]


class CompiledReads(Reads):
    def __init__(self, code: Code, words: Words, cosets: NDArray[np.int32], shortcut: bool) -> None:
        super().__init__(code, words, cosets)
        self.patterns, self.shortcut = patterns(code.errors, tuple(words.lengths), code.q, shortcut), shortcut
        self.listed = words.symbols, words.offsets, cosets

    def _hashes(self, word: int) -> tuple[int, Hashes]:
        sums, hashes = (np.empty(len(a), np.uint64) for a in (self.patterns.powers, self.patterns.constants))
        first, count = kernels.hash_reads(self.patterns, self.listed, word, sums, hashes)
        return first, hashes[:count]

    def _spelt(self, word: int, read: int) -> Word:
        return tuple(kernels.spell(self.patterns, self.listed, word, read).tolist())

    def keys(self, shard: int, shards: int) -> Iterator[Hashes]:
        share, per_word = np.array(_share(shard, shards), np.uint64), len(self.patterns.constants)
        room, is_whole = (
            per_word + int(1.1 * len(self.words) * per_word / shards / len(self.words.lengths)),
            False,
        )
        while not is_whole:
            keys = np.empty(room, np.uint64)
            count, is_whole = kernels.fill_keys(self.patterns, self.listed, share, self.low, keys)
            keys, room = keys[:count], 2 * room
            keys.sort()
            yield keys

    def with_hash(self, word: int, top: Any) -> set[Word]:
        first, hashes = self._hashes(word)
        return {self._spelt(word, first + i) for i in np.flatnonzero(hashes & ~self.low == top).tolist()}

    def pairs(self, keys: Hashes, need: int, most: int) -> Integers:
        out = np.empty((most, 3), np.int64)
        return out[: kernels.find_pairs(self.patterns, self.listed, keys, self.low, need, out)].copy()

    def shared(self, pair: Integers) -> list[Word]:
        sides = [(word, *self._hashes(word)) for word in pair[:2].tolist()]
        common = np.intersect1d(sides[0][2], sides[1][2])
        ours, theirs = (
            {self._spelt(word, first + i) for i in np.flatnonzero(np.isin(hashes, common)).tolist()}
            for word, first, hashes in sides
        )
        return sorted(sorted(ours & theirs), key=len)

    def one_shared(self, pair: Integers) -> Word:
        x, y, read = pair.tolist()
        if self.shortcut and confuses_all(self.code):
            return read_of_any_two(self.code, self.words[x], self.words[y])
        return self._spelt(x, read)


def _share(shard: int, shards: int) -> tuple[int, int]:
    """The first and last key of a shard. Shards split the top 32 bits, which a word's number leaves alone."""
    return ((shard << 32) // shards) << 32, ((((shard + 1) << 32) // shards) << 32) - 1
