"""The shapes of a model's errors as the paths of a small graph, for balls that are too large to list.

Each edge is an entry of a shape: a position of the word, counted from 1, or 0 for a new symbol. `free:4` has
about a million shapes at n=24, but only a few thousand nodes. Two words share a read just when two paths of
one length take equal symbols wherever neither takes a new one.

This describes each model a second time, so a test compares the paths with the spec's own shapes.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import TypeAlias

from diffvt_proofs.core.estimates import reach
from diffvt_proofs.core.shapes import Shape
from diffvt_spec.errors import ErrorModel, Errors
from diffvt_spec.other_errors import STEPS, AtMost, Either, Free, Replace, Swap, Then
from diffvt_spec.words import Word

MAX_STEPS = 500_000
"""A graph that takes more steps to build is given up."""


@dataclass(frozen=True, eq=False, repr=False)
class Node:
    """Every path from here has `length` edges."""

    edges: tuple[tuple[int, "Node"], ...]
    length: int


END = Node((), 0)

Graph: TypeAlias = dict[int, Node]
"""Where the paths of each length start."""


@lru_cache(maxsize=64)
def graph_of(errors: Errors, n: int) -> Graph | None:
    """Every error of the model on a word of length n; None if even the graph is too large."""
    if n + reach(errors) > MAX_STEPS // 10:
        return None
    try:
        return _Builder().ball(errors, unchanged(n))
    except _TooLarge:
        return None


def unchanged(n: int) -> Graph:
    return {n: _Builder().path(range(1, n + 1), END)}


def layers(graph: Graph) -> Iterator[list[Node]]:
    """The nodes of each length, from the longest down to 1."""
    nodes: list[Node] = []
    for length in range(max(graph), 0, -1):
        reached = [child for node in nodes for _, child in node.edges]
        nodes = list(dict.fromkeys([*reached, graph[length]] if length in graph else reached))
        yield nodes


def meeting(ours: Graph, theirs: Graph, equal: Callable[[int, int], int], pairs: int) -> int:
    """Which of many pairs of words share a read. A set of pairs is an integer, with a bit for each.

    `equal(i, j)` gives the pairs whose first word has at position i what the second has at position j.
    """
    live: dict[tuple[Node, Node], int] = {}
    for length in range(min(max(ours), max(theirs)), -1, -1):
        following = defaultdict[tuple[Node, Node], int](int)
        for (u, v), alive in live.items():
            for i, s in u.edges:
                for j, t in v.edges:
                    if agreeing := alive & equal(i, j) if i and j else alive:
                        following[s, t] |= agreeing
        if length in ours and length in theirs:
            following[ours[length], theirs[length]] = pairs
        live = following
    return live.get((END, END), 0)


def meet(ours: Graph, theirs: Graph, x: Word, y: Word) -> tuple[Shape, Shape] | None:
    """An error of each word that gives one read, if there is one. Kept symbols are tried before new ones."""
    stack = [(ours[length], theirs[length]) for length in sorted(ours.keys() & theirs.keys(), reverse=True)]
    came_from: dict[tuple[Node, Node], tuple[tuple[Node, Node], int, int]] = {}
    while stack and (here := stack.pop()) != (END, END):
        steps = [(i, j, s, t) for i, s in here[0].edges for j, t in here[1].edges]
        for i, j, s, t in sorted(steps, key=lambda step: (step[:2].count(0), step[:2]), reverse=True):
            if (s, t) not in came_from and (not i or not j or x[i - 1] == y[j - 1]):
                came_from[s, t] = here, i, j
                stack.append((s, t))
    here, first, second = (END, END), [], []
    if 0 in ours and 0 in theirs:
        return (), ()
    while here in came_from:
        here, i, j = came_from[here]
        first.append(i)
        second.append(j)
    return (tuple(first[::-1]), tuple(second[::-1])) if first else None


class _TooLarge(Exception):
    pass


class _Builder:
    """Applies errors to sets of shapes. Equal sets are one node, which keeps the graph small."""

    def __init__(self) -> None:
        self._nodes: dict[tuple[tuple[int, Node], ...], Node] = {}
        self._unions: dict[tuple[Node, Node], Node] = {}
        self._steps = 0

    def ball(self, errors: Errors, graph: Graph) -> Graph:
        """What the errors make of every path."""
        match errors:
            case Replace(t, s):
                return self._anywhere(graph, t, lambda node: self.path([0] * s, self._after(node, t)))
            case Swap():
                return self._anywhere(graph, 2, self._swapped)
            case AtMost(kind, t):
                return self._repeated([STEPS[kind]], t, graph)
            case ErrorModel(kind, t, sub):
                sizes = [1] if kind == "indels" else errors.sizes
                bursts = [burst for size in sizes for burst in (Replace(size, 0), Replace(0, size))]
                reads = self._repeated(bursts, t if kind == "indels" else 1, graph)
                return self._joined([reads, self.ball(Replace(1, 1), graph)]) if sub else reads
            case Free(t):
                edited = {n: self.ball(AtMost("edits", t), {n: node}) for n, node in graph.items()}
                return self._joined({n: self._fitted(node, n)} for n in graph for node in edited[n].values())
            case Either(first, second):
                return self._joined([self.ball(first, graph), self.ball(second, graph)])
            case Then(first, second):
                return self.ball(second, self.ball(first, graph))
        raise TypeError(f"{errors} has no graph")

    def path(self, labels: Iterable[int], node: Node) -> Node:
        for label in reversed(list(labels)):
            node = self._node([(label, node)])
        return node

    def _repeated(self, choices: Iterable[Errors], times: int, graph: Graph) -> Graph:
        for _ in range(times):
            graph = self._joined([graph, *(self.ball(errors, graph) for errors in choices)])
        return graph

    def _anywhere(self, graph: Graph, size: int, change: Callable[[Node], Node]) -> Graph:
        """Each path, and each with one stretch changed. `change` does it to the first `size` edges."""
        changed = {END: change(END)} if size == 0 else {}
        for nodes in reversed(list(layers(graph))):
            for node in (node for node in nodes if node.length >= size):
                later = [(label, changed[child]) for label, child in node.edges if child in changed]
                changed[node] = self._node([*change(node).edges, *later]) if later else change(node)
        starts = (changed[node] for node in graph.values() if node in changed)
        return self._joined([graph, *({start.length: start} for start in starts)])

    def _after(self, node: Node, count: int) -> Node:
        for _ in range(count):
            self._count_step()
            node = reduce(self._union, (child for _, child in node.edges))
        return node

    def _swapped(self, node: Node) -> Node:
        return self._node((b, self.path([a], rest)) for a, child in node.edges for b, rest in child.edges)

    def _fitted(self, start: Node, n: int) -> Node:
        """The paths cut to length n, or padded to it with new symbols."""
        fitted = {END: self.path([0] * (n - start.length), END)}
        for nodes in reversed(list(layers({start.length: start}))):
            for node in nodes:
                is_kept = start.length - node.length < n
                fitted[node] = self._node((i, fitted[child]) for i, child in node.edges) if is_kept else END
        return fitted[start]

    def _joined(self, graphs: Iterable[Graph]) -> Graph:
        whole: Graph = {}
        for graph in graphs:
            whole |= {length: self._union(whole.get(length, node), node) for length, node in graph.items()}
        return whole

    def _node(self, edges: Iterable[tuple[int, Node]]) -> Node:
        self._count_step()
        children: dict[int, Node] = {}
        for label, child in edges:
            children[label] = self._union(children.get(label, child), child)
        key = tuple(sorted(children.items()))
        if key not in self._nodes:
            self._nodes[key] = Node(key, key[0][1].length + 1)
        return self._nodes[key]

    def _union(self, first: Node, second: Node) -> Node:
        """The children are joined first, from a stack, since a path can be longer than Python can recurse."""
        if first is second:
            return first
        stack = [(first, second)]
        while (first, second) not in self._unions:
            u, v = stack[-1]
            both = ((s, t) for i, s in u.edges for j, t in v.edges if i == j and s is not t)
            if waiting := [pair for pair in both if pair not in self._unions]:
                stack += waiting
            else:
                self._unions[stack.pop()] = self._node(u.edges + v.edges)
        return self._unions[first, second]

    def _count_step(self) -> None:
        self._steps += 1
        if self._steps > MAX_STEPS:
            raise _TooLarge
