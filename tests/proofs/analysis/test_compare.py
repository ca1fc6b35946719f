"""The comparison against the shipped codes, and its crossovers against a scan of every length."""

import pytest

import diffvt
from diffvt_proofs.analysis.compare.contenders import contenders
from diffvt_proofs.analysis.compare.crossing import crossovers, steps, value_at
from diffvt_proofs.analysis.compare.measuring import figures
from diffvt_proofs.analysis.compare.tables import cells
from diffvt_proofs.claims.redundancy import construction_6, construction_7
from diffvt_proofs.suite import CODES
from diffvt_spec.errors import ErrorModel

model = ErrorModel.parse
MODELS = ["single", "edit", "burst:2", "burst:3", "upto:2", "upto:3", "burst:2+sub"]


def named(q, errors):
    return {contender.name: contender for contender in contenders(q, model(errors))}


def test_every_code_that_needs_no_window_is_a_contender_somewhere():
    entered = {name for q in (2, 4) for errors in MODELS for name in named(q, errors)}
    windowed = {"svt", "diff-svt", "tight-svt", "upto2-second-row"}
    # `rll` corrects nothing, and `constrained` is a part of another code.
    assert {family.name for family in CODES} - entered == windowed | {"rll", "constrained"}
    assert "planes" not in named(3, "burst:2")
    assert "vt" not in named(4, "single")


@pytest.mark.parametrize("q", [2, 3, 4])
@pytest.mark.parametrize("errors", MODELS)
def test_bound_then_code_then_encoder(q, errors):
    for n in (6, 40, 700):
        found = figures(q, model(errors), [n], budget=0.02)
        (least,) = (figure.symbols for figure in found if figure.origin == "bound")
        measured = {(f.name, f.measure): f for f in found if f.descriptor}
        for (name, measure), figure in measured.items():
            assert least <= figure.symbols
            if measure == "encoder":
                assert figure.symbols == diffvt.code(figure.descriptor).redundancy
                assert name == "certified" or measured[name, "code"].symbols <= figure.symbols
        if n == 700:
            total = [f.symbols for f in measured.values() if f.measure == "encoder" and f.name != "certified"]
            assert min(total) == diffvt.design(n, q, errors).redundancy


@pytest.mark.parametrize(
    ("q", "errors", "last"), [(4, "burst:3", 3200), (2, "burst:2", 600), (4, "upto:2", 300)]
)
def test_crossovers_agree_with_a_scan_of_every_length(q, errors, last):
    entrants, found = named(q, errors), crossovers(q, model(errors), last)
    scans = {}
    for name in {each.name for each in found} | {each.rival for each in found}:
        scans[name] = {n: entrants[name].encoder(n) for n in range(1, last + 1)}
        staircase = steps(entrants[name], q, model(errors).t, last)
        assert {n: value_at(staircase, n) for n in scans[name]} == scans[name]
    assert found
    for each in found:
        ours, theirs = scans[each.name], scans[each.rival]
        leads = {n: theirs[n] - ours[n] for n in ours if ours[n] and theirs[n]}
        level = ahead = None
        worst = last
        for n in reversed(leads):
            worst = min(worst, leads[n])
            level, ahead = (n if worst >= 0 else level), (n if worst > 0 else ahead)
        first = next((n for n, lead in leads.items() if lead > 0), None)
        assert (each.first_ahead, each.never_behind, each.always_ahead) == (first, level, ahead)


@pytest.mark.parametrize("t", [2, 3, 4])
def test_rows_beat_the_papers_encoder_at_1200_and_lose_at_12000(t):
    entrants = named(4, f"burst:{t}")
    assert entrants["rows"].encoder(1200) < entrants["burst"].encoder(1200)
    assert entrants["rows"].encoder(12000) > entrants["burst"].encoder(12000)


def test_the_tables_have_a_number_for_every_code_that_the_paper_describes():
    found = cells(700, 4, 3, budget=0.05)
    assert [(cell.work, cell.errors) for cell in found if cell.figure is None] == [
        ("Wang et al.", "upto:2"),
        ("Wang et al.", "upto:3"),
    ]
    for cell in found:
        if cell.table == "I" and cell.printed_symbols is not None:
            assert cell.figure.symbols == pytest.approx(cell.printed_symbols)


@pytest.mark.parametrize(("n", "ell"), [(32, 5), (33, 6)])
def test_the_comparison_and_the_audit_give_a_construction_one_limit(n, ell):
    assert named(4, "burst:2")["construction-6"].at(n).ell == construction_6(n, 4, 2).ell == ell
    assert named(4, "upto:2")["construction-7"].at(n).ell == construction_7(n, 4).ell == ell + 5
