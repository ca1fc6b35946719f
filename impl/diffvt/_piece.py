"""The steps that a code, or a part of a composed code, performs on a batch of valid words."""

from functools import cached_property

import numpy as np

from diffvt._batch import Statuses
from diffvt._errors import SINGLE, Errors
from diffvt._kernels import balls
from diffvt._numbers import MAX_N
from diffvt._types import Flags, Integers, Spans, Symbols

ANYWHERE = np.array([[0, 2 * MAX_N]], np.int64)
"""The span of an error about which nothing is known."""


class Piece:
    """A set of words, defined by a constraint and a label, with its encoder and decoder.

    A subclass gives `_labels` and `_restore`, and `_encode` and `_extract` if it has an encoder. `_restore`
    only proposes: the defaults here check each proposal, so a decoder never guesses. A subclass may override
    those defaults to go faster.
    """

    n: int
    q: int

    @property
    def k(self) -> int:
        """The length of a message, in symbols; 0 if the code has no encoder."""
        return 0

    @property
    def _errors(self) -> Errors:
        return SINGLE

    @property
    def _window_size(self) -> int | None:
        """P, if the caller must say which P consecutive positions hold the error."""
        return None

    @property
    def _moduli(self) -> tuple[int, ...]:
        return ()

    @property
    def _coset(self) -> tuple[int, ...]:
        raise NotImplementedError

    @property
    def _guards(self) -> tuple[int, ...]:
        """The moduli of the residues that a word must match, from which a cluster's odds are estimated."""
        return self._moduli

    def _labels(self, words: Symbols) -> Integers:
        """The residues of each word, one column for each modulus."""
        return np.empty((len(words), 0), np.int64)

    def _admits(self, words: Symbols) -> Flags:
        """The constraint that all cosets share."""
        return np.ones(len(words), bool)

    def _restore(self, reads: Symbols, labels: Integers, spans: Integers) -> Symbols:
        """For each read, the admitted word with that label whose ball holds it; if there is none, any word.

        The reads have a length that the error model allows. `labels` and `spans` may have one row for all.
        """
        raise NotImplementedError

    def _encode(self, messages: Symbols) -> Symbols:
        raise NotImplementedError

    def _attempt(self, messages: Symbols) -> tuple[Symbols, Integers]:
        """The codewords, and the rows for which the encoder has none."""
        words = np.empty((len(messages), self.n), messages.dtype)
        self._encode_into(messages, words)
        return words, np.empty(0, np.int64)

    def _extract(self, words: Symbols) -> tuple[Symbols, Flags]:
        """For words from `_restore`: rows that begin with the messages, and whether `_encode` makes them."""
        raise NotImplementedError

    @cached_property
    def _coset_label(self) -> Integers:
        return np.array(self._coset, np.int64).reshape(1, -1)

    def _contains(self, words: Symbols) -> Flags:
        return np.logical_and((self._labels(words) == self._coset_label).all(axis=1), self._admits(words))

    def _encode_into(self, messages: Symbols, out: Symbols) -> None:
        out[:] = self._encode(messages)

    def _propose(self, reads: Symbols, spans: Spans, status: Statuses) -> Symbols:
        """A word for each read, and the status that it would have as a codeword."""
        spans = ANYWHERE if spans is None else spans
        words = self._restore(reads, self._coset_label, spans)
        balls.judge(words, reads, spans, self._errors.sub, status)
        return words

    def _correct_into(self, reads: Symbols, spans: Spans, out: Symbols, status: Statuses) -> None:
        words = self._propose(reads, spans, status)
        balls.deliver(words, self._contains(words), out, status)

    def _decode_into(self, reads: Symbols, spans: Spans, out: Symbols, status: Statuses) -> None:
        balls.deliver(*self._extract(self._propose(reads, spans, status)), out, status)
