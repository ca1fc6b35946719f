"""Put a mutant of a wrapper into the library that this process has loaded. Its kernels stay as they are."""

import ast
import gc
import sys
from collections.abc import Iterator
from dataclasses import fields
from functools import cache, partial, wraps
from types import CodeType, FunctionType
from typing import Any

import numpy as np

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


def spare_the_compiler() -> None:
    """Numba would compile a kernel again for an array that a mutant has narrowed from 64 bits.

    So the kernel first gets a wide copy. That run stands if all that it leaves there fits the array.
    """
    for names in _library():
        kernels = {name: item for name, item in names.items() if getattr(item, "signatures", None)}
        for name, kernel in kernels.items():
            if kernel.targetoptions.get("nogil"):
                names[name] = wraps(kernel)(partial(_on_wide_copies, kernel))


def _on_wide_copies(kernel: Any, *arguments: Any) -> Any:
    def narrowed(value: Any, kind: Any) -> bool:
        if isinstance(value, tuple):
            return any(map(narrowed, value, kind))
        return isinstance(value, np.ndarray) and value.dtype.char in "iH" and str(kind.dtype) == "int64"

    def copied(value: Any, kind: Any) -> Any:
        if hasattr(value, "_make"):
            return value._make(map(copied, value, kind))
        if isinstance(value, np.ndarray) and value.flags.writeable:
            pairs.append((value, value.astype(np.int64 if narrowed(value, kind) else value.dtype)))
            return pairs[-1][1]
        return value

    pairs: list[tuple[Any, Any]] = []
    kinds = kernel.signatures[0]
    if all(narrowed(arguments, compiled) for compiled in kernel.signatures):
        result = kernel(*map(copied, arguments, kinds))
        if all(np.array_equal(wide.astype(array.dtype), wide) for array, wide in pairs):
            for array, wide in pairs:
                array[...] = wide
            return result
    return kernel(*arguments)


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)
