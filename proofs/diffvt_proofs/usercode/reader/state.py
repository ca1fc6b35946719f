"""The state of one run of a function: the conditions that it is under, and what it has found on the way.

Both sides of a branch on the symbols are run, and their values joined. What cannot be joined raises
`Unjoinable`, and the run starts again with that branch followed one way at a time, if it may.
"""

import operator
from collections.abc import Generator, Hashable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import reduce
from itertools import count
from typing import Any, NoReturn

from diffvt_proofs.core.results import Undecided

now = count().__next__


class Unjoinable(Undecided):
    def __init__(self, branch: Hashable, text: str) -> None:
        super().__init__(text)
        self.branch = branch


@dataclass(eq=False)
class Condition:
    """The code at hand runs only where the flag is 1. It does not concern what was made after its `time`."""

    flag: Any
    """None if it is not spelled out: the turn of a loop of unknown length, or not having returned yet."""

    branch: Hashable
    time: int = field(default_factory=now)
    opposite: "Condition | None" = None
    is_active: bool = True
    allows_paths: bool = False
    repeats: bool = False
    """Whether the code is run once for all the turns of a loop."""

    is_ahead: bool = False
    """Whether items are being taken before Python would ask for them."""


@dataclass
class Run:
    may_fork: bool = True
    may_drop: bool = False
    lengths: Any = None
    """The lengths that it stands for, if n is unknown."""

    forked: set[Hashable] = field(default_factory=set)
    conditions: list[Condition] = field(default_factory=list)
    read_only: set[int] = field(default_factory=set)
    """The identities of the dictionaries and sets that outlive the call."""

    stored: list[tuple[int, int]] = field(default_factory=list)
    """When an iterator or a function was put into a container, and how old that is."""

    depth: int = 0
    indexes: list[Any] = field(default_factory=list)
    faults: list[tuple[Any, str]] = field(default_factory=list)
    """If n is unknown, flags that are 1 where the function would raise. They must all be shown to be 0."""

    narrow: list[tuple[Any, type, str]] = field(default_factory=list)
    """If n is unknown, each value that must fit a NumPy type."""

    solved: dict[Any, Any] = field(default_factory=dict)
    assumed: list[Any] = field(default_factory=list)
    """Flags that are 1, since the function would have returned otherwise."""

    skipped: list[Undecided] = field(default_factory=list)
    """Why code was passed over. It may raise, even if nothing depends on it."""

    unknowns: dict[Any, Undecided] = field(default_factory=dict)
    seen: set[Any] = field(default_factory=set)
    places: dict[Any, str] = field(default_factory=dict)
    """If n is unknown, the line at which each atom that has been `seen` was first made."""

    place: str = ""
    """And the line of the statement at hand."""

    def push(self, condition: Condition) -> Condition:
        self.conditions.append(condition)
        return condition

    def remove(self, conditions: Iterable[Condition | None]) -> None:
        for condition in filter(None, conditions):
            condition.is_active = False
            self.conditions.remove(condition)

    @contextmanager
    def under(self, flag: Any, branch: Hashable, opposite: Condition | None = None) -> Iterator[Condition]:
        condition = self.push(Condition(flag, branch, opposite=opposite))
        try:
            yield condition
        finally:
            self.remove([condition])

    def since(self, time: int) -> list[Condition]:
        return [condition for condition in self.conditions if condition.time > time]

    def require_none_since(self, time: int, action: str) -> None:
        if conditions := self.since(time):
            refuse(conditions[-1], action)

    def before_fork(self) -> None:
        if not self.may_fork:
            raise Undecided(
                "it takes a branch on the symbols that cannot be joined, or needs the value of a symbol"
                + " or of n" * (self.lengths is not None)
            )
        for condition in reversed(self.conditions):
            if not condition.allows_paths:
                refuse(condition, "it needs the value of a symbol")

    def require(self, flag: Any, error: BaseException) -> None:
        """Raise the error unless the flag is 1."""
        if self.lengths is None or not (self.conditions or hasattr(flag, "range")):
            if hasattr(flag, "range"):
                self.before_fork()
            if not flag:
                raise error
        elif hasattr(flag, "range") or not flag:
            flags = (condition.flag for condition in self.conditions if condition.flag is not None)
            self.faults.append((every([*flags, 1 - flag]), self.place))


def every(flags: Iterable[Any]) -> Any:
    return reduce(operator.and_, flags, 1)


def refuse(condition: Condition, action: str) -> NoReturn:
    raise Unjoinable(
        condition.branch, f"{action} within a branch on the symbols, or a loop of unknown length"
    )


def finished(steps: Generator[Any, None, bool], branch: Hashable) -> bool:
    try:
        next(steps)
    except StopIteration as end:
        return end.value
    raise Unjoinable(
        branch, "it yields within a branch on the symbols, or a loop of unknown length; use a list"
    )


def described(error: BaseException) -> Undecided:
    """The obstacle, with its line. An exception's message is left out if it would show a symbol."""
    text = "".join(f": {text}" for text in error.args[:1] if isinstance(text, str))
    text = text[2:] if isinstance(error, Undecided) else f"on symbols it raises {type(error).__name__}{text}"
    place = vars(error).get("place")
    reason = Undecided(f"{place}: {text}" if place else text)
    vars(reason)["place"] = None
    return reason


current: ContextVar[Run] = ContextVar("current")


def run() -> Run:
    """Outside a run, a value that is branched on is left to its own rules."""
    return current.get(None) or Run()


class Lost:
    """In place of a value that could not be joined or followed. Any use of it raises the reason."""

    def __init__(self, reason: Undecided, origin: Any = None) -> None:
        self.reason, self.origin = reason, origin

    def fail(self, *_: Any) -> NoReturn:
        raise self.reason

    __eq__ = __ne__ = __hash__ = __bool__ = __repr__ = __index__ = fail
