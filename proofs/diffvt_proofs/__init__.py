"""Why the spec and the impl agree: properties, and the engines that decide them.

`verify`, `assert_proved` and `assert_tested` point them at your own syndrome, codebook or decoder.
`build` makes a code of a syndrome.
"""

from diffvt_proofs.api import assert_proved, assert_tested, build, verify
from diffvt_proofs.core.results import Result, Verdict

__all__ = ["Result", "Verdict", "assert_proved", "assert_tested", "build", "verify"]
