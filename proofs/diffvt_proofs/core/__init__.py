"""What every other layer speaks of: checks, verdicts, the shapes of errors, and replaying a counterexample.

Importing this face loads no NumPy and no solver.
"""

from diffvt_proofs.core.drawing import draw, spell
from diffvt_proofs.core.results import CONTROL, INTERRUPTED, Result, UserCodeError, Verdict, described
from diffvt_proofs.core.scopes import linear, parse_lengths, parse_settings, parse_target, parse_values

__all__ = [
    "CONTROL",
    "INTERRUPTED",
    "Result",
    "UserCodeError",
    "Verdict",
    "described",
    "draw",
    "linear",
    "parse_lengths",
    "parse_settings",
    "parse_target",
    "parse_values",
    "spell",
]
