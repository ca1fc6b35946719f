"""Choose the least redundant code. The choice is part of the storage format, and must never change."""

from collections.abc import Callable
from functools import partial

from diffvt._code import Code
from diffvt._codes.burst import Burst, TightBurst
from diffvt._codes.certified import Certified
from diffvt._codes.diff_vt import DiffVT
from diffvt._codes.interleaved import Planes, Rows
from diffvt._codes.marker import Marker
from diffvt._codes.upto import UpTo2
from diffvt._codes.vt import VT
from diffvt._constrained import MAX_LENGTH, MAX_TRIES, Constrained, Unmet, check_limits, short_name
from diffvt._errors import Errors, parse_errors
from diffvt._numbers import MAX_N, MAX_Q, MAX_SIZES, ceil_log, integer, smallest_length

Maker = Callable[[int], Code]


def design(
    n: int | None = None,
    q: int = 4,
    errors: str = "single",
    certified: bool = False,
    *,
    k: int | None = None,
    max_run: int | None = None,
    gc: tuple[int, int] | None = None,
) -> Code:
    """The code of length n with the longest message; or, given k, the shortest code with a message that long.

    Args:
        n: The length of a codeword, in symbols. Give exactly one of n and k.
        q: The alphabet's size, from 2 to 65,536.
        errors: "single", "edit", "burst:T" or "upto:T". With "+sub", the error may be one substitution
            instead.
        certified: Also consider `Certified`, whose encoder can in principle refuse a message.
        k: The least length of a message, in symbols. The code's own `k` can exceed it.
        max_run: The longest run of one symbol that a codeword may have.
        gc: The least and the greatest percentage of G and C, at q=4. With either limit, the code is a
            `Constrained`, and n is at most 4,096.

    Returns:
        A code with an encoder. The same arguments give the same code in every release.

    Raises:
        ValueError: An argument is out of range, or no code fits. If n is too small, the message names the
            smallest that works. Limits that too few words meet are refused.
        TypeError: An argument has the wrong type.

    >>> design(n=150, q=4, errors="upto:2")
    Planes(n=150, q=4, errors='upto:2')
    >>> design(k=100, q=4, errors="burst:3")
    Rows(n=112, q=4, t=3)
    >>> design(n=150, max_run=3, gc=(45, 55))
    Constrained(n=150, q=4, over='diff-vt', max_run=3, gc=(45, 55), salt=4)
    """
    if (n is None) == (k is None):
        raise ValueError(f"give exactly one of n and k, got n={n!r} and k={k!r}")
    q, model = integer("q", q, 2, MAX_Q), parse_errors(errors)
    if certified not in (True, False):
        raise TypeError(f"certified must be True or False, got {certified!r}")
    if model.kind == "indels":
        raise ValueError(
            f"errors must be one burst, since no code here corrects separate errors, got {errors!r}"
        )
    makers = _makers(q, model, certified)
    wanted = 1 if k is None else integer("k", k, 1, MAX_N)
    run, ends = check_limits(q, max_run, gc)
    if run or ends:
        return _constrained(
            makers, None if n is None else integer("n", n, 1, MAX_LENGTH), q, wanted, run, ends
        )
    if n is None:
        n = _shortest(makers, q, wanted)
    if n is not None:
        n = integer("n", n, 1, MAX_N)
        best = max(makers, key=partial(_room, n=n))  # The first of the best, so the simplest wins a tie.
        if _room(best, n):
            return best(n)
        if least := _shortest(makers, q, 1):
            problem = f"n={n} leaves no room for a message under {model} errors at q={q}"
            raise ValueError(f"{problem}: the smallest n that does is {least}")
    limits = f"n ≤ {MAX_N:,}, and T ≤ {MAX_SIZES} for the marker code"
    raise ValueError(f"no code carries k={wanted} under {model} errors at q={q} within the limits: {limits}")


def _makers(q: int, model: Errors, certified: bool) -> list[Maker]:
    """Every code that can win, simplest first. One that does not suit q or the errors raises ValueError."""
    errors, t = str(model), model.t
    makers: list[Maker] = []
    if errors == "single":
        makers.append(partial(DiffVT, q=q))
    if t == 1 and q == 2:
        makers.append(partial(VT, sub=model.sub))
    makers.append(partial(Planes, q=q, errors=errors))
    if errors == f"burst:{t}":
        makers.insert(0, partial(Rows, q=q, t=t))
        makers += [partial(TightBurst, q=q, t=t), partial(Burst, q=q, t=t)]
    makers.append(partial(Marker, q=q, errors=errors))
    if errors == "upto:2":
        makers.append(partial(UpTo2, q=q))
    return makers + [partial(Certified, q=q, errors=errors)] * certified


def _constrained(
    makers: list[Maker], n: int | None, q: int, k: int, max_run: int | None, gc: tuple[int, ...]
) -> Code:
    """The best code within the limits. Without n, it tries the lengths that hold k and each size of salt."""
    if n is None:
        salts = range(1, ceil_log(MAX_TRIES, q) + 1)
        found = {_shortest_of(maker, q, k + salt) for maker in makers for salt in salts}
        lengths = sorted(length for length in found if length and length <= MAX_LENGTH)
    else:
        lengths = [n]
    unmet = None
    for length in lengths:
        best: Code | None = None
        for maker in sorted(makers, key=partial(_room, n=length), reverse=True):
            wanted = best.k + 1 if best else k
            if _room(maker, length) > wanted:
                try:
                    code = Constrained(length, q, short_name(maker(length)), max_run, gc)
                    best = code if code.k >= wanted else best
                except Unmet as error:
                    unmet = unmet or error
        if best:
            return best
    size = f"n ≤ {MAX_LENGTH:,}" if n is None else f"n={n}"
    raise ValueError(
        str(unmet or f"{size} leaves no room for a salt and k={k} under these errors and limits")
    )


def _room(maker: Maker, n: int) -> int:
    try:
        return maker(n).k
    except ValueError:
        return 0


def _shortest(makers: list[Maker], q: int, k: int) -> int | None:
    lengths = (_shortest_of(maker, q, k) for maker in makers)
    return min((n for n in lengths if n is not None), default=None)


def _shortest_of(maker: Maker, q: int, k: int) -> int | None:
    """Redundancy never falls as n grows, so a code that lacks some symbols needs at least that many more."""
    n: int | None = k + 1
    while n is not None:
        room = _room(maker, n)
        if room >= k:
            return n
        n = n + k - room if room else smallest_length(lambda m: _room(maker, m) > 0, q, above=n)
    return None
