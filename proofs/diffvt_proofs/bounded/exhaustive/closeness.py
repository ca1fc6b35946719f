"""Whether two words share a read, for many pairs at once. Only a user's own ball is ever listed."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from math import ceil, inf
from typing import Any

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import LCSseq
from rapidfuzz.process import cdist

from diffvt._types import Flags
from diffvt_proofs.core.alignment import common_read, metric
from diffvt_proofs.core.results import Undecided
from diffvt_proofs.core.shape_graph import Graph, graph_of, layers, meet, meeting
from diffvt_proofs.usercode.codes import UserCode
from diffvt_spec.errors import ErrorModel, Errors
from diffvt_spec.other_errors import AtMost
from diffvt_spec.words import Word


@dataclass(frozen=True)
class Closeness(ABC):
    code: UserCode

    side = 256
    """The most rows that `among` should be given on each side."""

    @abstractmethod
    def among(self, ours: NDArray[Any], theirs: NDArray[Any]) -> Flags:
        """For each row of one array and each row of the other, whether their balls meet."""

    @abstractmethod
    def read(self, x: Word, y: Word) -> Word:
        """A read of two words whose balls meet."""

    @abstractmethod
    def seconds(self, n: int, pairs: float, calls: int) -> float:
        """Roughly what so many pairs of words of length n take, in at least so many calls."""


def closeness(code: UserCode) -> Closeness:
    match code.errors:
        case ErrorModel(t=1, sub=sub):
            return _ByEdits(replace(code, model=AtMost("edits", 1) if sub else ErrorModel("indels", 1)))
        case ErrorModel("indels") | AtMost("edits"):
            return _ByEdits(code)
        case AtMost("subs"):
            return _BySubstitutions(code)
        case AtMost("dels"):
            return _ByDeletions(code)
    return _ByGraph(code) if code.errors.has_shapes else _ByBalls(code)


class _ByEdits(Closeness):
    """Where the errors are the steps of a distance, two balls meet just when the words are within 2t."""

    side = 1024

    def among(self, ours: NDArray[Any], theirs: NDArray[Any]) -> Flags:
        found = metric(self.code.errors)
        assert found
        return _within(ours, theirs, found[0], 2 * found[1])

    def read(self, x: Word, y: Word) -> Word:
        return common_read(self.code, x, y)

    def seconds(self, n: int, pairs: float, calls: int) -> float:
        return pairs * n * ceil(n / 64) * 1e-9 + calls * 1e-4


class _BySubstitutions(_ByEdits):
    def among(self, ours: NDArray[Any], theirs: NDArray[Any]) -> Flags:
        if ours.shape[1] != theirs.shape[1]:
            return np.zeros((len(ours), len(theirs)), bool)
        n = ours.shape[1]
        differences = np.zeros((len(ours), len(theirs)), np.min_scalar_type(n))
        for first, second in zip(ours.T, np.ascontiguousarray(theirs.T), strict=True):
            differences += (first[:, None] != second).view(np.uint8)
        return differences <= min(2 * self.code.errors.t, n)

    def read(self, x: Word, y: Word) -> Word:
        mended = set([i for i in range(len(x)) if x[i] != y[i]][::2])
        return tuple(y[i] if i in mended else x[i] for i in range(len(x)))

    def seconds(self, n: int, pairs: float, calls: int) -> float:
        return n * (pairs * 3e-10 + calls * 5e-6)


class _ByDeletions(_ByEdits):
    """The longer word must be within t deletions of a longest common subsequence."""

    def among(self, ours: NDArray[Any], theirs: NDArray[Any]) -> Flags:
        return _within(ours, theirs, LCSseq, self.code.errors.t)

    def read(self, x: Word, y: Word) -> Word:
        runs = LCSseq.editops(x, y).as_matching_blocks()
        return tuple(symbol for run in runs for symbol in x[run.a : run.a + run.size])


def _within(ours: NDArray[Any], theirs: NDArray[Any], distance: Any, most: int) -> Flags:
    shifted = (rows.astype(np.uint32) + 1 for rows in (ours, theirs))  # NumPy drops a string's last zeros.
    texts = [rows.view(f"U{rows.shape[1]}").ravel().tolist() for rows in shifted]
    most = min(most, ours.shape[1] + theirs.shape[1])
    return cdist(*texts, scorer=distance.distance, score_cutoff=most, dtype=np.int32) <= most


class _ByGraph(Closeness):
    """Any other model, by following the graphs of both words' errors side by side."""

    def _graph(self, n: int) -> Graph:
        if (graph := graph_of(self.code.errors, n)) is None:
            raise Undecided(f"a word of length {n} has too many errors to follow")
        return graph

    def among(self, ours: NDArray[Any], theirs: NDArray[Any]) -> Flags:
        @lru_cache(maxsize=4096)
        def equal(i: int, j: int) -> int:
            return int.from_bytes(np.packbits(ours[:, i - 1, None] == theirs[:, j - 1]).tobytes())

        count = len(ours) * len(theirs)
        size, graphs = ceil(count / 8), (self._graph(rows.shape[1]) for rows in (ours, theirs))
        met = meeting(next(graphs), next(graphs), equal, (1 << 8 * size) - 1).to_bytes(size)
        return np.unpackbits(np.frombuffer(met, np.uint8), count=count).reshape(len(ours), -1) == 1

    def read(self, x: Word, y: Word) -> Word:
        shapes = meet(self._graph(len(x)), self._graph(len(y)), x, y) or ((), ())
        return tuple(x[i - 1] if i else y[j - 1] if j else 0 for i, j in zip(*shapes, strict=True))

    def seconds(self, n: int, pairs: float, calls: int) -> float:
        return _steps(self.code.errors, n) * (calls * 2e-7 + pairs * 5e-11) + pairs * n * 2e-9


@cache
def _steps(errors: Errors, n: int) -> float:
    graph = graph_of(errors, n)
    return sum(sum(len(node.edges) for node in nodes) ** 2 for nodes in layers(graph)) if graph else inf


class _ByBalls(Closeness):
    """A user's own ball, of which nothing is known but its reads."""

    def among(self, ours: NDArray[Any], theirs: NDArray[Any]) -> Flags:
        first, second = ([self.code.ball(tuple(x)) for x in rows.tolist()] for rows in (ours, theirs))
        return np.array([[not ball.isdisjoint(other) for other in second] for ball in first])

    def read(self, x: Word, y: Word) -> Word:
        return min(self.code.ball(x) & self.code.ball(y), key=lambda read: (len(read), read))

    def seconds(self, n: int, pairs: float, calls: int) -> float:
        return pairs * n * 2e-7
