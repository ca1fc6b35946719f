"""When an obligation fails, look for a plain counterexample to the property itself.

A failed obligation refutes nothing: the property could be true for another reason.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import product
from typing import Any, TypeAlias

from diffvt_proofs.bounded.exhaustive.disjoint import DisjointBySearch
from diffvt_proofs.bounded.exhaustive.encoder import MembershipBySearch
from diffvt_proofs.bounded.smt.disjoint import DisjointBySolver
from diffvt_proofs.bounded.smt.membership import MembershipBySolver
from diffvt_proofs.core.checks import DISJOINT, LEMMA_1, LEMMA_2, MEMBERSHIP, Check, Engine, parameters
from diffvt_proofs.core.results import Counterexample, Undecided
from diffvt_proofs.theorems.statements.scope import in_scope, unknown_parameters
from diffvt_spec.code import Code
from diffvt_spec.errors import deletions

Finder: TypeAlias = Callable[[Check], Counterexample | None]

SMALL = {"n": range(1, 8), "q": range(2, 5), "P": range(1, 5)}
SECONDS = 5.0
"""The estimated cost beyond which one set of parameters is passed over."""

WORDS = 20_000


def counterexample(check: Check, example: dict[str, int]) -> Counterexample | None:
    """One at the sample's parameters, else the shortest at small ones, else one at the failed example's."""
    find = _FINDERS[check.property]
    for change in _changes(check.code, example):
        try:
            code = replace(check.code, **change)
            found = find(replace(check, code=code, build=None)) if in_scope(code, check.property) else None
        except (Exception, Undecided):  # A broken definition may not even run. That is no counterexample.
            continue
        if found:
            return found | {k: v for k, v in parameters(code).items() if k not in code.residue_names}
    return None


def _changes(sample: Code, example: dict[str, int]) -> Iterator[dict[str, Any]]:
    if sample.n > 1:  # n = 1 is what a scope with no n is given.
        yield {}
    names = unknown_parameters(sample)
    small = {name: values for name, values in SMALL.items() if name in names}
    plain = {name: value for name, value in (("N", None), ("p", 1)) if name in names}
    yield from (plain | dict(zip(small, values, strict=True)) for values in product(*small.values()))
    if "p" in example:  # 2 is not its own inverse mod 5.
        yield from (plain | {"n": n, "q": 5, "p": 2} for n in small["n"][:4])
    if "N" in example:
        for n, q, more in product(small["n"], small["q"], (1, 3)):
            yield plain | {"n": n, "q": q, "N": n + more}
    yield from (example | plain, example)


def by_engines(*engines: Engine) -> Finder:
    """Ask the first of the engines that is quick enough. They replay what they find on the plain spec."""

    def find(check: Check) -> Counterexample | None:
        for engine in engines:
            if check.code.n <= 4096 and engine.applies(check) and engine.cost(check) <= SECONDS:
                outcomes = (engine.run(check, shard) for shard in range(engine.shards(check)))
                return next((outcome.counterexample for outcome in outcomes if outcome.counterexample), None)
        return None

    return find


def _words(code: Code) -> Iterator[tuple[int, ...]]:
    return product(range(code.q), repeat=code.n) if code.n < 20 and code.q**code.n <= WORDS else iter(())


def against_lemma_1(check: Check) -> Counterexample | None:
    code: Any = check.code
    for x, i in product(_words(code), range(min(code.n, 20))):
        (read,), y = deletions(x, 1, range(i, i + 1)), code.gamma(x)
        expected = (*y[: i - 1], (y[i - 1] + y[i]) % code.q, *y[i + 1 :]) if i else y[1:]
        if (got := code.gamma(read)) != expected:
            return {"word": list(x), "read": list(read), "got": list(got), "expected": list(expected)}
    return None


def against_lemma_2(check: Check) -> Counterexample | None:
    code = check.code
    for x in _words(code):
        (a,) = code.label(x)
        if (sum(x) - a) % code.q:
            return {"word": list(x), "coset": [a], "problem": "the sum of the word is not a mod q"}
    return None


_FINDERS: dict[str, Finder] = {
    DISJOINT: by_engines(DisjointBySearch(), DisjointBySolver()),
    MEMBERSHIP: by_engines(MembershipBySearch(), MembershipBySolver()),
    LEMMA_1: against_lemma_1,
    LEMMA_2: against_lemma_2,
}
