"""Bad input is refused by the check that is meant for it, which names the cause."""

import re

import numpy as np
import pytest

import diffvt
from diffvt._codes.salt import refusal

CODE, SHIFTED = diffvt.DiffVT(6, 4), diffvt.DiffSVT(6, 4, 2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: CODE.contains([[0], [0, 0]]), "word must be rectangular"),
        (lambda: CODE.contains(1.5), "word must be a sequence of integer symbols, got float$"),
        (lambda: CODE.contains(np.zeros(6)), "got float64 values$"),
        (lambda: CODE.contains([7, 0, 0, 0, 0, 8]), "from 0 to 3, got 7$"),
        (lambda: CODE.contains([2**70] * 6), f"got {2**63 - 1}$"),
        (lambda: CODE.contains([-1, 2**63, 0, 0, 0, 0]), "got -1$"),
        (lambda: CODE.correct([1, 0, 0, 0, 0, 0]), "no codeword of"),
        (lambda: CODE.decode([1, 0, 0, 0, 0, 0]), "no encoded message of"),
        (lambda: CODE.correct_batch(7), "reads must be a sequence of reads, got int"),
        (lambda: CODE.correct_batch(np.zeros(6, int)), r"reads must be a 2-D array .*, got shape \(6,\)"),
        (lambda: CODE.correct_batch(np.zeros((1, 1, 6), object)), "reads must be a 2-D array"),
        (lambda: CODE.correct_batch([[[0] * 6]]), r"reads\[0\] must be one word, got shape \(1, 6\)"),
        (lambda: CODE.correct_batch([0] * 6, offsets="06"), "offsets must be .*, got str$"),
        (lambda: CODE.correct_batch([0] * 6, offsets=[[0, 6]]), r"offsets must have shape \(B \+ 1,\)"),
        (lambda: CODE.correct_batch([0] * 6, offsets=[0, 5, 4]), "offsets must never decrease"),
        (lambda: SHIFTED.correct_batch([[0] * 5]), "needs window="),
        (lambda: SHIFTED.correct_batch([[0] * 5], window=[0, 0]), "one position or one for each read"),
        (lambda: SHIFTED.correct([0] * 5, window=[0, 0]), "one position or one for each read"),
        (lambda: diffvt.VT(8, sub=1.0), "sub must be an integer"),
        (lambda: diffvt.Planes(8, 4, 2), "errors must be text"),
        (lambda: diffvt.code("diff-vt:n=8/9,q=4"), "n must be an integer"),
        (lambda: diffvt.code("diff-vt:"), "needs n and q"),
        (lambda: diffvt.code(7), "descriptor must be text"),
        (lambda: diffvt.code("upto:n=8,q=4,t=2,residues=x"), "residues must be integers separated by /"),
        (lambda: diffvt.code("diff-vt:n=8"), "as in diff-vt:n=8,q=…"),
        (lambda: diffvt.UpTo(8, 4, 2, residues=1), "residues must be a tuple"),
        (lambda: diffvt.UpTo2(8, 4, residues=1), "residues must be a tuple"),
        (lambda: diffvt.UpTo2(20, 2), "q must be at least 3"),
        (lambda: diffvt.UpTo2(20, 4, construction=8), "n ≥ 26; got n=20"),
        (lambda: diffvt.UpTo2(1, 4), "n must be between 2 "),
        (lambda: diffvt.Constrained(30, 4, "diff-vt"), "needs max_run, gc or both"),
        (lambda: diffvt.Constrained(30, 4, "diff-vt", gc=(1, 2, 3)), "the least and then the greatest"),
        (lambda: diffvt.Constrained(150, 4, "diff-vt", 1, salt=2), "cannot keep to max_run=1"),
        (lambda: diffvt.Constrained(30, 2, "diff-vt", 2), r"cannot keep to max_run=2: [1-9]"),
        (lambda: diffvt.Constrained(30, 4, 7, 3), "over must be text"),
        (lambda: diffvt.Constrained(30, 4, "diff-vt", gc=50), "gc must be a pair"),
        (lambda: diffvt.Constrained(30, 4, "diff-vt", gc=(-1, 50)), "between 0 and 100"),
        (lambda: diffvt.Constrained(30, 4, "svt/P=2", 3), "has no encoder"),
        (lambda: diffvt.Constrained(150, 4, "diff-vt", 1), "cannot keep to max_run=1: 0 of 2,048 "),
        (lambda: diffvt.Constrained(150, 4, "diff-vt", gc=(0, 9)), "cannot keep to 0 to 9% GC: "),
        (lambda: diffvt.Certified(90, 4, "burst:26"), "more than the 27 check symbols"),
        (lambda: diffvt.Certified(90, 4, "burst:25"), "more than the 27 check symbols"),
        (lambda: diffvt.Certified(90, 4, "burst:26", checks=3), "more than the 27 check symbols"),
        (lambda: diffvt.Certified(90, 4, "burst:25", checks=3), "checks must be between 27 and 27"),
        (lambda: diffvt.dna_to_symbols("A", 1), "q must be between 2"),
        (lambda: diffvt.symbols_to_dna([0], 1), "q must be between 2"),
        (lambda: diffvt.bytes_to_symbols(b"", 1), "q must be between 2"),
        (lambda: diffvt.symbols_to_bytes([0], 1), "q must be between 2"),
        (lambda: diffvt.bytes_to_symbols(b"", 4, length=-1), "length must be between 0"),
        (lambda: diffvt.symbols_to_bytes([0] * 4, 4, size=-1), "size must be between 0 and 1,"),
        (lambda: diffvt.design(9, 1), "q must be between 2"),
        (lambda: diffvt.design(k=0), "k must be between 1 "),
        (lambda: diffvt.design(0), "n must be between 1 "),
        (lambda: diffvt.design(0, max_run=3), "n must be between 1 and 4,096"),
        (lambda: diffvt.design(9, certified=2), "certified must be True or False"),
        (lambda: diffvt.design(3, max_run=3), "^n=3 leaves no room for a salt and k=1 "),
        (lambda: diffvt.design(3, gc=(50, 50)), "^n=3 leaves no room for a salt"),
        (lambda: diffvt.design(k=7, gc=(45, 45)), "cannot keep to 45 to 45% GC"),
        (lambda: diffvt.design(k=12, max_run=1), "^diff-vt:n=18,q=4 cannot keep to"),
        (lambda: diffvt.design(k=5000, max_run=3), "^n ≤ 4,096 leaves no room for a salt"),
    ],
)
def test_the_message(call, message):
    with pytest.raises((ValueError, TypeError, diffvt.DecodeError), match=message):
        call()


def test_a_refusal_shows_the_ends_of_a_long_message():
    def shown(length):
        return re.findall(r"\d+", str(refusal("it", np.arange(length), "no salt suits")))

    assert shown(24) == [str(i) for i in range(24)]
    assert shown(25) == [str(i) for i in (*range(10), *range(15, 25))]
