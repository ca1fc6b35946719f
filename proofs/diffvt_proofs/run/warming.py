"""Compile the library in one worker while the others run the checks that do not need it.

Otherwise every worker would meet the same kernel at the same time, and each would compile it.
"""

from collections.abc import Sequence

from diffvt_proofs.core.checks import EXHAUSTIVE, SAMPLE, Check
from diffvt_proofs.run.shards import bundle_of, run_shard


def runs_library(check: Check) -> bool:
    return check.build is not None and check.method in (EXHAUSTIVE, SAMPLE)


def while_warming(check: Check) -> tuple[bool, bool]:
    """The order of the checks. Bundles are the longest pieces of work, so they come first."""
    return runs_library(check), not bundle_of(check, 0)


def warming(checks: Sequence[Check]) -> list[Check]:
    """One short sample of each encoder and decoder, for each type of symbol.

    With one code, or no proof to run meanwhile, the other workers start on bytes, and this takes the rest.
    """
    samples = [c for c in checks if c.method == SAMPLE and runs_library(c)]
    samples.sort(key=lambda check: (not check.code.k, check.code.n), reverse=True)
    kinds = {(c.build, c.property, c.code.q > 256): c for c in samples if not c.control}.values()
    narrow, wide = ([c for c in kinds if (c.code.q > 256) == is_wide] for is_wide in (False, True))
    has_proofs = any(check.method not in (EXHAUSTIVE, SAMPLE) for check in checks)
    return narrow + wide if has_proofs and len({c.build for c in narrow}) > 1 else wide


def warm(checks: Sequence[Check]) -> None:
    """No verdict comes from here. The same checks are run again in their turn."""
    for check in checks:
        run_shard(check, 0)
