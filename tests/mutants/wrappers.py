"""Run the mutants of the Python around the kernels, with the kernels compiled.

A mutant first meets samples that `diffvt verify CODE` runs, and then the library's own tests. The spec's
answers are worked out once. Each mutant has a forked process, since it may crash a kernel.
"""

import fcntl
import gc
import os
import resource
import signal
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from functools import cache, lru_cache, partial
from itertools import accumulate, chain, product, zip_longest
from math import inf
from pathlib import Path
from random import Random
from threading import RLock
from typing import Any, NamedTuple

import psutil
import pytest
from hypothesis import Phase, settings
from numba.core import event

import diffvt
import diffvt_spec
from diffvt_proofs.bounded.sample.cases import ByCases, Case, seeded
from diffvt_proofs.bounded.sample.public_calls import SHORT
from diffvt_proofs.core.checks import CALLS, FORMS, SAMPLE, Check
from diffvt_proofs.run.engines import engine_for
from diffvt_proofs.run.plan import plan
from mutants import patching
from mutants.changes import Mutant, Report, path_of

SAMPLED, TESTED, CRASH, ENDLESS = "a sample", "a test", "a crash", "an endless loop"
_STATUS = {None: 0, SAMPLED: 10, TESTED: 11, ENDLESS: -signal.SIGPROF}
_BY_STATUS = {status: killer for killer, status in _STATUS.items()}

SHARED = ("diff-vt", "diff-svt")
SERVED = {
    "_errors": ("rows", "planes"),
    "_numbers": ("diff-vt", "marker"),
    "_piece": ("diff-svt", "marker", "constrained"),
    "_codes/marker": ("marker",),
    "_codes/diff_vt": ("diff-vt",),
    "_codes/burst": ("burst", "tight-burst"),
    "_codes/certified": ("certified",),
    "_codes/salt": ("certified", "constrained"),
    "_constrained": ("constrained",),
    "_codes/interleaved": ("planes", "rows"),
    "_codes/halves": ("upto2",),
    "_codes/upto": ("upto2", "upto"),
    "_codes/runs": ("rll", "tight-burst"),
    "_codes/shifted": ("svt", "diff-svt", "tight-svt"),
    "_codes/shifted_rows": ("diff-svt", "tight-burst"),
    "_codes/signature": ("svt", "tenengolts"),
    "_codes/tenengolts": ("tenengolts",),
    "_codes/systematic": ("tenengolts-systematic", "marker", "upto2"),
    "_codes/radix": ("marker", "upto2"),
    "_codes/joint": ("marker", "upto2"),
    "_codes/vt": ("vt",),
    "_codes/grid": ("diff-vt", "vt", "planes", "marker"),
}
"""The codes whose samples a module's mutants meet. The other modules get those of `SHARED`."""

_LIBRARY, _SPEC = (f"{package.__path__[0]}{os.sep}" for package in (diffvt, diffvt_spec))
TESTS = [
    str(path)
    for path in sorted(Path(__file__).parents[1].glob("impl/test_*.py"))
    if not path.stem.endswith(("_paths", "long_words", "installation", "kernel_cache"))
]
LEFT_OUT = (
    "guarantee every_error as_the_spec_does example command environment fork predicts threshold junk "
    "mislead lone_read bad_read_does both_ways"
)
"""Words in the names of tests that repeat the samples, start other processes, or are slow."""

UNCAPPED = ("test_edges", "test_short_cuts", "test_messages", "test_numbers", "test_recorded", "its_range")
"""Words in the names of quick tests whose cases are all unlike. A mutant meets each that reaches it."""

WORK = 3e7
"""What one mutant may spend on each pool of probes, in about 2 ns."""


class Probe(NamedTuple):
    """A case of a sample, or a test, as it runs on the shipped library."""

    kind: Hashable
    passes: Callable[[], bool]
    lines: frozenset[tuple[str, int]]
    """Line 0 stands for a module's constants, and is reached with any other."""
    work: int
    """It is counted and not timed, so that every run gives a mutant the same probes."""
    seconds: float


class Pool(NamedTuple):
    killer: str
    probes: list[Probe]
    work: float


def measured(kind: Hashable, passes: Callable[[], bool], symbols: int = 0) -> Probe:
    """Fails if the shipped library does not pass, since then every mutant would count as killed."""
    lines, calls = list[tuple[str, int]](), 0

    def on_line(frame: Any, *_: Any) -> Any:
        lines.append((frame.f_globals["__name__"], frame.f_lineno))
        return on_line

    def on_call(frame: Any, _: str, __: Any) -> Any:
        nonlocal calls
        name = frame.f_code.co_filename
        calls += name.startswith(_SPEC)
        return on_line if name.startswith(_LIBRARY) else None

    patching.forget()
    start, tracer = time.process_time(), sys.gettrace()
    sys.settrace(on_call)
    try:
        if not passes():
            raise RuntimeError(f"the shipped library fails {kind}")
    finally:
        sys.settrace(tracer)
    work = symbols + 50 * len(lines) + 50 * calls + 30_000
    reached = {*lines}
    reached |= {(module, 0) for module, _ in reached}
    return Probe(kind, passes, frozenset(reached), work, time.process_time() - start)


def samples_of(check: Check) -> Iterator[Probe]:
    engine, n = engine_for(check), check.code.n
    assert isinstance(engine, ByCases)

    def passes(case: Case) -> bool:
        assert check.build
        return case.counterexample(check.build) is None

    for case in engine.cases(check, seeded(check)):
        # Each scope has a turn of its own, but for the cases that are slow, or much alike in every scope.
        is_alike = check.property == FORMS and case.what != "foreign symbols"
        is_alike |= case.what.startswith(("two errors", "clusters", "bytes"))
        scope = None if is_alike else str(check.code)
        yield measured(
            (check.name, case.what, scope),
            partial(passes, case),
            case.rows * (n + 100) * (8 if check.property == CALLS else 1),
        )


def _samples(code: str, name: str, are_long: bool) -> list[Probe]:
    checks = plan(code, None, SAMPLE, [name]).checks
    return [probe for check in checks if (check.code.n > SHORT) == are_long for probe in samples_of(check)]


_short_samples = cache(partial(_samples, are_long=False))
_long_samples = lru_cache(maxsize=3)(partial(_samples, name=CALLS, are_long=True))


def pools_for(codes: Sequence[str], tests: list[Probe], is_of_size: bool) -> list[Pool]:
    """A mutant of a type or a large bound meets every long word and every form of input."""
    calls, forms = ([p for code in codes for p in _short_samples(code, name)] for name in (CALLS, FORMS))
    long = [probe for code in codes if is_of_size for probe in _long_samples(code)]
    large = Pool(SAMPLED, [*forms, *long], inf if is_of_size else WORK)
    quick = [probe for probe in tests if any(word in str(probe.kind) for word in UNCAPPED)]
    others = [probe for probe in tests if not any(word in str(probe.kind) for word in UNCAPPED)]
    return [Pool(SAMPLED, calls, 2 * WORK), large, Pool(TESTED, quick, inf), Pool(TESTED, others, 4 * WORK)]


def _chosen(pool: Pool, mutant: Mutant) -> Pool:
    """Those that reach its line. Each kind takes its turn, cheapest first, until the work is spent."""
    _, probes, work = pool
    reaching = [probe for probe in probes if (mutant.module, mutant.line) in probe.lines]
    queues = defaultdict(list)
    for probe in Random(0).sample(reaching, len(reaching)):
        queues[probe.kind].append(probe)
    rounds = (
        sorted(filter(None, turn), key=lambda probe: probe.work) for turn in zip_longest(*queues.values())
    )
    turns = list(chain(*rounds))
    turns = [probe for probe in turns if probe.work < work / 3] or turns[:1]
    spent = accumulate((probe.work for probe in turns), initial=0)
    return pool._replace(probes=[probe for probe, before in zip(turns, spent, strict=False) if before < work])


def _allow(seconds: float) -> None:
    """So much CPU time. A kernel that has spoilt the heap may wait for ever instead: that is a crash."""
    signal.setitimer(signal.ITIMER_PROF, seconds)
    signal.alarm(30 + int(10 * seconds))


class _WhileCompiling(event.Listener):  # type: ignore[misc]
    """A mutant may need a kernel for other types. Compiling is not timed, and processes take turns."""

    depth, turn = 0, RLock()

    def on_start(self, _: Any) -> None:
        self.turn.acquire()
        self.depth += 1
        if self.depth == 1:
            self.left, self.lock = signal.setitimer(signal.ITIMER_PROF, 0)[0], os.open(__file__, os.O_RDONLY)
            signal.alarm(0)
            fcntl.flock(self.lock, fcntl.LOCK_EX)

    def on_end(self, _: Any) -> None:
        self.depth -= 1
        if self.depth == 0:
            os.close(self.lock)
            _allow(self.left)
        self.turn.release()


def _killer(mutant: Mutant, pools: list[Pool]) -> str | None:
    room = psutil.Process().memory_info().vms + 2**31
    resource.setrlimit(resource.RLIMIT_AS, (room, room))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    event.register("numba:compiler_lock", _WhileCompiling())
    _allow(1)
    killer = pools[0].killer
    try:
        patching.apply(mutant)
        if mutant.is_of_size:
            patching.spare_the_compiler()
        for killer, probes, _ in pools:
            for probe in probes:
                _allow(0.4 + 10 * min(probe.seconds, 1))
                if not probe.passes():
                    return killer
    except BaseException:
        return killer
    return None


def killers(batch: Sequence[Mutant], pools: list[Pool], workers: int) -> list[str | None]:
    """What kills each mutant of one module, or None if it survives."""
    found: list[str | None] = [None] * len(batch)
    running: dict[int, int] = {}
    choices: dict[int, list[Pool]] = {}

    def reap() -> None:
        pid = next(iter(running))
        found[running.pop(pid)] = _BY_STATUS.get(os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]), CRASH)

    patching.forget()
    gc.freeze()
    for place, mutant in enumerate(batch):
        if mutant.line not in choices:
            choices[mutant.line] = [_chosen(pool, mutant) for pool in pools]
        if not (pid := os.fork()):
            status = 1
            try:
                status = _STATUS[_killer(mutant, choices[mutant.line])]
            finally:
                os._exit(status)
        running[pid] = place
        if len(running) == workers:
            reap()
    while running:
        reap()
    gc.unfreeze()
    return found


def hunt(batches: dict[str, list[Mutant]], workers: int, report: Report) -> None:
    """It all happens inside a run of pytest, which holds the tests."""
    for module in batches:
        __import__(path_of(module))

    class Plugin:
        def pytest_runtestloop(self, session: pytest.Session) -> bool:
            def passes(item: pytest.Item) -> bool:
                item.ihook.pytest_runtest_protocol(item=item, nextitem=None)
                return not session.testsfailed

            tests = [
                measured(item.nodeid.partition("[")[0], partial(passes, item), 500_000)
                for item in session.items
            ]
            order = {module: place for place, module in enumerate(SERVED)}
            # A large process is slow to fork, so the long words are made last, and not all kept.
            for is_of_size, module in product((False, True), sorted(batches, key=lambda m: order.get(m, -1))):
                codes = SERVED.get(module, SHARED)
                if batch := [mutant for mutant in batches[module] if mutant.is_of_size == is_of_size]:
                    pools = pools_for(codes, tests, is_of_size)
                    unchanged = replace(batch[-1], span=(0, 0), new="")
                    control, *results = killers([unchanged, *batch], pools, workers)
                    if control:
                        raise RuntimeError(f"{control} kills {module} even when nothing is changed")
                    report(batch, results)
            return True

        def pytest_collection(self) -> None:
            settings.register_profile("unshrunk", settings(), phases=[Phase.explicit, Phase.generate])
            settings.load_profile("unshrunk")

    options = ["-s", "--tb=no", "--assert=plain", "-p", "no:cacheprovider", "-p", "no:faulthandler", "-qq"]
    if pytest.main([*options, "-k", f"not ({' or '.join(LEFT_OUT.split())})", *TESTS], [Plugin()]):
        raise RuntimeError("the library's tests could not be run")
