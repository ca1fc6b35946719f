"""A `for` over a sequence of unknown length: its variables, the lists that it fills, and its returns."""

import ast
from collections.abc import Callable
from typing import Any

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.unbounded.expressions import Rewrite, kinds_in, same
from diffvt_proofs.usercode.reader.folds import NOT_CARRIED, Loop, State, ever
from diffvt_proofs.usercode.reader.integers import INT, is_integer, kinds, made, number, truth
from diffvt_proofs.usercode.reader.operations import ahead, flag_of, item, sliced
from diffvt_proofs.usercode.reader.sequences import (
    List,
    Long,
    Maybe,
    Stretch,
    at,
    built,
    is_long,
    merge,
    pieces,
    position,
    put,
    row,
    size,
)
from diffvt_proofs.usercode.reader.source import assigned, own_nodes
from diffvt_proofs.usercode.reader.state import Lost, finished, now, run

HIDDEN = "a loop of unknown length reads a list that it changes; only the item of the turn before is followed"


def long_loop(frame: Any, node: ast.For, source: Any) -> bool:
    """It also takes a short source whose pieces are taken ahead, as an iterator's counted groups are."""
    drafts = _drafts(frame, node)
    branch, take = (None, row) if is_long(source) else (node, lambda short: tuple(pieces(short)))
    for draft in drafts.values():
        draft.items.require_plain_write()
    names = [name for name in sorted(assigned(node)) if name in frame.names and name not in drafts]
    ages = [draft.items.born for draft in drafts.values()]
    try:
        with run().under(None, branch):  # It stops any other change to what is older.
            items = _consumed(
                frame, lambda: ahead(lambda: take(source), branch), names, list(drafts.values())
            )
            for draft in drafts.values():
                draft.items.born = now()
            returns = len(frame.returns)
            if type(items) is tuple:
                goes_on = finished(frame.repeat(node, iter(items)), branch)
            else:
                frame.variables[node] = True
                if any(_has_no_start(frame.variables, name, node) for name in names):
                    finished(frame.turn(node, item(items, 0, None)), None)
                    items = sliced(items, slice(1, None))
                _summarise(frame, node, items, [node, *names], drafts)
            if len(frame.returns) > returns and run().depth > 1 and any(born < frame.start for born in ages):
                raise Undecided("a loop of unknown length both returns and changes its caller's list")
    finally:
        for draft, born in zip(drafts.values(), ages, strict=True):
            draft.items.born, draft.items.filler = born, None
    return goes_on if type(items) is tuple else finished(frame.after(node, None), None)


def _has_no_start(variables: dict[Any, Any], name: str, node: ast.For) -> bool:
    """Such as `previous`, which is None or unset at first. The first turn is then taken apart."""
    uses = [part for part in own_nodes(node) if isinstance(part, ast.Name) and part.id == name]
    return variables[name] is None if name in variables else bool(uses) and isinstance(uses[0].ctx, ast.Load)


def _consumed(frame: Any, take: Callable[[], Any], names: list[str], drafts: list["_Draft"]) -> Any:
    """All its items are taken at once, so they must not depend on what the loop changes."""
    variables, kept = frame.variables, [(draft.items.pieces, draft.items.is_ragged) for draft in drafts]
    frame.variables = variables | dict.fromkeys(
        names, Lost(Undecided("a loop changes what its items depend on"))
    )
    for draft in drafts:
        draft.hide()
    try:
        return take()
    finally:
        frame.variables = variables
        for draft, before in zip(drafts, kept, strict=True):
            draft.items.pieces, draft.items.is_ragged = before


def _summarise(frame: Any, node: ast.For, items: Long, names: list[Any], drafts: dict[str, "_Draft"]) -> None:
    outside, known = dict(frame.variables), len(frame.returns)
    unset = Lost(Undecided("a loop of unknown length reads a variable that may have no value yet"))
    start = {name: outside.get(name, unset) for name in names} | {
        draft: draft.start() for draft in drafts.values()
    }

    def turn(state: State, index: Any) -> State:
        del frame.returns[known:]
        frame.variables = outside | {name: state[name] for name in names}
        for draft in drafts.values():
            draft.items.born = now()
            draft.open(state[draft])
        flag, value = items.turn(index)
        frame.branch(
            flag_of(state[node]) & flag, lambda: frame.turn(node, value), lambda: frame.block([]), None
        )
        if any(frame.variables.get(name) is not draft.items for name, draft in drafts.items()):
            raise Undecided(NOT_CARRIED)
        end = {name: frame.variables.get(name, unset) for name in names} | {
            d: d.close() for d in drafts.values()
        }
        start.update({draft: draft.first for draft in drafts.values() if type(draft) is _Filled})
        return end

    try:
        loop = Loop(items.turns, start, turn)
    except BaseException:
        for draft in drafts.values():
            draft.hide()
        raise
    frame.variables = outside | {name: loop.after(name, items.turns) for name in names}
    for draft in drafts.values():
        draft.finish(loop)
    if any(draft.items.frozen for draft in drafts.values()):
        raise Undecided("a loop of unknown length stores a list that it also changes; store a copy")
    exits = frame.returns[known:]
    for i, (flag, value, branch) in enumerate(exits, known):
        if not (type(value) in (bool, int, type(None)) and value is exits[0][1]):
            raise Undecided("a loop of unknown length may return only one constant, such as None or False")
        frame.returns[i] = ever(loop.index, loop.solved(flag), items.turns), value, branch


def _drafts(frame: Any, node: ast.For) -> dict[str, "_Draft"]:
    """The lists that the loop changes by name. A change to any other is refused when it is made."""
    uses: dict[str, set[str]] = {}
    for part in own_nodes(node):
        match part:
            case ast.Attribute(ast.Name(name), ("append" | "extend" | "pop") as use):
                uses.setdefault(name, set()).add("pop" if use == "pop" else "grow")
            case ast.AugAssign(ast.Name(name)):
                uses.setdefault(name, set()).add("grow")
            case ast.Subscript(ast.Name(name), _, ast.Store()):
                uses.setdefault(name, set()).add("set")
    found = {name: value for name in uses if type(value := frame.variables.get(name)) is List}
    if len({id(value) for value in found.values()}) < len(found):
        raise Undecided("a loop of unknown length changes one list by two names")
    return {
        name: (_Growing if uses[name] == {"grow"} else _Filled if is_long(value) else _Draft)(value)
        for name, value in found.items()
    }


class _Draft:
    """A list that the loop changes. This one keeps its length, and is carried as a tuple would be."""

    def __init__(self, items: List) -> None:
        self.items = items

    def hide(self, *last: Any) -> None:
        self.items.pieces, self.items.is_ragged = [Lost(Undecided(HIDDEN)), *last], True

    def start(self) -> Any:
        return tuple(self.items)

    def open(self, value: Any) -> None:
        self.items.pieces, self.items.is_ragged = list(value.fail() if type(value) is Lost else value), False

    def close(self) -> Any:
        return tuple(self.items)

    def finish(self, loop: Loop) -> None:
        self.open(loop.after(self, loop.turns))


class _Growing(_Draft):
    """Each turn appends one item at most. The last item is carried."""

    def start(self) -> Any:
        self.before = self.items.pieces
        return self.before[-1] if self.before and is_integer(self.before[-1]) else None

    def open(self, value: Any) -> None:
        self.hide(value)

    def close(self) -> Any:
        _, last, *added = self.items.pieces
        if len(added) > 1 or Stretch in map(type, added):
            raise Undecided("a turn of a loop of unknown length may append only one item to a list")
        self.added = (
            added[0] if added and type(added[0]) is Maybe else Maybe(len(added), added[0] if added else last)
        )
        return merge(self.added.flag, self.added.value, last, None) if is_integer(self.added.value) else None

    def finish(self, loop: Loop) -> None:
        self.items.pieces = list(self.before)
        if not same(flag := loop.solved(self.added.flag), 0):
            self.items.pieces.append(
                Stretch(Long(loop.index, loop.turns, put(self.added.value, loop.solved), flag))
            )


class _Filled(_Draft):
    """It has an unknown length. Turn k writes to place k + c alone, and may read the place before that."""

    def start(self) -> Any:
        self.before, self.first = row(self.items), 0
        return 0

    def open(self, value: Any) -> None:
        self.hide()
        self.items.filler, self.previous, self.index = self, value, run().indexes[-1]
        self.places: list[Any] = []
        self.writes: list[tuple[Any, Any]] = []

    def read(self, key: Any) -> Any:
        place = position(self.before, key)
        self.places.append(number(place) + 1)
        self.first = at(self.before, made(Rewrite({self.index: 0})(number(place))))
        if kinds(self.first) != INT:
            raise Undecided(HIDDEN)
        return self.previous

    def write(self, flag: Any, key: Any, value: Any) -> None:
        self.places.append(number(position(self.before, key)))
        self.writes.append((flag, value))

    def close(self) -> Any:
        """What the turn's place holds in the end."""
        place = (self.places or [self.index])[0]
        self.offset = place - self.index
        is_steady = kinds_in(self.offset) <= {"length"}
        if len(self.items.pieces) > 1 or not (is_steady and all(same(other, place) for other in self.places)):
            raise Undecided(
                "a loop of unknown length may set only y[i + c], for one c, and read y[i + c − 1]"
            )
        self.value = at(self.before, made(place))
        for flag, value in self.writes:
            self.value = merge(flag, value, self.value, None)
        return self.value

    def finish(self, loop: Loop) -> None:
        def entry(place: Any) -> Any:
            k = place - made(self.offset)
            is_set = truth(k >= 0) & truth(k < made(loop.turns))
            return merge(is_set, put(self.value, loop.at(number(k))), at(self.before, place), None)

        self.items.pieces, self.items.filler = [Stretch(built(size(self.before), entry))], None
        self.items.settlings += 1
