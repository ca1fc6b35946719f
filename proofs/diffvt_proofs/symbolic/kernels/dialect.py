"""What a kernel may call, and do with a value. On anything else, the interpreter might not follow Numba."""

import ast
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from typing import Any

import numpy as np

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.terms import Term

UNSAFE, OVERFLOW = "unsafe", "overflow"
_OF_NUMPY = ("zeros", "uint8", "uint16", "uint32", "int32", "int64")
_OF_AN_ARRAY = ("shape", "dtype", "reshape")


class Interpreted(partial[Any]):
    """A kernel or a step."""


@dataclass(frozen=True)
class Operation:
    """A cast or a built-in function. It means this within a kernel, so Python itself cannot call it."""

    meaning: Callable[..., Any]


def unsupported(what: ast.AST | str) -> Undecided:
    text = what if isinstance(what, str) else ast.unparse(what) or type(what).__name__
    return Undecided(f"a kernel uses Python that has no symbolic form: {text:.60}")


_SYNTAX = (
    *(ast.Assign, ast.AugAssign, ast.Expr, ast.Pass, ast.If, ast.For, ast.While, ast.Return, ast.Break),
    *(ast.Continue, ast.Name, ast.Constant, ast.Attribute, ast.Subscript, ast.Slice, ast.Tuple, ast.Call),
    *(ast.BinOp, ast.UnaryOp, ast.BoolOp, ast.Compare, ast.IfExp),
    *(ast.expr_context, ast.operator, ast.unaryop, ast.boolop, ast.cmpop),
)


@lru_cache(maxsize=1024)
def require_dialect(function: ast.FunctionDef) -> None:
    """The whole of it. A `global` or a `yield` changes what the rest means, even where no path reaches it."""
    for node in (node for statement in function.body for node in ast.walk(statement)):
        if not isinstance(node, _SYNTAX) or (isinstance(node, ast.For | ast.While) and node.orelse):
            raise unsupported(node)


@cache
def limits(dtype: Any) -> tuple[int, int]:
    if np.dtype(dtype) == bool:
        return 0, 1
    return int(np.iinfo(dtype).min), int(np.iinfo(dtype).max)


def flattened(arguments: Any) -> list[Any]:
    """The arguments, with the items of a tuple in its place."""
    return [item for value in arguments for item in (value if isinstance(value, tuple) else (value,))]


def is_number(value: Any) -> bool:
    return isinstance(value, int | Term)


def number(value: Any) -> Any:
    if not is_number(value):
        raise unsupported(f"{type(value).__name__} in place of an integer")
    return value


def on_numbers(function: Callable[..., Any]) -> Operation:
    return Operation(lambda *values: function(*map(number, values)))


def callee(value: Any, node: ast.expr) -> Callable[..., Any]:
    """An operation, a step, or the class of a named tuple."""
    if type(value) is Operation:
        return value.meaning
    if type(value) is not Interpreted and not (isinstance(value, type) and hasattr(value, "_fields")):
        raise unsupported(node)
    return value


def attribute(whole: Any, node: ast.Attribute, numpy: Any) -> Any:
    allowed = _OF_NUMPY if whole is numpy else getattr(whole, "_fields", _OF_AN_ARRAY)
    if node.attr not in allowed:
        raise unsupported(node)
    found = getattr(whole, node.attr)
    return Operation(found) if node.attr in ("zeros", "reshape") else found


@lru_cache(maxsize=1024)
def assigned(statement: ast.AST) -> frozenset[str]:
    names = (node for node in ast.walk(statement) if isinstance(node, ast.Name))
    return frozenset(name.id for name in names if isinstance(name.ctx, ast.Store))
