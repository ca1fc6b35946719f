"""One coset of a label, as a code with the library's calls."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate, product
from math import prod
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

import diffvt
from diffvt._batch import Statuses
from diffvt._kernels import balls
from diffvt._outcome import Status
from diffvt._types import Flags, Integers, Spans, Symbols
from diffvt_proofs import checker
from diffvt_proofs.automata.codec import kernels
from diffvt_proofs.automata.trellis.counts import Counts
from diffvt_proofs.automata.trellis.layers import Layers
from diffvt_proofs.core.estimates import is_one_stretch, reach
from diffvt_proofs.core.shapes import shapes_of
from diffvt_spec.other_errors import parse_errors
from diffvt_spec.radix import floor_log


class _Lengths(NamedTuple):
    """What a batch asks of an error model."""

    changes: frozenset[int]
    t: int

    def allows(self, change: int) -> bool:
        return change in self.changes


@dataclass(frozen=True, kw_only=True, repr=False)
class Built(diffvt.Code):
    """The words on which a function gives one label. `diffvt_proofs.build` makes it.

    Message m, as a number in base q with its most significant symbol first, is the word of that rank in
    lexicographic order. The code holds the label as layers of states, so a pickle does not need the function.

    Attributes:
        size: The number of words in the coset. `encode` reaches the first qᵏ.
        label: What the function gives on them.
    """

    n: int
    q: int
    errors: str = field()
    label: Any
    size: int
    name: str = field(compare=False)
    states: tuple[int, ...]
    """How many each position has."""

    steps: bytes
    """The array of `kernels`, as little-endian 64-bit integers."""

    shape: tuple[int, ...]
    sums: tuple[int, ...]

    def __post_init__(self) -> None:
        """`build` has checked everything."""

    @cached_property
    def k(self) -> int:
        return floor_log(self.size, self.q)

    def containing(self, word: ArrayLike) -> Self:
        """This code, if it has the word. Another coset takes another call of `build`."""
        if not np.all(self.contains(word)):
            raise ValueError(f"word is not in {self}; give its label to build for the coset that has it")
        return replace(self)

    def __str__(self) -> str:
        return f"{self.name}:n={self.n},q={self.q},errors={self.errors},label={self.label!r}"

    def __repr__(self) -> str:
        return f"build({self.name}, n={self.n}, q={self.q}, errors={self.errors!r}, label={self.label!r})"

    def _why_no_encoder(self) -> str:
        return f"a message of one symbol needs {self.q} words, and the coset has {self.size}"

    @cached_property
    def _machine(self) -> kernels.Coset:
        steps = np.frombuffer(self.steps, "<i8").astype(np.int64).reshape(-1, self.q, 1 + len(self.shape))
        rest = ([0, *accumulate(self.states)], self.shape, self.sums)
        return kernels.Coset(steps, *(np.array(part, np.int64) for part in rest))

    @cached_property
    def _tables(self) -> kernels.Tables:
        parts = np.split(self._machine.steps, self._machine.starts[1:-1])
        layers = Layers([part[:, :, 0].copy() for part in parts], [part[:, :, 1:] for part in parts])
        return tables_of(Counts(layers, self.shape))

    @cached_property
    def _ways(self) -> dict[int, Any]:
        """For each change of length, the errors that make it: as bursts if they all are, else as shapes."""
        model, ways = parse_errors(self.errors), dict[int, list[Any]]()
        if is_one_stretch(model):
            for error in checker.read_errors(self.errors):
                ways.setdefault(error[1] - error[0], []).append(error)
        else:
            for shape in shapes_of(model, self.n):
                ways.setdefault(len(shape) - self.n, []).append(shape)
        return {change: np.array(each, np.int64) for change, each in ways.items()}

    @cached_property
    def _errors(self) -> Any:
        return _Lengths(frozenset(self._ways), reach(parse_errors(self.errors)))

    @cached_property
    def _is_one_stretch(self) -> bool:
        return is_one_stretch(parse_errors(self.errors))

    def _contains(self, words: Symbols) -> Flags:
        admitted, needed = np.empty(len(words), bool), np.empty((len(words), len(self.shape)), np.int64)
        kernels.lacking(self._machine, words, admitted, needed)
        return admitted & ~needed.any(axis=1)

    def _encode_into(self, messages: Symbols, out: Symbols) -> None:
        kernels.unrank(self._machine, self._tables, messages, out)

    def _found(self, reads: Symbols, status: Statuses) -> tuple[Symbols, Flags]:
        """The word whose ball holds each read. There is at most one, since the balls are disjoint."""
        words, found = np.zeros((len(reads), self.n), reads.dtype), np.zeros(len(reads), bool)
        ways = self._ways[reads.shape[1] - self.n]
        if self._is_one_stretch:
            kernels.restore(self._machine, reads, ways, words, found)
        else:
            self._by_shapes(reads, ways, words, found)
        status[:] = Status.CORRECTED
        if reads.shape[1] == self.n:
            status[(words == reads).all(axis=1)] = Status.CLEAN
        return words, found

    def _by_shapes(self, reads: Symbols, shapes: Integers, words: Symbols, found: Flags) -> None:
        for shape in shapes:
            if found.all():
                break
            rows, lost = np.flatnonzero(~found), np.setdiff1d(np.arange(self.n), shape - 1)
            guesses = np.empty((len(rows), self.n), reads.dtype)
            guesses[:, shape[shape > 0] - 1] = reads[rows][:, shape > 0]
            for symbols in product(range(self.q), repeat=len(lost)):
                guesses[:, lost] = symbols
                fitting = self._contains(guesses)
                words[rows[fitting]], found[rows[fitting]] = guesses[fitting], True

    def _correct_into(self, reads: Symbols, spans: Spans, out: Symbols, status: Statuses) -> None:
        balls.deliver(*self._found(reads, status), out, status)

    def _decode_into(self, reads: Symbols, spans: Spans, out: Symbols, status: Statuses) -> None:
        (words, valid), messages = self._found(reads, status), np.empty_like(out)
        kernels.rank(self._machine, self._tables, words, valid, messages)
        balls.deliver(messages, valid, out, status)


def tables_of(counts: Counts) -> kernels.Tables:
    offsets = np.array([0, *accumulate(map(prod, counts.sizes))], np.int64)
    counts.first(room := np.zeros(offsets[-1], np.int64))
    limbs = np.array([size[2] for size in counts.sizes], np.int64)
    return kernels.Tables(room, offsets, limbs, prod(counts.shape), counts.digits, counts.base)
