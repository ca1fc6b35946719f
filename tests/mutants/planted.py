"""Plant each bug in a copy of the library. `diffvt verify CODE` must then exit with 1 or 3.

Arguments choose the bugs whose descriptions hold one of them.
"""

import sys

from mutants.bugs import BUGS, Bug
from mutants.copies import LIBRARY, library_with, verify


def planted(bug: Bug) -> str:
    """The file with the bug in it."""
    text = (LIBRARY / bug.file).read_text(encoding="utf-8")
    if text.count(bug.old) != 1:
        raise ValueError(f"{bug.file} does not have {bug.old!r} exactly once")
    return text.replace(bug.old, bug.new)


def main(words: list[str]) -> int:
    bugs, caught = [bug for bug in BUGS if not words or any(word in bug.what for word in words)], 0
    for bug in bugs:
        with library_with(bug.file, planted(bug)) as environment:
            status, where = verify(environment, bug.code)
        caught += status in (1, 3)
        print(f"{bug.what}\n    verify {bug.code} exits with {status}: {where or 'MISSED'}", flush=True)
    print(f"{caught} of {len(bugs)} are caught")
    return int(not bugs or caught < len(bugs))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
