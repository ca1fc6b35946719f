"""The size of every coset, by one pass over the positions with a count for each value of the residues."""

from math import log2, prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from diffvt_proofs.automata.trellis.residues import LocalLabel


def count_cost(label: LocalLabel) -> tuple[float, float]:
    """The estimated seconds and bytes. Entries are Python's integers wherever 64 bits could overflow."""
    n, cells = len(label.tables), min(prod(label.moduli), 10**18)
    bits = n * log2(label.q)
    nanoseconds, size = (4, 8) if bits < 62 else (45 + bits / 40, 40 + bits / 7.5)
    windows = label.q**label.width
    return 2 * n * windows * (15_000 + cells * nanoseconds) / 1e9, (2 * windows // label.q + 2) * cells * size


def counts(label: LocalLabel) -> NDArray[Any]:
    """The number of words for each sum of the tables. `numbers_at` turns an index into the label."""
    q, axes = label.q, tuple(range(len(label.moduli)))
    start = np.zeros(label.moduli or (1,), np.int64 if len(label.tables) * log2(q) < 62 else object)
    start.flat[0] = 1
    prefixes = {0: start}  # By their last symbols.
    for table in label.tables:
        longer: dict[int, NDArray[Any]] = {}
        for last, counted in prefixes.items():
            for window in range(last * q, last * q + q):
                moved = np.roll(counted, table[window].tolist(), axes) if axes else counted
                kept = window % q ** (label.width - 1)
                longer[kept] = longer[kept] + moved if kept in longer else moved
        prefixes = longer
    return sum(prefixes.values(), 0 * start)
