"""The rows that hold a table: all of some delimited text, or the data section of a sample sheet."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import NamedTuple

from diffvt_cli.exits import UsageError
from diffvt_cli.files import looks
from diffvt_cli.files.records import BLOCK_BYTES, ERROR_CELLS
from diffvt_cli.files.source import RECORD_BYTES, Place, Source

_SECTION, _DATA = re.compile(r"\[[A-Za-z][\w -]*\]"), re.compile(r"\[(\w*_)?data\]", re.IGNORECASE)
_INDEX = re.compile("[ACGTN]{4,}( ?[-+] ?[ACGTN]+)?", re.IGNORECASE)
_MOST_LISTED = 8


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass
class Sheet:
    """The `rows` that have a filled cell, a copy of the `first` of them, and the user's choice of columns."""

    place: Place
    first: list[Row]
    rows: Iterable[Row]
    columns: Sequence[str]
    notes: list[str]
    """Sentences on what was taken and skipped, to which readers add."""
    headed: bool = False
    """Whether the format says that the first row is a header."""
    numeric: dict[int, list[int]] = field(default_factory=dict)
    """For a workbook's columns, the rows with a number that may have lost leading zeros."""
    uncalculated: dict[int, int] = field(default_factory=dict)
    """For a workbook's columns, the first row with a formula that has no value."""


def text_sheet(source: Source, columns: Sequence[str], notes: list[str]) -> Sheet:
    """The delimiter sets words apart in the most rows. Names have spaces, so a space is the last resort."""
    samples = {delimiter: _first_rows(source, delimiter) for delimiter in "\t;,| "}

    def score(delimiter: str) -> tuple[int, int, float]:
        split = [row.cells for row in samples[delimiter] if len(row.cells) > 1]
        dna, words = (sum(any(map(like, row)) for row in split) for like in (looks.like_dna, looks.like_word))
        return dna, words, len(split) / max(1, len(samples[delimiter]))

    _, words, share = score(best := max("\t;,|", key=score))
    best = " " if not words and share < 0.5 <= score(" ")[2] else best
    return data_section(
        Sheet(source, samples[best], _cut(source, _lines(source), best, True), columns, notes)
    )


def data_section(sheet: Sheet) -> Sheet:
    """The section [Data], or one such as [BCLConvert_Data]. A sheet that has none is left as it is."""
    if not any(_DATA.fullmatch(row.cells[0]) and not any(row.cells[1:]) for row in sheet.first):
        return sheet
    sections: list[list[Row]] = [[]]
    for row in sheet.rows:
        if _SECTION.fullmatch(row.cells[0]) and not any(row.cells[1:]):
            sections.append([])
        sections[-1].append(row)
    tables = [rows for rows in sections[1:] if _DATA.fullmatch(rows[0].cells[0])]
    with_dna = [rows for rows in tables if any(_INDEX.fullmatch(c) for row in rows for c in row.cells)]
    (mark, *rows), *others = with_dna or tables
    for second, *_ in others:
        cause = f"{second.cells[0]} is a second table, after {mark.cells[0]}: save one by itself"
        raise sheet.place.fault(second.line, cause)
    span = f"{sheet.place.unit}s {mark.line} to {(rows or [mark])[-1].line}"
    sheet.notes.append(f"Took the section {mark.cells[0]}, {span}, and nothing outside it.")
    return replace(sheet, first=rows[: looks.SAMPLE_ROWS], rows=rows, headed=True)


def listed(items: Sequence[object]) -> str:
    if len(items) > _MOST_LISTED:
        items = [*items[: _MOST_LISTED - 1], f"{len(items) - _MOST_LISTED + 1:,} more"]
    return " and ".join(filter(None, [", ".join(map(str, items[:-1])), str(items[-1])]))


def skipped(place: Place, lines: list[int], why: str = "marked as comment") -> list[str]:
    """A note, if there are any such lines."""
    return [f"Skipped {place.unit}{'s' * (len(lines) > 1)} {listed(lines)}, {why}."] if lines else []


def _first_rows(source: Source, delimiter: str) -> list[Row]:
    """Stray quotes are let pass, so that they do not sway the choice of a delimiter."""
    return list(islice(_cut(source, io.BytesIO(source.opening()), delimiter, False), looks.SAMPLE_ROWS))


def _lines(source: Source) -> Iterator[bytes]:
    rest = b""
    while not source.ended:
        if len(rest) > RECORD_BYTES:
            raise UsageError(f"{source.name} has a line of over {RECORD_BYTES:,} bytes")
        whole, end, rest = (rest + source.read(BLOCK_BYTES)).rpartition(b"\n")
        yield from io.BytesIO(whole + end)
    yield rest


def _cut(source: Source, lines: Iterable[bytes], delimiter: str, is_strict: bool) -> Iterator[Row]:
    done, ended = 0, False
    # A row may be named #1, so a comment has a second mark or a space next, or has no delimiter.
    errors = "|".join(map(re.escape, ERROR_CELLS))
    comment = re.compile(rf" *(?![{delimiter}]|{errors})([#;])(\1| |[^{delimiter}]*$)")

    def uncommented() -> Iterator[str]:
        nonlocal ended
        for number, data in enumerate(lines):
            line = data.decode("utf-8", "backslashreplace")
            if number == done and line[:1] in " #;" and comment.match(line):
                if is_strict and source.comments is not None:
                    source.comments.append(number + 1)
                line = ""
            yield line
        ended = True

    csv.field_size_limit(RECORD_BYTES)
    reader = csv.reader(uncommented(), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            line, done = done + 1, reader.line_num
            if ended and is_strict:
                raise source.fault(line, "a quote opens a cell here, and none closes it")
            if done > line and is_strict and any(_holds_a_row(cell, delimiter) for cell in cells):
                raise source.fault(line, "a quote opens a cell here that takes in the next row")
            if any(cells := list(map(str.strip, cells))):
                yield Row(line, cells)
    except csv.Error as error:
        raise source.fault(done + 1, f"{error}: is a quote left open?") from None


def _holds_a_row(cell: str, delimiter: str) -> bool:
    """A cell that starts with its line break was a ditto mark."""
    head, _, tail = cell.partition("\n")
    has_word = any(len(part) > 3 and looks.like_word(part) for part in re.split(f"[\n{delimiter}]", tail))
    return delimiter in cell and (has_word or not head)
