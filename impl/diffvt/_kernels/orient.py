"""Turn the reads of one strand of DNA so that they all run the same way."""

from diffvt._kernels.jit import kernel
from diffvt._types import Integers, Symbols

STRETCH, MARGIN = 10, 8
"""Reads are compared by stretches of 10 bases. One is turned if 8 more of its stretches then agree."""


@kernel
def orient(flat: Symbols, offsets: Integers) -> bool:
    """Reverse and complement, in place, each read that runs against those before it. Says whether any did.

    A symbol above 3 is unknown. A stretch is a number in base 4.
    """
    seen, turned = {-1}, False
    for r in range(len(offsets) - 1):
        read = flat[offsets[r] : offsets[r + 1]]
        stretches = []
        forth = back = known = against = 0
        for base in read:
            forth = (forth * 4 + base % 4) % 4**STRETCH
            back = back // 4 + (3 - base % 4) * 4 ** (STRETCH - 1)
            known = known + 1 if base < 4 else 0
            if known >= STRETCH:
                stretches.append((forth, back))
                against += (back in seen) - (forth in seen)
        for forth, back in stretches:
            seen.add(back if against >= MARGIN else forth)
        if against >= MARGIN:
            turned = True
            for i, base in enumerate(read[::-1].copy()):
                read[i] = 3 - base if base < 4 else base
    return turned
