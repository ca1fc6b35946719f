"""Turn the chosen columns of a table into words, with their parts, names and groups."""

import re
from dataclasses import dataclass, replace
from itertools import chain, takewhile

import numpy as np

from diffvt._input import symbol_type
from diffvt._types import Integers
from diffvt_cli.exits import UsageError
from diffvt_cli.files import doubts, looks
from diffvt_cli.files.sheet import skipped
from diffvt_cli.files.table import Table
from diffvt_cli.files.words import Batch, batch_of
from diffvt_proofs.usercode import EVERY_GROUP, MAX_WORDS, Words, groups_meet

_LANES = re.compile(r"(?:l|lane)?[ _]?(\d{1,3})(?:\.0+)?(?: ?- ?(\d{1,3}))?", re.IGNORECASE)


@dataclass(frozen=True)
class Choices:
    """The options of `verify` that say how a codebook is read. `uneven` vouches for its lengths."""

    q: int | None = None
    columns: tuple[str, ...] = ()
    group: str | None = None
    join: bool = False
    pool: bool = False
    unique: bool = False
    uneven: bool = False


def words_of(batch: Batch) -> Words:
    """With symbols as narrow as q allows, and letters as the first words are spelt."""
    q = batch.notation.q or max(2, int(batch.symbols.max()) + 1)
    text = b"".join(map(batch.records.word, range(min(len(batch), 100))))
    letters = "ACGU" if b"U" in text.upper() and b"T" not in text.upper() else "ACGT"
    spelling = (letters.lower() if text.islower() else letters) if batch.notation.dna else None
    return Words(batch.symbols.astype(symbol_type(q)), batch.offsets, q, letters=spelling)


def table_words(table: Table, choices: Choices) -> tuple[Words, list[tuple[str, ...]] | None]:
    """The words; and for --unique, all that the table says of each one's sample."""
    lines, cells = list[int](), {j: list[str]() for j in (*table.columns, *table.group, *table.names)}
    for some, columns in table.blocks():
        if len(lines) > MAX_WORDS:  # The caller refuses it.
            break
        lines += [line for line, _ in some]
        for j, column in cells.items():
            column += columns[j] if j < len(columns) else [""] * len(some)
    if not lines:
        raise UsageError(f"{table.source.name} holds no words")
    chosen = zip(*(cells[j] for j in table.columns), strict=True)
    texts = [cell.strip("[]()' ") for cell in chain.from_iterable(chosen)]
    sides = 2 if any(looks.DUAL.fullmatch(text) for text in texts if not text.isalpha()) else 1
    if sides == 2:
        duals = zip(texts, map(looks.DUAL.fullmatch, texts), strict=True)
        texts = [side for text, dual in duals for side in (dual.groups() if dual else (text, ""))]
    batch = batch_of(table.source, np.repeat(lines, len(texts) // len(lines)), texts, choices.q)
    widths = batch.lengths.reshape(len(lines), -1, sides)
    groups = _groups(table, cells[table.group[0]], lines, choices.group is not None) if table.group else []
    blank = np.flatnonzero(widths.sum(axis=(1, 2)) == 0).tolist() if groups and widths.any() else []
    alone = list(takewhile(lambda i: sum(groups_meet(groups[i], group) for group in groups) == 1, blank))
    table.sheet.notes += skipped(table.source, [lines[i] for i in alone], "with no index, and no need of one")
    _require_words(table, batch, widths, choices, alone)
    parts = widths.reshape(-1, sides) if choices.pool else widths.reshape(len(lines), -1)
    kept = np.flatnonzero(parts.any(axis=1))
    rows = (kept // len(table.columns) if choices.pool else kept).tolist()
    parts = _merged(parts[kept][:, parts.any(axis=0)], choices.join)
    words = replace(
        words_of(batch),
        offsets=np.append(0, np.cumsum(parts.sum(axis=1))),
        lines=np.array(lines)[rows],
        names=[cells[table.names[0]][i] for i in rows] if table.names else None,
        parts=parts if parts.shape[1] > 1 else None,
        groups=[groups[i] for i in rows] if len(set(groups) - {EVERY_GROUP}) > 1 else None,
        group_name="lane" if table.group == table.lanes else "group",
    )
    if batch.notation.in_digits:
        _refuse_lost_zeros(table, batch, words, choices)
    if not (batch.notation.dna or table.header.row):
        table.sheet.notes += doubts.doubt_first_word(table.source, words, inferred=choices.q is None)
    between = " followed by " if words.parts is None and not choices.pool else " and "
    table.sheet.notes.append(
        f"Took the words from column {between.join(map(table.header.describe, table.columns))}"
        + "".join(f", their names from column {table.header.describe(j)}" for j in table.names[:1])
        + "".join(f", their {words.group_name}s from column {table.header.describe(j)}" for j in table.group)
        + "."
    )
    return words, [tuple(cells[j][i] for j in table.names) for i in rows] if choices.unique else None


def _merged(parts: Integers, join: bool) -> Integers:
    """Neighbouring columns of one symbol each are one part."""
    is_joined = join | (parts.max(axis=0) == 1)
    return np.add.reduceat(parts, np.flatnonzero(np.append(True, ~(is_joined[1:] & is_joined[:-1]))), axis=1)


def _require_words(table: Table, batch: Batch, widths: Integers, choices: Choices, alone: list[int]) -> None:
    """A row may leave out an index, but no piece of a stretch; and every index if `alone` in its group."""
    empty = widths.sum(axis=2) == 0
    missing = empty & empty.all(axis=1, keepdims=True)
    if not choices.pool:
        is_last = np.logical_and.accumulate(empty[:, ::-1], axis=1)[:, ::-1] & batch.notation.dna
        missing |= empty & ((widths.max(axis=(0, 2)) == 1) | (choices.join & ~is_last))
    missing[alone] = False
    faults = (batch.faults >= 0).reshape(widths.shape)
    faults[:, :, 0] |= missing & (faults.sum(axis=(1, 2)) == 0)[:, None]
    for i in np.flatnonzero(faults)[:1].tolist():
        column = table.header.describe(table.columns[i // widths.shape[2] % len(table.columns)])
        complaint = batch.complaint(i)
        cause = f"{complaint}, in column {column}" if complaint else f"column {column} is empty"
        if batch.lines[i] == batch.lines[0] and not table.header.row:
            cause += "; if this is a header, give --column NAME; if a title, put # before it"
        raise batch.fault(i, cause)
    doubts.require_one_symbol_a_field(batch)


def _refuse_lost_zeros(table: Table, batch: Batch, words: Words, choices: Choices) -> None:
    for place, column in enumerate(table.columns):
        if rows := [row for row in table.sheet.numeric.get(column, ()) if row >= batch.lines[0]]:
            raise table.source.fault(
                rows[0],
                f"column {table.header.describe(column)} is stored as a number, which keeps no leading "
                "zeros: format the column as text, and enter the words again",
            )
        filled = place + len(table.columns) * np.flatnonzero(batch.lengths[place :: len(table.columns)])
        lengths = batch.lengths[filled]
        for i in filled[lengths != lengths[:1]][: choices.q is None and len(table.columns) > 1]:
            raise batch.fault(i, "these cells may be numbers or runs of digits: give --q")
        if not choices.uneven:
            doubts.refuse_lost_zeros(table.source, words, batch.offsets[filled], lengths)


def _groups(table: Table, cells: list[str], lines: list[int], is_chosen: bool) -> list[frozenset[str]]:
    """Two spellings of one group would keep its rows from being compared, so a doubt is refused."""
    lanes = {cell: _lanes(cell) for cell in dict.fromkeys(cells)} if table.group == table.lanes else {}
    odd = next((cell for cell in lanes if cell and not lanes[cell]), None)
    if lanes and odd is None:
        return [lanes[cell] for cell in cells]
    if odd and not is_chosen:
        advice = f"give --group none to pool the lanes, or --group {table.group[0] + 1} to go by the text"
        raise table.source.fault(lines[cells.index(odd)], f"{odd!r} is no lane, as 1 or 1-4 is: {advice}")
    spellings, groups = dict[str, str](), {"": EVERY_GROUP}
    for cell in filter(None, dict.fromkeys(cells)):
        plain = re.sub(r"\s|(?<![\d.])0+(?=\d)|(?<=\d)\.0+$", "", cell.casefold())
        if (other := spellings.setdefault(plain, cell)) != cell:
            cause = f"{cell!r} and {other!r} may be one group or two: spell them alike, or further apart"
            raise table.source.fault(lines[cells.index(cell)], cause)
        groups[cell] = frozenset([cell])
    return [groups[cell] for cell in cells]


def _lanes(cell: str) -> frozenset[str]:
    """None at all if it is blank, or is no list of lanes."""
    spans = [_LANES.fullmatch(item.strip()) for item in re.split(r"[,;+|/&]|(?<=\d) +(?=\d)", cell)]
    ranges = [range(int(span[1]), int(span[2] or span[1]) + 1) if span else () for span in spans]
    return frozenset(map(str, chain(*ranges))) if all(ranges) else EVERY_GROUP
