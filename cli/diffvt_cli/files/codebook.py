"""Read a codebook: exactly the words that the file gives, or an error that says why not."""

import json
import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

import numpy as np

from diffvt_cli.exits import UsageError
from diffvt_cli.files import doubts, looks
from diffvt_cli.files.sheet import Row, Sheet, skipped, text_sheet
from diffvt_cli.files.source import Source, open_source
from diffvt_cli.files.table import NoColumnError, Table
from diffvt_cli.files.table_words import Choices, table_words, words_of
from diffvt_cli.files.words import Batch, batch_of, read_batches
from diffvt_cli.files.workbook import read_workbook
from diffvt_proofs.usercode import MAX_SYMBOLS, MAX_WORDS, Words


def read_codebook(path: str, choices: Choices) -> tuple[Words, list[str]]:
    """The words of lines, FASTA, FASTQ, JSON, a table or a workbook, and notes on what was taken and skipped.

    Without q, DNA has 4 symbols, and numbers have one more than the largest of them, but at least 2.
    Raises `UsageError`, with the file, the line and the cause.
    """
    if choices.join and choices.pool:
        raise UsageError("choose one of --join and --pool")
    with open_source(path) as source:
        try:
            words, samples, notes = _read(source, choices)
        except MemoryError:
            raise UsageError(f"{source.name} does not fit in memory") from None
    _require_room(source.name, len(words), len(words.symbols))
    if words.parts is None and len(words.lengths) > 1:  # A word that was cut short is still a word.
        lengths = np.diff(words.offsets)
        ends = (f"{lengths[i]:,} at line {words.line(int(i))}" for i in (lengths.argmin(), lengths.argmax()))
        notes.append("Lengths differ, from {} to {}.".format(*ends))
    if choices.unique and len(kept := words.unique(samples)) < len(words):
        return kept, [*notes, f"Repeats left out: {len(words) - len(kept):,}."]
    return words, notes


def _read(source: Source, choices: Choices) -> tuple[Words, Sequence[Hashable] | None, list[str]]:
    is_table, q = bool(choices.columns) or choices.group not in (None, "none"), choices.q
    sheet: Sheet | None = None
    if archive := source.archive():
        sheet = read_workbook(source.name, archive, choices.columns)
        lines = [",".join(row.cells) for row in sheet.first]
        # A lone column may have lost its leading zeros, and a table looks out for that.
        is_lone = (q is None or q <= 10) and all(sum(map(bool, row.cells)) == 1 for row in sheet.first)
        is_table |= is_lone or sheet.headed or bool(sheet.uncalculated) or looks.like_table(lines, q)
    elif rows := _json_rows(source):
        sheet, lines = Sheet(source, rows[: looks.SAMPLE_ROWS], rows, choices.columns), []
        is_table |= any(looks.DUAL.fullmatch(row.cells[0]) for row in rows)
    else:
        lines = looks.content(source.opening())
        if is_table and lines and lines[0].startswith((">", "@")):
            raise UsageError(f"leave out --column and --group: {source.name} is FASTA or FASTQ")
        is_table |= looks.like_table(lines, q)
    if is_table:
        try:
            table = Table(sheet or text_sheet(source, choices.columns), q, group=choices.group)
            words, samples = table_words(table, choices)
            return words, samples, [*table.sheet.notes, *_taken(table, words, choices)]
        except NoColumnError:  # It may be a list with a fault further down, which will be named.
            if not (lines and looks.one_word(lines[0], q)) or choices.group not in (None, "none"):
                raise
    comments: list[int] = []
    batches: Iterable[Batch] = read_batches(source, q, comments=comments)
    if sheet:
        texts = [",".join(row.cells).rstrip(",") for row in sheet.rows]
        batches = [batch_of(sheet.place, [row.line for row in sheet.rows], texts, q)]
    words, first = _gathered(source.name, batches)
    notes = _doubts(words, first, choices) if lines and not (first.notation.dna or words.names) else []
    return (
        words,
        words.names,
        [*(sheet.notes if sheet else []), *skipped(source, comments, "as comments"), *notes],
    )


def _json_rows(source: Source) -> list[Row]:
    """A row for each word, if the file is a JSON list of strings or of lists. One list of numbers is a line."""
    if not re.match(rb"\s*[{[]", source.opening()):
        return []
    text = source.opening().decode(errors="replace")
    try:
        items = json.loads(text)
    except (ValueError, RecursionError) as error:
        if re.match(r"\s*(\{|\[\s*(\{|\[ *\n))", text):  # Read by its lines, it would give other words.
            raise UsageError(f"{source.name} starts as JSON, but cannot be read as that: {error}") from None
        return []
    if isinstance(items, list) and all(type(item) in (int, float) for item in items):
        return []
    starts = [
        found.start() for found in re.finditer(r'(?<=[\s,[])(\[[^][{}]*\]|"(?:[^"\\]|\\.)*")', text.lstrip())
    ]
    is_flat = isinstance(items, list) and all(isinstance(item, str | list) for item in items)
    if (
        not is_flat
        or any(isinstance(s, list | dict) for item in items for s in item)
        or len(starts) != len(items)
    ):
        raise UsageError(f"{source.name} is JSON, but no list of words, each a string or a list of symbols")
    skip = len(text) - len(text.lstrip())
    breaks = (text.count("\n", *span) for span in pairwise([0, *(skip + start for start in starts)]))
    cells = ([item.strip() if isinstance(item, str) else ",".join(map(str, item))] for item in items)
    return [Row(1 + above, cell) for above, cell in zip(accumulate(breaks), cells, strict=True)]


def _gathered(name: str, batches: Iterable[Batch]) -> tuple[Words, Batch]:
    first, pieces, names, count, size = None, [], [], 0, 0
    for batch in batches:
        batch.require(None)
        doubts.require_one_symbol_a_field(batch)
        first = first or batch
        pieces.append((words_of(batch).symbols, batch.offsets[1:] + size, batch.lines.copy()))
        names += batch.records.names() if batch.records.named else []
        count, size = count + len(batch), size + len(batch.symbols)
        _require_room(name, count, size)
    if first is None:
        raise UsageError(f"{name} holds no words")
    symbols, ends, lines = map(np.concatenate, zip(*pieces, strict=True))
    whole = replace(first, symbols=symbols, offsets=np.append(0, ends))
    return replace(words_of(whole), lines=lines, names=names or None), first


def _require_room(name: str, words: int, symbols: int) -> None:
    if words > MAX_WORDS or symbols > MAX_SYMBOLS:
        limits = f"{MAX_WORDS:,} words and {MAX_SYMBOLS:,} symbols"
        raise UsageError(f"{name} is too large: a codebook may have {limits}")


def _doubts(words: Words, first: Batch, choices: Choices) -> list[str]:
    """Bare lines of numbers may be something else than words. Returns notes on lesser doubts."""
    bare = first.source, words.symbols, words.offsets, words.line(0)
    if choices.q is None:
        (doubts.refuse_label_columns if first.notation.separator else doubts.refuse_row_numbers)(*bare)
    notes = doubts.doubt_first_word(*bare, inferred=choices.q is None)
    if first.notation.in_digits and not choices.uneven and words.lines is not None:
        firsts = words.symbols[words.offsets[:-1]]
        doubts.refuse_lost_zeros(first.source, firsts, np.diff(words.offsets), words.lines, words.lengths)
    return notes


def _taken(table: Table, words: Words, choices: Choices) -> list[str]:
    describe = table.header.describe
    between = " and from column " if choices.pool else " followed by " if words.parts is None else " and "
    names = f", and their names from column {describe(table.names[0])}" if table.names else ""
    notes = [f"Took the words from column {between.join(map(describe, table.columns))}{names}."]
    if words.groups is not None:
        notes.append(
            f"Compared rows only within each {words.group_name} of column {describe(table.group[0])}."
        )
    return notes
