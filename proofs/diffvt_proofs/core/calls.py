"""The kinds of call that hand rows to the library. Each takes a different path through it."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

import diffvt
from diffvt._input import no_symbol
from diffvt._kernels.lanes import LANES
from diffvt._threads import THREAD_SYMBOLS

Results: TypeAlias = tuple[NDArray[Any], ...]
"""One array for `encode` and `contains`. The symbols and the statuses for `correct` and `decode`."""

Windows: TypeAlias = int | NDArray[Any] | None
"""One for the batch, or one for each row."""


class CallKind(NamedTuple):
    name: str
    run: Callable[[diffvt.Code, str, Any, Windows], Results]
    most: float
    """A search gives it every case of a scope that has at most this many."""


def windows_at(window: Windows, rows: Any) -> Any:
    return window[rows] if isinstance(window, np.ndarray) else window


def as_given(impl: diffvt.Code, call: str, rows: Any, window: Windows, **flat: Any) -> Results:
    if call in ("encode", "contains"):
        return (np.asarray(getattr(impl, call)(rows)),)
    found = getattr(impl, f"{call}_batch")(rows, window=window, **flat)
    return found.codewords if call == "correct" else found.messages, found.status


def _large(impl: diffvt.Code, call: str, rows: NDArray[Any], window: Windows) -> Results:
    """A batch of LANES + 1 words reaches the vectorised kernels, and their overlapping last block."""
    if len(rows) > LANES:
        return as_given(impl, call, rows, window)
    picked = np.arange(LANES + 1) % len(rows)
    return tuple(
        result[: len(rows)] for result in as_given(impl, call, rows[picked], windows_at(window, picked))
    )


def _small(impl: diffvt.Code, call: str, rows: NDArray[Any], window: Windows) -> Results:
    cuts = (slice(i, i + LANES - 1) for i in range(0, len(rows), LANES - 1))
    parts = (as_given(impl, call, rows[cut], windows_at(window, cut)) for cut in cuts)
    return tuple(map(np.concatenate, zip(*parts, strict=True)))


def _flat(impl: diffvt.Code, call: str, rows: NDArray[Any], window: Windows) -> Results:
    """Before each read goes one of another length, so that they have to be sorted and put back."""
    if call in ("encode", "contains"):
        return as_given(impl, call, rows, window)
    length = rows.shape[1]
    other = impl.n + (length == impl.n)
    flat = np.hstack([np.zeros((len(rows), other), rows.dtype), rows]).ravel()
    offsets, window = (
        np.cumsum([0, *[other, length] * len(rows)]),
        windows_at(window, np.arange(2 * len(rows)) // 2),
    )
    return tuple(result[1::2] for result in as_given(impl, call, flat, window, offsets=offsets))


def _single(impl: diffvt.Code, call: str, rows: NDArray[Any], window: Windows) -> Results:
    if call in ("encode", "contains"):
        return (np.array([getattr(impl, call)(row) for row in rows]),)
    # One word has no status. It fails or not by itself, and is otherwise given the status of a batch.
    out, status = map(np.array, as_given(impl, call, rows, window))
    for b, row in enumerate(rows):
        try:
            out[b] = getattr(impl, call)(row, window=windows_at(window, b))
            status[b] = min(status[b], diffvt.Status.CORRECTED)
        except diffvt.DecodeError:
            out[b], status[b] = no_symbol(impl.q), diffvt.Status.FAILED
    return out, status


def _strided(impl: diffvt.Code, call: str, rows: NDArray[Any], window: Windows) -> Results:
    return as_given(impl, call, np.asfortranarray(rows, np.int64), window)


def _lists(impl: diffvt.Code, call: str, rows: NDArray[Any], window: Windows) -> Results:
    return as_given(impl, call, rows.tolist(), window)


def _huge(impl: diffvt.Code, call: str, rows: NDArray[Any], window: Windows) -> Results:
    """Copies of the rows fill several chunks and two threads. Any copy that is unusual stands for its row."""
    copies = 2 * THREAD_SYMBOLS // (len(rows) * impl.n) + 2
    picked = np.arange(copies * len(rows)) % len(rows)
    results = [
        r.reshape(copies, len(rows), *r.shape[1:])
        for r in as_given(impl, call, rows[picked], windows_at(window, picked))
    ]
    usual = as_given(impl, call, rows, window)
    odd = sum(
        (r != u).reshape(copies, len(rows), -1).any(axis=2) for r, u in zip(results, usual, strict=True)
    )
    return tuple(r[np.argmax(odd, axis=0), np.arange(len(rows))] for r in results)


SEARCHED_KINDS = (
    CallKind("large batches", _large, float("inf")),
    CallKind("small batches", _small, 40_000),
    CallKind("flat batches", _flat, 40_000),
    CallKind("single words", _single, 1_100),
)
SAMPLED_KINDS = (*SEARCHED_KINDS, CallKind("strided arrays", _strided, 0), CallKind("lists", _lists, 0))
HUGE = CallKind("batches of many chunks", _huge, 0)
