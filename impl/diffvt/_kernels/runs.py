"""Find runs in vectors, and replace runs of zeros by pointers. Every value is a position or a symbol."""

import numpy as np

from diffvt._kernels.balls import agreement
from diffvt._kernels.cells import remainder
from diffvt._kernels.checks import transfer
from diffvt._kernels.jit import disjoint_step, int64, kernel, step, uint8, uint64
from diffvt._kernels.words import WIDTH, differentiate, integrate
from diffvt._types import Flags, Symbols

WINDOW = 16384
"""So many symbols stay in cache over several passes. Any number from 1."""


@disjoint_step
def merge(source: Symbols, count: int, further: int, target: Symbols) -> None:
    for i in range(count):
        target[uint64(i)] = max(source[uint64(i)], source[uint64(i + further)])


@step
def smear(x: Symbols, length: int, run: int, z: Symbols, spare: Symbols) -> None:
    """Make z zero just where `run` zeros start in x, at each place that has room for them.

    Invariant: z[i] is the largest of the `reach` symbols from x[i] on.
    """
    reach = min(run, 2)
    merge(x, length - reach + 1, reach - 1, z)
    while reach < run:
        halfway, further = min(2 * reach, run), min(4 * reach, run)
        merge(z, length - halfway + 1, halfway - reach, spare)
        merge(spare, length - further + 1, further - halfway, z)
        reach = further


@step
def has_zero(z: Symbols, start: int) -> bool:
    """Among WIDTH symbols."""
    count = uint8(0)
    for i in range(WIDTH):
        count = uint8(int64(count) + int64(z[uint64(start + i)] == 0))
    return count > 0


@step
def next_zero(z: Symbols, i: int, stop: int) -> int:
    """The place of the first zero in z[i:stop], or one that is not below `stop`."""
    while stop >= WIDTH and i < stop and z[uint64(i)] != 0 and not has_zero(z, min(i, stop - WIDTH)):
        i += WIDTH
    while i < stop and z[uint64(i)] != 0:
        i += 1
    return i


@kernel
def is_limited(words: Symbols, ell: int, period: int, out: Flags) -> None:
    """A stretch of the period is too long if ℓ + 1 − period symbols in a row repeat those a period before.

    The stretches that start in one window are tried together.
    """
    n, window = words.shape[1], max(WINDOW, ell)
    z, changes = np.zeros(min(n, window + ell), np.uint8), np.zeros(min(n, window + ell), np.uint8)
    for b in range(len(words)):
        out[b] = True
        for start in range(0, n - ell, window):
            starts = min(window, n - ell - start)
            for i in range(starts + ell - period):
                here, later = words[b, uint64(start + i)], words[b, uint64(start + i + period)]
                changes[uint64(i)] = int64(here != later)
            smear(changes, starts + ell - period, ell + 1 - period, z, changes)
            out[b] &= next_zero(z, 0, starts) >= starts


@step
def repeat(z: Symbols, start: int, size: int, stop: int) -> None:
    """Fill z up to `stop` with copies of the `size` symbols at `start`."""
    while start + size < stop:
        for i in range(min(size, stop - start - size)):
            z[uint64(start + size + i)] = z[uint64(start + i)]
        size *= 2


@step
def cut(message: Symbols, q: int, ell: int, z: Symbols, y: Symbols) -> None:
    """Write the message without its blocks of ℓ zeros, then the flag 1, then a pointer to each block.

    Invariant: of the first `done` symbols, `kept` are in y, and the others' pointers are at the start of the
    scratch z. Each pointer is the last one plus the gap between them, so that few need a division. Blocks
    with no gap between them have the same one.
    """
    k, done, kept = len(message), 0, 0
    smear(message, k, ell, z, y)
    block = next_zero(z, 0, k - ell + 1)
    while block <= k - ell:
        transfer(message, done, y, kept, block - done)
        at, carry = done - kept, block - done
        kept, done = kept + block - done, block + ell
        while done <= k - ell and z[uint64(done)] == 0:
            done += ell
        for i in range(at + ell - 2, at, -1):
            carry += int64(z[uint64(i - ell)]) if at else 0
            z[uint64(i)], carry = (carry, 0) if carry < q else (carry % q, carry // q)
        z[at], z[at + ell - 1] = 1, 0
        repeat(z, at, ell, done - kept)
        block = next_zero(z, done, k - ell + 1)
    transfer(message, done, y, kept, k - done)
    y[kept + k - done] = 1
    transfer(z, 0, y, kept + k - done + 1, done - kept)


@step
def end_of_copies(y: Symbols, pointer: int, ell: int) -> int:
    """The end of this pointer, or of some of the equal ones that follow it."""
    i = pointer + ell
    while i + WIDTH <= len(y) and agreement(y, i - ell, y, i, False) == WIDTH:
        i += WIDTH
    return i - remainder(i - pointer, ell)


@step
def paste(y: Symbols, q: int, ell: int, message: Symbols, z: Symbols) -> bool:
    """The inverse of `cut`, and whether that makes y. From any other word it makes some message.

    `cut` takes each block as early as it can. So it keeps no block, and no zero just before one.
    Invariant: the message holds the first `kept` symbols of y, and the blocks of the pointers so far.
    """
    k = flag = len(message)
    while flag >= ell and y[uint64(flag)] == 0:
        flag -= ell
    made, window = y[flag] == 1, max(WINDOW, ell)
    for start in range(0, flag - ell + 1, window):
        starts = min(window, flag - ell + 1 - start)
        smear(y[start:], starts + ell - 1, ell, z, message)
        made &= next_zero(z, 0, starts) >= starts
    kept, pointer = 0, flag + 1
    while pointer < k:
        value, zeros, end = 0, pointer - flag - 1, end_of_copies(y, pointer, ell)
        for i in range(pointer + 1, pointer + ell - 1):
            value = min(value * q + int64(y[uint64(i)]), flag + 1)
        place = max(min(value, flag), kept)
        made &= (y[pointer] == 1) & (place == value) & (place == 0 or y[place - 1] != 0)
        transfer(y, kept, message, kept + zeros, place - kept)
        for i in range(end - pointer):
            message[uint64(place + zeros + i)] = 0
        kept, pointer = place, end
    transfer(y, kept, message, kept + k - flag, flag - kept)
    return made


@kernel
def limit(messages: Symbols, q: int, ell: int, z: Symbols, words: Symbols) -> None:
    """The scratch z is as long as a message. It comes from NumPy, which asks for huge pages."""
    for b in range(len(words)):
        cut(messages[b], q, ell, z, words[b])
        integrate(words[b], words.shape[1], q)


@kernel
def unlimit(words: Symbols, q: int, ell: int, messages: Symbols, valid: Flags) -> None:
    """The inverse of `limit`. A word stays valid only if `limit` makes it."""
    n = words.shape[1]
    y, z = np.zeros(n, words.dtype), np.zeros(min(n, WINDOW + 2 * ell), words.dtype)
    for b in range(len(words)):
        differentiate(words[b], n - 1, q, y)
        y[n - 1] = words[b, n - 1]
        valid[b] &= paste(y, q, ell, messages[b], z)
