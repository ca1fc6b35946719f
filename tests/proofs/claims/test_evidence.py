"""Each kind of evidence can fail, and a finding follows from the evidence."""

from collections import defaultdict
from dataclasses import replace
from itertools import combinations, product

import pytest
import z3

from diffvt_proofs.analysis.compare.printed import TENENGOLTS
from diffvt_proofs.claims import audit, select
from diffvt_proofs.claims.confinement import confined
from diffvt_proofs.claims.counts import has_share, packing_bound, run_weights, tuned_weights
from diffvt_proofs.claims.evidence import NO_CASE, WORDS, for_all, holds, out_of_reach, solved, verified
from diffvt_proofs.claims.growth import L, b, lg, tends
from diffvt_proofs.claims.paper.preliminary import redundancy_is
from diffvt_proofs.claims.records import expect_proved
from diffvt_proofs.claims.redundancy import UP_TO_2
from diffvt_proofs.core.checks import DISJOINT, EXHAUSTIVE, INDUCTION, LEMMA_1, SAMPLE, Check
from diffvt_proofs.core.results import Verdict
from diffvt_proofs.run.engines import engine_for
from diffvt_proofs.suite.controls.diff_vt import ShortModulus
from diffvt_spec.burst import Burst
from diffvt_spec.diff_vt import DiffVT
from diffvt_spec.errors import deletions
from diffvt_spec.locator import Locator
from diffvt_spec.systematic import DiffVTSystematic
from diffvt_spec.upto import UpTo2


def decided(*evidence):
    (result,) = audit([expect_proved("Theorem 1", "trial", "any", "A trial.", *evidence)])
    return result


_BOUNDED = for_all(n=1)(lambda n: holds(True))


@pytest.mark.parametrize(
    ("evidence", "finding"),
    [
        ([_BOUNDED], "checked"),
        ([_BOUNDED, _BOUNDED.as_complete()], "holds"),
        ([_BOUNDED.about("size"), _BOUNDED.as_complete().about("correction")], "checked"),
        ([tends("L/L", L / L, L, to=1)], "checked"),
        ([_BOUNDED.as_complete(), for_all()(lambda: holds(False))], "fails"),
        ([_BOUNDED, out_of_reach("no proof").as_complete()], "unchecked"),
    ],
)
def test_a_statement_holds_only_if_every_part_is_proved_for_all_parameters(evidence, finding):
    assert decided(*evidence).finding == finding


def test_one_induction_turns_checked_into_holds():
    assert decided(_BOUNDED, verified(LEMMA_1, INDUCTION, DiffVT, n=1, q=2)).finding == "holds"


@pytest.mark.parametrize(
    ("scope", "complete"),
    [("every n, every q, t=2", False), ("every n, t ≤ 8", False), ("every t ≤ n, construction=7", True)],
)
def test_an_induction_that_keeps_a_size_is_not_complete(monkeypatch, scope, complete):
    engine = engine_for(Check("trial", DISJOINT, INDUCTION, DiffVT(n=1, q=2)))
    monkeypatch.setattr(type(engine), "scope", lambda engine, check: scope)
    assert verified(DISJOINT, INDUCTION, DiffVT, n=1, q=2).is_complete == complete


def test_the_first_counterexample_is_reported_with_its_parameters():
    result = decided(
        for_all(n=range(1, 5), q=3, word=WORDS)(lambda n, q, word: holds(sum(word) < 3, why="sum"))
    )
    assert result.scope == "n=1..4, q=3, every word"
    assert result.counterexample == {"n": 2, "q": 3, "word": [1, 2], "why": "sum"}


def test_a_failure_without_details_still_refutes():
    assert decided(for_all()(lambda: holds(False))).verdict == Verdict.REFUTED


def test_an_empty_scope_is_undecided_even_beside_a_full_one():
    result = decided(for_all(n=1)(lambda n: holds(True)), for_all(n=1)(lambda n: NO_CASE))
    assert (result.verdict, result.reason) == (Verdict.UNDECIDED, "the scope holds no case")


@pytest.mark.parametrize(
    ("definition", "parameters"),
    [
        (ShortModulus, {"n": range(2, 6), "q": 3}),
        (Burst, {"n": 12, "q": 3, "t": 2, "ell": 3, "P": 1}),
        (UpTo2, {"n": 10, "q": 4, "ell": 9, "P": 1, "construction": 7}),
    ],
)
def test_a_wrong_modulus_or_window_is_refuted_at_small_sizes(definition, parameters):
    assert decided(verified(DISJOINT, EXHAUSTIVE, definition, **parameters)).verdict == Verdict.REFUTED


def test_a_sample_that_finds_nothing_settles_nothing():
    result = decided(verified(DISJOINT, SAMPLE, DiffVT, n=8, q=2))
    assert (result.finding, result.reason) == ("unchecked", "a sample proves nothing")


@pytest.mark.parametrize("name", ["Lemma 6 run-limit", "Theorem 8 encoder-membership"])
def test_a_limit_too_short_for_any_message_is_noticed(monkeypatch, name):
    """The induction supposes k ≥ 1, so it says nothing of an ℓ that makes k zero."""
    first_row = Burst.first_row
    monkeypatch.setattr(Burst, "first_row", lambda code, base: replace(first_row(code, base), ell=5))
    (claim,) = select([name])
    assert decided(*(each for each in claim.evidence if each.method != INDUCTION)).verdict == Verdict.REFUTED


@pytest.mark.parametrize(("least", "verdict"), [(2, "proved"), (1, "refuted"), (10, "undecided")])
def test_the_solver_proves_refutes_and_notices_a_contradiction(least, verdict):
    def state(prover):
        q = z3.Int("q")
        prover.assume(least <= q, q <= 9)
        return q * q > q

    assert decided(solved("some q")(state)).verdict == verdict


@pytest.mark.parametrize(("terms", "verdict"), [(2, "refuted"), (3, "proved")])
def test_a_limit_tells_the_right_coefficient_from_a_wrong_one(terms, verdict):
    assert decided(tends("the rest", (UP_TO_2.bits - L - terms * lg(L)) / b, L, b)).verdict == verdict


def test_a_formula_that_misses_the_spec_settles_nothing():
    wrong = replace(UP_TO_2, bits=UP_TO_2.bits - lg(L))
    result = decided(wrong.figures(n=1024, q=4), tends("r/log n", wrong.bits / L, L, to=0))
    assert (result.verdict, result.counterexample) == (Verdict.UNDECIDED, None)


def test_a_share_that_is_too_large_is_refuted():
    assert has_share(DiffVT(n=6, q=4), 23).counterexample == {"largest": 172}


@pytest.mark.parametrize(("n", "largest_code"), [(4, 4), (5, 6), (6, 10), (7, 16), (8, 30)])
def test_packing_bounds_are_never_below_a_code_that_exists(n, largest_code):
    assert largest_code <= packing_bound(tuned_weights(n, 2), n, 2) < packing_bound(run_weights(n, 2), n, 2)


@pytest.mark.parametrize(("n", "t", "delta"), [(10, 1, 5), (12, 2, 9), (11, 2, 10), (11, 3, 11)])
def test_confinement_agrees_with_a_plain_search(n, t, delta):
    code, alike = Locator(n=n, q=2, t=t, delta=delta), defaultdict(list)
    words = list(filter(code.admits, product(range(2), repeat=n)))
    for x, size in product(words, range(1, t + 1)):
        for read in deletions(x, size):
            alike[code.label(x), read].append(x)
    pairs = (pair for group in alike.values() for pair in combinations(group, 2))
    places = [[i for i in range(n) if x[i] != y[i]] for x, y in pairs]
    widest = max(differing[-1] - differing[0] + 1 for differing in places)
    assert (confined(code, widest).cases, confined(code, widest).counterexample) == (len(words), None)
    assert confined(code, widest - 1).counterexample["stretch"] == widest


def test_the_locator_needs_a_window_of_nearly_two_gaps():
    for d in range(11, 101):
        gap = "0" * (d - 10)
        x, y = (tuple(map(int, w)) for w in (f"0011011{gap}0011{gap}00111", f"00011{gap}0011{gap}0010011"))
        code, differing = Locator(n=len(x), q=2, t=2, delta=d), [i for i in range(len(x)) if x[i] != y[i]]
        assert (code.admits(x), code.admits(y), code.label(x)) == (True, True, code.label(y))
        assert deletions(x, 2) & deletions(y, 2)
        assert differing[-1] - differing[0] + 1 == 2 * d - 8


def test_a_redundancy_is_refuted_if_the_checksum_does_not_fit():
    class Cramped(DiffVTSystematic):
        marker_length = 3

        def marker(self, message, checksum):
            return (0, 0, 1)

    assert decided(redundancy_is(Cramped, TENENGOLTS)).verdict == Verdict.REFUTED
