"""The table of verdicts, and the exit status that it implies."""

import json
import re
import sys
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from diffvt_cli.exits import Exit, printable
from diffvt_cli.report.scopes import folded
from diffvt_proofs.core import CONTROL, INTERRUPTED, Result, Verdict, described

COLOURS = {
    Verdict.PROVED: "green",
    Verdict.REFUTED: "bold red",
    Verdict.UNDECIDED: "yellow",
    Verdict.TESTED: "cyan",
}


def console() -> Console:
    """Standard output. A file or a pipe has no width, so its rows are never wrapped."""
    return Console(highlight=False, markup=False, emoji=False, width=None if sys.stdout.isatty() else 10_000)


def exit_status(results: Sequence[Result]) -> Exit:
    verdicts = {result.verdict for result in results}
    if Verdict.REFUTED in verdicts:
        return Exit.FAILED
    return Exit.OK if verdicts and Verdict.UNDECIDED not in verdicts else Exit.UNDECIDED


def print_json(results: Sequence[Result]) -> None:
    print(json.dumps({"results": [result.to_json() for result in results]}))


def print_table(results: Sequence[Result]) -> None:
    """One row for each run of like results, then the reason or the shortest counterexample for the rest."""
    groups: dict[tuple[str, str, str, Verdict, str | None], list[Result]] = {}
    for result in results:
        groups.setdefault(
            (result.property, result.code, result.method, result.verdict, result.reason), []
        ).append(result)
    table = Table(
        "property", "code", "method", "scope", "verdict", box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False
    )
    for column in table.columns:
        column.overflow, column.no_wrap = "fold", column.header in ("property", "method", "verdict")
    previous = None
    for (*names, verdict, _), members in groups.items():
        block = CONTROL if names[0] == CONTROL else names[1]
        if previous not in (None, block):
            table.add_row()
        previous = block
        # Small scopes also cover more kinds of call. JSON says so; here it would only split the ranges.
        for scope in folded([member.scope.partition(", every kind of ")[0] for member in members]):
            table.add_row(
                *(Text(printable(cell)) for cell in (*names, scope)), Text(verdict, COLOURS[verdict])
            )
    out = console()
    out.print(table)
    models: dict[str, dict[str, None]] = defaultdict(dict)
    for result in results:
        if result.error_model:
            setting = "".join(re.findall(r" (?:sub|t|errors)=[^,]+", result.scope))
            models[result.error_model][result.code + setting] = None
    if models:
        out.print()
    for words, codes in models.items():
        whose = f" for {', '.join(codes)}" * (len(models) > 1)
        out.print(printable(f"Errors{whose}: {words}."), soft_wrap=True)
    for members in groups.values():
        shown = [
            result
            for result in members
            if result.counterexample or result.note or result.reason not in (None, INTERRUPTED)
        ]
        if shown:
            scopes = "; ".join(folded([result.scope for result in shown if result.note == shown[0].note]))
            heading, *lines = described(
                shown[0] if shown[0].counterexample else replace(shown[0], scope=scopes)
            )
            out.print("\n" + "\n  ".join(map(printable, [heading, *lines])), soft_wrap=True)


def print_summary(results: Sequence[Result], seconds: float) -> None:
    counts = Counter(result.verdict for result in results)
    summary = ", ".join(
        f"{counts[verdict]} {verdict}" for verdict in Verdict if counts[verdict] or verdict != Verdict.TESTED
    )
    stopped = "Interrupted: " if any(result.reason == INTERRUPTED for result in results) else ""
    print(f"{stopped}{summary}, in {seconds:.1f} s", file=sys.stderr)
