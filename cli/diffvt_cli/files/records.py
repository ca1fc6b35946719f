"""Cut text into records: one to a line, FASTA or FASTQ.

A record is a row of positions in a block of text, so that no Python object is made for each read.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from types import FunctionType
from typing import Any, TypeAlias

import numpy as np
from numba import config, types
from numpy.typing import NDArray

from diffvt._kernels.jit import kernel, step
from diffvt._types import Integers
from diffvt_cli.files.source import RECORD_BYTES, Source

Text: TypeAlias = NDArray[np.uint8]

BLOCK_BYTES = 1 << 20
INTERPRETED_BYTES = 1 << 15
"""Python goes through this much text sooner than a kernel is loaded, let alone compiled."""

LINE, NAME, NAME_END, WORD, WORD_END, BLANKS = range(6)
"""The columns of `Records.table`. Among lines, `BLANKS` counts the blank ones since the word before."""

FILLER = ord("\r")
"""Overwrites the comments and the padding inside a wrapped word. The source leaves no such byte."""

_HASH, _SEMICOLON, _GREATER, _AT, _PLUS, _COMMA, _SPACE, _NEWLINE = b"#;>@+, \n"
_FINE, _UNFINISHED, _HEADER_IN_LINES, _FASTQ_IN_FASTA, _NO_HEADER, _NO_PLUS, _QUALITIES = range(7)
_FAULTS = {
    _UNFINISHED: "the file ends inside this FASTQ record, or the record has fewer qualities than bases",
    _HEADER_IN_LINES: "a FASTA or FASTQ header follows lines that have none; put # before any title",
    _FASTQ_IN_FASTA: "a FASTQ header in a FASTA file",
    _NO_HEADER: "a FASTQ record must start with @",
    _NO_PLUS: "this FASTQ record has no + line",
    _QUALITIES: "this FASTQ record does not have one quality for each base",
}
_FIRST_MARK = re.compile(rb"^[ \t]*([^\s#;])", re.MULTILINE)
_COMMENT = re.compile(rb"""^(?:\+.*\n.*|[ \t"'[(]*([#;]))""", re.MULTILINE)

# Spreadsheets and printed lists put these around a word.
_OPENS = np.isin(np.arange(256), [*range(_SPACE + 1), *b"\"'[("])
_CLOSES = np.isin(np.arange(256), [*range(_SPACE + 1), *b"\"']),;"])
# A spreadsheet writes these in place of a number. Taken for a comment, the word would vanish unnoticed.
ERROR_CELLS = ("#N/A", "#DIV/0!", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!")
_ERROR_CELLS = np.frombuffer(",".join([*ERROR_CELLS, ""]).encode(), np.uint8)


@dataclass(frozen=True)
class Records:
    text: Text
    table: Integers
    named: bool

    def __len__(self) -> int:
        return len(self.table)

    def word(self, i: int) -> bytes:
        return self.text[self.table[i, WORD] : self.table[i, WORD_END]].tobytes()

    def names(self) -> list[str]:
        text = self.text.tobytes()
        spans = self.table[:, [NAME, NAME_END]].tolist()
        return [text[start:stop].decode(errors="backslashreplace") for start, stop in spans]


def read_records(source: Source, limit: int = RECORD_BYTES) -> Iterator[Records]:
    """The records of a file, a block at a time. One of more than `limit` bytes is refused."""
    pending, line, cut, blanks = bytearray(), 1, None, 0
    # Once glibc has freed an array this large, it keeps smaller ones for reuse, and spares their page faults.
    np.empty(16 * BLOCK_BYTES, np.uint8)
    while not source.ended:
        if len(pending) > limit:
            raise source.fault(line, f"this record is too long: it goes on for over {limit:,} bytes")
        # Doubling keeps the time linear when a record spans many blocks.
        pending += source.read(max(BLOCK_BYTES, min(len(pending), limit + 1 - len(pending))))
        if source.ended:
            pending += b"\n"
        if cut is None and (first := _FIRST_MARK.search(pending)):
            cut = {b">": _cut_fasta, b"@": _cut_fastq}.get(bytes(first[1]), _cut_lines)
        text = np.frombuffer(pending, np.uint8)
        breaks = line_breaks(text)
        table = np.zeros((len(breaks), 6), np.int64)
        marks = _comments(pending) if source.comments is not None else []
        count, used, fault = fitting(cut or _cut_lines, text)(text, breaks, source.ended, table)
        if fault != _FINE and (source.ended or fault != _UNFINISHED):
            raise source.fault(line + used, _FAULTS[fault])
        table[:count, LINE] += line
        table[0, BLANKS] += blanks if cut in (None, _cut_lines) else 0
        blanks = table[count, BLANKS]
        if source.comments is not None:
            source.comments += [line + i for i in np.searchsorted(breaks, marks).tolist() if i < used]
        if count:
            yield Records(text, table[:count], cut is not _cut_lines)
        pending, line = pending[breaks[used] + 1 :], line + used


def _comments(text: bytearray) -> list[int]:
    """The position before each comment. The line after a + holds qualities, which may start with any mark."""
    found = _COMMENT.finditer(text) if _HASH in text or _SEMICOLON in text else ()
    return [match.start() - 1 for match in found if match[1]]


def fitting(compiled: Any, text: Text) -> Callable[..., Any]:
    """A kernel; or for a short text its Python source, among the sources of its module's steps."""
    if config.DISABLE_JIT or len(text) > INTERPRETED_BYTES:
        return compiled
    scope = dict(compiled.py_func.__globals__)
    scope |= {
        name: FunctionType(f.py_func.__code__, scope) for name, f in scope.items() if hasattr(f, "py_func")
    }
    return FunctionType(compiled.py_func.__code__, scope)


def line_breaks(text: Text) -> Integers:
    """−1, then the position of each line feed."""
    if config.DISABLE_JIT or len(text) <= INTERPRETED_BYTES:  # Only compiled code can call C.
        return np.append(-1, np.flatnonzero(text == _NEWLINE))
    return _search_breaks(text)


_memchr = types.ExternalFunction("memchr", types.intp(types.intp, types.intc, types.intp))


@kernel
def _search_breaks(text: Text) -> Integers:
    """C's search is several times as fast as NumPy's."""
    breaks = np.empty(len(text) + 1, np.int64)
    address = np.intp(text.ctypes.data)
    count, found = 0, address - 1
    while found:
        breaks[count] = found - address
        count += 1
        found = _memchr(found + 1, _NEWLINE, address + len(text) - found - 1)
    return breaks[:count]


# Line i lies between breaks[i] and breaks[i + 1]. Each kernel fills rows of the table, and returns how many,
# the number of lines that it is done with, and what stopped it at the next one.


@step
def _trimmed(text: Text, breaks: Integers, i: int) -> tuple[int, int]:
    start, stop = breaks[i] + 1, breaks[i + 1]
    while start < stop and text[start] <= _SPACE:
        start += 1
    while start < stop and text[stop - 1] <= _SPACE:
        stop -= 1
    return start, stop


@step
def _mark(text: Text, breaks: Integers, i: int) -> Any:
    """The first character of a line; a blank line counts as a comment."""
    start, stop = _trimmed(text, breaks, i)
    return _HASH if start == stop or text[start] == _SEMICOLON else text[start]


@step
def is_error_cell(text: Text, start: int) -> bool:
    """A line feed ends the text and matches nothing, so this stays within it."""
    matched = 0
    for character in _ERROR_CELLS:
        if character == _COMMA:
            if matched > 0:
                return True
            matched = 0
        elif matched >= 0:
            matched = matched + 1 if text[start + matched] == character else -1
    return False


@step
def _bare(text: Text, breaks: Integers, i: int) -> tuple[int, int]:
    """Where the word of a line starts and stops. A comment stops before it starts."""
    start, stop = breaks[i] + 1, breaks[i + 1]
    while start < stop and _OPENS[text[start]]:
        start += 1
    while start < stop and _CLOSES[text[stop - 1]]:
        stop -= 1
    comment = start < stop and text[start] in (_HASH, _SEMICOLON) and not is_error_cell(text, start)
    return start, start - 1 if comment else stop


@step
def _named(text: Text, breaks: Integers, header: int, end: int, table: Integers, row: int) -> None:
    """Enter the record whose word fills the lines after `header` and before `end`."""
    start, stop = _trimmed(text, breaks, header)
    table[row, LINE], table[row, NAME], table[row, NAME_END] = header, start + 1, stop
    first = last = stop
    for i in range(header + 1, end):
        start, stop = _bare(text, breaks, i)
        if start < stop:
            if first == last:
                first = last = start
            for j in range(last, start):
                text[j] = FILLER
            last = stop
    table[row, WORD], table[row, WORD_END] = first, last


@kernel
def _cut_lines(text: Text, breaks: Integers, ended: bool, table: Integers) -> tuple[int, int, int]:
    count = 0
    for i in range(len(breaks) - 1):
        start, stop = _bare(text, breaks, i)
        if start < stop:
            if text[start] in (_GREATER, _AT):
                return count, i, _HEADER_IN_LINES
            table[count, LINE], table[count, NAME], table[count, NAME_END] = i, 0, 0
            table[count, WORD], table[count, WORD_END] = start, stop
            count += 1
        elif start == stop:
            table[count, BLANKS] += 1
    return count, len(breaks) - 1, _FINE


@kernel
def _cut_fasta(text: Text, breaks: Integers, ended: bool, table: Integers) -> tuple[int, int, int]:
    count, header, lines = 0, -1, len(breaks) - 1
    for i in range(lines + ended):
        mark = _mark(text, breaks, i) if i < lines else _GREATER
        if mark == _AT:
            return count, i, _FASTQ_IN_FASTA
        if mark == _GREATER:
            if header >= 0:
                _named(text, breaks, header, i, table, count)
                count += 1
            header = i
    return count, header if header >= 0 else lines, _FINE


@kernel
def _cut_fastq(text: Text, breaks: Integers, ended: bool, table: Integers) -> tuple[int, int, int]:
    count, i, lines = 0, 0, len(breaks) - 1
    while i < lines:
        header, mark = i, _mark(text, breaks, i)
        i += 1
        if mark == _HASH:
            continue
        if mark != _AT:
            return count, header, _NO_HEADER
        bases = 0
        while i < lines:
            mark = _mark(text, breaks, i)
            if mark == _PLUS:
                break
            if mark == _AT:
                return count, header, _NO_PLUS
            start, stop = _trimmed(text, breaks, i)
            bases += 0 if mark == _HASH else stop - start
            i += 1
        plus = i
        i += 1
        # Qualities may start with any mark, so only their number tells where the record ends.
        while i < lines and bases > 0:
            start, stop = _trimmed(text, breaks, i)
            bases -= stop - start
            i += 1
        if bases < 0:
            return count, header, _QUALITIES
        if bases > 0 or plus == lines:
            return count, header, _UNFINISHED
        _named(text, breaks, header, plus, table, count)
        count += 1
    return count, lines, _FINE
