"""A *site* is a place where a formula applies a function or reads a table. Hints are added for each."""

from collections.abc import Hashable
from functools import cache
from typing import Any

from diffvt_proofs.theorems.logic import Expr, Function, Integer, Not, Or, Table, checked, collected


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
    if isinstance(term, Table) or not term.parts:
        return ()
    own = [Site(term)] if term.name == "at" or Function.applied_in(term) else []
    inner = [site for part in (own[0].arguments if own else term.parts) for site in sites(part)]
    return tuple(dict.fromkeys(inner + own))


_SIGNS = {"<": [-1], "<=": [-1, 0], "=": [0], ">=": [0, 1], ">": [1]}


@cache
def simplified(term: Expr) -> Expr:
    """With like terms collected and constants worked out, equal sites look alike and dead ones are gone."""
    if not term.parts:
        return term
    name, parts = term.name, list(map(simplified, term.parts))
    first, last, known = parts[0], parts[-1], [part.name for part in parts if isinstance(part.name, int)]
    if name in ("+", "-", "*"):
        return checked(collected(term.with_parts(parts)))
    if name in _SIGNS and isinstance(first, Integer) and isinstance(gap := collected(first - last), int):
        return checked((gap > 0) - (gap < 0) in _SIGNS[name])
    if name in ("div", "mod") and known[1:] and known[1] > 0:
        return checked(known[0] // known[1] if name == "div" else known[0] % known[1])
    if name in ("ite", "not") and isinstance(first.name, bool):
        return parts[2 - first.name] if name == "ite" else checked(not first.name)
    if name == "=>":
        return simplified(Or(Not(first), last))
    if name in ("and", "or"):
        decisive = name == "or"
        if decisive in known or len(known) == len(parts):
            return checked((decisive in known) == decisive)
    return term.with_parts(parts)
