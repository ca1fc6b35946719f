"""Every small change to a kernel's source."""

import ast
import pkgutil
from collections import Counter
from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass
from typing import Any

from diffvt import _kernels
from diffvt._kernels import jit
from diffvt_proofs.symbolic.kernels.source import shipped_text

MODULES = [
    module.name
    for module in pkgutil.iter_modules(_kernels.__path__)
    if module.name not in ("jit", "compiling", "digest", "forward", "lattice", "orient")
]
"""Three hold no kernel, only what compiles them. The last three decode clusters, which no proof covers."""

OPERATORS: dict[type, list[type]] = {
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Add],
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
}
NAMES = {"min": "max", "max": "min", "CLEAN": "CORRECTED", "CORRECTED": "FAILED", "FAILED": "CLEAN"}
NARROWER = {"uint32": "uint16", "uint16": "uint8"}


@dataclass(frozen=True)
class Mutant:
    name: str
    """The module, the function, and the statement as it reads after the change. It outlives moved lines."""

    module: str
    line: int
    """Where its statement starts; 0 outside a function."""

    span: tuple[int, int]
    new: str

    @property
    def text(self) -> str:
        source = shipped_text(self.module).encode()
        return (source[: self.span[0]] + self.new.encode() + source[self.span[1] :]).decode()


def mutants(module: str) -> Iterator[Mutant]:
    path = f"{_kernels.__name__}.{module}"
    source = shipped_text(path).encode()
    starts = [0]
    for line in source.splitlines(keepends=True):
        starts.append(starts[-1] + len(line))

    def span(node: Any) -> tuple[int, int]:
        return starts[node.lineno - 1] + node.col_offset, starts[node.end_lineno - 1] + node.end_col_offset

    seen: Counter[str] = Counter()
    for top in ast.parse(source).body:
        owner = f"{module}.{top.name}" if isinstance(top, ast.FunctionDef) else module
        for statement, node in _nodes(top) if isinstance(top, ast.FunctionDef | ast.Assign) else ():
            for changed in _changes(node):
                new = ast.unparse(changed) if isinstance(changed, ast.stmt) else f"({ast.unparse(changed)})"
                (first, last), (start, end) = span(statement), span(node)
                after = (source[first:start] + new.encode() + source[end:last]).decode()
                name = f"{owner}: " + (f"without {ast.unparse(node)}" if new == "pass" else _heading(after))
                seen[name] += 1
                name += f" [{seen[name]}]" * (seen[name] > 1)
                yield Mutant(name, path, statement.lineno * (owner != module), (start, end), new)


def _heading(statement: str) -> str:
    """A simple statement, or the first line of a compound one, in a standard layout."""
    statement = statement.removeprefix("el")
    if statement.startswith(("if ", "for ", "while ")):
        statement = (
            statement[: statement.index(":\n") if ":\n" in statement else None].split(":  #")[0] + ": ..."
        )
    return ast.unparse(ast.parse(statement)).splitlines()[0].removesuffix(":")


def _nodes(node: ast.AST, statement: Any = None) -> Iterator[tuple[Any, Any]]:
    """Each node under this one, with its statement. Signatures are left out."""
    statement = node if isinstance(node, ast.stmt) else statement
    yield statement, node
    for child in node.body if isinstance(node, ast.FunctionDef) else ast.iter_child_nodes(node):
        yield from _nodes(child, statement)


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
            for shift in (ast.Add, ast.Sub):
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
