"""Whatever the library does wrong in a search or a sample is a refutation, and no error of the command's."""

from dataclasses import dataclass, replace

import numpy as np
import pytest

import diffvt
from commands import command
from diffvt_proofs.core.checks import (
    CALLS,
    EXHAUSTIVE,
    FORMS,
    MATCHES,
    MEMBERSHIP,
    ROUND_TRIP,
    SAMPLE,
    SMT,
    parameters,
)
from diffvt_proofs.core.results import Verdict
from diffvt_proofs.run.plan import plan
from diffvt_proofs.run.runner import run


def raising(error):
    def method(*_):
        raise error

    return method


@pytest.mark.parametrize("target", ["certified:errors=single", "constrained:max_run=4"])
def test_a_refused_message_is_a_refutation_with_a_table(target, monkeypatch):
    for kind in (diffvt.Certified, diffvt.Constrained):
        monkeypatch.setattr(kind, "_encode", raising(diffvt.EncodeError("no salt will do")))
    ran = command("verify", target, "--n", "40", "--method", SAMPLE, "--workers", "1", "--fresh")
    assert ran.status == 1
    assert "refuted" in ran.out
    assert "the library raised EncodeError: no salt will do" in ran.out


@pytest.mark.parametrize(
    ("method", "prop"),
    [
        *((EXHAUSTIVE, prop) for prop in (MEMBERSHIP, ROUND_TRIP, MATCHES)),
        *((SAMPLE, prop) for prop in (MEMBERSHIP, ROUND_TRIP, MATCHES, CALLS, FORMS)),
    ],
)
@pytest.mark.parametrize("error", [ValueError("shapes differ"), ZeroDivisionError()], ids=repr)
def test_any_exception_is_a_refutation(method, prop, error, monkeypatch):
    monkeypatch.setattr(diffvt.DiffVT, "_kernels", raising(error))
    (result,) = run(plan("diff-vt", {"n": [5]}, method, [prop]).checks, 1)
    assert result.verdict == Verdict.REFUTED
    assert result.counterexample["problem"].startswith(f"the library raised {type(error).__name__}")


def test_a_scope_of_the_suite_that_the_library_refuses_is_refuted(monkeypatch):
    monkeypatch.setattr(diffvt.VT, "_check_parameters", raising(ValueError("n is too large")))
    results = run([check for check in plan("vt").checks if check.method in (EXHAUSTIVE, SAMPLE)][::9], 1)
    assert {Verdict.REFUTED} == {result.verdict for result in results if result.property != "disjoint-balls"}


def test_an_exception_under_the_solver_leaves_the_check_undecided():
    (check,) = plan("diff-vt", {"n": [2], "q": [2]}, SMT, [ROUND_TRIP]).checks
    (result,) = run([replace(check, build=replace(check.build, name="no such code"))], 1)
    assert result.verdict == Verdict.UNDECIDED
    assert "raised ValueError: unknown code" in result.reason


@dataclass(frozen=True, repr=False)
class ChangesItsInput(diffvt.DiffVT):
    def _decode_into(self, reads, spans, out, status):
        super()._decode_into(reads, spans, out, status)
        reads[:] = 0


@dataclass(frozen=True, repr=False)
class ReturnsItsInput(diffvt.DiffVT):
    def correct(self, read, *, window=None):
        word = super().correct(read, window=window)
        return read if np.array_equal(word, read) else word


@dataclass(frozen=True, repr=False)
class ReturnsWideSymbols(diffvt.DiffVT):
    def encode(self, message):
        return super().encode(message).astype(int)


@dataclass(frozen=True, repr=False)
class IgnoresTheResidue(diffvt.DiffVT):
    def containing(self, word):
        return replace(self, a=0)


@pytest.mark.parametrize(
    ("wrong", "shown"),
    [
        (ChangesItsInput, "the call changes its input"),
        (ReturnsItsInput, "correct, as single words"),
        (ReturnsWideSymbols, "int64 of shape"),
        (IgnoresTheResidue, "containing"),
    ],
)
def test_a_call_is_held_to_more_than_its_values(wrong, shown):
    (check,) = plan("diff-vt", {"n": [20]}, None, [CALLS]).checks
    (result,) = run([replace(check, build=lambda code: wrong(**parameters(code)))], 1)
    assert result.verdict == Verdict.REFUTED
    assert shown in str(result)
