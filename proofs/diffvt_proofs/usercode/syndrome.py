"""The code that a user's function defines by labelling words."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from random import Random
from typing import Any, Self

import numpy as np

from diffvt_proofs.core.checks import power
from diffvt_proofs.core.failures import failure
from diffvt_proofs.core.replay import Sent
from diffvt_proofs.core.results import Undecided, UserCodeError
from diffvt_proofs.core.samples import few_words
from diffvt_proofs.symbolic.lanes import Lanes, NotUniform, lanes
from diffvt_proofs.symbolic.terms import Term
from diffvt_proofs.usercode.as_terms import Summary, as_terms, followed, summarised
from diffvt_proofs.usercode.codes import UserCode
from diffvt_proofs.usercode.functions import Function
from diffvt_proofs.usercode.labels import Terms, frozen, split
from diffvt_proofs.usercode.process import Stuck
from diffvt_proofs.usercode.reader.sequences import Optional
from diffvt_spec.code import Label
from diffvt_spec.words import Word

PLAIN_WORDS = 1 << 14
"""The function is simply called on each word if there are no more than this."""

SPOT_CHECKS = 32


@dataclass(frozen=True, kw_only=True)
class Syndrome(UserCode):
    """The words on which a function gives the label `a`, which is kept just as the function gave it."""

    function: Function
    a: Any = field(default=None, compare=False)

    @property
    def moduli(self) -> Label:
        """There is one residue, and nothing is known of its values."""
        return (0,)

    @property
    def coset(self) -> Label:
        return (self.a,)

    def with_coset(self, label: Label) -> Self:
        return replace(self, a=label[0])

    def admits(self, x: Word) -> bool:
        return summary(self).at(x)[0] != 0 if _is_unknown(x) else self.key(x) is not None

    def label(self, x: Word) -> Label:
        return summary(self).at(x) if _is_unknown(x) else (self.key(x),)

    def key(self, x: Word) -> Any:
        label = self._value(x)
        if label is None or type(label) is int:
            return label
        if not (_hashable(label) or _hashable(label := frozen(label))):
            raise UserCodeError(
                f"{self.function.name} must return a hashable label, such as a number or a tuple, "
                f"got {label!r:.60} on {shown(x, self.q)}"
            )
        return label

    def recheck(self, x: Word, key: Hashable) -> None:
        """A label that changes from call to call would put every word in a coset of its own, and pass."""
        if (again := self.key(x)) != key:
            raise UserCodeError(
                f"{self.function.name} must give one word one label, but gave {key!r:.40} and then "
                f"{again!r:.40} on {shown(x, self.q)}"
            )

    def send(self, x: Word) -> Sent | None:
        if _is_unknown(x):
            summary(self)  # That compares each of its paths with plain execution.
        label = self.function.on_symbols(x, self.q) if _is_unknown(x) else self._value(x)
        label = label.resolved() if type(label) is Optional else label
        return None if label is None else Sent(x, x, self.with_coset((label,)))

    def observed(self, x: Word) -> Any:
        return frozen(self.key(x)), super().observed(x)

    def on_lanes(self, x: tuple[Any, ...], shape: tuple[int, ...]) -> tuple[Hashable, list[Lanes]]:
        """Provided that plain calls agree with the lanes on a sample."""
        if power(self.q, self.n) <= PLAIN_WORDS:
            raise NotUniform
        try:
            flag, outline, numbers = followed(self.function, x, self.q)
        except Undecided:
            raise NotUniform from None
        row, places = [lanes(number) for number in (flag, *numbers)], _spots(shape)
        picked = np.array([np.broadcast_to(part.array, shape)[places] for part in (*x, *row)]).T.tolist()
        for entries in {tuple(entries) for entries in picked}:
            try:
                plain = split(self.key(entries[: self.n]))
            except Undecided:
                raise NotUniform from None
            if plain != ((outline, list(entries[self.n + 1 :])) if entries[self.n] else (None, [])):
                raise NotUniform
        return outline, row

    def terms(self, x: Word) -> Terms:
        for sample in few_words(self.n, self.q, 4):  # If the function raises, or needs a list, this says so.
            self.key(sample)
        return as_terms(self.function, x, self.q)

    def _value(self, x: Word) -> Any:
        try:
            return self.function(x, self.q)
        except BaseException as error:
            raise UserCodeError(f"{self.function.name} {failure(error)}, on {shown(x, self.q)}") from None


def summary(code: Syndrome) -> Summary:
    if isinstance(found := _summary_or_reason(code), str):
        raise Undecided(f"{code.function.name} cannot be run symbolically: {found}")
    return found


@lru_cache(maxsize=8)
def _summary_or_reason(code: Syndrome) -> Summary | str:
    try:
        return summarised(code.function, code.key, code.n, code.q)
    except Stuck:
        raise
    except Undecided as reason:
        return str(reason)


@lru_cache(maxsize=8)
def _spots(shape: tuple[int, ...]) -> tuple[Any, ...]:
    rng = Random(0)
    return tuple(np.array([rng.randrange(size) for _ in range(SPOT_CHECKS)]) for size in shape)


def shown(x: Word, q: int) -> str:
    return f"x={x if len(x) <= 32 else f'a word of {len(x)} symbols'}, q={q}"


def _is_unknown(x: Word) -> bool:
    return isinstance(x[0], Term)


def _hashable(label: Any) -> bool:
    try:
        hash(label)
    except TypeError:
        return False
    return True
