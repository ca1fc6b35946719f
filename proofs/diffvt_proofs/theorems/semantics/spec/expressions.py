"""Evaluate the expressions of one call."""

import ast
import builtins
from collections.abc import Callable, Iterator
from copy import copy
from functools import partial, reduce
from types import FunctionType, ModuleType
from typing import Any, Self

from diffvt_proofs.theorems.logic import And, Expr, Not, between, number, substitute
from diffvt_proofs.theorems.semantics.spec.library import flattened, mapped, transposed
from diffvt_proofs.theorems.semantics.spec.loops import State
from diffvt_proofs.theorems.semantics.spec.values import (
    Choice,
    Choices,
    Endless,
    Maybe,
    Seq,
    Stream,
    either,
    iterated,
    scalar,
    sequence,
    truth,
    unsupported,
)


class Closure(partial[Any]):
    """A function that the run itself has made."""


class Scope:
    """The variables of one call. Changing a list or a set rebinds its name, so it may have no other name."""

    def __init__(self, spec: Any, function: FunctionType, names: State, local: set[str]) -> None:
        self.spec, self.function, self.names, self.local = spec, function, names, local
        self.unshared: set[str] = set()

    def inner(self, names: State) -> Self:
        scope = copy(self)
        scope.names, scope.unshared = self.names | names, set(self.unshared)
        return scope

    def bind(self, target: ast.expr, value: Any) -> None:
        match target:
            case ast.Name(name):
                self.names[name] = value
                self.unshared.discard(name)
            case ast.Tuple([ast.Starred(rest), last]) if isinstance(value, Seq):
                self.bind(last, self.spec.item(value, -1))
                self.bind(rest, value.prefix(value.length - 1))
            case ast.Tuple([first, ast.Starred(rest)]) if isinstance(value, Seq):
                self.bind(first, self.spec.item(value, 0))
                self.bind(rest, Seq(value.length - 1, lambda k: value.at(k + 1)))
            case ast.Tuple(parts) if isinstance(items := iterated(value), tuple) and len(parts) == len(items):
                for part, item in zip(parts, items, strict=True):
                    self.bind(part, item)
            case _:
                unsupported(f"an assignment to {ast.unparse(target)}")

    def value(self, node: ast.expr) -> Any:
        spec = self.spec
        match node:
            case ast.Constant(int() | str() | None as constant):
                return constant
            case ast.Name(name):
                outer = [] if name in self.local else [self.function.__globals__, vars(builtins)]
                found = [scope[name] for scope in (self.names, *outer) if name in scope]
                value = found[0] if found else unsupported(f"{name} where it may be unset")
                return unsupported(f"the module {name}") if isinstance(value, ModuleType) else value
            case ast.Attribute(ast.Call(ast.Name("super"), []), name) if self.function.__closure__:
                owner = self.names[self.function.__code__.co_varnames[0]]
                return spec.get(owner, name, self.function.__closure__[0].cell_contents)
            case ast.Attribute(holder, name):
                return spec.get(self.value(holder), name)
            case ast.Call():
                return self._call(node)
            case ast.BinOp(left, kind, right):
                return spec.binary(type(kind), self.value(left), self.value(right))
            case ast.Compare(left, [comparison], [right]):
                return spec.binary(type(comparison), self.value(left), self.value(right))
            case ast.UnaryOp(ast.USub(), operand):
                return -scalar(self.value(operand))
            case ast.UnaryOp(ast.Not(), operand):
                return either(truth(self.value(operand)), False, True)
            case ast.BoolOp(connective, [first, *rest]):
                head, tail = self.value(first), rest[0] if len(rest) == 1 else ast.BoolOp(connective, rest)
                if isinstance(connective, ast.And):
                    return self.branch(truth(head), lambda: self.value(tail), lambda: head)
                kept = head.value if isinstance(head, Maybe) else head
                return self.branch(truth(head), lambda: kept, lambda: self.value(tail))
            case ast.IfExp(test, yes, no):
                return self.branch(truth(self.value(test)), lambda: self.value(yes), lambda: self.value(no))
            case ast.Subscript(items, ast.Slice(lower, upper, step)):
                ends = (end and self.value(end) for end in (lower, upper, step))
                return spec.slice(self.value(items), *ends)
            case ast.Subscript(items, position):
                return spec.item(self.value(items), self.value(position))
            case ast.Tuple(parts) | ast.List(parts):
                return reduce(partial(spec.binary, ast.Add), map(self._sequence_part, parts), ())
            case ast.Set(parts):
                return reduce(partial(spec.binary, ast.BitOr), map(self.set_part, parts))
            case ast.SetComp(element, clauses):
                return spec.collect(list(self._options(element, clauses, Choice((), True, None))))
            case ast.ListComp(element, clauses) if any(clause.ifs for clause in clauses):
                return Choices(tuple(self._options(element, clauses, Choice((), True, None))))
            case ast.ListComp(element, clauses):
                return self._comprehension(element, clauses)
            case ast.GeneratorExp(element, clauses) if not any(clause.ifs for clause in clauses):
                return Stream(self._comprehension(element, clauses))
            case ast.Lambda(parameters, body):
                now = self.inner({})
                return Closure(lambda *arguments: now.entered(parameters, arguments).value(body))
        unsupported(f"the expression {ast.unparse(node)}")

    def entered(self, parameters: ast.arguments, arguments: tuple[Any, ...]) -> Self:
        """The scope of a call to an inner function."""
        if parameters.defaults or parameters.kwonlyargs or parameters.posonlyargs or parameters.vararg:
            unsupported("an inner function with other than plain parameters")
        return self.inner(dict(zip((parameter.arg for parameter in parameters.args), arguments, strict=True)))

    def branch(self, condition: Expr, yes: Callable[[], Any], no: Callable[[], Any]) -> Any:
        if isinstance(condition, bool):
            return yes() if condition else no()
        with self.spec.assuming(condition):
            first = yes()
        with self.spec.assuming(Not(condition)):
            return either(condition, first, no())

    def set_part(self, part: ast.expr) -> Any:
        if isinstance(part, ast.Starred):
            return self.spec(frozenset, self.value(part.value))
        return self.spec.collect([Choice((), True, self.value(part))])

    def _sequence_part(self, part: ast.expr) -> Any:
        return iterated(self.value(part.value)) if isinstance(part, ast.Starred) else (self.value(part),)

    def _call(self, node: ast.Call) -> Any:
        spec, function = self.spec, self.value(node.func)
        named = {key.arg or unsupported("**"): self.value(key.value) for key in node.keywords}
        match node.args:
            case [ast.GeneratorExp(element, clauses)] if function is frozenset and not named:
                return spec.collect(list(self._options(element, clauses, Choice((), True, None))))
            case [ast.GeneratorExp(element, clauses)] if function is next and not named:
                return self._search(element, clauses)
            case [ast.Starred(rows)] if function is zip and named.get("strict") is True:
                return Stream(transposed(spec, sequence(self.value(rows))))
        return spec(function, *map(self.value, node.args), **named)

    def _search(self, element: ast.expr, clauses: list[ast.comprehension]) -> Any:
        """`next(element for c in count(...) for ...)`."""
        spec, (first, *rest) = self.spec, clauses
        if not isinstance(counter := self.value(first.iter), Endless) or first.ifs:
            unsupported("next of a generator that does not count")

        j = spec.unknowns.variable("j")
        scope = self._with(first.target, counter.start + counter.step * j)
        (option,) = scope._options(element, rest, Choice((j,), j >= 0, None), ordered=True)
        return spec.found(option)

    def _with(self, target: ast.expr, value: Any) -> Self:
        scope = self.inner({})
        scope.bind(target, value)
        return scope

    def _comprehension(self, element: ast.expr, clauses: list[ast.comprehension]) -> Any:
        (first, *rest), now = clauses, self.inner({})
        source, target = iterated(self.value(first.iter)), first.target
        if self._iterators_in(element):
            return self._drawing(element, target, source) if not rest else unsupported("a nested next")
        if rest:
            rows = mapped(self.spec, source, lambda x: now._with(target, x)._comprehension(element, rest))
            return flattened(self.spec, rows)
        if isinstance(element, ast.Name) and isinstance(target, ast.Name) and element.id == target.id:
            return source
        return mapped(self.spec, source, lambda item: now._with(target, item).value(element))

    def _iterators_in(self, node: ast.expr) -> list[ast.Name]:
        return [name for name in names_in(node) if isinstance(self.names.get(name.id), Stream)]

    def _drawing(self, element: ast.expr, target: ast.expr, source: Any) -> Seq:
        """A comprehension that draws from an iterator. Its body runs just once, for all positions."""
        items = sequence(source)
        calls = [node for node in ast.walk(element) if isinstance(node, ast.Call)]
        drawn = [call.args[0] for call in calls if ast.unparse(call.func) == "next" and call.args]
        if any(name not in drawn for name in self._iterators_in(element)):
            unsupported("an iterator inside a comprehension, other than through next")
        spec, k = self.spec, self.spec.unknowns.variable("position")
        if spec.drawing:
            unsupported("a nested next")
        with spec.assuming(between(0, k, items.length)), spec.state(drawing=(k, len(spec.guards))):
            body = number(scalar(self._with(target, items.at(k)).value(element)))
        return Seq(items.length, lambda position: substitute(body, [(k, number(position))]))

    def _options(
        self, element: ast.expr, clauses: list[ast.comprehension], made: Choice, ordered: bool = False
    ) -> Iterator[Choice]:
        """The items of a comprehension after the choices that earlier clauses `made`."""
        spec = self.spec
        with spec.assuming(made.condition), spec.state(streams=[]):
            source = iterated(self.value(clauses[0].iter if clauses else element))
        if not clauses:
            yield Choice(made.variables, made.condition, source, made.words)
            return
        if not isinstance(source, Choices):
            items, i = sequence(source), spec.unknowns.variable("i")
            source = Choices((Choice((i,), between(0, i, items.length), items.at(i)),))
        elif ordered:
            unsupported("a search through a set")
        for option in source.options:
            again = set(option.variables) & set(made.variables)
            if again or any(word in made.words for word in option.words):
                unsupported("one collection twice in a comprehension")
            scope = self._with(clauses[0].target, option.value)
            condition = And(made.condition, option.condition)
            for test in clauses[0].ifs:
                with spec.assuming(condition), spec.state(streams=[]):
                    condition = And(condition, truth(scope.value(test)))
            more = Choice(made.variables + option.variables, condition, None, made.words + option.words)
            yield from scope._options(element, clauses[1:], more, ordered)


def names_in(node: ast.AST) -> list[ast.Name]:
    return [part for part in ast.walk(node) if isinstance(part, ast.Name)]
