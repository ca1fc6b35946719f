"""Clusters of reads: `decode_clusters` beside a consensus by abPOA and then `decode`, and how its time grows.

Set PAIRS to a file of `reference<TAB>read` lines to replay real errors. Without it they are independent.
"""

import os
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import diffvt
from benchmarks.measure import Figure, Row, Unavailable, Work, fastest, threads
from diffvt._types import Symbols
from diffvt_cli.files.pairs import read_pairs
from diffvt_proofs.analysis.simulation import Channel, RateChannel, ReplayChannel
from diffvt_proofs.analysis.simulation.clusters import draw_clusters

STRANDS = 500
CODE = diffvt.DiffVT(150, 4)
NOISY, QUIET = RateChannel(0.02, 0.012, 0.013), RateChannel(0.0005, 0.0001, 0.001)


def workload(
    code: diffvt.Code, reads: int, channel: Channel | None = None
) -> tuple[Symbols, list[list[Symbols]]]:
    if channel is None:
        pairs = os.environ.get("PAIRS")
        channel = ReplayChannel(read_pairs(Path(pairs))[0], pairs).independent() if pairs else NOISY
    rng = np.random.default_rng(0)
    sent = rng.integers(code.q, size=(STRANDS, code.k))
    return sent, draw_clusters(code.encode(sent), code.q, reads, channel, rng)


def by_abpoa(texts: list[list[str]]) -> diffvt.BatchResult:
    try:
        import pyabpoa
    except ImportError:
        raise Unavailable("needs pyabpoa") from None
    aligner = pyabpoa.msa_aligner()
    found = [aligner.msa(reads, out_cons=True, out_msa=False).cons_seq[0] for reads in texts]
    return CODE.decode_batch(diffvt.dna_to_symbols(found))


def as_text(clusters: list[list[Symbols]]) -> list[list[str]]:
    return [[diffvt.symbols_to_dna(read) for read in cluster if len(read)] for cluster in clusters]


def recovery(reads: int) -> Figure:
    sent, clusters = workload(CODE, reads)
    outs = by_abpoa(as_text(clusters)), CODE.decode_clusters(clusters)
    theirs, ours = ((out.messages == sent).all(axis=1).mean() for out in outs)
    wrong = [
        (out.status != diffvt.Status.FAILED).mean() - right
        for out, right in zip(outs, (theirs, ours), strict=True)
    ]
    return Figure(ours / theirs, f"right {ours:.1%} / {theirs:.1%}; wrong {wrong[1]:.1%} / {wrong[0]:.1%}")


def against(work: Work, baseline: Work, scale: float = 1) -> Figure:
    with threads(1):
        spent, base = fastest(work, baseline, clock=time.process_time, rounds=2)
    return Figure(
        spent / base / scale, f"{spent / STRANDS * 1e3:.2f} ms / {base / STRANDS * 1e3:.2f} ms a strand"
    )


def ours(code: diffvt.Code, reads: int, channel: Channel | None = None) -> Work:
    return partial(code.decode_clusters, workload(code, reads, channel)[1])


def speed(reads: int, channel: Channel | None = None) -> Figure:
    return against(ours(CODE, reads, channel), partial(by_abpoa, as_text(workload(CODE, reads, channel)[1])))


def rows() -> Iterator[Row]:
    for reads in (2, 3, 5):
        yield Row(f"clusters of {reads} recovered", "abPOA", 1, partial(recovery, reads), at_least=True)
    for reads in (2, 3, 5, 10):
        yield Row(f"clusters of {reads} time", "abPOA", 5 if reads >= 5 else None, partial(speed, reads))
    yield Row("clusters of 10 time, mostly clean", "abPOA", None, partial(speed, 10, QUIET))
    long = diffvt.DiffVT(1200, 4)
    yield Row(
        "clusters time per symbol, n=1200", "n=150", 1.5, lambda: against(ours(long, 10), ours(CODE, 10), 8)
    )
    yield Row(
        "clusters time per read, 80 reads",
        "10 reads",
        1.5,
        lambda: against(ours(CODE, 80), ours(CODE, 10), 8),
    )
