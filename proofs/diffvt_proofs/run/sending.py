"""Checks as bytes, for workers that are no copies of this process.

A user's function is never pickled, since its copy would be another function. The worker runs the user's files
afresh, and must then answer a sample of words as the sender does.
"""

import io
import pickle
import re
from dataclasses import dataclass, field, fields
from functools import lru_cache
from itertools import islice
from random import Random
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from diffvt_proofs.core.checks import Check
from diffvt_proofs.core.results import Outcome, UserCodeError
from diffvt_proofs.core.samples import sample_reads
from diffvt_proofs.run.fingerprint import fingerprint
from diffvt_proofs.run.shards import Lost, WorkerError, decided, run_shard, twice_if_it_dies
from diffvt_proofs.usercode import asking, process
from diffvt_proofs.usercode.batches import Batch
from diffvt_proofs.usercode.codes import as_user_code
from diffvt_proofs.usercode.commands import Command
from diffvt_proofs.usercode.functions import Function, functions_in, guarded, time_limit
from diffvt_proofs.usercode.loading import Origin, run_afresh

SAMPLED = 48


class Parcel(NamedTuple):
    """A check, with all that a worker must agree on before its shards count."""

    fingerprint: str
    check: bytes
    answers: str | None = None
    """Those of the user's functions, if it has any. The rest is for them too."""

    run: str = ""
    seconds: float = 0.0


def parcel(check: Check, run: str = "") -> Parcel:
    """`run` is like no other run's name. Raises `Undecided` if a user's function hangs or dies."""
    _Pickler(stream := io.BytesIO()).dump(check)
    if not functions_in(check):
        return Parcel(fingerprint(), stream.getvalue())
    return Parcel(fingerprint(), stream.getvalue(), guarded(_answers, check), run, time_limit(check))


def run_sent(sent: Parcel, shard: int) -> Outcome | Lost:
    """The check is unpickled only once this process is known to run the same code as the one that sent it."""
    if fingerprint() != sent.fingerprint:
        raise WorkerError(
            "a worker has different code or libraries, so its results cannot be trusted"
            " (was a file edited during the run?)"
        )
    if sent.answers is None:
        return run_shard(_unpickled(sent.check), shard)
    return twice_if_it_dies(
        lambda: process.call(_run_afresh, _room(sent.run), sent, shard, seconds=sent.seconds)
    )


_unpickled = lru_cache(maxsize=2)(pickle.loads)


@dataclass(eq=False)
class _Room(process.Inherited):
    """Where one run's files go. A new room makes a new copy of the worker, on whose main thread they run."""

    folder: TemporaryDirectory[str] = field(default_factory=lambda: TemporaryDirectory(prefix="diffvt-"))
    functions: dict[str, Function] = field(default_factory=dict)


@lru_cache(maxsize=1)
def _room(run: str) -> _Room:
    return _Room()


def _run_afresh(room: _Room, sent: Parcel, shard: int) -> Outcome:
    return decided(_agreed(room, sent), shard)


@lru_cache(maxsize=2)
def _agreed(room: _Room, sent: Parcel) -> Check:
    try:
        check = _Unpickler(sent.check, room).load()
        answers = _answers(check)
    except UserCodeError as error:
        raise WorkerError(f"your code runs here, but not on a worker: {error}") from None
    if answers != sent.answers:
        raise WorkerError(
            f"{check.name} gives other answers on a worker than here, so its results cannot be trusted: "
            "does it read a setting, a file or a library that differs there?"
        )
    return check


def _answers(check: Check) -> str:
    """What the user's functions say of a sample, as text that does not depend on the process."""
    code, random, found = as_user_code(check.code), Random(0), list[Any]()
    for x in islice(code.sample_inputs(random), SAMPLED if code.n < 10_000 else 2):
        found.append(code.observed(x))
        if not (sent := code.send(x)):
            continue
        if check.encoder:
            found.append(asking.answer(check.encoder, Batch.of(sent.coset, None, [x[: sent.coset.k]])))
        for read, window in sample_reads(check.code, sent.word, random, 2) if check.decoder else ():
            found.append(asking.answer(check.decoder, Batch.of(code, sent.word, [read], window)))
    return _text(found)


def _text(value: Any) -> str:
    if isinstance(value, set | frozenset):
        return str(sorted(map(_text, value)))
    if isinstance(value, tuple | list):
        return f"({', '.join(map(_text, value))})"
    return re.sub(r"<[^<>]* at 0x[0-9a-f]+>", "<>", repr(value))


class _Pickler(pickle.Pickler):
    def persistent_id(self, value: Any) -> Any:
        if not isinstance(value, Function):
            return None
        if value.origin is None and not isinstance(value.function, Command):
            raise WorkerError(f"{value.name} comes from no file that a worker could run")
        settings = {item.name: getattr(value, item.name) for item in fields(value)}
        return settings | ({"function": None} if value.origin else {})


class _Unpickler(pickle.Unpickler):
    def __init__(self, data: bytes, room: _Room) -> None:
        super().__init__(io.BytesIO(data))
        self._room = room

    def persistent_load(self, settings: dict[str, Any]) -> Function:
        if isinstance(origin := settings["origin"], Origin):
            room = self._room
            room.functions = room.functions or run_afresh(origin, room.folder.name)
            own = room.functions[settings["name"]]
            settings |= {"function": own.function, "folder": own.folder}
        return Function(**settings)
