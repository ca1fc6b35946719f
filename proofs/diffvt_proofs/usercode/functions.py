"""A user's function: how it is called, named, and carried to other processes."""

import functools
import io
import pickle
import sys
import uuid
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, fields, is_dataclass, replace
from itertools import islice
from types import ModuleType
from typing import Any, TypeVar

import cloudpickle

from diffvt_proofs.core.results import NeedsList, Undecided, UserCodeError
from diffvt_proofs.usercode import process
from diffvt_proofs.usercode.modules import local_modules
from diffvt_proofs.usercode.reader.world import World
from diffvt_spec.words import Word

T = TypeVar("T")
U = TypeVar("U")


@dataclass(frozen=True)
class Function(process.Inherited):
    """A function that takes a word first. `digest` stands for its source, or else is like no other's."""

    function: Callable[..., Any] = field(compare=False, repr=False)
    name: str = ""
    digest: str = field(default_factory=lambda: uuid.uuid4().hex)
    container: type | None = None
    """What every word is given as. None is a tuple, until the function turns out to need a list."""

    timeout: float = field(default=120.0, compare=False, repr=False)
    folder: str | None = field(default=None, compare=False, repr=False)
    """Where its file lies. What it imports from there comes before anything installed."""

    def __post_init__(self) -> None:
        if not callable(self.function):
            raise TypeError(
                f"a syndrome, decoder, encoder or ball must be a function, got {self.function!r:.60}"
            )
        object.__setattr__(self, "name", self.name or _own_name(self.function))

    def __call__(self, word: Word, *rest: Any, **options: Any) -> Any:
        return self._plain(self.function, word, rest, options)

    def items(self, most: int, word: Word, *rest: Any) -> list[Any]:
        """The first items of what it returns. A generator does its work within the call's time limit."""

        def listed(*given: Any) -> list[Any]:
            if not isinstance(value := self.function(*given), Iterable):
                raise UserCodeError(f"{self.name} must return a collection of reads, got {value!r:.60}")
            return list(islice(value, most))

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
        now.clock[0] += 1
        try:
            return function(list(word) if self.container is list else word, *rest, **options)
        finally:
            now.clock[0] += 1

    def __reduce__(self) -> tuple[Any, ...]:
        return _received, (self._pickled, self.name, self.digest, self.container, self.timeout, self.folder)

    @functools.cached_property
    def _world(self) -> World:
        return World()

    @functools.cached_property
    def _pickled(self) -> bytes:
        """The user's own modules go by value, so a worker needs no copy and cannot use a stale one."""
        already = cloudpickle.list_registry_pickle_by_value()
        modules = [module for module in local_modules() if module.__name__ not in already]
        for module in modules:
            cloudpickle.register_pickle_by_value(module)
        try:
            _Pickler(stream := io.BytesIO()).dump(self.function)
        finally:
            for module in modules:
                cloudpickle.unregister_pickle_by_value(module)
        return stream.getvalue()


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: Any) -> Any:
        by_value = cloudpickle.list_registry_pickle_by_value()
        if isinstance(value, functools._lru_cache_wrapper) and value.__module__ in {"__main__", *by_value}:
            return _with_cache, (value.__wrapped__, value.cache_parameters())
        if isinstance(value, ModuleType) and value.__name__ in by_value:
            # The state comes after the module itself, so modules that import each other can be sent.
            return ModuleType, (value.__name__,), {k: v for k, v in vars(value).items() if k[:2] != "__"}
        return super().reducer_override(value)


def _with_cache(function: Callable[..., Any], parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)


@functools.lru_cache(maxsize=8)
def _received(pickled: bytes, name: str, *settings: Any) -> Function:
    try:
        return Function(pickle.loads(pickled), name, *settings)
    except Exception as error:
        return Function(
            functools.partial(_unavailable, f"a worker cannot load {name}: {error}"), name, *settings
        )


def _unavailable(reason: str, *_: Any, **__: Any) -> None:
    raise Undecided(reason)


def _own_name(function: Callable[..., Any]) -> str:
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


def guarded(task: Callable[..., T], subject: Any, *rest: Any) -> T:
    """`task(subject, ...)`: in a process that can be ended if the subject holds a user's function."""
    if functions := functions_in(subject):
        return process.call(task, subject, *rest, seconds=max(0.1, *(f.timeout for f in functions)))
    return task(subject, *rest)


def on_lists_if_needed(task: Callable[[T], U], subject: T) -> U:
    """`task(subject)`. If one of its functions turns out to be written for lists, it all starts again."""
    while True:
        try:
            return task(subject)
        except NeedsList as needs:
            subject = with_container(subject, needs.args[0], list)
