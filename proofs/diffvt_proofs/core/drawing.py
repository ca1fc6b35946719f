"""Lay a counterexample out so that a person sees it: words aligned on the read, with edits in brackets."""

from collections.abc import Callable, Sequence
from itertools import groupby
from typing import Any, TypeAlias

GAP = "."
WIDE = 30
"""An alignment of more columns than this shows only the `CONTEXT` on each side of every edit."""

CONTEXT = 3

Word: TypeAlias = tuple[int, ...]
Aligner: TypeAlias = Callable[[Word, Word], Word]
"""Gives, for each symbol of a read, its position in the word counted from 1, or 0 if it is new."""


def draw(
    counterexample: dict[str, Any],
    align: Aligner | None = None,
    letters: str | None = None,
    indels: bool = False,
) -> list[str]:
    """The counterexample as text. With `indels`, no edit is drawn as a substitution.

    >>> print(*draw({"words": [[2, 1, 3], [1, 3, 2]], "read": [1, 3]}), sep="\\n")
    word  [2] 1  3  .
    read   .  1  3  .
    word   .  1  3 [2]
    >>> draw({"word": None, "read": [0, 1] * 16})
    ['read   01010101010101010101010101010101']
    """
    rest, rows = dict(counterexample), list[tuple[str, str]]()
    if "read" in rest or "reads" in rest:
        align = align or nearest
        reads = rest.pop("reads") if "reads" in rest else [rest.pop("read")]
        words = rest.pop("words", None) or ([] if (word := rest.pop("word", None)) is None else [word])
        for read in reads:
            rows += [("", "")] * bool(rows)
            rows += _aligned(
                [(word, align(tuple(word), tuple(read))) for word in words], read, letters, indels
            )
        if any(name == "at" for name, _ in rows):
            rows += [("whole", " " + _plain(word, letters)) for word in words or reads]
    spelt = {"word": letters, "words": letters, "got": letters}
    rows += [(name, " " + _plain(value, spelt.get(name))) for name, value in rest.items()]
    width = max((len(name) for name, _ in rows), default=0)
    return [f"{name:{width}}  {text}".rstrip() for name, text in rows]


def nearest(x: Word, read: Word, distance: Any = None) -> Word:
    """The `Aligner` with the fewest edits, whatever the model."""
    from rapidfuzz.distance import Levenshtein  # `diffvt --help` does not wait for it.

    shape = [0] * len(read)
    for block in (distance or Levenshtein).editops(x, read).as_matching_blocks():
        shape[block.b : block.b + block.size] = range(block.a + 1, block.a + block.size + 1)
    return tuple(shape)


def spell(symbol: int, letters: str | None) -> str:
    return letters[symbol] if letters and 0 <= symbol < len(letters) else str(symbol)


def _plain(value: Any, letters: str | None = None) -> str:
    if not isinstance(value, list | tuple):
        return "none" if value is None else str(value)
    if not all(isinstance(item, int) for item in value):
        return "; ".join(_plain(item, letters) for item in value)
    symbols = [spell(symbol, letters) for symbol in value]
    return ("  " if len(symbols) <= WIDE else "" if max(map(len, symbols)) == 1 else " ").join(symbols)


def _aligned(
    words: list[tuple[Sequence[int], Word]], read: Sequence[int], letters: str | None, indels: bool
) -> list[tuple[str, str]]:
    """A column for each symbol of the read, with room between for lost ones. The read is the second row."""
    if len(read) > WIDE and all(list(word) == list(read) for word, _ in words):  # No edit to cut it around.
        return [("word", " as the read")] * len(words) + [("read", " " + _plain(read, letters))]
    placed = [_against(word, shape, letters, indels) for word, shape in words]
    columns: list[tuple[int, list[str]]] = []
    for j in range(len(read) + 1):
        for i in range(max((len(lost[j]) for lost, _ in placed), default=0)):
            columns.append((j, [GAP, *(lost[j][i] if i < len(lost[j]) else GAP for lost, _ in placed)]))
        if j < len(read):
            cells, symbol = [under[j] for _, under in placed], spell(read[j], letters)
            columns.append((j, [f"[{symbol}]" if GAP in cells else symbol, *cells]))
    width = max((len(cell.strip("[]")) for _, cells in columns for cell in cells), default=1) + 2
    edited = {
        i + d
        for i, (_, cells) in enumerate(columns)
        if "[" in "".join(cells)
        for d in range(-CONTEXT, CONTEXT + 1)
    }
    lines, ruler = [""] * (len(words) + 1), ""
    for shown, run in groupby(enumerate(columns), lambda item: len(columns) <= WIDE or item[0] in edited):
        stretch = [column for _, column in run]
        ruler = f"{ruler:{len(lines[0])}} {stretch[0][0]}" if shown else ruler
        for cells in (cells for _, cells in stretch) if shown else [["…"] * len(lines)]:
            padded = ((cell if cell.endswith("]") else cell + " ").rjust(width) for cell in cells)
            lines = [line + cell for line, cell in zip(lines, padded, strict=True)]
    rows = [("word", line) for line in lines[1:]]
    return [("at", ruler)] * (len(columns) > WIDE) + rows[:1] + [("read", lines[0])] + rows[1:]


def _against(
    word: Sequence[int], shape: Word, letters: str | None, indels: bool
) -> tuple[list[list[str]], list[str]]:
    """The word's symbols that were lost before each position of the read, and what lies under each."""
    lost: list[list[str]] = [[] for _ in range(len(shape) + 1)]
    under = [GAP] * len(shape)
    kept = [(j, i - 1) for j, i in enumerate(shape) if i]
    places = sorted(i for _, i in kept)
    kept = [
        (j, i) for (j, i), place in zip(kept, places, strict=True) if i == place
    ]  # Swapped ones are edits.
    j_done = i_done = 0
    for j, i in [*kept, (len(shape), len(word))]:
        if i < i_done:
            continue
        gone = [f"[{spell(symbol, letters)}]" for symbol in word[i_done:i]]
        replaced = 0 if indels else min(len(gone), j - j_done)
        under[j_done : j_done + replaced], lost[j] = gone[:replaced], gone[replaced:]
        under[j : j + 1] = [spell(symbol, letters) for symbol in word[i : i + 1]]
        j_done, i_done = j + 1, i + 1
    return lost, under
