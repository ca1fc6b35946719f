"""What a request with a codebook may ask, and what its result says of the words that collide."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from typing import TypeAlias

from diffvt_proofs.core.checks import DISJOINT, EXHAUSTIVE, MATCHES, ROUND_TRIP, Check, Pairs
from diffvt_proofs.core.drawing import draw
from diffvt_proofs.core.families import Grid
from diffvt_proofs.core.results import Counterexample, Result, Undecided, Verdict
from diffvt_proofs.run.engines import engine_for
from diffvt_proofs.run.remarks import with_counterexample
from diffvt_proofs.usercode.codebook import Codebook
from diffvt_proofs.usercode.functions import functions_in, guarded
from diffvt_proofs.usercode.words import Words
from diffvt_spec.errors import Errors
from diffvt_spec.words import Word

Collision: TypeAlias = tuple[int, int, Sequence[Word]]
"""The numbers of two words, and for each part a read that they share."""


def codebook_grid(words: Words, given: Grid, model: Errors | None) -> Grid:
    """The n and q of a codebook. Raises ValueError if others are given, or if DNA comes with no model."""
    if words.letters and model is None:
        raise ValueError(
            "words of DNA need --errors: subs:1 for miscalled bases, as in an Illumina index read; edit if a "
            "base may also be lost or gained; free:1 if, besides, the barcode starts a longer read"
        )
    grid = {"n": words.lengths[-1:], "q": [words.q]}
    for key, values in given.items():
        if list(values[: len(words.lengths) + 1]) != (words.lengths if key == "n" else grid[key]):
            lengths = "/".join(map(str, words.lengths))
            raise ValueError(f"{key} does not fit the codebook, which has n={lengths}, q={words.q}")
    return grid


def require_plain_words(check: Check) -> None:
    """Only the search for disjoint balls knows of groups, parts and short indexes."""
    code = check.code
    if not isinstance(code, Codebook) or (check.property, check.method) == (DISJOINT, EXHAUSTIVE):
        return
    need = f"{check.property} by {check.method} takes"
    if code.words.parts is not None:
        raise ValueError(f"{need} words in one part: give --join, or one --column")
    if code.words.groups is not None:
        raise ValueError(f"{need} one list, not one for each {code.words.group_name}: give --group none")
    if code.cuts and check.property not in (ROUND_TRIP, MATCHES):
        raise ValueError(f"{need} words of one length under {code.errors}: cut them to the shortest")


def with_pairs(check: Check, result: Result, listed: bool) -> tuple[Result, Iterable[Collision] | None]:
    """The result with its count of colliding pairs; and the pairs, if they are to be listed and are known."""
    code, found = check.code, result.counterexample
    if not isinstance(code, Codebook) or check.property != DISJOINT or found is None:
        return result, [] if check.property == DISJOINT and result.verdict == Verdict.PROVED else None
    found, pairs, notes = dict(found), None, []
    numbers = found.pop("numbers", None)
    if numbers:
        found |= {"cells": list(map(code.words.text, numbers)), **code.words.located(numbers)}
    is_repeat = code.words[numbers[0]] == code.words[numbers[1]] if numbers else _are_equal(found["words"])
    if is_repeat and _are_equal(found.get("names", [None, None])):
        notes.append("one word is listed twice (--unique drops repeats)")
    with suppress(KeyboardInterrupt, MemoryError, Undecided):  # The verdict stands without the count.
        pairs = guarded(_pairs, replace(check, method=EXHAUSTIVE), listed)
        found["pairs"] = count = len(pairs.numbers)
        if not pairs.is_complete:
            notes.append(f"there are at least {count:,} colliding pairs, and only so many are counted")
    result = _drawn(replace(result, note="; ".join(notes) or None), check, found)
    return result, _collisions(pairs) if pairs and listed else None


def _are_equal(two: Sequence[object]) -> bool:
    return two[0] == two[1]


def _pairs(check: Check, listed: bool) -> Pairs:
    engine = engine_for(check)
    pairs = engine and engine.pairs(check)
    assert pairs
    if functions_in(check):  # This is another process, and only it may call them.
        return pairs._replace(reads=list(pairs.reads) if listed else [])
    return pairs


def _collisions(pairs: Pairs) -> Iterator[Collision]:
    blocks = (pairs.numbers[start : start + 4096].tolist() for start in range(0, len(pairs.numbers), 4096))
    return ((x, y, reads) for (x, y), reads in zip(chain.from_iterable(blocks), pairs.reads, strict=True))


def _drawn(result: Result, check: Check, found: Counterexample) -> Result:
    """Each part that was compared is aligned by itself."""
    if "parts" not in found:
        return with_counterexample(result, check, found)
    parts = [{**part, "index": i + 1} for i, part in enumerate(found["parts"]) if part["words"][0]]
    drawing = [line for part in parts for line in (*with_counterexample(result, check, part)._drawing, "")]
    rest = {key: value for key, value in found.items() if key not in ("words", "read", "parts")}
    note = result.note if parts else "no index is filled in both rows, so nothing tells them apart"
    return replace(result, counterexample=found, note=note, _drawing=(*drawing, *draw(rest)))
