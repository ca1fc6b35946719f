"""The run on words of unknown length means what Python means.

Each test builds the terms once, with every size unknown, and evaluates them by their definitions alone.
"""

import operator
import random
from copy import copy
from functools import cache
from itertools import accumulate, count, pairwise, product
from math import gcd, prod

import pytest
import z3

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.theorems.induction.numerals import numerals
from diffvt_proofs.theorems.induction.setting import Setting
from diffvt_proofs.theorems.induction.solver import Failed, Solver
from diffvt_proofs.theorems.semantics.theory import number
from diffvt_proofs.theorems.semantics.values import Blocks, Seq
from diffvt_spec.baselines import Schoeny, Wang
from diffvt_spec.diff_vt import DiffVT
from diffvt_spec.errors import ErrorModel
from diffvt_spec.interleaved import Planes, Rows
from diffvt_spec.runs import RunLimiter
from diffvt_spec.shifted import SVT, DiffSVT, TightSVT
from diffvt_spec.tenengolts import Tenengolts
from diffvt_spec.vt import VT, Levenshtein
from diffvt_spec.words import ceil_log

OPERATORS = {
    z3.Z3_OP_ADD: lambda *terms: sum(terms),
    z3.Z3_OP_MUL: lambda *terms: prod(terms),
    z3.Z3_OP_SUB: operator.sub,
    z3.Z3_OP_UMINUS: operator.neg,
    z3.Z3_OP_EQ: operator.eq,
    z3.Z3_OP_DISTINCT: operator.ne,
    z3.Z3_OP_LE: operator.le,
    z3.Z3_OP_LT: operator.lt,
    z3.Z3_OP_GE: operator.ge,
    z3.Z3_OP_GT: operator.gt,
    z3.Z3_OP_NOT: operator.not_,
    z3.Z3_OP_TRUE: lambda: True,
    z3.Z3_OP_FALSE: lambda: False,
}


TREES = {}


def tree(term):
    """A term as nested tuples, which are much quicker to walk."""
    if (key := term.get_id()) not in TREES:
        name = term.as_long() if z3.is_int_value(term) else term.decl().name()
        TREES[key] = term.decl().kind(), name, [tree(part) for part in term.children()], term
    return TREES[key]


@cache
def definition(theory, name, arguments):
    (rule,) = theory.definitions[name]
    left, right = rule.instance(*map(z3.IntVal, arguments)).children()
    return right if left.decl().name() == name else left


@cache
def said_of(theory, name, k):
    return theory.choices[name](z3.IntVal(k))


class World:
    """Plain values for the unknowns of a setting."""

    def __init__(self, setting, code, **words):
        self.setting, self.known, self.places = setting, {}, range(-1, code.n + 1)
        self.functions = {
            "remainder": operator.mod,
            "quotient": operator.floordiv,
            "inverse": lambda p, q: pow(p, -1, q),
            "ceil_log": ceil_log,
            **{
                name: lambda k, word=word: word[k] if 0 <= k < len(word) else 0
                for name, word in words.items()
            },
        }
        optional = {name: getattr(code, name, None) for name in ("N", "ell", "P")}
        self.variables = {**vars(code), "T": code.errors.t}
        self.variables |= {name: value or 0 for name, value in optional.items()}
        self.variables |= {f"{name}_given": value is not None for name, value in optional.items()}

    def given(self, **values):
        other = copy(self)
        other.known, other.variables = dict(self.known), self.variables | values
        return other

    def __call__(self, term):
        return term if isinstance(term, int) else self._value(tree(term))

    def _value(self, node):
        kind, name, parts, term = node
        if kind == z3.Z3_OP_ANUM:
            return name
        if kind == z3.Z3_OP_ITE:
            return self._value(parts[1] if self._value(parts[0]) else parts[2])
        if kind in (z3.Z3_OP_AND, z3.Z3_OP_OR):
            return (all if kind == z3.Z3_OP_AND else any)(map(self._value, parts))
        if kind == z3.Z3_OP_IMPLIES:
            return not self._value(parts[0]) or self._value(parts[1])
        arguments = tuple(map(self._value, parts))
        if kind in OPERATORS:
            return OPERATORS[kind](*arguments)
        if name in self.variables:
            return self.variables[name]
        if (name, arguments) not in self.known:
            self.known[name, arguments] = self._apply(term, name, arguments)
        return self.known[name, arguments]

    def _apply(self, term, name, arguments):
        if name in self.functions:
            return self.functions[name](*arguments)
        if name.startswith("source"):
            return next((j for j in range(arguments[0] + 1) if self.variables["q"] ** j == arguments[0]), 0)
        if name in self.setting.theory.choices:  # Any value will do, if all that is said of it is true.
            said = [said_of(self.setting.theory, name, k) for k in self.places]
            return next(w for w in self.places if all(map(self.given(**{name: w}), said)))
        if name.startswith("first"):
            said = self.setting.theory.unfolded(term).formula
            return next(i for i in self.places if self.given(**{name: i})(said))
        if name.startswith("rounds"):
            (loop,) = (loop for loop in self.setting.spec.loops.values() if loop.end.eq(term))
            return next(t for t in count() if self(loop.stopped(t)))
        return self(definition(self.setting.theory, name, arguments))

    def items(self, value):
        if isinstance(value, Blocks):
            return [item for block in self.items(value.blocks) for item in self.items(block)]
        return value if isinstance(value, tuple) else [value.at(number(k)) for k in range(self(value.length))]

    def word(self, value):
        return tuple(map(self, self.items(value)))

    def ball(self, choices, largest):
        reads = set()
        for option in choices.options:
            for values in product(range(-1, largest + 2), repeat=len(option.variables)):
                world = self.given(**dict(zip(map(str, option.variables), values, strict=True)))
                if world(option.condition):
                    reads |= {other.word(option.value) for other in world.picking(option.words)}
        return reads

    def picking(self, words):
        if not words:
            yield self
        for word in words:
            for symbols in product(range(self(word.radix)), repeat=self(word.length)):
                other = self.given()
                other.functions = self.functions | {word.function.name: symbols.__getitem__}
                yield other


def with_logarithms(code):
    setting = Setting(code, lambda obligation: None)
    setting.spec.stand_ins |= numerals(setting).stand_ins(setting.spec)
    return setting


def random_word(rng, n, q):
    return tuple(rng.randrange(q) for _ in range(n))


@pytest.mark.parametrize(
    "code",
    [
        DiffVT(n=1, q=2),
        DiffVT(n=4, q=3, p=2, N=6),
        VT(n=4),
        VT(n=3, sub=1),
        DiffSVT(n=4, q=2, P=2),
        TightSVT(n=3, q=3, P=1),
        Tenengolts(n=4, q=3),
        SVT(n=3, q=3, P=2),
        Levenshtein(n=4),
        Rows(n=4, q=2, t=3),
        Planes(n=2, q=3, errors=ErrorModel("burst", 2, sub=True)),
        Wang(n=2, q=5, ell=2),
    ],
    ids=repr,
)
def test_labels_and_balls(code):
    setting, rng = with_logarithms(code), random.Random(0)
    x, window = setting.word("x", setting.n), z3.Int("window") if code.window_size else None
    label, ball = setting.spec(setting.code.label, x), setting.spec(setting.code.ball, x, window)
    for start in range(-1, code.n + 2) if code.window_size else [None] * 2:
        word = random_word(rng, code.n, code.q)
        world = World(setting, code, x=word)
        world.variables["window"] = start
        assert world.word(label) == code.label(word)
        assert world.ball(ball, max(code.n, code.q)) == code.ball(word, start)


def test_the_encoder():
    setting, rng = Setting(DiffVT(n=1, q=2), None), random.Random(0)
    k = setting.spec.get(setting.code, "k")
    x = setting.spec(setting.code.encode, setting.word("message", k))
    for n, q, N in [
        (3, 3, None),
        (4, 2, None),
        (5, 2, None),
        (5, 4, None),
        (9, 3, None),
        (8, 3, 14),
        (7, 5, 7),
    ]:
        p = rng.choice([p for p in range(1, q) if gcd(p, q) == 1])
        code = DiffVT(n=n, q=q, N=N, p=p, a=rng.randrange(q * (N or n)))
        message = random_word(rng, code.k, q)
        world = World(setting, code, message=message)
        assert world(k) == code.k > 0
        assert world.word(x) == code.encode(message)


def test_contains_with_an_unknown_number_of_rows():
    setting = with_logarithms(Schoeny(n=1, q=2, t=1))
    contains = setting.spec(setting.code.contains, setting.word("x", setting.n))
    code, answers = Schoeny(n=5, q=2, t=2, ell=2), []
    for word in [(0, 0, 0, 0, 0), (1, 1, 1, 0, 0), (1, 1, 0, 1, 1), (1, 0, 1, 0, 1), (0, 1, 1, 0, 0)]:
        answers.append(World(setting, code, x=word)(contains))
        assert answers[-1] == code.contains(word)
    code = Schoeny(n=2, q=2, t=1, ell=1)
    for word in product(range(2), repeat=2):
        answers.append(World(setting, code, x=word)(contains))
        assert answers[-1] == code.contains(word)
    code = Schoeny(n=3, q=2, t=3)
    assert World(setting, code, x=(0, 0, 0))(contains) == code.contains((0, 0, 0)) is True
    assert False in answers


def test_the_shifted_encoder():
    code, message = DiffSVT(n=12, q=2, P=1, a=3, b=2), (1, 0, 0, 1, 1, 1, 0, 1)
    setting = with_logarithms(code)
    k = setting.spec.get(setting.code, "k")
    x = setting.spec(setting.code.encode, setting.word("message", k))
    world = World(setting, code, message=message)
    assert (world(k), world.word(x)) == (8, code.encode(message))


def test_the_limiter():
    code = RunLimiter(n=5, q=3, ell=2)
    setting = with_logarithms(code)
    x = setting.spec(setting.code.encode, setting.word("message", setting.n - 1))
    for message in [(1, 2, 0, 0), (0, 0, 1, 2), (0, 0, 0, 0)]:
        world = World(setting, code, message=message)
        for t in range(message.count(0) // 2 + 1):  # In order, so that no round is worked out twice.
            world.word(setting.spec.loops["limit_runs"].only(Seq, t))
        assert world.word(x) == code.encode(message)


def test_a_table_holds_the_results_of_a_body_with_a_sum():
    def nested(x, q):
        return tuple(sum(a * b for b in x) for a in x)

    setting, word = Setting(DiffVT(n=1, q=2), None), (2, 0, 1)
    result = setting.spec(nested, setting.word("x", setting.n), setting.q)
    world = World(setting, DiffVT(n=3, q=3), x=word)
    world.functions["table"] = nested(word, 3).__getitem__
    assert world.word(result) == (6, 0, 3)
    assert all(world(setting.spec.items_of[result.function].entry(k).formula) for k in range(3))


def strided(x, q):
    first, *rest = x
    rows = [x[i::q] for i in range(q)]
    return (*rows[1], first, *rest[:-1], len(range(1, len(x), q)), *(0,) * q, min(q, len(x)))


def collecting(x, q):
    def twice(value):
        return 2 * value + q

    kept = []
    for symbol in reversed(x):
        kept.append(twice(symbol))
    ends = list(accumulate(b - a for a, b in pairwise(x)))
    return (*kept, *ends)


def early(x, q):
    if any(symbol == q - 1 for symbol in x[:2]):
        return x[:1]
    return (1 * all(x[:3]), dict(zip((1, q), (5, 7), strict=True)).get(len(x), 9))


def odd_slices(x, q):
    *rest, last = x
    return (last, *x[2:5], *x[7:3], *rest[::-1], x[-1] // q, -x[0] % q, len(x[9:]))


def running(x, q):
    return tuple(accumulate(x, lambda a, b: 2 * a - b if a < q or b == 1 else not b))


def counting(x, q):
    best, total = 0, 0
    for i, symbol in enumerate(x):
        if total > q + 2:
            break
        total += symbol
        best = i if symbol and total != 3 else best
    return (*x[:0], best, total)


@pytest.mark.parametrize("function", [odd_slices, running, counting, strided, collecting, early])
def test_other_python(function):
    setting, rng = Setting(DiffVT(n=1, q=2), None), random.Random(0)
    result = setting.spec(function, setting.word("x", setting.n), setting.q)
    for n in range(1, 12):
        word = random_word(rng, n, 3)
        assert World(setting, DiffVT(n=n, q=3), x=word).word(result) == function(word, 3)


def aliased(x, q):
    a = list(x)
    b = a
    a[0] = 1
    return b


def changes_its_argument(x, q):
    x[0] = 1


def spent(x, q):
    return twice(symbol for symbol in x)


def twice(symbols):
    return sum(symbols) + sum(symbols)


def bound_late(x, q):
    symbols = (symbol + q for symbol in x)
    q = 0
    return sum(symbols)


def branching(x, q):
    size = 1
    if len(x) > 1000:
        size = 0
    return size


def closing_late(x, q):
    def shifted(symbol):
        return symbol + q

    q = 0
    return shifted(x[0])


def sums_in_a_set(x, q):
    return {sum(symbol * i for symbol in x) for i in range(q)}


def never_ending(x, q):
    return {i for i in count(0, 1) if i < q}


def drawing_twice(x, q):
    symbols = iter(x)
    return tuple(next(symbols) + next(symbols) for _ in x)


def skipping(x, q):
    for symbol in x:
        if symbol:
            continue


def comparing(x, q):
    return x == x[::-1]


@pytest.mark.parametrize(
    "function",
    [
        *(aliased, changes_its_argument, spent, bound_late, closing_late, branching),
        *(sums_in_a_set, never_ending, drawing_twice, skipping, comparing),
    ],
)
def test_what_the_model_would_get_wrong_is_refused(function):
    setting = Setting(DiffVT(n=1, q=2), None)
    with pytest.raises(Undecided, match="cannot be run on words of unknown length"):
        setting.spec(function, setting.word("x", setting.n), setting.q)


def past_the_end(x, q):
    return x[1]


def by_zero(x, q):
    return q % x[0]


def uneven(x, q):
    return sum(a * b for a, b in zip(x, x[2:], strict=True))


def exhausted(x, q):
    symbols = iter(x)
    return tuple(next(symbols) for _ in range(len(x) + 1))


def endless(x, q):
    m = 0
    while m >= 0:
        m += 1


def beyond_n(x, q):
    return sum({len(x) + 1})


def in_one_row(x, q):
    return [x[i::q][0] for i in range(q)]


def never_found(x, q):
    return next(c for c in count(q, q) for s in range(q) if c < s)


def absent(x, q):
    return [symbol > 0 for symbol in x].index(True)


@pytest.mark.parametrize(
    "function", [past_the_end, by_zero, uneven, exhausted, endless, beyond_n, in_one_row, never_found, absent]
)
def test_a_run_that_can_go_wrong_fails_an_obligation(function):
    setting = Setting(DiffVT(n=1, q=2), Solver(10, []).decide)
    setting.spec(function, setting.word("x", setting.n), setting.q)
    with pytest.raises(Failed, match=f"{function.__name__} runs without error"):
        setting.finish()
