"""Copy this process so that a user's function behaves in the copy as it does here; and end such a copy."""

import ctypes
import gc
import os
import random
import signal
import sys
import warnings
from contextlib import suppress

import psutil


def fork() -> int:
    """As `os.fork`. The copy ends with this process, and leaves Ctrl-C to it."""
    openmp, seed = sys.modules.get("numba.np.ufunc.omppool"), random.getstate()
    if openmp and sys.platform == "linux":
        # A copy would wait for ever for GNU OpenMP's threads, which it lacks. Each side now starts its own.
        with suppress(AttributeError):
            ctypes.CDLL(openmp.__file__).omp_pause_resource_all(1)
    with warnings.catch_warnings(action="ignore"):  # Of other threads, whose locks the copy never takes.
        pid = os.fork()
    if pid == 0:
        gc.freeze()  # A search for garbage would copy every page that holds an inherited object.
        random.setstate(seed)  # Python has just drawn a new one.
        if sys.platform == "linux":  # PR_SET_PDEATHSIG
            ctypes.CDLL(None).prctl(1, signal.SIGKILL)
        signal.signal(signal.SIGINT, lambda *_: None)
        # A library that cannot go on after a fork raises SIGTERM. To ignore that would give wrong answers.
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
            signal.signal(signal.SIGHUP, signal.SIG_DFL)
        if openmp:  # Numba is one of those, until it is told that the threads are this process's own.
            threads = sys.modules["numba"].config.NUMBA_NUM_THREADS
            ctypes.CFUNCTYPE(None, ctypes.c_int)(openmp.launch_threads)(threads)
    return pid


def kill(pid: int) -> None:
    """End a child of this process, with all that it has started."""
    with suppress(psutil.Error):
        child = psutil.Process(pid)
        for member in (child, *child.children(recursive=True)):
            with suppress(psutil.Error):
                member.kill()


def ending(status: int) -> str:
    """How a process ended, given its exit status or minus its signal."""
    if status >= 0:
        return f"exited with status {status}"
    name = next((number.name for number in signal.Signals if number == -status), f"signal {-status}")
    return f"crashed with {name} ({signal.strsignal(-status)})"
