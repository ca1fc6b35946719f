"""Load the function that `mine.py:f` names, as `python mine.py` would see it."""

import hashlib
import os
import pickle
import sys
import tempfile
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from functools import reduce
from pathlib import Path
from types import ModuleType
from unittest.mock import patch

import numba

from diffvt_proofs.core.failures import failure
from diffvt_proofs.core.results import UserCodeError
from diffvt_proofs.usercode.functions import Function
from diffvt_proofs.usercode.modules import (
    file_of,
    files_read,
    installed_folders,
    local_modules,
    with_neighbours,
)

MAX_DATA = 1 << 26
"""Bytes. A larger file that the user's code reads is not sent to workers."""


@dataclass
class Origin:
    """What was loaded, in order, and all that it takes to do so again."""

    functions: list[tuple[str, str]] = field(default_factory=list)
    """Each function as the user named it, and with the whole path of its file."""

    files: dict[Path, bytes] = field(default_factory=dict)
    working_folder: Path = field(default_factory=Path.cwd)
    search_path: list[str] = field(default_factory=lambda: list(map(os.path.abspath, sys.path)))


class Loader(ExitStack):
    """Runs each file once, so that its functions share their globals. On leaving, they are forgotten."""

    def __init__(self) -> None:
        super().__init__()
        self._files: dict[Path, tuple[ModuleType, str]] = {}
        self._neighbours: dict[str, Path] = {}
        self.origin = Origin()
        self.files: set[Path] = set()
        """The sources, and whatever else was read while they ran."""

    def load(self, reference: str) -> Function:
        file, _, name = reference.rpartition(":")
        if not file or not all(map(str.isidentifier, name.split("."))):
            raise UserCodeError(f"a function must be given as FILE:NAME, as in mine.py:f, got {reference!r}")
        path = Path(file).expanduser().resolve()
        if path not in self._files:
            self._files[path] = self._run(path, file)
        module, digest = self._files[path]
        first, *attributes = name.split(".")
        if first not in vars(module):
            own = [k for k, v in vars(module).items() if getattr(v, "__module__", None) == module.__name__]
            raise UserCodeError(f"{file} has no function {first!r}: it defines {', '.join(own) or 'none'}")
        try:
            function = reduce(getattr, attributes, vars(module)[first])
        except Exception as error:
            raise UserCodeError(f"looking up {reference} {failure(error)}") from None
        if not callable(function):
            raise UserCodeError(f"{reference} must be a function, but its type is {type(function).__name__}")
        self.origin.functions.append((reference, f"{path}:{name}"))
        return Function(function, reference, f"{digest}:{name}", folder=str(path.parent), origin=self.origin)

    def _run(self, path: Path, shown: str) -> tuple[ModuleType, str]:
        """Compiles the source itself: cached bytecode can miss an edit made within a second."""
        try:
            code = compile(path.read_bytes(), path, "exec", dont_inherit=True)
        except OSError as error:
            raise UserCodeError(f"cannot read {shown}: {error.strerror}") from None
        except (SyntaxError, ValueError) as error:
            line = f", line {error.lineno}" if getattr(error, "lineno", None) else ""  # type: ignore[union-attr]
            raise UserCodeError(f"{shown}{line}: {type(error).__name__}: {error.args[0]}") from None
        files = with_neighbours(path, path.parent, set())
        for neighbour in sorted(files - {path}):
            self._require_free(neighbour, path.parent, shown)
        module = ModuleType(f"user_{hashlib.sha256(bytes(path)).hexdigest()[:12]}")
        module.__file__, before = str(path), set(sys.modules)
        sys.modules[module.__name__] = module
        self.callback(_forget, path.parent, before)
        self.enter_context(patch.object(sys, "path", list(sys.path)))
        # Numba's cache would keep the module's made-up name, and misses a change to what a function imports.
        cache = self.enter_context(tempfile.TemporaryDirectory(prefix="diffvt-", ignore_cleanup_errors=True))
        with (
            patch.multiple(sys, argv=[shown], dont_write_bytecode=True),
            patch.object(numba.config, "CACHE_DIR", cache),
            files_read() as read,
        ):
            sys.path.insert(0, str(path.parent))
            try:
                exec(code, vars(module))
            except BaseException as error:
                raise UserCodeError(f"loading {shown} {failure(error)}") from None
            finally:  # Left in front, a file of the user's could shadow what the verifier imports later.
                with suppress(ValueError):
                    sys.path.remove(str(path.parent))
                sys.path.append(str(path.parent))
        files |= {Path(file_of(local)) for local in local_modules()}
        self.files |= files | read
        near, installed = (path.parent, Path.cwd()), installed_folders()
        data = (file for file in read if file.suffix != ".pyc" and not str(file).startswith(installed))
        data = (file for file in data if any(map(file.is_relative_to, near)) and file.is_file())
        files |= {file for file in data if file.stat().st_size <= MAX_DATA}
        versions = [
            (name, str(getattr(sys.modules[name], "__version__", "")))
            for name in sorted(set(sys.modules) - before)
            if "." not in name
        ]
        sources = {file: file.read_bytes() for file in sorted(files) if file.is_file()}
        self.origin.files |= sources
        self.origin.search_path += map(os.path.abspath, sys.path)
        return module, hashlib.sha256(pickle.dumps((list(sources.values()), versions))).hexdigest()

    def _require_free(self, neighbour: Path, folder: Path, shown: str) -> None:
        """A name stands for one module. Another may be loaded, or another file may import it when called."""
        if not neighbour.is_relative_to(folder):
            return
        top = neighbour.relative_to(folder).parts[0]
        name = top.removesuffix(".py")
        is_loaded = name in sys.modules and not Path(file_of(sys.modules[name])).is_relative_to(folder / top)
        if is_loaded or self._neighbours.setdefault(name, folder) != folder:
            raise UserCodeError(
                f"{shown} imports its neighbour {top}, but another module called {name} is in use: rename it"
            )


def run_afresh(origin: Origin, folder: str) -> dict[str, Function]:
    """On another machine: load the functions, by name. It changes the settings of this process for good.

    Unless the machine has the very same files in their places, they are laid out under the folder.
    """
    is_shared = origin.working_folder.is_dir() and all(
        os.access(path, os.R_OK) and path.read_bytes() == data for path, data in origin.files.items()
    )

    def here(path: str | Path) -> Path:
        return Path(path) if is_shared else Path(folder, *Path(path).parts[1:])

    for path, data in () if is_shared else origin.files.items():
        here(path).parent.mkdir(parents=True, exist_ok=True)
        here(path).write_bytes(data)
    here(origin.working_folder).mkdir(parents=True, exist_ok=True)
    os.chdir(here(origin.working_folder))
    sys.path[:0] = dict.fromkeys(str(here(entry)) for entry in origin.search_path if here(entry).is_dir())
    tempfile.tempdir, loader, before = folder, Loader(), {Path(file_of(local)) for local in local_modules()}
    _kept.append(loader)
    functions = {shown: loader.load(str(here(reference))) for shown, reference in origin.functions}
    for path, data in loader.origin.files.items():
        if path not in before and data not in origin.files.values():
            raise UserCodeError(f"its {path} differs from yours")
    return functions


_kept: list[Loader] = []


def _forget(folder: Path, before: set[str]) -> None:
    for module in local_modules():
        if module.__name__ not in before and Path(file_of(module)).is_relative_to(folder):
            del sys.modules[module.__name__]
