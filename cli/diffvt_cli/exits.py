"""How a command ends."""

import io
import os
import signal
from enum import IntEnum
from typing import Any, TextIO

ENDINGS = [number for number in signal.Signals if number.name in ("SIGTERM", "SIGHUP")]
"""The signals, besides Ctrl-C, on which a command tidies up."""


class Exit(IntEnum):
    OK = 0
    FAILED = 1
    USAGE = 2
    UNDECIDED = 3
    # What a shell reports for a command that SIGINT or SIGPIPE has ended.
    INTERRUPTED = 130
    PIPE_CLOSED = 141


class UsageError(Exception):
    """Bad usage or input. The message is shown as one line, and the exit status is 2."""


def printable(text: str) -> str:
    """The text with control characters spelled out, so that it stays one line and cannot drive a terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


class _Forgiving(io.FileIO):
    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except OSError:
            return len(data)


def forgiving(stream: TextIO | None) -> TextIO:
    """Standard error, made to drop what it cannot write. A lost remark must not change the exit status."""
    raw = _Forgiving(os.devnull, "w") if stream is None else _Forgiving(stream.fileno(), "w", closefd=False)
    return io.TextIOWrapper(
        io.BufferedWriter(raw), stream.encoding if stream else "utf-8", line_buffering=True
    )
