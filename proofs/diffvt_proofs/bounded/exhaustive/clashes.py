"""The compiled search of one block for a read that two words of one label can cause."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from diffvt._kernels.jit import kernel
from diffvt_proofs.bounded.exhaustive.blocks import Block, word_at
from diffvt_spec.words import Word

TILE = 64
SLOTS = 1 << 16
"""Up to TILE reads are searched side by side, each with a slot for every label, within this many slots."""


def find_clash(block: Block, numbers: NDArray[np.int32]) -> tuple[Word, Word, Word] | None:
    """Two words and their read. `numbers` holds the tables of labels for the block's heads."""
    half = block.free // 2
    low, high = block.offsets(0, half), np.ascontiguousarray(block.offsets(half, block.free).T)
    bases, (constants, factors) = block.table_bases(), block.word_maps()
    count, stride = int(numbers.max()) + 1, 1 << (block.q**block.n).bit_length()
    if stride * (block.q**block.free + 1) >= 1 << 63:
        raise OverflowError("the block is too large to search")
    tile = max(size for size in range(1, max(1, min(TILE, SLOTS // count)) + 1) if low.shape[1] % size == 0)
    tiles = np.ascontiguousarray(low.reshape(len(low), -1, tile).swapaxes(0, 1))
    narrow = numbers.astype(np.uint8) if count <= 256 else numbers  # Then the tables stay in cache.
    word_maps = tiles * factors[:, None], high * factors + constants
    first = _first_clash(
        narrow, tiles, high + bases, *word_maps, stride, np.full((tile, count), -1, np.int64)
    )
    if first < 0:
        return None
    for index in range(first, first + tile):
        offsets = low[:, index % low.shape[1]] + high[index // low.shape[1]]
        owners: dict[int, int] = {}
        for number, word in zip(
            numbers[bases + offsets].tolist(), (constants + factors * offsets).tolist(), strict=True
        ):
            if number and owners.setdefault(number, word) != word:
                x, y = sorted(word_at(w, block.q, block.n) for w in (owners[number], word))
                return x, y, block.read(index)
    raise AssertionError("the compiled search reported a clash that is not there")


@kernel
def _first_clash(
    numbers: NDArray[Any],
    place_low: NDArray[np.int64],
    place_high: NDArray[np.int64],
    word_low: NDArray[np.int64],
    word_high: NDArray[np.int64],
    stride: int,
    slots: NDArray[np.int64],
) -> int:
    """Where the first tile starts that has a read with two different sources of one label, or −1.

    `slots[j, label]` holds start·stride + word for the last source of the tile's read j with that label, so
    nothing needs to be cleared between tiles. The stride is a power of two, so two marks clash when their XOR
    is between 1 and stride − 1. The caller checks that marks fit 63 bits. Taking one source across the tile
    keeps each store far from the load that may need it.
    """
    tiles, sources, tile = place_low.shape
    start = 0
    for high in range(len(place_high)):
        for low in range(tiles):
            floor = start * stride
            for source in range(sources):
                place, word = place_high[high, source], floor + word_high[high, source]
                for j in range(tile):
                    number = np.uint32(numbers[np.uint64(place + place_low[low, source, j])])
                    mark = word + word_low[low, source, j]
                    if np.uint64((slots[j, number] ^ mark) - 1) < np.uint64(stride - 1):
                        return start
                    slots[j, number] = mark
                    slots[j, 0] = -1  # Words that are left out clash with nothing.
            start += tile
    return -1
