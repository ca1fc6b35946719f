"""The table of every two words of a codebook that share a read."""

import csv
import io
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import chain, islice

from diffvt_cli.files.output import Output
from diffvt_cli.files.writers import cell, delimiter_for
from diffvt_proofs.usercode import Words

COLUMNS = ("line_1", "name_1", "word_1", "line_2", "name_2", "word_2", "read")


def write(output: Output, words: Words, pairs: Iterable[tuple[int, int, Sequence[tuple[int, ...]]]]) -> None:
    """The pairs are written as they come, so that their rows are never all in memory."""

    @lru_cache(maxsize=1 << 12)
    def side(i: int) -> tuple[int, str, str]:
        return words.line(i), "" if words.names is None else cell(words.names[i]), cell(words.text(i))

    rows = chain([COLUMNS], ((*side(x), *side(y), cell(words.spelt(reads))) for x, y, reads in pairs))
    while some := list(islice(rows, 10_000)):
        csv.writer(text := io.StringIO(), delimiter=delimiter_for(output), lineterminator="\n").writerows(
            some
        )
        output.write(text.getvalue().encode())
