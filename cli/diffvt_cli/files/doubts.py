"""Refuse text that spells a word, but may well be several words, a number and a word, or a header.

`encode` and `decode` need none of this, since they know q and the length of a word.
"""

import re
from itertools import pairwise

import numpy as np

from diffvt._types import Integers, Symbols
from diffvt_cli.files.records import WORD, WORD_END
from diffvt_cli.files.source import Place
from diffvt_cli.files.words import Batch
from diffvt_proofs.usercode import Words

_SAMPLE_WORDS = 1000
_TABLE = "if this is a table, choose the words with --column"
_FIELD = r"""(?<![^\s,;"']){}[^\s,;"']*"""
_PADDED, _DIGITS, _BASES = (re.compile(_FIELD.format(start)) for start in (r"0\d", r"\d\d", r"\w\w"))


def require_one_symbol_a_field(batch: Batch) -> None:
    """Stop at a field of several symbols, or of none. The words must be free of other faults."""
    records, notation = batch.records, batch.notation
    numbers = bool(notation.separator) and (notation.q is None or notation.q > 10)
    starts, sizes = records.table[:, WORD], records.table[:, WORD_END] - records.table[:, WORD]
    if notation.separator == "\t" and not records.named:
        indented = records.text[starts - 1] == ord("\t")
        if indented.any() and not indented.all():
            raise batch.fault(int(indented.argmax()), "a symbol is missing before the first tab")
    # A FASTA record is one word by definition, so it may be wrapped, and its bases may stand in groups.
    gap = re.compile(r"""[\t,;"'""" + " " * (not (notation.dna and records.named)) + r"\r" * numbers + "]")
    for i in np.flatnonzero(sizes != (2 * batch.lengths - 1 if numbers else batch.lengths)).tolist():
        text = records.word(i).decode()
        if re.search(r"([\t,;]) *\1", text):
            raise batch.fault(i, "a symbol is missing between two separators")
        is_split = bool(gap.search(text))
        if (is_split or numbers) and (field := _PADDED.search(text)):
            cause = "has a leading zero, so it is no number"
        elif notation.dna and is_split and (field := _BASES.search(text)):
            cause = "is one of several fields, which are not joined into a word"
        elif (notation.q is None and not is_split if numbers else is_split) and (
            field := _DIGITS.search(text)
        ):
            cause = "may be one symbol or several: give --q"
        else:
            continue
        raise batch.fault(i, f"{field[0][:40]!r} {cause}; put one word on each line, or {_TABLE}")


def refuse_lost_zeros(place: Place, words: Words, starts: Integers, lengths: Integers) -> None:
    """For runs of digits among the words' symbols: stop at what a spreadsheet leaves of 0110 and 1110."""
    if len(np.unique(lengths)) > 1 and words.symbols[starts[lengths > 1]].all():
        raise place.fault(
            words.line(int(np.searchsorted(words.offsets, starts[lengths.argmin()], "right")) - 1),
            "lengths differ and no word begins with 0, as when a spreadsheet has dropped leading zeros: "
            f"save the words as text, or if they are right, give --n {','.join(map(str, words.lengths))}",
        )


def doubt_numbers(first: Batch, words: Words, inferred: bool, uneven: bool) -> list[str]:
    """Bare lines of numbers may be something other than words. Returns notes on the lesser doubts."""
    bare = first.source, words.symbols, words.offsets, words.line(0)
    if inferred:
        (_refuse_label_columns if first.notation.separator else _refuse_row_numbers)(*bare)
    notes = doubt_first_word(first.source, words, inferred)
    if first.notation.in_digits and not uneven:
        refuse_lost_zeros(first.source, words, words.offsets[:-1], np.diff(words.offsets))
    return notes


def _refuse_row_numbers(source: Place, symbols: Symbols, offsets: Integers, line: int) -> None:
    """For digits with no q: stop at 1, 2, ..., 10, which is what is left of a table with no words."""
    spelt = ["".join(map(str, symbols[start:stop][:3])) for start, stop in pairwise(offsets[:12])]
    if len(spelt) >= 10 and any(spelt == [str(start + i) for i in range(len(spelt))] for start in (0, 1)):
        raise source.fault(line, "these seem to be the numbers of rows: if they are words, give --q")


def _refuse_label_columns(source: Place, symbols: Symbols, offsets: Integers, line: int) -> None:
    """For separated numbers with no q: stop at a column that numbers the rows, or holds words of digits."""
    bounds = offsets[: _SAMPLE_WORDS + 1]
    starts, lengths = bounds[:-1], np.diff(bounds)
    sample = symbols[: bounds[-1]]
    if lengths.min() < 2:
        return
    firsts = sample[starts]
    counts = len(firsts) > 1 and firsts[0] <= 1 and (np.diff(firsts.astype(int)) == 1).all()
    if counts and firsts[-1] > max(1, np.delete(sample, starts).max()):
        raise source.fault(line, f"column 1 seems to number the rows: {_TABLE}; if not, give --q")
    width = int(lengths.min())
    long = [j for j in range(min(width, _SAMPLE_WORDS)) if sample[starts + j].min() >= 100]
    suspects = [j for j in long if _is_word_column(sample[starts + j].astype(str).tolist(), width)]
    # Among many columns of few words, one is suspect by chance.
    telling = suspects and (len(suspects) == width or (len(starts) > 1 and 4 ** len(starts) >= width))
    binary = sample.max() > 1 and all(set(str(number)) <= set("01") for number in np.unique(sample))
    if telling or binary:
        number = sample[suspects[0]] if telling else sample.max()
        raise source.fault(line, f"'{number}' may be a word or one symbol: {_TABLE}; if not, give --q")


def _is_word_column(cells: list[str], width: int) -> bool:
    """Numbers are suspect if their digits are small, or if they have one long length and few neighbours."""
    return max("".join(cells)) <= "3" or (min(map(len, cells)) == max(map(len, cells)) >= 4 and width <= 3)


def doubt_first_word(source: Place, words: Words, inferred: bool) -> list[str]:
    """Stop at a first line of numbers that may be a header or a count; if it is less likely so, note it."""
    symbols, offsets, line = words.symbols, words.offsets, words.line(0)
    if len(words) < 2:
        return []
    first, lengths = symbols[: offsets[1]].astype(int), np.diff(offsets[: _SAMPLE_WORDS + 1])
    rising = len(first) > 1 and (np.diff(first) > 0).all()
    if inferred and first.max() > (rest := max(1, int(symbols[offsets[1] :].max()))):
        cause = f"alone raises q from {rest + 1} to {first.max() + 1}"
        if rising or lengths[0] not in lengths[1:]:
            advice = "if it is a table's header, put # before it; if not, give --q"
            raise source.fault(line, f"this {source.unit} {cause}: {advice}")
        return [f"Took {source.unit} {line} as a word, though it {cause}."]
    if rising and len(first) > 2 and first[-1] <= len(first):
        return [f"Took {source.unit} {line} as a word, though it counts as a header does."]
    return []
