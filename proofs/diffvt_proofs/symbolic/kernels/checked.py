"""Run the kernels' source as plain Python, and stop at the first bad index, cast, store or overlap."""

from collections.abc import Callable
from functools import partial
from itertools import permutations
from typing import Any

import numpy as np

from diffvt_proofs.core.failures import KernelFault
from diffvt_proofs.symbolic.kernels.dialect import OVERFLOW, UNSAFE, flattened, limits
from diffvt_proofs.symbolic.kernels.source import CASTS, Copy, Edits, Sizes

GARBAGE = (2, 0, 1, 2, 0xA5)
"""What memory from `np.empty` holds, in turn, so that a result which depends on it shows."""


def overlapping(arrays: list[Any]) -> list[Any]:
    """Those of the arrays that share memory with another."""
    return [a for a, b in permutations(arrays, 2) if np.shares_memory(a, b)]


def _cast(dtype: Any) -> Callable[[Any], int]:
    low, high = limits(dtype)

    def cast(value: Any) -> int:
        if not low <= value <= high:
            raise KernelFault(OVERFLOW, f"{value} does not fit {np.dtype(dtype)}")
        return value + 0

    return cast


_CASTS = {np.dtype(name): _cast(name) for name in (*CASTS, "int8", "int16", "int32", "bool")}


class _Array:
    __slots__ = ("cast", "cells", "dtype", "frozen", "shape")

    def __init__(self, cells: Any, frozen: bool = False) -> None:
        self.cells, self.shape, self.dtype, self.frozen = cells, cells.shape, cells.dtype, frozen
        self.cast = _CASTS[cells.dtype]

    def __len__(self) -> int:
        return self.shape[0]

    def __iter__(self) -> Any:
        return (self[i] for i in range(len(self)))

    @property
    def size(self) -> int:
        return self.cells.size

    def _is_cell(self, index: Any) -> bool:
        if type(index) is not tuple:
            if type(index) is int and 0 <= index < self.shape[0]:
                return len(self.shape) == 1
            index = (index,)
        cell = len(index) == len(self.shape)
        for i, size in zip(index, self.shape, strict=False):
            if type(i) is slice:
                cell = False
                if not 0 <= (i.start or 0) <= (size if i.stop is None else i.stop) <= size:
                    raise KernelFault(
                        UNSAFE, f"the slice {i.start}:{i.stop} does not lie within {size} items"
                    )
            elif not 0 <= i < size:
                raise KernelFault(UNSAFE, f"the index {i} does not lie within {size} items")
        return cell

    def __getitem__(self, index: Any) -> Any:
        if self._is_cell(index):
            return self.cells.item(index)
        return _Array(self.cells[index], self.frozen)

    def __setitem__(self, index: Any, value: Any) -> None:
        self._is_cell(index)
        if self.frozen:
            raise KernelFault(UNSAFE, "a disjoint step writes to an array that overlaps another argument")
        self.cells[index] = self.cast(value)

    def reshape(self, *shape: Any) -> "_Array":
        if not self.cells.flags.c_contiguous:
            raise KernelFault(UNSAFE, "an array that is not contiguous is reshaped")
        return _Array(self.cells.reshape(*shape), self.frozen)


class _NumPy:
    """NumPy, except that fresh memory is garbage, and that a kernel's own arrays are checked."""

    def __init__(self) -> None:
        self.in_kernel, self._turn = False, 0

    def __getattr__(self, name: str) -> Any:
        return getattr(np, name)

    def zeros(self, shape: Any, dtype: Any) -> Any:
        return _Array(np.zeros(shape, dtype)) if self.in_kernel else np.zeros(shape, dtype)

    def empty(self, shape: Any, dtype: Any) -> Any:
        self._turn = (self._turn + 1) % len(GARBAGE)
        cells = np.resize(np.roll(GARBAGE, self._turn), shape).astype(dtype)
        return _Array(cells) if self.in_kernel else cells

    def empty_like(self, array: Any) -> Any:
        return self.empty(array.shape, array.dtype)


def argument(value: Any) -> Any:
    if hasattr(value, "_make"):
        return value._make(map(argument, value))
    return (
        _Array(value)
        if isinstance(value, np.ndarray)
        else int(value)
        if isinstance(value, np.integer)
        else value
    )


def _kernel(numpy: _NumPy, function: Callable[..., Any]) -> Callable[..., Any]:
    def run(*arguments: Any) -> Any:
        outer, numpy.in_kernel = numpy.in_kernel, True
        try:
            return function(*map(argument, arguments))
        finally:
            numpy.in_kernel = outer

    return run


def _disjoint_step(function: Callable[..., Any]) -> Callable[..., Any]:
    def run(*arguments: Any) -> Any:
        if shared := list(map(id, overlapping([a.cells for a in flattened(arguments) if type(a) is _Array]))):
            arguments = tuple(
                _Array(a.cells, True) if type(a) is _Array and id(a.cells) in shared else a for a in arguments
            )
        return function(*arguments)

    return run


def checked_copy(sizes: Sizes = (), edits: Edits = ()) -> Copy:
    """Its codes have the whole public interface, and raise `KernelFault`. It is for one thread."""
    numpy = _NumPy()
    jit = {
        **{name: _CASTS[np.dtype(name)] for name in CASTS},
        "kernel": partial(_kernel, numpy),
        "step": lambda function: function,
        "disjoint_step": _disjoint_step,
        "choose": lambda condition, yes, no: yes if condition else no,
        "local": numpy.zeros,
        "like": lambda array, value: array.cast(value),
    }
    return Copy({"diffvt._kernels.jit": jit}, numpy, sizes, edits)
