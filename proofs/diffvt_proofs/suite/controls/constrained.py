"""Wrong ways to meet the limits of synthesis."""

from diffvt_proofs.core.checks import DISJOINT, EXHAUSTIVE, MEMBERSHIP
from diffvt_proofs.suite.controls import control
from diffvt_proofs.suite.wrapper import Named
from diffvt_spec.code import Label
from diffvt_spec.constrained import Constrained
from diffvt_spec.diff_vt import DiffVT
from diffvt_spec.words import Word


class OneSalt(Constrained):
    """Scrambles once, and does not look at the word."""

    def first_fit(self, message: Word) -> Word:
        return self.whole.encode(self.salted(message, 0))


class LimitsAlone(Constrained):
    """Every word within the limits."""

    def label(self, x: Word) -> Label:
        return self.coset


_SCOPE = {"n": 7, "q": 4, "over": Named("diff-vt", DiffVT(n=7, q=4)), "max_run": 2, "salt": 1}

CONSTRAINED_CONTROLS = (
    control("constrained/one-salt", OneSalt, MEMBERSHIP, EXHAUSTIVE, _SCOPE),
    control("constrained/limits-alone", LimitsAlone, DISJOINT, EXHAUSTIVE, _SCOPE),
)
