"""Each default and option for a sheet agrees with a plain loop over pairs and the balls of the spec."""

import csv
import json
import os
import random
import subprocess
import sys
from functools import cache
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import pytest

from commands import command
from diffvt_proofs import verify
from diffvt_proofs.bounded.exhaustive import closeness, distances, walk
from diffvt_spec.other_errors import parse_errors

SHEETS = 40 if os.environ.get("DIFFVT_DEEP") else 4
KEEPING = ["subs:1", "free:1", "swap", "burst:2/2", "swap or subs:1"]
CHANGING = ["edit", "dels:1", "single", "upto:2"]
OPTIONS = [
    "",
    "--unique",
    "--group none",
    "--group none --unique",
    "--group kit",
    "--join",
    "--pool",
    "--pool --unique",
]
LANES = {"1": {1}, "01": {1}, "2": {2}, "3": {3}, "1+2": {1, 2}, "2-3": {2, 3}, "": None}


class Entry(NamedTuple):
    line: int
    name: str
    groups: set | None
    parts: tuple


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))


@cache
def ball(model, text):
    return parse_errors(model).ball(tuple(map("ACGT".index, text)), 4)


def compared(model, x, y):
    return (x[: len(y)], y[: len(x)]) if model in KEEPING else (x, y)


def collide(model, a, b):
    if a.groups and b.groups and not a.groups & b.groups:
        return False
    both = (compared(model, x, y) for x, y in zip(a.parts, b.parts, strict=True) if x and y)
    return all(ball(model, x) & ball(model, y) for x, y in both)


def random_rows(rng, count):
    """Indexes are drawn near a few others, so that some collide and some only just do not."""
    seeds = ["".join(rng.choices("ACGT", k=7)) for _ in range(count)]

    def index():
        text = "".join(rng.choice("ACGT") if rng.random() < 0.2 else s for s in rng.choice(seeds))
        return text[: rng.choice([5, 6, 6, 7])]

    rows = []
    for _ in range(count):
        cells = rng.choice([(index(), index())] * 3 + [(index(), "")])
        name, cells = rng.choice(rows)[2:] if rows and rng.random() < 0.15 else (f"s{len(rows)}", cells)
        name = name if rng.random() < 0.7 else f"t{len(rows)}"
        rows.append((rng.choice(list(LANES)), rng.choice(["a", "b", ""]), name, cells))
    return rows


def entries(rows, options):
    found = []
    for line, (lane, kit, name, cells) in enumerate(rows, start=3):
        groups = None if "none" in options else ({kit} if kit else None) if "kit" in options else LANES[lane]
        words = [(cell,) for cell in cells if cell] if "--pool" in options else [cells]
        found += [Entry(line, name, groups, ("".join(cells),) if "--join" in options else w) for w in words]
    return found


def is_repeat(a, b):
    return (a.name, a.parts) == (b.name, b.parts)


def check(rows, model, options, in_one_cell=False):
    header = "Index" if in_one_cell else "Index,Index2"
    cells = ["-".join(filter(None, row[3])) if in_one_cell else ",".join(row[3]) for row in rows]
    lines = [",".join([*row[:3], cell]) for row, cell in zip(rows, cells, strict=True)]
    Path("sheet.csv").write_text("\n".join(["[Data]", f"Lane,kit,Sample_ID,{header}", *lines]))
    arguments = ["--errors", model, "--report", "pairs.csv", "--json", "--workers", "1", *options.split()]
    ran = command("verify", "--codebook", "sheet.csv", *arguments)
    listed = entries(rows, options)
    pairs = [(a, b) for a, b in combinations(listed, 2) if collide(model, a, b)]
    if "--unique" in options:
        pairs = [pair for pair in pairs if not is_repeat(*pair)]
    (result,) = json.loads(ran.out)["results"]
    if not pairs:
        assert result["verdict"] == "proved" or result["largest_coset"] == 1
        return False
    report = list(csv.DictReader(Path("pairs.csv").read_text().splitlines()))
    assert (ran.status, result["counterexample"]["pairs"]) == (1, len(report))
    assert tuple(result["counterexample"]["lines"]) in {(a.line, b.line) for a, b in pairs}
    if "--unique" in options:  # Whichever copy is kept, the same samples must be seen to clash.
        got = {frozenset((row[f"name_{i}"], row[f"word_{i}"]) for i in (1, 2)) for row in report}
        assert got == {frozenset((e.name, "+".join(filter(None, e.parts))) for e in pair) for pair in pairs}
    else:
        got = [(int(row["line_1"]), int(row["line_2"])) for row in report]
        assert got == [(a.line, b.line) for a, b in pairs]
    for row in report:
        for x, y, read in zip(*(row[key].split("+") for key in ("word_1", "word_2", "read")), strict=False):
            assert all(tuple(map("ACGT".index, read)) in ball(model, word) for word in compared(model, x, y))
    return True


@pytest.mark.parametrize("options", OPTIONS)
def test_random_sheets(options, monkeypatch):
    monkeypatch.setattr(distances, "SHARD_PAIRS", 2)
    for kind in (closeness.Closeness, closeness._ByEdits):
        monkeypatch.setattr(kind, "side", 3)
    rng, seen = random.Random(options), set()
    for model in KEEPING + CHANGING:
        for count in [2, 4, 9, 20] * (SHEETS // 4):
            in_one_cell = "--pool" not in options and rng.random() < 0.3
            seen.add(check(random_rows(rng, count), model, options, in_one_cell))
    assert seen == {True, False}


@pytest.mark.parametrize("model", ["subs:1", "free:1", "edit"])
def test_a_large_lane_is_walked(model, monkeypatch):
    for kind in (closeness._ByEdits, closeness._BySubstitutions, closeness._ByGraph):
        monkeypatch.setattr(kind, "seconds", lambda *_: 10)
    walks, pairs = [], walk.DisjointByWalk.pairs
    monkeypatch.setattr(walk.DisjointByWalk, "pairs", lambda *given: walks.append(1) or pairs(*given))
    assert check(random_rows(random.Random(model), 30), model, "--pool")
    assert walks


def test_pairs_within_a_side_do_not_hide_one_across(monkeypatch):
    monkeypatch.setattr(closeness._BySubstitutions, "seconds", lambda *_: 10)
    monkeypatch.setattr(walk, "MAX_PAIRS", 2)
    long = [f"AAAAA{tail * 3}" for tail in "ACGT"]
    [result] = verify(codebook=[*long, "CCCCC", "GGGGG", "AAATT"], errors="subs:1", workers=1)
    assert result.counterexample["pairs"] == 4


def run_on(text, *arguments):
    Path("sheet.csv").write_text(text)
    return command("verify", "--codebook", "sheet.csv", "--workers", "1", *arguments)


def test_dna_needs_its_errors():
    status, _, err = run_on("ACGTACGT\nACGAACCT\n")
    assert status == 2
    assert all(model in err for model in ("subs:1", "edit", "free:1"))
    assert run_on("0000\n1111\n").status == 0


def test_unique_is_advised_only_where_it_helps():
    assert "--unique" in run_on("name,seq\nx,ACGT\nx,ACGT\n", "--errors", "edit").out
    assert "--unique" not in run_on("name,seq\nx,ACGT\ny,ACGT\n", "--errors", "edit").out
    twins = "Sample_ID,Sample_Name,index\n1,liver,ACGT\n2,liver,ACGT\n"
    assert run_on(twins, "--errors", "edit", "--unique").status == 1


def test_rows_with_no_index_in_common_collide():
    ran = run_on("name,index,index2\nx,AAAAAA,\ny,,CCCCCC\n", "--errors", "subs:1")
    assert (ran.status, "no index is filled in both rows" in ran.out) == (1, True)


def test_a_users_ball_applies_to_each_index_within_a_lane():
    Path("mine.py").write_text("def b(x, q):\n    return [x, x[1:]]\n")
    rows = "Lane,name,index\n1,x,ACCC-AGGG\n1,y,TCCC-GGGA\n{},z,GCCC-TGGG\n"
    assert run_on(rows.format(2), "--ball", "mine.py:b").status == 0
    assert run_on(rows.format(1), "--ball", "mine.py:b", "--report", "pairs.csv").status == 1
    assert Path("pairs.csv").read_text().splitlines()[1:] == ["2,x,ACCC+AGGG,4,z,GCCC+TGGG,CCC+GGG"]


@pytest.mark.parametrize("option", ["--list-size 2", "--reads 2", "--method smt"])
@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("AAAA-CCCC\nGGGG-TTTT\n", "--join"),
        ("Lane,index\n1,AAAA\n2,GGGG\n", "--group none"),
        ("AAAA\nAAAAC\n", "one length|exhaustive"),
    ],
)
def test_what_knows_nothing_of_sheets_is_refused(text, advice, option):
    status, _, err = run_on(text, "--errors", "subs:1", *option.split())
    assert status == 2
    assert any(part in err for part in advice.split("|"))


@pytest.mark.parametrize(
    ("words", "errors", "verdict"),
    [
        (["GATCCTGA", "GATCCTGATC"], "subs:1", "refuted"),
        (["GATC+TTAG", "GTTA+TCAC"], "subs:1", "refuted"),
        (["GATCTTAG", "GTTATCAC"], "subs:1", "proved"),
        ([(0, 1, 1), (0, 1, 1, 0, 0, 0)], "subs:1", "proved"),
        ([(0, 1, 1), (0, 1, 1, 0, 0, 0)], "free:1", "refuted"),
    ],
)
def test_python_has_the_same_defaults(words, errors, verdict):
    assert verify(codebook=words, errors=errors, workers=1)[0].verdict == verdict


def test_a_decoder_is_checked_on_dna_of_mixed_lengths():
    words = {3: (0, 0, 0), 4: (1, 1, 1, 1)}

    def decoder(read, n, q, a):
        word = words.get(len(read))
        return word if word and sum(map(int.__ne__, word, read)) <= 1 else None

    results = verify(codebook=["AAA", "CCCC"], decoder=decoder, errors="subs:1", workers=1)
    assert [result.verdict for result in results] == ["proved"] * 3


def test_a_small_sheet_compiles_no_kernel():
    Path("words.fa").write_text(">a\nACGTACGT\n>b\nACGAACCT\n")
    Path("sheet.csv").write_text("name,seq\na,ACGTACGT\nb,ACGAACCT\n")
    script = (
        "from diffvt_cli.main import run\n"
        "for file, errors in ('words.fa', 'free:1'), ('sheet.csv', 'edit'):\n"
        "    assert run(['verify', '--codebook', file, '--errors', errors, '--report', 'pairs']) == 1\n"
    )
    environment = {**os.environ, "NUMBA_CACHE_DIR": "kernels"}
    subprocess.run([sys.executable, "-c", script], env=environment, check=True, capture_output=True)
    assert not list(Path().rglob("*.nbc"))
