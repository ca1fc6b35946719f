"""Several reads of a strand, decoded together."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from benchmarks.measure import threads

import diffvt
from diffvt import Status
from diffvt_proofs.analysis.simulation import RateChannel, simulate_clusters
from diffvt_proofs.analysis.simulation.clusters import draw_clusters
from samples import SAMPLES, some_codeword

CODE, EDIT = diffvt.DiffVT(150, 4), diffvt.design(150, 4, "edit")
NOISY = RateChannel(0.015, 0.008, 0.01)


def strands(code, count, reads, channel=NOISY):
    rng = np.random.default_rng(0)
    sent = rng.integers(code.q, size=(count, code.k))
    return sent, draw_clusters(code.encode(sent), code.q, reads, channel, rng)


def right(code, sent, clusters, **options):
    return (code.decode_clusters(clusters, **options).messages == sent).all(axis=1).mean()


@pytest.mark.parametrize("descriptor", SAMPLES)
def test_every_code_decodes_reads_that_each_fail_alone(descriptor):
    code, word, message = some_codeword(diffvt.code(descriptor), np.random.default_rng(0))
    if code._window_size:
        with pytest.raises(ValueError, match="needs a window"):
            code.correct_clusters([[word]])
        return
    places = np.linspace(0, code.n - 2, 5, dtype=int)
    damaged = [np.delete((word + (np.arange(code.n) == code.n - 1 - i)) % code.q, i) for i in places]
    out = code.correct_clusters([damaged, [word], [word] * 3, [], [[]]])
    assert out.status.tolist() == [Status.CORRECTED, Status.CLEAN, Status.CLEAN, Status.FAILED, Status.FAILED]
    assert (out.codewords[:3] == word).all()
    assert (out.codewords[3:] == np.iinfo(out.codewords.dtype).max).all()
    if code.k:
        assert (code.decode_clusters([damaged]).messages == message).all()


@pytest.mark.parametrize(
    "spoil",
    [
        lambda read: np.random.default_rng(len(read)).integers(4, size=150),
        lambda read: CODE.encode([1] * CODE.k),
        lambda read: read[:60],
        lambda read: read[60:],
        lambda read: read[::-1],
        lambda read: 3 - read[::-1],
        lambda read: np.tile(read, 30),
        lambda read: np.full(150, 255),
        lambda read: [],
    ],
    ids=["junk", "stray", "head", "tail", "backwards", "other strand", "too long", "all N", "empty"],
)
def test_a_bad_read_does_not_sink_a_cluster(spoil):
    sent, clusters = strands(EDIT, 30, 4)
    assert right(EDIT, sent, [[spoil(first), *rest] for first, *rest in clusters]) >= 0.95


@pytest.mark.parametrize("turned", [(0,), (1, 3), (0, 1, 2)])
@pytest.mark.parametrize("piece", [slice(0), slice(70), slice(80, None)], ids=["whole", "head", "tail"])
def test_reads_may_run_both_ways(turned, piece):
    sent, clusters = strands(EDIT, 20, 5)
    mixed = [
        [last[piece], *(3 - read[::-1] if i in turned else read for i, read in enumerate(reads))]
        for *reads, last in clusters
    ]
    assert right(EDIT, sent, mixed) >= 0.95


def test_a_reversed_read_counts_and_keeps_its_unknown_symbols():
    word = CODE.encode(np.random.default_rng(0).integers(4, size=CODE.k)).astype(int)
    one, other = word.copy(), 3 - word[::-1]
    one[20:35] = other[20:35] = -1
    assert (CODE.correct_clusters([[one, other], [other, one]]).codewords == word).all()


def test_reads_with_unknown_symbols_are_used():
    sent, clusters = strands(EDIT, 30, 3)
    marked = [
        [np.where(np.arange(len(r)) % 50 == 9 * i, -1, r.astype(int)) for i, r in enumerate(c)]
        for c in clusters
    ]
    assert right(EDIT, sent, marked) >= 0.9


@pytest.mark.parametrize(
    ("code", "error"),
    [
        (CODE, lambda words: np.delete(words, 70, axis=1)),
        (CODE, lambda words: np.insert(words, 70, 2, axis=1)),
        (EDIT, lambda words: words ^ (np.arange(150) == 70)),
    ],
)
def test_an_error_that_every_read_shares_is_corrected(code, error):
    rng = np.random.default_rng(0)
    sent = rng.integers(4, size=(30, code.k))
    assert right(code, sent, draw_clusters(error(code.encode(sent)), 4, 6, NOISY, rng)) >= 0.85


@pytest.mark.parametrize("code", [CODE, EDIT])
def test_two_shared_substitutions_mislead_only_where_they_mislead_decode(code):
    rng = np.random.default_rng(0)
    words = code.encode(rng.integers(4, size=(60, code.k)))
    words[:, [40, 90]] ^= 1
    together = code.decode_clusters([[word] * 5 for word in words])
    assert 0 < (together.status != Status.FAILED).sum() < 60
    assert np.array_equal(together.messages, code.decode_batch(words).messages)


@pytest.mark.parametrize(
    ("code", "is_safe"), [(EDIT, True), (CODE, False), (diffvt.Planes(150, 4, "upto:2"), False)]
)
def test_a_lone_read_that_lost_a_symbol_decodes_if_few_worse_reads_look_like_it(code, is_safe):
    sent = np.random.default_rng(0).integers(4, size=(10, code.k))
    lone = np.delete(code.encode(sent), 70, axis=1)[:, None]
    assert right(code, sent, lone, min_confidence=0) == 1
    assert (right(code, sent, lone) > 0.5) == is_safe


def test_many_residues_do_not_hide_a_rival_that_differs_in_one_row():
    code = diffvt.Planes(150, 4, "burst:4+sub")
    word = code.encode(np.random.default_rng(0).integers(4, size=code.k))
    read = word ^ (np.arange(150) == 70)
    # Two substitutions in this row, of another codeword, give the same read.
    out = code.correct_clusters([[read]])
    assert (out.codewords == word).all()
    assert 0.9 < out.confidence < 0.9995


def test_junk_gives_no_answer():
    out = CODE.decode_clusters(np.random.default_rng(0).integers(4, size=(20, 3, 150)))
    assert diffvt.symbols_to_dna(out) == diffvt.symbols_to_bytes(out, 4) == [None] * 20


def test_the_confidence_predicts_the_wrong_answers():
    counts = simulate_clusters(CODE, RateChannel(0.02, 0.012, 0.013), 300, 0, reads=3)
    wrong, expected = sum(b.wrong for b in counts.bands), sum(b.expected for b in counts.bands)
    assert 0 < expected / 4 < wrong < 2 * expected
    assert counts.right > 0.75 * 300
    assert counts.wrong <= 3


def test_the_threshold_decides_and_the_rates_matter():
    _, clusters = strands(CODE, 20, 2)
    out = CODE.decode_clusters(clusters)
    assert ((out.status == Status.FAILED) == (out.confidence < 0.9)).all()
    assert 0 < (out.status == Status.FAILED).sum() < 20
    assert (CODE.decode_clusters(clusters, 0).status == Status.FAILED).sum() <= 1
    read = CODE.encode([0, 1, 3, 2, 1] * 29)[1:]
    assert CODE.decode_clusters([[read]]).status == Status.FAILED
    assert CODE.decode_clusters([[read]], deletion=1e-4, insertion=0, substitution=0).confidence > 0.5


@pytest.mark.parametrize(("n", "q", "reads"), [(4096, 4, 8), (150, 4, 1000), (100, 2, 7), (100, 65536, 4)])
def test_the_ends_of_the_limits(n, q, reads):
    code = diffvt.DiffVT(n, q)
    assert right(code, *strands(code, 2, reads)) == 1


def test_threads_give_the_same_answers(monkeypatch):
    _, clusters = strands(CODE, 80, 5)
    with threads(1):
        alone = CODE.decode_clusters(clusters)
    monkeypatch.setattr("numba.config.NUMBA_NUM_THREADS", 2)
    assert np.array_equal(CODE.decode_clusters(iter(clusters)).confidence, alone.confidence)


@pytest.mark.parametrize(
    ("clusters", "options", "cause"),
    [
        ([[0, 1, 2]], {}, r"clusters\[0\] must be the reads of one strand"),
        ([[], ["ACGT"]], {}, r"clusters\[1\].*dna_to_symbols"),
        ([np.zeros((1001, 150), int)], {}, "at most 1,000 reads, got 1,001"),
        (7, {}, "clusters must be a sequence"),
        ([], {"min_confidence": 90}, "min_confidence must be between 0 and 1, got 90"),
        ([], {"deletion": float("nan")}, "deletion must be between 0 and 0.25"),
        ([], {"insertion": "0.1"}, "insertion must be a number"),
    ],
)
def test_bad_input_is_named(clusters, options, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        CODE.decode_clusters(clusters, **options)


def test_a_long_code_is_refused():
    with pytest.raises(ValueError, match="n must be at most 4,096"):
        diffvt.DiffVT(4097, 4).decode_clusters([])


def test_the_example_gets_a_file_back(tmp_path, monkeypatch):
    data = np.random.default_rng(0).bytes(7000)
    (tmp_path / "file").write_bytes(data)
    monkeypatch.setattr("sys.argv", ["", str(tmp_path / "file"), str(tmp_path / "copy")])
    example = runpy.run_path(str(Path(__file__).parents[2] / "examples/store_a_file.py"), run_name="__main__")
    assert (tmp_path / "copy").read_bytes() == data
    written = example["write"](b"short")
    assert example["read"]([[strand] * 2 for strand in written[20:]], len(written)) == b"short"


@pytest.mark.parametrize("foreign", [-1, 4, 5, 2**32])
def test_every_foreign_symbol_is_the_same_unknown_one(foreign):
    code = diffvt.DiffVT(30, 4)
    word = code.encode([0, 3, 1, 2, 2] * 5 + [1]).astype(int)
    marked, usual = (np.where(np.arange(30) == np.argmin(word), symbol, word) for symbol in (foreign, 255))
    out, expected = (
        code.correct_clusters([[read], [read, read, 3 - word[::-1]]], 0) for read in (marked, usual)
    )
    assert out.status.tolist() == [Status.CORRECTED] * 2
    assert np.array_equal(out.confidence, expected.confidence)


def test_the_ends_of_the_options():
    code = diffvt.DiffVT(30, 4)
    word = code.encode([0, 3, 1, 2, 2] * 5 + [1])
    out = code.correct_clusters([[word], [word[1:], word[:-1]], [], [word[1:]] * 2], 1, deletion=0.25)
    assert out.status.tolist() == [Status.CLEAN, Status.FAILED, Status.FAILED, Status.FAILED]
    assert code.correct_clusters([[]], 0).status == Status.FAILED
    for value in (-0.1, 1.5, True):
        with pytest.raises((ValueError, TypeError), match="min_confidence must be"):
            code.correct_clusters([], value)
    with pytest.raises(TypeError, match="clusters must be a sequence"):
        code.correct_clusters("ACGT")
