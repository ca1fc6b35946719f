"""z3's connectives, for integers and conditions alone.

They make the same terms as z3's own, which spend most of their time in Python finding a common sort.
"""

from functools import cache, lru_cache
from typing import Any

import z3

_CONTEXT = z3.main_ctx()


@cache
def _truth(value: bool) -> Any:
    """Kept for good, so its node outlives the call that it is handed to."""
    return z3.BoolVal(value)


@lru_cache(maxsize=1024, typed=True)
def constant(value: int) -> Any:
    return _truth(value) if isinstance(value, bool) else z3.IntVal(value)


def _condition(value: Any) -> Any:
    term = _truth(value) if isinstance(value, bool) else value
    if not isinstance(term, z3.BoolRef):
        raise z3.Z3Exception(f"a condition is expected, got {value!r}")
    return term


def _joined(make: Any, conditions: Any) -> Any:
    is_list = len(conditions) == 1 and isinstance(conditions[0], list)
    terms = list(map(_condition, conditions[0] if is_list else conditions))
    nodes = (z3.Ast * len(terms))(*(term.ast for term in terms))
    return z3.BoolRef(make(_CONTEXT.ref(), len(terms), nodes), _CONTEXT)


def And(*conditions: Any) -> Any:
    return _joined(z3.Z3_mk_and, conditions)


def Or(*conditions: Any) -> Any:
    return _joined(z3.Z3_mk_or, conditions)


def Not(condition: Any) -> Any:
    return z3.BoolRef(z3.Z3_mk_not(_CONTEXT.ref(), _condition(condition).ast), _CONTEXT)


def Implies(premise: Any, conclusion: Any) -> Any:
    nodes = _condition(premise).ast, _condition(conclusion).ast
    return z3.BoolRef(z3.Z3_mk_implies(_CONTEXT.ref(), *nodes), _CONTEXT)


def If(condition: Any, yes: Any, no: Any) -> Any:
    yes, no = (constant(value) if isinstance(value, int) else value for value in (yes, no))
    if not (isinstance(yes, z3.ArithRef) and isinstance(no, z3.ArithRef)):
        return z3.If(condition, yes, no)
    return z3.ArithRef(z3.Z3_mk_ite(_CONTEXT.ref(), _condition(condition).ast, yes.ast, no.ast), _CONTEXT)
