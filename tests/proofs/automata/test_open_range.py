"""A user's function over an open range, from the command and from Python; its families and least moduli."""

import json
import os
import random
from collections import Counter
from functools import partial
from itertools import count
from pathlib import Path

import pytest

import labels
import machines
from commands import command
from diffvt_proofs import checker, verify
from diffvt_proofs.automata.every_n import disjoint, search
from diffvt_proofs.automata.trellis.moduli import Sieve
from diffvt_proofs.usercode.functions import Function
from diffvt_proofs.usercode.syndrome import Syndrome
from diffvt_spec.other_errors import parse_errors

DEEP = os.environ.get("DIFFVT_DEEP") == "1"
EXAMPLE = f"{Path(__file__).parents[3]}/examples/right/modulus.py:syndrome"
BURST = ("--syndrome", EXAMPLE, "--q", 2, "--errors", "burst:2/1", "--workers", 1)


def one(syndrome, n="4..", **options):
    (result,) = verify(syndrome=syndrome, n=n, **{"q": 2, "workers": 1, **options})
    return result


def test_a_certificate_is_written_and_checked(tmp_path):
    ran = command("verify", *BURST, "--n", "4..", "--certificate", path := tmp_path / "proof.json", "--json")
    (result,) = json.loads(ran.out)["results"]
    assert (ran.status, result["method"], result["scope"][:12]) == (0, "automaton", "every n ≥ 4,")
    assert "mod (2n − 1)" in result["formula"]
    certificate = json.loads(text := path.read_text())
    assert [certificate["statement"][key] for key in ("q", "errors", "from_n")] == [2, "burst:2/1", 4]
    assert command("check", path).status == 0
    told = json.loads(command("check", path, "--json").out)
    assert told == {"accepted": True, "statement": certificate["statement"]}
    assert command("verify", *BURST, "--n", "4..", "--set", "M=9", "--certificate", path).status == 1
    assert path.read_text() == text
    for status, other in enumerate([text.replace("[2,-1]", "[2,-4]"), text[:-1]], start=1):
        path.write_text(other)
        assert command("check", path).status == status


def test_nothing_is_proved_unless_the_checker_accepts(monkeypatch, tmp_path):
    def careless(*arguments):
        found = search.search(*arguments)
        found.certificate["proof"][0]["cases"].pop()
        return found

    assert one(labels.vt, certificate=tmp_path / "right.json").verdict == "proved"
    checker.check_file(tmp_path / "right.json")
    monkeypatch.setattr(disjoint, "search", careless)
    result = one(labels.vt, certificate=tmp_path / "wrong.json")
    assert (result.verdict, "checker" in result.reason) == ("undecided", True)
    assert not (tmp_path / "wrong.json").exists()


def test_no_length_is_proved_on_the_word_of_the_search(monkeypatch):
    def careless(statement, seconds):
        if statement["from_n"] > 20:
            return search.search(statement, seconds)
        return search.Finding(0, holds_below=20, words=((0,) * 20, (1,) * 20))

    monkeypatch.setattr(disjoint, "search", careless)
    assert one(lambda x, q: labels.vt(x, q, 2 * len(x) - 14), n="12..").counterexample["n"] == 12


@pytest.mark.parametrize(("beta", "least"), [(1, 4), (1000, 1001), (5000, 5001), (10**9, None)])
def test_what_goes_wrong_late_is_never_proved(beta, least):
    result = one(lambda x, q: labels.vt(x, q, len(x) + beta), errors="edit")
    assert result.verdict == ("refuted" if least else "undecided")
    assert not least or result.counterexample["n"] == len(result.counterexample["words"][0]) == least


def test_what_cannot_be_read_is_undecided_unless_it_fails_at_once():
    results = [one(lambda x, q, cap=cap: labels.vt(x, q, min(len(x) + 1, cap))) for cap in (5000, 7)]
    assert [result.verdict for result in results] == ["undecided", "refuted"]
    assert "line" in results[0].reason
    assert one(labels.vt, errors="dels:1 then swap").verdict == "refuted"
    assert "one burst" in one(labels.vt, n="20..", errors="dels:2").reason


def test_lengths_with_no_word():
    assert "trivially at odd n" in one(lambda x, q: None if len(x) % 2 else labels.vt(x, q)).scope
    for empty in (lambda x, q: None, lambda x, q: None if any(x) else 0):
        assert one(empty).verdict == "undecided"


def test_one_coset_and_a_late_start():
    assert one(lambda x, q: None if labels.vt(x, q) else 0, n="40..").verdict == "proved"
    assert one(labels.vt, n="30000..").verdict == "proved"

    def wrong(x, q):
        return 0 if labels.vt(x, q, len(x) + 11) == 7 else None

    searched = verify(syndrome=wrong, n=range(4, 15), q=2, errors="edit", workers=1)
    least = next(len(r.counterexample["words"][0]) for r in searched if r.counterexample)
    assert one(wrong, errors="edit").counterexample["n"] == least > 10


def test_a_short_length_that_is_treated_apart():
    def label(x, q, modulus):
        return labels.vt(x, q, modulus) if len(x) == 17 else labels.vt(x, q)

    assert one(partial(label, modulus=17)).counterexample["n"] == 17
    assert "starts at n=18" in one(partial(label, modulus=19)).note


def test_the_certificate_starts_as_early_as_its_machine_is_the_function():
    results = [one(lambda x, q, m=m: labels.vt(x, q, m if len(x) == 6 else len(x) + 1)) for m in (7, 9)]
    assert [json.loads(result.certificate)["statement"]["from_n"] for result in results] == [4, 7]


def test_a_window_and_a_family():
    def shifted(x, q, P):
        return labels.vt(x, q, P), sum(x) % 2

    for n in ("2..", 8):
        results = verify(syndrome=shifted, n=n, q=2, window=4, set={"P": range(3, 5)}, workers=1)
        assert [(r.verdict, r.scope[-3:], "window=4" in r.scope) for r in results] == [
            ("refuted", "P=3", True),
            ("proved", "P=4", True),
        ]


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        ("--n 4.. --method smt", "open range"),
        ("--n 4.. --list-size 2", "open range"),
        ("--n 4 --method automaton", "--n 4.."),
        ("--n 0..", "n must"),
        ("--n 4 --certificate unwritten.json", "open range"),
        ("--n 4.. --q 2..3 --certificate unwritten.json", "one q"),
        ("--n 4 --window 0", "window must"),
        ("--n 4 --window 3 --errors dels:2", "one burst"),
        ("--n 4 --set P=3", "cannot be called with P"),
        ("--n 4 --set M", "NAME=VALUE"),
        ("--n 4 --set M=1 --set M=2", "twice"),
        ("--n 4 --set M=1..999999999", "sets of values"),
        ("--n 4 --set M=3 --least M", "both"),
        ("--n 4 --least M --reads 2", "alone"),
    ],
)
def test_bad_requests(arguments, text):
    ran = command("verify", *BURST, *arguments.split())
    assert (ran.status, text in ran.err) == (2, True), ran.err


def least_by_brute_force(f, n, q, errors):
    working = (M for M in range(1, 70) if not machines.least_failure(partial(f, q=q, M=M), errors, q, [n]))
    return next(working, None)


def test_the_least_modulus_agrees_with_brute_force():
    rng, seen = random.Random(0), Counter()
    while seen.total() < (200 if DEEP else 8):
        f, (n, q) = labels.random_label(rng), rng.choice([(6, 2), (7, 2), (4, 3)])
        errors = rng.choice(["single", "edit", "burst:2/1", "swap", "dels:1 or swap"])
        if (least := least_by_brute_force(f, n, q, errors)) is None and seen["refuted"] > seen.total() / 8:
            continue
        result = one(f, n=n, q=q, errors=errors, least="M")
        assert result.least == (least and {"M": least}), (f, result)
        seen[result.verdict] += 1
        if least and least > 1:
            x, y = result.ruled_out["words"]
            assert f(x, q, M=least - 1) == f(y, q, M=least - 1) is not None
    assert seen["proved"] > seen.total() / 3


def test_the_sieve_knows_that_working_moduli_are_no_interval():
    def code_at(M):
        function = Function(partial(labels.mixed, kind=4, rule=0, times=1, extra=1, M=M))
        return Syndrome(n=8, q=2, model=parse_errors("swap"), function=function)

    failing = {M for M in range(1, 60) if machines.least_failure(code_at(M).key, "swap", 2, [8])}
    assert Sieve(code_at, 60).refuted(range(1, 60)) == failing
    assert next(M for M in count(1) if M not in failing) < max(failing)


def test_an_argument_that_is_no_plain_modulus():
    for f in (lambda x, q, M: labels.vt(x, q, M + 3), eval("lambda x, q, M: vt(x, q, M + 3)", vars(labels))):
        assert one(f, n=8, least="M").least == {"M": 6}


def test_the_least_over_an_open_range():
    result = one(labels.vt, errors="edit", least="M")
    assert (result.verdict, result.least, result.ruled_out["M"]) == ("proved", {"M": [2, 0]}, [2, -1])
    assert result.tried == {"alpha": [0, 32], "beta": [-64, 64], "undecided": []}
    assert 8.2 < result.redundancy["bits"] < 8.3
    assert one(labels.vt, q=3, least="M").verdict == "refuted"


def test_a_formula_says_from_which_length_it_is_the_function():
    def label(x, q):
        return sum(i * bit for i, bit in enumerate(x, 1)) % (len(x) + 1 if len(x) > 6 else 3)

    short, long = (verify(syndrome=label, n=n, q=2, workers=1)[0] for n in ("4..", "7.."))
    assert (short.counterexample["n"], short.formula) == (4, long.formula + ", for n ≥ 7")
