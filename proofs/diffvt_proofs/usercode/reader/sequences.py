"""Lists, sequences of unknown length and iterators, and how two values of any kind are joined.

A list or an iterator gives *pieces*: an item, a `Maybe` that is there only under a condition, or a `Stretch`.
A *row* is a tuple or a `Long`.
"""

from collections import Counter, UserList, deque
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import reduce
from itertools import takewhile
from typing import Any, NamedTuple, NoReturn

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.arithmetic import Arithmetic, bounds_of
from diffvt_proofs.symbolic.unbounded.expressions import Expression, Rewrite, same, table, variable
from diffvt_proofs.usercode.reader.integers import Integer, either, is_integer, kinds, made, number, truth
from diffvt_proofs.usercode.reader.state import Condition, Lost, Unjoinable, every, now, refuse, run

MAX_TABLE = 256
MAX_TURNS = 20_000
"""Of a loop that some words have left, or of an iterator if n is unknown."""

KEEPS_STATE = "it changes a container that outlives the call, so it may keep state"


def unknown_length(*_: Any) -> NoReturn:
    raise Undecided(
        "this needs every item of a sequence of unknown length; use a loop, slices, +, `sum`, `any` or `all`"
    )


class Maybe(NamedTuple):
    flag: Any
    value: Any
    conditions: tuple[Condition, ...] = ()
    """Those under which it was appended."""


class Optional:
    """The value if the flag is 1, else None."""

    def __init__(self, flag: Any, value: Any) -> None:
        self.flag, self.value = flag, value

    def resolved(self) -> Any:
        """On this path."""
        return self.value if Integer(self.flag) else None

    def __eq__(self, other: object) -> Any:
        return self.resolved() == other

    def __ne__(self, other: object) -> Any:
        return self.resolved() != other

    def __bool__(self) -> bool:
        return bool(self.resolved())

    def __hash__(self) -> int:
        return hash(self.resolved())

    def __repr__(self) -> str:
        raise Undecided("a value that may be None is turned into text")


@dataclass(frozen=True, eq=False)
class Long:
    """For each index below `turns`, the value if the flag is 1. `kind` is the type that Python would have."""

    index: Any
    turns: Any
    value: Any
    flag: Any = 1
    kind: type = tuple

    def turn(self, k: Any) -> tuple[Any, Any]:
        rewrite = Rewrite({self.index: number(k)})
        return rewrite(self.flag), put(self.value, rewrite)

    def at(self, k: Any) -> Any:
        size(self)
        return self.turn(k)[1]

    def __iter__(self) -> Iterator[Any]:
        return certain(pieces(self))

    __len__ = __eq__ = __hash__ = __repr__ = unknown_length


class Stretch(NamedTuple):
    items: Long


def put(value: Any, rewrite: Rewrite) -> Any:
    """The value with its variables replaced."""
    match value:
        case Integer():
            return made(rewrite(value.number), value.kinds)
        case tuple():
            return tuple(put(item, rewrite) for item in value)
        case Optional():
            return merge(rewrite(value.flag), put(value.value, rewrite), None, None)
        case Long():
            index = variable("index", turns := rewrite(value.turns))
            flag, item = value.turn(Integer(index))
            return tidy(Long(index, turns, put(item, rewrite), rewrite(flag), value.kind))
        case List():
            freeze(value, None)
            return List.of(put(row(value), rewrite), value.frozen)
    if value is None or is_integer(value) or isinstance(value, str | bytes | float | range | Lost):
        return value
    raise Undecided("a sequence of unknown length may hold only integers, and tuples or lists of them")


def tidy(long: Long) -> Any:
    is_short = type(long.turns) is not Expression and same(long.flag, 1) and long.kind is tuple
    return tuple(map(long.at, range(long.turns))) if is_short else long


def built(turns: Any, item: Callable[[Any], Any]) -> Any:
    """The row of item(0), item(1), …"""
    if type(number(turns)) is not Expression:
        return tuple(map(item, range(turns)))
    index = variable("index", turns.number)
    return Long(index, turns.number, item(Integer(index)))


class List(UserList[Any]):
    """A write under conditions that are newer than the list takes effect only where they hold."""

    def __init__(self, items: Iterable[Any] = ()) -> None:
        self.pieces, self.born = list(items), now()
        self.is_ragged, self.settlings = False, 0
        self.frozen: Undecided | None = None
        self.filler: Any = None
        """While a loop of unknown length fills it, this takes its reads and its writes."""

    @staticmethod
    def of(items: Any, frozen: Undecided | None = None) -> "List":
        made = List(pieces(items))
        made.is_ragged = any(type(piece) in (Maybe, Stretch, Lost) for piece in made.pieces)
        made.frozen = frozen
        return made

    @property
    def data(self) -> list[Any]:  # type: ignore[override]
        """Its items on this path."""
        return list(certain(self.pieces)) if self.is_ragged else self.pieces

    def settled(self) -> list[Any]:
        """The same, to be changed. That moves the pieces, so no loop may be going through them."""
        if self.is_ragged:
            self.pieces, self.is_ragged, self.settlings = self.data, False, self.settlings + 1
        return self.pieces

    def __iter__(self) -> Iterator[Any]:
        return certain(_listed(self))

    def __reversed__(self) -> Iterator[Any]:
        """Python takes its length now, and its items later."""
        return (self[i] for i in takewhile(lambda i: i < len(self), reversed(range(len(self)))))

    def __add__(self, other: Any) -> "List":
        if type(other) is not List:
            raise TypeError("can only concatenate list to list")
        return List.of(Stream(iter([*pieces(self), *pieces(other)])))

    def __radd__(self, other: Any) -> NoReturn:
        raise TypeError(f"can only concatenate {type(other).__name__} to its like")

    def guard(self) -> list[Condition]:
        if self.frozen:
            raise self.frozen
        conditions = run().since(self.born)
        for condition in conditions:
            if condition.flag is None:
                refuse(condition, "a list is changed in this way")
        return conditions

    def append(self, item: Any) -> None:
        conditions = tuple(self.guard())
        age(item, self.born)
        while conditions and self.pieces and type(last := self.pieces[-1]) is Maybe:
            if last.conditions != (*conditions[:-1], conditions[-1].opposite):
                break
            item = merge(conditions[-1].flag, item, self.pieces.pop().value, conditions[-1].branch)
            conditions = conditions[:-1]
        self.is_ragged |= bool(conditions)
        self.pieces.append(Maybe(every(c.flag for c in conditions), item, conditions) if conditions else item)

    def extend(self, other: Any) -> None:
        """Python adds each item of an iterator before it asks for the next, which may read this list."""
        found: Any = pieces(other)
        if type(other) is not Stream:
            found = list(found)
        elif run().lengths:  # A stretch is made all at once.
            before, reason = dict(vars(self)), Undecided("a list is used by the iterator that extends it")
            self.pieces, self.is_ragged, self.frozen = [Lost(reason)], True, reason
            try:
                found = list(found)
            finally:
                vars(self).update(before)
        for piece in found:
            if type(piece) in (Maybe, Stretch):
                self.require_plain_write()
                self.pieces.append(piece)
                self.is_ragged = True
            else:
                self.append(piece)

    def __iadd__(self, other: Any) -> "List":
        self.extend(other)
        return self

    def __setitem__(self, key: Any, item: Any) -> None:
        conditions = self.guard()
        flag, branch = every(c.flag for c in conditions), conditions[-1].branch if conditions else "store"
        age(item, self.born)
        if not is_integer(key):
            self.require_plain_write()
            self.settled()[key] = item
        elif self.filler:
            self.filler.write(flag, key, item)
        elif is_long(self):
            old = row(self)
            place = position(old, key)
            new = built(size(old), lambda k: merge(flag & truth(k == place), item, at(old, k), branch))
            self.pieces, self.settlings = [Stretch(new)], self.settlings + 1
        elif type(key) is Integer and len(self.data) <= MAX_TABLE:
            place = position(tuple(self.settled()), key)
            self.pieces = [
                merge(flag & truth(place == k), item, old, branch) for k, old in enumerate(self.data)
            ]
        else:
            self.settled()[key] = merge(flag, item, self.data[key], branch)

    def require_plain_write(self, *items: Any) -> None:
        for condition in self.guard():
            refuse(condition, "a list is changed in this way")
        age(items, self.born)


def _plain_write(name: str) -> Callable[..., Any]:
    def write(self: List, *arguments: Any, **options: Any) -> Any:
        self.require_plain_write(*arguments)
        result = getattr(self.settled(), name)(*arguments, **options)
        return self if result is self.pieces else result

    return write


for _name in ("__delitem__", "__imul__", "insert", "pop", "remove", "clear", "reverse", "sort"):
    setattr(List, _name, _plain_write(_name))


class Stream:
    """An iterator. Once it has been advanced under a condition, it can go on only under that condition."""

    def __init__(self, source: Iterator[Any], is_long: bool = False, root: "Stream | None" = None) -> None:
        self.source, self.is_long, self.born = source, is_long, now()
        self.root = root
        """It keeps the `needs` of all the iterators that advance together."""

        self.needs: list[Condition] = []
        self.is_begun, self.taken = False, 0
        self.nth: Callable[[Any], Any] | None = None
        """Its item at any position, if it has no end."""

    def pieces(self) -> Iterator[Any]:
        if self.is_long and self.is_begun:
            raise Undecided("an iterator of unknown length is used twice; use slices, such as x[1:]")
        self.is_begun, root = True, self.root or self
        while True:
            for condition in root.needs:
                if not condition.is_active:
                    refuse(condition, "an iterator is used again after it was advanced")
            root.needs = needs = run().since(min(self.born, root.born))
            if any(condition.repeats for condition in needs):
                raise Undecided("an iterator is advanced within a loop of unknown length; use `zip`")
            if (piece := next(self.source, self)) is self:
                return
            for condition in needs:
                if condition.is_ahead:  # Its iterator may go on to change it.
                    freeze(piece, condition.branch)
                    if self.taken > MAX_TURNS and not run().lengths:
                        refuse(condition, "an iterator does not end")
            self.taken += 1
            self.is_long |= type(piece) is Stretch
            if run().lengths and self.taken > MAX_TURNS:
                raise Undecided(f"an iterator goes on past {MAX_TURNS:,} items; use `range` or `enumerate`")
            yield piece

    def __iter__(self) -> "Stream":
        return self

    def __next__(self) -> Any:
        return next(certain(self.pieces()))


_SEQUENCES = (tuple, List, Long, range)
_UNFREEZABLE = (Stream, dict, set, deque, Counter)


def age(value: Any, time: int) -> None:
    """What is stored in an older container is as old as that, and is then subject to its conditions."""
    if type(value) in (List, Stream):
        value.born = min(value.born, time)
    if type(value) is Stream or callable(value):
        run().stored.append((now(), time))
    for item in value.pieces if type(value) is List else value if isinstance(value, tuple) else ():
        age(item, time)


def freeze(value: Any, branch: Hashable) -> None:
    """A value that has been set aside, or copied, must stay as it is."""
    reason = Unjoinable(branch, "a container is changed after a branch on the symbols chose or returned it")
    if type(value) is List:
        value.frozen = value.frozen or reason
    elif callable(value) or (type(value) in _UNFREEZABLE and id(value) not in run().read_only):
        raise reason
    for item in value.pieces if type(value) is List else value if isinstance(value, tuple) else ():
        freeze(item, branch)
    if type(value) in (Optional, Long):
        freeze(value.value, branch)


def pieces(value: Any) -> Iterator[Any]:
    if type(value) is Stream:
        return value.pieces()
    if type(value) is List:
        return _listed(value)
    if type(value) is Long:
        return (
            iter([Stretch(value)]) if type(value.turns) is Expression else map(value.at, range(value.turns))
        )
    if hasattr(value, "row"):
        return pieces(value.row)
    return iter(value)


def passed_on(items: Any) -> Any:
    """For a generator to hand on. What takes them will not know if they were taken ahead."""

    def checked() -> Iterator[Any]:
        for piece in items.pieces():
            if type(piece) is not Stretch:
                raise Undecided(
                    "a generator hands on single items of an iterator of unknown length; use a list"
                )
            yield piece

    return Stream(checked(), is_long=True) if type(items) is Stream and items.is_long else items


def _listed(items: List) -> Iterator[Any]:
    """By position, as Python does, since the list may change meanwhile."""
    i, settlings = 0, items.settlings
    while i < len(items.pieces):
        piece, i = items.pieces[i], i + 1
        yield piece.fail() if type(piece) is Lost else piece
        if items.settlings != settlings:
            raise Undecided("a list of unknown length is changed while a loop goes through it")


def certain(found: Iterable[Any]) -> Iterator[Any]:
    """Items alone. Each condition is followed one way at a time."""
    for piece in found:
        if type(piece) is Lost:
            piece.fail()
        if type(piece) is Stretch:
            unknown_length()
        if type(piece) is not Maybe or Integer(piece.flag):
            yield piece.value if type(piece) is Maybe else piece


def is_long(value: Any) -> bool:
    if type(value) is List:
        return value.is_ragged and any(type(piece) in (Stretch, Lost) for piece in value.pieces)
    if type(value) is Stream:
        return value.is_long
    return type(items := getattr(value, "row", value)) is Long and type(items.turns) is Expression


def row(value: Any) -> Any:
    if not is_long(value):
        return tuple(value)
    rows = [piece.items if type(piece) is Stretch else tuple(certain([piece])) for piece in pieces(value)]
    return reduce(concatenated, rows, ())


def concatenated(first: Any, second: Any) -> Any:
    if type(first) is tuple and type(second) is tuple:
        return first + second
    if (type(first) is tuple and not first) or (type(second) is tuple and not second):
        return replace(first if type(first) is Long else second, kind=tuple)
    cut = size(first)
    return built(
        cut + size(second),
        lambda k: choose(truth(k < cut), lambda: at(first, k), lambda: at(second, k - cut)),
    )


def size(items: Any) -> Any:
    if type(items) is Long and not same(items.flag, 1):
        raise Undecided(
            "positions in a filtered sequence are not followed; add up a condition times a weight"
        )
    return made(items.turns) if type(items) is Long else len(items)


def at(items: Any, k: Any) -> Any:
    """The item at a position that is in range wherever it matters."""
    if type(items) is Long:
        return items.at(k)
    if not isinstance(number(k), Arithmetic):
        return items[k % len(items)]
    if len(items) > MAX_TABLE:
        raise Undecided(f"a table that is read at an unknown place may have {MAX_TABLE} entries")
    if type(k.number) is Expression and len(items) > 2 and all(type(item) is int for item in items):
        return made(table(k.number, tuple(items)))
    return looked_up(k, dict(enumerate(items)), None)


def looked_up(key: Any, entries: dict[Any, Any], branch: Hashable) -> Any:
    """The entry of a key that is among them wherever it matters."""
    *others, (_, result) = entries.items()
    for name, entry in reversed(others):
        result = merge(equal(key, name), entry, result, branch)
    return result


def position(items: Any, key: Any) -> Any:
    """An index as Python reads it, counted from 0."""
    n, key = size(items), made(number(key))
    low, high = bounds_of(number(key))
    if type(n) is int and low >= 0 and high < n:
        return key
    run().require(truth(key >= -n) & truth(key < n), IndexError("index out of range"))
    return merge(truth(key < 0), key + n, key, None)


def equal(a: Any, b: Any) -> Any:
    """Like `a == b`, as a flag."""
    if not are_alike(a, b):
        require_no_broadcast(a, b)
        return truth(a == b)
    long, short = (row(a), tuple(b)) if is_long(a) else (row(b), tuple(a))
    is_as_long = truth(size(long) == len(short))
    return is_as_long is not False and every(
        [is_as_long, *(equal(at(long, k), v) for k, v in enumerate(short))]
    )


def require_no_broadcast(a: Any, b: Any) -> None:
    for items, other in ((a, b), (b, a)):
        if is_integer(other) and not kinds(other) <= {int, bool} and isinstance(items, _SEQUENCES):
            raise Undecided("a NumPy scalar meets a sequence")


def are_alike(a: Any, b: Any) -> bool:
    """Two tuples, or two lists."""
    first, second = (value.kind if type(value) is Long else type(value) for value in (a, b))
    return first is second and first in (tuple, List)


def decided(flag: Any, branch: Hashable) -> Any:
    """The flag; or its value on this path, if the branch is one that could not be joined."""
    if not isinstance(flag, Arithmetic):
        return bool(flag)
    return bool(Integer(flag)) if branch in run().forked or bounds_of(flag) != (0, 1) else flag


def choose(flag: Any, yes: Callable[[], Any], no: Callable[[], Any], branch: Hashable = None) -> Any:
    """Like `yes() if flag else no()`."""
    if type(flag := decided(flag, branch)) is bool:
        return yes() if flag else no()
    with run().under(flag, branch) as first:
        a = yes()
    with run().under(1 - flag, branch, first):
        b = no()
    return merge(flag, a, b, branch)


def presence(value: Any) -> tuple[Any, Any]:
    """A flag that is 0 where the value is None, and the value elsewhere."""
    return (value.flag, value.value) if type(value) is Optional else (int(value is not None), value)


def merge(flag: Any, yes: Any, no: Any, branch: Hashable) -> Any:
    """Like `yes if flag else no`, for two values of one shape, or for a value and None."""
    if yes is no:
        return yes
    if type(flag := decided(flag, branch)) is bool:
        return yes if flag else no
    if is_integer(yes) and is_integer(no):
        return either(flag, yes, no)
    if Lost in (type(yes), type(no)):
        return yes if type(yes) is Lost else no
    if yes is None or no is None or Optional in (type(yes), type(no)):
        (a, u), (b, v) = presence(yes), presence(no)
        if u is None or v is None:
            return Optional(flag & a, u) if v is None else Optional((1 - flag) & b, v)
        return Optional(truth(either(flag, made(a), made(b))), merge(flag, u, v, branch))
    if type(yes) is type(no) and type(yes) in (str, bytes) and yes == no:
        return yes
    if type(yes) is tuple and type(no) is tuple and len(yes) == len(no):
        return tuple(merge(flag, a, b, branch) for a, b in zip(yes, no, strict=True))
    if type(yes) is List and type(no) is List and not (yes.is_ragged or no.is_ragged):
        freeze((yes, no), branch)
        return List.of(merge(flag, tuple(yes), tuple(no), branch), yes.frozen)
    raise Unjoinable(branch, "a branch on the symbols gives two values of different shapes")
