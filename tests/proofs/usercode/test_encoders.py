"""A user's encoder and decoder, by search on every message and by samples at a working length."""

from functools import cache

import pytest

import diffvt
from diffvt_proofs import assert_proved, verify
from diffvt_spec.words import diff, syn

SCOPES = {"exhaustive": {"n": 7, "k": 4, "q": 3}, "sample": {"n": 150, "k": 144, "q": 3}}
PASSED = {"exhaustive": "proved", "sample": "tested"}
library = cache(diffvt.DiffVT)


def encode(message, n, q):
    return library(n, q).encode(message).tolist()


def decode(read, n, q):
    return library(n, q).decode(read).tolist()


def syndrome(x, q):
    return syn(diff(x, q)) % (q * len(x))


def results(method, **parts):
    found = verify(**{"encoder": encode, **SCOPES[method], **parts}, method=method, workers=1)
    return {result.property: result for result in found}


@pytest.mark.parametrize("method", SCOPES)
def test_a_right_encoder_and_decoder(method):
    found = results(method, syndrome=syndrome, decoder=decode)
    properties = ("disjoint-balls", "encoder-membership", "round-trip", "matches-spec")
    assert {name: result.verdict for name, result in found.items()} == dict.fromkeys(
        properties, PASSED[method]
    )


@pytest.mark.parametrize("method", SCOPES)
@pytest.mark.parametrize(
    "parts",
    [
        {"encoder": lambda m, n, q: encode((*m[:-1], min(m[-1], 1)), n, q)},
        {"encoder": lambda m, n, q: encode(m, n, q)[: n - (m[0] == 2)]},
        {"encoder": lambda m, n, q: [s + (m[0] == 2) for s in encode(m, n, q)]},
        {"encoder": lambda m, n, q: encode(m, n, q) if m[0] else 1 / 0},
        {"syndrome": lambda x, q: x[0]},
        {"syndrome": lambda x, q: None},
    ],
    ids=["not injective", "too short", "outside the alphabet", "raises", "two cosets", "in no coset"],
)
def test_a_wrong_encoder_is_refuted(parts, method):
    assert results(method, **parts)["encoder-membership"].verdict == "refuted"


@pytest.mark.parametrize("method", SCOPES)
def test_words_that_share_a_read_are_shown_with_their_messages(method):
    def padded(message, n, q):
        return [*message, *[0] * (n - len(message))]

    found = results(method, encoder=padded)
    assert found["encoder-membership"].verdict == PASSED[method]
    collision, n = found["disjoint-balls"].counterexample, SCOPES[method]["n"]
    assert [padded(message, n, 3) for message in collision["messages"]] == collision["words"]


def test_messages_may_have_their_own_alphabet():
    def doubled(message, n, q):
        return [3 * bit for bit in message for _ in range(2)]

    assert_proved(encoder=doubled, k=3, n=6, q=4, message_q=2, errors="dels:1")
    assert verify(encoder=doubled, k=3, n=6, q=4, errors="dels:1")[1].verdict == "refuted"


def test_a_decoder_that_is_wrong_at_one_far_place_is_caught_and_the_message_shrunk():
    def wrong(read, n, q):
        word = library(n, q).correct(read).tolist()
        first = next((i for i, (a, b) in enumerate(zip(read, word, strict=False)) if a != b), None)
        return [] if len(read) < n and first == 131 else decode(read, n, q)

    found = results("sample", decoder=wrong)["round-trip"]
    assert found.verdict == "refuted"
    assert sum(map(bool, found.counterexample["message"])) < 10


def test_a_sample_is_seeded_and_is_no_proof():
    scope = {"encoder": encode, **SCOPES["sample"], "method": "sample", "properties": ["encoder-membership"]}
    assert "seed 7" in verify(**scope, seed=7)[0].scope
    with pytest.raises(AssertionError, match="tested"):
        assert_proved(**scope)
