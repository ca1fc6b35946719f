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
from collections.abc import Callable, Iterator
from types import ModuleType
from typing import Any, NoReturn

import numpy as np

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.arithmetic import bounds_of
from diffvt_proofs.symbolic.unbounded.expressions import same
from diffvt_proofs.usercode.reader import arrays
from diffvt_proofs.usercode.reader.folds import folded, mapped, scanned
from diffvt_proofs.usercode.reader.integers import (
    INT,
    NO_FLOATS,
    Integer,
    cast,
    is_integer,
    kinds,
    made,
    number,
    truth,
)
from diffvt_proofs.usercode.reader.operations import (
    CHANGEABLE,
    ahead,
    as_tuple,
    binary,
    boolean,
    contains,
    extreme,
    flag_of,
    item,
    lazily,
    length,
    ranged,
    sliced,
    some,
)
from diffvt_proofs.usercode.reader.sequences import (
    KEEPS_STATE,
    MAX_TABLE,
    List,
    Long,
    Maybe,
    Stream,
    Stretch,
    age,
    are_alike,
    at,
    built,
    concatenated,
    equal,
    freeze,
    is_long,
    merge,
    pieces,
    row,
    size,
)
from diffvt_proofs.usercode.reader.state import run

_WRITERS = (
    "append appendleft extend extendleft insert pop popleft popitem remove discard clear sort reverse rotate "
    "add update subtract setdefault difference_update intersection_update symmetric_difference_update"
)
WRITERS = set(_WRITERS.split())
_DATA: tuple[type, ...] = (str, bytes, tuple, range, frozenset, int, float, np.integer, slice, *CHANGEABLE)
_NOTHING: Any = object()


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


def _zip(*given: Any, strict: bool = False) -> Any:
    def zipped() -> Any:
        sizes, columns = zip(*(ahead(functools.partial(_column, items)) for items in given), strict=True)
        for other in sizes[1:] if strict else ():
            run().require(truth(other == sizes[0]), ValueError("the lengths differ"))
        turns = functools.reduce(functools.partial(extreme, pick=min), (s for s in sizes if s is not None))
        return built(turns, lambda k: tuple(column(k) for column in columns))

    return lazily(zipped) if any(map(is_long, given)) else Stream(zip(*given, strict=strict))


def _zip_longest(*given: Any, fillvalue: Any = None) -> Stream:
    def zipped() -> Any:
        rows = [ahead(functools.partial(row, items)) for items in given]
        turns = functools.reduce(functools.partial(extreme, pick=max), map(size, rows))
        return row(_zip(*(concatenated(r, built(turns - size(r), lambda _: fillvalue)) for r in rows)))

    is_any_long = any(map(is_long, given))
    return lazily(zipped) if is_any_long else Stream(itertools.zip_longest(*given, fillvalue=fillvalue))


def _column(items: Any) -> tuple[Any, Callable[[Any], Any]]:
    """Its size, which is None if it has no end; and its item at each position."""
    if type(items) is Stream and items.nth and not items.is_begun:
        next(items)
        return None, items.nth
    if type(items) is range:  # It may be far too long to list.
        return len(items), lambda k: items.start + k * items.step
    return size(found := row(items)), functools.partial(at, found)


def _endless(real: Any, nth: Callable[..., Any]) -> Callable[..., Stream]:
    """Given constants alone, the iterator can be zipped with a sequence of unknown length."""

    def stand_in(*given: Any, **options: Any) -> Stream:
        stream = Stream(real(*given, **options))
        is_constant = all(type(value) in (int, tuple, range) for value in given)
        if is_constant and not options and not (real is itertools.repeat and given[1:]):
            stream.nth = lambda k: nth(k, *given)
        return stream

    return stand_in


def _along(real: Any, long: Callable[..., Any]) -> Callable[..., Stream]:
    """An iterator over one sequence: the real one, or else the row that `long` makes of a row."""

    def stand_in(iterable: Any, *rest: Any, **options: Any) -> Stream:
        if is_long(iterable):
            return lazily(lambda: long(row(iterable), *rest, **options))
        return Stream(real(iterable, *rest, **options))

    return stand_in


def _reversed(items: Any) -> Stream:
    if type(items) is List and is_long(items):  # Python takes its length now, and its items later.
        items.frozen = Undecided("a list of unknown length is changed after `reversed`")
    return _along(reversed, lambda long: sliced(long, slice(None, None, -1)))(items)


def _accumulated(items: Any, func: Any = None, *, initial: Any = None) -> Any:
    step = func or functools.partial(binary, operator.add)
    first = item(items, 0, None) if initial is None and func is None else None
    if is_integer(first) and kinds(step(0, first)) == kinds(first):  # Then it may as well start from 0.
        after = scanned(items, 0, step)
        return built(size(items), lambda k: after(k + 1))
    if initial is None:
        initial, items = item(items, 0, None), sliced(items, slice(1, None))
    return built(size(items) + 1, scanned(items, initial, step))


def _map(function: Any, *given: Any) -> Stream:
    if len(given) == 1:
        return _changed(given[0], lambda value: (True, call(function, value)))
    return _changed(_zip(*given), lambda values: (True, call(function, *values)))


def _changed(items: Any, change: Callable[[Any], tuple[Any, Any]]) -> Stream:
    return Stream(mapped(items, change, "map"), is_long(items))


def _chain(parts: Any) -> Stream:
    if type(parts) in (tuple, List) and not is_long(parts) and any(map(is_long, parts)):
        return Stream((piece for part in parts for piece in pieces(part)), is_long=True)
    return Stream(itertools.chain.from_iterable(parts))


def _gathered(items: Any) -> Iterator[Any]:
    """Pieces that are used only once all have been taken. An iterator must not change one meanwhile."""
    for piece in pieces(items):
        if type(items) is Stream and not is_integer(piece):
            freeze(piece, None)
        yield piece


def _sum(items: Any, /, start: Any = 0) -> Any:
    def plain(piece: Any) -> Any:
        """An item that may be absent is a term that may be 0."""
        if type(piece) is Maybe and is_integer(piece.value) and is_integer(start):
            return merge(piece.flag, piece.value, 0, "sum")
        return piece

    found = list(map(plain, _gathered(items)))
    if float in map(type, (start, *found)):  # Python adds those more exactly than + does.
        return sum(Stream(iter(found)), start)
    return folded(Stream(iter(found)), start, functools.partial(binary, operator.add))


def _extreme(pick: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    items = arguments[0] if len(arguments) == 1 else arguments
    if "key" in options:
        return pick(items, **options)
    found = list(_gathered(items))
    values = (p.items.value if type(p) is Stretch else p.value if type(p) is Maybe else p for p in found)
    is_plain = all(kinds(value) <= {int, bool} for value in values)  # Else a tie must go to the first.
    for piece in (*found[:1], *found[-1:]):  # Start from an item that is certain to be there.
        if type(piece) is Stretch:
            last = made(piece.items.turns - 1)
            flag, first = piece.items.turn(0 if same(piece.items.flag, 1) else last)
            flag &= truth(last >= 0)
        else:
            flag, first = (0, None) if type(piece) is Maybe else (1, piece)
        if same(flag, 1) and (piece is found[0] or (is_plain and kinds(first) == INT)):
            rest = found[1:] if first is found[0] else found
            return folded(Stream(iter(rest)), first, functools.partial(extreme, pick=pick))
    return pick(Stream(iter(found)), **options)


def _reduce(function: Any, items: Any, initial: Any = _NOTHING) -> Any:
    if initial is _NOTHING and is_long(items):
        whole = row(items)
        initial, items = item(whole, 0, None), lazily(lambda: sliced(whole, slice(1, None)))
    elif initial is _NOTHING and (initial := next(items := Stream(pieces(items)), _NOTHING)) is _NOTHING:
        raise TypeError("reduce() of empty iterable with no initial value")
    return folded(items, initial, functools.partial(call, function))


def _count(items: Any, value: Any) -> Any:
    return folded(items, 0, lambda total, member: total + made(equal(member, value)))


def _get(table: Any, key: Any, default: Any = None) -> Any:
    if type(key) is not Integer or len(table) > MAX_TABLE:
        return table.get(key, default)
    result = default
    for name, entry in table.items():
        result = merge(equal(key, name), entry, result, "get")
    return result


def _grouped(*arguments: Any, **options: Any) -> Stream:
    return Stream((key, Stream(group)) for key, group in itertools.groupby(*arguments, **options))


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


def _named(module: Any, names: str) -> list[Any]:
    return [getattr(module, name) for name in names.split()]


def _public(module: ModuleType) -> list[Any]:
    return [value for name, value in vars(module).items() if name[0] != "_" and callable(value)]


_THEMSELVES = [
    *_named(
        builtins, "abs bin bytes chr dict divmod float frozenset hex next ord pow round set slice sorted str"
    ),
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
    **{real: _refusing(real.__name__) for real in _WITHOUT_EFFECTS},
    **{real: functools.partial(_on_constant, real) for real in _named(np, "ceil floor log log2 sqrt")},
    **{to: Conversion(to) for to in _NUMBER_TYPES},
    **{real: functools.partial(binary, real) for real in _named(operator, "add sub mul")},
    **{real: functools.partial(_in_place, real) for real in IN_PLACE},
    **arrays.STAND_INS,
    all: lambda items: boolean(1 - some(items, lambda value: 1 - flag_of(value))),
    any: lambda items: boolean(some(items)),
    enumerate: _along(
        enumerate,
        lambda items, start=0: built(size(items), lambda k: (k + made(number(start)), at(items, k))),
    ),
    filter: lambda test, items: _changed(items, lambda v: (flag_of(v if test is None else call(test, v)), v)),
    iter: lambda items: items if type(items) is Stream else Stream(pieces(items), is_long(items)),
    len: length,
    list: lambda items=(): List.of(items),
    map: _map,
    max: functools.partial(_extreme, max),
    min: functools.partial(_extreme, min),
    print: lambda *_, **__: None,
    range: ranged,
    reversed: _reversed,
    sum: _sum,
    tuple: as_tuple,
    zip: _zip,
    functools.reduce: _reduce,
    itertools.accumulate: _along(itertools.accumulate, _accumulated),
    itertools.chain: lambda *parts: _chain(parts),
    itertools.compress: lambda *given: _changed(_zip(*given), lambda pair: (flag_of(pair[1]), pair[0])),
    itertools.count: _endless(itertools.count, lambda k, start=0, step=1: start + k * step),
    itertools.cycle: _endless(itertools.cycle, lambda k, items: at(tuple(items), k % len(items))),
    itertools.groupby: _grouped,
    itertools.islice: _along(itertools.islice, lambda items, *ends: sliced(items, slice(*ends))),
    itertools.pairwise: _along(
        itertools.pairwise, lambda items: row(_zip(items, sliced(items, slice(1, None))))
    ),
    itertools.repeat: _endless(itertools.repeat, lambda k, value: value),
    itertools.starmap: lambda function, items: _changed(items, lambda v: (True, call(function, *v))),
    itertools.tee: lambda *given: tuple(map(Stream, itertools.tee(*given))),
    itertools.zip_longest: _zip_longest,
    operator.contains: lambda items, value: boolean(contains(items, value)),
    operator.eq: lambda a, b: compared(operator.eq, a, b),
    operator.getitem: lambda items, key: item(items, key, "getitem"),
    operator.ne: lambda a, b: compared(operator.ne, a, b),
    operator.not_: lambda value: boolean(1 - flag_of(value)),
    operator.truth: lambda value: boolean(flag_of(value)),
}


def compared(function: Callable[[Any, Any], Any], a: Any, b: Any) -> Any:
    if function in (operator.eq, operator.ne) and are_alike(a, b):
        return boolean(equal(a, b) if function is operator.eq else 1 - equal(a, b))
    return binary(function, a, b)


def call(function: Any, /, *arguments: Any, **options: Any) -> Any:
    """What a real function returns becomes one of the reader's values."""
    result = function(*arguments, **options)
    if type(result) is list:
        return List(result)
    if isinstance(result, np.ndarray):
        raise Undecided("a NumPy scalar meets a sequence")
    if function in (dict, collections.deque):
        age((*arguments, *options.values()), -1)
    return Stream(result) if isinstance(result, Iterator) and type(result) is not Stream else result


def before_change(container: Any, *stored: Any) -> None:
    """A dictionary, a set or a deque cannot be changed under a condition."""
    if type(container) not in CHANGEABLE and isinstance(container, CHANGEABLE):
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
        return _chain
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
