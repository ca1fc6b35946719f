"""A user's decoder, on every read in every ball; or on every read at all."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache, partial
from itertools import count, islice, product, takewhile
from math import ceil, inf, prod
from random import Random
from time import monotonic
from typing import Any

import numpy as np

from diffvt_proofs.bounded.exhaustive.blocks import words_at
from diffvt_proofs.bounded.exhaustive.labels import HOPELESS, label_seconds
from diffvt_proofs.bounded.exhaustive.members import BLOCK_READS, Members, cosets_of
from diffvt_proofs.core import replay
from diffvt_proofs.core.checks import (
    EXHAUSTIVE,
    MATCHES,
    ROUND_TRIP,
    Check,
    Engine,
    cosets_and_windows,
    power,
)
from diffvt_proofs.core.estimates import ball_size, gain
from diffvt_proofs.core.results import Outcome, Undecided
from diffvt_proofs.core.samples import few_words, sample_reads
from diffvt_proofs.core.shapes import windows
from diffvt_proofs.usercode import asking, judging, timing
from diffvt_proofs.usercode.batches import Batch, Surprise
from diffvt_proofs.usercode.codes import UserCode, as_user_code
from diffvt_proofs.usercode.cosets import OneCoset, defined
from diffvt_proofs.usercode.decoders import Decoder, gives_message
from diffvt_proofs.usercode.functions import functions_in, guarded
from diffvt_spec.code import Code
from diffvt_spec.words import Word

MAX_INPUTS = 1 << 28
"""The search holds four bytes for each."""

MAX_SHARDS = 1 << 12
TABLE = 1 << 22
"""The most reads whose owners are held at once."""

NOBODY, SEVERAL = -1, -2
SHARED = "some reads lie in two balls, so the decoder must fail on them, and cannot undo every error"

Part = Callable[[], Iterator[Batch]]


class DecoderBySearch(Engine):
    """The work is cut into parts, which the shards take in turn. A command gets a whole coset in one run."""

    property = ROUND_TRIP
    method = EXHAUSTIVE

    def applies(self, check: Check) -> bool:
        return check.decoder is not None

    def cover(self, check: Check) -> str:
        return ", ".join(filter(None, (cosets_and_windows(check.code), what_it_gives(check))))

    def size(self, check: Check) -> str:
        reads, words = timing.ball_figures(check.code)[0], as_user_code(check.code).input_text
        return f"{words} with about {reads:.3g} reads each{timing.pace(self._call_seconds(check))}"

    def cost(self, check: Check) -> float:
        code = as_user_code(check.code)
        if code.input_count > MAX_INPUTS:
            return max(code.input_count, self._cases(code, 1.0)) * 3e-5 if code.input_count > 1e12 else inf
        listing = code.input_count * (timing.send_seconds(code) if code.is_listed else label_seconds(code))
        cases = self._cases(code, timing.ball_figures(code)[0], _coset_count)
        return listing + cases * (self._call_seconds(check) + 2e-7)

    def _cases(self, code: UserCode, ball: float, cosets: Callable[[Code], float] | None = None) -> float:
        return code.input_count * ball / (prod(defined(code).moduli) if isinstance(code, OneCoset) else 1)

    def _call_seconds(self, check: Check) -> float:
        is_hopeless = as_user_code(check.code).input_count > MAX_INPUTS
        return 3e-5 if is_hopeless else decode_seconds(check.decoder, check.code)

    def shards(self, check: Check) -> int:
        """It must be the same in every process, so it rests on no call of a user's function."""
        code = as_user_code(check.code)
        cases = self._cases(code, ball_size(code) if code.errors.has_shapes else 64)
        return ceil(min(cases / BLOCK_READS, MAX_SHARDS))

    def run(self, check: Check, shard: int) -> Outcome:
        code, shards, turns = as_user_code(check.code), self.shards(check), count()
        is_command = isinstance(check.decoder, Decoder) and check.decoder.is_command
        seen, cases = dict[str, Any](), 0

        def batches() -> Iterator[Batch]:
            nonlocal cases
            for place, numbers in enumerate(cosets_of(code)):
                members = Members(code, numbers, gives_message(check.decoder))
                for part in self.parts(members, seen):
                    if (place if is_command else next(turns)) % shards == shard:
                        for batch in part():
                            cases += len(batch)
                            yield batch

        for found in asking.surprises(check.decoder, batches()):
            cases = max(0, cases - len(found.batch)) + found.row
            return Outcome(cases, judging.lost(check, found) if found.answer else _guess(check, found))
        return Outcome(cases, largest=max(map(len, cosets_of(code)), default=0), note=seen.get("note"))

    def parts(self, members: Members, seen: dict[str, Any]) -> Iterator[Part]:
        for window, start in product(windows(members.code), members.starts):
            yield partial(_in_balls, members, window, start)


class DecoderMatchesBySearch(DecoderBySearch):
    """A read gives the one codeword whose ball holds it. Any other must fail."""

    property = MATCHES

    def cover(self, check: Check) -> str:
        text, cosets = super().cover(check), cosets_and_windows(check.code).partition(",")[0]
        return text.replace(cosets, f"{cosets} with a word", 1) if check.code.moduli else text

    def size(self, check: Check) -> str:
        code = as_user_code(check.code)
        return f"{code.q}^{_longest(code)} reads in each coset{timing.pace(self._call_seconds(check))}"

    def _cases(self, code: UserCode, ball: float, cosets: Callable[[Code], float] | None = None) -> float:
        if code.is_listed or isinstance(code, OneCoset):
            number = 1.0
        else:
            number = cosets(code) if cosets else min(ball, code.input_count)
        longest = _longest(code) if cosets or code.errors.has_shapes else code.n
        return number * len(windows(code)) * power(code.q, longest) * code.q / (code.q - 1)

    def parts(self, members: Members, seen: dict[str, Any]) -> Iterator[Part]:
        code = members.code
        # Each table goes through the balls, so it should have about as many entries as they have.
        size = min(len(members.starts) * BLOCK_READS, TABLE)
        for window, length in product(windows(code), members.lengths):
            if power(code.q, length) > HOPELESS:
                raise Undecided(f"the errors can give {code.q}^{length} reads, which are too many")
            for low in range(0, code.q**length, size):
                places = range(low, min(low + size, code.q**length))
                yield partial(_of_length, members, window, length, places, seen)
        if not code.errors.has_shapes:  # A user's ball may have symbols outside the alphabet.
            yield from (partial(_in_balls, members, None, start, foreign=True) for start in members.starts)


def _in_balls(members: Members, window: int | None, start: int, foreign: bool = False) -> Iterator[Batch]:
    for reads, rows in members.reads(start, window):
        if foreign:
            kept = np.flatnonzero(((reads < 0) | (reads >= members.code.q)).any(axis=1))
        else:
            kept = np.lexsort((*reads.T[::-1], rows))
            kept = kept[
                np.append(True, (np.diff(reads[kept], axis=0) != 0).any(axis=1) | (np.diff(rows[kept]) != 0))
            ]
        if len(kept):
            yield Batch(members.code, members.member, reads[kept], window, members.table[1][rows[kept]])


def _of_length(
    members: Members, window: int | None, length: int, places: range, seen: dict[str, Any]
) -> Iterator[Batch]:
    """The reads with these indices."""
    q, owners = members.code.q, np.full(len(places), NOBODY, np.int32)
    for reads, rows in (pair for start in members.starts for pair in members.reads(start, window, length)):
        cells = reads @ q ** np.arange(length) - places.start
        inside = (cells >= 0) & (cells < len(places))
        if not members.code.errors.has_shapes:
            inside &= ((reads >= 0) & (reads < q)).all(axis=1)
        cells, rows = cells[inside].astype(np.intp), rows[inside]
        before, owners[cells] = owners[cells], rows
        owners[cells[(owners[cells] != rows) | ((before != NOBODY) & (before != rows))]] = SEVERAL
    if (owners == SEVERAL).any():
        seen["note"] = SHARED
    for low in range(0, len(places), BLOCK_READS):
        wanted = members.table[1].take(np.maximum(owners[low : low + BLOCK_READS], NOBODY), axis=0)
        yield Batch(
            members.code,
            members.member,
            _reads_at(places[low : low + BLOCK_READS], q, length),
            window,
            wanted,
        )


@lru_cache(maxsize=8)
def _reads_at(places: range, q: int, length: int) -> Any:
    return words_at(np.arange(places.start, places.stop), q, length)


def _guess(check: Check, found: Surprise) -> Any:
    """The plain definitions must agree that the answer cannot become the read, or that another can too."""
    batch, read = found.batch, found.given
    if x := judging.source(check, batch, read, found.got):
        code = as_user_code(check.code)
        cosets = (Members(code, numbers, gives_message(check.decoder)) for numbers in cosets_of(code))
        coset = next(members for members in cosets if members.member == batch.member)
        pairs = (pair for start in coset.starts for pair in coset.reads(start, batch.window, len(read)))
        rows = {row for reads, rows in pairs for row in rows[(reads == read).all(axis=1)].tolist()}
        words = [tuple(s for s in coset.table[0][row].tolist() if s >= 0) for row in rows]
        others = [y for y in words if replay.reaches(code, y, read, batch.window)]
        replay.confirmed({} if x in others and others[1:] else None)
    return judging.guessed(check, found, may_decode=False)


def what_it_gives(check: Check) -> str:
    """Against a code of the library, a decoder has the choice."""
    code = defined(check.code)
    if isinstance(code, UserCode) or not isinstance(check.decoder, Decoder):
        return ""
    return "gives the message" if check.decoder.gives_message else "gives the codeword"


@lru_cache(maxsize=8192)
def _longest(code: UserCode) -> int:
    if code.errors.has_shapes:
        return code.n + gain(code.errors)
    with suppress(Undecided):
        return guarded(_longest_read, code)
    return code.n


def _longest_read(code: UserCode) -> int:
    words = filter(None, map(code.send, islice(code.sample_inputs(Random(0)), 8)))
    return max((len(read) for sent in words for read in code.ball(sent.word)), default=code.n)


@lru_cache(maxsize=8192)
def _coset_count(code: Code) -> float:
    """Roughly."""
    if not functions_in(code) or all(code.moduli):
        return min(prod(code.moduli), power(code.q, code.n))
    with suppress(Undecided):
        return guarded(_labels_by_sample, code)
    return 1.0


def _labels_by_sample(code: UserCode) -> float:
    """If there are c labels, then one pair of words in c shares one."""
    deadline = monotonic() + 1
    words = takewhile(lambda _: monotonic() < deadline, set(few_words(code.n, code.q, 256)))
    sizes = Counter(key for key in map(code.key, words) if key is not None)
    total, alike = sizes.total(), sum(size * (size - 1) for size in sizes.values())
    return min(total * (total - 1) / alike if alike else max(1, total) ** 2, code.input_count)


@lru_cache(maxsize=8192)
def decode_seconds(decoder: Any, code: Code) -> float:
    """What one read takes. The decoder is only ever given reads that the check itself would give it."""
    if not isinstance(decoder, Decoder):
        return 3e-5
    if decoder.is_command or code.n > 100_000:  # Even a trial would take too long.
        return 1e-7 * code.n
    return timing.seconds_per_call(_decode_one, Check("", "", "", code, decoder=decoder), code) + (
        0 if decoder.is_batched else 2e-6
    )


def _decode_one(check: Check, x: Word) -> float:
    """Returns the seconds that count."""
    assert isinstance(check.decoder, Decoder)
    sent = as_user_code(check.code).send(x)
    for read, window in sample_reads(check.code, sent.word, Random(0), 1) if sent else ():
        assert sent
        return asking.seconds_per_row(check.decoder, Batch.of(check.code, sent.word, [read], window))
    return 1e-6
