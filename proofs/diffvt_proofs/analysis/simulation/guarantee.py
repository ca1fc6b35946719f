"""Which reads a code promises to correct, worked out without its decoder."""

import numpy as np

from diffvt import Code
from diffvt._types import Flags, Integers, Symbols
from diffvt_spec.errors import ErrorModel


def own_model(code: Code) -> ErrorModel:
    """For a code that corrects nothing, it is a burst of 0."""
    return ErrorModel(*code._errors)


def in_ball(
    model: ErrorModel, words: Symbols, reads: Symbols, offsets: Integers, spans: Integers | None = None
) -> Flags:
    """Whether read i lies in the ball of word i, under a model of one burst.

    Row i of `spans` is the range that must hold the error, counted in the longer of the two.
    """
    if model.kind == "indels":
        raise ValueError(f"only codes for one burst can be simulated, got one for {model}")
    n, lengths = words.shape[1], np.diff(offsets)
    inside = np.zeros(len(words), bool)
    for length in np.unique(lengths).tolist():
        size = abs(length - n)
        if size not in (0, model.t) and not (model.kind == "upto" and size < model.t):
            continue
        (rows,) = np.nonzero(lengths == length)
        word, read = words[rows], reads[offsets[rows, None] + np.arange(length)]
        if size == 0:
            changed, places = word != read, np.arange(n)
            outside = False if spans is None else (places < spans[rows, :1]) | (places >= spans[rows, 1:])
            inside[rows] = (changed.sum(axis=1) <= model.sub) & ~(changed & outside).any(axis=1)
            continue
        # The burst can start anywhere between where the common tail begins and where the common head ends.
        kept = min(n, length)
        last = _agreement(word[:, :kept], read[:, :kept])
        first = kept - _agreement(word[:, ::-1][:, :kept], read[:, ::-1][:, :kept])
        if spans is not None:
            first, last = np.maximum(first, spans[rows, 0]), np.minimum(last, spans[rows, 1] - size)
        inside[rows] = first <= last
    return inside


def _agreement(left: Symbols, right: Symbols) -> Integers:
    """The length of the common head of each pair of rows."""
    return np.logical_and.accumulate(left == right, axis=1).sum(axis=1)
