"""The calls around a code in a store of DNA: bytes and letters, and clusters of reads."""

from collections.abc import Iterator
from functools import partial
from random import Random

import numpy as np

import diffvt
from diffvt import Status
from diffvt._input import no_symbol
from diffvt_proofs.bounded.sample.cases import Case, on_threads
from diffvt_proofs.bounded.sample.tables import Member
from diffvt_proofs.core.results import Counterexample

LENGTHS = range(100, 4097)
"""Lengths that the decoder of clusters takes, at which nine reads of a mostly random word leave no doubt."""


def uses_in_storage(member: Member, copies: int) -> Iterator[Case]:
    """The member's message must be random. With more `copies`, there are more reads and more clusters."""
    code = member.coset
    if code.n in LENGTHS and 2 * code.k > code.n:
        yield Case("bytes and letters", code, 2, partial(_conversions, code.window_size))
        if code.window_size is None:
            yield Case("clusters", code, 12 * copies, partial(_clusters, member, copies))


def _conversions(window_size: int | None, impl: diffvt.Code) -> Counterexample | None:
    """Data comes back, and a failed read gives none."""
    size = impl.k * (impl.q.bit_length() - 1) // 8
    data = [Random(size).randbytes(size), b"\xff" * size]
    words = impl.encode(diffvt.bytes_to_symbols(data, impl.q, length=impl.k))
    if impl.q == 4:
        strands = ["".join("ACGT"[symbol] for symbol in word) for word in words]
        if diffvt.symbols_to_dna(words) != strands or not np.array_equal(
            diffvt.dna_to_symbols(strands), words
        ):
            return {"word": words[0].tolist(), "problem": "A, C, G and T are not 0, 1, 2 and 3"}
    out = impl.decode_batch([*words, []], window=None if window_size is None else 0)
    if (got := diffvt.symbols_to_bytes(out, impl.q, size=size)) != [*data, None]:
        return {"call": "symbols_to_bytes", "got": repr(got), "expected": repr([*data, None])}
    return None


def _clusters(member: Member, copies: int, impl: diffvt.Code) -> Counterexample | None:
    """Nine reads, each with two errors and an unknown symbol in places of its own; exact ones; none."""
    x, n, q = np.array(member.word), impl.n, impl.q
    noisy = [np.delete((x + (np.arange(n) == n * i // 18)) % q, n * (i + 9) // 18) for i in range(9)]
    for i, read in enumerate(noisy):
        read[n * (2 * i + 1) // 36] = (-1, q, 2**32)[i % 3]
    clusters = [noisy * copies, *[[x] * 3, [], [x]] * copies]
    status = [Status.CORRECTED, *[Status.CLEAN, Status.FAILED, Status.CLEAN] * copies]
    with on_threads():
        decoded, corrected = impl.decode_clusters(clusters, 0.5), impl.correct_clusters(clusters, 0.5)
    for call, rows, statuses, sent in (
        ("decode_clusters", decoded.messages, decoded.status, member.message or ()),
        ("correct_clusters", corrected.codewords, corrected.status, member.word),
    ):
        expected = [
            ([no_symbol(q)] * len(sent) if each == Status.FAILED else list(sent), each) for each in status
        ]
        for b, got in enumerate(zip(rows.tolist(), statuses.tolist(), strict=True)):
            if got != expected[b]:
                return {"word": list(member.word), "call": call, "row": b, "got": got[0], "status": got[1]}
    return None
