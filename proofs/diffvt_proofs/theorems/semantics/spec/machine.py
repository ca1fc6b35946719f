"""What one run of the spec accumulates, and what Python's operators mean in it."""

import ast
import operator
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any, NamedTuple

from diffvt_proofs.theorems.logic import And, Condition, Expr, If, Implies, Not, Or, between, number
from diffvt_proofs.theorems.logic.definitions import choose
from diffvt_proofs.theorems.logic.terms import collected, plain, substitute
from diffvt_proofs.theorems.semantics.spec.values import (
    Blocks,
    Choice,
    Choices,
    Interval,
    Members,
    Repeated,
    Seq,
    Stream,
    Whole,
    either,
    greatest,
    is_scalar,
    least,
    scalar,
    sequence,
    unsupported,
)
from diffvt_proofs.theorems.semantics.symbols import Unknowns, bound, power, quot, rem, sums, tabulated

_ARITHMETIC: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: operator.pow,
    ast.BitAnd: operator.and_,
    ast.BitOr: operator.or_,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
_STATE = {"branch", "demands", "drawing", "guards", "notes", "place", "streams"}


class Record(NamedTuple):
    arguments: dict[str, Any]
    result: Any
    names: dict[str, Any]
    """The local variables at the end."""


class Machine:
    def __init__(self, unknowns: Unknowns, limit: Expr) -> None:
        self.unknowns = unknowns
        self.limit = limit
        """A set of integers is summed, counted or sorted by going through 1..limit."""
        self.demands: dict[Expr, tuple[str, Expr]] = {}
        """What must hold for Python to raise nothing and agree with the model, and in which function."""
        self.streams: list[Stream] = []
        """What `next` may draw from."""
        self.place = ""
        self.guards: list[Expr] = []
        self.drawing: tuple[Expr, int] | None = None
        """While a comprehension draws from an iterator: its position, and the number of guards outside it."""
        self.branch: bool | None = None
        self.taken: Expr | None = None
        """The condition under which Python takes the same `branch`."""
        self.arbitrary: list[Expr] = []
        """The positions at which comprehensions were run for their demands."""
        self.notes: dict[tuple[str, str], Any] = {}
        """For scripts to refer to: a function's latest "call", "loop", "search", "image" or "draws"."""
        self._remembered: dict[tuple[Any, ...], tuple[Any, ...]] = {}

    @contextmanager
    def state(self, **changes: Any) -> Iterator[None]:
        """Change attributes for the length of a block."""
        if not (isinstance(self, Machine) and changes.keys() <= _STATE):
            raise TypeError("a run of the spec has no such state")
        before = {name: vars(self)[name] for name in changes}
        vars(self).update(changes)
        try:
            yield
        finally:
            vars(self).update(before)

    def assuming(self, condition: Expr) -> AbstractContextManager[None]:
        return self.state(guards=self.guards if condition is True else [*self.guards, condition])

    def repeating(self, place: str) -> AbstractContextManager[None]:
        """For a run whose demands another run takes."""
        return self.state(guards=[False], place=place, streams=[], drawing=None)

    def take_branch(self, condition: Expr, text: str) -> bool:
        """Whether to follow an `if` on unknowns. A run may meet one, if its caller tries both ways."""
        if self.branch is None or self.taken is not None or self.guards:
            unsupported(f"a branch on {text}")
        self.taken = condition == self.branch
        return self.branch

    @property
    def silent(self) -> bool:
        """Whether this part of the run is a repeat, whose demands were taken before."""
        return any(guard is False for guard in self.guards)

    def demand(self, condition: Expr) -> None:
        if condition is True or self.silent:
            return
        formula = Implies(And(True, *self.guards), condition)
        self.demands.setdefault(formula, (self.place, formula))

    def remembered(self, compute: Callable[..., Any], *arguments: Any) -> Any:
        """`compute(*arguments)`, as the same object each time. Its demands are made anew."""
        key = tuple(map(id, arguments))
        if key not in self._remembered:
            with self.state(drawing=None, guards=[], demands={}, streams=[], notes={}):
                self._remembered[key] = arguments, compute(*arguments), self.demands, self.notes
        _, result, demands, notes = self._remembered[key]
        if any(isinstance(value, Stream) for value in (*arguments, result)):
            unsupported("an iterator that goes into a method or comes out of one")
        self.notes.update(notes)
        for place, formula in demands.values():
            with self.state(place=place):
                self.demand(formula)
        return result

    def whole(self, word: Seq) -> Whole:
        """The same word, with a table that depends on its symbols alone."""
        if isinstance(word, Whole):
            return word
        table = tabulated("word", lambda k: either(between(0, k, word.length), word.at(k), 0))
        return Whole(word.length, table)

    def count(self, length: Expr) -> Expr:
        """`max(length, 0)`. A bare unknown is left as it is, on the condition that it is not negative."""
        if isinstance(length := plain(length), int):
            return max(length, 0)
        if (bare := collected(length)).name in ("+", "*", "ite"):
            return greatest(length, 0)
        self.demand(bare >= 0)
        return bare

    def steps(self, start: Expr, stop: Expr, step: Expr) -> Expr:
        """`len(range(start, stop, step))`, for a step above 0."""
        self.demand(step > 0)
        return either(start < stop, quot(stop - start + step - 1, step), 0)

    def total(self, items: Seq) -> Expr:
        return sums(lambda k: scalar(items.at(k)))(number(items.length))

    def bounded(self, members: Members) -> Seq:
        """1..limit, which must hold the whole set."""
        v = self.unknowns.variable("v")
        self.demand(Implies(members.has(v), between(1, v, self.limit + 1)))
        return Seq(self.limit, lambda k: k + 1)

    def collect(self, options: list[Choice]) -> Members | Choices:
        """The set of the options' values."""
        if not all(is_scalar(option.value) for option in options):
            return Choices(tuple(options))
        tests = [self._image(option) for option in options]
        return Members(lambda v: Or(False, *(test(v) for test in tests)))

    def found(self, option: Choice) -> Expr:
        """The first item of a search. Its variables count the turns of nested loops, outermost first."""
        values, chosen = list[tuple[Expr, Expr]](), list[Expr]()
        for i, each in enumerate(option.variables):
            functions = choose("turn", [], [*option.variables[i:]], substitute(option.condition, values))
            values.append((each, functions[0]()))
            chosen.append([f() for f in functions])
        self.demand(found := substitute(option.condition, values))
        self.notes["search", self.place] = found, chosen

        def put(value: Any) -> Any:
            return tuple(map(put, value)) if isinstance(value, tuple) else substitute(scalar(value), values)

        return put(option.value)

    def _image(self, option: Choice) -> Callable[[Expr], Expr]:
        value = number(option.value)
        if not option.variables:
            return lambda v: And(option.condition, v == value)
        if len(option.variables) > 1 or option.words:
            unsupported("a nested set of numbers")
        (j,), v = option.variables, bound()
        gives = And(option.condition, value == v)
        (source,) = choose("source", [v], [j], gives)  # Some j that gives v, if there is one.
        self.notes["image", self.place] = source
        return lambda member: substitute(gives, [(j, source(number(member))), (v, number(member))])

    def binary(self, kind: type, a: Any, b: Any) -> Any:
        """`a <kind> b`, where the kind is the class of an operator's syntax node."""
        if kind in (ast.Is, ast.IsNot) and b is None and (a is None or is_scalar(a) or isinstance(a, Seq)):
            return (a is None) == (kind is ast.Is)
        if kind in (ast.In, ast.NotIn) and isinstance(b, Members | Interval):
            inside = b.has(scalar(a)) if isinstance(b, Members) else between(b.start, scalar(a), b.stop)
            return inside if kind is ast.In else Not(inside)
        if kind is ast.Add and isinstance(a, tuple | Seq | Blocks):
            return _joined(a, b)
        if kind is ast.Mult and isinstance(a, tuple):
            return self._repeated(a, plain(scalar(b)))
        if kind is ast.BitOr and isinstance(a, Choices) and isinstance(b, Choices):
            return Choices(a.options + b.options)
        if kind is ast.BitOr and isinstance(a, Members) and isinstance(b, Members):
            return Members(lambda v: Or(a.has(v), b.has(v)))
        if kind not in _ARITHMETIC:
            unsupported(f"the operator {kind.__name__} on a {type(b).__name__}")
        if isinstance(a, int | str) and isinstance(b, int | str):
            return _ARITHMETIC[kind](a, b)
        if kind in (ast.BitAnd, ast.BitOr):
            if not all(isinstance(value, bool | Condition) for value in (a, b)):
                unsupported("& or | on numbers")
            return (And if kind is ast.BitAnd else Or)(a, b)
        if kind is ast.Mult and isinstance(a, Condition):  # Keeps the product linear.
            return If(a, number(scalar(b)), 0)
        return self._arithmetic(kind, scalar(a), scalar(b))

    def _repeated(self, items: tuple[Any, ...], times: Expr) -> Any:
        if isinstance(times, int):
            return items * times
        if len(items) != 1:
            unsupported("several items repeated an unknown number of times")
        self.demand(times >= 0)
        return Repeated(times, lambda _: items[0])

    def _arithmetic(self, kind: type, a: Expr, b: Expr) -> Expr:
        if kind is ast.Pow:
            if isinstance(b := plain(b), int) and 0 <= b <= 2:
                return (1, a, a * a)[b]
            self.demand(b >= 0)
            return power(a, b)
        if kind in (ast.FloorDiv, ast.Mod):
            self.demand(b > 0)
            return (rem if kind is ast.Mod else quot)(a, b)
        return _ARITHMETIC[kind](number(a), number(b))

    def item(self, items: Any, position: Any) -> Any:
        if isinstance(items, tuple) and isinstance(position, int):
            return items[position]
        items = sequence(items)
        if isinstance(position, int) and position < 0:
            position = items.length + position
        self.demand(between(0, scalar(position), items.length))
        return items.at(position)

    def slice(self, value: Any, start: Any, stop: Any, step: Any) -> Seq:
        items = sequence(value)
        if start is None and stop is None and isinstance(step, int) and step == -1:
            return Seq(items.length, lambda k: items.at(items.length - 1 - k))
        first = 0 if start is None else scalar(start)
        self.demand(first >= 0)
        if stop is None:
            end = items.length
        elif isinstance(stop, int) and stop < 0:
            end = greatest(items.length + stop, 0)
        else:
            self.demand(scalar(stop) >= 0)
            end = least(stop, items.length)
        step = 1 if step is None else plain(scalar(step))
        if isinstance(step, int) and step == 1:
            return Seq(end - least(first, end), lambda k: items.at(k + first))
        return Seq(self.steps(first, end, step), lambda k: items.at(first + step * k))


def _joined(a: Any, b: Any) -> Any:
    if isinstance(a, tuple) and isinstance(b, tuple):
        return a + b
    if not isinstance(b, tuple | Seq | Blocks):
        unsupported(f"a {type(b).__name__} as a sequence")
    if isinstance(a, tuple) and not a:
        return b
    known = [item for side in (a, b) if isinstance(side, tuple) for item in side]
    if all(map(is_scalar, known)) and not any(isinstance(side, Blocks) for side in (a, b)):
        return sequence(a).joined(sequence(b))
    return Blocks((a, b))
