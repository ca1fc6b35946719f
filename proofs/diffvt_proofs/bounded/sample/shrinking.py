"""Make a failing input simpler, so that its cause shows."""

from collections.abc import Callable
from typing import TypeVar

from diffvt_spec.words import Word

T = TypeVar("T")

TRIES = 400
SYMBOLS = 40_000
"""The most tries, and the most symbols in them all."""


def shrunk(x: Word, found: T, failure: Callable[[Word], T | None]) -> T:
    """The failure of x with stretches set to zero while it still fails, the longest stretches first."""
    size, tries = len(x), 0
    while size:
        for start in range(0, len(x), size):
            if any(x[start : start + size]) and (tries := tries + 1) <= min(TRIES, SYMBOLS // len(x)):
                simpler = (*x[:start], *[0] * len(x[start : start + size]), *x[start + size :])
                if again := failure(simpler):
                    x, found = simpler, again
        size //= 2
    return found
