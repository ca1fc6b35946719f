"""Indexing, slicing, operators and searches, on any of the reader's values."""

import operator
from collections import Counter, deque
from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import product
from math import prod
from typing import Any

import numpy as np

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.arithmetic import Arithmetic, bounds_of, within
from diffvt_proofs.symbolic.unbounded.expressions import Expression, variable
from diffvt_proofs.usercode.reader.folds import folded, mapped, scanned
from diffvt_proofs.usercode.reader.integers import BOOL, Integer, is_integer, made, number, truth
from diffvt_proofs.usercode.reader.sequences import (
    MAX_TABLE,
    MAX_TURNS,
    List,
    Long,
    Maybe,
    Optional,
    Stream,
    Stretch,
    age,
    are_alike,
    at,
    built,
    concatenated,
    decided,
    equal,
    is_long,
    looked_up,
    merge,
    pieces,
    position,
    require_no_broadcast,
    row,
    size,
    tidy,
    unknown_length,
)
from diffvt_proofs.usercode.reader.state import Condition, Lost, Unjoinable, every, refuse, run

CHANGEABLE = (dict, set, deque, Counter)


def is_open(*values: Any) -> bool:
    """Whether any depends on an unknown n, or on a word of that length."""
    return any(type(value) is Integer and type(value.number) is Expression for value in values)


def length(items: Any) -> Any:
    if type(items) is Long or (type(items) is List and items.is_ragged):
        return folded(items, 0, lambda count, _: count + 1)
    return size(items.row) if hasattr(items, "row") else len(items)


def flag_of(value: Any) -> Any:
    """Like `bool(value)`."""
    if type(value) is Optional:
        return value.flag & flag_of(value.value)
    return truth(length(value) > 0) if type(value) in (List, Long) else truth(value)


def extreme(a: Any, b: Any, pick: Callable[..., Any]) -> Any:
    """`min` or `max` of two."""
    if not (is_integer(a) and is_integer(b)):
        return pick(a, b)
    best = merge(truth(b > a if pick is max else b < a), b, a, "extreme")
    bounds: Any = tuple(map(pick, bounds_of(number(a)), bounds_of(number(b))))
    return Integer(within(best.number, bounds), best.kinds) if type(best) is Integer else best


def count_of(start: Any, stop: Any, step: int) -> Any:
    """Like `len(range(start, stop, step))`."""
    span = (stop - start if step > 0 else start - stop) + abs(step) - 1
    return extreme(span, 0, max) // abs(step)


def ranged(*ends: Any) -> Any:
    if not is_open(*ends):
        return range(*ends)
    start, stop, step = (0, *ends, 1) if len(ends) == 1 else (*ends, 1)[:3]
    start, stop, step = made(number(start + 0)), made(number(stop + 0)), operator.index(step)
    index = variable("index", turns := number(count_of(start, stop, step)))
    return Long(index, turns, start + made(index) * step, kind=range)


def sliced(items: Any, key: slice) -> Any:
    """Of a row."""
    if type(items) is tuple and not is_open(key.start, key.stop):
        return items[key]
    n, step = size(items), 1 if key.step is None else operator.index(key.step)
    low, high = (0, n) if step > 0 else (-1, n - 1)

    def end(given: Any, default: Any) -> Any:
        if given is None:
            return default
        place = made(number(given)) if is_integer(given) else operator.index(given)
        return extreme(extreme(merge(truth(place < 0), place + n, place, None), low, max), high, min)

    start, stop = end(key.start, low if step > 0 else high), end(key.stop, high if step > 0 else low)
    return built(count_of(start, stop, step), lambda k: at(items, start + k * step))


def item(container: Any, key: Any, branch: Hashable) -> Any:
    """Like `container[key]`."""
    kind = type(container)
    if kind is List and container.filler and is_integer(key):
        return container.filler.read(key)
    last = container.pieces[-1:] if kind is List and type(key) is int and key == -1 else ()
    if last and type(last[0]) not in (Maybe, Stretch, Lost):
        return last[0]
    if type(key) is slice and kind in (tuple, List, Long):
        part = sliced(row(container), key)
        if kind is Long and container.kind is range:
            return replace(part, kind=range) if type(part) is Long else unknown_length()
        return List.of(part) if kind is List else part
    if (kind is Long or (kind is List and is_long(container))) and is_integer(key):
        return at(items := row(container), position(items, key))
    if kind in (tuple, List, range) and is_open(key):
        return at(items := tuple(container[: MAX_TABLE + 1]), position(items, key))
    if isinstance(container, dict) and is_open(*(key if type(key) is tuple else [key])):
        run().require(contains(container, key), KeyError())
        return looked_up(key, container, branch)
    if branch not in run().forked and (keys := _keys(key)):
        held = range(-len(container), len(container)) if kind in (tuple, List, range) else ()
        if all(k in (container if isinstance(container, dict) else held) for k in keys):
            with suppress(Unjoinable):
                return looked_up(key, {k: container[k] for k in keys}, branch)
    return container[key]


def _keys(key: Any) -> list[Any]:
    """The values that an unknown key can have, if they are few."""
    parts = key if type(key) is tuple else (key,)
    if Integer not in map(type, parts) or not all(map(is_integer, parts)):
        return []
    bounds = [bounds_of(number(part)) for part in parts]
    if prod(high - low + 1 for low, high in bounds) > MAX_TABLE:
        return []
    keys = product(*(range(int(low), int(high) + 1) for low, high in bounds))
    return list(keys) if type(key) is tuple else [k for (k,) in keys]


def binary(function: Callable[[Any, Any], Any], a: Any, b: Any) -> Any:
    if is_integer(a) and is_integer(b):
        return function(a, b)
    if type(a) is List and hasattr(b, "row"):  # An array takes over.
        return function(as_tuple(a), b)
    require_no_broadcast(a, b)
    for items, other in ((a, b), (b, a)):
        if function is operator.mul and is_open(other) and type(items) in (tuple, List) and len(items):
            return _repeated(items, other)
    if function is operator.add and all(
        type(v) is tuple or (type(v) is Long and v.kind is tuple) for v in (a, b)
    ):
        return concatenated(a, b)
    return function(a, b)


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
    if function in (dict, deque):
        age((*arguments, *options.values()), -1)
    return Stream(result) if isinstance(result, Iterator) and type(result) is not Stream else result


def _repeated(items: Any, times: Any) -> Any:
    cycle = tuple(items)
    repeated = built(extreme(times, 0, max) * len(cycle), lambda k: at(cycle, k % len(cycle)))
    return List.of(repeated) if type(items) is List else repeated


def some(items: Any, test: Callable[[Any], Any] = flag_of) -> Any:
    """Like `any(map(test, items))`, as a flag."""
    found: Any = False
    pending: Condition | None = None
    try:
        for turn, piece in enumerate(mapped(items, lambda value: (test(value), True), "some")):
            if type(piece) is Stretch:
                found |= truth(scanned(piece.items, False, lambda *_: True)(made(piece.items.turns)))
            elif type(piece) is not Maybe:
                return True
            else:
                found |= piece.flag
            if type(found := decided(found, None)) is bool and found:
                return True
            pending = pending or run().push(Condition(None, "some", allows_paths=True))
            if turn > MAX_TURNS:
                refuse(pending, "a search does not end")
    finally:
        run().remove([pending])
    return found


def contains(container: Any, value: Any) -> Any:
    """Like `value in container`, as a flag."""
    is_hashed = isinstance(container, dict | set | frozenset)
    is_unknown = Integer in map(type, value if type(value) is tuple else (value,))
    if type(container) is range and is_unknown and is_integer(value):
        low, high = sorted((container[0], container[-1])) if container else (1, 0)
        return every(map(truth, (value >= low, value <= high, (value - low) % abs(container.step) == 0)))
    if (
        isinstance(container, tuple | List | Long | Stream)
        or hasattr(container, "row")
        or (is_hashed and is_unknown)
    ):
        return some(container, lambda member: equal(member, value))
    return value in container


def boolean(flag: Any) -> Any:
    return made(flag, BOOL) if isinstance(flag, Arithmetic) else bool(flag)


def as_tuple(items: Any = ()) -> Any:
    return tidy(replace(found, kind=tuple)) if type(found := row(items)) is Long else found


def lazily(make: Callable[[], Any]) -> Stream:
    """An iterator over a row of unknown length, which is made when it is first asked for."""
    return Stream((piece for _ in [0] for piece in pieces(ahead(make))), is_long=True)


def ahead(take: Callable[[], Any], branch: Hashable = None) -> Any:
    """Take items that Python might never ask for. That may change nothing, and uses up each iterator."""
    with run().under(None, branch) as condition:
        condition.is_ahead = True
        return take()
