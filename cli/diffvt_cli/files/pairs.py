"""Read references and their reads: lines of `reference<TAB>read`, or two columns of a table."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from diffvt_cli.exits import UsageError
from diffvt_cli.files import looks
from diffvt_cli.files.records import LINE, WORD_END, read_records
from diffvt_cli.files.sheet import text_sheet
from diffvt_cli.files.source import Source, open_source
from diffvt_cli.files.table import Table
from diffvt_cli.files.workbook import read_workbook

_BETWEEN = re.compile(r"""["']?(?: *[\t,;] *| +)["']?""")
_REFERENCE = re.compile(r"(?<![a-z])(ref|design|original|template|truth|target|expected|sent)", re.IGNORECASE)
_READ = re.compile(r"(?<![a-z])(read|observed|received|noisy)", re.IGNORECASE)


def read_pairs(path: Path, columns: Sequence[str] = ()) -> tuple[list[tuple[str, str]], list[str]]:
    """The pairs in upper case, with T for U, and notes on what was taken from a table.

    References are DNA of one length; reads, any letters. `columns` names the references, then the reads.
    """
    if len(columns) not in (0, 2):
        raise UsageError("give --column twice: for the references, then for the reads")
    pairs: list[tuple[str, str]] = []
    found: Iterator[tuple[int, list[str]]]
    with open_source(path) as source:
        archive, notes = source.archive(), []
        if archive or columns or not _are_bare(looks.content(source.opening())):
            sheet = read_workbook(source.name, archive, columns) if archive else text_sheet(source, columns)
            table, place, notes = Table(sheet, 4, wanted=2), sheet.place, sheet.notes
            order = table.columns[::-1] if not columns and _reads_come_first(table) else table.columns
            references, reads = map(table.header.describe, order)
            notes += [f"Took the references from column {references}, and the reads from column {reads}."]
            # A row that stops short has lost its read; an empty cell holds an empty one.
            found = ((line, [cells[j] for j in order if j < len(cells)]) for line, cells in table.rows())
        else:
            found, place = _from_lines(source), source
        for line, cells in found:
            fields = [cell.upper().replace("U", "T") for cell in cells]
            if cause := _fault(fields, pairs):
                raise place.fault(line, f"expected reference<TAB>read, but found {cause}")
            pairs.append((fields[0], fields[1]))
    if not pairs:
        raise UsageError(f"{source.name} holds no pairs")
    return pairs, notes


def _are_bare(lines: list[str]) -> bool:
    """Whether the file starts as one with no header and no other column does, or is no table at all."""
    if not lines or lines[0].startswith((">", "@")):
        return True
    fields = _BETWEEN.split(lines[0].rstrip(",;"))
    return len(fields) <= 2 and looks.like_dna(fields[0])


def _from_lines(source: Source) -> Iterator[tuple[int, list[str]]]:
    for records in read_records(source):
        for i, (line, end) in enumerate(records.table[:, [LINE, WORD_END]].tolist()):
            if records.named:
                raise source.fault(line, "expected reference<TAB>read, but found a FASTA or FASTQ record")
            fields = _BETWEEN.split(records.word(i).decode(errors="replace"))
            if len(fields) == 1 and chr(records.text[end]) in "\t,;":
                fields.append("")
            yield line, fields


def _reads_come_first(table: Table) -> bool:
    first, second = (table.header.label(column) for column in table.columns)
    if _REFERENCE.search(first) or _REFERENCE.search(second):
        return not _REFERENCE.search(first)
    return bool(_READ.search(first) and not _READ.search(second))


def _fault(fields: list[str], before: list[tuple[str, str]]) -> str | None:
    if len(fields) != 2:
        return f"{len(fields)} field{'s' * (len(fields) != 1)}"
    reference, read = fields
    if not reference:
        return "an empty reference"
    if foreign := re.search("[^ACGT]", reference):
        return f"{foreign[0]!r} in the reference"
    if foreign := re.search("[^A-Z]", read):
        return f"{foreign[0]!r} in the read"
    if before and len(reference) != len(before[0][0]):
        return f"a reference of {len(reference)} bases, where the first has {len(before[0][0])}"
    return None
