"""Scopes as people write them: `2..10`, `150,1024`, or `burst:t=2,P=1..3`."""

import re
from ast import literal_eval
from collections.abc import Sequence
from typing import Any


class Onward(tuple[int]):
    """An open range of lengths. It holds just the first, which stands for it in a grid."""


def parse_lengths(name: str, text: str) -> Sequence[int]:
    """As `parse_values`, or an open range such as `4..`."""
    match = re.fullmatch(r"\s*([0-9]{1,18})\s*\.\.\s*", text)
    return Onward([int(match[1])]) if match else parse_values(name, text)


def linear(alpha: int, beta: int) -> str:
    """αn + β, as people write it.

    >>> linear(2, -3), linear(1, 0), linear(0, 5)
    ('2n − 3', 'n', '5')
    """
    if not alpha:
        return str(beta)
    return ("n" if alpha == 1 else f"{alpha}n") + (f" {'+' if beta > 0 else '−'} {abs(beta)}" if beta else "")


def parse_values(name: str, text: str) -> Sequence[int]:
    """The values in `8`, `2..10` or `2..4,8`."""
    ranges = []
    for part in text.split(","):
        match = re.fullmatch(r"\s*([0-9]{1,18})\s*(?:\.\.\s*([0-9]{1,18})\s*)?", part)
        if not match:
            raise ValueError(
                f"{name} must be a number, a range such as 2..10, or a list such as 4,8, got {text!r}"
            )
        ranges.append(range(int(match[1]), int(match[2] or match[1]) + 1))
        if not ranges[-1]:
            raise ValueError(f"{name} must run from low to high, got {part.strip()!r}")
    if len(ranges) == 1 or any(len(values) > 100_000 for values in ranges):
        return max(ranges, key=len)  # A range too long to list is refused as too large.
    return sorted({value for values in ranges for value in values})


def parse_settings(texts: Sequence[str]) -> dict[str, Sequence[Any]]:
    """The values of each name in `P=4`, `M=290..300`, `c=-1,0,1`, `side=left` or `weights=(1,2)`.

    >>> parse_settings(["M=-1..1", "side=left", "weights=(1,2)", "c=-1,0.5"])
    {'M': range(-1, 2), 'side': ['left'], 'weights': [(1, 2)], 'c': [-1, 0.5]}
    """
    settings: dict[str, Sequence[Any]] = {}
    for name, _, text in (map(str.strip, each.partition("=")) for each in texts):
        if name in settings:
            raise ValueError(f"--set gives {name} twice")
        if not (name.isidentifier() and text):
            raise ValueError(f"--set takes NAME=VALUE, such as P=4 or M=290..300, got {name + _ + text!r}")
        if match := re.fullmatch(r"(-[0-9]{1,18})\.\.(-?[0-9]{1,18})", text):
            settings[name] = range(int(match[1]), int(match[2]) + 1)
        elif ".." in text:
            settings[name] = parse_values(f"--set {name}", text)
        else:
            try:
                settings[name] = literal_eval(f"[{text}]")
            except (ValueError, SyntaxError):
                if not all(map(str.isidentifier, text.split(","))):
                    raise ValueError(
                        f"--set {name} must be numbers, words or Python literals, got {text!r}"
                    ) from None
                settings[name] = text.split(",")
    return settings


def parse_target(text: str) -> tuple[str, dict[str, Sequence[Any]]]:
    """The name and the grid in a descriptor whose values may be ranges."""
    name, _, rest = (part.strip() for part in text.partition(":"))
    grid: dict[str, Sequence[Any]] = {}
    for item in rest.split(",") if rest else ():
        key, _, value = (part.strip() for part in item.partition("="))
        if key in grid:
            raise ValueError(f"{key} is given twice in {text!r}")
        if key in ("errors", "over"):
            grid[key] = [value]
        elif key in ("residues", "gc"):
            grid[key] = [tuple(parse_values(key, part)[0] for part in value.split("/"))]
        else:
            grid[key] = parse_values(key, value)
    return name, grid
