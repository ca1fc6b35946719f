"""The engines that prove the shipped source right, safe and free of overflow at one length."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache
from math import log2

from diffvt._kernels import lanes
from diffvt_proofs.bounded.kernels import flat
from diffvt_proofs.bounded.kernels.goals import Goal, Run, Setting
from diffvt_proofs.core import replay
from diffvt_proofs.core.checks import MATCHES, NO_OVERFLOW, ROUND_TRIP, SAFETY, SMT, Check, Engine, power
from diffvt_proofs.core.families import Implementation
from diffvt_proofs.core.results import Counterexample, Outcome
from diffvt_proofs.core.shapes import Group, groups
from diffvt_proofs.core.trials import Trial
from diffvt_proofs.symbolic.bits import BitSolver
from diffvt_proofs.symbolic.kernels.checked import checked_copy
from diffvt_proofs.symbolic.kernels.dialect import OVERFLOW, UNSAFE
from diffvt_proofs.symbolic.kernels.source import edits_of
from diffvt_spec.certified import Certified
from diffvt_spec.code import Code
from diffvt_spec.constrained import Constrained
from diffvt_spec.diff_vt import DiffVT
from diffvt_spec.interleaved import Planes, Rows
from diffvt_spec.systematic import Systematic

SMALL = (("BLOCK", 3), ("WIDTH", 2), ("SHORT", 1), ("SPAN", 3), ("WINDOW", 2), ("ROUNDS", 1))
"""A word of 4 symbols then crosses each boundary, and a batch of 5 takes two overlapping tiles."""

MEDIUM = (("BLOCK", 2), ("WIDTH", 8), ("SHORT", 3), ("SPAN", 5), ("ROUNDS", 2))
"""A search then passes over 4 places or 3. With fewer, its paths at n=10 are too many for z3."""

FULL_TILES_FROM = 10
"""From this length on, Diff-VT is also run on tiles of the shipped size, and on longer flat batches."""


def settings(code: Code) -> list[Setting]:
    """Two rows show what one leaves behind in scratch for the next. One more than a tile takes the lanes."""
    if isinstance(code, Systematic):  # Its NumPy code branches on each row, so the paths multiply.
        return [Setting(2, SMALL), Setting(1)]
    found = [Setting(2, SMALL), Setting(5, SMALL), Setting(2)]
    if isinstance(code, DiffVT) and code.n >= FULL_TILES_FROM:
        found += [Setting(2, MEDIUM), Setting(17, MEDIUM), Setting(lanes.LANES + 1)]
    if isinstance(code, Rows | Planes):  # Only from two rounds on does loading a tile use the spare.
        found.append(Setting(17, MEDIUM))
    return found


@lru_cache(maxsize=64)
def inputs(code: Code) -> list[Group | None]:
    """None for messages; then each length of read under each window, even if no error fits both."""
    found = {(group.length, group.window): group for group in groups(code)}
    lengths, windows = dict.fromkeys(n for n, _ in found), dict.fromkeys(window for _, window in found)
    reads = [found.get((n, window), Group(n, window, ())) for n in lengths for window in windows]
    return [None, *reads] if code.k else [*reads]


class _KernelEngine(Engine):
    """A shard is one kind of input. Results are exact only if no hazard comes true, so those go first."""

    method = SMT
    share_of_a_range = 0.05
    share = 1.0
    """Its cost, as a part of that of `matches-spec`."""

    def applies(self, check: Check) -> bool:
        # A salt is found by search, in the spec and in the encoder, with a path for each word.
        return (
            isinstance(check.build, Implementation)
            and not check.decoder
            and not isinstance(check.code, Certified | Constrained)
        )

    def cover(self, check: Check) -> str:
        return ", ".join(filter(None, (super().cover(check), "kernel source")))

    def size(self, check: Check) -> str:
        return f"a formula in {check.code.n} symbols for each error"

    def cost(self, check: Check) -> float:
        code = check.code
        bits = min(code.n + code.errors.t, 200) * max(log2(code.q), 1.6)
        windows = code.n + 1 if code.window_size else 1
        return self.share * windows * max(code.errors.t, 1) * (0.5 + 0.15 * power(2, round(bits * 0.42)))

    def shards(self, check: Check) -> int:
        # The code that sorts a flat batch by length is the same for every code, so Diff-VT answers for it.
        return len(inputs(check.code)) + isinstance(check.code, DiffVT)

    def goals(self, run: Run) -> Iterator[Goal]:
        raise NotImplementedError

    def run(self, check: Check, shard: int) -> Outcome:
        check = replace(check, property="", control=False)
        if shard == len(inputs(check.code)):
            return flat.prove(check, 4 if check.code.n >= FULL_TILES_FROM else 2)
        cases = 0
        for setting in settings(check.code):
            outcome = self.decide(_run(check, shard, setting))
            cases += outcome.cases
            if outcome.counterexample:
                return replace(outcome, cases=cases)
        return Outcome(cases)

    def decide(self, run: Run) -> Outcome:
        cases = 0
        for goal in self.goals(run):
            cases += 1
            if value := run.solver.witness(goal.failure):
                return Outcome(cases, replay.confirmed(_replayed(run, goal, value)))
        return Outcome(cases)


class SafetyBySolver(_KernelEngine):
    """For any input, decodable or not: indices are in bounds, loops end, and disjoint arrays are so."""

    property = SAFETY
    share = 0.2

    def goals(self, run: Run) -> Iterator[Goal]:
        return run.safety(UNSAFE)


class OverflowBySolver(_KernelEngine):
    """For any input: every cast and store preserves its value, and every result fits 64 bits."""

    property = NO_OVERFLOW
    share = 0.2

    def goals(self, run: Run) -> Iterator[Goal]:
        return run.safety(OVERFLOW)


class RoundTripBySolver(_KernelEngine):
    """The encoder is the spec's, and every codeword and message comes back from every error."""

    property = ROUND_TRIP

    def goals(self, run: Run) -> Iterator[Goal]:
        yield from run.safety(UNSAFE, OVERFLOW)
        if run.group is None:
            yield from run.encoding()
        for shape in run.group.shapes if run.group else ():
            yield from run.recovery(shape)


class MatchesBySolver(RoundTripBySolver):
    """Besides that, every other read fails."""

    property = MATCHES

    def goals(self, run: Run) -> Iterator[Goal]:
        yield from super().goals(run)
        if run.group:
            yield from run.refusal()


# The properties of one code share their runs, and all that has been proved of them.
@lru_cache(maxsize=4)
def _solver(check: Check, shard: int) -> BitSolver:
    return BitSolver(check.timeout)


@lru_cache(maxsize=24)
def _run(check: Check, shard: int, setting: Setting) -> Run:
    return Run(check, inputs(check.code)[shard], setting, _solver(check, shard))


def _replayed(run: Run, goal: Goal, value: Callable[[int], int]) -> Counterexample | None:
    """The solver's case, with the source run as plain Python and the spec searching the ball."""
    assert run.check.build
    coset = run.code.with_coset(tuple(value(goal.view(residue)) for residue in run.residues))
    rows = tuple(tuple(value(goal.view(symbol)) for symbol in row) for row in run.batch)
    impl = checked_copy(run.setting.sizes, edits_of(run.check)).twin(run.check.build(coset))
    found = Trial(coset, rows, run.group is None, run.group and run.group.window).counterexample(impl)
    sizes = " ".join(f"{name}={size}" for name, size in run.setting.sizes)
    return found and {**found, "sizes": sizes or "as shipped"}


BY_KERNELS = (RoundTripBySolver(), MatchesBySolver(), SafetyBySolver(), OverflowBySolver())
