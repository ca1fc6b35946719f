"""The size of every coset of any label: by the trellis's pass, or else by labelling every word."""

from collections import Counter, deque
from collections.abc import Hashable
from typing import Any

import numpy as np

from diffvt._numbers import MAX_N, MAX_Q, integer
from diffvt_proofs.analysis.sizes.limits import TooLarge, afford, check_length
from diffvt_proofs.automata.trellis.counts import Counts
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


def syndrome_sizes(function: Function, n: int, q: int, budget: float) -> list[tuple[Any, int]]:
    """Each label that some word has, in the form of JSON, with its number of words. Raises ValueError."""
    check_length(integer("n", n, 1, MAX_N), integer("q", q, 2, MAX_Q))
    code = Syndrome(n=n, q=q, model=SINGLE, function=function)
    try:
        return on_lists_if_needed(lambda code: guarded(_sizes, code, budget), code)
    except Undecided as reason:
        raise TooLarge(f"the cosets of {function.name} at n={n} cannot be counted: {reason}") from None
    finally:
        process.stop()


def _sizes(code: Syndrome, budget: float) -> list[tuple[Any, int]]:
    try:
        sizes = _by_listing(code, budget) if power(code.q, code.n) <= FEW_WORDS else by_trellis(code, budget)
    except TooLarge as obstacle:
        try:
            sizes = _by_listing(code, budget)
        except TooLarge as second:
            raise Undecided(f"{obstacle}; and to label every word, {second}") from None
    listed = [(_plain(label), size) for label, size in sizes.items()]
    try:
        return sorted(listed)
    except TypeError:
        return sorted(listed, key=lambda item: repr(item[0]))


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
    try:
        label = Labels(code).whole()
    except process.Stuck:
        raise
    except Undecided as reason:
        raise TooLarge(str(reason)) from None
    counts, sizes = Counts(label), Counter[Hashable]()
    seconds, memory = counts.cost()
    afford(seconds, budget, memory)
    for value, _, size in counts.cosets(deque(counts.tables(), 1)[0]):
        sizes[value] += size
    return sizes


def _by_listing(code: Syndrome, budget: float) -> Counter[Hashable]:
    if (words := power(code.q, code.n)) > MAX_WORDS:
        raise TooLarge(f"{code.q}^{code.n} are too many")
    afford(words * label_seconds(code) if words > FEW_WORDS else 0, budget)
    numbers, first, sizes = np.unique(label_numbers(code, [()]), return_index=True, return_counts=True)
    if len(numbers) > MAX_LABELS:
        raise TooLarge(f"there are more than {MAX_LABELS:,} labels")
    examples = map(tuple, words_at(first[numbers > 0], code.q, code.n).tolist())
    return Counter(dict(zip(map(code.key, examples), sizes[numbers > 0].tolist(), strict=True)))
