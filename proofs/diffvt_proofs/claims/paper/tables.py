"""The cells of Tables I and II that no theorem states. The others are named in the theorems' entries."""

from itertools import chain, product

from diffvt_proofs.analysis.compare.printed import SYSTEMATIC, TABLE_I, TENENGOLTS
from diffvt_proofs.claims.evidence import (
    ARITHMETIC,
    NOT_DESCRIBED,
    Evidence,
    Found,
    for_all,
    holds,
)
from diffvt_proofs.claims.growth import L, lg, t, tends
from diffvt_proofs.claims.paper.preliminary import (
    systematic,
)
from diffvt_proofs.claims.records import ANY, expect_misprint, expect_proved, expect_undecided
from diffvt_proofs.claims.redundancy import (
    UP_TO_T,
)
from diffvt_proofs.core.checks import EXHAUSTIVE
from diffvt_proofs.core.families import span
from diffvt_spec.code import Code
from diffvt_spec.diff_vt import DiffVT
from diffvt_spec.systematic import DiffVTSystematic, TenengoltsSystematic
from diffvt_spec.tenengolts import Tenengolts


def _spans_cosets(definition: type[Code], base: type[Code]) -> Evidence:
    @for_all(EXHAUSTIVE, "every message", n=span(8, 10), q=span(2, 4))
    def several(n: int, q: int) -> Found:
        code, cosets = definition(n=n, q=q), base(n=n, q=q)
        words = {message: code.encode(message) for message in product(range(q), repeat=code.k)}
        in_front = all(x[: code.k] == message for message, x in words.items())
        return holds(in_front and len({cosets.label(x) for x in words.values()}) > 1)

    return several


@for_all(EXHAUSTIVE, "a=0, every message", n=span(7, 9), q=span(2, 4))
def _not_systematic(n: int, q: int) -> Found:
    code = DiffVT(n=n, q=q)
    messages = list(product(range(q), repeat=code.k))
    columns = set(zip(*map(code.encode, messages), strict=True))
    return holds(not set(zip(*messages, strict=True)) <= columns)


@for_all(ARITHMETIC, n=(150, 1200), q=(4, 2, 256))
def _tables_agree(n: int, q: int) -> Found:
    first, second = (int(formula.symbols(n, q, 1)) for formula in (TENENGOLTS, SYSTEMATIC))
    return holds(first == second, table_1=first, table_2=second)


CLAIMS = (
    expect_undecided(
        "Table I",
        "wang-up-to-2-encoder",
        ANY,
        "The encoder of Wang et al. for a burst of at most two has "
        f"r = {TABLE_I['wang-up-to-2-encoder'].text} bits.",
        NOT_DESCRIBED,
    ),
    expect_undecided(
        "Table I",
        "wang-up-to-t-code",
        ANY,
        f"Their code for a burst of at most t has r = {TABLE_I['wang-up-to-t-code'].text} bits.",
        NOT_DESCRIBED,
    ),
    expect_proved(
        "Table I",
        "up-to-t-code",
        "upto",
        f"At a fixed q, the labels of Remark 5's code take {TABLE_I['up-to-t-code'].text} bits.",
        tends("(r − log n)/log log n", (UP_TO_T.bits - L) / lg(L), L, to=t * (t + 1)),
        UP_TO_T.figures(n=(2**20, 2**40), q=4, t=(3, 4)),
        note="The formula is for even q. If q grows too, see Remark 5 alphabet-term.",
    ),
    expect_misprint(
        "Table II",
        "tenengolts-systematic-redundancy",
        "tenengolts-systematic",
        f"The {SYSTEMATIC.text} symbols that it gives each systematic encoder are the figure of Theorem 2 "
        "and Table I.",
        _tables_agree,
        brief=(SYSTEMATIC.text, f"{TENENGOLTS.text}, as in Theorem 2"),
        note="The paper is at odds with itself: the caption of Figure 1 lacks the last term too.",
        also=("Table II diff-vt-systematic-redundancy",),
        repair=(
            f"For a single word, {TENENGOLTS.text} symbols are enough for each.",
            *chain(*zip(systematic(TenengoltsSystematic), systematic(DiffVTSystematic), strict=True)),
        ),
    ),
    expect_proved(
        "Table II",
        "tenengolts-systematic-output",
        "tenengolts-systematic",
        "Tenengolts' encoder is systematic, and its words do not lie in one coset.",
        _spans_cosets(TenengoltsSystematic, Tenengolts),
    ),
    expect_proved(
        "Table II",
        "diff-vt-systematic-output",
        "diff-vt-systematic",
        "The encoder of Remark 2 is systematic, and its words do not lie in one coset.",
        _spans_cosets(DiffVTSystematic, DiffVT),
    ),
    expect_proved(
        "Table II",
        "not-systematic",
        "diff-vt",
        "The Diff-VT encoder is not systematic: some symbol of the message has no fixed place in the word.",
        _not_systematic,
    ),
)
