"""Results as HTML, for a notebook. Every text is escaped, since names and labels come from users."""

from collections.abc import Iterable, Sequence
from html import escape

COLUMNS = ("property", "code", "method", "scope", "verdict")
COLOURS = {"proved": "#1a7f37", "refuted": "#cf222e", "undecided": "#9a6700", "tested": "#0969da"}


def as_html(rows: Iterable[Sequence[str]], remarks: Iterable[str]) -> str:
    """A table with the `COLUMNS`, and under it each remark as it would be printed."""
    head = "".join(f'<th style="text-align: left">{name}</th>' for name in COLUMNS)
    body = "".join(f"<tr>{''.join(map(_cell, row))}{_verdict(verdict)}</tr>" for *row, verdict in rows)
    below = "".join(f'<pre style="overflow-x: auto">{escape(text)}</pre>' for text in remarks)
    # The classes keep a dollar sign from starting a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore"><table><tr>{head}</tr>{body}</table>{below}</div>'


def _cell(text: str) -> str:
    return f'<td style="text-align: left">{escape(text)}</td>'


def _verdict(text: str) -> str:
    return f'<td style="text-align: left; font-weight: bold; color: {COLOURS[text]}">{text}</td>'
