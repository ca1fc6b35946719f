"""`diffvt simulate`."""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from diffvt_cli.commands.decode import MinConfidence
from diffvt_cli.exits import Exit, UsageError, printable
from diffvt_cli.files.arguments import AsJson, named_code
from diffvt_cli.plots import check_plot, save_figure
from diffvt_cli.progress import progress_bar

if TYPE_CHECKING:
    from diffvt import Code
    from diffvt_proofs.analysis.simulation import Channel

TRIALS, STRANDS = 10_000, 1000
MAX_TRIALS = 1_000_000_000


def _rate(event: str) -> Any:
    return typer.Option(metavar="RATE", help=f"The chance, from 0 to 1, that {event}.")


def simulate(
    descriptors: Annotated[
        list[str], typer.Argument(metavar="CODE", help="One or more codes, such as diff-vt:n=150,q=4.")
    ],
    errors: Annotated[
        str | None,
        typer.Option(
            metavar="MODEL", help="One error of this model in each word. Default: the code's own model."
        ),
    ] = None,
    deletion: Annotated[float | None, _rate("a symbol is deleted")] = None,
    insertion: Annotated[float | None, _rate("a gap gains a symbol")] = None,
    substitution: Annotated[float | None, _rate("a symbol is replaced")] = None,
    pairs: Annotated[
        Path | None,
        typer.Option(metavar="FILE", readable=False, help="Replay the errors of reference<TAB>read lines."),
    ] = None,
    columns: Annotated[
        list[str] | None,
        typer.Option(
            "--column",
            metavar="NAME|NUMBER",
            help="Twice, for a table of --pairs: the column of references, then that of reads.",
        ),
    ] = None,
    reads: Annotated[
        int | None,
        typer.Option(
            metavar="R", min=1, max=1000, help="Read each strand R times, and decode them together."
        ),
    ] = None,
    min_confidence: MinConfidence = None,
    trials: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            min=1,
            max=MAX_TRIALS,
            help=f"Default: {TRIALS:,}, or one for each pair; with --reads, {STRANDS:,}.",
        ),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="The same seed gives the same counts.")] = 0,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", readable=False, help="Also draw a .png, .svg or .pdf.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Count the messages that come back right, rejected or wrong.

    Random messages go through a channel: an error model, independent rates, or the errors of real reads. The
    exit status is 1 only if a read within a code's own model does not come back right.
    """
    from diffvt_cli.report import simulation as report
    from diffvt_proofs.analysis import simulation

    if columns and pairs is None:
        raise UsageError("--column goes with --pairs")
    if min_confidence is not None and not reads:
        raise UsageError("--min-confidence goes with --reads")
    if plot:
        check_plot(plot)
    codes = [named_code(descriptor, encoder=False) for descriptor in descriptors]
    results = []
    try:
        channels = _channels(codes, errors, (deletion, insertion, substitution), pairs, columns or [])
        for code, channel in zip(codes, channels, strict=True):
            (channel.independent() if reads else channel).check(code.n)
            if reads:
                code.correct_clusters([], min_confidence or 0)  # Refuses what it cannot take.
        for code, channel in zip(codes, channels, strict=True):
            usual = len(channel) if isinstance(channel, simulation.ReplayChannel) else TRIALS
            count = trials or (STRANDS if reads else usual)
            with progress_bar(str(code), count) as show:
                arguments = code, channel, count, seed, lambda done: show(done, "")
                counts = (
                    simulation.simulate_clusters(*arguments, reads=reads, min_confidence=min_confidence)
                    if reads
                    else simulation.simulate(*arguments)
                )
            results.append(report.result(code, channel, seed, counts))
    except ValueError as error:
        raise UsageError(str(error)) from None
    print(json.dumps({"results": results}) if as_json else report.table(results))
    if plot:
        save_figure(report.figure(results), plot, *[pairs] if pairs else [])
    if any(result["missed"] for result in results):
        raise typer.Exit(Exit.FAILED)


def _channels(
    codes: list["Code"],
    errors: str | None,
    rates: tuple[float | None, ...],
    pairs: Path | None,
    columns: list[str],
) -> list["Channel"]:
    """A channel for each code."""
    from diffvt_cli.files.pairs import read_pairs
    from diffvt_proofs.analysis.simulation import ModelChannel, RateChannel, ReplayChannel, own_model
    from diffvt_spec.errors import ErrorModel

    has_rates = any(rate is not None for rate in rates)
    if has_rates + (errors is not None) + (pairs is not None) > 1:
        raise UsageError(
            "choose one channel: --errors, --pairs, or --deletion, --insertion and --substitution"
        )
    if pairs is not None:
        found, notes = read_pairs(pairs, columns)
        for note in notes:
            print(printable(note), file=sys.stderr)
        return [ReplayChannel(found, "standard input" if str(pairs) == "-" else pairs.name)] * len(codes)
    if has_rates:
        return [RateChannel(*(rate or 0 for rate in rates))] * len(codes)
    return [ModelChannel(own_model(code) if errors is None else ErrorModel.parse(errors)) for code in codes]
