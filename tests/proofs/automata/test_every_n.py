"""The search for a certificate agrees with brute force on machines, and reaches the known results."""

import os
import random
from collections import Counter
from itertools import product

import numpy as np
import pytest

import machines
from diffvt_proofs import checker
from diffvt_proofs.automata.every_n import search, words
from diffvt_proofs.automata.every_n.extremes import heaviest
from diffvt_proofs.automata.every_n.search import statement_of

DEEP = os.environ.get("DIFFVT_DEEP") == "1"
SLOW = ("two planes of Diff-VT", "Diff-VT mod 3n + 200", "ranks of runs")


def least_failure(machine, errors, from_n, window=None):
    """None only once the checker has accepted the proof."""
    found = search.search(statement_of([machine], errors, window, from_n), 600)
    if found.certificate:
        checker.check(found.certificate)
        return None
    x, y = found.words
    assert x != y
    assert machine.label(x) == machine.label(y) is not None
    return len(x)


@pytest.mark.parametrize(
    "row", [r for r in machines.TABLE if DEEP or r[0] not in SLOW], ids=lambda row: row[0]
)
def test_known_labels(row):
    _, machine, errors, from_n, least = row
    assert least_failure(machine, errors, from_n) == least


def test_a_late_start():
    """2n − 99 reaches n + 1 at n = 100."""
    assert [least_failure(machines.vt(2, -99), "single", n) for n in (99, 100, 10**9)] == [99, None, None]


def test_a_window_needs_only_a_constant_modulus():
    shifted = machines.machine(2, [(0, 5), (0, 2)], lambda _, s: (None, [(s % 2, 0, 0), (0, s % 2, 0)]))
    assert [least_failure(shifted, "single", 1, window) for window in (5, 6, None)] == [None, 6, 6]


def test_each_two_errors_use_the_residues_that_they_can():
    """Under a deletion, the second residue's differences have no bound."""

    def step(parity, s):
        return (parity + s) % 2, [(s % 2, 0, 0), ((parity + s) % 2 * (s < 2), 0, 0)]

    assert least_failure(machines.machine(2, [(1, 1), (2, -1)], step, 0), "dels:1 or swap", 2) is None


def test_what_fails_out_of_reach_is_not_proved(monkeypatch):
    monkeypatch.setattr(search, "MAX_LENGTH", 2000)
    found = search.search(statement_of([machines.vt(1, 10**9)], "edit", None, 4), 600)
    assert (found.certificate, found.words) == (None, None)
    assert 1000 < found.holds_below < 10**9


def test_several_machines_must_each_hold():
    right, wrong = machines.vt(1, 1), machines.with_weight(0, 9)
    assert search.search(statement_of([right, right], "single", None, 1), 60).certificate
    assert len(search.search(statement_of([right, wrong], "single", None, 1), 60).words[0]) == 10


def test_it_agrees_with_brute_force():
    seen = Counter()
    for seed in range(2000 if DEEP else 30):
        rng = random.Random(seed)
        q, errors = 3 if DEEP and seed % 8 == 0 else 2, rng.choice(list(machines.ERRORS))
        machine, window = machines.random_machine(rng, q), rng.choice([None, None, 2, 3, 5])
        lengths = range(rng.randint(2, 5), 8 if q == 2 else 6)
        found = search.search(statement_of([machine], errors, window, lengths[0]), 5 if DEEP else 60)
        expected = machines.least_failure(machine.label, errors, q, lengths, window)
        assert expected is None or expected >= found.holds_below, seed
        if found.certificate:
            checker.check(found.certificate)
            seen["proved"] += 1
        elif found.words and machine.label(found.words[0]) == machine.label(found.words[1]):
            assert expected == (len(found.words[0]) if len(found.words[0]) in lengths else None), seed
            seen["refuted"] += 1
        else:
            assert found.reason, seed
            seen["undecided"] += 1
    print(seen)
    assert min(seen["proved"], seen["refuted"]) > seen.total() / 4
    assert seen["undecided"] < seen.total() / 15


def test_the_heaviest_walks():
    rng = np.random.default_rng(0)
    for _ in range(100):
        (sources, targets), weights = rng.integers(0, 7, (2, 10)), rng.integers(-5, 3, 10).astype(float)
        best = start = np.where(np.arange(7) == 0, 0, -np.inf)
        history = []
        for _ in range(400):
            history.append(best := best.copy())
            np.maximum.at(best, targets, best[sources] + weights)
        assert (
            heaviest(start, sources, targets, weights) == np.where(best > history[200], np.inf, best)
        ).all()


def test_the_lengths_with_no_word():
    def only(wanted):
        return machines.machine(2, [], lambda n, s: None if s == 2 and not wanted(n) else (n % 6 + 1, []), 0)

    assert words.empty_lengths([machines.vt(1, 1)], 1) is None
    assert words.empty_lengths([machines.run_ranks()], 6) == "odd n"
    assert words.empty_lengths([only(lambda n: n % 3 == 0)], 1) == "n ≡ 1 or 2 mod 3"
    assert words.empty_lengths([only(lambda n: n % 2), only(lambda n: n % 2 == 0)], 1) is None


def test_the_words_that_a_machine_admits():
    sorted_words = machines.machine(2, [], lambda last, s: None if s < last else (s, []), 0)
    assert [words.admits_many(m) for m in (sorted_words, machines.run_ranks())] == [False, True]
    drawn = sorted_words.words(3, random.Random(0))
    assert {next(drawn) for _ in range(99)} == {x for x in product((0, 1), repeat=3) if list(x) == sorted(x)}
