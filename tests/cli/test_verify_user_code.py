"""`diffvt verify` on a user's own files."""

import json
import os
import re
import sys
from pathlib import Path

import pytest

from commands import command

VT = "def f(x, q):\n    return sum(i * s for i, s in enumerate(x, 1)) % (len(x) + 1)\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setattr(sys, "path", list(sys.path))


def test_the_shortest_counterexample_is_shown():
    Path("mine.py").write_text(VT.replace("(len(x) + 1)", "5"))
    ran = command("verify", "--syndrome", "mine.py:f", "--n", "7,3..6", "--q", 2)
    assert ran.status == 1
    assert re.findall(r"is refuted \(exhaustive; n=(\d)", ran.out) == ["5"]


def test_prints_stay_out_of_the_results(capfd):
    Path("mine.py").write_text(
        "import os\nprint('loading')\n"
        + VT.replace("    return", "    print(x); os.write(1, b'raw')\n    return")
    )
    ran = command("verify", "--syndrome", "mine.py:f", "--n", 3, "--q", 2, "--json")
    assert json.loads(ran.out)["results"][0]["cases"] == 8
    assert "loading" in ran.err
    os.write(1, b"after")
    assert capfd.readouterr().out == "after"


def test_a_decoder_is_told_the_label_and_its_failure_is_json():
    Path("mine.py").write_text(
        "def f(x, q):\n    return {x}\ndef g(read, n, q, a):\n    raise ValueError('\\x1b[2J', a)\n"
    )
    arguments = ["verify", "--syndrome", "mine.py:f", "--decoder", "mine.py:g", "--n", 2, "--q", 2]
    disjoint, decoder, _ = json.loads(command(*arguments, "--json").out)["results"]
    assert (disjoint["verdict"], decoder["verdict"]) == ("undecided", "refuted")
    assert decoder["counterexample"]["word"] == [0, 0]
    assert "{(0, 0)}) (line 4, in g)" in decoder["counterexample"]["got"]


def test_a_decoder_is_told_the_window_and_the_parameters():
    Path("mine.py").write_text(
        "from diffvt_spec.shifted import DiffSVT\n"
        "def g(read, n, q, a, b, P, window):\n"
        "    return DiffSVT(n=n, q=q, P=P, a=a, b=b).correct(read, window)\n"
        "def blind(read, n, q, a, b, P):\n"
        "    return g(read, n, q, a, b, P, 0)\n"
    )
    scope = ["verify", "diff-svt:P=2", "--n", 4, "--q", 2, "--decoder"]
    assert command(*scope, "mine.py:g").status == 0
    assert (
        "window" in json.loads(command(*scope, "mine.py:blind", "--json").out)["results"][0]["counterexample"]
    )


def test_undecided_gives_the_reason():
    Path("mine.py").write_text(VT.replace("i * s", "i * int(str(s))"))
    ran = command("verify", "--syndrome", "mine.py:f", "--n", 4, "--q", 2, "--method", "smt")
    assert (ran.status, "a symbol is turned into text" in ran.out) == (3, True)


@pytest.mark.parametrize(
    ("source", "arguments", "message"),
    [
        (VT, "--syndrome absent.py:f --n 3", "cannot read absent.py: No such file"),
        (VT, "--syndrome .:f --n 3", "cannot read"),
        (VT, "--syndrome mine.py --n 3", "FILE:NAME"),
        (VT, "--syndrome mine.py:h --n 3", "no function 'h': it defines f"),
        (VT, "--syndrome mine.py:f", "--n 8"),
        (VT, "--syndrome mine.py:f --n 3 --errors burst:0", "errors must be"),
        (VT, "--syndrome mine.py:f --n 40 --method exhaustive", "too large to finish"),
        (VT, "--decoder mine.py:f --n 3", "which code"),
        (VT, "diff-vt --decoder mine.py:f --n 3", "must take (read, n, q, a), but takes (x, q)"),
        (VT, "--codebook absent.txt", "absent.txt"),
        (VT, "--checkpoint here", "always runs afresh"),
        (VT, "diff-vt --n 3 --checkpoint mine.py", "cannot keep checkpoints"),
        (VT, "diff-vt --n 3 --workers 2 --scheduler nowhere", "does not go with"),
        ("010\n011\n", "--codebook mine.py --method trellis", "use --method exhaustive"),
        ("def f(x, q):\n    pass", "diff-vt --ball mine.py:f --n 3", "must return a collection of reads"),
        ("f = 3", "--syndrome mine.py:f --n 3", "must be a function"),
        ("\ndef f(x, q:\n", "--syndrome mine.py:f --n 3", "mine.py, line 2: SyntaxError"),
        ("\0", "--syndrome mine.py:f --n 3", "null bytes"),
        ("import absent_module", "--syndrome mine.py:f --n 3", "ModuleNotFoundError"),
        ("raise SystemExit(0)", "--syndrome mine.py:f --n 3", "raised SystemExit"),
        ("def f(x, q):\n    return x[2]", "--syndrome mine.py:f --n 2..4", "(line 2, in f), on x=("),
        (
            "def f(x, q):\n    raise OSError('a\\nb')",
            "--syndrome mine.py:f --n 2 --method smt",
            "OSError: a\\nb",
        ),
        ("def f(x, q):\n    return f(x, q)", "--syndrome mine.py:f --n 2", "RecursionError"),
    ],
)
def test_bad_input_is_one_line(source, arguments, message):
    Path("mine.py").write_text(source)
    ran = command("verify", *arguments.split())
    assert (ran.status, ran.out, ran.err.count("\n")) == (2, "", 1)
    assert message in ran.err


def test_a_length_with_no_word_is_named_and_hides_no_other():
    Path("mine.py").write_text(
        VT.replace("    return", "    if 2 * sum(x) != len(x):\n        return\n    return")
    )
    ran = command("verify", "--syndrome", "mine.py:f", "--n", "4..6", "--q", 2, "--json")
    results = json.loads(ran.out)["results"]
    assert (ran.status, [result["verdict"] for result in results]) == (3, ["proved", "undecided", "proved"])
    assert "empty" in results[1]["reason"]


@pytest.mark.parametrize(("n", "largest"), [(7, 16), (127, 2**120)])
def test_the_sizes_of_a_syndromes_cosets(n, largest):
    Path("mine.py").write_text(VT)
    ran = command("size", "--syndrome", "mine.py:f", "--n", n, "--q", 2, "--json")
    assert (ran.status, str(largest) in ran.out) == (0, True)


def test_the_report_lists_every_pair_that_collides():
    Path("sheet.csv").write_text("name,barcode\n=a,AACC\nb,AACG\nc,GGTT\nd,AACT\n")
    ran = command(
        "verify", "--codebook", "sheet.csv", "--errors", "subs:1", "--report", "pairs.csv", "--json"
    )
    assert (ran.status, json.loads(ran.out)["results"][0]["counterexample"]["pairs"]) == (1, 3)
    rows = [line.split(",") for line in Path("pairs.csv").read_text().splitlines()[1:]]
    assert [(row[0], row[3]) for row in rows] == [("2", "3"), ("2", "5"), ("3", "5")]
    assert not rows[0][1].startswith("=")
