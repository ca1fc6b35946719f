"""Disjoint balls for a list of words under t errors anywhere, by the distance between every two of them.

Such a ball has about nᵗ reads, which is too many to walk for long words. Where the errors are the steps of a
distance, two balls meet just when their words are at most 2t apart.
"""

from functools import lru_cache
from math import ceil
from typing import Any

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.process import cdist

from diffvt_proofs.bounded.exhaustive.walk import DisjointByWalk
from diffvt_proofs.core import replay
from diffvt_proofs.core.alignment import common_read, metric
from diffvt_proofs.core.checks import DISJOINT, EXHAUSTIVE, Check, Engine, Pairs
from diffvt_proofs.core.results import MAX_PAIRS, Outcome
from diffvt_proofs.usercode.codes import as_user_code
from diffvt_proofs.usercode.timing import send_seconds
from diffvt_proofs.usercode.words import Words

SHARD_PAIRS = 1 << 22


class DisjointByDistance(Engine):
    property = DISJOINT
    method = EXHAUSTIVE

    def applies(self, check: Check) -> bool:
        """It calls no user's function, since every process must choose the same engine."""
        code = as_user_code(check.code)
        return (
            code.is_listed
            and metric(code.errors) is not None
            and self._seconds(check) < DisjointByWalk().walking_seconds(check)
        )

    def size(self, check: Check) -> str:
        return f"every pair of {as_user_code(check.code).input_text}"

    def _seconds(self, check: Check) -> float:
        return as_user_code(check.code).input_count ** 2 / 2 * check.code.n * ceil(check.code.n / 64) * 1e-9

    def cost(self, check: Check) -> float:
        return self._seconds(check) + as_user_code(check.code).input_count * send_seconds(check.code)

    def shards(self, check: Check) -> int:
        count = int(as_user_code(check.code).input_count)
        return min(count, ceil(count**2 / SHARD_PAIRS))

    def _close(self, check: Check, shard: int) -> tuple[int, NDArray[np.intp]]:
        """How many words the shard has, and each pair of one of them with an earlier word that is close."""
        words, (distance, t) = as_user_code(check.code).listed(), _metric(check)
        start, stop = (len(words) * part // self.shards(check) for part in (shard, shard + 1))
        texts, limit = _texts(words), 2 * min(t, check.code.n)
        distances = cdist(
            texts[start:stop], texts[:stop], scorer=distance.distance, score_cutoff=limit, dtype=np.int32
        )
        return stop - start, (np.argwhere(np.tril(distances <= limit, start - 1)) + np.array([start, 0]))[
            :, ::-1
        ]

    def run(self, check: Check, shard: int) -> Outcome:
        code, (count, close) = as_user_code(check.code), self._close(check, shard)
        if not len(close):
            return Outcome(count, largest=len(code.listed()))
        words = [code.listed()[number] for number in close[0]]
        read = common_read(check.code, *words)
        found = {"words": list(map(list, words)), "read": list(read), **code.origin(close[0].tolist())}
        holds = replay.overlap(code, words, [read])
        return Outcome(count, replay.confirmed(found if holds else None), largest=len(code.listed()))

    def pairs(self, check: Check) -> Pairs | None:
        words, found, count = as_user_code(check.code).listed(), [], 0
        for shard in range(self.shards(check)):
            found.append(self._close(check, shard)[1])
            if (count := count + len(found[-1])) > MAX_PAIRS:
                break
        rows = np.unique(np.concatenate(found), axis=0)[:MAX_PAIRS]
        return Pairs(
            rows, lambda row: common_read(check.code, *(words[i] for i in rows[row])), count <= MAX_PAIRS
        )


def _metric(check: Check) -> tuple[Any, int]:
    found = metric(check.code.errors)
    assert found
    return found


@lru_cache(maxsize=1)
def _texts(words: Words) -> list[str]:
    return ["".join(map(chr, words[i])) for i in range(len(words))]
