"""Solver terms and lanes give Python's own result, inside the range that they claim."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.arithmetic import bounds_of
from diffvt_proofs.symbolic.bits import BitSolver
from diffvt_proofs.symbolic.lanes import NotUniform, grid, lanes
from diffvt_proofs.symbolic.paths import paths
from diffvt_proofs.symbolic.substitution import Substitution
from diffvt_proofs.symbolic.terms import word

Q = 3
WORDS = [x[::-1] for x in product(range(Q), repeat=2)]
FORMS = [f"({{}} {sign} {{}})" for sign in ["+", "-", "*", "&", "|", "^", "<", "<=", "==", "!=", ">", ">="]]
FORMS += ["({} % 5)", "({} % -3)", "({} // 3)", "({} // -2)", "({} >> 1)", "({} << 3)", "({} ** 2)"]
FORMS += ["abs({})", "(-{})", "(~(0 + {}))", "(3 ** ({} % 4))", "(1 << {} % 3)", "(100 % (1 + {} % 3))"]
LEAVES = st.sampled_from(["x[0]", "x[1]", "(x[0] - x[1])", "(x[1] * 63)", "0", "1", "6", "-7", "128", "True"])
EXPRESSIONS = st.recursive(
    LEAVES, lambda parts: st.builds(str.format, st.sampled_from(FORMS), parts, parts), max_leaves=7
)


@settings(max_examples=250, derandomize=True, deadline=None)
@given(EXPRESSIONS)
def test_terms_agree_with_python_on_every_path(text):
    function, x, seen = eval(f"lambda x: {text}"), word("x", 2, Q), []
    for path, result in paths(BitSolver(20), lambda: function(x)):
        for plain in WORDS:
            if (at := Substitution(x, plain))(path):
                assert at(result) == function(plain)
                assert bounds_of(result)[0] <= function(plain) <= bounds_of(result)[1]
                seen.append(plain)
    assert sorted(seen) == sorted(WORDS)


@settings(max_examples=500, derandomize=True, deadline=None)
@given(EXPRESSIONS)
def test_lanes_agree_with_python_or_refuse(text):
    function = eval(f"lambda x: {text}")
    try:
        result = lanes(function(grid(Q, 2)))
    except NotUniform:
        assert any(part in text for part in ("-3)", "-2)", "100 %", "** 2", "* "))
        return
    expected = [function(word) for word in WORDS]
    assert np.broadcast_to(result.array, (Q, Q)).ravel().tolist() == expected
    assert result.range[0] <= min(expected) <= max(expected) <= result.range[1]


def test_numpy_scalars_count_as_their_values():
    (symbol,) = word("x", 1, 4)
    for x in (symbol, *grid(4, 1)):
        assert bounds_of(np.uint8(200) * x) == bounds_of(x * np.int64(200)) == (0, 600)
        assert bounds_of(x % np.int64(3)) == (0, 2)


@pytest.mark.parametrize("text", ["x / 2", "2 / x", "float(x)", "x * 0.5", "x & 1.0"])
def test_floats_are_undecided(text):
    with pytest.raises(Undecided, match="float"):
        eval(text, {"x": word("x", 1, 4)[0]})
