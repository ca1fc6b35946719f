"""Read each strand several times, decode the reads together, and hold the confidence to account."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from diffvt import Code, Status
from diffvt._code import MIN_CONFIDENCE
from diffvt._types import Symbols
from diffvt_proofs.analysis.simulation.channels import Channel
from diffvt_proofs.analysis.simulation.trials import Counts, draw

_CHUNK_SYMBOLS, _CHUNK_STRANDS = 1 << 20, 256


@dataclass
class Band:
    """The answers whose confidence is in [low, high), with the wrong ones counted and predicted."""

    low: float
    high: float
    answers: int = 0
    wrong: int = 0
    expected: float = 0


@dataclass
class ClusterCounts(Counts):
    """Trials are strands. What is promised is that identical clean reads decode."""

    cluster_size: int = 1
    min_confidence: float = MIN_CONFIDENCE
    bands: list[Band] = field(default_factory=lambda: [Band(*b) for b in pairwise((0, 0.5, 0.9, 0.99, 1))])


def draw_clusters(
    words: Symbols, q: int, reads: int, channel: Channel, rng: np.random.Generator
) -> list[list[Symbols]]:
    trials = range(len(words) * reads)
    edits = channel.edits(trials, words.shape[1], q, rng)
    flat, offsets = edits.apply(
        np.repeat(words, reads, axis=0), q, channel.new_symbols(trials, edits, q, rng)
    )
    listed = np.split(flat, offsets[1:-1])
    return [listed[start : start + reads] for start in trials[::reads]]


def simulate_clusters(
    code: Code,
    channel: Channel,
    trials: int,
    seed: int,
    advance: Callable[[int], None] = lambda done: None,
    *,
    reads: int,
    min_confidence: float | None = None,
) -> ClusterCounts:
    """As `simulate`, with independent reads of each strand. The decoder keeps its default rates."""
    channel = channel.independent()
    channel.check(code.n)
    min_confidence = MIN_CONFIDENCE if min_confidence is None else min_confidence
    for_words, for_errors = np.random.default_rng(seed).spawn(2)
    counts = ClusterCounts(cluster_size=reads, min_confidence=min_confidence)
    step = max(1, min(_CHUNK_STRANDS, _CHUNK_SYMBOLS // (code.n * reads)))
    for start in range(0, trials, step):
        sent, words, accepted = draw(code, min(step, trials - start), for_words)
        counts.refused += int((~accepted).sum())
        sent, words = sent[accepted], words[accepted]
        clusters = draw_clusters(words, code.q, reads, channel, for_errors)
        for cluster, word, truth, (got, status, confidence) in zip(
            clusters, words, sent, _receive(code, words, clusters), strict=True
        ):
            correct = status != Status.FAILED and np.array_equal(got, truth)
            given = status == Status.CLEAN or (status != Status.FAILED and confidence >= min_confidence)
            clean = all(np.array_equal(read, word) for read in cluster)
            counts.right += given and correct
            counts.wrong += given and not correct
            counts.rejected += not given
            counts.in_model += clean
            counts.missed += clean and not (given and correct)
            if status != Status.FAILED:
                band = next(band for band in reversed(counts.bands) if confidence >= band.low)
                band.answers += 1
                band.wrong += not correct
                band.expected += 1 - confidence
        advance(min(start + step, trials))
    return counts


def _receive(code: Code, words: Symbols, clusters: list[list[Symbols]]) -> list[tuple[Symbols, int, float]]:
    """Every answer, however unsure, with its status and confidence."""
    if code.k:
        out = code.decode_clusters(clusters, 0)
        return list(zip(out.messages, out.status.tolist(), out.confidence.tolist(), strict=True))
    each = (
        code.containing(w).correct_clusters([cluster], 0) for w, cluster in zip(words, clusters, strict=True)
    )
    return [(one.codewords[0], one.status.item(), one.confidence.item()) for one in each]
