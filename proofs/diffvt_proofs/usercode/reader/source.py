"""Find a function's syntax tree. A text is believed only if it compiles to the very code that runs."""

import __future__

import ast
import dis
import linecache
import sys
import warnings
from collections.abc import Iterator
from functools import cache, lru_cache
from types import CodeType, FunctionType
from typing import Any

from diffvt_proofs.core.results import Undecided

Definition = ast.FunctionDef | ast.Lambda
COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)


def definition(function: FunctionType) -> Definition:
    code = function.__code__
    flags = code.co_flags & __future__.annotations.compiler_flag
    for text in _texts(function):
        for is_cell in (False, True):
            is_test = "@pytest_ar" in function.__globals__
            if found := _definitions(text, code.co_filename, flags, is_cell, is_test).get(code):
                return found
    raise Undecided(
        f"the source of `{code.co_name}` cannot be found, or has changed since it was run; "
        "define it in a file or a notebook's cell"
    )


def _texts(function: FunctionType) -> Iterator[str]:
    path = function.__code__.co_filename
    yield "".join(linecache.getlines(path, function.__globals__))
    linecache.checkcache(path)
    yield "".join(linecache.getlines(path, function.__globals__))
    # IPython keeps a cell under a magic, such as %%time, only as an argument in its history.
    for cell in reversed(history) if type(history := function.__globals__.get("In")) is list else ():
        if isinstance(cell, str) and cell.startswith("get_ipython().run_cell_magic("):
            match ast.parse(cell).body:
                case [ast.Expr(ast.Call(args=[_, _, ast.Constant(str(text))]))]:
                    yield text


@lru_cache(maxsize=64)
def _definitions(
    text: str, path: str, flags: int, is_cell: bool, is_test: bool
) -> dict[CodeType, Definition]:
    """The text is compiled again with a numbered parameter in each function, which tells its code's node."""
    try:
        with warnings.catch_warnings(action="ignore"):
            tree, *copies = (ast.parse(text) for _ in range(3))
            nodes = [node for node in ast.walk(tree) if isinstance(node, Definition)]
            for number, node in enumerate(
                node for node in ast.walk(copies[1]) if isinstance(node, Definition)
            ):
                node.args.kwonlyargs.append(ast.copy_location(ast.arg(f"#{number}"), node))
                node.args.kw_defaults.append(None)
            plain, numbered = (_compiled(copy, text, path, flags, is_cell, is_test) for copy in copies)
        pairs = list(zip(plain, numbered, strict=True))
    except (SyntaxError, ValueError, RecursionError):
        return {}
    found = [(code, int(name[1:])) for code, twin in pairs for name in twin.co_varnames if name[0] == "#"]
    return {code: nodes[number] for code, number in found}


def _compiled(tree: Any, text: str, path: str, flags: int, is_cell: bool, is_test: bool) -> list[CodeType]:
    """A notebook compiles each statement alone, and pytest first rewrites each `assert`."""
    if is_test and (pytest := sys.modules.get("_pytest.assertion.rewrite")):
        pytest.rewrite_asserts(tree, text.encode(), path)
    units = [ast.Module([statement], []) for statement in tree.body] if is_cell else [tree]
    flags |= ast.PyCF_ALLOW_TOP_LEVEL_AWAIT
    return [code for unit in units for code in _within(compile(unit, path, "exec", flags, dont_inherit=True))]


def _within(code: CodeType) -> Iterator[CodeType]:
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield inner
            yield from _within(inner)


def constant_set(node: ast.Set, code: CodeType, context: str = "") -> frozenset[Any] | None:
    """The very constant that the compiler made of a display, if it made one. No other need have its order.

    A `context` is a loop with {} for the display. The constant then counts only if the loop goes through it.
    """
    if (folded := _folded(node, context)) is None:
        return None
    constants = (value for inner in (code, *_within(code)) for value in inner.co_consts)
    found = [value for value in constants if type(value) is frozenset and value == folded]
    if len({*map(repr, found)}) != 1:
        raise Undecided("the order of a set is in doubt; use a tuple")
    return found[0]


@cache
def _folded(node: ast.Set, context: str) -> frozenset[Any] | None:
    if any(isinstance(part, ast.Name | ast.Set) for part in own_nodes(node)):
        return None
    whole = compile((context or "_ = {}").format(ast.unparse(node)), "", "exec")
    codes = (whole, *_within(whole))
    if context and any(op.opname == "BUILD_SET" for code in codes for op in dis.get_instructions(code)):
        return None
    return next((value for code in codes for value in code.co_consts if type(value) is frozenset), None)


def own_nodes(node: ast.AST) -> Iterator[ast.AST]:
    """The nodes under one, but not those within an inner function, nor a comprehension's variables."""
    for child in ast.iter_child_nodes(node):
        if not (isinstance(node, ast.comprehension) and child is node.target):
            yield child
            yield from () if isinstance(child, Definition) else own_nodes(child)


@cache
def assigned(node: ast.AST) -> frozenset[str]:
    """The names that a statement binds."""
    names = set()
    for part in own_nodes(ast.Module([node], [])):  # type: ignore[list-item]
        match part:
            case ast.Name(name, ast.Store() | ast.Del()) | ast.FunctionDef(name) | ast.ClassDef(name):
                names.add(name)
            case ast.MatchAs(name=str(name)) | ast.MatchStar(str(name)) | ast.ExceptHandler(name=str(name)):
                names.add(name)
            case ast.MatchMapping(rest=str(name)) | ast.AsyncFunctionDef(name):
                names.add(name)
            case ast.alias(name, other):
                names.add(other or name.partition(".")[0])
    return frozenset(names)


@cache
def body_of(node: Definition) -> list[ast.stmt]:
    return node.body if isinstance(node.body, list) else [ast.copy_location(ast.Return(node.body), node.body)]


@cache
def declared(node: Definition, how: type[ast.Global | ast.Nonlocal]) -> frozenset[str]:
    """A declaration holds throughout its function, whether or not it is reached."""
    return frozenset(name for part in own_nodes(node) if isinstance(part, how) for name in part.names)


@cache
def local_names(node: Definition) -> frozenset[str]:
    outer = declared(node, ast.Global) | declared(node, ast.Nonlocal)
    parameters = frozenset(part.arg for part in own_nodes(node.args) if isinstance(part, ast.arg))
    return parameters.union(*map(assigned, body_of(node))) - outer


@cache
def has_hidden_effects(node: Definition) -> bool:
    """Whether defining it might do more than work out its defaults."""
    head = list(ast.walk(node.args))
    notes = [getattr(node, "returns", None), *(part.annotation for part in head if isinstance(part, ast.arg))]
    in_notes = {type(part) for note in notes if note for part in ast.walk(note)}
    return ast.NamedExpr in {*map(type, head), *in_notes} or ast.Call in in_notes


@cache
def is_generator(node: ast.AST) -> bool:
    return any(isinstance(part, ast.Yield | ast.YieldFrom) for part in own_nodes(node))
