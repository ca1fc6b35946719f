"""`diffvt check`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from diffvt_cli.exits import Exit, UsageError, printable
from diffvt_cli.files.arguments import AsJson


def check(
    certificate: Annotated[Path, typer.Argument(metavar="FILE", help="What verify --certificate wrote.")],
    as_json: AsJson = False,
) -> int:
    """Check a certificate that a label gives codes of every length.

    The exit status is 0 if it is accepted, 1 if it is rejected, and 2 if the file is no certificate.
    """
    from diffvt_proofs import checker
    from diffvt_proofs.core import linear

    try:
        s = checker.check_file(str(certificate))
    except checker.Malformed as error:
        raise UsageError(f"{certificate} is not a certificate: {error}") from None
    except checker.Rejected as error:
        print(
            json.dumps({"accepted": False, "reason": str(error)})
            if as_json
            else printable(f"rejected: {error}")
        )
        return Exit.FAILED
    if as_json:
        print(json.dumps({"accepted": True, "statement": s._asdict()}))
        return Exit.OK
    window = f", window={s.window}" if s.window else ""
    moduli = ", ".join(linear(alpha, beta) if alpha or beta else "none" for alpha, beta in s.moduli)
    print(f"accepted: every n ≥ {s.from_n}, q={s.q}, errors={s.errors}{window}")
    print(f"The label is the file's machine. States: {len(s.machine):,}. Moduli: {moduli or 'none'}.")
    return Exit.OK
