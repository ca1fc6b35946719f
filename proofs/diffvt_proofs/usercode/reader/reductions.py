"""Stand-ins for the functions that make one value of all the items."""

import functools
import operator
from collections.abc import Callable, Iterator
from typing import Any

from diffvt_proofs.symbolic.unbounded.expressions import same
from diffvt_proofs.usercode.reader.folds import folded
from diffvt_proofs.usercode.reader.integers import (
    INT,
    is_integer,
    kinds,
    made,
    truth,
)
from diffvt_proofs.usercode.reader.operations import (
    ahead,
    binary,
    boolean,
    call,
    extreme,
    flag_of,
    item,
    lazily,
    sliced,
    some,
)
from diffvt_proofs.usercode.reader.sequences import (
    Maybe,
    Stream,
    Stretch,
    freeze,
    is_long,
    merge,
    pieces,
    row,
)

_NOTHING: Any = object()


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

    if type(items) is Stream:
        freeze(start, None)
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
        whole = ahead(functools.partial(row, items))
        initial, items = item(whole, 0, None), lazily(lambda: sliced(whole, slice(1, None)))
    elif initial is _NOTHING and (initial := next(items := Stream(pieces(items)), _NOTHING)) is _NOTHING:
        raise TypeError("reduce() of empty iterable with no initial value")
    return folded(items, initial, functools.partial(call, function))


STAND_INS: dict[Any, Any] = {
    all: lambda items: boolean(1 - some(items, lambda value: 1 - flag_of(value))),
    any: lambda items: boolean(some(items)),
    max: functools.partial(_extreme, max),
    min: functools.partial(_extreme, min),
    sum: _sum,
    functools.reduce: _reduce,
}
