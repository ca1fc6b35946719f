"""The table of every two words of a codebook that share a read."""

import csv
import io
from collections.abc import Iterable, Sequence
from itertools import chain, islice

from diffvt_cli.files.output import Output
from diffvt_cli.files.writers import cell, delimiter_for
from diffvt_proofs.usercode import Words

COLUMNS = ("line_1", "name_1", "word_1", "line_2", "name_2", "word_2", "read")


def write(output: Output, words: Words, pairs: Iterable[tuple[int, int, Sequence[tuple[int, ...]]]]) -> None:
    """The pairs are written as they come, so that their rows are never all in memory."""
    line, text, spelt, names = words.line, words.text, words.spelt, words.names
    safe = str if words.parts is None else cell  # A word starts with + if its first part is empty.

    def side(i: int) -> tuple[int, str, str]:
        return line(i), cell(names[i]) if names else "", safe(text(i))

    rows = chain([COLUMNS], ((*side(x), *side(y), safe(spelt(reads))) for x, y, reads in pairs))
    while some := list(islice(rows, 10_000)):
        block = io.StringIO()
        csv.writer(block, delimiter=delimiter_for(output), lineterminator="\n").writerows(some)
        output.write(block.getvalue().encode())
