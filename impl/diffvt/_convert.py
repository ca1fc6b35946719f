"""DNA text and bytes, to and from symbols.

Each function takes one item or a batch. A batch of symbols is a 2-D array if its words have one length,
and otherwise a list of arrays; `decode_batch` takes either.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from diffvt import _input, _packing
from diffvt._numbers import MAX_Q, integer
from diffvt._outcome import BatchResult, CorrectedBatch, Status
from diffvt._types import Symbols

_LETTERS = b"ACGT"
_FOREIGN = 255
_BASES = bytes({"A": 0, "C": 1, "G": 2, "T": 3, "U": 3}.get(chr(c).upper(), _FOREIGN) for c in range(256))
_BYTES = bytes | bytearray | memoryview


def dna_to_symbols(
    text: str | Iterable[str], q: int = 4, *, length: int | None = None, strict: bool = True
) -> Any:
    """The symbols of a strand, or of each of a batch. A, C, G and T (or U) are 0 to 3, in either case.

    Args:
        text: One strand, or an iterable of them.
        q: The alphabet's size. For any but 4 the strand is data: two bits a base, packed as by
            `bytes_to_symbols`.
        length: Pack the strand as data into this many symbols, padded with zeros.
        strict: If False, any other letter becomes 255, so that `decode_batch` fails that read alone. That
            needs q=4 and no `length`.

    Returns:
        A 1-D array for one strand. For a batch, a 2-D array if the words have one length, and otherwise a
        list of arrays.

    Raises:
        ValueError: A letter is no base, `length` is too small, or an option is out of range.
        TypeError: The text is not `str`.

    >>> dna_to_symbols("GATTACA").tolist()
    [2, 0, 3, 3, 0, 1, 0]
    """
    q = integer("q", q, 2, MAX_Q)
    packed = q != 4 or length is not None
    if packed and not strict:
        raise ValueError("strict=False needs q=4 and no length, so that each letter is one symbol")

    def convert(strands: list[str]) -> Symbols:
        joined = "".join(strands)
        bases = _rows(joined.encode("ascii", "replace").translate(_BASES), len(strands))
        if strict and not _input.in_alphabet(bases, 4):
            raise ValueError(f"text must hold only A, C, G, T and U, got {joined[bases.argmax()]!r}")
        return _pack(_packing.unpack(bases, 4), q, length, 2, "bases") if packed else bases

    return _to_symbols("text", text, str, "str", convert)


def symbols_to_dna(symbols: Any, q: int = 4, *, size: int | None = None) -> Any:
    """The strand of a word, or of each of a batch. It undoes `dna_to_symbols`.

    Args:
        symbols: One word, a 2-D array, a list of words of any lengths, or the result of a batch call.
        q: The alphabet's size. For any but 4 the symbols are unpacked as data, at two bits a base.
        size: Keep only this many bases of each word.

    Returns:
        Upper-case text, or a list of texts for a batch, with None for each read that failed.

    Raises:
        ValueError: The shape is wrong, a symbol lies outside the alphabet, the word holds fewer than `size`
            bases, or no data packs to these symbols. Without `size`, bits that are left over must be zero.
        TypeError: The symbols are not integers.

    >>> symbols_to_dna([[2, 0, 3], [3, 0, 1]])
    ['GAT', 'TAC']
    """
    q = integer("q", q, 2, MAX_Q)

    def convert(words: Symbols) -> list[Any]:
        if q != 4 or size is not None:
            bits = _unpack(words, q, size, 2, "bases")
            words = _packing.pack(bits, 4, bits.shape[1] // 2)
        return _split(words.tobytes().translate(_LETTERS.ljust(256)).decode(), len(words))

    return _from_symbols(symbols, q, convert)


def bytes_to_symbols(data: _BYTES | Iterable[_BYTES], q: int, *, length: int | None = None) -> Any:
    """Pack bytes into symbols. For q = 2ᵐ, each symbol is the next m bits.

    The mapping is a storage format and never changes. It does not record the data's size.

    Args:
        data: Bytes, or an iterable of them for a batch.
        q: The alphabet's size.
        length: The number of symbols, such as `code.k`, padded with zeros. By default, as few as will do.

    Returns:
        A 1-D array for one item. For a batch, a 2-D array if the words have one length, and otherwise a list
        of arrays.

    Raises:
        ValueError: The data does not fit `length` symbols, or q is out of range.
        TypeError: The data is not bytes.

    >>> bytes_to_symbols(b"Hi", 4).tolist()
    [1, 0, 2, 0, 1, 2, 2, 1]
    """
    q = integer("q", q, 2, MAX_Q)

    def convert(items: list[Any]) -> Symbols:
        return _pack(np.unpackbits(_rows(b"".join(items), len(items)), axis=1), q, length, 8, "bytes")

    return _to_symbols("data", data, _BYTES, "bytes", convert)


def symbols_to_bytes(symbols: Any, q: int, *, size: int | None = None) -> Any:
    """The bytes of a word, or of each of a batch. It undoes `bytes_to_symbols`.

    Args:
        symbols: One word, a 2-D array, a list of words of any lengths, or the result of a batch call.
        q: The alphabet's size.
        size: Keep only this many bytes of each word. By default, all that it can hold, padding included.

    Returns:
        Bytes, or a list of them for a batch, with None for each read that failed.

    Raises:
        ValueError: The shape is wrong, a symbol lies outside the alphabet, the word holds fewer than `size`
            bytes, or no data packs to these symbols. Without `size`, bits that are left over must be zero.
        TypeError: The symbols are not integers.

    >>> symbols_to_bytes(bytes_to_symbols(b"Hi", 3, length=20), 3)
    b'Hi\\x00'
    """
    q = integer("q", q, 2, MAX_Q)

    def convert(words: Symbols) -> list[Any]:
        return _split(np.packbits(_unpack(words, q, size, 8, "bytes"), axis=1).tobytes(), len(words))

    return _from_symbols(symbols, q, convert)


def _pack(bits: Symbols, q: int, length: int | None, unit: int, units: str) -> Symbols:
    least = _packing.least_length(bits.shape[1], q)
    length = least if length is None else integer("length", length, 0, np.iinfo(np.intp).max)
    if length < least:
        room = _packing.capacity(length, q) // unit
        raise ValueError(f"length={length} symbols hold {room} {units} at q={q}, got {bits.shape[1] // unit}")
    return _packing.pack(bits, q, length)


def _unpack(words: Symbols, q: int, size: int | None, unit: int, units: str) -> Symbols:
    bits = _packing.unpack(words, q)
    room = bits.shape[1] // unit
    if size is None and bits[:, unit * room :].any():
        raise ValueError(
            f"symbols must be packed data, but {words.shape[1]} symbols at q={q} hold {room} {units} and "
            f"{bits.shape[1] % unit} more bits, which are not zero and would be lost; "
            f"give size={room} to drop them, or store the symbols themselves"
        )
    return bits[:, : unit * (room if size is None else integer("size", size, 0, room))]


def _rows(data: bytes, count: int) -> Symbols:
    return np.frombuffer(bytearray(data), np.uint8).reshape(count, len(data) // max(count, 1))


def _split(joined: str | bytes, count: int) -> list[Any]:
    width = len(joined) // max(count, 1)
    return [joined[i * width : (i + 1) * width] for i in range(count)]


def _to_symbols(
    name: str, value: Any, kind: Any, kind_name: str, convert: Callable[[list[Any]], Symbols]
) -> Any:
    if isinstance(value, kind):
        return convert([value])[0]
    items = list(value) if isinstance(value, Iterable) and not isinstance(value, str | _BYTES) else [value]
    for found in set(map(type, items)):
        if not issubclass(found, kind):
            raise TypeError(f"{name} must be {kind_name} or a sequence of {kind_name}, got {found.__name__}")
    if len(set(map(len, items))) <= 1:
        return convert(items)
    words = _by_length(items, convert)
    return np.array(words) if len(set(map(len, words))) == 1 else words


def _from_symbols(symbols: Any, q: int, convert: Callable[[Symbols], list[Any]]) -> Any:
    def checked(words: Any) -> Any:
        array = _input.symbols("symbols", _input.integers("symbols", words), q)
        if array.ndim > 2 or np.ndim(words) == 0:
            raise ValueError(f"symbols must be one word or a batch of words, got shape {np.shape(words)}")
        return convert(array) if array.ndim == 2 else convert(array[None])[0]

    if isinstance(symbols, BatchResult | CorrectedBatch):
        rows = symbols.messages if isinstance(symbols, BatchResult) else symbols.codewords
        good = symbols.status != Status.FAILED
        converted = iter(checked(rows[good]))
        return [next(converted) if is_good else None for is_good in good.tolist()]
    if isinstance(symbols, list | tuple) and symbols and all(hasattr(word, "__len__") for word in symbols):
        return _by_length(list(symbols), checked)
    return checked(symbols)


def _by_length(items: list[Any], convert: Callable[[list[Any]], Any]) -> list[Any]:
    """Convert the items of each length together, and keep their order."""
    groups = defaultdict(list)
    for i, item in enumerate(items):
        groups[len(item)].append(i)
    out: list[Any] = [None] * len(items)
    for places in groups.values():
        for i, result in zip(places, convert([items[i] for i in places]), strict=True):
            out[i] = result
    return out
