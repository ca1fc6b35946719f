"""Rows and bit planes of single-syndrome codes. They need no run limit and no window. Not in the paper."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from diffvt._codes.grid import Gridded
from diffvt._errors import Errors, parse_errors
from diffvt._kernels.cells import ASCENTS, ONES
from diffvt._kernels.lanes import LANES
from diffvt._types import Integers, Symbols


@dataclass(frozen=True, repr=False)
class Rows(Gridded):
    """t interleaved Diff-VT words. It corrects one burst of exactly t. Not in the paper.

    >>> Rows(n=150, q=4, t=3).redundancy
    12
    """

    n: int
    q: int
    t: int

    _name = "rows"

    def _check_parameters(self) -> None:
        self._check("t", 1, self.n)

    @property
    def _errors(self) -> Errors:
        return Errors("burst", self.t)

    @property
    def _shape(self) -> tuple[int, int]:
        return self.t, 1


@dataclass(frozen=True, repr=False)
class Planes(Gridded):
    """For q a power of 2: each bit plane is a binary codeword. Not in the paper.

    Binary Diff-VT gives `errors="upto:2"`, and VT with modulus 2n gives `"edit"`. Interleaved rows of those
    give `"burst:T"` for even T, and `"burst:T+sub"` for any T.

    >>> Planes(n=150, q=4, errors="upto:2").redundancy
    9
    """

    n: int
    q: int
    errors: str = field()

    _name = "planes"

    def _check_parameters(self) -> None:
        object.__setattr__(self, "errors", str(self._errors))
        kind, t, sub = self._errors
        if self.q & (self.q - 1):
            raise ValueError(f"q must be a power of 2 for bit planes, got {self.q}")
        if not (self.errors == "upto:2" or (kind == "burst" and (sub or t % 2 == 0))):
            raise ValueError(
                f"errors must be upto:2, edit, burst:T+sub, or burst:T with T even, got {self.errors!r}"
            )
        if self.n < t:
            raise ValueError(f"n must be at least {t}, the length of the burst, got {self.n}")

    @cached_property
    def _errors(self) -> Errors:
        return parse_errors(self.errors)

    @property
    def _shape(self) -> tuple[int, int]:
        _, t, sub = self._errors
        return t if sub else t // 2, self.q.bit_length() - 1

    @property
    def _kind(self) -> int:
        return ONES if self._errors.sub else ASCENTS

    @cached_property
    def _bytes(self) -> tuple["Planes", "Planes"]:
        """The codes of the high and the low byte. No plane depends on another, and the lanes take bytes."""
        return Planes(self.n, self.q >> 8, self.errors), Planes(self.n, 256, self.errors)

    def _goes_by_bytes(self, batch: Symbols) -> bool:
        return self.q > 256 and len(batch) >= LANES and self._bytes[1]._fits_lanes

    def _labels(self, words: Symbols) -> Integers:
        if not self._goes_by_bytes(words):
            return super()._labels(words)
        parts = (code._labels(part) for code, part in zip(self._bytes, _split(words), strict=True))
        rows = [part.reshape(len(words) * self._shape[0], -1) for part in parts]
        return np.concatenate(rows, axis=1).reshape(len(words), -1)

    def _encode_into(self, messages: Symbols, out: Symbols) -> None:
        if not self._goes_by_bytes(messages):
            return super()._encode_into(messages, out)
        high, low = (code._encode(part) for code, part in zip(self._bytes, _split(messages), strict=True))
        out[:] = (high.astype(np.uint16) << 8) + low


def _split(symbols: Symbols) -> tuple[Symbols, Symbols]:
    return (symbols >> 8).astype(np.uint8), (symbols & 255).astype(np.uint8)
