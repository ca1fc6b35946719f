"""A user's function: how it is called, named and found in a check."""

import functools
import inspect
import reprlib
import sys
import uuid
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, fields, is_dataclass, replace
from itertools import islice
from typing import Any, TypeVar

from diffvt_proofs.core.results import NeedsList, UserCodeError
from diffvt_proofs.usercode import process
from diffvt_proofs.usercode.reader.world import World
from diffvt_spec.words import Word

T = TypeVar("T")
U = TypeVar("U")


class Hung(process.Stuck):
    """A decoder or an encoder, named by its digest, did not return. Nothing in the run waits for it again."""

    def __init__(self, digest: str, reason: str) -> None:
        self.digest, self.reason = digest, reason

    def __str__(self) -> str:
        return self.reason


@dataclass(frozen=True)
class Function(process.Inherited):
    """A function that takes a word first. `digest` stands for its source, or else is like no other's."""

    function: Callable[..., Any] = field(compare=False, repr=False)
    name: str = ""
    digest: str = field(default_factory=lambda: uuid.uuid4().hex)
    container: type | None = None
    """What every word is given as. None is a tuple, until the function turns out to need a list. A batch is
    an array, and a command takes text."""

    timeout: float = field(default=120.0, compare=False, repr=False)
    folder: str | None = field(default=None, compare=False, repr=False)
    """Where its file lies. What it imports from there comes before anything installed."""

    origin: Any = field(default=None, compare=False, repr=False)
    """What another machine needs in order to run its file."""

    arguments: tuple[tuple[str, Any], ...] = field(default=(), compare=False, repr=False)
    """The keyword arguments that have been filled in since its file was run."""

    hangs: list[Hung] = field(default_factory=list, compare=False, repr=False)

    def __post_init__(self) -> None:
        if not callable(self.function):
            raise TypeError(
                f"a syndrome, decoder, encoder or ball must be a function, got {self.function!r:.60}"
            )
        object.__setattr__(self, "name", self.name or _own_name(self.function))

    def __call__(self, word: Any, *rest: Any, **options: Any) -> Any:
        return self._plain(self.function, word, rest, options)

    def items(self, most: int, taken: Callable[[Any], T], word: Word, *rest: Any) -> list[T]:
        """The first items of what it returns, each `taken` before a generator can go on and change it."""

        def listed(*given: Any) -> list[Any]:
            if not isinstance(value := self.function(*given), Iterable) or isinstance(value, str):
                raise UserCodeError(f"{self.name} must return a collection of reads, got {value!r:.60}")
            return list(map(taken, islice(value, most)))

        return self._plain(listed, word, rest, {})

    def _plain(self, function: Callable[..., Any], word: Word, rest: Any, options: Any) -> Any:
        if self.folder and sys.path[0] != self.folder and process.now.in_copy:
            sys.path.insert(0, self.folder)
        try:
            return self._timed(function, word, rest, options)
        except (TypeError, AttributeError) as error:
            if self.container is None and "tuple" in str(error):
                raise NeedsList(self.digest) from None
            raise

    def on_symbols(self, word: Word, *rest: Any, state: Any = None, **options: Any) -> Any:
        """Run its source in the reader, which can take terms or lanes."""
        return self._timed(
            functools.partial(self._world.call, self.function, state=state), word, rest, options
        )

    def _timed(self, function: Callable[..., Any], word: Word, rest: Any, options: Any) -> Any:
        now = process.now
        now.word = word
        now.cells[process.CLOCK] += 1
        try:
            return function(list(word) if self.container is list else word, *rest, **options)
        finally:
            now.cells[process.CLOCK] += 1

    @functools.cached_property
    def signature(self) -> inspect.Signature:
        try:
            return inspect.signature(self.function)
        except (TypeError, ValueError):  # A compiled function may not say.
            return inspect.signature(lambda *arguments: None)

    @functools.cached_property
    def _world(self) -> World:
        return World()


def _own_name(function: Callable[..., Any]) -> str:
    if isinstance(function, functools.partial) and not hasattr(function, "__name__"):
        given = [
            *map(reprlib.repr, function.args),
            *(f"{k}={reprlib.repr(v)}" for k, v in function.keywords.items()),
        ]
        return f"{_own_name(function.func)}({', '.join(given)})"
    return getattr(function, "__name__", type(function).__name__)


def functions_in(value: Any) -> list[Function]:
    """The user's functions in a check or a code, or in any of their parts."""
    if isinstance(value, Function):
        return [value]
    found: list[Function] = []
    for name in _part_names(value.__class__):
        found += functions_in(getattr(value, name))
    return list(dict.fromkeys(found)) if found else found


def with_container(value: T, digest: str, container: type) -> T:
    """The same check or request, with one function given its words in another type."""
    if isinstance(value, Function):
        return replace(value, container=container) if value.digest == digest else value
    kind: Any = type(value)
    changed = {
        name: with_container(getattr(value, name), digest, container)
        for name in _part_names(kind)
        if functions_in(getattr(value, name))
    }
    return replace(value, **changed) if changed else value  # type: ignore[type-var]


@functools.lru_cache(maxsize=256)
def _part_names(kind: Any) -> tuple[str, ...]:
    return tuple(item.name for item in fields(kind) if item.init) if is_dataclass(kind) else ()


def time_limit(subject: Any) -> float:
    """The seconds for one call of any of its functions."""
    return max([0.1, *(function.timeout for function in functions_in(subject))])


def guarded(task: Callable[..., T], subject: Any, *rest: Any, patience: float = float("inf")) -> T:
    """`task(subject, ...)`: in a process that can be ended if the subject holds a user's function."""
    if not functions_in(subject):
        return task(subject, *rest)
    if earlier := hang_of(subject):
        raise earlier
    try:
        return process.call(task, subject, *rest, seconds=min(time_limit(subject), patience))
    except Hung as hung:
        remember(subject, hung)
        raise


def hang_of(subject: Any) -> Hung | None:
    return next((hung for function in functions_in(subject) for hung in function.hangs), None)


def remember(subject: Any, hung: Hung) -> None:
    for function in functions_in(subject):
        function.hangs.extend([hung] if function.digest == hung.digest else [])


def on_lists_if_needed(task: Callable[[T], U], subject: T) -> U:
    """`task(subject)`. If one of its functions turns out to be written for lists, it all starts again."""
    while True:
        try:
            return task(subject)
        except NeedsList as needs:
            subject = with_container(subject, needs.args[0], list)
