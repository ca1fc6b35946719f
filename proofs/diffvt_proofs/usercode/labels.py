"""A user's labels, which may be any hashable value, in the forms that the engines compare."""

from collections.abc import Hashable, Iterator
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.terms import Term, as_term, key
from diffvt_proofs.usercode.reader.arrays import Array
from diffvt_proofs.usercode.reader.integers import Integer, is_integer, number
from diffvt_proofs.usercode.reader.sequences import List, Long, Optional
from diffvt_proofs.usercode.reader.state import Lost

NUMBER = ...
DISAGREES = "symbolic and plain execution disagree"


class Terms(NamedTuple):
    """A label on a word of terms."""

    conditions: list[Any]
    """The word is admitted where all these flags are 1."""

    outline: Hashable
    numbers: list[Any]
    """None for one that was left out."""

    dropped: tuple[str, ...]
    """Why conditions or numbers were left out. That only makes the cosets larger."""

    skipped: str | None = None
    """Why some code was passed over, if any was. The function may then raise where the terms have a value."""


def proviso(skipped: str | None) -> str | None:
    return skipped and f"the proof is of the words on which the function returns ({skipped})"


def conjuncts(flag: Any) -> list[Any]:
    """Flags that are all 1 just where this one is."""
    found, waiting = [], [flag]
    while waiting:
        atoms = list(flag.parts) if type(flag := waiting.pop()) is Term else []
        if atoms and atoms[0].kind == "and" and key(flag) == key(as_term(atoms[0])):
            waiting += reversed(atoms[0].arguments)
        elif atoms or not flag:
            found.append(flag if atoms else 0)
    return found


def frozen(label: Any) -> Any:
    """The label with tuples in place of lists and arrays, and frozen sets in place of sets."""
    if type(label) is Optional:
        label = label.resolved()
    if isinstance(label, np.ndarray | Array):
        label = label.tolist()
    if isinstance(label, list | List) or type(label) is tuple:
        return tuple(map(frozen, label))
    return frozenset(label) if isinstance(label, set) else label


def split(label: Any) -> tuple[Hashable, list[Any]]:
    """A label's outline and the integers in it. Two labels are equal just when both of these are."""
    numbers: list[Any] = []

    def outline(part: Any) -> Hashable:
        if isinstance(part, tuple):
            return tuple(map(outline, part))
        if isinstance(part, Term | Lost) or is_integer(part) or (isinstance(part, Real) and part % 1 == 0):
            numbers.append(part if isinstance(part, Term | Lost) else number(part))
            return NUMBER
        return _known(part)

    return outline(frozen(label)), numbers


def numbers_in(label: Any, outline: Hashable) -> list[Any] | None:
    """What a plain label has where an outline has numbers; None if it has another outline.

    A part that was left out counts as a number, and may be anything.
    """
    label = frozen(label)
    if outline is NUMBER:
        return [label]
    if not (isinstance(outline, tuple) and isinstance(label, tuple) and len(label) == len(outline)):
        return [] if label == outline else None
    parts = [numbers_in(*pair) for pair in zip(label, outline, strict=True)]
    return None if None in parts else [number for part in parts for number in part or ()]


def joined(outline: Hashable, numbers: Iterator[Any]) -> Hashable:
    """The inverse of `split`."""
    if isinstance(outline, tuple):
        return tuple(joined(part, numbers) for part in outline)
    return next(numbers) if outline is NUMBER else outline


def _known(part: Any) -> Hashable:
    """The same value with no symbol in it. A set has hashed its members, which has already fixed them."""
    if isinstance(part, Integer):
        return int(part)
    if isinstance(part, tuple | frozenset):
        return (tuple if isinstance(part, tuple) else frozenset)(map(_known, part))
    if part is None or is_integer(part) or (isinstance(part, str | bytes | float) and part == part):
        return part
    kind = "sequence whose length grows with n" if type(part) is Long else type(part).__name__
    raise Undecided(f"its label holds a {kind}")


def name_of(label: Hashable) -> str:
    """Text that equal labels share. Any other kind of object than those of `split` goes by its hash."""
    if isinstance(label, tuple | frozenset):
        names = list(map(name_of, label))
        return f"({','.join(names)})" if isinstance(label, tuple) else f"{{{','.join(sorted(names))}}}"
    if is_integer(label) or (isinstance(label, Real) and label % 1 == 0):
        return hex(number(label))
    return repr(label) if label is None or isinstance(label, str | bytes | float) else f"#{hash(label)}"
