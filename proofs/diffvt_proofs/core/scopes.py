"""Scopes as people write them: `2..10`, `150,1024`, or `burst:t=2,P=1..3`."""

import re
from collections.abc import Sequence
from typing import Any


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
