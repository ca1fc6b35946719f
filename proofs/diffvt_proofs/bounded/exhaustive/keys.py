"""Kernels that sort out which listed words share a read.

A *key* is the top of a read's hash, with the number of its word in the `low` bits. Equal hashes only suggest
a common read; the reads themselves are then compared. `listed` holds the symbols and offsets of the words,
and the number of each word's coset, which is empty if there is one coset.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from diffvt._kernels.jit import int64, kernel, step
from diffvt._types import Integers
from diffvt_proofs.bounded.exhaustive.patterns import Patterns

Hashes: TypeAlias = NDArray[np.uint64]
Listed: TypeAlias = tuple[NDArray[Any], Integers, NDArray[np.int32]]

COSET_FACTOR = 0x6A09E667F3BCC909

REMEMBERED = 1 << 22
"""The most pairs that are remembered, so as not to be compared again in a later run."""


@kernel
def hash_reads(p: Patterns, listed: Listed, word: int, sums: Hashes, out: Hashes) -> tuple[int, int]:
    """Returns the number of the word's first read among the patterns, and how many it has."""
    symbols, offsets, cosets = listed
    start, n = offsets[word], offsets[word + 1] - offsets[word]
    sums[0] = 0
    for i in range(n):
        sums[i + 1] = sums[i] + np.uint64(symbols[start + i] + 1) * p.powers[i]
    salt = np.uint64(cosets[word] if len(cosets) else 0) * np.uint64(COSET_FACTOR)
    first = p.first_read[p.first_shape[n]]
    for shape in range(p.first_shape[n], p.first_shape[n + 1]):
        total = salt
        for k in range(p.segments.shape[1]):
            at = np.uint64(p.segments[shape, k, 0])
            total += (sums[at + np.uint64(p.segments[shape, k, 2])] - sums[at]) * p.factors[shape, k]
        for read in range(p.first_read[shape], p.first_read[shape + 1]):
            out[np.uint64(read - first)] = total + p.constants[np.uint64(read)]
    return first, p.first_read[p.first_shape[n + 1]] - first


@kernel
def spell(p: Patterns, listed: Listed, word: int, read: int) -> Integers:
    symbols, offsets, _ = listed
    shape = np.searchsorted(p.first_read, read, side="right") - 1
    out, choice = np.empty(p.lengths[shape], np.int64), read - p.first_read[shape]
    for k in range(p.segments.shape[1]):
        for j in range(p.segments[shape, k, 2]):
            out[p.segments[shape, k, 1] + j] = symbols[offsets[word] + p.segments[shape, k, 0] + j]
    for place in p.new[shape]:
        if place >= 0:
            out[place], choice = choice % p.q, choice // p.q
    return out


@kernel
def spell_all(p: Patterns, listed: Listed, pairs: Integers, longest: int) -> tuple[Integers, Integers]:
    """For rows that `find_pairs` gave: each one's read, padded to the longest, and its length."""
    reads, lengths = np.zeros((len(pairs), longest), np.int64), np.empty(len(pairs), np.int64)
    for row in range(len(pairs)):
        read = spell(p, listed, pairs[row, 0], pairs[row, 2])
        lengths[row] = len(read)
        for j in range(len(read)):
            reads[row, j] = read[j]
    return reads, lengths


@kernel
def fill_keys(p: Patterns, listed: Listed, share: Hashes, low: Any, keys: Hashes) -> tuple[int, bool]:
    """The keys from share[0] to share[1]. Returns their number, and whether every word's had room."""
    sums, hashes, count = np.empty(len(p.powers), np.uint64), np.empty(len(p.constants), np.uint64), 0
    for word in range(len(listed[1]) - 1):
        reads = hash_reads(p, listed, word, sums, hashes)[1]
        if count + reads > len(keys):
            return count, False
        for read in range(reads):
            key = hashes[read] & ~low | np.uint64(word)
            keys[np.uint64(count)] = key
            count += key - share[0] <= share[1] - share[0]
    return count, True


@kernel
def next_run(keys: Hashes, low: Any, start: int, most: int) -> tuple[int, int]:
    """The next stretch of sorted keys with one hash and more than `most` words, or an empty one."""
    while start < len(keys):
        stop, words = start + 1, 1
        while stop < len(keys) and keys[stop] ^ keys[start] <= low:
            words += keys[stop] != keys[stop - 1]
            stop += 1
        if words > most:
            return start, stop
        start = stop
    return start, start


@step
def _same(a: Integers, b: Integers) -> bool:
    same = len(a) == len(b)
    for j in range(len(a)):
        same = same and a[j] == b[j]
    return same


@kernel
def find_pairs(p: Patterns, listed: Listed, keys: Hashes, low: Any, need: int, out: Integers) -> int:
    """Fill rows of `out` with two words of one coset that share `need` different reads, and one of those.

    A pair is taken in the run of its least common hash, so that over all shards it is found once.
    """
    sums, cosets, count = np.empty(len(p.powers), np.uint64), listed[2], 0
    ours, theirs = np.empty(len(p.constants), np.uint64), np.empty(len(p.constants), np.uint64)
    shared, seen = np.empty(min(need, len(p.constants)), np.int64), {int64(-1)}
    start, stop = next_run(keys, low, 0, 1)
    while start < stop:
        for a in range(start, stop - 1):
            x = int64(keys[a] & low)
            for b in range(a + 1, stop if keys[a] != keys[a + 1] else a):
                y = int64(keys[b] & low)
                if x << 32 | y in seen or (len(cosets) and cosets[x] != cosets[y]):
                    continue
                seen.add(x << 32 | y)
                found, least = _shared(p, listed, x, y, sums, ours, theirs, shared)
                if found == need and least ^ keys[a] <= low:
                    out[count, 0], out[count, 1], out[count, 2] = x, y, shared[0]
                    if (count := count + 1) == len(out):
                        return count
        if len(seen) > REMEMBERED:
            seen.clear()
        start, stop = next_run(keys, low, stop, 1)
    return count


@kernel
def _shared(
    p: Patterns, listed: Listed, x: int, y: int, sums: Hashes, ours: Hashes, theirs: Hashes, out: Integers
) -> tuple[int, Any]:
    """Fill `out` with different reads that x and y share. Returns how many fitted, and the least hash."""
    first, reads = hash_reads(p, listed, x, sums, ours)
    their_first, their_reads = hash_reads(p, listed, y, sums, theirs)
    slots, before = _table(ours[:reads])
    found, least = 0, ~np.uint64(0)
    for j in range(their_reads):
        i = slots[(theirs[j] >> np.uint64(32)) & np.uint64(len(slots) - 1)]
        while i >= 0 and (found < len(out) or theirs[j] < least):
            if ours[i] == theirs[j]:
                read = spell(p, listed, x, first + i)
                if _same(read, spell(p, listed, y, their_first + j)):
                    least, is_new = min(least, ours[i]), found < len(out)
                    for known in out[:found]:
                        if ours[known - first] == ours[i] and _same(read, spell(p, listed, x, known)):
                            is_new = False
                    if is_new:
                        out[found], found = first + i, found + 1
                    break
            i = before[i]
    return found, least


@kernel
def _table(hashes: Hashes) -> tuple[Integers, Integers]:
    """A hash table with chains: the last read in each slot, and for each read the one before it there."""
    size = 2
    while size < 2 * len(hashes):
        size *= 2
    slots, before = np.full(size, -1, np.int64), np.empty(len(hashes), np.int64)
    for i in range(len(hashes)):
        slot = (hashes[i] >> np.uint64(32)) & np.uint64(size - 1)
        before[i], slots[slot] = slots[slot], i
    return slots, before
