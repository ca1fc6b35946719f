"""A *site* is a place where a formula applies a function or reads a table. Hints are added for each."""

from collections.abc import Hashable
from functools import cache
from typing import Any

from diffvt_proofs.theorems.logic import Expr, Function, Table


class Site:
    """A table's position counts as the last argument. `blanks` fills those of the function's definition."""

    def __init__(self, term: Expr) -> None:
        head, *position = term.parts if term.name == "at" else [term]
        function, self.term, self.name, self.key = Function.applied_in(head), term, head.name, key_of(head)
        count = len(head.parts) - len(function.parameters if function else ())
        self.arguments, self.blanks = [*head.parts[:count], *position], [*head.parts, *position]
        self.kind = function.kind if function else "choice"


@cache
def key_of(thing: Any) -> Hashable:
    """A function or a table goes by its symbol and by the tables that it is made from."""
    function = thing if isinstance(thing, Function) else Function.applied_in(thing)
    tables = (each for each in function.parameters if isinstance(each, Table)) if function else ()
    return hash((thing.name, *map(key_of, tables)))


@cache
def sites(term: Expr) -> tuple[Site, ...]:
    """Inner ones first. Those within a definition's parameters show only once it is unfolded."""
    if isinstance(term, Table | int) or not term.parts:
        return ()
    own = [Site(term)] if term.name == "at" or Function.applied_in(term) else []
    inner = [site for part in (own[0].arguments if own else term.parts) for site in sites(part)]
    return tuple(dict.fromkeys(inner + own))
