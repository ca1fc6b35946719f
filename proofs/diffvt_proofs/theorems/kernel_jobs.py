"""Which proofs a code's kernels need, and a run through them and all that they make due."""

import ast
from collections.abc import Callable, Iterable
from contextlib import closing
from functools import lru_cache
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple, TypeAlias

import numpy as np

from diffvt._kernels import cells
from diffvt._kernels.shifted import Rule
from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.kernels.source import Edits, shipped_text
from diffvt_proofs.theorems.engines import confirm
from diffvt_proofs.theorems.logic import Judge, Logic, Obligation
from diffvt_proofs.theorems.scripts.index import prove_function
from diffvt_proofs.theorems.semantics.kernels.contracts import StepJob
from diffvt_proofs.theorems.semantics.kernels.tasks import step_task
from diffvt_proofs.theorems.statements.kernels.batches import KernelJob, kernel_task
from diffvt_proofs.theorems.statements.kernels.grids import Shape
from diffvt_proofs.theorems.statements.kernels.links import KernelsMeanTheSpec
from diffvt_spec.code import Code

Job: TypeAlias = KernelJob | StepJob | Code
"""A code stands for the statement that ties its kernels' statements to its spec."""


def kernel_jobs(shape: Shape, on_lanes: bool) -> list[KernelJob]:
    module = "grid_lanes" if on_lanes else "grid"
    decoders = (KernelJob(f"{module}.decode", shape, out) for out in ("codewords", "messages"))
    return [KernelJob(f"{module}.encode", shape), *decoders, KernelJob(f"{module}.label", shape)]


class Proved(NamedTuple):
    due: tuple[Job, ...]
    ran: frozenset[str]
    """The functions whose source the proof ran."""
    queries: int = 0


def _proved(job: Job, edits: Edits, sink: Callable[[Obligation], None]) -> Proved:
    logic = Logic(sink)
    if isinstance(job, Code):
        confirm(KernelsMeanTheSpec(job), logic)
        return Proved((), frozenset())
    task = kernel_task(job, edits) if isinstance(job, KernelJob) else step_task(job, edits)
    if isinstance(job, KernelJob):
        logic.require_possible(formula for formula, _ in task.ledger.early)
    witnesses, theorems = prove_function(job, task.brief(), logic)
    logic.confirm(task.goals(witnesses), theorems)
    return Proved(tuple(task.runner.due), frozenset(task.runner.ran))


def _with_all_due(roots: Iterable[Job], prove: Callable[[Job], Iterable[Job]]) -> None:
    waiting, needs = list(roots), dict[Job, list[Job]]()
    while waiting:
        if (job := waiting.pop(0)) not in needs:
            needs[job] = list(prove(job))
            waiting += needs[job]
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as cycle:
        raise Undecided(f"the proof of {cycle.args[1][0]} rests on itself") from None


def obligations(roots: Iterable[Job], edits: Edits, sink: Callable[[Obligation], None]) -> None:
    _with_all_due(roots, lambda job: _proved(job, edits, sink).due)


_PROVED: dict[Job, Proved] = {}
"""What this process has proved of the shipped source. Codes share most of their jobs."""


def decide(roots: Iterable[Job], edits: Edits, timeout: float) -> int:
    """The number of queries. Raises `Failed` or `Undecided`, which name the obligation."""
    changed, queries = _changed(edits), []

    def prove(job: Job) -> Iterable[Job]:
        known = _PROVED.get(job)
        if known is None or changed is None or known.ran & changed:
            with closing(Judge(timeout, ["n.1", "length.1", "q.1"])) as judge:  # The first are the arguments.
                known = _proved(job, edits, judge.decide)._replace(queries=judge.queries)
            _PROVED.update({} if edits else {job: known})
        queries.append(known.queries)
        return known.due

    _with_all_due(roots, prove)
    return sum(queries)


def _changed(edits: Edits) -> set[str] | None:
    """The functions whose bodies the edits change; or None if they change anything else."""
    changed = set()
    for module, text in edits:
        old, new = ast.parse(shipped_text(module)), ast.parse(text)
        for before, after in zip(old.body, new.body, strict=False):
            differ = ast.dump(before) != ast.dump(after)
            if differ and isinstance(before, ast.FunctionDef) and isinstance(after, ast.FunctionDef):
                before.body = after.body
                changed.add(f"{module.rpartition('.')[2]}.{before.name}")
        if ast.dump(old) != ast.dump(new):
            return None
    return changed


@lru_cache(maxsize=8)
def check_types(kernels: frozenset[str], edits: Edits) -> None:
    """Raise `Undecided` if Numba's types could give an operation another meaning than the one proved."""
    from diffvt_proofs.theorems.semantics.kernels.typed import Typist

    typist, integers = Typist(edits), np.zeros((1, 1), np.int64)
    grid, rule = cells.Grid(1, 1, 1, 2, cells.ASCENTS, False, 0, integers[0], 0), Rule(1, 0, 2, 1, 1, 1)
    for kernel in sorted(kernels):
        for kind in (np.uint8, np.uint16)[: 2 - ("lanes" in kernel)]:
            words = np.zeros((1, 1), kind)
            arguments = {
                "label": (rule if kernel == "shifted.label" else grid, integers),
                "encode": (grid, 0, words),
                "decode": (grid, integers, words, np.zeros(1, np.uint8)),
                "totals": (integers[0],),
            }
            given = np.frombuffer(bytes(words.nbytes), kind).reshape(1, 1)  # A user's batch may be read-only.
            typist.kernel(kernel, given, *arguments[kernel.partition(".")[2]])
    if doubt := next(typist.doubts(), None):
        raise Undecided(f"Numba may compute otherwise than the proof: {doubt}")
