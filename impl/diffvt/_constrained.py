"""Any code, cut down to the words that meet the limits of DNA synthesis. Not in the paper."""

import re
from dataclasses import dataclass
from functools import cached_property
from math import isqrt
from typing import Any

import numpy as np

from diffvt._code import Code
from diffvt._codes.salt import pads, place_values, refusal, scramble, unscramble
from diffvt._descriptors import PLAIN, parse
from diffvt._errors import Errors
from diffvt._numbers import MAX_N, ceil_log, integer
from diffvt._outcome import Status
from diffvt._types import Flags, Integers, Symbols

MAX_LENGTH, MAX_TRIES = 4096, 2**14
PASSES = 28
"""A default salt has room for this many tries that pass, on average. None does with a chance below e⁻²⁸."""


class Unmet(ValueError):
    """Too few of the code's words meet the limits."""


def check_limits(q: int, max_run: Any, gc: Any) -> tuple[int | None, tuple[int, ...]]:
    """The limits as plain integers; `gc` is empty if there is none."""
    run = None if max_run is None else integer("max_run", max_run, 1, MAX_N)
    if gc is None or (isinstance(gc, tuple) and not gc):
        return run, ()
    if not isinstance(gc, tuple | list | np.ndarray):
        raise TypeError(f"gc must be a pair of percentages such as (45, 55), got {gc!r}")
    ends = tuple(integer("each end of gc, in percent,", end, 0, 100) for end in gc)
    if len(ends) != 2 or ends[0] > ends[1]:
        raise ValueError(f"gc must be the least and then the greatest percentage, got {gc!r}")
    if q != 4:
        raise ValueError(f"gc counts the bases G and C, so q must be 4, got {q}")
    return run, ends


def descriptor_of(over: str, n: int, q: int) -> str:
    """The descriptor that `over` is short for.

    >>> descriptor_of("planes/errors=edit", 150, 4)
    'planes:n=150,q=4,errors=edit'
    """
    name, *others = re.split(r"/(?=\w+=)", over)
    return ",".join([f"{name}:n={n}", f"q={q}", *others])


def short_name(code: Code) -> str:
    """The `over` that names a code."""
    name, _, rest = str(code).partition(":")
    return "/".join([name, *(item for item in rest.split(",") if not item.startswith(("n=", "q=")))])


@dataclass(frozen=True, repr=False)
class Constrained(Code):
    """The words of the code `over` with no run above `max_run`, and from gc[0] to gc[1] percent G and C.

    It corrects what that code does. `over` is its descriptor without n and q, and with / between its parts.
    The encoder gives it a salt of `salt` symbols and the scrambled message, and tries salts until the word
    meets the limits. If none will do, it raises `EncodeError`. The default salt is the shortest that puts
    the estimate for that below 10⁻¹², and the constructor raises `ValueError` if there is none.

    >>> code = Constrained(n=150, q=4, over="planes/errors=edit", max_run=3, gc=(45, 55))
    >>> code.salt, code.redundancy, code.refusal_chance < 1e-12
    (4, 13, True)
    """

    n: int
    q: int
    over: str
    max_run: int | None = None
    gc: tuple[int, ...] = ()
    salt: int | None = None

    _name = "constrained"

    def _check_parameters(self) -> None:
        self._check("n", 1, MAX_LENGTH)
        max_run, gc = check_limits(self.q, self.max_run, self.gc)
        if max_run is None and not gc:
            raise ValueError("constrained needs max_run, gc or both")
        if not isinstance(self.over, str):
            raise TypeError(f"over must be text such as 'planes/errors=edit', got {self.over!r}")
        vars(self).update(max_run=max_run, gc=gc, over=short_name(self._whole))
        self._whole._need_encoder()
        lengths = range(1, ceil_log(MAX_TRIES, self.q) + 1)
        if self.salt is None:
            passes, tried = self._estimate
            fitting = (s for s in lengths if min(self.q**s, MAX_TRIES) * _at_least(passes) >= PASSES * tried)
            vars(self).update(salt=next(fitting, None))
        else:
            self._check("salt", 1, lengths[-1])
            passes, tried = self._sample(enough=1)
        if self.salt is None or not passes:
            limits = [f"max_run={max_run}"] if max_run else []
            limits += [f"{gc[0]} to {gc[1]}% GC"] if gc else []
            raise Unmet(
                f"{self._whole} cannot keep to {' and '.join(limits)}: {passes:,} of {tried:,} random "
                "codewords do, and about 1 in 400 must; loosen the limits, or try another n"
            )

    @cached_property
    def _whole(self) -> Code:
        return parse(descriptor_of(self.over, self.n, self.q), PLAIN)

    def _sample(self, enough: int) -> tuple[int, int]:
        """How many of some scrambled words meet the limits, and out of how many. `design` depends on this."""
        passes = tried = 0
        while passes < enough and tried < (MAX_TRIES if passes else 2048):
            messages = pads(np.arange(tried, tried + 256), self._whole.k, self.q)
            passes, tried = passes + int(self._try(messages)[1].sum()), tried + 256
        return passes, tried

    @cached_property
    def _estimate(self) -> tuple[int, int]:
        return self._sample(enough=1024)

    @cached_property
    def refusal_chance(self) -> float:
        """An estimate of the chance that `encode` refuses a message. It takes the tries to be independent."""
        passes, tried = self._estimate
        return (1 - _at_least(passes) / tried) ** self._tries

    @cached_property
    def k(self) -> int:
        """The length of a message, in symbols; 0 if the salt leaves no room for one."""
        return max(0, self._whole.k - len(self._places))

    @cached_property
    def _places(self) -> Integers:
        assert self.salt
        return place_values(self.salt, self.q)

    @property
    def _tries(self) -> int:
        return min(self.q ** len(self._places), MAX_TRIES)

    @property
    def _errors(self) -> Errors:
        return self._whole._errors

    @property
    def _window_size(self) -> int | None:
        return self._whole._window_size

    @property
    def _guards(self) -> tuple[int, ...]:
        return self._whole._guards

    def _meets_limits(self, words: Symbols) -> Flags:
        good = np.ones(len(words), bool)
        if self.gc:
            (low, high), count = self.gc, 100 * np.count_nonzero((words == 1) | (words == 2), axis=1)
            good = (low * self.n <= count) & (count <= high * self.n)
        if self.max_run:
            # Invariant: `same` marks where the next `reach` symbols all equal this one.
            same, reach = words[:, 1:] == words[:, :-1], 1
            while more := min(reach, self.max_run - reach):
                same, reach = same[:, more:] & same[:, :-more], reach + more
            good &= ~same.any(axis=1)
        return good

    def _admits(self, words: Symbols) -> Flags:
        return self._whole._contains(words) & self._meets_limits(words)

    def _restore(self, reads: Symbols, labels: Integers, spans: Integers) -> Symbols:
        return self._whole._restore(reads, self._whole._coset_label, spans)

    def _try(self, salted: Symbols) -> tuple[Symbols, Flags]:
        words, refused = self._whole._attempt(salted)
        good = self._meets_limits(words)
        good[refused] = False
        return words, good

    def _attempt(self, messages: Symbols) -> tuple[Symbols, Integers]:
        """When few messages are left, each tries several salts at once, and takes the first that passes."""
        out, waiting, done = np.zeros((len(messages), self.n), messages.dtype), np.arange(len(messages)), 0
        while len(waiting) and done < self._tries:
            count = min(1 + 2**17 // (len(waiting) * self.n), done + 16, self._tries - done)
            salts, done = np.arange(done, done + count), done + count
            salted = np.empty((len(waiting), count, self._whole.k), messages.dtype)
            salted[..., : self.salt] = salts[:, None] // self._places % self.q
            salted[..., self.salt :] = scramble(messages[waiting, None], pads(salts, self.k, self.q), self.q)
            words, good = self._try(salted.reshape(-1, self._whole.k))
            (rows,) = np.nonzero(good.reshape(-1, count).any(axis=1))
            out[waiting[rows]] = words[rows * count + good.reshape(-1, count)[rows].argmax(axis=1)]
            waiting = np.delete(waiting, rows)
        return out, waiting

    def _encode(self, messages: Symbols) -> Symbols:
        words, refused = self._attempt(messages)
        if len(refused):
            raise refusal(self, messages[refused[0]], f"none of its {self._tries:,} salts meets the limits")
        return words

    def _extract(self, words: Symbols) -> tuple[Symbols, Flags]:
        """Only the first salt that passes is the encoder's, so the message is encoded again."""
        salted, status = np.empty((len(words), self._whole.k), words.dtype), np.empty(len(words), np.uint8)
        self._whole._decode_into(words, None, salted, status)
        (rows,) = np.nonzero((status == Status.CLEAN) & self._meets_limits(words))
        messages, valid = np.zeros((len(words), self.k), words.dtype), np.zeros(len(words), bool)
        added = pads(salted[rows, : self.salt] @ self._places, self.k, self.q)
        messages[rows] = unscramble(salted[rows, self.salt :], added, self.q)
        again, refused = self._attempt(messages[rows])
        valid[rows] = (again == words[rows]).all(axis=1)
        valid[rows[refused]] = False
        return messages, valid


def _at_least(passes: int) -> int:
    """A count, less two standard deviations."""
    return max(0, passes - isqrt(4 * passes))
