"""Keep a user's code from disturbing the report."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress

from diffvt_cli.exits import ENDINGS


@contextmanager
def output_to_stderr() -> Iterator[None]:
    """Send whatever is printed to standard error, even by compiled code or a child process.

    SIGTERM and SIGHUP act as Ctrl-C meanwhile, so that they are never taken for a decoder that exits.
    """
    with ExitStack() as stack:
        out = sys.stdout
        out.flush()
        with suppress(OSError):
            stack.callback(os.close, real := os.dup(1))
            stack.callback(os.dup2, real, 1)
            os.dup2(2, 1)
        stack.callback(out.flush)
        stack.enter_context(redirect_stdout(sys.stderr))
        for number in ENDINGS if threading.current_thread() is threading.main_thread() else ():
            if signal.getsignal(number) != signal.SIG_IGN:
                stack.callback(signal.signal, number, signal.signal(number, signal.default_int_handler))
        yield
