"""Seeded trials at any length. They test, and prove nothing: no verdict of `proved` rests on them."""

from collections.abc import Iterator
from itertools import chain, cycle, islice
from random import Random

from diffvt_proofs.core.checks import Check
from diffvt_proofs.core.estimates import ball_size
from diffvt_proofs.core.results import Counterexample
from diffvt_proofs.core.samples import hard_words, random_words
from diffvt_proofs.core.shapes import Group, groups
from diffvt_proofs.core.trials import Answer, Trial, answer
from diffvt_proofs.symbolic.kernels.checked import checked_copy
from diffvt_proofs.symbolic.kernels.source import Sizes, edits_of
from diffvt_spec.code import Code
from diffvt_spec.words import Word

SEARCHED = 20_000
"""The most symbols in a ball that the spec is asked to search."""


def trials(code: Code, rows: int, count: int = 4, seed: int = 0) -> Iterator[Trial]:
    """In `count` cosets: a batch of messages, a batch of reads of each length, and one of mixed lengths."""
    random = Random(f"{seed} {code.n} {code.q} {rows}")
    messages, candidates = (
        chain(hard_words(length, code.q)[::2], random_words(length, code.q, random))
        for length in (code.k, code.n)
    )
    for _ in range(count):
        x = next(candidates)
        x = next(filter(code.admits, (x, *islice(candidates, 0 if code.admits(x) else 200))), x)
        coset = code.with_coset(code.label(x))
        batch = tuple(islice(messages, rows))
        if code.k:
            batch = tuple(filter(coset.accepts, batch)) or batch[:1]
            yield Trial(coset, batch, encoding=True)
        members = [x] * coset.contains(x) + [coset.encode(m) for m in batch if code.k and coset.accepts(m)]
        # Codewords that the encoder never makes have to be told from those that it does.
        members += islice(filter(coset.contains, islice(candidates, 60 * (code.n <= 16))), rows)
        window = random.choice([group.window for group in groups(code)])
        mixed: list[tuple[Word, Answer]] = []
        for group in (group for group in groups(code) if group.window == window):
            random.shuffle(members)
            others = [other for other in groups(code) if other.length == group.length]
            cases = [
                _case(coset, word, group, others, random) for word in islice(cycle(members or [x]), rows)
            ]
            mixed += cases[:2]
            yield _trial(coset, cases, window)
        n, t = code.n, code.errors.t
        for length in (length for length in (n - t - 1, n + t + 1, n + t + 2) if length >= 0):
            mixed.append(((0,) * length, answer(coset, (0,) * length, None, None)))
        yield _trial(coset, random.sample(mixed, len(mixed)), window)


def counterexample(check: Check, rows: int, sizes: Sizes = (), count: int = 4) -> Counterexample | None:
    """The first trial that the kernels' source fails, with its indices and casts checked."""
    assert check.build
    copy = checked_copy(sizes, edits_of(check))
    found = (t.counterexample(copy.twin(check.build(t.coset))) for t in trials(check.code, rows, count))
    return next(filter(None, found), None)


def _trial(coset: Code, cases: list[tuple[Word, Answer]], window: int | None) -> Trial:
    reads, answers = zip(*cases, strict=True)
    return Trial(coset, reads, window=window, known=answers)


def _case(coset: Code, x: Word, group: Group, others: list[Group], random: Random) -> tuple[Word, Answer]:
    """The word after one error; or now and then, one outside the window, or a substitution as well."""
    source = group if random.random() < 0.7 else random.choice(others)
    shape = random.choice(
        random.choice((source.shapes, source.shapes, (source.shapes[0], source.shapes[-1])))
    )
    read = [x[i - 1] if i else random.randrange(coset.q) for i in shape]
    if read and (random.random() < 0.3 or not coset.contains(x)):
        read[random.randrange(len(read))] = random.randrange(coset.q)
    elif coset.contains(x) and source is group:
        return tuple(read), answer(coset, tuple(read), x, x)
    small = ball_size(coset) * coset.n <= SEARCHED
    return tuple(read), Trial(coset, (tuple(read),), window=group.window).answers[0] if small else {}
