"""Open a path or a pipe, and undo its compression and its text encoding."""

import codecs
import io
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, Any

from charset_normalizer import from_bytes

from diffvt_cli.exits import UsageError
from diffvt_cli.files.compression import decompressed

RECORD_BYTES = 1 << 25
"""A record may always be this long: enough for the longest word, in letters, with its qualities."""

_ENCODINGS = ["utf_8", "utf_16", "utf_32", "cp1252", "latin_1"]
"""In order of preference. Any bytes are Latin-1, and in any other code page the words are still ASCII."""
_HEAD = 8


class Place:
    """A file or a sheet. `unit` is what its owner calls a line: in a workbook it is a row."""

    def __init__(self, name: str, unit: str = "line") -> None:
        self.name, self.unit = name, unit

    def fault(self, line: int, cause: str) -> UsageError:
        return UsageError(f"{self.name}, {self.unit} {line}: {cause}")


class Source(Place):
    """The text of a file as UTF-8, in which every line ends in a line feed alone."""

    def __init__(self, name: str, file: IO[bytes]) -> None:
        super().__init__(name)
        self.identity = identity(file)
        """What `os.stat` says of the file, if it is a regular one."""
        self.comments: list[int] | None = None
        """If it is a list, readers add the lines that they skip as comments."""
        self._drained, self._ahead = False, b""
        self._raw = _Peeked(file)
        self._stream = decompressed(self._raw.head, self._raw)
        self._encoding = ""

    @property
    def position(self) -> int:
        """How many bytes of the file have been read."""
        return self._raw.position

    @property
    def ended(self) -> bool:
        return self._drained and not self._ahead

    def opening(self) -> bytes:
        """The whole text, or the first `RECORD_BYTES` of a longer one. `read` will still give them."""
        self._ahead = self.read(RECORD_BYTES)
        return self._ahead

    def archive(self) -> bytes | None:
        """The whole file if it is a zip archive, as a workbook is. Nothing must have been read yet."""
        return self._raw.readall() if self._raw.head.startswith(b"PK\x03\x04") else None

    def read(self, size: int) -> bytes:
        """About `size` more bytes. After the last of them, `ended` is set."""
        if self._ahead or self._drained:
            data, self._ahead = self._ahead, b""
            return data
        try:
            data = self._stream.read(size)
            self._drained = len(data) < size
            return self._as_text(data)
        except EOFError:
            raise UsageError(f"{self.name} is cut short: its compressed data stops before the end") from None
        except Exception as error:  # Each decompressor has an error class of its own.
            cause = getattr(error, "strerror", None) or error
            raise UsageError(f"cannot read {self.name}: {cause}") from None

    def _as_text(self, data: bytes) -> bytes:
        if not self._encoding:
            # A block may end inside a character, which would rule its encoding out.
            sample = data if self._drained else data[: len(data.rstrip(bytes(range(128, 256)))) // 4 * 4]
            fits = from_bytes(sample, cp_isolation=_ENCODINGS, threshold=10, preemptive_behaviour=False)
            match = min(fits, key=lambda fit: _ENCODINGS.index(fit.encoding), default=None)
            if match is None or "\0" in str(match):
                raise ValueError("it is not text: save it as CSV in UTF-8, or as .xlsx and not .xls")
            self._encoding = match.encoding
            decoder = codecs.getincrementaldecoder(self._encoding)("surrogateescape")
            self._decoder = io.IncrementalNewlineDecoder(decoder, translate=True)
        is_plain = self._encoding == "utf_8" and data.isascii() and b"\r" not in data
        if is_plain and self._decoder.getstate() == (b"", 0):  # A copy would halve the speed of `decode`.
            return data
        text = self._decoder.decode(data, self._drained)
        # Joined files have byte-order marks inside; pasted text has no-break spaces.
        return text.replace("\ufeff", "").replace("\xa0", " ").encode(errors="surrogateescape")


@contextmanager
def open_source(path: str | os.PathLike[str] | None) -> Iterator[Source]:
    """The file at a path; for None or "-", standard input."""
    piped = path is None or os.fspath(path) == "-"
    name = "standard input" if piped else str(path)
    if piped and sys.stdin is None:
        raise UsageError("standard input is closed: name a file")
    if piped and sys.stdin.isatty():
        print("Reading from the keyboard: type one word to a line, then Ctrl-D.", file=sys.stderr)
    with ExitStack() as stack:
        try:
            source = Source(name, sys.stdin.buffer if piped else stack.enter_context(open(name, "rb")))
        except OSError as error:
            raise UsageError(f"cannot read {name}: {error.strerror or error}") from None
        yield source


def identity(file: IO[Any]) -> os.stat_result | None:
    try:
        found = os.fstat(file.fileno())
    except OSError:
        return None
    return found if stat.S_ISREG(found.st_mode) else None


class _Peeked(io.RawIOBase):
    """A stream whose first bytes can be looked at. A pipe's own `peek` may show only one of them."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self.head = self._unread = file.read(_HEAD)
        self.position = 0

    def readable(self) -> bool:
        return True

    def read(self, size: int = -1) -> bytes:
        data, self._unread = self._unread[:size], self._unread[size:]
        if len(self.head) == _HEAD:  # Otherwise the input has ended, and a keyboard would wait for more.
            data += self._file.read(size - len(data))
        self.position += len(data)
        return data

    def readinto(self, buffer: Any) -> int:
        data = self.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)
