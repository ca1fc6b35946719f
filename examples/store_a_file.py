"""Store a file in DNA, and get it back from three noisy reads a strand.

    python examples/store_a_file.py README.md copy.md

diffvt is the inner code. Reed-Solomon, from the reedsolo package, restores the strands that it loses.
"""

import sys
from pathlib import Path

import numpy as np
from reedsolo import RSCodec

import diffvt

INNER = diffvt.design(n=150, q=4, errors="edit", max_run=3, gc=(45, 55))
BLOCK, SPARE = 255, 32  # Of each block of strands, 32 are parity: a lost strand uses one, a wrong one two.
OUTER = RSCodec(SPARE, nsize=BLOCK)
INDEX, PAYLOAD = 4, 30  # A strand's 137 bases of message hold 34 bytes.


def write(data):
    padded = len(data).to_bytes(8) + data
    padded += bytes(-len(padded) % ((BLOCK - SPARE) * PAYLOAD))
    columns = [OUTER.encode(padded[i::PAYLOAD]) for i in range(PAYLOAD)]
    rows = [i.to_bytes(INDEX) + bytes(row) for i, row in enumerate(zip(*columns, strict=True))]
    return INNER.encode(diffvt.bytes_to_symbols(rows, 4, length=INNER.k))


def sequence(strand, rng):
    """One read: 1.5% of the bases are deleted, 1% replaced, and 0.5% followed by one more."""
    strand = (strand + (rng.random(len(strand)) < 0.01) * rng.integers(1, 4, len(strand))) % 4
    strand = strand[rng.random(len(strand)) > 0.015]
    places = np.flatnonzero(rng.random(len(strand)) < 0.005)
    return np.insert(strand, places, rng.integers(4, size=len(places)))


def read(clusters, count):
    """The clusters may come in any order. `count` is the number of strands that were written."""
    rows = diffvt.symbols_to_bytes(INNER.decode_clusters(clusters), 4, size=INDEX + PAYLOAD)
    found = {int.from_bytes(row[:INDEX]): row[INDEX:] for row in rows if row is not None}
    lost = [i for i in range(count) if i not in found]
    columns = zip(*(found.get(i, bytes(PAYLOAD)) for i in range(count)), strict=True)
    mended = [OUTER.decode(bytes(column), erase_pos=list(lost))[0] for column in columns]
    padded = b"".join(map(bytes, zip(*mended, strict=True)))
    print(f"{count} strands, of which the outer code restored {len(lost)}")
    return padded[8 : 8 + int.from_bytes(padded[:8])]


if __name__ == "__main__":
    source, copy = map(Path, sys.argv[1:])
    rng = np.random.default_rng(0)
    strands = write(source.read_bytes())
    clusters = [[sequence(strand, rng) for _ in range(3)] for strand in rng.permutation(strands)]
    copy.write_bytes(read(clusters, len(strands)))
