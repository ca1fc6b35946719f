"""Every registered code that claims linear time, and calls that work for each of them."""

from collections.abc import Iterator
from dataclasses import MISSING, fields

import numpy as np

import diffvt
from benchmarks import workload
from benchmarks.measure import Work
from benchmarks.workload import Array
from diffvt._registry import CODES

NOT_LINEAR = {"certified", "constrained"}

PARAMETERS = {"q": 4, "t": 3, "P": 8}
"""Values for whatever a code requires besides n."""

VARIANTS = {"planes": ["errors=upto:2", "errors=edit"], "marker": ["errors=upto:3+sub"]}

KINDS = ("random", "zeros", "top")


def families() -> Iterator[str]:
    """Descriptors that lack only n."""
    for name, cls in CODES.items():
        if name not in NOT_LINEAR:
            required = [field.name for field in fields(cls) if field.init and field.default is MISSING]
            known = [f"{key}={PARAMETERS[key]}" for key in required if key in PARAMETERS]
            for variant in VARIANTS.get(name, [""]):
                yield f"{name}:" + ",".join(filter(None, [*known, variant]))


def build(family: str, n: int) -> diffvt.Code:
    return diffvt.code(family.replace(":", f":n={n},", 1).rstrip(","))


def filled(code: diffvt.Code, kind: str, width: int, symbols: int) -> Array:
    """A row for each of the codewords that hold that many symbols."""
    shape = (max(1, symbols // code.n), width)
    if kind == "random":
        return np.random.default_rng(0).integers(code.q, size=shape, dtype=np.uint8)
    return np.full(shape, 0 if kind == "zeros" else code.q - 1, np.uint8)


def encoding(code: diffvt.Code, kind: str, symbols: int) -> Work:
    sent = filled(code, kind, code.k, symbols)
    return lambda: code.encode(sent)


def membership(code: diffvt.Code, kind: str, symbols: int) -> Work:
    words = filled(code, kind, code.n, symbols)
    return lambda: code.contains(words)


def decoding(code: diffvt.Code, kind: str, symbols: int) -> Work:
    """Each read lost the longest burst. With no encoder, the reads come from copies of one word."""
    if code.k:
        sent = filled(code, kind, code.k, symbols)
        words = code.encode(sent)
    else:
        word, t = filled(code, kind, code.n, code.n)[0], code._errors.t
        for i in range(2 * t):  # A code may admit only the words that are dense in this pattern.
            word[i::1000] = 0 if i < t else code.q - 1
        code = code.containing(word)
        sent = words = np.tile(word, (max(1, symbols // code.n), 1))
    reads, places = workload.damage(words, code.q, -code._errors.t)
    window = None if code._window_size is None else np.minimum(places, code.n - code._window_size)
    return workload.decoder(code, sent, reads, window=window)


CALLS = {"encode": encoding, "contains": membership, "decode": decoding}


def calls(family: str) -> list[str]:
    """Membership stands in for a missing encoder. It is also how the run limiter meets a constant word."""
    names = ["encode" if build(family, 1000).k else "contains", "decode"]
    return names + ["contains"] * family.startswith("rll:")
