"""Which z3 terms belong to the logic, and substitution in them.

There are no quantifiers. A formula may have numbered *blanks*, and then says that it holds however they are
filled. Equal terms are one node in z3, so a term is known by its node's number.
"""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import z3

from diffvt_proofs.theorems.logic.formulas import AT, CONTEXT, TABLE, Expr, as_term, nodes

_C = CONTEXT.ref()
_SORTS = {
    z3.IntSort().ast.value: z3.ArithRef,
    z3.BoolSort().ast.value: z3.BoolRef,
    TABLE.ast.value: z3.ExprRef,
}
"""By address, since another context gives out the same numbers."""
_NAMES = "ANUM ADD SUB UMINUS MUL IDIV MOD LE GE LT GT TRUE FALSE EQ DISTINCT ITE AND OR NOT IMPLIES"
_OPERATIONS = {getattr(z3, f"Z3_OP_{name}") for name in _NAMES.split()}

SYMBOLS: dict[int, Any] = {AT.get_id(): AT}
"""The functions that have a meaning."""


class Node(NamedTuple):
    key: int
    ast: Any
    sort: int
    parts: list["Node"]
    variables: frozenset[int]
    blanks: frozenset[tuple[int, int]]
    """The number and the sort of each."""


NODES: dict[int, Node] = {}
"""Every term that has been checked. Each is held for good, so its number goes to no other."""


def node(value: Expr) -> Node:
    """Raises ValueError unless the term belongs to the logic."""
    term = as_term(value)
    if not isinstance(term, z3.ExprRef) or term.ctx is not CONTEXT:
        raise ValueError(f"a term is expected, got {value!r}")
    return _node(z3.Ast.from_buffer_copy(term.ast))  # The pointer is kept, so it must be our own.


def _node(ast: Any) -> Node:
    key = z3.Z3_get_ast_id(_C, ast)
    if key not in NODES:
        sort = z3.Z3_get_sort(_C, ast).value
        parts, variables, blanks = list[Node](), frozenset[int](), frozenset[tuple[int, int]]()
        if allowed := z3.Z3_get_ast_kind(_C, ast) == z3.Z3_VAR_AST:
            blanks = frozenset({(z3.Z3_get_index_value(_C, ast), sort)})
        elif z3.Z3_is_app(_C, ast):
            parts = [_node(z3.Z3_get_app_arg(_C, ast, i)) for i in range(z3.Z3_get_app_num_args(_C, ast))]
            symbol = z3.Z3_get_app_decl(_C, ast)
            kind = z3.Z3_get_decl_kind(_C, symbol)
            if kind == z3.Z3_OP_UNINTERPRETED and not parts:
                variables = frozenset({key})
            allowed = bool(variables) or kind in _OPERATIONS or z3.Z3_get_ast_id(_C, symbol) in SYMBOLS
        if not allowed or sort not in _SORTS:
            raise ValueError(f"the logic has no such term: {z3.Z3_ast_to_string(_C, ast)[:80]}")
        for part in parts:
            variables = part.variables if variables <= part.variables else variables | part.variables
            blanks = blanks | part.blanks if part.blanks else blanks
        z3.Z3_inc_ref(_C, ast)
        NODES[key] = Node(key, ast, sort, parts, variables, blanks)
    return NODES[key]


def term_of(key: int) -> Expr:
    return _SORTS[NODES[key].sort](NODES[key].ast, CONTEXT)


def checked(value: Expr) -> Expr:
    """A copy of the term, which whoever gave it cannot change."""
    return term_of(node(value).key)


class Formulas(NamedTuple):
    """Terms as data that can be compared, and cannot be changed."""

    keys: tuple[int, ...]

    @staticmethod
    def of(terms: Iterable[Expr]) -> "Formulas":
        return Formulas(tuple(node(term).key for term in terms))

    @property
    def terms(self) -> list[Expr]:
        return list(map(term_of, self.keys))


def ground(value: Expr) -> Node:
    if (found := node(value)).blanks:
        raise ValueError("a term with blanks is out of place")
    return found


def variable(value: Expr) -> int:
    if (found := node(value)).variables != {found.key}:
        raise ValueError(f"a variable is expected, got {value}")
    return found.key


def variables_of(*terms: Expr) -> list[Expr]:
    found = {key for term in terms for key in node(term).variables}
    return sorted(map(term_of, found), key=lambda term: term.decl().name())


def substitute(term: Expr, pairs: Iterable[tuple[Expr, Expr]]) -> Expr:
    """The term with each variable replaced by its value, all at once."""
    listed = [(NODES[variable(old)], ground(new)) for old, new in pairs]
    if any(old.sort != new.sort for old, new in listed):
        raise ValueError("a variable is replaced by a term of another sort")
    return _replaced(as_term(term), [old for old, _ in listed], [new for _, new in listed])


def _replaced(term: Expr, old: Sequence[Any], new: Sequence[Any]) -> Expr:
    return type(term)(z3.Z3_substitute(_C, term.ast, len(old), nodes(*old), nodes(*new)), CONTEXT)


def for_all(variables: Sequence[Expr], term: Expr) -> Expr:
    """The term with a blank for each of these variables."""
    old = [term_of(variable(each)) for each in variables]
    return _replaced(term_of(ground(term).key), old, [z3.Var(i, each.sort()) for i, each in enumerate(old)])


def instance(term: Expr, *values: Expr) -> Expr:
    """The term with its blanks filled."""
    whole, new = node(term), list(map(ground, values))
    if any(i >= len(new) or new[i].sort != sort for i, sort in whole.blanks):
        raise ValueError("the values do not fit the blanks")
    return _SORTS[whole.sort](z3.Z3_substitute_vars(_C, whole.ast, len(new), nodes(*new)), CONTEXT)
