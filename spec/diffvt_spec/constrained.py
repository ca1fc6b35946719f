"""Not in the paper: any code, cut down to the words that meet the limits of DNA synthesis."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from diffvt_spec.certified import pad
from diffvt_spec.code import Code, Label
from diffvt_spec.errors import ErrorModel
from diffvt_spec.logic import all_of, differ
from diffvt_spec.radix import digits, number
from diffvt_spec.words import Word

MAX_TRIES = 2**14


@dataclass(frozen=True, kw_only=True)
class Constrained(Code):
    """The words of another code that have no run above `max_run`, and from gc[0] to gc[1] percent C and G.

    A subset of a code corrects what the code does. The other code encodes a salt and the scrambled message.
    The encoder tries salts in order, and refuses the message if none gives a word within the limits.
    """

    over: Callable[[int, int], Code]
    """Makes the other code from n and q."""

    max_run: int | None = None
    gc: tuple[int, ...] = ()
    salt: int

    @cached_property
    def whole(self) -> Code:
        return self.over(self.n, self.q)

    @cached_property
    def errors(self) -> ErrorModel:
        return self.whole.errors

    @property
    def window_size(self) -> int | None:
        return self.whole.window_size

    def meets_limits(self, x: Word) -> bool:
        run, (low, high) = self.max_run or self.n, self.gc or (0, 100)
        short_runs = all_of(differ(x[i : i + run], x[i + 1 : i + run + 1]) for i in range(self.n - run))
        count = sum(((symbol == 1) | (symbol == 2)) * 1 for symbol in x)
        return short_runs & (low * self.n <= 100 * count) & (100 * count <= high * self.n)

    def admits(self, x: Word) -> bool:
        return self.whole.admits(x) & self.meets_limits(x)

    def label(self, x: Word) -> Label:
        return self.whole.label(x)

    @property
    def moduli(self) -> Label:
        return self.whole.moduli

    @property
    def coset(self) -> Label:
        return self.whole.coset

    @property
    def k(self) -> int:
        return max(0, self.whole.k - self.salt)

    def salted(self, message: Word, salt: int) -> Word:
        scrambled = ((symbol + pad(salt, i, self.q)) % self.q for i, symbol in enumerate(message))
        return (*digits(salt, [self.q] * self.salt), *scrambled)

    def first_fit(self, message: Word) -> Word | None:
        tries = (self.salted(message, salt) for salt in range(min(self.q**self.salt, MAX_TRIES)))
        return next(
            filter(self.meets_limits, map(self.whole.encode, filter(self.whole.accepts, tries))), None
        )

    def accepts(self, message: Word) -> bool:
        return self.first_fit(message) is not None

    def encode(self, message: Word) -> Word:
        word = self.first_fit(message)
        assert word is not None, "the encoder refuses this message"
        return word

    def extract(self, x: Word) -> Word:
        salted = self.whole.extract(x)
        salt = int(number(salted[: self.salt], [self.q] * self.salt))
        return tuple((symbol - pad(salt, i, self.q)) % self.q for i, symbol in enumerate(salted[self.salt :]))
