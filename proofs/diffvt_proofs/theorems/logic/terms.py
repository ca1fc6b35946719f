"""Substitution in terms, and collecting like terms."""

from collections.abc import Iterable, Sequence
from functools import cache, reduce
from operator import add

from diffvt_proofs.theorems.logic.formulas import And, Expr, Node, checked, node, number, of_sort


def ground(value: Expr, sort: type | None = None) -> Expr:
    if (term := of_sort(sort, value) if sort else checked(value)).blanks:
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
    return _replaced(checked(term), {variable(old): ground(new, type(old)) for old, new in pairs})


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


@cache
def _multiples(term: Expr) -> dict[Expr, int]:
    """The term as a sum of multiples of others. A constant is a multiple of None."""
    if not term.parts or term.name not in ("+", "-", "*"):
        return {None: term.name} if type(term.name) is int else {term: 1}
    a, b = map(_multiples, term.parts)
    if term.name != "*":
        sign = 1 if term.name == "+" else -1
        return {each: by for each in a | b if (by := a.get(each, 0) + sign * b.get(each, 0))}
    factor, other = (a, b) if a.keys() <= {None} else (b, a)
    if factor.keys() <= {None}:
        return {each: by for each in other if (by := other[each] * factor.get(None, 0))}
    return {term: 1}


def collected(value: Expr) -> Expr:
    """The integer with its like terms collected: an int, if it is a constant."""
    multiples = dict(_multiples(number(value)))
    constant = multiples.pop(None, 0)
    terms = [each if by == 1 else by * each for each, by in multiples.items()]
    return reduce(add, [constant, *terms] if constant or not terms else terms)


def plain(value: Expr) -> Expr:
    """An int, if the term is a constant. Any other keeps its form, so that definitions made of it do."""
    return simple if isinstance(simple := collected(value), int) else number(value)
