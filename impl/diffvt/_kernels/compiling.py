"""The four things that the kernels need and Numba has no option for. No other module knows its insides."""

import os
from contextlib import suppress
from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.caching import FunctionCache
from numba.core.compiler import Compiler
from numba.core.compiler_machinery import register_pass
from numba.core.lowering import Lower
from numba.core.typed_passes import NativeLowering
from numba.extending import intrinsic
from numba.np.arrayobj import make_array, populate_array


class OptionalCache(FunctionCache):  # type: ignore[misc]
    """If the disk takes no more, the kernel still runs, and the next process compiles it again."""

    def save_overload(self, signature: Any, data: Any) -> None:
        try:
            super().save_overload(signature, data)
        except OSError:
            with suppress(OSError):  # The index may now name a file that holds older machine code.
                os.unlink(self._cache_file._index_path)


def keep_on_disk(dispatcher: Any) -> None:
    if hasattr(dispatcher, "py_func"):  # With NUMBA_DISABLE_JIT there is nothing to keep.
        with suppress(RuntimeError):  # No folder is writable.
            dispatcher._cache = OptionalCache(dispatcher.py_func)


class NoAliasCompiler(Compiler):  # type: ignore[misc]
    def define_pipelines(self) -> Any:
        self.state.flags.noalias = True
        return super().define_pipelines()


class BorrowingCompiler(Compiler):  # type: ignore[misc]
    """The caller holds the arguments, so a function that returns nothing need not count references to them.

    Numba would count one for each row that a loop takes, with an atomic operation.
    """

    def define_pipelines(self) -> Any:
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [(_Borrowing if it is NativeLowering else it, text) for it, text in pipeline.passes]
        pipeline.finalize()
        return [pipeline]


class _BorrowingLower(Lower):  # type: ignore[misc]
    def extract_function_arguments(self) -> Any:
        self.fnargs = super().extract_function_arguments()
        if self.fndesc.restype == types.none:
            self.fnargs = list(map(self._borrowed, self.fndesc.argtypes, self.fnargs))
        return self.fnargs

    def _borrowed(self, kind: Any, value: Any) -> Any:
        if isinstance(kind, types.Array):
            array = make_array(kind)(self.context, self.builder, value)
            array.meminfo = array.meminfo.type(None)
            return array._getvalue()
        if isinstance(kind, types.BaseTuple):
            items = map(self._borrowed, kind, cgutils.unpack_tuple(self.builder, value))
            return self.context.make_tuple(self.builder, kind, list(items))
        return value


@register_pass(mutates_CFG=True, analysis_only=False)
class _Borrowing(NativeLowering):  # type: ignore[misc]
    _name = f"borrowing_{id(_BorrowingLower)}"  # Numba refuses a name twice, as when this module is reloaded.
    lowering_class = _BorrowingLower


@intrinsic(prefer_literal=True)  # type: ignore[untyped-decorator]
def local(_: Any, size: Any, dtype: Any) -> Any:
    """Like `np.zeros` for a constant size, but on the stack, and so in registers. It must not be returned."""
    kind = types.Array(dtype.instance_type, 1, "C")

    def build(context: Any, builder: Any, *_: Any) -> Any:
        item, count = context.get_data_type(kind.dtype), size.literal_value
        data, step = cgutils.alloca_once(builder, item, count), context.get_abi_sizeof(item)
        cgutils.memset(builder, data, cgutils.intp_t(count * step), 0)
        array = make_array(kind)(context, builder)
        populate_array(array, data, [cgutils.intp_t(count)], [cgutils.intp_t(step)], step, meminfo=None)
        return array._getvalue()

    return kind(size, dtype), build
