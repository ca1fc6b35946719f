"""With like terms collected and constants worked out, equal sites look alike and dead ones are gone."""

from functools import cache
from operator import add, eq, ge, gt, le, lt, mul, sub
from typing import Any

from diffvt_proofs.theorems.logic import And, Condition, Expr, Function, Integer, Not, Or, checked, collected
from diffvt_proofs.theorems.semantics import either


def _negated(condition: Expr) -> Expr:
    return not condition if isinstance(condition, bool) else Not(condition)


_OPERATIONS: dict[str, Any] = {"+": add, "-": sub, "*": mul, "<": lt, "<=": le, "=": eq, ">=": ge, ">": gt}
_OPERATIONS |= {"div": lambda a, m: checked(a) / m, "mod": lambda a, m: checked(a) % m}
_OPERATIONS |= {"at": lambda table, k: table(k), "ite": either, "not": _negated}


@cache
def simplified(term: Expr) -> Expr:
    if not term.parts:
        return term.name if isinstance(term.name, int) else term
    name, parts = term.name, list(map(simplified, term.parts))
    if name in ("and", "or", "=>"):
        decisive, parts = name != "and", [_negated(parts[0]), parts[1]] if name == "=>" else parts
        rest = [part for part in parts if part is not (not decisive)]
        if not rest or any(part is decisive for part in rest):
            return bool(rest) == decisive
        return (Or if decisive else And)(rest)
    if isinstance(term, Condition) and name in _OPERATIONS and isinstance(term.parts[0], Integer):
        parts = [gap, 0] if isinstance(gap := collected(parts[0] - parts[1]), int) else parts
    made = _OPERATIONS.get(name, Function(name, ()))(*parts)
    return collected(made) if name in ("+", "-", "*") else made
