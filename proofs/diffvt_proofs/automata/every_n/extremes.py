"""The heaviest walks of a graph whose cycles may have any weight."""

from collections.abc import Sequence
from math import inf
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from diffvt._types import Integers
from diffvt_proofs.core.results import Undecided

Floats: TypeAlias = NDArray[np.float64]

MAX_WEIGHT = 2**32
"""Then a path through all the nodes that the checker allows has a weight that a float holds exactly."""


def as_weights(values: Sequence[int]) -> Floats:
    if max(map(abs, values), default=0) > MAX_WEIGHT:
        raise Undecided("a weight, or the α of a modulus, is above 2³²")
    return np.array(values, float)


def one_step(start: Floats, sources: Integers, targets: Integers, weights: Floats) -> Floats:
    """For each node, the most that one edge brings to it. −inf stands for no walk."""
    reached = np.full(len(start), -inf)
    np.maximum.at(reached, targets, start[sources] + weights)
    return reached


def heaviest(start: Floats, sources: Integers, targets: Integers, weights: Floats) -> Floats:
    """The same for walks of any length, by Bellman and Ford. It is inf past a cycle of positive weight.

    Each node points at the one that last improved it. Those pointers close a loop only on such a cycle.
    """
    best, root = start, len(start)
    parents = np.full(root + 1, root)
    while True:
        for _ in range(4):
            reached = one_step(best, sources, targets, weights)
            if not (improved := reached > best).any():
                return best
            used = improved[targets] & (best[sources] + weights == reached[targets])
            parents[targets[used]] = sources[used]
            best = np.maximum(best, reached)
        ancestors = parents
        for _ in range(root.bit_length()):
            ancestors = ancestors[ancestors]
        best[ancestors[:root] != root] = inf
