"""Find the columns of a table that may hold its words."""

from collections.abc import Callable

from diffvt_cli.files import looks
from diffvt_cli.files.sheet import Row


def word_columns(rows: list[Row], q: int | None) -> list[int]:
    """Every column that a reader could take for the words, so that the user settles any doubt."""
    dna = _mostly(rows, looks.like_dna)
    for row in rows:
        dna |= {j for j, cell in enumerate(row.cells) if looks.sure_dna(cell)}
    digits = _mostly(rows, looks.like_numbers)
    if q is None or q <= 10:
        alphabet = set("0123456789"[:q])
        fitting = _mostly(
            rows, lambda cell: looks.like_digits(cell) and alphabet >= set(cell.strip("\"'[]()"))
        )
        digits |= {j for j in fitting if not _counts(rows, j) and (not dna or _rivals_dna(rows, j))}
    found = dna | digits if q in (None, 4) else digits or dna
    if found:
        # With no header, a column of single symbols may be the rest of a word that was written in groups.
        symbols = "ACGTUacgtu" if found & dna else "0123456789"[:q]
        for j in {j for row in rows for j, cell in enumerate(row.cells[: len(rows[0].cells)]) if cell}:
            cells = [row.cell(j) for row in rows if row.cell(j)]
            if all(len(cell) == 1 and cell in symbols for cell in cells) and not _counts(rows, j):
                found.add(j)
    return sorted(found)


def _mostly(rows: list[Row], like: Callable[[str], bool]) -> set[int]:
    """The columns where at least half of the filled cells are so, from the first row that has such a cell."""
    lead: dict[int, int] = {}
    for row in rows:
        marks = {j: 1 if like(cell) else -1 for j, cell in enumerate(row.cells) if cell}
        if lead or 1 in marks.values():
            for j, mark in marks.items():
                lead[j] = lead.get(j, 0) + mark
    return {j for j, count in lead.items() if count >= 0}


def _numbers(rows: list[Row], column: int) -> list[str]:
    return [cell for row in rows if (cell := row.cell(column)).isdecimal()]


def _counts(rows: list[Row], column: int) -> bool:
    """Whether the column numbers the rows from 0 or 1."""
    cells = _numbers(rows, column)
    return bool(cells) and any(cells == [str(start + i) for i in range(len(cells))] for start in (0, 1))


def _rivals_dna(rows: list[Row], column: int) -> bool:
    """Beside DNA, numbers are taken for labels, unless they are long and have only the digits 0 to 3."""
    cells = _numbers(rows, column)
    return all(len(cell) >= looks.SURE_BASES and set(cell) <= set("0123") for cell in cells)
