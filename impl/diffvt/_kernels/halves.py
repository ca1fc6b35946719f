"""A symbol as two digits: a bit, and one below `half`. Only the first `count` symbols of a row move."""

from diffvt._kernels.jit import choose, disjoint_step, int64, kernel, like, uint64
from diffvt._types import Symbols


@disjoint_step
def split_word(word: Symbols, half: int, count: int, upper: Symbols, lower: Symbols) -> None:
    for i in range(count):
        high = word[uint64(i)] >= like(word, half)
        upper[uint64(i)] = int64(high)
        lower[uint64(i)] = int64(word[uint64(i)]) - int64(choose(high, like(word, half), like(word, 0)))


@disjoint_step
def join_word(upper: Symbols, lower: Symbols, q: int, count: int, word: Symbols) -> None:
    """`upper` holds bits. With q odd, rows that were not corrected can spell q. That becomes q − 1."""
    for i in range(count):
        high = (q + 1) // 2 * int64(upper[uint64(i)])
        word[uint64(i)] = min(like(word, high + int64(lower[uint64(i)])), like(word, q - 1))


@kernel
def split(words: Symbols, half: int, count: int, upper: Symbols, lower: Symbols) -> None:
    for b in range(len(words)):
        split_word(words[b], half, count, upper[b], lower[b])


@kernel
def join(upper: Symbols, lower: Symbols, q: int, count: int, words: Symbols) -> None:
    for b in range(len(words)):
        join_word(upper[b], lower[b], q, count, words[b])
