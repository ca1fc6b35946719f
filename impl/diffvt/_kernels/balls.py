"""Whether a read lies in a word's ball, and where the burst can be.

`spans` has a row for each read, or one for all.
"""

from diffvt._kernels.checks import transfer
from diffvt._kernels.jit import CLEAN, CORRECTED, FAILED, choose, int64, kernel, step, uint8, uint64
from diffvt._kernels.words import WIDTH, clear
from diffvt._types import Flags, Integers, Symbols


@step
def agreement(x: Symbols, i: int, z: Symbols, j: int, backwards: bool) -> int:
    """How far the WIDTH symbols from x[i] and from z[j] agree, from the first or the last on."""
    count = uint8(WIDTH)
    for k in range(WIDTH):
        before = uint8(choose(backwards, WIDTH - 1 - k, k))
        count = min(count, choose(x[uint64(i + k)] == z[uint64(j + k)], uint8(WIDTH), before))
    return int64(count)


@step
def burst_starts(word: Symbols, read: Symbols) -> tuple[int, int]:
    """The first and last position at which one burst turns the word into the read; none if first > last.

    Invariant: the two agree in their first `head` symbols, and in their last `tail`. A loop goes on
    for some vectors after a difference, so that in a short word its end can be predicted.
    """
    n, length = len(word), len(read)
    shorter = min(n, length)
    head = tail = 0
    if shorter < WIDTH:
        for i in range(shorter):
            head += int64((head == i) & (word[uint64(i)] == read[uint64(i)]))
            tail += int64((tail == i) & (word[uint64(n - 1 - i)] == read[uint64(length - 1 - i)]))
        return shorter - tail, head
    for start in range(0, shorter, WIDTH):
        i = min(start, shorter - WIDTH)
        more = agreement(word, i, read, i, False)
        head = choose(head == start, i + more, head)
        if head + 3 * WIDTH < start:
            break
    for start in range(0, shorter, WIDTH):
        i = min(start, shorter - WIDTH)
        more = agreement(word, n - WIDTH - i, read, length - WIDTH - i, True)
        tail = choose(tail == start, i + more, tail)
        if tail + 3 * WIDTH < start:
            break
    return shorter - tail, head


@step
def explain(word: Symbols, read: Symbols, start: int, stop: int, sub: bool) -> int:
    """CLEAN if the read is the word, CORRECTED if one error in [start, stop) explains it, else FAILED."""
    first, last = burst_starts(word, read)
    size = abs(len(read) - len(word))
    if size > 0:
        return CORRECTED if max(first, start) <= min(last, stop - size) else FAILED
    if last == len(word):
        return CLEAN
    return CORRECTED if sub and first == last + 1 else FAILED


@kernel
def judge(words: Symbols, reads: Symbols, spans: Integers, sub: bool, status: Symbols) -> None:
    for b in range(len(words)):
        row = min(b, len(spans) - 1)
        status[b] = explain(words[b], reads[b], spans[row, 0], spans[row, 1], sub)


@kernel
def locate(words: Symbols, reads: Symbols, spans: Integers) -> None:
    """The range of positions that holds every burst that turns the word into its read."""
    size = abs(reads.shape[1] - words.shape[1])
    for b in range(len(words)):
        first, last = burst_starts(words[b], reads[b])
        spans[b, 0], spans[b, 1] = first, last + size


@kernel
def deliver(results: Symbols, valid: Flags, out: Symbols, status: Symbols) -> None:
    """Fail the rows that are not valid. Copy the start of each other row, and zero those that have failed."""
    for b in range(len(out)):
        if status[b] == FAILED or not valid[b]:
            status[b] = FAILED
            clear(out[b])
        else:
            transfer(results[b], 0, out[b], 0, out.shape[1])
