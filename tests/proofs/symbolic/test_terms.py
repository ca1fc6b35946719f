"""Terms, both of their encodings for z3, and arrays of them, against plain integers and plain NumPy."""

import operator
from itertools import product
from random import Random

import numpy as np
import pytest

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.arithmetic import bounds_of, select
from diffvt_proofs.symbolic.bits import BitSolver
from diffvt_proofs.symbolic.kernels import arrays
from diffvt_proofs.symbolic.paths import paths
from diffvt_proofs.symbolic.solver import IntegerSolver
from diffvt_proofs.symbolic.substitution import Substitution
from diffvt_proofs.symbolic.terms import (
    LONG,
    greatest,
    in_order,
    key,
    least,
    length,
    merged,
    truth,
    variable,
    word,
)
from diffvt_spec.logic import all_of
from diffvt_spec.words import diff, syn, undiff

RANGES = [(0, 3), (0, 4), (-2, 2)]
UNKNOWNS = [variable(f"u{i}", *ends) for i, ends in enumerate(RANGES)]
POINTS = list(product(*(range(low, high + 1) for low, high in RANGES)))

STEPS = [
    *(
        lambda a, b, c, m, name=name: getattr(operator, name)(a, b)
        for name in ("add", "add", "sub", "sub", "lt", "le", "gt", "ge", "eq", "ne", "and_", "or_", "xor")
    ),
    lambda a, b, c, m: a * b % 61,
    lambda a, b, c, m: a * m - m,
    lambda a, b, c, m: a // m,
    lambda a, b, c, m: a % m,
    lambda a, b, c, m: (a % m + b % m) % m,
    lambda a, b, c, m: a % m == b % m,
    lambda a, b, c, m: a + b - m * (a + b >= m),
    lambda a, b, c, m: a - b + m * (a < b),
    lambda a, b, c, m: select(a, b, c),
    lambda a, b, c, m: truth(a) & truth(b) | truth(c),
    lambda a, b, c, m: least(a, b) - greatest(abs(b), c),
]


def program(seed, inputs):
    random, values = Random(seed), list(inputs)
    for _ in range(10):
        values.append(random.choice(STEPS)(*random.choices(values, k=3), random.randint(1, 6)))
    return values[len(inputs) :]


def test_terms_have_the_values_and_ranges_of_plain_integers():
    for seed in range(150):
        terms = program(seed, UNKNOWNS)
        for point in Random(seed).sample(POINTS, 25):
            values = program(seed, point)
            assert list(map(Substitution(UNKNOWNS, point), terms)) == values, (seed, point)
            assert all(bounds_of(t)[0] <= v <= bounds_of(t)[1] for t, v in zip(terms, values, strict=True))


@pytest.mark.parametrize("kind", [BitSolver, IntegerSolver])
def test_z3_gives_terms_the_same_values(kind):
    for seed in range(30):
        terms, solver = program(seed, UNKNOWNS), kind(60)
        for point in Random(seed).sample(POINTS, 2):
            value = solver.witness(all_of(u == p for u, p in zip(UNKNOWNS, point, strict=True)))
            assert list(map(value, terms)) == program(seed, point), (seed, point)


@pytest.mark.parametrize("kind", [BitSolver, IntegerSolver])
def test_a_variable_takes_no_value_outside_its_range(kind):
    u = UNKNOWNS[1]
    assert kind(60).witness(u * u == 16)(u) == 4
    assert kind(60).witness(u * u % 11 == 3) is None  # 5 and 6 would do.


def test_sums_that_must_cancel_do():
    x = tuple(variable(f"x{i}", 0, 3) for i in range(8))
    ascents = sum(i * (x[i - 1] < x[i]) for i in range(1, 8))
    assert syn(diff(x, 4)) - sum(x) - 4 * ascents == 0
    assert list(map(key, diff(undiff(x, 4), 4))) == list(map(key, x))


def test_a_long_word_keeps_short_terms():
    y = word("y", 300, 4)
    x = undiff(y, 4)
    assert list(map(key, diff(x, 4))) == list(map(key, y))
    assert max(length(atom.arguments[0]) for atom in in_order(x[0], {}) if atom.kind == "remainder") <= LONG
    point = Random(0).choices(range(4), k=300)
    assert tuple(map(Substitution(y, point), x)) == undiff(tuple(point), 4)


def test_every_branch_of_plain_python_is_followed():
    def function(a, b):
        return (a, [7, 8, 9, 1, 2][b]) if a > b or b == 4 else (b - a, 0)

    found = merged(paths(BitSolver(60), lambda: function(*UNKNOWNS[:2])))
    for point in POINTS:
        assert tuple(map(Substitution(UNKNOWNS, point), found)) == function(*point[:2])
    with pytest.raises(Undecided, match="branched on"):
        bool(UNKNOWNS[0])


@pytest.mark.parametrize(
    "function",
    [
        lambda x: x - 2,
        lambda x: x * 100 + x.T,
        lambda x: np.where(x >= 2, x - 2, -x),
        lambda x: (x.astype(np.int64) - 3) % 5 // 2,
        lambda x: np.hstack([x[:, ::-1], x.astype(np.uint16) - 1]),
        lambda x: (x * 90).sum(axis=1),
        lambda x: np.logical_and((x != 1).all(axis=0), ~(x[0] == 0)),
        lambda x: np.minimum(x + np.array([-1, 300]), 301).astype(np.uint8),
    ],
)
def test_arrays_wrap_around_as_numpy_does(function):
    a, b, _ = UNKNOWNS
    symbolic = function(arrays.array([[a, b], [3, a]], np.uint8))
    for point in POINTS[::5]:
        plain = function(np.array([point[:2], [3, point[0]]], np.uint8))
        assert (symbolic.dtype, symbolic.shape) == (plain.dtype, plain.shape)
        assert list(map(Substitution(UNKNOWNS, point), symbolic.cells.flat)) == plain.ravel().tolist()
