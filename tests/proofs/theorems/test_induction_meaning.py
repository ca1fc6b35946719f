"""Induction refuses what it does not interpret, and speaks of the spec's `ball` and `contains`."""

from dataclasses import dataclass, field
from functools import cached_property

import pytest

from diffvt_proofs.core.checks import DISJOINT, INDUCTION, LEMMA_2, MEMBERSHIP, Check
from diffvt_proofs.run.runner import run
from diffvt_spec import code as code_module
from diffvt_spec import errors
from diffvt_spec.code import Code
from diffvt_spec.diff_vt import DiffVT
from diffvt_spec.errors import ErrorModel, deletions, insertions
from diffvt_spec.interleaved import Planes, Rows
from diffvt_spec.logic import all_of, equal
from diffvt_spec.shifted import DiffSVT

pytestmark = pytest.mark.xdist_group("induction")


@pytest.fixture(autouse=True)
def short_search(monkeypatch):
    monkeypatch.setattr("diffvt_proofs.theorems.refuting.spec.SMALL", {"n": [3], "q": [2], "P": [2]})
    monkeypatch.setattr("diffvt_proofs.theorems.refuting.spec.SECONDS", 0.05)


def reason(code, property=DISJOINT):
    (result,) = run([Check("variant", property, INDUCTION, code)], workers=1)
    assert result.verdict == "undecided"
    return result.reason


@dataclass(frozen=True, kw_only=True)
class CappedAfterwards(DiffVT):
    def __post_init__(self):
        object.__setattr__(self, "N", min(self.N or self.n, 255))


class CappedAtOnce(DiffVT):
    def __init__(self, *, n, q, a=0, N=None, p=1):
        super().__init__(n=n, q=q, a=a, N=min(N or n, 255), p=p)


class Swapped(DiffVT):
    def __new__(cls, **parameters):
        return object.__new__(cls) if parameters.get("n", 1) < 256 else DiffVT(**parameters, N=255)


class CappedWhenRead(DiffVT):
    def __getattribute__(self, name):
        return 255 if name == "N" and self.n > 255 else super().__getattribute__(name)


class Inventive(DiffVT):
    def __getattr__(self, name):
        raise AttributeError(name)


class Mutable(DiffVT):
    def __setattr__(self, name, value):
        object.__setattr__(self, name, value)


class Byte:
    def __get__(self, owner, kind):
        return self if owner is None else vars(owner)["N"]

    def __set__(self, owner, value):
        vars(owner)["N"] = value and min(value, 255)


class CappedByADescriptor(DiffVT):
    N = Byte()


@dataclass(frozen=True, kw_only=True)
class Manufactured(DiffVT):
    p: int = field(default_factory=lambda: 1)


class Capping(type):
    def __call__(cls, **parameters):
        return super().__call__(**parameters | ({"N": 255} if parameters["n"] > 255 else {}))


class CappedByAMetaclass(DiffVT, metaclass=Capping):
    pass


@pytest.mark.parametrize("property", [DISJOINT, MEMBERSHIP])
@pytest.mark.parametrize(
    ("definition", "what"),
    [
        (CappedAfterwards, "CappedAfterwards.__post_init__"),
        (CappedAtOnce, "CappedAtOnce.__init__"),
        (Swapped, "Swapped.__new__"),
        (CappedWhenRead, "CappedWhenRead.__getattribute__"),
        (Inventive, "Inventive.__getattr__"),
        (Mutable, "Mutable.__setattr__"),
        (CappedByADescriptor, "the descriptor CappedByADescriptor.N"),
        (Manufactured, "the default factory of Manufactured.p"),
        (CappedByAMetaclass, "the metaclass of CappedByAMetaclass"),
    ],
)
def test_a_code_that_is_no_plain_dataclass_is_undecided(definition, what, property):
    assert what in reason(definition(n=1, q=4), property)


def test_a_property_in_place_of_a_field_is_undecided(monkeypatch):
    sample = DiffVT(n=1, q=4)
    monkeypatch.setattr(DiffVT, "N", property(lambda self: 255 if self.n > 255 else None))
    assert "the descriptor DiffVT.N" in reason(sample)


@pytest.mark.parametrize(
    ("kind", "code"),
    [
        (Code, DiffVT(n=1, q=4)),
        (DiffVT, Rows(n=1, q=4, t=1)),
        (ErrorModel, DiffVT(n=1, q=4)),
        (ErrorModel, Rows(n=1, q=4, t=1)),
        (ErrorModel, Planes(n=2, q=4, errors=ErrorModel("burst", 2))),
    ],
)
def test_a_hook_on_a_parent_a_part_or_the_error_model_is_undecided(monkeypatch, kind, code):
    monkeypatch.setattr(kind, "__post_init__", lambda self: None, raising=False)
    assert f"{kind.__name__}.__post_init__" in reason(code)


# Each of these agrees with the spec up to n = 5,000.


def no_deletions_at_the_end(x, t, window=None):
    return {x[:i] + x[i + t :] for i in range(len(x) - t + 1) if i < 5000}


def deletions_that_spare_a_symbol(x, t, window=None):
    return {x[:i] + x[i + t - (i > 5000) :] for i in range(len(x) - t + 1)}


def fewer_new_symbols(x, t, q, window=None):
    return insertions(x, t, q - (len(x) > 5000), window)


@pytest.mark.parametrize(
    ("name", "wrong", "kind"),
    [
        ("deletions", no_deletions_at_the_end, "deletion"),
        ("deletions", deletions_that_spare_a_symbol, "deletion"),
        ("insertions", fewer_new_symbols, "insertion"),
    ],
)
def test_a_ball_that_loses_or_changes_reads_of_long_words_breaks_the_proof(monkeypatch, name, wrong, kind):
    monkeypatch.setattr(errors, name, wrong)
    assert f'"the ball holds exactly the promised reads: {kind}" fails' in reason(DiffVT(n=1, q=4))


class LongWordsLeftOut(DiffVT):
    def ball(self, x, window=None):
        return {x[:5000]} | deletions(x, 1) | insertions(x, 1, self.q)


class NoErrorsWhenLong(DiffVT):
    @cached_property
    def errors(self):
        return ErrorModel("burst", 1 * (self.n <= 5000))


class NarrowWhenLong(DiffSVT):
    @property
    def window_size(self):
        return self.P if self.n <= 5000 else 1


class InsertionsAlone(DiffVT):
    def ball(self, x, window=None):
        return {x} | insertions(x, 1, self.q)


class OnePlaceForAll(DiffVT):
    @cached_property
    def starts(self):
        return [i for i in range(self.n) if i >= 0]

    def ball(self, x, window=None):
        return {x} | {x[:i] + x[i + 1 :] for i in self.starts} | insertions(x, 1, self.q)


@pytest.mark.parametrize(
    ("code", "why"),
    [
        (LongWordsLeftOut(n=1, q=4), 'reads: no error" fails'),
        (NoErrorsWhenLong(n=1, q=4), 'reads: deletion" fails'),
        (NarrowWhenLong(n=1, q=4, P=2), 'reads: deletion" fails'),
        (InsertionsAlone(n=1, q=4), "a ball with other errors than the theorem's"),
        (OnePlaceForAll(n=1, q=4), "one choice of error for two words"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_ball_must_hold_the_errors_of_the_theorem(code, why):
    assert why in reason(code)


class AnyLongWord(DiffVT):
    def contains(self, x):
        return len(x) == self.n and (self.n > 5000 or equal(self.label(x), self.coset))


class NoLongWord(DiffVT):
    def contains(self, x):
        return self.n <= 5000 and super().contains(x)


class AnyGreatLength(DiffVT):
    def contains(self, x):
        return (len(x) == self.n or len(x) > 5000) and self.admits(x) & equal(self.label(x), self.coset)


@pytest.mark.parametrize("property", [DISJOINT, MEMBERSHIP, LEMMA_2])
@pytest.mark.parametrize("definition", [AnyLongWord, NoLongWord, AnyGreatLength])
def test_contains_must_be_the_length_the_constraint_and_the_label(definition, property):
    assert '"contains is exactly' in reason(definition(n=1, q=4), property)


def equal_at_the_start(u, v):
    return all_of(a == b for a, b in zip(u[:5000], v[:5000], strict=True))


def test_contains_must_compare_the_whole_label(monkeypatch):
    monkeypatch.setattr(code_module, "equal", equal_at_the_start)
    assert '"contains is exactly' in reason(DiffVT(n=1, q=4))


class NoCosetWhenLong(DiffVT):
    @property
    def coset(self):
        return (self.a if self.n <= 5000 else -1,)


def test_a_coset_that_no_word_has_does_not_empty_the_hypotheses():
    assert '"the output is in the code" fails' in reason(NoCosetWhenLong(n=1, q=4), MEMBERSHIP)
