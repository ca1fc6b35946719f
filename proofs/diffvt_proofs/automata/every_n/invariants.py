"""For one case of slopes: a set of counters for each node that rules out a collision, or else a collision."""

from collections.abc import Iterator
from functools import cache, cached_property
from math import inf
from typing import Any, TypeAlias

import numpy as np

from diffvt_proofs import checker
from diffvt_proofs.automata.every_n.extremes import Floats, as_weights, heaviest, one_step
from diffvt_proofs.checker import END, Box, Claim, Span, Statement
from diffvt_spec.words import Word

Invariant: TypeAlias = list[list[Box]]

EVERYTHING: Span = (-inf, inf, 1, 0)


class Graph:
    """The checker's graph for two errors, and its edges as arrays."""

    def __init__(self, statement: Statement, graph: checker.Graph) -> None:
        self.statement, self.nodes = statement, graph[0]
        edges = {
            (i, j, *mark[2].values()): mark for i, out in enumerate(graph[1]) for j, mark in reversed(out)
        }
        self.marks = list(edges.values())
        self.sources, self.targets = np.array([edge[:2] for edge in edges], np.int64).reshape(-1, 2).T.copy()
        self.is_symbol = np.array([mark[0] < statement.q for mark in self.marks])
        self.ends = [place for place, node in enumerate(self.nodes) if node[0] == END]
        self.gains = cache(lambda r: as_weights([mark[2][r] for mark in self.marks]))


class Case:
    def __init__(self, graph: Graph, claims: tuple[Claim, ...]) -> None:
        self.graph, self.claims, s = graph, list(claims), graph.statement
        boxes = {end: checker.collision(s, self.claims, graph.nodes[end]) for end in graph.ends}
        self.goals = {end: box for end, box in boxes.items() if box}
        self.weights = [graph.gains(r) + as_weights([c]) * graph.is_symbol for r, _, c in claims]
        self.periods = [0 if s.moduli[r][0] else s.moduli[r][1] for r, _, _ in claims]
        """A counter of a constant modulus matters only modulo that."""

    def collides(self, node: int, box: Box) -> bool:
        return node in self.goals and not any(map(checker.apart, box, self.goals[node]))

    def by_bounds(self, horizon: int) -> Invariant | None:
        """The least and greatest value of the one counter: at each n below the horizon, and from there on."""
        g, size = self.graph, len(self.graph.nodes)
        if not self.goals:
            return [[(EVERYTHING, EVERYTHING)]] * size
        lows, highs = (sign * np.array(self._greatest(sign * self.weights[0], horizon)) for sign in (-1, 1))

        def boxes(node: int) -> list[Box]:
            return [
                ((n, n if n < horizon else inf, 1, 0), _span(lows[n, node], highs[n, node]))
                for n in np.flatnonzero(highs[:, node] > -inf).tolist()
            ]

        if any(self.collides(end, box) for end in g.ends for box in boxes(end)):
            return None
        return list(map(boxes, range(size)))

    def _greatest(self, weights: Floats, horizon: int) -> list[Floats]:
        g, layers = self.graph, []
        symbols, marks = (
            (g.sources[part], g.targets[part], weights[part]) for part in (g.is_symbol, ~g.is_symbol)
        )
        layer = np.where(np.arange(len(g.nodes)) == 0, 0.0, -inf)
        for _ in range(horizon):
            layers.append(np.maximum(layer, one_step(layer, *marks)))
            layer = one_step(layer, *symbols)
        return [*layers, heaviest(layer, g.sources, g.targets, weights)]

    @cached_property
    def ranges(self) -> list[list[tuple[Any, Any]]]:
        """For each node and counter, the values outside which no walk from there reaches a collision."""
        g, columns = self.graph, []
        for place, weights in enumerate(self.weights, start=1):
            ends = []
            for side, sign in enumerate((-1, 1)):
                start = np.full(len(g.nodes), -inf)
                start[list(self.goals)] = [sign * box[place][side] for box in self.goals.values()]
                ends.append(
                    map(_whole, (sign * heaviest(start, g.targets, g.sources, -sign * weights)).tolist())
                )
            columns.append(list(zip(*ends, strict=True)))
        return [[column[node] for column in columns] for node in range(len(g.nodes))]

    @cached_property
    def edges(self) -> list[list[tuple[int, tuple[int, ...], Any]]]:
        g = self.graph
        edges: list[list[Any]] = [[] for _ in g.nodes]
        for source, target, mark in zip(g.sources.tolist(), g.targets.tolist(), g.marks, strict=True):
            edges[source].append((target, checker.gains(g.statement, self.claims, mark), mark))
        return edges

    def hopeless(self, node: int) -> Iterator[Box]:
        """What lies outside the node's ranges. An edge leads from there only to the like."""
        count = len(self.claims)
        for place, (low, high) in enumerate(self.ranges[node]):
            for span in ((-inf, low - 1, 1, 0), (high + 1, inf, 1, 0)):
                if span[0] < inf and span[1] > -inf:
                    yield (EVERYTHING,) * (place + 1) + (span,) + (EVERYTHING,) * (count - place - 1)


class Walk:
    """The counters that can be reached, a step at a time, leaving out those that are hopeless.

    n is told apart up to the horizon. A counter beyond ±`bound` is widened to all that lies farther out and
    is the same mod `period`. With no bound and the horizon at `from_n`, what it meets is a real collision.
    A *point* is a node and a box, as one integer.
    """

    def __init__(self, case: Case, horizon: int, bound: float = inf, period: int = 1) -> None:
        self.case, self.horizon, self.bound, self.period = case, horizon, bound, period
        self.size, self._moved = len(case.graph.nodes), cache(self._move)
        self.boxes: list[Box] = [((0, 0, 1, 0),) * (1 + len(case.claims))]
        self._places: dict[Box, int] = {}
        self.newest = [self._move(0, (0,) * (1 + len(case.claims))) * self.size]
        self.parents: dict[int, int | None] = {self.newest[0]: None}
        self.collision: int | None = None

    def _move(self, place: int, gains: tuple[int, ...]) -> int:
        box = self.boxes[place]
        n = box[0][0] + gains[0]
        spans = map(self._widened, map(checker.moved, box[1:], gains[1:]), self.case.periods)
        box = (n, n, 1, 0) if n < self.horizon else (self.horizon, inf, 1, 0), *spans
        if self._places.setdefault(box, len(self.boxes)) == len(self.boxes):
            self.boxes.append(box)
        return self._places[box]

    def _widened(self, span: Span, modulus: int) -> Span:
        (low, high, _, remainder), bound, m = span, self.bound, modulus or self.period
        if low == high:
            if abs(low) <= bound and not modulus:
                return span
            remainder = low % m
        if modulus or (low < -bound and high > bound):
            return -inf, inf, m, remainder
        if high > bound:
            return min(low, bound + 1 + (remainder - bound - 1) % m), inf, m, remainder
        return -inf, max(high, -bound - 1 - (-bound - 1 - remainder) % m), m, remainder

    def step(self) -> None:
        case, parents, size, later = self.case, self.parents, self.size, []
        edges, ranges, moved = case.edges, case.ranges, self._moved
        for point in self.newest:
            place, node = divmod(point, size)
            for target, gains, _ in edges[node]:
                if (after := moved(place, gains) * size + target) in parents:
                    continue
                box = self.boxes[after // size]
                for counter, (low, high) in enumerate(ranges[target], start=1):
                    if box[counter][0] > high or box[counter][1] < low or low > high:
                        break
                else:
                    parents[after] = point
                    later.append(after)
                    if target in case.goals and case.collides(target, box):
                        self.collision = after
                        return
        self.newest = later

    def invariant(self) -> Invariant:
        """Once nothing is new."""
        sets = [list(self.case.hopeless(node)) for node in range(self.size)]
        for point in self.parents:
            sets[point % self.size].append(self.boxes[point // self.size])
        return sets

    def words(self) -> tuple[Word, Word]:
        """Once it has met a collision."""
        point, symbols = self.collision, []
        while point is not None and (parent := self.parents[point]) is not None:
            place, node = divmod(parent, self.size)
            marks = {
                self._moved(place, gains) * self.size + to: mark for to, gains, mark in self.case.edges[node]
            }
            symbols.append(marks[point][:2])
            point = parent
        x, y = zip(*symbols[:0:-1], strict=True)
        return x, y


def _whole(value: float) -> Any:
    return value if abs(value) == inf else int(value)


def _span(low: float, high: float) -> Span:
    return _whole(low), _whole(high), 1, 0
