"""The proofs for every n hold, and break when the spec is wrong."""

import json
import os
from dataclasses import replace

import pytest

from commands import command
from diffvt_proofs.core.checks import DISJOINT, INDUCTION, LEMMA_1, LEMMA_2, MEMBERSHIP, ROUND_TRIP, Check
from diffvt_proofs.run.engines import engine_for
from diffvt_proofs.run.plan import plan
from diffvt_proofs.run.runner import run
from diffvt_proofs.suite import FAMILIES
from diffvt_proofs.suite.controls.induction import INDUCTION_CONTROLS
from diffvt_proofs.theorems.logic import Failed, Judge
from diffvt_proofs.theorems.statements.scope import in_scope
from diffvt_spec import compose, diff_vt, errors, runs
from diffvt_spec.burst import Burst
from diffvt_spec.diff_vt import DiffVT
from diffvt_spec.errors import ErrorModel
from diffvt_spec.interleaved import Planes, Rows
from diffvt_spec.logic import all_of, at_most, differ
from diffvt_spec.radix import digits
from diffvt_spec.runs import RunLimiter
from diffvt_spec.shifted import DiffSVT
from diffvt_spec.upto import UpTo2
from diffvt_spec.vt import VT, Levenshtein
from diffvt_spec.words import ceil_log, scale, spread, syn, top_up, undiff

pytestmark = pytest.mark.xdist_group("induction")


def verify(*arguments):
    ran = command("verify", *arguments, "--method", INDUCTION, "--json", "--workers", 1)
    return ran.status, json.loads(ran.out)["results"]


EVERY = "every n, every q, every N ≥ n, every p coprime to q"
BURSTS = "every n, every q, every t ≤ n, every ℓ"


@pytest.mark.parametrize(
    ("property", "code", "scope"),
    [
        (DISJOINT, VT(n=1, sub=1), "every n, sub=1, every a"),
        (DISJOINT, DiffVT(n=1, q=4), f"{EVERY}, every a"),
        (MEMBERSHIP, DiffVT(n=1, q=4), f"{EVERY}, every a, wherever k ≥ 1"),
        (LEMMA_1, DiffVT(n=1, q=4), f"{EVERY}, every deletion"),
        (LEMMA_2, DiffVT(n=1, q=4), "every n, every q, every N ≥ n, every a"),
        (DISJOINT, DiffSVT(n=1, q=4, P=1), "every n, every q, every P, every a and b, every window"),
        (DISJOINT, Levenshtein(n=1), "every n, every N ≥ n, every a"),
        (DISJOINT, Burst(n=9, q=4, t=2, ell=2), f"{BURSTS}, every P > ℓ, every coset"),
        (MEMBERSHIP, Burst(n=9, q=4, t=2), f"{BURSTS}, every P, every coset, wherever k ≥ 1"),
        (
            DISJOINT,
            UpTo2(n=2, q=4, construction=7),
            "every n ≥ 2, every q ≥ 3, every ℓ, every P ≥ ℓ, construction=7, every coset",
        ),
        (
            MEMBERSHIP,
            Planes(n=2, q=4, errors=ErrorModel("burst", 2)),
            "every n, every q = 2ʲ, burst:T for every even T ≤ n, wherever k ≥ 1",
        ),
    ],
)
def test_a_scope_names_the_hypotheses_and_not_the_sample(property, code, scope):
    check = Check("sample", property, INDUCTION, code)
    assert engine_for(check).scope(check) == scope


@pytest.mark.parametrize(
    ("code", "inside"),
    [
        (Burst(n=9, q=4, t=2, ell=2, P=3), True),
        (Burst(n=9, q=4, t=2, ell=2, P=2), False),
        (Burst(n=9, q=4, t=2, P=3), False),
        (Burst(n=3, q=4, t=4), False),
        (UpTo2(n=9, q=4, ell=3, P=3), True),
        (UpTo2(n=9, q=4, ell=3, P=2), False),
        (UpTo2(n=9, q=2), False),
        (UpTo2(n=9, q=4, construction=8), False),
        (Planes(n=9, q=4, errors=ErrorModel("burst", 3)), False),
        (Planes(n=9, q=4, errors=ErrorModel("burst", 3, sub=True)), True),
    ],
    ids=repr,
)
def test_which_plain_codes_the_proofs_cover(code, inside):
    assert in_scope(code) == inside


def test_the_command_proves_a_code():
    status, (result,) = verify("vt:sub=1", "--property", DISJOINT)
    assert (status, result["verdict"], result["scope"]) == (0, "proved", "every n, sub=1, every a")


def wrong_code(target, found):
    family = FAMILIES[target.partition(":")[0]]
    given = {key: found[key] for key in ("n", "q", "t", "ell", "P", "sub") if key in found}
    return family.definition(**{**family.defaults, **given})


def test_every_wrong_variant_is_listed_below():
    assert {family.name for family in INDUCTION_CONTROLS} <= {*TWO_WORDS, *ONE_MESSAGE}


TWO_WORDS = {
    "diff-vt/modulus-qn-1": "the modulus is large enough",
    "vt/modulus-less-1": "the syndromes are close",
    "vt/modulus-less-1:sub=1": "the syndromes are close",
    "diff-svt/sum-mod-q": "the sums are not a carry apart",
    "tight-svt/modulus-qP-1": "the modulus is large enough",
    "tenengolts/sum-mod-q-1": "both lose the same symbol",
    "svt/no-parity": "the signatures: the labels agree",
    "levenshtein/no-diff": "shift by 2",
    "burst/any-runs": "row 0: the error is at most ℓ wide",
    "tight-burst/window-of-ell": "row r: the error fits",
    "schoeny/any-runs": "row r: the error fits",
    "upto2/runs-alone": "shift by 2: plane 0: the error is at most ℓ wide",
    "upto2-second-row/short-checksum": "each residue fits its room",
    "wang/plane-short": "the words are equal",
    "rows/one-row": "the burst takes as much from each row",
    "planes/no-substitution": "VT: two places: the syndromes are close",
}
ONE_MESSAGE = {
    "diff-vt/printed-beta": "Diff inverts Diff⁻¹",
    "vt/surplus": "the output is in the code",
    "diff-svt/off-the-multiple": "they add a multiple of the modulus",
    "tight-svt/no-flip": "the flip is written if the bit is wrong",
    "rll/limit-less-1": "the output has no long run",
    "tight-burst/ell-one-short": "Lemma 6: a span of ℓ holds more",
    "rows/mirrored": "the row and the encoding are equal",
    "planes/mirrored": "the plane and the encoding are equal",
}
SLOW = {
    *(
        "vt/modulus-less-1:sub=1",
        "burst/any-runs",
        "schoeny/any-runs",
        "upto2/runs-alone",
        "wang/plane-short",
    ),
    *(
        "vt/surplus",
        "tight-svt/no-flip",
        "planes/no-substitution",
        "diff-svt/off-the-multiple",
        "tight-burst/ell-one-short",
        "rows/mirrored",
        "planes/mirrored",
    ),
}


def chosen(variants):
    return [name for name in variants if name not in SLOW or os.environ.get("DIFFVT_DEEP")]


@pytest.mark.parametrize("target", chosen(TWO_WORDS))
def test_a_wrong_code_is_refuted_by_two_words(target):
    status, (result,) = verify(target, "--property", DISJOINT)
    found = result["counterexample"]
    assert (status, result["verdict"]) == (1, "refuted")
    assert TWO_WORDS[target] in found["obligation"]
    code, (x, y) = wrong_code(target, found), map(tuple, found["words"])
    assert x != y
    assert code.admits(x)
    assert code.admits(y)
    assert code.label(x) == code.label(y)
    assert tuple(found["read"]) in code.ball(x, found.get("window")) & code.ball(y, found.get("window"))


@pytest.mark.parametrize("target", chosen(ONE_MESSAGE))
def test_a_wrong_encoder_is_refuted_by_a_message(target):
    _, (result,) = verify(target, "--property", MEMBERSHIP)
    found = result["counterexample"]
    code = wrong_code(target, found).with_coset(found["coset"])
    assert ONE_MESSAGE[target] in found["obligation"]
    assert not code.contains(code.encode(tuple(found["message"])))


def test_wrong_variants_break_the_lemmas():
    _, (first,) = verify("diff-vt/no-diff")
    assert first["counterexample"]["got"] != first["counterexample"]["expected"]
    _, (second,) = verify("diff-vt/modulus-qn-1", "--property", LEMMA_2)
    found = second["counterexample"]
    (a,) = wrong_code("diff-vt/modulus-qn-1", found).label(tuple(found["word"]))
    assert (sum(found["word"]) - a) % found["q"]


# Each of these agrees with the spec on every short word, so only a proof for every n can object to it.


def syn_with_a_hole(x):
    return sum((0 if i == 5000 else i) * symbol for i, symbol in enumerate(x, start=1))


def diff_with_a_hole(x, q):
    return tuple((a - b * (len(x) < 5000)) % q for a, b in zip(x, (*x[1:], 0), strict=False))


def undiff_with_a_hole(y, q):
    return undiff(y[:5000], q)


def top_up_with_a_hole(y, amount, checks, q):
    filled = list(y)
    for i in sorted(checks, reverse=True):
        filled[i - 1] = at_most(amount // i, q - 1 - (i > 5000))
        amount = amount - i * filled[i - 1]
    return tuple(filled)


def powers_with_a_hole(n, q):
    return frozenset(q ** (j + (j == 20)) for j in range(ceil_log(n, q)))


def deletions_with_a_hole(x, t, window=None):
    return {x[:i] + x[i + t :] for i in range(len(x) - t + 1 + (len(x) > 5000))}


@pytest.mark.parametrize(
    ("module", "name", "wrong", "broken"),
    [
        (diff_vt, "syn", syn_with_a_hole, DISJOINT),
        (diff_vt, "syn", syn_with_a_hole, MEMBERSHIP),
        (diff_vt, "syn", syn_with_a_hole, LEMMA_2),
        (diff_vt, "diff", diff_with_a_hole, LEMMA_1),
        (diff_vt, "undiff", undiff_with_a_hole, MEMBERSHIP),
        (diff_vt, "top_up", top_up_with_a_hole, MEMBERSHIP),
        (diff_vt, "powers_below", powers_with_a_hole, MEMBERSHIP),
        (errors, "deletions", deletions_with_a_hole, DISJOINT),
    ],
)
def test_a_change_to_the_spec_that_only_long_words_show_breaks_an_obligation(
    monkeypatch, module, name, wrong, broken
):
    monkeypatch.setattr(wrong, "__name__", name)
    monkeypatch.setattr(module, name, wrong)
    monkeypatch.setattr("diffvt_proofs.theorems.refuting.spec.SMALL", {"n": [5], "q": [2]})
    monkeypatch.setattr("diffvt_proofs.theorems.refuting.spec.SECONDS", 0.1)
    (result,) = run(plan("diff-vt", None, INDUCTION, [broken]).checks, workers=1)
    assert result.verdict == "undecided"
    assert "fails, but a search found no counterexample" in result.reason


def rows_with_a_hole(self, x):
    return [x[i + (i == 5000) :: len(self.parts)] for i in range(len(self.parts))]


def limit_with_a_hole(x, ell, period=1):
    stretches = (x[i : i + ell + 1 + (i == 5000)] for i in range(len(x) - ell))
    return all_of(differ(stretch[period:], stretch[:-period]) for stretch in stretches)


def cut_with_a_hole(y, i, q, ell):
    return (*y[:i], *y[i + ell :], 1 - (i == 5000), *digits(i, [q] * (ell - 2)), 0)


@pytest.mark.parametrize(
    ("holder", "name", "wrong", "check", "obligation"),
    [
        (compose.Interleaved, "views", rows_with_a_hole, (DISJOINT, Rows(n=1, q=2, t=1)), "row r"),
        (runs, "is_limited", limit_with_a_hole, (DISJOINT, Burst(n=1, q=2, t=1)), "at most ℓ wide"),
        (runs, "cut", cut_with_a_hole, (MEMBERSHIP, RunLimiter(n=1, q=2)), "hold no ℓ zeros"),
    ],
)
def test_so_does_a_change_to_a_composed_code(monkeypatch, holder, name, wrong, check, obligation):
    monkeypatch.setattr(wrong, "__name__", name)
    monkeypatch.setattr(holder, name, wrong)
    proof = Check("variant", check[0], INDUCTION, check[1])
    with pytest.raises(Failed, match=obligation):
        engine_for(proof).obligations(proof, Judge(60, []).decide)


class NoRoom(DiffVT):
    @property
    def k(self):
        return 0


class OwnInverse(DiffVT):
    def encode(self, message):
        y = spread(message, self.n, self.checks)
        y = top_up(y, (self.a - syn(y)) % self.moduli[0], self.checks, self.q)
        return undiff(scale(y, self.p, self.q), self.q)


def test_a_fault_that_needs_a_multiplier_is_refuted_with_one():
    (check,) = plan("diff-vt", None, INDUCTION, [MEMBERSHIP]).checks
    (result,) = run([replace(check, code=OwnInverse(n=1, q=4))], workers=1)
    assert (result.counterexample["q"], result.counterexample["p"]) == (5, 2)


class Raising(DiffVT):
    def gamma(self, x):
        return tuple(x[i + 1] for i in range(len(x)))


class Sorting(DiffVT):
    def gamma(self, x):
        return tuple(sorted(x))


@pytest.mark.parametrize(
    ("definition", "broken", "reason"),
    [(NoRoom, MEMBERSHIP, "no room"), (Sorting, LEMMA_1, "sorted"), (Raising, LEMMA_1, "fails")],
)
def test_what_cannot_be_proved_is_undecided_with_the_reason(definition, broken, reason):
    (check,) = plan("diff-vt", None, INDUCTION, [broken]).checks
    (result,) = run([replace(check, code=definition(n=1, q=4))], workers=1)
    assert result.verdict == "undecided"
    assert reason in result.reason


def test_a_time_out_is_undecided():
    status, (result,) = verify("diff-vt", "--property", DISJOINT, "--timeout", 0.001)
    assert (status, result["verdict"]) == (3, "undecided")
    assert "timed out" in result["reason"]


def test_the_errors_of_a_proof_for_every_size_of_burst_name_no_size():
    (result,) = run(plan("rows", None, INDUCTION, [DISJOINT]).checks, 1)
    assert result.error_model == "one burst of exactly t deletions, or of exactly t insertions"


def test_a_given_scope_is_covered_by_the_one_proof():
    wide = {"n": range(1, 1_000_001), "q": range(2, 300)}
    assert [c.property for c in plan("diff-vt", wide, INDUCTION).checks] == [
        DISJOINT,
        MEMBERSHIP,
        ROUND_TRIP,
        LEMMA_1,
        LEMMA_2,
    ]
    assert {c.code.sub for c in plan("vt", {"sub": [1]}, INDUCTION).checks} == {1}
    assert LEMMA_2 not in [c.property for c in plan("diff-vt", {"p": [3]}, INDUCTION).checks]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["marker"], "marker has no proof by induction"),
        (["marker", "--n", 5], "marker has no proof by induction"),
        (["vt", "--property", LEMMA_1], "no proof by induction of lemma-1, only of disjoint-balls"),
        (["diff-vt", "--q", 1], "q must be between 2"),
        (["diff-vt/no-diff:N=3", "--n", 8], "do not cover"),
    ],
)
def test_a_request_with_no_proof_is_refused_in_one_line(arguments, message):
    ran = command("verify", *arguments, "--method", INDUCTION)
    assert (ran.status, ran.out, ran.err.count("\n")) == (2, "", 1)
    assert message in ran.err


def test_a_lemma_under_another_method_points_to_induction():
    ran = command("verify", "diff-vt", "--n", 5, "--property", LEMMA_1)
    assert ran.status == 2
    assert "use --method induction" in ran.err
