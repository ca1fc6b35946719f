"""A decoder or an encoder in any language: a program that answers each line of input with a line."""

import os
import re
import selectors
import shlex
import subprocess
import time
from collections import deque
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from diffvt._numbers import MAX_Q
from diffvt_proofs.core.given import integers
from diffvt_proofs.core.results import UserCodeError
from diffvt_proofs.usercode import forking
from diffvt_proofs.usercode.batches import NOTHING, Batch, Broken, Surprise, answer_in, is_right

PLACES = re.compile(r"\{(n|q|a|b|c|residues|k|t|P|N|p|window)\}")

UNANSWERED = 1 << 19
"""A program that takes this many lines without answering gets no more. The rest go to a new run of it."""


@dataclass(frozen=True)
class Command:
    text: str

    def __post_init__(self) -> None:
        try:
            shlex.split(self.text)[0]
        except (ValueError, IndexError) as error:
            why = "it is empty" if isinstance(error, IndexError) else str(error).lower()
            raise UserCodeError(f"cannot split the command {self.text!r}: {why}") from None

    def __call__(self, values: Mapping[str, Any]) -> tuple[str, ...]:
        """Its arguments. The text is split first, so that a value stays within its own."""

        def filled(place: re.Match[str]) -> str:
            if (value := values.get(place[1])) is None:
                known = " ".join(f"{{{name}}}" for name, value in values.items() if value is not None)
                raise UserCodeError(f"the command has {place[0]}, but this code gives only {known}")
            return "/".join(map(str, value)) if isinstance(value, tuple | list) else str(value)

        return tuple(PLACES.sub(filled, part) for part in shlex.split(self.text))


def surprises(
    arguments: tuple[str, ...], batches: Iterator[Batch], q: int, seconds: float
) -> Iterator[Surprise]:
    """Raises `Broken` if it neither takes input nor ends a line for so many seconds, or ends too soon."""
    for first in batches:
        try:
            pipes: Any = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
            child = subprocess.Popen(arguments, bufsize=0, **pipes)
        except (OSError, ValueError) as error:
            raise UserCodeError(f"cannot run {arguments[0]}: {getattr(error, 'strerror', error)}") from None
        with child, selectors.DefaultSelector() as selector:
            try:
                run = _Run(child, selector, chain([first], batches), seconds)
                for batch, text in run.answered():
                    yield from _compared(batch, text, q)
            finally:
                if child.poll() is None:
                    forking.kill(child.pid)


class _Run:
    """Writes and reads at once, so that it does not matter how much the program buffers."""

    def __init__(self, child: Any, selector: Any, batches: Iterator[Batch], seconds: float) -> None:
        self.child, self.selector, self.batches, self.seconds = child, selector, batches, seconds
        self.waiting, self.unsent = deque[Batch](), memoryview(b"")
        self.output, self.lines, self.total, self.said = bytearray(), 0, 0, b""
        for pipe in (child.stdin, child.stdout, child.stderr):
            os.set_blocking(pipe.fileno(), False)
            selector.register(pipe, selectors.EVENT_WRITE if pipe is child.stdin else selectors.EVENT_READ)

    def answered(self) -> Iterator[tuple[Batch, bytes]]:
        """Each batch, with its lines of output."""
        self._take()
        last, idle = self.waiting[0], 0.0
        while not self.child.stdout.closed:
            if idle > self.seconds:
                raise Broken([*self.waiting] or [last], None)
            start = time.monotonic()
            ready = self.selector.select(min(self.seconds - idle, 1.0))
            idle += time.monotonic() - start
            idle = 0.0 if sum(self._serve(key.fileobj) for key, _ in ready) else idle
            while self.waiting and self.lines >= len(self.waiting[0]):
                yield (last := self.waiting.popleft()), self._cut(len(last))
            room = sum(len(batch) * 64 * (batch.code.n + batch.rows.shape[1]) for batch in self.waiting)
            if len(self.output) > room + 4096 or (not self.waiting and self.output.strip()):
                raise Broken([*self.waiting] or [last], 0, "printed more than one word for each line")
        try:
            status = self.child.wait(min(self.seconds, 1e6))
        except subprocess.TimeoutExpired:
            raise Broken([*self.waiting] or [last], None) from None
        is_unended = self.waiting and self.output.rpartition(b"\n")[2]
        if status >= 0 and is_unended and self.lines + 1 == len(self.waiting[0]):
            yield (last := self.waiting.popleft()), bytes(self.output) + b"\n"
        if self.waiting or status < 0:
            raise Broken([*self.waiting] or [last], status, self._ending(status), self.lines)

    def _serve(self, pipe: Any) -> bool:
        """Whether that is progress."""
        if pipe is self.child.stdin:
            if not self.unsent and not self._take():
                return self._close(pipe)
            try:
                self.unsent = self.unsent[os.write(pipe.fileno(), self.unsent) :]
            except BrokenPipeError:
                return self._close(pipe)
            return True
        if not (data := os.read(pipe.fileno(), 1 << 20)):
            return self._close(pipe)
        if pipe is self.child.stderr:
            self.said = (self.said + data)[-2000:]
            return False
        self.output += data
        self.lines += (ended := data.count(b"\n"))
        return ended > 0

    def _take(self) -> bool:
        batch = next(self.batches, None) if sum(map(len, self.waiting)) < UNANSWERED else None
        if batch is not None:
            self.waiting.append(batch)
            self.unsent = memoryview(_lines(batch.rows))
        return batch is not None

    def _close(self, pipe: Any) -> bool:
        self.selector.unregister(pipe)
        pipe.close()
        return True

    def _cut(self, count: int) -> bytes:
        text = bytes(self.output)
        end = int(np.flatnonzero(np.frombuffer(text, np.uint8) == ord("\n"))[count - 1]) + 1 if count else 0
        self.output, self.lines, self.total = self.output[end:], self.lines - count, self.total + count
        return text[:end]

    def _ending(self, status: int) -> str:
        with suppress(BlockingIOError, ValueError):
            self.said += os.read(self.child.stderr.fileno(), 1 << 16)
        said = self.said.decode(errors="replace").strip().rpartition("\n")[2]
        count = self.total + self.lines
        how = forking.ending(status) + (f" without a line for input line {count + 1:,}" * (status >= 0))
        return how + f", and said {said[:200]!r}" * bool(said)


def _lines(rows: NDArray[Any], are_answers: bool = False) -> bytes:
    """Numbers separated by spaces. Among answers, a row of `NOTHING` is ?."""
    if not rows.size or rows.min() < NOTHING * are_answers or rows.max() >= MAX_Q:
        return "".join(" ".join(map(str, row)) + "\n" for row in rows.tolist()).encode()
    first, later = _spellings(max(10, 1 << int(rows.max()).bit_length()))
    cells = np.empty((len(rows), rows.shape[1] + 1), later.dtype)
    cells[:, 0], cells[:, 1:-1], cells[:, -1] = first.take(rows[:, 0]), later.take(rows[:, 1:]), b"\n"
    return cells.tobytes().translate(None, b"\0")


@lru_cache(maxsize=4)
def _spellings(count: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """Of each symbol, and last of `NOTHING`: at the start of a line, and elsewhere."""
    return np.array([*map(str, range(count)), "?"], "S"), np.array(
        [*(f" {s}" for s in range(count)), ""], "S"
    )


def _compared(batch: Batch, text: bytes, q: int) -> Iterator[Surprise]:
    expected = b"" if batch.wanted is None else _lines(batch.wanted, are_answers=True)
    if text == expected or (text := text.replace(b"\r\n", b"\n").replace(b" \n", b"\n")) == expected:
        return
    usual = expected.split(b"\n")
    for row, line in enumerate(text.split(b"\n")[:-1]):
        if batch.wanted is None:
            yield Surprise(batch, row, _answer(line, q))
        elif line != usual[row] and not is_right(
            got := _answer(line, q), answer_in(batch.wanted[row].tolist())
        ):
            yield Surprise(batch, row, got)


def _answer(line: bytes, q: int) -> Any:
    if (text := line.decode(errors="backslashreplace").strip()) == "?":
        return None
    return integers(text, q) or f"printed {text!r:.80}, which is neither a word nor ?"
