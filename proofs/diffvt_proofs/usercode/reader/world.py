"""What a function finds outside itself: a read-only copy of data, a function as read, or a stand-in."""

import ast
import functools
import inspect
import re
import sys
import sysconfig
from collections import ChainMap
from collections.abc import Callable
from dataclasses import is_dataclass
from types import FunctionType, MethodType, ModuleType
from typing import Any, cast

import numpy as np

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.arithmetic import Arithmetic
from diffvt_proofs.usercode.reader import arrays, library
from diffvt_proofs.usercode.reader.integers import FLAGS, NUMPY, Integer
from diffvt_proofs.usercode.reader.operations import call
from diffvt_proofs.usercode.reader.sequences import KEEPS_STATE, List, Stretch, freeze
from diffvt_proofs.usercode.reader.source import Definition, declared, definition, has_hidden_effects
from diffvt_proofs.usercode.reader.state import Lost, Run, Unjoinable, current, described
from diffvt_proofs.usercode.reader.statements import Closure

MAX_FRAMES = 6000
"""A call in the user's code takes about a dozen in the reader."""

_STAND_INS = {id(real): stand_in for real, stand_in in library.STAND_INS.items()}
_INSTALLED = tuple(map(sysconfig.get_path, ("stdlib", "purelib", "platlib")))
_PLAIN = {type(None), int, float, str, bytes, range, slice, Integer, *NUMPY, *FLAGS}


class World:
    """An object is taken in when it is first reached, so one that is never reached is no obstacle."""

    def __init__(self) -> None:
        self.known: dict[int, tuple[Any, Any]] = {}
        self.read_only: set[int] = set()

    def call(self, function: Callable[..., Any], *arguments: Any, state: Run | None, **options: Any) -> Any:
        """The result, which may be `Optional`. The run starts again whenever a branch cannot be joined."""
        state, name = state or Run(), getattr(function, "__name__", type(function).__name__)
        while True:
            state.read_only = self.read_only
            token, limit = current.set(state), sys.getrecursionlimit()
            sys.setrecursionlimit(max(limit, MAX_FRAMES))
            try:
                return call(self.taken(function, name), *map(_given, arguments), **options)
            except (Exception, Unjoinable) as error:
                # An exception may be one that a branch guards against.
                branch = vars(error).get("branch")
                if branch is None or branch in state.forked or not state.may_fork:
                    raise described(error) from None
                state = Run(forked=state.forked | {branch})
            except Undecided as error:
                raise (described(error) if type(error) is Undecided else error) from None
            finally:
                current.reset(token)
                sys.setrecursionlimit(limit)

    def taken(self, value: Any, name: str) -> Any:
        if type(value) in _PLAIN:
            return value
        if id(value) in _STAND_INS:
            return _STAND_INS[id(value)]
        if id(value) not in self.known:
            self.known[id(value)] = value, self._copied(value, name)
        return self.known[id(value)][1]

    def _copied(self, value: Any, name: str) -> Any:
        base, taken = type(value), functools.partial(self.taken, name=name)
        if base is tuple:
            return tuple(map(taken, value))
        if base in (frozenset, set):
            if any(taken(member) != member for member in value):
                raise Undecided(f"the set `{name}` holds more than numbers, text and tuples of them")
            self.read_only.add(id(value))
            return value  # A copy could have another order.
        if base is list:
            return List.of(map(taken, value), Undecided(KEEPS_STATE))
        if base is dict:
            self.read_only.add(id(copy := {taken(key): taken(entry) for key, entry in value.items()}))
            return copy
        if base is np.ndarray:
            return arrays.from_array(value)
        if base is functools.partial:
            return functools.partial(taken(value.func), *taken(value.args), **taken(value.keywords))
        if base is functools._lru_cache_wrapper:
            return _Cached(value, self)
        if base is FunctionType:
            keywords = taken(value.__kwdefaults__ or {})
            return Closure(
                definition(value), _Outside(value, self), taken(value.__defaults__ or ()), dict(keywords)
            )
        if base is re.Pattern:
            return Lost(Undecided(f"it uses `{name}`, which has no symbolic meaning"), [])
        is_class = isinstance(value, type)
        if (
            base is ModuleType
            or (is_class and _is_bare_exception(value))
            or _is_spec(value if is_class else base)
        ):
            return value
        hint = "; classes, their objects and their methods are not followed, but plain functions are"
        is_routine = hasattr(value, "__name__") and not is_class and base is not MethodType
        raise Undecided(f"it uses `{name}`, which has no symbolic meaning{'' if is_routine else hint}")

    def closure(self, node: Definition, scope: Any) -> Closure:
        if declared(node, ast.Global):
            raise Undecided("it uses `global` in an inner function, which is not followed")
        if has_hidden_effects(node):
            raise Undecided("it has `:=` in a default, or a call in an annotation, which is not followed")
        given = node.args
        keywords = zip(given.kwonlyargs, given.kw_defaults, strict=True)
        defaults = list(map(scope.value, given.defaults))
        return Closure(
            node, scope, defaults, {a.arg: scope.value(default) for a, default in keywords if default}
        )

    def attribute(self, owner: Any, name: str) -> Any:
        if name.startswith("_"):
            raise Undecided(f"it reads the attribute `{name}`")
        if isinstance(owner, ModuleType):
            return self.taken(getattr(owner, name), f"{owner.__name__}.{name}")
        if not _is_spec(type(owner)):
            return library.attribute(owner, name)
        member = inspect.getattr_static(owner, name)
        if isinstance(member, property | functools.cached_property):
            return self.taken(member.fget if isinstance(member, property) else member.func, name)(owner)
        return functools.partial(self.taken(member, name), owner) if type(member) is FunctionType else member


def _given(value: Any) -> Any:
    """A fresh copy of an argument, with terms and lanes as the reader's integers."""
    if type(value) in (tuple, list) and len(value) == 1 and type(value[0]) is Stretch:
        return value[0].items if type(value) is tuple else List.of(value[0].items)
    if type(value) in (tuple, list, List):
        return (tuple if type(value) is tuple else List)(map(_given, value))
    if isinstance(value, np.ndarray):
        return arrays.from_array(value)
    return Integer(value) if isinstance(value, Arithmetic) else set(value) if type(value) is set else value


def _is_bare_exception(kind: Any) -> bool:
    """To make one runs no code of the user's, which could change the user's real data."""
    makers = (kind.__new__, kind.__init__, type(kind).__call__)
    return issubclass(kind, Exception) and FunctionType not in map(type, makers)


def _is_spec(kind: type) -> bool:
    """The spec's codes are frozen records, whose methods are read as any function is."""
    return is_dataclass(kind) and kind.__module__.startswith(("diffvt_spec.", "diffvt_proofs.suite."))


class _Outside:
    """The closure, the globals and the builtins of a real function."""

    title = ""

    def __init__(self, function: FunctionType, world: World) -> None:
        self.world, self.globals, self.code = world, function.__globals__, function.__code__
        self.is_installed = function.__code__.co_filename.startswith(_INSTALLED)
        self.cells = dict(zip(function.__code__.co_freevars, function.__closure__ or (), strict=True))
        self.names = ChainMap(function.__globals__, cast(Any, function).__builtins__)

    def find(self, name: str) -> Any:
        if name not in self.cells and name not in self.names:
            raise NameError(f"`{name}` is not defined")
        return self.world.taken(
            self.cells[name].cell_contents if name in self.cells else self.names[name], name
        )

    def assign_outside(self, name: str, value: Any) -> None:
        raise Undecided(f"it assigns to the global or outer variable `{name}`, so it may keep state")

    def imported(self, node: ast.Import | ast.ImportFrom, alias: ast.alias) -> Any:
        if isinstance(node, ast.Import):
            module = __import__(alias.name, self.globals)
            return functools.reduce(getattr, alias.name.split(".")[1:] if alias.asname else (), module)
        return self.world.attribute(
            __import__(node.module or "", self.globals, None, [alias.name], node.level), alias.name
        )


class _Cached:
    """A cache is asked for plain integers alone, since a symbol means something else on the next path."""

    def __init__(self, wrapper: Any, world: World) -> None:
        self.wrapper, self.world = wrapper, world

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        if not options and all(type(argument) is int for argument in arguments):
            return self.world.taken(self.wrapper(*arguments), self.wrapper.__name__)
        result = self.world.taken(self.wrapper.__wrapped__, self.wrapper.__name__)(*arguments, **options)
        freeze(result, None)  # The real cache would keep it.
        return result
