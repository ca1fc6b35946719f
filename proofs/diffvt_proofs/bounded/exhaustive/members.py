"""The words of each coset as arrays, and the reads that they can become."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import groupby, product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from diffvt_proofs.bounded.exhaustive.blocks import free_symbols, word_at, words_at
from diffvt_proofs.bounded.exhaustive.labels import label_numbers
from diffvt_proofs.core.estimates import ball_size
from diffvt_proofs.core.shapes import shapes_of
from diffvt_proofs.symbolic.lanes import evaluate
from diffvt_proofs.usercode.batches import NOTHING, Batch, row_type
from diffvt_proofs.usercode.codes import UserCode
from diffvt_spec.words import Word

BLOCK_WORDS = 1 << 18
BLOCK_READS = 1 << 15


@dataclass(frozen=True, eq=False)
class Members:
    """One coset. `numbers` count its words among all qⁿ, or among those that the code lists."""

    code: UserCode
    numbers: NDArray[Any]
    as_messages: bool
    """A decoder should give messages. Then only the encoder's words are members."""

    @cached_property
    def member(self) -> Word | None:
        return None if self.code.is_listed else word_at(int(self.numbers[0]), self.code.q, self.code.n)

    @cached_property
    def table(self) -> tuple[NDArray[Any], NDArray[Any]]:
        """The words, filled up with `NOTHING`; and what each should give. The last row is a failure."""
        code = self.code
        if code.is_listed:
            listed, words = code.listed(), np.full((len(self.numbers), code.n), NOTHING, row_type(code.q))
            words[np.arange(code.n) < np.diff(listed.offsets)[:, None]] = listed.symbols
            words = words if code.takes_messages else np.unique(words, axis=0)
        else:
            words = words_at(self.numbers, code.q, code.n).astype(row_type(code.q))
        answers = words
        if code.takes_messages:
            answers = words_at(self.numbers, *code.input_space)
        elif self.as_messages:
            coset = Batch(code, self.member, words).coset
            found = evaluate(lambda x: (coset.is_encoded(x), *coset.extract(x)), words, code.q)
            words, answers = words[found[:, 0] == 1], found[found[:, 0] == 1, 1:]
        failure = np.full((1, answers.shape[1]), NOTHING)
        return words, np.concatenate(
            [answers, failure], dtype=row_type(code.input_space[0]), casting="unsafe"
        )

    @property
    def step(self) -> int:
        """So many words have about one block of reads."""
        return max(1, int(BLOCK_READS / (ball_size(self.code) if self.code.errors.has_shapes else 64)))

    @property
    def starts(self) -> range:
        return range(0, len(self.numbers), self.step)

    @cached_property
    def lengths(self) -> list[int]:
        """Of every read that the errors can produce."""
        if self.code.errors.has_shapes:
            return sorted({len(shape) for n in self.code.lengths for shape in shapes_of(self.code.errors, n)})
        return sorted({reads.shape[1] for start in self.starts for reads, _ in self.reads(start, None)})

    def reads(self, start: int, window: int | None, length: int = -1) -> Iterator[tuple[Any, Any]]:
        """The reads of one step of words, a length at a time, and the row of each one's word. Some repeat."""
        code, words = self.code, self.table[0][start : start + self.step]
        sizes = (words != NOTHING).sum(axis=1)
        if not code.errors.has_shapes:
            balls = enumerate(
                (code.ball(tuple(x[:n])) for x, n in zip(words.tolist(), sizes, strict=True)), start
            )
            pairs = sorted((len(read), row, read) for row, ball in balls for read in ball)
            for size, alike in groupby(pairs, lambda pair: pair[0]):
                _, owners, given = zip(*alike, strict=True)
                if length in (-1, size):
                    yield np.array(given, None if size else int), np.array(owners)
            return
        for n in code.lengths:
            (rows,) = np.nonzero(sizes == n)
            symbols = np.broadcast_to(np.arange(code.q, dtype=words.dtype), (len(rows), code.q))
            source = np.hstack([words[rows, :n], symbols])
            for columns in _columns(code, n, window):
                if length in (-1, columns.shape[1]) and len(rows):
                    reads = source[:, columns].reshape(len(rows) * len(columns), columns.shape[1])
                    yield reads, (rows + start).repeat(len(columns))


@lru_cache(maxsize=64)
def _columns(code: UserCode, n: int, window: int | None) -> list[NDArray[np.intp]]:
    """For each length, every error with every new symbol: the columns of a word followed by the alphabet."""
    found = []
    for length, shapes in groupby(shapes_of(code.errors, n, code.positions(window)), len):
        filled = [
            way
            for shape in shapes
            for way in product(*([i - 1] if i else range(n, n + code.q) for i in shape))
        ]
        found.append(np.array(filled, np.intp).reshape(len(filled), length))
    return found


@lru_cache(maxsize=1)
def cosets_of(code: UserCode) -> list[NDArray[Any]]:
    """The numbers of the words in each coset that has any."""
    if code.is_listed:
        return [np.arange(len(code.listed()))]
    free, found = free_symbols(code.q, code.n, BLOCK_WORDS), defaultdict[Hashable, list[Any]](list)
    heads = code.q ** (code.n - free)
    for head in range(heads):
        labels = label_numbers(code, [word_at(head, code.q, code.n - free)])
        order = np.argsort(labels, kind="stable")
        for tails in np.split(order, np.flatnonzero(np.diff(labels[order])) + 1):
            if labels[tails[0]]:
                numbers = (tails * heads + head).astype(np.uint32)
                found[code.key(word_at(int(numbers[0]), code.q, code.n))].append(numbers)
    return sorted(map(np.concatenate, found.values()), key=lambda numbers: numbers[0])
