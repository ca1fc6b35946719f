"""How many words a code has, and how many any code can have.

>>> from diffvt_spec.tenengolts import Tenengolts
>>> found = census(Tenengolts(n=8, q=4))
>>> found.size((0, 1)), found.best, found.largest, upper_bound(8, 4, "single")
(2048, (4, 0), 2070, 3120)
>>> round(redundancy(found.largest, n=8, q=4), 3)
2.492
"""

from diffvt_proofs.analysis.sizes.bounds import in_unit, redundancy, upper_bound, weakness
from diffvt_proofs.analysis.sizes.counting import Census, census
from diffvt_proofs.analysis.sizes.labelled import syndrome_sizes
from diffvt_proofs.analysis.sizes.limits import BUDGET, TooLarge
from diffvt_proofs.analysis.sizes.summary import Summary, summarise

__all__ = [
    "BUDGET",
    "Census",
    "Summary",
    "TooLarge",
    "census",
    "in_unit",
    "redundancy",
    "summarise",
    "syndrome_sizes",
    "upper_bound",
    "weakness",
]
