"""`decode --clusters` and `simulate --reads`."""

import json

import numpy as np
import pytest

import diffvt
from commands import command
from diffvt_cli.files import clusters, records

CODE = diffvt.DiffVT(60, 4)
MESSAGES = np.random.default_rng(0).integers(4, size=(2, CODE.k))
FIRST, SECOND = diffvt.symbols_to_dna(MESSAGES)
A, B = (
    [w[:10] + w[13:], w[:25] + "N" + w[26:40] + "GG" + w[40:], (w[:4] + "n" + w[5:50] + w[52:]).lower()]
    for w in diffvt.symbols_to_dna(CODE.encode(MESSAGES))
)


def decode(lines, *options):
    return command("decode", CODE, "--clusters", *options, stdin="\n".join(lines))


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ([*A, "", *B], [FIRST, SECOND]),
        (["", A[0], "# a remark", *A[1:], "", " ", *B, "", ""], [FIRST, SECOND]),
        (["=====", *A, "", "=====", "", *B, "====="], [FIRST, SECOND]),
        ([line + "\r" for line in ["==", *A, "==", "==", *B]], [FIRST, "?", SECOND]),
        ([], []),
    ],
)
@pytest.mark.parametrize("small", [False, True])
def test_lines(lines, expected, small, monkeypatch):
    if small:
        monkeypatch.setattr(records, "BLOCK_BYTES", 16)
        monkeypatch.setattr(clusters, "_BATCH_CLUSTERS", 1)
    ran = decode(lines)
    assert (ran.status, ran.out.split("\n")[:-1]) == (int("?" in expected), expected)
    assert f"{len(expected)} clusters" in ran.err


@pytest.mark.parametrize("separator", ["Cluster 2", "-----", "*****"])
def test_another_separator_does_not_join_two_clusters(separator):
    ran = decode([*A, separator, *B])
    assert (ran.status, ran.out, "line 4: this line is not a read" in ran.err) == (2, "", True)


@pytest.mark.parametrize("record", [">{0}\n{1}", "@{0}\n{1}\n+\n{2}"])
def test_records_are_grouped_by_name(record):
    names = ["run/a/1", "run/a/2 x=1/2", "run/a/3", "b", "b first", "b/3", "lone"]
    lines = [
        record.format(name, read, "I" * len(read)) for name, read in zip(names, [*A, *B, "ACGT"], strict=True)
    ]
    assert decode(lines)[:2] == (1, f">run/a\n{FIRST}\n>b\n{SECOND}\n")
    ran = decode([*lines, lines[0]])
    assert (ran.status, "belongs to the cluster at line 1" in ran.err) == (2, True)


def test_json_and_the_report_give_the_confidence(tmp_path):
    ran = decode([*A, "", B[0]], "--json", "--codewords", "--report", tmp_path / "report.csv")
    good, bad = json.loads(ran.out)["results"]
    assert (good["codeword"], good["confidence"] > 0.9) == (CODE.encode(MESSAGES[0]).tolist(), True)
    assert (bad["line"], bad["codeword"], "for 1 read has confidence" in bad["reason"]) == (5, None, True)
    header, row, _ = (tmp_path / "report.csv").read_text().splitlines()
    assert (header, row) == ("line,name,status,reason,confidence", f"1,,corrected,,{good['confidence']}")
    assert decode(A, "--min-confidence", 1).out == "?\n"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["decode", CODE, "--clusters"], "line 1: this cluster has over 1,000 reads"),
        (["decode", CODE, "--deletion", 0.1], "--deletion goes with --clusters"),
        (["decode", CODE, "--clusters", "--insertion", 2], "between 0 and 0.25"),
        (["decode", "diff-svt:n=60,q=4,P=3", "--clusters"], "needs a window"),
        (["simulate", "diff-svt:n=60,q=4,P=3", "--reads", 2], "needs a window"),
        (["simulate", CODE, "--min-confidence", 0.5], "goes with --reads"),
        (["simulate", CODE, "--reads", 2, "--min-confidence", 5], "between 0 and 1"),
    ],
)
def test_bad_usage(arguments, cause):
    ran = command(*arguments, stdin="ACGT\n" * 1001)
    assert (ran.status, ran.out, cause in ran.err) == (2, "", True)


def test_simulate_replays_pairs_at_any_length(tmp_path):
    reference = FIRST[:40]
    reads = [reference, *(reference[:i] + reference[i + 2 :] for i in range(38))]
    (tmp_path / "pairs").write_text("".join(f"{reference}\t{read}\n" for read in reads))
    ran = command(
        "simulate",
        CODE,
        "upto:n=24,q=4,t=2",
        "--pairs",
        tmp_path / "pairs",
        "--reads",
        5,
        "--trials",
        40,
        "--json",
    )
    for result in json.loads(ran.out)["results"]:
        assert (result["reads"], result["right"]["count"] >= 36) == (5, True)
        assert sum(band["answers"] for band in result["bands"]) >= result["right"]["count"]
