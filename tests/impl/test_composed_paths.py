"""Composed codes give what the spec gives, on both sides of every boundary in their kernels."""

from itertools import product

import numpy as np
import pytest

from diffvt import DiffSVT, Planes, Rows, RunLimiter, Status, TightSVT
from diffvt._codes.radix import conversion, converted
from diffvt._kernels.lanes import LANES
from diffvt._kernels.runs import WINDOW
from diffvt._kernels.tiles import LONGEST, SPAN
from diffvt._kernels.words import WIDTH
from diffvt_spec import interleaved, runs, shifted
from diffvt_spec.errors import ErrorModel
from diffvt_spec.radix import digits, number
from diffvt_spec.words import diff, undiff

MODELS = [
    *((q, errors) for q in (2, 4) for errors in ("upto:2", "edit", "burst:4", "burst:2+sub")),
    (256, "upto:2"),
    (8, "edit"),
    *((q, t) for q, t in ((2, 2), (4, 1), (4, 3), (5, 2), (256, 3))),
]


def pair(n, q, model):
    if isinstance(model, int):
        return Rows(n, q, model), interleaved.Rows(n=n, q=q, t=model)
    return Planes(n, q, model), interleaved.Planes(n=n, q=q, errors=ErrorModel.parse(model))


def on_both_paths(call, rows):
    """The results for the rows, which must not depend on their lane, nor on whether lanes are used."""
    few = [call(rows[i : i + LANES - 1]) for i in range(0, len(rows), LANES - 1)]
    results = [np.concatenate(parts) for parts in zip(*few, strict=True)]
    for count in (LANES, max(len(rows), 2 * LANES) + 3):
        order = np.arange(count) % len(rows)
        for many, result in zip(call(rows[order]), results, strict=True):
            np.testing.assert_array_equal(many, result[order])
    return results


def outcomes(call, reads):
    return on_both_paths(lambda rows: tuple(vars(call(rows)).values()), np.array(reads, np.uint8))


def changes(code):
    return [0, *(sign * size for size in code._errors.sizes for sign in (-1, 1))]


def damaged(rng, word, q, change, place):
    """With no change of length, one symbol is overwritten."""
    new = rng.integers(q, size=max(change, 0) if change else 1).tolist()
    return word[:place] + new + word[place + (max(-change, 0) if change else 1) :]


@pytest.mark.parametrize(
    ("n", "q", "model"),
    [
        *((n, 2, errors) for n in (2, 3, 4, 5, 8, 9) for errors in ("upto:2", "edit")),
        *((n, 2, model) for n in (5, 6, 9) for model in ("burst:4", "burst:2+sub", 2)),
        (5, 4, "upto:2"),
        (5, 4, "edit"),
        (7, 3, 2),
        (10, 2, 3),
    ],
)
def test_every_read_of_a_short_code(n, q, model):
    """Most of these reads have rows or planes that can each be corrected, but not by one burst."""
    code, spec = pair(n, q, model)
    words = [x for x in product(range(q), repeat=n) if spec.contains(x)]
    sources = {read: x for x in words for read in spec.ball(x)}
    messages = {spec.encode(m): m for m in product(range(q), repeat=spec.k)} if spec.k else {}
    for change in changes(code):
        reads = list(product(range(q), repeat=n + change))
        for call, known, width in (
            (code.correct_batch, {x: x for x in words}, n),
            (code.decode_batch, messages, code.k),
        ):
            if width:
                expected = [known.get(sources.get(read)) for read in reads]
                results, status = outcomes(call, reads)
                assert results.tolist() == [
                    list(x or [np.iinfo(results.dtype).max] * width) for x in expected
                ]
                assert status.tolist() == [
                    Status.FAILED
                    if x is None
                    else Status.CLEAN
                    if sources[read] == read
                    else Status.CORRECTED
                    for read, x in zip(reads, expected, strict=True)
                ]


@pytest.mark.parametrize(("q", "model"), MODELS)
def test_long_words(q, model):
    rng, t = np.random.default_rng(q), pair(64, q, model)[0]._shape[0]
    for n in (63, 150, 128 * t, 128 * t + 1, SPAN * t - 1, SPAN * t, SPAN * t + 1, 1030 * t + 1):
        code, spec = pair(n, q, model)
        i = np.arange(code.k)
        sent = np.array([0 * i, 0 * i + q - 1, i // t % 2 * (q - 1), *rng.integers(q, size=(3, code.k))])
        (words,) = on_both_paths(lambda rows, code=code: [code.encode(rows)], sent)
        assert words.tolist() == [list(spec.encode(tuple(m))) for m in sent.tolist()]
        for change in changes(code):
            last = n + min(change, 0) - (change == 0)
            places = [0, 1, last - 1, last, *rng.integers(last, size=8)]
            reads = [damaged(rng, x, q, change, j) for x in words.tolist() for j in places]
            messages, status = outcomes(code.decode_batch, reads)
            if change or code._errors.sub:
                assert Status.FAILED not in status
                np.testing.assert_array_equal(messages, np.repeat(sent, len(places), axis=0))
            # Beyond the guarantee, the two paths must still agree.
            worse = [damaged(rng, read, q, 0, rng.integers(len(read))) for read in reads]
            outcomes(code.correct_batch, worse)
            outcomes(code.decode_batch, worse)


@pytest.mark.parametrize("q", [2, 4, 5, 257])
def test_encoders_that_undo_diff(q):
    """The suffix sum works in vectors, and a pointer to a run is made from the one before it."""
    rng = np.random.default_rng(q)
    for n in (WIDTH - 1, WIDTH, WIDTH + 1, 2 * WIDTH, 2 * WIDTH + 1, 1024, 1025, 2118):
        for code, spec in (
            (RunLimiter(n, q), runs.RunLimiter(n=n, q=q)),
            (TightSVT(n, q, 8), shifted.TightSVT(n=n, q=q, P=8)),
        ):
            if code.k:
                kept = rng.random((5, code.k)) < np.array([0, 0.02, 0.1, 0.3, 1])[:, None]
                sent = rng.integers(1, q, size=kept.shape) * kept
                words = code.encode(sent)
                assert words.tolist() == [list(spec.encode(tuple(m))) for m in sent.tolist()]
                np.testing.assert_array_equal(code.decode_batch(words).messages, sent)


@pytest.mark.parametrize("kind", [DiffSVT, TightSVT])
@pytest.mark.parametrize(
    ("n", "q", "P", "t", "first"),
    [(4, 2, 1, 2, 0), (11, 3, 2, 3, 1), (2 * SPAN + 3, 4, 300, 2, 0), (2 * LONGEST, 256, LONGEST - 1, 2, 1)],
)
def test_shifted_rows_on_both_paths(kind, n, q, P, t, first):
    """Most reads get their own word's label and a span near the error. The others must agree as well."""
    rows, rng = kind(n // t, q, P)._rows(n, t, first), np.random.default_rng(n)
    words = rng.integers(q, size=(LANES + 9, n), dtype=np.uint8)
    words[0], words[1], indices = q - 1, np.arange(n) // t % q, np.arange(len(words))
    (labels,) = on_both_paths(lambda b: [rows._labels(words[b])], indices)
    labels[-9:] = rng.integers(rows._moduli, size=labels[-9:].shape)
    own = np.arange(n) % t >= first
    for change in (-t, t):
        last = n + min(change, 0)
        places = np.array([0, last, *rng.integers(last + 1, size=len(words) - 2)])
        reads = np.uint8([damaged(rng, x, q, change, j) for x, j in zip(words.tolist(), places, strict=True)])
        spans = places[:, None] + np.array([0, t * P]) - rng.integers(t * (P - 1) + 1, size=(len(words), 1))
        (results,) = on_both_paths(
            lambda b, reads=reads, spans=spans: [rows._restore(reads[b], labels[b], spans[b])[:, own]],
            indices,
        )
        np.testing.assert_array_equal(results[:-9], words[:-9, own])


@pytest.mark.parametrize("q", [512, 65_536])
@pytest.mark.parametrize("errors", ["upto:2", "burst:3+sub"])
def test_planes_of_two_bytes(q, errors):
    (code, spec), rng = pair(50, q, errors), np.random.default_rng(q)
    sent, strays = rng.integers(q, size=(LANES, code.k)), rng.integers(q, size=(LANES, code.n))
    words = code.encode(sent)
    assert words[:4].tolist() == [list(spec.encode(tuple(m))) for m in sent[:4].tolist()]
    assert words.tolist() == [code.encode(m).tolist() for m in sent]
    assert code._labels(strays.astype(np.uint16))[:4].tolist() == [
        list(spec.label(tuple(x))) for x in strays[:4].tolist()
    ]


def test_a_run_across_two_windows():
    code = RunLimiter(WINDOW + 40, 4, 12)
    for start, length in product(range(WINDOW - 14, WINDOW + 2), (12, 13)):
        word = np.arange(code.n) % 2
        word[start : start + length] = 3
        assert code.contains(word) == (length == 12)
        word[-2:] = 2, 1  # Diff then ends in the flag, so the word is encoded if it has no block of zeros.
        assert (code.decode_batch([word]).status[0] == Status.CLEAN) == (length == 12)


def test_a_changed_pointer_among_equal_ones():
    code, spec = RunLimiter(200, 3, 7), runs.RunLimiter(n=200, q=3, ell=7)
    y = np.tile(diff(spec.encode((1, 2, *[0] * 190, *[1] * 7)), 3), (200, 1)) + np.eye(200, dtype=int)
    words = [undiff(tuple(row), 3) for row in (y % 3).tolist()]
    made = [spec.contains(x) and spec.is_encoded(x) for x in words]
    out = code.decode_batch(words)
    assert (out.status == Status.CLEAN).tolist() == made
    assert code.encode(out.messages[made]).tolist() == np.array(words)[made].tolist()


@pytest.mark.parametrize("old", [[4] * 30, [4] * 31, [4] * 70, [1, 1, 3], [2**40, 7, 2**40], []])
@pytest.mark.parametrize("new", [[3] * 100, [3] * 5, [1, 1], [2**21, 5, 2**21, 2**21]])
def test_numbers_that_outgrow_a_machine_word(old, new):
    rng = np.random.default_rng(0)
    rows = [
        [radix - 1 for radix in old],
        *([int(rng.integers(radix)) for radix in old] for _ in range(LANES)),
    ]
    expected = [list(digits(number(row, old), new)) for row in rows]
    assert converted(np.array(rows, np.int64), 0, conversion(old, new), np.int64).tolist() == expected
