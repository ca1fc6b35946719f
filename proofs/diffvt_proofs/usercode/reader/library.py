"""The functions and methods that users' code may call, each as itself or as a stand-in."""

import bisect
import builtins
import collections
import dataclasses
import functools
import itertools
import math
import operator
import re
from collections.abc import Callable
from types import ModuleType
from typing import Any, NoReturn

import numpy as np

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.arithmetic import bounds_of
from diffvt_proofs.usercode.reader import arrays, iterators, reductions
from diffvt_proofs.usercode.reader.folds import folded
from diffvt_proofs.usercode.reader.integers import (
    NO_FLOATS,
    Integer,
    cast,
    is_integer,
    made,
)
from diffvt_proofs.usercode.reader.operations import (
    CHANGEABLE,
    as_tuple,
    binary,
    boolean,
    compared,
    contains,
    flag_of,
    item,
    length,
    ranged,
)
from diffvt_proofs.usercode.reader.sequences import (
    KEEPS_STATE,
    MAX_TABLE,
    List,
    Long,
    age,
    equal,
    merge,
)
from diffvt_proofs.usercode.reader.state import run

_WRITERS = (
    "append appendleft extend extendleft insert pop popleft popitem remove discard clear sort reverse rotate "
    "add update subtract setdefault difference_update intersection_update symmetric_difference_update"
)
WRITERS = set(_WRITERS.split())
_DATA: tuple[type, ...] = (str, bytes, tuple, range, frozenset, int, float, np.integer, slice, *CHANGEABLE)


class Conversion:
    """Stands for `int`, `bool` or a NumPy type, as a function and as a dtype."""

    def __init__(self, to: type) -> None:
        self.to, self.dtype = to, np.dtype(to)

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        if len(arguments) == 1 and not options and (self.to is bool or type(arguments[0]) is Integer):
            return cast(boolean(flag_of(arguments[0])) if self.to is bool else arguments[0], self.to)
        if issubclass(self.to, np.generic) and not all(map(is_integer, arguments)):
            raise Undecided(f"numpy.{self.to.__name__} is given something other than an integer")
        return self.to(*arguments, **options)


def _count(items: Any, value: Any) -> Any:
    return folded(items, 0, lambda total, member: total + made(equal(member, value)))


def _get(table: Any, key: Any, default: Any = None) -> Any:
    if type(key) is not Integer or len(table) > MAX_TABLE:
        return table.get(key, default)
    result = default
    for name, entry in table.items():
        result = merge(equal(key, name), entry, result, "get")
    return result


def _in_place(function: Any, a: Any, b: Any) -> Any:
    return function(a, b) if is_integer(a) else _refusing(function.__name__)()


def _on_constant(function: Any, value: Any) -> Any:
    if not isinstance(value, int | float | np.number):
        raise Undecided(NO_FLOATS)
    return function(value)


def _refusing(name: str) -> Callable[..., NoReturn]:
    def refuse(*_: Any, **__: Any) -> NoReturn:
        raise Undecided(f"it uses `{name}`, which has no symbolic meaning")

    return refuse


def _inner_cache(*_: Any, **__: Any) -> NoReturn:
    raise Undecided("a cache is made during the call; define the cached function outside")


def _named(module: Any, names: str) -> list[Any]:
    return [getattr(module, name) for name in names.split()]


def _public(module: ModuleType) -> list[Any]:
    return [value for name, value in vars(module).items() if name[0] != "_" and callable(value)]


_THEMSELVES = [
    *_named(builtins, "abs bin bytes chr dict divmod float frozenset hex ord pow round set slice sorted str"),
    *_named(bisect, "bisect_left bisect_right"),
    *_named(collections, "Counter deque"),
    *_named(operator, "abs and_ floordiv ge gt index inv invert itemgetter le lshift lt mod neg or_ pos pow"),
    *_named(operator, "concat countOf indexOf matmul rshift truediv xor"),
    *_public(itertools),
    *_public(math),
    functools.partial,
    dataclasses.replace,
]
_WITHOUT_EFFECTS = [
    *_named(builtins, "format hasattr isinstance repr type"),
    *_named(re, "compile findall finditer fullmatch match search split sub"),
    *_named(np, "array_equal bincount convolve flatnonzero isin mean nonzero sort unique"),
]
"""These are not followed, but a constraint that calls them can be left out."""

IN_PLACE = _named(operator, "iadd isub imul iand ior ixor")
_NUMBER_TYPES = (int, bool, *_named(np, "bool_ int8 int16 int32 int64 uint8 uint16 uint32 uint64"))
STAND_INS: dict[Any, Any] = {
    **{real: real for real in _THEMSELVES},
    **dict.fromkeys((functools.cache, functools.lru_cache), _inner_cache),
    **{real: _refusing(real.__name__) for real in _WITHOUT_EFFECTS},
    **{real: functools.partial(_on_constant, real) for real in _named(np, "ceil floor log log2 sqrt")},
    **{to: Conversion(to) for to in _NUMBER_TYPES},
    **{real: functools.partial(binary, real) for real in _named(operator, "add sub mul")},
    **{real: functools.partial(_in_place, real) for real in IN_PLACE},
    **arrays.STAND_INS,
    **iterators.STAND_INS,
    **reductions.STAND_INS,
    len: length,
    list: lambda items=(): List.of(items),
    print: lambda *_, **__: None,
    range: ranged,
    tuple: as_tuple,
    operator.contains: lambda items, value: boolean(contains(items, value)),
    operator.eq: lambda a, b: compared(operator.eq, a, b),
    operator.getitem: lambda items, key: item(items, key, "getitem"),
    operator.ne: lambda a, b: compared(operator.ne, a, b),
    operator.not_: lambda value: boolean(1 - flag_of(value)),
    operator.truth: lambda value: boolean(flag_of(value)),
}
TAKE_ALL = {id(STAND_INS[real]) for real in (all, any, list, max, min, set, sorted, sum, tuple)}
"""Unless it is given a `key`, nothing of the user's runs between the items that one of these takes."""


def before_change(container: Any, *stored: Any) -> None:
    """A dictionary, a set or a deque cannot be changed under a condition."""
    if id(container) in run().read_only:
        raise Undecided(KEEPS_STATE)
    run().require_none_since(-1, "a dictionary, a set or a deque is changed")
    age(stored, -1)


def attribute(owner: Any, name: str) -> Any:
    """Of data, or of a listed function. The name is not private."""
    if name == "count" and (type(owner) in (tuple, List) or (type(owner) is Long and owner.kind is tuple)):
        return functools.partial(_count, owner)
    if name == "get" and isinstance(owner, dict):
        return functools.partial(_get, owner)
    if name == "from_iterable" and owner is STAND_INS[itertools.chain]:
        return iterators.chained
    if name == "copy" and type(owner) is List:
        return lambda: List.of(owner)
    if name in ("bit_count", "bit_length") and type(owner) is Integer and owner.kinds <= {int, bool}:
        if math.inf in map(abs, bounds_of(owner.number)):
            raise Undecided(f"`{name}` is taken of a number that grows with n")
        low, high = map(int, bounds_of(owner.number))
        values = tuple(getattr(k, name)() for k in range(low, min(high, low + MAX_TABLE) + 1))
        return lambda: item(values, made(owner.number - low), name)
    if name in WRITERS and isinstance(owner, CHANGEABLE):

        def write(*arguments: Any, **options: Any) -> Any:
            before_change(owner, *arguments, *options.values())
            return getattr(owner, name)(*arguments, **options)

        return write
    is_listed = (
        (type(owner) is List and hasattr(list, name))
        or (type(owner) is arrays.Array and name in arrays.ATTRIBUTES)
        or isinstance(owner, _DATA)
        or (any(owner is kind for kind in (str, bytes, frozenset, set, dict)) and name not in WRITERS)
    )
    if not is_listed:
        raise Undecided(f"it uses the attribute `{name}`, which has no symbolic meaning")
    return getattr(owner, name)
