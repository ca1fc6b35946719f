"""Check an engine's counterexample again, on the spec and with ordinary integers, before it is shown."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from diffvt_proofs.core.alignment import explain
from diffvt_proofs.core.checks import Check
from diffvt_proofs.core.estimates import ball_size, is_burst
from diffvt_proofs.core.failures import failure
from diffvt_proofs.core.given import integers
from diffvt_proofs.core.results import Counterexample, Undecided
from diffvt_proofs.core.trials import Trial
from diffvt_spec.code import Code
from diffvt_spec.errors import deletions
from diffvt_spec.words import Word

LISTED_SYMBOLS = 2_000_000
"""A ball that would hold more symbols than this is not listed."""

_INTEGERS = (int, np.integer, np.bool_)


class Sent(NamedTuple):
    """A codeword, what a decoder should give for it, and the coset that the decoder is told."""

    word: Word
    expected: Word
    coset: Code
    is_message: bool = False


def confirmed(counterexample: Counterexample | None) -> Counterexample:
    if counterexample is None:
        raise Undecided("the engine found a counterexample that the plain spec does not confirm")
    return counterexample


def collision(code: Code, x: Word, y: Word, read: Word, window: int | None) -> Counterexample | None:
    """Two different words of one coset whose balls share the read."""
    if x != y and overlap(code, [x, y], [read], window):
        return {"words": [list(x), list(y)], "read": list(read), **_where(window)}
    return None


def overlap(code: Code, words: Sequence[Word], reads: Sequence[Word], window: int | None = None) -> bool:
    """Whether the words lie in one coset, and each of them can become each of these different reads."""
    one_coset = all(code.admits(x) and code.label(x) == code.label(words[0]) for x in words)
    distinct = len(set(reads)) == len(reads)
    return one_coset and distinct and all(reaches(code, x, read, window) for x in words for read in reads)


def reaches(code: Code, x: Word, read: Word, window: int | None = None) -> bool:
    """Whether the ball of x holds the read."""
    errors = code.errors
    if not errors.has_shapes or ball_size(code) * code.n <= LISTED_SYMBOLS:
        return read in code.ball(x, window)
    if window is not None and is_burst(errors) and (size := len(read) - len(x)):
        longer, shorter = (
            (read, x) if size > 0 else (x, read)
        )  # An insertion is a deletion seen from the read.
        return abs(size) in errors.sizes and shorter in deletions(longer, abs(size), code.positions(window))
    return explain(errors, x, read) is not None


def bad_encoding(check: Check, code: Code, message: Word) -> Counterexample | None:
    """A message whose encoding is no codeword, does not give it back, or differs between spec and library."""
    if code.accepts(message):
        word = code.encode(message)
        found = {"message": list(message), "word": list(word), "coset": list(code.coset)}
        if not (all(0 <= symbol < code.q for symbol in word) and code.contains(word)):
            return {**found, "problem": "the encoder's output is not in the code"}
        if code.extract(word) != message:
            return {**found, "got": list(code.extract(word)), "problem": "the message cannot be read back"}
    return Trial(code, (message,), encoding=True).counterexample(check.build(code)) if check.build else None


class Raised(str):
    """An exception, in words. It is a way for a decoder to fail, as None is."""


def misdecoded(
    decoder: Callable[..., Any], code: Code, sent: Sent, read: Word, window: int | None = None
) -> Counterexample | None:
    """A word that a Python decoder, told the word's coset, does not recover from a read in its ball."""
    got = decoded(lambda: decoder(read, sent.coset, *[] if window is None else [window]), code.q)
    if got == list(sent.expected) or not reaches(code, sent.word, read, window):
        return None
    return {"word": list(sent.word), "read": list(read), "got": got, **told(sent.coset, window)}


def told(coset: Code, window: int | None) -> Counterexample:
    """What a decoder knows besides the read."""
    shown = [int(residue) if isinstance(residue, _INTEGERS) else repr(residue) for residue in coset.coset]
    return ({"coset": shown} if shown else {}) | _where(window)


def decoded(call: Callable[[], Any], q: int) -> Any:
    """A list of ints if the call returns a word, else None or what went wrong."""
    try:
        if (value := call()) is None or (word := integers(value, q)) is not None:
            return None if value is None else word
        return f"returned {value!r:.80}, which is not a sequence of integers"
    except SystemExit as error:
        return failure(error)
    except BaseException as error:
        return Raised(failure(error))


def _where(window: int | None) -> dict[str, int]:
    return {} if window is None else {"window": window}
