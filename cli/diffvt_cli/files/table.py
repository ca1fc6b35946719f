"""A table as a lab saves it: which columns hold the words, and which rows are data."""

import re
from collections.abc import Iterable, Iterator
from itertools import compress, islice, zip_longest

from diffvt_cli.exits import UsageError
from diffvt_cli.files import looks
from diffvt_cli.files.columns import word_columns
from diffvt_cli.files.header import Header, find_header, first_word
from diffvt_cli.files.sheet import Row, Sheet, listed, skipped

_BLOCK_ROWS = 256
_LANE = re.compile(r"lanes?([ _.-]?(id|nr|no|number))?", re.IGNORECASE)


class NoColumnError(UsageError):
    """No column holds words."""


class Table:
    """The layout, from the first rows. Unless the user chose columns, just `wanted` must hold words.

    `group` names the column of groups, or is "none"; by default it is a column of lanes.
    """

    def __init__(self, sheet: Sheet, q: int | None, wanted: int = 1, group: str | None = None) -> None:
        self.sheet, self.source, self._rows = sheet, sheet.place, sheet.first
        self._refuse_formulas(() if sheet.columns else sheet.uncalculated)
        if not self._rows:
            raise UsageError(f"{self.source.name} holds no words")
        self._seen = word_columns(self._rows, q)
        self.columns, self.header = self._chosen() if sheet.columns else ([], self._header(self._seen))
        labels = self.header.row.cells if self.header.row else []
        self.lanes = [j for j, label in enumerate(labels) if _LANE.fullmatch(label)][:1]
        self.group = self.lanes if group is None else [] if group == "none" else [self._group(group)]
        self.columns = self.columns or self._found(wanted)
        data = self._rows[self.header.start :]
        self.names = self.header.names(data, [*self.columns, *self.lanes, *self.group, *self._rivals()])
        self._refuse_formulas([*self.columns, *self.group, *self.names])
        titles = self._rows[: self.header.start - bool(self.header.row)]
        sheet.notes += skipped(self.source, [row.line for row in titles], "above the table")
        if self.header.row:
            sheet.notes.append(f"Took {self.source.unit} {self.header.row.line} as the header.")

    def blocks(self) -> Iterator[tuple[list[Row], list[tuple[str, ...]]]]:
        """Some rows of data at a time, and the same by columns. It looks for words that the first lacked."""
        rows = islice(self.sheet.rows, self.header.start, None)
        while some := list(islice(rows, _BLOCK_ROWS)):
            columns = list(zip_longest(*(cells for _, cells in some), fillvalue=""))
            for j in () if self.sheet.columns else set(range(len(columns))).difference(self._seen):
                for row in compress(some, map(looks.sure_dna, columns[j])):
                    cause = f"column {self.header.describe(j)} holds a word too: choose with --column"
                    raise self.source.fault(row.line, cause)
            yield some, columns

    def _rivals(self) -> list[int]:
        """The columns that may hold words."""
        return [j for j in (*self._seen, *self.sheet.uncalculated) if not self.header.is_name(j)]

    def _refuse_formulas(self, columns: Iterable[int]) -> None:
        for j in (j for j in columns if j in self.sheet.uncalculated):
            cause = "was never calculated: open the workbook in a spreadsheet, recalculate it and save it"
            raise self.source.fault(self.sheet.uncalculated[j], f"the formula in column {j + 1} {cause}")

    def _group(self, column: str) -> int:
        header = self.header.row or self._rows[0]
        if not _is_number(column) and not (self.header.row and _places(column, header)):
            raise self.source.fault(header.line, f"there is no header with a column {column!r} for --group")
        return self._place(column, header)

    def _header(self, columns: list[int]) -> Header:
        header = find_header(self._rows, columns) if columns else Header(0)
        is_missed = self.sheet.headed and not header.row and first_word(self._rows, columns) > 0
        return Header(1, self._rows[0]) if is_missed else header

    def _found(self, wanted: int) -> list[int]:
        columns = [j for j in self._seen if j not in (*self.lanes, *self.group)]
        if not columns:
            raise NoColumnError(
                f"{self.source.name} looks like a table from {self.source.unit} {self._rows[0].line}, but no "
                "column holds words: give --column, once for each part of a word, or put # before a title"
            )
        if len(columns) == wanted:
            return columns
        # In a sample sheet, an operator's initials or the name of an index do not rival the index.
        labelled = {re.sub("[ _]", "", self.header.label(j).lower()): j for j in columns}
        indexes = [labelled[label] for label in ("index", "index2") if label in labelled]
        rivals = (row.cell(j) for j in self._rivals() if j not in indexes for row in self._rows)
        is_sheet = "index" in labelled and (self.sheet.headed or self.lanes or len(indexes) == len(columns))
        if wanted == 1 and is_sheet and not any(len(cell) > 3 and looks.like_word(cell) for cell in rivals):
            return indexes
        row = self._rows[min(first_word(self._rows, columns), len(self._rows) - 1)]
        advice = (
            "choose with --column; repeat it for a dual index, or for several words with --pool"
            if wanted == 1
            else "give --column twice, for the references and then the reads"
        )
        found = f"column{'s' * (len(columns) > 1)} {listed(list(map(self.header.describe, columns)))}"
        raise self.source.fault(row.line, f"this is a table with words in {found}: {advice}")

    def _chosen(self) -> tuple[list[int], Header]:
        names = [column for column in self.sheet.columns if not _is_number(column)]
        at = self._row_with(names) if names else 0
        columns = [self._place(column, self._rows[at]) for column in self.sheet.columns]
        if len(set(columns)) < len(columns):
            raise UsageError("--column names the same column twice")
        if not names:
            return columns, self._header(columns)
        for row in self._rows[:at]:
            if any(looks.like_dna(row.cell(j)) or looks.like_digits(row.cell(j)) for j in columns):
                raise self.source.fault(row.line, "a word stands above the header: move it, or put # first")
        return columns, Header(at + 1, self._rows[at])

    def _row_with(self, names: list[str]) -> int:
        """The fullest row that has the names, and the first of those: a title may repeat one."""
        having = [i for i, row in enumerate(self._rows) if all(_places(name, row) for name in names)]
        if having:
            return next((i for i in having[:2] if sum(map(bool, self._rows[i].cells)) > 1), having[0])
        row = self._header(self._seen).row or self._rows[0]
        missing = next((name for name in names if not _places(name, row)), names[0])
        cells = listed([repr(cell[:40]) for cell in row.cells if cell])
        raise self.source.fault(row.line, f"there is no column {missing!r} among {cells}")

    def _place(self, column: str, header: Row) -> int:
        if _is_number(column):
            width = max(len(row.cells) for row in self._rows)
            if not 1 <= int(column) <= width:
                raise UsageError(f"{self.source.name} has columns 1 to {width}, and no column {column}")
            return int(column) - 1
        first, *others = _places(column, header)
        if others:
            cause = f"columns {first + 1} and {others[0] + 1} are both named {column!r}: give --column NUMBER"
            raise self.source.fault(header.line, cause)
        return first


def _is_number(column: str) -> bool:
    return bool(re.fullmatch("-?[0-9]{1,9}", column))


def _places(name: str, row: Row) -> list[int]:
    """Where a row has the name as it is written, or else in another case."""
    exact = [j for j, cell in enumerate(row.cells) if cell == name]
    return exact or [j for j, cell in enumerate(row.cells) if cell.casefold() == name.strip().casefold()]
