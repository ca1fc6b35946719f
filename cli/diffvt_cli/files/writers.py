"""Write what became of each word: as text like the input, as JSON, or as a report for a spreadsheet."""

import csv
import io
import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from diffvt import Status
from diffvt._kernels.jit import kernel, step, uint64
from diffvt._types import Flags, Integers, Reals, Symbols
from diffvt_cli.exits import printable
from diffvt_cli.files.output import Output
from diffvt_cli.files.records import BLANKS, NAME, NAME_END, Text
from diffvt_cli.files.words import Batch

COLUMNS = ("line", "name", "status", "reason")
_GREATER, _NEWLINE, _FAILED, _ZERO = b">\n?0"
_A, _C, _G, _T = b"ACGT"


@dataclass(frozen=True)
class Results:
    """A word for each of a batch. `reason(i)` says why word i failed. Only a cluster has a confidence."""

    batch: Batch
    words: Symbols
    status: Symbols
    reason: Callable[[int], str]
    confidence: Reals | None = None

    @cached_property
    def failed(self) -> Flags:
        return np.equal(self.status, Status.FAILED.value)

    def columns(self, labels: Sequence[str]) -> dict[str, Sequence[Any]]:
        """The `COLUMNS`, and any confidence. `labels` spell the statuses."""
        records = self.batch.records
        names = records.names() if records.named else [None] * len(records)
        reasons = [self.reason(i) if failed else None for i, failed in enumerate(self.failed.tolist())]
        values = (
            self.batch.lines.tolist(),
            names,
            [labels[status] for status in self.status.tolist()],
            reasons,
        )
        extras = {} if self.confidence is None else {"confidence": self.confidence.tolist()}
        return dict(zip(COLUMNS, values, strict=True)) | extras


def write_text(output: Output, results: Results) -> None:
    """Lines, with ? for a word that failed and blank lines in their places; or FASTA, without its record."""
    records, notation = results.batch.records, results.batch.notation
    names = (records.table[:, NAME_END] - records.table[:, NAME]).sum()
    breaks = 3 * len(records) + records.table[:, BLANKS].sum()
    out = np.empty(results.words.size * notation.spellings.shape[1] + names + breaks, np.uint8)
    style = (records.named, notation.dna, len(notation.separator), notation.spellings)
    text = out[: _render(records.text, records.table, results.words, results.failed, *style, out)]
    if records.named and output.is_terminal:
        lines = text.tobytes().decode(errors="backslashreplace").split("\n")
        output.write("\n".join(map(printable, lines)).encode())
    else:
        output.write(text)


def json_lines(results: Results, labels: Sequence[str], product: str) -> str:
    columns, words = (
        [*results.columns(labels).items()],
        zip(results.failed, results.words.tolist(), strict=True),
    )
    keys, values = zip(
        *columns[:3], (product, [None if x else word for x, word in words]), *columns[3:], strict=True
    )
    return ",\n".join(json.dumps(dict(zip(keys, row, strict=True))) for row in zip(*values, strict=True))


def write_report(output: Output, results: Results, labels: Sequence[str], is_first: bool) -> None:
    columns = results.columns(labels)
    columns |= {key: [text and cell(text) for text in columns[key]] for key in ("name", "reason")}
    write_rows(output, chain([columns] * is_first, zip(*columns.values(), strict=True)))


def write_rows(output: Output, rows: Iterable[Iterable[object]]) -> None:
    """Comma-separated if the file's name says so, else tab-separated."""
    delimiter, text = "," if output.name.lower().removesuffix(".gz").endswith(".csv") else "\t", io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(rows)
    output.write(text.getvalue().encode())


def cell(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from taking the text for a formula."""
    text = text if text.isprintable() else printable(text)
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


@step
def _character(symbol: int, dna: bool) -> int:
    """It uses no table, so that a loop over it is vectorised."""
    if dna:
        return _A + (symbol > 0) * (_C - _A) + (symbol > 1) * (_G - _C) + (symbol > 2) * (_T - _G)
    return _ZERO + symbol


@kernel
def _render(
    text: Text,
    table: Integers,
    words: Symbols,
    failed: Flags,
    named: bool,
    dna: bool,
    separator: int,
    spellings: Text,
    out: Text,
) -> int:
    """Spell the words into `out`, and return the number of bytes. `separator` is the length of one."""
    at, width = 0, words.shape[1]
    for i in range(len(words)):
        for _ in range(table[i, BLANKS]):
            out[at] = _NEWLINE
            at += 1
        if named:
            if failed[i]:
                continue
            start, size = table[i, NAME], table[i, NAME_END] - table[i, NAME]
            for j in range(size):
                out[uint64(at + 1 + j)] = text[uint64(start + j)]
            out[at], out[at + size + 1] = _GREATER, _NEWLINE
            at += size + 2
        if failed[i]:
            out[at] = _FAILED
            at += 1
        elif separator == 0:
            for j in range(width):
                out[uint64(at + j)] = _character(words[i, j], dna)
            at += width
        else:
            for j in range(width):
                for place in range(spellings.shape[1]):
                    out[at] = spellings[words[i, j], place]
                    at += out[at] != 0
            at -= separator
        out[at] = _NEWLINE
        at += 1
    return at
