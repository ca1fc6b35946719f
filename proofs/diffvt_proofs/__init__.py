"""Why the spec and the impl agree: properties, and the engines that decide them.

`verify`, `assert_proved` and `assert_tested` point them at your own syndrome, codebook or decoder.
"""

from diffvt_proofs.api import assert_proved, assert_tested, verify
from diffvt_proofs.core.results import Result, Verdict

__all__ = ["Result", "Verdict", "assert_proved", "assert_tested", "verify"]
