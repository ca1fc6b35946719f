"""The base of the public codes that are built from pieces."""

from functools import cached_property

from diffvt._code import Code
from diffvt._piece import Piece
from diffvt._types import Flags, Integers, Symbols


class Composed(Code):
    """A named code whose words, labels and encoder are those of `_inner`."""

    @cached_property
    def _inner(self) -> Piece:
        raise NotImplementedError

    @cached_property
    def k(self) -> int:
        """The length of a message, in symbols; 0 if the code has no encoder."""
        return self._inner.k

    @property
    def _moduli(self) -> tuple[int, ...]:
        return self._inner._moduli

    @property
    def _coset(self) -> tuple[int, ...]:
        return self._inner._coset

    def _labels(self, words: Symbols) -> Integers:
        return self._inner._labels(words)

    def _admits(self, words: Symbols) -> Flags:
        return self._inner._admits(words)

    def _restore(self, reads: Symbols, labels: Integers, spans: Integers) -> Symbols:
        return self._inner._restore(reads, labels, spans)

    def _encode_into(self, messages: Symbols, out: Symbols) -> None:
        self._inner._encode_into(messages, out)

    def _extract(self, words: Symbols) -> tuple[Symbols, Flags]:
        return self._inner._extract(words)
