"""Properties of the balls of a list of words, by walking each word's reads and sorting their hashes.

It takes any errors, and any code whose words fit in memory. A shard takes one range of hashes.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from math import ceil, inf

import numpy as np
from numpy.typing import NDArray

from diffvt_proofs.bounded.exhaustive.blocks import words_at
from diffvt_proofs.bounded.exhaustive.keys import Hashes, spell_all
from diffvt_proofs.bounded.exhaustive.labels import label_numbers, label_seconds
from diffvt_proofs.bounded.exhaustive.patterns import has_shortcut, read_count
from diffvt_proofs.bounded.exhaustive.reads import ONE_COSET, CompiledReads, Reads
from diffvt_proofs.core import replay
from diffvt_proofs.core.checks import (
    DISJOINT,
    EXHAUSTIVE,
    LIST_SIZE,
    RECONSTRUCTION,
    Check,
    Engine,
    Pairs,
    cosets_and_windows,
)
from diffvt_proofs.core.results import MAX_PAIRS, Counterexample, Outcome
from diffvt_proofs.core.shapes import confuses_all
from diffvt_proofs.usercode import timing
from diffvt_proofs.usercode.codebook import Codebook
from diffvt_proofs.usercode.codes import UserCode, as_user_code, is_own
from diffvt_proofs.usercode.words import MAX_WORDS, Words
from diffvt_spec.errors import SINGLE
from diffvt_spec.words import Word

SHARD_READS = 1 << 24
MANY_SHARDS = 8
"""Each shard hashes every read. So past this many, they grow to four times the size before they multiply."""

SHARD_BALLS = 1 << 20
"""A user's ball is taken to be small, since the number of shards cannot depend on a measurement."""

MAX_READS_PER_WORD = 1 << 23
SPELT_SYMBOLS = 1 << 16


class DisjointByWalk(Engine):
    property = DISJOINT
    method = EXHAUSTIVE

    def applies(self, check: Check) -> bool:
        return as_user_code(check.code).is_listed or not check.code.errors.has_shapes

    def prepare(self) -> None:
        words = Words.of([(0,), (1,)], 2)
        code = Codebook(n=1, q=2, model=SINGLE, words=words)
        self.run(Check("", self.property, self.method, code), 0)

    def cover(self, check: Check) -> str:
        return cosets_and_windows(check.code)

    def size(self, check: Check) -> str:
        reads = self._reads_per_word(check)
        many = "too many reads to list" if reads == inf else f"about {reads:.3g} reads each"
        return f"{as_user_code(check.code).input_text} with {many}"

    def _takes_shortcut(self, check: Check) -> bool:
        return self.property == DISJOINT and has_shortcut(check.code.errors, as_user_code(check.code).lengths)

    def _reads_per_word(self, check: Check) -> float:
        code = check.code
        if not code.errors.has_shapes:
            return timing.ball_figures(code)[0]
        return read_count(code.errors, code.n, code.q, self._takes_shortcut(check))

    def walking_seconds(self, check: Check) -> float:
        count = as_user_code(check.code).input_count
        if count > MAX_WORDS or (reads := self._reads_per_word(check)) > MAX_READS_PER_WORD:
            return inf
        if not check.code.errors.has_shapes:
            return count * self.shards(check) * (timing.ball_figures(check.code)[1] + reads * 1e-6)
        return count * (self.shards(check) * (reads + check.code.n) * 3e-9 + reads * 2e-8) + reads * 1e-6

    def cost(self, check: Check) -> float:
        code = as_user_code(check.code)
        if (seconds := self.walking_seconds(check)) == inf:
            return inf
        return seconds + code.input_count * (
            timing.send_seconds(code) if code.is_listed else label_seconds(code)
        )

    def shards(self, check: Check) -> int:
        count = as_user_code(check.code).input_count
        if not check.code.errors.has_shapes:
            return ceil(count / SHARD_BALLS)
        shares = count * self._reads_per_word(check) / SHARD_READS
        return ceil(max(min(shares, MANY_SHARDS), shares / 4))

    def _reads(self, check: Check, words: Words, cosets: NDArray[np.int32]) -> Reads:
        if not check.code.errors.has_shapes:
            return Reads(check.code, words, cosets)
        return CompiledReads(check.code, words, cosets, self._takes_shortcut(check))

    def run(self, check: Check, shard: int) -> Outcome:
        words, cosets = _listed(as_user_code(check.code))
        return self.among(check, words, cosets, shard, self.shards(check))

    def among(
        self, check: Check, words: Words, cosets: NDArray[np.int32], shard: int, shards: int
    ) -> Outcome:
        largest = int(np.bincount(cosets).max()) if len(cosets) else len(words)
        if not len(words):
            return Outcome(0, largest=0)
        reads, cases = self._reads(check, words, cosets), len(words) if shard == 0 else 0
        for keys in reads.keys(shard, shards):
            if found := self._find(check, reads, keys):
                numbers, shared = found
                chosen = [words[number] for number in numbers]
                counterexample = {"words": list(map(list, chosen)), **self._named(shared)}
                holds = len(set(numbers)) == len(numbers) and replay.overlap(check.code, chosen, shared)
                origin = as_user_code(check.code).origin(numbers)
                return Outcome(
                    cases, replay.confirmed(counterexample | origin if holds else None), largest=largest
                )
        if shards == 1 and not len(keys):
            return Outcome(0, reason="no word has any read, so the scope holds no case")
        return Outcome(cases, largest=largest)

    def _find(self, check: Check, reads: Reads, keys: Hashes) -> tuple[list[int], list[Word]] | None:
        """The numbers of some words, and reads that they all share, which break the property."""
        pairs = reads.pairs(keys, 1, 1)
        return (pairs[0, :2].tolist(), [reads.one_shared(pairs[0])]) if len(pairs) else None

    def _named(self, reads: list[Word]) -> Counterexample:
        return {"read": list(reads[0])}

    def pairs(self, check: Check) -> Pairs | None:
        reads, shards = self._reads(check, *_listed(as_user_code(check.code))), self.shards(check)
        found: list[NDArray[np.int64]] = []
        for shard in range(shards):
            room = MAX_PAIRS + 1 - sum(map(len, found))
            for keys in reads.keys(shard, shards) if room else ():
                found[shard:] = [reads.pairs(keys, 1, room)]
                if len(found[shard]) == room:
                    break
        rows = np.concatenate(found)
        rows = rows[np.lexsort((rows[:, 1], rows[:, 0]))][:MAX_PAIRS]
        return Pairs(rows[:, :2], zip(_shared_reads(reads, rows)), sum(map(len, found)) <= MAX_PAIRS)


class ListSizeByWalk(DisjointByWalk):
    """No read lies in the balls of more than L words of a coset."""

    property = LIST_SIZE

    def applies(self, check: Check) -> bool:
        return is_own(check.code)

    def scope(self, check: Check) -> str:
        return f"{super().scope(check)}, list-size={check.bound}"

    def _find(self, check: Check, reads: Reads, keys: Hashes) -> tuple[list[int], list[Word]] | None:
        for top, words in reads.runs(keys, check.bound):
            owners = defaultdict[tuple[int, Word], list[int]](list)
            for word in words:
                for read in reads.with_hash(word, top):
                    (sources := owners[reads.coset(word), read]).append(word)
                    if len(sources) > check.bound:
                        return sources, [read]
        return None

    def pairs(self, check: Check) -> Pairs | None:
        return None


class ReconstructionByWalk(ListSizeByWalk):
    """Two balls of a coset share fewer than N reads, so N different reads of a word single it out."""

    property = RECONSTRUCTION

    def scope(self, check: Check) -> str:
        return f"{Engine.scope(self, check)}, reads={check.bound}"

    def _find(self, check: Check, reads: Reads, keys: Hashes) -> tuple[list[int], list[Word]] | None:
        pairs = reads.pairs(keys, check.bound, 1)
        return (pairs[0, :2].tolist(), reads.shared(pairs[0])[: check.bound]) if len(pairs) else None

    def _named(self, reads: list[Word]) -> Counterexample:
        return {"reads": list(map(list, reads))}


def _shared_reads(reads: Reads, rows: NDArray[np.int64]) -> Iterator[Word]:
    """A read for each pair. One call of a kernel spells many, since the call costs more than the work."""
    if not isinstance(reads, CompiledReads) or confuses_all(reads.code):
        yield from map(reads.one_shared, rows)
        return
    longest = int(reads.patterns.lengths.max())
    size = ceil(SPELT_SYMBOLS / (longest + 1))
    for start in range(0, len(rows), size):
        spelt, lengths = spell_all(reads.patterns, reads.listed, rows[start : start + size], longest)
        yield from (tuple(read[:n]) for read, n in zip(spelt.tolist(), lengths.tolist(), strict=True))


@lru_cache(maxsize=1)
def _listed(code: UserCode) -> tuple[Words, NDArray[np.int32]]:
    """Every word of every coset, and the number of its coset."""
    if code.is_listed:
        return code.listed(), ONE_COSET
    numbers = label_numbers(code, [()])
    admitted = np.flatnonzero(numbers)
    words = words_at(admitted, code.q, code.n).ravel()
    return Words(words, np.arange(len(admitted) + 1) * code.n, code.q), numbers[admitted]
