"""A decoder written in Python, on every word and every read in its ball."""

import time
from collections import Counter
from functools import lru_cache
from math import ceil
from random import Random

from diffvt_proofs.bounded.exhaustive.labels import HOPELESS
from diffvt_proofs.core import replay
from diffvt_proofs.core.checks import EXHAUSTIVE, ROUND_TRIP, Check, Engine, cosets_and_windows
from diffvt_proofs.core.estimates import ball_size
from diffvt_proofs.core.results import MAX_COSETS, Outcome
from diffvt_proofs.core.samples import sample_reads
from diffvt_proofs.core.shapes import windows
from diffvt_proofs.usercode import timing
from diffvt_proofs.usercode.codes import as_user_code
from diffvt_proofs.usercode.functions import functions_in
from diffvt_proofs.usercode.labels import frozen, name_of
from diffvt_spec.words import Word

BLOCK_READS = 1 << 15


class DecoderBySearch(Engine):
    property = ROUND_TRIP
    method = EXHAUSTIVE

    def applies(self, check: Check) -> bool:
        return check.decoder is not None

    def cover(self, check: Check) -> str:
        return cosets_and_windows(check.code)

    def size(self, check: Check) -> str:
        reads, words = timing.ball_figures(check.code)[0], as_user_code(check.code).input_text
        return f"{words} with about {reads:.3g} reads each{timing.pace(self._call_seconds(check))}"

    def cost(self, check: Check) -> float:
        return self._cases(check) * (self._call_seconds(check) + 3e-6)

    def _cases(self, check: Check) -> float:
        return as_user_code(check.code).input_count * timing.ball_figures(check.code)[0]

    def _call_seconds(self, check: Check) -> float:
        return decode_seconds(check) if self._cases(check) < HOPELESS else 3e-5

    def shards(self, check: Check) -> int:
        return as_user_code(check.code).block_count(_block_size(check))

    def run(self, check: Check, shard: int) -> Outcome:
        assert check.decoder
        code, cases, cosets = check.code, 0, Counter[str]()
        for sent in filter(
            None, map(as_user_code(code).send, as_user_code(code).block(shard, _block_size(check)))
        ):
            expected = list(sent.expected)
            cosets[name_of(frozen(sent.coset.coset))] += 1
            for window in windows(code):
                for read in sorted(sorted(code.ball(sent.word, window)), key=len):
                    if replay.decoded(check.decoder, sent.coset, read, window) != expected:
                        found = replay.misdecoded(check.decoder, code, sent, read, window)
                        return Outcome(cases, replay.confirmed(found))
                    cases += 1
        return Outcome(cases, cosets=dict(cosets) if len(cosets) <= MAX_COSETS else None)


def _block_size(check: Check) -> int:
    """It must be the same in every process, so a user's ball is not measured for it."""
    return ceil(BLOCK_READS / (ball_size(check.code) if check.code.errors.has_shapes else 64))


@lru_cache(maxsize=8192)
def decode_seconds(check: Check) -> float:
    """What one call takes. The decoder is only ever given reads that the check itself would give it."""
    return timing.seconds_per_call(_decode_one, check, check.code) if functions_in(check) else 3e-5


def _decode_one(check: Check, x: Word) -> float:
    """Returns the seconds that count."""
    assert check.decoder
    if not (sent := as_user_code(check.code).send(x)):
        return 1e-6
    reads = sample_reads(check.code, sent.word, Random(0), 1)
    start = time.perf_counter()
    for read, window in reads:
        replay.decoded(check.decoder, sent.coset, read, window)
    return time.perf_counter() - start
