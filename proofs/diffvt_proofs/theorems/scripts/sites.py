"""A *site* is a place where a formula applies a function or reads a table. Hints are added for each."""

from collections.abc import Hashable
from typing import Any

import z3

from diffvt_proofs.theorems.logic import Expr, Function, Table

_CONTEXT = z3.main_ctx().ref()
_HELD: dict[int, Expr] = {}
"""Holding a term keeps its number, and those of its parts, from reuse."""
_SITES: dict[int, dict[int, "Site"]] = {}
_KEYS: dict[int, tuple[Expr, Hashable]] = {}
_NUMBERS: dict[Hashable, int] = {}


class Site:
    """A table's position counts as the last argument. `blanks` fills those of the function's definition."""

    def __init__(self, term: Expr) -> None:
        head, *position = term.children() if term.decl().name() == "at" else [term]
        self.term, self.function, self.name = term, Function.applied_in(head), head.decl().name()
        self.key, self._head, self._position = key_of(self.function or head), head, position
        count = head.num_args() - len(self.function.parameters if self.function else ())
        self.arguments = [*map(head.arg, range(count)), *position]
        self.kind = self.function.definition.kind if self.function else "choice"

    @property
    def blanks(self) -> list[Expr]:
        return [*self._head.children(), *self._position]


def key_of(thing: Any) -> Hashable:
    """A function or a table goes by its symbol and by the tables that it is made from."""
    if not isinstance(thing, Function):
        term = thing.term if isinstance(thing, Table) else thing
        if term.get_id() not in _KEYS:
            function = Function.applied_in(term)
            _KEYS[term.get_id()] = term, key_of(function) if function else term.decl().name()
        return _KEYS[term.get_id()][1]
    tables = (each for each in thing.parameters if not isinstance(each, z3.ArithRef | z3.BoolRef))
    return _NUMBERS.setdefault((thing.symbol.name(), *map(key_of, tables)), len(_NUMBERS))


def sites(formula: Expr) -> dict[int, Site]:
    """Inner ones first. Those within a definition's parameters show only once it is unfolded."""
    _HELD[formula.get_id()] = formula
    return _visit(formula.as_ast())


def forget_sites() -> None:
    """Between two proofs. Few terms are shared, and all of them together take much memory."""
    for cache in (_SITES, _KEYS, _HELD):
        cache.clear()


def _visit(node: Any) -> dict[int, Site]:
    """z3's Python layer is slow, so this uses its C interface."""
    if (key := z3.Z3_get_ast_id(_CONTEXT, node)) not in _SITES:
        count, found = z3.Z3_get_app_num_args(_CONTEXT, node), dict[int, Site]()
        if z3.Z3_get_decl_kind(_CONTEXT, z3.Z3_get_app_decl(_CONTEXT, node)) != z3.Z3_OP_UNINTERPRETED:
            for position in range(count):
                found |= _visit(z3.Z3_get_app_arg(_CONTEXT, node, position))
        elif count and (term := z3.ExprRef(node)).sort_kind() != z3.Z3_UNINTERPRETED_SORT:  # No whole table.
            for argument in (site := Site(term)).arguments:
                found |= _visit(argument.as_ast())
            found[key] = site
        _SITES[key] = found
    return _SITES[key]
