"""The contracts as engines."""

from collections.abc import Callable, Sequence

from diffvt_proofs.core.checks import NO_OVERFLOW, ROUND_TRIP, SAFETY, SMT, Check, Engine
from diffvt_proofs.core.families import Implementation
from diffvt_proofs.core.results import Counterexample, Outcome, Undecided
from diffvt_proofs.symbolic.kernels.source import edits_of
from diffvt_proofs.theorems import kernel_jobs as jobs
from diffvt_proofs.theorems.engines import MISFITS, ByInduction, why_undecided
from diffvt_proofs.theorems.kernel_jobs import Job
from diffvt_proofs.theorems.logic import Failed, Obligation
from diffvt_proofs.theorems.refuting.kernels import anywhere, at_its_size
from diffvt_proofs.theorems.semantics import require_plain
from diffvt_proofs.theorems.statements.kernels.batches import KernelJob
from diffvt_proofs.theorems.statements.kernels.links import KernelsMeanTheSpec, shapes
from diffvt_spec.diff_vt import DiffVT
from diffvt_spec.interleaved import Planes, Rows
from diffvt_spec.shifted import SVT, DiffSVT
from diffvt_spec.tenengolts import Tenengolts
from diffvt_spec.vt import VT

FROM_LENGTH = 48
"""For `--method smt`, shorter words are proved one length at a time."""


def _is_shipped(check: Check) -> bool:
    return isinstance(check.build, Implementation) and not check.decoder and getattr(check.code, "p", 1) == 1


def _decided(check: Check, roots: Sequence[Job], find: Callable[..., Counterexample | None]) -> Outcome:
    edits, example = edits_of(check), dict[str, int]()
    try:
        queries = jobs.decide(roots, edits, check.timeout)
        jobs.check_types(frozenset(job.name for job in roots if isinstance(job, KernelJob)), edits)
        return Outcome(queries)
    except Failed as failure:
        name, reason, example = failure.name, f'"{failure.name}" fails', failure.example
    except (Undecided, *MISFITS) as error:
        name = reason = why_undecided(error)
        if check.control and "timed out" not in reason:  # It is there to show that an obligation can fail.
            raise Undecided(reason) from None
    if found := find(check, example):
        return Outcome(1, found | {"obligation": name})
    raise Undecided(f"{reason}, but a search found no counterexample")


class RoundTripByInduction(ByInduction):
    """One shard for each path through the kernels, and one that ties their results to the spec."""

    property, statement, classes = ROUND_TRIP, KernelsMeanTheSpec, (VT, DiffVT, Rows, Planes)

    def applies(self, check: Check) -> bool:
        return super().applies(check) and _is_shipped(check)

    def cost(self, check: Check) -> float:
        return 7.0 * len(shapes(check.code))

    def shards(self, check: Check) -> int:
        return 3

    def bundle(self, shard: int) -> str:
        return "the kernels across words" if shard == 0 else "the kernels along a word"

    def roots(self, check: Check, shard: int) -> list[Job]:
        if shard == 2:
            return [check.code]
        return [job for shape in shapes(check.code) for job in jobs.kernel_jobs(shape, shard == 0)]

    def obligations(self, check: Check, sink: Callable[[Obligation], None]) -> None:
        roots = [job for shard in range(self.shards(check)) for job in self.roots(check, shard)]
        jobs.obligations(roots, edits_of(check), sink)

    def run(self, check: Check, shard: int) -> Outcome:
        require_plain(type(check.code))
        return _decided(check, self.roots(check, shard), anywhere)


class OverflowByContracts(Engine):
    """All the kernels of Diff-VT and VT. Of the other codes, those that compute a word's residues."""

    property, method = NO_OVERFLOW, SMT

    def applies(self, check: Check) -> bool:
        known = isinstance(check.code, DiffVT | VT | Tenengolts | SVT | DiffSVT)
        return known and _is_shipped(check) and check.code.n >= FROM_LENGTH

    def cover(self, check: Check) -> str:
        part = "" if isinstance(check.code, DiffVT | VT) else " of the residues"
        return f"{super().cover(check)}, kernel source{part}"

    def size(self, check: Check) -> str:
        return "a fixed list of obligations"

    def cost(self, check: Check) -> float:
        return 9.0 if isinstance(check.code, DiffVT | VT) else 2.0

    def run(self, check: Check, shard: int) -> Outcome:
        roots = [job for lanes in (False, True) for job in jobs.kernel_jobs(shapes(check.code)[0], lanes)]
        if isinstance(check.code, Tenengolts):
            roots = [*(job for job in roots if job.name.endswith(".label")), KernelJob("sums.totals")]
        elif isinstance(check.code, SVT | DiffSVT):
            roots = [KernelJob("shifted.label"), KernelJob("sums.totals")]
        return _decided(check, roots, self._fault)

    def _fault(self, check: Check, _: dict[str, int]) -> Counterexample | None:
        """A wrong result alone refutes neither property."""
        found = at_its_size(check)
        problem = str((found and found.get("problem")) or "")
        return found if problem and ("does not fit" in problem) == (self.property == NO_OVERFLOW) else None


class SafetyByContracts(OverflowByContracts):
    property = SAFETY


BY_CONTRACTS = (SafetyByContracts(), OverflowByContracts())
