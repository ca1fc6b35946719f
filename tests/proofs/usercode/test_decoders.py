"""Anyone's decoder: on reads to refuse, when it crashes or hangs, in batches, and on stored data."""

import ctypes
import os
import random
import time
from functools import cache, partial
from itertools import product

import numpy as np
import pytest

import diffvt
from diffvt_proofs import assert_proved, assert_tested, verify
from diffvt_proofs.bounded.exhaustive import decoder as engine
from diffvt_proofs.bounded.exhaustive import members
from diffvt_spec.diff_vt import DiffVT
from diffvt_spec.errors import SINGLE
from diffvt_spec.other_errors import parse_errors
from diffvt_spec.shifted import DiffSVT

library = cache(diffvt.DiffVT)
BOTH = pytest.mark.parametrize(("n", "passed"), [(4, "proved"), (24, "tested")])


def found(*arguments, **options):
    return {r.property: r for r in verify(*arguments, **{"q": 3, "workers": 1, **options})}


def verdicts(*arguments, **options):
    return [result.verdict for result in verify(*arguments, **{"q": 3, "workers": 1, **options})]


def strict(read, n, q, a=0):
    return library(n, q, a).correct(read)


def trusting(read, n, q, a=0):
    return read if len(read) == n else strict(read, n, q, a)


def guessing(read, n, q, a=0):
    try:
        return strict(read, n, q, a)
    except diffvt.DecodeError:
        return strict([0] * (n - 1), n, q, a)


def crashing(read, n, q, a=0):
    try:
        return strict(read, n, q, a)
    except diffvt.DecodeError:
        return ctypes.string_at(0)


def syndrome(x, q):
    return DiffVT(n=len(x), q=q).label(x)[0]


def encode(message, n, q):
    return library(n, q).encode(message)


def decode(read, n, q):
    return library(n, q).decode(read)


@pytest.fixture(scope="module", autouse=True)
def compiled():
    """Or each new process would load the kernels again."""
    code = library(5, 3)
    code.decode(code.correct(code.encode([0] * code.k)))
    code.correct_batch(np.zeros((70, 4), np.int64))


def codes(n):
    words = [encode(m, n, 3) for m in ([0] * library(n, 3).k, [1] * library(n, 3).k)]
    whole = [x for x in product(range(3), repeat=min(n, 4)) if n == 4 and syndrome(x, 3) == 0]
    return [{"code": "diff-vt", "n": n}, {"code": "diff-vt:a=0", "n": n}, {"syndrome": syndrome, "n": n}] + [
        {"codebook": whole or words}
    ] * (n == 4)


@BOTH
@pytest.mark.parametrize("decoder", [strict, trusting, guessing, crashing])
def test_a_read_in_no_ball_must_fail(decoder, n, passed):
    for code in codes(n):
        results = found(**code, decoder=decoder, properties=["round-trip", "matches-spec"])
        assert results["round-trip"].verdict == passed
        result = results["matches-spec"]
        assert result.verdict == (passed if decoder is strict else "refuted")
        if shown := result.counterexample:
            coset = DiffVT(n=n, q=3, a=shown.get("coset", [0])[0])
            assert coset.correct(tuple(shown["read"])) is None
            assert "--property round-trip" in str(result)
            assert shown.get("signal") == ("SIGSEGV" if decoder is crashing else None)


@pytest.mark.parametrize(("n", "k", "passed"), [(5, 2, "proved"), (24, 20, "tested")])
def test_a_message_decoder_must_refuse_what_the_encoder_never_makes(n, k, passed):
    def lenient(read, n, q):
        return DiffVT(n=n, q=q).extract(tuple(strict(read, n, q).tolist()))

    for code in ({"code": "diff-vt:a=0"}, {"encoder": encode, "k": k}):
        assert set(verdicts(**code, decoder=decode, n=n)) == {passed}
        assert verdicts(**code, decoder=lenient, n=n)[-2:] == [passed, "refuted"]


@pytest.mark.parametrize("seed", range(12))
def test_the_search_agrees_with_a_dictionary_of_balls(seed, monkeypatch):
    """One read of one coset gets a wrong answer, or none does."""
    rng = random.Random(seed)
    monkeypatch.setattr(members, "BLOCK_WORDS", 9)
    for module in (members, engine):
        monkeypatch.setattr(module, "BLOCK_READS", rng.choice([7, 50]))
    text = rng.choice(["single", "edit", "dels:1", "burst:2", "swap", "burst:2/1", "upto:2"])
    model, (n, q) = parse_errors(text), rng.choice([(5, 2), (3, 3)])
    labels = {x: rng.choice([None, *range(12)]) for x in product(range(q), repeat=n)}
    code, errors = {"syndrome": lambda x, q: labels[x], "n": n}, {"errors": text}
    if seed % 3 == 1:
        labels = {x[: n - i % 2]: 0 for i, x in enumerate(rng.sample(sorted(labels), 3))}
        code = {"codebook": list(labels)}
    if seed % 4 == 3:
        errors = {"ball": lambda x, q: model.ball(x, q)}
    owners = {a: {} for a in set(labels.values()) - {None}}
    for x, a in labels.items():
        for read in model.ball(x, q) if a is not None else ():
            owners[a].setdefault(read, []).append(x)
    lengths = {len(read) for x in labels for read in model.ball(x, q)}
    cases = [
        (a, read) for a in sorted(owners) for length in lengths for read in product(range(q), repeat=length)
    ]

    def run(wrong):
        def decoder(read, n, q, a):
            right = words[0] if len(words := owners[a].get(read, [])) == 1 else None
            return right if (a, read) != wrong else None if right else words[0] if words else (0,) * n

        return found(**code, **errors, q=q, decoder=decoder, properties=["round-trip", "matches-spec"])

    results, is_shared = run(None), any(words[1:] for reads in owners.values() for words in reads.values())
    assert (results["matches-spec"].verdict, results["matches-spec"].cases) == ("proved", len(cases))
    assert (results["round-trip"].verdict == "refuted") == bool(results["matches-spec"].note) == is_shared
    for wrong in (rng.choice(cases), rng.choice([(a, read) for a in sorted(owners) for read in owners[a]])):
        assert tuple(run(wrong)["matches-spec"].counterexample["read"]) == wrong[1]


def test_a_window_is_part_of_the_read():
    def decoder(read, n, q, a, b, P, window):
        return DiffSVT(n=n, q=q, P=P, a=a, b=b).correct(read, window)

    def anywhere(read, n, q, a, b, P, window):
        return next(filter(None, (decoder(read, n, q, a, b, P, i) for i in (window, *range(n)))), None)

    assert verdicts("diff-svt:P=2", decoder=decoder, n=3, q=2) == ["proved", "proved"]
    assert verdicts("diff-svt:P=2", decoder=anywhere, n=3, q=2) == ["proved", "refuted"]


def test_a_ball_may_have_erasures():
    def ball(x, q):
        return [x, *((*x[:i], 9, *x[i + 1 :]) for i in range(len(x)))]

    def decoder(read, n, q, a):
        word = [(a - sum(read) + 9) % q if s == 9 else s for s in read]
        return word if sum(word) % q == a else None

    scope = {"syndrome": lambda x, q: sum(x) % q, "ball": ball, "n": 3, "properties": ["matches-spec"]}
    assert verdicts(**scope, decoder=decoder) == ["proved"]
    assert verdicts(**scope, decoder=lambda read, *rest: decoder(read, *rest) if 9 not in read else None) == [
        "refuted"
    ]


@pytest.mark.parametrize(("batch", "workers"), [(False, 1), (False, 2), (True, 1)])
def test_a_hang_names_its_read_and_is_waited_for_once(batch, workers, tmp_path):
    def decoder(reads, n, q, a):
        if a == 1 and [2, 2, 1, 0] in np.atleast_2d(reads).tolist():
            (tmp_path / str(os.getpid())).touch()
            time.sleep(1000)
        return library(n, q, a).correct_batch(reads) if batch else strict(reads, n, q, a)

    results = verify("diff-vt", decoder=decoder, n=[3, 4, 5], q=3, timeout=1, batch=batch, workers=workers)
    assert {result.verdict for result in results} <= {"proved", "undecided"}
    assert "within 1 s on [2, 2, 1, 0] (n=" in results[-1].reason
    assert batch or 1 <= len(list(tmp_path.iterdir())) <= workers  # A batch's rows are then tried briefly.


def test_a_fault_that_needs_earlier_calls_is_said_to():
    calls = []

    def decoder(read, n, q, a):
        calls.append(read)
        return strict(read, n, q, a) if len(calls) % 500 else [0] * (n - 1)

    result = found("diff-vt", decoder=decoder, n=4)["round-trip"]
    assert (result.verdict, "only after earlier calls" in str(result)) == ("refuted", True)
    assert "earlier calls" not in str(found("diff-vt", decoder=trusting, n=4)["matches-spec"])
    assert not calls


@pytest.mark.parametrize("answer", [False, -1, [], "failed"])
def test_only_none_and_an_exception_are_failures(answer):
    def decoder(read, n, q, a):
        word = DiffVT(n=n, q=q, a=a).correct(read)
        return answer if word is None else word

    assert verdicts("diff-vt", decoder=decoder, n=3) == ["proved", "refuted"]


def in_batches(change):
    def decoder(reads, n, q, a):
        assert (reads.ndim, reads.dtype) == (2, np.int64)
        return change(library(n, q, a).correct_batch(reads), reads)

    return decoder


@BOTH
@pytest.mark.parametrize(
    "form",
    [
        lambda out, reads: out,
        lambda out, reads: out.codewords,
        lambda out, reads: np.where(out.status[:, None] == 2, np.nan, out.codewords),
        lambda out, reads: [None if row[0] == 255 else bytes(row) for row in out.codewords],
    ],
)
def test_a_decoder_of_batches(form, n, passed):
    assert verdicts("diff-vt", decoder=in_batches(form), batch=True, n=n) == [passed] * 2


@pytest.mark.parametrize(
    ("form", "text"),
    [
        (lambda out, reads: out.codewords % 3, "must fail"),
        (lambda out, reads: out.codewords[:-1], "no row for each read"),
        (lambda out, reads: out.codewords[::-1], "beside other rows"),
        (lambda out, reads: out.codewords if out.status.max() < 2 else 1 / 0, "beside other rows"),
        (
            lambda out, reads: ctypes.string_at(0) if [1, 2, 2, 0, 1] in reads.tolist() else out,
            "1  2  2  0  1",
        ),
    ],
)
def test_a_wrong_decoder_of_batches(form, text):
    result = found("diff-vt", decoder=in_batches(form), batch=True, n=4)["matches-spec"]
    assert (result.verdict, text in str(result).replace("[", " ").replace("]", " ")) == ("refuted", True)


def test_a_method_of_an_object_needs_no_parameters():
    code = library(5, 3, 2)
    assert_proved("diff-vt:a=2", encoder=code.encode, decoder=code.decode, n=5, q=3)
    assert_proved("diff-vt:a=2", decoder=code.correct_batch, batch=True, n=5, q=3)
    assert set(verdicts("diff-vt:a=3", encoder=code.encode, decoder=code.correct, n=5)) == {"refuted"}
    with pytest.raises(ValueError, match=r"must take \(read, n, q, a\)"):
        verify("diff-vt", decoder=code.correct, n=5, q=3)


def test_a_residue_names_one_coset():
    assert verdicts("diff-vt:a=0", decoder=lambda read, n, q, a: strict(read, n, q), n=4) == ["proved"] * 2
    assert verdicts("diff-vt:a=1", decoder=lambda read, n, q, a: strict(read, n, q), n=4) == ["refuted"] * 2
    assert "a=5" in found("diff-vt:a=5", n=4)["disjoint-balls"].scope
    assert "coset 5" in found("diff-vt:a=5", n=4)["matches-spec"].scope
    for parts in ({"decoder": strict}, {"errors": "edit"}, {}):
        with pytest.raises(ValueError, match="a must be between 0 and 11"):
            verify("diff-vt:a=12", n=4, q=3, **parts)


def test_a_decoder_keeps_to_codewords_or_to_messages():
    def both(read, n, q):
        return (decode if len(read) == n else strict)(read, n, q)

    for decoder, text in ((strict, "gives the codeword"), (decode, "gives the message")):
        assert text in found("diff-vt:a=0", decoder=decoder, n=5)["round-trip"].scope
    assert verdicts("diff-vt:a=0", decoder=both, n=5) == ["refuted"] * 2
    assert verdicts("diff-vt:a=0", decoder=decode, n=[2, 5]) == ["proved"] * 2  # n=2 has no message.


@pytest.mark.parametrize(("n", "passed"), [(7, "proved"), (150, "tested")])
def test_an_encoder_is_held_to_the_stored_words(n, passed):
    assert verdicts("diff-vt", encoder=encode, n=n) == [passed]
    for wrong in (lambda m, n, q: encode(m[::-1], n, q), lambda m, n, q: ctypes.string_at(0)):
        shown = found("diff-vt:a=0", encoder=wrong, n=n)["matches-spec"].counterexample
        assert shown["word"] == encode(shown["message"], n, 3).tolist() != shown["got"]
    with pytest.raises(ValueError, match="k must be left out or be diff-vt's own"):
        verify("diff-vt", encoder=encode, n=n, q=3, k=1)


def test_an_encoder_of_ones_own_that_crashes_is_refuted():
    def encoder(message, n, q):
        return ctypes.string_at(0) if tuple(message) == (2, 1) else encode(message, n, q)

    shown = found(encoder=encoder, k=2, n=5)["encoder-membership"].counterexample
    assert (shown["message"], "SIGSEGV" in shown["got"]) == ([2, 1], True)


def test_a_sample_has_the_cases_that_are_asked_for():
    parts = [
        {"code": "diff-vt", "decoder": strict},
        {"code": "diff-vt", "encoder": encode},
        {"encoder": encode, "k": 8},
        {"syndrome": syndrome},
        {"code": "diff-vt", "properties": ["round-trip"]},
    ]
    for scope in parts:
        sample = partial(verify, **scope, n=12, q=3, method="sample", workers=1)
        cases = 1 + max(result.cases for result in sample())
        assert min(result.cases for result in sample(cases=cases)) >= cases


def test_every_error_at_every_place_means_just_that():
    def decoder(read, n, q, a):
        word = tuple(strict(read, n, q, a).tolist())
        return None if word == (0,) * n and tuple(read) == (*word[:17], 2, *word[17:]) else word

    scope = {"n": 20, "method": "sample", "properties": ["round-trip"]}
    result = found("diff-vt", decoder=decoder, **scope)["round-trip"]
    assert (result.verdict, "every error at every place" in result.scope) == ("refuted", True)
    assert tuple(result.counterexample["read"]) in SINGLE.ball((0,) * 20, 3)
    assert "random new symbols" in found("diff-vt", decoder=trusting, **scope, q=200)["round-trip"].scope


def test_the_assertion_for_samples():
    assert_tested("diff-vt", decoder=strict, n=[3, 24], q=3)
    with pytest.raises(AssertionError, match=r"matches-spec .* is refuted"):
        assert_tested("diff-vt", decoder=trusting, n=24, q=3)


def test_a_masked_row_is_a_failure():
    def masking(reads, n, q, a):
        out = library(n, q, a).correct_batch(reads)
        return np.ma.masked_array(out.codewords % q, out.codewords >= q)

    def all_masked(reads, n, q, a):
        return np.ma.masked_all((len(reads), n), np.uint8)

    assert verdicts("diff-vt", decoder=masking, batch=True, n=3) == ["proved"] * 2
    assert verdicts("diff-vt", decoder=all_masked, batch=True, n=3) == ["refuted"] * 2


def test_each_argument_reaches_its_own_place_or_the_decoder_is_refused():
    def shifted(read, a=0, b=0, window=None):
        return DiffSVT(n=3, q=2, P=2, a=a, b=b).correct(read, window)

    one, every = "diff-svt:P=2,a=1,b=1", "diff-svt:P=2"
    for code, decoder in [
        (one, lambda read, window=0: shifted(read, 1, 1, window)),
        (one, partial(lambda read, n, q, a, window: shifted(read, a, 1, window), n=3, q=2, a=1)),
        (every, lambda read, n, q, a, strict=True, window=0: shifted(read, *a, window) if strict else read),
    ]:
        assert verdicts(code, decoder=decoder, n=3, q=2) == ["proved"] * 2
    for decoder in (lambda read, n, q, window, a: None, lambda read, n, q, a, tries=3: None):
        with pytest.raises(ValueError, match=r"must take \(read, n, q, a, b\)"):
            verdicts(every, decoder=decoder, n=3, q=2)
