"""A user's syndrome or encoder, on seeded words."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain, groupby, islice
from math import inf
from random import Random

import numpy as np

from diffvt_proofs.bounded.exhaustive.distances import DisjointByDistance
from diffvt_proofs.bounded.exhaustive.stored import encode_seconds, on_blocks
from diffvt_proofs.bounded.exhaustive.user_encoder import encoded, on_messages, what_is_checked
from diffvt_proofs.bounded.exhaustive.walk import DisjointByWalk
from diffvt_proofs.core import replay
from diffvt_proofs.core.checks import DISJOINT, MATCHES, MEMBERSHIP, SAMPLE, Check, Engine, power
from diffvt_proofs.core.replay import Sent
from diffvt_proofs.core.results import Outcome
from diffvt_proofs.core.samples import damaged, sample_shapes, sample_words
from diffvt_proofs.usercode import timing
from diffvt_proofs.usercode.codebook import Codebook
from diffvt_proofs.usercode.codes import UserCode, as_user_code
from diffvt_proofs.usercode.cosets import defined, sent_to
from diffvt_proofs.usercode.words import Words
from diffvt_spec.words import Word

WORDS = 16
READS = 2000
"""For each word. A model with more errors than this is sampled too."""

CANDIDATES = 4000
"""Words that are tried in order to find those that a constraint admits."""

MAX_SAMPLED = 1 << 27
"""Symbols, in all the words of an encoder's sample."""

NONE_FOUND = "no word of the sample lies in the code"


def seeded(check: Check) -> Random:
    return Random(f"{check.seed} {check.code.n} {check.code.q}")


def sent_words(check: Check, random: Random, cases: Callable[[], int]) -> Iterator[Sent]:
    """Different words of the code: `WORDS` of them, and more while the sample is short of its cases."""
    code, misses, taken = as_user_code(check.code), 0, set[Word]()
    candidates = code.sample_inputs(random)
    for x in chain(islice(candidates, 4), code.usual_inputs(random), candidates):
        sent = None if x in taken else sent_to(check.decoder, code, x)
        misses = 0 if sent else misses + 1
        if sent:
            taken.add(x)
            yield sent
        if misses > min(CANDIDATES, 2_000_000 // code.n) or (len(taken) >= WORDS and cases() >= check.cases):
            return


class UserSample(Engine):
    method = SAMPLE

    def size(self, check: Check) -> str:
        return f"a sample of words of {check.code.n:,} symbols"

    def cover(self, check: Check) -> str:
        return f"seed {check.seed}"


class StoredBySample(UserSample):
    property = MATCHES

    def applies(self, check: Check) -> bool:
        return check.encoder is not None

    def cost(self, check: Check) -> float:
        return _message_count(check, defined(check.code).k) * (encode_seconds(check) + check.code.n * 2e-6)

    def run(self, check: Check, shard: int) -> Outcome:
        code = defined(check.code)
        messages, step = _messages(check, code.q, code.k), 1 + 1_000_000 // code.n
        return on_blocks(check, (np.array(messages[i : i + step]) for i in range(0, len(messages), step)))


class UserEncoderBySample(UserSample):
    property = MEMBERSHIP

    def applies(self, check: Check) -> bool:
        return as_user_code(check.code).takes_messages

    def cover(self, check: Check) -> str:
        return f"{what_is_checked(encoded(check))}, {super().cover(check)}"

    def cost(self, check: Check) -> float:
        return _message_count(check, check.code.k) * (
            2 * timing.send_seconds(check.code) + check.code.n * 1e-6
        )

    def run(self, check: Check, shard: int) -> Outcome:
        return replace(
            on_messages(encoded(check), _messages(check, *encoded(check).input_space)), largest=None
        )


def _most(k: int) -> int:
    return max(4, min(400, 200_000 // k))


def _message_count(check: Check, k: int) -> int:
    """At most."""
    return max(check.cases, _most(k)) + 8 * min(k, _most(k))


def _messages(check: Check, q: int, k: int) -> list[Word]:
    """Sampled messages, and the neighbours of the first few: an encoder is likeliest to confuse those."""
    random = seeded(check)
    messages = list(islice(sample_words(k, q, random), _most(k)))
    for x in messages[:4]:
        for i in random.sample(range(k), min(k, _most(k))):
            messages.append((*x[:i], (x[i] + random.randrange(1, q)) % q, *x[i + 1 :]))
            messages.append((*x[:i], *x[i + 1 :], x[i]))
    found = dict.fromkeys(messages)
    while len(found) < min(check.cases, power(q, k)):
        found[tuple(random.choices(range(q), k=k))] = None
    return list(found)


class EncodedBallsBySample(UserSample):
    """The words of the sampled messages, searched as a codebook."""

    property = DISJOINT

    def applies(self, check: Check) -> bool:
        return as_user_code(check.code).takes_messages

    def cost(self, check: Check) -> float:
        code, count = check.code, _message_count(check, check.code.k)
        if count * code.n > MAX_SAMPLED:
            return inf
        if not code.errors.has_shapes:
            return count * (timing.send_seconds(code) + 2 * timing.ball_figures(code)[1])
        blanks = Words(np.zeros(count * code.n, np.uint8), np.arange(count + 1) * code.n, code.q)
        listed = replace(check, code=Codebook(n=code.n, q=code.q, model=code.errors, words=blanks))
        return count * timing.send_seconds(code) + _search(listed).cost(listed)

    def run(self, check: Check, shard: int) -> Outcome:
        code, messages = encoded(check), _messages(check, *encoded(check).input_space)
        words = Words.of(code.encode_all(messages), code.q)
        listed = replace(check, code=Codebook(n=code.n, q=code.q, model=code.errors, words=words))
        engine = _search(listed)
        for part in range(engine.shards(listed)):
            if found := engine.run(listed, part).counterexample:
                numbers = as_user_code(listed.code).located(list(map(tuple, found["words"])))["lines"]
                return Outcome(0, found | {"messages": [list(messages[line - 1]) for line in numbers]})
        return Outcome(len(messages))


def _search(check: Check) -> Engine:
    return DisjointByDistance() if DisjointByDistance().applies(check) else DisjointByWalk()


class LabelsBySample(UserSample):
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
        return max(WORDS * READS, check.cases) * (timing.send_seconds(check.code) + check.code.n * 3e-7)

    def run(self, check: Check, shard: int) -> Outcome:
        code, cases = as_user_code(check.code), 0
        random = seeded(check)
        for x, *_ in sent_words(check, random, lambda: cases):  # noqa: B023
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
