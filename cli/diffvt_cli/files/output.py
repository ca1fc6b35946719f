"""Write files whole or not at all."""

import os
import secrets
import shutil
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from xopen import xopen

from diffvt_cli.exits import UsageError
from diffvt_cli.files.source import identity

_COMPRESSED = (".gz", ".bz2", ".xz", ".zst")


class Output:
    """Standard output, a device or a pipe; or a temporary file that takes the place of a path at the end."""

    def __init__(self, path: Path | None) -> None:
        self._path = None if path is None or str(path) == "-" else path
        self.name = str(self._path or "standard output")
        self.target: Path | None = None
        """The regular file that will be replaced or made."""
        self._temporary: Path | None = None
        self._streams: list[IO[bytes]] = []
        with self._explained():
            if self._path and _replaceable(self._path):
                self.target = Path(os.path.realpath(self._path))

    @property
    def is_terminal(self) -> bool:
        return self._path is None and sys.stdout.isatty()

    def write(self, data: Any) -> None:
        with self._explained():
            stream = self._streams[0] if self._path else sys.stdout.buffer
            rest = memoryview(data)
            while rest:  # An unbuffered standard output may take only a part.
                rest = rest[stream.write(rest) :]

    def overwrites(self, inputs: Sequence[os.stat_result | None]) -> bool:
        own = identity(sys.stdout) if self._path is None else _regular(self._path)
        return any(own and other and os.path.samestat(own, other) for other in inputs)

    def open(self) -> None:
        if self._path is None:
            return
        with self._explained():
            if self.target is None:
                self._streams = [self._path.open("ab")]
                return
            if self.target.exists() and not os.access(self.target, os.W_OK):
                raise UsageError(f"cannot write {self.name}: it is read-only")
            self._temporary = self.target.with_name(f".diffvt-{secrets.token_hex(8)}.part")
            self._streams = [self._temporary.open("xb")]
            if old := _regular(self.target):
                with suppress(OSError, AttributeError):  # Not every user may, and not every system can.
                    os.chown(self._temporary, old.st_uid, old.st_gid)
                shutil.copymode(self.target, self._temporary)
            if self._path.suffix in _COMPRESSED:
                self._streams.insert(
                    0, xopen(self._streams[0], "wb", format=self._path.suffix[1:], threads=0)
                )

    def finish(self) -> None:
        with self._explained():
            for stream in self._streams:
                stream.close()
            if self._path is None:
                sys.stdout.flush()

    def commit(self) -> None:
        with self._explained():
            if not (self._temporary and self.target):
                return
            old, new = _regular(self.target), self._temporary.stat()
            if old is None or (old.st_uid, old.st_gid) == (new.st_uid, new.st_gid):
                self._temporary.replace(self.target)
                return
            # A colleague's file stays theirs only if it is written over. Until then the whole copy is kept.
            whole, self._temporary = self._temporary, None
            shutil.copyfile(whole, self.target)
            whole.unlink()

    def discard(self) -> None:
        for stream in self._streams:
            with suppress(OSError):
                stream.close()
        if self._temporary:
            with suppress(OSError):
                self._temporary.unlink()

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except BrokenPipeError:
            raise
        except OSError as error:
            raise UsageError(f"cannot write {self.name}: {error.strerror or error}") from None


def _regular(path: str | Path) -> os.stat_result | None:
    return os.stat(path) if os.path.isfile(path) else None


def _replaceable(path: Path) -> bool:
    """Names such as /dev/stdout stand for an open stream, even when the shell has tied that to a file."""
    return (path.is_file() or not path.exists()) and str(path.parent) not in ("/dev", "/dev/fd")


@contextmanager
def open_outputs(
    paths: Sequence[Path | None], inputs: Iterable[str | Path | None] = ()
) -> Iterator[list[Output]]:
    """An output for each path, where None and "-" are standard output. None may be one of the inputs.

    Among those, None and "-" are standard input. No file is replaced until the block has ended without an
    exception and all of them are written.
    """
    outputs = [Output(path) for path in paths]
    places = [output.target or output.name for output in outputs]
    piped = identity(sys.stdin) if sys.stdin else None
    read = [piped if path is None or str(path) == "-" else _regular(path) for path in inputs]
    for output, place in zip(outputs, places, strict=True):
        if output.overwrites(read):
            raise UsageError(f"{output.name} is also the input: write to another file")
        if places.count(place) > 1 and place != os.devnull:
            raise UsageError(f"two outputs would both go to {output.name}")
    with ExitStack() as stack:
        for output in outputs:
            stack.callback(output.discard)
            output.open()
        yield outputs
        for output in outputs:
            output.finish()
        for output in outputs:
            output.commit()
