"""A private copy of the implementation, made from its own files, whose kernels are not compiled."""

import ast
import builtins
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from functools import cache, lru_cache
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any, TypeAlias

import diffvt
from diffvt._kernels import jit
from diffvt_proofs.core.checks import Check
from diffvt_proofs.core.families import Implementation
from diffvt_proofs.core.results import Undecided
from diffvt_spec.code import Code

Sizes: TypeAlias = tuple[tuple[str, int], ...]
"""New values for the module constants that set the size of a block, a vector or a tile."""

Edits: TypeAlias = tuple[tuple[str, str], ...]
"""Modules, each with the text that takes the place of its file."""

CASTS = ("int64", "uint64", "uint32", "uint16", "uint8")
DECORATORS = ("kernel", "step", "disjoint_step")
_SHARED = {f"diffvt.{name}" for name in ("_errors", "_input", "_outcome", "_threads", "_types")}
"""These call no kernel, so the copy uses the real ones."""


@dataclass(frozen=True)
class Edited(Implementation):
    """A shipped code with a phrase of one module changed, or all its text. Only a `Copy` sees the change."""

    module: str
    old: str | None
    new: str


def edits_of(check: Check) -> Edits:
    if not isinstance(build := check.build, Edited):
        return ()
    text = shipped_text(build.module)
    if build.old is not None and text.count(build.old) != 1:
        raise Undecided(f"{build.module} does not have the phrase {build.old!r} exactly once")
    return ((build.module, text.replace(build.old or text, build.new)),)


@cache
def shipped_text(module: str) -> str:
    spec = find_spec(module)
    assert spec
    return Path(str(spec.origin)).read_text(encoding="utf-8")


@lru_cache(maxsize=256)
def _compiled(module: str, text: str, sizes: Sizes) -> tuple[ast.Module, CodeType]:
    tree, values = ast.parse(text), dict(sizes)
    for statement in tree.body:
        match statement:
            case ast.Assign(targets=[ast.Name(id=name)]) if name in values:
                statement.value = ast.copy_location(ast.Constant(values[name]), statement.value)
    return tree, compile(tree, module.replace(".", "/") + ".py", "exec", dont_inherit=True)


class Copy:
    """`replacements` stand in for names of the modules that they are listed under, once those load.

    Those of `jit` say what a kernel, a step and a cast are. `numpy` is what `import numpy` gives.
    """

    def __init__(
        self, replacements: Mapping[str, Mapping[str, Any]], numpy: Any, sizes: Sizes = (), edits: Edits = ()
    ) -> None:
        self._replacements, self.numpy, self._sizes, self._edits = replacements, numpy, sizes, dict(edits)
        self._modules: dict[str, ModuleType] = {}
        self._trees: dict[str, ast.Module] = {}

    def module(self, name: str) -> Any:
        real = import_module(name)
        if name in _SHARED:
            return real
        if name not in self._modules:
            module = ModuleType(name)
            if real is jit:
                vars(module).update(vars(jit))
            elif not hasattr(real, "__path__"):
                text = self._edits.get(name) or shipped_text(name)
                sizes = tuple(size for size in self._sizes if f"\n{size[0]} = " in text)
                self._trees[name], code = _compiled(name, text, sizes)
                vars(module)["__builtins__"] = {**vars(builtins), "__import__": self._import}
                exec(code, vars(module))
            vars(module).update(self._replacements.get(name, {}))
            self._modules[name] = module  # Only now, or a load that failed would leave half a module.
        return self._modules[name]

    def definition(self, function: Callable[..., Any]) -> ast.FunctionDef:
        """The syntax tree that a function of this copy was compiled from."""
        body, code = self._trees[function.__module__].body, function.__code__
        match [s for s in body if isinstance(s, ast.FunctionDef) and s.name == function.__name__]:
            case [ast.FunctionDef(decorator_list=[first]) as tree] if first.lineno == code.co_firstlineno:
                return tree
        raise Undecided(f"{function.__name__} must be defined once, with one decorator")

    def twin(self, real: diffvt.Code, coset: Code | None = None) -> Any:
        """The code in this copy. Its residues are those of `coset`, if that is given, and may be symbols."""
        twin = object.__new__(getattr(self.module(type(real).__module__), type(real).__name__))
        for field in fields(real):
            is_residue = coset is not None and field.name in (*coset.residue_names, "residues")
            object.__setattr__(twin, field.name, getattr(coset if is_residue else real, field.name))
        return twin

    def _import(
        self, name: str, scope: Any = None, local: Any = None, items: Any = (), level: int = 0
    ) -> Any:
        if name == "numpy":
            return self.numpy
        if name.partition(".")[0] != "diffvt":
            return __import__(name, scope, local, items, level)
        module = self.module(name)
        for item in items if hasattr(import_module(name), "__path__") else ():
            setattr(module, item, self.module(f"{name}.{item}"))
        return module
