"""What the steps of the decoder of clusters do by their docstrings, on seeded input.

A search keeps its weight in the middle of a band, and drops most of what it lists. So a step can be wrong at
its edges, and leave the recorded results as they were. Each check takes the module that it is about.
"""

from collections.abc import Callable, Iterator
from itertools import product
from typing import Any

import numpy as np

from diffvt._kernels import forward
from diffvt._kernels.forward import BAND, MIDDLE
from diffvt._kernels.lattice import CHOICES, NEAR, Lattice
from diffvt._kernels.orient import MARGIN, STRETCH

RATES = 0.03, 0.02, 0.05


def _close(got: Any, expected: Any) -> bool:
    return np.allclose(got, expected, rtol=1e-4, atol=0)


def _look(module: Any, rng: Any) -> Iterator[bool]:
    read, table = rng.integers(4, size=20), rng.random((3, 9))
    for start in (-MIDDLE, -3, 5):
        window, ahead = np.full(BAND, 9), np.zeros(BAND)
        module.look(read, start, 2, forward.Model(4, RATES, table), window, ahead)
        used = range(start, start + BAND)
        yield window.tolist() == [dict(enumerate(read, 1)).get(j, -1) for j in used]
        yield _close(ahead, table[2].take([4 + (len(read) - j) - 2 for j in used], mode="clip"))


def _one_symbol(module: Any, rng: Any) -> Iterator[bool]:
    """The chain is followed from each cell to those that it leads to, with weight in all of them."""
    q, pad = 5, module.PAD
    for shift in range(3):
        rows, lost, window, ahead = (
            rng.random((2, BAND)),
            0.3,
            rng.integers(-1, q + 1, BAND),
            rng.random(BAND),
        )
        window[-1], expected = 2, np.zeros((2, BAND + 4))  # With two cells to spare on each side.
        matches = np.pad(np.where(window == q, 1 / q, window == 2), 2)
        before = rows * (1 - np.array([[RATES[1]], [forward.ROUGH[1]]]))
        for c, size in product(range(BAND), range(1, 7)):
            opened = rows[0, c] * RATES[1] + rows[1, c] * forward.ROUGH[1]
            before[1, c + size : c + size + 1] += opened * (1 - forward.LONGER) * forward.LONGER ** (size - 1)
        for row, (deletion, _, wrong), calm in ((0, RATES, 1), (1, forward.ROUGH, forward.CALM)):
            expected[1, 2 - shift :][:BAND] += before[row] * deletion
            kept = np.roll(np.pad(before[row], 2), 1 - shift) + row * lost * forward.RETURN / BAND
            kept *= (1 - deletion) * q
            expected += np.outer([calm, 1 - calm], kept * (1 - wrong) * matches)
            expected[1] += kept * wrong / (q - 1) * (1 - matches)
        expected = expected[:, 2:-2]

        state, moved, marks = np.pad(rows, ((0, 0), (pad, pad))), np.zeros((3, BAND)), np.zeros(BAND)
        module.mark(window, 2, q, marks)
        scratch = np.zeros((3, BAND + 2 * pad))
        now_lost = module.advance(state, lost, shift, forward.Model(q, RATES, ahead), scratch, moved)
        yield _close(now_lost - lost * (1 - forward.RETURN), rows.sum() * forward.LOSS)
        total = module.likelihood(moved, now_lost, marks, ahead)
        yield _close(total, (expected @ ahead).sum() + now_lost * forward.ANY_LENGTH)
        place = module.settle(moved, marks, ahead, 0.5, state)
        yield _close(state, np.pad(expected / 2, ((0, 0), (pad, pad))))
        yield _close(place, (expected / 2 @ (ahead * (np.arange(BAND) - MIDDLE))).sum())


def _choose_symbols(module: Any, rng: Any) -> Iterator[bool]:
    nearest = sorted(range(BAND), key=lambda c: (abs(c - MIDDLE + 0.5), -c))
    for q, reads, gaps in product((CHOICES, CHOICES + 1, 300), (1, 3), (0, 0.7)):
        windows = np.where(rng.random((reads, BAND)) < gaps, -1, rng.integers(q + 1, size=(reads, BAND)))
        windows[0, [0, MIDDLE, MIDDLE + 1]] = 7, 0, q
        seen = [s for s in dict.fromkeys(windows.T[nearest].flat) if 0 <= s < q]
        symbols = np.zeros(CHOICES + 1, np.int64)
        count = module.choose_symbols(windows, q, symbols)
        yield symbols[:count].tolist() == ([*seen[:CHOICES], q + 1] if q > CHOICES else list(range(q)))


def _log_product(module: Any, _: Any) -> Iterator[bool]:
    """No product of these factors fits a float."""
    for factor, count in product((1e-38, 1e38), (0, 8, 100)):
        yield _close(module.log_product(np.full(count, factor), 2.0), count * np.log(factor) + np.log(2))


def _twin_of(module: Any, _: Any) -> Iterator[bool]:
    places = np.array([[0, 0], [0, 2], [2, 0], [1, -1], [0, 0], [0, 0]]) * NEAR
    endings = np.array([7, 1, 1, 1, 1, 1])
    yield [module.twin_of(new, endings, places) for new in range(6)] == [0, 1, 2, 2, 3, 3]


def _best_paths(module: Any, rng: Any) -> Iterator[bool]:
    """Each depth has two nodes, and each node an edge from both. Every path is listed by brute force."""
    n, end = 4, 9
    edges = [(0, s, 1 + s) for s in (0, 1)]
    edges += [(v, rng.integers(9), v + 2 + v % 2 - s) for v, s in product(range(1, end - 2), (0, 1))]
    edges += [(v, 0, end) for v in (end - 2, end - 1)]
    lattice = Lattice(*np.zeros((4, 20), np.int64), *np.zeros((2, 20)))
    lattice.best[0], paths = 1, {0: [(1.0, ())]}
    for node in range(1, end + 1):
        into = {e: rng.random() for e, edge in enumerate(edges, 1) if edge[2] == node}
        paths[node] = []
        for e, mass in into.items():
            source, symbol, _ = edges[e - 1]
            module.link(lattice, e, source, symbol, node, mass)
            paths[node] += [(p * mass / sum(into.values()), (*x, symbol)) for p, x in paths[source]]
        module.close(lattice, node, sum(into.values()))
    ranked = sorted(paths[end], reverse=True)
    for room, least, count in ((30, 0, 16), (5, 0, 5), (30, 1, 1)):
        words, shares = np.full((room, n), -7), np.zeros(room)
        yield module.best_paths(lattice, end, least, words, shares) == count
        yield words[:count].tolist() == [list(x[:n]) for _, x in ranked[:count]]
        yield _close(shares[:count], [p for p, _ in ranked[:count]])
        yield module.best_paths(lattice, end, shares[count - 1], words, shares) == max(count - 1, 1)


def _orient(module: Any, rng: Any) -> Iterator[bool]:
    def turned(read: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(3 - base if base < 4 else base for base in read[::-1])

    def stretches(read: tuple[int, ...]) -> list[tuple[int, ...]]:
        found = (read[i : i + STRETCH] for i in range(len(read) - STRETCH + 1))
        return [stretch for stretch in found if max(stretch) < 4]

    def pieces() -> list[tuple[int, ...]]:
        """A word of mostly one base has stretches that differ in one place, or not at all."""
        word = np.where(rng.random(30) < rng.choice((0, 0.9)), rng.integers(4), rng.integers(4, size=30))
        cut = (word[i : i + STRETCH + MARGIN + rng.integers(-2, 4)] for i in rng.integers(10, size=4))
        reads = (tuple(np.where(rng.random(len(x)) < 0.03, rng.integers(6), x).tolist()) for x in cut)
        return [turned(read) if rng.integers(2) else read for read in reads]

    just_enough = (*rng.integers(4, size=STRETCH + MARGIN - 2).tolist(), 3)
    one_unknown = ([just_enough, (4, *turned(just_enough)[lost:])] for lost in (0, 1))
    nothing_before = [turned((*[0] * (STRETCH - 1), 1) * MARGIN)]
    for reads in (*one_unknown, nothing_before, *(pieces() for _ in range(40))):
        expected, seen = [], set[tuple[int, ...]]()
        for read in reads:
            against = sum((turned(stretch) in seen) - (stretch in seen) for stretch in stretches(read))
            expected.append(turned(read) if against >= MARGIN else read)
            seen.update(stretches(expected[-1]))
        flat = np.concatenate(reads)
        yield module.orient(flat, np.cumsum([0, *map(len, reads)])) == (reads != expected)
        yield np.array_equal(flat, np.concatenate(expected))


CHECKS: dict[str, list[Callable[[Any, Any], Iterator[bool]]]] = {
    "forward": [_look, _one_symbol],
    "lattice": [_choose_symbols, _log_product, _twin_of, _best_paths],
    "orient": [_orient],
}


def hold(name: str, module: Any) -> bool:
    return all(all(check(module, np.random.default_rng(0))) for check in CHECKS[name])
