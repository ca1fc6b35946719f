"""`diffvt size` and `diffvt compare`, as a user runs them."""

import csv
import io
import json
import sys
from collections import Counter
from itertools import product

import pytest

import diffvt
from commands import command
from diffvt_cli.report.numbers import digits


def size(*arguments):
    ran = command("size", *arguments, "--json")
    assert ran.status == 0, ran.err
    return json.loads(ran.out)


@pytest.mark.parametrize(
    "descriptor",
    ["vt:n=9,a=3", "tenengolts:n=6,q=4", "burst:n=8,q=3,t=2,ell=2", "upto2:n=6,q=4,ell=3", "svt:n=6,q=3,P=2"],
)
def test_sizes_are_those_of_the_shipped_code(descriptor):
    result, code = size(descriptor), diffvt.code(descriptor)
    words = list(product(range(code.q), repeat=code.n))
    assert int(result["coset"]["size"]) == code.contains(words).sum()
    assert int(result["best"]["size"]) == diffvt.code(result["best"]["code"]).contains(words).sum()
    assert int(result["best"]["size"]) <= int(result["bound"]["size"])


def test_a_code_that_is_only_in_the_spec_has_a_size_too():
    result = size("upto2-second-row:n=20,q=2,P=1")
    assert (result["coset"]["size"], result["window"]) == ("32", 1)


def test_all_lists_every_coset():
    listed = {tuple(each["label"]): int(each["size"]) for each in size("vt:n=8", "--all")["all"]}
    sums = (sum(i * bit for i, bit in enumerate(x, 1)) for x in product((0, 1), repeat=8))
    assert listed == Counter((total % 9,) for total in sums)
    assert command("size", "vt:n=2", "--all").out.endswith("\n\n0\t2\n1\t1\n2\t1\n")


def test_a_count_past_pythons_limit_keeps_every_digit():
    text = size("diff-vt:n=16384,q=4")["coset"]["size"]
    assert len(text) > 4300
    assert int(text[-50:]) == pow(4, 16384 - 8, 10**50)
    assert "e+9859" in command("size", "diff-vt:n=16384,q=4").out
    limit = sys.get_int_max_str_digits()
    try:
        sys.set_int_max_str_digits(0)
        assert all(digits(value) == str(value) for value in (0, 7, 3**20000, 10**9000, 10**9000 - 1))
    finally:
        sys.set_int_max_str_digits(limit)


def test_a_bound_is_marked_and_is_true():
    exact, bounded = size("schoeny:n=150,q=4,t=3"), size("schoeny:n=150,q=4,t=3", "--budget", 0.001)
    assert (exact["best"]["relation"], exact["obstacle"]) == ("exact", None)
    assert (bounded["best"]["relation"], bounded["coset"], bounded["best"]["label"]) == (
        "at least",
        None,
        None,
    )
    assert 0.99 < int(bounded["best"]["size"]) / int(exact["best"]["size"]) <= 1
    assert "has a bound, not a count" in command("size", "upto:n=150,q=4,t=3").out


def test_an_empty_coset_has_no_redundancy():
    coset = size("upto:n=8,q=2,t=2,residues=3")["coset"]
    assert (coset["size"], coset["redundancy"]["symbols"]) == ("0", None)
    assert command("size", "upto:n=8,q=2,t=2,residues=3").status == 0


def test_an_encoder_that_can_refuse_is_not_credited_with_every_message():
    result = size("certified:n=9,q=2,errors=single,salt=1,checks=4")
    assert result["encoder"]["relation"] == "at most"


def test_csv_json_and_table_hold_the_same_figures():
    arguments = ("compare", "--errors", "upto:2", "--n", "100,150", "--unit", "bits")
    result = json.loads(command(*arguments, "--json").out)
    rows = list(csv.DictReader(io.StringIO(command(*arguments, "--csv").out)))
    assert [(r["name"], r["measure"], float(r["redundancy"]), r["unit"]) for r in rows] == [
        (r["name"], r["measure"], r["redundancy"], "bits") for r in result["results"]
    ]
    encoders, codes = command(*arguments).out.split("Codes:")
    assert ["planes", "beyond", "16", "18"] in [line.split() for line in encoders.splitlines()]
    assert ["planes", "beyond", "15.288", "16.458"] in [line.split() for line in codes.splitlines()]


def test_the_papers_tables_come_as_csv_too():
    rows = list(
        csv.DictReader(
            io.StringIO(command("compare", "--tables", 2, "--n", 64, "--budget", 0.1, "--csv").out)
        )
    )
    assert Counter(row["table"] for row in rows) == {"I": 13, "II": 4}
    assert (rows[-1]["printed_value"], rows[-1]["redundancy"]) == ("4", "4")


@pytest.mark.parametrize(("errors", "lengths"), [("burst:2", "100,20000"), ("upto:3", "1..3")])
def test_a_plot_names_its_lines(tmp_path, errors, lengths):
    path = tmp_path / "plot.svg"
    assert (
        command("compare", "--errors", errors, "--n", lengths, "--budget", 0.01, "--plot", path).status == 0
    )
    assert "lower bound" in path.read_text()
    assert ("from n = 16,385" in path.read_text()) == (errors == "burst:2")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("size nope:n=3", "unknown code 'nope'"),
        ("size diff-vt:n=2000000,q=4", "n must be at most 1,048,576"),
        ("size burst:n=20,q=4,t=2,ell=3,P=1", "P must exceed"),
        ("size wang:n=9,q=4,P=2", "P must exceed"),
        ("size wang:n=9", "wang needs a value or a range for q"),
        ("size wang:n=9,q=1", "q must be between"),
        ("size wang:n=9..10,q=4", "not a range"),
        ("size wang:n=9,q=4,t=2", "no parameter 't'"),
        ("size schoeny:n=2,q=4,t=3", "t must be between 1 and 2"),
        ("size certified:n=150,q=4,errors=upto:4", "no exact count"),
        ("size upto:n=150,q=4,t=2 --all", "too many cosets"),
        ("size diff-svt:n=900,q=4,P=3 --all --budget 0", "cannot be counted exactly"),
        ("size vt:n=4 --budget nan", "--budget must be"),
        ("compare --errors indels:2", "one burst"),
        ("compare --errors burst:33", "at most 32"),
        ("compare --n 0", "n must be between"),
        ("compare --n 1..999999999999", "at most 200 lengths"),
        ("compare --q 1", "--q"),
        ("compare --csv --json", "choose one"),
        ("compare --tables 1", "at least 2"),
        ("compare --tables II", "the size of a burst, as in t=3"),
        ("compare --tables t=3 --errors edit", "leave out"),
        ("compare --n 150 --plot a.png", "two lengths"),
        ("compare --plot a.txt", "must end in"),
    ],
)
def test_bad_input_gets_one_line(arguments, cause):
    ran = command(*arguments.split())
    assert (ran.status, ran.out, ran.err.count("\n")) == (2, "", 1)
    assert cause in ran.err


@pytest.mark.parametrize(("errors", "word"), [("single", None), ("swap", "trivial"), ("burst:2/2", "weak")])
def test_a_poor_bound_is_called_so(errors, word):
    out = command("size", "vt:n=20", "--errors", errors).out
    assert [each for each in ("trivial", "weak") if each in out] == ([word] if word else [])
