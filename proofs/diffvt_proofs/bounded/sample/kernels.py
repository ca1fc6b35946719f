"""The kernels' source, run as plain Python with its indices and casts checked, where z3 is too slow."""

from diffvt._kernels.lanes import LANES
from diffvt_proofs.bounded.kernels import samples
from diffvt_proofs.core.checks import NO_OVERFLOW, SAFETY, SAMPLE, Check, Engine
from diffvt_proofs.core.estimates import listing_seconds
from diffvt_proofs.core.results import Outcome
from diffvt_proofs.symbolic.kernels.checked import checked_copy
from diffvt_proofs.symbolic.kernels.source import edits_of


class SafetyBySample(Engine):
    property = SAFETY
    method = SAMPLE
    stands_in = True

    def applies(self, check: Check) -> bool:
        return check.build is not None and not check.decoder

    def cover(self, check: Check) -> str:
        return f"kernel source, seed {check.seed}"

    def size(self, check: Check) -> str:
        return f"a few batches of words of {check.code.n:,} symbols"

    def cost(self, check: Check) -> float:
        code = check.code
        return listing_seconds(code.errors, code.n, code.window_size) + max(400, check.cases) * code.n * 1e-4

    def run(self, check: Check, shard: int) -> Outcome:
        assert check.build
        copy, cases = checked_copy((), edits_of(check)), 0
        # A batch of LANES + 1 rows reaches the vectorised kernels.
        for rows, count in ((2, max(4, check.cases // 2)), (LANES + 1, 1)):
            for trial in samples.trials(check.code, rows, count, check.seed):
                if found := trial.counterexample(copy.twin(check.build(trial.coset))):
                    return Outcome(cases, found)
                cases += len(trial.rows)
        return Outcome(cases)


class OverflowBySample(SafetyBySample):
    property = NO_OVERFLOW
