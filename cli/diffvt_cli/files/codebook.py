"""Read a codebook: exactly the words that the file gives, or an error that says why not."""

import json
import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from diffvt_cli.exits import UsageError
from diffvt_cli.files import doubts, looks
from diffvt_cli.files.sheet import skipped, text_sheet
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
        notes, source.comments = list[str](), []
        try:
            words, samples = _read(source, choices, notes)
        except MemoryError:
            raise UsageError(f"{source.name} does not fit in memory") from None
    notes += skipped(source, source.comments)
    _require_room(source.name, len(words), len(words.symbols))
    if words.parts is None and len(words.lengths) > 1:  # A word that was cut short is still a word.
        lengths = np.diff(words.offsets)
        ends = (f"{lengths[i]:,} at line {words.line(int(i))}" for i in (lengths.argmin(), lengths.argmax()))
        notes.append("Lengths differ, from {} to {}.".format(*ends))
    kept = words.unique(samples) if choices.unique else words
    if len(kept) < len(words):
        notes.append(f"Repeats left out: {len(words) - len(kept):,}.")
    return kept, notes


def _read(source: Source, choices: Choices, notes: list[str]) -> tuple[Words, Sequence[Hashable] | None]:
    """The words, and for --unique, all that the file says of each one's sample."""
    q, is_chosen = choices.q, bool(choices.columns) or choices.group not in (None, "none")
    sheet, batches, is_table = None, read_batches(source, q), False
    if archive := source.archive():
        sheet = read_workbook(source.name, archive, choices.columns, notes)
        lines = [",".join(row.cells).rstrip(",") for row in sheet.rows]
        batches = (batch_of(s.place, [row.line for row in s.rows], lines, q) for s in [sheet])
        # A lone column may have lost its leading zeros, and a table looks out for that.
        is_lone = (q is None or q <= 10) and all(sum(map(bool, row.cells)) == 1 for row in sheet.first)
        is_table = is_lone or sheet.headed or bool(sheet.uncalculated)
    elif (words := _json_words(source, q)) and not is_chosen:
        return replace(words, parts=None) if choices.join else words, None
    else:
        lines = looks.content(source.opening())
        if is_chosen and (words or (lines and lines[0].startswith((">", "@")))):
            raise UsageError(f"leave out --column and --group: {source.name} is FASTA, FASTQ or JSON")
    if is_chosen or is_table or looks.like_table(lines[: looks.SAMPLE_ROWS], q):
        try:
            table = Table(sheet or text_sheet(source, choices.columns, notes), q, group=choices.group)
            return table_words(table, choices)
        except NoColumnError:  # It may be a list with a fault further down, which will be named.
            if is_chosen or not looks.one_word(lines[0], q):
                raise
    words, first = _gathered(source.name, batches)
    if not (first.notation.dna or words.names):
        notes += doubts.doubt_numbers(first, words, inferred=q is None, uneven=choices.uneven)
    return words, words.names


def _json_words(source: Source, q: int | None) -> Words | None:
    """None if the file is no JSON. One list of numbers is read by its lines, as `[0, 1, 1]` is."""
    text = source.opening().decode(errors="replace") if re.match(rb"\s*[{[]", source.opening()) else ""
    try:
        items = json.loads(text)
    except (ValueError, RecursionError) as error:
        if re.match(r"\s*(\{|\[\s*(\{|\[ *\n))", text):  # Read by its lines, it would give other words.
            raise UsageError(f"{source.name} starts as JSON, but cannot be read as that: {error}") from None
        return None
    if isinstance(items, list) and all(type(item) in (int, float) for item in items):
        return None
    try:
        words = Words.of(items, q)
    except (TypeError, ValueError) as error:
        raise UsageError(f"{source.name} is JSON, but no list of words: {error}") from None
    starts = [word.start() for word in re.compile(r'\[[^]]*\]|"[^"]*"').finditer(text, text.index("[") + 1)]
    return replace(words, lines=1 + np.cumsum([text.count("\n", *span) for span in pairwise([0, *starts])]))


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
