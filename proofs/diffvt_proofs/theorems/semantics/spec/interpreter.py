"""Call the spec's functions and methods, by running their source."""

import ast
import inspect
import re
import sys
from collections.abc import Callable, Sequence
from functools import cache, cached_property
from pathlib import Path
from types import CodeType, FunctionType, MethodType
from typing import Any

from diffvt_proofs.theorems.semantics.spec.expressions import Closure
from diffvt_proofs.theorems.semantics.spec.library import LIBRARY, first_true, mapped
from diffvt_proofs.theorems.semantics.spec.machine import Machine, Record
from diffvt_proofs.theorems.semantics.spec.objects import build, require_plain, values_of
from diffvt_proofs.theorems.semantics.spec.statements import Frame
from diffvt_proofs.theorems.semantics.spec.summaries import Summaries
from diffvt_proofs.theorems.semantics.spec.values import Lookup, Seq, Stream, Whole, iterated, unsupported
from diffvt_proofs.theorems.semantics.symbols import Unknowns, real_function
from diffvt_spec.code import Code

_NO_SPEC = re.compile(rf"({'|'.join(sys.stdlib_module_names)})\.|diffvt_proofs\.theorems\.(?!scripts)")
"""Modules whose source is not run. That would hand their globals to whichever script asked for the run."""


class Spec(Machine):
    def __init__(self, code: Any, unknowns: Unknowns, summaries: Summaries | None = None) -> None:
        """A run about this code. Its calls of any other are calls of its parts."""
        super().__init__(unknowns, code.n if code else 0)
        self.code = code
        self.summaries: Summaries = summaries or Summaries(lambda part: Spec(part, unknowns, self.summaries))
        self.answers: dict[Any, Callable[..., Any]] = {}
        """What is called in place of a function, where a statement holds whatever that function does."""
        self._origins: dict[tuple[int, int], Record] = {}
        self.require_plain: Callable[[type], None] = cache(require_plain)

    def __call__(self, function: Any, /, *arguments: Any, **keywords: Any) -> Any:
        """What the function returns."""
        if isinstance(function, Closure):
            return function(*arguments, **keywords)
        if isinstance(function, MethodType) and not keywords:
            if function.__self__ is not self.code and isinstance(function.__self__, Code):
                arguments = tuple(map(self._passed, arguments))
            return self.remembered(self, function.__func__, function.__self__, *arguments)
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

    def _passed(self, value: Any) -> Any:
        """A part gets a word as one table, which can take the place of any word in a theorem about it."""
        if type(value) is not Seq:
            return value
        return self.remembered(lambda _, word: self.whole(word), Whole, value)

    def get(self, owner: Any, name: str, after: type | None = None) -> Any:
        """An attribute of a code or an error model. With `after`, what `super()` finds in that class."""
        if type(name) is not str or name.startswith("__"):
            unsupported("a special attribute")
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

    def method(self, owner: Any, name: str, *arguments: Any) -> Any:
        """`owner.name(*arguments)`."""
        return self(self.get(owner, name), *arguments)

    def _run(self, function: FunctionType, arguments: Sequence[Any], keywords: dict[str, Any]) -> Any:
        given = _source(function)[0].bind(*arguments, **keywords)
        given.apply_defaults()
        with self.state(place=function.__name__.strip("_")):
            if function in self.answers:
                return self.answers[function](*given.args)
            result = self.summaries.call(self, function, given.args)
            if result is NotImplemented:
                return self.inline(function, **given.arguments)
            return self._noted(Record(dict(given.arguments), result, {}))

    def inline(self, function: FunctionType, /, *arguments: Any, **keywords: Any) -> Any:
        """Run the function's source."""
        if type(self) is not Spec:
            raise TypeError("a subclass would be handed the spec's globals")
        code = function.__code__
        given = dict(zip(code.co_varnames, arguments, strict=False)) | keywords
        with self.state(place=function.__name__.strip("_")):
            frame = Frame(self, function, dict(given), {*code.co_varnames, *code.co_cellvars})
            return self._noted(Record(given, frame.run(_source(function)[1]), frame.names))

    def _noted(self, call: Record) -> Any:
        self.notes["call", self.place] = self._origins[id(call.arguments.get("self")), id(call.result)] = call
        return call.result

    def origin(self, owner: Any, result: Any) -> Record:
        """The call of one of the owner's methods that returned this very object."""
        return self._origins[id(owner), id(result)]


@cache
def _source(function: FunctionType) -> tuple[inspect.Signature, list[ast.stmt]]:
    """From its file itself, since anyone can edit `linecache`. That text must compile to its code."""
    code, name = real_function(function).__code__, function.__name__
    if _NO_SPEC.match(f"{function.__globals__.get('__name__')}."):
        unsupported(f"{name} of {function.__module__}")
    body = _bodies(code.co_filename).get(code) if Path(code.co_filename).is_file() else None
    if body is None or set(code.co_freevars) - {"__class__"} or inspect.isgeneratorfunction(function):
        unsupported(f"{name}, which is not a plain function with source")
    return inspect.signature(function, follow_wrapped=False), body


@cache
def _bodies(path: str) -> dict[CodeType, list[ast.stmt] | None]:
    tree = ast.parse(Path(path).read_bytes())
    nodes: Any = (node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef))
    bodies = {(node.name, (*node.decorator_list, node)[0].lineno): node.body for node in nodes}
    for code in (codes := [compile(tree, path, "exec", dont_inherit=True)]):
        codes += [inner for inner in code.co_consts if isinstance(inner, CodeType)]
    return {code: bodies.get((code.co_name, code.co_firstlineno)) for code in codes}
