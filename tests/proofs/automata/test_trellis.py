"""The trellis agrees with exhaustive search, reaches working lengths, and says when a label does not fit."""

import itertools
import os
import random
from collections import Counter
from dataclasses import dataclass, field
from functools import partial
from itertools import groupby, product
from math import comb
from typing import Any

import numpy as np
import pytest

import labels
import machines
from diffvt_proofs import verify
from diffvt_proofs.analysis.sizes import formulas, syndrome_sizes
from diffvt_proofs.analysis.sizes.labelled import by_trellis
from diffvt_proofs.automata.trellis import automaton, differences, disjoint
from diffvt_proofs.bounded.exhaustive.disjoint import DisjointBySearch
from diffvt_proofs.core.checks import DISJOINT, EXHAUSTIVE, TRELLIS, Check
from diffvt_proofs.run.runner import run
from diffvt_proofs.usercode.codes import as_user_code
from diffvt_proofs.usercode.functions import Function
from diffvt_proofs.usercode.syndrome import Syndrome
from diffvt_spec.code import Code
from diffvt_spec.other_errors import parse_errors

MODELS = [
    *("single", "edit", "burst:2", "burst:3", "upto:2", "upto:3", "burst:2+sub", "upto:2+sub", "burst:2/1"),
    *("burst:1/2", "burst:3/1", "swap", "dels:1 or swap", "dels:1", "subs:1", "subs:2", "dels:2", "indels:2"),
    *("edits:2", "dels:1 then subs:1", "swap then swap", "free:1"),
]
DEEP = os.environ.get("DIFFVT_DEEP") == "1"
LABELS = 100 if DEEP else 50
"""For each model."""

TERMS = [
    lambda x, i, q: x[i],
    lambda x, i, q: (x[i] - x[i - 1]) % q if i else x[0],
    lambda x, i, q: 1 * (x[i] >= x[i - 1]) if i else 0,
    lambda x, i, q: x[i] * x[i - 1] + x[i] if i else x[0],
    lambda x, i, q: (x[i] + x[i - 2]) % 2 if i > 1 else x[i],
]


@dataclass(frozen=True, kw_only=True)
class Sums(Code):
    """Each residue is a weighted sum of one kind of term. A modulus of 0 leaves the sum whole."""

    errors: Any = field()
    sums: tuple

    def label(self, x):
        totals = [(sum(w * TERMS[t](x, i, self.q) for i, w in enumerate(ws)), m) for t, ws, m in self.sums]
        return tuple(total % m if m else total for total, m in totals)


def random_code(errors, rng):
    """The product of the moduli is near the number of pairs that collide, so either verdict is likely."""
    n, q = rng.choice([(2, 3), (3, 3), (4, 2), (5, 2), (6, 2), (7, 2)])
    count = rng.choice((1, 1, 2, 3))
    size = max(2, round((q**n * 2 ** rng.uniform(-4, 6)) ** (1 / count)))
    moduli = [rng.randint(size, 2 * size) for _ in range(count)]
    sums = [(rng.choice((0, *range(len(TERMS)))), tuple(rng.choices(range(-m, m), k=n)), m) for m in moduli]
    return Sums(n=n, q=q, errors=errors, sums=(*sums, *[(0, (1,) * n, 0)] * (rng.random() < 0.2)))


@pytest.mark.parametrize("model", MODELS)
def test_it_agrees_with_the_search(model, monkeypatch):
    def built_once(code, seconds):
        """The automaton owes nothing to the label."""
        if (key := (code.n, code.q)) not in built:
            built[key] = automaton.confusable(code, seconds)
        return built[key]

    rng, errors, seen, built = random.Random(model), parse_errors(model), Counter(), {}
    monkeypatch.setattr(disjoint, "confusable", built_once)
    for number in range(LABELS):
        monkeypatch.setattr(differences, "KEPT_BYTES", number % 2 << 27)
        code = random_code(errors, rng)
        searched, found = run([Check("sums", DISJOINT, method, code) for method in (EXHAUSTIVE, TRELLIS)], 1)
        assert found.verdict == searched.verdict, (code, found)
        seen[found.verdict] += 1
    assert min(seen["proved"], seen["refuted"]) >= LABELS // 7, seen


def test_the_counts_are_those_of_every_word():
    rng = random.Random(0)
    for _ in range(60):
        code = random_code(parse_errors("single"), rng)
        every = Counter(map(code.label, product(range(code.q), repeat=code.n)))
        assert by_trellis(as_user_code(code), 10) == every


def test_states_follow_constraints_and_running_values():
    """Against plain loops: the verdict, with and without a window, and every coset's size."""
    rng, seen = random.Random(0), Counter()
    for _ in range(1500 if DEEP else 40):
        (n, q), errors = rng.choice([(7, 2), (4, 3)] + [(10, 2)] * DEEP), rng.choice(list(machines.ERRORS))
        f, window = partial(labels.random_label(rng), M=rng.randint(3, 40)), rng.choice([None, None, 3])
        code = Syndrome(n=n, q=q, model=parse_errors(errors), window=window, function=Function(f))
        sizes = {label: len(words) for label, words in labels.cosets(f, n, q).items()}
        assert by_trellis(code, 10) == sizes, f
        is_refuted = machines.least_failure(partial(f, q=q), errors, q, [n], window) is not None
        for engine in (disjoint.DisjointByTrellis(), DisjointBySearch()):
            check = Check("", DISJOINT, engine.method, code)
            outcomes = (engine.run(check, shard) for shard in range(engine.shards(check)))
            assert any(outcome.counterexample for outcome in outcomes) == is_refuted, (f, code)
        seen[is_refuted] += 1
    assert min(seen.values()) > seen.total() / 4


def diff_vt(x, q, cap=10**6):
    return sum(i * ((a - b) % q) for i, (a, b) in enumerate(zip(x, (*x[1:], 0), strict=True), 1)) % (
        q * min(len(x), cap)
    )


def running(x, q):
    total = 0
    for i in range(len(x)):
        total = (total + (i + 1) * ((x[i] - (x[i + 1] if i + 1 < len(x) else 0)) % q)) % (q * len(x))
    return total


def packed(x, q):
    return sum(i for i in range(1, len(x)) if x[i] >= x[i - 1]) % len(x) * q + sum(x) % q


def short_runs(x, q):
    if max(len(list(run)) for _, run in groupby(x)) > 3:
        return None
    return diff_vt(x, q)


def balanced(x, q):
    return diff_vt(x, q) if sum(symbol in (1, 2) for symbol in x) == len(x) // 2 else None


def early_returns(x, q):
    x = list(x)
    for i in range(len(x) - 3):
        if x[i] == x[i + 1] == x[i + 2] == x[i + 3]:
            return None
    return diff_vt(x, q)


def short_runs_by_a_loop(x, q, limit):
    run = longest = 1
    for a, b in itertools.pairwise(x):
        run = run + 1 if a == b else 1
        longest = max(longest, run)
    return diff_vt(x, q) if longest <= limit else None


def coset_0(x, q, cap=10**6):
    return None if diff_vt(x, q, cap) else 0


def inverted(x, q):
    rows = x[::2], x[1::2]
    if sum(rows[0]) % 3 != 1:
        return diff_vt(x, q)


def led_rows(x, q, limit=3):
    """The first row's limit on runs tells the second where its deletion lies."""
    rows = x[::2], x[1::2]
    if limit and any(sum(rows[0][i : i + limit + 1]) % (limit + 1) == 0 for i in range(len(rows[0]) - limit)):
        return None
    return labels.vt(rows[0], q), labels.vt(rows[1], q, 5), sum(rows[1]) % 2


def one(syndrome, **scope):
    return verify(syndrome=syndrome, **{"n": 150, "q": 4, "method": TRELLIS, "workers": 1, **scope})[-1]


@pytest.mark.parametrize(
    "syndrome",
    [
        diff_vt,
        running,
        packed,
        short_runs,
        balanced,
        coset_0,
        inverted,
        lambda x, q: (diff_vt(x, q), sum(i**5 * s for i, s in enumerate(x)) % (2**61 - 1)),
        lambda x, q: np.dot(np.arange(1, len(x) + 1), -np.diff(x, append=0) % q) % (q * len(x)),
        lambda x, q: ("a", [diff_vt(x, q), x[0] ^ x[-1]]),
    ],
)
def test_right_labels_are_proved_at_a_working_length(syndrome):
    assert one(syndrome).verdict == "proved"


def test_a_code_that_needs_its_limit_on_runs():
    verdicts = [
        one(partial(led_rows, limit=limit), n=60, q=2, errors="burst:2").verdict for limit in (3, 6, 0)
    ]
    assert verdicts == ["proved", "refuted", "refuted"]


def test_a_weighted_running_parity():
    parities = partial(labels.mixed, kind=2, rule=0, times=1, extra=0)
    assert [one(partial(parities, M=M), n=60, q=2, errors="swap").verdict for M in (119, 60)] == [
        "proved",
        "refuted",
    ]


def test_one_coset_of_a_wrong_label_is_refuted():
    assert one(partial(coset_0, cap=40), n=60).verdict == "refuted"


def test_a_huge_modulus_with_small_differences():
    def label(x, q, sign):
        return sum(sign * i * s for i, s in enumerate(x, 1)) % (2**70 + 1)

    assert [one(partial(label, sign=-1), q=q).verdict for q in (2, 3)] == ["proved", "refuted"]


def test_a_window():
    assert [verify("diff-svt:P=5", n=150, q=3, method=TRELLIS, workers=1)[0].verdict] == ["proved"]
    results = [one(lambda x, q: (labels.vt(x, q, 5), sum(x) % 2), q=2, window=P) for P in (5, 6)]
    assert [result.verdict for result in results] == ["proved", "refuted"]
    assert "window" in results[1].counterexample


def test_a_constraint_that_must_be_followed():
    assert one(early_returns, n=40).verdict == "proved"


def test_a_slip_that_shows_only_past_128_is_refuted_and_drawn_short():
    results = verify(syndrome=lambda x, q: diff_vt(x, q, 128), n=[6, 128, 150], q=4, workers=1)
    assert [(r.method, r.verdict) for r in results] == [
        (EXHAUSTIVE, "proved"),
        (TRELLIS, "proved"),
        (TRELLIS, "refuted"),
    ]
    x, y = map(tuple, results[2].counterexample["words"])
    assert diff_vt(x, 4, 128) == diff_vt(y, 4, 128)
    assert tuple(results[2].counterexample["read"]) in parse_errors("single").ball(x, 4) & parse_errors(
        "single"
    ).ball(y, 4)
    assert (
        max(len(line) for line in str(results[2]).splitlines() if line.startswith(("  word", "  read"))) < 80
    )


def wrong_and_balanced(x, q):
    if sum(x) != len(x) // 2:
        return None
    return sum(i * s for i, s in enumerate(x, 1)) % 7


def test_a_collision_that_meets_the_constraint_is_found():
    assert one(wrong_and_balanced, q=2).verdict == "refuted"


def impure(x, q):
    y = list(x)
    if y.pop() > q:
        return None
    return diff_vt(y, q) if len(y) == len(x) else 0


@pytest.mark.parametrize(
    ("syndrome", "scope", "reason"),
    [
        (lambda x, q: diff_vt(x, q) ** 2 % (1 + sum(x)), {}, "line"),
        (lambda x, q: sum(i**5 * s for i, s in enumerate(x)) % (2**31 + 11), {}, "2,147,483,659 values"),
        (lambda x, q: None, {}, "empty"),
        (lambda x, q: diff_vt(x, q) if isinstance(x[0], int) else 0, {}, "isinstance"),
        (lambda x, q: tuple(sorted(x)), {}, "branch"),
        (diff_vt, {"q": 256}, "too many states"),
        (diff_vt, {"errors": "edits:3"}, "too many ways"),
        (diff_vt, {"n": 10**6}, "n up to"),
        (
            lambda x, q: [sum(i**k * s for i, s in enumerate(x)) % 997 for k in range(4)],
            {},
            "too many states",
        ),
    ],
)
def test_what_does_not_fit_is_undecided(syndrome, scope, reason):
    result = one(syndrome, **scope)
    assert (result.verdict, reason in result.reason) == ("undecided", True), result


def test_a_test_with_an_effect_is_not_passed_over():
    assert one(impure, n=20).verdict == "refuted"


def test_what_neither_can_take_is_refused():
    with pytest.raises(ValueError, match=r"too large to finish.*trellis cannot take it either"):
        verify(syndrome=lambda x, q: tuple(sorted(x)), n=150, q=2)


def test_sizes_at_a_working_length():
    sizes = dict(syndrome_sizes(Function(diff_vt), 150, 4, 60, (shown := []).append))
    assert (shown == sorted(shown), 0.1 < shown[-1] < 1) == (True, True)  # Listing the cosets is part of it.
    assert sizes == {a: formulas.diff_vt(150, 4, a) for a in range(600)}
    assert sum(dict(syndrome_sizes(Function(balanced), 40, 4, 60)).values()) == comb(40, 20) * 2**40
    assert syndrome_sizes(Function(coset_0), 150, 4, 60) == [(0, sizes[0])]
    limited = [1, 4, 16, 64, 252]  # The words with no run of 4.
    while len(limited) <= 150:
        limited.append(3 * sum(limited[-3:]))
    for f in (short_runs, early_returns, partial(short_runs_by_a_loop, limit=3)):
        assert sum(dict(syndrome_sizes(Function(f), 150, 4, 60)).values()) == limited[150]


def test_a_code_of_the_library_goes_to_the_trellis_when_nothing_else_fits():
    (result,) = verify("diff-vt", n=150, q=4, properties=[DISJOINT], workers=1)
    assert (result.property, result.method, result.verdict) == ("disjoint-balls", "trellis", "proved")


def test_building_the_automaton_has_a_time_limit():
    (result,) = verify("diff-vt", n=20, q=4, errors="dels:2", method="trellis", timeout=1e-4, workers=1)
    assert (result.verdict, "too many states" in result.reason) == ("undecided", True)
