"""Run the mutants of the kernels that decode clusters, as plain Python, against their recorded results.

That shows that a change is noticed. It does not show that what was recorded is right.
"""

import runpy
import warnings
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from diffvt_proofs.symbolic.kernels.source import DECORATORS, Copy
from mutants.changes import Mutant
from mutants.hunt import ENDLESS, Endless, within

RECORD = "a recorded result"


@cache
def _tests() -> dict[str, Any]:
    return runpy.run_path(str(Path(__file__).parents[1] / "impl" / "test_recorded.py"))


def killer(mutant: Mutant | None) -> str | None:
    edits = ((mutant.module, mutant.text),) if mutant else ()
    plain = dict.fromkeys(DECORATORS, lambda function, **_: function)
    copy, tests = Copy({"diffvt._kernels.jit": plain | {"uint64": int}}, np, (), edits), _tests()
    try:
        with warnings.catch_warnings(action="ignore"), within(5):
            kernels = [copy.module(f"diffvt._kernels.{name}") for name in ("lattice", "orient")]
            cases = tests["OF_KERNELS"].items()
            return (
                None if all(tests["is_as_recorded"](name, case(kernels)) for name, case in cases) else RECORD
            )
    except Endless:
        return ENDLESS
    except Exception:
        return RECORD
