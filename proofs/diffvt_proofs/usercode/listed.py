"""A code whose words are listed by running an encoder on every message."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import islice
from typing import Any

from diffvt_proofs.core.replay import Sent
from diffvt_proofs.core.results import Undecided
from diffvt_proofs.usercode import asking
from diffvt_proofs.usercode.batches import Batch, Surprise
from diffvt_proofs.usercode.codes import UserCode
from diffvt_proofs.usercode.decoders import Coder
from diffvt_proofs.usercode.functions import Function
from diffvt_proofs.usercode.syndrome import Syndrome
from diffvt_proofs.usercode.words import Words
from diffvt_spec.words import Word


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
