"""Function symbols, each with the definition that gives it its meaning.

Obligations have no quantifiers. A definition is a rule, and an obligation gets its instances at the
applications that it mentions. Leaving an instance out can lose a proof, but cannot make one.
"""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import z3

from diffvt_proofs.theorems.semantics.formulas import And, If, Implies, constant

Term: TypeAlias = Any
"""A z3 term, or a plain int or bool."""

INDEX = z3.Int("index")
"""Stands for every position at once while the body of a comprehension runs."""


def number(value: Term) -> Term:
    """The value as an integer term. As in Python, a condition counts as 0 or 1."""
    if isinstance(value, int):
        return constant(int(value))
    return If(value, 1, 0) if isinstance(value, z3.BoolRef) else value


def tidy(value: Term) -> Term:
    """An integer term in its simplest form: a plain int if it is one."""
    term = z3.simplify(number(value))
    return term.as_long() if z3.is_int_value(term) else term


def between(low: Term, value: Term, end: Term) -> Term:
    """low ≤ value < end."""
    return And(low <= value, value < end)


def at_index(body: Term, position: Term) -> Term:
    return z3.substitute(body, (INDEX, number(position)))


@dataclass(frozen=True)
class Fact:
    """A formula that holds in the context `home` and those inside it; with no home, by definition."""

    formula: Term
    home: object = None


@dataclass(frozen=True, eq=False)
class Rule:
    """A statement that holds for all arguments of a function."""

    instance: Callable[..., Term]
    recursive: bool = False


class Function:
    def __init__(self, name: str, arity: int, boolean: bool) -> None:
        self.name = name
        self._symbol = z3.Function(name, *[z3.IntSort()] * arity, z3.BoolSort() if boolean else z3.IntSort())
        self._applied: dict[tuple[int, ...], tuple[list[Term], Term]] = {}

    def __call__(self, *arguments: Term) -> Term:
        terms = list(map(number, arguments))
        key = tuple(term.get_id() for term in terms)
        if key not in self._applied:  # Holding the terms keeps their ids from being reused.
            self._applied[key] = terms, self._symbol(*map(z3.simplify, terms))
        return self._applied[key][1]


class Theory:
    def __init__(self) -> None:
        self.definitions: dict[str, list[Rule]] = defaultdict(list)
        self.choices: dict[str, Callable[[Term], Term]] = {}
        """For a chosen integer, such as a place where a condition fails: what that says of any k."""
        self._parameters: dict[str, Term] = {}
        self._names: Counter[str] = Counter({"index": 1})
        self._shared: dict[tuple[str, int], tuple[Term, Function]] = {}
        self.rem, self.quot = self.function("remainder", 2), self.function("quotient", 2)
        self.power, self.inverse = self.function("power", 2), self.function("inverse", 2)
        rem, quot, power = self.rem, self.quot, self.power
        self.define(rem, lambda a, m: Implies(m > 0, between(0, rem(a, m), m)))
        self.define(quot, lambda a, m: Implies(m > 0, a == m * quot(a, m) + rem(a, m)))
        self.define(power, lambda b, j: power(b, j) == If(j > 0, b * power(b, j - 1), 1), recursive=True)

    def _name(self, stem: str) -> str:
        self._names[stem] += 1
        return stem if self._names[stem] == 1 else f"{stem}.{self._names[stem]}"

    def variable(self, stem: str) -> Term:
        """An integer about which nothing has been said."""
        return z3.Int(self._name(stem))

    def parameter(self, name: str) -> Term:
        """A variable that keeps its name in every theorem of a proof."""
        if name not in self._parameters:
            self._parameters[name] = self.variable(name)
        return self._parameters[name]

    def function(self, stem: str, arity: int = 1, boolean: bool = False) -> Function:
        """A function about which nothing has been said."""
        return Function(self._name(stem), arity, boolean)

    def define(self, function: Function, instance: Callable[..., Term], recursive: bool = False) -> None:
        self.definitions[function.name].append(Rule(instance, recursive))

    def unfolded(self, application: Term) -> Fact:
        """The definition of a function, at these arguments."""
        rules = self.definitions[application.decl().name()]
        return Fact(And(True, *(rule.instance(*application.children()) for rule in rules)))

    def recursion(self, stem: str, first: Term, step: Callable[[Term, Term], Term]) -> Function:
        """f(0) = first, and f(k) = step(k, f(k − 1))."""
        f = self.function(stem)
        self.define(f, lambda k: f(k) == If(k > 0, step(k, f(k - 1)), first), recursive=True)
        return f

    def named(self, stem: str, body: Term) -> Function:
        """The function INDEX ↦ body."""

        def make() -> Function:
            f = self.function(stem)
            self.define(f, lambda k: f(k) == at_index(body, k))
            return f

        return self._share("named", body, make)

    def sums(self, stem: str, body: Term) -> Function:
        """The function k ↦ the sum of the body over 0 ≤ INDEX < k."""
        return self._share(
            "sums", body, lambda: self.recursion(stem, 0, lambda k, before: before + at_index(body, k - 1))
        )

    def _share(self, kind: str, body: Term, make: Callable[[], Function]) -> Function:
        """One body gets one symbol, so `syn` of a prefix is a partial sum of `syn` of the word."""
        body = z3.simplify(body)
        key = kind, body.get_id()
        if key not in self._shared:
            self._shared[key] = body, make()  # Holding the term keeps its id from being reused.
        return self._shared[key][1]
