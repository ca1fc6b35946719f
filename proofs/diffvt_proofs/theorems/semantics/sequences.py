"""Going through a sequence of unknown length: comprehensions, `zip`, and conditions on all of its items."""

import ast
from collections.abc import Callable
from functools import reduce
from typing import Any

import z3

from diffvt_proofs.theorems.semantics.formulas import And, Implies
from diffvt_proofs.theorems.semantics.machine import Dependent, Machine
from diffvt_proofs.theorems.semantics.theory import Fact, Term, between, number, tidy
from diffvt_proofs.theorems.semantics.values import (
    Blocks,
    Repeated,
    Seq,
    either,
    is_scalar,
    least,
    scalar,
    sequence,
    truth,
    unsupported,
)


class Items:
    """The items of a comprehension. The body runs anew for each position that is asked for.

    A body with a loop or a sum cannot run at all positions at once. There its results are an unknown table,
    and `entry` says what the table holds at one position.
    """

    def __init__(self, machine: Machine, body: Callable[[Term], Any]) -> None:
        self._machine, self._body, self._place, self._nested = machine, body, machine.place, _tied(machine)
        self._known: dict[tuple[int, bool], tuple[Term, Any]] = {}
        self._table: Callable[[Term], Any] | None = None

    def __call__(self, k: Term) -> Any:
        k, machine = z3.simplify(number(k)), self._machine
        key = k.get_id(), _tied(machine)
        if key not in self._known:
            try:
                with machine.state(guards=[False], place=self._place, streams=[]):
                    self._known[key] = k, self._body(tidy(k))
            except Dependent:
                if self._nested or not _tied(machine) or not self._tabulate():
                    raise
                assert self._table
                self._known[key] = k, self._table(k)
        return self._known[key][1]

    def _tabulate(self) -> bool:
        theory = self._machine.theory
        if self._table is None:
            with self._machine.state(generic=False, looping=False, body_guards=None):
                example = self(theory.variable("k"))
            if is_scalar(example):
                self._table = theory.function("table", boolean=isinstance(example, bool | z3.BoolRef))
            elif isinstance(example, Seq) and is_scalar(example.at(theory.variable("k"))):
                length, symbol = theory.function("table_length"), theory.function("table", 2)
                self._table = lambda k: Seq(length(k), lambda m: symbol(k, m))
        return self._table is not None

    def entry(self, k: Term, position: Term = 0) -> Fact:
        """The table holds item k. If that is a word, this gives its length and one of its symbols."""
        if self._table is None:
            return Fact(z3.BoolVal(True))
        held, item = self._table(k), self(k)
        if is_scalar(held):
            return Fact(held == item)
        return Fact(And(held.length == item.length, held.at(position) == number(item.at(position))))


def _tied(machine: Machine) -> bool:
    """Whether the run stands for many: for all positions of a word, or all rounds of a loop."""
    return machine.generic or machine.looping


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
        k = machine.theory.variable("k")
        with machine.assuming(between(0, k, items.length)), machine.state(streams=[]):
            function(items.at(k))
        machine.arbitrary.append(k)
    return Seq(items.length, Items(machine, lambda k: function(items.at(k))))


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


def _alongside(items: Any, others: list[Seq], start: Term) -> Any:
    """Each item with those of the others from `start` on, in the form of `items`."""
    if isinstance(items, Blocks) and isinstance(items.blocks, tuple):
        blocks = []
        for block in items.blocks:
            blocks.append(_alongside(block, others, start))
            start = start + sequence(block).length
        return Blocks(tuple(blocks))

    def at(k: Term) -> tuple[Any, ...]:
        return (sequence(items).at(k), *(other.at(start + k) for other in others))

    return tuple(map(at, range(len(items)))) if isinstance(items, tuple) else Seq(items.length, at)


def transposed(machine: Machine, rows: Seq) -> Seq:
    """`zip(*rows, strict=True)`."""
    length = sequence(rows.at(0)).length
    machine.demand(rows.length > 0)
    mapped(machine, rows, lambda row: machine.demand(sequence(row).length == length))
    return Seq(length, lambda k: Seq(rows.length, lambda row: sequence(rows.at(row)).at(k)))


def every(machine: Machine, conditions: Any) -> Term:
    """Whether all hold. It is whether one holds: a witness, chosen to be one that fails if there is any."""
    if isinstance(conditions, Blocks):
        return every(machine, mapped(machine, conditions.blocks, lambda block: every(machine, block)))
    if isinstance(conditions, tuple):
        return reduce(lambda a, b: machine.binary(ast.BitAnd, a, b), map(_condition, conditions), True)
    items = sequence(conditions)
    machine.defining("a condition on a whole word")

    def holds(k: Term) -> Term:
        return Implies(between(0, number(k), items.length), _condition(items.at(k)))

    witness = machine.theory.variable("witness")
    if items.at(witness) is True:
        return True
    whole = holds(witness)
    machine.theory.choices[str(witness)] = lambda k: Implies(whole, holds(k))
    return whole


def some(machine: Machine, conditions: Any) -> Term:
    def negated(condition: Term) -> Term:
        return either(_condition(condition), False, True)

    return negated(every(machine, mapped(machine, conditions, negated)))


def _condition(value: Any) -> Term:
    return value if isinstance(value, bool | z3.BoolRef) else unsupported("& or | on numbers")


def same(machine: Machine, a: Any, b: Any) -> Term:
    """`a == b`, for two sequences of numbers that have one form and one length."""

    def compare(_: object, a: Any, b: Any) -> Term:
        if isinstance(a, Blocks) and isinstance(b, Blocks):
            pairs = zipped(machine, a.blocks, b.blocks, strict=True)
            return every(machine, mapped(machine, pairs, lambda pair: same(machine, *pair)))
        pairs = zipped(machine, a, b, strict=True)
        return every(machine, mapped(machine, pairs, lambda pair: scalar(pair[0]) == scalar(pair[1])))

    return machine.remembered(compare, same, a, b)


def any_true(machine: Machine, items: Any) -> Term:
    """`any(items)`."""
    return machine.remembered(lambda _, items: some(machine, mapped(machine, items, truth)), any, items)


def first_true(machine: Machine, conditions: Seq) -> Term:
    """`conditions.index(True)`. All that is kept of it is that the condition holds there."""
    machine.defining("index")
    found, first = any_true(machine, conditions), machine.theory.function("first")
    machine.demand(found)
    holds = And(between(0, first(0), conditions.length), _condition(conditions.at(first(0))))
    machine.theory.define(first, lambda _: Implies(found, holds))
    return first(0)
