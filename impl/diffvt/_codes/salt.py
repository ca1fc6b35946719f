"""The scrambler of the encoders that try one salt after another until a word suits them."""

import numpy as np

from diffvt._input import symbol_type
from diffvt._outcome import EncodeError
from diffvt._types import Integers, Symbols


def pads(salts: Integers, k: int, q: int) -> Symbols:
    """What each salt adds to each of k message symbols. The hash wraps around at 32 bits."""
    h: Symbols = salts.astype(np.uint32)[:, None] * 2**16 + np.arange(1, k + 1, dtype=np.uint32)
    for multiplier in (0x6A09E667, 0x3C6EF373, 0x510E527F):
        h *= multiplier
        h ^= h >> 15
    return (h.astype(np.uint64) * q >> 32).astype(symbol_type(q))


def unscramble(body: Symbols, pad: Symbols, q: int) -> Symbols:
    """(body − pad) mod q. The symbols' own type wraps around on the way, and the result is below q."""
    return body - pad + (body < pad) * np.array(q).astype(body.dtype)


def scramble(messages: Symbols, pad: Symbols, q: int) -> Symbols:
    """(messages + pad) mod q."""
    return unscramble(messages, unscramble(np.zeros_like(pad), pad, q), q)


def place_values(length: int, q: int) -> Integers:
    """Those of a salt's symbols, the most significant first."""
    return q ** np.arange(length - 1, -1, -1, dtype=np.int64)


def refusal(code: object, message: Symbols, reason: str) -> EncodeError:
    shown = np.array2string(message, threshold=24, edgeitems=10, max_line_width=200)
    return EncodeError(f"{code} refuses the message {shown}: {reason}")
