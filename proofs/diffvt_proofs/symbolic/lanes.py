"""Run the spec on many words at once: each symbol is an array, with one lane for each word."""

import operator
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from diffvt_proofs.symbolic import ranges
from diffvt_proofs.symbolic.arithmetic import Arithmetic
from diffvt_proofs.symbolic.ranges import Range
from diffvt_spec.words import Word


class NotUniform(BaseException):
    """The function branches on a symbol, or outgrows 64 bits, so it has to be run one word at a time."""


class Lanes(Arithmetic):
    """An array of integers and a range that holds them all. The range picks a type that cannot overflow."""

    __slots__ = ("array", "range")

    def __init__(self, array: NDArray[Any], bounds: Range) -> None:
        self.array, self.range = array, bounds

    def _arithmetic(self, other: Any, function: Any, bounds: Callable[[Range, Range], Range]) -> "Lanes":
        other = lanes(other)
        result = bounds(self.range, other.range)
        return Lanes(function(self.array, other.array, dtype=_type(result, self.range, other.range)), result)

    def _compare(self, other: Any, function: Any) -> Any:
        return Lanes(np.asarray(function(self.array, lanes(other).array)).view(np.int8), (0, 1))

    def _logic(self, other: Any, function: Any) -> "Lanes":
        other = lanes(other)
        low, high = ranges.union(self.range, other.range)
        size = 1 << int(max(high, -1 - low)).bit_length()
        bounds = (0 if low >= 0 else -size, size - 1)
        return Lanes(function(self.array, other.array, dtype=_type(bounds)), bounds)

    def _select(self, yes: Any, no: Any) -> "Lanes":
        yes, no = lanes(yes), lanes(no)
        return Lanes(np.where(self.array, yes.array, no.array), ranges.union(yes.range, no.range))

    def _within(self, bounds: Range) -> "Lanes":
        return Lanes(self.array, bounds)

    def __add__(self, other: Any) -> "Lanes":
        return self._arithmetic(other, np.add, ranges.add)

    def __sub__(self, other: Any) -> "Lanes":
        return self._arithmetic(other, np.subtract, ranges.subtract)

    def __rsub__(self, other: Any) -> "Lanes":
        return lanes(other) - self

    def __neg__(self) -> "Lanes":
        return 0 - self

    def __mul__(self, other: Any) -> "Lanes":
        return self._arithmetic(other, np.multiply, ranges.multiply)

    def __floordiv__(self, divisor: Any) -> "Lanes":
        divisor = _positive(divisor)
        return self._arithmetic(divisor, np.floor_divide, lambda a, _: ranges.divide(a, divisor))

    def __mod__(self, modulus: Any) -> "Lanes":
        modulus = _positive(modulus)
        if 0 <= self.range[0] <= self.range[1] < modulus:
            return self
        # NumPy vectorises division by a constant, but not the remainder.
        return Lanes((self - self // modulus * modulus).array, (0, modulus - 1))

    def __eq__(self, other: object) -> Any:
        return self._compare(other, operator.eq)

    def __ne__(self, other: object) -> Any:
        return self._compare(other, operator.ne)

    def __lt__(self, other: Any) -> Any:
        return self._compare(other, operator.lt)

    def __le__(self, other: Any) -> Any:
        return self._compare(other, operator.le)

    def __gt__(self, other: Any) -> Any:
        return self._compare(other, operator.gt)

    def __ge__(self, other: Any) -> Any:
        return self._compare(other, operator.ge)

    def __and__(self, other: Any) -> "Lanes":
        return self._logic(other, np.bitwise_and)

    def __or__(self, other: Any) -> "Lanes":
        return self._logic(other, np.bitwise_or)

    def __xor__(self, other: Any) -> "Lanes":
        return self._logic(other, np.bitwise_xor)

    def _refuse(self, *_: Any) -> NoReturn:
        raise NotUniform

    __radd__, __rmul__ = __add__, __mul__
    __bool__ = __index__ = __hash__ = __str__ = __repr__ = __float__ = __truediv__ = __rtruediv__ = _refuse


def lanes(value: Any) -> Lanes:
    if isinstance(value, Lanes):
        return value
    if not isinstance(value, int | np.integer | np.bool_):
        raise NotUniform
    return _constant(int(value))


@lru_cache(maxsize=1024)
def _constant(value: int) -> Lanes:
    return Lanes(np.array(value, _type((value, value))), (value, value))


def _positive(value: Any) -> int:
    if not isinstance(value, int | np.integer) or value <= 0:
        raise NotUniform
    return int(value)


@lru_cache(maxsize=4096)
def _type(*ranges: Range) -> Any:
    largest = max(max(-low, high) for low, high in ranges)
    for bits, dtype in ((7, np.int8), (15, np.int16), (31, np.int32), (63, np.int64)):
        if largest < 1 << bits:
            return dtype
    raise NotUniform


def grid(q: int, length: int) -> tuple[Any, ...]:
    """Every word of a length, each symbol along an axis of its own. Flattened, word x has index Σ x_i·qⁱ."""
    symbols = np.arange(q, dtype=_type((0, q)))
    return tuple(Lanes(symbols.reshape((q,) + (1,) * i), (0, q - 1)) for i in range(length))


def evaluate(function: Callable[[Word], Sequence[int]], words: NDArray[Any], q: int) -> NDArray[np.int64]:
    """The function's result for each of one or more rows."""
    columns = np.ascontiguousarray(words.T, _type((0, q)))
    try:
        symbols: tuple[Any, ...] = tuple(Lanes(column, (0, q - 1)) for column in columns)
        results = [lanes(value).array for value in function(symbols)]
    except NotUniform:
        distinct, inverse = np.unique(words, axis=0, return_inverse=True)
        return np.array([function(tuple(word)) for word in distinct.tolist()], np.int64)[inverse.ravel()]
    out = np.empty((len(results), len(words)), np.int64)
    for row, result in zip(out, results, strict=True):
        row[:] = result
    return out.T
