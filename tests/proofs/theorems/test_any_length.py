"""The run on words of unknown length means what Python means.

Each test builds the terms once, with every size unknown, and evaluates them by their definitions alone.
"""

import operator
import random
from collections import namedtuple
from copy import copy
from functools import cache
from itertools import accumulate, count, pairwise, product
from math import gcd

import pytest

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.theorems.logic import Function, Integer, Logic, Table, number, variables_of
from diffvt_proofs.theorems.semantics.spec.interpreter import Spec
from diffvt_proofs.theorems.semantics.spec.values import Blocks, Whole
from diffvt_proofs.theorems.semantics.symbols import Unknowns
from diffvt_proofs.theorems.statements.scope import with_unknowns
from diffvt_proofs.theorems.statements.statement import by_function
from diffvt_spec.baselines import Schoeny, Wang
from diffvt_spec.diff_vt import DiffVT
from diffvt_spec.errors import ErrorModel
from diffvt_spec.interleaved import Planes, Rows
from diffvt_spec.runs import RunLimiter
from diffvt_spec.shifted import SVT, DiffSVT, TightSVT
from diffvt_spec.tenengolts import Tenengolts
from diffvt_spec.vt import VT, Levenshtein

OPERATORS = {
    "+": operator.add,
    "*": operator.mul,
    "-": operator.sub,
    "div": lambda a, m: a // m if m > 0 else 0,
    "mod": lambda a, m: a % m if m > 0 else 0,
    "=": operator.eq,
    "<=": operator.le,
    "<": operator.lt,
    ">=": operator.ge,
    ">": operator.gt,
    "not": operator.not_,
}


@cache
def definition(name):
    """The right side of an equation; or of a choice, its condition."""
    formula = Logic(None).definition(name).formula
    return formula.parts[formula.name == "="]


class Run:
    """The spec of a code whose parameters are unknowns."""

    def __init__(self, sample):
        self.code = with_unknowns(sample, ())
        self.spec, self.n = Spec(self.code, Unknowns()), self.code.n
        self.q = self.spec.get(self.code, "q")

    def word(self, name, length):
        return Whole(length, Table(name))


Applied = namedtuple("Applied", "name arguments")


class World:
    """Plain values for the unknowns of a run. A table is a word, or a symbol with its arguments."""

    def __init__(self, code, **words):
        self.known, self.words, self.places = {}, words, [*range(4 * code.n + 9), -1]
        optional = {name: getattr(code, name, None) for name in ("N", "ell", "P")}
        self.variables = {**vars(code), "T": code.errors.t}
        self.variables |= {name: value or 0 for name, value in optional.items()}
        self.variables |= {f"{name}_given": value is not None for name, value in optional.items()}

    def given(self, **values):
        other = copy(self)
        other.variables = self.variables | values
        return other

    def __call__(self, term):
        return term if isinstance(term, int) else self._value(term, ())

    def _value(self, term, blanks):
        name, parts = term.name, term.parts
        if not isinstance(name, str):
            return blanks[name[0]] if term.blanks else name
        values = (self._value(part, blanks) for part in parts)
        if name == "ite":
            return self._value(parts[1] if next(values) else parts[2], blanks)
        if name in ("and", "or"):
            return (all if name == "and" else any)(values)
        if name == "=>":
            return not next(values) or next(values)
        if name in OPERATORS:
            return OPERATORS[name](*values)
        if not parts:
            return self.words[name] if name in self.words else self.variables[name]
        arguments = tuple(values)
        if name != "at":
            return Applied(name, arguments) if isinstance(term, Table) else self._apply(name, arguments)
        table, k = arguments
        if isinstance(table, Applied):
            return self._apply(table.name, (*table.arguments, k))
        return table[k] if 0 <= k < len(table) else 0

    def _apply(self, name, arguments):
        if (name, arguments) not in self.known:
            if Function(name, ()).kind == "choice":  # The least that meets the condition.
                count = Logic(None).definition(name).formula.blanks - len(arguments)
                tried = product(self.places, repeat=count)
                meeting = (each for each in tried if self._value(definition(name), (*arguments, *each)))
                self.known[name, arguments] = next(meeting, (0,))[0]
            else:
                self.known[name, arguments] = self._value(definition(name), arguments)
        return self.known[name, arguments]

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
                other.words = self.words | {str(word.table): symbols}
                yield other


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
    run, rng = Run(code), random.Random(0)
    x, window = run.word("x", run.n), Integer("window") if code.window_size else None
    label, ball = run.spec(run.code.label, x), run.spec(run.code.ball, x, window)
    for start in range(-1, code.n + 2) if code.window_size else [None] * 2:
        word = random_word(rng, code.n, code.q)
        world = World(code, x=word)
        world.variables["window"] = start
        assert world.word(label) == code.label(word)
        assert world.ball(ball, max(code.n, code.q)) == code.ball(word, start)


def test_the_encoder():
    run, rng = Run(DiffVT(n=1, q=2)), random.Random(0)
    k = run.spec.get(run.code, "k")
    x = run.spec(run.code.encode, run.word("message", k))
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
        world = World(code, message=message)
        assert world(k) == code.k > 0
        assert world.word(x) == code.encode(message)


def test_contains_with_an_unknown_number_of_rows():
    run = Run(Schoeny(n=1, q=2, t=1))
    contains = run.spec(run.code.contains, run.word("x", run.n))
    code, answers = Schoeny(n=5, q=2, t=2, ell=2), []
    for word in [(0, 0, 0, 0, 0), (1, 1, 1, 0, 0), (1, 1, 0, 1, 1), (1, 0, 1, 0, 1), (0, 1, 1, 0, 0)]:
        answers.append(World(code, x=word)(contains))
        assert answers[-1] == code.contains(word)
    code = Schoeny(n=2, q=2, t=1, ell=1)
    for word in product(range(2), repeat=2):
        answers.append(World(code, x=word)(contains))
        assert answers[-1] == code.contains(word)
    code = Schoeny(n=3, q=2, t=3)
    assert World(code, x=(0, 0, 0))(contains) == code.contains((0, 0, 0)) is True
    assert False in answers


def test_the_shifted_encoder():
    code, message = DiffSVT(n=12, q=2, P=1, a=3, b=2), (1, 0, 0, 1, 1, 1, 0, 1)
    run = Run(code)
    k = run.spec.get(run.code, "k")
    x = run.spec(run.code.encode, run.word("message", k))
    world = World(code, message=message)
    assert (world(k), world.word(x)) == (8, code.encode(message))


def test_the_limiter():
    code = RunLimiter(n=5, q=3, ell=2)
    run = Run(code)
    x = run.spec(run.code.encode, run.word("message", run.n - 1))
    for message in [(1, 2, 0, 0), (0, 0, 1, 2), (0, 0, 0, 0)]:
        world = World(code, message=message)
        assert world.word(x) == code.encode(message)


def test_a_comprehension_whose_body_has_a_sum():
    def nested(x, q):
        return tuple(sum(a * b for b in x) for a in x)

    run, word = Run(DiffVT(n=1, q=2)), (2, 0, 1)
    result = run.spec(nested, run.word("x", run.n), run.q)
    world = World(DiffVT(n=3, q=3), x=word)
    assert world.word(result) == (6, 0, 3)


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


def sums_in_a_set(x, q):
    values = {sum(symbol * i for symbol in x) for i in range(q)}
    return tuple(1 * (v in values) for v in range(q + q))


def loop_in_a_loop(x, q):
    total = 0
    for symbol in x:
        m = 0
        while m * m < total + symbol:
            m += 1
        total += m
    return (*x[:0], total)


def searching(x, q):
    c, s = next((c, s) for c in count(q, 2) for s in range(1, c) if c * s > len(x) + x[0])
    return (*x[:0], c, s, max({x[0], x[-1], 1}), [symbol >= x[-1] for symbol in x].index(True))


@pytest.mark.parametrize(
    "function",
    [sums_in_a_set, loop_in_a_loop, searching, odd_slices, running, counting, strided, collecting, early],
)
def test_other_python(function):
    run, rng = Run(DiffVT(n=1, q=2)), random.Random(0)
    result = run.spec(function, run.word("x", run.n), run.q)
    for n in range(1, 12):
        word = random_word(rng, n, 3)
        assert World(DiffVT(n=n, q=3), x=word).word(result) == function(word, 3)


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
        *(never_ending, drawing_twice, skipping, comparing),
    ],
)
def test_what_the_model_would_get_wrong_is_refused(function):
    run = Run(DiffVT(n=1, q=2))
    with pytest.raises(Undecided, match="cannot be run on words of unknown length"):
        run.spec(function, run.word("x", run.n), run.q)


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
def test_a_run_that_goes_wrong_has_a_false_demand(function):
    run = Run(DiffVT(n=1, q=2))
    run.spec(function, run.word("x", run.n), run.q)
    demands = dict(by_function(run.spec.demands.values()))[f"{function.__name__} runs without error"]
    names = {str(each) for each in variables_of(demands)} - {"x", "n", "q"}
    worlds = (World(DiffVT(n=1, q=2), x=(0,)).given(**dict.fromkeys(names, value)) for value in range(3))
    assert not all(world(demands) for world in worlds)
