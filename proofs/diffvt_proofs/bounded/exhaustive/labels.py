"""Tables of the spec's labels, with each distinct label numbered."""

from collections.abc import Hashable, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import groupby, product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from diffvt_proofs.bounded.exhaustive.blocks import word_at, words_at
from diffvt_proofs.core.checks import power
from diffvt_proofs.core.results import MAX_COSETS, Undecided
from diffvt_proofs.core.samples import few_words
from diffvt_proofs.symbolic.lanes import Lanes, NotUniform, grid, lanes
from diffvt_proofs.usercode import timing
from diffvt_proofs.usercode.codes import UserCode, as_user_code
from diffvt_proofs.usercode.functions import functions_in, guarded
from diffvt_proofs.usercode.labels import name_of
from diffvt_spec.code import Code, Label
from diffvt_spec.words import Word

DENSE = 1 << 16
"""Numbers are packed together once they could exceed both this and the number of words."""

SPOT_CHECKS = 32
HOPELESS = 1e14
LANE_SECONDS = 1e-8


def label_numbers(code: Code, heads: Sequence[Word], extra: Sequence[Label] = ()) -> NDArray[np.int32]:
    """A number for the label of every word that starts with each head, and then for each extra label.

    Equal labels get equal numbers, from 1. A word that the code does not admit gets 0. Within a head, the
    word that goes on with tail x has index Σ x_i·qⁱ. Neighbouring heads of one length are run together.
    """
    try:
        return _on_lanes(as_user_code(code), heads, extra)
    except NotUniform:
        return _one_by_one(as_user_code(code), heads, extra)


@lru_cache(maxsize=8192)
def label_seconds(code: Code) -> float:
    """What one word's label costs in a table. For a user's function, this is also its first trial."""
    if power(code.q, code.n) > HOPELESS:
        return LANE_SECONDS
    if not functions_in(code) and _takes_lanes(code):
        return LANE_SECONDS
    seconds = timing.seconds_per_call(_labelled_twice, code, code) / 2
    with suppress(Undecided):
        if 0 < seconds < timing.SLOW and guarded(_takes_lanes, code):
            return LANE_SECONDS + seconds * 1e-3
    return seconds


def _takes_lanes(code: Code) -> bool:
    try:
        _on_lanes(as_user_code(code), few_words(code.n, code.q, 3)[:1], ())
    except NotUniform:
        return False
    return True


def _labelled_twice(code: Code, x: Word) -> None:
    own = as_user_code(code)
    own.recheck(x, own.key(x))


def coset_sizes(code: UserCode, head: Word, numbers: NDArray[np.int32]) -> dict[str, int] | None:
    """How many of one head's words have each label, by a name that is the same in every process.

    None if there are too many labels to name.
    """
    sizes, free = np.bincount(numbers), code.n - len(head)
    if len(present := np.flatnonzero(sizes[1:]) + 1) > MAX_COSETS:
        return None
    example = np.zeros(len(sizes), np.int64)
    example[numbers] = np.arange(len(numbers))
    words = words_at(example[present], code.q, free).tolist()
    return {
        name_of(code.key(head + tuple(x))): size
        for x, size in zip(words, sizes[present].tolist(), strict=True)
    }


def _on_lanes(code: UserCode, heads: Sequence[Word], extra: Sequence[Label]) -> NDArray[np.int32]:
    rows, shapes, outlines = [], [], set()
    for length, alike in groupby(heads, len):
        free, symbols = code.n - length, np.array(list(alike), np.int32)
        columns = symbols.astype(np.int8 if code.q < 128 else np.int32).T.reshape(
            length, len(symbols), *[1] * free
        )
        word: Any = (*(Lanes(column, (0, code.q - 1)) for column in columns), *grid(code.q, free))
        shapes.append((len(symbols),) + (code.q,) * free)
        outline, row = code.on_lanes(word, shapes[-1])
        outlines.add(outline)
        rows.append(row)
    if len(outlines) > 1:
        raise NotUniform
    rows += [[lanes(value) for value in (1, *label)] for label in extra]
    shapes += [()] * len(extra)

    def column(j: int) -> NDArray[Any]:
        parts = [
            np.broadcast_to(row[j].array, shape).ravel() for row, shape in zip(rows, shapes, strict=True)
        ]
        return parts[0] if len(parts) == 1 else np.concatenate(parts)

    numbers: Any = 0
    count = 1
    for j in range(1, len(rows[0])):
        low = int(min(row[j].range[0] for row in rows))
        size = int(max(row[j].range[1] for row in rows)) - low + 1
        if count * size >= 1 << 62:
            numbers, count = _packed(numbers)
        if count * size >= 1 << 62:
            raise NotUniform
        values = column(j).astype(np.int32 if count * (size + abs(low)) < 1 << 30 else np.int64)
        numbers, count = (values - low) * count + numbers if j > 1 or low else values, count * size
    if count > max(DENSE, np.size(numbers)):
        numbers, count = _packed(numbers)
    numbers += 1
    if len(rows[0]) == 1 or any(row[0].range != (1, 1) for row in rows):
        numbers = numbers * (column(0) != 0)
    return np.asarray(numbers, np.int32)


def _packed(numbers: Any) -> tuple[NDArray[np.intp], int]:
    distinct, inverse = np.unique(numbers, return_inverse=True)
    return inverse, len(distinct)


def _one_by_one(code: UserCode, heads: Sequence[Word], extra: Sequence[Label]) -> NDArray[np.int32]:
    known: dict[Hashable, int] = {None: 0}
    words = (
        head + tail[::-1] for head in heads for tail in product(range(code.q), repeat=code.n - len(head))
    )
    numbers = [known.setdefault(key, len(known)) for key in map(code.key, words)]
    keys, tails = list(known), code.q ** (code.n - len(heads[0]))
    for i in range(0, tails, 1 + tails // SPOT_CHECKS):
        code.recheck(heads[0] + word_at(i, code.q, code.n - len(heads[0])), keys[numbers[i]])
    return np.array(numbers + [known.setdefault(label, len(known)) for label in extra], np.int32)
