"""A function read for every n has the cosets of its machines; and what only seems to fit is refused."""

import functools
import os
import re
from collections import Counter
from dataclasses import replace
from itertools import product
from random import Random
from textwrap import indent

import pytest

from diffvt_proofs.core.results import Undecided, UserCodeError
from diffvt_proofs.usercode import as_machines
from diffvt_proofs.usercode.as_machines import read, read_code
from diffvt_proofs.usercode.functions import Function, on_lists_if_needed
from diffvt_proofs.usercode.labels import frozen
from diffvt_spec.diff_vt import DiffVT
from diffvt_spec.errors import ErrorModel
from diffvt_spec.interleaved import Planes, Rows
from diffvt_spec.shifted import SVT, DiffSVT, TightSVT
from diffvt_spec.tenengolts import Tenengolts
from diffvt_spec.vt import VT
from sources import defined, function, random_label

DEEP = bool(os.environ.get("DIFFVT_DEEP"))
SYN = "sum(i * s for i, s in enumerate(x, 1))"


@pytest.fixture
def unguarded(monkeypatch):
    """The comparison with plain calls would hide a fault of the reader behind "undecided"."""
    monkeypatch.setattr(as_machines, "COMPARED", ())


def assert_same_cosets(reading, plain, q):
    """On every short word, and on long ones that differ in a few places."""
    random = Random(0)
    for n in (*range(reading.from_n, 8 if q == 2 else 5), reading.from_n + 20, reading.from_n + 71):
        words = list(product(range(q), repeat=n)) if q**n < 300 else [tuple(random.choices(range(q), k=n))]
        while len(words) < 40 and n > 8:
            i = random.randrange(n)
            rest = random.choice(words)[:i] + random.choice(words)[i + 1 :]
            words.append((*rest[: (j := random.randrange(n))], random.randrange(q), *rest[j:]))
        ours = [
            next((label for m in reading.machines if (label := m.label(x)) is not None), None) for x in words
        ]
        pairs = {(frozen(plain(x)), label) for x, label in zip(words, ours, strict=True)}
        admitted = {pair for pair in pairs if pair[0] is not None}
        assert all(label is not None for _, label in admitted)
        assert len(admitted) == len({theirs for theirs, _ in admitted})
        if not reading.dropped:
            assert len(pairs) == len({label for _, label in pairs}) == len({theirs for theirs, _ in pairs})
            assert all(label is None for _, label in pairs - admitted)


def test_every_style_is_read_whole(unguarded):
    for seed in range(3000 if DEEP else 30):
        body, q, _ = random_label(Random(seed))
        f = function(body)
        reading = read(Function(f), q)
        assert not reading.dropped, body
        assert_same_cosets(reading, functools.partial(f, q=q), q)


LEAVES = (
    "s;s;x[i];x[i - 1];x[i - 2];x[(i + 1) % n];x[-1];x[0];x[1];x[n - 1 - i];x[i + 1];a;b;t;i;n;0;1;2;True"
)
FORMS = (
    "({} + {});({} - {});({} * {});({} % 2);({} % 3);({} // 2);({} ^ {});({} & {});({} == {});({} < {});"
    "({} >= {});({} if {} else {});({} and {});({} or {});(not {});min({}, {});max({}, {});abs({});"
    "(5, 1, 2)[{} % 3];(4, 1)[{}];({} in (1, 2));(i > 2);(i + 2 < n);(i % 2);(n % 2);sum(x[:i]) % 2;"
    "sum(x[i : i + 2]);y[-1]"
)
STEPS = (
    "t += {};t += i * {};t -= (n - i) * {};t += a;t = (t + {}) % (n + 1);a = {};b = {};a = ({}) % 3;a += {};"
    "b = not b;b = b and {};a, b = b, {} % 2;a = a + 1 if {} else 0;a = max(a, {});y.append({});"
    "z[i] = {};z[i + 1] = z[i] + {};w[{} % 2] += {};return None;continue;break"
)
LOOPS = (
    "i, s in enumerate(x);i, s in enumerate(x[1:]);i, s in enumerate(x[::2]);i, s in enumerate(reversed(x));"
    "i, s in zip(range(1, n), x);i, s in zip(range(n - 1, -1, -1), x[::-1]);"
    "i, s in zip(range(0, n, 3), x[1::3]);"
    "i, s in enumerate(x[2:-1], 2);i, s in ((k, v) for k, v in enumerate(x) if v)"
)
RESULTS = (
    "t % (n + 1);t % (2 * n - 1);t % 5;t;a;a % 4;b;(a > 2);sum(y) % (n + 2);len(y) % 3;y[-1];w[0] % 3;"
    "sum(k * v for k, v in enumerate(z)) % (3 * n);t % (n + 1) * 2 + a % 2;t % 3 + a % 2;t % (n // 2 + 1)"
)


def wild_program(random):
    def pick(texts):
        return random.choice(texts.split(";"))

    def expression(depth):
        return (
            pick(FORMS).format(*(expression(depth - 1) for _ in "abc"))
            if random.random() < depth / 2.5
            else pick(LEAVES)
        )

    def statement(depth):
        if random.random() < depth / 4:
            otherwise = f"\nelse:\n{indent(statement(depth - 1), '    ')}" * (random.random() < 0.4)
            return f"if {expression(1)}:\n{indent(statement(depth - 1), '    ')}{otherwise}"
        return pick(STEPS).format(expression(2), expression(1))

    body = "\n".join(statement(2) for _ in range(random.randint(1, 3)))
    limit = random.choice(["", "", "", "if a > 2:\n    return None\n", "if sum(y) % 2:\n    return None\n"])
    return (
        f"n, t, a, b, y, z, w = len(x), 0, 0, {pick('True;1;False')}, [0], [0] * len(x), [0, 1]\n"
        f"for {pick(LOOPS)}:\n{indent(body, '    ')}\n{limit}return {pick(RESULTS)}, {pick(RESULTS)}"
    )


# A capital letter in angle brackets stands for a text of that kind: a simple one, or one of the larger forms.
SIMPLE = {
    "S": "x;x;x;x[1:];x[:-1];x[::2];x[1::3];x[::-1]",
    "R": "range(n);range(1, n);range(n, 0, -1);range(0, n, 2);range(n - 1, -1, -3);range(5, n - 4);range(3)",
    "K": "0;1;2;3;-1;-2;-3",
    "E": "s;s;i;1;x[0];x[-1]",
    "V": "sum(<S>);sum(i * s for i, s in enumerate(<S>));len(<S>);max(<S>);any(<S>);all(<S>);<S>[<K>];"
    "list(<S>).count(1);(2 in <S>);(max(<S>) > 2);(min(<S>) < 1);functools.reduce(operator.xor, <S>);"
    "np.max(<S>);np.all(<S>);np.count_nonzero(<S>)",
    "M": "% (n + 1);% (2 * n - 3);% 3;% 4;% (n // 2 + 1);;% -3;% 3 * 2 + x[0] % 2",
}
LARGER = {
    "S": "<S>[<K>:];<S>[:<K>];<S>[<K>::-1];<S>[:<K>:-2];<S>[n - 2:];[<E> for i, s in enumerate(<S>, <K>)];"
    "[s for i, s in enumerate(<S>) if <E>];[<E> for i, s in zip(<R>, <S>)];[<E> for i, s in pairwise(<S>)];"
    "[<K>, *<S>];(*<S>, *<S>);list(reversed(<S>));list(accumulate(<S>));list(accumulate(<S>, max));"
    "list(accumulate(<S>, lambda i, s: <E> % 3));list(itertools.islice(<S>, 1, None, 2));"
    "list(itertools.compress(<S>, <S>));[len(list(g)) for _, g in groupby(<S>)];([1, 0] * n);list(<R>);"
    "[<E> for i, s in itertools.zip_longest(<S>, <S>, fillvalue=<K>)];np.roll(<S>, <K>).tolist();"
    "np.diff(<S>, prepend=<K>).tolist();[sum(x[:i]) % 2 for i in <R>];[sum(x[i:]) for i in <R>];"
    "[len(set(x[i : i + 3])) for i in range(n - 2)];[x[2 * i] * (sum(x[:i]) % 2) for i in range(n // 2)]",
    "E": "(<E> - <E>);(<E> * <E>);(<E> % -3);(<E> // -2);(<E> | <E>);(<E> & <K>);(<E> <= <E>);(~<E>);"
    "(<E> if <E> else <E>);(<E> >> 1);((-1) ** (<E> % 2));(<E> in range(1, 4, 2));{0: 3, 1: 1}.get(<E>, 2)",
}


def wild_expression(random):
    def text(kind, depth):
        is_larger = kind in LARGER and depth > 0 and random.random() < 0.7
        chosen = random.choice((LARGER if is_larger else SIMPLE)[kind].split(";"))
        return re.sub("<([A-Z])>", lambda found: text(found[1], depth - is_larger), chosen)

    limit = f"if {text('V', 1)}:\n    return None\n" * (random.random() < 0.25)
    return f"n = len(x)\n{limit}return {text('V', 2)} {text('M', 0)}"


@pytest.mark.parametrize(("program", "count"), [(wild_program, 50), (wild_expression, 25)])
def test_any_program_is_read_rightly_or_refused(program, count, unguarded, monkeypatch):
    monkeypatch.setattr("diffvt_proofs.symbolic.unbounded.streams.MAX_STATES", 60)
    monkeypatch.setattr("diffvt_proofs.symbolic.unbounded.streams.MAX_WORK", 10_000)
    seen = Counter()
    for seed in range(80 * count if DEEP else count):
        f = function(body := program(Random(seed)))
        try:
            reading = read(Function(f), 2 + seed % 2)
        except (Undecided, UserCodeError):
            seen["refused"] += 1
            continue
        try:
            assert_same_cosets(reading, functools.partial(f, q=0), 2 + seed % 2)
        except AssertionError:
            pytest.fail(f"seed {seed} is misread:\n{body}")
        except (IndexError, TypeError, ValueError):  # Only code that was not followed may raise.
            assert reading.dropped or reading.skipped, (seed, body)
        seen["in part" if reading.dropped else "whole"] += 1
    assert seen["whole"] > seen.total() / 3, seen


@pytest.mark.parametrize(
    "code",
    [
        VT(n=9, sub=1),
        DiffVT(n=9, q=3, p=2),
        Tenengolts(n=9, q=3),
        SVT(n=9, q=3, P=4),
        DiffSVT(n=9, q=3, P=4),
        TightSVT(n=9, q=4, P=4),
        Rows(n=9, q=2, t=3),
        Planes(n=9, q=4, errors=ErrorModel("upto", 2)),
    ],
    ids=lambda code: type(code).__name__,
)
def test_the_codes_of_the_spec_are_read_from_their_definitions(code, unguarded):
    reading = read_code(code)
    assert not reading.dropped
    assert_same_cosets(reading, lambda x: replace(code, n=len(x)).label(x), code.q)


@pytest.mark.parametrize(
    ("body", "text"),
    [
        (f"return {SYN} % (len(x) + 1)", "(Σ_{i < n} (i + 1)·x[i]) mod (n + 1)"),
        (
            "return sum(x[::2]) % 4 if len(x) % 2 else None",
            "n ≡ 0 mod 2: None; n ≡ 1 mod 2: (Σ_{i < n/2 + 1/2} x[2i]) mod 4",
        ),
        (
            "if any(a >= b for a, b in pairwise(x)):\n    return None\nreturn x[-1] - 2 * x[0]",
            "x[n − 1] − 2·x[0], where no i < n − 1 has x[i] ≥ x[i + 1]",
        ),
        (
            "return sum(i * (b >= a) for i, (a, b) in enumerate(pairwise(x), 1)) % len(x)",
            "(Σ_{i < n − 1} ((i + 1)·[x[i + 1] ≥ x[i]])) mod n",
        ),
        (
            "p = 0\nfor s in x:\n    p ^= s\nreturn p",
            "u(n), where u(0) = 0 and u(i + 1) = u(i) xor x[i]",
        ),
    ],
)
def test_the_formula(body, text):
    assert read(Function(function(body)), 3).formula == text


def test_a_running_value_is_told_from_the_loop_around_it():
    inner = "    u = 0\n    for k in range(i):\n        if x[k]:\n            u = {} % 2\n"
    body = f"t = 0\nfor i in range(len(x)):\n{inner}    t += u\nreturn t % 5"
    assert len({read(Function(function(body.format(name))), 2).formula for name in "ik"}) == 2


@pytest.mark.parametrize(
    ("constraint", "reason"),
    [
        ("if not 0.4 <= sum(x) / len(x) <= 0.6: return None", "float"),
        ("if 5 * sum(x) > 3 * len(x): return None", "remember too much"),
        ("text = ''.join('ACGT'[s] for s in x)\nif 'AAAA' in text: return None", "value of a symbol"),
        ("a = np.array(x)\nif not 0.2 < np.mean(a) < a.mean() + 0.5: return None", "mean"),
        ("rows = [x[::2], x[1::2]]\nif sorted(rows[0])[0]: return None", "every item"),
        (
            "limit = len(x).bit_length()\n"
            "if any(x[i : i + limit] == x[:limit] for i in range(2, 9)): return None",
            "",
        ),
        (f"if {SYN} % (2 * len(x)) != 3: return None", "every coset is taken"),
    ],
)
def test_a_constraint_outside_the_class_is_left_out(constraint, reason):
    f = function(f"{constraint}\nreturn {SYN} % (len(x) + 1)")
    reading = read(Function(f), 2)
    assert reading.dropped[0].startswith(("line 5", "line 6"))
    assert reason in reading.dropped[0]
    assert_same_cosets(reading, functools.partial(f, q=2), 2)


def test_a_residue_outside_the_class_is_left_out():
    f = function(f"return sum(i * i * s for i, s in enumerate(x)) % len(x), {SYN} % (len(x) + 1), str(x)")
    reading = read(Function(f), 2)
    assert [machine.moduli for machine in reading.machines] == [((1, 1),)]
    assert ["not linear" in reading.dropped[0], "line 5" in reading.dropped[1]] == [True, True]


@pytest.mark.parametrize(
    "body",
    [
        "y = list(x)\nif sorted(y) == [y.pop()]: return None\nreturn sum(y)",
        "y = list(x)\ndef odd():\n    y[0] = sorted(y)[0]\nif odd(): return None\nreturn sum(y)",
        "y = list(x)\nz = max([y], key=str)\nz[0] = 0\nreturn sum(y)",
        "it = iter(x)\nif sorted(it) == [7]: return None\nreturn sum(it)",
        "m = 5\nif sorted(x) == [7] or (m := 2) == 1: return None\nreturn sum(x) % m",
        "a = np.array(x)\nif np.cumsum(a, 0, None, a)[0] > 7: return None\nreturn int(a.sum())",
        "a = np.array(x)\nif np.cumsum(*(a, 0, None, a))[0] > 7: return None\nreturn int(a.sum())",
        "a = np.array(x)\ng = functools.partial(np.cumsum, out=a)\n"
        "if g(a)[0] > 7: return None\nreturn int(a.sum())",
        "a = np.array(x)\nif sorted(map(a.dot, [1], [a])): return None\nreturn int(a.sum())",
        "def g(s):\n    if sorted(x)[9000:]: next(iter(()))\n    return s\nreturn sum(map(g, x))",
        "import numpy as m\ny = list(x)\nfor m in [y] * len(sorted(x)[9000:]):\n    m.sort()\nreturn y[0]",
        "w = 1\nt = 0\nfor v in (w * s for s in x):\n    t += v\n    w = 0\nreturn t",
        "y = list(x)\nfor i, (a, b) in enumerate(pairwise(y)):\n    y[i + 1] = a\nreturn sum(y)",
    ],
)
def test_what_has_an_effect_is_not_passed_over(body, unguarded):
    with pytest.raises(Undecided, match=r"line \d+, in"):
        read(Function(function(body)), 2)


@pytest.mark.parametrize(
    "body",
    [
        "it = iter((1, 2, 3, 4))\nk = sum(1 for _ in zip(it, it, x))",
        "it = iter((1, 2, 3))\nlist(zip(it, x[:1], x))\nk = next(it, 0)",
        "it = iter((1, 2))\nany(i for i, _ in enumerate(itertools.chain(x, it), 1))\nk = next(it, 0)",
        "it = itertools.count()\nlist(zip(it, x))\nk = next(it)",
        "np = 1\ndef g():\n    if q == 7:\n        global np\n    return np\nk = g() != 1",
        "k = 0\ndef g():\n    def h(v=(k := 5)): pass\ng()",
        "y = [0]\ndef g(v: y.append(1)): pass\nk = len(y)",
        "i = k = 0\nwhile i < (k := k + 1) * 0:\n    i += 1",
        "for _, g in groupby((0, 0)):\n    k = len(list(g))\nk = g == 2",
        "k = sum([t for t in [0] for t in (t + s for s in x)]) - sum(x) > 0",
        "c = [0, 0]\ndef g():\n    c[0] += 1\n    return 1\nc[x[0]] += g()\nk = c[0]",
        "y = [*x]\ndef g():\n    yield from itertools.islice(y, 3)\nfor k in g():\n    y[2] = 0",
        "y, k = list(x), 0\nfor v in (v for p in [itertools.islice(y, 3)] for v in p):\n    k, y[2] = v, 0",
        "y = [1, 2]\nit = iter(y)\ny.extend(x)\nnext(it)\ny[0] = 0\nk = sum(it) > 0",
        "k = sum(sum(sum(x[: k + 3]) for k in range(j)) for j in range(len(x) - 4)) % 3 > 0",
        "def g():\n    w = [0]\n    for w[0] in (0, 1):\n        yield w\n"
        "k = sum(s * w[0] for s, w in zip(x, g()))",
        "k = sum(a * b for a, b in zip(x, itertools.chain(x, itertools.repeat(0))))",
        "k = int((np.array([True] + [0] * x[0]) + np.array([True]))[0])",
        "k = int((np.array([max([np.int8(1) for s in x[:1] if s] + [1])]) * 100 * 2)[0] < 0)",
    ],
)
def test_what_plain_calls_could_miss_is_read_rightly_or_refused(body, unguarded):
    """Were k to matter only on a rare word, no sample would show that it was misread."""
    f = function(f"{body}\nreturn sum(x) % (2 + k)")
    try:
        reading = read(Function(f), 2)
    except Undecided:
        return
    assert_same_cosets(reading, functools.partial(f, q=2), 2)


CHANGES_Y = "y = [0, 0]\ndef g(v, w=0):\n    y[1] = 1\n    return v + w\n"
RETURNS_EARLY = (
    "def g():\n    a = [1]\n    if x[0]:\n        return {}\n    a[0] = 0\n"
    "v = g()\nif v is None:\n    return None\nk = {}"
)
SETS_K_TO_ONE = [
    "y = [0]\ny.extend(1 - y[-1] for _ in range(2))\nk = 1 - y[2]",
    "y = [0]\ny += (y[-1] + 1 for _ in x)\nk = y[-1] == len(x)",
    "k = functools.reduce(g, (y[1] for _ in range(3)))",
    "k = sum([g(v) for v, _ in zip(y, x)])",
    "k = functools.reduce(lambda t, pair: g(t, pair[0]), zip(y, x), 0)",
    "def h():\n    yield y\n    y[0] = 1\nk = 1 - sum(h(), [])[0]",
    "def h():\n    yield [1]\n    yield y\n    y[0] = 2\nk = 2 - max(h())[0]",
    "h = []\nfor i in range(len(x)):\n    h.append(y)\n    y[0] = i\nk = h[0][0] > 0",
    "it = (1 for _ in range(2) for _ in x)\nany(it)\nk = sum(it) > len(x)",
    "for _, h in groupby((0, 0)):\n    pass\nelse:\n    k = len(list(h)) == 0",
    "y = [0, 2, 0]\nfor k, h in groupby(y):\n    y[2] = len(list(h))",
    "y = [3, 2, 0]\nz = y\nk = [z.insert(2, len(list(h))) or z.pop() * 0 + s for s, h in groupby(y)][2]",
    "w = 0\nfor k, h in groupby(v or w for v in (3, 2, 0)):\n    w = len(list(h))",
    "k = [g(s, len(list(h))) - 1 for s, h in groupby(v or y[1] for v in (3, 2, 0))][-1]",
    "def h(r):\n    y[1] = r\nfor k, r in groupby(v or y[1] for v in (3, 2, 0)):\n    h(len(list(r)))",
    "w = 0\nfor k, w in ((s, len(list(h))) for s, h in groupby(v or w for v in (3, 2, 0))):\n    pass",
    "it = iter((3, 2, 1))\nk = [len(list(h)) * next(it, 0) for _, h in groupby(it)][0]",
    "k = list({35, 3, 11, 19, 27, 43}) != list(set([35, 3, 11, 19, 27, 43]))",
    RETURNS_EARLY.format("lambda a=a: a[0]", "v()"),
    RETURNS_EARLY.format("tuple(a for _ in x)", "v[0][0]"),
    "def h():\n    if (yield 1):\n        pass\n    yield 0\nk = sum(h())",
    "k = int((np.array([True]) ** 2 * 100 * 2)[0] < 0)",
    "k = np.array(x)[0] in [(x[0],)]",
    "w = itertools.count()\nk = sum(next(w) for _ in x) > 0",
    "w = iter((1,))\nk = 0\nfor _ in x:\n    k = 1 - sum(w)",
]


@pytest.mark.parametrize("body", SETS_K_TO_ONE, ids=range(len(SETS_K_TO_ONE)))
def test_a_label_that_is_lost_past_a_great_length_is_never_read(body):
    """Were k misread as 0, the reader would never come to the comparison of n."""
    f = function(f"{CHANGES_Y}{body}\nreturn 0 if k and len(x) > 5000 else {SYN} % (len(x) + 1)")
    assert f((1,) * 5001, 2) == f((1,) * 5000 + (0,), 2) == 0
    with pytest.raises(Undecided):
        read(Function(f), 2)


@pytest.mark.parametrize(
    "value",
    [
        "sum(i * s for i, s in zip(itertools.count(1), x))",
        "sum(map(operator.mul, x, itertools.count(5, -2)))",
        "sum(w * s for w, s in zip(itertools.cycle((1, -1, 4)), x))",
        "sum(map(operator.mul, itertools.repeat(3), x))",
        "sum(i * (a - b) ** 2 for i, (a, b) in enumerate(itertools.zip_longest(x, x[2:], fillvalue=1)))",
        f"divmod({SYN}, len(x) + 1)[1]",
        "np.mod(np.multiply(np.arange(len(x)), x).sum(dtype=np.int64), len(x) + 1)",
        "np.sum(np.cumsum(np.bitwise_xor(x, 1), axis=0, dtype=int))",
        f"{SYN} * int(np.ceil(np.log2(q + 3)))",
    ],
)
def test_more_of_the_libraries(value, unguarded):
    f = function(f"return {value} % (len(x) + 1)")
    reading = read(Function(f), 2)
    assert not reading.dropped
    assert_same_cosets(reading, functools.partial(f, q=2), 2)


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ("import copy\nreturn sum(copy.copy(x))", "line 6, in `f`"),
        ("if not isinstance(x, tuple):\n    raise TypeError\nreturn sum(x)", "line 5, .* `isinstance`"),
        ("return sum(i * s for i, s in zip(range(10**12), x))", "behaves differently"),
        ("import fractions\nreturn sum(x) % int(fractions.Fraction(4, 2))", "classes"),
        ("a = np.array(x)\na[0] = 0\nreturn int(a.sum())", "changed in place; fill a list"),
        ("return np.flip(np.array(x), 0)[0]", "line 5, .* numpy.flip is followed only in its simplest form"),
        ("return x[1:]", "a sequence whose length grows with n"),
        ("import functools\n@functools.cache\ndef g(v):\n    return v\nreturn g(x[0])", "define the cached"),
    ],
)
def test_a_refusal_names_the_users_line_and_the_cause(body, reason):
    with pytest.raises(Undecided, match=reason):
        read(Function(function(body)), 2)


def test_keywords_lists_and_short_lengths():
    f = defined("def f(x, q, *, M, P=1):\n    return sum(i * s for i, s in enumerate(x[P:] + [x[-3]])) % M")
    reading = on_lists_if_needed(lambda given: read(given, 2), Function(functools.partial(f, M=7, P=2)))
    assert (reading.from_n, reading.machines[0].moduli) == (3, ((0, 7),))
    assert_same_cosets(reading, lambda x: f(list(x), 2, M=7, P=2), 2)


def test_numpy_has_a_greatest_length():
    body = "return np.arange(1, len(x) + 1) @ np.array(x) * {} % (len(x) + 1)"
    assert [read(Function(function(body.format(factor))), 2).to_n for factor in (1, 101)] == [10**9, 10**8]


def test_plain_calls_are_a_second_guard(monkeypatch):
    monkeypatch.setattr("diffvt_proofs.symbolic.unbounded.recurrences._swapped", lambda *_: 0)
    with pytest.raises(Undecided, match="disagree"):
        read(Function(function("return sum(accumulate(x)) % len(x)")), 2)
