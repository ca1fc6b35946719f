"""Call the spec's functions and methods, by running their source."""

import ast
import inspect
import textwrap
from collections.abc import Callable, Sequence
from functools import cache, cached_property
from types import FunctionType, MethodType
from typing import Any

from diffvt_proofs.theorems.semantics.expressions import Closure
from diffvt_proofs.theorems.semantics.library import LIBRARY
from diffvt_proofs.theorems.semantics.loops import Loop
from diffvt_proofs.theorems.semantics.machine import Call, Machine
from diffvt_proofs.theorems.semantics.objects import build, require_plain, values_of
from diffvt_proofs.theorems.semantics.sequences import first_true, mapped
from diffvt_proofs.theorems.semantics.statements import Frame
from diffvt_proofs.theorems.semantics.theory import Term, Theory
from diffvt_proofs.theorems.semantics.values import Lookup, Seq, Stream, iterated, unsupported


class Spec(Machine):
    def __init__(self, theory: Theory, limit: Term) -> None:
        super().__init__(theory, limit)
        self.loops: dict[str, Loop] = {}
        self.stand_ins: dict[Any, Callable[..., Any]] = {}
        """What is called in place of a function. It may return NotImplemented, and the function then runs."""
        self._origins: dict[tuple[int, int], Call] = {}
        self._plain: set[type] = set()

    def __call__(self, function: Any, /, *arguments: Any, **keywords: Any) -> Any:
        """What the function returns."""
        if isinstance(function, Closure):
            return function(*arguments, **keywords)
        if isinstance(function, MethodType) and not keywords:
            return self.remembered(self, function.__func__, function.__self__, *arguments)
        if isinstance(function, MethodType):
            return self(function.__func__, function.__self__, *arguments, **keywords)
        if function in LIBRARY:
            return LIBRARY[function](self, *arguments, **keywords)
        if function is getattr:
            return self.get(*arguments)
        if function is map:
            inner, items = arguments
            return Stream(mapped(self, iterated(items), lambda item: self(inner, item)))
        if isinstance(function, FunctionType):
            return self._run(function, arguments, keywords)
        if isinstance(function, type):
            self.require_plain(function)
            return build(function, *arguments, **keywords)
        unsupported(getattr(function, "__name__", "an unknown call"))

    def require_plain(self, kind: type) -> None:
        if kind not in self._plain:
            require_plain(kind)
            self._plain.add(kind)

    def get(self, owner: Any, name: str, after: type | None = None) -> Any:
        """An attribute of a code or an error model. With `after`, what `super()` finds in that class."""
        if isinstance(owner, Lookup) and name == "get":
            return Closure(owner.get)
        if isinstance(owner, Seq) and name == "index":
            return Closure(lambda item: first_true(self, owner) if item is True else unsupported("index"))
        if type(owner).__module__ == Lookup.__module__ or isinstance(owner, tuple):
            unsupported(f".{name} of a sequence or a set")
        self.require_plain(type(owner))
        if after is None and name in (given := values_of(owner)):
            return given[name]
        parents = type(owner).__mro__
        parents = parents[parents.index(after) + 1 :] if after else parents
        found = [vars(parent)[name] for parent in parents if name in vars(parent)]
        member = found[0] if found else unsupported(f".{name}, which {type(owner).__name__} lacks")
        if isinstance(member, property | cached_property):
            return self.remembered(self, member.fget if isinstance(member, property) else member.func, owner)
        return MethodType(member, owner) if isinstance(member, FunctionType) else member

    def stand_in(self, kind: type, name: str, replacement: Callable[..., Any]) -> None:
        """Replace a method or a property, for the objects whose class does not override it."""
        member = vars(kind)[name]

        def call(owner: Any, *arguments: Any) -> Any:
            inherited = inspect.getattr_static(type(owner), name) is member
            return replacement(owner, *arguments) if inherited else NotImplemented

        self.stand_ins[member.fget if isinstance(member, property) else member] = call

    def method(self, owner: Any, name: str, *arguments: Any) -> Any:
        """`owner.name(*arguments)`."""
        return self(self.get(owner, name), *arguments)

    def _run(self, function: FunctionType, arguments: Sequence[Any], keywords: dict[str, Any]) -> Any:
        bound = _signature(function).bind(*arguments, **keywords)
        bound.apply_defaults()
        with self.state(place=function.__name__.strip("_")):
            result, names = NotImplemented, {}
            if function in self.stand_ins:
                result = self.stand_ins[function](*bound.args, **bound.kwargs)
            if result is NotImplemented:
                code = function.__code__
                frame = Frame(self, function, dict(bound.arguments), {*code.co_varnames, *code.co_cellvars})
                result, names = frame.run(_source(function)), frame.names
            call = self.calls[self.place] = Call(dict(bound.arguments), result, names)
            self._origins[id(bound.arguments.get("self")), id(result)] = call
            return result

    def origin(self, owner: Any, result: Any) -> Call:
        """The call of one of the owner's methods that returned this very object."""
        return self._origins[id(owner), id(result)]


@cache
def _signature(function: FunctionType) -> inspect.Signature:
    return inspect.signature(function, follow_wrapped=False)


@cache
def _source(function: FunctionType) -> list[ast.stmt]:
    try:  # The code object, because `getsource` would look through a decorator's wrapper.
        (node,) = ast.parse(textwrap.dedent(inspect.getsource(function.__code__))).body
    except (OSError, SyntaxError, ValueError):
        node = ast.Pass()
    captures = set(function.__code__.co_freevars) - {"__class__"}
    if not isinstance(node, ast.FunctionDef) or captures or inspect.isgeneratorfunction(function):
        unsupported(f"{function.__name__}, which is not a plain function with source")
    return node.body
