"""A channel that repeats the errors of real reads."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from rapidfuzz.distance import Levenshtein, Prefix

from diffvt._types import Integers, Symbols
from diffvt_proofs.analysis.simulation.channels import Channel
from diffvt_proofs.analysis.simulation.edits import Edits

BASES = "ACGT"


def alignment(reference: str, read: str) -> Iterator[tuple[str, int, int]]:
    """The fewest edits from a reference to its read, each as its kind and its position in both.

    An aligner may scatter one burst among the symbols that repeat around it. Replayed on another word, the
    pieces would no longer join up, so one burst is preferred wherever it explains the read.

    >>> list(alignment("GACAT", "GAT"))
    [('delete', 2, 2), ('delete', 3, 2)]
    """
    head, change = Prefix.similarity(reference, read), len(read) - len(reference)
    if change < 0 and reference[head - change :] == read[head:]:
        return (("delete", head + j, head) for j in range(-change))
    if change > 0 and reference[head:] == read[head + change :]:
        return (("insert", head, head + j) for j in range(change))
    return ((edit.tag, edit.src_pos, edit.dest_pos) for edit in Levenshtein.editops(reference, read))


class ReplayChannel(Channel):
    """Trial i has the errors of pair i, and the pairs start again when they run out.

    The references are upper-case DNA of one length. At q=4 the real bases are inserted, and a substitution
    adds what the real one added, mod 4; for another q those are drawn at random. A read with a letter such
    as N cannot be decoded, so it is replayed as lost.
    """

    def __init__(self, pairs: Iterable[tuple[str, str]], name: str) -> None:
        listed = list(pairs)
        self._name, self._n = name, len(listed[0][0])
        self._edits = edits = Edits.none(len(listed), self._n)
        self._new: list[list[int]] = [[] for _ in listed]
        for row, (reference, read) in enumerate(listed):
            for kind, i, j in alignment(reference, "" if read.strip(BASES) else read):
                if kind == "delete":
                    edits.deleted[row, i] = True
                elif kind == "insert":
                    edits.inserted[row, i] += 1
                    self._new[row].append(BASES.index(read[j]))
                else:
                    edits.shifts[row, i] = (BASES.index(read[j]) - BASES.index(reference[i])) % 4

    def __len__(self) -> int:
        return len(self._new)

    def __str__(self) -> str:
        return f"the errors of {len(self):,} pair{'s' * (len(self) != 1)} in {self._name}"

    def check(self, n: int) -> None:
        if n != self._n:
            raise ValueError(f"the references in {self._name} have {self._n} bases, so n must too, got n={n}")

    def independent(self) -> Channel:
        return _Drawn(self._edits)

    def edits(self, trials: range, n: int, q: int, rng: Generator) -> Edits:
        rows = np.array(trials) % len(self)
        return _fitted(self._edits, rows, n, q, rng)

    def new_symbols(self, trials: range, edits: Edits, q: int, rng: Generator) -> Symbols:
        if q != 4:
            return super().new_symbols(trials, edits, q, rng)
        return np.array([base for trial in trials for base in self._new[trial % len(self)]], np.uint8)


@dataclass(frozen=True)
class _Drawn(Channel):
    """Each read has the errors of a random pair, and random inserted symbols. Words may have any length."""

    real: Edits

    def edits(self, trials: range, n: int, q: int, rng: Generator) -> Edits:
        return _fitted(self.real, rng.integers(len(self.real.deleted), size=len(trials)), n, q, rng)


def _fitted(real: Edits, rows: Integers, n: int, q: int, rng: Generator) -> Edits:
    """Some rows of the real edits. Where a word is longer than the references, their errors start again."""
    places = np.arange(n) % real.deleted.shape[1]
    edits = Edits(
        real.deleted[rows][:, places], real.shifts[rows][:, places], real.inserted[rows][:, [*places, -1]]
    )
    if q != 4:
        edits.shifts[edits.shifts != 0] = rng.integers(1, q, np.count_nonzero(edits.shifts))
    return edits
