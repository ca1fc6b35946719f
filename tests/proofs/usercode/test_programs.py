"""A user's program, run on solver terms or on lanes, gives what plain execution gives on every word.

The comparisons here go around the verifier's own spot checks, which would hide a fault behind "undecided".
"""

import linecache
import os
import warnings
from contextlib import suppress
from itertools import count, product
from random import Random
from textwrap import indent

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.bits import BitSolver
from diffvt_proofs.symbolic.lanes import NotUniform, grid, lanes
from diffvt_proofs.symbolic.paths import paths
from diffvt_proofs.symbolic.substitution import Substitution
from diffvt_proofs.symbolic.terms import key, word
from diffvt_proofs.usercode.as_terms import as_terms, followed
from diffvt_proofs.usercode.functions import Function
from diffvt_proofs.usercode.labels import numbers_in, split
from diffvt_proofs.usercode.syndrome import Syndrome, summary
from diffvt_spec.errors import SINGLE

N, Q = 3, 3
WORDS = [x[::-1] for x in product(range(Q), repeat=N)]
FILES = count()
BUFFER = "def ws():\n    w = [0]\n    for w[0] in range(3):\n        yield w\n"
OUTSIDE = """import numpy as np
from itertools import groupby
W = [5, -1, 2]
D = {0: 4, 1: 0}
S = {*range(40)}
S -= {*range(40)} - {3, 8, 33}
"""


def syndrome(body, n=N, q=Q):
    source = f"{OUTSIDE}def f(x, q):\n{indent(body, '    ')}\n"
    name, scope = f"program{next(FILES)}.py", {}
    linecache.cache[name] = (len(source), None, source.splitlines(keepends=True), name)
    exec(compile(source, name, "exec"), scope)
    return Syndrome(
        n=n,
        q=q,
        model=SINGLE,
        function=Function(scope["f"], container=list if "x[1:] + [0]" in body else tuple),
    )


def outcome(function, *arguments):
    try:
        with warnings.catch_warnings(action="ignore"):
            return split(function(*arguments))
    except Exception:
        return None


def symbolic(code, x):
    try:
        with warnings.catch_warnings(action="ignore"):
            return followed(code.function, x, Q)
    except Undecided:
        return None


def compare(code):
    """Returns the number of paths that ran to the end. A path may raise or give up, but never be wrong."""
    expected = {plain: outcome(code.key, plain) for plain in WORDS}
    try:
        if found := symbolic(code, grid(Q, N)):
            columns = [
                np.broadcast_to(lanes(p).array, (Q,) * N).ravel().tolist() for p in (found[0], *found[2])
            ]
            labels = [
                (found[1], numbers) if flag else (None, []) for flag, *numbers in zip(*columns, strict=True)
            ]
            assert labels == list(expected.values())
    except NotUniform:
        pass
    x, finished = word("x", N, Q), 0
    for path, found in paths(BitSolver(20), lambda: symbolic(code, x)):
        finished += found is not None
        for plain in WORDS if found else ():
            if (at := Substitution(x, plain))(path):
                assert ((found[1], list(map(at, found[2]))) if at(found[0]) else (None, [])) == expected[
                    plain
                ]
    with suppress(Undecided), warnings.catch_warnings(action="ignore"):
        conditions, outline, numbers, dropped, _ = as_terms(code.function, x, Q)
        for plain, label in expected.items():  # Where the function raises, anything goes.
            at = Substitution(x, plain)
            if label and label[0] is None:
                assert dropped or not all(map(at, conditions))
            elif label:
                assert all(map(at, conditions))
                pairs = zip(numbers, numbers_in(code.key(plain), outline), strict=True)
                assert all(ours is None or at(ours) == theirs for ours, theirs in pairs)
    return finished


def forms(texts, *parts):
    return st.builds(str.format, st.sampled_from(texts.split(";")), *parts)


def expressions(leaves, combinations):
    return st.recursive(
        st.sampled_from(leaves.split(";")), lambda e: forms(combinations, e, e, e), max_leaves=5
    )


LEAVES = "x[0];x[1];x[-1];a;b;0;2;True;sum(x);W[x[1]];(x[0] < x[1]);(x[1] == x[2])"
COMBINATIONS = (
    "({} + {});({} - {});({} * {});({} % 3);({} // 2);(6 // {});"
    "({} & {});({} ^ {});({} | 1);({} >= {});({} != {});"
    "({} < {} <= {});({} if {} else {});({} and {});({} or {});(not {});min({}, {});max({}, {}, {});"
    "abs({});"
    "int({});bool({});W[{}];D[{}];D.get({}, 7);x[{} % 3];({} in x);"
    "sum(i + {} for i in range(3) if x[i] > {});"
    "sorted([{}, {}])[0];len(set(x[:2]) | {{{}}});len([0] * {});any([{}, {}]);divmod({}, 2)[1]"
)
STEPS = (
    "a = {0};b = {0};a += {0};b ^= {0};y.append({0});y[0] = {0};y += [{0}];return {0};pass;return None;"
    "y[({0}) % 2 - 1] += 1;a = y.pop();y = [{0}];y = y[:];z = y;a = len(y) + y[-1];a = next(it, 7);"
    "a = any(it);a = helper({0});b = helper(a) or 0;a = sum(odd(x));y = [v for v in x if {0}];d[a] = {0};"
    "a, *y = x;bump();assert {0};a = [(b := b + v) for v in x][0];y.insert(0, a)"
)
BLOCKS = (
    "if {0}:\n{1};if {0}:\n{1}\nelse:\n{2};if x[0] > x[2]:\n{1}\nelif {0}:\n{2};for b in x:\n{1};"
    "for b in x:\n{1}\n    if {0}:\n        break\n{2}\nelse:\n    a = 5;"
    "for b in it:\n    if {0}:\n        break;"
    "for b in tuple(y):\n    if {0}:\n        continue\n{1};for b in (v for v in x if v):\n{1};"
    "k = 0\nwhile k < x[1]:\n    k += 1\n    a += k;"
    "match x[0], {0}:\n    case 0 | 2, 1:\n        a = 3\n    case 1, b if b:\n        a = b"
)
HELPERS = """\
a, b, it, d = 1, x[0], iter(x), {}
y = z = [0]
def helper(v):
    if v == 1:
        return None
    z.append(v)
    return v
def odd(w):
    for v in w:
        if v % 2:
            yield v
def bump():
    nonlocal a
    a += 1
"""


def statements(random, depth):
    def value(depth=2):
        if random.random() > depth / 4:
            return random.choice(LEAVES.split(";"))
        return random.choice(COMBINATIONS.split(";")).format(*(value(depth - 1) for _ in "abc"))

    def one():
        if random.random() > depth / 4:
            return random.choice(STEPS.split(";")).format(value())
        inner = (indent(statements(random, depth - 1), "    ") for _ in "ab")
        return random.choice(BLOCKS.split(";")).format(value(), *inner)

    return "\n".join(one() for _ in range(random.randint(1, depth + 1)))


ARRAYS = expressions(
    "np.array(x);np.array(x, dtype=np.uint8);np.array(x, int);(np.array(x) > 0);np.array(W);np.arange(3)",
    "({} + {});({} - {});({} * {});({} % 2);({} * 100);({} * 2 ** 61);"
    "({} >= {});({} & {});(~{});(-{});{}[::-1];"
    "np.cumsum({});np.roll({}, 1);np.diff({}, append=0);np.append(np.diff({}), x[0]);"
    "({} * x[1]);({} + {}[0]);"
    "({} + {} @ {});({} + {}.sum());{}.astype(int);"
    "np.array({}.tolist());np.where({}, {}, 1);"
    "np.abs({});np.subtract({}, {});({} + np.mod(x[0], 2));({} + np.add(1, {}[0]));"
    "np.cumsum({}, dtype=np.int8);"
    "({} + (({}[0] > 0) + ({}[1] > 0)));np.concatenate([{}[:1], x[1:]]);({} + x);({} + sum({}))",
)


def test_python_programs():
    seeds = range(3000 if os.environ.get("DIFFVT_DEEP") else 60)
    bodies = (f"{HELPERS}{statements(Random(seed), 2)}\nreturn a, b, y, z, len(d)" for seed in seeds)
    assert sum(compare(syndrome(body)) > 0 for body in bodies) > 0.8 * len(seeds)


@pytest.mark.parametrize(
    "body",
    [
        "y = list(x)\ndel y[x[0] % 2]\na = 1\ndel a\ny[:1] = [7, 8]\nreturn y",
        "d = {i: v for i, v in enumerate(x) if v}\nreturn len(d), len({v for v in x}), {**D, 2: 9}[x[0]]",
        "return [u * v for u in x if u for v in x[:2]]",
        "a, *y, b = x\nreturn a - b, y, f'{q:02d}'",
        "from collections import Counter, deque\nc, w = Counter(x), deque(x)\nw.rotate()\nreturn c[1], w[0]",
        "def g():\n    yield from x\n    yield 1\nreturn tuple(g())",
        "y = [v or None for v in x]\nreturn y[0] == 1, y[1] != 2, any(y), sum(filter(None, y))",
        "match x[0] or None:\n    case None:\n        return 5\nreturn max(x, key=lambda v: -v)",
        "return tuple(set(x)), [a for a in {2, 1, 0}], list(S), list(frozenset(x)), {*x} <= {0, 1}",
        "s = set()\nfor v in x:\n    s.add(2 - v)\nreturn list(s), sorted(s | S), min({9, 1} - s)",
        "return sum(v * x[0] for v in {3, 11, 19}), any(x[:2] == p for p in {(0, 1), (2, 2), (1, 0)})",
        "return max((v for v in {8 * v for v in x} if v), default=-1), sorted({x[:2], x[1:]}, reverse=True)",
        "return [(s, len(list(g))) for s, g in groupby(v for v in x if v)]",
        "d = {}\nfor s, g in groupby(iter(x)):\n    d[s] = len(list(g))\nreturn len(d)",
        "return frozenset(8 * v for v in x), {x[:2], x[1:]}",
        "fs = [lambda: k for k in [k for k in (0, 1) if k == 0 or x[0]]]\nreturn max(g() for g in fs)",
        "gs = [(i * t for t in (1, 2)) for i in [v for v in x if v]]\nreturn sum(map(sum, gs))",
        "return [t for t in [0] for s in x for t in [t + v for v in (1,) if s]]",
        "g = (lambda: k for k in (1, 2, 3) for _ in (0,))\nh = next(g)\nany(x[0] for _ in g)\nreturn h()",
        "a = np.array(x)\nreturn a.max() - a.min(), a.any(), np.all(a), (a + np.ones(3, int)).copy()[1]",
    ],
    ids=count(),
)
def test_rarer_python(body):
    assert compare(syndrome(body)) > 0


@pytest.mark.parametrize(
    "body",
    [
        "return [v for v in {3, 11, 19, 27}][x[0]]",
        "return tuple(v for v in {35, 3, 11, 19, 27, 43}), [v for v in {35, 3, 11, 19, 27, 43}][x[0]]",
        "y = []\nfor v in {35, 3, 11, 19, 27, 43}:\n    y.append(v)\nreturn y[x[0]]",
        "return list({35, 3, 11, 19, 27, 43})[x[0]]",
        "return list(S | {1})[x[0]], list(S.copy())[x[1]]",
        "s = {8 * x[0], 1}\ns.add(0)\ns.discard(8)\nreturn list(s)",
        "return tuple(frozenset(dict.fromkeys(range(0, 80, 8))))[x[0]], tuple(set(D) | {8, 16})",
        "return max({3, 11, 19, 27}, key=lambda v: x[0])",
        "return sum(((v,) for v in {3, 11, 19, 27}), ())[x[0]]",
        "it = iter(x)\nreturn sum(v * next(it) for v in {3, 11, 19})",
        "y = []\nany(y.append(v) for v in {3, 11, 19, 27})\nreturn y[x[0]]",
        "return any((a := v) > x[0] for v in {3, 11, 19, 27}) and a",
        "return {3, 11, 19, 27}.pop() * x[0], str({3, 11, 19, 27})",
        "return [v for u in {'G', 'C'} for v in {(0, 0), (1, 1), (2, 2)} if u == 'G'][x[0]], [*{8, 0}]",
        "return list({*S, 16, *x, *D})[2], list(D.keys() | {8, 16, 24}), list({-1 - 7, 0, 4 * 4})",
        "a, b, c = {3, 11, 19}\nreturn a * x[0] + b",
        "s = {0}\nfor v in s:\n    s.remove(v)\n    s.add(min(v + 1, 2))\nreturn list(s), x[0]",
    ],
    ids=count(),
)
def test_the_order_of_a_set_is_pythons(body):
    assert compare(syndrome(body)) > 0


@pytest.mark.parametrize(
    "body",
    [
        "y = [x[0], x[1]]\nr = reversed(y)\ny.append(x[2])\nreturn sum(r)",
        "w = iter([0])\nreturn len(list(map(lambda s: (s, next(w)), (0, 1)))) * x[0]",
        f"{BUFFER}t = 0\nfor k, g in groupby(ws()):\n    t += k[0] * x[0] + len(list(g))\nreturn t",
        "y = [1]\nreturn len(sum((y.append(v) or [v] for v in (0, 1)), y)) * x[0]",
        "it = groupby([0, 0, 1])\nk, g = next(it)\nif x[0]:\n    next(it)\nreturn len(list(g))",
        "from itertools import tee\ny = [1, 2]\na, b = tee(y)\nx[0] and next(a)\ny[0] = 0\nreturn next(b)",
        "def h():\n    for t in (0, 1):\n        yield lambda: t\n"
        "g = h()\nr = next(g)\nx[0] and next(g)\nreturn r()",
        "z = []\ndef h():\n    y = [0]\n    z.append(iter(y))\n    if x[0]:\n        return\n    y[0] = 1\n"
        "h()\nreturn sum(z[0])",
        "j = k = next(groupby([(2, 1)], key=sorted))[0]\nk += k\nreturn len(j) * x[0]",
        "y = [x[0], x[1]]\nreturn (lambda *a, k: sum(a))(*y, k=y.pop())",
        "y = [0]\nt = [x[0] / 2 for y[0] in (1, 2)]\nreturn y[0] * x[1]",
        "y = [{0: [(1, 0)]}, {0: [(2, 0)]}]\nreturn sum(w * x[0] for w, _ in y.pop().get(0))",
        "from itertools import tee\na, _ = tee(x)\nnext(tee(a)[1])\nreturn next(a)",
        "t, h = 0, lambda: list(g)\nfor k, g in groupby(x):\n    h()\n    t += k * len(list(g))\nreturn t",
        "y, g = [0], lambda z: z.append(1)\nh = sorted([g], key=repr)[0]\nz = sorted([y], key=repr)[0]\n"
        "[*map(h, [z])]\nreturn len(y) * x[0]",
        "def h():\n    def put():\n        nonlocal t\n        t = 1\n    t = 0\n    yield put, lambda: t\n"
        "    yield\ng = h()\nput, get = next(g)\nif x[0]:\n    next(g)\n    put()\nreturn get()",
        "return int((np.zeros(3, None) + x + 2**53)[0]) % 2",
        "return int((np.array(x).astype(None) + 2**53)[0]) % 2",
        "return len(bytes(np.array(x[:2]))) * x[0]",
        "rest = {}\nmatch {'a': x[0]}:\n    case {**rest}:\n        pass\nreturn len(rest) * x[0]",
        "y, g = [0], lambda z: z.append(1)\nh = sorted([g], key=repr)[0]\ng = None\n[*map(h, [y])]\n"
        "return len(y) * x[0]",
    ],
    ids=count(),
)
def test_what_is_not_followed_is_not_misread(body):
    compare(syndrome(body))


def test_an_iterator_with_no_end_is_not_taken_ahead():
    body = "from itertools import count\nfor k, _ in groupby(count(1)):\n    return k * x[0]"
    assert symbolic(syndrome(body), word("x", N, Q))


@pytest.mark.parametrize("change", ["S.add(0)", "t = S\nt -= S", "set.clear(S)", "del D[0]", "Noted()"])
def test_the_users_own_data_is_never_changed(change):
    code = syndrome(f"{change}\nreturn x[0]")
    scope = code.function.function.__globals__
    exec("class Noted(Exception):\n    def __init__(self):\n        S.clear()", scope)
    assert symbolic(code, word("x", N, Q)) is None
    assert (scope["S"], scope["D"]) == ({3, 8, 33}, {0: 4, 1: 0})


def test_numpy_programs():
    finished = []

    @settings(max_examples=100, derandomize=True, deadline=None)
    @given(ARRAYS)
    def one(text):
        with suppress(Undecided):  # Many of these overflow, or add NumPy's booleans.
            finished.append(compare(syndrome(f"return {text}")) > 0)

    one()
    assert sum(finished) >= 50


@pytest.mark.parametrize(
    "body",
    [
        "return x.count(1) + 2 * list(x).count(q)",
        "return sum(s in (1, 2) for s in x), sum(int(s not in {0}) for s in x)",
        "s = 0\nfor i in range(1, len(x)):\n    if x[i] < x[i - 1]:\n        continue\n    s += i\nreturn s",
        "return sum(1 if u >= v else 0 for u, v in zip(x, x[1:]))",
        "return sum(i for i in range(1, len(x)) if x[i] >= x[i - 1])",
        "return sum(i * int(x[i] >= x[i - 1]) for i in range(1, len(x)))",
        "s = 0\nfor i in range(len(x)):\n    if x[i] and not x[i - 1]:\n        s += i\nreturn s",
        "s = r = 0\nfor v in x:\n    if v == 0:\n        r += 1\n        s += r\n"
        "    elif 0 < v < 2:\n        r = 0\nreturn s",
        "y = []\nfor v in x:\n    if v > 1:\n        y.append(1)\n    else:\n        y.append(0)\nreturn y",
        "y = [0] * len(x)\nfor i, v in enumerate(x):\n    if v:\n        y[i] = 1\n"
        "    else:\n        y[i] = 2\nreturn y",
        "def up(u, v):\n    if u >= v:\n        return 1\n    return 0\nreturn sum(map(up, x, x[1:]))",
        "if any(a == b == c for a, b, c in zip(x, x[1:], x[2:])):\n    return None\nreturn sum(x)",
        "return (W * np.array(x[:3])).sum(), sum(W + np.array(x[:3])), sum(v.bit_count() for v in x)",
        "ones = [i for i, v in enumerate(x) if v]\nreturn sum(ones), len(ones)",
        "return max(len(list(g)) for _, g in groupby(x)), len([k for k, _ in groupby(x)])",
        "return max(len(list(g)) for _, g in groupby(v % 2 for v in x))",
        "y = []\nfor _, g in groupby(iter(x)):\n    y.append(len(list(g)))\nreturn len(y)",
        "for i, v in enumerate(x):\n    if v > 1:\n        break\nreturn i",
        "def total(w):\n    return w[0] + total(w[1:]) if w else 0\nreturn total(x * 10)",
        "return sum(W[v] for v in x), min(x), max(x[0], x[1]), abs(x[0] - x[1])",
        "return sum(u - v for u, v in zip(x, x[1:] + [0]))",
        "return np.dot(np.arange(1, len(x) + 1), -np.diff(x, append=0) % q) % (q * len(x))",
        "a = np.array(x)\nreturn int((a[1:] >= a[:-1]).astype(int) @ np.arange(1, len(x))), a.sum() % q",
        "from itertools import accumulate\nprint(x)\nreturn 'sum', tuple(accumulate(x))",
    ],
    ids=count(),
)
def test_common_styles_take_one_path(body):
    assert compare(syndrome(body)) == 1
    assert summary(syndrome(body, n=20)).label  # 2¹⁹ paths would be refused.


@pytest.mark.parametrize(
    "body",
    [
        "rows = [x[::2], x[1::2]]\nif sorted(rows[0])[1] > 0:\n    return None\nreturn sum(x)",
        "if sorted(x)[1] == 0:\n    return sum(x)\nreturn None",
        "if sorted(x)[1] == 0:\n    return sum(x)",
        "return None if not 0.4 <= sum(x) / len(x) <= 0.6 else sum(x)",
        "def fine(y):\n    return '000' not in ''.join(map(str, y))\nreturn sum(x) if fine(x) else None",
        "for i in range(len(x) - 1):\n    if sorted(x[i:])[0] > 1:\n        return None\nreturn sum(x)",
    ],
    ids=count(),
)
def test_a_constraint_that_cannot_be_followed_is_left_out_however_it_is_written(body):
    x = word("x", 40, Q)
    conditions, _, (number,), dropped, _ = syndrome(body, n=40).terms(x)
    assert (conditions, key(number), dropped[0][:5]) == ([], key(sum(x)), "line ")
