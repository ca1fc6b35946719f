"""A code of the library as a user names it: one of its cosets, and its words as a decoder gives them."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from random import Random
from typing import Any

from diffvt_proofs.core.replay import Sent
from diffvt_proofs.core.samples import sample_words
from diffvt_proofs.usercode.codes import Registered, as_user_code
from diffvt_proofs.usercode.decoders import gives_message
from diffvt_spec.code import Code, Label
from diffvt_spec.words import Word

BETWEEN = 100
"""Random words after each encoded one. Those that lie in the coset may be ones that no message gives."""


@dataclass(frozen=True, kw_only=True)
class OneCoset(Registered):
    """The words of the coset that the code's own residues name."""

    @staticmethod
    def of(code: Code) -> "OneCoset":
        return OneCoset(n=code.n, q=code.q, model=code.errors, original=defined(code))

    @property
    def scope(self) -> str:
        names, coset = self._code.residue_names, self._code.coset
        values = ["/".join(map(str, coset))] if names == ("residues",) else coset
        return ", ".join([super().scope, *(f"{name}={v}" for name, v in zip(names, values, strict=False))])

    @property
    def moduli(self) -> Label:
        return ()

    def admits(self, x: Word) -> bool:
        return self._code.contains(x)

    def send(self, x: Word) -> Sent | None:
        return Sent(x, x, self._code) if self.admits(x) else None

    def sample_inputs(self, random: Random) -> Iterator[Word]:
        code, words = self._code, super().sample_inputs(random)
        for message in sample_words(code.k, code.q, random) if code.k else ():
            if code.accepts(message):
                yield code.encode(message)
            yield from islice(words, BETWEEN)
        yield from words


def defined(code: Code) -> Code:
    """The spec's own code behind a wrapper."""
    return code._code if isinstance(code, Registered) else code


def sent_to(decoder: Any, code: Code, x: Word) -> Sent | None:
    """What a decoder is tested on, for one input. If it gives messages, the word is an encoded one."""
    sent = as_user_code(code).send(x)
    if not (sent and gives_message(decoder)):
        return sent
    coset = sent.coset
    message = coset.extract(x) if coset.is_encoded(x) else x[: coset.k]
    return Sent(coset.encode(message), message, coset, is_message=True) if coset.accepts(message) else None
