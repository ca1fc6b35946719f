"""Bugs that show only at working sizes. Each is planted in a copy of the library, and `verify` must catch it.

The samples must refute each, and the searches of short words must miss it.
"""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import diffvt

VERDICTS = {0: "passed", 1: "refuted", 3: "undecided"}


class Bug(NamedTuple):
    what: str
    code: str
    file: str
    old: str
    new: str


BUGS = (
    Bug(
        "8-bit sums in the lanes",
        "planes",
        "_kernels/tiles.py",
        "np.uint8), local(LANES, np.uint16)\n        for i",
        "np.uint8), local(LANES, np.uint8)\n        for i",
    ),
    Bug(
        "an 8-bit deficit in the lanes",
        "rows",
        "_kernels/tiles.py",
        "modulus = local(LANES, np.uint32)",
        "modulus = local(LANES, np.uint8)",
    ),
    Bug(
        "stretches past what their counters hold", "diff-vt", "_kernels/tiles.py", "SPAN = 254", "SPAN = 320"
    ),
    Bug(
        "a stretch's offset left out of the search",
        "vt",
        "_kernels/tiles.py",
        "int64(amounts[lane]) - start",
        "int64(amounts[lane])",
    ),
    Bug(
        "a block's offset left out of the ascents",
        "diff-vt",
        "_kernels/words.py",
        "start * int64(block_count) + ",
        "",
    ),
    Bug(
        "a block's offset left out of the syndrome", "vt", "_kernels/checks.py", "start * int64(part) + ", ""
    ),
    Bug(
        "a 16-bit sum of 16-bit symbols",
        "diff-vt",
        "_kernels/words.py",
        "block_total = uint32(int64",
        "block_total = uint16(int64",
    ),
    Bug(
        "the last vector left out of a suffix sum",
        "rll",
        "_kernels/words.py",
        "range(n - WIDTH, 0",
        "range(n - 2 * WIDTH, 0",
    ),
    Bug(
        "a search that passes over too much",
        "vt",
        "_kernels/words.py",
        "is_in_reach(amount, period, count, more, stop, j)",
        "is_in_reach(amount, period, count, 0, stop, j)",
    ),
    Bug(
        "a pointer that holds 8 bits",
        "rll",
        "_kernels/runs.py",
        "int64(y[uint64(i)]), flag)",
        "int64(y[uint64(i)]), flag, 255)",
    ),
    Bug(
        "a row lost between chunks",
        "diff-vt",
        "_threads.py",
        "min(start + step, end)",
        "min(start + step - 1, end)",
    ),
)


def planted(bug: Bug) -> str:
    """The file with the bug in it."""
    text = Path(diffvt.__file__).parent.joinpath(bug.file).read_text(encoding="utf-8")
    if text.count(bug.old) != 1:
        raise ValueError(f"{bug.file} does not have {bug.old!r} exactly once")
    return text.replace(bug.old, bug.new)


def verdict(bug: Bug, method: str, folder: str) -> str:
    path = os.pathsep.join([folder, *filter(None, [os.environ.get("PYTHONPATH")])])
    command = [sys.executable, "-m", "diffvt_cli", "verify", bug.code, "--method", method, "--fresh"]
    ran = subprocess.run(
        command, env=os.environ | {"PYTHONPATH": path}, capture_output=True, text=True, check=False
    )
    return VERDICTS.get(ran.returncode, ran.stderr)


def main() -> int:
    caught = 0
    for bug in BUGS:
        with TemporaryDirectory() as folder:
            # The compiled kernels are copied too, so that this takes as long as it would after a real edit.
            library = Path(shutil.copytree(Path(diffvt.__file__).parent, Path(folder, "diffvt")))
            library.joinpath(bug.file).write_text(planted(bug), encoding="utf-8")
            start, sampled = time.perf_counter(), verdict(bug, "sample", folder)
            seconds, searched = time.perf_counter() - start, verdict(bug, "exhaustive", folder)
        caught += (sampled, searched) == ("refuted", "passed")
        print(
            f"{bug.code:8} {bug.what:42} sample: {sampled} in {seconds:2.0f} s, search: {searched}",
            flush=True,
        )
    print(f"{caught} of {len(BUGS)} are refuted by the samples and missed by the searches")
    return int(caught < len(BUGS))


if __name__ == "__main__":
    sys.exit(main())
