import json

import numpy as np
import pytest

import diffvt
from commands import command
from samples import every_error


def test_the_descriptor_alone_goes_to_standard_output():
    ran = command("design", "--n", 150, "--q", 4, "--errors", "upto:2")
    assert (ran.status, ran.out) == (0, "planes:n=150,q=4,errors=upto:2\n")
    assert "k=141, redundancy 9 symbols" in ran.err


def test_json_for_a_message_length():
    facts = json.loads(command("design", "--k", 135, "--errors", "upto:4+sub", "--certified", "--json").out)
    assert facts["code"] == "certified:n=150,q=4,errors=upto:4+sub"
    assert (facts["n"], facts["k"], facts["redundancy"], facts["rate"]) == (150, 135, 15, 0.9)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [([], "exactly one of --n"), (["--n", 5, "--errors", "upto:3"], "is 13"), (["--n", "x"], "--n")],
)
def test_a_bad_request_is_one_line(arguments, cause):
    ran = command("design", *arguments)
    assert (ran.status, ran.out, ran.err.count("\n")) == (2, "", 1)
    assert cause in ran.err


@pytest.mark.parametrize("descriptor", ["burst:n=612,q=4,t=3", "upto2:n=300,q=4"])
def test_the_papers_burst_codes_round_trip_through_the_command_line(descriptor):
    code, rng = diffvt.code(descriptor), np.random.default_rng(0)
    message = "".join("ACGT"[symbol] for symbol in rng.integers(4, size=code.k))
    word = ["ACGT".index(base) for base in command("encode", descriptor, stdin=message).out.strip()]
    reads = ["".join("ACGT"[symbol] for symbol in read) for read, _ in every_error(code, word, rng)]
    ran = command("decode", descriptor, stdin="\n".join(reads))
    assert (ran.status, ran.out.split()) == (0, [message] * len(reads))


def test_one_edit_has_two_names():
    assert command("design", "--n", 150, "--errors", "edits:1") == command(
        "design", "--n", 150, "--errors", "edit"
    )
    simulate = ("simulate", "vt:n=20,sub=1", "--trials", 50, "--errors")
    assert command(*simulate, "edits:1") == command(*simulate, "edit")
    assert command(*simulate, "edit").status == 0


def test_a_refusal_names_only_models_that_design_takes():
    status, _, err = command("design", "--n", 150, "--errors", "edits:2")
    assert (status, "upto:T" in err, "indels" in err) == (2, True, False)
