"""Interleaved rows whose labels are two short residues, so that an error must be known to lie in a window.

With y = Diff(x) for a row x, they are Syn(y) mod q·period, and ⌊Σy / unit⌋ mod `sum_modulus`. Σy is x[0],
plus q for each ascent. A label has the two for each row from `first` on, and the kernels leave the rows
before it alone. All values stay below q·n²/2 < 2⁶².
"""

from typing import NamedTuple

import numpy as np

from diffvt._kernels.cells import ASCENTS, remainder
from diffvt._kernels.checks import gather, is_topped_up, spread, syndrome, top_up, total
from diffvt._kernels.jit import choose, int64, kernel, step
from diffvt._kernels.splice import splice
from diffvt._kernels.words import differentiate, effect, follows_mark, integrate, put, take, tally
from diffvt._types import Flags, Integers, Symbols


class Rule(NamedTuple):
    t: int
    first: int
    q: int
    period: int
    unit: int
    sum_modulus: int


class Layout(NamedTuple):
    """Where the encoder puts what, in Diff of each row."""

    a: int
    b: int
    checks: Integers
    digits: Integers
    """The checks that set the syndrome."""
    left: int
    right: int
    """The two that set the sum."""
    fixes: Integers
    """Their symbols, for each amount that the second residue lacks."""


@step
def length_of(row: int, n: int, rule: Rule) -> int:
    """Strides of 1 and 2 are the commonest, and need no division."""
    return (n - row + rule.t - 1) >> (rule.t - 1) if rule.t <= 2 else (n - row + rule.t - 1) // rule.t


@step
def take_row(word: Symbols, row: int, n: int, rule: Rule, x: Symbols) -> None:
    """LLVM makes vectors of a stride only if it is a constant, so the commonest is compiled by itself."""
    if rule.t == 2:
        take(word, row, 2, n, 0, x)
    else:
        take(word, row, rule.t, n, 0, x)


@step
def sum_residue(head: int, count: int, rule: Rule) -> int:
    """Of a row with that first symbol and that many ascents. The unit is 1 or q."""
    return remainder(choose(rule.unit == 1, head + rule.q * count, count), rule.sum_modulus)


@step
def residues(x: Symbols, n: int, rule: Rule) -> tuple[int, int]:
    """The row needs no zero after it."""
    symbols, count, weight = tally(x, n - 1, ASCENTS)
    first = remainder(symbols + int64(x[n - 1]) + rule.q * weight, rule.q * rule.period)
    return first, sum_residue(int64(x[0]), count, rule)


@step
def mend(
    read: Symbols, length: int, n: int, rule: Rule, a: int, b: int, start: int, stop: int, word: Symbols
) -> None:
    """Undo one error at the last place in [start, stop) that gives the residues a and b, or else at 0.

    Invariant: `beyond` ascents follow an error at j.
    """
    q, sign, skip = rule.q, n - length, int64(length > n)
    symbols, count, weight = tally(read, length, ASCENTS)
    off = sign * (a - symbols - q * weight)
    symbol, amount = off % q, off // q % rule.period
    stop, place = max(min(stop, n + skip), 1), 0
    beyond = count - tally(read, stop - 1 + skip, ASCENTS)[1]
    for j in range(stop - 1, max(start, 1) - 1, -1):
        match, mark, far = effect(read, j, ASCENTS, skip, symbol)
        gap = beyond + int64(mark) + choose(far, j, 0) - amount
        fits = match & ((gap == 0) | (gap >= rule.period)) and remainder(gap, rule.period) == 0
        if fits and sum_residue(int64(read[0]), count + sign * int64(far), rule) == b:
            place = j
            break
        beyond += int64(follows_mark(read, j + skip, ASCENTS))
    splice(read[:length], place, word[:n])
    if sign > 0:
        word[place] = symbol


@kernel
def label(words: Symbols, rule: Rule, labels: Integers) -> None:
    part = np.zeros(words.shape[1] // rule.t + 2 if rule.t > 1 else 0, words.dtype)
    for b in range(len(words)):
        x = part if rule.t > 1 else words[b]
        for row in range(rule.first, rule.t):
            n, column = length_of(row, words.shape[1], rule), 2 * (row - rule.first)
            if rule.t > 1:
                take_row(words[b], row, n, rule, part)
            labels[b, column], labels[b, column + 1] = residues(x, n, rule)


@kernel
def restore(reads: Symbols, rule: Rule, labels: Integers, spans: Integers, words: Symbols) -> None:
    """Every row of a read is one symbol longer, or shorter. `labels` and `spans` may have one row for all."""
    size = words.shape[1] // rule.t
    read, x = np.zeros(size + 3, words.dtype), np.zeros(size + 1, words.dtype)
    for b in range(len(reads)):
        wanted, span = labels[min(b, len(labels) - 1)], spans[min(b, len(spans) - 1)]
        for row in range(rule.first, rule.t):
            n, length = length_of(row, words.shape[1], rule), length_of(row, reads.shape[1], rule)
            start, stop = length_of(row, span[0], rule), length_of(row, span[1], rule)
            column = 2 * (row - rule.first)
            take_row(reads[b], row, length, rule, read)
            mend(read, length, n, rule, wanted[column], wanted[column + 1], start, stop, x)
            put(x, row, rule.t, n, False, words[b])


@step
def sum_checks(y: Symbols, n: int, rule: Rule, layout: Layout) -> tuple[int, int]:
    """The two symbols that make up the second residue, whatever y holds in their places."""
    others = total(y, n) - int64(y[layout.left - 1]) - int64(y[layout.right - 1])
    lacking = (layout.b - others // rule.unit) % rule.sum_modulus
    return layout.fixes[lacking, 0], layout.fixes[lacking, 1]


@kernel
def encode(messages: Symbols, skipped: int, rule: Rule, layout: Layout, words: Symbols) -> None:
    """The rows' messages follow one another, after the first `skipped` symbols."""
    y = np.zeros(words.shape[1] // rule.t + 1, words.dtype)
    for b in range(len(words)):
        done = skipped
        for row in range(rule.first, rule.t):
            n = length_of(row, words.shape[1], rule)
            spread(messages[b, done:], layout.checks, n, y)
            top_up(y, (layout.a - syndrome(y, n)) % (rule.q * rule.period), layout.digits, rule.q)
            y[layout.left - 1], y[layout.right - 1] = sum_checks(y, n, rule, layout)
            integrate(y, n, rule.q)
            put(y, row, rule.t, n, False, words[b])
            done += n - len(layout.checks)


@kernel
def extract(
    words: Symbols, skipped: int, rule: Rule, layout: Layout, messages: Symbols, valid: Flags
) -> None:
    """The inverse of `encode`. A word stays valid only if `encode` makes its rows."""
    size, modulus = words.shape[1] // rule.t, rule.q * rule.period
    x, y = np.zeros(size + 2, words.dtype), np.zeros(size + 1, words.dtype)
    for b in range(len(words)):
        done = skipped
        for row in range(rule.first, rule.t):
            n = length_of(row, words.shape[1], rule)
            take_row(words[b], row, n, rule, x)
            differentiate(x, n, rule.q, y)
            gather(y, layout.checks, n, messages[b, done:])
            left, right = sum_checks(y, n, rule, layout)
            fixed = (y[layout.left - 1] == left) & (y[layout.right - 1] == right)
            greedy = is_topped_up(y, layout.digits, rule.q, modulus)
            valid[b] &= fixed & greedy & (remainder(syndrome(y, n), modulus) == layout.a)
            done += n - len(layout.checks)
