"""A list of words, held in arrays, with where each came from."""

import hashlib
import re
from array import array
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from diffvt._numbers import MAX_Q
from diffvt_proofs.core.given import integers
from diffvt_proofs.usercode.process import Inherited
from diffvt_spec.words import Word

MAX_WORDS = 50_000_000
MAX_SYMBOLS = 1_000_000_000

EVERY_GROUP = frozenset[str]()

_DNA = re.compile("([ACGTU]+)(?: ?[-+] ?([ACGTU]+))?", re.IGNORECASE)


@dataclass(frozen=True, eq=False, repr=False)
class Words(Inherited):
    """Word i is `symbols[offsets[i]:offsets[i + 1]]`. Repeats are kept, and lengths may differ."""

    symbols: NDArray[Any]
    offsets: NDArray[np.int64]
    q: int
    lines: NDArray[np.int64] | None = None
    names: Sequence[str] | None = None
    letters: str | None = None
    """How the words' file spells the symbols, if not as numbers."""

    parts: NDArray[np.int64] | None = None
    """If words are in parts with errors of their own, the length of each word's parts. One may be empty."""

    groups: Sequence[frozenset[str]] | None = None
    """If only words with a group in common are compared, the groups of each, or `EVERY_GROUP`."""

    group_name: str = "group"

    @staticmethod
    def of(words: Iterable[Any], q: int | None) -> "Words":
        """Without q, the alphabet ends at the largest symbol. DNA may be in two parts, as in ACGT+TTGA."""
        if isinstance(words, str | Mapping):
            raise TypeError(f"codebook must be a list of words, got a {type(words).__name__}")
        symbols, offsets, heads = array("H"), array("q", [0]), array("q")
        for number, word in enumerate(words, start=1):
            if dna := isinstance(word, str) and _DNA.fullmatch(word.strip()):
                heads.append(len(dna[1]))
                word = dna[1] + (dna[2] or "")
            # Bytes are symbols here, since q may be unknown.
            if (row := integers(list(word) if isinstance(word, bytes) else word, q or 10)) is None:
                raise TypeError(f"word {number} of the codebook is neither DNA nor a sequence of integers")
            if not row:
                raise ValueError(f"word {number} of the codebook is empty")
            if min(row) < 0 or max(row) >= (q or MAX_Q):
                raise ValueError(f"word {number} of the codebook has a symbol outside 0..{(q or MAX_Q) - 1}")
            symbols.extend(row)
            offsets.append(len(symbols))
            if number > MAX_WORDS or len(symbols) > MAX_SYMBOLS:
                limits = f"{MAX_WORDS:,} words and {MAX_SYMBOLS:,} symbols"
                raise ValueError(f"a codebook may have at most {limits}")
        if not symbols:
            raise ValueError("codebook must hold at least one word, of at least one symbol")
        flat, ends = np.asarray(symbols), np.asarray(offsets)
        if not heads:
            size = q or max(2, int(flat.max()) + 1)
            return Words(flat.astype(np.uint8 if size <= 256 else np.uint16), ends, size)
        if len(heads) < len(ends) - 1 or q not in (None, 4):
            raise ValueError("in a codebook with DNA, every word must be DNA, and q must be 4")
        parts = np.column_stack([heads, np.diff(ends) - heads])
        return Words(
            flat.astype(np.uint8), ends, 4, letters="ACGT", parts=parts if parts[:, 1].any() else None
        )

    @staticmethod
    def stacked(arrays: Sequence[NDArray[Any]], q: int) -> "Words":
        """The rows of some arrays."""
        lengths = np.repeat([rows.shape[1] for rows in arrays], list(map(len, arrays)))
        return Words(np.concatenate([rows.ravel() for rows in arrays]), np.append(0, np.cumsum(lengths)), q)

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, i: int) -> Word:
        return tuple(self.symbols[self.offsets[i] : self.offsets[i + 1]].tolist())

    def __repr__(self) -> str:
        return self._digest

    def __getstate__(self) -> dict[str, Any]:
        """Workers need neither lines nor names."""
        state = {field.name: getattr(self, field.name) for field in fields(self)}
        return state | {"lines": None, "names": None, "_digest": self._digest}

    @cached_property
    def lengths(self) -> list[int]:
        """Those that occur, shortest first."""
        return np.flatnonzero(np.bincount(np.diff(self.offsets))).tolist()

    @cached_property
    def part_lengths(self) -> list[list[int]]:
        """The same for each part, where it is filled."""
        if self.parts is None:
            return [self.lengths]
        return [np.unique(part[part > 0]).tolist() for part in self.parts.T]

    def widths(self, i: int) -> list[int]:
        """The length of each part of word i."""
        return [int(self.offsets[i + 1] - self.offsets[i])] if self.parts is None else self.parts[i].tolist()

    def cut(self, numbers: NDArray[np.intp], positions: range) -> NDArray[Any]:
        """A row for each of these words, with its symbols at these positions."""
        return self.symbols[self.offsets[numbers, None] + np.arange(positions.start, positions.stop)]

    def group(self, i: int) -> frozenset[str]:
        return EVERY_GROUP if self.groups is None else self.groups[i]

    def largest_group(self) -> int:
        if self.groups is None:
            return len(self)
        sizes = Counter(name for group in self.groups for name in group)
        return max(sizes.values(), default=0) + self.groups.count(EVERY_GROUP)

    def places(self, x: Word) -> NDArray[np.intp]:
        """The numbers of the words that equal x."""
        numbers, rows = self._rows(len(x))
        return numbers[rows == _whole([x], self.symbols.dtype)]

    def first_repeat(self) -> Word | None:
        for numbers, rows in map(self._rows, self.lengths):
            _, first, counts = np.unique(rows, return_index=True, return_counts=True)
            if counts.max() > 1:
                return self[numbers[first[counts > 1].min()]]
        return None

    def line(self, i: int) -> int:
        return i + 1 if self.lines is None else self.lines.item(i)

    def text(self, i: int) -> str:
        """Word i as its file spells it, with + between its parts."""
        if self.parts is None and self.q <= 10:
            return self._text[self.offsets.item(i) : self.offsets.item(i + 1)]
        word, ends = self[i], list(accumulate(self.widths(i)))
        return self.spelt(word[start:stop] for start, stop in pairwise([0, *ends]))

    def spelt(self, parts: Iterable[Word]) -> str:
        if self.q > 10:
            return "+".join(" ".join(map(str, part)) for part in parts).rstrip("+")
        return "+".join([bytes(part).translate(self._spelling).decode() for part in parts]).rstrip("+")

    @cached_property
    def _text(self) -> str:
        return self.symbols.astype(np.uint8).tobytes().translate(self._spelling).decode()

    @cached_property
    def _spelling(self) -> bytes:
        return (self.letters or "0123456789").encode().ljust(256)

    def located(self, numbers: list[int]) -> dict[str, Any]:
        """For a counterexample, where some words stand."""
        found: dict[str, Any] = {"lines": list(map(self.line, numbers))}
        if self.names is not None:
            found["names"] = [self.names[i] for i in numbers]
        if self.groups is not None and (groups := list(filter(None, map(self.group, numbers)))):
            found["group"] = min(frozenset.intersection(*groups))
        return found

    def unique(self, samples: Sequence[Hashable] | None = None) -> "Words":
        """Without the words that repeat another in its group. Those of two `samples` are no repeats."""
        keep, groups = np.zeros(len(self), bool), None
        if samples is None and self.parts is None and self.groups is None:
            for numbers, rows in map(self._rows, self.lengths):
                keep[numbers[np.unique(rows, return_index=True)[1]]] = True
        else:
            groups = self._without_repeats(samples or [None] * len(self))
            keep[list(groups)] = True
        lengths, kept = np.diff(self.offsets), np.flatnonzero(keep)
        return replace(
            self,
            symbols=self.symbols[np.repeat(keep, lengths)],
            offsets=np.concatenate([[0], np.cumsum(lengths[keep])]),
            lines=kept + 1 if self.lines is None else self.lines[keep],
            names=None if self.names is None else [self.names[i] for i in kept.tolist()],
            parts=None if self.parts is None else self.parts[keep],
            groups=list(groups.values()) if groups and self.groups else None,
        )

    def _without_repeats(self, samples: Sequence[Hashable]) -> dict[int, frozenset[str]]:
        """The numbers of the words to keep, each with the groups in which it is no repeat."""
        keys = [(self.text(i), sample) for i, sample in enumerate(samples)]
        everywhere = {keys[i]: i for i in reversed(range(len(self))) if self.group(i) == EVERY_GROUP}
        kept, taken = {}, dict[Hashable, frozenset[str]]()
        for i, key in enumerate(keys):
            new = self.group(i) - taken.get(key, frozenset())
            if everywhere[key] == i if key in everywhere else new:
                kept[i], taken[key] = new, new | taken.get(key, frozenset())
        return kept

    def _rows(self, n: int) -> tuple[NDArray[np.intp], NDArray[Any]]:
        """The numbers of the words of one length, and each of those words as one item."""
        lengths = np.diff(self.offsets)
        symbols = self.symbols if self.lengths == [n] else self.symbols[np.repeat(lengths == n, lengths)]
        return np.flatnonzero(lengths == n), _whole(symbols.reshape(-1, n), symbols.dtype)

    @cached_property
    def _digest(self) -> str:
        digest = hashlib.sha256(np.ascontiguousarray(self.symbols).data)
        digest.update(np.ascontiguousarray(self.offsets).data)
        digest.update(b"" if self.parts is None else np.ascontiguousarray(self.parts).data)
        digest.update(repr((self.letters, [sorted(group) for group in self.groups or ()])).encode())
        return digest.hexdigest()


def groups_meet(ours: frozenset[str], theirs: frozenset[str]) -> bool:
    return EVERY_GROUP in (ours, theirs) or not ours.isdisjoint(theirs)


def _whole(rows: Any, dtype: Any) -> NDArray[Any]:
    rows = np.ascontiguousarray(rows, dtype)
    return rows.view(f"V{rows.shape[1] * rows.itemsize}").ravel()
