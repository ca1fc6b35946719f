"""A codebook is read as exactly the words that its file gives, or is refused with the line and the cause."""

import csv
import gzip
import io
import json
import random
import zipfile
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from diffvt_cli.exits import UsageError
from diffvt_cli.files import codebook, records, sheet, source
from diffvt_cli.files.codebook import read_codebook
from diffvt_cli.files.table_words import Choices

A, B, C = "AACCGGTT", "ACGTACGT", "TTGCA"


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("codebook") / "book"

    def read(data, q=None, columns=(), **options):
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        found, notes = read_codebook(str(path), Choices(q, columns, **options))
        return SimpleNamespace(
            **{**vars(found), "notes": notes, "texts": list(map(found.text, range(len(found))))}
        )

    return read


def words(book):
    return book.texts


def workbook(**sheets):
    book, out = Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(out)
    return out.getvalue()


def test_a_list_keeps_its_repeats_lines_and_letters(read):
    book = read("# note\nACGU\n\nACGU\nGG\n")
    assert (words(book), book.lines.tolist()) == (["ACGU", "ACGU", "GG"], [2, 4, 5])
    assert (book.q, book.names) == (4, None)
    assert book.notes == [
        "Skipped line 1, marked as comment.",
        "Lengths differ, from 2 at line 5 to 4 at line 2.",
    ]
    assert (book.symbols.dtype, book.offsets.dtype, book.lines.dtype) == (np.uint8, np.int64, np.int64)


def test_records_keep_their_names(read):
    book = read(">a é\nAAC CGG\nTT\n>b\nAACCGGTT\n")
    assert (words(book), list(book.names), book.lines.tolist()) == ([A, A], ["a é", "b"], [1, 4])
    assert (book.names[-1], book.names[:1]) == ("b", ["a é"])


@pytest.mark.parametrize(
    ("text", "q", "dtype"), [("5 0\n1 255\n", 256, np.uint8), ("5 0\n1 256\n", 257, np.uint16)]
)
def test_symbols_are_as_narrow_as_q_allows(read, text, q, dtype):
    book = read(text)
    assert (book.q, book.symbols.dtype, book.symbols.tolist()) == (q, dtype, [5, 0, 1, q - 1])


TABLES = {
    "no header": (f"x,{A}\ny,{B}\nz,{C}\n", 1),
    "header": (f"name,sequence\nx,{A}\ny,{B}\nz,{C}", 2),
    "words first": (f"Barcode\tName\n{A}\tx\n{B}\ty\n{C}\tz\n", 2),
    "other columns": (f"n,seq,Sample ID,well,type\n10,{A},x,A1,T\n25,{B},y,A2,T\n31,{C},z,A3,R\n", 2),
    "titles": (f"Barcodes of run 7,,\nDate,2024\n,,\nname,seq,\nx,{A},\ny,{B},\nz,{C},\n,,\n", 5),
    "a title alone": (f"My first plate\nx,{A}\ny,{B}\nz,{C}\n", 2),
    "semicolons": (f"sep=;\nNom;Séquence;µl\nx;{A};0,55\ny;{B};1,25\nz;{C};2\n", 3),
    "quotes": (f'"name","i7","note"\n"x","{A}","a, ""b"""\n"y", " {B} " ,5" disk\nz,{C},"two\nlines"\n', 2),
    "spaces": (f"name  barcode\nx  {A}\n y {B} \nz {C}\n", 2),
    "a header after #": (f"#SampleID\tBarcodeSequence\n#note\nx\t{A}\ny\t{B}\nz\t{C}\n", 3),
    "a header that spells a word": (f"NAME,TAG\nx,{A}\ny,{B}\nz,{C}\n", 2),
    "sample sheet": (
        f"[Header],\nDate,1\n[Settings],\nAdapter,{B}\n[Data],\nSample_ID,k\nx,{A}\ny,{B}\nz,{C}\n",
        7,
    ),
    "second sample sheet": (
        f"[Header]\n[BCLConvert_Data]\nSample_ID,Index\nx,{A}\ny,{B}\nz,{C}\n\n[Cloud_Data]\nSample_ID,P\nx,1\n",
        4,
    ),
}
SAVED = {
    "utf-8": lambda text: text.encode(),
    "windows": lambda text: text.replace("\n", "\r\n").replace(C, C + "\xa0").encode("cp1252"),
    "mac": lambda text: text.replace("\n", "\r").encode("mac-roman"),
    "packed utf-16": lambda text: gzip.compress(text.encode("utf-16")),
}


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("form", TABLES)
def test_every_table_gives_the_same_words(read, form, saved):
    text, line = TABLES[form]
    book = read(SAVED[saved](text))
    assert (words(book), list(book.names)) == ([A, B, C], ["x", "y", "z"])
    assert book.lines.tolist() == [line, line + 1, line + 2]


@pytest.mark.parametrize(
    "bad", ["", "ACGNACGT", "NNNN", "ACGT-1", "failed", "no barcode", "#N/A", "?", "0", "AC GT"]
)
@pytest.mark.parametrize("place", range(3))
@pytest.mark.parametrize("top", ["", "name,seq\n", "My plate\n\nname,seq\n"])
@pytest.mark.parametrize("names", [("bc1", "bc2", "bc3"), ("blank", "left", "right")])
def test_a_bad_cell_is_never_skipped(read, bad, place, top, names):
    rows = "".join(f"{name},{bad if i == place else A}\n" for i, name in enumerate(names))
    for columns in ([], ["2"]):
        with pytest.raises(UsageError, match=f"line {top.count(chr(10)) + place + 1}: "):
            read(top + rows, None, columns)


@pytest.mark.parametrize(
    ("text", "q", "columns", "expected"),
    [
        ("1,0110\n2,0111\n", None, [], ["0110", "0111"]),
        ("1,1110\n2,1111\n", 2, [], ["1110", "1111"]),
        ("1,1110\n2,1111\n", None, ["2"], ["1110", "1111"]),
        ("".join(f"{i},0110\n" for i in range(1, 30)), None, [], ["0110"] * 29),
        ('id,word\nw1,"[0, 1, 2]"\nw2,"[2, 1, 1]"\n', None, [], ["012", "211"]),
        ("id,b1,b2\n7,0,1\n8,1,1\n", None, ["b1", "3"], ["01", "11"]),
        ("0,1,2,3\n0,1,1,0\n", 4, [], ["0123", "0110"]),
        ('["AAAA",\n"AAAC"]\n', None, [], ["AAAA", "AAAC"]),
        (f"barcode\n{A}\n{B}\n", None, [], [A, B]),
        (f"tag\n{A}\n{B}\n", None, [], [A, B]),
        ("tag\ncat\n", None, [], ["tag", "cat"]),
        ("x,TAG\ny,CAT\n", None, [], ["TAG", "CAT"]),
        ("x,tag\ny,cat\n", None, [], ["tag", "cat"]),
        (f"x;{A}\n;{B}\n#3;{C}\n", None, [], [A, B, C]),
        (f"x,{A}\n[Data],{B}\n", None, [], [A, B]),
        (f"foo,bar\nx,{A}\n", None, ["BAR"], [A]),
        (f"id,i7,i5\nx,{A},{C}\ny,{B},{A}\n", None, ["i5", "2"], [f"{C}+{A}", f"{A}+{B}"]),
        (f"id,i7,i5\nx,{A},\ny,{B},{A}\nz,,{C}\n", None, ["i7", "i5"], [A, f"{B}+{A}", f"+{C}"]),
        (f"id,index,Index2\nx,{A},\ny,{B},{A}\n", None, [], [A, f"{B}+{A}"]),
        (f"[Data]\nI7_Index_ID,index\n{C},{A}\n", None, [], [A]),
        (f"{A}-{C}\n{B} + {A}\n{C}\n", None, [], [f"{A}+{C}", f"{B}+{A}", C]),
        (f"a,b,c\nA,C,{A}\nG,T,{B}\n", None, ["a", "b", "c"], [f"AC+{A}", f"GT+{B}"]),
    ],
)
def test_words_are_read_as_what_they_are(read, text, q, columns, expected):
    assert words(read(text, q, columns)) == expected


LONG = 1500


@pytest.mark.parametrize(
    ("text", "columns", "cause"),
    [
        (
            "AAAAAA,CCCCCC\nAAAAAC,GGGGGG\n",
            [],
            "line 1: this is a table with words in columns 1 and 2.*--column",
        ),
        ('{"4": ["0000", "1001"]}', [], "is JSON, but no list of words"),
        ('[{"seq": "ACGT"}]', [], "is JSON, but no list of words"),
        ('["ACGT", "ACNT"]', [], "JSON.*word 2"),
        ('["ACGT", "0110"]', [], "every word must be DNA"),
        ("[\n [\n  0,\n  1\n ],\n [\n  1,\n", [], "starts as JSON"),
        ('["ACGT"]', ["1"], "leave out --column"),
        ("1110\n110\n0\n", [], "line 3: lengths differ and no word begins with 0.*--n 1,3,4"),
        ("name,word\nx,1110\ny,110\n", [], "line 3: lengths differ and no word begins with 0"),
        (f"x,{A}-\ny,{B}-{A}\n", [], "line 1: '-' is not"),
        (f"Lane,id,seq\n1,x,{A}\nall,y,{B}\n", [], "line 3: 'all' is no lane"),
        (f"Lane,id,seq\n1,x,{A}\n4-2,y,{B}\n", [], "line 3: '4-2' is no lane"),
        ("id,b1,b2\nx,0,1\ny,1,\n", ["b1", "b2"], r"line 3: column 3 \('b2'\) is empty"),
        ("['0110', '0111']", [], "table"),
        ("AAAA AAAC AACC\n", [], "table"),
        ("0110 0111\n", [], "table"),
        ("1110 1011\n", [], "table"),
        ("ACGTA C\nACGTT G\n", [], "table"),
        ("x,AAAA;CCCC\ny,AAAC;GGGG\n", [], "line 1"),
        (">a\nAAAA,CCCC\n", [], "line 1: 'AAAA' is one of several fields"),
        ("ACGT\n" * LONG + "AC GT\n", [], f"line {LONG + 1}: 'AC' is one of several fields"),
        ("0110\n" * LONG + "1,0110\n", [], f"line {LONG + 1}: '0110' has a leading zero"),
        ("0110\n0111\n1111\n11 10\n", [], "line 4: '11' may be one symbol or several"),
        ("0,1,1\n1,0,1\n110\n", [], "line 3: '110' may be one symbol or several"),
        ("0\t1\t1\n0\t\t1\n", [], "line 2: a symbol is missing"),
        ("0\t1\t1\n\t0\t1\n", [], "line 2: a symbol is missing"),
        ("A,C,G\nA, ,G\n", [], "line 2: a symbol is missing"),
        ("".join(f"{i},\n" for i in range(1, 97)), [], "the numbers of rows"),
        ("1,110\n2,1111\n", [], "may be a word or one symbol"),
        ("10 11\n11 10\n", [], "may be a word or one symbol"),
        ("1,1110\n2,1111\n", [], "line 1: '1110' may be a word or one symbol"),
        ("1,0,1\n2,1,1\n3,0,0\n", [], "column 1 seems to number the rows"),
        ("0,1,2,3\n0,1,1,0\n1,1,1,0\n", [], "line 1: this line alone raises q from 2 to 4"),
        ("x,28\ny,0110\nz,1110\n", ["2"], "line 1: "),
        ('s1,ACG,"\ns2,TTG,"\n', [], "line 1: a quote opens a cell here that takes in"),
        ("28\n0110\n1110\n", [], "line 1: this line alone raises q"),
        ("id,b1,b2\nx,0,1\n", [], "no column holds words"),
        ("id,b1,b2\nx,0,1\ny,12,3\n", ["b1", "b2"], "line 3: these cells may be numbers"),
        ("17,0110\n93,0111\n", [], "columns 1 and 2"),
        (f"id,i7,i5\nx,{A},\ny,{B},NNGT\n", [], r"columns 2 \('i7'\) and 3 \('i5'\)"),
        (f"id,i7,i5\nx,,\ny,{B},{A}\n", ["i7", "i5"], r"line 2: column 2 \('i7'\) is empty"),
        (f"x,{C},\n" * LONG + f"y,{C},{A}\n", [], f"line {LONG + 1}: column 3 holds a word too"),
        (f"foo,bar\nx,{A}\n", [], "line 1: .*if this is a header, give --column NAME"),
        (f"name,seq\nx,index lost\ny,{A}\n", [], "line 2: "),
        (f"x,{A}\nname,seq\ny,{B}\n", [], "line 2: "),
        (f"x,{A}\nname,seq\ny,{B}\n", ["seq"], "line 1: a word stands above the header"),
        (f"x,{A}\ny\n", [], "line 2: column 2 is empty"),
        (f'x,{A}\ny,{B},"open\nz,{C}\n', [], "line 2: a quote opens a cell here, and none closes it"),
        (f'x\t{A}\t"\ny\t{B}\t"\n', ["2"], "line 1: a quote opens a cell here that takes in the next row"),
        (f"name,seq\nx,{A}\n", ["index"], "line 1: there is no column 'index' among 'name' and 'seq'"),
        (f"seq,seq\n{A},{B}\n", ["seq"], "both named"),
        (f"x,{A}\n", ["0"], "has columns 1 to 2"),
        (f"x,{A}\n", ["2", "2"], "the same column twice"),
        (">a\nACGT\n", ["1"], "leave out --column"),
        ("name,seq\n", ["seq"], "holds no words"),
        (f"[Data]\nid,index\nx,{A}\n[Data]\nid,index\ny,{B}\n", [], r"line 4: \[Data\] is a second table"),
        (b"PK\x03\x04 and no more", [], "nor a sound .xlsx"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0", [], "not .xls"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_a_doubt_is_refused(read, text, columns, cause):
    with pytest.raises(UsageError, match=cause):
        read(text, None, columns)


def test_notes_say_what_was_taken_and_skipped(read):
    book = read(f"Plate 1\nname,seq\nM\xfcller ,{A}\n# y,{B}\n".encode("cp1252"))
    assert list(book.names) == ["Müller"]
    assert book.notes == [
        "Skipped line 1, above the table.",
        "Took line 2 as the header.",
        "Took the words from column 2 ('seq'), their names from column 1 ('name').",
        "Skipped line 4, marked as comment.",
    ]
    assert read("222\n000\n111\n").notes == ["Took line 1 as a word, though it alone raises q from 2 to 3."]


@pytest.mark.parametrize("size", [7, 1000])
@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("#a\nACGT\n\n ;TTTT\nGGGG\n# end", "lines 1, 4 and 6"),
        (">a\nAC\n;GT\nGT\n>b\nGGGG\n", "line 3"),
        ("@a\nAC\n+\n#;\n# b\n@c\nGG\n+\n;I\n", "line 5"),
    ],
)
def test_every_comment_of_a_list_is_reported(read, monkeypatch, size, text, lines):
    monkeypatch.setattr(source, "RECORD_BYTES", size)
    monkeypatch.setattr(records, "BLOCK_BYTES", size)
    assert read(text).notes == [f"Skipped {lines}, marked as comment."]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (f"7,kidney,{A}", "kidney"),
        (f"n,vol,tissue,seq\n1,2.5,kidney,{A}", "kidney"),
        (f"id,tissue,seq\n1,kidney,{A}", "kidney"),
        (f"Lane,Sample_Plate,Sample_ID,index\n1,p1,kidney,{A}", "kidney"),
        (f"Sample_ID,Description,index\n101,fresh,{A}", "101"),
        (f"Sample_ID,Sample_Name,index\n101,kidney,{A}", "kidney"),
        (f"Lane,vol,index\n1,2.5,{A}", None),
        (f"7,{A}", "7"),
    ],
)
def test_names_come_from_a_column_of_names(read, text, name):
    assert read(text).names == (name and [name])


@pytest.mark.parametrize("indent", [None, 0, 2])
def test_a_json_list_in_any_layout(read, indent):
    for items, q in [([A, f"{B}+{C}"], 4), (["110", "10"], 2), ([[0, 1, 1], [1, 0]], 2), ([[10], [11]], 12)]:
        book = read(json.dumps(items, indent=indent))
        spelt = [item if isinstance(item, str) else "".join(map(str, item)) for item in items]
        assert (words(book), book.q) == (spelt, q)
    assert read(json.dumps([[0, 1], [1]], indent=indent)).lines.tolist() == (
        [1, 1] if indent is None else [2, 6]
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("name", ["€", "°C", "Müller"])
def test_excels_encodings_read_alike(read, encoding, name):
    book = read(f"{name};{A}\xa0\r\n".encode(encoding))
    assert (words(book), book.names) == ([A], [name])


def test_a_sample_needs_no_index_if_it_has_a_lane_to_itself(read):
    text = f"Lane,SampleID,Index,Operator\n1,x,{A},AT\n{{}},y,{{}},AT\n1,z,{B},AT\n"
    book = read(text.format(2, ""))
    assert (words(book), book.names) == ([A, B], ["x", "z"])
    assert "Skipped line 3, with no index, and no need of one." in book.notes
    for lane, index in [(1, ""), ("", ""), ("1-2", ""), (2, "ACNT")]:
        with pytest.raises(UsageError, match="line 3: "):
            read(text.format(lane, index))


def test_words_survive_any_code_page(read):
    assert words(read(f"肝臓、一,{A}\n".encode("shift-jis"))) == [A]


def test_lengths_can_be_vouched_for(read):
    assert words(read("110\n1110\n", uneven=True)) == words(read(">a\n110\n>b\n1110\n")) == ["110", "1110"]


@pytest.mark.parametrize("other", ["pool a", "PoolA"])
def test_two_spellings_of_a_group_are_refused(read, other):
    with pytest.raises(UsageError, match=r"line 3: .* may be one group or two"):
        read(f"set,seq\nPool A,{A}\n{other},{A}\n", group="set")


def edited(data, part, old, new):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as given, zipfile.ZipFile(out, "w") as made:
        assert old in given.read(part)
        for name in given.namelist():
            made.writestr(name, given.read(name).replace(old, new) if name == part else given.read(name))
    return out.getvalue()


def test_a_saved_zero_counts_only_if_a_spreadsheet_calculated_it(read):
    data = workbook(S=[["a", "b"], [1, "=1-A2"], [0, 1]])
    page = zipfile.ZipFile(io.BytesIO(data)).read("xl/worksheets/sheet1.xml")
    data = edited(data, "xl/worksheets/sheet1.xml", b"<v />" if b"<v />" in page else b"<v></v>", b"<v>0</v>")
    with pytest.raises(UsageError, match="row 2: the formula in column 2 was never calculated"):
        read(data, None, ["a", "b"])
    assert words(read(data, None, ["a"])) == ["1", "0"]
    assert words(read(edited(data, "xl/workbook.xml", b'fullCalcOnLoad="1"', b""), None, ["a", "b"])) == [
        "10",
        "01",
    ]


def test_a_workbook_has_no_comments_and_its_gaps_are_not_filled(read):
    data = workbook(S=[["name", "seq"], ["# 1", A], ["; 2", B], [" "]])
    data = edited(
        edited(data, "xl/worksheets/sheet1.xml", b'"A4"', b'"XFD1048576"'),
        "xl/worksheets/sheet1.xml",
        b'r="4"',
        b'r="1048576"',
    )
    book = read(data)
    assert (words(book), book.names) == ([A, B], ["# 1", "; 2"])


def test_a_workbook(read):
    rows = [[], ["Plate 1"], [None, "name", "seq"], [None, "two\nlines", A], [], [None, 7, B]]
    book = read(workbook(About=[["Ordered in", 2024]], Plate=rows, Empty=[]))
    assert (words(book), list(book.names), book.lines.tolist()) == ([A, B], ["two lines", "7"], [4, 6])
    assert book.notes[0] == "Took the sheet 'Plate', and not 'About'."
    assert words(read(workbook(S=[[0, 1, 1], [1, 0, 1]]))) == ["011", "101"]
    assert words(read(workbook(S=[["0110"], ["1110"]]))) == ["0110", "1110"]


def test_a_sheet_is_chosen_by_the_user(read):
    data = workbook(One=[["x", A]], Two=[["name", "seq"], ["y", B]])
    with pytest.raises(UsageError, match="sheets 'One', 'Two'"):
        read(data, None, ["2"])
    assert (words(read(data, None, ["One!2"])), words(read(data, None, ["Two!seq"]))) == ([A], [B])


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([[A], ["#N/A"]], "sheet 'S', row 2: '#' is not"),
        ([[A], ["=A1"]], "row 2: the formula in column 1 was never calculated"),
        ([["name", "seq"], ["x", "=A1"]], "row 2: the formula in column 2 was never calculated"),
        ([[0, 1, 1], ["# note"], [1, 0, 1]], "row"),
        ([["x", A], ["y", None]], "row 2: column 2 is empty"),
        ([["no name", None], ["y", A]], "row 1: column 2 is empty"),
        ([[1110], [110]], "row 1: column 1 is stored as a number"),
        ([["x", "0111"], ["y", 110]], "row 2: column 2 is stored as a number"),
    ],
)
def test_a_workbook_hides_no_fault(read, rows, cause):
    with pytest.raises(UsageError, match=cause):
        read(workbook(S=rows))


@pytest.mark.parametrize("delimiter", ",;\t")
def test_rows_agree_with_the_csv_module_wherever_a_block_ends(read, monkeypatch, delimiter):
    rng, out = random.Random(0), io.StringIO()
    rows = [
        ["".join(rng.choices('xy,;\t"\n', k=4)).join("ss"), "".join(rng.choices("ACGT", k=rng.randint(4, 9)))]
        for _ in range(200)
    ]
    csv.writer(out, delimiter=delimiter, lineterminator="\n").writerows([["name", "seq"], *rows])
    monkeypatch.setattr(source, "RECORD_BYTES", 300)
    for size in (5, 16, 100):
        monkeypatch.setattr(sheet, "BLOCK_BYTES", size)
        book = read(out.getvalue())
        assert [list(row) for row in zip(book.names, words(book), strict=True)] == rows


@pytest.mark.parametrize(("limit", "fits"), [("MAX_WORDS", 3), ("MAX_SYMBOLS", 12)])
def test_the_limits(read, monkeypatch, limit, fits):
    monkeypatch.setattr(codebook, limit, fits)
    assert len(read("ACGT\n" * 3).lines) == 3
    with pytest.raises(UsageError, match="too large: a codebook may have"):
        read("ACGT\n" * 4)


PIECES = [*'\n\n\n,,;\t "#>[]0Nxé', A, "AC", "01", "12", "name", "seq", "[Data]\n"]


@settings(max_examples=400)
@given(
    st.lists(st.sampled_from(PIECES), max_size=20),
    st.sampled_from([None, 2, 4, 300]),
    st.sampled_from([[], [], ["2"], ["seq", "1"]]),
)
def test_any_text_gives_sound_words_or_a_message(read, pieces, q, columns):
    try:
        book = read("".join(pieces), q, columns)
    except UsageError:
        return
    assert len(book.lines) == len(book.offsets) - 1 == len(book.names or book.lines)
    assert (np.diff(book.offsets) > 0).all()
    assert book.symbols.max() < book.q
