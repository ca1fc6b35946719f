"""The suite on one screen: the strongest evidence about each code's balls, encoder and decoder."""

import re
from collections import defaultdict
from collections.abc import Sequence
from math import log
from textwrap import fill

from rich.text import Text

from diffvt_cli.report.verdicts import COLOURS, console, print_table
from diffvt_proofs.core import CONTROL, Result, Verdict
from diffvt_proofs.suite import IN_THE_PAPER

COLUMNS = {"balls": "disjoint-balls", "encoder": "encoder-membership", "decoder": "round-trip"}
WIDTH = 80

LEGEND = (
    "Proved: no two codewords share a read (balls), every message becomes a codeword (encoder), and every "
    "error is undone (decoder). A cell gives the largest scope; --all lists every one, with its method."
)


def print_overview(results: Sequence[Result]) -> None:
    """Whatever is refuted or undecided follows in full."""
    by_code: dict[str, list[Result]] = defaultdict(list)
    for result in results:
        if result.property != CONTROL:
            by_code[result.code].append(result)
    rows = [[Text(name, "bold") for name in ("the paper's codes", "", *COLUMNS)]]
    limited: dict[str, None] = {}
    ours = [code for code in by_code if code not in IN_THE_PAPER]
    for code in [*filter(by_code.__contains__, IN_THE_PAPER), *ours]:
        if code in ours[:1]:
            rows += [[Text()] * len(rows[0]), [Text("diffvt's own codes", "bold"), *rows[0][1:]]]
        columns = [[r for r in by_code[code] if r.property == name] for name in COLUMNS.values()]
        rows.append([Text(code), Text(IN_THE_PAPER.get(code, "")), *map(_cell, columns)])
        limited |= {f"{code} {text}": None for text in map(_restriction, columns) if text}
    widths, out = [max(map(len, column)) for column in zip(*rows, strict=True)], console()
    for row in rows:
        line = Text("  ").join(
            cell + " " * (width - len(cell)) for cell, width in zip(row, widths, strict=True)
        )
        line.rstrip()
        out.print(line, soft_wrap=True)
    out.print()
    starred = f"* Of {', and of '.join(limited)}." if limited else ""
    for text in filter(None, (starred, LEGEND, _samples(results), _controls(results))):
        out.print(fill(text, min(WIDTH, out.width)), soft_wrap=True)
    if open_results := [r for r in results if r.verdict in (Verdict.REFUTED, Verdict.UNDECIDED)]:
        out.print()
        print_table(open_results)


def _cell(results: list[Result]) -> Text:
    for verdict in (Verdict.REFUTED, Verdict.UNDECIDED):
        if any(result.verdict == verdict for result in results):
            return Text(verdict, COLOURS[verdict])
    # The automaton's proofs are for one q each, and repeat what the induction shows.
    proved = [r for r in results if r.verdict == Verdict.PROVED and r.method != "automaton"]
    if not proved:
        return Text("-")
    if proved[0].property == COLUMNS["balls"] and proved[0].error_model == "no error":
        return Text("no errors")
    if any(result.method == "induction" for result in proved):
        return Text("every n" + "*" * bool(_restriction(results)), "bold green")
    best = max(proved, key=lambda result: _value(result, "n") * log(_value(result, "q")))
    n, q = _value(best, "n"), _value(best, "q")
    alike = {_value(r, "n") for r in proved if (r.method, _value(r, "q")) == (best.method, q)}
    sign = "≤" if alike >= {*range(2, n + 1)} else "="
    return Text(f"n{sign}{n} q={q}", "green")


def _restriction(results: list[Result]) -> str:
    """The error model or the construction that every one of the proofs for every n is tied to."""
    scopes = [r.scope for r in results if (r.method, r.verdict) == ("induction", Verdict.PROVED)]
    ties = [re.search(r"\b(?:errors=|construction=)([^,]+)", scope) for scope in scopes]
    names = {("as Construction " if tie[1].isdigit() else "under ") + tie[1] for tie in ties if tie}
    return "" if None in ties else " or ".join(sorted(names))


def _value(result: Result, name: str) -> int:
    """A binary code's scope has no q."""
    found = re.search(rf"\b{name}=(\d+)", result.scope)
    return int(found[1]) if found else 2


def _samples(results: Sequence[Result]) -> str:
    tested = [result for result in results if result.verdict == Verdict.TESTED]
    lengths, codes = [_value(result, "n") for result in tested], {result.code for result in tested}
    if not tested:
        return "Tested, not proved: nothing."
    span = f"n = {min(lengths)} to {max(lengths):,}"
    return f"Tested, not proved: the library's {len(codes)} codes, on samples at {span}."


def _controls(results: Sequence[Result]) -> str:
    controls = [result for result in results if result.property == CONTROL]
    caught = sum(result.verdict == Verdict.PROVED for result in controls)
    return f"Controls: {caught} of {len(controls)} checks of codes that are wrong on purpose refute them."
