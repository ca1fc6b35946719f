"""A *site* is a place where a formula applies a function or reads a table. Hints are added for each."""

from collections.abc import Hashable
from functools import cache
from operator import add, eq, ge, gt, le, lt, mul, sub
from typing import Any

from diffvt_proofs.theorems.logic import (
    And,
    Condition,
    Expr,
    Function,
    Integer,
    Not,
    Or,
    Table,
    collected,
    number,
)
from diffvt_proofs.theorems.semantics import either


class Site:
    """A table's position counts as the last argument. `blanks` fills those of the function's definition."""

    def __init__(self, term: Expr) -> None:
        head, *position = term.parts if term.name == "at" else [term]
        function, self.term, self.name, self.key = Function.applied_in(head), term, head.name, key_of(head)
        count = len(head.parts) - len(function.parameters if function else ())
        self.arguments, self.blanks = [*head.parts[:count], *position], [*head.parts, *position]
        self.kind = function.kind if function else "choice"


def key_of(thing: Any) -> Hashable:
    """A function or a table goes by its symbol and by the tables that it is made from."""
    function = thing if isinstance(thing, Function) else Function.applied_in(thing)
    tables = (each for each in function.parameters if isinstance(each, Table)) if function else ()
    return _number(thing.name, *map(key_of, tables))


@cache
def _number(*key: Hashable) -> int:
    return hash(key)


@cache
def sites(term: Expr) -> tuple[Site, ...]:
    """Inner ones first. Those within a definition's parameters show only once it is unfolded."""
    if isinstance(term, Table | int) or not term.parts:
        return ()
    own = [Site(term)] if term.name == "at" or Function.applied_in(term) else []
    inner = [site for part in (own[0].arguments if own else term.parts) for site in sites(part)]
    return tuple(dict.fromkeys(inner + own))


def _negated(condition: Expr) -> Expr:
    return not condition if isinstance(condition, bool) else Not(condition)


_OPERATIONS: dict[str, Any] = {"+": add, "-": sub, "*": mul, "<": lt, "<=": le, "=": eq, ">=": ge, ">": gt}
_OPERATIONS |= {"div": lambda a, m: number(a) / m, "mod": lambda a, m: number(a) % m}
_OPERATIONS |= {"at": lambda table, k: table(k), "ite": either, "not": _negated}


@cache
def simplified(term: Expr) -> Expr:
    """With like terms collected and constants worked out, equal sites look alike and dead ones are gone."""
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
