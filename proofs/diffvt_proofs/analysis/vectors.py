"""Seeded conformance cases from the spec, for a port of a code to another language."""

from collections.abc import Iterator
from itertools import groupby, islice, product
from random import Random
from typing import Any

import numpy as np
from sympy import primefactors

from diffvt_proofs.analysis.sizes.descriptors import definition
from diffvt_proofs.core.estimates import ball_size, listing_seconds
from diffvt_proofs.core.samples import damaged, near_misses, sample_words, window_for
from diffvt_proofs.core.shapes import Shape, shapes_of
from diffvt_proofs.symbolic.lanes import evaluate
from diffvt_spec.certified import Certified
from diffvt_spec.code import Code
from diffvt_spec.words import Word

FORMAT = 1
MAX_N = 2000
MESSAGES, WORDS, NEAR = 32, 10, 15
"""How many are encoded; how many words get errors; and the reads with a second error, for each."""

CELLS = 1 << 21
"""A read with a second error is left out if the words that could cause it have more symbols than this."""

Case = dict[str, Any]


def vectors(descriptor: str, seed: int = 0) -> Case:
    """Raises ValueError if the spec cannot answer for this code in good time."""
    code = definition(descriptor)
    if code.n > MAX_N or listing_seconds(code.errors, code.n) > 10:
        raise ValueError(f"vectors needs n ≤ {MAX_N:,}, and errors that are few enough to list")
    if isinstance(code, Certified) and ball_size(code) ** 2 * code.n > 1e6:
        raise ValueError(f"the spec searches two balls deep for each word of {descriptor}; try a smaller n")
    random = Random(seed)
    drawn = islice(sample_words(code.k, code.q, random), MESSAGES) if code.k else ()
    encoded = {message: code.encode(message) for message in drawn if code.accepts(message)}
    words = list(encoded.values())[:WORDS] or _found_by_chance(code, random)
    if not words:
        raise ValueError(f"{descriptor} has no encoder, and no random word lies in its coset")
    cases = [case for x in words for case in _around(code, x, random)] + list(
        _nearly(code, words[-1], random)
    )
    for length in (0, code.n - code.errors.t - 1, code.n + code.errors.t + 1):
        if length >= 0 and abs(length - code.n) > code.errors.t:
            read = (*words[-1], *[0] * length)[:length]
            cases.append(_case(code, read, None, _start(code), "a length that no error gives"))
    return {
        "format": FORMAT,
        "code": descriptor,
        "encode": [{"message": list(message), "word": list(x)} for message, x in encoded.items()],
        "decode": list({(tuple(case["read"]), case.get("window")): case for case in cases}.values()),
    }


def _around(code: Code, x: Word, random: Random) -> Iterator[Case]:
    """Each kind of error at both ends, in the longest run and at random; then reads with one error more."""
    runs = [list(run) for _, run in groupby(range(code.n), x.__getitem__)]
    run, reads = max(runs, key=len), list[tuple[Word, int | None]]()
    errors = (shape for shape in shapes_of(code.errors, code.n) if 0 in shape or len(shape) < code.n)
    for length, alike in groupby(errors, len):
        shapes = {_place(shape): shape for shape in alike}
        places = dict.fromkeys(random.choices(list(shapes), k=4), "at random")
        places |= {
            run[0]: "where a run starts",
            run[len(run) // 2]: "inside a run",
            run[-1] + 1: "after a run",
        }
        places |= {
            1: "near the start",
            max(shapes) - 1: "near the end",
            0: "at the start",
            max(shapes): "at the end",
        }
        size = abs(length - code.n)
        kind = "a substitution" if not size else f"{size} {'inserted' if length > code.n else 'deleted'}"
        for place, where in places.items():
            if place in shapes and (window := window_for(code, shapes[place], random)) != -1:
                reads.append((damaged(x, shapes[place], code.q, random), window))
                yield _case(code, reads[-1][0], x, window, f"{kind} {where}, position {place}")
    yield _case(code, x, x, _start(code), "a clean codeword")
    for read, window in near_misses(code, [*reads, (x, _start(code))], random, NEAR):
        yield from _searched(code, read, window, "one error more than the code corrects")


def _nearly(code: Code, x: Word, random: Random) -> Iterator[Case]:
    """Words with a residue that is off by one, or is right modulo a divisor of its modulus."""
    if not code.moduli:
        return
    rng, rows = np.random.default_rng(random.getrandbits(64)), np.arange(min(8000, 4 * CELLS // code.n))
    pool = np.tile(x, (len(rows), 1))
    for _ in range(3):
        pool[rows, rng.integers(code.n, size=len(rows))] = rng.integers(code.q, size=len(rows))
    offsets = (evaluate(code.label, pool, code.q) - code.coset) % code.moduli
    for j, modulus in enumerate(code.moduli):
        off, alone = offsets[:, j], (offsets != 0).sum(axis=1) == 1
        kinds = {"off by one": (off == 1) | (off == modulus - 1)}
        kinds |= {f"right mod {modulus // p}": off % (modulus // p) == 0 for p in primefactors(modulus)}
        for text, chosen in kinds.items():
            for read in pool[alone & (off != 0) & chosen][:2].tolist():
                yield from _searched(
                    code, tuple(read), _start(code), f"no codeword: residue {j + 1} is {text}"
                )


def _searched(code: Code, read: Word, window: int | None, why: str) -> Iterator[Case]:
    """The case for any read, by trying every way to undo an error."""
    shapes = [s for s in shapes_of(code.errors, code.n, code.positions(window)) if len(s) == len(read)]
    if sum(code.q ** (code.n - sum(map(bool, shape))) for shape in shapes) * code.n > CELLS:
        return
    words = set[Word]()
    for shape in shapes:
        kept = dict(zip(shape, read, strict=True))
        words.update(product(*([kept[i]] if i in kept else range(code.q) for i in range(1, code.n + 1))))
    rows = np.array(list(words))
    found = rows[evaluate(lambda x: (code.contains(x),), rows, code.q)[:, 0] == 1].tolist() if words else []
    yield _case(code, read, tuple(found[0]) if len(found) == 1 else None, window, why)


def _case(code: Code, read: Word, x: Word | None, window: int | None, why: str) -> Case:
    message = list(code.extract(x)) if x and code.k and code.is_encoded(x) else None
    status = "failed" if x is None else "clean" if x == read else "corrected"
    found = {"read": list(read), "status": status, "word": x and list(x), "message": message, "why": why}
    return found if window is None else found | {"window": window}


def _found_by_chance(code: Code, random: Random) -> list[Word]:
    rows = np.array(list(islice(sample_words(code.n, code.q, random), CELLS // code.n)))
    inside = rows[evaluate(lambda x: (code.contains(x),), rows, code.q)[:, 0] == 1]
    return list(dict.fromkeys(map(tuple, inside.tolist())))[:WORDS]


def _place(shape: Shape) -> int:
    return next((j for j, i in enumerate(shape) if i != j + 1), len(shape))


def _start(code: Code) -> int | None:
    """A window for a read that needs none."""
    return None if code.window_size is None else 0
