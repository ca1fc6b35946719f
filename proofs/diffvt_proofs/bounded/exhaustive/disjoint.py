"""Disjoint balls, by walking the reads: no two words that can cause a read may share a label."""

from collections import Counter
from functools import lru_cache
from math import inf

import numpy as np
from numpy.typing import NDArray

from diffvt._kernels.jit import kernel
from diffvt_proofs.bounded.exhaustive.blocks import Block, free_symbols, locate, word_at
from diffvt_proofs.bounded.exhaustive.clashes import find_clash
from diffvt_proofs.bounded.exhaustive.labels import coset_sizes, label_numbers, label_seconds
from diffvt_proofs.core import replay
from diffvt_proofs.core.checks import DISJOINT, EXHAUSTIVE, Check, Engine, cosets_and_windows, power
from diffvt_proofs.core.estimates import choices, is_burst
from diffvt_proofs.core.results import Outcome
from diffvt_proofs.core.shapes import (
    Group,
    confuses_all,
    confusing_groups,
    read_of_any_two,
    shape_seconds,
)
from diffvt_proofs.usercode.codes import as_user_code, is_own
from diffvt_proofs.usercode.timing import pace
from diffvt_spec.code import Code
from diffvt_spec.errors import ErrorModel

BLOCK_WORDS = 1 << 20
"""The largest table of labels for one head."""

MAX_WORDS = 1 << 41
"""The search packs a word's number and a place in its block into 63 bits."""

LISTING_SECONDS = 60.0
MAX_SOURCES = 1 << 20
MAX_CELLS = 1 << 25
"""What a block may hold: ways to undo one read, and entries of one array. Beyond them, it is refused."""


class DisjointBySearch(Engine):
    property = DISJOINT
    method = EXHAUSTIVE

    def applies(self, check: Check) -> bool:
        return check.code.errors.has_shapes and not as_user_code(check.code).is_listed

    def prepare(self) -> None:
        block = Block(Group(0, None, ((),)), (), 1, 2)
        find_clash(block, numbers := np.arange(2, dtype=np.int32))
        _largest(numbers)

    def cover(self, check: Check) -> str:
        return cosets_and_windows(check.code)

    def size(self, check: Check) -> str:
        return f"{check.code.q}^{check.code.n} words{pace(label_seconds(check.code))}"

    def cost(self, check: Check) -> float:
        code, words = check.code, power(check.code.q, check.code.n)
        if words > MAX_WORDS:  # No budget helps. A time is given where that is the plainer reason.
            return words * min(code.n, 1000) * 2e-9 if words > 1e18 else inf
        if confuses_all(code):
            return words * (label_seconds(code) + 1e-7) + shape_seconds(code) if words <= MAX_CELLS else inf
        if not isinstance(code.errors, ErrorModel) and shape_seconds(code) > LISTING_SECONDS:
            return inf
        return shape_seconds(code) + sum(_cost(code, *kind) for kind in _kinds(code))

    def shards(self, check: Check) -> int:
        return 1 if confuses_all(check.code) else sum(count for _, _, count in _parts(check.code))

    def run(self, check: Check, shard: int) -> Outcome:
        code = check.code
        if confuses_all(code):
            return _distinct_labels(code)
        parts = _parts(code)
        part, index = locate(shard, [count for _, _, count in parts])
        group, fixed, _ = parts[part]
        block = Block(group, word_at(index, code.q, fixed), code.n, code.q)
        # Each word is counted once: in the first group, by the block whose prefix it starts with.
        own = [block.prefix] if part == 0 else []
        heads = block.heads + [head for head in own if head not in block.heads]
        numbers = label_numbers(code, heads)
        largest = _largest(numbers[: code.q**code.n]) if heads[0] == () else None
        if found := find_clash(block, numbers):
            return Outcome(0, replay.confirmed(replay.collision(code, *found, group.window)), largest=largest)
        if not own:
            return Outcome(0, cosets={})
        start = sum(code.q ** (code.n - len(head)) for head in heads[: heads.index(block.prefix)])
        own_numbers = numbers[start : start + code.q ** (code.n - fixed)]
        counted = is_own(code) and fixed > 0
        cosets = coset_sizes(as_user_code(code), block.prefix, own_numbers) if counted else None
        return Outcome(int(np.count_nonzero(own_numbers)), cosets=cosets, largest=largest)


def _largest(numbers: NDArray[np.int32]) -> int:
    sizes = np.zeros(int(numbers.max()) + 1, np.int64)
    _count(numbers, sizes)
    return int(sizes[1:].max(initial=0))


@kernel
def _count(numbers: NDArray[np.int32], sizes: NDArray[np.int64]) -> None:
    """`np.bincount` would first copy the numbers to 64 bits, which takes longer than counting them."""
    for number in numbers:
        sizes[np.uint32(number)] += 1


def _fixed(code: Code, length: int) -> int:
    return min(code.n - free_symbols(code.q, code.n, BLOCK_WORDS), length)


@lru_cache(maxsize=64)
def _parts(code: Code) -> list[tuple[Group, int, int]]:
    """Each group that can confuse two words, the length of its prefixes, and their number."""
    clean = Group(code.n, None, (tuple(range(1, code.n + 1)),))  # If there is none, this counts the words.
    groups = confusing_groups(code) or (clean,)
    return [(group, fixed := _fixed(code, group.length), code.q**fixed) for group in groups]


def _distinct_labels(code: Code) -> Outcome:
    """When any two words share a read, no two may share a label."""
    numbers = label_numbers(code, [()])
    sizes = np.bincount(numbers)
    sizes[0] = 0
    if sizes.max() < 2:
        return Outcome(int(sizes.sum()), largest=int(sizes.max()))
    x, y = (word_at(i, code.q, code.n) for i in np.flatnonzero(numbers == sizes.argmax())[:2].tolist())
    found = replay.collision(code, x, y, read_of_any_two(code, x, y), None)
    return Outcome(0, replay.confirmed(found), largest=int(sizes.max()))


def _kinds(code: Code) -> list[tuple[int, int, float, int]]:
    """The groups, estimated where they are many: read length, symbols lost, shapes, and how many groups."""
    errors, n = code.errors, code.n
    if not isinstance(errors, ErrorModel):
        losses = [
            (group.length, [n - sum(map(bool, shape)) for shape in group.shapes])
            for group, _, _ in _parts(code)
        ]
        return [(length, lost, count, 1) for length, each in losses for lost, count in Counter(each).items()]
    windows = 1 if code.window_size is None else n + 1
    kinds = [(n, 1, float(n), 1)] * errors.sub
    if errors.kind == "indels":
        return [*kinds, (max(0, n - errors.t), errors.t, choices(n, errors.t), 1)]
    for size in errors.sizes[:64]:
        places = min(n, code.window_size or n) - size + 1
        kinds.append((max(0, n - size), size, float(max(places, 1)), windows))
    return kinds


def _cost(code: Code, length: int, lost: int, shapes: float, groups: int) -> float:
    q, fixed = code.q, _fixed(code, length)
    sources = shapes * power(q, lost)
    # A block needs one more table for each way to lose symbols within its prefix.
    tables = min(shapes, fixed + 1 if is_burst(code.errors) else choices(fixed + lost + 1, lost))
    labels = tables * power(q, code.n - fixed)
    if sources > MAX_SOURCES or max(sources * power(q, (length - fixed + 1) // 2), labels / 4) > MAX_CELLS:
        return inf
    search = sources * (power(q, length - fixed) * 1.5e-9 + 6e-6)
    return groups * power(q, fixed) * (search + labels * label_seconds(code) + code.n * 1e-4)
