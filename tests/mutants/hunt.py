"""Run one mutant through the checks that reach its line, cheapest first, until one fails."""

import gc
import signal
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from itertools import accumulate, chain, zip_longest
from typing import Any, NamedTuple

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.kernels.checked import checked_copy
from diffvt_proofs.symbolic.kernels.source import Copy, Edits, Sizes
from diffvt_proofs.theorems import kernel_jobs as jobs
from diffvt_proofs.theorems.engines import MISFITS
from diffvt_proofs.theorems.logic import Failed
from mutants import scopes, steps
from mutants.changes import Mutant
from mutants.scopes import Probe

UNSOUND = "a trial of what is proved"
TRIAL, STEP, ENDLESS, PROOF = "a trial", "a step's case", "an endless loop", "a broken proof"

WORK = 500_000
"""The lines of kernel that one mutant's short trials may run. Its long trials get as many again."""

PATIENCE = 15
"""Seconds for one obligation of a mutant. None of the shipped kernels' takes a quarter of that."""


class Endless(BaseException):
    pass


class Measured(NamedTuple):
    """A probe, with the lines that the shipped kernels run on it and how many steps that takes."""

    probe: Probe
    lines: frozenset[tuple[str, int]]
    work: int


def measure(target: str) -> list[Measured]:
    """Fails if the shipped kernels do not pass, since then every mutant would count as killed."""
    copies, found = _copies(()), []
    seen: list[tuple[str, int]] = []

    def trace(frame: Any, *_: Any) -> Any:
        if not frame.f_code.co_filename.startswith("diffvt/_kernels/"):
            return None
        seen.append((frame.f_globals["__name__"], frame.f_lineno))
        return trace

    for probe in scopes.probes(target):
        impl, tracer = _impl(probe, copies), sys.gettrace()
        seen.clear()
        sys.settrace(trace)
        try:
            failure = probe.trial.counterexample(impl)
        finally:
            sys.settrace(tracer)
        if failure:
            raise RuntimeError(f"the shipped kernels fail at {target}: {failure}")
        found.append(Measured(probe, frozenset(seen), len(seen)))
    return found


def killer(mutant: Mutant, measured: list[Measured], then_prove: bool = True) -> str | None:
    """What kills the mutant, or None if it survives."""
    if found := _in_trials(mutant, measured, _impl):
        return found
    try:
        with within(10):
            if steps.broken(mutant.module.rpartition(".")[2], ((mutant.module, mutant.text),)):
                return STEP
    except (Exception, Undecided, Endless):
        return STEP
    return PROOF if then_prove and breaks_the_proof(mutant) else None


def _in_trials(mutant: Mutant, measured: list[Measured], impl: Callable[..., Any]) -> str | None:
    # A constant counts as reached by every probe, since other modules import it.
    reaching = [item for item in measured if not mutant.line or (mutant.module, mutant.line) in item.lines]
    copies = _copies(((mutant.module, mutant.text),))
    short = _shared_out([item for item in reaching if item.probe.target not in scopes.LONG])
    long = _shared_out([item for item in reaching if item.probe.target in scopes.LONG])
    edge = [item for item in reaching if item.probe.target in scopes.EDGE]
    for stage in (short, long if mutant.line else edge):
        for item in stage:
            try:
                with within(1 + item.work * 5e-5):
                    if item.probe.trial.counterexample(impl(item.probe, copies)):
                        return TRIAL
            except Endless:
                return ENDLESS
            except Exception:  # Such as a division by zero, or shapes that do not match.
                return TRIAL
    return None


def prove_the_shipped_kernels() -> None:
    """A mutant then repeats only the proofs that run the function that it changes."""
    jobs.decide(scopes.PROOFS, (), 120)


def breaks_the_proof(mutant: Mutant) -> bool:
    """Whether the proof for every n no longer goes through."""
    if mutant.module.rpartition(".")[2] not in scopes.UNDER_CONTRACT:
        return False
    try:
        jobs.decide(scopes.PROOFS, ((mutant.module, mutant.text),), PATIENCE)
    except (Failed, Undecided, *MISFITS):
        return True
    return False


def belies_the_proof(mutant: Mutant, measured: list[Measured]) -> bool:
    """Whether a trial shows a change in what is proved: the four codes' encoding, correcting and decoding."""
    covered = [item for item in measured if item.probe.target.partition(":")[0] in scopes.PROVED_CODES]
    return _in_trials(mutant, covered, _but_for_contains) is not None


def _copies(edits: Edits) -> Callable[[Sizes], Copy]:
    return cache(lambda sizes: checked_copy(sizes, edits))


_UNCHANGED = _copies(())


def _impl(probe: Probe, copies: Callable[[Sizes], Copy]) -> Any:
    return copies(probe.setting.sizes).twin(_shipped(probe.target, probe.trial.coset))


def _but_for_contains(probe: Probe, copies: Callable[[Sizes], Copy]) -> Any:
    twin = _impl(probe, copies)
    object.__setattr__(twin, "contains", _impl(probe, _UNCHANGED).contains)
    return twin


@cache
def _shipped(target: str, coset: Any) -> Any:
    build = scopes.check(target).build
    assert build
    return build(coset)


@contextmanager
def within(seconds: float) -> Iterator[None]:
    """Counts the process's own CPU time, with no garbage collection in it, so that nothing else kills."""

    def stop(*_: Any) -> None:
        raise Endless

    signal.signal(signal.SIGVTALRM, stop)
    gc.disable()
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds, 1)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        gc.enable()


def _shared_out(measured: list[Measured]) -> list[Measured]:
    """Each code and setting takes its turn, until the work is spent."""
    queues = defaultdict(list)
    for item in measured:
        queues[item.probe.target, item.probe.setting].append(item)
    turns = [item for item in chain(*zip_longest(*queues.values())) if item]
    spent = accumulate((item.work + 200 for item in turns), initial=0)
    return [item for item, work in zip(turns, spent, strict=False) if work < WORK]
