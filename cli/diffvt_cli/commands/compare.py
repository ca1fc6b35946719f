"""`diffvt compare`."""

import json
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from diffvt_cli.commands.size import Budget, checked_budget
from diffvt_cli.exits import UsageError
from diffvt_cli.files.arguments import AsJson
from diffvt_cli.plots import check_plot, save_figure
from diffvt_cli.progress import progress_bar


class Unit(StrEnum):
    symbols = "symbols"
    bits = "bits"


def burst_size(text: str) -> int:
    if not (size := text.removeprefix("t=")).isdecimal():
        raise UsageError(f"--tables takes the size of a burst, as in t=3, got {text!r:.40}")
    return int(size)


def compare(
    q: Annotated[int, typer.Option("--q", metavar="Q", min=2, max=65_536, help="The alphabet size.")] = 4,
    errors: Annotated[
        str | None, typer.Option(metavar="MODEL", help="single (the default), edit, burst:T or upto:T.")
    ] = None,
    n: Annotated[
        str | None,
        typer.Option(
            "--n", metavar="RANGE", help="Lengths: 150, 8..20 or 150,1200. Default: 100 to a million."
        ),
    ] = None,
    unit: Annotated[Unit, typer.Option(help="The unit of redundancy.")] = Unit.symbols,
    tables: Annotated[
        int | None,
        typer.Option(
            metavar="t=T",
            parser=burst_size,
            help="Print both of the paper's tables in numbers, for bursts of T symbols: --tables t=3.",
        ),
    ] = None,
    budget: Budget = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", readable=False, help="Also draw a .png, .svg or .pdf.")
    ] = None,
    as_csv: Annotated[bool, typer.Option("--csv", help="Write one line for each figure.")] = False,
    as_json: AsJson = False,
) -> None:
    """Compare the redundancy of every code for some errors, against n.

    An encoder's redundancy is n − k. A code's is n − log_q of the size of its largest coset.
    """
    from diffvt_cli.report import comparison as report
    from diffvt_proofs.analysis import compare as comparison
    from diffvt_proofs.core import parse_values
    from diffvt_spec.errors import ErrorModel

    if as_csv and as_json:
        raise UsageError("choose one of --csv and --json")
    if tables is not None and (errors is not None or plot):
        raise UsageError("--tables covers every error model and has no plot: leave out --errors and --plot")
    if plot:
        check_plot(plot)
    seconds = checked_budget(budget, comparison.BUDGET if tables is None else comparison.TABLES_BUDGET)
    try:
        model = ErrorModel.parse("single" if errors is None else errors)
        default = None if tables is None else [comparison.TABLES_LENGTH]
        lengths = comparison.lengths_for(q, default if n is None else parse_values("--n", n))
        if plot and len(lengths) < 2:
            raise UsageError("a plot needs at least two lengths in --n")
        if tables is not None:
            found = [cell for length in lengths for cell in comparison.cells(length, q, tables, seconds)]
            result = report.paper_result(q, tables, unit, found)
        else:
            with progress_bar("Counting", len(lengths)) as show:
                measured = comparison.figures(q, model, lengths, seconds, lambda done: show(done, ""))
                result = report.result(
                    q, str(model), unit, measured, [] if as_csv else comparison.crossovers(q, model)
                )
    except ValueError as error:
        raise UsageError(str(error)) from None
    if as_json:
        print(json.dumps(result))
    elif as_csv:
        report.print_csv(result)
    else:
        print(report.table(result) if tables is None else report.paper_table(result))
    if plot:
        from diffvt_cli.report.comparison_plot import figure

        save_figure(figure(result, comparison.encoder_curves(q, model, lengths[0], lengths[-1])), plot)
