"""An automaton that reads two words side by side, and says which symbols must agree for a common read.

It is derived from the model's shapes at this very length, so it has a layer for each position. Away from the
ends the layers repeat, and each distinct one is worked out once.
"""

from collections.abc import Iterator
from itertools import product
from typing import TypeAlias

import numpy as np

from diffvt_proofs.core.shapes import Group

ShapeLayer: TypeAlias = tuple[tuple[tuple[int | None, int], ...], ...]
"""For each node, its edges: how far ahead in the word this symbol of the read lies, or None if it is new; and
the next node."""

Link: TypeAlias = tuple[int, int]
"""(a, b) asks that x[i + a] equal y[i + b], at position i."""

State: TypeAlias = tuple[int, int, int, frozenset[Link]]
"""The group, the node that each word's shape has reached, and the links that are not yet due."""

Step: TypeAlias = tuple[tuple[tuple[int, ShapeLayer], ...], ...]
"""For each group, the layers that one position of the words takes, each with how far ahead it lies."""


def shape_layers(group: Group) -> list[ShapeLayer]:
    """The least automaton that spells the group's shapes: their tree, with equal subtrees made one."""
    shapes = np.array(sorted(group.shapes), np.int16).reshape(len(group.shapes), group.length)
    ahead = shapes - np.arange(1, group.length + 1, dtype=np.int16)
    least = int(ahead[shapes > 0].min(initial=0))
    letters = np.where(shapes > 0, ahead - least + 1, 0)
    entries = [None, *range(least, least + int(letters.max(initial=0)))]
    shared = np.append(-1, (shapes[1:] != shapes[:-1]).argmax(axis=1) if len(shapes) > 1 else [])
    layers, classes = [], np.zeros(len(shapes), np.int64)
    for j in reversed(range(group.length)):
        nodes = np.cumsum(shared < j) - 1
        edges = np.full((nodes[-1] + 1, len(entries)), -1, np.int32)
        edges[nodes, letters[:, j]] = classes
        _, first, inverse = np.unique(edges.view(f"V{4 * len(entries)}").ravel(), True, True)
        rows = edges[first].tolist()
        layers.append(
            tuple(tuple((e, to) for e, to in zip(entries, row, strict=True) if to >= 0) for row in rows)
        )
        classes = inverse[nodes]
    return layers[::-1]


def steps(groups: list[Group], n: int) -> tuple[list[Step], int]:
    """The step at each position, and the greatest distance between two symbols that a link joins.

    Each group reads so far ahead that no link is made after both of its symbols have gone by.
    """
    columns, lag = [], 0
    for group in groups:
        layers = shape_layers(group)
        offsets = {
            ahead for layer in set(layers) for edges in layer for ahead, _ in edges if ahead is not None
        }
        lead, lag = (
            max(0, -min(offsets, default=0)),
            max(lag, max(offsets, default=0) - min(offsets, default=0)),
        )
        cuts = [0, *(min(i + lead, len(layers)) for i in range(1, n)), len(layers)]
        columns.append([tuple((j - i, layers[j]) for j in range(cuts[i], cuts[i + 1])) for i in range(n)])
    return list(zip(*columns, strict=True)), lag


def moves(step: Step, state: State) -> Iterator[tuple[frozenset[Link], State]]:
    """Each way on, with the links that fall due."""
    group, *_ = state
    reached = {state[1:]}
    for lead, layer in step[group]:
        reached = {
            (u_next, v_next, links if a is None or b is None else links | {(lead + a, lead + b)})
            for u, v, links in reached
            for (a, u_next), (b, v_next) in product(layer[u], layer[v])
        }
    for u, v, links in reached:
        later = frozenset((a - 1, b - 1) for a, b in links if max(a, b) > 0)
        yield frozenset(link for link in links if max(link) <= 0), (group, u, v, later)
