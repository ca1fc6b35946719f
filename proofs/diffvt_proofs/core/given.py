"""Read a word in any of the forms in which a user's code may give one."""

import re
from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np

_BASES = str.maketrans("ACGTUacgtu", "0123301233")
_SEPARATED = re.compile(r"-?[0-9]{1,18}(?:(?:\s*,\s*|\s+)-?[0-9]{1,18})*")


def integers(value: Any, q: int) -> list[int] | None:
    """The symbols of a word, which need not lie below q; None for anything that is no word.

    >>> integers("GAT", 4), integers("203", 4), integers(b"\\2\\0\\3", 4), integers((2.0, 0, 3), 4)
    ([2, 0, 3], [2, 0, 3], [2, 0, 3], [2, 0, 3])
    >>> integers("20 3", 30), integers("203", 300), integers([2.5], 4), integers({2, 0}, 4)
    ([20, 3], [203], None, None)
    """
    items = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(items, str):
        return _from_text(items.strip(), q)
    if isinstance(items, bytes | bytearray):  # Only bytes that are no symbols can be text.
        is_text = items.isalnum() and min(items) >= q
        return (is_text and _from_text(items.decode(), q)) or list(items)
    if not isinstance(items, Sequence):
        return None
    if (kinds := set(map(type, items))) <= {int}:
        return list(items)
    if all(issubclass(kind, str) for kind in kinds):
        symbols = [_from_text(item, q) or [] for item in items]
        return [symbol for (symbol,) in symbols] if {*map(len, symbols)} == {1} else None
    if all(issubclass(kind, Real | np.bool_) for kind in kinds) and all(item % 1 == 0 for item in items):
        return list(map(int, items))
    return None


def _from_text(text: str, q: int) -> list[int] | None:
    if re.fullmatch("[ACGTUacgtu]*", text) or (q <= 10 and re.fullmatch("[0-9]*", text)):
        return list(map(int, text.translate(_BASES)))
    return list(map(int, text.replace(",", " ").split())) if _SEPARATED.fullmatch(text) else None
