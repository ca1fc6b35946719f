"""Write obligations as SMT-LIB files, for any solver to check."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import z3

from diffvt_proofs.core.checks import INDUCTION, Check, parameters
from diffvt_proofs.core.results import Undecided
from diffvt_proofs.run.engines import engine_for
from diffvt_proofs.theorems.engines import ByInduction
from diffvt_proofs.theorems.logic import InZ3, Not, Obligation
from diffvt_proofs.theorems.statements.scope import unknown_parameters
from diffvt_spec.code import Code

HEADER = "; A diffvt proof obligation. It holds if the answer is unsat.\n"
GOAL = "; The assertions above can all be met. The one below denies the goal.\n"
_NUMBERED = re.compile(r"(.*)\.[0-9]{3,}\.smt2")


def export(checks: Sequence[Check], folder: Path) -> int:
    """Write a file for each obligation, in place of any earlier export of the same proofs. Returns how many.

    All are written aside before any is moved in. Raises ValueError if that fails, or if there are none.
    """
    proofs = [check for check in checks if check.method == INDUCTION and not check.control]
    if not proofs:
        raise ValueError(f"only proofs by induction can be exported; add --method {INDUCTION}")
    try:
        if folder.exists() and not folder.is_dir():
            raise ValueError(f"cannot export to {folder}: it is not a folder")
        fresh = not folder.exists()
        with TemporaryDirectory(prefix=".diffvt-", dir=folder.parent if fresh else folder) as aside:
            staged = Path(aside, "obligations")
            staged.mkdir()
            files = dict(item for check in proofs for item in scripts(check))
            for name, text in files.items():
                (staged / name).write_text(text, encoding="utf-8")
            if fresh:
                staged.rename(folder)
            else:
                _move(staged, folder)
    except OSError as error:
        raise ValueError(f"cannot export to {folder}: {error.strerror}") from None
    except Undecided as reason:
        raise ValueError(f"cannot export: {reason}") from None
    return len(files)


def scripts(check: Check) -> Iterator[tuple[str, str]]:
    """The name and the text of each file of one proof."""
    engine, obligations, in_z3 = engine_for(check), list[Obligation](), InZ3()
    assert isinstance(engine, ByInduction)
    engine.obligations(check, obligations.append)
    stem = re.sub(r"[^\w-]", "-", "-".join((check.name, *variant(check.code)))) + "." + check.property
    for position, obligation in enumerate(obligations, start=1):
        comment = f"{HEADER}; {check.property} of {check.name} ({engine.scope(check)})\n; {obligation.name}\n"
        body = f"(set-logic QF_UFNIA)\n{_text(obligation, in_z3)}(check-sat)\n"
        yield f"{stem}.{position:03}.smt2", comment + body


def variant(code: Code) -> list[str]:
    """What tells the proofs of one class apart, for the name of a file."""
    free = (*unknown_parameters(code), *code.residue_names)
    fixed = [f"{k}{value}".removeprefix("errors") for k, value in parameters(code).items() if k not in free]
    return [*fixed, "sub" if code.errors.sub else "burst"] if "errors" in free else fixed


def _text(obligation: Obligation, in_z3: InZ3) -> str:
    printer = z3.Solver(ctx=in_z3.context)
    printer.add(*map(in_z3, (*obligation.assumptions, Not(obligation.goal))))
    assumptions, _, denial = printer.sexpr().rpartition("(assert ")
    return f"{assumptions}{GOAL}(assert {denial}"


def _move(staged: Path, folder: Path) -> None:
    names = {path.name for path in staged.iterdir()}
    stems = {name.rsplit(".", 2)[0] for name in names}
    earlier = [
        path for path in folder.iterdir() if (ours := _NUMBERED.fullmatch(path.name)) and ours[1] in stems
    ]
    for path in earlier:
        if not (path.is_file() and path.read_bytes().startswith(HEADER.encode())):
            raise ValueError(
                f"cannot export to {folder}: {path.name} is in the way, and is not an obligation"
            )
    for name in names:
        (staged / name).replace(folder / name)
    for path in earlier:
        if path.name not in names:
            path.unlink()
