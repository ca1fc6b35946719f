"""Arrays of terms that behave as NumPy's do, wrap-around included, for the code around the kernels."""

import operator
from collections.abc import Callable, Iterator
from functools import reduce
from typing import Any

import numpy as np

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.arithmetic import bounds_of, select
from diffvt_proofs.symbolic.kernels.dialect import limits
from diffvt_proofs.symbolic.terms import Term, greatest, least, truth, variable

MEMORY = "memory"
"""How the name of a variable begins, if it stands for a cell that was never written."""

_ELEMENTWISE: dict[Any, Callable[..., Any]] = {
    np.add: operator.add,
    np.subtract: operator.sub,
    np.multiply: operator.mul,
    np.floor_divide: operator.floordiv,
    np.remainder: operator.mod,
    np.negative: operator.neg,
    np.right_shift: operator.rshift,
    np.left_shift: operator.lshift,
    np.bitwise_and: operator.and_,
    np.bitwise_or: operator.or_,
    np.bitwise_xor: operator.xor,
    np.less: operator.lt,
    np.less_equal: operator.le,
    np.greater: operator.gt,
    np.greater_equal: operator.ge,
    np.equal: operator.eq,
    np.not_equal: operator.ne,
    np.logical_and: lambda a, b: truth(a) & truth(b),
    np.logical_not: lambda a: 1 - truth(a),
    np.minimum: least,
    np.maximum: greatest,
    np.where: select,
}
_REARRANGING = (np.concatenate, np.hstack, np.column_stack, np.tile, np.repeat, np.broadcast_to)


def _operator(ufunc: Any) -> tuple[Any, Any, Any]:
    """The plain, reflected and in-place forms."""

    def in_place(self: "Array", other: Any) -> "Array":
        self[...] = _elementwise(ufunc, self, other)
        return self

    return lambda a, b: _elementwise(ufunc, a, b), lambda a, b: _elementwise(ufunc, b, a), in_place


class Array:
    """`cells` is a NumPy array of objects, so views, strides and overlaps are NumPy's own."""

    def __init__(self, cells: Any, dtype: Any) -> None:
        self.cells, self.dtype = cells, np.dtype(dtype)
        self.shape, self.ndim, self.size = cells.shape, cells.ndim, cells.size
        self.itemsize = self.dtype.itemsize

    def __len__(self) -> int:
        return self.shape[0]

    def __iter__(self) -> Iterator[Any]:
        return (self[i] for i in range(len(self)))

    def __getitem__(self, index: Any) -> Any:
        found = self.cells[_known(index)]
        return Array(found if isinstance(found, np.ndarray) else _cells(found), self.dtype)

    def __setitem__(self, index: Any, value: Any) -> None:
        self.cells[_known(index)] = _wrapped(_cells(value), self.dtype)[()]

    def __bool__(self) -> bool:
        return bool(self.cells.item())

    def __array__(self, *_: Any, **__: Any) -> Any:
        raise Undecided("symbols reach a part of NumPy that has no symbolic form")

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        return _elementwise(ufunc, *inputs) if method == "__call__" and not options else self.__array__()

    def __array_function__(self, function: Any, _: Any, arguments: Any, options: Any) -> Any:
        first, *rest = arguments
        if function is np.nonzero:
            return first.nonzero()
        if function not in _REARRANGING:
            return _elementwise(function, *arguments)
        if isinstance(first, Array):
            return Array(function(first.cells, *rest, **options), first.dtype)
        dtype = np.result_type(*map(_stand_in, first))
        return Array(function([_cells(item) for item in first], *rest, **options), dtype)

    @property
    def T(self) -> "Array":
        return Array(self.cells.T, self.dtype)

    def reshape(self, *shape: Any) -> "Array":
        return Array(self.cells.reshape(*shape), self.dtype)

    def copy(self) -> "Array":
        return Array(self.cells.copy(), self.dtype)

    def astype(self, dtype: Any, order: str = "C", copy: bool = True) -> "Array":
        return self if not copy and dtype == self.dtype else Array(_wrapped(self.cells, dtype), dtype)

    def nonzero(self) -> Any:
        return _known(self).nonzero()

    def item(self, index: int) -> Any:
        return self.cells.item(index)

    def fill(self, value: Any) -> None:
        self[...] = value

    def _fold(self, function: Callable[[Any, Any], Any], start: int, axis: int, dtype: Any) -> "Array":
        layers = np.moveaxis(self.cells, axis, 0)
        total = np.full(layers.shape[1:], start, object)
        return Array(
            _wrapped(reduce(lambda a, b: _each(function, a, _cells(b)), layers, total), dtype), dtype
        )

    def sum(self, axis: int, dtype: Any = None) -> "Array":
        return self._fold(operator.add, 0, axis, _stand_in(self).sum(dtype=dtype).dtype)

    def all(self, axis: int) -> "Array":
        return self._fold(_ELEMENTWISE[np.logical_and], 1, axis, bool)

    def __neg__(self) -> Any:
        return _elementwise(np.negative, self)

    def __invert__(self) -> Any:
        return (
            _elementwise(np.logical_not, self)
            if self.dtype == bool
            else (-1 - self.astype(int)).astype(self.dtype)
        )

    __add__, __radd__, __iadd__ = _operator(np.add)
    __sub__, __rsub__, __isub__ = _operator(np.subtract)
    __mul__, __rmul__, __imul__ = _operator(np.multiply)
    __floordiv__, __rfloordiv__, __ifloordiv__ = _operator(np.floor_divide)
    __mod__, __rmod__, __imod__ = _operator(np.remainder)
    __and__, __rand__, __iand__ = _operator(np.bitwise_and)
    __or__, __ror__, __ior__ = _operator(np.bitwise_or)
    __rshift__, __rrshift__, __irshift__ = _operator(np.right_shift)
    __lt__, __gt__, _ = _operator(np.less)
    __le__, __ge__, _ = _operator(np.less_equal)
    __eq__, __ne__ = _operator(np.equal)[0], _operator(np.not_equal)[0]


def array(values: Any, dtype: Any) -> Array:
    return Array(_wrapped(_cells(values), dtype), dtype)


class NumPy:
    """NumPy, except that new arrays can hold terms, and that fresh memory holds anything at all."""

    def __init__(self) -> None:
        self._unknowns = 0

    def __getattr__(self, name: str) -> Any:
        return getattr(np, name)

    def full(self, shape: Any, value: Any, dtype: Any) -> Any:
        return Array(np.full(shape, _wrapped(_cells(value), dtype), object), dtype)

    def zeros(self, shape: Any, dtype: Any) -> Any:
        return self.full(shape, 0, dtype)

    def ones(self, shape: Any, dtype: Any) -> Any:
        return self.full(shape, 1, dtype)

    def empty(self, shape: Any, dtype: Any) -> Any:
        made = self.zeros(shape, dtype)
        for index in np.ndindex(made.shape):
            self._unknowns += 1
            made.cells[index] = variable(f"{MEMORY}{self._unknowns}", *limits(dtype))
        return made

    def empty_like(self, like: Any) -> Any:
        return self.empty(like.shape, like.dtype)

    def array(self, values: Any, dtype: Any = None) -> Any:
        if any(type(cell) is Term for cell in _cells(values).flat):
            return array(values, dtype or getattr(values, "dtype", np.int64))
        return np.array(values, dtype)

    def asarray(self, values: Any) -> Any:
        return values if isinstance(values, Array) else self.array(values)

    def ascontiguousarray(self, values: Any, dtype: Any = None) -> Any:
        if not isinstance(values, Array):
            return np.ascontiguousarray(values, dtype)
        return Array(np.ascontiguousarray(values.cells), values.dtype).astype(
            dtype or values.dtype, copy=False
        )


def _cells(value: Any) -> Any:
    if isinstance(value, Array):
        return value.cells
    return (
        np.asarray(value).astype(object)
        if isinstance(value, np.ndarray | np.generic)
        else np.array(value, object)
    )


def _stand_in(value: Any) -> Any:
    """Something plain that NumPy gives the same type. A lone term stands for a Python int."""
    return (
        np.ones(1, value.dtype)
        if isinstance(value, Array | np.ndarray)
        else 1
        if type(value) is Term
        else value
    )


def _each(function: Callable[..., Any], *cells: Any) -> Any:
    out = np.empty(np.broadcast_shapes(*(c.shape for c in cells)), object)
    spread = [np.broadcast_to(c, out.shape) for c in cells]
    for index in np.ndindex(out.shape):
        out[index] = function(*(c[index] for c in spread))
    return out


def _wrapped(cells: Any, dtype: Any) -> Any:
    low, high = limits(dtype)

    def wrap(value: Any) -> Any:
        start, end = bounds_of(value)
        if low <= start and end <= high:
            return value if type(value) is Term else int(value)
        return truth(value) if high == 1 else (value - low) % (high - low + 1) + low

    return _each(wrap, cells)


def _elementwise(function: Any, *inputs: Any) -> Array:
    if function not in _ELEMENTWISE:
        raise Undecided(f"numpy.{function.__name__} has no symbolic form")
    dtype = function(*map(_stand_in, inputs)).dtype
    if dtype.kind not in "biu":
        raise Undecided("a symbol becomes a float, and only integer arithmetic is symbolic")
    return Array(_wrapped(_each(_ELEMENTWISE[function], *map(_cells, inputs)), dtype), dtype)


def _known(index: Any) -> Any:
    """An index with no symbols in it. Each one forks the path."""
    if isinstance(index, Array):
        return np.array([int(cell) for cell in index.cells.flat], index.dtype).reshape(index.shape)
    return tuple(map(_known, index)) if isinstance(index, tuple) else index
