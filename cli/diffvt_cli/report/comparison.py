"""Show a comparison: as JSON, CSV or tables."""

import csv
import sys
from dataclasses import asdict
from itertools import groupby
from typing import Any

from diffvt_cli.report.numbers import amount, columns
from diffvt_proofs.analysis.compare import Cell, Crossover, Figure
from diffvt_proofs.analysis.sizes import in_unit

Result = dict[str, Any]

_LENGTHS_ACROSS = 8
_HEADINGS = {"encoder": "Encoders: n − k", "code": "Codes: n − log_q(size of the best coset)"}
_WHOSE = (
    "The last two columns are of diffvt's codes, not the authors' own: wang is a reconstruction,\n"
    "the encoders of tenengolts and upto2 are partly ours, and upto has our window.\n"
    "The paper's gain on Wang et al. is asymptotic, and is claimed for q ≥ 8."
)
_PRINTED = "As printed, a formula with O(·) counts bits, and one without counts symbols."
_AT_MOST = "≤ beside a code is the pigeonhole bound, where an exact count would cost too much."


def result(q: int, errors: str, unit: str, figures: list[Figure], crossovers: list[Crossover]) -> Result:
    """The JSON output, from which the table, the CSV and the plot are also made."""
    records = [
        {"name": f.name, "origin": f.origin, "measure": f.measure, "n": f.n} | _value(f, q, unit)
        for f in figures
    ]
    return {
        "q": q,
        "errors": errors,
        "unit": unit,
        "results": records,
        "crossovers": list(map(asdict, crossovers)),
    }


def paper_result(q: int, t: int, unit: str, cells: list[Cell]) -> Result:
    records = [
        {key: getattr(cell, key) for key in ("table", "work", "errors", "measure", "n", "printed")}
        | {"printed_value": None if cell.printed_symbols is None else in_unit(cell.printed_symbols, q, unit)}
        | {"name": cell.name}
        | _value(cell.figure, q, unit)
        for cell in cells
    ]
    return {"q": q, "t": t, "unit": unit, "results": records}


def _value(figure: Figure | None, q: int, unit: str) -> Result:
    if figure is None:
        return dict.fromkeys(("redundancy", "relation", "code"))
    return {
        "redundancy": in_unit(figure.symbols, q, unit),
        "relation": figure.relation,
        "code": figure.descriptor,
    }


def print_csv(result: Result) -> None:
    shared = {key: value for key, value in result.items() if not isinstance(value, list)}
    writer = csv.DictWriter(sys.stdout, [*shared, *result["results"][0]], lineterminator="\n")
    writer.writeheader()
    writer.writerows(shared | record for record in result["results"])


def table(result: Result) -> str:
    records = result["results"]
    lengths = sorted({record["n"] for record in records})
    lines = [f"Redundancy in {result['unit']} at q={result['q']}, errors: {result['errors']}"]
    for measure, heading in _HEADINGS.items():
        series: dict[tuple[str, str], dict[int, str]] = {}
        for r in (r for r in records if r["measure"] == measure):
            series.setdefault((r["name"], r["origin"]), {})[r["n"]] = amount(r["redundancy"], r["relation"])
        for start in range(0, len(lengths) if series else 0, _LENGTHS_ACROSS):
            shown = lengths[start : start + _LENGTHS_ACROSS]
            rows = [(*key, *(values.get(n, "-") for n in shown)) for key, values in series.items()]
            lines += ["", heading, *columns([("", "n =", *(f"{n:,}" for n in shown)), *rows], left=(0, 1))]
    notes = [_AT_MOST] * any(r["relation"] == "at most" and r["code"] for r in records)
    notes += ["The certified encoder can refuse a message."] * any(r["name"] == "certified" for r in records)
    return "\n".join(lines + _crossovers(result["crossovers"]) + (["", *notes] if notes else []))


def _crossovers(crossovers: list[Result]) -> list[str]:
    if not crossovers:
        return []
    rows = [("encoder", "against", "first ahead at", "never behind from", "always ahead from")]
    for each in crossovers:
        first, level, ahead = (
            f"{each[key]:,}" if each[key] else "-" for key in ("first_ahead", "never_behind", "always_ahead")
        )
        rows.append((each["name"], each["rival"], first, level, ahead))
    return ["", f"Crossovers, over every n up to {crossovers[0]['last']:,}", *columns(rows, left=(0, 1))]


def paper_table(result: Result) -> str:
    lines = []
    for (n, name), records in groupby(result["results"], lambda record: (record["n"], record["table"])):
        rows: list[tuple[str, ...]] = [("work", "errors", "measure", "printed", "its value", "here", "code")]
        rows += [
            (
                *(r[key] for key in ("work", "errors", "measure", "printed")),
                amount(r["printed_value"]),
                amount(r["redundancy"], r["relation"] or "exact"),
                r["name"] or "(only cited)",
            )
            for r in records
        ]
        title = f"Table {name} at n={n:,}, q={result['q']}, bursts of t={result['t']}"
        title += f": redundancy in {result['unit']}"
        lines += [title, *columns(rows, left=(0, 1, 2, 3, 6)), ""]
    return "\n".join([*lines, _PRINTED, _AT_MOST, _WHOSE])
