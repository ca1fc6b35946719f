"""Seeded words, which are hard or random, and seeded errors."""

from collections.abc import Iterator, Sequence
from itertools import chain, groupby, product
from random import Random

from diffvt_proofs.core.estimates import error_count, listing_seconds, reach
from diffvt_proofs.core.shapes import Shape, shapes_of
from diffvt_spec.code import Code
from diffvt_spec.errors import SINGLE, ErrorModel, Errors
from diffvt_spec.other_errors import STEPS, AtMost, Either, Free, Then
from diffvt_spec.words import Word, undiff


def hard_words(length: int, q: int) -> list[Word]:
    """The largest sum, the longest run of zeros, the largest syndrome, and a stretch of period 2."""
    top = (q - 1,) * length
    return [top, (0,) * length, undiff(top, q), ((0, q - 1) * length)[:length]]


def random_words(length: int, q: int, random: Random) -> Iterator[Word]:
    """Without end, and in turn: uniform, mostly zeros, and constant at one end."""
    while True:
        yield tuple(random.choices(range(q), k=length))
        yield tuple(random.choices((0, q - 1), (3, 1), k=length))
        cut = random.randint(0, length)
        ending = (*random.choices(range(q), k=cut), *[random.choice((0, q - 1))] * (length - cut))
        yield ending[:: random.choice((1, -1))]


def sample_words(length: int, q: int, random: Random) -> Iterator[Word]:
    """Hard and random words in turn, one with a long run inside, and then random ones."""
    others = random_words(length, q, random)
    yield from chain.from_iterable(zip(hard_words(length, q), others, strict=False))
    x, end = tuple(random.choices(range(q), k=length)), length // 20
    yield (*x[:end], *[random.randrange(q)] * (length - 2 * end), *x[length - end :])
    yield from others


def few_words(n: int, q: int, count: int) -> list[Word]:
    """The same words each time: the two extremes among random ones."""
    rng = Random(0)
    words = [tuple(rng.choices(range(q), k=n)) for _ in range(count - 2)]
    return [*words[:1], (0,) * n, (q - 1,) * n, *words[1:]]


def takes_every_shape(errors: Errors, n: int, most: int) -> bool:
    return errors.has_shapes and error_count(errors, n, 1) <= most and listing_seconds(errors, n) < 2


def sample_shapes(errors: Errors, n: int, random: Random, most: int) -> Sequence[Shape]:
    """Every error at every place; or if there are more than `most`, some at random."""
    if takes_every_shape(errors, n, most):
        return shapes_of(errors, n)
    count = max(1, min(most, 4_000_000 // n))
    return sorted(
        {_random_error(errors, tuple(range(1, n + 1)), random) for _ in range(count)}, key=_by_length
    )


def _by_length(shape: Shape) -> tuple[int, Shape]:
    return len(shape), shape


def _random_error(errors: Errors, x: Shape, random: Random) -> Shape:
    match errors:
        case Either(first, second):
            return _random_error(random.choice((first, second)), x, random)
        case Then(first, second):
            return _random_error(second, _random_error(first, x, random), random)
        case Free(t):
            return (_random_error(AtMost("edits", t), x, random) + (0,) * len(x))[: len(x)]
        case ErrorModel("indels", t) | AtMost(t=t):
            for _ in range(min(t, 2 * len(x))):
                x = _random_error(STEPS[errors.kind] if isinstance(errors, AtMost) else SINGLE, x, random)
            return x
    # One error touches a short stretch. Now and then that lies at an end.
    size = min(len(x), reach(errors) + 1)
    start = random.choices((0, len(x) - size, random.randint(0, len(x) - size)), (1, 1, 14))[0]
    stretch = (x[start + i - 1] if i else 0 for i in random.choice(shapes_of(errors, size)))
    return (*x[:start], *stretch, *x[start + size :])


def window_for(code: Code, shape: Shape, random: Random) -> int | None:
    """A window that holds the error, if the code needs one; −1 if none does."""
    if code.window_size is None:
        return None
    place = next((j for j, i in enumerate(shape) if i != j + 1), len(shape))
    size = abs(len(shape) - code.n)
    first = max(0, place + size - code.window_size)
    return -1 if first > place else random.randint(first, min(place, code.n))


def damaged(x: Word, shape: Shape, q: int, random: Random) -> Word:
    """The read. A new symbol is random, or repeats its neighbour, which makes the error hardest to place."""
    read: list[int] = []
    for i in shape:
        read.append(x[i - 1] if i else read[-1] if read and random.random() < 0.25 else random.randrange(q))
    return tuple(read)


def _takes_every_symbol(code: Code, most: int) -> bool:
    return takes_every_shape(code.errors, code.n, most) and error_count(code.errors, code.n, code.q) <= most


def errors_tried(code: Code, most: int, every_symbol: bool = False) -> str:
    """For a scope: what a sample with this many reads of a word does to it."""
    if every_symbol and _takes_every_symbol(code, most):
        text = "every error at every place"
    elif takes_every_shape(code.errors, code.n, most):
        text = "every place with random new symbols"
    else:
        text = "random errors"
    return text + ", random windows" * bool(code.window_size)


def sample_reads(code: Code, x: Word, random: Random, most: int) -> list[tuple[Word, int | None]]:
    """Reads in the ball of x, each with its window: all of them, if there are at most so many."""
    if not code.errors.has_shapes:
        ball = sorted(code.ball(x))
        return [(read, None) for read in random.sample(ball, min(most, len(ball)))]
    every, reads = _takes_every_symbol(code, most), dict[tuple[Word, int | None], None]()
    for shape in sample_shapes(code.errors, len(x), random, most):
        if (window := window_for(code, shape, random)) != -1:
            ways = product(*([x[i - 1]] if i else range(code.q) for i in shape)) if every else ()
            reads |= dict.fromkeys((read, window) for read in ways or [damaged(x, shape, code.q, random)])
    return list(reads)


def near_misses(
    code: Code, reads: list[tuple[Word, int | None]], random: Random, count: int
) -> list[tuple[Word, int | None]]:
    """Reads of each length in the ball, with one more error. Some lie in a ball all the same."""
    alike = [list(group) for length, group in groupby(sorted(reads, key=_length), _length) if length]
    found = []
    for i in range(count if alike else 0):
        read, window = random.choice(alike[i % len(alike)])
        place = random.choices((0, len(read) - 1, random.randrange(len(read))), (1, 1, 8))[0]
        other = (read[place] + random.randrange(1, code.q)) % code.q
        moved = [*read[:place], *read[place + 1 :]]
        moved.insert(random.randint(0, len(moved)), random.choice((read[place], other)))
        ways = (*read[:place], other, *read[place + 1 :]), tuple(moved), (other,) * len(read)
        found.append((random.choices(ways, (12, 7, 1))[0], window))
    known = set(reads)
    return [pair for pair in dict.fromkeys(found) if pair not in known]


def _length(pair: tuple[Word, int | None]) -> int:
    return len(pair[0])
