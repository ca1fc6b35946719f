"""The standard suite holds, covers every code, and can fail."""

import os
import sys
from dataclasses import fields, replace

import numpy as np
import pytest

from diffvt._kernels import balls, locator
from diffvt._registry import CODES as SHIPPED
from diffvt_proofs.bounded.exhaustive.labels import label_numbers
from diffvt_proofs.core import replay
from diffvt_proofs.core.checks import (
    CALLS,
    DISJOINT,
    EXHAUSTIVE,
    FORMS,
    INDUCTION,
    MATCHES,
    MEMBERSHIP,
    ROUND_TRIP,
    SAFETY,
    SAMPLE,
    SMT,
    TRELLIS,
)
from diffvt_proofs.core.results import Verdict
from diffvt_proofs.run.costs import cost
from diffvt_proofs.run.plan import plan, suite
from diffvt_proofs.run.runner import run
from diffvt_proofs.suite import FAMILIES
from diffvt_proofs.suite.controls.diff_vt import DeletionsAlone
from diffvt_proofs.suite.registry import PAPER
from diffvt_spec import runs
from diffvt_spec.diff_vt import undo_deletion
from diffvt_spec.radix import unstack
from diffvt_spec.words import top_up, undiff

SOUND = [name for name, family in FAMILIES.items() if not family.faulty]
FAULTY = [name for name, family in FAMILIES.items() if family.faulty]


def passing(result):
    return Verdict.TESTED if result.method == SAMPLE else Verdict.PROVED


def verdicts(name, method, prop, **grid):
    return [result.verdict for result in run(plan(name, grid, method, [prop]).checks, 1)]


def assert_all_pass(checks):
    results = run(checks, 1)
    assert len(results) == len(checks)
    assert [result for result in results if result.verdict != passing(result) or result.cases < 1] == []


@pytest.mark.parametrize("name", SOUND)
def test_every_bounded_check_of_a_code_passes(name):
    checks = suite(FAMILIES[name])
    assert checks
    assert_all_pass([check for check in checks if check.method != INDUCTION])


@pytest.mark.parametrize("name", SHIPPED)
def test_a_code_that_is_named_passes_at_its_extremes(name):
    """Other forms of input need kernels of their own, so most are left to the deep run."""
    bare = suite(FAMILIES[name])
    added = [check for check in plan(name, None, SAMPLE).checks if check not in bare]
    assert {CALLS, FORMS} <= {check.property for check in added} - {check.property for check in bare}
    assert {*added} <= {*suite(FAMILIES[name], deep=True)}
    if "DIFFVT_DEEP" not in os.environ:
        calls, forms = ([c for c in added if c.property == p and c.code.n < 300] for p in (CALLS, FORMS))
        added = [*calls[::16], *forms[:1]] if name == "diff-vt" else calls[::16]
    assert_all_pass(added)


@pytest.mark.xdist_group("induction")
@pytest.mark.parametrize("name", SOUND)
def test_every_induction_of_a_code_passes(name):
    assert_all_pass([check for check in plan(name).checks if check.method == INDUCTION])


@pytest.mark.parametrize("name", [name for name in FAULTY if FAMILIES[name].standard])
def test_every_check_of_a_fault_is_refuted(name):
    results = run(plan(name).checks, 1)
    assert results
    assert [
        result for result in results if result.verdict != Verdict.REFUTED or not result.counterexample
    ] == []


@pytest.mark.parametrize("name", SHIPPED)
def test_a_shipped_code_has_all_its_proofs(name):
    has = {(check.property, check.method) for check in suite(FAMILIES[name])}
    assert {(name, EXHAUSTIVE) for name in (DISJOINT, ROUND_TRIP, MATCHES)} | {(ROUND_TRIP, SAMPLE)} <= has
    if name not in ("svt", "upto"):  # These have no encoder.
        assert {(MEMBERSHIP, EXHAUSTIVE), (MEMBERSHIP, SAMPLE)} <= has
    if name not in ("svt", "upto", "certified", "constrained"):
        assert {(MEMBERSHIP, SMT), (MEMBERSHIP, INDUCTION)} & has


WITHOUT = {
    "svt diff-svt tight-svt upto2-second-row": lambda definition: {"window_size": None},
    "burst tight-burst schoeny wang upto2": lambda definition: {"admits": lambda code, x: True},
    "upto": lambda definition: {"label": lambda code, x: (0, 0, *definition.label(code, x)[2:])},
}
"""Codes, and what takes away their window, their limit on runs, or their locator."""


@pytest.mark.parametrize(("name", "names"), [(name, names) for names in WITHOUT for name in names.split()])
def test_each_bounded_scope_of_the_balls_needs_the_mechanism(name, names):
    definition = FAMILIES[name].definition
    faulty = type(
        "Faulty", (definition,), {**WITHOUT[names](definition), "__module__": definition.__module__}
    )
    checks = [c for c in suite(FAMILIES[name], deep=True) if c.property == DISJOINT and c.method != INDUCTION]
    assert checks
    for check in checks:
        code = faulty(
            **{item.name: getattr(check.code, item.name) for item in fields(check.code) if item.init}
        )
        if cost(check) < 10 or "DIFFVT_DEEP" in os.environ:
            assert run([replace(check, code=code, build=None)], 1)[0].verdict == Verdict.REFUTED, check.code


@pytest.mark.parametrize("name", SOUND)
def test_each_kind_of_check_meets_two_words_of_one_coset(name):
    def has_rivals(code):
        return code.q**code.n <= 2**24 and np.bincount(label_numbers(code, [()]), minlength=2)[1:].max() > 1

    checks = suite(FAMILIES[name])
    for kind in [(DISJOINT, EXHAUSTIVE), (DISJOINT, SMT), (MATCHES, EXHAUSTIVE)]:
        codes = [check.code for check in checks if (check.property, check.method) == kind]
        assert not codes or any(map(has_rivals, codes)), kind


@pytest.mark.parametrize(
    ("name", "finder"),
    [("burst", balls), ("tight-burst", balls), ("upto2", balls), ("upto", balls), ("upto", locator)],
)
def test_a_library_that_ignores_where_the_burst_was_is_refuted(name, finder, monkeypatch):
    def anywhere(*arguments):
        arguments[-1][:] = 0, 1000

    monkeypatch.setattr(finder, "locate", anywhere)
    results = run(plan(name, None, EXHAUSTIVE, [ROUND_TRIP]).checks, 1)
    assert Verdict.REFUTED in [result.verdict for result in results]


def test_every_engine_has_a_control():
    checks = plan().checks
    controlled = {(check.property, check.method) for check in checks if check.control}
    general = {(c.property, c.method) for c in checks if c.method in (EXHAUSTIVE, SMT, TRELLIS, SAMPLE)}
    assert general <= controlled


def test_every_job_of_both_suites_holds_a_case():
    for family in FAMILIES.values():
        for job in (*family.standard, *family.deep, *family.extremes):
            assert suite(replace(family, standard=[job], deep=[])), (family.name, job)


@pytest.mark.parametrize(
    ("name", "prop", "grid"),
    [
        ("diff-vt/modulus-qn-1", DISJOINT, {"n": range(1, 5), "q": [2, 3]}),
        ("diff-vt/no-diff", DISJOINT, {"n": range(1, 6), "q": [2, 3, 4]}),
        ("diff-vt/printed-rule", ROUND_TRIP, {"n": range(1, 5), "q": [2, 3]}),
        ("diff-vt/printed-beta", MEMBERSHIP, {"n": range(3, 7), "q": [3, 4]}),
        ("diff-svt/wide-window", DISJOINT, {"n": range(2, 7), "q": [2, 3], "P": [1]}),
        ("burst", DISJOINT, {"n": [7, 10], "q": [2], "t": [2], "ell": [3], "P": [1, 2]}),
    ],
)
def test_the_engines_agree(name, prop, grid):
    by_search = verdicts(name, EXHAUSTIVE, prop, **grid)
    assert verdicts(name, SMT, prop, **grid) == by_search
    assert Verdict.REFUTED in by_search
    assert Verdict.UNDECIDED not in by_search


@pytest.mark.parametrize("method", [EXHAUSTIVE, SMT])
def test_the_repaired_rule_of_theorem_3_is_proved(method):
    (check,) = plan("diff-vt/printed-rule", {"n": [5], "q": [3]}, method, [ROUND_TRIP]).checks
    assert isinstance(check.code, DeletionsAlone)
    repaired = replace(check, decoder=lambda read, code: undo_deletion(read, code.n, code.q, code.a))
    assert run([repaired], 1)[0].verdict == Verdict.PROVED


def test_a_control_that_is_not_refuted_fails():
    (check,) = plan("diff-vt", {"n": [4]}, EXHAUSTIVE, [DISJOINT]).checks
    assert run([replace(check, control=True)], 1)[0].verdict == Verdict.REFUTED


def test_no_case_and_no_time_are_undecided():
    assert verdicts("diff-vt", EXHAUSTIVE, MEMBERSHIP, n=[2]) == [Verdict.UNDECIDED]
    (check,) = plan("diff-vt", {"n": [24]}, SMT, [DISJOINT]).checks
    (result,) = run([replace(check, timeout=0.001)], 1)
    assert (result.verdict, result.reason) == (Verdict.UNDECIDED, "the solver timed out")


@pytest.mark.parametrize("method", [EXHAUSTIVE, SMT])
def test_a_counterexample_that_does_not_replay_is_never_shown(method, monkeypatch):
    monkeypatch.setattr(replay, "collision", lambda *arguments: None)
    assert verdicts("diff-vt/no-diff", method, DISJOINT, n=[4]) == [Verdict.UNDECIDED]


@pytest.mark.parametrize(
    ("name", "wrong"),
    [
        ("cut", lambda y, i, q, ell: (*y[:i], *y[i + ell :], *[0] * ell)),
        ("zero_runs", lambda y, ell: [(y[i] == 0) & (y[i + 1] == 1) for i in range(len(y) - ell + 1)]),
    ],
)
def test_each_lemma_about_the_limiter_can_fail(name, wrong, monkeypatch):
    (check,) = plan("upto2", {"n": [30]}, SMT, [MEMBERSHIP]).checks
    monkeypatch.setattr(runs, name, wrong)
    (result,) = run([check], 1)
    assert result.verdict == Verdict.UNDECIDED
    assert "the lemma that" in result.reason


def _one_cut(message, q, ell):
    y = (*message, 1)
    if any(found := runs.zero_runs(y, ell)):
        y = runs.cut(y, found.index(True), q, ell)
    return undiff(y, q)


@pytest.mark.parametrize(
    ("real", "wrong"),
    [
        (runs.limit_runs, _one_cut),
        (undiff, lambda y, q: undiff(y[:8], q) + y[8:]),
        (top_up, lambda y, amount, checks, q: top_up(y[::-1], amount, checks, q)),
        (unstack, lambda x, radices: unstack(x[::-1], radices)),
    ],
    ids=lambda function: function.__name__,
)
def test_a_wrong_step_of_an_encoder_is_not_proved(real, wrong, monkeypatch):
    (check,) = plan("upto2", {"n": [40]}, SMT, [MEMBERSHIP]).checks
    for name, module in list(sys.modules.items()):
        if (
            name.startswith(("diffvt_spec.", "diffvt_proofs.bounded.smt."))
            and vars(module).get(real.__name__) is real
        ):
            monkeypatch.setattr(module, real.__name__, wrong)
    (result,) = run([check], 1)
    assert result.verdict != Verdict.PROVED


def test_what_is_too_large_for_its_method_goes_to_another():
    def methods(prop, *arguments):
        return {c.code.n: c.method for c in plan(*arguments).checks if c.property == prop}

    ranged = "diff-vt", {"n": range(2, 11), "q": [4]}, SMT
    assert (
        methods(DISJOINT, *ranged) == methods(MATCHES, *ranged, [MATCHES]) == dict.fromkeys(range(2, 11), SMT)
    )
    assert [methods(MATCHES, *ranged)[n] for n in (2, 10)] == [SMT, EXHAUSTIVE]
    assert [methods(SAFETY, *ranged)[n] for n in (2, 10)] == [SMT, SAMPLE]
    assert {check.method for check in plan("diff-vt", {"n": range(2, 11), "q": range(2, 5)}).checks} == {
        EXHAUSTIVE
    }
    assert {(check.property, check.method) for check in plan("diff-vt", {"n": [150, 151]}).checks} == {
        (DISJOINT, TRELLIS),
        (MEMBERSHIP, INDUCTION),
        (ROUND_TRIP, INDUCTION),
        (MATCHES, SAMPLE),
    }


def test_what_no_method_takes_is_undecided():
    checks = plan("diff-vt", {"n": [10**6]}, budget=100).checks
    (result,) = run([check for check in checks if check.property == MATCHES], 1)
    assert (result.verdict, "too large for any method" in result.reason) == (Verdict.UNDECIDED, True)


@pytest.mark.parametrize("family", PAPER, ids=lambda family: family.name)
def test_z3_proves_the_balls_of_each_code_of_the_paper(family):
    if family.name not in ("rll", "upto2-second-row"):  # These are parts of codes.
        assert (DISJOINT, SMT) in {(check.property, check.method) for check in suite(family)}


@pytest.mark.parametrize(
    ("name", "prop"),
    [("diff-vt/gullible", MATCHES), ("diff-vt/narrow-checks", MATCHES), ("diff-vt/printed-rule", MATCHES)],
)
def test_a_sample_that_stands_in_for_a_search_can_fail(name, prop):
    assert verdicts(name, None, prop, n=[150], q=[4]) == [Verdict.REFUTED]
