"""Codes whose words are listed: in a codebook, or by running an encoder on every message."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import count, islice
from math import ceil
from random import Random
from typing import Any

from diffvt_proofs.core.replay import Sent
from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.terms import Term
from diffvt_proofs.usercode import asking
from diffvt_proofs.usercode.batches import Batch, Surprise
from diffvt_proofs.usercode.codes import UserCode
from diffvt_proofs.usercode.decoders import Coder
from diffvt_proofs.usercode.functions import Function
from diffvt_proofs.usercode.syndrome import Syndrome
from diffvt_proofs.usercode.words import Words
from diffvt_spec.logic import any_of, equal
from diffvt_spec.words import Word


@dataclass(frozen=True, kw_only=True)
class Codebook(UserCode):
    """n is the length of its longest word."""

    words: Words

    is_listed = True

    @property
    def scope(self) -> str:
        lengths, size = "/".join(map(str, self.lengths)), len(self.words)
        return f"n={lengths}, q={self.q}, errors={self.model}, {size} word{'s' * (size != 1)}"

    def admits(self, x: Word) -> bool:
        if isinstance(x[0], Term):
            return any_of(equal(x, self.words[i]) for i in range(len(self.words)))
        return len(self.words.places(x)) > 0

    def send(self, x: Word) -> Sent | None:
        return Sent(x, x, self) if not isinstance(x[0], Term) or self.admits(x) else None

    @property
    def input_count(self) -> float:
        return len(self.words)

    @property
    def input_text(self) -> str:
        return f"{len(self.words):,} words"

    def block_count(self, size: int) -> int:
        return ceil(len(self.words) / size)

    def block(self, number: int, size: int) -> Iterator[Word]:
        return (self.words[i] for i in range(len(self.words))[number * size :][:size])

    def sample_inputs(self, random: Random) -> Iterator[Word]:
        return (self.words[random.randrange(len(self.words))] for _ in count())

    def listed(self) -> Words:
        return self.words

    @property
    def lengths(self) -> list[int]:
        return self.words.lengths

    @property
    def letters(self) -> str | None:
        return self.words.letters

    def located(self, words: list[Word]) -> dict[str, Any]:
        """A word that is named twice is found on two lines."""
        places = {word: iter(self.words.places(word).tolist()) for word in words}
        numbers, names = [next(places[word]) for word in words], self.words.names
        lines = {"lines": list(map(self.words.line, numbers))}
        return lines if names is None else lines | {"names": [names[i] for i in numbers]}


@dataclass(frozen=True, kw_only=True)
class Encoded(UserCode):
    """The words that e(message, n, q) gives. With a `syndrome`, they should all have one label."""

    function: Function
    k: int = 0
    message_q: int
    syndrome: Function | None = None

    is_listed = takes_messages = True

    @property
    def scope(self) -> str:
        alphabet = f", message-q={self.message_q}" * (self.message_q != self.q)
        return f"n={self.n}, q={self.q}, k={self.k}{alphabet}, errors={self.model}"

    @property
    def takes_terms(self) -> bool:
        return False

    @cached_property
    def labelled(self) -> Syndrome | None:
        return (
            Syndrome(n=self.n, q=self.q, model=self.model, function=self.syndrome) if self.syndrome else None
        )

    @cached_property
    def encoder(self) -> Coder:
        return Coder(self.function)

    def outputs(self, messages: Iterable[Word]) -> Iterator[tuple[Surprise, str | None]]:
        """What the encoder gives for each, and why that is no word of length n, if it is not."""
        rest, size = iter(messages), 1 + (1 << 17) // self.n
        blocks = iter(lambda: list(islice(rest, size)), [])
        for found in asking.surprises(self.encoder, (Batch.of(self, None, block) for block in blocks)):
            yield found, self.problem(found.got)

    def problem(self, word: Any) -> str | None:
        if not isinstance(word, list):
            return "the encoder gives no word"
        if len(word) != self.n:
            return f"the word has {len(word)} symbols, not {self.n}"
        return None if min(word) >= 0 and max(word) < self.q else f"a symbol lies outside 0..{self.q - 1}"

    def encode_all(self, messages: Iterable[Word]) -> Iterator[Word]:
        for found, problem in self.outputs(messages):
            if problem:
                raise Undecided(f"{problem}, on the message {list(found.given)!s:.200}")
            yield tuple(found.got)

    def encode(self, message: Word) -> Word:
        (word,) = self.encode_all([message])
        return word

    def send(self, x: Word) -> Sent | None:
        return Sent(self.encode(x), x, self, is_message=True)

    def observed(self, x: Word) -> Any:
        return super().observed(x), self.labelled and self.labelled.observed(self.encode(x))

    @property
    def input_space(self) -> tuple[int, int]:
        return self.message_q, self.k

    def listed(self) -> Words:
        return _image(self)

    def origin(self, numbers: list[int]) -> dict[str, Any]:
        q = self.message_q
        return {"messages": [[number // q**i % q for i in range(self.k)] for number in numbers]}


@lru_cache(maxsize=1)
def _image(code: Encoded) -> Words:
    return Words.of(code.encode_all(code.block(0, code.message_q**code.k)), code.q)
