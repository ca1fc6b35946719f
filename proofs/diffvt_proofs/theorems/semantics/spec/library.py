"""What comprehensions and the built-in functions that the spec calls mean, on values of unknown size."""

import ast
import operator
from collections.abc import Callable
from functools import reduce
from itertools import accumulate, count, pairwise, product
from types import MappingProxyType
from typing import Any

from diffvt_proofs.theorems.logic import And, Condition, Expr, Implies, Not, between, number
from diffvt_proofs.theorems.logic.definitions import choose, define
from diffvt_proofs.theorems.logic.terms import plain, substitute
from diffvt_proofs.theorems.semantics.spec.machine import Machine
from diffvt_proofs.theorems.semantics.spec.values import (
    Blocks,
    Choice,
    Choices,
    Endless,
    Interval,
    Lookup,
    Members,
    Picked,
    Repeated,
    Seq,
    Sparse,
    Stream,
    either,
    greatest,
    is_scalar,
    iterated,
    least,
    scalar,
    sequence,
    truth,
    unsupported,
)
from diffvt_proofs.theorems.semantics.symbols import bound, everywhere, inverse, recursion, rem, sums


def _items(machine: Machine, body: Callable[[Expr], Any]) -> Callable[[Expr], Any]:
    """The items of a comprehension. The body runs once for each position that is asked for."""
    place, known = machine.place, dict[Expr, Any]()

    def at(k: Expr) -> Any:
        position = number(k := plain(k))
        if position not in known:
            with machine.repeating(place):
                known[position] = body(k)
        return known[position]

    return at


def mapped(machine: Machine, source: Any, function: Callable[[Any], Any]) -> Any:
    """`[function(item) for item in source]`."""
    if isinstance(source, tuple):
        return tuple(map(function, source))
    if isinstance(source, Blocks):
        return Blocks(mapped(machine, source.blocks, lambda block: mapped(machine, block, function)))
    if isinstance(source, Repeated):
        with machine.assuming(source.length > 0), machine.state(streams=[]):
            item = function(source.at(0))
        return Repeated(source.length, lambda _: item)
    items = sequence(source)
    if not machine.silent:  # One run at an arbitrary position makes the demands of all.
        k = machine.unknowns.variable("k")
        with machine.assuming(between(0, k, items.length)), machine.state(streams=[]):
            function(items.at(k))
        machine.arbitrary.append(k)
    return Seq(items.length, _items(machine, lambda k: function(items.at(k))))


def flattened(machine: Machine, sequences: Any) -> Any:
    """The sequences, end to end."""
    if isinstance(sequences, Blocks):
        return Blocks(mapped(machine, sequences.blocks, lambda block: flattened(machine, block)))
    if isinstance(sequences, tuple) and all(isinstance(block, tuple) for block in sequences):
        return sum(sequences, ())
    return Blocks(sequences)


def zipped(machine: Machine, *columns: Any, strict: bool) -> Any:
    if all(isinstance(column, tuple) for column in columns):
        return tuple(zip(*columns, strict=strict))
    if strict and all(isinstance(column, Blocks) for column in columns):
        blocks = zipped(machine, *(column.blocks for column in columns), strict=True)
        return Blocks(mapped(machine, blocks, lambda block: zipped(machine, *block, strict=True)))
    first, *rest = views = [sequence(column) for column in columns]
    for view in rest if strict else ():
        machine.demand(view.length == first.length)
    if strict:
        return _alongside(columns[0], rest, 0)
    return Seq(reduce(least, (view.length for view in views)), lambda k: tuple(view.at(k) for view in views))


def _alongside(items: Any, others: list[Seq], start: Expr) -> Any:
    """Each item with those of the others from `start` on, in the form of `items`."""
    if isinstance(items, Blocks) and isinstance(items.blocks, tuple):
        blocks = []
        for block in items.blocks:
            blocks.append(_alongside(block, others, start))
            start = start + sequence(block).length
        return Blocks(tuple(blocks))

    def at(k: Expr) -> tuple[Any, ...]:
        return (sequence(items).at(k), *(other.at(start + k) for other in others))

    return tuple(map(at, range(len(items)))) if isinstance(items, tuple) else Seq(items.length, at)


def transposed(machine: Machine, rows: Seq) -> Seq:
    """`zip(*rows, strict=True)`."""
    length = sequence(rows.at(0)).length
    machine.demand(rows.length > 0)
    mapped(machine, rows, lambda row: machine.demand(sequence(row).length == length))
    return Seq(length, lambda k: Seq(rows.length, lambda row: sequence(rows.at(row)).at(k)))


def every(machine: Machine, conditions: Any) -> Expr:
    """Whether all hold."""
    if isinstance(conditions, Blocks):
        return every(machine, mapped(machine, conditions.blocks, lambda block: every(machine, block)))
    if isinstance(conditions, tuple):
        return reduce(lambda a, b: machine.binary(ast.BitAnd, a, b), map(_condition, conditions), True)
    items, k = sequence(conditions), bound()
    if (holds := _condition(items.at(k))) is True:
        return True
    return everywhere(items.length, lambda position: substitute(holds, [(k, position)]))


def some(machine: Machine, conditions: Any) -> Expr:
    def negated(condition: Expr) -> Expr:
        return either(_condition(condition), False, True)

    return negated(every(machine, mapped(machine, conditions, negated)))


def _condition(value: Any) -> Expr:
    return value if isinstance(value, bool | Condition) else unsupported("& or | on numbers")


def same(machine: Machine, a: Any, b: Any) -> Expr:
    """`a == b`, for two sequences of numbers that have one form and one length."""

    def compare(_: object, a: Any, b: Any) -> Expr:
        if isinstance(a, Blocks) and isinstance(b, Blocks):
            pairs = zipped(machine, a.blocks, b.blocks, strict=True)
            return every(machine, mapped(machine, pairs, lambda pair: same(machine, *pair)))
        pairs = zipped(machine, a, b, strict=True)
        return every(machine, mapped(machine, pairs, lambda pair: scalar(pair[0]) == scalar(pair[1])))

    return machine.remembered(compare, same, a, b)


def _any(machine: Machine, items: Any) -> Expr:
    return some(machine, mapped(machine, iterated(items), truth))


def first_true(machine: Machine, conditions: Seq) -> Expr:
    """`conditions.index(True)`."""
    machine.demand(_any(machine, conditions))
    fails = either(_condition(conditions.at(k := bound())), False, True)
    return choose("witness", [], [k], Not(Implies(between(0, k, conditions.length), fails)))[0]()


def _tuple(machine: Machine, items: Any) -> Any:
    """A word gets a symbol of its own. Anything else stays as it is."""
    if isinstance(items := iterated(items), tuple | Blocks):
        return items
    items, k = sequence(items), bound()
    if not is_scalar(item := items.at(k)):
        return items
    return Seq(items.length, define(machine.place or "word", [], number(item), k)())


def _list(machine: Machine, items: Any) -> Any:
    return items if isinstance(items := iterated(items), Choices | tuple) else sequence(items)


def _set(machine: Machine, items: Any) -> Any:
    if isinstance(items, tuple):
        return machine.collect([Choice((), True, scalar(item)) for item in items])
    return items if isinstance(items, Members) else unsupported("the set of a word")


def _dict(machine: Machine, pairs: Any) -> Lookup:
    return Lookup(pairs) if isinstance(pairs := iterated(pairs), tuple) else unsupported("a dict of a word")


def _len(machine: Machine, items: Any) -> Expr:
    if isinstance(items, Members):
        numbers = machine.bounded(items)
        return machine.total(Seq(numbers.length, lambda k: items.has(numbers.at(k))))
    return plain(sequence(items).length)


def _sum(machine: Machine, items: Any) -> Expr:
    if isinstance(items := iterated(items), Members):
        numbers = machine.bounded(items)
        return machine.total(Seq(numbers.length, lambda k: either(items.has(v := numbers.at(k)), v, 0)))
    return sum(map(scalar, items)) if isinstance(items, tuple) else machine.total(sequence(items))


def _min(machine: Machine, *values: Any) -> Expr:
    if len(values) > 1:
        return reduce(least, map(scalar, values))
    return scalar(_repeated_item(machine, iterated(*values)))


def _max(machine: Machine, items: Any, *, key: Any = None) -> Any:
    if key is not None and isinstance(items, Repeated):
        scalar(key(items.at(0)))
        return _repeated_item(machine, items)
    if key is not None or not isinstance(items, Members):
        unsupported("max, other than of a set")
    top, v = bound(), bound()
    (above,) = choose("above", [top], [v], And(items.has(v), v > top))

    def is_largest(value: Expr) -> Expr:
        return And(items.has(value), Not(And(items.has(above(value)), above(value) > value)))

    machine.notes["max", machine.place] = largest = choose("largest", [], [top], is_largest(top))[0]()
    machine.demand(is_largest(largest))
    return largest


def _repeated_item(machine: Machine, items: Any) -> Any:
    if not isinstance(items, Repeated):
        unsupported("min or max of a word")
    machine.demand(items.length > 0)
    return items.at(0)


def _reversed(machine: Machine, items: Any) -> Stream:
    return Stream(items[::-1] if isinstance(items, tuple) else machine.slice(items, None, None, -1))


def _sorted(machine: Machine, items: Any, *, reverse: bool = False) -> Sparse:
    if not isinstance(items, Members) or not isinstance(reverse, bool):
        unsupported("sorted on a sequence")
    numbers = machine.bounded(items)
    return Sparse(machine.slice(numbers, None, None, -1) if reverse else numbers, items.has)


def _range(machine: Machine, *bounds: Any) -> Any:
    if all(isinstance(bound, int) for bound in bounds):
        return tuple(range(*bounds))
    start, stop, step = map(scalar, (0, *bounds, 1) if len(bounds) == 1 else (*bounds, 1)[:3])
    if not isinstance(step, int) or step not in (1, -1):
        return Seq(machine.steps(start, stop, step), lambda k: start + step * k)
    if isinstance(length := machine.count(step * (stop - start)), int):
        return tuple(start + step * k for k in range(length))
    if step == 1:
        return Interval(length, lambda k: start + k, start, stop)
    return Seq(length, lambda k: start - k)


def _enumerate(machine: Machine, value: Any, start: Expr = 0) -> Stream:
    items = sequence(iterated(value))
    return Stream(Seq(items.length, lambda k: (k + scalar(start), items.at(k))))


def _pairwise(machine: Machine, value: Any) -> Stream:
    items = sequence(iterated(value))
    return Stream(Seq(greatest(items.length - 1, 0), lambda k: (items.at(k), items.at(k + 1))))


def _accumulate(machine: Machine, value: Any, function: Callable[[Expr, Expr], Expr] | None = None) -> Stream:
    if isinstance(items := iterated(value), tuple) and function is None:
        return Stream(tuple(accumulate(map(scalar, items))))
    items = sequence(items)
    if function is None:
        partial = sums(lambda k: scalar(items.at(k)))
        return Stream(Seq(items.length, lambda k: partial(k + 1)))
    k = machine.unknowns.variable("k")

    def step(t: Expr, before: Expr) -> Expr:
        return number(scalar(function(before, number(scalar(items.at(t + 1))))))

    with machine.repeating(machine.place):
        running = recursion("running", scalar(items.at(0)), step)
    with machine.assuming(between(0, k, items.length - 1)), machine.state(streams=[]):
        step(k, running(k))
    return Stream(Seq(items.length, running))


def _product(machine: Machine, value: Any, *, repeat: Expr) -> Stream:
    items, picks = sequence(value), machine.unknowns.table("new")
    machine.demand(scalar(repeat) >= 0)
    word = Seq(repeat, lambda k: items.at(picks(k)))
    return Stream(Choices((Choice((), True, word, (Picked(repeat, picks, items.length),)),)))


def _iter(machine: Machine, items: Any) -> Stream:
    stream = Stream(sequence(items))
    if machine.drawing is None:  # One made inside a comprehension would start afresh at each position.
        machine.streams.append(stream)
    return stream


def _next(machine: Machine, stream: Any) -> Expr:
    """The item after those that earlier positions of the comprehension drew."""
    if stream not in machine.streams or machine.drawing is None:
        unsupported("next, other than in a comprehension on an iterator made before it")
    position, outside = machine.drawing
    draws = And(True, *machine.guards[outside:])
    machine.notes["draws", machine.place] = drawn = sums(lambda k: substitute(draws, [(position, k)]))
    return machine.item(iterated(stream), drawn(position))


def _pow(machine: Machine, base: Expr, exponent: Expr, modulus: Expr) -> Expr:
    if not isinstance(exponent, int) or exponent != -1:
        unsupported("pow, other than for an inverse")
    if isinstance(base, int) and base == 1:
        machine.demand(scalar(modulus) > 1)
        return 1
    found = inverse(number(scalar(base)), number(scalar(modulus)))
    machine.demand(And(between(0, found, modulus), rem(base * found, modulus) == 1))
    return found


def _reduce(machine: Machine, function: Any, items: Any, first: Any) -> Expr:
    if function is operator.and_:
        return machine.binary(ast.BitAnd, first, every(machine, iterated(items)))
    if function is operator.or_:
        return machine.binary(ast.BitOr, first, some(machine, iterated(items)))
    unsupported("reduce, other than with & or |")


_MEANINGS: dict[Any, Callable[..., Any]] = {
    bool: lambda _, value: truth(value),
    any: _any,
    all: lambda machine, items: every(machine, mapped(machine, iterated(items), truth)),
    tuple: _tuple,
    list: _list,
    set: _set,
    frozenset: _set,
    dict: _dict,
    min: _min,
    max: _max,
    reversed: _reversed,
    len: _len,
    sum: _sum,
    sorted: _sorted,
    range: _range,
    enumerate: _enumerate,
    zip: lambda machine, *rows, strict=False: Stream(zipped(machine, *map(iterated, rows), strict=strict)),
    accumulate: _accumulate,
    pairwise: _pairwise,
    count: lambda _, start, step: Endless(scalar(start), scalar(step)),
    product: _product,
    iter: _iter,
    next: _next,
    pow: _pow,
    reduce: _reduce,
}
LIBRARY = MappingProxyType(_MEANINGS)
