"""`diffvt decode`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from diffvt_cli.exits import Exit, UsageError, printable
from diffvt_cli.files.arguments import AsJson, Descriptor, InputFile, OutputFile, named_code


def decode(
    descriptor: Descriptor,
    file: InputFile = None,
    output: OutputFile = None,
    codewords: Annotated[
        bool, typer.Option("--codewords", help="Write the corrected codewords in place of the messages.")
    ] = False,
    window: Annotated[
        int | None,
        typer.Option(
            metavar="I", help="For the svt codes: the first of the P positions that hold the error."
        ),
    ] = None,
    report: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", readable=False, help="List each read's status here, as TSV or FILE.csv."
        ),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Correct reads and turn them back into messages.

    A read that cannot be decoded gives the line "?", or is left out of FASTA. The rest go on, and the exit
    status is 1.
    """
    from diffvt_cli.files.convert import convert, decoding

    code = named_code(descriptor, encoder=not codewords, advice="; --codewords corrects reads without one")
    if window is not None and code._window_size is None:
        raise UsageError(f"leave out --window: {code} finds the error itself")
    if window is not None and not 0 <= window <= code.n:
        raise UsageError(f"--window must be between 0 and {code.n}, got {window}")
    summary = convert(decoding(code, codewords, window), file, output, as_json, report)
    total = sum(summary.counts.values())
    counts = ", ".join(f"{count:,} {label}" for label, count in summary.counts.items())
    first = f" (first at {printable(summary.first_failure)})" if summary.first_failure else ""
    print(f"{total:,} read{'s' * (total != 1)}: {counts}{first}{summary.blank_lines}", file=sys.stderr)
    if summary.first_failure:
        raise typer.Exit(Exit.FAILED)
