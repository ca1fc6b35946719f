"""A user's encoder, on every message: it gives a word, no two give the same, and all have one label."""

from collections.abc import Hashable, Iterable
from functools import partial
from math import inf
from operator import eq
from typing import Any

from diffvt_proofs.core.checks import EXHAUSTIVE, MEMBERSHIP, Check, Engine
from diffvt_proofs.core.results import Counterexample, Outcome, UserCodeError
from diffvt_proofs.usercode import asking, timing
from diffvt_proofs.usercode.codes import as_user_code
from diffvt_proofs.usercode.listed import Encoded
from diffvt_proofs.usercode.words import MAX_WORDS
from diffvt_spec.words import Word

RECHECKED = 64
"""One message in this many is encoded twice, to catch an encoder that is not a function of its arguments."""


class EncoderBySearch(Engine):
    property = MEMBERSHIP
    method = EXHAUSTIVE

    def applies(self, check: Check) -> bool:
        return as_user_code(check.code).takes_messages

    def cover(self, check: Check) -> str:
        return what_is_checked(encoded(check))

    def size(self, check: Check) -> str:
        return encoded(check).input_text + timing.pace(timing.send_seconds(check.code))

    def cost(self, check: Check) -> float:
        code = encoded(check)
        seconds = timing.send_seconds(code) + (timing.send_seconds(code.labelled) if code.labelled else 0)
        return code.input_count * (seconds + 3e-6) if code.input_count <= MAX_WORDS else inf

    def run(self, check: Check, shard: int) -> Outcome:
        code = encoded(check)
        return on_messages(code, code.block(0, code.message_q**code.k))


def encoded(check: Check) -> Encoded:
    assert isinstance(check.code, Encoded)
    return check.code


def what_is_checked(code: Encoded) -> str:
    return "injective" + (f", into one coset of {code.syndrome.name}" if code.syndrome else "")


def on_messages(code: Encoded, messages: Iterable[Word]) -> Outcome:
    """The messages must differ. Each call is a plain one, so what it finds needs no replay."""
    senders: dict[bytes | Word, Word] = {}
    first: tuple[Word, Word, Hashable] | None = None
    last: tuple[Word, Any] = (), None
    repeated = (x for i, message in enumerate(messages) for x in [message] * (1 if i % RECHECKED else 2))
    for given, problem in code.outputs(repeated):
        message, word = given.given, given.got
        if problem:
            got, remark = asking.confirmed(code.encoder, given, lambda got: code.problem(got) is not None)
            shown = {"message": list(message), "got": str(got) if isinstance(got, str) else got}
            return Outcome(len(senders), shown | {"problem": problem} | remark)
        if message == last[0] and word != last[1]:
            raise UserCodeError(
                f"{code.function.name} must give one message one word,"
                f" but gave {last[1]!s:.60} and then {word!s:.60}"
            )
        last = message, word
        found: Counterexample = {"message": list(message), "word": word}
        if (other := senders.setdefault(bytes(word) if code.q <= 256 else tuple(word), message)) != message:
            found = {"messages": [list(other), list(message)], "word": word}
            _, remark = asking.confirmed(code.encoder, given, partial(eq, word))
            return Outcome(len(senders), found | {"problem": "two messages have one word"} | remark)
        if code.labelled:
            if (label := code.labelled.key(tuple(word))) is None:
                return Outcome(len(senders), found | {"problem": "the syndrome leaves this word out"})
            if label != (first := first or (message, tuple(word), label))[2]:
                code.labelled.recheck(first[1], first[2])
                found = {"messages": [list(first[0]), list(message)], "words": [list(first[1]), word]}
                problem = f"the words lie in different cosets, {first[2]!r:.60} and {label!r:.60}"
                return Outcome(len(senders), found | {"problem": problem})
    return Outcome(len(senders), largest=len(senders))
