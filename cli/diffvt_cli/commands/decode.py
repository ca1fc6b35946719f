"""`diffvt decode`."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from diffvt_cli.exits import Exit, UsageError, printable
from diffvt_cli.files.arguments import AsJson, Descriptor, InputFile, OutputFile, named_code

MinConfidence = Annotated[
    float | None, typer.Option(metavar="P", help="A cluster fails below this confidence. Default: 0.9.")
]


def _rate(error: str) -> Any:
    return typer.Option(metavar="RATE", help=f"With --clusters: how often errors start with {error}.")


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
    clusters: Annotated[
        bool,
        typer.Option(
            "--clusters",
            help="Decode the reads of each strand together. A blank line or a line of = signs ends a "
            "cluster; records are grouped by name, as in strand7/1 and strand7/2.",
        ),
    ] = False,
    min_confidence: MinConfidence = None,
    deletion: Annotated[float | None, _rate("a deletion")] = None,
    insertion: Annotated[float | None, _rate("an insertion")] = None,
    substitution: Annotated[float | None, _rate("a substitution")] = None,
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
    from diffvt_cli.files.clusters import decoding_clusters
    from diffvt_cli.files.convert import convert, decoding

    code = named_code(descriptor, encoder=not codewords, advice="; --codewords corrects reads without one")
    if window is not None and code._window_size is None:
        raise UsageError(f"leave out --window: {code} finds the error itself")
    if window is not None and not 0 <= window <= code.n:
        raise UsageError(f"--window must be between 0 and {code.n}, got {window}")
    given = {
        "min_confidence": min_confidence,
        "deletion": deletion,
        "insertion": insertion,
        "substitution": substitution,
    }
    options = {name: value for name, value in given.items() if value is not None}
    if options and not clusters:
        raise UsageError(f"--{next(iter(options)).replace('_', '-')} goes with --clusters")
    job = decoding_clusters(code, codewords, options) if clusters else decoding(code, codewords, window)
    summary = convert(job, file, output, as_json, report)
    total = sum(summary.counts.values())
    counts = ", ".join(f"{count:,} {label}" for label, count in summary.counts.items())
    first = f" (first at {printable(summary.first_failure)})" if summary.first_failure else ""
    unit = ("cluster" if clusters else "read") + "s" * (total != 1)
    print(f"{total:,} {unit}: {counts}{first}{summary.blank_lines}", file=sys.stderr)
    if summary.first_failure:
        raise typer.Exit(Exit.FAILED)
