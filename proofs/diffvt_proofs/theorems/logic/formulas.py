"""The means of writing a formula.

The connectives make the same terms as z3's own, which spend most of their time finding a common sort.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any, TypeAlias

import z3

Expr: TypeAlias = Any
"""A z3 term, or a plain int or bool."""

CONTEXT = z3.main_ctx()
TABLE = z3.DeclareSort("Ints")
AT = z3.Function("at", TABLE, z3.IntSort(), z3.IntSort())


@dataclass(frozen=True, eq=False)
class Table:
    """A function from integers to integers, as a value: the symbols of a word, or an array's contents."""

    term: Expr

    @staticmethod
    def variable(name: str) -> "Table":
        return Table(z3.Const(name, TABLE))

    def __call__(self, position: Expr) -> Expr:
        position = number(position)
        return z3.ArithRef(z3.Z3_mk_app(CONTEXT.ref(), AT.ast, 2, nodes(self.term, position)), CONTEXT)


def nodes(*terms: Expr) -> Any:
    """As z3's C interface takes them. The caller must hold the terms."""
    return (z3.Ast * len(terms))(*(term.ast for term in terms))


@lru_cache(maxsize=None, typed=True)
def _literal(value: int) -> Expr:
    return z3.BoolVal(value) if isinstance(value, bool) else z3.IntVal(value)


def as_term(value: Any) -> Expr:
    if isinstance(value, int):
        return _literal(value if type(value) is bool else int(value))
    return value.term if isinstance(value, Table) else value


def number(value: Expr) -> Expr:
    """The value as an integer term. As in Python, a condition counts as 0 or 1."""
    if isinstance(value, int):
        return _literal(int(value))
    return If(value, 1, 0) if isinstance(value, z3.BoolRef) else value


def _condition(value: Expr) -> Expr:
    if not isinstance(term := as_term(value), z3.BoolRef):
        raise z3.Z3Exception(f"a condition is expected, got {value!r}")
    return term


def _joined(make: Any, conditions: Any) -> Expr:
    is_list = len(conditions) == 1 and isinstance(conditions[0], list)
    terms = list(map(_condition, conditions[0] if is_list else conditions))
    terms = terms or [_literal(make is z3.Z3_mk_and)]  # SMT-LIB has no connective of nothing.
    return z3.BoolRef(make(CONTEXT.ref(), len(terms), nodes(*terms)), CONTEXT)


def And(*conditions: Expr) -> Expr:
    return _joined(z3.Z3_mk_and, conditions)


def Or(*conditions: Expr) -> Expr:
    return _joined(z3.Z3_mk_or, conditions)


def Not(condition: Expr) -> Expr:
    return z3.BoolRef(z3.Z3_mk_not(CONTEXT.ref(), _condition(condition).ast), CONTEXT)


def Implies(premise: Expr, conclusion: Expr) -> Expr:
    sides = _condition(premise).ast, _condition(conclusion).ast
    return z3.BoolRef(z3.Z3_mk_implies(CONTEXT.ref(), *sides), CONTEXT)


def If(condition: Expr, yes: Expr, no: Expr) -> Expr:
    yes, no = as_term(yes), as_term(no)
    if not (isinstance(yes, z3.ArithRef) and isinstance(no, z3.ArithRef)):
        return z3.If(condition, yes, no)
    return z3.ArithRef(z3.Z3_mk_ite(CONTEXT.ref(), _condition(condition).ast, yes.ast, no.ast), CONTEXT)


def between(low: Expr, value: Expr, end: Expr) -> Expr:
    """low ≤ value < end."""
    return And(low <= value, value < end)
