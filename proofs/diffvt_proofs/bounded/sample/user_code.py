"""A user's syndrome, encoder or decoder, on seeded words."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, groupby, islice
from random import Random

import numpy as np

from diffvt_proofs.bounded.exhaustive.decoder import decode_seconds
from diffvt_proofs.bounded.exhaustive.distances import DisjointByDistance
from diffvt_proofs.bounded.exhaustive.user_encoder import encoded, on_messages, what_is_checked
from diffvt_proofs.bounded.exhaustive.walk import DisjointByWalk
from diffvt_proofs.bounded.sample.shrinking import shrunk
from diffvt_proofs.core import replay
from diffvt_proofs.core.alignment import explain
from diffvt_proofs.core.checks import DISJOINT, MEMBERSHIP, ROUND_TRIP, SAMPLE, Check, Engine
from diffvt_proofs.core.estimates import shape_count
from diffvt_proofs.core.replay import Sent
from diffvt_proofs.core.results import Counterexample, Outcome, Undecided
from diffvt_proofs.core.samples import damaged, sample_reads, sample_shapes, takes_every_shape
from diffvt_proofs.usercode import timing
from diffvt_proofs.usercode.codebook import Codebook
from diffvt_proofs.usercode.codes import UserCode, as_user_code
from diffvt_proofs.usercode.words import Words
from diffvt_spec.words import Word

WORDS = 16
READS = 2000
"""For each word. A model with more errors than this is sampled too."""

CANDIDATES = 4000
"""Words that are tried in order to find those that a constraint admits."""

NONE_FOUND = "no word of the sample lies in the code"


def _sent(check: Check, random: Random) -> Iterator[tuple[Word, Sent]]:
    code = as_user_code(check.code)
    candidates = islice(code.sample_inputs(random), min(CANDIDATES, 4 + 2_000_000 // code.n))
    inputs = dict.fromkeys(chain(islice(candidates, 4), code.usual_inputs(random), candidates))
    return islice(((x, sent) for x in inputs if (sent := code.send(x))), WORDS)


class _UserSample(Engine):
    method = SAMPLE

    def size(self, check: Check) -> str:
        return f"a sample of words of {check.code.n:,} symbols"

    def cover(self, check: Check) -> str:
        return f"seed {check.seed}"


class DecoderBySample(_UserSample):
    property = ROUND_TRIP

    def applies(self, check: Check) -> bool:
        return check.decoder is not None

    def cover(self, check: Check) -> str:
        every = takes_every_shape(check.code.errors, check.code.n, READS)
        return f"{'every error at every place' if every else 'random errors'}, {super().cover(check)}"

    def cost(self, check: Check) -> float:
        reads = min(READS, shape_count(check.code)) if check.code.errors.has_shapes else READS
        return WORDS * reads * (decode_seconds(check) + check.code.n * 3e-7)

    def run(self, check: Check, shard: int) -> Outcome:
        assert check.decoder
        cases, random = 0, Random(f"{check.seed} {check.code.n} {check.code.q}")
        for x, sent in _sent(check, random):
            for read, window in sample_reads(check.code, sent.word, random, READS):
                if replay.decoded(check.decoder, sent.coset, read, window) != list(sent.expected):
                    found = replay.confirmed(replay.misdecoded(check.decoder, check.code, sent, read, window))
                    return Outcome(cases, _simplest(check, x, sent, read, window, found))
                cases += 1
        return Outcome(cases, reason=None if cases else NONE_FOUND)


def _simplest(
    check: Check, x: Word, sent: Sent, read: Word, window: int | None, found: Counterexample
) -> Counterexample:
    """The same error on a simpler input. A codebook has no such input, and a user's ball no such error."""
    code, decoder = as_user_code(check.code), check.decoder
    shape = explain(code.errors, sent.word, read) if code.errors.has_shapes else None
    if shape is None or decoder is None or (code.is_listed and not sent.is_message):
        return found

    def fails(simpler: Word) -> Counterexample | None:
        with suppress(Undecided):  # An encoder may give no word for it.
            if other := code.send(simpler):
                again = tuple(other.word[i - 1] if i else new for i, new in zip(shape, read, strict=True))
                return replay.misdecoded(decoder, code, other, again, window)
        return None

    return shrunk(x, found, fails)


class UserEncoderBySample(_UserSample):
    property = MEMBERSHIP

    def applies(self, check: Check) -> bool:
        return as_user_code(check.code).takes_messages

    def cover(self, check: Check) -> str:
        return f"{what_is_checked(encoded(check))}, {super().cover(check)}"

    def cost(self, check: Check) -> float:
        return 2 * len(_messages(check)) * timing.send_seconds(check.code)

    def run(self, check: Check, shard: int) -> Outcome:
        return replace(on_messages(encoded(check), _messages(check)), largest=None)


def _messages(check: Check) -> list[Word]:
    """Sampled messages, and the neighbours of the first few: an encoder is likeliest to confuse those."""
    code, random = encoded(check), Random(f"{check.seed} {check.code.n} {check.code.q}")
    most = max(4, min(400, 200_000 // code.k))
    messages = list(islice(code.sample_inputs(random), most))
    for x in messages[:4]:
        for i in random.sample(range(code.k), min(code.k, most)):
            messages.append(
                (*x[:i], (x[i] + random.randrange(1, code.message_q)) % code.message_q, *x[i + 1 :])
            )
            messages.append((*x[:i], *x[i + 1 :], x[i]))
    return list(dict.fromkeys(messages))


class EncodedBallsBySample(_UserSample):
    """The words of the sampled messages, searched as a codebook."""

    property = DISJOINT

    def applies(self, check: Check) -> bool:
        return as_user_code(check.code).takes_messages

    def cost(self, check: Check) -> float:
        code, count = check.code, len(_messages(check))
        if not code.errors.has_shapes:
            return count * (timing.send_seconds(code) + 2 * timing.ball_figures(code)[1])
        blanks = Words(np.zeros(count * code.n, np.uint8), np.arange(count + 1) * code.n, code.q)
        listed = replace(check, code=Codebook(n=code.n, q=code.q, model=code.errors, words=blanks))
        return count * timing.send_seconds(code) + _search(listed).cost(listed)

    def run(self, check: Check, shard: int) -> Outcome:
        code, messages = encoded(check), _messages(check)
        words = Words.of(map(code.encode, messages), code.q)
        listed = replace(check, code=Codebook(n=code.n, q=code.q, model=code.errors, words=words))
        engine = _search(listed)
        for part in range(engine.shards(listed)):
            if found := engine.run(listed, part).counterexample:
                numbers = as_user_code(listed.code).located(list(map(tuple, found["words"])))["lines"]
                return Outcome(0, found | {"messages": [list(messages[line - 1]) for line in numbers]})
        return Outcome(len(messages))


def _search(check: Check) -> Engine:
    return DisjointByDistance() if DisjointByDistance().applies(check) else DisjointByWalk()


class LabelsBySample(_UserSample):
    """For a few reads of each word, other words that can become the read must have other labels."""

    property = DISJOINT

    def applies(self, check: Check) -> bool:
        code = check.code
        return (
            code.errors.has_shapes
            and not as_user_code(code).is_listed
            and code.window_size is None
            and check.build is None
        )

    def cost(self, check: Check) -> float:
        return WORDS * READS * (timing.send_seconds(check.code) + check.code.n * 3e-7)

    def run(self, check: Check, shard: int) -> Outcome:
        code, cases = as_user_code(check.code), 0
        random = Random(f"{check.seed} {code.n} {code.q}")
        for x, _ in _sent(check, random):
            label = code.key(x)
            code.recheck(x, label)
            for read, y in islice(_rivals(code, x, random), max(16, min(READS, 600_000 // code.n))):
                if y != x and code.key(y) == label:
                    return Outcome(
                        cases, replay.confirmed(replay.collision(code, min(x, y), max(x, y), read, None))
                    )
                cases += 1
        return Outcome(cases, reason=None if cases else NONE_FOUND)


def _rivals(code: UserCode, x: Word, random: Random) -> Iterator[tuple[Word, Word]]:
    """Two random errors that give reads of one length: the first is done to x, and the second undone."""
    shapes = sample_shapes(code.errors, code.n, random, READS)
    alike = {length: list(group) for length, group in groupby(shapes, len)}
    while True:
        group = alike[len(random.choice(shapes))]
        # Places far apart are where a modulus that is too small shows, so the ends are favoured.
        first, second = (random.choice((*random.choices(group, k=6), group[0], group[-1])) for _ in range(2))
        read = damaged(x, first, code.q, random)
        kept = dict(zip(second, read, strict=True))
        yield read, tuple(kept[i] if i in kept else random.randrange(code.q) for i in range(1, code.n + 1))
