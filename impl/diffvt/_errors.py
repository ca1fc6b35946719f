"""Error models, as far as a decoder needs them."""

import re
from typing import NamedTuple


class Errors(NamedTuple):
    """`kind` is "burst" (exactly t), "upto" or "indels"; with `sub`, a substitution may happen instead."""

    kind: str
    t: int
    sub: bool = False

    def allows(self, change: int) -> bool:
        """Whether a read can be `change` symbols longer than its codeword."""
        return abs(change) in (0, self.t) if self.kind == "burst" else abs(change) <= self.t

    @property
    def sizes(self) -> range:
        """The lengths that a burst can have."""
        return range(self.t if self.kind == "burst" else 1, self.t + 1)

    def __str__(self) -> str:
        if self.t == 0:
            return "none"
        if self.t == 1:
            return "edit" if self.sub else "single"
        return f"{self.kind}:{self.t}" + "+sub" * self.sub


SINGLE = Errors("burst", 1)


def parse_errors(text: str) -> Errors:
    if not isinstance(text, str):
        raise TypeError(f"errors must be text such as 'upto:2', got {text!r}")
    pattern = r"(?:single|(burst|upto|indels):([1-9][0-9]{0,7}))(\+sub)?"
    match = re.fullmatch(pattern, "single+sub" if text in ("edit", "edits:1") else text)
    if not match:
        raise ValueError(
            f"errors must be single, edit, burst:T or upto:T with T ≥ 1, perhaps with +sub, got {text!r}"
        )
    t = int(match[2] or 1)
    return Errors(match[1] if t > 1 else "burst", t, bool(match[3]))
