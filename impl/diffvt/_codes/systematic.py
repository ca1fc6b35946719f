"""Systematic codes: the message, a marker, and the message's label as a checksum."""

from dataclasses import dataclass
from functools import cached_property
from itertools import count

import numpy as np

from diffvt._batch import Statuses
from diffvt._code import Code
from diffvt._codes.diff_vt import DiffVT
from diffvt._codes.radix import conversion, converted
from diffvt._codes.tenengolts import Tenengolts
from diffvt._input import symbol_type
from diffvt._kernels import balls, radix
from diffvt._kernels.jit import FAILED
from diffvt._kernels.radix import Conversion
from diffvt._numbers import ceil_log
from diffvt._piece import ANYWHERE, Piece
from diffvt._types import Flags, Integers, Spans, Symbols


class Systematic(Piece):
    """The marker is at least as long as a burst, so an error spares either the message or the checksum."""

    @cached_property
    def _check_code(self) -> Piece:
        """The code of length k that corrects the message, once its label is known."""
        raise NotImplementedError

    @property
    def _marker_length(self) -> int:
        raise NotImplementedError

    def _marker(self, messages: Symbols, checksums: Symbols) -> Symbols:
        """Zeros and a closing 1."""
        return self._plain_marker

    @property
    def _radices(self) -> tuple[int, ...]:
        return self._check_code._moduli

    @property
    def _guards(self) -> tuple[int, ...]:
        return self._check_code._guards

    @cached_property
    def _checksum(self) -> slice:
        """Where the packed label lies. With substitutions, a parity symbol follows it."""
        return slice(self.k + self._marker_length, self.n - self._errors.sub)

    @cached_property
    def _conversions(self) -> tuple[Conversion, Conversion]:
        """From a label to a checksum, and back."""
        digits = [self.q] * (self._checksum.stop - self._checksum.start)
        return conversion(self._radices, digits), conversion(digits, self._radices)

    @cached_property
    def _plain_marker(self) -> Symbols:
        return (np.arange(1 - self._marker_length, 1) == 0).astype(symbol_type(self.q))

    def _encode_into(self, messages: Symbols, out: Symbols) -> None:
        place = self._checksum
        out[:, : self.k] = messages
        radix.convert(self._check_code._labels(messages), 0, self._conversions[0], out, place.start)
        out[:, self.k : place.start] = self._marker(messages, out[:, place])
        if self._errors.sub:
            out[:, -1] = out[:, place].sum(axis=1) % self.q

    def _encode(self, messages: Symbols) -> Symbols:
        words = np.empty((len(messages), self.n), messages.dtype)
        self._encode_into(messages, words)
        return words

    def _extract(self, words: Symbols) -> tuple[Symbols, Flags]:
        """`_restore` gives nothing but the encoder's words."""
        return words, np.ones(len(words), bool)

    def _admits(self, words: Symbols) -> Flags:
        return (self._by_message(words, ANYWHERE)[:, self.k :] == words[:, self.k :]).all(axis=1)

    def _by_message(self, reads: Symbols, spans: Integers) -> Symbols:
        """The codewords, if the error spared the message."""
        return self._encode(np.ascontiguousarray(reads[:, : self.k]))

    def _by_checksum(self, reads: Symbols, spans: Integers) -> Symbols:
        """The codewords, if the error spared the checksum."""
        change = reads.shape[1] - self.n
        labels = converted(reads, self._checksum.start + change, self._conversions[1], np.int64)
        if spans is not ANYWHERE:
            # To the message, a burst that runs on into the marker looks like one at its very end.
            spans = np.minimum(spans, np.array([self.k - abs(change), self.n + change]))
        body = np.ascontiguousarray(reads[:, : self.k + change])
        return self._encode(self._check_code._restore(body, labels, spans))

    def _propose(self, reads: Symbols, spans: Spans, status: Statuses) -> Symbols:
        """Try the likelier case first. The other is left for the reads that its word does not explain."""
        spans, sub, whole = ANYWHERE if spans is None else spans, self._errors.sub, reads.shape[1] == self.n
        first, second = (
            (self._by_message, self._by_checksum) if whole else (self._by_checksum, self._by_message)
        )
        words = first(reads, spans)
        balls.judge(words, reads, spans, sub, status)
        (rest,) = (status == FAILED).nonzero()
        if len(rest) and (sub or not whole):
            reads, spans, again = reads[rest], spans if len(spans) == 1 else spans[rest], status[rest]
            words[rest] = others = second(reads, spans)
            balls.judge(others, reads, spans, sub, again)
            status[rest] = again
        return words

    def _restore(self, reads: Symbols, labels: Integers, spans: Integers) -> Symbols:
        return self._propose(reads, spans, np.empty(len(reads), np.uint8))

    def _correct_into(self, reads: Symbols, spans: Spans, out: Symbols, status: Statuses) -> None:
        balls.deliver(self._propose(reads, spans, status), np.ones(len(reads), bool), out, status)

    _decode_into = _correct_into  # A message is the start of its codeword.


@dataclass(frozen=True, repr=False)
class TenengoltsSystematic(Systematic, Code):
    """The message, a marker of two symbols, and the message's residues in Tenengolts' code (Theorem 2).

    It corrects one deletion or one insertion, with ⌈log_q n⌉ + 3 redundant symbols.

    >>> TenengoltsSystematic(n=9, q=4).encode([3, 0, 1, 2]).tolist()
    [3, 0, 1, 2, 3, 3, 0, 1, 2]
    """

    n: int
    q: int

    _name = "tenengolts-systematic"

    def _check_parameters(self) -> None:
        if self.k < 1:
            least = next(n for n in count(self.n) if n > ceil_log(n, self.q) + 3)
            raise ValueError(f"{self} has no room for a message: the smallest n that has is {least}")

    @cached_property
    def k(self) -> int:
        """The length of a message, in symbols."""
        return self.n - ceil_log(self.n, self.q) - 3

    @cached_property
    def _check_code(self) -> Piece:
        return Tenengolts(self.k, self.q)

    @property
    def _marker_length(self) -> int:
        return 2

    def _marker(self, messages: Symbols, checksums: Symbols) -> Symbols:
        return (messages[:, -1:].astype(np.int64) + 1) % self.q


@dataclass(frozen=True, repr=False)
class DiffVTSystematic(TenengoltsSystematic):
    """The message, a marker of two symbols, and the message's Diff-VT syndrome (Remark 2).

    It corrects one deletion or one insertion, with ⌈log_q n⌉ + 3 redundant symbols.

    >>> DiffVTSystematic(n=9, q=4).encode([3, 0, 1, 2]).tolist()
    [3, 0, 1, 2, 3, 3, 0, 2, 2]
    """

    _name = "diff-vt-systematic"

    @cached_property
    def _check_code(self) -> Piece:
        return DiffVT(self.k, self.q)
