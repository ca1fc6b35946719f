"""How likely a prefix of a word is to have given the start of one read: a pair hidden Markov model.

A *state* has a cell for each j in a band: the chance that the prefix gave the read's first j symbols,
relative to that of j random symbols. Errors come in patches, so it has two rows. Any error makes the channel
*rough* (row 1), where more are likely, and a few right symbols make it *smooth* (row 0) again.

A read may also be *lost*, and say nothing about the word. That is what becomes of a stray read, a cut end
or a stretch of junk. Unlike the other kernels, these work in floating point, and nothing is proved of them.
"""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from diffvt._kernels.jit import step, uint64
from diffvt._types import Reals, Symbols

BAND, PAD = 32, 8
"""The cells in a row of a state, and the zeros on each side of them."""
MIDDLE = BAND // 2

real = np.float32
ROUGH = real(0.2), real(0.06), real(0.1)
"""The chances of a deletion, an insertion and a substitution on a rough channel."""
CALM, LONGER = real(0.3), real(0.3)
"""The chances that a right symbol makes the channel smooth, and that an insertion has one more symbol."""
STRAY, LOSS, RETURN = 0.01, 1e-4, 0.02
"""The chances that a read is lost from the start, that it gets lost at a symbol, and that it comes back."""
ANY_LENGTH = 0.01
"""The chance that a lost read has the length that it has."""

vector_step = partial(step, fastmath=True)  # A sum is vectorised only if its terms may be reordered.


class Model(NamedTuple):
    q: int
    smooth: tuple[Any, Any, Any]
    """As `ROUGH`."""
    ahead: Reals
    """[m, middle + d] is about the chance that m more symbols of the word give m + d of the read."""


@vector_step
def look(read: Symbols, start: int, left: int, model: Model, window: Symbols, ahead: Reals) -> None:
    """Each cell's last symbol, or −1, and the chance that `left` more symbols give the rest of the read."""
    reach = model.ahead.shape[1]
    for c in range(BAND):
        j = start + c
        window[c] = read[uint64(j - 1)] if 0 < j <= len(read) else -1
        ahead[c] = model.ahead[left, uint64(min(max(reach // 2 + len(read) - j - left, 0), reach - 1))]


@vector_step
def mark(window: Symbols, symbol: int, q: int, marks: Reals) -> None:
    """1 where the read has the symbol. A foreign one, such as N, is q in the window, and suits all alike."""
    for c in range(len(window)):
        marks[c] = real(1 / q) if window[c] == np.int32(q) else real(window[c] == np.int32(symbol))


@vector_step
def advance(state: Reals, lost: Any, shift: int, model: Model, scratch: Reals, moved: Reals) -> Any:
    """The part of a step that is the same for every symbol. It returns the new weight of being lost.

    The band moves on by `shift`, from 0 to 2. The next smooth row is marks·moved[0], and the next rough row
    is marks·moved[1] + moved[2]. In the names, d, i and s are the three errors, and 0 and 1 the rows.
    """
    (d0, i0, s0), (d1, i1, s1) = model.smooth, ROUGH
    smooth, rough, opened, total, one = scratch[0], scratch[1], scratch[2], real(0), real(1)
    for c in range(moved.shape[1]):
        opened[c + PAD] = (state[0, c + PAD] * i0 + state[1, c + PAD] * i1) * (one - LONGER)
        total += state[0, c + PAD] + state[1, c + PAD]
    for c in range(moved.shape[1]):
        inserted = real(0)
        for size in range(6, 0, -1):
            inserted = inserted * LONGER + opened[uint64(c + PAD - size)]
        smooth[c + PAD] = state[0, c + PAD] * (one - i0)
        rough[c + PAD] = state[1, c + PAD] * (one - i1) + inserted
    smooth, rough = smooth[PAD + shift - 1 :], rough[PAD + shift - 1 :]
    q, back = real(model.q), real(lost * RETURN / BAND)
    for c in range(moved.shape[1]):
        kept0, kept1 = smooth[c] * (one - d0) * q, (rough[c] + back) * (one - d1) * q
        replaced = (kept0 * s0 + kept1 * s1) * (one / (q - one))
        moved[0, c] = kept0 * (one - s0) + kept1 * (one - s1) * CALM
        moved[1, c] = kept1 * (one - s1) * (one - CALM) - replaced
        moved[2, c] = replaced + smooth[c + 1] * d0 + rough[c + 1] * d1
    return lost * (1 - RETURN) + total * LOSS


@vector_step
def likelihood(moved: Reals, lost: Any, marks: Reals, ahead: Reals) -> Any:
    """That of the whole read, if the step's symbol is the marked one and the rest of the word is unknown."""
    total = real(lost * ANY_LENGTH)
    for c in range(len(marks)):
        total += ((moved[0, c] + moved[1, c]) * marks[c] + moved[2, c]) * ahead[c]
    return total


@vector_step
def settle(moved: Reals, marks: Reals, ahead: Reals, scale: Any, state: Reals) -> Any:
    """Finish the step for the marked symbol. It returns the mean place, from the band's middle."""
    place = real(0)
    for c in range(len(marks)):
        smooth, rough = moved[0, c] * marks[c] * scale, abs(moved[1, c] * marks[c] + moved[2, c]) * scale
        state[0, c + PAD], state[1, c + PAD] = smooth, rough
        place += (smooth + rough) * ahead[c] * real(np.int32(c) - np.int32(MIDDLE))
    return place
