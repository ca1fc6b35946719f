"""Run a user's code in a copy of this process, which can be ended whatever that code is doing.

The copy is made by `fork`, so it has the user's functions exactly as they are: none is ever pickled. Where
there is no `fork`, tasks run here, with no time limit.
"""

import faulthandler
import io
import mmap
import os
import pickle
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from multiprocessing import Pipe, connection
from types import SimpleNamespace
from typing import Any, NoReturn, TypeVar

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.usercode import forking

T = TypeVar("T")

CAN_FORK = hasattr(os, "fork")

GRACE = 1.0
"""Seconds in which a call that has run out of time can say so, before its process is killed."""

CLOCK, MARK = range(2)
"""Two cells that a copy shares with its parent. The clock is odd during a call of a user's function, and
ticks at both ends. A task may note its place in the other."""

now = SimpleNamespace(word=None, cells=memoryview(bytearray(16)).cast("q"), in_copy=False)
"""`word` is what a user's function is working on."""


class Inherited:
    """An object that a task refers to in the copy's own memory, and that is not sent to it."""


class Stuck(Undecided):
    """A call did not return in time."""


class Died(Undecided):
    """The process ended in the middle of a task, with this exit status, or minus this signal."""

    def __init__(self, status: int) -> None:
        self.status = status

    def __str__(self) -> str:
        return f"a worker process dies on this check: it {forking.ending(self.status)}"


class Worker:
    """Runs one task after another in a copy. It makes a new one when a task needs something newer."""

    def __init__(self) -> None:
        self.cells = now.cells
        self._pid = self._parent = 0
        self._inherited: dict[int, Inherited] = {}

    def call(self, task: Callable[..., T], *arguments: Any, seconds: float) -> T:
        """`task(*arguments)`, in which each call of a user's function may take so many seconds."""
        if not CAN_FORK:
            return task(*arguments)
        try:
            self.start(task, *arguments, seconds=seconds)
            first_done([self])
        except BaseException:
            self.end()
            raise
        return self.result()

    def start(self, task: Callable[..., Any], *arguments: Any, seconds: float) -> None:
        pickler = _Pickler(stream := io.BytesIO())
        pickler.dump((task, arguments))
        if self._parent != os.getpid() or pickler.needed.keys() - self._inherited.keys():
            kept = self._inherited if len(self._inherited) <= 16 else {}
            self.end()
            self._fork(kept | pickler.needed)
        self._answer: tuple[str, Any] | None = None
        self._seconds, self._seen, self._since, self._is_late = seconds, 0, time.monotonic(), False
        with suppress(ConnectionError):  # It has died, as `is_done` will find.
            self.pipe.send_bytes(stream.getvalue())

    def is_done(self) -> bool:
        """Pass on what the copy prints, and end it if a call has run out of time."""
        try:
            kind, value = self.pipe.recv() if self.pipe.poll() else ("", None)
        except (EOFError, OSError):
            os.kill(self._pid, signal.SIGKILL)  # One that is dying keeps its own status.
            self._bury(os.waitpid(self._pid, 0)[1])
            return True
        if kind in ("stdout", "stderr"):
            getattr(sys, kind).write(value)
        elif kind and self._is_late:
            self._give_up(Stuck(f"{late(self._seconds)}{value if isinstance(value, Stuck) else ''}"))
        elif kind:
            self._answer = kind, value
        elif (ended := os.waitpid(self._pid, os.WNOHANG))[0]:
            self._bury(ended[1])  # Its own children hold the pipe open.
        if self._answer is None:
            self._watch()
        return self._answer is not None

    def result(self) -> Any:
        """What the task returned. Raises what it raised, or `Stuck`, or `Died`."""
        assert self._answer
        kind, value = self._answer
        if kind == "raised":
            raise value
        return value

    def end(self) -> None:
        if self._parent == os.getpid():
            self.pipe.close()
            if self._pid:
                forking.kill(self._pid)
                with suppress(ChildProcessError):
                    os.waitpid(self._pid, 0)
        self._pid = self._parent = 0
        self._inherited = {}

    def _watch(self) -> None:
        waited, clock = time.monotonic() - self._since, self.cells[CLOCK]
        if not self._is_late and (clock != self._seen or clock % 2 == 0):
            self._seen, self._since = clock, time.monotonic()
        elif waited > self._seconds + GRACE:
            self._give_up(Stuck(late(self._seconds)))
        elif waited > self._seconds and not self._is_late:
            os.kill(self._pid, signal.SIGALRM)
            self._is_late = True

    def _bury(self, status: int) -> None:
        self._pid = 0
        self._give_up(Died(os.waitstatus_to_exitcode(status)))

    def _give_up(self, reason: Undecided) -> None:
        self._answer = "raised", reason
        self.end()

    def _fork(self, inherited: dict[int, Inherited]) -> None:
        while _preparations and not now.in_copy:
            _preparations.pop()()
        parent, self.cells = os.getpid(), memoryview(mmap.mmap(-1, 16)).cast("q")
        self.pipe, theirs = Pipe()
        if (pid := forking.fork()) == 0:
            self.pipe.close()
            now.cells, now.in_copy = self.cells, True
            _serve(theirs, parent, inherited)
        self._pid, self._parent, self._inherited = pid, parent, inherited
        theirs.close()


def first_done(workers: Sequence[Worker]) -> Worker:
    """Wait for one of the workers, which have all been started."""
    while True:
        connection.wait([worker.pipe for worker in workers], 0.025)
        for worker in workers:
            if worker.is_done():
                return worker


_lock, _worker = threading.Lock(), Worker()
_preparations: list[Callable[[], None]] = []
_exit = os._exit


def before_next_copy(prepare: Callable[[], None]) -> None:
    """Have later copies inherit what `prepare` loads. One that is already running gains nothing by it."""
    _preparations.append(prepare)


def call(task: Callable[..., T], *arguments: Any, seconds: float) -> T:
    """`Worker.call` on this process's usual copy; or directly, if this is a copy already."""
    if now.in_copy:
        return task(*arguments)
    with _lock:
        return _worker.call(task, *arguments, seconds=seconds)


def stop() -> None:
    """End the usual copy, and let go of what it inherited."""
    with _lock:
        _worker.end()


def late(seconds: float, who: str = "the function") -> str:
    return f"{who} did not return within {seconds:g} s"


class _Pickler(pickle.Pickler):
    def __init__(self, stream: io.BytesIO) -> None:
        super().__init__(stream)
        self.needed: dict[int, Inherited] = {}

    def persistent_id(self, value: Any) -> int | None:
        return id(self.needed.setdefault(id(value), value)) if isinstance(value, Inherited) else None


class _Unpickler(pickle.Unpickler):
    def __init__(self, data: bytes, inherited: dict[int, Inherited]) -> None:
        super().__init__(io.BytesIO(data))
        self._inherited = inherited

    def persistent_load(self, key: int) -> Inherited:
        return self._inherited[key]


class _Forwarded(io.TextIOBase):
    """What the user's code prints goes to the parent's streams, whatever they are."""

    def __init__(self, pipe: Any, name: str) -> None:
        self._pipe, self._name = pipe, name

    def write(self, text: str) -> int:
        self._pipe.send((self._name, text))
        return len(text)


def _serve(pipe: Any, parent: int, inherited: dict[int, Inherited]) -> NoReturn:
    def exit_instead(status: int) -> NoReturn:
        if os.getppid() != parent:  # A process that the user's code has started.
            _exit(status)
        raise SystemExit(status)

    def name_the_word(*_: Any) -> NoReturn:
        plain = now.word is not None and len(now.word) <= 64 and all(type(s) is int for s in now.word)
        raise Stuck(f" on {list(now.word)}" if plain else "")

    try:
        faulthandler.disable()  # The parent reports a crash.
        signal.signal(signal.SIGALRM, name_the_word)
        sys.stdout, sys.stderr = _Forwarded(pipe, "stdout"), _Forwarded(pipe, "stderr")
        os._exit = exit_instead
        while os.getppid() == parent:
            task, arguments = _Unpickler(pipe.recv_bytes(), inherited).load()
            try:
                answer = "returned", task(*arguments)
            except BaseException as error:
                if not isinstance(error, ValueError | Undecided):
                    error.add_note("".join(traceback.format_tb(error.__traceback__)))
                # Some libraries make these travel with an exception, and they can be too deep to pickle.
                error.__traceback__ = error.__context__ = error.__cause__ = None
                answer = "raised", error
            pipe.send(answer)
    finally:
        _exit(0)
