"""From source to a verdict for every n: it is the search's, and a label that fails late never passes."""

import os
from collections import Counter
from itertools import count, product
from random import Random

import pytest

from diffvt_proofs import verify
from diffvt_proofs.usercode.labels import frozen
from diffvt_spec.other_errors import parse_errors
from sources import defined, function, random_label

DEEP = bool(os.environ.get("DIFFVT_DEEP"))
LABELS = 2000 if DEEP else 20
FIRST = 4
SYN = "sum(i * s for i, s in enumerate(x, 1))"


def for_every_n(f, q=2, errors="single", timeout=60):
    (result,) = verify(syndrome=f, n=f"{FIRST}..", q=q, errors=errors, workers=1, timeout=timeout)
    return result


def least_failure(f, q, errors, last):
    """By a dictionary of balls."""
    for n in range(FIRST, last + 1):
        owners = {}
        for x in product(range(q), repeat=n):
            reads = () if (label := frozen(f(x, q))) is None else errors.ball(x, q)
            if any(owners.setdefault((label, read), x) != x for read in reads):
                return n
    return None


def test_random_labels_agree_with_the_search(monkeypatch):
    # Otherwise the short lengths would be searched, and the machines would decide only the long ones.
    monkeypatch.setattr("diffvt_proofs.automata.every_n.disjoint.FEW_WORDS", 0)
    seen = Counter()
    for seed in range(LABELS):
        body, q, errors = random_label(Random(seed))
        f, last = function(body), 9 if q == 2 else 6
        result, least = for_every_n(f, q, errors), least_failure(f, q, parse_errors(errors), last)
        seen[str(result.verdict)] += 1
        if result.verdict == "refuted":
            n, (u, v) = result.counterexample["n"], map(tuple, result.counterexample["words"])
            assert least == (n if n <= last else None), (seed, body)
            assert (len(u), u != v, frozen(f(u, q))) == (n, True, frozen(f(v, q))), (seed, body)
            assert parse_errors(errors).ball(u, q) & parse_errors(errors).ball(v, q), (seed, body)
        else:
            assert least is None, (seed, body, result)
    assert min(seen["proved"], seen["refuted"]) >= LABELS // 5, seen
    assert seen["undecided"] <= LABELS // 20, seen


LATE = [
    "return SYN % min(n + 1, LIMIT)",
    "return SYN % (n + 1 if n < LIMIT else n)",
    "return SYN % (n + 1) % LIMIT",
    "return SYN % (n % LIMIT + 1)",
    "return SYN % (n + 1 - n // LIMIT)",
    "return SYN % (n + 1 - (len(x[LIMIT:]) > 0))",
    "return SYN % (n + 1 - (len(str(n)) > len(str(LIMIT))))",
    "return SYN % LIMIT",
    "return min(SYN % (n + 1), LIMIT)",
    "return sum(i * s for i, s in enumerate(x[:LIMIT], 1)) % (n + 1)",
    "return sum(i * s for i, s in enumerate(x[-LIMIT:], 1)) % (n + 1)",
    "return sum(i * s for i, s in zip(range(1, LIMIT), x)) % (n + 1)",
    "return sum(i * s for i, s in enumerate(x, 1) if i != LIMIT) % (n + 1)",
    "return sum(min(i, LIMIT) * s for i, s in enumerate(x, 1)) % (n + 1)",
    "return sum(i % LIMIT * s for i, s in enumerate(x, 1)) % (n + 1)",
    "return sum((i & (1 << (LIMIT).bit_length()) - 1) * s for i, s in enumerate(x, 1)) % (n + 1)",
    "return SYN % (n + 1) if sum(x) < LIMIT else 0",
    "return 0 if any(all(x[i : i + LIMIT]) for i in range(n - LIMIT)) else SYN % (n + 1)",
    "t = 0\nfor i, s in enumerate(x, 1):\n    t += i * s\n    if i == LIMIT:\n        break\n"
    "return t % (n + 1)",
    "t = run = 0\nfor i, s in enumerate(x, 1):\n    run = run + 1 if s else 0\n"
    "    t += i * s * (run < LIMIT)\n"
    "return t % (n + 1)",
    "m = n + 1\nwhile m > LIMIT:\n    m //= 2\nreturn SYN % m",
    "m = [n + 1]\nif sorted(x)[LIMIT:] and m.insert(0, 2):\n    return None\nreturn SYN % m[0]",
    "assert n < LIMIT\nreturn SYN % (n + 1)",
    "for i in range(n):\n    if i == LIMIT:\n        raise ValueError\nreturn SYN % (n + 1)",
]
AT_ANY_LIMIT = [
    "return int(float(SYN) % (n + 1))",
    "return int(SYN * 1.0) % (n + 1)",
    "return SYN % round((n + 1) / 1)",
    "return int(np.arange(1, n + 1, dtype=np.int16) @ np.array(x, dtype=np.int16)) % (n + 1)",
    "return int(np.arange(1, n + 1, dtype=np.int32) @ np.array(x, dtype=np.int32)) % (n + 1)",
    "return int(np.arange(1, n + 1, dtype=np.float32) @ np.array(x)) % (n + 1)",
    "return sum(int(i) * s for i, s in zip(np.arange(1, n + 1).astype(np.uint16), x)) % (n + 1)",
    "return int(np.arange(1, n + 1) * 2**40 @ np.array(x)) // 2**40 % (n + 1)",
    "t = np.int32(0)\nfor i, s in enumerate(x, 1):\n    t += i * s\nreturn int(t) % (n + 1)",
]


LIMITS = [1000, 5000, 10**9]


@pytest.mark.parametrize("text", LATE + AT_ANY_LIMIT, ids=count())
def test_a_label_that_goes_wrong_only_at_a_great_length_is_never_proved(text):
    """Each is the VT syndrome up to the limit."""
    for limit in LIMITS if DEEP else [LIMITS[len(text) % 3]]:
        f = function("n = len(x)\n" + text.replace("SYN", SYN).replace("LIMIT", str(limit)))
        assert f((1, 0, 1, 1, 0, 0, 1), 2) % 8 == 7
        result = for_every_n(f, timeout=1 if text == "return SYN % LIMIT" else 60)
        # A constant modulus is in the class. Its first collision is found, unless time runs out.
        assert result.verdict != "proved"
        assert text == "return SYN % LIMIT" or result.reason.startswith("line "), result


def test_a_proof_says_that_code_was_passed_over():
    result = for_every_n(function(f"unused = ([0] * 2000)[len(x)]\nreturn {SYN} % (len(x) + 1)"))
    assert (result.verdict, "on which the function returns (line 5" in result.note) == ("proved", True)
    assert for_every_n(function(f"return {SYN} % (len(x) + 1)")).note is None


def test_names_mean_what_the_function_finds_under_them():
    right = f"def f(x, q):\n    return {SYN} % (len(x) + 1)\n"
    assert for_every_n(defined(right)).verdict == "proved"
    for rebinding in (
        "import builtins\ndef len(x):\n    return min(builtins.len(x), 5000)\n",
        "def enumerate(x, start):\n    return zip(range(start, 5000), x)\n",
        "import builtins\n__builtins__ = vars(builtins) | {'len': lambda x: min(builtins.len(x), 5000)}\n",
    ):
        assert for_every_n(defined(rebinding + right)).verdict == "undecided", rebinding


def test_a_negative_index_that_matters_only_at_short_lengths():
    """From n=7 on it is the VT syndrome. Below that the slice wraps round, and the modulus is too small."""
    f = function(f"n = len(x)\nreturn {SYN} % (n + 1 - 2 * (len(x[n - 7 :]) < 7))")
    assert for_every_n(f).counterexample["n"] == 4
    assert verify(syndrome=f, n="7..", q=2, workers=1)[0].verdict == "proved"


@pytest.mark.parametrize("factor", [10**15 + 1, 10**20 + 1])
def test_weights_that_a_float_would_round_give_no_wrong_length(factor):
    """It fails at n=31."""
    y = "((a - b) % q for a, b in zip(x, x[1:] + (0,)))"
    f = function(f"return {factor} * sum(i * v for i, v in enumerate({y}, 1)) % ({factor} * (len(x) + 30))")
    result = for_every_n(f)
    assert result.verdict == "undecided"
    assert "above 2³²" in result.reason
    assert int(result.reason.rpartition(" to ")[2]) < 31


def test_a_function_need_not_work_below_its_range():
    f = function(f"if x[20] / 2 > x[0]:\n    return None\nreturn {SYN} % (len(x) + 1)")
    (result,) = verify(syndrome=f, n="30..", q=2, workers=1)
    assert result.verdict == "proved"


def test_the_trellis_says_when_it_passed_over_code_that_may_raise():
    f = function(f"t = 1 / (25 - sum(x[:25:2]) - 12 + sum(x[1:25:2]))\nreturn {SYN} % (len(x) + 1)")
    (result,) = verify(syndrome=f, n=30, q=2, method="trellis", workers=1)
    assert result.verdict == "proved"
    assert "the words on which the function returns (line 5" in result.note


def test_the_trellis_leaves_out_a_constraint_on_a_huge_number():
    limit = "if sum(s << i for i, s in enumerate(x)) > 2 ** (len(x) - 1) + 5:\n    return None"
    (result,) = verify(syndrome=function(f"{limit}\nreturn {SYN} % len(x)"), n=1100, q=2, method="trellis")
    assert result.verdict in ("refuted", "undecided")
