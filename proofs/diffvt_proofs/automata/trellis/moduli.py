"""Rule out many moduli at once. A modulus fails if it divides what two words that share a read differ by.

The exact differences come from one pass with a huge modulus. That this is how the function uses its modulus
is a guess, so each modulus is ruled out only by two words to which the function itself then gives one label.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from itertools import count, islice
from math import gcd
from random import Random

import numpy as np

from diffvt._types import Integers
from diffvt_proofs.automata.trellis.automaton import Layer, confusable, with_states
from diffvt_proofs.automata.trellis.differences import Differences
from diffvt_proofs.automata.trellis.labels import Label, Labels
from diffvt_proofs.core.results import Undecided, UserCodeError
from diffvt_proofs.usercode.codes import UserCode
from diffvt_proofs.usercode.labels import split
from diffvt_proofs.usercode.process import Stuck

HUGE = 2**40 + 15


class Sieve:
    def __init__(self, code_at: Callable[[int], UserCode], seconds: float) -> None:
        """`code_at` gives the code for a modulus. If its label cannot be followed, nothing is ruled out."""
        self.code_at, self.rows = code_at, np.empty((0, 0), np.int64)
        self.multiples = np.empty(0, np.int64)
        if not code_at(HUGE).errors.has_shapes:
            return
        try:
            labels, pairs = Labels(code_at(HUGE)), confusable(code_at(HUGE), seconds)
            for label in labels.ever_stricter():
                self._take(label, with_states(pairs, label.layers), seconds)
        except Stuck:
            raise
        except (Undecided, UserCodeError):
            pass

    def _take(self, label: Label, layers: list[Layer], seconds: float) -> None:
        """`rows` lists the differences that some modulus takes to 0, and `multiples` the largest such."""
        times = self._times(label)
        residues = [
            r._replace(modulus=HUGE) if place in times else r for place, r in enumerate(label.residues)
        ]
        if not layers:
            self.rows, self.multiples = self.rows[:0], self.multiples[:0]
            return
        differences = Differences(replace(label, residues=residues), layers, seconds)
        differences.reach_zero()
        sizes, reached = np.array(differences.sizes, np.int64), differences.last()
        rows = np.argwhere(reached[tuple(slice(None if r in times else 1) for r in range(len(sizes)))])
        self.differences = differences
        signed = (rows + sizes // 2) % sizes - sizes // 2
        quotients, rests = np.divmod(signed[:, list(times)], np.array(list(times.values()), np.int64))
        self.rows, self.multiples = (
            rows[~rests.any(axis=1)],
            np.gcd.reduce(quotients[~rests.any(axis=1)], axis=1),
        )

    def _times(self, label: Label) -> dict[int, int]:
        """c for each residue that seems to be taken mod c times the modulus, by its place."""
        common = [0] * len(label.numbers)
        huge, one = self.code_at(HUGE), self.code_at(1)
        for x in islice(label.layers.words(Random(0)), 24):
            (form, ours), (other, theirs) = split(huge.key(x)), split(one.key(x))
            if form == other == label.outline:
                common = list(map(gcd, common, map(int.__sub__, ours, theirs)))
        return {
            n[1][0][1]: c for c, n in zip(common, label.numbers, strict=True) if c and n and len(n[1]) == 1
        }

    @property
    def rules_out_all(self) -> bool:
        return bool((self.multiples == 0).any())

    def first_spared(self) -> int:
        """The least modulus that divides no difference. It must not be that they all do."""
        distinct = np.unique(self.multiples)
        return next(m for m in count(1) if (distinct % m).all())

    def refuted(self, moduli: Iterable[int]) -> set[int]:
        """Those of the moduli for which the function gives one label to two words that share a read."""
        distinct, firsts = np.unique(self.multiples, return_index=True)
        places: dict[int, Integers] = {m: np.flatnonzero(distinct % m == 0) for m in moduli}
        chosen = {m: int(firsts[each[-1]]) for m, each in places.items() if len(each)}
        if not (rows := sorted(set(chosen.values()))):
            return set()
        pairs, found = dict(zip(rows, self.differences.pairs(self.rows[rows]), strict=True)), set()
        for m, row in chosen.items():
            code, (x, y) = self.code_at(m), pairs[row]
            with suppress(UserCodeError):
                if code.key(x) == code.key(y) is not None:
                    found.add(m)
        return found
