"""Unknowns, and the functions that Python's operations are defined by."""

from collections.abc import Callable
from itertools import count
from types import FunctionType
from typing import Any

import z3

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.theorems.logic import (
    And,
    Expr,
    Function,
    Implies,
    Not,
    Table,
    between,
    choose,
    define,
    for_all,
    number,
    recurse,
    substitute,
)


class Unknowns:
    """Gives out variables about which nothing has been said."""

    def __init__(self, suffix: str = "") -> None:
        self.issued, self._suffix = set[str](), suffix

    def variable(self, stem: str, make: Callable[[str], Expr] = z3.Int) -> Expr:
        name = next(name for i in count(1) if (name := f"{stem}.{i}{self._suffix}") not in self.issued)
        self.issued.add(name)
        return make(name)

    def table(self, stem: str) -> Table:
        return self.variable(stem, Table.variable)


def name_of(variable: Expr) -> str:
    """Much quicker than `str`."""
    return variable.decl().name()


def real_function(function: Any) -> Any:
    """For the key of a cache. Any other callable could claim to equal a function that comes later."""
    if type(function) is not FunctionType:
        raise Undecided(f"a {type(function).__name__} is given in place of a function")
    return function


def bound() -> Expr:
    """A variable that a definition is about to bind."""
    return z3.FreshInt("bound")


def plain(value: Expr) -> Expr:
    """An int, if the term is a constant. Any other keeps its form, so that definitions made of it do."""
    if isinstance(value, int):
        return int(value)
    simple = z3.simplify(number(value))
    return simple.as_long() if z3.is_int_value(simple) else number(value)


def each_position(claim: Callable[[Expr], Expr]) -> Expr:
    """The claim as a formula with a blank."""
    return for_all([k := bound()], claim(k))


def tabulated(name: str, at: Callable[[Expr], Expr]) -> Table:
    k = bound()
    return define(name, [], number(at(k)), k)()


def recursion(name: str, first: Expr, step: Callable[[Expr, Expr], Expr], *arguments: Expr) -> Function:
    """f(arguments, 0) = first, and f(arguments, t + 1) = step(t, f(arguments, t))."""
    t, before = bound(), bound()
    return recurse(name, arguments, t, bound(), [(before, number(first), step(t, before))])[0]


def sums(at: Callable[[Expr], Expr]) -> Function:
    """The function k ↦ at(0) + … + at(k − 1)."""
    return recursion("sum", 0, lambda k, before: before + number(at(k)))


def everywhere(length: Expr, holds: Callable[[Expr], Expr]) -> Expr:
    """Whether it holds at every position below the length. The *witness* is the first to fail, if any."""
    within = Implies(between(0, k := bound(), length), holds(k))
    return substitute(within, [(k, choose("witness", [], [k], Not(within))[0]())])


_A, _M, _I = z3.Ints("a m i")
rem, quot = define("remainder", [_A, _M], _A % _M), define("quotient", [_A, _M], _A / _M)
"""Python's a % m and a // m, where m > 0."""

power = recursion("power", 1, lambda _, before: _A * before, _A)
(inverse,) = choose("inverse", [_A, _M], [_I], And(between(0, _I, _M), rem(_A * _I, _M) == 1))
