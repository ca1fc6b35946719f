"""The NumPy that users' code may use on symbols: one-dimensional arrays of integers or booleans."""

import operator
from collections.abc import Callable, Iterator
from functools import partial
from itertools import accumulate, product
from typing import Any, NoReturn

import numpy as np

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.usercode.reader import integers
from diffvt_proofs.usercode.reader.folds import folded, scanned
from diffvt_proofs.usercode.reader.integers import Integer, Kinds, apply, cast, is_integer, kinds, truth
from diffvt_proofs.usercode.reader.operations import (
    boolean,
    extreme,
    is_open,
    item,
    ranged,
    sliced,
    some,
)
from diffvt_proofs.usercode.reader.sequences import (
    List,
    Long,
    Stretch,
    at,
    built,
    concatenated,
    merge,
    pieces,
    row,
    size,
)
from diffvt_proofs.usercode.reader.state import run

ATTRIBUTES = {"all", "any", "astype", "copy", "cumsum", "dot", "max", "min", "shape", "size", "sum", "tolist"}


def _each(items: Any, change: Callable[[Any], Any]) -> Any:
    return (
        built(size(items), lambda k: change(at(items, k)))
        if type(items) is Long
        else tuple(map(change, items))
    )


def _adds_kinds(piece: Any) -> Kinds:
    """A stretch that is empty does nothing to an array's type, as a boolean does nothing."""
    if type(piece) is not Stretch:
        return kinds(piece)
    is_there = truth(size(piece.items) > 0) is True
    return kinds(piece.items.value) | (Kinds() if is_there else integers.BOOL)


class Array:
    """Elements of one NumPy type. Slices of a real array share its memory, so this one cannot be changed."""

    __array_ufunc__ = None
    __hash__ = None  # type: ignore[assignment]

    def __bytes__(self) -> NoReturn:
        raise Undecided("the bytes of a NumPy array are not followed")

    def __init__(self, items: Any, dtype: Any = None) -> None:
        if not isinstance(items, Array | List | Long | tuple | range):
            raise Undecided("only one-dimensional NumPy arrays of integers are followed")
        given = row(items)
        found = list(pieces(items if type(given) is Long else given))
        examples = [p.items.value if type(p) is Stretch else p for p in found]
        if not all(map(is_integer, examples)):
            raise Undecided("only one-dimensional NumPy arrays of integers are followed")
        if dtype is None and type(items) is Array:
            dtype = items.kind
        elif dtype is None:
            possible = (
                {np.result_type(*case) for case in product(*set(map(_adds_kinds, found)))}
                if examples
                else {float}
            )
            if len(possible) > 1 or truth(size(given) > 0) is not True:
                raise Undecided("the type of a NumPy array depends on the word; give its dtype")
            (dtype,) = possible
        self.kind: type = np.dtype(dtype).type
        if not issubclass(self.kind, np.integer | np.bool_):
            raise Undecided("only NumPy arrays of integers are followed; give dtype=int")
        self.row = _each(given, lambda value: cast(value, self.kind))

    @property
    def size(self) -> Any:
        return size(self.row)

    @property
    def shape(self) -> tuple[Any]:
        return (self.size,)

    def __len__(self) -> int:
        return len(self.row)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.row)

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, slice):
            return Array(sliced(self.row, key), self.kind)
        if not is_integer(key) or kinds(key) & integers.FLAGS:
            raise Undecided(
                "a NumPy array is indexed by other than an integer or a slice; multiply by a mask"
            )
        return item(self.row, key, "array")

    def dot(self, other: Any) -> Any:
        other = Array(other)
        run().require(truth(self.size == other.size), ValueError("the lengths differ"))
        products = _elementwise("mul", self, other)
        return folded(products, products.kind(0), partial(_scalar, "add"))

    def astype(self, dtype: Any) -> "Array":
        return Array(self, dtype or float)

    def copy(self) -> "Array":
        return self

    def tolist(self) -> List:
        return List.of(_each(self.row, lambda value: cast(value, bool if self.kind is np.bool_ else int)))

    def _widened(self, axis: Any, dtype: Any) -> "Array":
        return Array(self, np.zeros(1, self.kind).sum(axis, dtype).dtype)

    def cumsum(self, axis: Any = None, dtype: Any = None) -> "Array":
        wide, add = self._widened(axis, dtype), partial(_scalar, "add")
        if type(wide.row) is tuple:
            return Array(tuple(accumulate(wide, add)), wide.kind)
        after = scanned(wide.row, wide.kind(0), add)
        return Array(built(self.size, lambda k: after(k + 1)), wide.kind)

    def sum(self, axis: Any = None, dtype: Any = None) -> Any:
        if type(axis) is tuple:
            raise Undecided("the axis of a NumPy sum must be an integer")
        return folded(wide := self._widened(axis, dtype), wide.kind(0), partial(_scalar, "add"))

    def any(self) -> Any:
        return cast(boolean(some(self)), np.bool_)

    def all(self) -> Any:
        return cast(boolean(1 - some(self, lambda value: 1 - truth(value))), np.bool_)

    def max(self) -> Any:
        return folded(self, self[0], partial(extreme, pick=max))

    def min(self) -> Any:
        return folded(self, self[0], partial(extreme, pick=min))

    def _refuse(self, *_: Any) -> NoReturn:
        raise Undecided("a NumPy array is divided, or used as a truth value or as text")

    def __setitem__(self, key: Any, value: Any) -> NoReturn:
        raise Undecided("a NumPy array is changed in place; fill a list, or use numpy.append or numpy.where")

    __matmul__ = __rmatmul__ = dot
    __bool__ = __str__ = __repr__ = __format__ = __truediv__ = __rtruediv__ = _refuse


def _scalar(name: str, *operands: Any) -> Any:
    """Known numbers go the same way, so that one which overflows is refused, too."""
    return apply(name, *(Integer(integers.number(value), kinds(value)) for value in operands))


def _broadcast(operands: Any, function: Callable[..., Any]) -> Any:
    rows = [operand.row for operand in operands if type(operand) is Array]
    longest = next((items for items in rows if type(items) is Long or len(items) != 1), rows[0])
    for items in rows:
        if type(items) is Long or len(items) != 1:
            run().require(truth(size(items) == size(longest)), ValueError("the lengths differ"))
    return built(
        size(longest), lambda k: function(*(at(a.row, k) if type(a) is Array else a for a in operands))
    )


def _kind(function: Callable[..., Any], operands: Any) -> Any:
    """The same operation on real arrays gives the type. That of a square may be unlike other powers'."""
    cases = [
        [np.ones(1, a.kind)] if type(a) is Array else [kind(v) for kind in kinds(a) for v in (1, 2)]
        for a in operands
    ]
    if len(possible := {function(*case).dtype for case in product(*cases)}) > 1:
        raise Undecided("the type of a NumPy array depends on the word; convert with int(...)")
    return possible.pop()


def _elementwise(name: str, *operands: Any) -> Array:
    arrays = [operand if is_integer(operand) else Array(operand) for operand in operands]
    return Array(_broadcast(arrays, partial(_scalar, name)), _kind(integers.OPERATORS[name], arrays))


integers.install(Array, _elementwise)


def _ufunc(real: Any, name: str, a: Any, b: Any) -> Any:
    if not (is_integer(a) and is_integer(b)):
        return _elementwise(name, a, b)
    kind = _kind(real, (a, b)).type
    return _scalar(name, cast(a, kind), cast(b, kind))


def _method(name: str, a: Any, /, *others: Any, **options: Any) -> Any:
    return getattr(Array(a), name)(*others, **options)


def _concatenate(parts: Any) -> Array:
    arrays, joined = [Array(part) for part in parts], ()
    kind = np.result_type(*(array.kind for array in arrays))
    for array in arrays:
        joined = concatenated(joined, Array(array, kind).row)
    return Array(joined, kind)


def _append(*parts: Any) -> Array:
    first, second = ((part,) if is_integer(part) else part for part in parts)
    return _concatenate([first, second])


def _diff(a: Any, *, prepend: Any = None, append: Any = None) -> Array:
    a = Array(a if prepend is None else _append(prepend, a))
    a = a if append is None else _append(a, append)
    return _elementwise("ne" if a.kind is np.bool_ else "sub", a[1:], a[:-1])


def _roll(a: Any, shift: int) -> Array:
    a, shift = Array(a), operator.index(shift)
    return Array(built(a.size, lambda k: at(a.row, (k - shift) % a.size)), a.kind)


def _where(condition: Any, yes: Any, no: Any) -> Array:
    operands = [Array(condition), *(side if is_integer(side) else Array(side) for side in (yes, no))]
    chosen = _broadcast(operands, lambda flag, a, b: merge(truth(flag), a, b, "where"))
    return Array(chosen, _kind(np.where, operands))


def _arange(*ends: Any, dtype: Any = None) -> Array:
    if not is_open(*ends):
        return from_array(np.arange(*map(_plain, ends), dtype=dtype))
    if any(kinds(end) - Kinds({int, np.int64}) for end in ends):
        raise Undecided("numpy.arange is given something other than plain integers")
    return Array(ranged(*ends), dtype or np.int64)


def _plain(value: Any) -> Any:
    if type(value) is Integer:
        raise Undecided("the size of a NumPy array depends on the symbols")
    return value


def _filled(value: int, turns: Any, dtype: Any = None) -> Array:
    return Array(built(extreme(turns, 0, max), lambda _: value), dtype or float)


def from_array(array: Any) -> Array:
    return Array(tuple(array.tolist()), array.dtype)


def _as_listed(name: str, stand_in: Callable[..., Any]) -> Callable[..., Any]:
    def function(*arguments: Any, **options: Any) -> Any:
        try:
            return stand_in(*arguments, **options)
        except TypeError:
            raise Undecided(f"numpy.{name} is followed only in its simplest form, with no axis") from None

    return function


_UFUNCS = {np.add: "add", np.subtract: "sub", np.multiply: "mul", np.mod: "mod", np.bitwise_xor: "xor"}
_FUNCTIONS: dict[Any, Callable[..., Any]] = {
    np.array: Array,
    np.asarray: Array,
    np.arange: _arange,
    np.zeros: partial(_filled, 0),
    np.ones: partial(_filled, 1),
    **{
        getattr(np, name): partial(_method, name)
        for name in ("sum", "cumsum", "dot", "any", "all", "max", "min")
    },
    **{real: partial(_ufunc, real, name) for real, name in _UFUNCS.items()},
    np.size: lambda a: Array(a).size,
    np.inner: lambda a, b: Array(a).dot(b),
    np.diff: _diff,
    np.append: _append,
    np.concatenate: _concatenate,
    np.roll: _roll,
    np.flip: lambda a: Array(a)[::-1],
    np.where: _where,
    np.abs: lambda a: _elementwise("abs", Array(a)),
    np.count_nonzero: lambda a: cast(Array(a, bool).sum(), type(np.count_nonzero([1]))),
}
STAND_INS = {real: _as_listed(real.__name__, stand_in) for real, stand_in in _FUNCTIONS.items()}
