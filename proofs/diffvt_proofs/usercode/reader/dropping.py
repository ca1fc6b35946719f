"""Code that cannot be followed may be passed over, if it has no effect but on its own variables."""

import ast
import functools
import re
from collections import Counter
from collections.abc import Iterable
from itertools import chain
from types import ModuleType
from typing import Any, NamedTuple, cast

import numpy as np

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.usercode.reader import arrays, library
from diffvt_proofs.usercode.reader.integers import is_integer
from diffvt_proofs.usercode.reader.operations import CHANGEABLE
from diffvt_proofs.usercode.reader.sequences import List, Long, Maybe, Optional, Stretch
from diffvt_proofs.usercode.reader.source import (
    COMPREHENSIONS,
    assigned,
    body_of,
    has_hidden_effects,
    is_generator,
    local_names,
    own_nodes,
)
from diffvt_proofs.usercode.reader.state import Lost, run

_NEVER = (ast.Global, ast.Nonlocal, ast.NamedExpr, ast.ClassDef, ast.With, ast.Await, ast.Import)
_TAKE_OUT = {"all", "any", "cumsum", "dot", "max", "mean", "min", "sum"}
"""These methods, and NumPy's functions, write to an array given as `out`. So each counts as a way to write,
except where it is called by name with too few arguments for that."""

_DATA = (str, list, dict, set, int, Counter, chain, re.Pattern, re.Match)
_METHODS = {name for kind in _DATA for name in dir(kind) if name[0] != "_"}
_METHODS |= arrays.ATTRIBUTES | _TAKE_OUT | library.WRITERS
_NUMPY = {
    id(new)
    for real, new in library.STAND_INS.items()
    if vars(np).get(real.__name__) is real and not isinstance(real, type)
}
_NEXT = library.STAND_INS[next]
_LISTED = {id(new) for real, new in library.STAND_INS.items() if real not in library.IN_PLACE}


class _Harmful(Exception):
    pass


class Origin(NamedTuple):
    """Code that was passed over; and whether, at the time, it had a way to write or anything to write to."""

    node: ast.AST
    scope: Any
    writes: bool
    reaches_changeable: bool


def if_harmless(node: ast.AST, scope: Any) -> Origin | None:
    """All that it can reach is listed, and it has no way to write or else can reach nothing changeable."""
    if isinstance(node, ast.Yield | ast.YieldFrom) or is_generator(node):
        return None
    try:
        return _Survey(set()).check(node, scope)
    except (_Harmful, Undecided, ImportError, AttributeError):
        return None


@functools.cache
def only_rejects(node: ast.AST, is_in_loop: bool = False) -> bool:
    """Whether a statement can end only by going on to the next, or by returning None."""
    match node:
        case ast.Return(None | ast.Constant(None)) | ast.FunctionDef() | ast.Lambda():
            return True
        case ast.Return() | ast.Yield() | ast.YieldFrom():
            return False
        case ast.Break() | ast.Continue():
            return is_in_loop
    body = node.body if isinstance(node, ast.For | ast.While) else []
    return all(only_rejects(child, is_in_loop or child in body) for child in ast.iter_child_nodes(node))


def _may_give_out(call: ast.Call) -> bool:
    is_spread = any(isinstance(argument, ast.Starred) for argument in call.args)
    return is_spread or len(call.args) > 1 or any(word.arg in ("out", None) for word in call.keywords)


class _Survey:
    def __init__(self, lost: set[int]) -> None:
        self.writes = self.lost_writes = self.reaches_changeable = self.reaches_lost = False
        self.seen: dict[int, Any] = {}
        self.lost = lost

    def check(self, node: ast.AST, scope: Any) -> Origin:
        """A lost value may be a list, or code that has yet to run."""
        if any(
            type(self._named(ast.Name(name), scope, frozenset())) is ModuleType for name in assigned(node)
        ):
            raise _Harmful  # Its attributes would be taken for the module's.
        self.code(node, scope, frozenset())
        writes = self.writes or self.lost_writes
        if (writes and self.reaches_changeable) or (self.writes and self.reaches_lost):
            raise _Harmful
        return Origin(node, scope, writes, self.reaches_changeable)

    def code(self, node: ast.AST, scope: Any, bound: frozenset[str]) -> None:
        inner = bound
        match node:
            case _ if isinstance(node, _NEVER):
                raise _Harmful
            case ast.Assert() | ast.Raise() if run().lengths:
                raise _Harmful  # No plain call would show it at a great length.
            case ast.ImportFrom():
                for alias in node.names:
                    self.value(scope.imported(node, alias))
            case ast.Name(name, ast.Load()) if name not in bound:
                self.value(self._named(node, scope, bound))
            case ast.Attribute(owner, name, context):
                if isinstance(self._named(owner, scope, bound), ModuleType) and isinstance(context, ast.Load):
                    return self.value(self._named(node, scope, bound))
                if not isinstance(context, ast.Load) or name not in _METHODS:
                    raise _Harmful
                self.writes |= name in library.WRITERS or name in _TAKE_OUT
            case ast.AugAssign(target):
                self.writes = True
                self.value(self._named(target, scope, bound))
            case ast.Subscript(ctx=ast.Store() | ast.Del()):
                self.writes = True
            case ast.Call(function, arguments, keywords):
                called = self._named(function, scope, bound)
                if type(called) is Lost:
                    raise _Harmful
                if called is _NEXT and len(arguments) == 2 and ast.Starred not in map(type, arguments):
                    return self._all(arguments, scope, bound)
                is_method = called is None and getattr(function, "attr", "") in _TAKE_OUT
                if (is_method or id(called) in _NUMPY) and not _may_give_out(node):
                    owners = [function.value] if isinstance(function, ast.Attribute) and is_method else []
                    return self._all([*owners, *arguments, *keywords], scope, bound)
            case ast.FunctionDef() | ast.Lambda():
                if has_hidden_effects(node):
                    raise _Harmful
                outside = (*node.args.defaults, *node.args.kw_defaults, *getattr(node, "decorator_list", ()))
                self._all(filter(None, outside), scope, bound)
                return self._all(body_of(node), scope, bound | local_names(node))
            case _ if isinstance(node, COMPREHENSIONS):
                self.code(node.generators[0].iter, scope, bound)
                inner = inner.union(*(assigned(loop.target) for loop in node.generators))
        self._all(ast.iter_child_nodes(node), scope, inner)

    def _all(self, nodes: Iterable[ast.AST], scope: Any, bound: frozenset[str]) -> None:
        for node in nodes:
            self.code(node, scope, bound)

    def _named(self, node: ast.AST, scope: Any, bound: frozenset[str]) -> Any:
        """What a name, or a module's attribute, stands for. None if it is not yet set, or is neither."""
        if isinstance(node, ast.Attribute) and isinstance(
            owner := self._named(node.value, scope, bound), ModuleType
        ):
            return scope.world.attribute(owner, node.attr)
        try:
            return scope.find(node.id) if isinstance(node, ast.Name) and node.id not in bound else None
        except NameError:
            return None

    def value(self, value: Any) -> None:
        self.reaches_changeable |= isinstance(value, (List, arrays.Array, *CHANGEABLE))
        self.writes |= id(value) in _NUMPY
        if (value is _NEXT or value is StopIteration) and run().depth > 1:
            raise _Harmful  # A caller such as `map` would take the exception for its end, and go on.
        if id(value) in self.seen or id(value) in _LISTED or is_integer(value):
            return
        self.seen[id(value)] = value
        parts: Any = ()
        match value:
            case None | str() | bytes() | float() | range() | arrays.Array():
                pass
            case Long() | Maybe() | Optional():
                parts = [value.value]
            case Stretch():
                parts = [value.items]
            case List():
                parts = value.pieces
            case dict():
                parts = value.items()
            case tuple() | set() | frozenset():
                parts = value
            case functools.partial():
                parts = (value.func, value.args, tuple(value.keywords.values()))
            case Lost() if value.origin is not None:
                self.reaches_lost = True
                for then in value.origin if id(value) not in self.lost else ():
                    again = _Survey(self.lost | {id(value)}).check(then.node, then.scope)
                    self.lost_writes |= then.writes or again.writes
                    self.reaches_changeable |= then.reaches_changeable or again.reaches_changeable
            case _ if isinstance(value, type) and issubclass(value, Exception):
                pass
            case _ if closure := hasattr(value, "definition") and cast(Any, value):
                self._all(body_of(closure.definition), closure.scope, local_names(closure.definition))
                parts = closure.defaults
            case _:
                raise _Harmful
        for part in parts:
            self.value(part)


def can_reject(node: ast.AST) -> bool:
    return any(isinstance(part, ast.Return) for part in (node, *own_nodes(node)))
