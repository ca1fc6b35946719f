"""The encoder into one coset of Tenengolts' code. `diffvt_spec.tenengolts` explains the scheme and its names.

Positions count from 0, but for `reserved`. Sums stay below qn + n²/2 < 2⁴⁷.
"""

from typing import NamedTuple

import numpy as np

from diffvt._kernels.cells import ASCENTS
from diffvt._kernels.checks import gather, spread, transfer
from diffvt._kernels.jit import disjoint_step, int64, kernel, step, uint64
from diffvt._kernels.radix import Conversion, rewrite
from diffvt._kernels.words import tally
from diffvt._types import Flags, Integers, Symbols


class Switches(NamedTuple):
    q: int
    a: int
    b: int
    packed: int
    reserved: Integers
    pinned: Integers
    neighbours: Integers
    """For each: its position, and 1 if it follows its switch."""
    weights: Integers
    """Ascending. A switch lies at each but the first, and at the end of the word."""


@disjoint_step
def lacking(word: Symbols, plan: Switches, mirror: Symbols) -> tuple[int, int]:
    """What the two residues lack. A signature bit is 0 where the word's mirror image has an ascent."""
    n = len(word)
    for i in range(n):
        mirror[uint64(i)] = plan.q - 1 - int64(word[uint64(i)])
    total, _, weight = tally(mirror, n, ASCENTS)
    return (plan.a - n * (n - 1) // 2 + weight) % n, (plan.b + n + total) % plan.q


@step
def avoided(word: Symbols, j: int, plan: Switches) -> int:
    """The one value that neighbour j may not take."""
    return int64(word[plan.neighbours[j, 0] - 2]) - 1 if plan.neighbours[j, 1] else 0


@kernel
def encode(messages: Symbols, plan: Switches, packing: Conversion, words: Symbols) -> None:
    n = words.shape[1]
    mirror, digits = np.zeros(n + 1, words.dtype), np.zeros((len(words), len(plan.neighbours)), words.dtype)
    rewrite(messages, 0, packing, digits, 0)
    for b in range(len(words)):
        word = words[b]
        spread(messages[b, plan.packed :], plan.reserved, n, word)
        for j in range(len(plan.pinned)):
            word[plan.pinned[j]] = plan.q - 1
        for j in range(len(plan.neighbours)):
            word[plan.neighbours[j, 0]] = int64(digits[b, j]) + int64(digits[b, j] >= avoided(word, j, plan))
        for j in range(1, len(plan.weights)):
            word[plan.weights[j]] = int64(word[plan.weights[j] - 1]) - 1
        word[n - 1] = word[n - 2]
        deficit, short = lacking(word, plan, mirror)
        for j in range(len(plan.weights) - 1, 0, -1):
            bit = int64(deficit >= plan.weights[j])
            word[plan.weights[j]] += bit
            deficit, short = deficit - bit * plan.weights[j], short - bit
        word[n - 1] -= deficit
        word[0] = (short + deficit) % plan.q


@kernel
def extract(words: Symbols, plan: Switches, unpacking: Conversion, messages: Symbols, valid: Flags) -> None:
    """The inverse of `encode`, and whether that makes the word. `unpacking` has one digit to spare."""
    n = words.shape[1]
    mirror, digits = np.zeros(n + 1, words.dtype), np.zeros((len(words), len(plan.neighbours)), words.dtype)
    numbers = np.zeros((len(words), plan.packed + 1), words.dtype)
    for b in range(len(words)):
        word = words[b]
        deficit, short = lacking(word, plan, mirror)
        made = (deficit == 0) & (short == 0)
        for j in range(len(plan.pinned)):
            made &= word[plan.pinned[j]] == plan.q - 1
        for j in range(len(plan.neighbours)):
            symbol, banned = int64(word[plan.neighbours[j, 0]]), avoided(word, j, plan)
            made &= symbol != banned
            digits[b, j] = min(max(symbol - int64(symbol > banned), 0), plan.q - 2)
        amount = int64(word[n - 2]) - int64(word[n - 1])
        made &= (amount == 0) | (amount == 1)
        for j in range(1, len(plan.weights)):
            bit = int64(word[plan.weights[j]]) + 1 - int64(word[plan.weights[j] - 1])
            made &= (bit == 1) | ((bit == 0) & (amount < plan.weights[j]))
            amount += bit * plan.weights[j]
        gather(word, plan.reserved, n, messages[b, plan.packed :])
        valid[b] = made & (amount < n)
    rewrite(digits, 0, unpacking, numbers, 0)
    for b in range(len(words)):
        transfer(numbers[b], 1, messages[b], 0, plan.packed)
        valid[b] &= numbers[b, 0] == 0
