"""Labels as machines that are built by hand, and brute force to compare with."""

from collections import defaultdict
from functools import cache
from itertools import product

from diffvt_proofs.core.machine import Machine, Step


def machine(q, moduli, step, start=None):
    """`step(state, symbol)` gives None, or the next state and (f, g, h) for each residue. q ends a word."""
    states, rows = [start], []
    for state in states:
        rows.append([])
        for symbol in range(q + 1):
            if (found := step(state, symbol)) is not None:
                after = start if symbol == q else found[0]
                states += [after] * (after not in states)
                found = Step(states.index(after), tuple(found[1]))
            rows[-1].append(found)
    return Machine(q, tuple(map(tuple, rows)), tuple(moduli))


def vt(alpha, beta):
    return machine(2, [(alpha, beta)], lambda _, s: (None, [(s % 2, 0, 0)]))


def _difference(last, symbol, q):
    return ((last - symbol) % q, -((last - symbol) % q), 0)


def diff_vt(q, alpha, beta=0):
    return machine(
        q, [(alpha, beta)], lambda last, s: (s, [(0, 0, 0) if last is None else _difference(last, s, q)])
    )


def vt_planes():
    return machine(4, [(2, 0)] * 2, lambda _, s: (None, [(s % 2, 0, 0), (s // 2 % 2, 0, 0)]))


def diff_vt_planes():
    def step(last, s):
        return s, [(0, 0, 0) if last is None else _difference(last >> j, s % 4 >> j, 2) for j in (0, 1)]

    return machine(4, [(2, 0)] * 2, step)


def with_weight(alpha, beta):
    return machine(2, [(alpha, beta), (0, 4)], lambda _, s: (None, [(s % 2, 0, 0), (0, s % 2, 0)]))


def run_ranks():
    """At even n: the sum of the run numbers of 0x, the sums of each row, and the last run's number."""

    def step(state, s):
        last, odd = state
        if s == 2:
            return None if odd else (None, [(0, 0, 0)] * 4)
        new = int(s != last)
        return (s, 1 - odd), [(-new, new, new), (0, s * odd, 0), (0, s * (1 - odd), 0), (0, new, 0)]

    return machine(2, [(1, 1), (0, 4), (0, 4), (0, 5)], step, (0, 0))


TABLE = [
    ("VT mod n + 1", vt(1, 1), "single", 4, None),
    ("VT mod 2n", vt(2, 0), "edit", 4, None),
    ("Diff-VT", diff_vt(4, 4), "single", 4, None),
    ("binary Diff-VT", diff_vt(2, 2), "upto:2", 4, None),
    ("two planes mod 2n", vt_planes(), "edit", 4, None),
    ("two planes of Diff-VT", diff_vt_planes(), "upto:2", 4, None),
    ("VT mod n + 1000", vt(1, 1000), "edit", 4, 1001),
    ("Diff-VT mod 3n + 200", diff_vt(4, 3, 200), "single", 4, 201),
    ("2n - 3 with the weight", with_weight(2, -3), "burst:2/1", 4, None),
    ("2n - 4 with the weight", with_weight(2, -4), "burst:2/1", 4, 4),
    ("ranks of runs", run_ranks(), "burst:3/1", 6, None),
]
"""A name, a machine, its errors, the first length, and the least that fails."""


@cache
def confusable(errors, n, q, window):
    """Every two words that share a read. `errors` lists (lost, new), with "swap" for two neighbours."""
    sources = defaultdict(set)
    for x in product(range(q), repeat=n):
        for first in range(n + 1) if window else [0]:
            sources[first, x].add(x)
            for error in errors:
                lost, new = (2, 2) if error == "swap" else error
                for i in range(first, n - lost + 1):
                    if not window or i + max(lost, new) <= first + window:
                        for put in [(x[i + 1], x[i])] if error == "swap" else product(range(q), repeat=new):
                            sources[first, x[:i] + put + x[i + lost :]].add(x)
    return {(x, y) for words in set(map(frozenset, sources.values())) for x in words for y in words if x < y}


ERRORS = {
    "single": ((1, 0), (0, 1)),
    "edit": ((1, 0), (0, 1), (1, 1)),
    "burst:2": ((2, 0), (0, 2)),
    "upto:2": ((1, 0), (0, 1), (2, 0), (0, 2)),
    "burst:2+sub": ((2, 0), (0, 2), (1, 1)),
    "burst:2/1": ((2, 1),),
    "burst:1/2": ((1, 2),),
    "burst:3/1": ((3, 1),),
    "burst:2/2": ((2, 2),),
    "burst:0/1": ((0, 1),),
    "swap": ("swap",),
    "swap+sub": ("swap", (1, 1)),
    "subs:1": ((1, 1),),
    "dels:1 or swap": ((1, 0), "swap"),
    "burst:2/1 or single": ((2, 1), (1, 0), (0, 1)),
}


def least_failure(label, errors, q, lengths, window=None):
    for n in lengths:
        labels = {x: label(x) for x in product(range(q), repeat=n)}
        if any(
            labels[x] is not None and labels[x] == labels[y]
            for x, y in confusable(ERRORS[errors], n, q, window)
        ):
            return n
    return None


def random_machine(rng, q):
    """Weighted sums of terms of two neighbours, perhaps with a limit on runs, a parity or only even n."""
    limit, even, parity = rng.choice([0, 0, 0, 2, 3]), rng.random() < 0.15, rng.random() < 0.1
    table = rng.choices(range(3), k=q * q)
    kinds = [
        lambda a, b, p: b,
        lambda a, b, p: (a - b) % q,
        lambda a, b, p: int(a <= b),
        lambda a, b, p: int(a != b),
        lambda a, b, p: table[a * q + b],
        *[lambda a, b, p: p] * parity,
    ]
    residues, moduli = [], []
    for _ in range(rng.choice([1, 1, 2, 2, 3])):
        weights = rng.choice([(1, 0, 0), (1, 0, 0), (1, -1, 0), (2, 1, 0), (-1, 1, 1), (0, 1, 0), (1, 0, 1)])
        residues.append((rng.choice(kinds[:2] + kinds), weights))
        linear = (rng.randint(1, 2 * q), rng.randint(0, 4))
        moduli.append(rng.choice([linear] * 4 + [(0, rng.randint(2, 9)), (0, 0), (rng.randint(2, 6), -1)]))

    def step(state, s):
        last, run, odd, ones = state
        run = (run + 1 if s == last else 1) * bool(limit)
        if run > limit or (s == q and odd):
            return None
        ones = (ones + s) % 2 * parity
        terms = [(kind(last, s % q, ones), weights) for kind, weights in residues]
        return (s, run, (1 - odd) * even, ones), [tuple(t * w for w in weights) for t, weights in terms]

    return machine(q, moduli, step, (0, 0, 0, 0))
