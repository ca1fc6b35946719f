"""Every public call, on a few hard words. Its cost is linear in n, so it reaches a code's extremes."""

import pickle
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from random import Random
from typing import Any

import numpy as np

import diffvt
from diffvt._kernels.lanes import LANES
from diffvt._kernels.runs import WINDOW
from diffvt._kernels.words import WIDTH
from diffvt._threads import CHUNK_SYMBOLS
from diffvt_proofs.bounded.kernels.samples import trials
from diffvt_proofs.bounded.sample.cases import ByCases, Case
from diffvt_proofs.bounded.sample.library import encoding, guess
from diffvt_proofs.bounded.sample.neighbours import neighbours
from diffvt_proofs.bounded.sample.refusals import unrefused
from diffvt_proofs.bounded.sample.storage import uses_in_storage
from diffvt_proofs.bounded.sample.tables import (
    Member,
    Read,
    Route,
    Table,
    as_array,
    as_flat_array,
    as_list,
    as_single_words,
    mismatch,
    reads_of,
    strays,
    tables,
)
from diffvt_proofs.core.checks import CALLS, Check, parameters
from diffvt_proofs.core.estimates import ball_size
from diffvt_proofs.core.results import Counterexample, Undecided
from diffvt_proofs.core.samples import hard_words, random_words
from diffvt_spec.certified import Certified
from diffvt_spec.code import Code
from diffvt_spec.words import Word

SHORT, LONG = 1000, 500_000
"""Past the first length a sample has only words on which the spec takes linear time. Past the second, one."""

SEARCHED = 1500
"""The most symbols in a ball that the spec is asked to search."""


class CallsBySample(ByCases):
    property = CALLS

    def cover(self, check: Check) -> str:
        return f"errors at the ends and at a few places between, seed {check.seed}"

    def cost(self, check: Check) -> float:
        return (0.1 + min(check.code.n, LONG) * 5e-6 * max(1, check.code.n / LONG / 2)) * max(
            1, check.cases / 100
        )

    def cases(self, check: Check, random: Random) -> Iterator[Case]:
        code, has_member = check.code, False
        if code.n <= SHORT:
            _use_similar_codes(check)
        yield Case("its figures", code, 1, partial(_figures, code))
        for number, member in enumerate(encoded(check, random)):
            has_member = True
            yield from _of_member(member, True, random)
            if number == 0:
                yield Case("its figures", member.coset, 1, partial(_figures, member.coset))
                yield from uses_in_storage(member, 1)
        for word in _other_words(code, random):
            coset = code.with_coset(code.label(word))
            if not coset.contains(word):
                yield Case("a word outside the code", coset, 1, partial(_outside, word))
                continue
            has_member, is_known = True, code.k > 0 and code.n <= SHORT
            message = coset.extract(word) if is_known and coset.is_encoded(word) else None
            yield from _of_member(Member(coset, word, message), is_known, random)
        yield from neighbours(code, random)
        if not has_member:
            raise Undecided("the sample found no codeword")
        if ball_size(code) * code.n <= SEARCHED:
            for trial in trials(code, 3, 4, random.getrandbits(32)):
                yield Case("reads near the balls", trial.coset, len(trial.rows), trial.counterexample)


def _use_similar_codes(check: Check) -> None:
    """So that whatever the library keeps under too short a key is another code's, in any process."""
    assert check.build
    for name, value in parameters(check.code).items():
        with suppress(ValueError):
            if isinstance(value, int):
                similar = check.build(replace(check.code, **dict[str, Any]({name: value + 1})))
                similar.contains(similar.encode([0] * similar.k) if similar.k else [0] * similar.n)


def encoded(check: Check, random: Random) -> Iterator[Member]:
    """A random message in a random coset, the largest in the last coset, and then other hard ones."""
    assert check.build
    code, k, q = check.code, check.code.k, check.code.q
    if not k:
        return
    top = (q - 1,) * k
    if code.n > LONG:
        messages = [(*random.choices(range(q // 2, q), k=k // 8), *top[k // 8 :])]
    else:
        drawn = random_words(k, q, random)
        # A run of zeros far from the start takes a large pointer to cut.
        uniform, end = next(drawn), min(k, 2**16 + 2**9)
        run = min(end, 24)
        messages = [(*uniform[: end - run], *[0] * run, *uniform[end:]), top]
        if code.n <= SHORT:
            messages = [uniform, top, messages[0], *islice(drawn, 2), *hard_words(k, q)]
    for number, message in enumerate(dict.fromkeys(messages)):
        residues = (m - 1 if number == 1 else random.randrange(m) for m in code.residue_moduli)
        coset = code if number == 2 or not code.residue_moduli else code.with_coset(tuple(residues))
        yield Member(coset, encoding(check.build(coset), coset, message), message)


def _other_words(code: Code, random: Random) -> Iterator[Word]:
    """Words that the encoder need not make. The spec cannot tell whether a long word is certified."""
    n, q = code.n, code.q
    if isinstance(code, Certified) or (n > LONG and code.k):
        return
    uniform = (tuple(random.choices(range(q), k=n)) for _ in range(50))
    if WINDOW + WIDTH < n < 2 * WINDOW:  # A run that crosses from one window of the limiter's to the next.
        x = next(uniform)
        yield from _at_the_constraint(code, x, (*x[: WINDOW - 2], *[0] * WIDTH, *x[WINDOW - 2 + WIDTH :]))
    if n > SHORT:
        yield from (
            [(q - 1,) * n] if code.k else [next(uniform), *hard_words(n, q)[::2]][: 1 + 2 * (n <= LONG)]
        )
        return
    yield from hard_words(n, q)
    for x in islice(filter(code.admits, uniform), 1):
        yield x
        yield from _at_the_constraint(code, x, (0,) * n)
        yield from _at_the_constraint(code, ((0, q - 1) * n)[:n], x)


def _at_the_constraint(code: Code, x: Word, y: Word) -> Iterator[Word]:
    """Two words that begin as y and end as x, one symbol apart, of which the code admits one alone."""
    low, high, admitted = 0, code.n, code.admits(x)
    if admitted != code.admits(y):
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if code.admits(y[:middle] + x[middle:]) == admitted else (low, middle)
        yield from (y[:cut] + x[cut:] for cut in (low, high))


def _of_member(member: Member, decodes: bool, random: Random) -> Iterator[Case]:
    code, seed = member.coset, random.getrandbits(32)
    reads = list(reads_of(member, max(3, CHUNK_SYMBOLS // 2 // code.n), random))
    yield Case("a codeword and its errors", code, len(reads), partial(_errors, member, reads, decodes, seed))
    if code.n <= SHORT and code.errors.t:
        yield Case("two errors", code, 6, partial(_two_errors, member, reads, seed))


def _errors(
    member: Member, reads: list[Read], decodes: bool, seed: int, impl: diffvt.Code
) -> Counterexample | None:
    code, calls = member.coset, list[tuple[Route, Table]]()
    # A length that is 2⁸ or 2¹⁶ too great would be right in a narrow integer.
    others = list(strays(member, 2**8, 2**16))[0 if code.n <= SHORT else -1 :]
    for table in tables(code, [member], [*reads, *others]):
        if table.call == "decode" and not decodes:
            continue
        if table.call in ("correct", "decode"):
            calls += [(as_flat_array, table.drawn(len(table.rows), seed)), (as_list, table.take([-1, 0]))]
        for alike in table.by_length():
            calls.append((as_single_words, alike.take([0])))
            # Longer words never fill the lanes, since a chunk holds too few of them.
            if code.n <= CHUNK_SYMBOLS // LANES and len(alike.rows[0]) < code.n + 2**16:
                calls.append((as_array, alike.drawn(LANES + 1, seed)))
    if found := mismatch(impl, calls):
        return found
    if (other := impl.containing(member.word)) != impl:
        return {"word": list(member.word), "call": "containing", "got": str(other), "expected": str(impl)}
    return None


def _two_errors(member: Member, reads: list[Read], seed: int, impl: diffvt.Code) -> Counterexample | None:
    code, random = member.coset, Random(seed)
    alike = next(table for table in tables(code, [member], reads) if table.call == "correct").by_length()
    found = (guess(impl, code, np.array(table.rows.tolist()), table.windows, random, 2) for table in alike)
    return next(filter(None, found), None)


def _outside(word: Word, impl: diffvt.Code) -> Counterexample | None:
    if impl.contains(word):
        return {"word": list(word), "call": "contains", "got": True, "expected": False}
    return unrefused(ValueError, "a word that lies in no coset", impl.containing, word)


def _figures(code: Code, impl: diffvt.Code) -> Counterexample | None:
    n, k = code.n, code.k
    figures = {"n": n, "k": k, "q": code.q, "redundancy": n - k, "rate": k / n, "errors": str(code.errors)}
    for name, value in figures.items():
        if getattr(impl, name) != value:
            return {"call": name, "got": getattr(impl, name), "expected": value}
    if str(diffvt.code(str(impl))) != str(impl) or {pickle.loads(pickle.dumps(impl)), replace(impl)} != {
        impl
    }:
        return {"problem": "the code does not come back from its descriptor or its pickle"}
    return None
