"""What a loop's variables hold after k turns, and rewritings of sums that a machine needs."""

from collections.abc import Callable, Iterator
from functools import partial
from math import inf
from typing import Any

from diffvt_proofs.symbolic import ranges
from diffvt_proofs.symbolic.arithmetic import bounds_of
from diffvt_proofs.symbolic.unbounded.expressions import (
    ANY,
    Atom,
    Expression,
    Rewrite,
    added,
    atoms_in,
    by_cases,
    fold,
    free,
    is_flag,
    kinds_in,
    less,
    of,
    only,
    remainder,
    same,
    select,
    summed,
    terms_of,
    variable,
    zero,
)


def total(index: Any, body: Any, turns: Any) -> Any:
    """The sum of the body over 0 ≤ index < turns, where turns ≥ 0."""
    if only(index) not in free(body):
        return body * turns
    j = variable("bound")
    return summed(j, Rewrite({index: j})(body), 0, turns)


def solve(index: Any, starts: dict[Any, Any], updates: dict[Any, Any]) -> dict[Any, Callable[[Any], Any]]:
    """Each variable after k turns, as a function of k. A turn gives all of them their updates at once."""
    solved: dict[Any, Callable[[Any], Any]] = {}
    while updates:
        group = min((_needed(name, updates) for name in updates), key=len)
        found = _folded(index, group, starts, updates)
        if len(group) == 1 and (closed := _closed(index, group[0], starts[group[0]], updates[group[0]])):
            found = {group[0]: closed}
        known = Rewrite({name: after(index) for name, after in found.items()})
        updates = {name: known(update) for name, update in updates.items() if name not in found}
        solved |= found
    return solved


def _needed(name: Any, updates: dict[Any, Any]) -> list[Any]:
    """The variable, and all that it depends on."""
    group = {name: None}
    for _ in updates:
        used = free(tuple(updates[member] for member in group))
        group |= {other: None for other in updates if only(other) in used}
    return list(group)


def _folded(index: Any, group: Any, starts: Any, updates: Any) -> dict[Any, Callable[[Any], Any]]:
    values, j = tuple(starts[member] for member in group), variable("bound")
    for guess in ((0, inf), ANY):  # None is negative, if that holds at first and a turn keeps it.
        names = {member: variable("bound", bounds=(0, 1) if is_flag(member) else guess) for member in group}
        steps = Rewrite({index: j, **names})(tuple(updates[member] for member in group))
        if min(bounds_of(value)[0] for value in (*values, *steps)) >= 0:
            break

    def after(which: int, k: Any) -> Any:
        bounds = ranges.union(bounds_of(values[which]), bounds_of(steps[which]))
        return fold(j, tuple(names.values()), steps, values, 0, k, which, bounds)

    return {member: partial(after, which) for which, member in enumerate(group)}


def _closed(index: Any, name: Any, start: Any, update: Any) -> Callable[[Any], Any] | None:
    """A variable that forgets, a flag that changes once, a sum, or a sum that is reduced as it goes."""
    own = only(name)
    if own not in free(update):
        return lambda k: select(zero(k), start, Rewrite({index: k - 1})(update))
    if is_flag(name):
        off, on = (Rewrite({name: value})(update) for value in (0, 1))
        if same(off, 0):
            return lambda k: select(start, zero(total(index, 1 - on, k)), 0)
        return (lambda k: select(start, 1, 1 - zero(total(index, off, k)))) if same(on, 1) else None
    if own not in free(update - name):
        return lambda k: start + total(index, update - name, k)
    reduced = [only(case, "mod") for case in _cases(update, own) if case is not name]
    if not reduced or not all(reduced):
        return None
    modulus = reduced[0].arguments[1]
    step = Opened(modulus)(update) - name
    is_steady = all(same(atom.arguments[1], modulus) for atom in reduced) and not free((index, name)) & free(
        modulus
    )
    if is_steady and own not in free(step) and same(less(start), 0) and same(less(start - modulus), 1):
        return lambda k: remainder(start + total(index, step, k), modulus)
    return None


def _cases(value: Any, own: Atom) -> Iterator[Any]:
    """What the value can be, on each side of the selections that involve a variable."""
    for atoms, factor in terms_of(value).items():
        if len(atoms) == 1 and atoms[0].kind == "if" and own in atoms[0].free:
            for side in atoms[0].arguments[1:]:
                yield from _cases(value + factor * (side - of(atoms[0])), own)
            return
    yield value


class Opened(Rewrite):
    """A congruent value: remainders give way to their dividends wherever the modulus allows."""

    def __init__(self, modulus: Any) -> None:
        super().__init__()
        self.modulus = modulus

    def atom(self, atom: Atom) -> Any:
        match atom.kind, atom.arguments:
            case "mod", (value, modulus) if self._divides(modulus):
                return self(value)
            case "if", (flag, yes, no):
                return select(flag, self(yes), self(no))
            case "sum", (j, body, low, high):
                return summed(j, self(body), low, high)
        return of(atom)

    def _divides(self, other: Any) -> bool:
        atoms, factor = next(iter(terms_of(self.modulus).items()))
        return same(terms_of(other).get(atoms, 0) // factor * self.modulus, other)


def slope(value: Any, j: Any) -> int:
    return terms_of(value).get((only(j),), 0)


def positions(body: Any, j: Any) -> list[Any]:
    """Of the symbols that a loop's body reads, those that move with its index."""
    return [a.arguments[0] for a in atoms_in(body) if a.kind == "symbol" and only(j) in a.free]


def prepared(value: Any, modulus: Any = 0) -> Any:
    """An equal value, or a congruent one, that can be computed from left to right with less to remember."""
    value = _Forwards()(Opened(modulus)(value) if not same(modulus, 0) else value)
    return _Remembered(modulus if type(modulus) is int else 0)(value)


class _Forwards(Rewrite):
    """Sums run from left to right, a sum of running sums is one sum, and a counter stops at its limit."""

    def atom(self, atom: Atom) -> Any:
        if atom.kind == "sum":
            j, body, _, turns = atom.arguments
            if _hidden_sums(later := Rewrite({j: j + 1})(body)) < _hidden_sums(
                body
            ):  # The first turn differs.
                return self(select(less(turns - 1), 0, Rewrite({j: 0})(body) + total(j, later, turns - 1)))
            early, body = _taken_out(j, body, turns)
            late, body = _taken_out(j, self(body), turns := self(turns))
            return self(early) + late + _straightened(j, body, turns)
        if atom.kind in ("less", "zero") and (limited := _limited(atom)) is not None:
            return self(limited)
        return super().atom(atom)


def _hidden_sums(body: Any) -> int:
    """How many of its selections hold a sum."""
    selections = (atom for atoms in terms_of(body) for atom in atoms if atom.kind == "if")
    return sum(any(inner.kind == "sum" for inner in atoms_in(atom.arguments[1:])) for atom in selections)


def _taken_out(j: Any, body: Any, turns: Any) -> tuple[Any, Any]:
    """The total of the body's inner sums that can be swapped with the outer one, and the rest of the body.

    Here every sum starts at 0. One with fewer than no turns stands only where its value is not used.
    """
    parts = []
    for atoms, factor in terms_of(body).items():
        if (
            len(atoms) == 1
            and atoms[0].kind == "sum"
            and (swapped := _swapped(j, turns, atoms[0])) is not None
        ):
            parts.append(factor * swapped)
            body -= factor * of(atoms[0])
    return added(parts), body


def _straightened(j: Any, body: Any, turns: Any) -> Any:
    """A sum that runs backwards is turned round. One over x[i:] is the whole sum less that over x[:i]."""
    if (places := positions(body, j)) and all(slope(place, j) < 0 for place in places):
        body = Rewrite({j: turns - 1 - j})(body)
    offsets = [p - j for p in positions(body, j) if only(j) not in free(p - j) and bounds_of(p - j)[0] >= 0]
    offset = min(offsets, key=lambda offset: terms_of(offset).get((), 0), default=0)
    if "bound" not in kinds_in(offset):
        return total(j, body, turns)
    body = Rewrite({j: j - offset})(body)
    return total(j, body, turns + offset) - total(j, body, offset)


def _swapped(j: Any, turns: Any, inner: Atom) -> Any:
    """The sum over j of a running sum, in which each term counts once for each later turn; or None."""
    k, term, _, high = inner.arguments
    if only(j) not in inner.free:
        return of(inner) * turns
    lead = (high if slope(high, j) > 0 else Rewrite({j: turns - 1 - j})(high)) - j
    if type(lead) is Expression or only(j) in free(term):
        return None
    late, count = k - lead + 1, turns + lead - 1
    if lead < 1 and not same(less(count), 0):  # The outer sum may be empty. One more term has the weight 0.
        if lead < 0:
            return None
        count += 1
    return total(k, (turns - select(less(late), 0, late)) * term, count)


def _limited(test: Atom) -> Any:
    """A constant compared with a running maximum, or with a counter such as a run's length; or None."""
    constant = terms_of(test.arguments[0]).get((), 0)
    if len(terms_of(test.arguments[0] - constant)) == 1:
        split = by_cases(test.arguments[0], ("if",), less if test.kind == "less" else zero)
        if split is not None:
            return split
    sign = 1 if only(test.arguments[0] - constant) else -1
    if not (atom := only(sign * (test.arguments[0] - constant), "fold")) or len(atom.arguments[1]) > 1:
        return None
    j, (name,), (update,), (start,), _, turns, _, (low, high) = atom.arguments
    own = only(name)
    tests = [a for a in atoms_in(update) if a.kind != "if" and own in a.free and a is not own]
    if not tests and low >= 0 and high == inf:
        if not all(
            own not in free(c) or (type(c - name) is int and c - name >= 0) for c in _cases(update, own)
        ):
            return None
        if any(own in free(a.arguments[0]) for a in atoms_in(update) if a.kind == "if"):
            return None
        cap = abs(constant) + 1  # It only grows or starts afresh, so all values from here on compare alike.
        update, start = (select(less(value - cap), value, cap) for value in (update, start))
        capped = sign * fold(j, (name,), (update,), (start,), 0, turns, 0, (0, cap)) + constant
        return less(capped) if test.kind == "less" else zero(capped)
    if test.kind != "less" or len(tests) != 1 or tests[0].kind != "less":
        return None
    off, on = (Rewrite({of(tests[0]): value})(update) for value in (0, 1))
    raised, is_raised = (on, of(tests[0])) if off is name else (off, 1 - of(tests[0]))
    others = [case for case in _cases(raised, own) if case is not name]
    if not (off is name or on is name) or len(others) != 1 or own in free(other := others[0]):
        return None
    if any(own in free(a.arguments[0]) for a in atoms_in(raised) if a.kind == "if"):
        return None
    if not (same(is_raised, less(name - other)) or same(is_raised, less(name - other - 1))):
        return None
    limit = -constant - 1 if sign > 0 else constant
    passes = less(limit - Rewrite({name: limit})(raised))
    exceeded = select(less(limit - start), 1, 1 - zero(total(j, passes, turns)))
    return 1 - exceeded if sign > 0 else exceeded


class _Remembered(Rewrite):
    """A running sum within another loop becomes a variable, reduced if only its remainder matters."""

    def __init__(self, modulus: int) -> None:
        super().__init__()
        self.modulus = modulus

    def atom(self, atom: Atom) -> Any:
        exact = _Remembered(0) if self.modulus else self
        match atom.kind, atom.arguments:
            case "mod", (value, int(modulus)):
                return remainder(_Remembered(modulus)(Opened(modulus)(value)), modulus)
            case "if", (flag, yes, no):
                return select(exact(flag), self(yes), self(no))
            case "sum", (j, body, low, high) if "bound" in kinds_in(high):
                name = variable("bound", bounds=ANY)
                update = remainder(name + self(body), self.modulus) if self.modulus else name + self(body)
                return fold(j, (name,), (update,), (0,), low, high, 0, bounds_of(update))
            case "sum", (j, body, low, high):
                return summed(j, self(body), low, high)
        return Rewrite.atom(exact, atom)
