"""Show a code's size: as JSON or a table."""

from functools import partial
from operator import itemgetter
from typing import Any

from diffvt_cli.exits import printable
from diffvt_cli.report.numbers import amount, columns, count, digits
from diffvt_proofs.analysis.sizes import Summary, in_unit, redundancy, upper_bound
from diffvt_spec.code import Label
from diffvt_spec.errors import Errors

Result = dict[str, Any]

_ROWS = {
    "encoder": "encoder",
    "coset": "this coset",
    "best": "best coset",
    "smallest": "smallest coset",
    "bound": "any code",
}


def result(summary: Summary, every: dict[Label, int] | None, errors: Errors | None = None) -> Result:
    """The JSON output. Counts are strings, since few readers of JSON keep every digit of a long number."""
    code, found = summary.code, summary.census

    entry = partial(_entry, code.n, code.q)
    relation = "exact" if found.exact else "at least"
    listing = every and [{"label": label, "size": digits(size)} for label, size in every.items()]
    return {
        "code": summary.descriptor,
        "n": code.n,
        "k": code.k,
        "q": code.q,
        "errors": str(code.errors),
        "window": code.window_size,
        "cosets": digits(summary.cosets),
        "encoder": entry(code.q**code.k, "at most" if summary.can_refuse else "exact") if code.k else None,
        "coset": None if summary.size is None else entry(summary.size, label=code.coset),
        "best": entry(found.largest, relation, label=summary.best, code=summary.best_descriptor),
        "bound": entry(summary.bound, "at most"),
        "obstacle": found.obstacle,
        **({"bound_errors": str(errors)} if errors else {}),
        **({"all": listing} if listing else {}),
    }


def own_result(
    name: str, n: int, q: int, errors: Errors, sizes: list[tuple[Any, int]], every: bool
) -> Result:
    """The same for a user's syndrome. Its cosets are the labels that some word has."""
    (label, largest), (least, smallest) = (
        pick(sizes, key=itemgetter(1), default=(None, 0)) for pick in (max, min)
    )
    return {
        "code": name,
        "n": n,
        "k": 0,
        "q": q,
        "errors": str(errors),
        "window": None,
        "cosets": digits(len(sizes)),
        "encoder": None,
        "coset": None,
        "best": _entry(n, q, largest, label=label, code=None),
        "smallest": _entry(n, q, smallest, label=least),
        "bound": _entry(n, q, upper_bound(n, q, errors), "at most"),
        "obstacle": None,
        **({"all": [{"label": label, "size": digits(size)} for label, size in sizes]} if every else {}),
    }


def exceeds_bound(result: Result) -> bool:
    best, bound = (result[key]["size"] for key in ("best", "bound"))
    return (len(best), best) > (len(bound), bound)


def _entry(n: int, q: int, size: int, relation: str = "exact", **more: Any) -> Result:
    symbols = redundancy(size, n, q) if size else None
    units = {u: None if symbols is None else in_unit(symbols, q, u) for u in ("symbols", "bits")}
    return {"size": digits(size), "relation": relation, "redundancy": units, **more}


def table(result: Result) -> str:
    title = printable(result["code"]) + f" at n={result['n']}, q={result['q']}" * ("smallest" in result)
    if result["cosets"] == "0":
        return f"{title}: the code is empty, since every word is left out."
    rows: list[tuple[str, ...]] = [("", "words", "redundant symbols", "redundant bits")]
    for key, name in _ROWS.items():
        if entry := result.get(key):
            opposite = {"at most": "at least", "at least": "at most"}.get(entry["relation"], "exact")
            amounts = (amount(value, opposite) for value in entry["redundancy"].values())
            rows.append((name, count(entry["size"], entry["relation"]), *amounts))
    window = f" in a window of {result['window']}" if result["window"] else ""
    cosets = "1 coset" if result["cosets"] == "1" else f"{count(result['cosets'])} cosets"
    lines = [f"{title} (errors: {result['errors']}{window}; {cosets})", *columns(rows)]
    best = result["best"]
    if result["obstacle"]:
        lines.append(f"  The best coset has a bound, not a count: {result['obstacle']}.")
    elif best["code"] != result["code"]:
        lines.append(
            f"  The best coset is {best['code'] or 'the one with the label ' + _label(best['label'])}."
        )
    if "bound_errors" in result:
        lines.append(f"  The bound on any code is for the errors {result['bound_errors']}.")
    if "all" in result:
        lines += ["", *(f"{_label(each['label'])}\t{each['size']}" for each in result["all"])]
    return "\n".join(lines)


def _label(label: Any) -> str:
    return printable("/".join(map(str, label)) or "-" if isinstance(label, tuple | list) else str(label))
