"""What a result says besides its verdict: what was given, what a proof is worth, where a collision lies."""

from dataclasses import replace

import numpy as np

from diffvt_proofs.core.alignment import explain
from diffvt_proofs.core.checks import DISJOINT, EXHAUSTIVE, LIST_SIZE, RECONSTRUCTION, Check
from diffvt_proofs.core.drawing import draw, nearest
from diffvt_proofs.core.estimates import error_count
from diffvt_proofs.core.results import Counterexample, Result, Verdict
from diffvt_proofs.core.shapes import Shape, shapes_of
from diffvt_proofs.run.engines import engine_for
from diffvt_proofs.usercode.codes import UserCode, as_user_code, is_own
from diffvt_proofs.usercode.functions import functions_in
from diffvt_spec.errors import ErrorModel
from diffvt_spec.words import Word

_CONTAINERS: dict[type | None, str] = {
    None: "tuple",
    tuple: "tuple",
    list: "list",
    np.ndarray: "array",
    str: "line",
}

OF_BALLS = (DISJOINT, LIST_SIZE, RECONSTRUCTION)


def explained(result: Result, check: Check, largest: int | None) -> Result:
    code, found = as_user_code(check.code), result.counterexample
    engine = engine_for(check)
    is_searched = is_own(check.code) and check.method == EXHAUSTIVE
    if found and check.property in OF_BALLS:
        found = found | code.located(list(map(tuple, found["words"])))
    result = replace(
        result,
        scope=result.scope + _containers(check),
        error_model=engine.errors(check) if engine else code.errors.in_words(),
        largest_coset=largest if is_searched else None,
        note=result.note
        or (_worth(check, largest) if is_searched and result.verdict == Verdict.PROVED else None),
    )
    return with_counterexample(result, check, found) if found else result


def with_counterexample(result: Result, check: Check, found: Counterexample) -> Result:
    """Each word is drawn with an error of the model, in the user's own letters."""
    errors = check.code.errors

    def align(x: Word, read: Word) -> Shape:
        shape = explain(errors, x, read) if errors.has_shapes else None
        return nearest(x, read) if shape is None else shape

    is_indels = isinstance(errors, ErrorModel) and errors.kind == "indels"
    return replace(
        result,
        counterexample=found,
        _drawing=tuple(draw(found, align, as_user_code(check.code).letters, is_indels)),
    )


def _containers(check: Check) -> str:
    given = {function.name: _CONTAINERS[function.container] for function in functions_in(check)}
    if len(set(given.values())) == 1:
        return f", words as {given.popitem()[1]}s"
    return "".join(f", {container}s for {name}" for name, container in given.items())


def _has_no_error(code: UserCode) -> bool:
    return shapes_of(code.errors, code.n) == (tuple(range(1, code.n + 1)),)


def _worth(check: Check, largest: int | None) -> str | None:
    code, most = as_user_code(check.code), check.bound if check.property == LIST_SIZE else 1
    if check.property not in OF_BALLS:
        return None
    if largest is not None and largest <= most:
        words = "two words" if most == 1 else f"more than {most} words"
        return f"no coset has {words}, so the proof is empty"
    if code.errors.has_shapes and error_count(code.errors, code.n, 1) < 100 and _has_no_error(code):
        return "no such error fits in a word of this length, so the proof is empty"
    return None
