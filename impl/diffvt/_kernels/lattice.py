"""The words that best explain several reads, found without looking at the code.

`search` builds the word from left to right, and keeps the likeliest prefixes, each with a state of `forward`
for every read. Two prefixes that end alike and stand at the same place in every read have nearly the same
future, so they merge into one node. A few dozen nodes at each depth thus hold millions of words, and
`best_paths` lists those in order.
"""

from heapq import heapify, heappop, heappush
from typing import NamedTuple

import numpy as np

from diffvt._kernels.forward import (
    BAND,
    MIDDLE,
    PAD,
    STRAY,
    Model,
    advance,
    likelihood,
    look,
    mark,
    real,
    settle,
)
from diffvt._kernels.jit import kernel, step
from diffvt._types import Integers, Reals, Symbols

CHOICES = 16
"""The most symbols that are tried at one position."""
ENDINGS, NEAR = 16**5, 0.25
"""Prefixes merge if their last 5 symbols agree mod 16, and their places in each read are this near."""
HEAD_START = 0.5
"""A prefix that has used up more of the reads has only had their agreement early. This much is undone."""
FARTHEST = 300
"""No edge counts as more than e to this power times likelier than the best, or less, so floats hold it."""


class Lattice(NamedTuple):
    """The edges into node v are last[v], earlier[last[v]], and so on until 0. Node 0 is the empty prefix."""

    last: Integers
    earlier: Integers
    source: Integers
    symbol: Integers
    share: Reals
    """The part of a node's likelihood that comes along each edge."""
    best: Reals
    """The part of each node's likelihood that comes along its best path."""


@step
def link(lattice: Lattice, edge: int, source: int, symbol: int, node: int, mass: float) -> None:
    lattice.source[edge], lattice.symbol[edge], lattice.share[edge] = source, symbol, mass
    lattice.earlier[edge], lattice.last[node] = lattice.last[node], edge


@step
def close(lattice: Lattice, node: int, mass: float) -> None:
    """Turn the masses of a node's edges into shares."""
    edge = lattice.last[node]
    while edge:
        lattice.share[edge] /= mass
        lattice.best[node] = max(lattice.best[node], lattice.share[edge] * lattice.best[lattice.source[edge]])
        edge = lattice.earlier[edge]


@step
def choose_symbols(windows: Symbols, q: int, symbols: Integers) -> int:
    """A small alphabet whole. Of a large one, those nearest the bands' middles, then q + 1 for all others."""
    if q <= CHOICES:
        for s in range(q):
            symbols[s] = s
        return q
    count = 0
    for away in range(BAND):
        for r in range(len(windows)):
            symbols[count], s = windows[r, MIDDLE + (-1 - away // 2 if away % 2 else away // 2)], 0
            while symbols[s] != symbols[count]:
                s += 1
            count += s == count < CHOICES and 0 <= symbols[s] < q
    symbols[count] = q + 1
    return count + 1


@step
def log_product(factors: Reals, product: float) -> float:
    total = 0.0
    for r in range(len(factors)):
        product *= factors[r]
        if r % 8 == 7:
            total, product = total + np.log(product), 1.0
    return total + np.log(product)


@step
def twin_of(new: int, endings: Integers, places: Reals) -> int:
    """The first node that the new one can merge with, which may be itself."""
    for v in range(new):
        if endings[v] == endings[new]:
            apart = 0.0
            for r in range(places.shape[1]):
                apart = max(apart, abs(places[v, r] - places[new, r]))
            if apart <= NEAR:
                return v
    return new


@kernel
def search(
    flat: Symbols, offsets: Integers, n: int, model: Model, width: int, cut: float, lattice: Lattice
) -> tuple[int, float, float]:
    """Fill a lattice of zeros, which has room for 2·width·(n + 1) + 1 edges, with words of n symbols.

    Each depth has at most `width` nodes, and no edge that is e^cut times less likely than its best. Returns
    the last node, or 0 if there is no word; the log of the likelihood of the reads, if the word is uniform
    and the rest of the lattice is empty; and an estimate of the share of it that pruning has left.

    Invariant: the live nodes are `first` + v, best first, with likelihoods e^total·mass[0, v]. Each of their
    states is scaled to a likelihood of 1, so no number grows with n. Row 1 of an array is for the next depth.
    """
    reads, q = len(offsets) - 1, model.q
    state = np.zeros((width + 1, reads, 2, BAND + 2 * PAD), real)
    moved, scratch = np.zeros((width, reads, 3, BAND), real), np.zeros((3, BAND + 2 * PAD), real)
    lost, places = np.zeros((2, width + 1, reads), real), np.zeros((width + 1, reads), real)
    mass, endings = np.zeros((2, width + 1)), np.zeros((2, width + 1), np.int64)
    windows, ahead = np.zeros((reads, BAND), np.int32), np.zeros((reads, BAND), real)
    symbols, marks = np.zeros(CHOICES + 1, np.int64), np.zeros((reads, CHOICES + 1, BAND), real)
    factors, gains = np.zeros((width, CHOICES + 1, reads), real), np.zeros((width, CHOICES + 1))
    starts, shifts = np.zeros(reads, np.int64), np.zeros(reads, np.int64)
    for r in range(reads):
        state[0, r, 0, PAD + MIDDLE], lost[0, 0, r], starts[r] = 1, STRAY, -MIDDLE
    mass[0, 0] = lattice.best[0] = 1
    first, alive, edges, total, kept = 0, 1, 1, 0.0, 1.0
    agreement = HEAD_START * np.log(q) * (reads - 1) / reads
    for depth in range(n):
        # The bands follow the best node.
        for r in range(reads):
            shifts[r] = 1 + (places[0, r] > 1) - (places[0, r] < -1)
            starts[r] += shifts[r]
            look(flat[offsets[r] : offsets[r + 1]], starts[r], n - depth - 1, model, windows[r], ahead[r])
        choices = choose_symbols(windows, q, symbols)
        for r in range(reads):
            for s in range(choices):
                mark(windows[r], symbols[s], q, marks[r, s])

        # Rank every way to add a symbol to a node, by a cost that is −log of its chance.
        queue, offered = [], -np.inf
        for v in range(alive):
            lead = 0.0
            for r in range(reads):
                lost[1, v, r] = advance(state[v, r], lost[0, v, r], shifts[r], model, scratch, moved[v, r])
                for s in range(choices):
                    factors[v, s, r] = likelihood(moved[v, r], lost[1, v, r], marks[r, s], ahead[r])
                lead += agreement * places[v, r]
            for s in range(choices):
                gains[v, s] = log_product(factors[v, s], mass[0, v] * (1 if symbols[s] < q else q - s) / q)
                if gains[v, s] - lead > offered - cut - 5:
                    offered = np.logaddexp(offered, gains[v, s] - lead)
                    if symbols[s] < q:
                        queue.append((lead - gains[v, s], v, s))
        if not queue:
            return 0, 0.0, 1.0
        heapify(queue)

        # Take the cheapest, and merge each into an earlier one if it can be.
        born, taken, most_edges = 0, 0.0, edges + 2 * width
        most_cost, unit = queue[0][0] + cut, gains[queue[0][1], queue[0][2]]
        while queue and queue[0][0] < most_cost and edges < most_edges:
            cost, v, s = heappop(queue)
            for r in range(reads):
                scale = real(1) / factors[v, s, r]
                places[born, r] = settle(moved[v, r], marks[r, s], ahead[r], scale, state[born, r])
                lost[0, born, r] = lost[1, v, r] * scale
            endings[1, born], mass[1, born] = (endings[0, v] * 16 + symbols[s] % 16) % ENDINGS, 0
            twin = twin_of(born, endings[1], places)
            if twin < width:
                added = np.exp(max(-FARTHEST, min(gains[v, s] - unit, FARTHEST)))
                link(lattice, edges, first + v, symbols[s], first + alive + twin, added)
                mass[1, twin] += added
                born, edges, taken = max(born, twin + 1), edges + 1, taken + np.exp(-cost - offered)
        first, alive, total, kept = first + alive, born, total + unit, kept * taken
        for v in range(alive):
            mass[0, v], endings[0, v] = mass[1, v], endings[1, v]
            close(lattice, first + v, mass[0, v])

    whole = 0.0
    for v in range(alive):
        link(lattice, edges + v, first + v, 0, first + alive, mass[0, v])
        whole += mass[0, v]
    close(lattice, first + alive, whole)
    return first + alive, total + np.log(whole), kept


@kernel
def best_paths(lattice: Lattice, end: int, least: float, words: Symbols, shares: Reals) -> int:
    """Write the likeliest word, and in order the others whose share exceeds `least`. Returns how many fit.

    A path is followed back from the end along the best edges. Each edge that it passes over starts a later
    path, which has the same symbols from there on. The edges into the end have no symbol.
    """
    last, earlier, source, symbol, share, best = lattice
    n, count = words.shape[1], 0
    queue = [(-best[end], 0, n + 1, 0)]
    while queue and count < len(words):
        cost, edge, depth, parent = heappop(queue)
        for i in range(depth + 1, n):
            words[count, i] = words[parent, i]
        while depth >= 0:
            if depth < n:
                words[count, depth] = symbol[edge]
            node, depth = source[edge] if edge else end, depth - 1
            other, edge = last[node], 0
            while other:
                ratio = share[other] * best[source[other]] / best[node]
                if not edge and not ratio < 1:
                    edge = other
                elif -cost * ratio > least:
                    heappush(queue, (cost * ratio, other, depth, count))
                other = earlier[other]
        shares[count], count = -cost, count + 1
    return count
