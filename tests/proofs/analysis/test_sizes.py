"""Every counter against a listing of the spec's own labels, and against formulas and published values."""

from collections import Counter
from dataclasses import dataclass
from itertools import product
from math import gcd, prod

import pytest
from sympy import divisors, mobius, totient

from diffvt_proofs.analysis.sizes import (
    TooLarge,
    census,
    constraints,
    counting,
    redundancy,
    tables,
    upper_bound,
)
from diffvt_proofs.analysis.sizes.descriptors import definition
from diffvt_proofs.suite import CODES
from diffvt_spec.baselines import Schoeny, Wang
from diffvt_spec.burst import Burst, TightBurst
from diffvt_spec.certified import Certified
from diffvt_spec.diff_vt import DiffVT
from diffvt_spec.errors import ErrorModel
from diffvt_spec.interleaved import Planes, Rows
from diffvt_spec.locator import Locator
from diffvt_spec.marker import Marker
from diffvt_spec.runs import Limited, RunLimiter, is_limited
from diffvt_spec.shifted import SVT, DiffSVT, TightSVT
from diffvt_spec.systematic import DiffVTSystematic, TenengoltsSystematic
from diffvt_spec.tenengolts import Tenengolts
from diffvt_spec.upto import SecondRow, UpTo, UpTo2, strides
from diffvt_spec.vt import VT, Levenshtein

model = ErrorModel.parse
SHAPES = [(1, 2), (2, 2), (3, 2), (9, 2), (10, 2), (1, 3), (2, 3), (6, 3), (4, 4), (5, 4), (4, 5), (3, 6)]

COUNTED = [
    *(VT(n=n, sub=sub) for n in range(1, 12) for sub in (0, 1)),
    *(cls(n=n, q=q) for cls in (DiffVT, Tenengolts) for n, q in [*SHAPES, (6, 4), (4, 6)]),
    *(DiffVT(n=n, q=q, N=n + 2, p=q - 1) for n, q in SHAPES),
    *(cls(n=n, q=q, P=P) for cls in (SVT, DiffSVT, TightSVT) for n, q in SHAPES for P in (2, 3)),
    *(RunLimiter(n=n, q=q, ell=ell) for n, q in SHAPES for ell in (1, 2, 3)),
    *(
        Limited(n=n, q=q, base=cls(n=n, q=q), ell=ell)
        for cls in (DiffVT, Tenengolts)
        for n, q in SHAPES
        for ell in (1, 2, 3)
    ),
    *(Limited(n=n, q=2, base=Levenshtein(n=n), ell=ell, period=2) for n in (1, 2, 9) for ell in range(1, 6)),
    *(
        cls(n=n, q=q, t=t, ell=2)
        for cls in (Burst, TightBurst, Schoeny)
        for n, q, t in [(10, 2, 2), (11, 2, 3), (7, 3, 2), (6, 4, 2)]
    ),
    Wang(n=6, q=4, ell=3),
    Wang(n=4, q=8, ell=3),
    Wang(n=9, q=2, ell=4),
    UpTo2(n=6, q=4, ell=3),
    UpTo2(n=4, q=6, ell=3, P=1),
    strides(10, 2, 2, 2),
    strides(6, 3, 2, 1),
    Rows(n=7, q=3, t=3),
    *(Planes(n=6, q=4, errors=model(errors)) for errors in ("upto:2", "edit", "burst:4", "burst:2+sub")),
    TenengoltsSystematic(n=10, q=2),
    DiffVTSystematic(n=7, q=3),
    SecondRow(n=17, q=2, P=1),
    Marker(n=11, q=2, errors=model("upto:2")),
]
LISTED = [
    definition("constrained:n=6,q=4,over=diff-vt,max_run=2,gc=40/60,salt=1"),
    UpTo2(n=6, q=3, ell=3),
    UpTo2(n=5, q=5, ell=3),
    Wang(n=6, q=3, ell=3),
    Wang(n=4, q=6, ell=3),
    UpTo(n=10, q=2, t=2, delta=7),
    UpTo(n=6, q=3, t=1, delta=4),
    UpTo(n=6, q=4, t=2, delta=5, P=1),
]


def words(n, q):
    return product(range(q), repeat=n)


def listed(code):
    return Counter(code.label(x) for x in words(code.n, code.q) if code.admits(x))


def assert_agrees(code):
    found, expected = census(code), listed(code)
    assert found.exact
    small = prod(code.moduli) <= 500
    for label in product(*map(range, code.moduli)) if small else expected:
        assert found.size(label) == expected[label], (code, label)
    assert found.largest == max(expected.values(), default=0) == expected[found.best], code


def test_every_counter_agrees_with_the_spec_and_lists_no_words(monkeypatch):
    monkeypatch.delattr(counting, "_enumerated")
    for code in COUNTED:
        assert_agrees(code)


def test_tied_planes_are_listed_at_small_lengths():
    for code in [*LISTED, Certified(n=9, q=2, errors=model("single"), salt=1, checks=5)]:
        assert_agrees(code)


def test_every_registered_code_has_a_case_above():
    assert {family.definition for family in CODES} <= {Certified, *map(type, COUNTED + LISTED)}


def test_construction_8_multiplies_its_rows():
    code = UpTo2(n=150, q=4)
    first, second = code.inner.parts
    assert isinstance(second, SecondRow)
    assert census(code).largest == census(first).largest * 2**second.k >= 4**code.k


def test_a_subclass_with_another_label_is_not_given_its_parents_count():
    @dataclass(frozen=True, kw_only=True)
    class Wrong(DiffVT):
        def label(self, x):
            return (sum(x),)

    assert census(Wrong(n=6, q=2)).largest == 20
    with pytest.raises(TooLarge, match="no bound"):
        census(Wrong(n=60, q=2))


def test_the_pigeonhole_bound_is_the_average_coset(monkeypatch):
    def refuse(code, budget):
        raise TooLarge("refused")

    monkeypatch.setattr(counting, "_exact", refuse)
    for code in [*LISTED, Burst(n=10, q=2, t=2, ell=2), RunLimiter(n=6, q=3, ell=2), SVT(n=6, q=3, P=2)]:
        found, expected = census(code), listed(code)
        assert (found.exact, found.best, found.obstacle) == (False, None, "refused")
        assert -(-expected.total() // prod(code.moduli)) <= found.largest <= max(expected.values()), code
        with pytest.raises(TooLarge, match="refused"):
            found.size(code.coset)


@pytest.mark.parametrize("weights", [(1, 1), (2, 1), (2, 3)])
def test_constraints_count_what_the_spec_admits(weights):
    cases = [
        (constraints.short_alternations(weights, ell), lambda x, ell=ell: is_limited(x, ell, 2))
        for ell in range(1, 8)
    ] + [
        (constraints.dense(weights, t, delta), Locator(n=9, q=2, t=t, delta=delta).admits)
        for t in (1, 2, 3)
        for delta in range(2 * t - 1, 11)
    ]
    for constraint, admits in cases:

        def weigh(n, admits=admits):
            return sum(prod(weights[bit] for bit in x) for x in words(n, 2) if admits(x))

        assert constraint.exactly(9, budget=1) == weigh(9)
        assert constraint.forbidden() == sum(weights) ** constraint.window - weigh(constraint.window)


@pytest.mark.parametrize(
    "constraint",
    [
        constraints.short_runs(4, 7),
        constraints.short_alternations((2, 1), 25),
        constraints.dense((1, 1), 1, 20),
    ],
)
def test_the_union_bound_is_just_below_the_count(constraint):
    exact = constraint.exactly(300, budget=1)
    assert 0.9 < constraint.at_least(300, budget=1e-4) / exact < 1


def test_a_union_bound_that_says_nothing_is_refused():
    with pytest.raises(TooLarge, match="no bound"):
        census(RunLimiter(n=10**6, q=2, ell=3))


def test_binary_vt_matches_ginzburgs_formula():
    for n in (*range(1, 41), 104, 314):
        found = census(VT(n=n))
        for a in range(n + 1):
            total = sum(
                totient(d) * mobius(d // gcd(d, a)) / totient(d // gcd(d, a)) * 2 ** ((n + 1) // d)
                for d in divisors(n + 1)
                if d % 2
            )
            assert found.size((a,)) * 2 * (n + 1) == total


def test_binary_vt_matches_the_oeis():
    """A000016 (a = 0) and A000048 (a = 1), by N. J. A. Sloane and the OEIS Foundation."""
    sizes = {(4, 0): 4, (10, 0): 94, (10, 1): 93, (20, 0): 49_940, (20, 1): 49_929}
    assert {(n, a): census(VT(n=n)).size((a,)) for n, a in sizes} == sizes


@pytest.mark.parametrize(("n", "q"), [(300, 4), (105, 2), (60, 3), (36, 6)])
def test_formulas_and_tables_agree_past_64_bits(n, q):
    found, table = census(DiffVT(n=n, q=q)), tables.weighted(n, q, (q * n,), 10)
    assert [found.size((a,)) for a in range(q * n)] == table.tolist()
    assert found.largest == table.max() <= upper_bound(n, q, "single")
    n = min(n, 60)
    found, table = census(Tenengolts(n=n, q=q)), tables.ascents(n, q, (n, q), None, 10)
    assert [[found.size((a, b)) for b in range(q)] for a in range(n)] == table.tolist()
    assert found.largest == table.max()


def test_long_limited_tables_add_up_to_the_automatons_count():
    runs = constraints.short_runs(4, 3).exactly(70, 10)
    assert tables.run_limited(70, 4, 280, 3, 10).sum() == runs == tables.ascents(70, 4, (70, 4), 3, 10).sum()
    alternations = constraints.short_alternations((1, 1), 6).exactly(90, 10)
    assert tables.period_limited(90, 180, 6, 10).sum() == alternations


def test_sizes_past_the_limits_are_refused_or_bounded():
    assert not census(Burst(n=100_000, q=4, t=2)).exact
    assert not census(UpTo(n=5000, q=4, t=3)).exact
    assert "largest" not in repr(census(DiffVT(n=10**6, q=4)))
    for code in (DiffVT(n=10**7, q=4), Rows(n=9000, q=4, t=2000)):
        with pytest.raises(TooLarge, match="must be at most"):
            census(code)
    with pytest.raises(TooLarge, match="listing"):
        census(Certified(n=150, q=4, errors=model("upto:4")))
    with pytest.raises(ValueError, match="label must hold"):
        census(VT(n=5)).size((6,))


def test_redundancy_is_whole_for_a_power_of_q():
    assert [redundancy(q ** (n - 5), n, q) for n, q in [(9, 3), (500_000, 7), (10**6, 4)]] == [5, 5, 5]
    with pytest.raises(ValueError, match="no words"):
        redundancy(0, 4, 2)
