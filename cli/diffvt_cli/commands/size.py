"""`diffvt size`."""

import json
import sys
from typing import Annotated, Any

import typer

from diffvt_cli.exits import Exit, UsageError
from diffvt_cli.files.arguments import AsJson

MAX_LENGTHS = 1000
OWN_BUDGET = 120.0
"""Estimated seconds. Your own label has no bound to fall back on, so it gets longer than a code does."""

Budget = Annotated[
    float | None,
    typer.Option(
        metavar="SECONDS", help="Give a bound in place of a count that is estimated to take longer than this."
    ),
]


def checked_budget(budget: float | None, default: float) -> float:
    if budget is not None and not budget >= 0:  # Also refuses nan.
        raise UsageError(f"--budget must be 0 or more seconds, got {budget}")
    return default if budget is None else budget


def size(
    descriptor: Annotated[
        str | None, typer.Argument(metavar="CODE", help="A code, such as diff-vt:n=150,q=4.")
    ] = None,
    syndrome: Annotated[
        str | None, typer.Option(metavar="FILE:NAME", help="Your own code: f(x, q) gives a coset label.")
    ] = None,
    n: Annotated[
        str | None, typer.Option("--n", metavar="RANGE", help="The lengths, for --syndrome.")
    ] = None,
    q: Annotated[
        int | None, typer.Option("--q", metavar="Q", help="The alphabet size, for --syndrome; 4 if left out.")
    ] = None,
    errors: Annotated[
        str | None, typer.Option(metavar="MODEL", help="The errors for the bound on any code, as for verify.")
    ] = None,
    every: Annotated[bool, typer.Option("--all", help="Also list the size of every coset.")] = False,
    budget: Budget = None,
    as_json: AsJson = False,
) -> int:
    """Count a code's words, find its best coset, and bound any code.

    CODE may also be a baseline: schoeny:n=150,q=4,t=3 or wang:n=150,q=4. The exit status is 1 if a coset of
    your syndrome is larger than the bound.
    """
    from diffvt_cli.report import sizes as report
    from diffvt_proofs.analysis.sizes import BUDGET, summarise
    from diffvt_spec.other_errors import parse_errors

    if (descriptor is None) == (syndrome is None):
        raise UsageError("give either a code, such as diff-vt:n=150,q=4, or --syndrome")
    if (syndrome is None) != (n is None) or (syndrome is None and q is not None):
        raise UsageError("--syndrome needs --n; a code takes n and q in its name, as in diff-vt:n=150,q=4")
    try:
        model = None if errors is None else parse_errors(errors)
        if descriptor is not None:
            summary = summarise(descriptor, checked_budget(budget, BUDGET), model)
            results = [report.result(summary, summary.every_coset() if every else None, model)]
        else:
            results = _own(
                str(syndrome), str(n), 4 if q is None else q, model, every, checked_budget(budget, OWN_BUDGET)
            )
    except ValueError as error:
        raise UsageError(str(error)) from None
    if as_json:
        print(json.dumps({"results": results} if results[1:] else results[0]))
    else:
        print("\n\n".join(map(report.table, results)))
    refuted = [result for result in results if syndrome is not None and report.exceeds_bound(result)]
    for result in refuted[:1]:
        print(
            f"At n={result['n']} the best coset has more words than any code can have under the errors "
            f"{result['errors']}, so it does not correct them. diffvt verify shows two words that collide.",
            file=sys.stderr,
        )
    return Exit.FAILED if refuted else Exit.OK


def _own(syndrome: str, n: str, q: int, model: Any, every: bool, budget: float) -> list[dict[str, Any]]:
    from diffvt_cli.report.redirect import output_to_stderr
    from diffvt_cli.report.sizes import own_result
    from diffvt_proofs.analysis.sizes import syndrome_sizes
    from diffvt_proofs.core import parse_values
    from diffvt_proofs.usercode import Loader
    from diffvt_spec.errors import SINGLE

    if len(lengths := parse_values("--n", n)) > MAX_LENGTHS:
        raise UsageError(f"--n may hold at most {MAX_LENGTHS:,} lengths")
    with output_to_stderr(), Loader() as loader:
        function = loader.load(syndrome)
        return [
            own_result(
                syndrome, length, q, model or SINGLE, syndrome_sizes(function, length, q, budget), every
            )
            for length in lengths
        ]
