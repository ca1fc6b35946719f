"""What a line or a cell looks like. Looks decide where the words are; `notation` alone says what they are."""

import io
import re
from itertools import islice

SAMPLE_ROWS = 1000
SURE_BASES = 6
sure_dna = re.compile(f"[ACGTUacgtu]{{{SURE_BASES},}}").fullmatch
"""A cell of this many bases and nothing else is no name."""

DUAL = re.compile(r"([A-Za-z]{2,}) ?[-+] ?([A-Za-z]{2,})")
"""Two indexes in one cell."""

_AROUND = " \t\"'[](),;"
_GAPS = re.compile(r"""[ \t,;"']+""")
_BASES = re.compile("[ACGTU]+", re.IGNORECASE)
_LETTERS = re.compile(r"""[A-Za-z\s,;|"'+*./?-]+""")
_NUMBER = re.compile(r"(0|[1-9][0-9]*)(\.[0-9]*)?([eE][+-]?[0-9]+)?")
_SYMBOLS = re.compile(r"[0-9]+([ ,;]+[0-9]+){2,}")
_LABELS = re.compile(r"tags?|data|counts?|[a-z]{0,2}[dr]na|n/?a|nan", re.IGNORECASE)


def content(text: bytes) -> list[str]:
    """The first lines that are neither blank nor comments."""
    lines = (line.decode(errors="replace").strip() for line in io.BytesIO(text))
    kept = (line for line in lines if line.strip(_AROUND) and not line.startswith(("#", ";")))
    return list(islice(kept, SAMPLE_ROWS))


def like_dna(cell: str) -> bool:
    """Whether it was meant for DNA, though it may be misspelt.

    >>> [like_dna(cell) for cell in ("AC", "ACNT", "ACGT+TTGA", "T", "GATA3", "tag", "Target")]
    [True, True, True, False, False, False, False]
    """
    cell = cell.strip(_AROUND)
    if len(cell) < 2 or not _LETTERS.fullmatch(cell) or _LABELS.fullmatch(cell):
        return False
    upper = cell.upper()
    return 4 * sum(map(upper.count, "ACGTUN")) >= 3 * sum(map(str.isalpha, cell)) > 0


def like_digits(cell: str) -> bool:
    cell = cell.strip(_AROUND)
    return len(cell) > 1 and cell.isascii() and cell.isdigit()


def like_numbers(cell: str) -> bool:
    """Three numbers or more: two may be one with a decimal comma."""
    return bool(_SYMBOLS.fullmatch(cell.strip(_AROUND)))


def like_symbol(cell: str) -> bool:
    return len(cell) == 1 and cell in "ACGTUacgtu0123456789"


def like_word(cell: str) -> bool:
    return like_dna(cell) or like_digits(cell) or like_numbers(cell)


def one_word(line: str, q: int | None) -> bool:
    """Whether a line is one run of symbols, or has one symbol in each field."""
    fields = _GAPS.split(line.strip(_AROUND))
    if len(fields) == 1 and (like_word(fields[0]) or _BASES.fullmatch(fields[0])):
        return True
    if all(len(field) == 1 for field in fields) and 2 * sum(map(like_symbol, fields)) > len(fields):
        return True
    numbers = map(_NUMBER.fullmatch, fields)
    return all(number and (q is None or q > 10 or len(number[1]) == 1) for number in numbers)


def like_table(lines: list[str], q: int | None) -> bool:
    """Whether there is more to the lines than one word each, and they are not FASTA or FASTQ."""
    if not lines or lines[0].startswith((">", "@")):
        return False
    if any(line.startswith((">", "@")) and not re.search("[\t,;]", line) for line in lines):
        return False
    if any(DUAL.fullmatch(line.strip(_AROUND)) for line in lines):
        return True
    if lines[0] in ("tag", "Tag") and all(line.isupper() for line in lines[1:]):
        return True
    split = (line for line in lines if _GAPS.search(line.strip(_AROUND)))
    return not all(one_word(line, q) for line in (lines[0], *split))
