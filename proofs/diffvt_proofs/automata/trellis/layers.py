"""From terms to a machine with a layer for each position.

An atom is worked out at the last position that it reads. Until then each of its arguments is a partial sum,
and a state is the values of all those that have begun. Then states with the same future are merged.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from math import inf
from random import Random
from typing import Any

import numpy as np

from diffvt._types import Integers
from diffvt_proofs.automata.trellis.residues import Reach
from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.terms import Atom, Term, in_order
from diffvt_spec.words import Word

MAX_STEPS = 1 << 16
MAX_CELLS = 1 << 22
MAX_ALL_STEPS = 1 << 23
"""States times symbols in a layer; that times the partial sums; and the first over all the layers."""

LARGEST = 1 << 61

_OPERATIONS: dict[str, Callable[..., Any]] = {
    "negative": lambda value: value < 0,
    "zero": lambda value: value == 0,
    "and": np.bitwise_and,
    "if": np.where,
    "times": np.multiply,
    "quotient": np.floor_divide,
    "remainder": np.mod,
}


class TooManyStates(Undecided):
    pass


@dataclass(frozen=True)
class Layers:
    """It starts in state 0. Every state can be left for the end, unless no word is admitted at all."""

    targets: list[Integers]
    """For each position, by state and symbol: the next state, or −1 to leave the word out."""

    weights: list[Integers]
    """Likewise, what the step adds to each sum."""

    @property
    def is_empty(self) -> bool:
        return not len(self.targets[0])

    def sums_of(self, x: Word) -> list[int] | None:
        state, sums = 0, 0
        for targets, weights, symbol in zip(self.targets, self.weights, x, strict=True):
            if self.is_empty or targets[state, symbol] < 0:
                return None
            state, sums = targets[state, symbol], sums + weights[state, symbol]
        return np.asarray(sums).tolist()

    def words(self, rng: Random) -> Iterator[Word]:
        """Some that it admits, without end unless there is none."""
        while not self.is_empty:
            state, x = 0, []
            for targets in self.targets:
                x.append(rng.choice(np.flatnonzero(targets[state] >= 0).tolist()))
                state = targets[state, x[-1]]
            yield tuple(x)


def layers_of(reach: Reach, q: int, sums: Sequence[dict[Atom, int]], conditions: Sequence[Term]) -> Layers:
    """Raises `TooManyStates`."""
    tests = [Atom("zero", (condition - 1,), (0, 1), 0) for condition in conditions]
    every = Term(0, dict.fromkeys([*tests, *(atom for parts in sums for atom in parts)], 1), None)
    if every.parts:
        reach.width(every)
    atoms = in_order(every, {})
    if any(_size(parts) >= LARGEST for parts in sums):
        raise TooManyStates("a sum does not fit 64 bits")
    terms = [term for atom in atoms for term in atom.arguments if type(term) is Term]
    sizes = [*(_size({atom: 1}) for atom in atoms), *(_size(t.parts) + abs(t.constant) for t in terms)]
    if max(sizes, default=0) >= LARGEST:
        raise TooManyStates("a term does not fit 64 bits")
    sweep, targets, weights, steps = _Sweep(reach, atoms, _limits(atoms, tests)), [], [], 0
    for i in range(reach.n):
        values, after = sweep.step(i, q)
        added = np.zeros((len(after), len(sums)), np.int64)
        for r, parts in enumerate(sums):
            for atom in values.keys() & parts.keys():
                added[:, r] += parts[atom] * values[atom]
        targets.append(after.reshape(-1, q))
        weights.append(added.reshape(len(after) // q, q, len(sums)))
        if (steps := steps + len(after)) > MAX_ALL_STEPS:
            raise TooManyStates(f"following it takes more than {MAX_ALL_STEPS:,} steps")
    return merged(targets, weights)


def _size(parts: dict[Atom, int]) -> float:
    return sum(abs(factor) * max(1, *map(abs, atom.range)) for atom, factor in parts.items())


class _Sweep:
    """A *slot* is one argument of one atom. `held` has a row for each state, a column for each live slot."""

    def __init__(self, reach: Reach, atoms: list[Atom], limits: dict[Atom, tuple[float, float]]) -> None:
        self.limits, self.slots = limits, dict[tuple[Atom, int], int]()
        self.due, self.opening = defaultdict(list), defaultdict(list)
        feeds, facts = defaultdict(list), list[Any]()
        for atom in atoms:
            self.due[reach.ends[atom][1]].append(atom)
            for place, term in enumerate(atom.arguments):
                if type(term) is Term:
                    slot = self.slots[atom, place] = len(facts)
                    self.opening[min(reach.ends[part][1] for part in term.parts)].append(slot)
                    ends = [sorted(factor * end for end in part.range) for part, factor in term.parts.items()]
                    for (part, factor), (low, high) in zip(term.parts.items(), ends, strict=True):
                        feeds[part].append((slot, factor, low, high))
                    modulus = atom.arguments[1] if atom.kind == "remainder" else 0
                    rest = (term.constant + sum(column) for column in zip(*ends, strict=True))
                    facts.append((reach.ends[atom][1], modulus, atom.kind in ("negative", "zero"), *rest))
        self.feeds = {atom: np.array(rows, np.int64).T for atom, rows in feeds.items()}
        # What a slot has yet to gain lies from `least` to `most`.
        self.closing, self.moduli, self.is_test, self.least, self.most = (
            np.array(facts, np.int64).reshape(-1, 5).T
        )
        self.live, self.held = np.empty(0, np.int64), np.empty((1, 0), np.int64)
        self.columns = np.zeros(len(facts), np.int64)

    def step(self, i: int, q: int) -> tuple[dict[Atom, Integers], Integers]:
        """For each state and then each symbol: the atoms that fall due, and the next state."""
        live, rows = np.append(self.live, np.array(self.opening[i], np.int64)), len(self.held) * q
        if rows > MAX_STEPS or rows * len(live) > MAX_CELLS:
            raise TooManyStates(f"following it takes over {len(self.held):,} states by position {i}")
        held, values, admitted = np.zeros((rows, len(live)), np.int64), {}, np.ones(rows, bool)
        held[:, : len(self.live)] = np.repeat(self.held, q, axis=0)
        self.columns[live] = np.arange(len(live))
        for atom in self.due[i]:
            value = values[atom] = np.arange(rows) % q if atom.kind == "variable" else self._value(atom, held)
            if atom in self.limits:
                admitted &= (self.limits[atom][0] <= value) & (value <= self.limits[atom][1])
            if atom in self.feeds:
                slots, factors, lows, highs = self.feeds[atom]
                held[:, self.columns[slots]] += value[:, None] * factors
                self.least[slots] -= lows
                self.most[slots] -= highs
        stays = self.closing[live] > i
        self.live, after = live[stays], np.full(rows, -1)
        self.held, after[admitted] = distinct_rows(self._reduced(held[admitted][:, stays]))
        return values, after

    def _value(self, atom: Atom, held: Integers) -> Integers:
        arguments = (
            held[:, self.columns[self.slots[atom, place]]] + term.constant if type(term) is Term else term
            for place, term in enumerate(atom.arguments)
        )
        return _OPERATIONS[atom.kind](*arguments).astype(np.int64)

    def _reduced(self, held: Integers) -> Integers:
        """A dividend matters only by its remainder, and a tested sum only until its sign is certain."""
        moduli, live = self.moduli[self.live], self.live
        clipped = np.minimum(np.maximum(held, -self.most[live] - 1), 1 - self.least[live])
        return np.where(moduli, held % np.maximum(moduli, 1), np.where(self.is_test[live], clipped, held))


def distinct_rows(rows: Integers) -> tuple[Integers, Integers]:
    """Those rows, in the order in which they first come; and the place of each row among them."""
    places: dict[bytes, int] = {}
    numbers = np.array([places.setdefault(row.tobytes(), len(places)) for row in rows], np.int64)
    distinct = np.empty((len(places), rows.shape[1]), np.int64)
    distinct[numbers] = rows
    return distinct, numbers


def merged(targets: list[Integers], weights: list[Integers]) -> Layers:
    classes = np.array([0, -1])  # The last entry is for a target of −1.
    for i in reversed(range(len(targets))):
        after = classes[targets[i]]
        steps = np.concatenate([after[:, :, None], weights[i] * (after >= 0)[:, :, None]], axis=2)
        alive, classes = (after >= 0).any(axis=1), np.full(len(after) + 1, -1)
        rows, classes[:-1][alive] = distinct_rows(steps[alive].reshape(-1, steps.shape[1] * steps.shape[2]))
        rows = rows.reshape(-1, *steps.shape[1:])
        targets[i], weights[i] = rows[:, :, 0].copy(), rows[:, :, 1:].copy()
    return Layers(targets, weights)


def _limits(atoms: list[Atom], tests: list[Atom]) -> dict[Atom, tuple[float, float]]:
    """Ranges that some atoms must lie in for the tests to hold, so that a word is left out early.

    Without them, a count that must stay small would have a state for each of its values.
    """
    limits: dict[Atom, tuple[float, float]] = dict.fromkeys(tests, (1, 1))

    def confine(term: Any, low: float, high: float) -> None:
        if type(term) is not Term:
            return
        ends = {atom: sorted(factor * end for end in atom.range) for atom, factor in term.parts.items()}
        least, most = (term.constant + sum(column) for column in zip(*ends.values(), strict=True))
        for atom, factor in term.parts.items():
            own = (
                max(ends[atom][0], low - most + ends[atom][1]),
                min(ends[atom][1], high - least + ends[atom][0]),
            )
            if list(own) != ends[atom]:
                first, last = own if factor > 0 else own[::-1]
                before = limits.get(atom, atom.range)
                limits[atom] = max(before[0], -(-first // factor)), min(before[1], last // factor)

    for atom in (atom for atom in reversed(atoms) if atom in limits):
        low, high = limits[atom]
        if atom.kind == "negative" and low == high:
            confine(atom.arguments[0], *((-inf, -1) if low else (0, inf)))
        elif atom.kind in ("zero", "and") and low == 1:
            for term in atom.arguments:
                confine(term, *[int(atom.kind == "and")] * 2)
    return limits
