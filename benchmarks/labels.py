"""Labels as a user would write them, for the benchmarks of `every_n`."""

from itertools import accumulate, pairwise

Word = tuple[int, ...]


def vt(x: Word, q: int, alpha: int, beta: int) -> int:
    return sum(i * s for i, s in enumerate(x, 1)) % (alpha * len(x) + beta)


def diff_vt_mod(x: Word, q: int, M: int) -> int:
    return sum(i * ((a - b) % q) for i, (a, b) in enumerate(pairwise((*x, 0)), 1)) % M


def diff_vt(x: Word, q: int, alpha: int = 4, beta: int = 0) -> int:
    return diff_vt_mod(x, q, alpha * len(x) + beta)


def vt_planes(x: Word, q: int) -> tuple[int, int]:
    return vt(tuple(s % 2 for s in x), 2, 2, 0), vt(tuple(s // 2 for s in x), 2, 2, 0)


def diff_vt_planes(x: Word, q: int) -> tuple[int, int]:
    return diff_vt(tuple(s % 2 for s in x), 2, 2), diff_vt(tuple(s // 2 for s in x), 2, 2)


def with_weight(x: Word, q: int, beta: int) -> tuple[int, int]:
    return vt(x, q, 2, beta), sum(x) % 4


def run_ranks(x: Word, q: int) -> tuple[int, ...] | None:
    if len(x) % 2:
        return None
    ranks = list(accumulate(int(a != b) for a, b in pairwise((0, *x))))
    return sum(ranks) % (len(x) + 1), sum(x[::2]) % 4, sum(x[1::2]) % 4, ranks[-1] % 5


def short_runs(x: Word, q: int) -> int | None:
    if any(x[i] == x[i + 1] == x[i + 2] == x[i + 3] for i in range(len(x) - 3)):
        return None
    return diff_vt(x, q)
