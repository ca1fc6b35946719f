"""Make Ctrl-C arrive where it can be handled."""

import _thread
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

SIGNALS = tuple(number for number in signal.Signals if number.name in ("SIGINT", "SIGTERM", "SIGHUP"))


@contextmanager
def _handled(handler: Any, numbers: tuple[signal.Signals, ...] = SIGNALS) -> Iterator[None]:
    """Signals that Python does not handle, being ignored or left to the system, stay that way."""
    on_main_thread = threading.current_thread() is threading.main_thread()
    before = {
        n: signal.signal(n, handler) for n in numbers if on_main_thread and callable(signal.getsignal(n))
    }
    try:
        yield
    finally:
        for number, old in before.items():
            signal.signal(number, old)


@contextmanager
def heard() -> Iterator[None]:
    """Within this, any of the signals ends in `KeyboardInterrupt`, even if the first one is swallowed.

    Python drops an exception raised in a finaliser, ctypes turns one into another, and a user's function
    may catch anything. So the signal is repeated until the block is left.
    """
    left, hook = threading.Event(), sys.unraisablehook
    repeating = threading.Thread(target=lambda: _repeat(left), daemon=True)

    def interrupt(*_: Any) -> None:
        if repeating.ident is None:
            repeating.start()
        if not left.is_set():
            raise KeyboardInterrupt

    sys.unraisablehook = lambda report: None if repeating.ident else hook(report)
    try:
        with _handled(interrupt):
            try:
                yield
            finally:
                left.set()
                if repeating.ident:
                    repeating.join()
    except Exception:
        if repeating.ident is None:
            raise
    finally:
        sys.unraisablehook = hook
    if repeating.ident:
        raise KeyboardInterrupt


def _repeat(left: threading.Event) -> None:
    while not left.wait(0.3):
        _thread.interrupt_main()


@contextmanager
def deferred() -> Iterator[None]:
    """Finish the block before a signal takes effect."""
    came: list[int] = []
    with _handled(lambda number, _: came.append(number)):
        yield
    if came:
        signal.raise_signal(came[0])


@contextmanager
def kept_from_children() -> Iterator[None]:
    """Processes started in the block inherit deafness to Ctrl-C, and so print no traceback as they load."""
    with deferred(), _handled(signal.SIG_IGN, (signal.SIGINT,)):
        yield
