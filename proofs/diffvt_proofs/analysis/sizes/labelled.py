"""The size of every coset of any label: by the trellis's pass, or else by labelling every word."""

from collections import Counter
from collections.abc import Callable, Hashable, Mapping
from math import prod
from typing import Any

import numpy as np

from diffvt._numbers import MAX_N, MAX_Q, integer
from diffvt_proofs.analysis.sizes.limits import TooLarge, afford, check_length
from diffvt_proofs.automata.trellis.counts import LabelCounts
from diffvt_proofs.automata.trellis.labels import Labels
from diffvt_proofs.bounded.exhaustive.blocks import words_at
from diffvt_proofs.bounded.exhaustive.labels import label_numbers, label_seconds
from diffvt_proofs.core.checks import power
from diffvt_proofs.core.results import Undecided
from diffvt_proofs.usercode import process
from diffvt_proofs.usercode.codes import UserCode
from diffvt_proofs.usercode.functions import Function, guarded, on_lists_if_needed
from diffvt_proofs.usercode.syndrome import Syndrome
from diffvt_spec.errors import SINGLE

FEW_WORDS = 1 << 14
MAX_WORDS = 1 << 26
MAX_LABELS = 1 << 22


def syndrome_sizes(
    function: Function, n: int, q: int, budget: float, progress: Callable[[float], None] = lambda done: None
) -> list[tuple[Any, int]]:
    """Each label that some word has, in the form of JSON, with its number of words. Raises ValueError."""
    check_length(integer("n", n, 1, MAX_N), integer("q", q, 2, MAX_Q))
    code = Syndrome(n=n, q=q, model=SINGLE, function=function)
    try:
        found = on_lists_if_needed(lambda code: guarded(_prepared, code, budget), code)
    except Undecided as reason:
        raise TooLarge(f"the cosets of {function.name} at n={n} cannot be counted: {reason}") from None
    finally:
        process.stop()
    listed = _as_json(_counted(found, progress)) if isinstance(found, LabelCounts) else found
    try:
        return sorted(listed)
    except TypeError:
        return sorted(listed, key=lambda item: repr(item[0]))


def _prepared(code: Syndrome, budget: float) -> LabelCounts | list[tuple[Any, int]]:
    """All that needs the function: a count that is ready to run, or else the sizes themselves."""
    try:
        is_short = power(code.q, code.n) <= FEW_WORDS
        return _as_json(_by_listing(code, budget)) if is_short else _affordable(code, budget)
    except TooLarge as obstacle:
        try:
            return _as_json(_by_listing(code, budget))
        except TooLarge as second:
            raise Undecided(f"{obstacle}; and to label every word, {second}") from None


def _as_json(sizes: Mapping[Hashable, int]) -> list[tuple[Any, int]]:
    return [(_plain(label), size) for label, size in sizes.items()]


def _plain(label: Any) -> Any:
    if isinstance(label, tuple):
        return list(map(_plain, label))
    return (
        int(label)
        if isinstance(label, int | np.integer)
        else label
        if isinstance(label, str)
        else repr(label)
    )


def by_trellis(code: UserCode, budget: float) -> Counter[Hashable]:
    """Raises `TooLarge` if the label does not fit."""
    return _counted(_affordable(code, budget), lambda done: None)


def _counted(counts: LabelCounts, progress: Callable[[float], None]) -> Counter[Hashable]:
    """With many cosets, listing them takes longer than counting them."""
    listing, sizes = counts.listing_seconds / counts.seconds, Counter[Hashable]()
    for label, cell, size in counts.cosets(
        counts.first(progress=lambda done: progress(done * (1 - listing)))
    ):
        sizes[label] = size
        if len(sizes) % 4096 == 0:
            progress(1 - listing * (1 - cell / prod(counts.shape)))
    return sizes


def _affordable(code: UserCode, budget: float) -> LabelCounts:
    try:
        label = Labels(code).whole()
    except process.Stuck:
        raise
    except Undecided as reason:
        raise TooLarge(str(reason)) from None
    counts = LabelCounts(label)
    afford(counts.seconds, budget, counts.bytes_of(every_table=False))
    return counts


def _by_listing(code: Syndrome, budget: float) -> Counter[Hashable]:
    if (words := power(code.q, code.n)) > MAX_WORDS:
        raise TooLarge(f"{code.q}^{code.n} are too many")
    afford(words * label_seconds(code) if words > FEW_WORDS else 0, budget)
    numbers, first, sizes = np.unique(label_numbers(code, [()]), return_index=True, return_counts=True)
    if len(numbers) > MAX_LABELS:
        raise TooLarge(f"there are more than {MAX_LABELS:,} labels")
    examples = map(tuple, words_at(first[numbers > 0], code.q, code.n).tolist())
    return Counter(dict(zip(map(code.key, examples), sizes[numbers > 0].tolist(), strict=True)))
