"""A label for words of every length, as a finite machine."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from random import Random
from typing import NamedTuple

from diffvt_spec.words import Word


class Step(NamedTuple):
    target: int
    weights: tuple[tuple[int, int, int], ...]
    """(f, g, h) for each residue. Taken as step i, from 1, on a word of length n, it adds i·f + g + n·h."""


@dataclass(frozen=True)
class Machine:
    """It starts in state 0, and reads the word and then an end mark, which is written q."""

    q: int
    steps: tuple[tuple[Step | None, ...], ...]
    """By state and then by symbol. None leaves the word out."""

    moduli: tuple[tuple[int, int], ...]
    """(α, β) for each residue, which is taken mod αn + β. (0, 0) leaves the sum as it is."""

    def label(self, x: Word) -> tuple[int, ...] | None:
        n, state, sums = len(x), 0, [0] * len(self.moduli)
        for i, symbol in enumerate((*x, self.q), start=1):
            if (step := self.steps[state][symbol]) is None:
                return None
            state = step.target
            sums = [total + i * f + g + n * h for total, (f, g, h) in zip(sums, step.weights, strict=True)]
        moduli = (alpha * n + beta for alpha, beta in self.moduli)
        return tuple(total % m if m else total for total, m in zip(sums, moduli, strict=True))

    def targets(self, state: int) -> list[int]:
        return [step.target for step in self.steps[state][:-1] if step]

    def words(self, n: int, rng: Random) -> Iterator[Word]:
        """Some that it admits, without end unless there is none."""
        states = range(len(self.steps))
        before = cache(lambda later: frozenset(s for s in states if later.intersection(self.targets(s))))
        able = [frozenset(state for state in states if self.steps[state][-1])]
        for _ in range(n):
            able.append(before(able[-1]))
        while 0 in able[n]:
            state, x = 0, []
            for later in able[-2::-1]:
                steps = enumerate(self.steps[state][:-1])
                symbol, state = rng.choice([(s, t.target) for s, t in steps if t and t.target in later])
                x.append(symbol)
            yield tuple(x)
