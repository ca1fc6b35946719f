"""Arrays of unknown size. Of an array that has a lane or a row for each word, only one word is kept.

That is the *followed* word. Every access must be to its lane or row, so no word depends on another, and what
is proved of it holds for each. Only the transposition's own proof keeps a whole tile.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.terms import key
from diffvt_proofs.theorems.semantics.theory import Function, Term

SYMBOL = "symbol"
"""The type of a symbol on the path along a word: uint8 or uint16, whichever the batch has."""


@dataclass
class Followed:
    """The index of the followed word. That of a row in a batch is taken from the first access."""

    index: Any = None


@dataclass(eq=False)
class Memory:
    dtype: Any
    read: Callable[[Term], Term]
    followed: Followed | None = None


@dataclass(frozen=True, eq=False)
class Contents:
    """What an array holds at one moment, in z3's terms."""

    read: Callable[[Term], Term]
    length: Term

    def __call__(self, k: Term) -> Term:
        return self.read(k)

    @property
    def function(self) -> Function:
        if not isinstance(self.read, Function):
            raise Undecided("a proof supposes something of an array that is not an unknown")
        return self.read


@dataclass(frozen=True, eq=False)
class Array:
    """A view. Its stride is None on the axis of the words, where `first` is the index that it starts at."""

    memory: Memory
    shape: tuple[Any, ...]
    strides: tuple[Any, ...]
    start: Any = 0
    first: Any = 0

    @property
    def dtype(self) -> Any:
        return self.memory.dtype

    def reshape(self, size: int) -> "Array":
        if size >= 0 or self.memory.followed or len(self.shape) != 2:
            raise Undecided("an array is reshaped whose words must stay apart")
        return replace(self, shape=(self.shape[0] * self.shape[1],), strides=(1,))

    def cut(self, start: Any, stop: Any) -> "Array":
        """A slice of the first axis."""
        shorter = replace(self, shape=(stop - start, *self.shape[1:]))
        if self.strides[0] is None:
            return replace(shorter, first=self.first + start)
        return replace(shorter, start=self.start + start * self.strides[0])

    def at(self, index: Any) -> "Array":
        """An item of the first axis."""
        rest = replace(self, shape=self.shape[1:], strides=self.strides[1:])
        if (stride := self.strides[0]) is not None:
            return replace(rest, start=self.start + index * stride)
        followed = self.memory.followed
        assert followed
        if followed.index is None:
            followed.index = self.first + index
        if key(self.first + index) != key(followed.index):
            raise Undecided("one word's lane or row depends on another's")
        return rest
