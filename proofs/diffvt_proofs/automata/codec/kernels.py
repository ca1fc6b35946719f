"""Rank words, and undo one burst, along a label's layers.

All the layers are one array. Row `starts[i] + state` holds, for each symbol, the next state or −1, and then
what the step adds to each sum, which is less than that sum's entry in `shape`.
"""

from typing import Any, NamedTuple

import numpy as np

from diffvt._kernels.jit import kernel, step
from diffvt._types import Flags, Integers, Symbols


class Coset(NamedTuple):
    steps: Integers
    starts: Integers
    shape: Integers
    sums: Integers


class Tables(NamedTuple):
    """Those of `Counts`, end to end."""

    counts: Integers
    offsets: Integers
    limbs: Integers
    cells: int
    digits: int
    base: int


@step
def _less(value: int, shift: int, modulus: int) -> int:
    return value - shift + modulus * (value < shift)


@step
def _copy(source: Any, start: int, target: Any, place: int) -> None:
    """To the end of the target. A slice would take seconds longer to compile."""
    for j in range(len(target) - place):
        target[place + j] = source[start + j]


@step
def _take(coset: Coset, row: int, symbol: int, needed: Integers) -> int:
    """Take the step's share from the sums that are still needed, and give the next state."""
    for r in range(len(needed)):
        needed[r] = _less(needed[r], coset.steps[row, symbol, 1 + r], coset.shape[r])
    return coset.steps[row, symbol, 0]


@step
def _place(coset: Coset, tables: Tables, i: int, row: int, symbol: int, needed: Integers) -> int:
    """Where the count lies of the coset's words that go on with this symbol; −1 if the step is barred."""
    cell = coset.steps[row, symbol, 0]
    if cell < 0:
        return -1
    for r in range(len(needed)):
        cell = cell * coset.shape[r] + _less(needed[r], coset.steps[row, symbol, 1 + r], coset.shape[r])
    return tables.offsets[i + 1] + cell * tables.limbs[i + 1]


@step
def _add(rank: Integers, tables: Tables, place: int, limbs: int, sign: int) -> None:
    carry = 0
    for j in range(len(rank)):
        total = rank[j] + carry + (sign * tables.counts[place + j] if j < limbs else 0)
        carry = int(total >= tables.base) - int(total < 0)
        rank[j] = total - carry * tables.base
        if carry == 0 and j >= limbs:
            break


@step
def _is_below(rank: Integers, tables: Tables, place: int, limbs: int) -> bool:
    for j in range(len(rank) - 1, -1, -1):
        count = tables.counts[place + j] if j < limbs else 0
        if rank[j] != count:
            return bool(rank[j] < count)
    return False


@kernel
def unrank(coset: Coset, tables: Tables, messages: Symbols, words: Symbols) -> None:
    """At each position, step over the symbols whose words are no more than what is left of the rank."""
    q, k = coset.steps.shape[1], messages.shape[1]
    for b in range(len(words)):
        rank, needed, state = np.zeros(tables.limbs[0], np.int64), coset.sums.copy(), 0
        for j in range(k):
            limb = (k - 1 - j) // tables.digits
            rank[limb] = rank[limb] * q + np.int64(messages[b, j])
        for i in range(words.shape[1]):
            row, limbs, left = coset.starts[i] + state, tables.limbs[i + 1], rank[: tables.limbs[i]]
            for symbol in range(q):
                place = _place(coset, tables, i, row, symbol, needed)
                if place >= 0:
                    if _is_below(left, tables, place, limbs):
                        words[b, i], state = symbol, _take(coset, row, symbol, needed)
                        break
                    _add(left, tables, place, limbs, -1)


@kernel
def rank(coset: Coset, tables: Tables, words: Symbols, valid: Flags, messages: Symbols) -> None:
    """For the valid rows, which are words of the coset. One whose rank has over k digits is not valid."""
    q, k = coset.steps.shape[1], messages.shape[1]
    for b in range(len(words)):
        if valid[b]:
            total, needed, state = np.zeros(tables.limbs[0], np.int64), coset.sums.copy(), 0
            for i in range(words.shape[1]):
                row = coset.starts[i] + state
                for symbol in range(words[b, i]):
                    place = _place(coset, tables, i, row, symbol, needed)
                    if place >= 0:
                        _add(total, tables, place, tables.limbs[i + 1], 1)
                state = _take(coset, row, words[b, i], needed)
            for j in range(k):
                total[j // tables.digits], messages[b, k - 1 - j] = divmod(total[j // tables.digits], q)
            valid[b] = not total.any()


@kernel
def lacking(coset: Coset, words: Symbols, admitted: Flags, needed: Integers) -> None:
    """Whether each word is admitted, and if so what its sums lack of the coset's."""
    for b in range(len(words)):
        _copy(coset.sums, 0, needed[b], 0)
        state = 0
        for i in range(words.shape[1]):
            if state >= 0:
                state = _take(coset, coset.starts[i] + state, words[b, i], needed[b])
        admitted[b] = state >= 0


@kernel
def restore(coset: Coset, reads: Symbols, errors: Integers, words: Symbols, found: Flags) -> None:
    """Each row of `errors` is (symbols lost, new symbols, whether it is a swap), and gives the reads' length.

    `tails` has, for each state at each position, what the rest of the read would add if the error lay before
    it. With the sums from the left, each place and each guess at the lost symbols then takes constant time.
    """
    n, q, count = words.shape[1], coset.steps.shape[1], len(coset.shape)
    change, rows = reads.shape[1] - n, len(coset.steps) + 1
    tails, is_open = np.zeros((rows, count), np.int64), np.ones(rows, np.bool_)
    before, needed = np.empty(count, np.int64), np.empty(count, np.int64)
    for b in range(len(reads)):
        read, word, state, found[b] = reads[b], words[b], 0, False
        for i in range(n - 1, max(0, -change) - 1, -1):
            for row in range(coset.starts[i], coset.starts[i + 1]):
                target = coset.steps[row, read[i + change], 0]
                is_open[row] = target >= 0 and is_open[coset.starts[i + 1] + target]
                for r in range(count if is_open[row] else 0):
                    total = tails[coset.starts[i + 1] + target, r] + coset.steps[row, read[i + change], 1 + r]
                    tails[row, r] = total - coset.shape[r] * (total >= coset.shape[r])
        _copy(coset.sums, 0, before, 0)
        for i in range(min(n, len(read)) + 1):
            for e in range(len(errors)):
                lost, is_swap = errors[e, 0], errors[e, 2]
                for guess in range(0 if found[b] or i + lost > n else 1 if is_swap else q**lost):
                    _copy(before, 0, needed, 0)
                    at, rest = state, guess
                    for j in range(i, i + lost):
                        word[j], rest = read[2 * i + 1 - j] if is_swap else rest % q, rest // q
                        at = _take(coset, coset.starts[j] + at, word[j], needed) if at >= 0 else at
                    row = coset.starts[i + lost] + at
                    fits = at >= 0 and is_open[row]
                    for r in range(count):
                        fits = fits and needed[r] == tails[row, r]
                    if fits:
                        _copy(read, i + lost + change, word, i + lost)
                        found[b] = True
                        break
            if found[b] or i == min(n, len(read)):
                break
            word[i], state = read[i], _take(coset, coset.starts[i] + state, read[i], before)
            if state < 0:
                break
