"""DNA text and bytes as symbols."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import diffvt
from diffvt import bytes_to_symbols, dna_to_symbols, symbols_to_bytes, symbols_to_dna
from diffvt._packing import block_size

DATA = b"\x00\xffDNA"
GOLDEN = {
    2: [int(bit) for bit in "0000000011111111010001000100111001000001"],
    3: [0, 0, 0, 0, 0, 2, 2, 1, 0, 1, 2, 2, 0, 1, 0, 1, 2, 0, 2, 0, 2, 2, 0, 2, 0, 2],
    4: [0, 0, 0, 0, 3, 3, 3, 3, 1, 0, 1, 0, 1, 0, 3, 2, 1, 0, 0, 1],
    5: [0, 0, 0, 1, 2, 0, 0, 2, 0, 2, 1, 1, 1, 2, 4, 4, 4, 2],
    8: [0, 0, 1, 7, 7, 5, 0, 4, 2, 3, 4, 4, 0, 4],
    10: [0, 0, 3, 4, 2, 6, 1, 3, 3, 2, 4, 8, 8],
    20: [0, 1, 6, 15, 6, 13, 6, 11, 4, 8],
    256: [0, 255, 68, 78, 65],
    257: [0, 255, 68, 78, 65],
    1000: [2, 192, 725, 279, 232],
    65536: [255, 17486, 16640],
}
ALPHABETS = st.integers(2, 20) | st.integers(2, 65536) | st.sampled_from(list(GOLDEN))
quick = settings(derandomize=True, deadline=None, max_examples=100, database=None)


def as_documented(data, q, length):
    """The format of docs/library.md, in Python's own integers."""

    def holds(s):
        return len(f"{q**s:b}") - 1

    s = min((s for s in range(1, 64) if q**s < 2**64), key=lambda s: -holds(s) / s)
    bits, out = "".join(f"{byte:08b}" for byte in data), []
    for size in [s] * (length // s) + [length % s]:
        number, bits = int("0" + bits[: holds(size)].ljust(holds(size), "0"), 2), bits[holds(size) :]
        out += [number // q**place % q for place in reversed(range(size))]
    return None if bits else out


@pytest.mark.parametrize("q", GOLDEN)
def test_the_storage_format_never_changes(q):
    symbols = bytes_to_symbols(DATA, q)
    assert (symbols.tolist(), symbols.dtype) == (GOLDEN[q], np.uint8 if q <= 256 else np.uint16)
    assert symbols_to_bytes(GOLDEN[q], q, size=5) == DATA


@quick
@given(st.binary(min_size=1, max_size=40), ALPHABETS, st.integers(0, 70))
def test_bytes_are_packed_as_documented(data, q, spare):
    least = len(bytes_to_symbols(data, q))
    assert as_documented(data, q, least - 1) is None
    symbols = bytes_to_symbols(data, q, length=least + spare)
    assert symbols.tolist() == as_documented(data, q, least + spare)
    back = symbols_to_bytes(symbols, q)
    assert back == data.ljust(len(back), b"\0")
    assert back == data or spare or q > 256


@quick
@given(st.lists(st.text("ACGT", max_size=9), max_size=5), ALPHABETS)
def test_a_batch_is_its_items(strands, q):
    batch = dna_to_symbols(strands, q)
    assert [word.tolist() for word in batch] == [dna_to_symbols(s, q).tolist() for s in strands]
    assert isinstance(batch, np.ndarray) == (len(set(map(len, batch))) <= 1)
    assert [b[: len(s)] for b, s in zip(symbols_to_dna(batch, q), strands, strict=True)] == strands
    data = [strand.encode() for strand in strands]
    back = symbols_to_bytes(bytes_to_symbols(data, q, length=80), q, size=9)
    assert back == [item.ljust(9, b"\0") for item in data]


def test_dna():
    assert dna_to_symbols("ACGTUacgtu").tolist() == [0, 1, 2, 3, 3] * 2
    assert dna_to_symbols("GATC", 2).tolist() == [1, 0, 0, 0, 1, 1, 0, 1]
    assert dna_to_symbols("GATC", 16).tolist() == [8, 13]
    assert symbols_to_dna(dna_to_symbols("GAT", 7, length=9), 7, size=3) == "GAT"
    assert symbols_to_dna(np.arange(4)) == "ACGT"


def test_a_read_with_an_n_fails_alone():
    code = diffvt.DiffVT(12, 4)
    strand = symbols_to_dna(code.encode(bytes_to_symbols(b"ok", 4, length=code.k)))
    out = code.decode_batch(dna_to_symbols([strand[1:], "N" + strand[1:], "é" + strand], strict=False))
    assert out.status.tolist() == [diffvt.Status.CORRECTED, diffvt.Status.FAILED, diffvt.Status.FAILED]
    assert symbols_to_bytes(out.messages[0], 4) == b"ok"


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: dna_to_symbols(["AC", "GN"]), ValueError, "only A, C, G, T and U, got 'N'"),
        (lambda: dna_to_symbols("AN", 2, strict=False), ValueError, "strict=False needs q=4"),
        (lambda: dna_to_symbols(b"AC"), TypeError, "text must be str .* got bytes"),
        (lambda: bytes_to_symbols("AC", 4), TypeError, "data must be bytes .* got str"),
        (lambda: bytes_to_symbols([1, 2], 4), TypeError, "got int"),
        (lambda: bytes_to_symbols(b"abc", 1), ValueError, "q must be between"),
        (lambda: bytes_to_symbols(b"abc", 4, length=11), ValueError, "hold 2 bytes at q=4, got 3"),
        (lambda: symbols_to_bytes([2] * 12, 3), ValueError, "a block that no data gives"),
        (lambda: symbols_to_bytes([0] * 4, 4, size=2), ValueError, "size must be between 0 and 1"),
        (lambda: symbols_to_dna([0, 4]), ValueError, "symbols from 0 to 3, got 4"),
        (lambda: symbols_to_dna([0.5]), TypeError, "integer symbols"),
        (lambda: symbols_to_dna(1), ValueError, "one word or a batch"),
        (lambda: symbols_to_dna([[[1]]]), ValueError, "one word or a batch"),
    ],
)
def test_bad_arguments_are_named(call, error, cause):
    with pytest.raises(error, match=cause):
        call()


@pytest.mark.parametrize("q", [3, 4, 256, 1000, 65536])
def test_a_failed_read_never_passes_for_data(q):
    code = diffvt.DiffVT(40, q)
    words = code.encode(bytes_to_symbols([b"hello", b"world"], q, length=code.k))
    out = code.decode_batch([words[0][1:], words[0][2:], words[1]])
    assert symbols_to_bytes(out, q, size=5) == [b"hello", None, b"world"]
    assert [text is None for text in symbols_to_dna(out, q, size=20)] == [False, True, False]
    assert symbols_to_bytes(code.correct_batch([[], [0]]), q) == [None, None]
    assert set(out.messages[1].tolist()) == {np.iinfo(out.messages.dtype).max}
    if q not in (256, 65536):
        for use in (lambda m: symbols_to_bytes(m, q), lambda m: symbols_to_dna(m, q), code.encode):
            with pytest.raises(ValueError, match="a read that failed"):
                use(out.messages)


@quick
@given(q=ALPHABETS, data=st.data())
def test_symbols_come_back_whole_or_are_refused(q, data):
    word = data.draw(st.lists(st.integers(0, q - 1) | st.just(0), min_size=1, max_size=12))
    for store, load in ((symbols_to_bytes, bytes_to_symbols), (symbols_to_dna, dna_to_symbols)):
        try:
            stored = store(word, q)
        except ValueError:
            continue
        assert load(stored, q, length=len(word)).tolist() == word


def test_bits_that_fill_no_byte_are_dropped_only_on_request():
    with pytest.raises(ValueError, match="1 bytes and 2 more bits, which are not zero"):
        symbols_to_bytes([1, 0, 2, 0, 3], 4)
    assert symbols_to_bytes([1, 0, 2, 0, 3], 4, size=1) == symbols_to_bytes([1, 0, 2, 0, 0], 4) == b"H"


def test_bases_as_data_at_q_4():
    assert diffvt.dna_to_symbols("CT", length=3).tolist() == [1, 3, 0]
    assert diffvt.symbols_to_dna([1, 3, 0], size=2) == "CT"
    with pytest.raises(ValueError, match="length=1 symbols hold 1 bases at q=4, got 2"):
        diffvt.dna_to_symbols("CT", length=1)


def test_a_batch_is_an_array_just_if_its_words_have_one_length():
    assert diffvt.bytes_to_symbols([b"a", b"bc"], 4, length=8).shape == (2, 8)
    assert [len(word) for word in diffvt.bytes_to_symbols([b"a", b"bc"], 4)] == [4, 8]
    assert diffvt.bytes_to_symbols([], 4).shape == (0, 0)
    assert diffvt.symbols_to_dna([]) == ""
    with pytest.raises(TypeError, match="data must be bytes or a sequence of bytes, got int"):
        diffvt.bytes_to_symbols(7, 4)


def test_the_first_word_with_a_block_past_the_data_is_named():
    with pytest.raises(ValueError, match="word 1 has a block that no data gives"):
        diffvt.symbols_to_bytes([[2, 1], [2, 2]], 3, size=0)


@pytest.mark.parametrize("q", [*range(2, 40), 255, 256, 257, 1625, 7131, 65535, 65536])
def test_the_size_of_a_block_is_as_documented(q):
    rates = {s: Fraction((q**s).bit_length() - 1, s) for s in range(1, 65) if q**s < 2**64}
    assert block_size(q) == min(s for s in rates if rates[s] == max(rates.values()))
