"""An expression as a machine, whose state is what is left of it once the symbols so far have been put in.

After t symbols, t = cycle·DONE + clock, and n = cycle·DONE + period·LEFT + the next clock at which the word
may end. The first `lead` steps have clocks of their own, and know that DONE is 0. Each step takes the due
turns out of every loop, and puts the symbol in. What no longer depends on the word is the step's weight.
Every rewriting keeps the value, so a turn taken at the wrong time can only leave something unresolved at the
end, which is refused.
"""

from collections.abc import Callable, Hashable
from fractions import Fraction
from math import lcm
from typing import Any

from diffvt_proofs.core.machine import Machine, Step
from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.unbounded.expressions import (
    MAX_PERIOD,
    WORD,
    Atom,
    Expression,
    Lengths,
    NeedsPeriod,
    Rewrite,
    atoms_in,
    fold,
    free,
    kinds_in,
    less,
    of,
    only,
    polynomial,
    same,
    select,
    summed,
    symbol,
    terms_of,
    variable,
    zero,
)
from diffvt_proofs.symbolic.unbounded.recurrences import positions, prepared, slope

MAX_STATES = 512
MAX_STEPS = 20_000
MAX_SIZE = 3_000
MAX_WORK = 400_000
"""The sizes of the states, added up over all steps."""

LEADS = (0, 1, 2, 3, 4, 6, 8, 12, 16, 32, 64)
TOO_MUCH = "it must remember too much of the word"


class _TooEarly(Undecided):
    """A step that repeats cannot tell how far the word has come."""


def machine(value: Any, modulus: Any, m: Any, q: int, lead: int = 0) -> tuple[Machine, int]:
    """For a residue; or, if the modulus is None, for a condition. Also what the residue was multiplied by."""
    lengths: Lengths = only(m).arguments[0]
    value, cycle = prepared(value, 0 if modulus is None else modulus), lengths.period
    if any(map(_is_hopeless, atoms_in(value))):
        raise Undecided(TOO_MUCH)
    leads = [lead, *(later for later in LEADS if later > lead)]
    while True:
        try:
            rows = _Stream(m, q, cycle, leads[0], modulus is None).rows(value)
            break
        except _TooEarly:
            if not (leads := leads[1:]):
                raise
        except NeedsPeriod as needs:
            if needs.kind != "done":
                raise
            cycle *= needs.factor
    if modulus is None:
        return smallest(Machine(q, rows, ())), 1
    alpha = Fraction(slope(modulus, m), lengths.period)
    beta = terms_of(modulus).get((), 0) - alpha * lengths.remainder
    weights: Any = [weight for row in rows for step in row if step for weight in step.weights[0]]
    scale = lcm(*(Fraction(number).denominator for number in (alpha, beta, *weights)))

    def scaled(step: Any) -> Step:
        f, g, h = (
            int(w * scale % (beta * scale) if beta and not alpha else w * scale) for w in step.weights[0]
        )
        return Step(step.target, ((f, g, h),))

    rows = tuple(tuple(step and scaled(step) for step in row) for row in rows)
    return smallest(Machine(q, rows, ((int(alpha * scale), int(beta * scale)),))), scale


def _is_hopeless(atom: Atom) -> bool:
    """A sum that meets n, or a large number, has too many values to be a state. This only saves time."""
    if atom.kind not in ("less", "zero", "mod"):
        return False
    inner = [inner for atoms in terms_of(atom.arguments[0]) for inner in atoms]
    limit = atom.arguments[1] if atom.kind == "mod" else terms_of(atom.arguments[0]).get((), 0)
    is_large = type(limit) is Expression or abs(limit) > MAX_STATES
    if atom.kind != "mod":
        is_large |= any(other.kind == "length" for other in inner)
    return is_large and any(other.kind == "sum" for other in inner)


class _Stream:
    def __init__(self, m: Any, q: int, cycle: int, lead: int, is_condition: bool) -> None:
        self.m, self.q, self.cycle, self.lead, self.is_condition = m, q, cycle, lead, is_condition
        self.lengths: Lengths = only(m).arguments[0]
        self.done, self.left = variable("done", Lengths(cycle, 0)), variable("left", self.lengths)
        self.goes_on, self.ends = Rewrite({self.left: self.left + 1}), Rewrite({self.left: 0})
        self.wraps, self.early = Rewrite({self.done: self.done - 1}), _Each(self._early)
        clocks = [cycle * self.done + clock for clock in range(lead + cycle)]
        self.turns = [_Each(self._turn, t) for t in clocks]
        self.reads = [[_Each(self._read, t, s) for s in range(q)] for t in clocks]
        self.work = 0

    def rows(self, value: Any) -> Any:
        value = Rewrite({self.m: self.left + self.cycle // self.lengths.period * self.done})(value)
        return explored((0, self.early(_Each(self._start)(value))), self.q, self._step)

    def _step(self, state: Any, s: int) -> Any:
        clock, value = state
        wait = (self.lengths.remainder - clock) % self.lengths.period
        if s == self.q:
            return None if wait else self._end(clock, value)
        if not wait:
            value, wait = self.goes_on(value), self.lengths.period
        value = self.turns[clock](value)
        value = self.reads[clock][s](self.early(value) if clock < self.lead else value)
        if clock < self.lead:
            value = self.early(value)
        elif any(self._is_a_count(atom) and only(self.done) in atom.free for atom in atoms_in(value)):
            raise _TooEarly("it treats a position far from both ends unlike its neighbours")
        if same(value, 0) and self.is_condition:
            return None
        size = getattr(value, "size", 0)
        self.work += size
        if size > MAX_SIZE or self.work > MAX_WORK:
            raise Undecided(TOO_MUCH)
        counts = free((self.done, self.left))
        known = (
            0
            if self.is_condition
            else polynomial({a: f for a, f in terms_of(value).items() if set(a) <= counts})
        )
        weights, value = self._weights(known, clock, wait), value - known
        return (
            (self.lead, self.wraps(value)) if clock + 1 == len(self.turns) else (clock + 1, value)
        ), weights

    def _end(self, clock: int, value: Any) -> Any:
        if clock < self.lead and clock < self.lengths.period * self.lengths.least + self.lengths.remainder:
            return None
        value = Rewrite({self.done: 0})(self.ends(value)) if clock < self.lead else self.ends(value)
        if any(atom.kind != "done" for atom in atoms_in(value)) or (self.is_condition and free(value)):
            raise _TooEarly("it does not read the word from one end to the other")
        if self.is_condition:
            return (None, ()) if value else None
        return None, self._weights(value, clock, 0)

    def _weights(self, known: Any, clock: int, wait: int) -> Any:
        """At step i, cycle·DONE is i − 1 − clock, and period·LEFT is n − (i − 1) − wait."""
        if self.is_condition:
            return ()
        if any(len(atoms) > 1 for atoms in terms_of(known)):
            raise Undecided("a weight is not linear in the position and n")
        f = Fraction(slope(known, self.done), self.cycle)
        h = Fraction(slope(known, self.left), self.lengths.period)
        return ((f - h, terms_of(known).get((), 0) - f * (1 + clock) + h * (1 - wait), h),)

    def _is_a_count(self, atom: Atom) -> bool:
        """Whether it compares or divides DONE and LEFT, and nothing else."""
        return atom.kind not in ("done", "left", "if") and kinds_in(of(atom)) <= {"done", "left"}

    def _early(self, again: Rewrite, atom: Atom) -> Any:
        """While DONE is 0, it can be dropped from a comparison, and each position can be given its share."""
        at_first = Rewrite({self.done: 0})
        if self._is_a_count(atom):
            return at_first(of(atom))
        if atom.kind == "symbol" and kinds_in(atom.arguments[0]) <= {"done", "left"}:
            return symbol(at_first(atom.arguments[0]) + self.cycle * self.done, self.q)
        return None

    def _start(self, again: Rewrite, atom: Atom) -> Any:
        """While DONE is 0, each loop can be given its share, too."""
        if atom.kind not in ("sum", "fold"):
            return None
        if self.cycle % (stride := _reach(atom)[0]):
            if lcm(self.cycle, stride) > MAX_PERIOD:
                raise Undecided(f"it reads the word in strides of more than {MAX_PERIOD}")
            raise NeedsPeriod("done", lcm(self.cycle, stride) // self.cycle)
        arguments, low = list(again(atom.arguments)), 2 if atom.kind == "sum" else 4
        arguments[low] += self.cycle // stride * self.done
        return summed(*arguments) if atom.kind == "sum" else fold(*arguments)

    def _turn(self, again: Rewrite, atom: Atom, t: Any) -> Any:
        """Take one turn out of a loop, if it reads the symbol at t or an earlier one."""
        if atom.kind not in ("sum", "fold"):
            return None
        (stride, first), low = _reach(atom), atom.arguments[2 if atom.kind == "sum" else 4]
        if terms_of(stride * low + first - t).get((), 0) > 0:
            return None
        if atom.kind == "sum":
            j, body, _, high = atom.arguments
            # In x[i − 1], a first turn waits for the last symbol. Its weight must not grow meanwhile.
            waits = terms_of(t).get((), 0) < self.lead and any(
                "left" in kinds_in(p) for p in positions(body, j)
            )
            term = Rewrite({j: Rewrite({self.done: 0})(low) if waits else low})(body)
            return again(select(less(low - high), term, 0) + summed(j, body, low + 1, high))
        j, names, updates, values, _, high, which, bounds = atom.arguments
        after = Rewrite({j: low, **dict(zip(names, values, strict=True))})(updates)
        rest = fold(j, names, updates, after, low + 1, high, which, bounds)
        # Within another loop, the turns that need the present values have been taken out already.
        return again(rest if "bound" in kinds_in(high) else select(zero(low - high), values[which], rest))

    def _read(self, again: Rewrite, atom: Atom, t: Any, s: int) -> Any:
        if atom.kind == "symbol" and kinds_in(atom.arguments[0]) <= {"done", "left"}:
            return select(zero(atom.arguments[0] - t), s, of(atom))
        return None if WORD in atom.free else of(atom)


class _Each(Rewrite):
    """Replaces each atom for which a rule gives a value."""

    def __init__(self, rule: Callable[..., Any], *given: Any) -> None:
        super().__init__()
        self.rule, self.given = rule, given

    def atom(self, atom: Atom) -> Any:
        return super().atom(atom) if (new := self.rule(self, atom, *self.given)) is None else new


def _reach(loop: Atom) -> tuple[int, int]:
    """(a, b), where turn j needs nothing before position a·j + b."""
    j, body = loop.arguments[0], loop.arguments[1 if loop.kind == "sum" else 2]
    places = positions(body, j)
    for inner in atoms_in(body):
        if inner.kind == "fold" and only(j) in free(inner.arguments[5]):
            stride, first = _reach(inner)
            places.append(stride * inner.arguments[5] + first)
    found = [(slope(p, j), p - slope(p, j) * j) for p in places if slope(p, j) > 0]
    return min(((a, b) for a, b in found if type(b) is not Expression), key=lambda r: r[1], default=(1, 0))


def explored(start: Hashable, q: int, step: Callable[[Any, int], Any]) -> tuple[tuple[Step | None, ...], ...]:
    """A machine's rows. `step` gives the next state and the weights, or None. The end mark leads to 0."""
    numbers, states, rows = {start: 0}, [start], []
    for state in states:
        if len(states) > MAX_STATES or len(states) * q > MAX_STEPS:
            raise Undecided(TOO_MUCH)
        row: list[Step | None] = []
        for s in range(q + 1):
            if (taken := step(state, s)) and s < q and taken[0] not in numbers:
                numbers[taken[0]] = len(states)
                states.append(taken[0])
            row.append(taken and Step(numbers[taken[0]] if s < q else 0, taken[1]))
        rows.append(tuple(row))
    return tuple(rows)


def together(first: Machine, second: Machine) -> Machine:
    """It has the residues of both, and admits what both admit."""

    def step(state: Any, s: int) -> Any:
        a, b = first.steps[state[0]][s], second.steps[state[1]][s]
        return a and b and ((a.target, b.target), a.weights + b.weights)

    return smallest(Machine(first.q, explored((0, 0), first.q, step), first.moduli + second.moduli))


def smallest(given: Machine) -> Machine:
    """Without the states from which no word is admitted, and with those that take the same steps as one."""
    q, rows = given.q, given.steps
    live = {i for i, row in enumerate(rows) if row[q]}
    while new := {
        i for i, row in enumerate(rows) if i not in live and any(s and s.target in live for s in row[:q])
    }:
        live |= new
    rows = tuple((*(s if s and s.target in live else None for s in row[:q]), row[q]) for row in rows)
    classes, count = [0] * len(rows), 0
    while count < len(set(classes)):
        count, names = len(set(classes)), dict[Hashable, int]()
        shapes = [tuple(s and (classes[s.target], s.weights) for s in row) for row in rows]
        classes = [names.setdefault(shape, len(names)) for shape in shapes]
    example = dict(zip(classes, rows, strict=True))

    def step(state: int, s: int) -> Any:
        return (taken := example[state][s]) and (classes[taken.target], taken.weights)

    return Machine(q, explored(classes[0], q, step), given.moduli)
