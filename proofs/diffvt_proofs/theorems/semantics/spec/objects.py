"""Codes and error models with unknown fields.

Making one runs no Python here, and reading a field runs none. That is right only for a plain frozen
dataclass, so every other class is refused.
"""

import inspect
from dataclasses import MISSING, field, fields, is_dataclass, make_dataclass
from functools import cached_property
from types import FunctionType
from typing import Any

from diffvt_proofs.theorems.semantics.spec.values import unsupported

_GENERATED = ("__init__", "__setattr__", "__delattr__")
"""Allowed only as `dataclass` writes them."""

_INERT = """module qualname doc dict weakref slotnames firstlineno static_attributes annotations annotate_func
annotations_cache dataclass_fields dataclass_params match_args replace repr str eq hash"""
"""Special names that play no part in making an object or in reading its attributes."""

_UNDERSTOOD = (FunctionType, property, cached_property, staticmethod)


def require_plain(kind: type) -> None:
    """Refuse a class whose objects could differ from the values given to its constructor."""
    name = kind.__name__
    if type(kind) is not type:
        unsupported(f"the metaclass of {name}")
    if not is_dataclass(kind):
        unsupported(f"a {name} as an object")
    names = {item.name for item in fields(kind)}
    for parent in kind.__mro__[:-1]:
        for key, member in vars(parent).items():
            if key in _GENERATED or key in (f"__{inert}__" for inert in _INERT.split()):
                continue
            if key.startswith("__") and key.endswith("__"):
                unsupported(f"{parent.__name__}.{key}, which is not interpreted")
            describes = any(hasattr(type(member), hook) for hook in ("__get__", "__set__", "__delete__"))
            if (describes and type(member) not in _UNDERSTOOD) or (key in names and type(member) is property):
                unsupported(f"the descriptor {parent.__name__}.{key}")
    twin = _twin(kind)
    for key in _GENERATED:
        if _behaviour(inspect.getattr_static(kind, key)) != _behaviour(vars(twin)[key]):
            unsupported(f"{name}.{key}, which is not that of a frozen dataclass")


def _twin(kind: Any) -> type:
    """The frozen dataclass with the same fields and nothing else."""
    for item in fields(kind):
        if item.default_factory is not MISSING:
            unsupported(f"the default factory of {kind.__name__}.{item.name}")
    copies = [(f.name, Any, field(default=f.default, init=f.init, kw_only=f.kw_only)) for f in fields(kind)]
    return make_dataclass(kind.__name__, copies, frozen=True)


def _behaviour(function: Any) -> tuple[Any, ...] | None:
    if not isinstance(function, FunctionType):
        return None
    code = function.__code__
    words = code.co_consts, code.co_names, code.co_varnames, code.co_freevars
    return code.co_code, words, function.__defaults__, function.__kwdefaults__


def build(kind: type, /, *arguments: Any, **keywords: Any) -> Any:
    """What the constructor of a plain class makes."""
    bound = inspect.signature(kind).bind(*arguments, **keywords)
    bound.apply_defaults()
    made: Any = object.__new__(kind)
    vars(made).update(bound.arguments)
    return made


def changed(owner: Any, **changes: Any) -> Any:
    return build(type(owner), **values_of(owner) | changes)


def values_of(owner: Any) -> dict[str, Any]:
    """What the constructor was given."""
    return {item.name: vars(owner)[item.name] for item in fields(owner) if item.init}
