"""A code whose words are listed by running an encoder on every message."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from diffvt_proofs.core.failures import failure
from diffvt_proofs.core.replay import Sent, integers
from diffvt_proofs.core.results import Undecided, UserCodeError
from diffvt_proofs.usercode.codes import UserCode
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

    def output(self, message: Word) -> tuple[Any, str | None]:
        """What the encoder gives, and why that is no word of length n, if it is not."""
        try:
            value = self.function(message, self.n, self.q)
        except ImportError as error:
            raise UserCodeError(f"{self.function.name} raised {type(error).__name__}: {error}") from None
        except BaseException as error:
            return failure(error), "the encoder gives no word"
        if (word := integers(value)) is None:
            return f"returned {value!r:.80}", "the encoder gives no sequence of integers"
        if len(word) != self.n:
            return word, f"the word has {len(word)} symbols, not {self.n}"
        in_alphabet = min(word) >= 0 and max(word) < self.q
        return word, None if in_alphabet else f"a symbol lies outside 0..{self.q - 1}"

    def encode(self, message: Word) -> Word:
        word, problem = self.output(message)
        if problem:
            raise Undecided(f"{problem}, on the message {list(message)!s:.200}")
        return tuple(word)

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
    return Words.of(map(code.encode, code.block(0, code.message_q**code.k)), code.q)
