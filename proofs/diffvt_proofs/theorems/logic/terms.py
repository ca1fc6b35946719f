"""Substitution in terms, and their simplest form."""

import operator
from collections.abc import Iterable, Sequence
from functools import cache, reduce
from typing import Any

from diffvt_proofs.theorems.logic.formulas import (
    FALSE,
    TRUE,
    And,
    Expr,
    Integer,
    Node,
    Not,
    Or,
    checked,
    node,
)


def ground(value: Expr) -> Expr:
    if (term := checked(value)).blanks:
        raise ValueError("a term with blanks is out of place")
    return term


def variable(value: Expr) -> Expr:
    if (term := ground(value)) not in term.free:
        raise ValueError(f"a variable is expected, got {term}")
    return term


def variables_of(*terms: Expr) -> list[Expr]:
    found = {each for term in terms for each in checked(term).free if not each.blanks}
    return sorted(found, key=lambda each: each.name)


def _replaced(term: Node, done: dict[Node, Node]) -> Expr:
    old = frozenset(done)

    def put(part: Node) -> Node:
        if old.isdisjoint(part.free):
            return part
        if part not in done:
            done[part] = node(type(part), part.name, tuple(map(put, part.parts)))
        return done[part]

    return put(term)


def substitute(term: Expr, pairs: Iterable[tuple[Expr, Expr]]) -> Expr:
    """The term with each variable replaced by its value, all at once."""
    values = {variable(old): ground(new) for old, new in pairs}
    if any(type(old) is not type(new) for old, new in values.items()):
        raise ValueError("a variable is replaced by a term of another sort")
    return _replaced(checked(term), values)


def substitute_all(formulas: Iterable[Expr], pairs: Iterable[tuple[Expr, Expr]]) -> list[Expr]:
    return list(substitute(And(True, *formulas), pairs).parts[1:])


def for_all(variables: Sequence[Expr], term: Expr) -> Expr:
    """The term with a blank for each of these variables."""
    return _replaced(ground(term), {v: node(type(v), (i,)) for i, v in enumerate(map(variable, variables))})


def instance(term: Expr, *values: Expr) -> Expr:
    """The term with its blanks filled."""
    return _filled(checked(term), *map(ground, values))


@cache
def _filled(term: Node, *values: Node) -> Expr:
    if (filled := _replaced(term, {node(type(v), (i,)): v for i, v in enumerate(values)})).blanks:
        raise ValueError("the values do not fit the blanks")
    return filled


_ONE = checked(1)
_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq}


def simplified(value: Expr) -> Expr:
    """An equal term, with like terms collected and constants worked out."""
    return _simplified(checked(value))


@cache
def _simplified(term: Node) -> Expr:
    if not term.parts:
        return term
    name, parts = term.name, tuple(map(_simplified, term.parts))
    first, last = parts[0], parts[-1]
    if name in ("+", "-", "*"):
        multiples = _multiples(node(Integer, name, parts)).items()
        terms = [each if by == 1 else by * each for each, by in multiples if each is not _ONE]
        constant = dict(multiples).get(_ONE, 0)
        return reduce(operator.add, [checked(constant), *terms] if constant or not terms else terms)
    if name in _COMPARISONS and type(first) is Integer and (gap := _multiples(first - last)).keys() <= {_ONE}:
        return checked(_COMPARISONS[name](gap.get(_ONE, 0), 0))
    if name in ("div", "mod") and type(first.name) is type(last.name) is int and last.name > 0:
        return checked(divmod(first.name, last.name)[name == "mod"])
    if name == "ite" and (not (first.parts or first.free) or parts[1] is last):
        return parts[1] if first is TRUE else last
    if name == "not" and (first is TRUE or first is FALSE):
        return checked(first is FALSE)
    if name == "=>":
        return _simplified(Or(Not(first), last))
    if name in ("and", "or"):
        neutral, settles = (TRUE, FALSE) if name == "and" else (FALSE, TRUE)
        rest = dict.fromkeys(part for part in parts if part is not neutral)
        if settles in rest or len(rest) < 2:
            return settles if settles in rest else next(iter(rest), neutral)
        parts = tuple(rest)
    return node(type(term), name, parts)


@cache
def _multiples(term: Node) -> dict[Any, int]:
    """The term as a sum of multiples of others, none of them 0. A constant is a multiple of 1."""
    if type(term.name) is int:
        return {_ONE: term.name} if term.name else {}
    if term.parts and term.name in ("+", "-"):
        (a, b), sign = map(_multiples, term.parts), 1 if term.name == "+" else -1
        return {each: by for each in a | b if (by := a.get(each, 0) + sign * b.get(each, 0))}
    for factor, other in (term.parts, term.parts[::-1]) if term.parts and term.name == "*" else ():
        if type(factor.name) is int:
            return {each: by * factor.name for each, by in _multiples(other).items() if factor.name}
    return {term: 1}
