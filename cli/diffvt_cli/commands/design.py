"""`diffvt design`."""

import json
import re
import sys
from typing import Annotated

import typer

from diffvt_cli.exits import Exit, UsageError


def design(
    n: Annotated[
        int | None, typer.Option("--n", metavar="N", help="The length of a codeword, in symbols.")
    ] = None,
    k: Annotated[
        int | None, typer.Option("--k", metavar="K", help="In place of --n: the length of a message.")
    ] = None,
    q: Annotated[int, typer.Option("--q", metavar="Q", help="The size of the alphabet.")] = 4,
    errors: Annotated[
        str, typer.Option(metavar="MODEL", help="single, edit, burst:T or upto:T, with +sub if wanted.")
    ] = "single",
    certified: Annotated[
        bool,
        typer.Option(
            "--certified", help="Also consider the encoder that can, in principle, refuse a message."
        ),
    ] = False,
    max_run: Annotated[
        int | None, typer.Option(metavar="L", help="The longest run of one symbol in any codeword.")
    ] = None,
    gc: Annotated[
        str | None,
        typer.Option("--gc", metavar="LOW..HIGH", help="The percentage of G and C in every codeword."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> int:
    """Name the least redundant code that has an encoder."""
    if (n is None) == (k is None):
        raise UsageError(
            "give exactly one of --n, the length of a codeword, and --k, the length of a message"
        )
    ends = re.fullmatch(r" *([0-9]{1,3}) *%? *(?:\.\.|[-/,]) *([0-9]{1,3}) *%? *", gc or "")
    if gc is not None and not ends:
        raise UsageError(f"--gc must be two whole percentages, as in 45..55, got {gc!r}")
    import diffvt

    try:
        code = diffvt.design(
            n, q, errors, certified, k=k, max_run=max_run, gc=ends and (int(ends[1]), int(ends[2]))
        )
    except ValueError as error:
        raise UsageError(str(error)) from None
    risk = {"refusal_chance": code.refusal_chance} if isinstance(code, diffvt.Constrained) else {}
    if as_json:
        facts = {name: getattr(code, name) for name in ("n", "k", "q", "redundancy", "rate", "errors")}
        print(json.dumps({"code": str(code), **facts, **risk}))
    else:
        print(code)
        summary = f"k={code.k}, redundancy {code.redundancy} symbols, rate {code.rate:.3f}"
        note = f"; refuses a message with a chance of about {max(1e-99, *risk.values()):.0e}" if risk else ""
        print(f"{summary}; corrects {code.errors}{note}", file=sys.stderr)
    return Exit.OK
