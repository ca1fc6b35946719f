"""Write what became of each word: as text like the input, as JSON, or as a report for a spreadsheet."""

import csv
import io
import json
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from diffvt._kernels.jit import kernel, step, uint64
from diffvt._types import Flags, Integers, Reals, Symbols
from diffvt_cli.exits import printable
from diffvt_cli.files.output import Output
from diffvt_cli.files.records import BLANKS, NAME, NAME_END, Text
from diffvt_cli.files.words import Batch

_GREATER, _NEWLINE, _FAILED, _ZERO = b">\n?0"
_A, _C, _G, _T = b"ACGT"


@dataclass(frozen=True)
class Results:
    """A word for each of a batch. `status` indexes `labels`, and `reason(i)` says why word i failed."""

    batch: Batch
    words: Symbols
    status: Symbols
    labels: tuple[str, ...]
    failed: Flags
    reason: Callable[[int], str]
    confidence: Reals | None = None

    def extras(self, i: int) -> dict[str, float]:
        """The fields that only a cluster has."""
        return {} if self.confidence is None else {"confidence": self.confidence.item(i)}

    def rows(self) -> list[tuple[int, str | None, str, str | None]]:
        """The line, name, status and reason of each word."""
        records = self.batch.records
        names = records.names() if records.named else [None] * len(records)
        columns = zip(
            self.batch.lines.tolist(), names, self.status.tolist(), self.failed.tolist(), strict=True
        )
        return [
            (line, name, self.labels[status], self.reason(i) if failed else None)
            for i, (line, name, status, failed) in enumerate(columns)
        ]


class Writer:
    def __init__(self, output: Output) -> None:
        self.output = output

    def write(self, results: Results) -> None:
        raise NotImplementedError

    def finish(self, summary: dict[str, int]) -> None:
        """Called once, after the last batch."""


class TextWriter(Writer):
    """Lines, with ? for a word that failed and blank lines in their places; or FASTA, without its record."""

    def write(self, results: Results) -> None:
        records, notation = results.batch.records, results.batch.notation
        spellings = notation.spellings
        names = (records.table[:, NAME_END] - records.table[:, NAME]).sum()
        breaks = 3 * len(records) + records.table[:, BLANKS].sum()
        out = np.empty(results.words.size * spellings.shape[1] + names + breaks, np.uint8)
        style = (records.named, notation.dna, len(notation.separator), spellings)
        text = out[: _render(records.text, records.table, results.words, results.failed, *style, out)]
        if records.named and self.output.is_terminal:
            lines = text.tobytes().decode(errors="backslashreplace").split("\n")
            self.output.write("\n".join(map(printable, lines)).encode())
        else:
            self.output.write(text)


class JsonWriter(Writer):
    """One object, written piece by piece, with one result to a line."""

    def __init__(self, output: Output, code: str, field: str) -> None:
        super().__init__(output)
        self._field = field
        self._opening = f'{{"code": {json.dumps(code)}, "results": ['

    def write(self, results: Results) -> None:
        items = (
            {"line": line, "name": name, "status": status, self._field: None if why else word, "reason": why}
            | results.extras(i)
            for i, ((line, name, status, why), word) in enumerate(
                zip(results.rows(), results.words.tolist(), strict=True)
            )
        )
        self.output.write(((self._opening or ",") + "\n" + ",\n".join(map(json.dumps, items))).encode())
        self._opening = ""

    def finish(self, summary: dict[str, int]) -> None:
        self.output.write(f'{self._opening}\n], "summary": {json.dumps(summary)}}}\n'.encode())


class ReportWriter(Writer):
    """A table with a row for each read: comma-separated if the file's name says so, else tab-separated."""

    def __init__(self, output: Output) -> None:
        super().__init__(output)
        self._delimiter = delimiter_for(output)
        self._opening = self._delimiter.join(["line", "name", "status", "reason"])

    def write(self, results: Results) -> None:
        text = io.StringIO()
        csv.writer(text, delimiter=self._delimiter, lineterminator="\n").writerows(
            (line, name and cell(name), status, why and cell(why), *results.extras(i).values())
            for i, (line, name, status, why) in enumerate(results.rows())
        )
        header = self._opening and self._delimiter.join([self._opening, *results.extras(0)]) + "\n"
        self.output.write((header + text.getvalue()).encode())
        self._opening = ""

    def finish(self, summary: dict[str, int]) -> None:
        self.output.write((self._opening and self._opening + "\n").encode())


def delimiter_for(output: Output) -> str:
    return "," if output.name.lower().removesuffix(".gz").endswith(".csv") else "\t"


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
