"""Read references and their reads: lines of `reference<TAB>read`, or two columns of a table."""

import re
from collections.abc import Sequence
from pathlib import Path

from diffvt_cli.exits import UsageError
from diffvt_cli.files import looks
from diffvt_cli.files.sheet import Row, skipped, text_sheet
from diffvt_cli.files.source import open_source
from diffvt_cli.files.table import Table
from diffvt_cli.files.workbook import read_workbook

_EXPECTED = "expected reference<TAB>read, but found"
_REFERENCE = re.compile(r"(?<![a-z])(ref|design|original|template|truth|target|expected|sent)", re.IGNORECASE)
_READ = re.compile(r"(?<![a-z])(read|observed|received|noisy)", re.IGNORECASE)


def read_pairs(path: Path, columns: Sequence[str] = ()) -> tuple[list[tuple[str, str]], list[str]]:
    """The pairs in upper case, with T for U, and notes on what was taken from a table.

    References are DNA of one length; reads, any letters. `columns` names the references, then the reads.
    """
    if len(columns) not in (0, 2):
        raise UsageError("give --column twice: for the references, then for the reads")
    pairs: list[tuple[str, str]] = []
    with open_source(path) as source:
        archive, notes, source.comments = source.archive(), list[str](), []
        if archive:
            sheet = read_workbook(source.name, archive, columns, notes)
        else:
            sheet = text_sheet(source, columns, notes)
        found, top = iter(sheet.rows), sheet.first[0].cells if sheet.first else []
        if not archive and top and top[0].startswith((">", "@")):
            raise source.fault(sheet.first[0].line, f"{_EXPECTED} a FASTA or FASTQ record")
        if columns or (top and (len(top) > 2 or not looks.like_dna(top[0]))):
            table = Table(sheet, 4, wanted=2)
            order = table.columns[::-1] if not columns and _reads_come_first(table) else table.columns
            references, reads = map(table.header.describe, order)
            notes += [f"Took the references from column {references}, and the reads from column {reads}."]
            # A row that stops short has lost its read; an empty cell holds an empty one.
            rows = (row for some, _ in table.blocks() for row in some)
            found = (Row(line, [cells[j] for j in order if j < len(cells)]) for line, cells in rows)
        for line, cells in found:
            fields = [cell.upper().replace("U", "T") for j, cell in enumerate(cells) if cell or j < 2]
            if cause := _fault(fields, pairs):
                raise sheet.place.fault(line, f"{_EXPECTED} {cause}")
            pairs.append((fields[0], fields[1]))
    if not pairs:
        raise UsageError(f"{source.name} holds no pairs")
    return pairs, notes + skipped(source, source.comments)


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
