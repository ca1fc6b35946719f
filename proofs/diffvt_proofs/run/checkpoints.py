"""Remember how far each check has got, so that a run that is killed can go on.

A check has one small file, named by a digest of the check and of all the code behind it, so a change to any
of them starts afresh. It records a run of shards from the first on that all passed; a counterexample is
always found and replayed anew.
"""

import hashlib
import json
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from platformdirs import user_cache_path

from diffvt_proofs.core.checks import Check
from diffvt_proofs.run.fingerprint import fingerprint
from diffvt_proofs.usercode.functions import functions_in

SUFFIX = ".diffvt-checkpoint"
KEEP_SECONDS = 30 * 86_400


class Reached(NamedTuple):
    shards: int
    cases: int
    seconds: float
    cosets: dict[str, int] | None = None
    largest: int | None = None


def default_folder() -> Path:
    return user_cache_path("diffvt", appauthor=False, opinion=False) / "checkpoints"


class Checkpoints:
    """A file is replaced whole and carries a checksum, so runs may share a folder and tears show."""

    def __init__(
        self, folder: Path, resume: bool | None = None, note: Callable[[str], None] = lambda text: None
    ) -> None:
        """A user's function can depend on anything, so its check resumes only if `resume` is True."""
        self.folder, self.resume, self.note = folder, resume, note
        self._writable, self._offered = True, False

    def load(self, check: Check, shards: int) -> Reached | None:
        path = self._path(check, shards)
        try:
            *fields, checksum = json.loads(path.read_bytes())
            reached = Reached(*fields)
        except (OSError, ValueError, TypeError):
            return None
        if self.resume is False or checksum != _checksum(path, fields):
            return None
        if self.resume or not functions_in(check):
            return reached
        if not self._offered:
            self.note(
                "Starting afresh. --resume goes on from a stopped run,"
                " if nothing that your code reads has changed."
            )
        self._offered = True
        self.drop(check, shards)
        return None

    def save(self, check: Check, shards: int, reached: Reached) -> None:
        path = self._path(check, shards)
        draft = path.with_name(f"{uuid.uuid4().hex}.draft{SUFFIX}")
        try:
            if self._writable:
                self.folder.mkdir(parents=True, exist_ok=True)
                draft.write_text(json.dumps([*reached, _checksum(path, list(reached))]))
                draft.replace(path)
        except OSError as error:
            self._writable = False
            self.note(f"This run cannot be resumed, since {self.folder} cannot be written: {error.strerror}.")

    def drop(self, check: Check, shards: int) -> None:
        with suppress(OSError):
            self._path(check, shards).unlink()

    def tidy(self) -> None:
        """Remove what runs that were never resumed have left."""
        with suppress(OSError):
            for path in self.folder.glob(f"*{SUFFIX}"):
                if path.stat().st_mtime < time.time() - KEEP_SECONDS:
                    path.unlink()

    def _path(self, check: Check, shards: int) -> Path:
        identity = f"{fingerprint()} {shards} {replace(check, timeout=0)!r}"
        return self.folder / (hashlib.sha256(identity.encode(errors="replace")).hexdigest() + SUFFIX)


def _checksum(path: Path, fields: list[object]) -> str:
    return hashlib.sha256(f"{path.name} {fields}".encode()).hexdigest()
