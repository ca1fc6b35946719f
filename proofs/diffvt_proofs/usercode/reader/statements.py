"""The meaning of statements, and of calling a function that has been read.

A statement is run as a generator of what it yields, and returns whether any word goes on to the next one.
"""

import ast
import operator
from collections.abc import Callable, Generator, Hashable, Iterator
from functools import cache
from types import FunctionType
from typing import Any

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.usercode.reader.arrays import Array
from diffvt_proofs.usercode.reader.dropping import can_reject, only_rejects
from diffvt_proofs.usercode.reader.evaluation import OPERATORS, Scope, either_way
from diffvt_proofs.usercode.reader.idioms import counting, source_of
from diffvt_proofs.usercode.reader.integers import NUMPY, is_integer, kinds, truth
from diffvt_proofs.usercode.reader.library import before_change
from diffvt_proofs.usercode.reader.long_loops import long_loop
from diffvt_proofs.usercode.reader.operations import (
    CHANGEABLE,
    binary,
    boolean,
    call,
    compared,
    flag_of,
    is_open,
    item,
)
from diffvt_proofs.usercode.reader.sequences import (
    MAX_TURNS,
    List,
    Maybe,
    Stream,
    Stretch,
    decided,
    freeze,
    is_long,
    merge,
    passed_on,
    pieces,
    position,
    unknown_length,
)
from diffvt_proofs.usercode.reader.source import Definition, assigned, body_of, is_generator, local_names
from diffvt_proofs.usercode.reader.state import Condition, Lost, Unjoinable, every, finished, now, refuse, run

Steps = Generator[Any, None, bool]


class Closure:
    def __init__(self, definition: Definition, scope: Any, defaults: Any, keywords: dict[str, Any]) -> None:
        self.definition, self.scope, self.defaults = definition, scope, (*defaults, *keywords.values())
        self.bind = FunctionType(_binder(definition), {}, None, tuple(defaults))
        self.bind.__kwdefaults__ = keywords

    def __call__(self, /, *arguments: Any, **options: Any) -> Any:
        node = self.definition
        frame = Frame(
            self.scope, local_names(node), self.bind(*arguments, **options), getattr(node, "name", "lambda")
        )
        if is_generator(node):
            return Stream(frame.hidden_between(frame.generator(body_of(node)), frame.start))
        try:
            return frame.result(body_of(node))
        except (Exception, Undecided) as error:
            if getattr(self.scope, "is_installed", False) and run().depth:  # The caller's line says more.
                vars(error).pop("place", None)
            raise


@cache
def _binder(node: Definition) -> Any:
    """The code of a real function with the same parameters, which returns them by name."""
    given = node.args
    bare = [[ast.arg(a.arg) for a in group] for group in (given.posonlyargs, given.args, given.kwonlyargs)]
    extra = [a and ast.arg(a.arg) for a in (given.vararg, given.kwarg)]
    names = [a.arg for a in (*bare[0], *bare[1], *bare[2], *extra) if a]
    parameters = ast.arguments(bare[0], bare[1], extra[0], bare[2], [None] * len(bare[2]), extra[1], [])
    body = ast.Dict([ast.Constant(name) for name in names], [ast.Name(name, ast.Load()) for name in names])
    code = compile(ast.fix_missing_locations(ast.Expression(ast.Lambda(parameters, body))), "", "eval")
    return eval(code).__code__.replace(co_qualname=getattr(node, "name", "lambda"))


class Frame(Scope):
    def __init__(self, *given: Any) -> None:
        super().__init__(*given)
        self.returns: list[tuple[Any, Any, Hashable]] = []
        """Under what flag, what value, and by which branch. The first whose flag is 1 counts."""

        self.pending: Condition | None = None
        self.loop: ast.AST | None = None
        self.breaker: Hashable = None
        self.is_generator = False
        self.turn_start, self.skips = 0, list[tuple[Any, dict[Any, Any], Condition | None]]()
        """The ways in which the present turn of a loop has ended early, with the variables at the time."""

    def result(self, body: list[ast.stmt]) -> Any:
        state = run()
        state.depth, assumed, place = state.depth + 1, len(state.assumed), state.place
        try:
            goes_on = finished(self.block(body), None)
        finally:
            state.depth, state.place = state.depth - 1, place
            state.remove([self.pending])
            del state.assumed[assumed:]
        value = None if goes_on or not self.returns else self.returns.pop()[1]
        for flag, earlier, branch in reversed(self.returns):
            value = merge(flag, earlier, value, branch)
        if self.pending:  # An inner function could still read them.
            reason = Unjoinable(self.pending.branch, "a variable is read after its function has returned")
            self.variables = dict.fromkeys(self.names, Lost(reason))
        return value

    def generator(self, body: list[ast.stmt]) -> Iterator[Any]:
        """The conditions of whoever asks for an item are not its own, and it may have none when it yields."""
        self.is_generator, born, self.start = True, self.start, now()
        for piece in self.block(body):
            run().require_none_since(self.start, "it yields")
            self.start = born  # Meanwhile its inner functions may be called, and set its variables.
            yield piece
            self.start = now()
        self.start = born

    def block(self, body: list[ast.stmt]) -> Steps:
        for node in body:
            try:
                if run().may_drop and not self.is_generator:
                    run().place = self.place(node)
                    goes_on = self._or_skipped(node)
                else:
                    goes_on = yield from self._statement(node)
            except (Exception, Undecided) as error:
                self.locate(error, node)
                raise
            if not goes_on:
                return False
        return True

    def _or_skipped(self, node: ast.stmt) -> bool:
        """A statement that is passed over may have set its variables to anything, and returned None."""
        known, variables = len(self.returns), dict(self.variables)

        def action() -> bool:
            try:
                return finished(self._statement(node), None)
            except (Exception, Undecided) as error:
                self.locate(error, node)
                self.variables = variables
                raise

        lost = self.attempt(node, action, only_rejects(node) and assigned(node) <= self.names)
        if type(lost) is not Lost:
            return lost
        del self.returns[known:]
        self.variables |= dict.fromkeys(assigned(node), lost)
        if can_reject(node):
            with run().under(either_way(lost), node):
                self.leave(None)
        return True

    def _statement(self, node: ast.stmt) -> Steps:
        match node:
            case ast.Assign(targets, value):
                result = self.optional(value)
                for target in targets:
                    self.assign(target, result)
            case ast.AugAssign():
                self._change(node)
            case ast.If(test, body, orelse):
                flag = decided(self.test(test), node)
                if type(flag) is bool:
                    return (yield from self.block(body if flag else orelse))
                return self.branch(flag, lambda: self.block(body), lambda: self.block(orelse), node)
            case ast.Return(value):
                self.leave(value and self.optional(value))
                return False
            case ast.For():
                loop, items, is_ahead = source_of(node, self, at_once=True)
                self.names |= assigned(loop.target) - assigned(node.target)
                if is_ahead or is_long(items):
                    return long_loop(self, loop, items)
                return (yield from self.repeat(loop, pieces(items)))
            case ast.While() if run().lengths and (counted := counting(node, self)):
                return long_loop(self, *counted)
            case ast.While():
                return (yield from self.repeat(node, None))
            case ast.Break() | ast.Continue():
                self._skip(node)
                return False
            case ast.Expr(ast.Yield(value)):
                yield value and self.value(value)
            case ast.Expr(ast.YieldFrom(value)):
                yield from pieces(passed_on(self.value(value)))
            case ast.Expr(value):
                self.optional(value)
            case ast.AnnAssign(target, _, value) if value or isinstance(target, ast.Name):
                if value:
                    self.assign(target, self.optional(value))
            case ast.FunctionDef(name, decorator_list=decorators):
                outer, function = list(map(self.value, decorators)), self.world.closure(node, self)
                for decorator in reversed(outer):
                    function = call(decorator, function)
                self.assign(ast.Name(name), function)
            case ast.Import(names) | ast.ImportFrom(_, names):
                for alias in names:
                    self.assign(
                        ast.Name(alias.asname or alias.name.partition(".")[0]), self.imported(node, alias)
                    )
            case ast.Assert(test):
                if __debug__:
                    run().require(flag_of(self.optional(test)), AssertionError())
            case ast.Raise():
                run().require(False, RuntimeError("it reaches a `raise`"))
                return False
            case ast.Delete(targets):
                for target in targets:
                    self._delete(target)
            case ast.Match(subject, cases):
                return (yield from self._match(node, self.value(subject), cases))
            case ast.Pass() | ast.Global() | ast.Nonlocal():
                pass
            case _:
                self._unlisted(node)
        return True

    def _change(self, node: ast.AugAssign) -> None:
        target, function = node.target, OPERATORS[type(node.op)]
        if not isinstance(target, ast.Subscript):
            return self.assign(target, _changed(function, self.value(target), self.value(node.value)))
        items, key = self.value(target.value), self.value(target.slice)
        old, before = self.present(item(items, key, target)), [*items.pieces] if type(items) is List else []
        other = self.value(node.value)
        is_same = before and [*map(id, before)] == [*map(id, items.pieces)]
        if not (is_same and is_open(key) and is_integer(old) and not is_long(items)):
            return self.store(items, key, _changed(function, old, other))
        place = position(tuple(items), key)  # Case by case, so that each item stays a sum.
        for k, entry in enumerate(tuple(items)):
            items[k] = merge(truth(place == k), binary(function, entry, other), entry, node)

    def _delete(self, target: ast.expr) -> None:
        if isinstance(target, ast.Name) and target.id in self.names:
            del self.variables[target.id]
        elif isinstance(target, ast.Subscript):
            if type(container := self.value(target.value)) is not List:
                before_change(container)
            del container[self.value(target.slice)]
        else:
            self._unlisted(ast.Del())

    def _match(self, node: ast.Match, subject: Any, cases: list[ast.match_case]) -> Steps:
        if not cases:
            return True
        case, bound = cases[0], dict[str, Any]()
        flag = self._fits(case.pattern, subject, bound)
        if bound or case.guard:
            if flag := _path(flag):
                self.variables |= bound
            flag = flag and (not case.guard or _path(self.test(case.guard)))
        sides = (lambda: self.block(case.body), lambda: self._match(node, subject, cases[1:]))
        flag = decided(flag, node)
        return (yield from sides[not flag]()) if type(flag) is bool else self.branch(flag, *sides, node)

    def _fits(self, pattern: ast.pattern, subject: Any, bound: dict[str, Any]) -> Any:
        match pattern:
            case ast.MatchValue(value):
                return flag_of(compared(operator.eq, subject, self.value(value)))
            case ast.MatchSingleton(None):
                return self.present(subject) is None
            case ast.MatchOr(patterns) if not assigned(pattern):
                return 1 - every(1 - self._fits(other, subject, bound) for other in patterns)
            case ast.MatchAs(inner, name) if name is None or name in self.names:
                bound |= {name: subject} if name else {}
                return self._fits(inner, subject, bound) if inner else True
            case ast.MatchSequence(patterns) if type(subject) in (tuple, List):
                if ast.MatchStar not in map(type, patterns):
                    pairs = zip(patterns, subject, strict=True)
                    return len(patterns) == len(subject) and every(self._fits(*pair, bound) for pair in pairs)
        return self._unlisted(pattern)

    def branch(self, flag: Any, yes: Callable[[], Steps], no: Callable[[], Steps], node: Hashable) -> bool:
        """Run both sides, and join the variables of those that go on."""
        if type(flag := decided(flag, node)) is bool:
            return finished((yes if flag else no)(), node)
        before, skips = dict(self.variables), len(self.skips)
        with run().under(flag, node) as first:
            a = finished(yes(), node)
        first_variables, self.variables = self.variables, before
        with run().under(1 - flag, node, first):
            b = finished(no(), node)
        if a:
            self.variables = joined(flag, first_variables, self.variables, node) if b else first_variables
        if a != b and len(self.skips) == skips and not run().since(self.start):
            run().assumed.append(flag if a else 1 - flag)
        return a or b

    def leave(self, value: Any) -> None:
        """Return, for the words that have come this far."""
        state = run()
        conditions = state.since(self.start)
        flag = every(c.flag for c in conditions if c.flag is not None)
        self.returns.append((flag, value, conditions[-1].branch if conditions else None))
        if conditions:
            freeze(value, conditions[-1].branch)
            if self.is_generator:
                refuse(conditions[-1], "a generator returns")
            if state.depth > 1 and any(when > self.start > age for when, age in state.stored):
                refuse(conditions[-1], "it gives its caller an iterator or a function, and then returns")
            state.remove([self.pending])
            time = -1 if state.depth == 1 else self.start
            self.pending = state.push(Condition(None, conditions[-1].branch, time, allows_paths=True))

    def _skip(self, node: ast.Break | ast.Continue) -> None:
        conditions = run().since(max(self.start, self.turn_start))
        flag, rest = every(c.flag for c in conditions), None
        if conditions:
            rest = run().push(Condition(1 - flag, conditions[-1].branch))
            rest.opposite = conditions[0] if len(conditions) == 1 else None
        ended = {self.loop: False} if isinstance(node, ast.Break) else {}
        self.skips.append((flag, self.variables | ended, rest))

    def turn(self, node: ast.For | ast.While, value: Any) -> Steps:
        """One turn of a loop. The variable that its node names says whether no `break` has been reached."""
        outer = self.loop, self.turn_start, self.skips
        self.loop, self.turn_start, self.skips = node, now(), []
        try:
            if isinstance(node, ast.For):
                self.assign(node.target, value)
            goes_on = yield from self.block(node.body)
        finally:
            skips, (self.loop, self.turn_start, self.skips) = self.skips, outer
            run().remove(rest for *_, rest in skips)
        for flag, variables, rest in reversed(skips):
            self.variables = (
                joined(flag, variables, self.variables, rest and rest.branch) if goes_on else variables
            )
            goes_on = True
            self.breaker = rest.branch if rest else self.breaker
        return goes_on

    def repeat(self, node: ast.For | ast.While, found: Iterator[Any] | None) -> Steps:
        """A `for` over pieces, or a `while`."""
        self.variables[node], stopped, turns, pending = True, None, 0, self.pending
        try:
            while (going := flag_of(self.variables[node])) is not False:
                if going is not True and not stopped:
                    stopped = run().push(Condition(None, self.breaker))
                is_endless = isinstance(node, ast.While) and isinstance(node.test, ast.Constant)
                has_no_end = (stopped and not found) or (is_endless and self.pending is not pending)
                if has_no_end or (turns := turns + bool(run().conditions)) > MAX_TURNS:
                    refuse(run().conditions[-1], "a loop goes on")
                if isinstance(node, ast.While) and not _path(self.test(node.test)):
                    break
                if found and (piece := next(found, self)) is self:
                    break
                if found and type(piece) is Stretch:
                    unknown_length()
                flag, value = (
                    (piece.flag, piece.value) if found and type(piece) is Maybe else (True, found and piece)
                )
                if type(flag := going & decided(flag, node)) is not bool:
                    branch = stopped.branch if stopped else node
                    self.branch(flag, lambda v=value: self.turn(node, v), lambda: self.block([]), branch)  # type: ignore[misc]
                elif flag and not (yield from self.turn(node, value)):
                    return False
        finally:
            run().remove([stopped])
        return (yield from self.after(node, stopped.branch if stopped else node))

    def after(self, node: ast.For | ast.While, branch: Hashable) -> Steps:
        going = flag_of(self.variables.pop(node))
        if type(going) is bool or not node.orelse:
            return (yield from self.block(node.orelse if going is True else []))
        return self.branch(going, lambda: self.block(node.orelse), lambda: self.block([]), branch)


def _changed(function: Any, old: Any, other: Any) -> Any:
    """Like `old += other`, for any operator."""
    if type(old) is Array or (type(old) is List and kinds(other) & {Array, *NUMPY}):
        raise Undecided("a NumPy array is changed in place; write a = a + b")
    if isinstance(old, (list, *CHANGEABLE)):
        before_change(old, other)
    elif type(old) is not List:
        return binary(function, old, other)
    return getattr(operator, f"i{function.__name__.strip('_')}")(old, other)


def _path(flag: Any) -> bool:
    """Follow one outcome at a time."""
    return bool(boolean(flag))


def joined(flag: Any, yes: dict[Any, Any], no: dict[Any, Any], branch: Hashable) -> dict[Any, Any]:
    """The variables of two sides. One that cannot be joined is an obstacle only if it is read."""
    if type(flag) in (int, bool):
        return yes if flag else no
    variables = {}
    for name in yes | no:
        try:
            if name not in yes or name not in no:
                raise Unjoinable(branch, f"`{name}` is set on only one side of a branch on the symbols")
            variables[name] = merge(flag, yes[name], no[name], branch)
        except Unjoinable as reason:
            variables[name] = Lost(reason)
    return variables
