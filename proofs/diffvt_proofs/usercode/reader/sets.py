"""Sets. The order of one depends on how it was built, so it is followed only where it is known."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NoReturn, cast

from diffvt_proofs.core.results import Undecided

SLOTS = 8
"""CPython's table has at least so many. A member with a smaller hash, which no other has, is in that slot."""


def unknown_order(*_: Any) -> NoReturn:
    raise Undecided("it may depend on the order of a set; use `sorted`, or a tuple")


class _Members:
    _order: tuple[Any, ...] | None = None
    """That of the real set, if this is a copy of one."""

    def __init__(self, items: Iterable[Any] = (), /) -> None:
        if isinstance(self, set):
            set.update(self, items)
        self._changes: int = getattr(items, "_changes", int(isinstance(items, set | frozenset)))
        """Those other than adding one member. After any, a member may be out of its slot."""

    def __iter__(self) -> Iterator[Any]:
        if not has_order(self):
            unknown_order()
        return self._while_unchanged(self._order or members(self), self._changes)

    def _while_unchanged(self, found: Sequence[Any], changes: int) -> Iterator[Any]:
        for i in range(len(found) + 1):
            if (len(cast(Any, self)), self._changes) != (len(found), changes):
                raise Undecided("a set is changed while a loop goes through it")
            yield from found[i : i + 1]

    __repr__ = unknown_order


class Set(_Members, set[Any]):
    def pop(self) -> Any:
        self._changes += 1
        return set.pop(self) if len(self) < 2 else unknown_order()


class FrozenSet(_Members, frozenset[Any]):
    pass


class ReadOnlySet(Set):
    """Not being of the type `Set` itself, it is refused where a set is changed."""


def members(items: Any) -> list[Any]:
    """In no order that Python need have."""
    return list((set if isinstance(items, set) else frozenset).__iter__(items))


def has_order(items: Any) -> bool:
    """False only of a set whose order is not known."""
    if not isinstance(items, set | frozenset) or not isinstance(items, _Members):
        return True
    if len(items) < 2 or items._order:
        return True
    return not items._changes and len({*map(hash, members(items))} & {*range(SLOTS)}) == len(items)


def copy_of(real: Any, taken: Callable[[Any], Any]) -> Any:
    order = tuple(map(taken, real))
    copy = (ReadOnlySet if type(real) is set else FrozenSet)(order)
    copy._order = order
    return copy


def adopted(value: Any) -> Any:
    """A set that an operation has made, as one of these. Anything else is left as it is."""
    return Set(value) if type(value) is set else FrozenSet(value) if type(value) is frozenset else value


def _making(real: Any) -> Callable[..., Any]:
    return lambda self, *others: adopted(real(self, *others))


def _changing(real: Any) -> Callable[..., Any]:
    def change(self: Set, *others: Any) -> Any:
        self._changes += 1
        return real(self, *others)

    return change


_OPERATORS = ("and", "or", "sub", "xor")
_JOINS = ("difference", "intersection", "symmetric_difference")
for _kind, _base in ((Set, set), (FrozenSet, frozenset)):
    for _name in ("copy", "union", *_JOINS, *(f"__{r}{name}__" for name in _OPERATORS for r in ("", "r"))):
        setattr(_kind, _name, _making(getattr(_base, _name)))
_UPDATES = ("update", *(f"{name}_update" for name in _JOINS), *(f"__i{name}__" for name in _OPERATORS))
for _name in ("clear", "discard", "remove", *_UPDATES):
    setattr(Set, _name, _changing(getattr(set, _name)))
