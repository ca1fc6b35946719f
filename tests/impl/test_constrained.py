"""Codes that meet the limits of synthesis. The contract that all codes share is in test_contract.py."""

from itertools import groupby, product

import numpy as np
import pytest

import diffvt
from commands import command
from diffvt._constrained import short_name
from samples import SAMPLES, assert_survives_every_error, hard_messages, some_codeword, spec_of

LIMITS = {"max_run": 3, "gc": (45, 55)}
WHOLE = [code for code in map(diffvt.code, SAMPLES) if code.k > 4 and code._name != "constrained"]

# These are a storage format: lines may be added, but never changed.
DESIGNS = [
    ({"n": 150, **LIMITS}, "n=150,q=4,over=diff-vt,max_run=3,gc=45/55,salt=4"),
    ({"k": 141, **LIMITS}, "n=150,q=4,over=diff-vt,max_run=3,gc=45/55,salt=4"),
    ({"n": 150, "errors": "edit", **LIMITS}, "n=150,q=4,over=planes/errors=edit,max_run=3,gc=45/55,salt=4"),
    ({"n": 150, "errors": "burst:3", **LIMITS}, "n=150,q=4,over=rows/t=3,max_run=3,gc=45/55,salt=4"),
    (
        {"n": 150, "errors": "upto:3", **LIMITS},
        "n=150,q=4,over=marker/errors=upto:3,max_run=3,gc=45/55,salt=5",
    ),
    ({"n": 200, **LIMITS}, "n=200,q=4,over=diff-vt,max_run=3,gc=45/55,salt=5"),
    ({"n": 150, "gc": (40, 60)}, "n=150,q=4,over=diff-vt,gc=40/60,salt=3"),
    ({"n": 100, "q": 2, "max_run": 6}, "n=100,q=2,over=vt,max_run=6,salt=6"),
]


@pytest.mark.parametrize(("arguments", "descriptor"), DESIGNS)
def test_a_design_keeps_its_limits_and_its_guarantee(arguments, descriptor):
    code, rng = diffvt.design(**arguments), np.random.default_rng(0)
    assert str(code) == f"constrained:{descriptor}"
    assert (code.errors, code.refusal_chance < 1e-12) == (arguments.get("errors", "single"), True)
    messages = np.vstack([hard_messages(code.k, code.q), rng.integers(code.q, size=(200, code.k))])
    words = code.encode(messages)
    low, high = arguments.get("gc", (0, 100))
    for word in words.tolist():
        assert max(len(list(run)) for _, run in groupby(word)) <= arguments.get("max_run", code.n)
        assert low * code.n <= 100 * (word.count(1) + word.count(2)) <= high * code.n
    assert_survives_every_error(code, words[0], messages[0], rng)


@pytest.mark.parametrize("whole", WHOLE, ids=str)
def test_it_wraps_any_code_with_an_encoder(whole):
    code = diffvt.Constrained(whole.n, whole.q, short_name(whole), max_run=whole.n // 2, salt=1)
    rng = np.random.default_rng(0)
    _, word, message = some_codeword(code, rng)
    assert whole.contains(word)
    assert tuple(word.tolist()) == spec_of(code).encode(tuple(message.tolist()))
    assert_survives_every_error(code, word, message, rng)


@pytest.mark.parametrize("max_run", range(1, 9))
def test_the_limits_are_the_specs_on_every_word(max_run):
    code = diffvt.Constrained(6, 4, "diff-vt", max_run, (33, 50), salt=1)
    words, spec = list(product(range(4), repeat=6)), spec_of(code)
    assert code._meets_limits(np.array(words)).tolist() == [spec.meets_limits(word) for word in words]


def test_a_short_salt_refuses_as_often_as_it_says():
    code = diffvt.Constrained(150, 4, "diff-vt", **LIMITS, salt=2)
    messages = np.random.default_rng(0).integers(4, size=(2000, code.k), dtype=np.uint8)
    refused = code._attempt(messages)[1]
    assert 0.7 * code.refusal_chance < len(refused) / 2000 < 1.1 * code.refusal_chance
    assert not spec_of(code).accepts(tuple(messages[refused[0]].tolist()))
    with pytest.raises(diffvt.EncodeError, match="none of its 16 salts meets the limits"):
        code.encode(messages)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"max_run": 1}, "cannot keep to max_run=1: 0 of"),
        ({"n": 151, "gc": (50, 50)}, "cannot keep to 50 to 50% GC"),
        ({"errors": "upto:4", "max_run": 3}, "marker.* cannot keep to"),
        ({"n": None, "k": 1000, "max_run": 3}, "cannot keep to"),
        ({"n": 4, "max_run": 3}, "no room for a salt"),
        ({"n": 5000, "max_run": 9}, "n must be between 1 and 4,096"),
        ({"max_run": 0}, "max_run must be between"),
        ({"gc": (55, 45)}, "the least and then the greatest"),
        ({"gc": (0.45, 0.55)}, "in percent, must be an integer"),
        ({"gc": 50}, "a pair"),
        ({"q": 3, "gc": (45, 55)}, "q must be 4"),
    ],
)
def test_limits_that_cannot_be_met_are_refused(arguments, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        diffvt.design(**{"n": 150, **arguments})


def test_the_command_takes_the_limits():
    ran = command("design", "--n", 150, "--max-run", 3, "--gc", "45..55")
    assert (ran.status, ran.out) == (0, f"constrained:{DESIGNS[0][1]}\n")
    assert "refuses a message with a chance of about 5e-15" in ran.err
    assert "two whole percentages" in command("design", "--n", 150, "--gc", "0.45..0.55").err
    assert command("verify", "constrained:max_run=2,gc=40/60,salt=1", "--n", 6, "--workers", 1).status == 0


def test_a_try_that_the_wrapped_code_refuses_does_not_pass():
    descriptor = "constrained:n=11,q=2,over=certified/errors=single/salt=1/checks=6,max_run=11,salt=1"
    code, spec = diffvt.code(descriptor), spec_of(diffvt.code(descriptor))
    for message in product(range(2), repeat=code.k):
        if spec.accepts(message):
            assert tuple(code.encode(message)) == spec.encode(message)
        else:
            with pytest.raises(diffvt.EncodeError):
                code.encode(message)
