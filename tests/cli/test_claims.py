import json
import re
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

import diffvt_proofs.claims
from commands import command
from diffvt_cli.report.claims import print_findings
from diffvt_cli.report.claims_page import page
from diffvt_proofs.claims import CLAIMS, audit, auditor, select
from diffvt_proofs.core.results import Verdict
from diffvt_spec.diff_vt import DiffVT

pytestmark = pytest.mark.xdist_group("induction")

PAGE = Path(__file__).parents[2] / "docs" / "claims.md"
FIND_ONCE = cache(auditor._find)


@pytest.fixture
def shared_evidence(monkeypatch):
    """For the tests that leave the spec as it is."""
    monkeypatch.setattr(auditor, "_find", FIND_ONCE)


@pytest.mark.usefixtures("shared_evidence")
def test_the_whole_audit_is_as_recorded_and_the_page_is_current(capsys):
    results = audit(CLAIMS)
    assert [f"{r.claim} {r.property}" for r in results if r.changes()] == []
    for result in results:
        assert result.scope
        assert (result.counterexample is not None) == (result.verdict == Verdict.REFUTED)
        assert (result.reason is not None) == (result.verdict == Verdict.UNDECIDED)
    assert page(results) == PAGE.read_text(encoding="utf-8"), "run `make claims`"

    print_findings(results)
    on_terminal, on_page = capsys.readouterr().out, page(results).partition("\n## How to read")[0]
    for screen in (on_terminal + "the hint\nthe count of verdicts", on_page):
        assert len(screen.splitlines()) <= 45
        assert max(map(len, screen.splitlines())) <= 100
        for result in results:
            assert all(text in " ".join(screen.split()) for text in result.brief or ())


def test_json_has_the_fields_of_verify_and_the_repair():
    ran = command("claims", "Definition 1", "--json")
    (result,) = json.loads(ran.out)["results"]
    assert ran.status == 0
    assert {"code", "property", "method", "scope", "cases", "seconds", "statement"} <= set(result)
    assert (result["claim"], result["verdict"], result["recorded"]) == ("Definition 1", "refuted", "refuted")
    assert result["counterexample"] == {"n": 2, "q": 2, "t": 1, "word": [0, 1], "read": [1]}
    assert (result["finding"], result["repair"]["finding"]) == ("misprint", "checked")
    assert result["repair"]["verdict"] == "proved"
    assert result["repair"]["cases"] > 0
    assert set(result["repair"]) == set(result) - {"note"}


def test_a_named_claim_is_shown_in_full():
    ran = command("claims", "example", "2", "merged-symbol")
    assert ran.status == 0
    assert ran.out.startswith("Example 2, merged-symbol: misprint\n")
    assert re.search(r"printed=1, computed=2\n.*\n +Repaired: holds", ran.out)


@pytest.mark.usefixtures("shared_evidence")
def test_a_construction_shows_what_is_claimed_of_it():
    ran = command("claims", "Construction 4")
    assert ran.status == 0
    assert ran.out.startswith("Lemma 4, disjoint-balls: ")


def test_a_page_of_one_place_has_no_empty_section():
    ran = command("claims", "Example 1", "--markdown")
    assert re.findall("^## (.*)", ran.out, re.M) == [
        "What stands",
        "How to read the rest",
        "Every other entry",
    ]


@pytest.mark.usefixtures("shared_evidence")
def test_the_summary_comes_first_and_all_adds_a_row_for_each_claim(monkeypatch):
    names = ("Example 2", "Theorem 3 linear-time", "Corollary 2 third-symbol")
    monkeypatch.setattr(diffvt_proofs.claims, "CLAIMS", [c for name in names for c in select([name])])
    short, long = command("claims"), command("claims", "--all")
    assert (short.status, long.status) == (0, 0)
    assert "1 holds, 0 checked, 2 misprint, 1 fails, 1 unchecked" in short.out
    assert "Repair: use the marker 001" in " ".join(short.out.split())
    assert long.out.startswith(short.out)
    rows = long.out.removeprefix(short.out).splitlines()[3:]
    assert [row.split()[3] for row in rows] == ["holds", "misprint", "misprint", "unchecked", "fails"]
    assert "1 holds, 0 checked, 2 misprint, 1 fails, 1 unchecked, in " in short.err


def test_a_change_to_the_spec_that_changes_a_verdict_fails_the_command(monkeypatch):
    assert command("claims", "Example 4").status == 0
    monkeypatch.setattr(DiffVT, "moduli", property(lambda code: (code.q * code.n - 1,)))
    ran = command("claims", "Example 4")
    assert ran.status == 1
    assert "Changed: Example 4 values is refuted, but is recorded as proved" in ran.err
    assert ran.out.startswith("Example 4, values: fails")


@pytest.mark.parametrize(
    ("change", "status", "message"),
    [
        (lambda claim: {"evidence": claim.repair.evidence}, 1, "Example 2 merged-symbol is proved"),
        (lambda claim: {"evidence": ()}, 3, "Example 2 merged-symbol is undecided"),
        (
            lambda claim: {"repair": replace(claim.repair, evidence=claim.evidence)},
            1,
            "the repair of Example 2 merged-symbol is refuted",
        ),
    ],
)
def test_a_lost_refutation_or_repair_fails_the_command(monkeypatch, change, status, message):
    (claim,) = select(["Example 2 merged-symbol"])
    monkeypatch.setattr(diffvt_proofs.claims, "CLAIMS", [replace(claim, **change(claim))])
    ran = command("claims", "--json")
    assert ran.status == status
    assert f"Changed: {message}" in ran.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["Theorem 11"], "the places are Abstract"),
        (["Theorem", "3", "speed"], "Theorem 3 has disjoint-balls"),
        (["Construction 4", "speed"], "Construction 4 has Lemma 4 disjoint-balls"),
        ([""], "no claim is called ''"),
        (["--json", "--markdown"], "cannot be used together"),
    ],
)
def test_bad_usage_is_one_line(arguments, message):
    ran = command("claims", *arguments)
    assert (ran.status, ran.out, ran.err.count("\n")) == (2, "", 1)
    assert message in ran.err
