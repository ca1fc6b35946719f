"""Which words a label's machines admit, and whether a proof about them says anything."""

from collections.abc import Sequence
from functools import cache
from itertools import count, product

from diffvt_proofs.core.machine import Machine
from diffvt_proofs.usercode.codes import UserCode

MAX_SETS = 10_000


def _reached(machine: Machine, state: int) -> set[int]:
    states = newest = {state}
    while newest := {target for old in newest for target in machine.targets(old)} - states:
        states |= newest
    return states


def admits_many(machine: Machine) -> bool:
    """Whether it admits exponentially many words, and so more than it has labels, at lengths without end.

    That is so if, on the way to an accepted end mark, two different steps lead back to one state.
    """
    reached = cache(lambda state: _reached(machine, state))
    return any(
        sum(state in reached(target) for target in machine.targets(state)) > 1
        and any(machine.steps[last][-1] for last in reached(state))
        for state in reached(0)
    )


def empty_lengths(machines: Sequence[Machine], first: int) -> str | None:
    """In words, the lengths from the first on at which no word is admitted. None if there are none."""
    places: dict[frozenset[tuple[int, int]], int] = {}
    states = frozenset((number, 0) for number in range(len(machines)))
    while states not in places:
        if len(places) > MAX_SETS:
            return "any n"
        places[states] = len(places)
        states = frozenset((m, target) for m, state in states for target in machines[m].targets(state))
    is_empty = [not any(machines[m].steps[state][-1] for m, state in each) for each in places]
    start, cycle = places[states], is_empty[places[states] :]
    period = next(t for t in count(1) if cycle[t:] + cycle[:t] == cycle)
    classes = sorted((start + i) % period for i in range(period) if cycle[i])
    while start and is_empty[start - 1] == ((start - 1) % period in classes):
        start -= 1
    parts = [f"n={n}" for n in range(first, start) if is_empty[n]]
    if classes:
        name = f"n ≡ {' or '.join(map(str, classes))} mod {period}"
        name = {1: "every n", 2: "odd n" if classes == [1] else "even n"}.get(period, name)
        parts.append(name + (f" from {start} on" if start > first else ""))
    return " and ".join(parts) or None


def agrees(machines: Sequence[Machine], code: UserCode) -> bool:
    """Whether, on every word of the code's length, the machines make just the cosets that the code has."""
    if any(alpha * code.n + beta < 1 and alpha for machine in machines for alpha, beta in machine.moduli):
        return False
    pairs = set()
    for x in product(range(code.q), repeat=code.n):
        ours, theirs = [machine.label(x) for machine in machines], code.key(x)
        if len(ours) - ours.count(None) != (theirs is not None):
            return False
        pairs.add((tuple(ours), theirs))
    return len(pairs) == len(dict(pairs)) == len({theirs for _, theirs in pairs})
