"""Section V: the encoder for the second row, and for both rows together."""

from itertools import count, product

from diffvt_proofs.analysis.compare.printed import TABLE_I
from diffvt_proofs.claims.evidence import (
    Each,
    Evidence,
    Found,
    for_all,
    holds,
    out_of_reach,
    verified,
)
from diffvt_proofs.claims.records import expect_failure, expect_proved, expect_undecided
from diffvt_proofs.claims.redundancy import UP_TO_2_ENCODER_GROWTH, construction_7
from diffvt_proofs.core.checks import DISJOINT, EXHAUSTIVE, INDUCTION, MEMBERSHIP, SMT
from diffvt_proofs.core.families import span
from diffvt_spec.errors import deletions
from diffvt_spec.radix import stack, unstack
from diffvt_spec.upto import SecondRow, UpTo2
from diffvt_spec.words import Word


def _row(k: int, q: int, P: int) -> SecondRow:
    return next(code for n in count(k) if (code := SecondRow(n=n, q=q, P=P)).k == k)


@for_all(
    q=span(3, 6),
    row_alphabet=Each("a row over ⌈q/2⌉", lambda q: [(q + 1) // 2]),
    k=2,
    P=span(2, 3),
    message=Each("every message", lambda row_alphabet, k, **_: product(range(row_alphabet), repeat=k)),
)
def _third_symbol(q: int, row_alphabet: int, k: int, P: int, message: Word) -> Found:
    code = _row(k, row_alphabet, P)
    beta = code.encode(message)[k + code.marker_length]
    return holds(bool(set(range(row_alphabet)) - {message[-1], beta}), x_k=message[-1], beta=beta)


_MESSAGES = Each("every message", lambda k, q, **_: product(range(q), repeat=k))


@for_all(EXHAUSTIVE, "every burst", k=(2, 4), q=3, P=2, message=_MESSAGES)
def _marker_is_readable(k: int, q: int, P: int, message: Word) -> Found:
    x = _row(k, q, P).encode(message)
    for read in sorted(deletions(x, 1) | deletions(x, 2)):
        shifted, suffix = read[k + 2 + len(read) - len(x)] == x[k + 2], x[k + 7 :]
        intact = read[-len(suffix) :] == suffix if shifted else read[:k] == message
        if not intact or any(read[i] != x[i] for i in (k - 1, k + 2, k + 5)):
            return Found(1, {"word": x, "read": read})
    return Found(1)


def _columns_are_symbols(alphabets: range) -> Evidence:
    @for_all(q=alphabets, column=Each("every column", lambda q: product(range(2), range((q + 1) // 2))))
    def is_symbol(q: int, column: Word) -> Found:
        radices, rows = construction_7(2, q).inner.radices, [(digit,) for digit in column]
        x = stack(rows, radices)
        return holds(x[0] < q and unstack(x, radices) == rows, symbol=x[0])

    return is_symbol


_CORRECTS = verified(DISJOINT, INDUCTION, SecondRow, n=1000, q=3, P=2)

CLAIMS = (
    expect_proved(
        "Theorem 10",
        DISJOINT,
        "upto2",
        "The words of Construction 8 correct a burst of at most two deletions in a known window of "
        "P positions.",
        _CORRECTS,
    ),
    expect_proved(
        "Theorem 10",
        "marker",
        "upto2",
        "After such a burst, positions k, k + 3 and k + 6 still hold x_k, γ and β, and the marker shows "
        "whether the message or the checksum is intact.",
        _marker_is_readable,
    ),
    expect_failure(
        "Corollary 2",
        "third-symbol",
        "upto2",
        "For any q > 2, Construction 8 can encode the second row: its marker finds a symbol γ that is "
        "neither x_k nor β.",
        _third_symbol,
        brief=(
            "What fails is Construction 8's encoder, and not the claim that one exists. At q=3 and 4 the "
            "second row is binary, and its marker needs three symbols.",
            "use the marker 001 there.",
        ),
        note="Construction 8 asks for three symbols or more, and Theorem 10 stands. The corollary only says "
        "that an encoder exists. But the argument for it takes Construction 8 on a row over ⌈q/2⌉ symbols, "
        "which is binary at q=3 and for DNA. With the repair, such an encoder exists at q=4.",
        also=("Construction 8 third-symbol",),
        repair=(
            "Over a binary row the marker 001 does the same work. The spec has it at q=2.",
            _CORRECTS,
        ),
    ),
    expect_failure(
        "Corollary 2",
        "any-alphabet",
        "upto2",
        "For any q > 2 the two rows can be encoded independently: any bit over any symbol below ⌈q/2⌉ is a "
        "column of D(x).",
        _columns_are_symbols(span(3, 64)),
        brief=(
            "Again it is Construction 8's encoder that fails. At odd q its row and the first can stack to q, "
            "which is no symbol.",
            "take q even.",
        ),
        note="At odd q the column (1, ⌈q/2⌉ − 1) spells q. Construction 8 copies its message into the second "
        "row, so some message puts that symbol under a 1, whichever encoder makes the first row. This "
        "refutes the paper's encoder, and leaves open whether another serves odd q.",
        also=("Construction 7 independent-rows",),
        repair=(
            "For even q they can, and the stacked word is in the code.",
            _columns_are_symbols(range(4, 65, 2)).about("columns"),
            verified(MEMBERSHIP, SMT, UpTo2, n=50, q=(4, 6)).about("every message"),
        ),
    ),
    expect_proved(
        "Corollary 2",
        "both-rows",
        "upto2",
        "For q ≥ 5, where Construction 8 has its three symbols: the first row corrects a burst of at most "
        "two and finds its window, and with that the second row corrects it too.",
        verified(DISJOINT, INDUCTION, UpTo2, n=1000, q=4, construction=8),
        note="At q=3 and 4 the proof is of diffvt's repaired marker, and says nothing of the paper's.",
    ),
    expect_proved(
        "Corollary 2",
        "growth",
        "upto2",
        f"For even q the encoder has r = {TABLE_I['up-to-2-encoder'].text} bits.",
        *UP_TO_2_ENCODER_GROWTH,
        note="The first row's encoder is cited, and diffvt's own stands in for it.",
        also=("Introduction up-to-2-encoder", "Table I up-to-2-encoder"),
    ),
    expect_undecided(
        "Corollary 2",
        "odd-alphabets",
        "upto2",
        "Some encoder has that redundancy for odd q.",
        out_of_reach("no encoder of that redundancy is built here for odd q"),
    ),
)
