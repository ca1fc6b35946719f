"""Compile a kernel on first use, and keep the machine code on disk."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numba import njit

from diffvt._kernels import compiling
from diffvt._kernels.digest import digest
from diffvt._outcome import Status

Function = TypeVar("Function", bound=Callable[..., Any])

CLEAN, CORRECTED, FAILED = int(Status.CLEAN), int(Status.CORRECTED), int(Status.FAILED)
"""Plain integers, which Numba can fold."""

# Casts. Each must preserve its value: no kernel relies on wrap-around. Symbols are widened before arithmetic,
# an unsigned index spares the test for a negative one, and a narrow sum lets a vector hold more of them.
int64 = cast(Callable[[Any], int], np.int64)
uint64 = cast(Callable[[Any], int], np.uint64)
uint32 = cast(Callable[[Any], int], np.uint32)
uint16 = cast(Callable[[Any], int], np.uint16)
uint8 = cast(Callable[[Any], int], np.uint8)


def kernel(function: Function) -> Function:
    """A compiled entry point. It releases the GIL, and its Python source stays in `py_func`."""
    # Numba notices a change to the kernel's own file, but not to a step or a constant that it imports. The
    # cache file is named after the function, so a digest in the name keeps stale machine code from loading.
    function.__qualname__ += f"_{digest(function, __file__, compiling.__file__):x}"
    compiled = njit(nogil=True, error_model="numpy", pipeline_class=compiling.BorrowingCompiler)(function)
    compiling.keep_on_disk(compiled)
    return cast(Function, compiled)


def step(function: Function, **options: Any) -> Function:
    """A part of a kernel, compiled into its callers. It counts no references, so it returns no array."""
    options.update(forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True, _nrt=False)
    return cast(Function, njit(error_model="numpy", **options)(function))


def disjoint_step(function: Function) -> Function:
    """A step whose caller promises that no array it writes overlaps another argument, like C's `restrict`.

    LLVM can then keep array elements in registers, and turn a copying loop into memcpy.
    """
    return step(function, pipeline_class=compiling.NoAliasCompiler)


local = cast(Callable[[int, Any], Any], compiling.local)


@step
def choose(condition: Any, yes: int, no: int) -> int:
    """A choice between two values that are both computed, which needs no branch."""
    return yes if condition else no


@step
def like(array: Any, value: int) -> int:
    """The cast to the type of the array's elements."""
    return array.dtype.type(value)
