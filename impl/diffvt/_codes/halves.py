"""The piece that writes each symbol as a column of two digits."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from diffvt._codes.joint import Joint, located
from diffvt._codes.radix import conversion, converted
from diffvt._input import symbol_type
from diffvt._kernels import halves, radix
from diffvt._kernels.radix import Conversion
from diffvt._numbers import floor_log
from diffvt._piece import Piece
from diffvt._types import Flags, Integers, Symbols


class Halves(Joint):
    """The array D(x): a binary row that finds the burst, over a row of ⌈q/2⌉ symbols.

    A message is split in the same way. The room that one row has beyond the other carries more symbols.
    """

    def __init__(self, q: int, first: Piece, second: Piece) -> None:
        super().__init__(first.n, q, [first, second])
        self.half, self.shared, self.roomier = second.q, min(first.k, second.k), int(second.k > first.k)
        self._symbol, self._digit = symbol_type(q), symbol_type(self.half)

    @cached_property
    def k(self) -> int:
        part = self.parts[self.roomier]
        return self.shared + floor_log(part.q ** (part.k - self.shared), self.q) if self.shared else 0

    @cached_property
    def _conversions(self) -> tuple[Conversion, Conversion]:
        """From the end of a message to that of the roomier row's; and back, with one digit to spare."""
        part = self.parts[self.roomier]
        symbols, digits = [self.q] * (self.k - self.shared), [part.q] * (part.k - self.shared)
        return conversion(symbols, digits), conversion(digits, [self.q, *symbols])

    def _two_rows(self, count: int, first: int, second: int) -> tuple[Symbols, Symbols]:
        return np.empty((count, first), np.uint8), np.empty((count, second), self._digit)

    def _views(self, words: Symbols) -> Sequence[Symbols]:
        upper, lower = self._two_rows(len(words), words.shape[1], words.shape[1])
        halves.split(_as_one(words), self.half, words.size, _as_one(upper), _as_one(lower))
        return upper, lower

    def _join(self, upper: Symbols, lower: Symbols, words: Symbols) -> None:
        halves.join(_as_one(upper), _as_one(lower), self.q, words.size, _as_one(words))

    def _restore(self, reads: Symbols, labels: Integers, spans: Integers) -> Symbols:
        upper, lower = self._views(reads)
        first, words = (
            self._restore_part(0, upper, labels, spans),
            np.empty((len(reads), self.n), self._symbol),
        )
        self._join(first, self._restore_part(1, lower, labels, located(first, upper)), words)
        return words

    def _encode_into(self, messages: Symbols, out: Symbols) -> None:
        (first, second), shared = self.parts, self.shared
        upper, lower = rows = self._two_rows(len(messages), first.k, second.k)
        halves.split(messages, self.half, shared, upper, lower)
        radix.convert(messages, shared, self._conversions[0], rows[self.roomier], shared)
        self._join(first._encode(upper), second._encode(lower), out)

    def _extract(self, words: Symbols) -> tuple[Symbols, Flags]:
        (upper, lower), (first, second), shared = self._views(words), self.parts, self.shared
        (upper, valid), (lower, also) = first._extract(upper), second._extract(lower)
        rest = converted(lower if self.roomier else upper, shared, self._conversions[1], words.dtype)
        messages = np.empty((len(words), self.k), words.dtype)
        halves.join(upper, lower, self.q, shared, messages)
        messages[:, shared:] = rest[:, 1:]
        return messages, valid & also & (rest[:, 0] == 0)


def _as_one(rows: Symbols) -> Symbols:
    """One long row fills more vectors than many short ones."""
    return rows.reshape(1, -1)
