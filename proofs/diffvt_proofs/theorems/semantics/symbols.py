"""Unknowns, and the functions that Python's operations are defined by."""

from collections.abc import Callable
from inspect import getsourcefile, getsourcelines, signature
from itertools import count
from types import FunctionType
from typing import Any

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.theorems.logic import And, Expr, Implies, Integer, Not, Table, between, number
from diffvt_proofs.theorems.logic.definitions import Function, choose, define, recurse
from diffvt_proofs.theorems.logic.terms import for_all, substitute


class Unknowns:
    """Gives out variables about which nothing has been said."""

    def __init__(self, suffix: str = "") -> None:
        self.issued, self._suffix = set[str](), suffix

    def variable(self, stem: str, make: Callable[[str], Expr] = Integer) -> Expr:
        name = next(name for i in count(1) if (name := f"{stem}.{i}{self._suffix}") not in self.issued)
        self.issued.add(name)
        return make(name)

    def table(self, stem: str) -> Table:
        return self.variable(stem, Table)


def parameters_of(function: Callable[..., Any]) -> list[str]:
    return list(signature(function).parameters)


def place_of(script: Any) -> str:
    """For a message. `inspect` itself would give a script too much."""
    return f"{str(getsourcefile(script)).rpartition('diffvt_proofs/')[2]}:{getsourcelines(script)[1]}"


def real_function(function: Any) -> Any:
    """For the key of a cache. Any other callable could claim to equal a function that comes later."""
    if type(function) is not FunctionType:
        raise Undecided(f"a {type(function).__name__} is given in place of a function")
    return function


def bound() -> Expr:
    """A variable that a definition is about to bind."""
    return Integer()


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


_A, _M, _I = map(Integer, ("a", "m", "i"))
rem, quot = define("remainder", [_A, _M], _A % _M), define("quotient", [_A, _M], _A / _M)
"""Python's a % m and a // m, where m > 0."""

power = recursion("power", 1, lambda _, before: _A * before, _A)
(inverse,) = choose("inverse", [_A, _M], [_I], And(between(0, _I, _M), rem(_A * _I, _M) == 1))
