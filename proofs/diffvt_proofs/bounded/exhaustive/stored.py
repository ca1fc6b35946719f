"""A user's encoder gives the codewords that a code of the library stores."""

from collections.abc import Iterable, Iterator
from functools import partial
from math import ceil
from operator import ne
from typing import Any

import numpy as np
from numpy.typing import NDArray

from diffvt_proofs.bounded.exhaustive.blocks import words_at
from diffvt_proofs.core import replay
from diffvt_proofs.core.checks import EXHAUSTIVE, MATCHES, Check, Engine, power
from diffvt_proofs.core.results import Outcome
from diffvt_proofs.symbolic.lanes import evaluate
from diffvt_proofs.usercode import asking, timing
from diffvt_proofs.usercode.batches import Batch
from diffvt_proofs.usercode.cosets import defined
from diffvt_spec.words import Word

BLOCK = 1 << 14
SHARD = 1 << 20


class StoredBySearch(Engine):
    property = MATCHES
    method = EXHAUSTIVE

    def applies(self, check: Check) -> bool:
        return check.encoder is not None

    def cover(self, check: Check) -> str:
        return f"every message of {defined(check.code).k} symbols"

    def size(self, check: Check) -> str:
        return f"{check.code.q}^{defined(check.code).k} messages"

    def cost(self, check: Check) -> float:
        messages = power(check.code.q, defined(check.code).k)
        return messages * (encode_seconds(check) if messages < 1e12 else 1e-5)

    def shards(self, check: Check) -> int:
        return ceil(power(check.code.q, defined(check.code).k) / SHARD)

    def run(self, check: Check, shard: int) -> Outcome:
        code = defined(check.code)
        numbers = range(shard * SHARD, min((shard + 1) * SHARD, code.q**code.k))
        blocks = (np.array(numbers[low : low + BLOCK]) for low in range(0, len(numbers), BLOCK))
        return on_blocks(check, (words_at(block, code.q, code.k) for block in blocks))


def on_blocks(check: Check, blocks: Iterable[NDArray[Any]]) -> Outcome:
    """A message that the spec's encoder refuses has no stored word, and is left out."""
    code, cases = defined(check.code), 0

    def batches() -> Iterator[Batch]:
        nonlocal cases
        for block in blocks:
            if len(messages := block[evaluate(lambda m: (code.accepts(m),), block, code.q)[:, 0] == 1]):
                cases += len(messages)
                yield Batch(code, None, messages, None, evaluate(code.encode, messages, code.q))

    for found in asking.surprises(check.encoder, batches()):
        word = list(code.encode(found.given))
        replay.confirmed({} if word == found.answer else None)
        got, remark = asking.confirmed(check.encoder, found, partial(ne, word))
        shown = {"message": list(found.given), "word": word, "got": str(got) if isinstance(got, str) else got}
        return Outcome(cases, shown | {"problem": "the library stores this message as another word"} | remark)
    return Outcome(cases)


def encode_seconds(check: Check) -> float:
    tried = timing.seconds_per_call(_encode_one, check, defined(check.code)) if check.code.n <= 100_000 else 0
    return tried + check.code.n * 1e-7


def _encode_one(check: Check, x: Word) -> float:
    code = defined(check.code)
    return asking.seconds_per_row(check.encoder, Batch.of(code, None, [x[: code.k]]))
