"""Take the rows of one sheet of an Excel workbook. A gap between cells costs next to nothing."""

import io
import re
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any
from zipfile import ZipFile

from diffvt_cli.exits import UsageError
from diffvt_cli.files import looks
from diffvt_cli.files.sheet import Row, Sheet, data_section
from diffvt_cli.files.source import Place

_PADDED = 100
"""Rows have their empty cells up to this column, and no further for the sake of a stray one."""


def read_workbook(name: str, data: bytes, columns: Sequence[str], notes: list[str]) -> Sheet:
    """The one sheet that holds words, or the one that the columns name, as in `Plate 1!index`."""
    try:
        with warnings.catch_warnings(action="ignore"):  # They concern styles and the like.
            sheets = _sheets(name, data)
    except Exception as error:  # Damage shows as an error of the zip, XML or workbook reader.
        raise UsageError(f"{name} is neither text nor a sound .xlsx workbook: {error}") from None
    named = {title for title in sheets for column in columns if column.startswith(f"{title}!")}
    if len(named) > 1:
        raise UsageError("--column must name columns of one sheet")
    titles = list(named or _with_words(sheets) or [title for title in sheets if sheets[title].uncalculated])
    if not titles:
        raise UsageError(f"{name} holds no words")
    title, *others = titles
    if others:
        raise UsageError(
            f"{name} has words on the sheets {', '.join(map(repr, titles))}: "
            f"choose one with --column '{title}!NAME' or --column '{title}!NUMBER'"
        )
    skipped = [repr(other) for other, sheet in sheets.items() if other != title and sheet.first]
    notes += [f"Took the sheet {title!r}, and not {', '.join(skipped)}."] if skipped else []
    chosen = [column.removeprefix(f"{title}!") for column in columns]
    return data_section(replace(sheets[title], columns=chosen, notes=notes))


def _with_words(sheets: dict[str, Sheet]) -> list[str]:
    """Beside a sheet of DNA, one of dates and volumes is no rival."""

    def having(like: Callable[[str], object], least: int = 1) -> list[str]:
        rows = ((title, row) for title, sheet in sheets.items() for row in sheet.rows)
        return [title for title, row in rows if sum(bool(cell and like(cell)) for cell in row.cells) >= least]

    if dna := having(looks.like_dna):
        return list(dict.fromkeys(dna + having(re.compile("[0-3]{6,}").fullmatch)))
    return list(dict.fromkeys(having(looks.like_word) + having(looks.like_symbol, 2)))


def _sheets(name: str, data: bytes) -> dict[str, Sheet]:
    from openpyxl import load_workbook

    def cells(values: bool) -> dict[str, dict[tuple[int, int], Any]]:
        pages = load_workbook(io.BytesIO(data), read_only=True, data_only=values).worksheets
        return {page.title: _filled(page) for page in pages}

    written = cells(values=False)
    has_formulas = any(cell.data_type == "f" for page in written.values() for cell in page.values())
    saved = cells(values=True) if has_formulas else written
    # A program that calculates nothing saves no value, or saves 0 and asks the spreadsheet to calculate.
    with ZipFile(io.BytesIO(data)) as archive:
        is_stale = has_formulas and re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml"))
    sheets = {}
    for title, page in written.items():
        sheet, rows = Sheet(Place(f"{name}, sheet {title!r}", "row"), [], [], (), []), dict[int, list[str]]()
        for (line, j), given in page.items():
            cell = saved[title].get((line, j))
            if given.data_type == "f" and (cell is None or (is_stale and cell.value == 0)):
                sheet.uncalculated.setdefault(j, line)
                cell = given
            if cell and (text := _shown(cell)):
                row = rows.setdefault(line, [])
                row += [*[""] * (j - len(row)), text]
                if cell.data_type == "n" and len(text) > 1 and not _has_fixed_width(cell):
                    sheet.numeric.setdefault(j, []).append(line)
        width = min(max(map(len, rows.values()), default=0), _PADDED)
        found = [Row(line, row + [""] * (width - len(row))) for line, row in rows.items()]
        sheets[title] = replace(sheet, first=found[: looks.SAMPLE_ROWS], rows=found)
    return sheets


def _filled(page: Any) -> dict[tuple[int, int], Any]:
    page.reset_dimensions()  # Some programs state too small a size, and the rest would be dropped.
    cells = (cell for row in page.iter_rows() for cell in row)
    # A formula may give empty text.
    return {(c.row, c.column - 1): c for c in cells if c.value is not None or c.data_type == "str"}


def _has_fixed_width(cell: Any) -> bool:
    """A format such as 0000 shows leading zeros. Excel keeps 15 digits."""
    return bool(re.fullmatch("0{2,15}", cell.number_format or "")) and 0 <= cell.value < 10**15


def _shown(cell: Any) -> str:
    value = "" if cell.value is None else cell.value
    if cell.data_type == "n" and value == int(value):
        return str(int(value)).zfill(len(cell.number_format) if _has_fixed_width(cell) else 0)
    return re.sub("[\r\n\xa0]", " ", str(value)).strip()
