"""Stand-ins for the functions that make iterators. Over a sequence of unknown length, each makes a row."""

import functools
import itertools
import operator
from collections.abc import Callable
from typing import Any

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.usercode.reader.folds import mapped, scanned
from diffvt_proofs.usercode.reader.integers import (
    is_integer,
    kinds,
    made,
    number,
    truth,
)
from diffvt_proofs.usercode.reader.operations import (
    ahead,
    binary,
    call,
    extreme,
    flag_of,
    item,
    lazily,
    sliced,
)
from diffvt_proofs.usercode.reader.sequences import (
    List,
    Stream,
    at,
    built,
    concatenated,
    is_long,
    pieces,
    row,
    size,
)
from diffvt_proofs.usercode.reader.state import run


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


def chained(parts: Any) -> Stream:
    if type(parts) in (tuple, List) and not is_long(parts) and any(map(is_long, parts)):
        return Stream((piece for part in parts for piece in pieces(part)), is_long=True)
    return Stream(itertools.chain.from_iterable(parts))


def _grouped(*arguments: Any, **options: Any) -> Stream:
    groups, root = itertools.groupby(*arguments, **options), Stream(iter(()))
    return Stream(((key, Stream(group, root=root)) for key, group in groups), root=root)


def _tee(items: Any, /, *copies: Any) -> tuple[Stream, ...]:
    if type(items) is Stream and items.root:  # Python copies one of its own, and does not advance it.
        raise Undecided("`tee` is given an iterator that `tee` or `groupby` made; use a list")
    root = Stream(iter(()))
    return tuple(Stream(copy, root=root) for copy in itertools.tee(items, *copies))


def _next(*given: Any) -> Any:
    """StopIteration itself would end whichever of the reader's own loops it met."""
    try:
        return next(*given)
    except StopIteration:
        raise RuntimeError("`next` finds no item") from None


STAND_INS: dict[Any, Any] = {
    enumerate: _along(
        enumerate,
        lambda items, start=0: built(size(items), lambda k: (k + made(number(start)), at(items, k))),
    ),
    filter: lambda test, items: _changed(items, lambda v: (flag_of(v if test is None else call(test, v)), v)),
    iter: lambda items: items if type(items) is Stream else Stream(pieces(items), is_long(items)),
    map: _map,
    next: _next,
    reversed: _reversed,
    zip: _zip,
    itertools.accumulate: _along(itertools.accumulate, _accumulated),
    itertools.chain: lambda *parts: chained(parts),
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
    itertools.tee: _tee,
    itertools.zip_longest: _zip_longest,
}
