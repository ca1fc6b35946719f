"""Verify a copy of the library that has one file changed. Its kernels are compiled as after a real edit."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import diffvt
from diffvt_cli.report.verdicts import exit_status
from diffvt_proofs.core.checks import FORMS, SAMPLE
from diffvt_proofs.run.plan import plan
from diffvt_proofs.run.runner import run
from diffvt_proofs.suite.extremes import LONG
from mutants.changes import Mutant

LIBRARY = Path(diffvt.__file__).parent
CACHE_TEST = Path(__file__).parents[1] / "impl" / "test_kernel_cache.py"
FOUND = "stopped at: "


@contextmanager
def library_with(file: str, text: str) -> Iterator[dict[str, str]]:
    """Gives the environment of a process that imports the copy."""
    with TemporaryDirectory() as folder:
        Path(shutil.copytree(LIBRARY, Path(folder, "diffvt")), file).write_text(text, encoding="utf-8")
        yield os.environ | {"PYTHONPATH": os.pathsep.join([folder, str(Path(__file__).parents[1])])}


def python(environment: dict[str, str], *arguments: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run([sys.executable, "-m", *arguments], env=environment, capture_output=True, text=True)


def verify(environment: dict[str, str], code: str, *lengths: int) -> tuple[int, str]:
    """0 if every check of `diffvt verify CODE` passes. Otherwise 1 or 3, and the first check that does not.

    With `lengths`, only the samples of those lengths are run. Any other status is a fault of the verifier's.
    """
    ran = python(environment, "mutants.copies", code, *map(str, lengths))
    if ran.returncode < 0:  # A kernel has crashed. The command itself outlives that, as it has workers.
        ran = python(environment, "diffvt_cli", "verify", code, "--method", SAMPLE, "--workers", "2")
        return ran.returncode if "undecided" in ran.stderr else 2, "a crash"
    if ran.returncode and FOUND not in ran.stdout:
        return 2, ran.stderr.strip().rpartition("\n")[2]
    return ran.returncode, ran.stdout.rpartition(FOUND)[2].strip()


def killer(mutant: Mutant) -> str | None:
    """For a mutant of `jit`, after which every kernel is compiled anew. Few samples need few of them."""
    with library_with(
        mutant.module.removeprefix("diffvt.").replace(".", "/") + ".py", mutant.text
    ) as environment:
        if python(environment, "pytest", "-p", "no:cacheprovider", str(CACHE_TEST)).returncode:
            return "a test"
        return "a sample" if verify(environment, "diff-vt", 10, LONG)[0] else None


def _first_failure(code: str, lengths: list[int]) -> int:
    checks = [c for c in plan(code).checks if not lengths or (c.method == SAMPLE and c.code.n in lengths)]
    # The checks that need the fewest kernels go first.
    for check in sorted(checks, key=lambda c: (c.method != SAMPLE, c.property == FORMS, c.code.q > 256)):
        (result,) = run([check], 1)
        if status := exit_status([result]):
            print(f"{FOUND}{result.property} by {result.method}, {result.scope}")
            return status
    return 0


if __name__ == "__main__":
    sys.exit(_first_failure(sys.argv[1], list(map(int, sys.argv[2:]))))
