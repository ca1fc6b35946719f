"""Feed a batch to a code in chunks, so that scratch arrays stay small and in cache."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from diffvt._errors import Errors
from diffvt._input import in_alphabet, no_symbol, symbol_type
from diffvt._kernels import ragged
from diffvt._outcome import Status
from diffvt._threads import for_chunks
from diffvt._types import Integers, Spans, Symbols

Statuses: TypeAlias = NDArray[np.uint8]
Decoder: TypeAlias = Callable[[Symbols, Spans, Symbols, Statuses], None]
"""Takes reads of one allowed length and their spans; fills in the output rows and the statuses."""


class Windows(NamedTuple):
    """The first position of each read's window, and their common size."""

    starts: Symbols
    size: int

    def spans(self, chunk: slice) -> Integers:
        return self.starts[chunk].astype(np.int64)[:, None] + np.array([0, self.size])


def decode_all(
    decoder: Decoder,
    errors: Errors,
    reads: Symbols,
    offsets: Integers | None,
    windows: Windows | None,
    n: int,
    q: int,
    width: int,
) -> tuple[Symbols, Statuses]:
    """Run the decoder over a 2-D or flat batch. A read of the wrong length or alphabet fails by itself."""
    rows = len(reads) if offsets is None else len(offsets) - 1
    out, status = np.empty((rows, width), symbol_type(q)), np.empty(rows, np.uint8)

    def decode(block: Symbols, places: Spans, results: Symbols, verdicts: Statuses) -> None:
        if errors.allows(block.shape[1] - n):
            _decode_block(decoder, block, places, q, results, verdicts)
        else:
            verdicts[:] = Status.FAILED

    def work(chunk: slice) -> None:
        places = None if windows is None else windows.spans(chunk)
        if offsets is None:
            decode(reads[chunk], places, out[chunk], status[chunk])
        else:
            lengths = range(max(0, n - errors.t), n + errors.t + 1)
            bounds = offsets[chunk.start : chunk.stop + 1]
            _decode_flat(decode, reads, bounds, lengths, places, out[chunk], status[chunk])
        out[chunk][status[chunk] == Status.FAILED.value] = no_symbol(q)

    for_chunks(work, rows, n)
    return out, status


def _decode_flat(
    decode: Decoder,
    flat: Symbols,
    offsets: Integers,
    lengths: range,
    spans: Spans,
    out: Symbols,
    status: Statuses,
) -> None:
    """Decode the reads of each length as one block. Those whose length is out of range fail."""
    flat = np.ascontiguousarray(flat[offsets[0] : offsets[-1]], flat.dtype.newbyteorder("="))
    counts, ranks = np.zeros(len(lengths) + 1, np.int64), np.empty(len(out), np.int64)
    packed = np.empty(min(len(flat), len(out) * lengths[-1]), flat.dtype)
    ragged.group(flat, offsets - offsets[0], lengths[0], counts, packed, ranks)
    spans = None if spans is None else spans[np.argsort(ranks)]
    results, verdicts = np.empty_like(out), np.empty_like(status)
    done = 0
    for g in counts[:-1].nonzero()[0].tolist():
        count, length = counts.item(g), lengths[g]
        group = slice(done, done + count)
        block, packed, done = packed[: count * length], packed[count * length :], group.stop
        decode(
            block.reshape(count, length),
            None if spans is None else spans[group],
            results[group],
            verdicts[group],
        )
    results[done:], verdicts[done:] = 0, Status.FAILED
    ragged.ungroup(results, ranks, out)
    status[:] = verdicts[ranks]


def _decode_block(
    decoder: Decoder, block: Symbols, spans: Spans, q: int, out: Symbols, status: Statuses
) -> None:
    if in_alphabet(block, q):
        decoder(np.ascontiguousarray(block, out.dtype), spans, out, status)
        return
    foreign = np.asarray(((block < 0) | (block >= q)).any(axis=1))
    decoder(np.ascontiguousarray(np.where(foreign[:, None], 0, block), out.dtype), spans, out, status)
    status[foreign] = Status.FAILED
