"""Find the error that turns a word into a read, without listing the word's ball."""

from math import ceil
from typing import Any

import numpy as np
from rapidfuzz.distance import Indel, Levenshtein

from diffvt_proofs.core.drawing import nearest
from diffvt_proofs.core.estimates import listing_seconds
from diffvt_proofs.core.shape_graph import graph_of, meet, unchanged
from diffvt_proofs.core.shapes import Shape, confuses_all, groups, read_of_any_two, shapes_of
from diffvt_spec.code import Code
from diffvt_spec.errors import ErrorModel, Errors
from diffvt_spec.other_errors import AtMost
from diffvt_spec.words import Word

LISTING_SECONDS = 0.5
"""Shapes that would take longer to list are searched in their graph."""


def metric(errors: Errors) -> tuple[Any, int] | None:
    """A distance and a radius, if the model's ball is just what lies within it."""
    match errors:
        case ErrorModel("indels", t):  # With t ≥ 2, that covers `+sub`.
            return Indel, t
        case AtMost("edits", t):
            return Levenshtein, t
    return None


def explain(errors: Errors, x: Word, read: Word) -> Shape | None:
    """The shape of an error of the model that turns x into the read, with few edits; or None if none does."""
    if found := metric(errors):
        distance, radius = found
        return nearest(x, read, distance) if distance.distance(x, read) <= radius else None
    if isinstance(errors, ErrorModel):
        shape, change = one_stretch(x, read), abs(len(read) - len(x))
        edits = max(len(x), len(read)) - sum(map(bool, shape))
        is_whole_burst = edits == change and (change == 0 or change in errors.sizes)
        return shape if is_whole_burst or (errors.sub and (edits, change) == (1, 0)) else None
    if listing_seconds(errors, len(x)) > LISTING_SECONDS and (graph := graph_of(errors, len(x))):
        shapes = meet(graph, unchanged(len(read)), x, read)
        return shapes[0] if shapes else None
    fitting = (
        shape
        for shape in shapes_of(errors, len(x))
        if len(shape) == len(read) and all(i == 0 or x[i - 1] == s for i, s in zip(shape, read, strict=True))
    )
    return min(fitting, key=lambda shape: (shape.count(0), shape != tuple(sorted(shape))), default=None)


def one_stretch(x: Word, read: Word) -> Shape:
    """The shape that keeps the longest common start, and then the longest common end."""
    shorter = min(len(x), len(read))
    head = next((i for i in range(shorter) if x[i] != read[i]), shorter)
    tail = next((i for i in range(shorter - head) if x[-1 - i] != read[-1 - i]), shorter - head)
    return (*range(1, head + 1), *[0] * (len(read) - head - tail), *range(len(x) - tail + 1, len(x) + 1))


def common_read(code: Code, x: Word, y: Word) -> Word:
    """A read that both words can become, if they have one; otherwise any word."""
    errors = code.errors
    if found := metric(errors):
        return _halfway(x, y, found[0])
    if confuses_all(code):
        return read_of_any_two(code, x, y)
    for group in groups(code):
        # A new symbol is −1, and agrees with anything.
        ours, theirs = (np.array([-1, *word], np.int32)[np.array(group.shapes, np.int32)] for word in (x, y))
        if common := {row.tobytes() for row in ours} & {row.tobytes() for row in theirs}:
            return tuple(np.maximum(np.frombuffer(min(common), np.int32), 0).tolist())
        for read in np.unique(ours, axis=0) if (ours < 0).any() else ():
            fitting = np.arange(len(theirs))
            for start in range(0, group.length, 16):
                part, others = read[start : start + 16], theirs[fitting, start : start + 16]
                if not len(fitting := fitting[((others == part) | (others < 0) | (part < 0)).all(axis=1)]):
                    break
            else:
                return tuple(np.maximum(np.maximum(read, theirs[fitting[0]]), 0).tolist())
    return x


def _halfway(x: Word, y: Word, distance: Any) -> Word:
    """The word halfway along a shortest path from x to y. Deletions go first, so that it is short."""
    steps = sorted(distance.editops(x, y), key=lambda step: step.tag != "delete")
    cells = [[symbol] for symbol in x] + [[]]
    before: list[list[int]] = [[] for _ in cells]
    for step in steps[: ceil(len(steps) / 2)]:
        if step.tag == "insert":
            before[step.src_pos].append(y[step.dest_pos])
        else:
            cells[step.src_pos] = [y[step.dest_pos]] if step.tag == "replace" else []
    return tuple(symbol for new, kept in zip(before, cells, strict=True) for symbol in (*new, *kept))
