"""What `encode` and `decode` write, and how they end."""

import csv
import json

import numpy as np
import pytest

import diffvt
from commands import command

CODE = "diff-vt:n=10,q=3"
DNA = "diff-vt:n=12,q=4"


def strand(message):
    return "".join("ACGT"[s] for s in diffvt.code(DNA).encode(["ACGT".index(c) for c in message]))


@pytest.mark.parametrize("separator", ["", " ", ",", ", ", "\t", ";"])
def test_the_papers_example_keeps_its_form(separator):
    assert command("encode", CODE, stdin=separator.join("220011")) == (
        0,
        separator.join("1121222100") + "\n",
        "1 message encoded\n",
    )
    assert command("decode", CODE, stdin=separator.join("112222100")) == (
        0,
        separator.join("220011") + "\n",
        "1 read: 0 clean, 1 corrected, 0 failed\n",
    )


@pytest.mark.parametrize("q", [2, 10, 11, 256, 257, 65536])
def test_any_alphabet_round_trips(q):
    code = diffvt.DiffVT(20, q)
    messages = np.random.default_rng(q).integers(0, q, (30, code.k))
    messages[0], messages[1] = 0, q - 1
    text = "".join(",".join(map(str, row)) + "\n" for row in messages)
    words = command("encode", code, stdin=text).out.splitlines()
    assert words == [",".join(map(str, row)) for row in code.encode(messages)]
    reads = "\n".join(word.partition(",")[2] for word in words)
    assert command("decode", code, stdin=reads).out == text


def test_fasta_keeps_its_names_and_fastq_becomes_fasta():
    word = strand("GATTACAGA")
    assert command("encode", DNA, stdin=">a b\nGATTACAGA\n").out == f">a b\n{word}\n"
    assert command("decode", DNA, stdin=f"@a b\n{word[1:]}\n+\n{'I' * 11}\n").out == ">a b\nGATTACAGA\n"
    assert command("decode", DNA, "--codewords", stdin=f">é\n{word}A\n").out == f">é\n{word}\n"


def test_a_failed_read_keeps_its_line():
    word = strand("GATTACAGA")
    reads = ["N" * 12, word, word[:5], word[:3] + "N" + word[4:], word[1:], "0123"]
    status, out, err = command("decode", DNA, stdin="\n".join(reads))
    assert (status, out.splitlines()) == (1, ["?", "GATTACAGA", "?", "?", "GATTACAGA", "?"])
    assert err == "6 reads: 1 clean, 1 corrected, 4 failed (first at line 1: 'N' is not A, C, G or T)\n"


def test_a_misspelt_read_fails_even_where_the_empty_read_decodes():
    assert command("decode", "diff-vt:n=1,q=2", "--codewords", stdin="0\nx\n")[:2] == (1, "0\n?\n")


@pytest.mark.parametrize(("name", "delimiter"), [("report.tsv", "\t"), ("report.csv", ",")])
def test_the_report_lists_every_read_as_text(tmp_path, name, delimiter):
    word = strand("GATTACAGA")
    fasta = f'>=1+1\n{word}\n>@a,"b"\tc\x1b.\n{word[1:]}\n>empty\n>-short\nACG\n>N\nN\n'
    status, out, _ = command("decode", DNA, "--report", tmp_path / name, stdin=fasta)
    assert (status, out) == (1, '>=1+1\nGATTACAGA\n>@a,"b"\tc\x1b.\nGATTACAGA\n')
    assert list(csv.reader((tmp_path / name).read_text().splitlines(), delimiter=delimiter)) == [
        ["line", "name", "status", "reason"],
        ["1", "'=1+1", "clean", ""],
        ["3", '\'@a,"b"\\tc\\x1b.', "corrected", ""],
        ["5", "empty", "failed", "the read is empty"],
        ["6", "'-short", "failed", "single errors cannot turn 12 symbols into 3"],
        ["8", "N", "failed", "'N' is not A, C, G or T"],
    ]


def test_json():
    reason = "single errors cannot turn 10 symbols into 1"
    assert json.loads(command("decode", CODE, "--json", stdin="112222100\n\n1\n").out) == {
        "code": CODE,
        "results": [
            {"line": 1, "name": None, "status": "corrected", "message": [2, 2, 0, 0, 1, 1], "reason": None},
            {"line": 3, "name": None, "status": "failed", "message": None, "reason": reason},
        ],
        "summary": {"clean": 0, "corrected": 1, "failed": 1, "blank": 1},
    }
    (result,) = json.loads(command("encode", CODE, "--json", stdin=">m\n220011").out)["results"]
    assert (result["name"], result["codeword"]) == ("m", [1, 1, 2, 1, 2, 2, 2, 1, 0, 0])


def test_json_and_the_report_span_many_blocks(tmp_path, monkeypatch):
    monkeypatch.setattr("diffvt_cli.files.records.BLOCK_BYTES", 32)
    out = command("decode", CODE, "--json", "--report", tmp_path / "r", stdin="112222100\n" * 20).out
    assert [result["line"] for result in json.loads(out)["results"]] == list(range(1, 21))
    assert len((tmp_path / "r").read_text().splitlines()) == 21


def test_empty_input_gives_empty_output():
    assert command("decode", CODE) == (0, "", "0 reads: 0 clean, 0 corrected, 0 failed\n")
    assert json.loads(command("encode", CODE, "--json").out)["results"] == []


@pytest.mark.parametrize(
    ("arguments", "stdin", "cause"),
    [
        (["encode", CODE], "220011\n#\n22001\n", "line 3: a message has 6 symbols, but this has 5"),
        (["encode", CODE], "220011\n220013\n", "line 2: '3' is not a symbol from 0 to 2"),
        (["encode", CODE], "2,2,0,0,11\n", "line 1: '11' is not a symbol from 0 to 2"),
        (["encode", CODE], "2 2 0 0 1 -1\n", "'-1' is not a symbol"),
        (["encode", CODE], "2 2 0 0 1.1\n", "'1.1' is not a symbol"),
        (["encode", CODE], "2,2,0,,0,1,1\n", "a number is missing"),
        (["encode", CODE], "22\x1b011\n", r"'\x1b' is not a symbol"),
        (["encode", DNA], ">a\nGATTACAGA\n>b\n", "line 3: a message has 9 symbols, but this has 0"),
        (["decode", CODE], "\nACGT\n", "line 2: DNA letters stand for 4 symbols, but q=3"),
        (["decode", "diff-vt:n=10,q=16"], "1121222100\n", "line 1: with q=16, symbols must be separated"),
        (["decode", CODE, "missing.txt"], "", "cannot read missing.txt: No such file"),
        (["decode", CODE, "."], "", "cannot read .: Is a directory"),
        (["decode", CODE, "--window", "1"], "", "leave out --window"),
        (["decode", "diff-vt:n=2,q=3"], "", "--codewords corrects reads without one"),
        (["encode", "diff-vt:n=2,q=3"], "", "has no encoder"),
        (["encode", "diff-vt:n=10"], "", "needs q"),
        (["encode", "nonsense"], "", "unknown code"),
    ],
)
def test_bad_input_gives_one_line(arguments, stdin, cause):
    status, out, err = command(*arguments, stdin=stdin)
    assert (status, out) == (2, "")
    assert cause in err
    assert err.count("\n") == 1


@pytest.mark.parametrize("block", [1, 1 << 20])
@pytest.mark.parametrize("blank", ["", " \t", "\r", ",,,", ";;;", '""'])
def test_a_blank_line_keeps_its_place(blank, block, monkeypatch):
    monkeypatch.setattr("diffvt_cli.files.records.BLOCK_BYTES", block)
    text = f"{blank}\n112222100\n# a comment\n{blank}\n{blank}\n11\n1121222100\n{blank}\n"
    status, out, err = command("decode", CODE, stdin=text)
    assert (status, out) == (1, "\n220011\n\n\n?\n220011\n")
    assert err.startswith("3 reads: 1 clean, 1 corrected, 1 failed")
    assert err.endswith("; 3 blank lines\n")
    assert json.loads(command("decode", CODE, "--json", stdin=text).out)["summary"]["blank"] == 3
    assert command("encode", CODE, stdin=f"220011\n{blank}\n220011")[:2] == (0, "1121222100\n\n1121222100\n")
    assert command("decode", CODE, stdin="\n\n>a\n112222100\n\n")[:2] == (0, ">a\n220011\n")
