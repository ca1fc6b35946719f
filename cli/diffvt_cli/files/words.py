"""Read a file as batches of words."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from diffvt._types import Integers, Symbols
from diffvt_cli.exits import UsageError
from diffvt_cli.files.notation import Notation
from diffvt_cli.files.records import BLANKS, LINE, WORD, WORD_END, Records, read_records
from diffvt_cli.files.source import RECORD_BYTES, Place, Source

_BATCH_SYMBOLS = 1 << 22
_BYTES_PER_SYMBOL = 16


@dataclass(frozen=True)
class Batch:
    """Word i is `symbols[offsets[i]:offsets[i + 1]]`. It is empty if its text has a fault."""

    source: Place
    records: Records
    notation: Notation
    symbols: Symbols
    offsets: Integers
    faults: Integers

    def __len__(self) -> int:
        return len(self.records)

    @property
    def lines(self) -> Integers:
        """The line on which each record starts, counted from 1."""
        return self.records.table[:, LINE]

    @property
    def lengths(self) -> Integers:
        return np.diff(self.offsets)

    def complaint(self, i: int) -> str | None:
        """What is wrong with the text of word i, if anything."""
        return self.notation.complaint(self.records.text, self.faults[i]) if self.faults[i] >= 0 else None

    def fault(self, i: int, cause: str) -> UsageError:
        return self.source.fault(self.lines[i], cause)

    def require(self, k: int | None) -> None:
        """Stop at the first word that is misspelt or empty, or is not a message of k symbols."""
        lengths = self.lengths
        for i in np.flatnonzero(lengths == 0 if k is None else lengths != k)[:1].tolist():
            cause = (
                "the record is empty"
                if k is None
                else f"a message has {k} symbols, but this has {lengths[i]}"
            )
            raise self.fault(i, self.complaint(i) or cause)


def read_batches(source: Source, q: int | None, n: int = 1) -> Iterator[Batch]:
    """The words of a file, in batches that stay small even when each word turns into n symbols."""
    notation = None
    size = max(1, _BATCH_SYMBOLS // n)
    for block in read_records(source, max(RECORD_BYTES, _BYTES_PER_SYMBOL * n)):
        notation = notation or Notation.of(source, block, q)
        for start in range(0, len(block), size):
            records = Records(block.text, block.table[start : start + size], block.named)
            yield Batch(source, records, notation, *notation.parse(records))


def batch_of(place: Place, lines: ArrayLike, texts: list[str], q: int | None) -> Batch:
    """Words that are already cut out, as the cells of a table are. There must be at least one."""
    text = np.frombuffer(bytearray("\0".join([*texts, ""]), "utf-8", "replace"), np.uint8)
    table, ends = np.zeros((len(texts), BLANKS + 1), np.int64), np.flatnonzero(text == 0)
    if len(ends) > len(texts):
        raise UsageError(f"{place.name} is not text: a word holds a zero byte")
    table[:, LINE], table[1:, WORD], table[:, WORD_END] = lines, ends[:-1] + 1, ends
    records = Records(text, table, named=False)
    notation = Notation.of(place, records, q)
    return Batch(place, records, notation, *notation.parse(records))
