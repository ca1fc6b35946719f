"""A list of words as a code, and which of its words are compared on which symbols.

A plain list compares every two words, whole. A sheet of barcodes is compared as a demultiplexer would: within
each group, part by part, and a short index with the start of a long one.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import combinations_with_replacement, count, product
from math import ceil
from random import Random
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from diffvt_proofs.core.replay import Sent
from diffvt_proofs.symbolic.terms import Term
from diffvt_proofs.usercode.codes import UserCode
from diffvt_proofs.usercode.words import EVERY_GROUP, Words
from diffvt_spec.errors import Errors
from diffvt_spec.logic import any_of, equal
from diffvt_spec.other_errors import AtMost, Either, Free, Replace, Swap, Then
from diffvt_spec.words import Word


@dataclass(frozen=True, kw_only=True)
class Codebook(UserCode):
    """n is the length of its longest word."""

    words: Words

    is_listed = True

    @property
    def scope(self) -> str:
        words, size = self.words, len(self.words)
        lengths = "+".join("/".join(map(str, part)) for part in words.part_lengths)
        return (
            f"n={lengths}, q={self.q}, errors={self.model}{' in each part' * (words.parts is not None)}, "
            f"{size} word{'s' * (size != 1)}"
            + f", within each {words.group_name}" * (words.groups is not None)
            + ", on the shorter length" * self.cuts
        )

    @cached_property
    def cuts(self) -> bool:
        """Whether a word is compared with the start of a longer one.

        A sequencer reads on past the end of a short index, and `free:T` says the same of any alphabet.
        """
        steps = list(_steps(self.model))
        is_index = self.letters is not None and all(map(_keeps_length, steps))
        reads_on = is_index or any(isinstance(step, Free) for step in steps)
        return reads_on and any(len(lengths) > 1 for lengths in self.words.part_lengths)

    @property
    def is_plain(self) -> bool:
        return self.words.parts is None and self.words.groups is None and not self.cuts

    def stretches(self, x: int, y: int) -> list[tuple[range, range]]:
        """For each part, the positions of words x and y that are compared: none, unless both fill it."""
        found, starts = [], (0, 0)
        for a, b in zip(self.words.widths(x), self.words.widths(y), strict=True):
            ours, theirs = (min(a, b),) * 2 if self.cuts or not (a and b) else (a, b)
            found.append((range(starts[0], starts[0] + ours), range(starts[1], starts[1] + theirs)))
            starts = starts[0] + a, starts[1] + b
        return found

    def compared(self, x: int, y: int) -> list[tuple[Word, Word]]:
        """The symbols at those positions."""
        ours, theirs = self.words[x], self.words[y]
        return [(ours[a.start : a.stop], theirs[b.start : b.stop]) for a, b in self.stretches(x, y)]

    def admits(self, x: Word) -> bool:
        if isinstance(x[0], Term):
            return any_of(equal(x, self.words[i]) for i in range(len(self.words)))
        return len(self.words.places(x)) > 0

    def send(self, x: Word) -> Sent | None:
        return Sent(x, x, self) if not isinstance(x[0], Term) or self.admits(x) else None

    @property
    def input_count(self) -> float:
        return len(self.words)

    @property
    def input_text(self) -> str:
        return f"{len(self.words):,} words"

    def block_count(self, size: int) -> int:
        return ceil(len(self.words) / size)

    def block(self, number: int, size: int) -> Iterator[Word]:
        return (self.words[i] for i in range(len(self.words))[number * size :][:size])

    def sample_inputs(self, random: Random) -> Iterator[Word]:
        return (self.words[random.randrange(len(self.words))] for _ in count())

    def listed(self) -> Words:
        return self.words

    @property
    def lengths(self) -> list[int]:
        return self.words.lengths

    @property
    def letters(self) -> str | None:
        return self.words.letters

    def origin(self, numbers: list[int]) -> dict[str, Any]:
        """A worker knows no lines, and equal words may stand in several groups, so a sheet gives numbers."""
        return {} if self.is_plain else {"numbers": numbers}

    def located(self, words: list[Word]) -> dict[str, Any]:
        """A word that is named twice is found on two lines."""
        if not self.is_plain:
            return {}
        places = {word: iter(self.words.places(word).tolist()) for word in words}
        return self.words.located([next(places[word]) for word in words])


class Block(NamedTuple):
    """Numbers of words. Each of `ours` is compared with each of `theirs`, at the same `stretches`."""

    ours: NDArray[np.intp]
    theirs: NDArray[np.intp]
    stretches: list[tuple[range, range]]

    @property
    def pairs(self) -> int:
        size = len(self.ours)
        return size * (size - 1) // 2 if self.ours is self.theirs else size * len(self.theirs)


@lru_cache(maxsize=2)
def blocks(code: Codebook) -> list[Block]:
    """Every two words that have a group in common are in exactly one block."""
    words = code.words
    groups = words.groups or [EVERY_GROUP]
    numbered = {group: number for number, group in enumerate(dict.fromkeys(groups))}
    widths = np.diff(words.offsets)[:, None] if words.parts is None else words.parts
    keys = np.column_stack([widths, np.broadcast_to([numbered[group] for group in groups], len(words))])
    order = np.lexsort(keys.T)
    alike = np.split(order, np.flatnonzero(np.diff(keys[order], axis=0).any(axis=1)) + 1)
    members = defaultdict[str | None, list[int]](list)
    for kind, numbers in enumerate(alike):
        for name in words.group(numbers[0]) or [None]:
            members[name].append(kind)
    meeting = {pair for kinds in members.values() for pair in combinations_with_replacement(kinds, 2)}
    meeting |= {(min(pair), max(pair)) for pair in product(members[None], range(len(alike)))}
    sides = ((alike[a], alike[b]) for a, b in sorted(meeting))
    found = (Block(a, b, [pair for pair in code.stretches(a[0], b[0]) if pair[0]]) for a, b in sides)
    return [block for block in found if block.pairs]


def _steps(errors: Errors) -> Iterator[Errors]:
    if isinstance(errors, Either | Then):
        yield from (*_steps(errors.first), *_steps(errors.second))
    else:
        yield errors


def _keeps_length(step: Errors) -> bool:
    match step:
        case AtMost("subs") | Free() | Swap():
            return True
        case Replace(t, s):
            return t == s
    return False
