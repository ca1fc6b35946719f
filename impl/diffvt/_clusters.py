"""Decode the reads of one strand together. This is statistics, and none of it is proved.

The kernels list the words that best explain the reads, and the code's own decoder picks out the codewords.
By Bayes' rule, the confidence in the best is its likelihood over that of all codewords. Those that were not
listed are unknown, so they count as the likelihood of all unlisted words, times the code's density.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, islice, pairwise
from math import exp, log
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from diffvt import _input
from diffvt._batch import Decoder, Statuses
from diffvt._kernels import forward
from diffvt._kernels.lattice import Lattice, best_paths, search
from diffvt._kernels.orient import orient
from diffvt._outcome import Status
from diffvt._piece import Piece
from diffvt._threads import CHUNK_SYMBOLS, for_chunks
from diffvt._types import Integers, Reals, Symbols

MAX_LENGTH, MAX_READS, MAX_RATE = 4096, 1000, 0.25

MISFIT = 0.02
"""The chance that the model misleads: the strand is not among the words that best explain the reads."""
SHARED = 5e-5
"""The chance that every read has one given error, as when the strand itself was made wrongly."""
TEMPER = 0.85
"""Likelihoods are raised to this power, since long odds from an imperfect model are too long."""
NEAR = 2 / 3
"""Errors that spare one residue often spare the next, so all but the largest count for only this much."""
SETTLED = 0.001
"""A wider search is not worth its time once unlisted words cast less doubt than this."""


class Effort(NamedTuple):
    """The `width` and `cut` of a search, and the most words that it lists."""

    width: int
    cut: float
    words: int


EFFORTS = Effort(6, 8.0, 8), Effort(32, 13.0, 1024), Effort(96, 16.0, 4096)


class Cluster(NamedTuple):
    """Read r is flat[offsets[r]:offsets[r + 1]], and q stands for any foreign symbol."""

    flat: Symbols
    offsets: Integers

    def other_strand(self) -> "Cluster":
        """The reverse complement of every read, at q=4."""
        flat = np.where(self.flat < 4, 3 - self.flat, self.flat)
        return Cluster(flat[::-1].copy(), len(flat) - self.offsets[::-1])


class Finding(NamedTuple):
    """Log-likelihoods: of each answer that a search found, of those it may have missed, and of all words."""

    scores: dict[bytes, float]
    doubt: float
    whole: float

    def over(self, unit: float) -> "Finding":
        scores = {key: score - unit for key, score in self.scores.items()}
        return Finding(scores, self.doubt - unit, self.whole - unit)


def number(name: str, value: Any, high: float) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a number, got {value!r}")
    if not 0 <= float(value) <= high:
        raise ValueError(f"{name} must be between 0 and {high:g}, got {value}")
    return float(value)


def density(code: Piece, others: float = NEAR) -> float:
    """About what share of words are codewords, if each residue but the largest counts for `others`."""
    largest = log(max(code._guards, default=1))
    return exp(-largest - others * (sum(map(log, code._guards)) - largest))


@lru_cache(maxsize=4)
def channel_model(longest: int, q: int, rates: tuple[float, ...]) -> forward.Model:
    """For the chances ahead, each symbol may start one burst, and its length is geometric."""
    deletion, insertion, substitution = (forward.real(max(rate, 1e-6)) for rate in rates)
    bursts = 0.55 * 0.45 ** np.arange(12)
    change = np.r_[deletion * bursts[::-1], 1 - deletion - insertion, insertion * bursts]
    ahead = np.zeros((longest, 513))
    ahead[0, 256 : 257 + len(bursts)] = change[len(bursts) :]
    for m in range(1, longest):
        ahead[m] = np.convolve(ahead[m - 1], change, "same")
    ahead += np.arange(1, longest + 1)[:, None] * forward.LOSS * forward.ANY_LENGTH
    return forward.Model(q, (deletion, insertion, substitution), ahead.astype(forward.real))


@dataclass(frozen=True)
class ClusterDecoder:
    """`decoder` turns a word into `width` symbols: its message, or its codeword."""

    code: Piece
    decoder: Decoder
    width: int
    min_confidence: float
    rates: tuple[float, ...]

    def __post_init__(self) -> None:
        if self.code._window_size is not None:
            raise ValueError(f"{self.code} needs a window for each read, so it cannot decode clusters")
        if self.code.n > MAX_LENGTH:
            raise ValueError(f"n must be at most {MAX_LENGTH:,} to decode clusters, got {self.code.n}")
        number("min_confidence", self.min_confidence, 1)
        for name, rate in zip(("deletion", "insertion", "substitution"), self.rates, strict=True):
            number(name, rate, MAX_RATE)

    def __call__(self, clusters: Any) -> tuple[Symbols, Statuses, Reals]:
        listed = list(_checked(clusters, self.code.q))
        kind = _input.symbol_type(self.code.q)
        out = np.full((len(listed), self.width), _input.no_symbol(self.code.q), kind)
        status, confidence = np.full(len(listed), Status.FAILED, np.uint8), np.zeros(len(listed))

        def work(chunk: slice) -> None:
            for i in range(chunk.start, chunk.stop):
                answer, confidence[i], clean = self._decode(listed[i])
                if answer and (clean or confidence[i] >= self.min_confidence):
                    out[i] = np.frombuffer(answer, kind)
                    status[i] = Status.CLEAN if clean else Status.CORRECTED

        for_chunks(work, len(listed), CHUNK_SYMBOLS // 16)
        return out, status, confidence

    def _decode(self, cluster: Cluster) -> tuple[bytes, float, bool]:
        """The best answer, the confidence in it, and whether every read is its codeword."""
        code, bounds = self.code, cluster.offsets.tolist()
        reads = Counter(cluster.flat[start:stop].tobytes() for start, stop in pairwise(bounds))
        if not reads:
            return b"", 0.0, False
        # Most of the reads being one codeword needs no search.
        ((commonest, copies),) = reads.most_common(1)
        word = np.frombuffer(commonest, cluster.flat.dtype)
        if 2 * copies > reads.total() and len(word) == code.n and word.max() < code.q:
            (answer,), (status,) = self._judge(word[None].astype(_input.symbol_type(code.q)))
            if status == Status.CLEAN:
                right = (1 - sum(self.rates)) ** code.n if copies == 1 else 1
                odds = density(code) * (1 - right + MISFIT)
                return answer.tobytes(), right / (right + odds) if right else 0.0, len(reads) == 1
        # If the reads run both ways, only the code can tell which way the strand was written.
        ways = [cluster]
        if code.q == 4 and orient(*cluster):
            ways.append(cluster.other_strand())
        searches = zip(*map(self._searches, ways), strict=True)
        for findings in islice(searches, 1 + reads.total()):
            answer, confidence, doubt = _weigh(list(chain(*findings)))
            if doubt < SETTLED:
                break
        return answer, confidence, False

    def _searches(self, cluster: Cluster) -> Iterator[list[Finding]]:
        """What each effort finds. After the first, strands that are a little too short or long count too.

        Likelihoods are relative to that of all words of n symbols. It should be the same whichever way the
        reads run, but is not: a search can align a read that lacks its end, and not its reverse.
        """
        n = self.code.n
        first = self._find(cluster, n, EFFORTS[0])
        yield [first.over(first.whole)]
        lengths = Counter([*np.diff(cluster.offsets).tolist(), n - 1, n + 1]).most_common()
        near = [m for m, _ in lengths if 0 < abs(m - n) < n and self.code._errors.allows(m - n)]
        shared = [self._find(cluster, m, EFFORTS[0]._replace(words=1)) for m in near[:3]]
        for effort in EFFORTS[1:]:
            found = self._find(cluster, n, effort)
            yield [finding.over(found.whole) for finding in (found, *shared)]

    def _judge(self, words: Symbols) -> tuple[Symbols, Statuses]:
        out, status = np.empty((len(words), self.width), words.dtype), np.empty(len(words), np.uint8)
        self.decoder(words, None, out, status)
        return out, status

    def _find(self, cluster: Cluster, length: int, effort: Effort) -> Finding:
        """Search the strands of one length. One that is not a codeword counts if the code can correct it."""
        n, q, near, reads = self.code.n, self.code.q, density(self.code), len(cluster.offsets) - 1
        model = channel_model(n + min(n, self.code._errors.t), q, self.rates)
        # Many reads leave little in doubt, so a large cluster gets a narrow search.
        width = max(EFFORTS[0].width, min(effort.width, 5 * effort.width // reads))
        size = 2 * width * (length + 1) + 1
        lattice = Lattice(*np.zeros((4, size), np.int64), *np.zeros((2, size)))
        end, total, kept = search(cluster.flat, cluster.offsets, length, model, width, effort.cut, lattice)
        if not end:
            return Finding({}, -np.inf, 0.0)
        words, shares = np.empty((effort.words, length), _input.symbol_type(q)), np.empty(effort.words)
        count = best_paths(lattice, end, max(near * MISFIT / 10, 1e-9), words, shares)
        out, status = self._judge(words[:count])
        weights: Counter[bytes] = Counter()
        for i in np.flatnonzero(status != Status.FAILED).tolist():
            weights[out[i].tobytes()] += shares[i] * (1 if status[i] == Status.CLEAN else SHARED)
        if length == n:
            # Words just past a short list differ little from the best, and may spare all residues but one.
            # A lone read's differ anywhere, and spare none, unless the code is blind to substitutions.
            others = 0 if effort == EFFORTS[0] else 1 if reads == 1 and self.code._errors.sub else NEAR
            doubt = density(self.code, others) * (1 / max(kept, 1e-9) - shares[:count].sum()) + near * MISFIT
        else:  # Such a strand has about nq sources.
            doubt = min(1, near * n * q) * SHARED * (1 / max(kept, 1e-9) - shares[0] + MISFIT)
        total += (length - n) * log(q)
        scores = {key: total + _log(value) for key, value in weights.items()}
        return Finding(scores, total + _log(doubt), total)


def _log(value: float) -> float:
    return log(max(value, 1e-300))


def _weigh(findings: list[Finding]) -> tuple[bytes, float, float]:
    """The likeliest answer, its share of all the likelihood, and the share of what may have been missed."""
    if not any(finding.scores for finding in findings):
        return b"", 0.0, 1.0
    unit = max(max([finding.doubt, *finding.scores.values()]) for finding in findings)
    weights: Counter[bytes] = Counter()
    for finding in findings:
        weights.update({key: exp(TEMPER * (score - unit)) for key, score in finding.scores.items()})
    doubt = sum(exp(TEMPER * (finding.doubt - unit)) for finding in findings)
    ((answer, weight),) = weights.most_common(1)
    return answer, weight / (weights.total() + doubt), doubt / (weights.total() + doubt)


def _checked(clusters: Any, q: int) -> Iterator[Cluster]:
    if isinstance(clusters, str | bytes) or not isinstance(clusters, Iterable):
        raise TypeError(f"clusters must be a sequence of sequences of reads, got {type(clusters).__name__}")
    for i, cluster in enumerate(clusters):
        try:
            reads, offsets = _input.many_reads(cluster, None)
        except (TypeError, ValueError) as error:
            raise type(error)(f"clusters[{i}] must be the reads of one strand: {error}") from None
        if offsets is None:
            offsets = np.arange(len(reads) + 1, dtype=np.int64) * reads.shape[1]
        if len(offsets) - 1 > MAX_READS:
            raise ValueError(f"clusters[{i}] must have at most {MAX_READS:,} reads, got {len(offsets) - 1:,}")
        flat = reads.ravel().astype(np.int32)
        flat[((reads < 0) | (reads >= q)).ravel()] = q
        yield Cluster(flat, np.unique(offsets))  # Which drops the empty reads.
