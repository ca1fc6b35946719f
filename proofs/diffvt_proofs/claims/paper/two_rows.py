"""Section V: a burst of at most two, with a binary row that finds it."""

from itertools import product
from math import log

import sympy

from diffvt_proofs.analysis.compare.limits import period_limit
from diffvt_proofs.analysis.compare.printed import TABLE_I
from diffvt_proofs.analysis.sizes import census
from diffvt_proofs.bounded.exhaustive.labels import label_numbers
from diffvt_proofs.claims.counts import COUNT, has_share
from diffvt_proofs.claims.evidence import (
    ARITHMETIC,
    Each,
    Evidence,
    Found,
    for_all,
    holds,
    number_text,
    verified,
)
from diffvt_proofs.claims.growth import L, s, tends
from diffvt_proofs.claims.records import expect_failure, expect_proved
from diffvt_proofs.claims.redundancy import (
    UP_TO_2_GROWTH,
    UP_TO_2_ODD_GROWTH,
    cosets,
    with_longer_limit,
)
from diffvt_proofs.core.checks import DISJOINT, INDUCTION
from diffvt_proofs.core.families import span
from diffvt_spec.runs import Limited, is_limited
from diffvt_spec.upto import UpTo2
from diffvt_spec.vt import Levenshtein
from diffvt_spec.words import Word


def _limited(n: int) -> Limited:
    return Limited(n=n, q=2, base=Levenshtein(n=n), ell=period_limit(n), period=2)


@for_all(COUNT, n=span(2, 40))
def _limited_size(n: int) -> Found:
    return has_share(_limited(n), 4 * n)


@for_all(n=span(2, 10), word=Each("every word", lambda n: product(range(2), repeat=n)), size=span(1, 2))
def _finds_the_burst(n: int, word: Word, size: int) -> Found:
    ell = next(ell for ell in span(2, n) if is_limited(word, ell, period=2))
    starts: dict[Word, list[int]] = {}
    for i in span(0, n - size):
        starts.setdefault(word[:i] + word[i + size :], []).append(i)
    return holds(all(found[-1] + size - found[0] <= ell for found in starts.values()), ell=ell)


@for_all(COUNT, n=span(4, 10), q=3, ell=span(2, 4))
def _blocks_bound_the_words(n: int, q: int, ell: int) -> Found:
    admitted = int((label_numbers(UpTo2(n=n, q=q, ell=ell, construction=7), [()]) > 0).sum())
    blocks, rest = divmod(n, ell + 1)
    return holds(admitted <= (3 ** (ell + 1) - 2 ** (ell + 1)) ** blocks * 3**rest, admitted=admitted)


@for_all(ARITHMETIC, n=(2**40, 2**50, 2**60), q=3)
def _block_figures(n: int, q: int) -> Found:
    block = _limited(n).ell + 1
    bits = n // block * 2**block // q**block
    low = (n / (log(n, 2) + 7) - 1) * (2 / q) ** (log(n, 2) + 7)
    figure = f"At n={number_text(n)}, q={q}, every coset has r ≥ {bits:,} bits"
    return Found(1, None if low <= bits + 1 else {"bits": bits}, figures=(figure,))


_BLOCK = L + s + 6
_BLOCK_COST = (2**L / _BLOCK - 1) * sympy.Rational(2, 3) ** _BLOCK

_TERNARY_GROWTH = (
    tends("(a lower bound on r at q=3)/log n", _BLOCK_COST / L, L, at_most=1),
    _blocks_bound_the_words.about("the bound against the spec").as_premise(),
    _block_figures.about("its values").as_premise(),
)


@for_all(COUNT, n=(64, 128, 256), q=(3, 5, 7))
def _longer_limit_is_cheap(n: int, q: int) -> Found:
    """The census shares the words that meet the limit among the cosets, which bounds the largest below."""
    code = with_longer_limit(n, q)
    return holds(2 * cosets(code) * census(code).largest >= q**n)


_REPAIRED_GROWTH: tuple[Evidence, ...] = (
    *(each.about("even q") for each in UP_TO_2_GROWTH),
    *(each.about("odd q") for each in UP_TO_2_ODD_GROWTH),
    _longer_limit_is_cheap.about("half of all words"),
)
LEVENSHTEIN = verified(DISJOINT, INDUCTION, Levenshtein, n=1)

CLAIMS = (
    expect_proved(
        "Lemma 7",
        "code-exists",
        "upto2",
        "A binary code corrects a burst of at most two, has no stretch of period 2 longer than ⌈log n⌉ + 5, "
        "and has r ≤ log n + 3 bits.",
        LEVENSHTEIN.about("correction"),
        _limited_size.about("size"),
        note="The code and its encoder are cited. Binary Diff-VT with that limit is checked, and no encoder.",
    ),
    expect_proved(
        "Theorem 9",
        DISJOINT,
        "upto2",
        "Each coset of Construction 7 corrects a burst of at most two deletions.",
        verified(DISJOINT, INDUCTION, UpTo2, n=2, q=3, construction=7),
        note="The first row is Levenshtein's code with the limit ℓ, as Section V chooses it.",
    ),
    expect_proved(
        "Theorem 9",
        "window",
        "upto2",
        "If no stretch of period 2 is longer than ℓ, the bursts of one or two that can explain a read all "
        "lie within ℓ positions.",
        _finds_the_burst,
    ),
    expect_failure(
        "Theorem 9",
        "growth",
        "upto2",
        f"For any q > 2, some coset of Construction 7 has r = {TABLE_I['up-to-2-code'].text} bits.",
        *_TERNARY_GROWTH,
        brief=(
            "At odd q the first row's bits are biased, and at q=3 its limit ℓ costs a power of n in bits.",
            "take q even, or ℓ = 2⌈log n⌉ + 5.",
        ),
        note="At q=3 two symbols have 0 in the first row and one has 1, so long runs are common there. None "
        "of the ⌊n/(ℓ + 1)⌋ blocks of ℓ + 1 may be all zeros, which costs at least (2/3)^(ℓ + 1) bits a "
        "block: of the order of n^0.41/log n bits in all. That bound is slight at practical lengths. "
        "Every odd q has such a bias; the limit is taken for q=3 alone. The code still corrects its errors, "
        "and with the repair, codes of the redundancy that the abstract announces exist at odd q too.",
        also=(
            *("Abstract up-to-2-growth", "Introduction up-to-2-growth", "Table I up-to-2-code"),
            "Conclusion up-to-2-growth",
        ),
        repair=(
            "It is so for even q, counting the cosets and one bit for the limit. For odd q it is so with "
            "ℓ = 2⌈log n⌉ + 5, which half of all words meet.",
            *_REPAIRED_GROWTH,
        ),
    ),
)
