"""The figures in the introduction."""

from math import gcd
from typing import Any

import z3

from diffvt_proofs.analysis.compare.printed import ABROSHAN
from diffvt_proofs.analysis.sizes import upper_bound
from diffvt_proofs.claims.counts import COUNT, has_share, largest, packing_bound, tuned_weights
from diffvt_proofs.claims.evidence import (
    ARITHMETIC,
    NO_CASE,
    NOT_DESCRIBED,
    Found,
    corrects,
    for_all,
    holds,
    solved,
    verified,
)
from diffvt_proofs.claims.paper.two_rows import LEVENSHTEIN
from diffvt_proofs.claims.records import ANY, expect_misprint, expect_proved, expect_undecided
from diffvt_proofs.claims.redundancy import cosets
from diffvt_proofs.core.checks import EXHAUSTIVE, INDUCTION, MEMBERSHIP
from diffvt_proofs.core.families import span
from diffvt_proofs.symbolic.prover import Prover
from diffvt_spec.diff_vt import DiffVT
from diffvt_spec.errors import SINGLE
from diffvt_spec.interleaved import Rows
from diffvt_spec.tenengolts import Tenengolts
from diffvt_spec.vt import VT, Levenshtein
from diffvt_spec.words import ceil_log


@for_all(EXHAUSTIVE, "every code", n=span(2, 10), q=2)
def _binary_bound(n: int, q: int) -> Found:
    most = int(packing_bound(tuned_weights(n, q), n, q))
    return Found(1) if most * n <= 2**n else Found(0, reason=f"the weights show only {most} at n={n}")


@for_all(n=span(3, 1100))
def _vt_redundancy(n: int) -> Found:
    return holds(VT(n=n).k == n - ceil_log(n + 1, 2))


@solved("every n ≥ 2, every q ≥ 3")
def _abroshan(prover: Prover) -> Any:
    log_n, log_q = z3.Reals("log_n log_q")
    prover.assume(log_n >= 1, log_q > 1)
    return (log_n * (log_q + 1) + 2 * (log_q - 1)) / log_q > log_n + log_n / log_q


@for_all(ARITHMETIC, "wherever k ≥ 1", n=span(2, 300), q=(2, 3, 4, 5, 16))
def _near_the_bound(n: int, q: int) -> Found:
    k = DiffVT(n=n, q=q).k
    return holds(q ** (k + 2) >= upper_bound(n, q, "single"), k=k) if k else NO_CASE


@for_all(COUNT, n=span(3, 60), q=span(3, 6))
def _same_size(n: int, q: int) -> Found:
    new, old = largest(DiffVT(n=n, q=q)), largest(Tenengolts(n=n, q=q))
    return holds(new == old, diff_vt=new, tenengolts=old)


@for_all(COUNT, n=span(1, 60), q=span(2, 6))
def _same_guarantee(n: int, q: int) -> Found:
    codes = DiffVT(n=n, q=q), Tenengolts(n=n, q=q)
    new, old = map(largest, codes)
    same_share = cosets(codes[0]) == cosets(codes[1])
    return holds(same_share and (new == old if gcd(n, q) == 1 else new < old), diff_vt=new, tenengolts=old)


@for_all(COUNT, n=span(2, 60))
def _levenshtein_size(n: int) -> Found:
    return has_share(Levenshtein(n=n), 2 * n)


class _RowsUnderOneError(Rows):
    errors = SINGLE


@for_all(EXHAUSTIVE, "two Diff-VT rows", n=span(6, 8), q=2)
def _exact_is_weaker(n: int, q: int) -> Found:
    return holds(corrects(Rows, n=n, q=q, t=2) and not corrects(_RowsUnderOneError, n=n, q=q, t=2))


CLAIMS = (
    expect_proved(
        "Introduction",
        "binary-lower-bound",
        ANY,
        "No binary single-deletion code has r below log n bits.",
        _binary_bound,
    ),
    expect_proved(
        "Introduction",
        "vt-encoder",
        "vt",
        "Messages are encoded into a binary VT coset with ⌈log(n + 1)⌉ redundant bits.",
        verified(MEMBERSHIP, INDUCTION, VT, n=1).about("membership"),
        verified(MEMBERSHIP, EXHAUSTIVE, VT, n=span(3, 14)).about("reading back"),
        _vt_redundancy.about("redundancy"),
    ),
    expect_undecided(
        "Introduction",
        "chee",
        ANY,
        "At q=4 the encoder of Chee et al. adds ⌈log₄ n⌉ + 1 symbols.",
        NOT_DESCRIBED,
    ),
    expect_proved(
        "Introduction",
        "abroshan",
        ANY,
        f"The log n (log q + 1) + 2(log q − 1) bits of Abroshan et al. make r {ABROSHAN.text} symbols.",
        _abroshan,
        note="Only the two formulas are compared. At q=2 they are equal.",
        also=("Table II abroshan-redundancy",),
    ),
    expect_proved(
        "Introduction",
        "optimal-ratio",
        "diff-vt",
        "The Diff-VT encoder is within two symbols of the least redundancy that any code can have.",
        _near_the_bound,
        note="The paper says asymptotically optimal, which a bounded gap implies. The bound is that of "
        "Kulkarni and Kiyavash.",
    ),
    expect_misprint(
        "Introduction",
        "same-size",
        "diff-vt",
        "Diff-VT has as many words as Tenengolts' code, each in its largest coset.",
        _same_size,
        brief=("the same size as Tenengolts' code", "the same guaranteed size, qⁿ/(qn)"),
        note="Read of the guarantee, which the paper has just given and is all that it uses, this is right.",
        repair=(
            "The two have equally many cosets, and so guarantee the same size. Their largest cosets are "
            "equal if n and q are coprime, and otherwise Tenengolts' is larger.",
            _same_guarantee,
        ),
    ),
    expect_proved(
        "Introduction",
        "levenshtein",
        "diff-vt",
        "Levenshtein's binary code corrects a burst of at most two.",
        LEVENSHTEIN,
    ),
    expect_proved(
        "Introduction",
        "levenshtein-size",
        "diff-vt",
        "Its largest coset has r ≤ log n + 1 bits.",
        _levenshtein_size,
    ),
    expect_proved(
        "Introduction",
        "exact-is-weaker",
        "rows",
        "Some code corrects every burst of exactly two, and yet fails on a shorter one.",
        _exact_is_weaker.as_complete(),
    ),
)
