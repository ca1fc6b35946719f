"""Every small change to the library's source."""

import ast
import pkgutil
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from copy import copy
from dataclasses import dataclass
from typing import Any, TypeAlias

import diffvt
from diffvt import _codes, _kernels
from diffvt._kernels import jit
from diffvt_proofs.symbolic.kernels.source import shipped_text

STATISTICAL = ["forward", "lattice", "orient"]
"""The kernels that decode clusters. No spec says what they should give."""

KERNELS = [
    module.name
    for module in pkgutil.iter_modules(_kernels.__path__)
    if module.name not in ("jit", "compiling", "digest", *STATISTICAL)
]
WRAPPERS = [
    *(module.name for module in pkgutil.iter_modules(diffvt.__path__) if not module.ispkg),
    *(f"_codes/{module.name}" for module in pkgutil.iter_modules(_codes.__path__)),
]
JIT = "jit"

OPERATORS: dict[type, list[type]] = {
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Add],
    ast.Div: [ast.Mult],
    ast.MatMult: [ast.Mult],
    ast.FloorDiv: [ast.Mod],
    ast.Mod: [ast.FloorDiv],
    ast.Pow: [ast.Mult],
    ast.LShift: [ast.RShift],
    ast.RShift: [ast.LShift],
    ast.BitAnd: [ast.BitOr],
    ast.BitOr: [ast.BitAnd],
    ast.BitXor: [ast.BitOr],
    ast.And: [ast.Or],
    ast.Or: [ast.And],
    ast.Lt: [ast.LtE, ast.GtE],
    ast.LtE: [ast.Lt, ast.Gt],
    ast.Gt: [ast.GtE, ast.LtE],
    ast.GtE: [ast.Gt, ast.Lt],
    ast.Eq: [ast.NotEq],
    ast.NotEq: [ast.Eq],
    ast.Is: [ast.IsNot],
    ast.IsNot: [ast.Is],
    ast.In: [ast.NotIn],
    ast.NotIn: [ast.In],
}
NAMES = {"min": "max", "max": "min", "CLEAN": "CORRECTED", "CORRECTED": "FAILED", "FAILED": "CLEAN"}
NARROWER = {"uint32": "uint16", "uint16": "uint8"}

NARROWER_ARRAYS = {"int64": ["int32", "uint16"], "uint64": ["uint32"], "int32": ["int16"]}
ATTRIBUTES = {"any": "all", "all": "any", **NAMES}
COPIES = ("ascontiguousarray", "astype", "copy")


@dataclass(frozen=True)
class Mutant:
    name: str
    """The module, the function, and the statement as it reads after the change. It outlives moved lines."""

    module: str
    line: int
    """Where its statement starts; 0 outside a function."""

    function: str
    """With its class, if it has one."""

    is_of_size: bool
    """It changes a type or a large bound, so it may show on large or unusual input alone."""

    span: tuple[int, int]
    new: str

    @property
    def text(self) -> str:
        source = shipped_text(self.module).encode()
        return (source[: self.span[0]] + self.new.encode() + source[self.span[1] :]).decode()


Report: TypeAlias = Callable[[list[Mutant], list[str | None]], None]
"""It is told what kills each of some mutants of one module, or None if one survives."""


def path_of(module: str) -> str:
    return f"diffvt.{module.replace('/', '.')}" if module in WRAPPERS else f"diffvt._kernels.{module}"


def mutants(module: str) -> Iterator[Mutant]:
    path, is_kernel = path_of(module), module not in (*WRAPPERS, JIT)
    source = shipped_text(path).encode()
    starts = [0]
    for line in source.splitlines(keepends=True):
        starts.append(starts[-1] + len(line))

    def span(node: Any) -> tuple[int, int]:
        return starts[node.lineno - 1] + node.col_offset, starts[node.end_lineno - 1] + node.end_col_offset

    seen: Counter[str] = Counter()
    for function, top in definitions(ast.parse(source)):
        owner = f"{module}.{function}" if function else module
        scratch = {*_sizes_of_scratch(top)} if is_kernel else ()
        for statement, node in _nodes(top):
            sized = [] if is_kernel else list(_changes_of_size(node))
            for changed in (*_changes(node), *sized, *(() if is_kernel else _changes_to_wrappers(node))):
                if node in scratch and changed.value > node.value:
                    continue
                new = ast.unparse(changed) if isinstance(changed, ast.stmt) else f"({ast.unparse(changed)})"
                (first, last), (start, end) = span(statement), span(node)
                after = (source[first:start] + new.encode() + source[end:last]).decode()
                name = f"{owner}: " + (f"without {ast.unparse(node)}" if new == "pass" else _heading(after))
                seen[name] += 1
                name += f" [{seen[name]}]" * (seen[name] > 1)
                is_of_size = changed in sized or not function or _is_large(node)
                place = statement.lineno if function else 0
                yield Mutant(name, path, place, function, is_of_size, (start, end), new)


def definitions(tree: ast.Module) -> Iterator[tuple[str, Any]]:
    """The functions and methods, by name; and the module's constants, with none."""
    for top in tree.body:
        if isinstance(top, ast.ClassDef):
            yield from ((f"{top.name}.{f.name}", f) for f in top.body if isinstance(f, ast.FunctionDef))
        elif isinstance(top, ast.FunctionDef | ast.Assign):
            yield getattr(top, "name", ""), top


def _sizes_of_scratch(node: ast.AST, is_a_shape: bool = False) -> Iterator[ast.Constant]:
    """The terms in the shapes of a kernel's own arrays. It returns none, so more room is no fault."""
    match node:
        case ast.Call(func=ast.Attribute(attr="zeros"), args=[shape, *_]):
            yield from _sizes_of_scratch(shape, True)
        case ast.Constant() if is_a_shape:
            yield node
        case _:
            grows = isinstance(node, ast.Tuple) or isinstance(getattr(node, "op", None), ast.Add | ast.Mult)
            for child in ast.iter_child_nodes(node):
                yield from _sizes_of_scratch(child, is_a_shape and grows)


def _is_large(node: ast.AST) -> bool:
    """A type of NumPy's, a constant that is named or fills a byte, or a condition with one."""
    match node:
        case ast.Compare(left=left, comparators=others) | ast.BoolOp(values=[left, *others]):
            return any(map(_is_large, (left, *others)))
        case ast.Constant(value=int(value)):
            return value >= 255
        case ast.Name(id=name):
            return name.isupper() and name not in NAMES
    return isinstance(node, ast.Attribute) and node.attr in NARROWER


def _heading(statement: str) -> str:
    """A simple statement, or the first line of a compound one, in a standard layout."""
    statement = statement.removeprefix("el") if statement.startswith("elif ") else statement
    if statement.startswith(("if ", "for ", "while ", "with ")):
        statement = (
            statement[: statement.index(":\n") if ":\n" in statement else None].split(":  #")[0] + ": ..."
        )
    return ast.unparse(ast.parse(statement)).splitlines()[0].removesuffix(":")


def _nodes(node: ast.AST, statement: Any = None) -> Iterator[tuple[Any, Any]]:
    """Each node under this one, with its statement."""
    statement = node if isinstance(node, ast.stmt) else statement
    yield statement, node
    for child in _parts(node):
        yield from _nodes(child, statement)


def _parts(node: ast.AST) -> Iterable[ast.AST]:
    """Signatures and the text of messages are left out. So is what can change no result, wherever it is."""
    match node:
        case ast.Raise() | ast.JoinedStr():
            return ()
        case ast.FunctionDef(body=body):
            return body
        case ast.AnnAssign(value=value):
            return [value] if value else ()
        case ast.keyword(arg="strict", value=ast.Constant(value=True)):  # To `zip`, it is an assertion.
            return ()
        case ast.Call(func=ast.Attribute(attr="reshape") as method, args=sizes):  # Any negative size is −1.
            return [method, *(size for size in sizes if ast.unparse(size) != "-1")]
        case ast.Call(
            func=ast.Attribute(attr="empty"),
            args=[ast.Constant(value=0) | ast.Tuple(elts=[*_, ast.Constant(value=0)]) as shape, _],
        ):  # An array of no items has none that a narrower type could spoil.
            return [shape]
    return ast.iter_child_nodes(node)


def _with(node: Any, **fields: Any) -> Any:
    changed = copy(node)
    vars(changed).update(fields)
    return changed


def _changes(node: ast.AST) -> Iterator[Any]:
    match node:
        case ast.BinOp(op=op) | ast.BoolOp(op=op) | ast.AugAssign(op=op):
            yield from (_with(node, op=other()) for other in OPERATORS[type(op)])
        case ast.Compare(ops=ops):
            for i, old in enumerate(ops):
                yield from (
                    _with(node, ops=[*ops[:i], other(), *ops[i + 1 :]]) for other in OPERATORS[type(old)]
                )
        case ast.UnaryOp(operand=operand):
            yield operand
        case ast.Constant(value=bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(value=int(value)):
            yield from (ast.Constant(value + 1), ast.Constant(value - 1))
        case ast.Name(id=name, ctx=ast.Load()) if name in NAMES:
            yield ast.parse(
                f"{NAMES[name]}" if name.islower() else str(getattr(jit, NAMES[name])), mode="eval"
            ).body
        case ast.Attribute(attr=name) if name in NARROWER:
            yield _with(node, attr=NARROWER[name])
        case ast.Call(func=ast.Name(id="range"), args=ends):
            stop = min(1, len(ends) - 1)
            for shift in () if _has_an_offset(ends[stop]) else (ast.Add, ast.Sub):
                moved = ast.BinOp(ends[stop], shift(), ast.Constant(1))
                yield _with(node, args=[*ends[:stop], moved, *ends[stop + 1 :]])
    match node:
        case (
            ast.AugAssign()
            | ast.Break()
            | ast.Expr(value=ast.Call())
            | ast.Assign(targets=[ast.Subscript(), *_])
        ):
            yield ast.Pass()


def _has_an_offset(node: ast.AST) -> bool:
    """Then moving that constant moves the whole, and there is no need to make the same mutant twice."""
    match node:
        case ast.BinOp(op=ast.Add() | ast.Sub(), right=last) | ast.UnaryOp(op=ast.USub(), operand=last):
            return isinstance(last, ast.Constant)
    return isinstance(node, ast.Constant)


def _changes_of_size(node: ast.AST) -> Iterator[Any]:
    """A narrower type, or a conversion left out."""
    match node:
        case ast.Attribute(attr=name) if name in NARROWER_ARRAYS:
            yield from (_with(node, attr=narrower) for narrower in NARROWER_ARRAYS[name])
        case ast.Call(func=ast.Attribute(value=ast.Name(id="np")), args=[_, *_, last]) if _is_a_type(last):
            yield _with(node, args=[*node.args[:-1], ast.parse("np.uint8", mode="eval").body])
        case ast.Call(func=ast.Attribute(value=value, attr=name)) if name in COPIES:
            yield _with(node, func=_with(node.func, attr="asarray")) if name == COPIES[0] else value


def _is_a_type(node: ast.AST) -> bool:
    """One that depends on the alphabet or on the input."""
    return ast.unparse(node).endswith((".dtype", "._symbol", "._digit")) or "symbol_type" in ast.unparse(node)


def _changes_to_wrappers(node: ast.AST) -> Iterator[Any]:
    match node:
        case ast.Attribute(attr=name) if name in ATTRIBUTES:
            yield _with(node, attr=ATTRIBUTES[name])
        case ast.IfExp(body=body, orelse=orelse):
            yield from (body, orelse)
        case ast.BoolOp(values=values):
            for i in range(len(values)):
                rest = [*values[:i], *values[i + 1 :]]
                yield _with(node, values=rest) if rest[1:] else rest[0]
        case ast.Subscript(slice=index):
            parts = index.elts if isinstance(index, ast.Tuple) else [index]
            for i, part in enumerate(parts):
                for end in ("lower", "upper") if isinstance(part, ast.Slice) else ():
                    if isinstance(bound := getattr(part, end), ast.Name | ast.Attribute):
                        moved = _with(part, **{end: ast.BinOp(bound, ast.Add(), ast.Constant(1))})
                        whole = ast.Tuple([*parts[:i], moved, *parts[i + 1 :]]) if parts[1:] else moved
                        yield _with(node, slice=whole)
        case ast.Raise() if (
            ast.unparse(node) != "raise NotImplementedError"
        ):  # That marks an abstract method.
            yield ast.Pass()
