"""What every registered code promises."""

import pickle
from dataclasses import FrozenInstanceError
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import diffvt
from diffvt._registry import CODES
from samples import SAMPLES, assert_survives_every_error, every_error, hard_messages, some_codeword, spec_of

ALL = [diffvt.code(text) for text in SAMPLES]
every_code = pytest.mark.parametrize("code", ALL, ids=str)
every_encoder = pytest.mark.parametrize("code", [code for code in ALL if code.k], ids=str)
seeds = st.integers(0, 2**32)


def window_of(code):
    return None if spec_of(code).window_size is None else 0


def or_none(call, *arguments, **options):
    try:
        return tuple(call(*arguments, **options).tolist())
    except diffvt.DecodeError:
        return None


@pytest.mark.parametrize("name", CODES)
def test_a_registered_code_is_sampled_exported_and_documented(name):
    assert any(text.startswith(f"{name}:") for text in SAMPLES)
    assert getattr(diffvt, CODES[name].__name__) is CODES[name]
    pages = (Path(__file__).parents[2] / "docs" / "codes").glob("*.md")
    assert any(f"`{name}`" in page.read_text(encoding="utf-8") for page in pages)


@every_code
def test_it_is_a_value(code):
    assert str(code) in SAMPLES
    for twin in (diffvt.code(str(code)), eval(repr(code), vars(diffvt)), pickle.loads(pickle.dumps(code))):
        assert twin == code
        assert hash(twin) == hash(code)
        assert twin.k == code.k
    assert sum(other == code for other in ALL) == 1
    for name in ("n", "k", "errors", "anything"):
        with pytest.raises(FrozenInstanceError):
            setattr(code, name, 1)


@every_code
def test_its_figures_are_the_specs(code):
    spec = spec_of(code)
    assert (code.n, code.q, code.k, code.errors) == (spec.n, spec.q, spec.k, str(spec.errors))
    assert (code.redundancy, code.rate) == (code.n - code.k, code.k / code.n)


@every_encoder
def test_it_encodes_as_the_spec_does(code):
    spec, rng = spec_of(code), np.random.default_rng(1)
    messages = np.vstack([hard_messages(code.k, code.q), rng.integers(code.q, size=(3, code.k))])
    words = code.encode(messages)
    assert words.dtype == (np.uint8 if code.q <= 256 else np.uint16)
    assert [tuple(word) for word in words.tolist()] == [spec.encode(tuple(m)) for m in messages.tolist()]
    assert code.contains(words).tolist() == [True] * len(words)
    assert code.contains(words[0]) is True
    assert np.array_equal(code.encode(messages[1].tolist()), words[1])
    assert code.encode(messages[:0]).shape == (0, code.n)
    assert (code.decode_batch(words).status == diffvt.Status.CLEAN).all()


@every_code
@settings(max_examples=5)
@given(seed=seeds)
def test_it_corrects_every_error(code, seed):
    rng = np.random.default_rng(seed)
    assert_survives_every_error(*some_codeword(code, rng), rng)


@pytest.mark.parametrize("code", [code for code in ALL if code.n < 100 and code.q < 100], ids=str)
@settings(max_examples=6)
@given(seed=seeds)
def test_it_answers_as_the_spec_does_beyond_its_guarantee(code, seed):
    rng = np.random.default_rng(seed)
    code, word, _ = some_codeword(code, rng)
    reads = [word.tolist(), *(read.tolist() for read, _ in every_error(code, word, rng))]
    read, spec = reads[rng.integers(len(reads))], spec_of(code)
    read[rng.integers(len(read))] = int(rng.integers(code.q))
    window = None if spec.window_size is None else int(rng.integers(code.n + 1))
    assert or_none(code.correct, read, window=window) == spec.correct(tuple(read), window)
    if code.k:
        assert or_none(code.decode, read, window=window) == spec.decode(tuple(read), window)


@every_encoder
def test_a_bad_read_fails_alone(code):
    _, word, message = some_codeword(code, np.random.default_rng(2))
    word = word.tolist()
    bad = [[], word * 2, [code.q, *word[1:]], [*word[:-1], -1], [*word[:-1], 2**70]]
    out = code.decode_batch([word, *bad, np.array(word, np.uint64)], window=window_of(code))
    assert out.status.tolist() == [
        diffvt.Status.CLEAN,
        *[diffvt.Status.FAILED] * len(bad),
        diffvt.Status.CLEAN,
    ]
    assert (out.messages[[0, -1]] == message).all()
    assert (out.messages[1:-1] == np.iinfo(out.messages.dtype).max).all()
    assert code.decode_batch([]).messages.shape == (0, code.k)
    with pytest.raises(diffvt.DecodeError):
        code.decode(word * 2, window=window_of(code))


@every_encoder
def test_inputs_are_left_alone(code):
    rng = np.random.default_rng(3)
    messages = rng.integers(code.q, size=(4, code.k)).astype(np.uint8 if code.q <= 256 else np.uint16)
    kept = messages.copy()
    words = code.encode(messages)
    reads = np.ascontiguousarray(words[:, spec_of(code).errors.t :])
    before = reads.copy()
    decoded = code.decode_batch(reads, window=window_of(code))
    assert np.array_equal(decoded.messages, kept)
    assert np.array_equal(messages, kept)
    assert np.array_equal(reads, before)
    assert not np.shares_memory(code.correct(words[0]), words)
    assert np.array_equal(code.encode(np.asfortranarray(messages)[::-1]), words[::-1])


@every_encoder
def test_bad_input_names_the_argument_the_rule_and_the_value(code):
    good = [0] * code.k
    with pytest.raises(ValueError, match=rf"message must have shape \({code.k},\).*got \({code.k + 1},\)"):
        code.encode([*good, 0])
    with pytest.raises(ValueError, match=rf"message must hold symbols from 0 to {code.q - 1}, got {code.q}"):
        code.encode([code.q, *good[1:]])
    with pytest.raises(ValueError, match=r"read must hold symbols.*got -1"):
        code.decode([-1] * code.n)
    with pytest.raises(TypeError, match=r"message must be a sequence of integer symbols, got float64"):
        code.encode(np.zeros(code.k))
    with pytest.raises(TypeError, match=r"read must be a sequence of integer symbols, got str"):
        code.correct("0" * code.n)
    with pytest.raises(ValueError, match="word must have shape"):
        code.contains([0])


@every_code
def test_a_window_is_needed_just_where_the_code_takes_one(code):
    if window_of(code) is None:
        with pytest.raises(ValueError, match="window must be left out"):
            code.correct([0] * code.n, window=0)
        return
    with pytest.raises(ValueError, match="needs window="):
        code.correct([0] * (code.n - 1))
    with pytest.raises(ValueError, match=f"window must be between 0 and {code.n}, got -1"):
        code.correct([0] * (code.n - 1), window=-1)
