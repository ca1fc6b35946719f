"""When an obligation fails, look for a word on which the source fails, with its indices and casts checked."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import cycle, islice
from random import Random
from typing import Any

from diffvt_proofs.bounded.kernels import samples
from diffvt_proofs.core.checks import Check, parameters
from diffvt_proofs.core.results import Counterexample
from diffvt_proofs.core.samples import sample_words
from diffvt_proofs.core.trials import Trial, answer
from diffvt_proofs.symbolic.kernels.checked import checked_copy
from diffvt_proofs.symbolic.kernels.source import edits_of
from diffvt_spec.code import Code
from diffvt_spec.interleaved import Planes

LONGEST = 20_000
"""Longer words take too long as plain Python."""

_FOUR_LANES = (("ROUNDS", 1),)
_ROWS = (3, 5)
"""Too few for a tile of four lanes, and enough for two that overlap."""


def anywhere(check: Check, example: dict[str, int]) -> Counterexample | None:
    """At working lengths, in a short code, over wide alphabets, at the lanes' limit, and where z3 failed."""
    limit = checked_copy(edits=edits_of(check)).module("diffvt._kernels.tiles").LONGEST
    lengths = {example.get(name, 0) + more for name in ("n.1", "length.1") for more in (0, 1, -1)}
    wide = 4 if isinstance(check.code, Planes) else max(example.get("q.1", 4), 2)
    odd = [(n, q) for n in sorted(lengths) if 12 < n <= LONGEST for q in sorted({4, wide})]
    for n, q in ((150, 4), (300, 4), (12, 4), (600, 256), (600, 65536), (limit, 256), *odd):
        change: dict[str, Any] = {"n": n, "q": q, "N": None, "t": 2}
        code = replace(check.code, **{k: value for k, value in change.items() if k in parameters(check.code)})
        if found := at_its_size(replace(check, code=code)):
            return found | {k: value for k, value in parameters(code).items() if k in ("n", "q", "t")}
    return None


def at_its_size(check: Check) -> Counterexample | None:
    """At the check's own parameters."""
    assert check.build
    code, copy = check.code, checked_copy(_FOUR_LANES, edits_of(check))
    is_long = code.n > 100 and code.k and not code.window_size
    for rows in _ROWS if code.n <= LONGEST else ():
        for trial in (_long_trials if is_long else samples.trials)(code, rows):
            if found := trial.counterexample(copy.twin(check.build(trial.coset))):
                return found | {"sizes": "ROUNDS=1"}
    return None


def _long_trials(code: Code, rows: int) -> Iterator[Trial]:
    """Hard and random messages, each with an error of each size at some place."""
    random = Random(f"{code.n} {code.q}")
    messages = tuple(islice(sample_words(code.k, code.q, random), rows))
    words = list(map(code.encode, messages))
    yield Trial(code, messages, encoding=True, known=tuple({"encode": list(word)} for word in words))
    for change in (0, *(sign * size for size in code.errors.sizes for sign in (-1, 1))):
        places = cycle((random.randrange(code.n + min(change, 0)), 0, code.n + min(change, 0)))
        new = tuple(random.choices(range(code.q), k=max(change, 0)))
        reads = tuple((*x[:j], *new, *x[j - min(change, 0) :]) for x, j in zip(words, places, strict=False))
        known = tuple(answer(code, read, x, x) for read, x in zip(reads, words, strict=True))
        yield Trial(code, reads, known=known)
