"""Put a mutant of a wrapper into the library that this process has loaded. Its kernels stay as they are."""

import ast
import gc
import sys
from collections.abc import Iterator
from dataclasses import fields
from functools import cache
from types import CodeType, FunctionType
from typing import Any

import diffvt
from mutants.changes import Mutant, definitions


@cache
def _living() -> tuple[dict[tuple[str, str], FunctionType], list[diffvt.Code]]:
    """The library's functions by their module and name, and the codes that the tests have made."""
    gc.unfreeze()
    found = gc.get_objects()
    functions = {(f.__module__, f.__code__.co_qualname): f for f in found if type(f) is FunctionType}
    return functions, [item for item in found if issubclass(type(item), diffvt.Code)]


def _library() -> list[dict[str, Any]]:
    return [vars(module) for name, module in sys.modules.items() if name.partition(".")[0] == "diffvt"]


@cache
def _caches() -> list[Any]:
    return [item for names in _library() for item in names.values() if hasattr(item, "cache_clear")]


def forget() -> None:
    """Drop all that the library has worked out and kept, so that it runs those lines again."""
    for item in _caches():
        item.cache_clear()
    for code in _living()[1]:
        for name in vars(code).keys() - {field.name for field in fields(code)}:
            del vars(code)[name]


def apply(mutant: Mutant) -> None:
    """There is no way back, so it is for a forked process."""
    tree, names = ast.parse(mutant.text), vars(sys.modules[mutant.module])
    if mutant.function:
        function = _living()[0][mutant.module, mutant.function]
        if function.__code__.co_freevars:  # The method keeps its cell, even if it has lost its `super()`.
            dict(definitions(tree))[mutant.function].body += ast.parse("__class__").body
        codes = _nested(compile(tree, names["__file__"], "exec"))
        function.__code__ = next(code for code in codes if code.co_qualname == mutant.function)
        return
    before = dict(names)
    constants = ast.Module([top for name, top in definitions(tree) if not name], [])
    exec(compile(constants, names["__file__"], "exec"), names)
    for others in _library():
        others.update({name: names[name] for name, old in before.items() if others.get(name, ...) is old})


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)
