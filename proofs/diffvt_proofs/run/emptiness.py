"""If no coset has two words, the balls are disjoint for no reason. Such a proof shows nothing."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from random import Random

import numpy as np

from diffvt_proofs.bounded.exhaustive.blocks import free_symbols
from diffvt_proofs.bounded.exhaustive.labels import label_numbers
from diffvt_proofs.core.checks import EXHAUSTIVE, SAMPLE, SMT, TRELLIS, Check, power
from diffvt_proofs.core.results import Result, Undecided, Verdict
from diffvt_proofs.run.remarks import OF_BALLS
from diffvt_proofs.run.state import NO_WORD
from diffvt_proofs.symbolic.bits import BitSolver
from diffvt_proofs.symbolic.paths import paths
from diffvt_proofs.symbolic.terms import word
from diffvt_proofs.usercode.codes import UserCode, as_user_code
from diffvt_proofs.usercode.cosets import defined
from diffvt_proofs.usercode.functions import guarded
from diffvt_spec.logic import differ, equal

EMPTY = "no coset has two words, so the proof is empty"
PERHAPS_EMPTY = "no two words of one coset were found, so the proof may be empty"

ENDINGS = (1 << 8, 1 << 12, 1 << 18)
"""So many words with one beginning are labelled, in turn."""

SEARCHED = 1 << 24
"""After a search, up to so many words are all labelled again."""


def unless_empty(checks: Sequence[Check], results: list[Result]) -> list[Result]:
    """One length with two words in a coset is enough. The shorter ones beside it keep their verdicts."""
    methods = (EXHAUSTIVE, SMT, TRELLIS, SAMPLE)
    of_balls = [
        i for i, check in enumerate(checks) if check.property in OF_BALLS and results[i].reason != NO_WORD
    ]
    passed = [i for i in of_balls if results[i].verdict in (Verdict.PROVED, Verdict.TESTED)]
    if passed != of_balls or any(checks[i].method not in methods for i in passed):
        return results
    found = []
    for i in sorted(passed, key=lambda i: (-(results[i].largest_coset or 0), -checks[i].code.n)):
        found.append(_has_two(checks[i], results[i].largest_coset))
        if found[-1] or (found[-1] is None and checks[i].method == SAMPLE):
            return results
    reason = PERHAPS_EMPTY if None in found else EMPTY
    return [
        replace(result, verdict=Verdict.UNDECIDED, reason=reason, note=None) if i in passed else result
        for i, result in enumerate(results)
    ]


def _has_two(check: Check, largest: int | None) -> bool | None:
    """None if that is not known."""
    code = as_user_code(check.code)
    if largest is not None:
        return largest > 1
    if code.is_listed or defined(code).k:
        return not code.is_listed or code.input_count > 1
    with suppress(Undecided):
        return guarded(_two_alike, code, check.method == EXHAUSTIVE, check.timeout)
    return None


def _two_alike(code: UserCode, was_searched: bool, timeout: float) -> bool:
    """Words that differ only near the end have labels close together, and so are soon found to share one."""
    candidates = islice(code.sample_inputs(Random(0)), 4 + 400_000 // code.n)
    starts = list(islice((x for x in candidates if code.key(x) is not None), 3)) or [(0,) * code.n]
    for size in (*ENDINGS, *[SEARCHED] * (was_searched and power(code.q, code.n) <= SEARCHED)):
        fixed = code.n - free_symbols(code.q, code.n, size)
        for head in dict.fromkeys(x[:fixed] for x in starts):
            if np.bincount(label_numbers(code, [head]))[1:].max(initial=0) > 1:
                return True
        if not fixed:
            return False
    solver, (x, y) = BitSolver(timeout), (word(name, code.n, code.q) for name in "xy")
    alike = paths(
        solver, lambda: code.admits(x) & code.admits(y) & differ(x, y) & equal(code.label(x), code.label(y))
    )
    return any(solver.witness(path & condition) for path, condition in alike)
