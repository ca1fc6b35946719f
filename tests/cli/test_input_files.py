"""Files as people have them give the same words as a clean file, or a message that names the line."""

import bz2
import gzip
import io
import lzma
import os
import subprocess
import sys
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from xopen import xopen

from commands import command
from diffvt_cli.exits import UsageError
from diffvt_cli.files import records
from diffvt_cli.files.codebook import read_codebook
from diffvt_cli.files.source import Source
from diffvt_cli.files.table_words import Choices

WORDS = [(0, 1, 2, 3, 3, 0), (3, 3, 2, 1), (2,)]
FORMS = {
    "letters": "ACGTTA\nTTGC\nG\n",
    "rna in lower case": "acguUa\nuugc\ng",
    "separated letters": "A C G T T A\nT,T,G,C\nG\n",
    "digits": "012330\n3321\n2\n",
    "commas": "0,1,2,3,3,0\n3,3,2,1,,\n,,,,,\n2,,,,,\n",
    "spaces": " 0 1  2 3\t3 0 \n3 3 2 1\n2\n",
    "floats": "0.0 1. 2.000000000000000000e+00 3E0 0.3e1 0\n3.0 3.0 2.0 1.0\n2\n",
    "lists": "[0, 1, 2, 3, 3, 0],\n(3, 3, 2, 1)\n[2]\n",
    "quoted": '"0";"1";"2";"3";"3";"0"\n"3321"\n"2"\n',
    "comments": "# é > @\n\n; more\nACGTTA \t\n\n  # indented\nTTGC\u00a0\n\ufeffG\n\n#end",
    "fasta": "# title\n>a\nACG \n; note\n\n TT\nA\n\n>b c\nTTGC\n>\nG",
    "fasta of digits": ">a\n012\n330\n>b\n3321\n>c\n2\n",
    "fasta of numbers": ">a\n0,1,2,\n3,3\n0\n>b\n3 3\n2 1\n>c\n2\n",
    "fastq": "@a\nACGTTA\n+a\n@IIIII\n@b\nTTGC\n+\n#III\n@c\nG\n+\n+",
    "wrapped fastq": "# title\n@a\nACG\nTTA \n+\n@I\n+I\n>;\n\n# note\n@b\nTT\nGC\n+\nIII\n@\n@c\nG\n+\nI\n",
}
SAVED = {
    "plain": str.encode,
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16-be": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
    "joined gzip": lambda text: gzip.compress(text.encode()[:9]) + gzip.compress(text.encode()[9:]),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
}


@pytest.fixture(params=[-1, records.INTERPRETED_BYTES], ids=["compiled", "interpreted"])
def read(tmp_path, monkeypatch, request):
    monkeypatch.setattr(records, "INTERPRETED_BYTES", request.param)

    def read(data, q=None):
        path = tmp_path / "words"
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        book, _ = read_codebook(str(path), Choices(q))
        return [tuple(book.symbols[start:stop]) for start, stop in pairwise(book.offsets)], book.q

    return read


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_words(read, form, saved):
    assert read(SAVED[saved](FORMS[form])) == read(SAVED[saved](FORMS[form]), 4) == (WORDS, 4)


@pytest.mark.parametrize("form", FORMS)
def test_a_block_may_end_anywhere(monkeypatch, form):
    def cut(data):
        blocks = records.read_records(Source("test", io.BytesIO(data)))
        return [(b.table[i, records.LINE], b.names()[i], b.word(i)) for b in blocks for i in range(len(b))]

    whole = cut(FORMS[form].encode())
    assert len(whole) == 3
    for size in range(4, 40):
        monkeypatch.setattr(records, "BLOCK_BYTES", size)
        for saved in ("plain", "crlf", "utf-16"):
            assert cut(SAVED[saved](FORMS[form])) == whole


def test_the_alphabet_is_inferred(read):
    assert read("AAC\n") == ([(0, 0, 1)], 4)
    assert read("000\n") == ([(0, 0, 0)], 2)
    assert read("0 12\n300 1\n") == ([(0, 12), (300, 1)], 301)
    assert read("1.2e+01 3e2 6.5535e4\n") == ([(12, 300, 65535)], 65536)
    assert read("12\n3\n", 16) == ([(12,), (3,)], 16)


PACKED = gzip.compress(b"ACGT\n" * 1000, mtime=0)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("ACGT\n\nACNT\n", "line 3: 'N' is not A, C, G or T"),
        ("0101\nACGT\n0110\n", "line 2: 'A' is not a digit"),
        ("0 65536\n", "line 1: '65536' is not a symbol from 0 to 65535"),
        ("0 1.25e1\n", "'1.25e1' is not a symbol"),
        ("0 1e-1\n", "'1e-1' is not a symbol"),
        ("0 1e99\n", "'1e99' is not a symbol"),
        ("0 1.000\n", "'1.000' is not a symbol"),
        ("#NAME\n0,1\n#N/A,1\n", "line 3: '#N/A' is not a symbol"),
        ("0 " + "9" * 50, "line 1: '9999"),
        (">a\nAC\n>b\n", "line 3: the record is empty"),
        ("My reads\n>a\nAC\n", "line 2: a FASTA or FASTQ header follows lines that have none"),
        (">a\nAC\n@b\nAC\n+\nII\n", "line 3: a FASTQ header in a FASTA file"),
        ("@a\nAC\n+\nII\n>b\nAC\n", "line 5: a FASTQ record must start with @"),
        ("@a\nAC\n@b\nAC\n+\nII\n", r"line 1: this FASTQ record has no \+ line"),
        ("@a\nAC\n+\nIII\n", "line 1: this FASTQ record does not have one quality for each base"),
        ("@a\nAC\n+\nII\n@b\nAC\n+\nI", "line 5: the file ends inside"),
        ("@a\nAC\n+\nII\n@b", "line 5: the file ends inside"),
        ("# nothing\n", "holds no words"),
        (PACKED[:-9], "is cut short"),
        (PACKED[:-8] + bytes(8), "cannot read"),
        ("ACGT\n".encode("utf-16")[:-1], "is not text"),
        (b"BAM\x01\x00\x00", "is not text"),
    ],
)
def test_a_fault_names_its_cause(read, data, cause):
    with pytest.raises(UsageError, match=cause):
        read(data)


@pytest.mark.parametrize("start", [b"ACGT\n", b"\n>a\n", b"\n@a\n"])
def test_an_endless_record_is_refused_after_the_limit(start):
    source = Source("test", io.BytesIO(start + b"A" * 20_000_000))
    with pytest.raises(UsageError, match="line 2: this record is too long"):
        list(records.read_records(source, limit=3_000_000))
    assert source.position < 3_000_000 + 2 * records.BLOCK_BYTES


def packed(text, kind):
    file = io.BytesIO()
    file.close = lambda: None
    with xopen(file, "wb", format=kind, threads=0) as stream:
        stream.write(text)
    return file.getvalue()


DECODE = ("decode", "diff-vt:n=10,q=3")
READ, MESSAGE = b"112222100\n", "220011\n"


@pytest.mark.parametrize("kind", ["gz", "bz2", "xz"])
@pytest.mark.parametrize("padding", [0, 4, 200_000])
def test_every_compressed_stream_is_read(kind, padding):
    assert command(*DECODE, stdin=(packed(READ, kind) + bytes(padding)) * 3)[:2] == (0, MESSAGE * 3)


def test_zstandard_may_have_skippable_frames():
    skippable = b"\x50\x2a\x4d\x18\x04\0\0\0size"
    assert command(*DECODE, stdin=(skippable + packed(READ, "zst")) * 2)[:2] == (0, MESSAGE * 2)


@pytest.mark.parametrize("kind", ["gz", "bz2", "xz", "zst"])
def test_what_follows_a_stream_is_not_dropped(kind):
    stream = packed(READ, kind)
    cut = [stream[:size] for size in range(1, len(stream))]
    damaged = [b"x" + stream[1:], stream[:4] + b"\xff" * (len(stream) - 4)]
    for rest in [*cut, *damaged, READ, bytes(4) + READ]:
        assert command(*DECODE, stdin=stream + rest).status == 2, rest


def test_a_read_may_have_spaces():
    spaced, whole = (command("encode", "diff-vt:n=10,q=4", stdin=text) for text in ("ACG TTAC", "ACGTTAC"))
    assert (spaced.status, spaced.out) == (0, whole.out)


WITHOUT_JIT = r"""
from commands import command
for code, text in [
    ("diff-vt:n=10,q=3", "220011\n"),
    ("diff-vt:n=10,q=4", ">a\nACGTTAC\n"),
    ("diff-vt:n=6,q=1000", "999,260,0,37\n"),
]:
    word = command("encode", code, stdin=text).out
    assert command("decode", code, stdin=word).out == text, word
    print(word, end="")
"""


def test_files_need_no_compiler(capsys):
    environment = {**os.environ, "NUMBA_DISABLE_JIT": "1", "PYTHONPATH": os.pathsep.join(sys.path)}
    script = [sys.executable, "-W", "error::RuntimeWarning", "-c", WITHOUT_JIT]
    ran = subprocess.run(script, env=environment, capture_output=True, text=True)
    exec(WITHOUT_JIT)
    assert (ran.stderr, ran.stdout) == ("", capsys.readouterr().out)


PIECES = [*(bytes([c]) for c in b'\n\n\n\r >@+#;,"AN019\xff\0'), b"ACGT", b"0 1 2 3", b"\xef\xbb\xbf"]


@settings(derandomize=True, deadline=None, max_examples=200, database=None)
@given(st.lists(st.sampled_from(PIECES), max_size=30), st.sampled_from([4, 12]))
def test_any_input_ends_in_one_line(pieces, q):
    status, _, err = command("decode", f"diff-vt:n=4,q={q}", stdin=b"".join(pieces))
    assert status in (0, 1, 2)
    assert err.count("\n") == 1
