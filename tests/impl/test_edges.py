"""Results that only one rare input shows. Most were chosen by a mutant that nothing else killed."""

from itertools import product

import numpy as np
import pytest

import diffvt
from diffvt import Status
from diffvt._clusters import Cluster, Finding, _weigh
from diffvt._constrained import _at_least
from diffvt._numbers import MAX_N
from samples import every_error, spec_of


def encoded(code, message):
    try:
        return tuple(code.encode(message).tolist())
    except diffvt.EncodeError:
        return None


@pytest.mark.parametrize(
    "descriptor",
    [
        "certified:n=12,q=2,errors=upto:2,salt=1,checks=6",
        "constrained:n=13,q=4,over=diff-vt,max_run=1,salt=3",
    ],
)
def test_no_salt_is_tried_beyond_the_last(descriptor):
    code = diffvt.code(descriptor)
    spec, messages = spec_of(code), np.random.default_rng(0).integers(code.q, size=(12, code.k)).tolist()
    expected = [spec.encode(message) if spec.accepts(message) else None for message in map(tuple, messages)]
    assert [encoded(code, message) for message in messages] == expected
    assert None in expected


def test_check_symbols_that_spell_the_modulus_are_not_the_encoders():
    code = diffvt.Certified(14, 2, "single", salt=1, checks=5)
    spec = spec_of(code)
    words = [spec.candidate(message, 0) for message in product(range(2), repeat=code.k)]
    word = next(word for word in words if not any(word[-5:]))
    out = code.decode_batch([word, word[:-5] + tuple(map(int, f"{spec.modulus:05b}"))])
    assert out.status.tolist() == [Status.CLEAN, Status.FAILED]


@pytest.mark.parametrize(("q", "errors"), list(product((2, 3, 4), ("single", "edit", "burst:4"))))
def test_short_certified_codes_have_the_layout_and_the_prime_of_the_spec(q, errors):
    for n in range(2, 20):
        code = diffvt.Certified(n, q, errors)
        assert code._layout == spec_of(code).layout
    for n, checks in product((5, 6, 7), (3, 4) if errors != "burst:4" else ()):
        spec = type(spec_of(code))(n=n, q=q, errors=spec_of(code).errors, salt=1, checks=checks)
        try:
            expected = spec.k and spec.modulus
        except StopIteration:
            with pytest.raises(ValueError, match="room for a prime"):
                diffvt.Certified(n, q, errors, 1, checks)
        else:
            code = diffvt.Certified(n, q, errors, 1, checks)
            assert (code.k and code._field.modulus) == expected


@pytest.mark.parametrize(("q", "salt"), [(29, 2), (30, 1)])
def test_the_default_salt_has_room_for_28_passes(q, salt):
    """Every word passes, which the sample of 1,024 counts as 15 in 16."""
    code = diffvt.Constrained(8, q, "diff-vt", max_run=8)
    assert code.salt == salt
    assert diffvt.Constrained(8, q, "diff-vt", max_run=8, salt=1).refusal_chance == 16.0**-q


def test_the_sample_of_words_goes_on_until_1024_pass():
    assert diffvt.Constrained(8, 5, "diff-vt", max_run=5)._estimate == (
        1279,
        1280,
    )  # 1,023 of the first 1,024.
    assert [_at_least(passes) for passes in (0, 1, 4, 100)] == [0, 0, 0, 80]


@pytest.mark.parametrize(
    ("descriptor", "k"),
    [
        ("certified:n=4,q=2,errors=edit,salt=1,checks=3", 0),
        ("marker:n=19,q=4,errors=upto:4", 4),
        ("marker:n=24,q=32,errors=upto:2", 16),  # Planes and rows would take just the same room.
        ("burst:n=20,q=4,t=1", 15),
        ("upto2:n=26,q=4", 10),
    ],
)
def test_the_room_in_a_short_code(descriptor, k):
    code = diffvt.code(descriptor)
    assert code.k == spec_of(code).k == k
    message = tuple(i * i % code.q for i in range(k))
    assert not k or tuple(code.encode(message)) == spec_of(code).encode(message)


@pytest.mark.parametrize("q", [4, 6])
def test_a_burst_may_run_from_the_second_rows_message_into_its_marker(q):
    code, rng = diffvt.UpTo2(48, q), np.random.default_rng(0)
    for word in code.encode(rng.integers(q, size=(12, code.k))):
        assert (
            code.correct_batch([read for read, _ in every_error(code, word, rng)]).codewords == word
        ).all()


def test_the_second_row_may_have_more_room_than_the_first():
    code = diffvt.UpTo2(2**18 + 1, 256)
    first, second = code._inner.parts
    message = np.random.default_rng(0).integers(256, size=code.k)
    assert first.k + 1 < second.k
    assert np.array_equal(code.decode(code.encode(message)[2:]), message)


def test_a_burst_may_follow_the_longest_word():
    code = diffvt.Marker(MAX_N, 2, "burst:3")
    word = code.encode(np.zeros(code.k, np.uint8))
    assert np.array_equal(code.correct(np.append(word, np.full(3, 1 - word[-1]))), word)


def test_a_code_within_limits_corrects_a_substitution():
    code = diffvt.Constrained(20, 4, "planes/errors=edit", max_run=4, salt=3)
    word = code.encode([0] * code.k)
    assert (code.correct_batch(word ^ np.eye(20, dtype=np.uint8)).codewords == word).all()


def test_a_cluster_may_have_the_greatest_length_and_just_the_confidence_that_is_asked():
    code = diffvt.Planes(4096, 65536, "burst:100")
    word = code.encode(np.zeros(code.k, np.uint8))
    # Both the chance of a right read and the code's density are too small for a float.
    assert code.correct_clusters([[word]], deletion=0.25, substitution=0.25).status == Status.CLEAN
    code = diffvt.DiffVT(30, 4)
    clusters = [[code.encode([0, 3, 1, 2, 2] * 5 + [1])[1:]]]
    (confidence,) = code.correct_clusters(clusters).confidence
    assert code.correct_clusters(clusters, confidence).status == Status.CORRECTED


def test_the_other_strand_keeps_its_unknown_symbols():
    flat, offsets = Cluster(np.array([0, 4, 1, 3, 3]), np.array([0, 3, 5])).other_strand()
    assert (flat.tolist(), offsets.tolist()) == ([0, 0, 2, 4, 3], [0, 2, 5])


def test_findings_are_weighed_however_far_apart_they_are():
    findings = [Finding({b"a": 5000.0, b"b": 5000.0, b"c": 0.0}, 5000.0, 0.0), Finding({}, 0.0, 0.0)]
    assert _weigh(findings) == (b"a", pytest.approx(1 / 3), pytest.approx(1 / 3))
    assert Finding({b"a": 3.0}, 5.0, 7.0).over(1.0) == Finding({b"a": 2.0}, 4.0, 6.0)


def test_letters_for_other_alphabets_and_sizes():
    assert diffvt.symbols_to_dna(diffvt.dna_to_symbols("GATTACA", 5), 5, size=7) == "GATTACA"
    assert diffvt.symbols_to_dna([0, 4], 5) == "CA"
    assert diffvt.symbols_to_dna([2, 0, 3], size=2) == "GA"
    assert diffvt.dna_to_symbols("AN", strict=False).tolist() == [0, 255]


def test_an_empty_array_of_any_type_holds_no_wrong_symbol():
    assert diffvt.VT(1).correct(np.array([], str)).tolist() == [0]


@pytest.mark.parametrize(
    ("arguments", "descriptor"),
    [
        ({"n": 3, "q": 4}, "diff-vt:n=3,q=4"),
        ({"k": 1, "q": 4}, "diff-vt:n=3,q=4"),
        ({"k": 1, "q": 2}, "vt:n=3"),
        ({"n": 16, "q": 2, "errors": "edit"}, "vt:n=16,sub=1"),
        ({"n": 15, "q": 2}, "vt:n=15"),
        ({"n": 900, "q": 3, "errors": "burst:6"}, "rows:n=900,q=3,t=6"),
        ({"n": 3000, "q": 6, "errors": "upto:2"}, "marker:n=3000,q=6,errors=upto:2"),
        ({"n": 10**6, "q": 6, "errors": "upto:2"}, "upto2:n=1000000,q=6"),
        ({"k": MAX_N - 13}, "diff-vt:n=10000000,q=4"),
        ({"k": 1, "q": 20_000, "max_run": 1}, "constrained:n=4,q=20000,over=diff-vt,max_run=1,salt=1"),
        ({"k": 4093, "q": 65536, "max_run": 2}, "constrained:n=4096,q=65536,over=diff-vt,max_run=2,salt=1"),
        (
            {"n": 12, "errors": "burst:2", "max_run": 1},
            "constrained:n=12,q=4,over=planes/errors=burst:2,max_run=1,salt=6",
        ),
        (
            {"n": 29, "q": 2, "errors": "burst:2", "max_run": 2},
            "constrained:n=29,q=2,over=tight-burst/t=2,max_run=2,salt=12",
        ),
        ({"k": 40, "q": 3, "errors": "burst:2"}, "rows:n=48,q=3,t=2"),
        ({"k": 12, "max_run": 4}, "constrained:n=19,q=4,over=diff-vt,max_run=4,salt=3"),
        ({"k": 11, "max_run": 4}, "constrained:n=18,q=4,over=diff-vt,max_run=4,salt=3"),
        ({"k": 12, "q": 300, "max_run": 1}, "constrained:n=15,q=300,over=diff-vt,max_run=1,salt=1"),
        (
            {"k": 20, "errors": "edit", "max_run": 2},
            "constrained:n=30,q=4,over=planes/errors=edit,max_run=2,salt=4",
        ),
        ({"n": 24, "errors": "burst:2", "max_run": 3}, "constrained:n=24,q=4,over=rows/t=2,max_run=3,salt=3"),
        (
            {"n": 40, "errors": "upto:2", "max_run": 2},
            "constrained:n=40,q=4,over=planes/errors=upto:2,max_run=2,salt=5",
        ),
        ({"n": 20, "q": 2, "max_run": 5}, "constrained:n=20,q=2,over=vt,max_run=5,salt=6"),
        (
            {"n": 31, "q": 2, "errors": "edit", "max_run": 4},
            "constrained:n=31,q=2,over=vt/sub=1,max_run=4,salt=7",
        ),
    ],
)
def test_a_choice_at_a_boundary_has_not_changed(arguments, descriptor):
    assert str(diffvt.design(**arguments)) == descriptor
