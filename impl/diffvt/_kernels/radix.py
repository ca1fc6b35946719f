"""Rewrite a number that may be too long for a machine word in other radices, most significant digit first."""

from typing import NamedTuple

import numpy as np

from diffvt._kernels.jit import disjoint_step, int64, kernel, local, uint64
from diffvt._kernels.lanes import LANES
from diffvt._types import Integers, Symbols


class Conversion(NamedTuple):
    """Old digits are gathered for as long as they fit a machine word, which spares most divisions."""

    old: Integers
    """For each old digit: its radix; and if it ends a group, the product of the group's radices, else 0."""
    new: Integers
    """For each new digit: its radix; and if that is a power of 2, its logarithm, else 0."""


@disjoint_step
def rewrite(source: Symbols, start: int, how: Conversion, target: Symbols, at: int) -> None:
    """Read each row from column `start` on, and write it from `at` on. What does not fit is dropped.

    Invariant: the new digits and then the carry spell the first i old ones. No value exceeds the product of a
    group's radices, times a new one after the first group, which callers keep within 2⁶². Each step of a row
    waits for the one before it, so LANES rows take turns.
    """
    for first in range(0, len(source), LANES):
        rows, carries, begun = min(LANES, len(source) - first), local(LANES, np.int64), False
        for i in range(len(how.old)):
            radix, scale = how.old[i, 0], how.old[i, 1]
            for b in range(rows):
                carries[b] = carries[b] * radix + int64(source[uint64(first + b), uint64(start + i)])
            if scale:
                for j in range(len(how.new) - 1, -1, -1):
                    radix, shift = how.new[j, 0], how.new[j, 1]
                    for b in range(rows):
                        place = uint64(first + b), uint64(at + j)
                        value = carries[b] + (int64(target[place]) * scale if begun else 0)
                        carries[b] = value >> shift if shift else int64(uint64(value) // uint64(radix))
                        target[place] = value - carries[b] * radix
                for b in range(rows):
                    carries[b] = 0
                begun = True
        for j in range(0 if begun else len(how.new)):
            for b in range(rows):
                target[uint64(first + b), uint64(at + j)] = 0


@kernel
def convert(source: Symbols, start: int, how: Conversion, target: Symbols, at: int) -> None:
    rewrite(source, start, how, target, at)
