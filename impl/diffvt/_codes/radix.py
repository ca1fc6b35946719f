"""Batches of numbers too long for a machine word, as rows of digits with the most significant first."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from diffvt._kernels import radix
from diffvt._kernels.radix import Conversion
from diffvt._types import Symbols


def conversion(old: Sequence[int], new: Sequence[int]) -> Conversion:
    """From digits of the old radices to the new ones. An old radix times a new one must not exceed 2⁶²."""
    room, scale, groups = 2**62, 1, []
    for i, size in enumerate(old):
        scale *= size
        ends = i + 1 == len(old) or scale * old[i + 1] > room
        groups.append((size, scale * ends))
        if ends:  # A later group's product multiplies the new digits so far.
            room, scale = 2**62 // max(new, default=1), 1
    shifts = [(size, (size.bit_length() - 1) * (size & (size - 1) == 0)) for size in new]
    return Conversion(*(np.array(rows, np.int64).reshape(-1, 2) for rows in (groups, shifts)))


def converted(rows: Symbols, start: int, how: Conversion, dtype: Any) -> Symbols:
    """The new digits of the numbers that begin at column `start`."""
    out = np.empty((len(rows), len(how.new)), dtype)
    radix.convert(rows, start, how, out, 0)
    return out
