"""Arrays of unknown size. Of an array that has a lane or a row for each word, only one word is kept.

That is the *followed* word. Every access must be to its lane or row, so no word depends on another, and what
is proved of it holds for each. Only the transposition's own proof keeps a whole tile.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.terms import key
from diffvt_proofs.theorems.logic import Expr, Table
from diffvt_proofs.theorems.logic.terms import plain
from diffvt_proofs.theorems.semantics.symbols import real_function, tabulated

SYMBOL = "symbol"
"""The type of a symbol on the path along a word: uint8 or uint16, whichever the batch has."""


@dataclass
class Followed:
    """The index of the followed word. That of a row in a batch is taken from the first access."""

    index: Any = None


@dataclass(eq=False)
class Memory:
    dtype: Any
    read: Callable[[Expr], Expr]
    followed: Followed | None = None
    single: bool = False
    """It has one number for each word."""


@lru_cache(maxsize=4096)
def _tabulated(read: Callable[[Expr], Expr]) -> Table:
    return tabulated("array", real_function(read))


def suffix(read: Callable[[Expr], Expr], start: Expr = 0) -> Table:
    """What is read from that position on."""
    table = read if isinstance(read, Table) else _tabulated(read)
    if isinstance(plain(start), int) and plain(start) == 0:
        return table
    return tabulated("suffix", lambda k: table(start + k))


@dataclass(frozen=True, eq=False)
class View:
    """A view. Its stride is None on the axis of the words, where `first` is the index that it starts at."""

    memory: Memory
    shape: tuple[Any, ...]
    strides: tuple[Any, ...]
    start: Any = 0
    first: Any = 0

    @property
    def dtype(self) -> Any:
        return self.memory.dtype

    def reshape(self, size: int) -> "View":
        if size >= 0 or self.memory.followed or len(self.shape) != 2:
            raise Undecided("an array is reshaped whose words must stay apart")
        return replace(self, shape=(self.shape[0] * self.shape[1],), strides=(1,))

    def cut(self, start: Any, stop: Any) -> "View":
        """A slice of the first axis."""
        shorter = replace(self, shape=(stop - start, *self.shape[1:]))
        if self.strides[0] is None:
            return replace(shorter, first=self.first + start)
        return replace(shorter, start=self.start + start * self.strides[0])

    def at(self, index: Any) -> "View":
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
