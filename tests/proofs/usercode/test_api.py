"""The Python API, on functions that are right, wrong, or out of the solver's reach."""

import functools
import os
import random
import subprocess
import sys
import threading
import time
from collections import namedtuple
from dataclasses import replace

import numpy as np
import pytest

from diffvt_proofs import assert_proved, verify
from diffvt_proofs.bounded.exhaustive import labels
from diffvt_proofs.core.scopes import parse_target
from diffvt_proofs.run.plan import plan
from diffvt_spec.diff_vt import undo_deletion
from diffvt_spec.errors import SINGLE

BOTH = pytest.mark.parametrize("method", ["exhaustive", "smt"])
Pair = namedtuple("Pair", "first second")


def vt(x, q=2):
    return sum(i * bit for i, bit in enumerate(x, start=1)) % (len(x) + 1)


def search(read, n, q, a):
    options = [read, *(read[:i] + read[i + 1 :] for i in range(len(read)))]
    options += [(*read[:i], bit, *read[i:]) for i in range(n) for bit in (0, 1)]
    return next(x for x in options if len(x) == n and vt(x) == a)


def one(**arguments):
    properties = ["round-trip"] * ("decoder" in arguments)
    return verify(**{"n": 4, "q": 2, "workers": 1, "properties": properties, **arguments})[-1]


@functools.cache
def weights(n):
    return [*weights(n - 1), n] if n else []


@BOTH
@pytest.mark.parametrize(
    "wrap",
    [
        lambda a: a,
        lambda a: [a, 0],
        lambda a: ("coset", (a,), None),
        lambda a: np.array([a]),
        lambda a: {a},
        lambda a: "abcdefg"[a],
        lambda a: (0.0, 1, (), "", b"", 2.5, (None,))[a],
        lambda a: None if a else 0,
        lambda a: 10**30 * a,
    ],
)
def test_labels_of_any_kind(wrap, method):
    assert one(syndrome=lambda x, q: wrap(vt(x)), method=method).verdict == "proved"
    assert one(syndrome=lambda x, q: wrap(vt(x) % 2), method=method).verdict == "refuted"


@BOTH
def test_equal_labels_of_different_types_are_one_coset(method):
    result = one(syndrome=lambda x, q: (1, 1.0, True)[x[0]], n=1, q=3, method=method)
    assert result.verdict == "refuted"


@BOTH
def test_a_code_with_no_word_is_undecided(method):
    result = one(syndrome=lambda x, q: None, method=method)
    assert (result.verdict, result.reason) == ("undecided", "the code is empty, so the scope holds no case")


def guarded(x, q):
    try:
        return x[0].real
    except AttributeError:
        return vt(x)


def counting(x, q, seen=[]):  # noqa: B006
    seen.append(x)
    return 0


def closure():
    calls = 0

    def counted(x, q):
        nonlocal calls
        calls += 1
        return 0

    return counted


def remembering(x, q):
    global LAST
    LAST = x
    return 0


def matching(x, q):
    match x[0]:
        case int():
            return 0
    return vt(x)


ZERO = 0
DECEIVERS = {
    "`is`": lambda x, q: 0 if x[0] is ZERO or x[0] is ZERO + 1 else vt(x),
    "isinstance": lambda x, q: 0 if isinstance(x[0], int) else vt(x),
    "type": lambda x, q: 0 if all(kind == int for kind in map(type, x)) else vt(x),  # noqa: E721
    "__class__": lambda x, q: 0 if x[0].__class__ == int else vt(x),  # noqa: E721
    "hasattr": lambda x, q: 0 if hasattr(x[0], "real") else vt(x),
    "text": lambda x, q: 0 if len(str(x)) < 20 and len(f"{x[0]}") == 1 else vt(x),
    "float": lambda x, q: (vt(x) + 1e20) - 1e20,
    "overflow": lambda x, q: (np.array([vt(x)]) * 2**32 * 2**32)[0],
    "NumPy types": lambda x, q: sum((np.array(x) >= 0) + (np.array(x) > 0)),
    "random": lambda x, q: random.randrange(1),
    "try": guarded,
    "container": counting,
    "outer variable": closure(),
    "global": remembering,
    "class": matching,
}


@pytest.mark.parametrize("reason", DECEIVERS)
def test_what_could_deceive_the_solver_is_undecided(reason, monkeypatch):
    """Each is a wrong code, which would look right or keep state if it were run on symbols unguarded."""
    monkeypatch.setattr("diffvt_proofs.usercode.syndrome.PLAIN_WORDS", 0)
    assert one(syndrome=DECEIVERS[reason]).verdict == "refuted"
    result = one(syndrome=DECEIVERS[reason], method="smt")
    assert result.verdict == "undecided"
    assert reason in result.reason


@BOTH
def test_a_syndrome_may_write_to_its_word(method):
    def shifting(x, q):
        x.insert(0, 0)
        return sum(i * bit for i, bit in enumerate(x)) % len(x)

    assert one(syndrome=shifting, method=method).verdict == "proved"


@pytest.mark.parametrize(
    "syndrome", [lambda x, q: object(), lambda x, q: (s for s in x), lambda x, q: time.time_ns()]
)
def test_labels_that_never_repeat_do_not_pass(syndrome):
    with pytest.raises(ValueError, match="one word one label"):
        one(syndrome=syndrome)
    assert one(syndrome=syndrome, method="smt").verdict == "undecided"


@BOTH
def test_a_syndrome_that_raises_on_one_word(method):
    with pytest.raises(ValueError, match=r"ZeroDivisionError.*line.*x=\(1, 0, 1, 1, 0, 1, 1, 1\)"):
        one(syndrome=lambda x, q: (vt(x), 0 // (x != (1, 0, 1, 1, 0, 1, 1, 1))), n=8, method=method)


def test_lanes_give_the_plain_verdict_and_count(monkeypatch):
    def tenengolts(x, q):
        return sum(i for i in range(1, len(x)) if x[i] >= x[i - 1]) % len(x), sum(x) % q

    monkeypatch.setattr(labels, "_one_by_one", None)
    result = one(syndrome=tenengolts, n=11, q=4)
    assert (result.verdict, result.cases) == ("proved", 4**11)
    assert one(syndrome=lambda x, q: tenengolts(x, q)[0], n=11, q=4).verdict == "refuted"


def test_closures_and_caches_reach_other_processes():
    def code(modulus):
        return lambda x, q: Pair(np.dot(weights(len(x)), x) % modulus, 0)

    results = verify(syndrome=code(6), n=[5, 6], q=2, workers=2)
    assert [result.verdict for result in results] == ["proved", "refuted"]


def test_a_function_need_not_be_picklable():
    lock = threading.Lock()
    assert_proved(syndrome=lambda x, q: lock and vt(x), n=5, q=2, workers=2)


def test_a_changed_closure_is_seen():
    modulus = [5]

    def syndrome(x, q):
        return vt(x) % modulus[0]

    assert one(syndrome=syndrome, method="smt").verdict == "proved"
    modulus[0] = 4
    assert one(syndrome=syndrome, method="smt").verdict == "refuted"


@BOTH
@pytest.mark.parametrize("code", [{"syndrome": vt}, {"codebook": [(0, 0, 0, 0), (1, 0, 0, 1), (0, 1, 1, 0)]}])
def test_a_right_decoder(code, method):
    results = verify(**code, decoder=search, n=4, q=2, method=method, workers=1)
    assert [(r.property, r.verdict) for r in results] == [
        ("disjoint-balls", "proved"),
        ("round-trip", "proved"),
        (
            "matches-spec",
            "refuted" if "codebook" in code else "proved",
        ),  # The codebook lacks one of VT's words.
    ]


def test_a_decoder_written_for_lists():
    def decode(read, n, q, a):
        options = [read] + [read[:i] + [bit] + read[i:] for i in range(n) for bit in (0, 1)]  # noqa: RUF005
        options += [read[:i] + read[i + 1 :] for i in range(n + 1)]
        return np.array(next(x for x in options if len(x) == n and vt(x) == a))

    result = one(syndrome=vt, decoder=decode)
    assert result.verdict == "proved"
    assert result.cases == sum(len(SINGLE.ball(x, 2)) for x in np.ndindex(2, 2, 2, 2))


def in_place(read, n, q, a):
    read[:] = search(tuple(read), n, q, a)
    return read


@BOTH
@pytest.mark.parametrize(
    ("decoder", "got"),
    [
        (lambda read, n, q, a: 1 // 0, "raised ZeroDivisionError"),
        (lambda read, n, q, a: sys.exit(0), "raised SystemExit"),
        (lambda read, n, q, a: os._exit(7), "raised SystemExit: 7"),
        (lambda read, n, q, a: pytest.fail("no"), "raised Failed"),
        (lambda read, n, q, a: "zero", "not a sequence of integers"),
        (lambda *given: [s + 0.5 for s in search(*given)], "not a sequence of integers"),
        (lambda *given: iter(search(*given)), "not a sequence of integers"),
        (lambda *given: [search(*given)], "not a sequence of integers"),
        (lambda read, n, q, a: None, "None"),
        (lambda read, n, q, a: read, "["),
    ],
)
def test_a_decoder_that_misbehaves_is_refuted(decoder, got, method):
    result = one(syndrome=vt, decoder=decoder, method=method, properties=["round-trip"])
    assert result.verdict == "refuted"
    assert got in str(result.counterexample["got"])
    assert tuple(result.counterexample["read"]) in SINGLE.ball(tuple(result.counterexample["word"]), 2)


@pytest.mark.parametrize("method", ["exhaustive", "smt"])
def test_a_decoder_may_work_in_place(method):
    assert one(syndrome=vt, decoder=in_place, method=method, properties=["round-trip"]).verdict == "proved"


def test_a_decoder_out_of_the_solvers_reach():
    result = one(
        syndrome=vt, decoder=lambda *given: isinstance(given[0], tuple) and search(*given), method="smt"
    )
    assert (result.verdict, "isinstance" in result.reason) == ("undecided", True)


def test_a_decoder_that_never_returns():
    def stuck(read, n, q, a):
        while read == (1, 1, 0, 1, 1):
            pass
        return search(read, n, q, a)

    result = one(syndrome=vt, decoder=stuck, timeout=0.5)
    assert (result.verdict, result.reason) == (
        "undecided",
        "stuck did not return within 0.5 s on [1, 1, 0, 1, 1] (n=4, q=2, coset=[0])",
    )


@BOTH
def test_a_decoder_for_deletions_fails_on_the_rest(method):
    result = one(code="diff-vt", decoder=undo_deletion, n=3, q=3, method=method)
    assert result.verdict == "refuted"
    assert len(result.counterexample["read"]) >= 3


@BOTH
def test_a_registered_code_under_other_errors(method):
    assert one(code="diff-vt", errors="upto:2", n=6, q=2, method=method).verdict == "proved"
    assert one(code="diff-vt", errors="upto:2", n=6, q=3, method=method).verdict == "refuted"


@pytest.mark.parametrize(("name", "n"), [("tenengolts", 3), ("burst:t=2", 4), ("upto:t=2", 5)])
def test_a_decoder_is_told_every_residue(name, n):
    [check] = plan(
        *parse_target(f"{name}{',' if ':' in name else ':'}n={n},q=2"), properties=["disjoint-balls"]
    ).checks

    def decode(read, n, q, *residues):
        return replace(check.code, **dict(zip(check.code.residue_names, residues, strict=True))).correct(read)

    assert one(code=name, decoder=decode, n=n).verdict == "proved"


def test_the_assertion_shows_the_shortest_counterexample():
    assert_proved(syndrome=vt, n=range(1, 7), q=2)
    with pytest.raises(
        AssertionError, match=r"refuted \(exhaustive; n=4, q=2.*\n  word .*\n  read .*\n  word"
    ):
        assert_proved(syndrome=lambda x, q: vt(x) % 4, n=[6, 2, 4, 5, 3], q=2)
    with pytest.raises(AssertionError, match="undecided"):
        assert_proved(syndrome=lambda x, q: vt(x) / 1, n=3, q=2, method="smt")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "which code"),
        ({"code": vt}, "syndrome="),
        ({"code": "nothing", "decoder": search, "n": 3}, "unknown code"),
        ({"code": "diff-vt", "syndrome": vt}, "not several"),
        ({"syndrome": 3, "n": 3}, "must be a function"),
        ({"syndrome": vt}, "needs a value or a range for n"),
        ({"syndrome": vt, "n": 2.5}, "n must be an integer"),
        ({"syndrome": vt, "n": []}, "at least one"),
        ({"syndrome": vt, "n": 0}, "n must be"),
        ({"syndrome": vt, "n": 3, "errors": "double"}, "errors must be"),
        ({"syndrome": vt, "n": 3, "method": "induction"}, "one of exhaustive, smt, trellis, sample"),
        ({"syndrome": vt, "n": 3, "properties": ["round-trip"]}, "property must be"),
        ({"syndrome": vt, "n": 3, "workers": 0}, "positive"),
        ({"syndrome": lambda x: 0, "n": 3}, "TypeError"),
        ({"syndrome": lambda x, q: {}, "n": 3}, "hashable"),
        ({"syndrome": vt, "decoder": lambda read: read, "n": 3}, r"must take \(read, n, q, a\)"),
        ({"codebook": []}, "at least one word"),
        ({"codebook": ["ACGT"]}, "DNA need --errors"),
        ({"codebook": ["ACNT"]}, "sequence of integers"),
        ({"codebook": [(0, 1), ()]}, "word 2 .* is empty"),
        ({"codebook": [{0, 1}]}, "sequence of integers"),
        ({"codebook": [(0, 1), (1, 2)], "q": 2}, "word 2 .* outside 0..1"),
        ({"codebook": [(0, 1)], "n": 3}, "does not fit"),
    ],
)
def test_bad_requests(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        verify(**arguments)


def test_the_import_is_light():
    script = "import sys, diffvt_proofs; sys.exit(bool({'numpy', 'numba', 'z3', 'sympy'} & set(sys.modules)))"
    subprocess.run([sys.executable, "-c", script], check=True)
