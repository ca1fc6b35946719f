"""The audit of the paper, as the page docs/claims.md. It holds no timings, so every run gives the same."""

import re
import textwrap
from collections.abc import Iterable, Sequence

from diffvt_cli.report import claims_summary as summary
from diffvt_cli.report.claims import counterexample_lines, facts
from diffvt_proofs.claims import Audited, Finding

_PAPER = (
    '"A New Version of q-ary Varshamov-Tenengolts Codes with more Efficient Encoders", '
    "by Nguyen, Cai and Siegel"
)

_GUIDE = """\
## How to read the rest

`make claims` writes this page from the results of `diffvt claims`, so do not edit it.

```sh
diffvt claims                    # the summary above
diffvt claims --all              # and then a row for each entry
diffvt claims Construction 3     # any numbered place or section, in full, with its figures
diffvt claims Theorem 3 size     # one entry
diffvt claims --json             # or --markdown, which prints this page
```

Statements are reworded, and each is given its fairest reading. One that the paper repeats has one entry, which
answers to every place. Each kind of place is numbered in order of appearance. log is to base 2, and r is a redundancy.
Where diffvt's own codes go beyond the paper or depart from it, [their pages](codes) say so. A slip of notation that
leaves nothing to check is at most a note.

| finding | verdict | meaning |
| --- | --- | --- |
| `holds` | proved | Proved for every parameter that the statement covers. |
| `checked` | proved | Proved for **every case in the scope and no more**, or of a formula written by hand. |
| `misprint` | refuted | Wrong to the letter, and the argument stands after a small mend. |
| `fails` | refuted | The result or the algorithm does not work as stated. |
| `unchecked` | undecided | Out of reach, for the reason given. |

| method | what is done |
| --- | --- |
| `induction` | [A proof for every n](induction.md), from the spec's source. An entry that also has a bounded part is `checked`. |
| `smt` | z3 decides every case in the scope at once. |
| `exhaustive` | The spec is run on every case in the scope. |
| `exact-count` | Words or cosets are counted exactly. |
| `recomputed` | The numbers of a worked example are computed again. |
| `arithmetic` | Formulas are compared at each point of the scope. |
| `sympy-limit` | SymPy takes the limit of a formula, with each ceiling at both of its ends. The formula is written by hand, and is compared with the spec only at the points listed. It says nothing about any one n. |

A counterexample is the first in its scope, and comes from the plain spec or is replayed on it. A search of a burst or
shifted code has a scope in which it fails once the code's window, limit or locator is removed; the tests remove them.

The exit status is 0 if every entry gets the verdict recorded for it, refutations included, and every repair is proved.
It is 3 if the only changes are to undecided, as after a time-out, and otherwise 1. A JSON result has the fields of
`diffvt verify --json`, and `claim`, `finding`, `statement`, `recorded`, any `note`, `figures`, `also` (its names elsewhere
in the paper), `brief` (a fault and its mend, or null) and `repair` (another such result, or null)."""  # noqa: E501


def page(results: Sequence[Audited]) -> str:
    blocks = [*_opening(results), _GUIDE]
    if failed := [result for result in results if result.finding == Finding.FAILS]:
        blocks += ["## Each failure", *(block for result in failed for block in _refutation(result))]
    if misprints := [result for result in results if result.finding == Finding.MISPRINT]:
        blocks += [
            "## Each misprint",
            "Name an entry to see its counterexample: `diffvt claims Definition 1 index-range`.",
            _table(("entry", "as printed", "refuted by", "repair"), map(_misprint, misprints)),
        ]
    if rest := [result for result in results if result.counterexample is None]:
        blocks += [
            "## Every other entry",
            _table(("entry", "finding", "statement", "evidence"), map(_row, rest)),
        ]
    return "\n\n".join(blocks) + "\n"


def _opening(results: Sequence[Audited]) -> list[str]:
    sections = {
        "What stands": _bullets(map(_text, summary.standing(results))),
        "What fails": _bullets(f"**{place}.** {_text(text)}" for place, text in summary.failures(results)),
        "Misprints": _table(("place", "printed", "meant"), summary.misprints(results)),
    }
    return [
        "# The paper, statement by statement",
        textwrap.fill(f"Findings on {_PAPER}: {summary.tally(results)}.", summary.WIDTH),
        *(f"## {title}\n{body}" for title, body in sections.items() if body),
    ]


def _refutation(result: Audited) -> list[str]:
    items = [f"{name}: {text}" for name, text in facts(result) if name not in ("Method", "Scope")]
    items.append(f"Evidence: {_evidence(result)}")
    if result.figures:
        items.append("; ".join(result.figures))
    if repair := result.repair:
        items.append(f"Repair: {_repair(repair)}")
    return [
        f"**{result.claim}, `{result.property}`.** {_text(result.statement)}",
        "\n".join(["```text", *counterexample_lines(result), "```"]),
        "\n".join(f"- {_text(item)}" for item in items),
    ]


def _misprint(result: Audited) -> tuple[str, ...]:
    name, _, statement, evidence = _row(result)
    return name, statement, evidence, _repair(result.repair) if result.repair else ""


def _repair(repair: Audited) -> str:
    return f"{repair.statement} ({repair.finding}: {_evidence(repair)})"


def _row(result: Audited) -> tuple[str, ...]:
    statement = " Note: ".join(filter(None, [result.statement, result.note]))
    return f"{result.claim} {result.property}", result.finding, statement, result.reason or _evidence(result)


def _evidence(result: Audited) -> str:
    return f"{result.method}; {result.scope}"


def _bullets(items: Iterable[str]) -> str:
    return "\n".join(textwrap.fill(f"- {item}", summary.WIDTH, subsequent_indent="  ") for item in items)


def _table(names: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Empty if there is no row."""
    lines = [f"| {' | '.join(map(_text, row))} |" for row in (names, ["---"] * len(names), *rows)]
    return "\n".join(lines) if lines[2:] else ""


def _text(text: str) -> str:
    return re.sub(r"([*`\[\]|])", r"\\\1", text)
