"""The machinery of `make mutants`. The run itself is too long for the suite."""

import ast
import re
from dataclasses import replace

import pytest

from diffvt._kernels.cells import ASCENTS
from diffvt_proofs.run.plan import plan
from diffvt_proofs.symbolic.kernels.source import shipped_text
from mutants import hunt, scopes, statistical, wrappers
from mutants.__main__ import problems
from mutants.bugs import BUGS
from mutants.changes import KERNELS, mutants
from mutants.planted import planted
from step_proofs import step_jobs


@pytest.fixture(scope="module")
def measured():
    return hunt.measure("diff-vt:n=4,q=3")


def named(name):
    return next(m for m in mutants(re.split("[.:]", name)[0]) if m.name == name)


def test_every_mutant_of_a_module_is_a_different_program():
    found = list(mutants("splice"))
    trees = {ast.dump(ast.parse(text)) for text in (shipped_text(found[0].module), *(m.text for m in found))}
    assert len(trees) == len({m.name for m in found}) + 1 > 10
    assert "splice" in KERNELS


@pytest.mark.parametrize(
    ("name", "killer"),
    [
        ("words.mend: j = min(place, 0)", hunt.TRIAL),
        ("tiles.pack: highest *= 1", hunt.ENDLESS),
        ("runs.paste: place = min(min(value, flag), kept)", hunt.STEP),
        ("checks.spread: done = 1", None),
    ],
)
def test_what_kills_a_mutant(name, killer, measured):
    assert hunt.killer(named(name), measured, then_prove=False) == killer


def test_the_proof_kills_what_the_trials_miss(measured, monkeypatch):
    monkeypatch.setattr(scopes, "PROOFS", step_jobs("tiles.unpack", True, ASCENTS, 0, 0))
    narrowed = named("tiles.unpack: amounts, done, q = (local(LANES, np.uint16), 0, cell.q)")
    assert hunt.killer(narrowed, measured) == hunt.PROOF


@pytest.mark.parametrize(
    ("name", "belies"),
    [("words.mend: j = min(place, 0)", True), ("grid.label: for b in range(len(words) + 1)", False)],
)
def test_a_change_to_decoding_would_belie_the_proof_and_one_to_contains_would_not(name, belies, measured):
    assert hunt.killer(named(name), measured, then_prove=False) == hunt.TRIAL
    assert hunt.belies_the_proof(named(name), measured) == belies


def test_the_run_fails_unless_the_list_is_exactly_the_survivors():
    assert problems({"a"}, 100, {"a"}, True) == []
    assert problems({"a", "b"}, 100, {"a", "c"}, True) == [
        "survives, and is not explained: b",
        "is listed, but does not survive: c",
    ]
    assert problems({"a"}, 10, {"a"}, True) == ["fewer than 95% are killed"]


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_mutant_of_a_wrapper_meets_the_samples_and_leaves_this_process_alone():
    (check,) = plan("diff-vt", {"n": [20], "q": [251], "p": [200]}, "sample", ["public-calls"]).checks
    probes = list(wrappers.samples_of(check))
    scaling = [m for m in mutants("_codes/diff_vt") if m.function == "DiffVT._scaled"]
    wrong = next(m for m in scaling if "// self.q" in m.name)
    batch = [wrong, replace(wrong, span=(0, 0), new="")]
    assert wrappers.killers(batch, [wrappers.Pool(wrappers.SAMPLED, probes, 1e9)], 1) == [
        wrappers.SAMPLED,
        None,
    ]
    assert all(probe.passes() for probe in probes)


def test_what_kills_a_mutant_of_the_decoder_of_clusters():
    assert statistical.killer(None) is None
    assert statistical.killer(named("lattice.close: without lattice.share[edge] /= mass")) == hunt.STEP
    assert statistical.killer(named("lattice.search: without starts[r] += shifts[r]")) == statistical.RECORD


@pytest.mark.parametrize("bug", BUGS, ids=lambda bug: bug.what)
def test_a_planted_bug_still_fits_the_source(bug):
    assert bug.new in planted(bug)
    assert ast.parse(planted(bug)).body
