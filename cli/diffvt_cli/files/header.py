"""Tell a table's header and titles from its first rows of data.

A row is skipped only if it shows itself to be a header or a title. Any other is data, so that a bad or
missing word in the first row is an error like one in any row.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from diffvt_cli.files import looks
from diffvt_cli.files.sheet import Row

_OF_WORDS = re.compile(
    r"s[eé]q|se[ck][uvw]en|bar.?code|[ií]nd(ex|ice)|word|code|oligo|primer|adapt[eo]r|refer|strand|symbol"
    r"|配列|序列|(?<![a-z])(c?bcs?|i[57]|p[57]|idx|tags?|umis?|mids?|\w{0,2}[dr]na|refs?|reads?|ba?ses|bits?)(?![a-z])",
    re.IGNORECASE,
)
_OF_OTHERS = re.compile(
    r"#|#?((sample|barcode|index|bc|oligo|well)[ _.-]?)?(name|id|number)|sample|well|label|nr\.?|nom|nombre",
    re.IGNORECASE,
)
_OF_NAMES = re.compile(r"name|sample|label|(?<![a-z])(id|nom|nombre)(?![a-z])", re.IGNORECASE)
_OF_SAMPLES = re.compile(r"#?(sample[ _.-]?)?(name|id)|sample|label|nom|nombre", re.IGNORECASE)
_NO_WORD = re.compile(
    r"(?i:(?<![a-z])(no|not|none|n/?a|missing|bad|see|same|failed|pending|unknown|tbd)(?![a-z]))"
    r"|[ACGTUN]{6}|^#[A-Z/0]+[!?]"  # Bases among other text, and a spreadsheet's errors.
)


@dataclass(frozen=True)
class Header:
    """The data start at index `start` of the rows. `row` is the header above them, if there is one."""

    start: int
    row: Row | None = None

    def label(self, column: int) -> str:
        return self.row.cell(column) if self.row else ""

    def describe(self, column: int) -> str:
        return f"{column + 1} ({self.label(column)!r})" if self.label(column) else f"{column + 1}"

    def names(self, data: list[Row], taken: Sequence[int]) -> list[int]:
        """The columns that tell samples apart, with the best one to show first. Numbers are a last resort."""
        filled = {(j, cell) for row in data for j, cell in enumerate(row.cells) if cell and j not in taken}
        worded = {j for j, cell in filled if not re.fullmatch(r"[-+]?[\d.,]+([eE][-+]?\d+)?%?", cell)}
        others = sorted({j for j, _ in filled}, key=lambda j: (j not in worded, not self.is_name(j), j))
        samples = [j for j in others if _OF_SAMPLES.fullmatch(self.label(j))]
        if any(j in worded or self.label(j).lower() != "id" for j in samples):
            return samples
        return [j for j in others if j in worded or self.is_name(j)] or ([] if self.row else others[:1])

    def is_name(self, column: int) -> bool:
        return bool(_OF_NAMES.search(self.label(column)))


def first_word(rows: list[Row], columns: Sequence[int]) -> int:
    """The index of the first row that seems to hold a word, of the kind that the columns have."""
    kinds: list[Callable[[str], object]] = [looks.like_dna, looks.like_word, looks.like_symbol]
    for like in kinds:
        found = [i for i, row in enumerate(rows) if any(like(row.cell(column)) for column in columns)]
        if found and (like is not looks.like_dna or 2 * len(found) >= len(rows) - found[0]):
            return found[0]
    return len(rows)


def find_header(rows: list[Row], columns: Sequence[int]) -> Header:
    """The header and the start of the data, given the columns that hold the words."""
    first = first_word(rows, columns)
    data = rows[first:]
    shapes = {(j, _shape(cell)) for row in data for j, cell in enumerate(row.cells) if j not in columns}

    def numbered(row: Row) -> bool:
        """Whether a cell is numbered as those below it are: bc1 above bc2."""
        return any(re.search(r"\d", cell) and (j, _shape(cell)) in shapes for j, cell in enumerate(row.cells))

    headers = [
        i for i, row in enumerate(rows[:first]) if not numbered(row) and _is_header(row, columns, data)
    ]
    if headers:
        # Below a plain header, a remark in the place of a word must not pass for a second one.
        width = max(2, _filled(rows[headers[-1]]))
        plain = (i for i in headers if _filled(rows[i]) >= width and " " not in rows[i].cell(columns[0]))
        at = next(plain, headers[-1])
        return Header(at + 1, rows[at])
    start = 0
    while data and start < first and not numbered(rows[start]) and _is_title(rows, start, columns, data):
        start += 1
    return Header(start)


def _is_header(row: Row, columns: Sequence[int], data: list[Row]) -> bool:
    labels = [row.cell(column) for column in columns]
    if not all(re.search(r"[^\W\d]", label) for label in labels) or any(map(_NO_WORD.search, labels)):
        return False
    among_labels = any(_OF_OTHERS.fullmatch(cell) for j, cell in enumerate(row.cells) if j not in columns)
    if "TAG" in map(str.upper, labels) and not among_labels:  # It is also a word.
        return all(below.cell(columns[0]).isupper() for below in data) and "TAG" not in labels
    return among_labels or any(map(_OF_WORDS.search, labels))


def _is_title(rows: list[Row], i: int, columns: Sequence[int], data: list[Row]) -> bool:
    """One phrase that stands apart from the rows below, and is unlike their names."""
    row = rows[i]
    text = row.cells[0]
    if text.startswith("sep="):  # Excel's way to name the delimiter.
        return True
    apart = rows[i + 1].line > row.line + 1 or (len(row.cells) == 1 and 0 not in columns)
    unlike = " " in text and not any(" " in below.cells[0] for below in data)
    return apart and unlike and _filled(row) == 1 and not _NO_WORD.search(text)


def _shape(cell: str) -> str:
    return re.sub(r"\d+", "0", re.sub(r"^[A-Z](?=\d)", "A", cell))


def _filled(row: Row) -> int:
    return sum(map(bool, row.cells))
