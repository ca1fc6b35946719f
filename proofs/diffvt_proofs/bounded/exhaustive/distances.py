"""Disjoint balls for a list of words, by comparing every two of them.

That is cheaper than walking their reads if the words are few or the balls are large, and it needs no kernel.
It is also how a sheet with groups, parts or short indexes is checked.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from math import ceil
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from diffvt_proofs.bounded.exhaustive.closeness import Closeness, closeness
from diffvt_proofs.bounded.exhaustive.walk import DisjointByWalk
from diffvt_proofs.core import replay
from diffvt_proofs.core.checks import DISJOINT, EXHAUSTIVE, Check, Engine, Pairs
from diffvt_proofs.core.results import MAX_PAIRS, Outcome
from diffvt_proofs.usercode.codebook import Block, Codebook, blocks
from diffvt_proofs.usercode.codes import UserCode, as_user_code
from diffvt_proofs.usercode.timing import send_seconds
from diffvt_proofs.usercode.words import Words, groups_meet
from diffvt_spec.words import Word

SHARD_PAIRS = 1 << 22

KERNEL_SECONDS = 1.0
"""What a walk is charged for its kernels. They load sooner than that, but take far longer to compile."""


class _Job(NamedTuple):
    """If the block is large and has one stretch, `walk` is the cheaper check of its words as a plain list."""

    block: Block
    seconds: float
    walk: Check | None


class DisjointByDistance(Engine):
    property = DISJOINT
    method = EXHAUSTIVE

    def applies(self, check: Check) -> bool:
        """It calls no user's function, since every process must choose the same engine."""
        code = as_user_code(check.code)
        if isinstance(code, Codebook) and not code.is_plain:
            return True
        return code.is_listed and code.errors.has_shapes and self._seconds(check) < _walking_seconds(check)

    def size(self, check: Check) -> str:
        return f"every pair of {as_user_code(check.code).input_text}"

    def _seconds(self, check: Check) -> float:
        code = as_user_code(check.code)
        if isinstance(code, Codebook) and not code.is_plain:
            return sum(job.seconds for job in _jobs(code))
        kinds = len(code.lengths)
        return _closeness(code).seconds(code.n, code.input_count**2 / 2, kinds * (kinds + 1) // 2)

    def cost(self, check: Check) -> float:
        code = as_user_code(check.code)
        return self._seconds(check) + code.takes_messages * code.input_count * send_seconds(code)

    def shards(self, check: Check) -> int:
        code = as_user_code(check.code)
        pairs = code.input_count**2 / 2
        if isinstance(code, Codebook) and not code.is_plain:
            pairs = sum(job.block.pairs for job in _jobs(code) if not job.walk)
        return max(1, ceil(min(pairs / SHARD_PAIRS, code.input_count / _closeness(code).side)))

    def run(self, check: Check, shard: int) -> Outcome:
        code = _codebook(as_user_code(check.code))
        cases, largest = len(code.words) * (shard == 0), code.words.largest_group()
        close = next(filter(len, _colliding(code, shard, self.shards(check))), None)
        if close is None:
            return Outcome(cases, largest=largest)
        x, y = close[0].tolist()
        compared, reads = code.compared(x, y), _reads(code, x, y)
        holds = groups_meet(code.words.group(x), code.words.group(y)) and all(
            replay.reaches(code, word, read)
            for words, read in zip(compared, reads, strict=True)
            for word in filter(None, words)
        )
        found = {
            "words": [[symbol for pair in compared for symbol in pair[side]] for side in (0, 1)],
            "read": [symbol for read in reads for symbol in read],
            **as_user_code(check.code).origin([x, y]),
        }
        if code.words.parts is not None:
            parts = zip(compared, reads, strict=True)
            found["parts"] = [{"words": list(map(list, words)), "read": list(read)} for words, read in parts]
        return Outcome(cases, replay.confirmed(found if holds else None), largest=largest)

    def pairs(self, check: Check) -> Pairs | None:
        code, found, count = _codebook(as_user_code(check.code)), [np.empty((0, 2), np.intp)], 0
        for close in _colliding(code, 0, 1):
            found.append(close)
            if (count := count + len(close)) > MAX_PAIRS:
                break
        rows = np.concatenate(found)
        rows = rows[np.lexsort(rows.T[::-1])][:MAX_PAIRS]
        return Pairs(rows, (_reads(code, x, y) for x, y in rows), count < MAX_PAIRS)


def _walking_seconds(check: Check) -> float:
    return DisjointByWalk().walking_seconds(check) + KERNEL_SECONDS


def _codebook(code: UserCode) -> Codebook:
    if isinstance(code, Codebook):
        return code
    return Codebook(n=code.n, q=code.q, model=code.model, words=code.listed())


@lru_cache(maxsize=2)
def _closeness(code: UserCode) -> Closeness:
    return closeness(code)


def _reads(code: Codebook, x: int, y: int) -> list[Word]:
    return [_closeness(code).read(*words) if words[0] else () for words in code.compared(x, y)]


@lru_cache(maxsize=2)
def _jobs(code: Codebook) -> list[_Job]:
    def job(block: Block) -> _Job:
        lengths = [max(map(len, pair)) for pair in block.stretches]
        seconds = sum(_closeness(code).seconds(n, block.pairs, 1) for n in lengths)
        if code.is_plain or len(lengths) != 1 or seconds < KERNEL_SECONDS or not code.errors.has_shapes:
            return _Job(block, seconds, None)
        sides = zip(_sides(block), block.stretches[0], strict=False)
        words = Words.stacked([code.words.cut(*side) for side in sides], code.q)
        walk = Check("", DISJOINT, EXHAUSTIVE, replace(code, n=lengths[0], words=words))
        walking = _walking_seconds(walk)
        return _Job(block, walking, walk) if walking < seconds else _Job(block, seconds, None)

    return list(map(job, blocks(code)))


def _sides(block: Block) -> list[NDArray[np.intp]]:
    return [block.ours] if block.ours is block.theirs else [block.ours, block.theirs]


def _colliding(code: Codebook, shard: int, shards: int) -> Iterator[NDArray[np.intp]]:
    """Rows of two numbers, the smaller first. Over all shards, each colliding pair comes once."""
    for place, (block, _, walk) in enumerate(_jobs(code)):
        turn = (shard - place) % shards
        if walk is None:
            yield from _compared(code, block, turn, shards)
        elif turn == 0:
            yield from _walked(code, block, walk)


def _walked(code: Codebook, block: Block, walk: Check) -> Iterator[NDArray[np.intp]]:
    pairs = DisjointByWalk().pairs(walk)
    assert pairs
    if block.ours is block.theirs:
        yield block.ours[pairs.numbers]
    elif pairs.is_complete:
        across = (pairs.numbers < len(block.ours)).sum(axis=1) == 1
        yield np.sort(np.concatenate(_sides(block))[pairs.numbers[across]])
    else:  # Pairs within one side have filled the list.
        yield from _compared(code, block, 0, 1)


def _compared(code: Codebook, block: Block, turn: int, turns: int) -> Iterator[NDArray[np.intp]]:
    """A square of pairs at a time. Each stretch is compared only for the words that are still suspect."""
    test, is_within = _closeness(code), block.ours is block.theirs
    for top in range(0, len(block.ours), test.side)[turn::turns]:
        for left in range(0, top + 1 if is_within else len(block.theirs), test.side):
            ours, theirs = block.ours[top : top + test.side], block.theirs[left : left + test.side]
            close = ours[:, None] > theirs if is_within else np.ones((len(ours), len(theirs)), bool)
            for first, second in block.stretches:
                if len(ours):
                    close &= test.among(code.words.cut(ours, first), code.words.cut(theirs, second))
                    rows, columns = close.any(axis=1), close.any(axis=0)
                    ours, theirs, close = ours[rows], theirs[columns], close[rows][:, columns]
            i, j = np.nonzero(close)
            yield np.sort(np.column_stack([ours[i], theirs[j]]))
