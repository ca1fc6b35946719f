"""Load the function that `mine.py:f` names, as `python mine.py` would see it."""

import hashlib
import pickle
import sys
from contextlib import ExitStack, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from types import ModuleType
from unittest.mock import patch

import numba

from diffvt_proofs.core.failures import failure
from diffvt_proofs.core.results import UserCodeError
from diffvt_proofs.usercode.functions import Function
from diffvt_proofs.usercode.modules import file_of, files_read, local_modules, with_neighbours


class Loader(ExitStack):
    """Runs each file once, so that its functions share their globals. On leaving, they are forgotten."""

    def __init__(self) -> None:
        super().__init__()
        self._files: dict[Path, tuple[ModuleType, str]] = {}
        self._neighbours: dict[str, Path] = {}
        self.files: set[Path] = set()
        """The sources, and whatever else was read while they ran."""

    def load(self, reference: str) -> Function:
        file, _, name = reference.rpartition(":")
        if not file or not name.isidentifier():
            raise UserCodeError(f"a function must be given as FILE:NAME, as in mine.py:f, got {reference!r}")
        path = Path(file).expanduser().resolve()
        if path not in self._files:
            self._files[path] = self._run(path, file)
        module, digest = self._files[path]
        if name not in vars(module):
            own = [k for k, v in vars(module).items() if getattr(v, "__module__", None) == module.__name__]
            raise UserCodeError(f"{file} has no function {name!r}: it defines {', '.join(own) or 'none'}")
        if not callable(function := vars(module)[name]):
            raise UserCodeError(f"{reference} must be a function, but its type is {type(function).__name__}")
        return Function(function, reference, f"{digest}:{name}", folder=str(path.parent))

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
        cache = self.enter_context(TemporaryDirectory(prefix="diffvt-", ignore_cleanup_errors=True))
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
        versions = [
            (name, str(getattr(sys.modules[name], "__version__", "")))
            for name in sorted(set(sys.modules) - before)
            if "." not in name
        ]
        sources = [file.read_bytes() for file in sorted(files) if file.is_file()]
        return module, hashlib.sha256(pickle.dumps((sources, versions))).hexdigest()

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


def _forget(folder: Path, before: set[str]) -> None:
    for module in local_modules():
        if module.__name__ not in before and Path(file_of(module)).is_relative_to(folder):
            del sys.modules[module.__name__]
