"""A user's label at one length, as solver terms: exactly, for z3; or as far as it can be followed."""

import time
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from typing import Any

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.core.samples import few_words
from diffvt_proofs.symbolic.bits import BitSolver
from diffvt_proofs.symbolic.paths import paths
from diffvt_proofs.symbolic.substitution import Substitution
from diffvt_proofs.symbolic.terms import in_order, key, merged, word
from diffvt_proofs.usercode.functions import Function
from diffvt_proofs.usercode.labels import DISAGREES, Terms, conjuncts, split
from diffvt_proofs.usercode.process import Stuck
from diffvt_proofs.usercode.reader.sequences import presence
from diffvt_proofs.usercode.reader.state import Lost, Run
from diffvt_spec.words import Word

MAX_PATHS = 4096
Plain = Callable[[Word], Any]


def followed(function: Function, x: Any, q: int, state: Run | None = None) -> tuple[Any, Hashable, list[Any]]:
    """On one path: whether the word is admitted, and the outline and the numbers of its label."""
    flag, label = presence(function.on_symbols(x, q, state=state))
    return flag, *split(label)


@dataclass(frozen=True)
class Summary:
    """`label` is the number of the label's outline, which is 0 for None, and then its integers."""

    word: tuple[Any, ...]
    label: tuple[Any, ...]

    def at(self, x: Word) -> tuple[Any, ...]:
        return tuple(map(Substitution(self.word, x), self.label))


def summarised(function: Function, plain: Plain, n: int, q: int) -> Summary:
    """Every path is followed once, and compared with a plain call."""
    solver, x = BitSolver(function.timeout), word("word", n, q)
    outlines: dict[Hashable, int] = {None: 0}
    deadline = time.monotonic() + function.timeout
    labels: list[tuple[Any, list[Any]]] = []

    def attempt() -> Any:
        try:
            return followed(function, x, q)
        except Stuck:
            raise
        except Undecided as reason:
            return reason

    def agrees(sample: Word, label: Any) -> bool:
        outline, numbers = split(plain(sample))
        return label[0] == outlines.get(outline) and list(label[1 : 1 + len(numbers)]) == numbers

    for path, result in paths(solver, attempt, MAX_PATHS):
        value = solver.witness(path)
        assert value
        plain(sample := tuple(map(value, x)))  # If the function really raises here, this says so.
        if isinstance(result, Undecided):
            raise result
        flag, outline, numbers = result
        labels.append((path, [flag * outlines.setdefault(outline, len(outlines)), *numbers]))
        if not agrees(sample, list(map(value, labels[-1][1]))):
            raise Undecided(DISAGREES)
        if time.monotonic() > deadline:
            raise Undecided(f"its paths were not all followed within {function.timeout:g} s")
    found = Summary(x, tuple(_joined(labels, j) for j in range(max(len(label) for _, label in labels))))
    if not all(agrees(sample, found.at(sample)) for sample in few_words(n, q, max(4, 64 // len(labels)))):
        raise Undecided(DISAGREES)
    return found


def _joined(labels: list[tuple[Any, list[Any]]], j: int) -> Any:
    """Entry j of the label. Paths that agree on it share one selection."""
    alike: dict[Hashable, tuple[Any, Any]] = {}
    for path, numbers in labels:
        entry = numbers[j] if j < len(numbers) else 0
        alike[key(entry)] = alike.get(key(entry), (0,))[0] | path, entry
    return merged(alike.values())


def as_terms(function: Function, x: Any, q: int) -> Terms:
    """In one run that passes over what it cannot follow; or else by a few paths that give one label."""
    state = Run(may_fork=False, may_drop=True)
    try:
        flag, outline, numbers = followed(function, x, q, state)
    except Stuck:
        raise
    except Undecided as reason:
        try:
            return _by_paths(function, x, q)
        except Stuck:
            raise
        except Undecided:
            raise reason from None
    dropped: list[str] = []

    def kept(values: list[Any]) -> Iterator[Any]:
        for value in values:
            lost = (
                [state.unknowns[a] for a in in_order(value, {}) if a in state.unknowns]
                if state.unknowns
                else []
            )
            dropped.extend(map(str, [value.reason] if type(value) is Lost else lost))
            yield None if lost or type(value) is Lost else value

    conditions = [flag for flag in kept(conjuncts(flag)) if flag is not None]
    numbers = list(kept(numbers))
    if numbers and all(number is None for number in numbers):
        raise Undecided(dropped[-1])
    return Terms(
        conditions, outline, numbers, tuple(dict.fromkeys(dropped)), next(map(str, state.skipped), None)
    )


def _by_paths(function: Function, x: Any, q: int) -> Terms:
    labels: dict[Hashable, tuple[Hashable, list[Any]]] = {}
    admitted: Any = 0
    for path, (flag, outline, numbers) in paths(None, lambda: followed(function, x, q), 2 * len(x) + 64):
        if outline is not None:
            labels[outline, *map(key, numbers)] = outline, numbers
            admitted |= path & flag
        if len(labels) > 1:
            raise Undecided("it takes a branch on the symbols that changes the label")
    return Terms(conjuncts(admitted), *next(iter(labels.values()), (None, [])), ())
