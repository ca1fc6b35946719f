"""`diffvt claims`."""

import sys
import time
from typing import Annotated

import typer

from diffvt_cli.exits import UsageError


def claims(
    name: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="CLAIM",
            help="Show one place in full, such as Construction 3, or one claim of it: Theorem 3 size.",
            show_default=False,
        ),
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print one JSON object in place of the summary.")
    ] = False,
    markdown: Annotated[
        bool, typer.Option("--markdown", help="Print the claims in full, as a page.")
    ] = False,
    show_all: Annotated[
        bool, typer.Option("--all", help="After the summary, print a row for each claim.")
    ] = False,
) -> int:
    """Check the paper, statement by statement. Succeeds if each gets the verdict recorded for it."""
    if as_json and markdown:
        raise UsageError("--json and --markdown cannot be used together")

    from diffvt_cli.progress import progress_bar
    from diffvt_cli.report import claims as report
    from diffvt_cli.report import claims_page, verdicts
    from diffvt_cli.report.claims_summary import tally
    from diffvt_proofs.claims import CLAIMS, audit, select

    start = time.perf_counter()
    try:
        chosen = select(name) if name else CLAIMS
    except ValueError as error:
        raise UsageError(str(error)) from None
    with progress_bar("Checking", 1) as show:
        results = audit(chosen, show)
    if as_json:
        verdicts.print_json(results)
    elif markdown:
        print(claims_page.page(results), end="")
    elif name:
        report.print_in_full(results)
    else:
        report.print_findings(results)
        if show_all:
            print()
            report.print_table(results)
        print(
            "Name a place to see it in full: diffvt claims Theorem 9. --all lists every claim.",
            file=sys.stderr,
        )
    print(f"{tally(results)}, in {time.perf_counter() - start:.1f} s", file=sys.stderr)
    report.print_changes(results)
    return report.exit_status(results)
