"""Run the statements of one call."""

import ast
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from diffvt_proofs.theorems.logic import And, Expr, between
from diffvt_proofs.theorems.semantics.spec.expressions import Closure, Scope, names_in
from diffvt_proofs.theorems.semantics.spec.loops import Loop, Round, State
from diffvt_proofs.theorems.semantics.spec.values import (
    Sparse,
    Stream,
    either,
    is_scalar,
    iterated,
    scalar,
    sequence,
    truth,
    unsupported,
)


class Frame(Scope):
    def run(self, body: Sequence[ast.stmt]) -> Any:
        """What a function with this body returns."""
        for position, statement in enumerate(body):
            later = body[position + 1 :]
            match statement:
                case ast.FunctionDef(name, decorator_list=[]):
                    self._require_settled(statement, later)
                    self.names[name] = self._closure(statement)
                case ast.Assign([ast.Name() as target], ast.GeneratorExp() as generator):
                    self._require_settled(generator, later)
                    self.bind(target, self.value(generator))
                case ast.If(test, [ast.Return(early)], []) if early:
                    yes, no = partial(self.value, early), partial(self.run, later)
                    return self.branch(truth(self.value(test)), yes, no)
                case _:
                    if returned := self._statement(statement):
                        return returned[0]
        return None

    def _require_settled(self, delayed: ast.AST, later: Sequence[ast.stmt]) -> None:
        """What runs later sees the variables as they are then. The model takes them as they are now."""
        read = {name.id for name in names_in(delayed)}
        if changed := read.intersection(name for statement in later for name in _assigned(statement)):
            unsupported(f"a generator or an inner function that is kept while {min(changed)} changes")
        self.unshared -= read

    def _closure(self, node: ast.FunctionDef) -> Closure:
        own = {name for statement in node.body for name in _assigned(statement)}
        now = self.inner({})
        now.names, now.local = {k: v for k, v in now.names.items() if k not in own}, now.local | own
        return Closure(lambda *arguments: now.entered(node.args, arguments).run(node.body))

    def _block(self, statements: Sequence[ast.stmt]) -> tuple[Any] | None:
        """Run the statements. A value that they return comes back in a tuple."""
        for statement in statements:
            if returned := self._statement(statement):
                return returned
        return None

    def _statement(self, node: ast.stmt) -> tuple[Any] | None:
        spec = self.spec
        match node:
            case ast.Expr(ast.Constant()):
                pass
            case ast.Return(value) if value:
                return (self.value(value),)
            case ast.Assign([ast.Subscript(ast.Name(name), place)], value):
                items, new, position = sequence(self._changed(name)), self.value(value), self.value(place)
                spec.demand(between(0, scalar(position), items.length))
                self.names[name] = items.replaced(position, scalar(new))
            case ast.Assign([target], value) | ast.AnnAssign(target, _, ast.expr() as value):
                self.bind(target, self.value(value))
                for kept in (self.names[name.id] for name in names_in(target)):
                    if isinstance(kept, Closure) or (isinstance(kept, Stream) and kept not in spec.streams):
                        unsupported("an iterator or a function that is kept for later")
                self._note_sharing(target, value)
            case ast.AugAssign(ast.Name(name), kind, value):
                old = self.names[name]
                old = self._changed(name) if not is_scalar(old) else old
                self.names[name] = spec.binary(type(kind), old, self.value(value))
            case ast.Expr(ast.Call(ast.Attribute(ast.Name(name), "add"), [item], [])):
                self.names[name] = spec.binary(ast.BitOr, self._changed(name), self.set_part(item))
            case ast.Expr(ast.Call(ast.Attribute(ast.Name(name), "append"), [item], [])):
                self.names[name] = spec.binary(ast.Add, self._changed(name), (scalar(self.value(item)),))
            case ast.If(test, yes, no):
                if not isinstance(condition := truth(self.value(test)), bool):
                    condition = spec.take_branch(condition, ast.unparse(test))
                return self._block(yes if condition else no)
            case ast.For(target, source, body, []):
                items = iterated(self.value(source))
                self.unshared -= {node.id for node in names_in(source)}
                if not isinstance(items, tuple):
                    self._for(target, items, body)
                for item in items if isinstance(items, tuple) else ():
                    self.bind(target, item)
                    if returned := self._block(body):
                        return returned
            case ast.While(ast.Call(function, [ast.NamedExpr(ast.Name(name), value)], []), body, []):
                self._while_named(function, name, value, body)
            case ast.While(test, body, []):
                self._loop(body, lambda *_: ({}, True), ast.UnaryOp(ast.Not(), test), None)
            case _:
                unsupported(f"the statement {ast.unparse(node).splitlines()[0]}")
        return None

    def _changed(self, name: str) -> Any:
        if name not in self.unshared:
            unsupported(f"a change to {name}, which is shared")
        return self.names[name]

    def _note_sharing(self, target: ast.expr, value: ast.expr) -> None:
        if not all(is_scalar(self.names[node.id]) for node in names_in(target)):
            self.unshared -= {node.id for node in names_in(value)}
        match value:
            case ast.Set() | ast.SetComp() | ast.List() | ast.BinOp() | ast.Call(ast.Name("list")):
                if isinstance(target, ast.Name) and not is_scalar(self.names[target.id]):
                    self.unshared.add(target.id)

    def _for(self, target: ast.expr, value: Any, body: list[ast.stmt]) -> None:
        items = value.items if isinstance(value, Sparse) else sequence(value)

        def enter(t: Expr, _: State) -> tuple[State, Expr]:
            scope = Scope(self.spec, self.function, {}, self.local)
            scope.bind(target, items.at(t))
            return scope.names, value.keep(items.at(t)) if isinstance(value, Sparse) else True

        match body:
            case [ast.If(test, [ast.Break()], []), *rest] if not isinstance(value, Sparse):
                self._loop(rest, enter, test, items.length)
            case _:
                self._loop(body, enter, None, items.length)
        for node in names_in(target):  # Its last value is not modelled.
            self.names.pop(node.id, None)

    def _while_named(self, function: ast.expr, name: str, value: ast.expr, body: list[ast.stmt]) -> None:
        """`while function(name := value)`. The test and the body of a round share one value."""
        start, test = self.inner({}), ast.Call(function, [ast.Name(name)], [])
        if any(name in _assigned(statement) for statement in body):
            unsupported(f"a loop that sets {name} twice")

        def enter(_: Expr, state: State) -> tuple[State, Expr]:
            return {name: start.inner(state).value(value)}, True

        self._loop(body, enter, ast.UnaryOp(ast.Not(), test), None)
        self.names.pop(name, None)

    def _loop(self, body: list[ast.stmt], enter: Round, stop: ast.expr | None, rounds: Expr | None) -> None:
        start = self.inner({})

        def run(t: Expr, state: State) -> tuple[State, Expr]:
            names, runs = enter(t, state)
            frame = start.inner(state | names)
            with self.spec.assuming(runs):
                if frame._block(body):
                    unsupported("a return inside a loop")
            if start.unshared - frame.unshared:
                unsupported("a list or a set that a loop gives a second name")
            return frame.names, runs

        def advance(t: Expr, state: State) -> State:
            after, runs = run(t, state)
            return {name: either(runs, after[name], state[name]) for name in state}

        def stops(t: Expr, state: State) -> Expr:
            assert stop
            return truth(start.inner(state | enter(t, state)[0]).value(stop))

        changed = {name for statement in body for name in _assigned(statement)}
        first = {name: value for name, value in self.names.items() if name in changed}
        growing = {name for statement in body for name in _receivers(statement, "append")}
        loop = Loop(self.spec, first, advance, stops if stop else None, rounds, growing)
        self.spec.notes["loop", self.spec.place] = loop
        if stop:
            self.spec.demand(And(loop.end >= 0, loop.stopped(loop.end)))
        self.names |= loop.state(loop.end)


def _assigned(statement: ast.stmt) -> Iterator[str]:
    """The names that a statement may rebind or change."""
    yield from _receivers(statement, "add", "append")
    clauses = [node for node in ast.walk(statement) if isinstance(node, ast.comprehension)]
    private = [name for clause in clauses for name in names_in(clause.target)]
    for node in ast.walk(statement):
        match node:
            case ast.Name() if node in private:
                pass
            case ast.Name(name, ast.Store()) | ast.Subscript(ast.Name(name), _, ast.Store()):
                yield name
            case ast.FunctionDef(name):
                yield name


def _receivers(statement: ast.stmt, *methods: str) -> Iterator[str]:
    for node in ast.walk(statement):
        match node:
            case ast.Attribute(ast.Name(name), method) if method in methods:
                yield name
