"""Go through a sequence. One of unknown length takes a single turn, on variables for all that it carries."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import replace
from functools import partial
from typing import Any

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.unbounded.expressions import ANY, Rewrite, variable, zero
from diffvt_proofs.symbolic.unbounded.recurrences import solve, total
from diffvt_proofs.usercode.reader.integers import FLAGS, Integer, is_integer, kinds, made, number
from diffvt_proofs.usercode.reader.sequences import (
    Long,
    Maybe,
    Stretch,
    choose,
    decided,
    is_long,
    pieces,
    put,
)
from diffvt_proofs.usercode.reader.state import Lost, run

State = dict[Hashable, Any]
NOT_CARRIED = "a loop of unknown length can carry only integers, and tuples of them, from turn to turn"


@contextmanager
def _turn(index: Any) -> Iterator[None]:
    run().indexes.append(index)
    try:
        with run().under(None, None) as condition:
            condition.repeats = True
            yield
    finally:
        run().indexes.pop()


def _guard(items: Any) -> Callable[[], AbstractContextManager[Any]]:
    """A few items of a long source may have been taken ahead, so their turns may change nothing either."""
    return partial(run().under, None, None) if is_long(items) else nullcontext


def ever(index: Any, flag: Any, turns: Any) -> Any:
    """Whether the flag is 1 in some turn."""
    return 1 - zero(total(index, flag, turns))


def _shape(*values: Any) -> Any:
    """The types that the values, which may be shapes, have between them. None unless they can be carried."""
    if all(type(value) is frozenset or is_integer(value) for value in values):
        return frozenset().union(*(value if type(value) is frozenset else kinds(value) for value in values))
    if all(type(value) is tuple and len(value) == len(values[0]) for value in values):
        parts = tuple(_shape(*column) for column in zip(*values, strict=True))
        return None if None in parts else parts
    return None


def _variables(shape: Any) -> Any:
    if type(shape) is tuple:
        return tuple(map(_variables, shape))
    return Integer(variable("carried", bounds=(0, 1) if shape <= FLAGS else ANY), shape)


def _numbers(value: Any) -> list[Any]:
    return [n for part in value for n in _numbers(part)] if type(value) is tuple else [number(value)]


class Loop:
    """`turn(state, index)` gives the next state. It is run again if a variable's type widens."""

    def __init__(self, turns: Any, start: State, turn: Callable[[State, Any], State]) -> None:
        self.index, self.turns, faults = variable("index", turns), turns, run().faults
        shapes = {name: _shape(value) for name, value in start.items()}
        known, narrow = len(faults), len(run().narrow)
        self.end = start
        while True:
            self.before = {
                name: _lost(self.end[name], start[name]) if shape is None else _variables(shape)
                for name, shape in shapes.items()
            }
            with _turn(self.index):
                self.end = turn(dict(self.before), Integer(self.index))
            wider = {name: _shape(shape, self.end[name]) for name, shape in shapes.items()}
            if wider == shapes:
                break
            shapes, faults[known:], run().narrow[narrow:] = wider, [], []
        self.carried = [name for name, shape in shapes.items() if shape is not None]
        names, starts, updates = (
            _numbers(tuple(s[name] for name in self.carried)) for s in (self.before, start, self.end)
        )
        self.values = solve(
            self.index, dict(zip(names, starts, strict=True)), dict(zip(names, updates, strict=True))
        )
        self.solved = self.at(self.index)
        run().solved |= {name: self.solved(name) for name in names}
        faults[known:] = [
            (ever(self.index, self.solved(flag), turns), place) for flag, place in faults[known:]
        ]

    def at(self, k: Any) -> Rewrite:
        """From a value within a turn to its value in turn k."""
        return Rewrite({self.index: k, **{name: after(k) for name, after in self.values.items()}})

    def after(self, name: Hashable, k: Any) -> Any:
        """A variable after k turns."""
        if name in self.carried:
            return put(self.before[name], self.at(k))
        try:
            if type(is_first := zero(k)) is int and not is_first and name in self.end:
                return put(self.end[name], self.at(k - 1))
        except Undecided:
            pass
        return _lost(self.end.get(name))


def _lost(*values: Any) -> Lost:
    return next((value for value in values if type(value) is Lost), Lost(Undecided(NOT_CARRIED)))


def scanned(items: Long, start: Any, step: Callable[[Any, Any], Any]) -> Callable[[Any], Any]:
    """The running value after k turns, as a function of k."""

    def turn(state: State, index: Any) -> State:
        flag, item = items.turn(index)
        if type(value := state[None]) is Lost:
            value.fail()
        return {None: choose(flag, lambda: step(value, item), lambda: value)}

    loop = Loop(items.turns, {None: start}, turn)
    return lambda k: loop.after(None, number(k))


def folded(items: Any, value: Any, step: Callable[[Any, Any], Any]) -> Any:
    """Like `reduce(step, items, value)`."""
    with _guard(items)():
        for piece in pieces(items):
            if type(piece) is Stretch:
                value = scanned(piece.items, value, step)(made(piece.items.turns))
            elif type(piece) is Maybe:
                value = choose(piece.flag, partial(step, value, piece.value), lambda v=value: v, "fold")  # type: ignore[misc]
            else:
                value = step(value, piece)
    return value


def kept_if(flag: Any, change: Callable[[], tuple[Any, Any]], branch: Hashable) -> tuple[Any, Any]:
    """Whether an item is kept, by the flag and then by `change`; and what that makes of it."""
    if type(flag := decided(flag, branch)) is bool:
        return change() if flag else (False, None)
    with run().under(flag, branch):
        is_kept, value = change()
    return flag & is_kept, value


def mapped(items: Any, change: Callable[[Any], tuple[Any, Any]], branch: Hashable) -> Iterator[Any]:
    """The pieces of a comprehension. `change` gives whether an item is kept, and what it becomes."""
    guard = _guard(items)
    for piece in pieces(items):
        if type(piece) is Stretch:
            faults, turns = run().faults, piece.items.turns
            known, index = len(faults), variable("index", turns)
            with _turn(index):
                flag, value = piece.items.turn(Integer(index))
                flag, value = kept_if(flag, partial(change, value), branch)
            faults[known:] = [(ever(index, fault, turns), place) for fault, place in faults[known:]]
            if decided(flag, None) is not False:
                yield Stretch(replace(piece.items, index=index, value=value, flag=flag, kind=tuple))
            continue
        flag, value = piece[:2] if type(piece) is Maybe else (True, piece)
        with guard():
            flag, value = kept_if(flag, partial(change, value), branch)
        if (flag := decided(flag, branch)) is not False:
            yield value if flag is True else Maybe(flag, value)
