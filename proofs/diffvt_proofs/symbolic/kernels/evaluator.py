"""Evaluate a kernel's syntax tree on terms, taking both sides of every branch in one run.

`guard` is the condition under which the current statement runs. A store changes a cell only under it, and
variables are merged where paths meet. Integers are exact. Wherever compiled code could differ from that, a
condition is required. A subclass says what becomes of those, and what an array is.
"""

import ast
import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial, reduce
from typing import Any, NamedTuple

import numpy as np

from diffvt._numbers import integer
from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.arithmetic import select
from diffvt_proofs.symbolic.kernels.dialect import (
    OVERFLOW,
    UNSAFE,
    Interpreted,
    Operation,
    assigned,
    attribute,
    callee,
    flattened,
    is_number,
    limits,
    number,
    on_numbers,
    require_dialect,
    unsupported,
)
from diffvt_proofs.symbolic.kernels.source import CASTS, DECORATORS, Copy, Edits, Sizes
from diffvt_proofs.symbolic.terms import Term, greatest, key, least, merged, truth

MAX_TURNS = 1024
"""A loop whose end is not known in advance is taken to be endless after this many turns."""

_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: operator.pow,
    ast.LShift: operator.lshift,
    ast.RShift: operator.rshift,
    ast.BitAnd: operator.and_,
    ast.BitOr: operator.or_,
    ast.BitXor: operator.xor,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.USub: operator.neg,
    ast.Not: lambda value: 1 - truth(value),
}


class Span(NamedTuple):
    """A `range` whose ends may be terms."""

    start: Any
    stop: Any
    step: int = 1


@dataclass
class Frame:
    """One call. Each list holds the paths that have left early, as pairs of a guard and what they carry."""

    function: Any
    names: dict[str, Any]
    is_kernel: bool = False
    line: int = 0
    returns: list[tuple[Any, Any]] = field(default_factory=list)
    breaks: list[tuple[Any, Any]] = field(default_factory=list)
    continues: list[tuple[Any, Any]] = field(default_factory=list)


class Evaluator:
    require: Callable[[str, Any], None]
    """A condition of this kind has to hold wherever the guard does."""
    load: Callable[[Any, tuple[Any, ...]], Any]
    store: Callable[[Any, tuple[Any, ...], Any], None]

    def __init__(self, numpy: Any, sizes: Sizes, edits: Edits) -> None:
        self.guard: Any = 1
        self.frame = Frame(None, {})
        self._locals = 0
        self._builtins: dict[str, Any] = {
            "min": on_numbers(lambda *values: reduce(least, values)),
            "max": on_numbers(lambda *values: reduce(greatest, values)),
            "abs": on_numbers(abs),
            "bool": on_numbers(truth),
            "len": Operation(lambda array: array.shape[0]),
            "range": range,
        }
        jit = {
            **{name: on_numbers(partial(self.fit, np.dtype(name))) for name in CASTS},
            **{name: partial(self._compile, name) for name in DECORATORS},
            "choose": on_numbers(select),
            "local": Operation(self._local),
            "like": Operation(lambda array, value: self.fit(array.dtype, number(value))),
        }
        # A residue that is a symbol has been made within its range.
        numbers = {"integer": lambda name, v, *ends: v if type(v) is Term else integer(name, v, *ends)}
        self.copy: Copy = Copy({"diffvt._kernels.jit": jit, "diffvt._numbers": numbers}, numpy, sizes, edits)

    def place(self, line: int | None = None) -> str:
        return f"{self.frame.function.__code__.co_filename}:{line or self.frame.line}"

    def between(self, kind: str, value: Any, low: Any, high: Any) -> None:
        start, end = value.range if type(value) is Term else (value, value)
        if type(high) is Term or start < low or end > high:
            self.require(kind, (value >= low) & (value <= high))

    def fit(self, dtype: Any, value: Any) -> Any:
        """A cast, which has to preserve the value."""
        self.between(OVERFLOW, value, *limits(dtype))
        return value

    # Calls

    def _compile(self, kind: str, function: Any) -> Callable[..., Any]:
        return Interpreted(self._call, kind, function, self.copy.definition(function))

    def _local(self, size: int, dtype: Any) -> Any:
        self._locals += 1
        return self.copy.numpy.zeros(size, dtype)

    def _call(self, kind: str, function: Any, tree: ast.FunctionDef, *values: Any) -> Any:
        require_dialect(tree)
        saved = self.frame, self.guard
        names = {a.arg: value for a, value in zip(tree.args.args, values, strict=True)}
        if rebound := [name for name in assigned(tree) & set(names) if not is_number(names[name])]:
            raise unsupported(f"an assignment to the argument {min(rebound)}")
        frame = self.frame = Frame(function, names, kind == "kernel")
        try:
            self.block(tree.body)
            ends = [*frame.returns, (self.guard, None)]
            results = [(guard, result) for guard, result in ends if result is not None]
            for guard, result in ends if results else ():  # If one path returns a value, all must.
                self.guard = guard
                self.require(UNSAFE, result is not None)
            for value in flattened(tuple(result for _, result in results)):
                number(value)
            return merged(results or [(1, None)])
        finally:
            self.frame, self.guard = saved

    # Statements

    def block(self, statements: list[ast.stmt]) -> None:
        frame = self.frame
        for statement in statements:
            if type(self.guard) is not Term and not self.guard:
                return
            frame.line = statement.lineno
            match statement:
                case ast.Assign(targets=targets, value=source):
                    value = self.value(source)
                    for target in targets:
                        self.assign(target, value)
                case ast.AugAssign(target=ast.Subscript(value=base, slice=place), op=op, value=source):
                    array, index = self.value(base), self._index(place)
                    value = self._arithmetic(op, self.load(array, index), self.value(source))
                    self.store(array, index, value)
                case ast.AugAssign(target=target, op=op, value=source):
                    self.assign(target, self._arithmetic(op, self.value(target), self.value(source)))
                case ast.Expr(value=source):
                    self.value(source)
                case ast.Pass():
                    pass
                case ast.If():
                    self._if(statement)
                case ast.For(iter=over, orelse=[]):
                    self.loop(statement, self._iterated(over))
                case ast.While(orelse=[]):
                    self.loop(statement, None)
                case ast.Return(value=result):
                    self._leave(frame.returns, result and self.value(result))
                case ast.Break():
                    self._leave(frame.breaks, dict(frame.names))
                case ast.Continue():
                    self._leave(frame.continues, dict(frame.names))
                case _:
                    raise unsupported(statement)

    def _leave(self, exits: list[tuple[Any, Any]], carried: Any) -> None:
        exits.append((self.guard, carried))
        self.guard = 0

    def _leave_unless(self, condition: Any, exits: list[tuple[Any, Any]]) -> None:
        if key(condition) != 1:
            exits.append((self.guard & (1 - condition), dict(self.frame.names)))
            self.guard &= condition

    def _exits(self) -> int:
        return len(self.frame.returns) + len(self.frame.breaks) + len(self.frame.continues)

    def join(self, states: list[tuple[Any, dict[str, Any]]]) -> None:
        """Go on from several paths at once. A variable that some path does not set is forgotten."""
        states = [state for state in states if key(state[0]) != 0]
        self.guard = reduce(operator.or_, (guard for guard, _ in states), 0)
        known = [n for _, first in states[:1] for n in first if all(n in names for _, names in states)]
        self.frame.names = {n: merged([(guard, names[n]) for guard, names in states]) for n in known}

    def forget(self, variables: frozenset[str]) -> None:
        self.frame.names = {name: value for name, value in self.frame.names.items() if name not in variables}

    def holds(self, test: ast.expr) -> Any:
        return truth(number(self.value(test)))

    def _if(self, statement: ast.If) -> None:
        test = self.holds(statement.test)
        if type(test) is not Term:
            return self.block(statement.body if test else statement.orelse)
        guard, names, exits, ends = self.guard, self.frame.names, self._exits(), []
        for condition, body in ((test, statement.body), (1 - test, statement.orelse)):
            self.guard, self.frame.names = guard & condition, dict(names)
            self.block(body)
            ends.append((self.guard, condition, self.frame.names))
        self.join([(condition, names) for alive, condition, names in ends if key(alive) != 0])
        self.guard = guard if exits == self._exits() else ends[0][0] | ends[1][0]

    def _iterated(self, node: ast.expr) -> Any:
        match node:
            case ast.Call(func=function, args=ends, keywords=[]) if self.value(function) is range:
                values = [number(self.value(end)) for end in ends]
                return Span(*values) if len(values) > 1 else Span(0, *values)
        raise unsupported(node)

    def loop(self, statement: Any, over: Any) -> None:
        frame, guard, returns = self.frame, self.guard, len(self.frame.returns)
        outer, frame.breaks, frame.continues = (frame.breaks, frame.continues), [], []
        for goes_on, has_begun, item in self._turns(statement, over):
            locals_before = self._locals
            self._leave_unless(goes_on, frame.breaks)
            if key(self.guard) == 0:
                break
            self._leave_unless(has_begun, frame.continues)
            if item is not None:
                self.assign(statement.target, item)
            self.block(statement.body)
            if frame.continues:
                self.join([*frame.continues, (self.guard, frame.names)])
                frame.continues = []
            if self._locals != locals_before:  # The next turn's `local` takes the same memory.
                self.forget(assigned(statement) - {n for n, value in frame.names.items() if is_number(value)})
        if frame.breaks:
            self.join([*frame.breaks, (self.guard, frame.names)])
        if returns == len(frame.returns):
            self.guard = guard
        frame.breaks, frame.continues = outer

    def _turns(self, statement: Any, over: Any) -> Iterator[tuple[Any, Any, Any]]:
        """For each turn: whether the loop has not ended, whether it has begun, and its variable's value."""
        if over is not None:
            yield from ((1, 1, i) for i in range(*over))
            return
        for _ in range(MAX_TURNS):
            if key(self.guard) == 0:
                return
            yield self.holds(statement.test), 1, None
        raise Undecided(f"the loop at {self.place(statement.lineno)} may never end")

    def assign(self, target: ast.expr, value: Any) -> None:
        match target:
            case ast.Name(id=name):
                self.frame.names[name] = value
            case ast.Tuple(elts=parts):
                for part, item in zip(parts, value, strict=True):
                    self.assign(part, item)
            case ast.Subscript(value=base, slice=index):
                self.store(self.value(base), self._index(index), number(value))
            case _:
                raise unsupported(target)

    # Expressions

    def value(self, node: Any) -> Any:
        match node:
            case ast.Name(id=name):
                if name in self.frame.names:
                    return self.frame.names[name]
                scope = self.frame.function.__globals__
                is_local = name in self.frame.function.__code__.co_varnames
                if is_local or (name not in scope and name not in self._builtins):
                    raise unsupported(node)
                return scope[name] if name in scope else self._builtins[name]
            case ast.Call(func=function, args=arguments, keywords=[]):
                return callee(self.value(function), function)(*[self.value(each) for each in arguments])
            case ast.BinOp(left=left, op=op, right=right):
                return self._arithmetic(op, self.value(left), self.value(right))
            case ast.Constant(value=constant):
                return constant
            case ast.Subscript(value=base, slice=index):
                if isinstance(whole := self.value(base), tuple):
                    return whole[self.value(index)]
                return self.load(whole, self._index(index))
            case ast.Tuple(elts=parts):
                return tuple(self.value(part) for part in parts)
            case ast.Compare(left=left, ops=ops, comparators=rights):
                return self._compare(self.value(left), ops, rights)
            case ast.IfExp(test=test, body=yes, orelse=no):
                return self._either(self.holds(test), partial(self.value, yes), partial(self.value, no))
            case ast.BoolOp(op=op, values=[first, *rest]):
                head = number(self.value(first))
                tail = partial(self.value, ast.BoolOp(op, rest) if len(rest) > 1 else rest[0])
                goes_on = truth(head) if isinstance(op, ast.And) else 1 - truth(head)
                return self._either(goes_on, tail, lambda: head)
            case ast.UnaryOp(op=ast.USub() | ast.Not() as op, operand=operand):
                return self.fit(np.int64, _OPERATORS[type(op)](number(self.value(operand))))
            case ast.Attribute(value=base, attr=name):
                whole = self.value(base)
                if name == "zeros" and not self.frame.is_kernel:
                    raise unsupported("np.zeros in a step")
                return self._attribute(whole, node)
            case ast.Slice(lower=start, upper=stop, step=None):
                return slice(*(end and number(self.value(end)) for end in (start, stop)))
        raise unsupported(node)

    def _attribute(self, whole: Any, node: ast.Attribute) -> Any:
        return attribute(whole, node, self.copy.numpy)

    def _either(self, test: Any, yes: Callable[[], Any], no: Callable[[], Any]) -> Any:
        """Each side is evaluated under its own guard, since it may be unsafe under the other."""
        test, guard, sides = truth(test), self.guard, []
        for condition, side in ((test, yes), (1 - test, no)):
            self.guard = guard & condition
            if key(self.guard) != 0:
                sides.append((condition, side()))
        self.guard = guard
        return merged(sides)

    def _compare(self, left: Any, ops: list[ast.cmpop], rights: list[ast.expr]) -> Any:
        if type(ops[0]) not in _OPERATORS:
            raise unsupported(rights[0])
        right = self.value(rights[0])
        holds = _OPERATORS[type(ops[0])](number(left), number(right))
        rest = partial(self._compare, right, ops[1:], rights[1:])
        return self._either(holds, rest, lambda: 0) if ops[1:] else holds

    def _arithmetic(self, op: ast.operator, left: Any, right: Any) -> Any:
        if type(op) not in _OPERATORS or not (is_number(left) and is_number(right)):
            raise unsupported(op)
        if isinstance(op, ast.FloorDiv | ast.Mod) and type(right) is Term:
            raise Undecided("a kernel divides by a symbol")
        if isinstance(op, ast.FloorDiv | ast.Mod) and right == 0:
            self.require(UNSAFE, 0)
            return 0
        if isinstance(op, ast.LShift | ast.RShift | ast.Pow):
            self.between(OVERFLOW, right, 0, 63)
            right = least(greatest(right, 0), 63)
        return self.fit(np.int64, _OPERATORS[type(op)](left, right))

    def _index(self, node: ast.expr) -> tuple[Any, ...]:
        index = self.value(node)
        return index if type(index) is tuple else (index,)
