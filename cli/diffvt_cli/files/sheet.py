"""The rows that hold a table: all of some delimited text, or the data section of a sample sheet."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain, islice
from typing import NamedTuple, TypeAlias

from diffvt_cli.exits import UsageError
from diffvt_cli.files import looks
from diffvt_cli.files.records import BLOCK_BYTES, ERROR_CELLS
from diffvt_cli.files.source import RECORD_BYTES, Place, Source

_SECTION, _DATA = re.compile(r"\[[A-Za-z][\w -]*\]"), re.compile(r"\[(\w*_)?data\]", re.IGNORECASE)
_INDEX = re.compile("[ACGTN]{4,}( ?[-+] ?[ACGTN]+)?", re.IGNORECASE)
_MOST_LISTED = 8
_RUN_ROWS = 256

Run: TypeAlias = tuple[Sequence[int], Sequence[list[str]]]
"""The lines of some rows, and their cells as they were cut: perhaps padded, or all empty."""


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass
class Sheet:
    """The rows in `runs`, a clean copy of the `first` of them, and the user's choice of columns."""

    place: Place
    first: list[Row]
    runs: Iterable[Run]
    columns: Sequence[str]
    notes: list[str]
    """Sentences on what was taken and skipped, to which readers add."""
    headed: bool = False
    """Whether the format says that the first row is a header."""
    numeric: dict[int, list[int]] = field(default_factory=dict)
    """For a workbook's columns, the rows with a number that may have lost leading zeros."""
    uncalculated: dict[int, int] = field(default_factory=dict)
    """For a workbook's columns, the first row with a formula that has no value."""

    @property
    def rows(self) -> Iterator[Row]:
        return filled_rows(self.runs)


def text_sheet(source: Source, columns: Sequence[str], notes: list[str]) -> Sheet:
    """The delimiter sets words apart in the most rows. Names have spaces, so a space is the last resort."""
    samples = {delimiter: _first_rows(source, delimiter) for delimiter in "\t;,| "}

    def score(delimiter: str) -> tuple[int, int, float]:
        split = [row.cells for row in samples[delimiter] if len(row.cells) > 1]
        dna, words = (sum(any(map(like, row)) for row in split) for like in (looks.like_dna, looks.like_word))
        return dna, words, len(split) / max(1, len(samples[delimiter]))

    _, words, share = score(best := max("\t;,|", key=score))
    best = " " if not words and share < 0.5 <= score(" ")[2] else best
    runs = _cut(source, chain.from_iterable(map(_lines, _blocks(source))), best, True)
    return data_section(Sheet(source, samples[best], runs, columns, notes))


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
    return replace(sheet, first=rows[: looks.SAMPLE_ROWS], runs=in_runs(rows), headed=True)


def listed(items: Sequence[object]) -> str:
    if len(items) > _MOST_LISTED:
        items = [*items[: _MOST_LISTED - 1], f"{len(items) - _MOST_LISTED + 1:,} more"]
    return " and ".join(filter(None, [", ".join(map(str, items[:-1])), str(items[-1])]))


def skipped(place: Place, lines: list[int], why: str = "marked as comment") -> list[str]:
    """A note, if there are any such lines."""
    return [f"Skipped {place.unit}{'s' * (len(lines) > 1)} {listed(lines)}, {why}."] if lines else []


def _first_rows(source: Source, delimiter: str) -> list[Row]:
    """Stray quotes are let pass, so that they do not sway the choice of a delimiter."""
    runs = _cut(source, _lines(source.opening()), delimiter, False)
    return list(islice(filled_rows(runs), looks.SAMPLE_ROWS))


def filled_rows(runs: Iterable[Run]) -> Iterator[Row]:
    rows = (row for run in runs for row in zip(*run, strict=True))
    return (Row(line, clean) for line, cells in rows if any(clean := list(map(str.strip, cells))))


def in_runs(rows: list[Row]) -> list[Run]:
    parts = (rows[i : i + _RUN_ROWS] for i in range(0, len(rows), _RUN_ROWS))
    return [([row.line for row in part], [row.cells for row in part]) for part in parts]


def _lines(text: bytes) -> Iterator[str]:
    return io.TextIOWrapper(io.BytesIO(text), "utf-8", "backslashreplace", "\n")


def _blocks(source: Source) -> Iterator[bytes]:
    """Each holds whole lines."""
    rest = b""
    while not source.ended:
        if len(rest) > RECORD_BYTES:
            raise UsageError(f"{source.name} has a line of over {RECORD_BYTES:,} bytes")
        whole, end, rest = (rest + source.read(BLOCK_BYTES)).rpartition(b"\n")
        yield whole + end
    yield rest


def _cut(source: Source, lines: Iterator[str], delimiter: str, is_strict: bool) -> Iterator[Run]:
    """Python goes line by line only near a comment, or a quote that its line leaves open."""
    # A row may be named #1, so a comment has a second mark or a space next, or has no delimiter.
    errors = "|".join(map(re.escape, ERROR_CELLS))
    comment = re.compile(rf"\n *(?![{delimiter}]|{errors})([#;])(\1| |[^{delimiter}\n]*$)", re.MULTILINE)
    reader, line = partial(csv.reader, delimiter=delimiter, skipinitialspace=True), 1
    csv.field_size_limit(RECORD_BYTES)
    try:
        while some := list(islice(lines, _RUN_ROWS)):
            text = "".join(["\n", *some])
            has_comment = ("#" in text or ";" in text) and comment.search(text)
            # An open quote takes in the line after it, and so leaves fewer rows than lines.
            if not has_comment and len(rows := [*reader([*some, ""])]) > len(some):
                yield range(line, line + len(some)), rows[:-1]
                line += len(some)
                continue
            for text in (rest := iter(some)):
                is_comment = comment.match("\n" + text)
                if is_comment and is_strict and source.comments is not None:
                    source.comments.append(line)
                cells = next(one := reader([""] if is_comment else chain([text], rest, lines, ["\0"])))
                if one.line_num > 1 and is_strict and cells[-1].endswith("\0"):
                    raise source.fault(line, "a quote opens a cell here, and none closes it")
                if one.line_num > 1 and is_strict and any(_holds_a_row(cell, delimiter) for cell in cells):
                    raise source.fault(line, "a quote opens a cell here that takes in the next row")
                yield [line], [cells]
                line += one.line_num
    except csv.Error as error:
        raise source.fault(line, f"{error}: is a quote left open?") from None


def _holds_a_row(cell: str, delimiter: str) -> bool:
    """A cell that starts with its line break was a ditto mark."""
    head, _, tail = cell.partition("\n")
    has_word = any(len(part) > 3 and looks.like_word(part) for part in re.split(f"[\n{delimiter}]", tail))
    return delimiter in cell and (has_word or not head)
