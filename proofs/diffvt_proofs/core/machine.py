"""A label for words of every length, as a finite machine."""

from dataclasses import dataclass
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
