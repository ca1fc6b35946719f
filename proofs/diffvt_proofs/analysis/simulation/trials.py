"""Encode, damage, decode and count."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.random import Generator

from diffvt import Code, Status
from diffvt._input import symbol_type
from diffvt._types import Flags, Integers, Symbols
from diffvt_proofs.analysis.simulation.channels import Channel
from diffvt_proofs.analysis.simulation.guarantee import in_ball, own_model

OUTCOMES = ("right", "rejected", "wrong")

_CHUNK_SYMBOLS = 1 << 18
_DRAWS = 1000


@dataclass
class Counts:
    """Each trial is right, rejected or wrong, unless the encoder refused its message.

    `in_model` counts the reads that the code promises to correct, and `missed` those of them that it did not.
    """

    right: int = 0
    rejected: int = 0
    wrong: int = 0
    refused: int = 0
    in_model: int = 0
    missed: int = 0

    @property
    def reads(self) -> int:
        return self.right + self.rejected + self.wrong


def simulate(
    code: Code, channel: Channel, trials: int, seed: int, advance: Callable[[int], None] = lambda done: None
) -> Counts:
    """Send random messages, or for a code with no encoder, random words that each keep their own residues.

    A code that needs a window is given a random one that holds the first error. With one seed, codes of the
    same n and q meet the same errors.
    """
    channel.check(code.n)
    for_words, for_errors, for_windows = np.random.default_rng(seed).spawn(3)
    counts, step = Counts(), max(1, _CHUNK_SYMBOLS // code.n)
    for start in range(0, trials, step):
        chunk = range(start, min(start + step, trials))
        sent, words, accepted = draw(code, len(chunk), for_words)
        edits = channel.edits(chunk, code.n, code.q, for_errors)
        reads, offsets = edits.apply(words, code.q, channel.new_symbols(chunk, edits, code.q, for_errors))
        windows = spans = None
        if (size := code._window_size) is not None:
            windows = np.maximum(0, edits.first_places() - for_windows.integers(size, size=len(chunk)))
            spans = windows[:, None] + np.array([0, size])
        got, status = _receive(code, words, reads, offsets, windows)
        rejected = status == Status.FAILED
        right = ~rejected & (got == sent).all(axis=1)
        promised = in_ball(own_model(code), words, reads, offsets, spans)
        counts.right += int(right[accepted].sum())
        counts.rejected += int(rejected[accepted].sum())
        counts.wrong += int((~right & ~rejected)[accepted].sum())
        counts.refused += int((~accepted).sum())
        counts.in_model += int(promised[accepted].sum())
        counts.missed += int((promised & ~right)[accepted].sum())
        advance(chunk.stop)
    return counts


def draw(code: Code, rows: int, rng: Generator) -> tuple[Symbols, Symbols, Flags]:
    """What should come back, the words to send, and which of them the encoder accepted."""
    return (_messages if code.k else _words)(code, rows, rng)


def _messages(code: Code, rows: int, rng: Generator) -> tuple[Symbols, Symbols, Flags]:
    """Random messages, their codewords, and which of them the encoder accepted."""
    messages = rng.integers(code.q, size=(rows, code.k), dtype=symbol_type(code.q))
    words, refused = code._attempt(messages)
    return messages, words, np.isin(np.arange(rows), refused, invert=True)


def _words(code: Code, rows: int, rng: Generator) -> tuple[Symbols, Symbols, Flags]:
    """Like `_messages`, with uniform words among those that lie in some coset."""
    words, draws = np.empty((0, code.n), symbol_type(code.q)), 0
    while len(words) < rows:
        if draws > _DRAWS * (len(words) + 10):
            raise ValueError(
                f"{code} has no encoder, and under 1 random word in {_DRAWS:,} meets its constraint"
            )
        drawn = rng.integers(code.q, size=(max(1, _CHUNK_SYMBOLS // code.n), code.n), dtype=words.dtype)
        words, draws = np.concatenate([words, drawn[code._admits(drawn)]])[:rows], draws + len(drawn)
    return words, words, np.ones(rows, bool)


def _receive(
    code: Code, words: Symbols, reads: Symbols, offsets: Integers, windows: Integers | None
) -> tuple[Symbols, Symbols]:
    if code.k:
        out = code.decode_batch(reads, offsets=offsets, window=windows)
        return out.messages, out.status
    got, status = np.empty_like(words), np.empty(len(words), np.uint8)
    for i, (start, stop) in enumerate(pairwise(offsets)):
        window = None if windows is None else windows[i]
        one = code.containing(words[i]).correct_batch(reads[None, start:stop], window=window)
        got[i], status[i] = one.codewords[0], one.status[0]
    return got, status
