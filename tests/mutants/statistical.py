"""Run the mutants of the kernels that decode clusters, as plain Python: single steps, then recorded results.

A recorded result shows that a change is noticed. It does not show that what was recorded is right.
"""

import runpy
import warnings
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from diffvt_proofs.symbolic.kernels.source import DECORATORS, Copy
from mutants import cluster_steps
from mutants.changes import STATISTICAL, Mutant, path_of
from mutants.hunt import ENDLESS, STEP, Endless, within

RECORD = "a recorded result"


@cache
def _tests() -> dict[str, Any]:
    return runpy.run_path(str(Path(__file__).parents[1] / "impl" / "test_recorded.py"))


def _unsigned(value: Any) -> int:
    if value < 0:
        raise OverflowError
    return int(value)


def killer(mutant: Mutant | None) -> str | None:
    edits = ((mutant.module, mutant.text),) if mutant else ()
    plain = dict.fromkeys(DECORATORS, lambda function, **_: function)
    copy, tests = Copy({"diffvt._kernels.jit": plain | {"uint64": _unsigned}}, np, (), edits), _tests()
    stage = STEP
    try:
        with warnings.catch_warnings(action="ignore"), within(5):
            modules = {name: copy.module(path_of(name)) for name in STATISTICAL}
            changed = [name for name in modules if not mutant or mutant.module == path_of(name)]
            if not all(cluster_steps.hold(name, modules[name]) for name in changed):
                return STEP
            stage, kernels = RECORD, (modules["lattice"], modules["orient"])
            cases = tests["OF_KERNELS"].items()
            return (
                None if all(tests["is_as_recorded"](name, case(kernels)) for name, case in cases) else RECORD
            )
    except Endless:
        return ENDLESS
    except Exception:
        return stage
