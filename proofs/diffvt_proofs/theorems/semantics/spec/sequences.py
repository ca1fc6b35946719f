"""Going through a sequence of unknown length: comprehensions, `zip`, and conditions on all of its items."""

import ast
from collections.abc import Callable
from functools import reduce
from typing import Any

import z3

from diffvt_proofs.theorems.logic import Expr, between, number, substitute
from diffvt_proofs.theorems.semantics.spec.machine import Machine
from diffvt_proofs.theorems.semantics.spec.values import (
    Blocks,
    Repeated,
    Seq,
    either,
    least,
    scalar,
    sequence,
    truth,
    unsupported,
)
from diffvt_proofs.theorems.semantics.symbols import bound, everywhere, plain, witness


def _items(machine: Machine, body: Callable[[Expr], Any]) -> Callable[[Expr], Any]:
    """The items of a comprehension. The body runs once for each position that is asked for."""
    place, known = machine.place, dict[int, tuple[Expr, Any]]()

    def at(k: Expr) -> Any:
        position = number(k := plain(k))
        if position.get_id() not in known:
            with machine.repeating(place):
                known[position.get_id()] = position, body(k)
        return known[position.get_id()][1]

    return at


def mapped(machine: Machine, source: Any, function: Callable[[Any], Any]) -> Any:
    """`[function(item) for item in source]`."""
    if isinstance(source, tuple):
        return tuple(map(function, source))
    if isinstance(source, Blocks):
        return Blocks(mapped(machine, source.blocks, lambda block: mapped(machine, block, function)))
    if isinstance(source, Repeated):
        with machine.assuming(source.length > 0), machine.state(streams=[]):
            item = function(source.item)
        return Repeated(source.length, lambda _: item, item)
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
    return value if isinstance(value, bool | z3.BoolRef) else unsupported("& or | on numbers")


def same(machine: Machine, a: Any, b: Any) -> Expr:
    """`a == b`, for two sequences of numbers that have one form and one length."""

    def compare(_: object, a: Any, b: Any) -> Expr:
        if isinstance(a, Blocks) and isinstance(b, Blocks):
            pairs = zipped(machine, a.blocks, b.blocks, strict=True)
            return every(machine, mapped(machine, pairs, lambda pair: same(machine, *pair)))
        pairs = zipped(machine, a, b, strict=True)
        return every(machine, mapped(machine, pairs, lambda pair: scalar(pair[0]) == scalar(pair[1])))

    return machine.remembered(compare, same, a, b)


def any_true(machine: Machine, items: Any) -> Expr:
    """`any(items)`."""
    return some(machine, mapped(machine, items, truth))


def first_true(machine: Machine, conditions: Seq) -> Expr:
    """`conditions.index(True)`."""
    machine.demand(any_true(machine, conditions))
    return witness(conditions.length, lambda k: either(_condition(conditions.at(k)), False, True))
