import re

import numpy as np
import pytest

import diffvt


@pytest.mark.parametrize(
    ("descriptor", "message"),
    [
        ("", "unknown code '': the codes are vt,"),
        ("diff-vt", "diff-vt needs n and q"),
        ("diff-vt:n=8,q=4,z=1", "diff-vt has no parameter 'z'"),
        ("diff-vt:n=8,n=9,q=4", "n is given twice"),
        ("diff-vt:n=8.0,q=4", "n must be an integer, got '8.0'"),
        ("diff-vt:n=0,q=4", "n must be between 1 and 10,000,000, got 0"),
        ("diff-vt:n=10000001,q=4", "n must be between"),
        ("diff-vt:n=8,q=65537", "q must be between 2 and 65,536, got 65537"),
        ("diff-vt:n=8,q=4,a=32", "a must be between 0 and 31, got 32"),
        ("diff-vt:n=8,q=4,N=7", "N must be between 8"),
        ("diff-vt:n=8,q=4,p=2", "p must be coprime to q=4, got 2"),
        ("vt:n=8,q=4", "q must be 2"),
        ("vt:n=8,a=9", "a must be between 0 and 8"),
        ("svt:n=8,q=4,P=0", "P must be between 1"),
        ("diff-vt-systematic:n=5,q=4", "the smallest n that has is 6"),
        ("burst:n=8,q=4,t=9", "t must be between 1 and 8"),
        ("burst:n=8,q=4,t=2,a1=16", "a1 must be between 0 and 15"),
        ("burst:n=16,q=2,t=2,ell=2,P=2", "P must exceed ell=2"),
        ("upto2:n=20,q=2", "q must be at least 3"),
        ("upto2:n=20,q=4,construction=8", "construction=8 needs"),
        ("upto2:n=300,q=4,residues=1/1", "residues must be a tuple of at most 1 integers"),
        ("upto:n=20,q=4,t=2,residues=4", "residues[0] must be between 0 and 3"),
        ("upto:n=40,q=4,t=2,delta=8,P=15", "P must be at least 16"),
        ("upto:n=400,q=4,t=65", "t must be between 1 and 64"),
        ("planes:n=20,q=6,errors=edit", "q must be a power of 2"),
        ("planes:n=20,q=4,errors=upto:3", "errors must be upto:2, edit"),
        ("marker:n=12,q=4,errors=upto:3", "the smallest n that has is 13"),
        ("marker:n=90,q=4,errors=indels:2", "errors must be one burst"),
        ("certified:n=4097,q=4,errors=upto:2", "n must be between 1 and 4,096"),
        ("certified:n=150,q=4,errors=upto:9999999", "more than the 27 check symbols"),
        ("certified:n=150,q=4,errors=edit,checks=3", "checks must leave room for a prime"),
    ],
)
def test_a_bad_descriptor_is_explained(descriptor, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        diffvt.code(descriptor)


@pytest.mark.parametrize("value", [8.0, "8", None, True])
def test_a_parameter_must_be_an_integer(value):
    with pytest.raises(TypeError, match="n must be an integer"):
        diffvt.DiffVT(value, 4)


def test_spellings_of_one_code_are_equal():
    assert diffvt.code(" diff-vt : q=4, n=8, a=0, N=8 ") == diffvt.DiffVT(np.int8(8), np.uint16(4))
    assert diffvt.code("vt:n=8,q=2,sub=1") == diffvt.VT(8, sub=True)
    assert diffvt.Planes(8, 4, "single+sub") == diffvt.Planes(8, 4, "edit")
    for kind in (diffvt.Marker, diffvt.Certified):
        assert kind(30, 4, "single+sub") == kind(30, 4, "edit")
    assert diffvt.Constrained(30, 4, "diff-vt/a=0", gc=np.array([40, 60])) == diffvt.code(
        "constrained:n=30,q=4,over=diff-vt,gc=40/60"
    )
    assert diffvt.UpTo(8, 4, 2, residues=[1, 0]) == diffvt.code("upto:n=8,q=4,t=2,residues=1")


@pytest.mark.parametrize(
    "descriptor",
    [
        "diff-vt:n={},q=4",
        "diff-vt:n={},q=2",
        "vt:n={}",
        "tenengolts:n={},q=4",
        "tenengolts:n={},q=2",
        "diff-svt:n={},q=4,P=16",
        "tight-svt:n={},q=5,P=7",
        "burst:n={},q=4,t=2",
        "burst:n={},q=2,t=2",
        "burst:n={},q=3,t=2",
        "tight-burst:n={},q=4,t=2",
        "upto2:n={},q=4",
        "upto2:n={},q=10",
        "certified:n={},q=4,errors=upto:2",
    ],
)
def test_without_an_encoder_it_names_the_smallest_length_with_one(descriptor):
    small = diffvt.code(descriptor.format(2))
    least = next(n for n in range(2, 1000) if diffvt.code(descriptor.format(n)).k)
    assert small.k == 0
    assert small.contains([0, 0]) in (True, False)
    for call in (small.encode, small.decode, small.decode_batch):
        with pytest.raises(ValueError, match=f"no encoder: the smallest n that has one is {least}$"):
            call([])


@pytest.mark.parametrize(
    ("descriptor", "reason"),
    [
        ("svt:n=100,q=4,P=3", "the paper gives none"),
        ("upto:n=100,q=4,t=3", "the paper gives none"),
        ("upto2:n=300,q=5", r"the column \(1, 2\) is no symbol"),
        ("upto2:n=300,q=4,construction=7", "lands in Construction 8"),
        ("burst:n=612,q=4,t=3,ell=7", "ell must be that or more"),
        ("rll:n=100,q=2,ell=4", "smallest ell that has one at this n is 9"),
        ("tenengolts:n=9,q=4", "is 8, and the next above 9 is 10"),
    ],
)
def test_a_missing_encoder_says_why(descriptor, reason):
    with pytest.raises(ValueError, match=reason):
        diffvt.code(descriptor).encode([0])


def test_the_papers_burst_encoder_starts_where_its_rows_reach_3q_p_plus_1():
    assert [next(n for n in range(t, 900) if diffvt.Burst(n, 4, t).k) for t in (2, 3, 4)] == [408, 612, 816]


def test_the_ends_of_a_range_make_a_code():
    assert diffvt.Marker(13, 4, "upto:3").k == 3
    assert diffvt.Certified(40, 256, "burst:4", checks=6).k == 33
    assert diffvt.Certified(2, 4, "upto:2").k == 0
    assert diffvt.Constrained(3, 4, "diff-vt", 3, salt=2).k == 0
    assert diffvt.UpTo(1, 2, 1).contains([0])
    assert diffvt.RunLimiter(4, 2).errors == "none"


def test_a_word_can_lie_in_no_coset():
    with pytest.raises(ValueError, match="lies in no coset"):
        diffvt.Burst(8, 4, 2, ell=2).containing([0] * 8)


@pytest.mark.parametrize(
    ("descriptor", "name", "low", "high"),
    [
        ("diff-vt:n=8,q=5", "p", 1, 4),
        ("vt:n=8", "sub", 0, 1),
        ("svt:n=8,q=4", "P", 1, 10_000_001),
        ("rll:n=8,q=4", "ell", 1, 10_000_000),
        ("rows:n=8,q=4", "t", 1, 8),
        ("burst:n=8,q=4", "t", 1, 8),
        ("burst:n=8,q=4,t=2", "ell", 1, 10_000_000),
        ("burst:n=8,q=4,t=2", "P", 1, 10_000_000),
        ("burst:n=8,q=4,t=2", "a1", 0, 15),
        ("burst:n=8,q=4,t=2,ell=2", "a2", 0, 15),
        ("burst:n=8,q=4,t=2", "b", 0, 4),
        ("burst:n=8,q=4,t=1", "b", 0, 0),
        ("upto2:n=8,q=4", "ell", 2, 10_000_000),
        ("upto2:n=8,q=4", "P", 1, 10_000_000),
        ("upto2:n=8,q=4", "construction", 7, 8),
        ("upto2:n=8,q=4", "residues", 0, 15),
        ("upto:n=8,q=4", "t", 1, 8),
        ("upto:n=8,q=4,t=3", "delta", 6, 10_000_000),
        ("upto:n=8,q=4,t=3", "P", 1, 10_000_000),
        ("certified:q=4,errors=single", "n", 1, 4096),
        ("certified:n=90,errors=single", "q", 2, 256),
        ("certified:n=90,q=4,errors=single", "salt", 1, 4),
        ("certified:n=90,q=2,errors=upto:3", "checks", 5, 56),
        ("certified:n=90,q=4,errors=single", "strict", 0, 1),
        ("constrained:q=4,over=diff-vt,max_run=3", "n", 1, 4096),
        ("constrained:n=30,q=4,over=diff-vt", "max_run", 1, 10_000_000),
        ("constrained:n=30,q=2,over=diff-vt,max_run=9", "salt", 1, 14),
    ],
)
def test_a_parameter_names_its_range(descriptor, name, low, high):
    def refusal(value):
        with pytest.raises(ValueError, match="must be between") as raised:
            diffvt.code(f"{descriptor},{name}={value}")
        return str(raised.value)

    for value in (high + 1,) if name in ("n", "q") else (low - 1, high + 1):  # Every code limits those two.
        assert refusal(value).endswith(f" {low:,} and {high:,}, got {value}")


@pytest.mark.parametrize(
    ("descriptor", "reason"),
    [
        ("diff-vt:n=8,q=4,N=99", "N=99 needs all 8 positions as checks; the smallest n that has one is 16"),
        ("diff-vt:n=3,q=4,N=99", "N=99 needs all 3 positions as checks; the smallest n that has one is 16"),
        ("diff-vt:n=2,q=4,N=3", "no n up to 10,000,000 has one with these parameters"),
        ("rll:n=1,q=4", "the smallest n that has one is 2"),
        ("rll:n=3,q=4,ell=1", "the smallest ell that has one at this n is 2"),
        ("upto2:n=300,q=4,ell=9", "it ensures stretches of at most 18, so ell must be that or more"),
        ("upto2:n=20,q=4,ell=13", "the smallest n that has one is 26"),
        ("burst:n=20,q=4,t=2,ell=10", "no n up to 10,000,000 has one with these parameters"),
    ],
)
def test_the_whole_reason_for_a_missing_encoder(descriptor, reason):
    with pytest.raises(ValueError, match=f"has no encoder: {re.escape(reason)}$"):
        diffvt.code(descriptor).decode_clusters([])
