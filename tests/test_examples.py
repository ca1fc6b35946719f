"""Each command in the table of examples/README.md gives the exit status and the verdict beside it."""

import json
import re
import shlex
import sys
from pathlib import Path

import pytest

from commands import command

ROOT = Path(__file__).parents[1]
README = (ROOT / "examples/README.md").read_text(encoding="utf-8")
ROWS = re.findall(r"\| `diffvt (.*)` \| (\d) \| (\w+) \|$", README, re.MULTILINE)
LATER = README.partition("## Other errors")[2]
# A code with a word or two in each coset is proved whatever its mechanism.
MANY_WORDS = 16


def test_no_row_is_missed():
    assert len(ROWS) == README.count("| `diffvt ") > 0


@pytest.mark.parametrize(("line", "status", "verdict"), ROWS, ids=[row[0] for row in ROWS])
def test_example(line, status, verdict, monkeypatch, tmp_path):
    monkeypatch.chdir(ROOT)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setattr(sys, "path", list(sys.path))

    ran = command(*shlex.split(line), "--json", "--workers", 1)

    assert ran.status == int(status), ran.err
    results = json.loads(ran.out)["results"]
    verdicts = {result["verdict"] for result in results}
    if verdict == "refuted":
        assert verdicts - {"proved", "tested"} == {"refuted"}
    else:
        assert verdicts == {verdict}
    if "--encoder" in line:
        assert {"encoder-membership", "round-trip"} <= {result["property"] for result in results}
    elif "--n 150" in line:
        assert {result["method"] for result in results} == {"trellis"}
    elif (
        verdict == "proved"
        and line in LATER
        and "--syndrome" in line
        and results[0]["method"] == "exhaustive"
    ):
        assert results[0]["largest_coset"] >= MANY_WORDS


def test_every_example_is_run():
    named = {word.partition(":")[0] for line, _, _ in ROWS for word in shlex.split(line)}
    assert {path.relative_to(ROOT).as_posix() for path in ROOT.glob("examples/[rw]*/*.*")} <= named
