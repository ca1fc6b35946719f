"""Turn what the caller passes into arrays that kernels can trust."""

from collections.abc import Sequence
from numbers import Integral
from typing import Any

import numpy as np

from diffvt._types import Integers, Symbols

FEW = 4096

# Bytes may be symbols, data to pack or DNA letters, so the caller must say which.
_CONVERSIONS = {
    "S": "; call list(data) if each byte is one symbol, as at q=256, "
    "or diffvt.bytes_to_symbols(data, code.q, length=code.k) to pack data into a message",
    "U": "; call diffvt.dna_to_symbols(text) for DNA letters",
}


def symbol_type(q: int) -> type[np.uint8] | type[np.uint16]:
    return np.uint8 if q <= 256 else np.uint16


def no_symbol(q: int) -> int:
    """What fills a failed row: the largest value of its type, which is a symbol only at q=256 and 65,536."""
    return 255 if q <= 256 else 65_535


def integers(name: str, value: Any) -> Symbols:
    """The value as an array of some integer type. Integers too large for 64 bits are clipped."""
    try:
        array = np.asarray(value)
    except ValueError:
        raise ValueError(f"{name} must be rectangular, got rows of different lengths") from None
    if array.dtype.kind in "iu":
        return array
    if array.dtype.kind == "b" or array.size == 0:
        return array.astype(np.uint8)
    if array.dtype.kind in "Of":
        items = np.asarray(value, dtype=object) if not isinstance(value, np.ndarray) else array
        if all(isinstance(item, Integral) for item in items.flat):
            limit = np.iinfo(np.int64)
            return np.array(np.clip(items, limit.min, limit.max), dtype=np.int64)
    found = type(value).__name__ if array.ndim == 0 else f"{array.dtype.name} values"
    advice = "" if name in ("window", "offsets") else _CONVERSIONS.get(array.dtype.kind, "")
    raise TypeError(f"{name} must be a sequence of integer symbols, got {found}{advice}")


def in_alphabet(array: Symbols, q: int) -> bool:
    if array.size == 0 or (array.dtype.kind == "u" and q >> 8 * array.itemsize):
        return True
    if array.size <= FEW:  # A reduction costs more to set up than argmax takes to finish.
        return array.item(array.argmax()) < q and (array.dtype.kind == "u" or array.item(array.argmin()) >= 0)
    return bool(array.max() < q and (array.dtype.kind == "u" or array.min() >= 0))


def symbols(name: str, array: Symbols, q: int) -> Symbols:
    """An integer array in the layout and type of the kernels, every symbol checked."""
    if not in_alphabet(array, q):
        found = array[(array < 0) | (array >= q)].flat[0]
        hint = ", which fills the row of a read that failed" if found == no_symbol(q) else ""
        raise ValueError(f"{name} must hold symbols from 0 to {q - 1}, got {found}{hint}")
    return np.ascontiguousarray(array, symbol_type(q))


def words(name: str, value: Any, length: int) -> Symbols:
    """One word or a batch of the given length. The symbols are not checked yet."""
    array = integers(name, value)
    if array.ndim not in (1, 2) or array.shape[-1] != length:
        raise ValueError(f"{name} must have shape ({length},) or (B, {length}), got {array.shape}")
    return array


def one_read(value: Any, q: int) -> Symbols:
    array = integers("read", value)
    if array.ndim != 1:
        raise ValueError(f"read must be one word (a batch goes to decode_batch), got shape {array.shape}")
    return symbols("read", array, q)


def many_reads(reads: Any, offsets: Any) -> tuple[Symbols, Integers | None]:
    """Either a 2-D array and None, or a flat array and the offsets at which its reads start and end."""
    if offsets is not None:
        return _flat_reads(integers("reads", reads), integers("offsets", offsets))
    if isinstance(reads, str | bytes) or (hasattr(reads, "__array__") and not _is_ragged(reads)):
        array = integers("reads", reads)
        if array.shape == (0,):
            return array.reshape(0, 0), None
        if array.ndim != 2:
            raise ValueError(f"reads must be a 2-D array or a sequence of reads, got shape {array.shape}")
        return array, None
    try:
        listed = list(reads)
    except TypeError:
        raise TypeError(f"reads must be a sequence of reads, got {type(reads).__name__}") from None
    return _joined(listed)


def _is_ragged(reads: Any) -> bool:
    array = np.asarray(reads)
    return array.dtype == object and array.ndim == 1


def _flat_reads(flat: Symbols, offsets: Symbols) -> tuple[Symbols, Integers]:
    if flat.ndim != 1:
        raise ValueError(f"with offsets, reads must be one flat array, got shape {flat.shape}")
    if offsets.ndim != 1 or offsets.size == 0:
        raise ValueError(f"offsets must have shape (B + 1,), got {offsets.shape}")
    if offsets[0] < 0 or offsets[-1] > flat.size or (offsets[1:] < offsets[:-1]).any():
        raise ValueError(
            f"offsets must never decrease and must lie between 0 and {flat.size}, "
            f"got {np.array2string(offsets, threshold=8)}"
        )
    return flat, np.asarray(offsets, np.int64)


def _joined(reads: Sequence[Any]) -> tuple[Symbols, Integers]:
    try:
        flat = np.concatenate(reads)
    except (TypeError, ValueError):
        flat = np.empty(0, float)
    if flat.dtype.kind not in "iu" or flat.ndim != 1:
        # Something is empty, oversized or wrong. Only now is it worth looking at the reads one by one.
        reads = [integers(f"reads[{i}]", read) for i, read in enumerate(reads)]
        for i, read in enumerate(reads):
            if read.ndim != 1:
                raise ValueError(f"reads[{i}] must be one word, got shape {read.shape}")
        flat = np.concatenate([np.empty(0, np.int64), *reads], dtype=np.int64, casting="unsafe")
    offsets = np.zeros(len(reads) + 1, np.int64)
    np.cumsum(np.fromiter(map(len, reads), np.int64, len(reads)), out=offsets[1:])
    return flat, offsets
