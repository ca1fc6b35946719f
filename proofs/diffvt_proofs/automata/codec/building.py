"""From a user's function to the layers and the tables of one of its cosets."""

from collections.abc import Hashable
from itertools import product
from math import prod
from typing import Any

import numpy as np

from diffvt._types import Integers
from diffvt_proofs import checker
from diffvt_proofs.automata.codec.code import Built, tables_of
from diffvt_proofs.automata.codec.kernels import Tables
from diffvt_proofs.automata.trellis.counts import Counts, LabelCounts, values_of
from diffvt_proofs.automata.trellis.labels import Labels
from diffvt_proofs.automata.trellis.layers import merged
from diffvt_proofs.core.checks import power
from diffvt_proofs.core.estimates import error_count, is_one_stretch, reach
from diffvt_proofs.core.results import Undecided
from diffvt_proofs.usercode.labels import frozen
from diffvt_proofs.usercode.process import Stuck
from diffvt_proofs.usercode.syndrome import Syndrome

MAX_BYTES = 1 << 30
MAX_LISTED_WORDS = 1 << 20
MAX_GUESSES = 10**7
"""At what was lost, for one read."""


class _Listed(Counts):
    """One coset, from a list of its words. Its layers are their tree, and it has no sums."""

    def __init__(self, code: Syndrome, label: Hashable) -> None:
        cosets: dict[Hashable, list[int]] = {}
        for number, x in enumerate(product(range(code.q), repeat=code.n)):
            cosets.setdefault(code.key(x), []).append(number)
        cosets.pop(None, None)
        self.label = max(cosets, key=lambda key: len(cosets[key]), default=None) if label is None else label
        targets = [np.arange(code.q**i).reshape(-1, code.q) for i in range(1, code.n + 1)]
        targets[-1] = np.where(np.isin(targets[-1], cosets.get(self.label, [])), 0, -1)
        super().__init__(merged(targets, [np.empty((*t.shape, 0), np.int64) for t in targets]), ())


def counts_of(code: Syndrome, label: Hashable) -> Counts:
    """Raises ValueError if there can be no such tables. It calls the function, and counts nothing yet."""
    errors = code.errors
    if is_one_stretch(errors) and reach(errors) <= checker.MAX_BURST:
        guesses = code.n * power(code.q, max(lost for lost, _, _ in checker.read_errors(str(errors))))
    else:
        guesses = error_count(errors, code.n, 1) * power(code.q, reach(errors) + 99 * is_one_stretch(errors))
    if guesses > MAX_GUESSES:
        raise ValueError(f"under {errors}, a read would take more than {MAX_GUESSES:,} guesses to decode")
    try:
        counts: Counts = LabelCounts(Labels(code).whole())
        if (size := counts.bytes_of(every_table=True)) <= MAX_BYTES:
            return counts
        reason = (
            f"its tables would take {min(size, 10**99) / 2**30:,.3g} GiB, and the limit is {MAX_BYTES >> 30}"
        )
    except Stuck:
        raise
    except Undecided as error:
        reason = str(error)
    if power(code.q, code.n) > MAX_LISTED_WORDS:
        raise ValueError(f"{code.function.name} cannot be built at n={code.n}: {reason}")
    return _Listed(code, label)


def built(code: Syndrome, counts: Counts, label: Hashable) -> Built:
    """With no label, the largest coset; and of several, the one whose first word is least."""
    tables = tables_of(counts)
    first = tables.counts[: tables.offsets[1]].reshape(counts.sizes[0])
    if isinstance(counts, LabelCounts):
        cosets = list(counts.cosets(first))
    else:
        cosets = [(getattr(counts, "label", None), 0, size) for size in counts.words(first) if size]
    if label is None:
        largest = max((size for _, _, size in cosets), default=0)
        chosen = {cell: (key, size) for key, cell, size in cosets if size == largest}
    else:
        chosen = {cell: (key, size) for key, cell, size in cosets if key == frozen(label)}
    if not chosen:
        raise ValueError(f"{code.function.name} gives no word of length {code.n} the label {label!r:.60}")
    cell, layers = _earliest(counts, tables, np.array(list(chosen))), counts.layers
    weights = np.concatenate(layers.weights) % np.array(counts.shape, np.int64)
    steps = np.concatenate([np.concatenate(layers.targets)[:, :, None], weights], axis=2)
    result = Built(
        n=code.n,
        q=code.q,
        errors=str(code.errors),
        label=chosen[cell][0],
        size=chosen[cell][1],
        name=code.function.name,
        states=tuple(map(len, layers.targets)),
        steps=steps.astype("<i8").tobytes(),
        shape=counts.shape,
        sums=tuple(values_of(np.array([cell]), counts.shape)[0].tolist()),
    )
    vars(result)["_tables"] = tables  # It would otherwise count them again.
    return result


def _earliest(counts: Counts, tables: Tables, cells: Integers) -> int:
    """The cell with the least word: at each position, take the least symbol that any of them allows."""
    shape: Any = np.array(counts.shape, np.int64)
    strides = np.array([prod(counts.shape[r + 1 :]) for r in range(len(shape))], np.int64)
    needed, state = values_of(cells, counts.shape), 0
    for i, (targets, weights) in enumerate(zip(counts.layers.targets, counts.layers.weights, strict=True)):
        later = tables.counts[tables.offsets[i + 1] : tables.offsets[i + 2]].reshape(counts.sizes[i + 1])
        for symbol in np.flatnonzero(targets[state] >= 0):
            rest = (needed - weights[state, symbol]) % shape
            if (able := later[targets[state, symbol], rest @ strides].any(axis=1)).any():
                cells, needed, state = cells[able], rest[able], targets[state, symbol]
                break
    return int(cells[0])
