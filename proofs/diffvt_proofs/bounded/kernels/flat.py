"""A flat batch is sorted by length, decoded in blocks, and put back: each read gets its own result."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import product
from typing import Any

import numpy as np

from diffvt._input import symbol_type
from diffvt_proofs.bounded.kernels import samples
from diffvt_proofs.bounded.kernels.goals import CORRECTED, FAILED
from diffvt_proofs.core import replay
from diffvt_proofs.core.checks import Check
from diffvt_proofs.core.results import Outcome
from diffvt_proofs.symbolic.bits import BitSolver
from diffvt_proofs.symbolic.kernels import arrays
from diffvt_proofs.symbolic.kernels.interpreter import Interpreter
from diffvt_proofs.symbolic.kernels.source import edits_of
from diffvt_proofs.symbolic.terms import word
from diffvt_spec.logic import any_of, equal


@lru_cache(maxsize=4)
def prove(check: Check, most: int) -> Outcome:
    """For every batch of up to `most` reads, each of an allowed length, or one too short or too long."""
    solver, cases = BitSolver(check.timeout), 0
    for failure in _failures(check, most, Interpreter(solver, check.code.q, edits=edits_of(check))):
        cases += 1
        if solver.witness(failure):
            return Outcome(cases, replay.confirmed(samples.counterexample(check, rows=2, count=32)))
    return Outcome(cases)


def _failures(check: Check, most: int, interpreter: Interpreter) -> Iterator[Any]:
    code, numpy = check.code, interpreter.copy.numpy
    dtype, allowed = symbol_type(code.q), range(max(code.n - 1, 0), code.n + 2)

    def echo(block: Any, spans: None, out: Any, status: Any) -> None:
        """Stands in for the decoder, with a result that tells the whole read."""
        out[:], status[:] = 0, CORRECTED
        out[:, : block.shape[1]], out[:, block.shape[1]] = block, 1

    for rows in range(1, most + 1):
        for lengths in product(range(max(allowed.start - 1, 0), allowed.stop + 1), repeat=rows):
            reads = [word(f"row{b}_", length, code.q) for b, length in enumerate(lengths)]
            out, status = numpy.empty((rows, allowed.stop), dtype), numpy.empty(rows, np.uint8)
            flat, offsets = arrays.array(sum(reads, ()), dtype), np.cumsum([0, *lengths])
            interpreter.hazards.clear()
            interpreter.copy.module("diffvt._batch")._decode_flat(
                echo, flat, offsets, allowed, None, out, status
            )
            wrong = [hazard.condition for hazard in interpreter.hazards]
            for read, got, verdict in zip(reads, out.cells, status.cells, strict=True):
                expected = (CORRECTED, *read, 1) if len(read) in allowed else (FAILED,)
                wrong.append(1 - equal((verdict, *got), (*expected, *[0] * len(got))[: len(got) + 1]))
            yield any_of(wrong)
