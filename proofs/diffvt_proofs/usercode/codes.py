"""What an engine asks of a code, beyond the spec. A syndrome, a codebook and an encoder each answer it."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, product
from random import Random
from typing import Any, ClassVar, Self

from diffvt_proofs.core.checks import parameter_text, power
from diffvt_proofs.core.replay import Sent
from diffvt_proofs.core.samples import random_words, sample_words
from diffvt_proofs.symbolic.lanes import Lanes, lanes
from diffvt_proofs.usercode.words import Words
from diffvt_spec.code import Code, Label
from diffvt_spec.errors import Errors
from diffvt_spec.words import Word


@dataclass(frozen=True, kw_only=True)
class UserCode(Code):
    """A code under any errors. Its *inputs* are what a search goes through: words, or else messages."""

    model: Errors

    is_listed: ClassVar[bool] = False
    """It has one coset, which `listed` gives. Otherwise its words are found by labelling every word."""

    takes_messages: ClassVar[bool] = False
    """Its inputs are messages, which an encoder turns into words."""

    @cached_property
    def errors(self) -> Any:
        return self.model

    @property
    def scope(self) -> str:
        return f"n={self.n}, q={self.q}, errors={self.model}"

    @property
    def takes_terms(self) -> bool:
        """Whether its words and its errors can be put to a solver."""
        return self.errors.has_shapes and len(self.lengths) == 1

    def key(self, x: Word) -> Hashable:
        """What the words of x's coset have in common; None if x is in none."""
        return self.label(x) if self.admits(x) else None

    def recheck(self, x: Word, key: Hashable) -> None:
        """Raise if x now has another key."""

    def on_lanes(self, x: tuple[Any, ...], shape: tuple[int, ...]) -> tuple[Hashable, list[Lanes]]:
        """For a block of words: the form of their labels; whether each is admitted; and their residues."""
        return (), [lanes(value) for value in (self.admits(x), *self.label(x))]

    def on_terms(self, x: Word) -> Any:
        """The label of a word of terms. It may leave the constraint out, or be None where that fails."""
        return self.label(x)

    def send(self, x: Word) -> Sent | None:
        """What a decoder is tested on, for one input. It may be of terms."""
        raise NotImplementedError

    def observed(self, x: Word) -> Any:
        """All that the user's functions say of one input."""
        sent = self.send(x)
        return sent and (sent.word, self.errors.has_shapes or self.ball(sent.word))

    @property
    def input_space(self) -> tuple[int, int]:
        """The alphabet and the length of an input."""
        return self.q, self.n

    @property
    def input_count(self) -> float:
        return power(*self.input_space)

    @property
    def input_text(self) -> str:
        return "{}^{} {}".format(*self.input_space, "messages" if self.takes_messages else "words")

    def block_count(self, size: int) -> int:
        """How many blocks of at most this size, or of one symbol, the inputs make."""
        return self.input_space[0] ** self._fixed(size)

    def block(self, number: int, size: int) -> Iterator[Word]:
        (q, length), fixed = self.input_space, self._fixed(size)
        head = tuple(number // q**i % q for i in range(fixed))
        return (head + tail[::-1] for tail in product(range(q), repeat=length - fixed))

    def _fixed(self, size: int) -> int:
        q, length = self.input_space
        return next((fixed for fixed in range(length) if power(q, length - fixed) <= size), length - 1)

    def sample_inputs(self, random: Random) -> Iterator[Word]:
        """Hard inputs and then random ones, without end."""
        q, length = self.input_space
        return sample_words(length, q, random)

    def usual_inputs(self, random: Random) -> list[Word]:
        """A few inputs of the coset that people use, if there is one and it is easy to hit."""
        return []

    def listed(self) -> Words:
        raise NotImplementedError

    @property
    def lengths(self) -> list[int]:
        return [self.n]

    @property
    def letters(self) -> str | None:
        """How the user spells the symbols, if not as numbers."""
        return None

    def origin(self, numbers: list[int]) -> dict[str, Any]:
        """For a counterexample, the messages behind some of the listed words."""
        return {}

    def located(self, words: list[Word]) -> dict[str, Any]:
        """For a counterexample, where some words stand in the user's file."""
        return {}


@dataclass(frozen=True, kw_only=True)
class Registered(UserCode):
    """The cosets of a code of the spec, perhaps under errors that it was not made for."""

    original: Code

    @cached_property
    def _code(self) -> Code:
        return self.original if self.original.n == self.n else replace(self.original, n=self.n)

    @property
    def scope(self) -> str:
        own = parameter_text(self._code).split(", ")
        named = [part.replace("errors=", "made for ") for part in own if part != f"errors={self.model}"]
        return ", ".join([*named, f"errors={self.model}"])

    @property
    def window_size(self) -> int | None:
        return self._code.window_size

    @property
    def moduli(self) -> Label:
        return self._code.moduli

    @property
    def coset(self) -> Label:
        return self._code.coset

    def with_coset(self, label: Label) -> Self:
        return replace(self, original=self._code.with_coset(label))

    def admits(self, x: Word) -> bool:
        return self._code.admits(x)

    def label(self, x: Word) -> Label:
        return self._code.label(x)

    def usual_inputs(self, random: Random) -> list[Word]:
        code = self._code
        is_total = code.k and type(code).accepts is Code.accepts
        return [code.encode(m) for m in islice(random_words(code.k, code.q, random), 3)] if is_total else []

    def send(self, x: Word) -> Sent | None:
        coset = self._code.with_coset(self.label(x))
        return Sent(x, x, coset) if coset.contains(x) else None


def is_own(code: Code) -> bool:
    """Whether the user brought the code, its errors or its property."""
    return isinstance(code, UserCode)


def as_user_code(code: Code) -> UserCode:
    """Engines ask every code the same questions."""
    return (
        code
        if isinstance(code, UserCode)
        else Registered(n=code.n, q=code.q, model=code.errors, original=code)
    )
