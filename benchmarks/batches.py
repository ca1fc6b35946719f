"""Batches of 60 million symbols, against `.copy()` of their codewords."""

from collections.abc import Iterator
from functools import partial

import diffvt
from benchmarks import workload
from benchmarks.measure import Figure, Row, compare


def encode(descriptor: str, threads: int) -> Figure:
    code = diffvt.code(descriptor)
    sent = workload.messages(code)
    return compare(lambda: code.encode(sent), code.encode(sent).copy, threads)


def decode(descriptor: str, threads: int, change: int) -> Figure:
    code = diffvt.code(descriptor)
    sent = workload.messages(code)
    words = code.encode(sent)
    reads = workload.damage(words, code.q, change).rows
    return compare(workload.decoder(code, sent, reads), words.copy, threads)


def flat(descriptor: str) -> Figure:
    """Deletions and insertions mixed at random, against half as many of each in two 2-D arrays."""
    code = diffvt.code(descriptor)
    sent = workload.messages(code)
    words, half = code.encode(sent), len(sent) // 2
    shorter, longer = (workload.damage(words, code.q, change).rows for change in (-1, 1))
    reads, offsets = workload.mixed(shorter, longer)
    first = workload.decoder(code, sent[:half], shorter[:half])
    second = workload.decoder(code, sent[half:], longer[half:])
    return compare(workload.decoder(code, sent, reads, offsets=offsets), lambda: (first(), second()))


def against_copy(descriptor: str, target: float | None, threads: int = 1, burst: int = 1) -> Iterator[Row]:
    """Encoding, and decoding of a deleted and of an inserted burst in every read, for any code."""
    for work, measure in {
        "encode": partial(encode, descriptor, threads),
        "decode deletions": partial(decode, descriptor, threads, -burst),
        "decode insertions": partial(decode, descriptor, threads, burst),
    }.items():
        yield Row(f"batch {descriptor} {work}, threads={threads}", "copy", target, measure)


def rows() -> Iterator[Row]:
    for n in (150, 1024):
        descriptor = f"diff-vt:n={n},q=4"
        yield from against_copy(descriptor, 5)
        yield from against_copy(descriptor, 3, threads=2)
        yield Row(f"flat {descriptor} decode mixed lengths", "2-D", 1.3, partial(flat, descriptor))
        for q in (2, 5):
            yield from against_copy(f"diff-vt:n={n},q={q}", 8)
    for q in (2, 4):
        yield from against_copy(f"diff-vt:n=37,q={q}", None)
    yield from against_copy("diff-vt:n=150,q=257", 8)
    wide = "planes:n=150,q=512,errors=upto:2"
    yield Row(f"batch {wide} encode, threads=1", "copy", 15, partial(encode, wide, 1))
    yield Row(f"batch {wide} decode deletions, threads=1", "copy", 60, partial(decode, wide, 1, -2))
