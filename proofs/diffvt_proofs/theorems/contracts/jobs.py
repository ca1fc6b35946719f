"""Which proofs a code's kernels need, and a run through them and all that they make due."""

import ast
from collections.abc import Callable, Iterable
from functools import lru_cache
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

import numpy as np

from diffvt._kernels import cells
from diffvt._kernels.shifted import Rule
from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.kernels.source import Edits, shipped_text
from diffvt_proofs.theorems.contracts.batches import decoding, encoding
from diffvt_proofs.theorems.contracts.batches.kernel import Shape
from diffvt_proofs.theorems.contracts.contract import Job, Session
from diffvt_proofs.theorems.contracts.ghosts.grids import IN_PLANES, ROWS, WHOLE
from diffvt_proofs.theorems.contracts.links.codes import cell_kind
from diffvt_proofs.theorems.contracts.steps import judging, mending, moving, packing, sums
from diffvt_proofs.theorems.induction.deduction import Obligation
from diffvt_proofs.theorems.induction.solver import Failed, Solver
from diffvt_spec.code import Code
from diffvt_spec.interleaved import Planes, Rows

REGISTERED = (decoding, encoding, judging, mending, moving, packing, sums)
"""Importing these modules registers their contracts."""


def shapes(code: Code) -> list[Shape]:
    """Between them, they cover every grid of the code's class and error model."""
    (kind, sub), planes = cell_kind(code), isinstance(code, Planes)
    whole = Shape(WHOLE, kind, sub, planes or kind == cells.ONES, 1 + (planes and not sub))
    return [whole, *[whole._replace(layout=IN_PLANES if planes else ROWS)] * isinstance(code, Rows | Planes)]


def kernel_jobs(shape: Shape, on_lanes: bool) -> list[Job]:
    module = "grid_lanes" if on_lanes else "grid"
    decoders = (Job(f"{module}.decode", on_lanes, (shape, out)) for out in ("codewords", "messages"))
    return [Job(f"{module}.encode", on_lanes, (shape,)), *decoders]


def label_jobs(shape: Shape) -> list[Job]:
    return [Job("grid.label", False, (shape,)), Job("grid_lanes.label", True, (shape,))]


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
    _with_all_due(roots, lambda job: Session(job, sink, edits).prove().due)


class Proved(NamedTuple):
    due: tuple[Job, ...]
    ran: frozenset[str]
    """The functions whose source the proof ran."""
    queries: int


PROVED: dict[Job, Proved] = {}
"""What this process has proved of the shipped source. Codes share most of their jobs."""


def decide(roots: Iterable[Job], edits: Edits, timeout: float, name_the_goal: bool = True) -> int:
    """The number of queries. Raises `Failed` or `Undecided`, which name the obligation."""
    changed, queries = _changed(edits), []

    def prove(job: Job) -> Iterable[Job]:
        known = PROVED.get(job)
        if known is None or changed is None or known.ran & changed:
            known = _decided(job, edits, timeout, name_the_goal)
            PROVED.update({} if edits else {job: known})
        queries.append(known.queries)
        return known.due

    _with_all_due(roots, prove)
    return sum(queries)


def _decided(job: Job, edits: Edits, timeout: float, name_the_goal: bool) -> Proved:
    solver = Solver(timeout, [])
    try:
        session = Session(job, solver.decide, edits).prove()
    except Failed as failure:
        if name_the_goal and failure.name.endswith(" more"):  # Find out which of its goals it was.
            Session(job, Solver(timeout, []).decide, edits, split=True).prove()
        raise
    return Proved(tuple(session.due), frozenset(session.runner.ran), solver.queries)


def _changed(edits: Edits) -> set[str] | None:
    """The functions whose bodies the edits change; or None if they change anything else."""
    changed = set()
    for module, text in edits:
        old, new = (ast.parse(source).body for source in (shipped_text(module), text))
        if len(old) != len(new):
            return None
        for before, after in zip(old, new, strict=True):
            if ast.dump(before) != ast.dump(after):
                if not (isinstance(before, ast.FunctionDef) and isinstance(after, ast.FunctionDef)):
                    return None
                before.body = after.body
                if ast.dump(before) != ast.dump(after):
                    return None
                changed.add(f"{module.rpartition('.')[2]}.{before.name}")
    return changed


@lru_cache(maxsize=8)
def check_types(kernels: frozenset[str], edits: Edits) -> None:
    """Raise `Undecided` if Numba's types could give an operation another meaning than the one proved."""
    from diffvt_proofs.theorems.contracts.typed import Typist  # It loads Numba's compiler.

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
            typist.kernel(kernel, words, *arguments[kernel.partition(".")[2]])
    if doubt := next(typist.doubts(), None):
        raise Undecided(f"Numba may compute otherwise than the proof: {doubt}")
