"""The least automaton, layer by layer, that accepts two different words just when their balls meet.

A state also holds as many of the last symbols of each word as the label's terms read.
"""

from collections import defaultdict
from functools import cache
from itertools import product
from math import inf
from time import monotonic
from typing import NamedTuple, TypeAlias

import numpy as np

from diffvt._types import Integers
from diffvt_proofs.automata.trellis import links
from diffvt_proofs.core.estimates import is_burst, listing_seconds
from diffvt_proofs.core.results import Undecided
from diffvt_proofs.core.shapes import Group, confuses_all, confusing_groups, groups, shape_seconds
from diffvt_spec.code import Code

MAX_EDGES = 400_000
"""In one layer, before equivalent states are merged."""

MAX_LISTING_SECONDS = 20.0

Pair: TypeAlias = tuple[frozenset[links.State], int, int, bool]
"""Every way in which the words can have come this far, their last symbols in base q, and if they differ."""


class Layer(NamedTuple):
    """Edges in the order of their sources. `x` and `y` spell each word's new symbol and those before it."""

    sources: Integers
    targets: Integers
    x: Integers
    y: Integers
    size: int
    """The number of states that it leads to."""


def confusable(code: Code, width: int, seconds: float = inf) -> list[Layer]:
    """It starts in state 0 and accepts in state 0. It is empty if no two words share a read."""
    if not (needed := _groups(code)):
        return []
    q, deadline = code.q, monotonic() + seconds
    steps, lag = links.steps(needed, code.n)
    kept, read = q ** max(lag, width - 1), q ** (width - 1)
    moves = cache(lambda step, state: list(links.moves(distinct[step], state)))
    distinct = list(dict.fromkeys(steps))
    numbers = {step: number for number, step in enumerate(distinct)}
    backs = list(dict.fromkeys(pair for d in range(lag + 1) for pair in ((0, -d), (-d, 0))))

    @cache
    def agreeing(x: int, y: int) -> frozenset[links.Link]:
        return frozenset((a, b) for a, b in backs if x // q**-a % q == y // q**-b % q)

    @cache
    def onward(
        step: int, ways: frozenset[links.State], agree: frozenset[links.Link]
    ) -> frozenset[links.State]:
        return frozenset(to for state in ways for due, to in moves(step, state) if due <= agree)

    @cache
    def forward(step: int, pairs: tuple[Pair, ...]) -> tuple[tuple[Pair, ...], "_Edges"]:
        if len(pairs) * q * q > MAX_EDGES:
            raise Undecided(
                f"the trellis has too many states: over {len(pairs):,}, with {q * q:,} edges from each"
            )
        edges = []
        for source, (ways, x_last, y_last, differ) in enumerate(pairs):
            if monotonic() > deadline:
                raise Undecided(f"the trellis has too many states to build in {seconds:g} s")
            for x, y in product(range(x_last * q, x_last * q + q), range(y_last * q, y_last * q + q)):
                if later := onward(step, ways, agreeing(x, y)):
                    edges.append(
                        (
                            source,
                            x % (read * q),
                            y % (read * q),
                            (later, x % kept, y % kept, differ or x != y),
                        )
                    )
        reached = tuple(sorted(dict.fromkeys(edge[3] for edge in edges), key=first_met))
        places = {pair: place for place, pair in enumerate(reached)}
        return reached, _Edges(len(pairs), [(*edge[:3], places[edge[3]]) for edge in edges])

    def first_met(pair: Pair) -> int:
        """With its states in this order, a layer that repeats is recognised."""
        return seen.setdefault(pair, len(seen))

    seen, layers = dict[Pair, int](), []
    pairs: tuple[Pair, ...] = ((frozenset((g, 0, 0, frozenset()) for g in range(len(needed))), 0, 0, False),)
    for step in steps:
        pairs, edges = forward(numbers[step], pairs)
        layers.append(edges)
    classes, merged = tuple(0 if differ else -1 for *_, differ in pairs), []
    for edges in reversed(layers):
        classes, layer = edges.merged(classes)
        merged.append(layer)
    return merged[::-1] if classes[0] == 0 else []


class _Edges:
    def __init__(self, count: int, edges: list[tuple[int, int, int, int]]) -> None:
        self._count, self._edges = count, edges
        self.merged = cache(self._merged)

    def _merged(self, later: tuple[int, ...]) -> tuple[tuple[int, ...], Layer]:
        """From the class of each next state (−1 if it cannot accept): these states' classes and edges."""
        outgoing = defaultdict(list)
        for source, x, y, target in self._edges:
            if later[target] >= 0:
                outgoing[source].append((later[target], x, y))
        classes: dict[tuple[tuple[int, int, int], ...], int] = {}
        own = [
            classes.setdefault(tuple(outgoing[s]), len(classes)) if s in outgoing else -1
            for s in range(self._count)
        ]
        rows = np.array([(source, *edge) for edges, source in classes.items() for edge in edges], np.int64)
        sources, targets, x_windows, y_windows = np.ascontiguousarray(rows.reshape(-1, 4).T)
        return tuple(own), Layer(sources, targets, x_windows, y_windows, max(later, default=-1) + 1)


def _groups(code: Code) -> list[Group]:
    """Under the library's models, words that share a longer read also share one no longer than they."""
    errors, n = code.errors, code.n
    if code.window_size is not None:
        raise Undecided("the trellis does not take a code that is told a window")
    if confuses_all(code):
        return [Group(0, None, ((),))]
    if (listing_seconds(errors, n) if is_burst(errors) else shape_seconds(code)) > MAX_LISTING_SECONDS:
        raise Undecided(f"at this length {errors} has too many ways to go wrong for the trellis to list")
    found = [g for g in groups(code) if g.length <= n] if is_burst(errors) else confusing_groups(code)
    return [group for group in found if group.shapes != (tuple(range(1, n + 1)),)]
