"""The comparison with Wang et al., and the lower bound. The abstract's other figures repeat theorems."""

from fractions import Fraction

import sympy

from diffvt_proofs.analysis.compare.printed import TABLE_I
from diffvt_proofs.analysis.sizes import upper_bound
from diffvt_proofs.claims.counts import packing_bound, run_weights
from diffvt_proofs.claims.evidence import NOT_DESCRIBED, Evidence, Found, for_all, holds
from diffvt_proofs.claims.growth import LIMIT, L, b, lg, limits, tends
from diffvt_proofs.claims.records import ANY, expect_misprint, expect_proved, expect_undecided
from diffvt_proofs.claims.redundancy import LENGTHS, UP_TO_2
from diffvt_proofs.core.checks import EXHAUSTIVE
from diffvt_proofs.core.families import span


@for_all(EXHAUSTIVE, "every code", n=span(2, 6), q=span(2, 4))
def _within_true_bound(n: int, q: int) -> Found:
    bound, certified = Fraction(q**n - q, (q - 1) * (n - 1)), packing_bound(run_weights(n, q), n, q)
    return holds(certified <= bound and int(bound) == upper_bound(n, q, "single"), certified=str(certified))


_BOUNDS_AGREE = tends("the ratio of the two bounds", (1 - 2 ** (b - b * 2**L)) / (1 - 2**-L), L, to=1)


_THEIRS = L + b * lg(L) + b * sympy.Symbol("c", positive=True)
"""The total that Section V prints for Wang et al. Here c is any constant."""


def _beats_wang(alphabets: range) -> Evidence:
    def find() -> Found:
        (slope,) = limits((UP_TO_2.bits - _THEIRS) / lg(L), L)
        text = "(r − their r)/log log n"
        shown = (f"Limit of {text} as n → ∞: {str(slope).replace('b', 'log q')}",)
        for q in alphabets:
            if (value := slope.subs(b, sympy.log(q, 2))) >= 0:
                return Found(1, {"q": q, "quantity": text, "limit": str(value)}, figures=shown)
        return Found(len(alphabets), figures=shown)

    return Evidence(LIMIT, f"limit as n → ∞, even q={alphabets[0]}..{alphabets[-1]}", find)


_OURS = UP_TO_2.figures(n=LENGTHS[::2], q=(8, 32))

CLAIMS = (
    expect_undecided(
        "Abstract",
        "wang-growth",
        "wang",
        "The code of Wang et al. for a burst of at most two has "
        f"r = {TABLE_I['wang-up-to-2-code'].text} bits.",
        NOT_DESCRIBED,
        also=("Introduction wang-growth", "Table I wang-up-to-2-code"),
    ),
    expect_proved(
        "Abstract",
        "lower-bound",
        ANY,
        "For large n, no single-deletion code has more than about qⁿ/((q − 1)n) words, so r is at least "
        "about log_q n + log_q(q − 1) symbols.",
        _within_true_bound,
        _BOUNDS_AGREE,
        note="The bound is cited from Tenengolts, and the paper uses it asymptotically. What is checked is "
        "the bound (qⁿ − q)/((q − 1)(n − 1)) of Kulkarni and Kiyavash, and that the ratio of the two tends "
        "to 1.",
        also=("Introduction lower-bound", "Conclusion lower-bound"),
    ),
    expect_misprint(
        "Abstract",
        "better-from-q-8",
        "upto2",
        "For every q ≥ 8, the figure for Construction 7 has a smaller multiple of log log n than that for "
        "the code of Wang et al.",
        _beats_wang(range(8, 257, 2)),
        _OURS,
        brief=("a gain on Wang et al. for q ≥ 8", "q > 8; the two figures tie at q=8"),
        note="Both figures are the paper's: 3 log log n in Theorem 9, and log q log log n in Section V. That "
        "total is rounded up from ⌈log q⌉ − 1 rows of log log n bits each. By the rows, the gain would start "
        "at q=18. Either way it is a gain as n grows, and says nothing of any one n.",
        also=("Introduction better-from-q-8", "Conclusion better-from-q-8"),
        repair=("It has for even q > 8.", _beats_wang(range(10, 257, 2)), _OURS),
    ),
)
