"""`--export`, and a second solver's opinion of what it writes."""

import os
from collections import Counter
from pathlib import Path

import cvc5
import pytest

from commands import command
from diffvt_proofs.core.checks import DISJOINT, INDUCTION, LEMMA_1, LEMMA_2, MEMBERSHIP, ROUND_TRIP, Check
from diffvt_proofs.run.obligations import GOAL, HEADER, export, variant
from diffvt_proofs.run.plan import plan
from diffvt_proofs.theorems.logic import And, InZ3, Or
from diffvt_spec.baselines import Schoeny, Wang
from diffvt_spec.burst import Burst, TightBurst
from diffvt_spec.diff_vt import DiffVT
from diffvt_spec.errors import ErrorModel
from diffvt_spec.interleaved import Planes, Rows
from diffvt_spec.runs import RunLimiter
from diffvt_spec.shifted import SVT, DiffSVT, TightSVT
from diffvt_spec.tenengolts import Tenengolts
from diffvt_spec.upto import SecondRow, UpTo2
from diffvt_spec.vt import VT, Levenshtein

EFFORTS = (100_000, 500_000, 2_000_000)
"""cvc5's own unit of work, so that what it decides does not depend on the machine's load."""


def ask_cvc5(script, efforts=EFFORTS):
    """Each way of sharing equalities between functions and arithmetic loses itself on a few obligations."""
    answers = (ask_once(script, mode, effort) for effort in efforts for mode in ("type", "term"))
    return next((answer for answer in answers if answer != "unknown"), "unknown")


def ask_once(script, mode, effort):
    solver = cvc5.Solver(cvc5.TermManager())
    solver.setOption("theoryof-mode", mode)
    solver.setOption("rlimit-per", str(effort))
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "obligation")
    answer = ""
    while not (step := parser.nextCommand()).isNull():
        answer += step.invoke(solver, parser.getSymbolManager())
    return answer.split()[0]


def planes(errors):
    return Planes(n=2, q=4, errors=ErrorModel.parse(errors))


QUICK = [
    (DISJOINT, SVT(n=1, q=4, P=1)),
    (DISJOINT, TightBurst(n=1, q=4, t=1)),
    (DISJOINT, planes("upto:2")),
    (MEMBERSHIP, RunLimiter(n=1, q=4)),
    (MEMBERSHIP, planes("edit")),
    (LEMMA_2, DiffVT(n=1, q=4)),
]
BOTH = [
    *(VT(n=1), VT(n=1, sub=1), DiffVT(n=1, q=4), DiffSVT(n=1, q=4, P=1), TightSVT(n=1, q=4, P=1)),
    *(Burst(n=1, q=4, t=1), Rows(n=1, q=4, t=1), planes("burst:2")),
]
BALLS_ONLY = [
    *(Tenengolts(n=1, q=4), Levenshtein(n=1), Schoeny(n=1, q=4, t=1), Wang(n=1, q=4), planes("edit")),
    *(UpTo2(n=2, q=4), UpTo2(n=2, q=4, construction=7), SecondRow(n=1, q=2, P=1)),
]
REST = [
    *((DISJOINT, code) for code in (*BOTH, *BALLS_ONLY)),
    *((MEMBERSHIP, code) for code in (*BOTH, TightBurst(n=1, q=4, t=1), planes("upto:2"))),
    (LEMMA_1, DiffVT(n=1, q=4)),
]
PROOFS = [*QUICK, *(REST if os.environ.get("DIFFVT_DEEP") else ())]


@pytest.mark.parametrize(("property", "code"), PROOFS, ids=str)
def test_cvc5_agrees_on_every_obligation(tmp_path, property, code):
    count = export([Check("sample", property, INDUCTION, code)], tmp_path)
    scripts = [path.read_text(encoding="utf-8") for path in sorted(tmp_path.iterdir())]
    assert len(scripts) == count > 10
    answers = [(text.splitlines()[2], ask_cvc5(text)) for text in scripts]
    assert [answer for answer in answers if answer[1] != "unsat"] == []


@pytest.mark.skipif(not os.environ.get("DIFFVT_DEEP"), reason="It takes minutes. DIFFVT_DEEP=1 runs it.")
@pytest.mark.parametrize(
    ("name", "efforts", "share"), [("diff-vt", 2, 0.01), ("vt", 2, 0), ("rows", 2, 0.01), ("planes", 1, 0.05)]
)
def test_cvc5_confirms_most_obligations_of_the_kernels_and_refutes_none(tmp_path, name, efforts, share):
    """More effort would take many minutes, and still leave a few unknown."""
    export(plan(name, None, INDUCTION, [ROUND_TRIP]).checks, tmp_path)
    scripts = {
        text.split("\n", 3)[3]: text for text in (p.read_text(encoding="utf-8") for p in tmp_path.iterdir())
    }
    assert len(scripts) > 400
    answers = Counter(ask_cvc5(text, EFFORTS[:efforts]) for text in scripts.values())
    assert answers.keys() <= {"unsat", "unknown"}
    assert answers["unknown"] <= share * len(scripts)


def test_cvc5_can_read_a_conjunction_of_nothing():
    assert (
        ask_cvc5(
            f"(set-logic QF_UFNIA)(assert (and {InZ3()(And()).sexpr()} {InZ3()(Or()).sexpr()}))(check-sat)"
        )
        == "unsat"
    )


def test_the_proofs_of_one_code_have_files_of_their_own():
    codes = [*map(planes, ("upto:2", "edit", "burst:2")), UpTo2(n=2, q=4), UpTo2(n=2, q=4, construction=7)]
    assert [variant(code) for code in codes] == [["upto:2"], ["sub"], ["burst"], [], ["construction7"]]


def test_cvc5_sees_the_fault_of_a_wrong_code(tmp_path):
    export(plan("diff-vt/modulus-qn-1", None, INDUCTION, [LEMMA_2]).checks, tmp_path)
    scripts = [path.read_text(encoding="utf-8") for path in tmp_path.iterdir()]
    assert [ask_cvc5(text) for text in scripts if "; q divides the modulus" in text] == ["sat"]


def test_a_file_without_its_last_assertion_is_satisfiable(tmp_path):
    export(plan("diff-vt", None, INDUCTION, [LEMMA_2]).checks, tmp_path)
    scripts = [path.read_text(encoding="utf-8") for path in sorted(tmp_path.iterdir())]
    assert [ask_cvc5(text.partition(GOAL)[0] + "(check-sat)") for text in scripts[:3]] == ["sat"] * 3


def lemma(*arguments):
    return command("verify", "diff-vt", "--method", INDUCTION, "--property", LEMMA_1, "--export", *arguments)


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def test_the_command_writes_a_new_folder_and_still_proves(tmp_path):
    ran = lemma(tmp_path / "out")
    written = names(tmp_path / "out")
    assert (ran.status, names(tmp_path), written[0]) == (0, ["out"], "diff-vt.lemma-1.001.smt2")
    assert f"Wrote {len(written)} obligations" in ran.err
    assert "proved" in ran.out


def test_a_second_export_replaces_its_own_files_and_no_others(tmp_path):
    (tmp_path / "diff-vt.lemma-1.999.smt2").write_text(HEADER)
    (tmp_path / "mine.001.smt2").write_text("mine")
    assert lemma(tmp_path).status == 0
    assert "diff-vt.lemma-1.999.smt2" not in names(tmp_path)
    assert (tmp_path / "mine.001.smt2").read_text() == "mine"


@pytest.mark.parametrize(
    ("target", "message"),
    [
        ("file", "not a folder"),
        ("missing/out", "No such file"),
        ("file/out", "Not a directory"),
        (".", "in the way"),
    ],
)
def test_a_bad_folder_is_refused_and_nothing_changes(tmp_path, target, message):
    for name in ("file", "diff-vt.lemma-1.002.smt2"):
        (tmp_path / name).write_text("mine")
    ran = lemma(tmp_path / target)
    assert (ran.status, ran.out, ran.err.count("\n")) == (2, "", 1)
    assert message in ran.err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine", "mine"]


def test_a_full_disk_leaves_nothing_behind(tmp_path, monkeypatch):
    write = Path.write_text

    def fill_up(path, text, **options):
        if path.name.endswith("003.smt2"):
            raise OSError(28, "No space left on device")
        write(path, text, **options)

    monkeypatch.setattr(Path, "write_text", fill_up)
    ran = lemma(tmp_path / "out")
    assert (ran.status, names(tmp_path)) == (2, [])
    assert "No space left" in ran.err


def test_other_methods_have_nothing_to_export(tmp_path):
    ran = command("verify", "diff-vt", "--n", 4, "--export", tmp_path / "out")
    assert (ran.status, names(tmp_path)) == (2, [])
    assert "--method induction" in ran.err
