"""Upper bounds on the size of any code. They hold at every length, not only in the limit."""

from math import comb, log2

from diffvt_proofs.analysis.sizes.limits import MAX_T, check_length
from diffvt_spec.errors import ErrorModel, Errors
from diffvt_spec.other_errors import AtMost, Either, Free, Replace, Then, parse_errors


def upper_bound(n: int, q: int, errors: Errors | str, window: int | None = None) -> int:
    """No code of length n over q symbols that corrects the errors has more words than this.

    Each of the library's models includes a burst of exactly t deletions. With `window`, the decoder is told
    that many consecutive positions that hold the error.

    >>> upper_bound(10, 2, "single"), upper_bound(10, 2, "burst:2"), upper_bound(10, 2, "edit")
    (113, 72, 93)
    """
    check_length(n, q)
    model = parse_errors(errors) if isinstance(errors, str) else errors
    if not isinstance(model, ErrorModel):
        return _by_parts(n, q, model)
    if window is not None and window < 1:
        raise ValueError(f"window must be at least 1, got {window}")
    if model.t == 0 or (window is not None and min(window, n) < model.t):
        bound = q**n
    else:
        # The words that agree outside the first window are, inside it, a code that needs no window.
        inside = min(n, window or n)
        bound = q ** (n - inside) * _burst(inside, q, model.t)
    return min(bound, q**n // (1 + n * (q - 1))) if model.sub else bound  # Hamming's bound.


def weakness(n: int, q: int, errors: Errors) -> str | None:
    """Why `upper_bound` is likely to lie far above the largest code, if it is.

    A code must tell where each error lies, at about log_q n symbols each. Some bounds pay for fewer.

    >>> [weakness(20, 2, parse_errors(text)) for text in ("single", "swap", "dels:2")]
    [None, 'trivial: it counts every word',
     'weak: it allows for only 1 of the 2 places at which errors can lie']
    """
    if upper_bound(n, q, errors) == q**n:
        return "trivial: it counts every word"
    places, counted = _places(errors)
    if counted == 0:
        return "weak: it allows for an error only at the end of the word"
    if counted < places:
        return f"weak: it allows for only {counted} of the {places} places at which errors can lie"
    return None


def _places(model: Errors) -> tuple[int, int]:
    """How many separate errors there can be, and how many of them the bound takes into account."""
    match model:
        case Either(first, second) | Then(first, second):
            (a, counted_a), (b, counted_b) = _places(first), _places(second)
            return a + b if isinstance(model, Then) else max(a, b), max(counted_a, counted_b)
        case ErrorModel("indels", t) | AtMost("dels", t):
            return t, 1
        case AtMost(t=t) | Free(t):
            return t, t
        case Replace(t, s):
            return 1, int(t > s)
    return 1, int(isinstance(model, ErrorModel))


def _by_parts(n: int, q: int, model: Errors) -> int:
    """A code that corrects a model corrects any whose balls are smaller. Some have no bound below qⁿ."""
    match model:
        case Either(first, second) | Then(first, second):
            return min(upper_bound(n, q, first), upper_bound(n, q, second))
        case AtMost("dels", t):
            return _burst(n, q, t)
        case AtMost("edits", t):
            return min(_burst(n, q, t), _by_parts(n, q, Free(t)))
        case AtMost("subs", t) | Free(t):  # Hamming's bound.
            return q**n // sum(comb(n, i) * (q - 1) ** i for i in range(min(t, n, MAX_T) + 1))
        case Replace(t, s) if t <= n:  # Two words that differ only in their last t symbols share a read.
            return min(q ** (n - t), _burst(n, q, t - s)) if t > s else q ** (n - t)
    return q**n


def _burst(n: int, q: int, t: int) -> int:
    """Kulkarni and Kiyavash's bound for t = 1, and for q = 2 that of Schoeny et al.

    A burst of t deletions can leave D(x) = 1 + #{i: x[i] ≠ x[i + t]} different reads, and D(y) ≤ D(x) for
    each such read y. Weigh every y by 1/D(y). Then each ball weighs at least 1, so a code has no more words
    than the total weight, which is qᵗ Σⱼ C(n − 2t, j) (q − 1)ʲ / (j + 1).
    """
    if n < 2 * t:
        return q ** max(0, n - t)  # Each codeword needs a read of its own.
    return (q ** (n - t + 1) - q**t) // ((q - 1) * (n - 2 * t + 1))


def redundancy(size: int, n: int, q: int) -> float:
    """n − log_q(size), in q-ary symbols, to the eight decimals that are right at every length."""
    if size < 1:
        raise ValueError("a code with no words has no redundancy")
    return round(n - log2(size) / log2(q), 8) + 0.0  # Adding 0.0 turns −0.0 into 0.0.


def in_unit(symbols: float, q: int, unit: str) -> float:
    """A redundancy in "symbols" or "bits", as an integer if it is whole."""
    value = round(symbols * log2(q), 8) if unit == "bits" else symbols
    return int(value) if value == int(value) else value
