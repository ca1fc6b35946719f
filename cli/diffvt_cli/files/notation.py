"""The three ways to spell a word: DNA letters, digits, and separated numbers."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from diffvt._input import symbol_type
from diffvt._kernels.jit import int64, kernel, step, uint64
from diffvt._numbers import MAX_Q
from diffvt._types import Integers, Symbols
from diffvt_cli.files.records import FILLER, LINE, WORD, WORD_END, Records, Text, fitting
from diffvt_cli.files.source import Place

_SEPARATOR = re.compile(rb"(?<=[0-9.])[\"']?([,;] ?|[ \t])[ \t]*[\"']?(?=[0-9])")
_ZERO, _NINE, _COMMA, _SEMICOLON, _POINT, _E, _PLUS = b"09,;.E+"
_A, _C, _G, _T, _U = b"ACGTU"
GAPS = np.isin(np.arange(256), [FILLER, *b" \t,;\"'"])
_SAMPLE_RECORDS, _SAMPLE_BYTES = 100, 1000


@dataclass(frozen=True)
class Notation:
    """How a file spells its words. Where q is None, any symbol within the library's limit will do."""

    q: int | None
    dna: bool = False
    separator: str = ""

    @staticmethod
    def of(source: Place, records: Records, q: int | None) -> "Notation":
        """The notation that most of the first records use, so that one bad read does not decide."""
        words = [records.word(i)[:_SAMPLE_BYTES] for i in range(min(len(records), _SAMPLE_RECORDS))]
        letters = [sum(map(word.upper().count, b"ACGTU")) for word in words]
        digits = [sum(map(word.count, b"0123456789")) for word in words]
        if sum(letters) > sum(digits) and (q in (None, 4) or 2 * sum(letters) > sum(map(len, words))):
            if q not in (None, 4):
                line = records.table[np.flatnonzero(letters)[0], LINE]
                raise source.fault(line, f"DNA letters stand for 4 symbols, but q={q}")
            return Notation(4, dna=True)
        if not any(digits) and q == 4:
            return Notation(q, dna=True)
        found = Counter(match[1].decode() for word in words if (match := _SEPARATOR.search(word)))
        if q is None or q <= 10:
            separated = found and 2 * found.total() >= np.count_nonzero(digits)
            return Notation(q, separator=found.most_common(1)[0][0] if separated else "")
        if not found and max(digits) > len(str(q - 1)):
            line = records.table[np.argmax(digits), LINE]
            raise source.fault(line, f"with q={q}, symbols must be separated by commas or spaces")
        return Notation(q, separator=found.most_common(1)[0][0] if found else " ")

    @property
    def in_digits(self) -> bool:
        return not (self.dna or self.separator)

    @property
    def alphabet(self) -> str:
        if self.dna:
            return "A, C, G or T"
        return f"a symbol from 0 to {(self.q or MAX_Q) - 1}" if self.q or self.separator else "a digit"

    @cached_property
    def spellings(self) -> Text:
        """A row for each symbol: its characters and the separator, then zeros."""
        symbols = "ACGT" if self.dna else range(self.q or MAX_Q)
        table = np.array([f"{symbol}{self.separator}" for symbol in symbols], "S")
        return table.view(np.uint8).reshape(len(table), -1)

    def parse(self, records: Records) -> tuple[Symbols, Integers, Integers]:
        """The symbols, where each word starts among them, and where in the text each went wrong, or −1.

        A word that went wrong is left empty.
        """
        q = self.q or MAX_Q
        symbols = np.empty(len(records.text), symbol_type(q))
        offsets, faults = np.zeros(len(records) + 1, np.int64), np.empty(len(records), np.int64)
        numbers = bool(self.separator) and q > 10
        fitting(_parse, records.text)(
            records.text, records.table, q, self.dna, numbers, symbols, offsets, faults
        )
        return symbols[: offsets[-1]], offsets, faults

    def complaint(self, text: Text, fault: int) -> str:
        """What is wrong at a position that `parse` gave."""
        rest = text[fault : fault + 30].tobytes().decode(errors="replace")
        if rest[0] in ",;":
            return "a number is missing between two separators"
        number = re.match(r"[^\s,;\"']+", rest) if self.separator else None
        return f"{number[0] if number else rest[0]!r} is not {self.alphabet}"


@step
def _symbol(character: int, dna: bool) -> int:
    """The symbol, or 255. It uses no table, so that a loop over it is vectorised."""
    if dna:
        upper = character & 0xDF
        known = (upper == _A) | (upper == _C) | (upper == _G) | (upper == _T) | (upper == _U)
        return ((character >> 1) ^ (character >> 2)) & 3 if known else 255
    return character - _ZERO if _ZERO <= character <= _NINE else 255


@step
def _plain(text: Text, start: int, stop: int, q: int, dna: bool, out: Symbols, at: int) -> bool:
    """Convert a word that has one character for each symbol, and say whether it was such a word."""
    wrong = False
    limit = np.uint8(min(q, 10))
    for j in range(stop - start):
        symbol = np.uint8(_symbol(text[uint64(start + j)], dna))
        out[uint64(at + j)] = symbol
        wrong |= bool(symbol >= limit)
    return not wrong


@step
def _spaced(text: Text, start: int, stop: int, q: int, dna: bool, out: Symbols, at: int) -> tuple[int, int]:
    """Like `_plain`, but skips gaps. Returns the end of the output, and the position of a fault or −1."""
    for j in range(start, stop):
        if not GAPS[text[j]]:
            symbol = _symbol(text[j], dna)
            if symbol >= min(q, 10):
                return at, j
            out[at] = symbol
            at += 1
    return at, -1


@step
def _digits(text: Text, j: int, stop: int, value: int, q: int) -> tuple[int, int]:
    """Append the digits from j on to a value that stops growing at q. Returns it, and where they end."""
    while j < stop and _ZERO <= text[j] <= _NINE:
        value = min(10 * value + int64(text[j]) - _ZERO, q)
        j += 1
    return value, j


@step
def _number(text: Text, j: int, stop: int, q: int) -> tuple[int, int]:
    """A number such as 12, 12.0 or 1.2e+01, and where it ends. It is q if it is too large or not whole."""
    value, j = _digits(text, j, stop, 0, q)
    fraction = end = j
    if j < stop and text[j] == _POINT:
        fraction = j + 1
        _, end = _digits(text, fraction, stop, 0, q)
    exponent, j = 0, end
    if j + 1 < stop and text[j] & 0xDF == _E:
        exponent, j = _digits(text, j + 1 + (text[j + 1] == _PLUS), stop, 0, 9)
        if text[j - 1] == _PLUS or j == end + 1 or exponent == 9:
            return q, j
    elif end - fraction == 3 and value > 0 and q > 1000:  # In many countries, 1.000 is a thousand.
        return q, j
    whole = min(fraction + exponent, end)
    value, _ = _digits(text, fraction, whole, value, q)
    rest, _ = _digits(text, whole, end, 0, q)
    return q if rest else min(value * 10 ** (fraction + exponent - whole), q), j


@step
def _numbers(text: Text, start: int, stop: int, q: int, out: Symbols, at: int) -> tuple[int, int]:
    """Like `_spaced`, for numbers of any length."""
    j, expected = start, True
    while j < stop:
        if _ZERO <= text[j] <= _NINE:
            first = j
            value, j = _number(text, j, stop, q)
            if value == q or (j < stop and not GAPS[text[j]]):
                return at, first
            out[at] = value
            at, expected = at + 1, False
        else:
            comma = text[j] in (_COMMA, _SEMICOLON)
            if not GAPS[text[j]] or (comma and expected):
                return at, j
            j, expected = j + 1, expected or comma
    return at, -1


@step
def _separated(text: Text, start: int, stop: int) -> bool:
    while start < stop and (text[start] == FILLER or not GAPS[text[start]]):
        start += 1
    return start < stop


@kernel
def _parse(
    text: Text,
    table: Integers,
    q: int,
    dna: bool,
    numbers: bool,
    symbols: Symbols,
    offsets: Integers,
    faults: Integers,
) -> None:
    """No word has more symbols than characters, so `symbols` needs the length of `text`."""
    for i in range(len(table)):
        start, stop, at = table[i, WORD], table[i, WORD_END], offsets[i]
        if not numbers and _plain(text, start, stop, q, dna, symbols, at):
            end, fault = at + stop - start, -1
        elif numbers or (not dna and _separated(text, start, stop)):
            end, fault = _numbers(text, start, stop, q, symbols, at)
        else:
            end, fault = _spaced(text, start, stop, q, dna, symbols, at)
        offsets[i + 1], faults[i] = end if fault < 0 else at, fault
