"""The proofs compute with exact integers, and Numba with the types that it infers. Here the two are compared.

The proofs show that every result fits a signed 64-bit integer, and that every cast and store keeps its value.
So an operation means the same in both, unless Numba converts an operand to a type that cannot hold it,
computes in floats, or takes a difference of unsigned numbers.
"""

import operator
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numba import typeof, types
from numba.core import compiler, ir, typing
from numba.core.compiler_lock import global_compiler_lock
from numba.core.errors import NumbaError
from numba.core.registry import CPUDispatcher, cpu_target
from numba.core.typed_passes import NopythonTypeInference

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.kernels.source import DECORATORS, Copy, Edits

_COMPARISONS = {operator.lt, operator.le, operator.gt, operator.ge, operator.eq, operator.ne, operator.not_}
_BITWISE = {"and_", "or_", "xor", "iand", "ior", "ixor", "rshift"}
_NO_LARGER = {*_BITWISE, "mod", "floordiv", "ifloordiv", "min", "max"}
"""Of unsigned numbers, these give one that is no wider."""
_NOT_NEGATIVE = {*_NO_LARGER, "add", "iadd", "mul", "imul", "lshift"}


class _Inference(compiler.CompilerBase):  # type: ignore[misc]
    """Numba's own passes, as far as the types."""

    def define_pipelines(self) -> Any:
        passes = compiler.DefaultPassBuilder.define_untyped_pipeline(self.state)
        passes.add_pass(NopythonTypeInference)
        passes.finalize()
        self.state.cr = self.state
        return [passes]


class _Typed(CPUDispatcher):  # type: ignore[misc]
    """A kernel or a step that is typed at each call, and never compiled."""

    found: dict[Any, Any]

    def inferred(self, arguments: tuple[Any, ...]) -> Any:
        if (self, arguments) not in self.found:
            flags = compiler.Flags()
            flags.nrt = True
            contexts = cpu_target.typing_context, cpu_target.target_context
            inference = _Inference(*contexts, None, arguments, None, flags, {})
            self.found[self, arguments] = inference.compile_extra(self.py_func)
        return self.found[self, arguments]

    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        python, arguments = self._compiler.fold_argument_types(arguments, keywords)
        signature = self.inferred(tuple(arguments)).return_type(*arguments)
        return typing.make_concrete_template(self.__name__, self.__name__, [signature]), python, arguments, {}


class Typist:
    def __init__(self, edits: Edits = ()) -> None:
        self.found: dict[Any, Any] = {}
        jit = dict.fromkeys(DECORATORS, self._typed)
        self._copy = Copy({"diffvt._kernels.jit": jit}, np, edits=edits)
        real = self._copy.module("diffvt._kernels.jit")
        real.choose, real.like = (self._typed(step.py_func) for step in (real.choose, real.like))

    def _typed(self, function: Callable[..., Any]) -> _Typed:
        typed = _Typed(function, targetoptions={"nopython": True})
        typed.found = self.found
        return typed

    def kernel(self, name: str, *arguments: Any) -> None:
        """Type a kernel, and the steps that it calls, for these values or Numba types."""
        module, _, function = name.partition(".")
        kinds = tuple(value if isinstance(value, types.Type) else typeof(value) for value in arguments)
        try:
            with global_compiler_lock:
                getattr(self._copy.module(f"diffvt._kernels.{module}"), function).inferred(kinds)
        except NumbaError as error:
            place = getattr(error, "loc", None)
            where = f"{place.filename}:{place.line}" if place else type(error).__name__
            raise Undecided(f"Numba cannot type {name} at {where}, if its batch is read-only") from None

    def doubts(self) -> Iterator[str]:
        for state in self.found.values():
            for block in state.func_ir.blocks.values():
                for statement in block.find_insts(ir.Assign):
                    if doubt := _doubt(state, statement):
                        yield f"{doubt} at {statement.loc.filename}:{statement.loc.line}"


def _doubt(state: Any, statement: Any) -> str | None:
    kinds, value = state.typemap, statement.value
    target = kinds[statement.target.name]
    if isinstance(target, types.Float | types.Complex):
        return f"a value has the type {target}"
    function, operands, sources = None, [], []
    match value.op if isinstance(value, ir.Expr) else None:
        case None:
            sources = [value]
        case "phi":
            sources = value.incoming_values
        case "cast":
            sources = [value.value]
        case "binop" | "inplace_binop":
            function, operands = value.fn, [value.lhs, value.rhs]
        case "unary":
            function, operands = value.fn, [value.value]
        case "call" if getattr(kinds[value.func.name], "typing_key", None) in (min, max, abs, range):
            function, operands = kinds[value.func.name].typing_key, value.args
    pairs = [(kinds[source.name], target) for source in sources if isinstance(source, ir.Var)]
    if function:
        signature, given = state.calltypes[value], [kinds[operand.name] for operand in operands]
        wanted = signature.args if len(signature.args) == len(given) else given
        pairs += [*zip(given, wanted, strict=True), (signature.return_type, target)]
        if function in (min, max):
            pairs += [(operand, signature.return_type) for operand in given]
        if not _is_exact(function, given, types.unliteral(result := signature.return_type)):
            return f"{function.__name__} of {' and '.join(map(str, given))} has the type {result}"
    return next((f"{old} is converted to {new}" for old, new in pairs if not _holds(new, old)), None)


def _is_exact(function: Any, operands: list[Any], result: Any) -> bool:
    if function in _COMPARISONS:  # Numba compares a signed number with a uint64 as floats.
        plain = set(map(types.unliteral, operands))
        return types.uint64 not in plain or all(_range(operand)[0] >= 0 for operand in operands)
    if function is range or result == types.int64:
        return function is not operator.invert
    return function.__name__ in (_NOT_NEGATIVE if result == types.uint64 else _NO_LARGER)


def _range(kind: Any) -> tuple[int, int]:
    if isinstance(kind, types.IntegerLiteral):
        return kind.literal_value, kind.literal_value
    return (0, 1) if isinstance(kind, types.Boolean) else (kind.minval, min(kind.maxval, 2**63 - 1))


def _holds(target: Any, source: Any) -> bool:
    if isinstance(source, types.BaseTuple):
        return all(map(_holds, target, source))
    if not isinstance(source, types.Integer | types.Boolean):
        return True
    if not isinstance(target, types.Integer | types.Boolean):
        return False
    (low, high), (start, end) = _range(target), _range(source)
    return low <= start and end <= high
