"""Terms, and the means of writing them. Equal terms are one object, which nothing can change.

There are no quantifiers. A formula may have numbered *blanks*, and then says that it holds however they are
filled.

Whatever enters the logic passes `checked` or `text`, which look at its exact type and at nothing else, not
even for a message. A sequence is gone through once. So no code of a lookalike runs amid a check.
"""

from collections.abc import Callable
from functools import partial
from itertools import count
from typing import Any, NoReturn, Self, TypeAlias

Expr: TypeAlias = Any
"""A `Node`, or a plain int or bool."""


class Sealed:
    __slots__ = ()

    def __setattr__(self, *_: Any) -> NoReturn:
        raise TypeError(f"a {type(self).__name__} cannot be changed")

    __delattr__ = __setattr__


def _operator(name: str, reflected: bool = False) -> Callable[[Expr, Expr], Expr]:
    def apply(a: Expr, b: Expr) -> Expr:
        parts = (number(b), number(a)) if reflected else (number(a), number(b))
        return node(Condition if name[0] in "<>" else Integer, name, parts)

    return apply


class Node(Sealed):
    """A term. Its class is its sort, and calling that gives a variable: with no name, a new one."""

    __slots__ = ("blanks", "free", "name", "parts", "serial")
    name: Any
    """Of an operation, a function or a variable. A constant has its value, and a blank (its number,)."""
    parts: tuple[Expr, ...]
    free: frozenset["Node"]
    """Its variables and blanks."""
    blanks: int
    """How many values it takes to fill them."""
    serial: int

    def __new__(cls, name: str | None = None) -> Self:
        if not (cls is Integer or cls is Condition or cls is Table):
            raise ValueError("a term is expected to have one of the three sorts")
        if name is not None and "!" in text(name):
            raise ValueError("a name is expected that no new variable has")
        return node(cls, name or f"new!{next(_SERIALS)}")

    __add__, __sub__, __mul__, __truediv__, __mod__ = map(_operator, ("+", "-", "*", "div", "mod"))
    __radd__, __rsub__, __rmul__ = (_operator(name, reflected=True) for name in "+-*")
    __lt__, __le__, __gt__, __ge__ = map(_operator, ("<", "<=", ">", ">="))
    __hash__ = object.__hash__

    def __neg__(self) -> Expr:
        return -1 * self

    def __eq__(self, other: Expr) -> Expr:
        return node(Condition, "=", _alike(self, other))

    def __ne__(self, other: Expr) -> Expr:
        return Not(self == other)

    def __bool__(self) -> bool:
        """Python's containers compare with ==, and learn whether two terms are one."""
        if self.name != "=" or not self.parts:
            raise TypeError(f"the term {self.name} has no plain truth value")
        return self.parts[0] is self.parts[1]

    @property
    def is_true(self) -> bool:
        return self.name is True

    def __repr__(self) -> str:
        return f"{self.name}(…)" if self.parts else str(self.name)


class Integer(Node):
    __slots__ = ()


class Condition(Node):
    __slots__ = ()


class Table(Node):
    """A function from integers to integers, as a value: the symbols of a word, or an array's contents."""

    __slots__ = ()

    def __call__(self, position: Expr) -> Expr:
        return node(Integer, "at", (of_sort(Table, self), number(position)))


_NODES: dict[tuple[Any, ...], Node] = {}
_NONE, _SERIALS = frozenset[Node](), count()
_SETTERS = [vars(Node)[field].__set__ for field in Node.__slots__]


def node(sort: Any, name: Any, parts: tuple[Node, ...] = ()) -> Expr:
    """The caller sees to it that the parts are terms, and of the right sorts."""
    if (made := _NODES.get(key := (sort, name, parts))) is None:
        made, free, blanks = object.__new__(sort), _NONE, 0
        for part in parts:
            if not part.free <= free:
                free = part.free if free <= part.free else free | part.free
                blanks = max(blanks, part.blanks)
        if not parts and not isinstance(name, int):
            free, blanks = frozenset({made}), name[0] + 1 if type(name) is tuple else 0
        for set_field, value in zip(_SETTERS, (blanks, free, name, parts, next(_SERIALS)), strict=False):
            set_field(made, value)
        made = _NODES.setdefault(key, made)
    return made


def text(name: str) -> str:
    if type(name) is not str or not name.isprintable():  # z3 would end a name at a NUL.
        raise ValueError("a name is expected")
    return name


def checked(value: Expr) -> Expr:
    """The value as a term."""
    if (sort := type(value)) is Integer or sort is Condition or sort is Table:
        return value
    if sort is not int and sort is not bool:
        raise ValueError("a term is expected")
    return node(Integer if sort is int else Condition, value)


def number(value: Expr) -> Expr:
    """The value as an integer term. As in Python, a condition counts as 0 or 1."""
    if type(value) is int or type(value) is bool:
        return node(Integer, int(value))
    return value if type(value) is Integer else If(value, 1, 0)


def of_sort(sort: type, value: Expr) -> Expr:
    if type(term := checked(value)) is not sort:
        raise ValueError(f"a term of the sort {sort.__name__} is expected, got {term}")
    return term


condition = partial(of_sort, Condition)


def _alike(a: Expr, b: Expr) -> tuple[Expr, Expr]:
    return (a, b) if type(a := checked(a)) is type(b := checked(b)) else (number(a), number(b))


def _joined(name: str, conditions: Any) -> Expr:
    is_list = len(conditions) == 1 and type(conditions[0]) is list
    parts = tuple(map(condition, conditions[0] if is_list else conditions))
    return node(Condition, name, parts or (checked(name == "and"),))  # SMT-LIB has no connective of nothing.


def And(*conditions: Expr) -> Expr:
    return _joined("and", conditions)


def Or(*conditions: Expr) -> Expr:
    return _joined("or", conditions)


def Not(formula: Expr) -> Expr:
    return node(Condition, "not", (condition(formula),))


def Implies(premise: Expr, conclusion: Expr) -> Expr:
    return node(Condition, "=>", (condition(premise), condition(conclusion)))


def If(test: Expr, yes: Expr, no: Expr) -> Expr:
    yes, no = _alike(yes, no)
    return node(type(yes), "ite", (condition(test), yes, no))


def between(low: Expr, value: Expr, end: Expr) -> Expr:
    """low ≤ value < end."""
    return And(low <= value, value < end)
