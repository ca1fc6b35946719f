"""Rough sizes of balls, found without listing them, so that too large a scope is refused at once."""

from math import comb, inf

from diffvt_proofs.core.checks import power
from diffvt_spec.code import Code
from diffvt_spec.errors import ErrorModel, Errors
from diffvt_spec.other_errors import AtMost, Either, Free, Replace, Swap, Then

MAX_SHAPE_CELLS = 1e8
"""The shapes of a model are listed only if they hold at most this many positions in all."""


def choices(n: int, t: int) -> float:
    """C(n, t) for a cost estimate: instant, and capped far beyond anything that can finish."""
    return float(min(comb(n, min(t, n - t, 400)), 10**100)) if t <= n else 0.0


def reach(errors: Errors) -> int:
    """The most symbols that one error of the model can take from a word, or add to it."""
    match errors:
        case Either(first, second) | Then(first, second):
            return (
                reach(first) + reach(second) if isinstance(errors, Then) else max(reach(first), reach(second))
            )
        case Replace(t, s):
            return max(t, s)
        case ErrorModel(t=t) | AtMost(t=t) | Free(t=t):
            return t
    return 1


def gain(errors: Errors) -> int:
    """By how many symbols a read can be longer than its word."""
    match errors:
        case Either(first, second):
            return max(gain(first), gain(second))
        case Then(first, second):
            return gain(first) + gain(second)
        case Replace(t, s):
            return max(0, s - t)
        case ErrorModel(t=t) | AtMost("edits", t):
            return t
    return 0


def error_count(errors: Errors, n: int, q: int, window_size: int | None = None) -> float:
    """Roughly how many errors a word can suffer. With q=1 all new symbols are alike, so it counts shapes."""
    count: float
    match errors:
        case ErrorModel("indels", t, sub):
            most = min(t, 60)
            both = ((lost, new) for lost in range(min(n, most) + 1) for new in range(most - lost + 1))
            count = sum(choices(n, lost) * choices(n - lost + new, new) * power(q, new) for lost, new in both)
            count = count * (t / max(most, 1)) ** 2 + sub * n * q
        case ErrorModel(_, t, sub):
            sizes = len(errors.sizes) if q == 1 else min(len(errors.sizes), 2)
            count = (n + 1.0) * (window_size or 1) * sizes * (power(q, t) + 1) + sub * n * q
        case Replace(t, s):
            count = max(n - t + 1, 0) * power(q, s)
        case Swap():
            count = n
        case AtMost("edits", t):
            count = error_count(ErrorModel("indels", t), n, q) * (1.5 if q > 1 else 1.8) ** min(t, 60)
        case AtMost(kind, t):
            count = sum(choices(n, i) * power(q, i * (kind == "subs")) for i in range(1, min(t, n, 400) + 1))
        case Free(t):
            count = error_count(AtMost("edits", t), n, q) * (1.5 if q > 1 else 1) ** min(t, 60)
        case Either(first, second):
            count = error_count(first, n, q) + error_count(second, n, q)
        case Then(first, second):
            count = error_count(first, n, q) * error_count(second, n + reach(first), q)
        case _:
            raise TypeError(f"{errors} has no estimate")
    return min(count + 1, 1e120)


def ball_size(code: Code) -> float:
    return error_count(code.errors, code.n, code.q, code.window_size)


def shape_count(code: Code) -> float:
    return error_count(code.errors, code.n, 1, code.window_size)


def listing_seconds(errors: Errors, n: int, window_size: int | None = None) -> float:
    """What it takes to list every shape. It is infinite if they would not fit in memory."""
    shapes, length = error_count(errors, n, 1, window_size), n + reach(errors)
    steps = 1 if is_burst(errors) else min(reach(errors), 10)
    return shapes * steps * (length * 5e-8 + 3e-6) if shapes * (length + 20) <= MAX_SHAPE_CELLS else inf


def is_burst(errors: Errors) -> bool:
    """Whether it is one of the library's models, other than `indels:T`."""
    return isinstance(errors, ErrorModel) and errors.kind != "indels"
