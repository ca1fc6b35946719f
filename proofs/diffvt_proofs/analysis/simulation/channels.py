"""Channels that draw their errors at random."""

from dataclasses import asdict, dataclass

import numpy as np
from numpy.random import Generator

from diffvt._types import Symbols
from diffvt_proofs.analysis.simulation.edits import Edits
from diffvt_spec.errors import ErrorModel

_DELETION, _INSERTION, _SUBSTITUTION = range(3)


class Channel:
    def check(self, n: int) -> None:
        """Raise `ValueError` if words of n symbols cannot be sent."""

    def independent(self) -> "Channel":
        """The same errors, for the reads of a cluster: each read's are drawn afresh."""
        return self

    def edits(self, trials: range, n: int, q: int, rng: Generator) -> Edits:
        raise NotImplementedError

    def new_symbols(self, trials: range, edits: Edits, q: int, rng: Generator) -> Symbols:
        return rng.integers(q, size=edits.inserted.sum())


@dataclass(frozen=True)
class ModelChannel(Channel):
    """One error of the model in every word. Its kind, then its size, then its place are uniform."""

    model: ErrorModel

    def __str__(self) -> str:
        return f"{self.model if self.model.t else 'no'} errors"

    def check(self, n: int) -> None:
        if self.model.t > n:
            raise ValueError(f"{self} do not fit in a word of {n} symbols")

    def edits(self, trials: range, n: int, q: int, rng: Generator) -> Edits:
        rows, t = len(trials), self.model.t
        edits = Edits.none(rows, n)
        kinds = rng.integers(3 if self.model.sub else 2, size=rows)
        sizes = np.full(rows, t) if self.model.kind == "burst" else rng.integers(1, t + 1, rows)
        (hit,) = np.nonzero(kinds == _SUBSTITUTION)
        edits.shifts[hit, rng.integers(n, size=len(hit))] = rng.integers(1, q, len(hit))
        sizes[hit] = 0
        if self.model.kind == "indels":
            lost = rng.binomial(sizes, 0.5)
            edits.deleted[:] = rng.permuted(np.arange(n) < lost[:, None], axis=1)
            owners = np.repeat(np.arange(rows), sizes - lost)
            np.add.at(edits.inserted, (owners, rng.integers(n + 1, size=len(owners))), 1)
        else:
            lost = np.where(kinds == _DELETION, sizes, 0)
            starts = rng.integers(n - lost + 1)
            after = np.arange(n) - starts[:, None]
            edits.deleted[:] = (after >= 0) & (after < lost[:, None])
            edits.inserted[np.arange(rows), starts] = sizes - lost
        return edits


@dataclass(frozen=True)
class RateChannel(Channel):
    """Independent errors.

    Each symbol may be deleted; one that is not may be replaced by another; and each of the n + 1 gaps may
    gain one symbol.
    """

    deletion: float = 0
    insertion: float = 0
    substitution: float = 0

    def __post_init__(self) -> None:
        for name, rate in asdict(self).items():
            if not 0 <= rate <= 1:
                raise ValueError(f"the {name} rate must be between 0 and 1, got {rate:g}")

    def __str__(self) -> str:
        return ", ".join(f"{name} {rate:g}" for name, rate in asdict(self).items())

    def edits(self, trials: range, n: int, q: int, rng: Generator) -> Edits:
        rows = len(trials)
        edits = Edits.none(rows, n)
        edits.deleted[:] = rng.random((rows, n)) < self.deletion
        edits.inserted[:] = rng.random((rows, n + 1)) < self.insertion
        hit = rng.random((rows, n)) < self.substitution
        edits.shifts[hit] = rng.integers(1, q, np.count_nonzero(hit))
        return edits
