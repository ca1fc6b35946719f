"""Find a burst in a binary word from the occurrences of the pattern 0ᵗ1ᵗ.

The label's second residue adds up the distance from each occurrence to the end, below n² < 2⁴⁷.
Occurrences cannot overlap, so a burst of at most t touches at most two.
"""

from diffvt._kernels.jit import int64, kernel, step, uint64
from diffvt._types import Flags, Integers, Symbols


@step
def fits(read: Symbols, n: int, j: int, start: int, t: int) -> bool:
    """Whether the pattern can start there in the word that the read came from by a burst at j.

    A symbol that was lost can be anything.
    """
    if start < 0 or start + 2 * t > n:
        return False
    lost = max(n - len(read), 0)
    for i in range(start, start + 2 * t):
        known = i < j or i >= j + lost
        if known and read[uint64(i if i < j else i + len(read) - n)] != int64(i >= start + t):
            return False
    return True


@step
def balance(x: Symbols, t: int) -> int:
    """The number of ones in x[t : 2t], less those in x[:t]. It is t just if x starts with the pattern."""
    ones = 0
    for i in range(t if len(x) >= 2 * t else 0):
        ones += int64(x[uint64(i + t)]) - int64(x[uint64(i)])
    return ones


@step
def gain(x: Symbols, i: int, t: int) -> int:
    """The balance of x[i + 1 :] less that of x[i:], or 0 if the first has no room for the pattern."""
    if i + 2 * t >= len(x):
        return 0
    return int64(x[uint64(i + 2 * t)]) - 2 * int64(x[uint64(i + t)]) + int64(x[uint64(i)])


@step
def scan(x: Symbols, t: int, counts: Integers, distances: Integers) -> None:
    """For each i ≤ len(x), the number of occurrences that start before i, and their distances to the end.

    Invariant: `ones` is the balance of x[i:].
    """
    n, ones, count, distance = len(x), balance(x, t), 0, 0
    counts[0] = distances[0] = 0
    for i in range(n):
        found = int64((ones == t) & (i + 2 * t <= n))
        count, distance = count + found, distance + found * (n - i)
        counts[uint64(i + 1)], distances[uint64(i + 1)] = count, distance
        ones += gain(x, i, t)


@step
def can_explain(read: Symbols, n: int, j: int, t: int, count: int, distance: int) -> bool:
    """Whether occurrences that touch a burst at j can number `count` and add `distance`, mod 4 and mod 2n."""
    first, stop = j - 2 * t + 1, j + max(n - len(read), 0)
    if len(read) > n:  # Nothing was lost, so the occurrences can simply be counted.
        for start in range(first, stop):
            if fits(read, n, j, start, t):
                count, distance = count - 1, distance - (n - start)
        return count % 4 == 0 and distance % (2 * n) == 0
    if count == 0:
        return distance == 0
    if count == 1:
        return first <= n - distance < stop and fits(read, n, j, n - distance, t)
    for start in range(first, stop - 2 * t if count == 2 else first):
        other = 2 * n - distance - start
        if start + 2 * t <= other < stop and fits(read, n, j, start, t) and fits(read, n, j, other, t):
            return True
    return False


@kernel
def label(words: Symbols, t: int, delta: int, labels: Integers, dense: Flags) -> None:
    """Invariant: `bare` places in a row start no occurrence, and `longest` is the most that did so."""
    n = words.shape[1]
    for b in range(len(words)):
        ones, count, distance, bare, longest = balance(words[b], t), 0, 0, 0, 0
        for i in range(n - 2 * t + 1):
            found = int64(ones == t)
            count, distance, bare = count + found, distance + found * (n - i), (bare + 1) * (1 - found)
            ones, longest = ones + gain(words[b], i, t), max(longest, bare)
        labels[b, 0], labels[b, 1] = count % 4, distance % (2 * n)
        dense[b] = longest <= max(delta - 2 * t, 0)


@kernel
def locate(reads: Symbols, n: int, t: int, labels: Integers, scratch: Integers, spans: Integers) -> None:
    """A range that holds every burst that could explain the label. Around a dense word it is within 2δ."""
    length = reads.shape[1]
    counts, distances = scratch[0], scratch[1]
    for b in range(len(reads)):
        scan(reads[b], t, counts, distances)
        spans[b, 0] = spans[b, 1] = 0
        wanted = labels[min(b, len(labels) - 1)]
        for j in range(min(n, length) + 1):
            # Occurrences clear of the burst are the word's too. Those on its left change their distance.
            left, right = max(j - 2 * t + 1, 0), j + max(length - n, 0)
            count = counts[left] + counts[length] - counts[right]
            distance = distances[left] + (n - length) * counts[left] + distances[length] - distances[right]
            if can_explain(reads[b], n, j, t, (wanted[0] - count) % 4, (wanted[1] - distance) % (2 * n)):
                spans[b, 0] = spans[b, 0] if spans[b, 1] else j
                spans[b, 1] = j + abs(n - length)
