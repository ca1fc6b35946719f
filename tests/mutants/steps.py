"""What single kernels and steps do by their docstrings, as seeded cases. They test, and prove nothing.

A decoder checks each proposal, and at short lengths a window covers most of the word. So a step can be
wrong, and still leave every result of a short code right.
"""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import combinations, product
from random import Random
from typing import Any, NamedTuple

import numpy as np

from diffvt import Certified, DiffSVT, Status, Tenengolts, TightSVT
from diffvt._codes.radix import conversion
from diffvt._kernels.shifted import Rule
from diffvt_proofs.symbolic.bits import BitSolver
from diffvt_proofs.symbolic.kernels import arrays, checked
from diffvt_proofs.symbolic.kernels.interpreter import Interpreter
from diffvt_proofs.symbolic.kernels.source import Edits
from diffvt_spec import certified, runs, shifted, tenengolts
from diffvt_spec.code import Code
from diffvt_spec.errors import ErrorModel, substitutions
from diffvt_spec.radix import digits, number
from diffvt_spec.words import Word, diff, syn, top_up, undiff

SIZES = (("WIDTH", 4), ("WINDOW", 2), ("ROUNDS", 1))


class Case(NamedTuple):
    function: str
    arguments: tuple[Any, ...]
    expected: Any
    outputs: tuple[int, ...] = ()
    """The arguments that hold the result. If there are none, it is returned."""


def broken(module: str, edits: Edits = ()) -> Case | None:
    """The first case that the module's source fails. It may raise `KernelFault` instead."""
    if module not in CASES:
        return None
    # Only the interpreter sees a result pass 64 bits before it is stored, as a change of radix might.
    interpreter = Interpreter(BitSolver(60), 2, edits=edits) if module == "radix" else None
    copy = interpreter.copy if interpreter else checked.checked_copy(SIZES, edits)
    for case in _cases(module):
        held = [_held(value, interpreter is not None) for value in case.arguments]
        got = getattr(copy.module(f"diffvt._kernels.{module}"), case.function)(*held)
        got = [held[i].cells.tolist() for i in case.outputs] if case.outputs else got
        if got != case.expected or (interpreter and interpreter.hazards):
            return case
    return None


def _held(value: Any, symbolic: bool) -> Any:
    if not isinstance(value, np.ndarray):
        return value if symbolic else checked.argument(value)
    return arrays.array(value, value.dtype) if symbolic else checked.argument(value.copy())


@cache
def _cases(module: str) -> list[Case]:
    return list(CASES[module](Random(module)))


def _word(random: Random, length: int, q: int) -> Word:
    return tuple(random.choices(range(q), k=length))


def _symbols(values: Any) -> Any:
    return np.array(values, np.uint8)


def _integers(values: Any) -> Any:
    return np.array(values, np.int64)


def _garbage(dtype: Any, *shape: int) -> Any:
    return np.full(shape, checked.GARBAGE[-1], dtype)


def _radix(random: Random) -> Iterator[Case]:
    for length, _ in product((0, 3, 12, 70), range(8)):
        old, new = (random.choices((2, 3, 8, 2**16, 2**31 - 1), k=k) for k in (length, 3))
        source = [radix - 1 for radix in old]
        arguments = _integers([[7, *source]]), 1, conversion(old, new), _garbage(np.int64, 1, 4), 1
        yield Case("convert", arguments, [[[checked.GARBAGE[-1], *digits(number(source, old), new)]]], (3,))


def _near_codewords(random: Random, code: Code, in_diff: bool) -> Iterator[tuple[Code, Word]]:
    """Encoded words with a few symbols changed, each in its own coset and now and then in the next."""
    for _ in range(150):
        coset = code.with_coset(tuple(map(random.randrange, code.residue_moduli)))
        x = coset.encode(_word(random, code.k, random.choice((2, code.q))))
        y = list(diff(x, code.q) if in_diff else x)
        for _ in range(random.randrange(3)):
            y[random.randrange(code.n)] = random.randrange(code.q)
        x = undiff(tuple(y), code.q) if in_diff else tuple(y)
        yield code.with_coset(code.label(x)) if random.random() < 0.8 else coset, x


def _extraction(name: str, coset: Code, x: Word, *between: Any) -> Case:
    arguments = _symbols([x]), *between, _garbage(np.uint8, 1, coset.k), np.array([True])
    return Case(name, arguments, [[bool(coset.contains(x) and coset.is_encoded(x))]], (len(arguments) - 1,))


def _residues(x: Word, rule: Rule) -> list[int]:
    y = diff(x, rule.q)
    return [syn(y) % (rule.q * rule.period), sum(y) // rule.unit % rule.sum_modulus]


def _mended(read: Word, sign: int, rule: Rule, label: list[int], start: int, stop: int) -> Word:
    """With one error undone, at the last place in the window that gives the label, or else at 0."""
    lost, places = (label[0] - sum(read)) % rule.q, range(len(read) + (sign > 0))
    words = [(*read[:j], *[lost] * sign, *read[j + (sign < 0) :]) for j in places]
    return next(
        (x for x in words[max(start, 0) : max(stop, 0)][::-1] if _residues(x, rule) == label), words[0]
    )


def _shifted(random: Random) -> Iterator[Case]:
    for rule, sign, _ in product((Rule(1, 0, 3, 2, 1, 4), Rule(1, 0, 3, 2, 3, 2)), (1, -1), range(600)):
        n = random.randint(1, 6)
        read, label = _word(random, n - sign, 3), _residues(_word(random, n, 3), rule)
        span = random.randint(-1, 2), random.randint(1, n + 2)
        arguments = _symbols((*read, 0)), len(read), n, rule, *label, *span, _garbage(np.uint8, n)
        yield Case("mend", arguments, [list(_mended(read, sign, rule, label, *span))], (8,))
    rule, sent = Rule(1, 0, 3, 6, 1, 4), (2, 0, 1, 1, 2, 0)
    reads, shared = _symbols([sent[1:], sent[:-1]]), (_integers([_residues(sent, rule)]), _integers([[0, 6]]))
    yield Case("restore", (reads, rule, *shared, _garbage(np.uint8, 2, 6)), [[list(sent)] * 2], (4,))
    for kind, code in (
        (DiffSVT, shifted.DiffSVT(n=18, q=3, P=1)),
        (TightSVT, shifted.TightSVT(n=9, q=3, P=4)),
    ):
        for coset, x in _near_codewords(random, code, True):
            rows: Any = kind(code.n, code.q, code.P, *coset.coset)._inner
            yield _extraction("extract", coset, x, 0, rows.rule, rows.layout)


def _shifted_lanes(random: Random) -> Iterator[Case]:
    """Five words take two tiles. Each has its own label and window, and in some no place suits both."""
    short = product((Rule(2, 0, 3, 2, 1, 4), Rule(2, 0, 3, 3, 3, 2), Rule(3, 0, 2, 5, 1, 3)), range(6, 14))
    for (rule, n), sign in product([*short, (Rule(2, 0, 256, 300, 1, 257), 700)], (1, -1)):
        t, rows = rule.t, []
        for b in range(5):
            # The first has nearly every ascent that it can have.
            x = _word(random, n, rule.q) if b else tuple(i // t % rule.q for i in range(n))
            j, start = random.randint(n // 2 * (b < 2), n - t), random.randint(-2 * t, n // 2)
            read = x[:j] + x[j + t :] if sign > 0 else x[:j] + _word(random, t, rule.q) + x[j:]
            span, word = (start, random.choice((n + 2 * t, random.randint(start, n)))), [0] * n
            label = [_residues((x if b < 3 else _word(random, n, rule.q))[row::t], rule) for row in range(t)]
            for row in range(t):
                window = (-((row - end) // t) for end in span)
                word[row::t] = _mended(read[row::t], sign, rule, label[row], *window)
            rows.append((read, [residue for pair in label for residue in pair], span, word))
        reads, labels, spans, expected = map(list, zip(*rows, strict=True))
        arguments = _symbols(reads), rule, _integers(labels), _integers(spans), _garbage(np.uint8, 5, n)
        yield Case("restore", arguments, [expected], (4,))
        labels = [[r for row in range(t) for r in _residues(tuple(x[row::t]), rule)] for x in expected]
        yield Case("label", (_symbols(expected), rule, _garbage(np.int64, 5, 2 * t)), [labels], (2,))


def _switches(random: Random) -> Iterator[Case]:
    for n, q in ((9, 2), (13, 4), (18, 3), (19, 5)):
        for coset, x in _near_codewords(random, tenengolts.Tenengolts(n=n, q=q), False):
            impl = Tenengolts(n, q, *coset.coset)
            yield _extraction("extract", coset, x, impl._plan, impl._conversions[1])
    # At n=18 the switches weigh 1, 2, 4, 8 and 15. The encoder makes 15 with the last alone.
    code = tenengolts.Tenengolts(n=18, q=5)
    for _ in range(60):
        y = list(code.encode(_word(random, code.k, 5)))
        y[2], y[4], y[8], y[15], y[17] = y[1], y[3], y[7], max(y[14] - 1, 0), max(y[16] - 1, 0)
        coset = code.with_coset(code.label(tuple(y)))
        impl = Tenengolts(18, 5, *coset.coset)
        yield _extraction("extract", coset, tuple(y), impl._plan, impl._conversions[1])


def _runs(random: Random) -> Iterator[Case]:
    for q, ell in ((2, 6), (3, 5)):
        for coset, x in _near_codewords(random, runs.RunLimiter(n=20, q=q, ell=ell), True):
            yield _extraction("unlimit", coset, x, q, ell)
    for z, start in product(product((0, 2), repeat=6), (0, 1)):
        yield Case("has_zero", (_symbols(z), start), 0 in z[start : start + 4])
    for ell, first in product((3, 11, 40), range(43)):
        x = (0,) * first + (1,) * (42 - first)
        limited = max(first, 42 - first) <= ell
        yield Case("is_limited", (_symbols([x]), ell, 1, np.array([not limited])), [[limited]], (3,))
    yield Case(
        "paste", (_symbols([1, 1, 0]), 3, 2, _garbage(np.uint8, 2), _garbage(np.uint8, 3)), [[0, 0]], (3,)
    )
    # Of two pointers that are out of order, the second is taken to be the first.
    y = (1, 2, 1, 1, 1, 0, 2, 0, 1, 0, 1, 0)
    arguments = _symbols(y), 3, 4, _garbage(np.uint8, 11), _garbage(np.uint8, 12)
    yield Case("paste", arguments, [[1, 2, *[0] * 8, 1]], (3,))


def _balls(random: Random) -> Iterator[Case]:
    for _ in range(200):
        long, size, j = _word(random, 7, 2), random.randint(1, 2), random.randint(0, 5)
        short, span = long[:j] + long[j + size :], sorted(random.sample(range(8), 2))
        starts = [i for i in range(8 - size) if long[:i] + long[i + size :] == short]
        pair = random.sample((_symbols([long]), _symbols([short])), 2)
        yield Case("locate", (*pair, _garbage(np.int64, 1, 2)), [[[starts[0], starts[-1] + size]]], (2,))
        status = Status.CORRECTED if any(span[0] <= i <= span[1] - size for i in starts) else Status.FAILED
        yield Case("judge", (*pair, _integers([span]), False, _garbage(np.uint8, 1)), [[status]], (4,))


def _certified(random: Random) -> Iterator[Case]:
    errors = "single+sub"
    impl = Certified(9, 4, errors, salt=1, checks=5)
    pool = certified.Certified(n=9, q=4, errors=ErrorModel.parse(errors), salt=1, checks=5).pool
    for word, sub, place in product(impl.encode([[0, 1, 2], [3, 3, 0]]).tolist(), (False, True), range(10)):
        read = tuple((symbol + (i == place)) % 4 for i, symbol in enumerate(word))
        sources = sum(map(pool.contains, substitutions(read, 4) if sub else [read]))
        arguments = _symbols(read), sub, impl._inverses, impl._field, _garbage(np.uint8, 9)
        yield Case("undo_substitution", arguments, sources)


def _checks(random: Random) -> Iterator[Case]:
    for amount in range(40):
        expected = top_up((0,) * 6, amount, (1, 3, 5, 6), 3)
        yield Case("top_up", (_symbols([0] * 6), amount, _integers([1, 3, 5, 6]), 3), [list(expected)], (0,))


def _locator(random: Random) -> Iterator[Case]:
    def occurrences(x: Word, t: int) -> list[int]:
        return [i for i in range(len(x)) if x[i : i + 2 * t] == (0,) * t + (1,) * t]

    def label(starts: Any, n: int) -> list[int]:
        return [len(starts) % 4, sum(n - i for i in starts) % (2 * n)]

    def labels(read: Word, n: int, j: int, t: int) -> Iterator[list[int]]:
        """Of the occurrences that lost symbols could complete, any may be counted or not."""
        size = n - len(read)
        for lost in product((0, 1), repeat=max(size, 0)):
            found = occurrences((*read[:j], *lost, *read[j + max(-size, 0) :]), t)
            unsure = [i for i in found if size > 0 and j - 2 * t < i < j + size]
            for left_out in (c for count in range(3) for c in combinations(unsure, count)):
                yield label(set(found) - set(left_out), n)

    for t, _ in product((1, 2, 3), range(150)):
        pieces = random.choices([(0,), (1,), (0,) * t + (1,) * t], k=12)
        x = sum(pieces, ())[: random.randint(t, 4 * t + 5)]
        n, found, delta = len(x), occurrences(x, t), random.randint(2 * t, 2 * t + 6)
        dense = all(occurrences(x[i : i + delta], t) for i in range(n - delta + 1))
        scratch, flags = _garbage(np.int64, 2, n + t + 1), np.array([not dense])
        given = _symbols([x]), t, delta, _garbage(np.int64, 1, 2), flags
        yield Case("label", given, [[label(found, n)], [dense]], (3, 4))
        for loses in (True, False):
            size = random.randint(1, t)
            j = random.randint(0, n - size)
            read = x[:j] + x[j + size :] if loses else x[:j] + _word(random, size, 2) + x[j:]
            count, distance = label(found, n)
            shifts = random.choice([(0, 0), (0, 0), (random.randrange(4), 0), (0, random.randrange(2 * n))])
            wanted = [(count + shifts[0]) % 4, (distance + shifts[1]) % (2 * n)]
            places = [i for i in range(min(n, len(read)) + 1) if wanted in labels(read, n, i, t)]
            arguments = _symbols([read]), n, t, _integers([wanted]), scratch, _garbage(np.int64, 1, 2)
            yield Case("locate", arguments, [[[places[0], places[-1] + size] if places else [0, 0]]], (5,))


def _substitution(random: Random) -> Iterator[Case]:
    for _ in range(300):
        x, change, lacking = (
            _word(random, random.choice((4, 5)), 3),
            random.randint(-2, 2),
            random.randrange(5),
        )
        place = next((i for i in range(len(x)) if (i + 1) * change % 5 == lacking), None)
        mended = [min(max(symbol + change * (i == place), 0), 2) for i, symbol in enumerate(x)]
        yield Case("restore", (_symbols([x]), 3, 5, _integers([[change % 5, lacking]])), [[mended]], (0,))


def _halves(_: Random) -> Iterator[Case]:
    for q in (3, 4, 5):
        columns = list(product(range(2), range(half := (q + 1) // 2)))
        rows = (_symbols([row]) for row in zip(*columns, strict=True))
        symbols = [min(upper * half + lower, q - 1) for upper, lower in columns]
        yield Case("join", (*rows, q, len(columns), _garbage(np.uint8, 1, len(columns))), [[symbols]], (4,))


CASES: dict[str, Callable[[Random], Iterator[Case]]] = {
    "balls": _balls,
    "certified": _certified,
    "checks": _checks,
    "halves": _halves,
    "locator": _locator,
    "radix": _radix,
    "runs": _runs,
    "shifted": _shifted,
    "shifted_lanes": _shifted_lanes,
    "sums": _substitution,
    "switches": _switches,
}
