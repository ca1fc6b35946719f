"""What a user's function sees in place of an integer that is not known."""

import operator
from collections.abc import Callable
from functools import cache
from itertools import product
from numbers import Number
from typing import Any, NoReturn

import numpy as np

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic import ranges, terms
from diffvt_proofs.symbolic.arithmetic import Arithmetic, bounds_of, select, within
from diffvt_proofs.symbolic.unbounded.expressions import Expression
from diffvt_proofs.usercode.reader.state import Lost, run

COMPARISONS = ("eq", "ne", "lt", "le", "gt", "ge")
LOGIC = ("and", "or", "xor")
BINARY = ("add", "sub", "mul", "floordiv", "mod", "pow", "lshift", "rshift", *LOGIC)
UNARY = ("neg", "pos", "abs", "invert")
OPERATORS = {name: getattr(operator, f"__{name}__") for name in (*BINARY, *COMPARISONS, *UNARY)}

Kinds = frozenset[type]
INT, BOOL = Kinds({int}), Kinds({bool})
FLAGS = Kinds({bool, np.bool_})
NUMPY = Kinds(np.dtype(letter).type for letter in np.typecodes["AllInteger"])
NO_FLOATS = "a symbol or n meets a float; use integer arithmetic, such as // or 5 * a <= 3 * b"


class Integer:
    """A term, lanes or an expression, with the types that plain execution could have there.

    The types matter because NumPy's integers wrap around and its booleans do not add up. Whatever would
    differ from exact arithmetic is refused.
    """

    __slots__ = ("kinds", "number")
    __array_ufunc__ = None

    def __init__(self, number: Any, kinds: Kinds = INT) -> None:
        self.number, self.kinds = number, kinds

    def __bool__(self) -> bool:
        if isinstance(flag := truth(self), Arithmetic):
            run().before_fork()
        return bool(flag)

    def __index__(self) -> int:
        if isinstance(self.number, Arithmetic):
            run().before_fork()
        return operator.index(self.number) + 0

    def __hash__(self) -> int:
        return hash(self.__index__())

    def __divmod__(self, other: Any) -> tuple[Any, Any]:
        rest = apply("mod", self, other)
        if type(number(other)) is Expression:  # The remainder alone may still be of use.
            return Lost(Undecided("a quotient by a number that depends on n is not followed")), rest
        return apply("floordiv", self, other), rest

    def _no_text(self, *_: Any) -> NoReturn:
        raise Undecided("a symbol is turned into text; compare the symbols themselves")

    def _no_float(self, *_: Any) -> NoReturn:
        raise Undecided(NO_FLOATS)

    __int__ = __index__
    __str__ = __repr__ = __format__ = _no_text
    __float__ = __truediv__ = __rtruediv__ = _no_float


_INTEGERS = (Integer, int, np.integer, np.bool_)


def is_integer(value: Any) -> bool:
    return isinstance(value, _INTEGERS)


def number(value: Any) -> Any:
    return value.number if type(value) is Integer else int(value)


def kinds(value: Any) -> Kinds:
    return value.kinds if type(value) is Integer else INT if type(value) is int else Kinds({type(value)})


def truth(value: Any) -> Any:
    """Like `bool`, as a bare flag and without a branch."""
    if type(value) is not Integer:
        return bool(value)
    low, high = bounds_of(value.number)
    return bool(low) if low == high else value.number if (low, high) == (0, 1) else value.number != 0


def require_fit(value: Any, among: Kinds) -> None:
    for kind in among & NUMPY:
        (low, high), limits = bounds_of(value), np.iinfo(kind)
        if limits.min <= low and high <= limits.max:
            continue
        if type(value) is not Expression:
            raise Undecided(f"a NumPy {kind.__name__} may overflow")
        run().narrow.append((value, kind, run().place))


def made(result: Any, among: Kinds = INT) -> Any:
    if not isinstance(result, Arithmetic | int):  # A negative power.
        raise Undecided(NO_FLOATS)
    require_fit(result, among)
    if isinstance(result, Arithmetic):
        return Integer(result, among)
    return Integer(int(result), among) if len(among) > 1 else next(iter(among))(result)


def cast(value: Any, to: type) -> Any:
    """Like `to(value)`, for a type of integer or of boolean."""
    if type(value) is not Integer:
        return to(value)
    return made(truth(value) if to in FLAGS else value.number, Kinds({to}))


@cache
def _result(name: str, *operands: Kinds) -> Kinds:
    """Running the operator on ones of the same types gives the type of the result."""
    found = Kinds(type(OPERATORS[name](*(kind(1) for kind in case))) for case in product(*operands))
    is_logic = name in (*COMPARISONS, *LOGIC, "mul") or (name == "invert" and len(found) == 1)
    if np.float64 in found or (np.bool_ in found and not is_logic):
        raise Undecided("this arithmetic on NumPy types is not that of integers; convert with astype(int)")
    return found


def apply(name: str, *operands: Any) -> Any:
    """An operator of Python's."""
    if Integer not in map(type, operands):
        return OPERATORS[name](*operands)
    if not all(map(is_integer, operands)):
        if any(isinstance(operand, Number) and not is_integer(operand) for operand in operands):
            raise Undecided(NO_FLOATS)
        return NotImplemented
    result, numbers = _result(name, *map(kinds, operands)), list(map(number, operands))
    if name == "invert" and np.bool_ in result:
        return made(1 - numbers[0], result)
    for operand in numbers if result & NUMPY else ():  # NumPy converts them first.
        require_fit(operand, result)
    if name in ("floordiv", "mod") and type(numbers[1]) is terms.Term:
        run().before_fork()
    return made(OPERATORS[name](*numbers), result)


def install(cls: type, apply: Callable[..., Any]) -> None:
    """Give a class every operator, each of which calls `apply(name, *operands)`."""
    for name in OPERATORS:
        setattr(cls, f"__{name}__", lambda *operands, name=name: apply(name, *operands))
    for name in BINARY:
        setattr(cls, f"__r{name}__", lambda right, left, name=name: apply(name, left, right))


install(Integer, apply)


def either(flag: Any, yes: Any, no: Any) -> Any:
    """Like `yes if flag else no`. For terms, `if c: total += d` stays a sum of small parts."""
    a, b = number(yes), number(no)
    if terms.is_flag(a) and terms.is_flag(b) and (type(a) is int) != (type(b) is int):
        flag, varying, fixed = (flag, a, b) if type(b) is int else (1 - flag, b, a)
        chosen = (1 - flag) | varying if fixed else flag & varying
    elif type(flag) is terms.Term and terms.length(gap := a - b) < max(terms.length(a), terms.length(b)):
        chosen = within(b + select(flag, gap, 0), ranges.union(bounds_of(a), bounds_of(b)))
    else:
        chosen = select(flag, a, b)
    among = kinds(yes) | kinds(no)
    return Integer(chosen, among) if isinstance(chosen, Arithmetic) else made(chosen, among)
