"""The least automaton, layer by layer, that accepts two different words just when their balls meet."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from functools import cache
from itertools import product
from math import inf
from time import monotonic
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from diffvt._types import Integers
from diffvt_proofs import checker
from diffvt_proofs.automata.trellis import links
from diffvt_proofs.automata.trellis.layers import Layers, TooManyStates
from diffvt_proofs.core.estimates import is_burst, listing_seconds
from diffvt_proofs.core.results import Undecided
from diffvt_proofs.core.shapes import Group, confuses_all, confusing_groups, groups, shape_seconds
from diffvt_spec.code import Code

MAX_EDGES = 400_000
"""In one layer, before equivalent states are merged."""

MAX_ALL_EDGES = 20_000_000
MAX_LISTING_SECONDS = 20.0

Pair: TypeAlias = tuple[frozenset[links.State], int, int, bool]
"""Every way in which the words can have come this far, their last symbols in base q, and if they differ."""


class Layer(NamedTuple):
    """Edges in the order of their sources. `x` and `y` are each word's state times q, plus its symbol."""

    sources: Integers
    targets: Integers
    x: Integers
    y: Integers
    size: int
    """The number of states that it leads to."""


def confusable(code: Code, seconds: float = inf) -> list[Layer]:
    """It starts in state 0 and accepts in state 0. It is empty if no two words share a read."""
    if code.window_size is not None:
        return _in_a_window(code, seconds)
    if not (needed := _groups(code)):
        return []
    q, (steps, lag) = code.q, links.steps(needed, code.n)
    numbers = {step: number for number, step in enumerate(dict.fromkeys(steps))}
    distinct = list(numbers)
    moves = cache(lambda step, state: list(links.moves(distinct[step], state)))
    backs = list(dict.fromkeys(pair for d in range(lag + 1) for pair in ((0, -d), (-d, 0))))

    @cache
    def agreeing(x: int, y: int) -> frozenset[links.Link]:
        return frozenset((a, b) for a, b in backs if x // q**-a % q == y // q**-b % q)

    @cache
    def onward(
        step: int, ways: frozenset[links.State], agree: frozenset[links.Link]
    ) -> frozenset[links.State]:
        return frozenset(to for state in ways for due, to in moves(step, state) if due <= agree)

    def edges_of(step: int, pair: Pair) -> Iterable[tuple[int, int, Pair]]:
        ways, x_last, y_last, differ = pair
        for x, y in product(range(x_last * q, x_last * q + q), range(y_last * q, y_last * q + q)):
            if later := onward(step, ways, agreeing(x, y)):
                yield x % q, y % q, (later, x % q**lag, y % q**lag, differ or x != y)

    start = frozenset((g, 0, 0, frozenset[links.Link]()) for g in range(len(needed))), 0, 0, False
    return _least(start, [numbers[step] for step in steps], edges_of, lambda pair: pair[3], q, seconds)


def _in_a_window(code: Code, seconds: float) -> list[Layer]:
    """Shapes would be listed again for each window. The checker's ways count its positions instead."""
    s = checker.Statement(code.q, str(code.errors), code.window_size, 1, [0], (), ())
    try:
        parts = checker.parts_of(s)
    except checker.Malformed as error:
        raise Undecided(f"the trellis cannot take these errors with a window: {error}") from None
    onward = cache(lambda part, way: list(checker.onward(s, list(part[1:]), way)))

    def edges_of(_: int, ways: Any) -> Iterable[tuple[int, int, Any]]:
        later = defaultdict(set)
        for part, way in ways:
            for a, b, after in onward(part, way):
                later[a, b].add((part, after))
        return [(a, b, frozenset(after)) for (a, b), after in sorted(later.items()) if a < s.q]

    def accepts(ways: Any) -> bool:
        return any(a == s.q for part, way in ways for a, _, _ in onward(part, way))

    return _least(
        frozenset((part, checker.FIRST_WAY) for part in parts), [0] * code.n, edges_of, accepts, s.q, seconds
    )


def _least(
    start: Hashable,
    steps: list[int],
    edges_of: Callable[[int, Any], Iterable[tuple[int, int, Any]]],
    accepts: Callable[[Any], bool],
    q: int,
    seconds: float,
) -> list[Layer]:
    """Positions with one number in `steps` have the same edges."""
    deadline, seen = monotonic() + seconds, dict[Hashable, int]()

    @cache
    def forward(step: int, states: tuple[Hashable, ...]) -> tuple[tuple[Hashable, ...], _Edges]:
        if len(states) * q * q > MAX_EDGES:
            raise Undecided(
                f"the trellis has too many states: over {len(states):,}, with {q * q:,} edges from each"
            )
        edges = []
        for source, state in enumerate(states):
            if monotonic() > deadline:
                raise Undecided(f"the trellis has too many states to build in {seconds:g} s")
            edges += [(source, *edge) for edge in edges_of(step, state)]
        # With its states in the order in which they were first met, a layer that repeats is recognised.
        reached = sorted(dict.fromkeys(e[3] for e in edges), key=lambda to: seen.setdefault(to, len(seen)))
        places = {state: place for place, state in enumerate(reached)}
        return tuple(reached), _Edges(len(states), [(*edge[:3], places[edge[3]]) for edge in edges])

    layers, states = [], tuple[Hashable, ...]([start])
    for step in steps:
        states, edges = forward(step, states)
        layers.append(edges)
    classes, merged = tuple(0 if accepts(state) else -1 for state in states), []
    for edges in reversed(layers):
        classes, layer = edges.merged(classes)
        merged.append(layer)
    return merged[::-1] if classes[0] == 0 else []


def with_states(pairs: list[Layer], label: Layers) -> list[Layer]:
    """The same pairs, if the label admits both words. A state also holds the label's state for each."""
    if label.is_empty or not pairs:
        return []
    layers, states, known, total = [], np.zeros((3, 1), np.int64), dict[Hashable, tuple[Layer, Integers]](), 0
    for layer, targets in zip(pairs, label.targets, strict=True):
        if (name := (id(layer), targets.tobytes(), states.tobytes())) not in known:
            known[name] = _product(layer, targets, states)
            if (total := total + len(known[name][0].sources)) > MAX_ALL_EDGES:
                raise TooManyStates(f"the trellis has too many states: over {MAX_ALL_EDGES:,} edges in all")
        joint, states = known[name]
        if not joint.size:
            return []
        layers.append(joint)
    return layers


def _product(layer: Layer, targets: Integers, states: Integers) -> tuple[Layer, Integers]:
    q, base = targets.shape[1], int(targets.max()) + 1
    sources, edges = stretches(layer.sources, states[0], 4 * MAX_EDGES)
    x, y = states[1, sources] * q + layer.x[edges], states[2, sources] * q + layer.y[edges]
    x_next, y_next = targets.ravel()[x], targets.ravel()[y]
    kept = (x_next >= 0) & (y_next >= 0)
    reached, places = np.unique(
        ((layer.targets[edges] * base + x_next) * base + y_next)[kept], return_inverse=True
    )
    later = np.array([reached // base**2, reached // base % base, reached % base])
    return Layer(sources[kept], places, x[kept], y[kept], len(reached)), later


def stretches(ordered: Integers, wanted: Integers, most: float = inf) -> tuple[Integers, Integers]:
    """Every (i, j), in order, at which wanted[i] equals ordered[j]."""
    first = np.searchsorted(ordered, wanted)
    counts = np.searchsorted(ordered, wanted, "right") - first
    if counts.sum() > most:
        raise TooManyStates(f"the trellis has too many states: {len(wanted):,} in a layer")
    owners = np.repeat(np.arange(len(wanted)), counts)
    return owners, np.arange(len(owners)) + (first - np.cumsum(counts) + counts)[owners]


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
    if confuses_all(code):
        return [Group(0, None, ((),))]
    if (listing_seconds(errors, n) if is_burst(errors) else shape_seconds(code)) > MAX_LISTING_SECONDS:
        raise Undecided(f"at this length {errors} has too many ways to go wrong for the trellis to list")
    found = [g for g in groups(code) if g.length <= n] if is_burst(errors) else confusing_groups(code)
    return [group for group in found if group.shapes != (tuple(range(1, n + 1)),)]
