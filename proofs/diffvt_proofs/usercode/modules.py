"""Which modules and files are the user's own."""

import ast
import os
import site
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

OURS = ("diffvt", "diffvt_spec", "diffvt_proofs", "diffvt_cli")


def file_of(module: Any) -> str:
    return (vars(module).get("__file__") if type(module) is ModuleType else None) or ""


def installed_folders() -> tuple[str, ...]:
    """Packages may also be installed in any folder of the path, which then holds their metadata."""
    usual = (*site.getsitepackages(), site.getusersitepackages(), sysconfig.get_path("stdlib"))
    folders = (Path(entry).absolute() for entry in sys.path)
    return (*usual, *(f"{folder}{os.sep}" for folder in folders if any(folder.glob("*.dist-info"))))


def local_modules() -> list[ModuleType]:
    """Imported Python files that belong neither to the standard library nor to an installed package."""
    installed = installed_folders()
    return [
        module
        for name, module in list(sys.modules.items())
        if file_of(module).endswith(".py")
        and not file_of(module).startswith(installed)
        and name == module.__name__ != "__main__"
        and name.partition(".")[0] not in OURS
    ]


def with_neighbours(file: Path, folder: Path, found: set[Path]) -> set[Path]:
    """Add the file, and the files in the folder that it imports, even inside a function that has not run."""
    if file in found or not file.is_file():
        return found
    found.add(file)
    with suppress(SyntaxError, ValueError):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                level, stem = getattr(node, "level", 0), getattr(node, "module", None) or ""
                for alias in node.names:
                    place = file.parents[min(level, len(file.parents)) - 1] if level else folder
                    for part in filter(None, f"{stem}.{alias.name}".split(".")):
                        place /= part
                        with_neighbours(place.with_suffix(".py"), folder, found)
                        with_neighbours(place / "__init__.py", folder, found)
    return found


_listening: list[set[Path]] = []


@contextmanager
def files_read() -> Iterator[set[Path]]:
    """Gives a set, which gathers the files that Python opens to read within the block."""
    _listen()
    _listening.append(set())
    try:
        yield _listening[-1]
    finally:
        _listening.pop()


@cache
def _listen() -> None:
    """Python cannot take a hook away again."""

    def hear(event: str, details: tuple[Any, ...]) -> None:
        if (
            _listening
            and event == "open"
            and not isinstance(details[0], int)
            and not details[2] & os.O_WRONLY
        ):
            _listening[-1].add(Path(os.path.abspath(os.fsdecode(details[0]))))

    sys.addaudithook(hear)
