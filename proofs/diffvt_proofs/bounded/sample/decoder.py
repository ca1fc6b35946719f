"""A user's decoder, on the reads of seeded words, and on reads just outside their balls."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress

from diffvt_proofs.bounded.exhaustive.decoder import decode_seconds, what_it_gives
from diffvt_proofs.bounded.sample.shrinking import shrunk
from diffvt_proofs.bounded.sample.user_code import NONE_FOUND, READS, WORDS, UserSample, seeded, sent_words
from diffvt_proofs.core.alignment import explain
from diffvt_proofs.core.checks import MATCHES, ROUND_TRIP, Check
from diffvt_proofs.core.estimates import ball_size
from diffvt_proofs.core.replay import Sent
from diffvt_proofs.core.results import Counterexample, Outcome, Undecided
from diffvt_proofs.core.samples import errors_tried, near_misses, sample_reads
from diffvt_proofs.usercode import asking, judging
from diffvt_proofs.usercode.batches import Batch, Surprise, is_failure
from diffvt_proofs.usercode.codes import as_user_code
from diffvt_proofs.usercode.cosets import sent_to
from diffvt_proofs.usercode.decoders import Decoder
from diffvt_spec.words import Word

NEAR = 200
"""Reads just outside the ball, for each word."""


class DecoderBySample(UserSample):
    property = ROUND_TRIP
    near = 0

    def applies(self, check: Check) -> bool:
        return check.decoder is not None

    def cover(self, check: Check) -> str:
        tried = errors_tried(check.code, READS, every_symbol=True)
        near = "reads just outside the balls" * bool(self.near)
        return ", ".join(filter(None, (tried, near, what_it_gives(check), super().cover(check))))

    def cost(self, check: Check) -> float:
        reads = min(READS, ball_size(check.code)) if check.code.errors.has_shapes else READS
        seconds = decode_seconds(check.decoder, check.code) + check.code.n * 3e-7
        return max(WORDS * reads, check.cases) * (1 + self.near / max(reads, self.near)) * seconds

    def run(self, check: Check, shard: int) -> Outcome:
        cases, in_balls, random = 0, 0, seeded(check)

        def batches() -> Iterator[Batch]:
            nonlocal cases, in_balls
            for sent in sent_words(check, random, lambda: in_balls):  # noqa: B023
                reads = sample_reads(check.code, sent.word, random, READS)
                near = near_misses(check.code, reads, random, self.near)
                cases, in_balls = cases + len(reads) + len(near), in_balls + len(reads)
                yield from _grouped(check, sent, reads, sent.expected)
                yield from _grouped(check, sent, near, ())

        # Only an answer shows whether a near miss lies in some other ball, and it is easy to check.
        for found in asking.surprises(check.decoder, batches()):
            if found.answer:
                return Outcome(cases, _simplest(check, found))
            if not (is_failure(found.got) or judging.source(check, found.batch, found.given, found.got)):
                return Outcome(cases, judging.guessed(check, found, may_decode=True))
        return Outcome(cases, reason=None if cases else NONE_FOUND)


class DecoderMatchesBySample(DecoderBySample):
    property = MATCHES
    near = NEAR


def _grouped(check: Check, sent: Sent, reads: list[tuple[Word, int | None]], wanted: Word) -> Iterator[Batch]:
    alike = defaultdict[tuple[int | None, int], list[Word]](list)
    for read, window in reads:
        alike[window, len(read)].append(read)
    return (Batch.of(check.code, sent.word, rows, window, wanted) for (window, _), rows in alike.items())


def _simplest(check: Check, found: Surprise) -> Counterexample:
    """The same error on a simpler input. A codebook has no such input, and a user's ball no such error."""
    code, first = as_user_code(check.code), judging.lost(check, found)
    shape = explain(code.errors, tuple(first["word"]), found.given) if code.errors.has_shapes else None
    is_slow = "signal" in first or (isinstance(check.decoder, Decoder) and check.decoder.is_command)
    if shape is None or is_slow or "remark" in first or (code.is_listed and not code.takes_messages):
        return first

    def fails(simpler: Word) -> Surprise | None:
        with suppress(Undecided):  # An encoder may give no word for it.
            if sent := sent_to(check.decoder, code, simpler):
                read = tuple(sent.word[i - 1] if i else s for i, s in zip(shape, found.given, strict=True))
                batch = Batch.of(code, sent.word, [read], found.batch.window, sent.expected)
                if judging.source(check, batch, read, list(sent.expected)):
                    return next(asking.surprises(check.decoder, [batch]), None)
        return None

    least = shrunk(tuple(first["message" if code.takes_messages else "word"]), found, fails)
    return first if least is found or "remark" in (again := judging.lost(check, least)) else again
