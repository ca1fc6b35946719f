"""Which cosets an exhaustive run of an implementation takes."""

from functools import lru_cache
from itertools import product
from math import prod

import numpy as np

from diffvt_proofs.bounded.exhaustive.blocks import word_at
from diffvt_proofs.bounded.exhaustive.labels import label_numbers
from diffvt_proofs.core.checks import EXHAUSTIVE, Check, Engine, every_coset, power
from diffvt_spec.code import Code

RANKING_WORDS = 1 << 24
"""Ranking cosets by size takes a table of every word."""


class CosetEngine(Engine):
    """An engine that has to visit cosets one at a time."""

    method = EXHAUSTIVE

    def cover(self, check: Check) -> str:
        if not check.code.residue_moduli:
            return ""
        if _takes_all(check.code, check.cosets):
            return every_coset(check.code)
        own = "/".join(map(str, check.code.coset)) if any(check.code.coset) else "0"
        return f"coset {own}" + f" and the {check.cosets} largest" * _can_rank(check.code, check.cosets)

    def coset_count(self, check: Check) -> float:
        code, most = check.code, check.cosets
        return prod(code.residue_moduli) if _takes_all(code, most) else 1 + most * _can_rank(code, most)


def _takes_all(code: Code, most: int) -> bool:
    return prod(code.residue_moduli) <= most


def _can_rank(code: Code, most: int) -> bool:
    return most > 1 and power(code.q, code.n) <= RANKING_WORDS


@lru_cache(maxsize=64)
def cosets(code: Code, most: int) -> list[Code]:
    """Every coset; or, if there are too many, the code's own, and the largest if they can be ranked."""
    if _takes_all(code, most):
        return [code.with_coset(label) for label in product(*map(range, code.residue_moduli))]
    if not _can_rank(code, most):
        return [code]
    numbers, first, sizes = np.unique(label_numbers(code, [()]), return_index=True, return_counts=True)
    chosen: list[Code] = []
    for i in np.lexsort((first, -sizes)).tolist():
        label = code.label(word_at(int(first[i]), code.q, code.n))
        if numbers[i] and code.with_coset(label).coset == label:
            chosen.append(code.with_coset(label))
            if len(chosen) == most:
                break
    return [code, *(coset for coset in chosen if coset.coset != code.coset)]
