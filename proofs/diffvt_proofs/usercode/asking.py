"""Put batches to a user's decoder or encoder. It runs in a process of its own, so its crash is an answer.

A function runs in a copy of this process, which never calls it itself. So a new copy is a fresh start.
"""

import signal
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import Any

import numpy as np

from diffvt import Status
from diffvt_proofs.core import replay
from diffvt_proofs.core.results import Counterexample
from diffvt_proofs.usercode import commands, forking, process
from diffvt_proofs.usercode.batches import NOTHING, Batch, Broken, Crashed, Surprise, answer_in, is_right
from diffvt_proofs.usercode.codes import as_user_code
from diffvt_proofs.usercode.decoders import Coder, Decoder
from diffvt_proofs.usercode.functions import Hung

FROM_OUTSIDE = {-n for n in signal.Signals if n.name in ("SIGKILL", "SIGTERM", "SIGINT", "SIGHUP")}
"""These endings come from the system or a person, and say nothing of the code."""

PARTS = 8
"""Into how many the suspects are cut. Only one of them makes the search wait."""

AFTER_OTHERS = (
    "this happens only after earlier calls or beside other rows: alone, in a fresh process, it is right"
)

_workers = defaultdict[str, process.Worker](process.Worker)


def surprises(coder: Any, batches: Iterable[Batch]) -> Iterator[Surprise]:
    """The first unwanted answer, or more. A crash is the last of them, and a hang raises `Hung`."""
    if not isinstance(coder, Coder):  # A control's.
        for batch in batches:
            yield from (Surprise(batch, *found) for found in _asked(coder, batch)[0])
        return
    try:
        yield from _surprises(coder, batches, coder.function.timeout)
    except Broken as broken:
        yield _blamed(coder, broken)


def answer(coder: Any, batch: Batch) -> Any:
    """What the one row of a batch gives."""
    return list(surprises(coder, [replace(batch, wanted=None)]))[-1].got


def confirmed(coder: Any, found: Surprise, is_wrong: Callable[[Any], bool]) -> tuple[Any, Counterexample]:
    """What the row gives in a fresh process, if that is wrong too. Otherwise what it gave, with a remark."""
    _restart(coder)
    if is_wrong(again := answer(coder, found.batch[found.row : found.row + 1])):
        return again, {}
    if isinstance(coder, Coder) and coder.is_command:
        *_, last = surprises(coder, [replace(found.batch[: found.row + 1], wanted=None)])
        if isinstance(last.got, Crashed) and not isinstance(found.got, Crashed):
            return found.got, {"remark": f"its lines are out of step: on {list(last.given)} it {last.got}"}
    return found.got, {"remark": AFTER_OTHERS}


def seconds_per_row(coder: Coder, batch: Batch) -> float:
    """A command is not tried, since it is started once for each coset and no more."""
    if coder.is_command:
        return 1e-7 * batch.code.n
    batch = replace(batch, rows=batch.rows.repeat(256 if coder.is_batched else 1, axis=0), wanted=None)
    try:
        return max(1e-9, _called(coder, batch, coder.function.timeout)[1] / len(batch))
    except Broken as broken:
        _blamed(coder, broken)
        return 1e-6


def _surprises(coder: Coder, batches: Iterable[Batch], seconds: float) -> Iterator[Surprise]:
    if not coder.is_command:
        for batch in batches:
            yield from (Surprise(batch, *found) for found in _called(coder, batch, seconds)[0])
        return

    def line(batch: Batch) -> tuple[tuple[str, ...], int]:
        return coder.command_line(batch.coset, batch.window), _alphabet(coder, batch)

    for (arguments, q), alike in groupby(batches, line):
        yield from commands.surprises(arguments, alike, q, seconds)


def _called(coder: Coder, batch: Batch, seconds: float) -> tuple[list[tuple[int, Any]], float]:
    worker = _workers[coder.function.digest]
    try:
        return worker.call(_asked, coder, batch, seconds=max(0.1, seconds))
    except (process.Died, process.Stuck) as error:
        if not (mark := worker.cells[process.MARK]):  # It is the syndrome that has broken.
            raise
        suspects = [batch if coder.is_batched else batch[mark - 1 : mark]]
        if isinstance(error, process.Stuck):
            raise Broken(suspects, None) from None
        raise Broken(suspects, error.status, forking.ending(error.status)) from None


def _restart(coder: Any) -> None:
    if isinstance(coder, Coder):
        _workers[coder.function.digest].end()


def _blamed(coder: Coder, broken: Broken) -> Surprise:
    """Find the row at fault. What a program has buffered is lost with it, so parts are run afresh.

    The time limit has been waited for already. A part gets a few times what it takes to start.
    """
    if broken.status in FROM_OUTSIDE:
        raise process.Died(broken.status)
    seconds, parts = coder.function.timeout, broken.suspects

    def breaks(part: Batch) -> bool:
        _restart(coder)
        try:
            for _ in _surprises(coder, [replace(part, wanted=None)], seconds):
                pass
        except Broken as again:
            return (again.status is None) == (broken.status is None)
        return False

    if broken.status is None and sum(map(len, parts)) > 1:
        seconds, start = min(seconds, 20.0), time.monotonic()
        parts = [parts[0][:1]] if breaks(parts[0][:0]) else parts
        seconds = min(seconds, 0.5 + 4 * (time.monotonic() - start))
    while sum(map(len, parts)) > 1 and (part := next(filter(breaks, parts), None)):
        size = -(-len(part) // PARTS)
        parts = [part[start : start + size] for start in range(0, len(part), size)]
    if broken.status is not None and sum(map(len, parts)) > 1:  # No row is at fault by itself.
        first = broken.suspects[0]
        return Surprise(first, min(broken.answered, len(first) - 1), Crashed(broken.how))
    if broken.status is not None:
        return Surprise(parts[0], 0, Crashed(broken.how))
    code, read = parts[0].code, parts[0].rows[0].tolist()
    where = {"n": code.n, "q": code.q, **replay.told(parts[0].coset, parts[0].window)}
    later = ", or on one of those after it" * (sum(map(len, parts)) > 1)
    late = process.late(coder.function.timeout, coder.function.name)
    raise Hung(
        coder.function.digest, f"{late} on {read}{later} ({', '.join(f'{k}={v}' for k, v in where.items())})"
    )


def _alphabet(coder: Any, batch: Batch) -> int:
    code = as_user_code(batch.code)
    return code.input_space[0] if isinstance(coder, Decoder) else code.q


def _asked(coder: Any, batch: Batch) -> tuple[list[tuple[int, Any]], float]:
    """In the coder's own process: the rows that surprise, with what they gave; and the seconds taken."""
    process.now.cells[process.MARK] = 0
    coset, q = batch.coset, _alphabet(coder, batch)
    call = coder.told(coset, batch.window) if isinstance(coder, Coder) else lambda read: coder(read, coset)
    ask = _together if isinstance(coder, Coder) and coder.is_batched else _one_by_one
    start, found = time.perf_counter(), []
    for row, got in ask(call, batch, q):
        if batch.wanted is None:
            found.append((row, got))
        elif not is_right(got, answer_in(batch.wanted[row].tolist())):
            return [(row, got)], 0.0
    return found, time.perf_counter() - start


def _one_by_one(call: Callable[[Any], Any], batch: Batch, q: int) -> Iterator[tuple[int, Any]]:
    cells = process.now.cells
    for row, given in enumerate(batch.rows.tolist()):
        cells[process.MARK] = row + 1
        yield row, replay.decoded(partial(call, tuple(given)), q)


def _together(call: Callable[[Any], Any], batch: Batch, q: int) -> Iterator[tuple[int, Any]]:
    """Rows that are plainly right are left out. One with anything outside the alphabet has failed."""
    process.now.cells[process.MARK] = 1
    returned: list[Any] = []
    if (raised := replay.decoded(lambda: returned.append(call(batch.rows.astype(np.int64))), q)) is not None:
        return ((row, raised) for row in range(len(batch)))
    (value,) = returned
    rows = getattr(value, "messages", getattr(value, "codewords", value))
    if not (isinstance(rows, list | tuple) or np.ndim(rows)) or len(rows) != len(batch):
        wrong = None if value is None else f"returned {value!r:.80}, which has no row for each read"
        return ((row, wrong) for row in range(len(batch)))
    if not (isinstance(rows, np.ndarray) and rows.ndim == 2 and rows.dtype.kind in "biuf"):
        words = (replay.decoded(partial(rows.__getitem__, row), q) for row in range(len(batch)))
        return enumerate(None if isinstance(x, list) and not all(0 <= s < q for s in x) else x for x in words)
    masked, rows = np.ma.getmaskarray(rows), np.asarray(rows)  # A mask would hide a row from every test.
    failed: Any = ~((rows >= 0) & (rows < q) & ~masked).all(axis=1)
    with suppress(AttributeError):  # As the library's own results have.
        failed |= value.status == Status.FAILED
    plain = np.zeros(len(batch), bool)
    if batch.wanted is not None and batch.wanted.shape == rows.shape:
        plain = np.where(failed, batch.wanted[:, 0] == NOTHING, (rows == batch.wanted).all(axis=1))
    return (
        (row, None if failed[row] else replay.decoded(partial(rows.__getitem__, row), q))
        for row in np.flatnonzero(~plain).tolist()
    )
