"""Seeded labels as plain functions, with constraints and running values, for the trellis and `build`."""

from collections import defaultdict
from functools import partial
from itertools import product


def vt(x, q, M=None):
    return sum(i * s for i, s in enumerate(x, 1)) % (len(x) + 1 if M is None else M)


def diff_vt(x, q, M=None):
    y = [(a - b) % q for a, b in zip(x, (*x[1:], 0), strict=True)]
    return sum(i * s for i, s in enumerate(y, 1)) % (q * len(x) if M is None else M)


def short_runs(x, q):
    if any(x[i] == x[i + 1] == x[i + 2] == x[i + 3] for i in range(len(x) - 3)):
        return None
    return diff_vt(x, q)


def mixed(x, q, kind, rule, times, extra, M):
    total = parity = run = longest = rank = 0
    for i, s in enumerate(x):
        before = x[i - 1] if i else 0
        parity, rank = (parity + s) % 2, rank + (s != before)
        run = run + 1 if s == before else 1
        longest = max(longest, run)
        total += [
            (i + 1) * s,
            i * ((before - s) % q),
            (i + 1) * parity,
            rank,
            (i + 1) ** 2 * s,
            -(i + 2) * s,
        ][kind]
    total %= times * M
    if rule == 1 and longest > 2:
        return None
    if rule == 2 and total != 0:
        return None
    if rule == 3 and sum(x) != len(x) * (q - 1) // 2:
        return None
    if rule == 4 and not 1 <= sum(s % 2 for s in x) <= len(x) - 2:
        return None
    if rule == 5 and (x[0] == 0 or parity):
        return None
    return [total, (total, sum(x) % (2 * q)), (total, sum(x)), total * q + sum(x) % q][extra]


def random_label(rng):
    """It still needs its modulus, M."""
    return partial(
        mixed,
        kind=rng.randrange(6),
        rule=rng.randrange(7),
        times=rng.choice([1, 1, 2]),
        extra=rng.randrange(4),
    )


def cosets(function, n, q):
    """Each in lexicographic order, and by its first word."""
    found = defaultdict(list)
    for x in product(range(q), repeat=n):
        found[function(x, q)].append(x)
    found.pop(None, None)
    return dict(found)


def is_disjoint(function, n, q, errors):
    balls = [[errors.ball(x, q) for x in words] for words in cosets(function, n, q).values()]
    return all(sum(map(len, each)) == len(set().union(*each)) for each in balls)
