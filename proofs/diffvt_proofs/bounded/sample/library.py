"""The compiled library, through its public calls, against the spec: an error at every place."""

from collections.abc import Iterable, Iterator
from functools import lru_cache, partial
from itertools import groupby, islice, starmap
from random import Random
from struct import Struct
from typing import Any

import numpy as np
from numpy.typing import NDArray

import diffvt
from diffvt._input import no_symbol, symbol_type
from diffvt._kernels.lanes import LANES
from diffvt_proofs.bounded.sample.cases import seeded
from diffvt_proofs.bounded.sample.shrinking import shrunk
from diffvt_proofs.core import replay
from diffvt_proofs.core.alignment import explain
from diffvt_proofs.core.calls import HUGE, SAMPLED_KINDS, CallKind, Results, windows_at
from diffvt_proofs.core.checks import MATCHES, MEMBERSHIP, ROUND_TRIP, SAMPLE, Check, Engine
from diffvt_proofs.core.failures import failure
from diffvt_proofs.core.results import Counterexample, Outcome
from diffvt_proofs.core.samples import errors_tried, sample_shapes, sample_words, window_for
from diffvt_proofs.core.shapes import Shape
from diffvt_proofs.core.trials import Answer, Trial, calls_on, suspect
from diffvt_spec.certified import Certified
from diffvt_spec.code import Code
from diffvt_spec.constrained import Constrained
from diffvt_spec.words import Word

MOST_SHAPES = 8000
FEW = 12
"""Rows that go to a slow kind of call."""


def word_count(n: int) -> int:
    """Messages for each scope, hard and random in turn. A long word has more errors, so there are fewer."""
    return 5 if n <= 150 else 3 if n <= 400 else 2


class _LibrarySample(Engine):
    method = SAMPLE

    def size(self, check: Check) -> str:
        return f"{word_count(check.code.n)} words of {check.code.n:,} symbols"

    def cost(self, check: Check) -> float:
        usual = 0.05 + check.code.n * 1e-4 + min(check.code.n, 2000) ** 2 * 2e-7
        each = 2 if self.property == MEMBERSHIP else min(check.code.n, 1000)
        return usual * max(1, check.cases / each / word_count(check.code.n))

    def cover(self, check: Check) -> str:
        return f"seed {check.seed}"

    def run(self, check: Check, shard: int) -> Outcome:
        assert check.build
        random, cases = seeded(check), 0
        for number, (coset, drawn) in enumerate(_drawn(check, random)):
            try:
                impl, message = check.build(coset), drawn if coset.k else None
                word = encoding(impl, coset, drawn) if coset.k else drawn
                count, found = self.test(impl, coset, message, word, random, number)
            except Exception as error:
                given = {"message" if coset.k else "word": list(drawn)}
                count, found = (
                    0,
                    given | {"coset": list(coset.coset), "problem": f"the library {failure(error)}"},
                )
            if found:
                return Outcome(cases, found)
            cases += count
            if number + 1 >= word_count(check.code.n) and cases >= check.cases:
                break
        return Outcome(cases)

    def test(
        self, impl: diffvt.Code, coset: Code, message: Word | None, word: Word, random: Random, number: int
    ) -> tuple[int, Counterexample | None]:
        """The number of cases, and the first failure."""
        raise NotImplementedError


class EncoderBySample(_LibrarySample):
    property = MEMBERSHIP

    def applies(self, check: Check) -> bool:
        return check.build is not None and check.code.k > 0

    def test(
        self, impl: diffvt.Code, coset: Code, message: Word | None, word: Word, random: Random, number: int
    ) -> tuple[int, Counterexample | None]:
        assert message is not None
        if not _is_encoding(coset, message, word):
            found = {"message": list(message), "word": list(word), "coset": list(coset.coset)}
            return 0, found | {
                "problem": "the encoder's output is not in the code, or does not hold the message"
            }
        other = tuple(random.choices(range(coset.q), k=coset.k))
        # Two messages in turn, so that a row which takes anything from its neighbour shows.
        rows, words = (
            np.array([*pair, pair[0]], symbol_type(coset.q))
            for pair in ((message, other), (word, encoding(impl, coset, other)))
        )
        for kind in (*SAMPLED_KINDS, *[HUGE] * _is_huge(coset, number)):
            if (b := suspect(impl, kind, "encode", rows, None, (words,))) is not None:

                def fails(message: Word, size: int, kind: CallKind = kind) -> Counterexample | None:
                    known = ({"encode": list(encoding(impl, coset, message))},) * size
                    return Trial(coset, (message,) * size, True, None, known, kind).counterexample(impl)

                batch = tuple(map(tuple, rows.tolist()))
                whole = Trial(
                    coset, batch, True, None, tuple({"encode": row} for row in words.tolist()), kind
                )
                return 0, replay.confirmed(_simplest(batch[b], fails) or whole.counterexample(impl))
        return 2, None


class RoundTripBySample(_LibrarySample):
    property = ROUND_TRIP

    def applies(self, check: Check) -> bool:
        return check.build is not None

    def cover(self, check: Check) -> str:
        return f"{errors_tried(check.code, MOST_SHAPES)}, {super().cover(check)}"

    def test(
        self, impl: diffvt.Code, coset: Code, message: Word | None, word: Word, random: Random, number: int
    ) -> tuple[int, Counterexample | None]:
        cases = 0
        for length, alike in groupby(sample_shapes(coset.errors, coset.n, random, MOST_SHAPES), len):
            placed = [(shape, w) for shape in alike if (w := window_for(coset, shape, random)) != -1]
            if not placed:
                continue
            shapes, windows = [shape for shape, _ in placed], [window for _, window in placed]
            reads = _reads(word, shapes, coset.q, random)
            window = None if coset.window_size is None else np.array(windows)
            expected = _expected(word, message, reads)
            kinds = (*SAMPLED_KINDS[:2], *SAMPLED_KINDS[2:] * (number == 1))
            for kind in (*kinds, *[HUGE] * (_is_huge(coset, number) and not cases)):
                rows = np.arange(len(reads))
                if kind in SAMPLED_KINDS[2:] and len(rows) > (few := LANES + 1 if kind.most > 2000 else FEW):
                    rows = np.array([0, *random.sample(range(1, len(rows) - 1), few - 2), len(rows) - 1])
                for call in calls_on(coset, -1)[-1:] if kind is HUGE else calls_on(coset, length):
                    wanted = tuple(part[rows] for part in expected[call])
                    if (
                        b := suspect(impl, kind, call, reads[rows], windows_at(window, rows), wanted)
                    ) is not None:
                        row = int(rows[b])
                        return cases, _lost(
                            impl, coset, message, word, reads, row, shapes[row], windows[row], kind
                        )
            if found := guess(impl, coset, reads, window, random, self.near(number)):
                return cases, found
            cases += len(reads)
        return cases, None

    def near(self, number: int) -> int:
        """How many reads of each length get a second error."""
        return 4 if number == 1 else 0


class MatchesBySample(RoundTripBySample):
    property = MATCHES
    stands_in = True

    def cover(self, check: Check) -> str:
        return super().cover(check).replace(", seed", ", reads just outside the balls, seed")

    def near(self, number: int) -> int:
        return LANES + 1

    def test(
        self, impl: diffvt.Code, coset: Code, message: Word | None, word: Word, random: Random, number: int
    ) -> tuple[int, Counterexample | None]:
        """A proof of `encoder-membership` at such a length speaks of the spec's encoder alone."""
        given = impl, coset, message, word, random, number
        found = None if message is None else EncoderBySample().test(*given)[1]
        return (0, found) if found else super().test(*given)


def _drawn(check: Check, random: Random) -> Iterator[tuple[Code, Word]]:
    """A coset and a message. Without an encoder, any admitted word, in its own coset."""
    code = check.code
    if not code.k:
        tries = (300 if code.n <= 4096 else 10) + check.cases
        for word in filter(code.admits, islice(sample_words(code.n, code.q, random), tries)):
            if (coset := code.with_coset(code.label(word))).contains(word):
                yield coset, word
        return
    for number, drawn in enumerate(sample_words(code.k, code.q, random)):
        zeros = code.k // 10 * (number == 1)  # A long run far from the start takes a large pointer to cut.
        message = (*drawn[: code.k - zeros], *[0] * zeros)
        residues = (
            modulus - 1 if number == 3 else random.randrange(modulus) for modulus in code.residue_moduli
        )
        coset = code.with_coset(tuple(residues)) if number % 2 else code
        yield coset, message


def _is_huge(coset: Code, number: int) -> bool:
    """One word goes into a batch that fills several chunks, unless each of its rows would need a search."""
    return number == 1 and 100 < coset.n <= 150 and not isinstance(coset, Certified)


def encoding(impl: diffvt.Code, coset: Code, message: Word) -> Word:
    """The spec's. But it cannot search for a certificate at such lengths, so the library chooses the salt.

    Raises `EncodeError` if the library refuses the message.
    """
    if isinstance(coset, Constrained):
        impl.encode(message)
    if isinstance(coset, Certified):
        return coset.candidate(message, coset.salt_of(tuple(impl.encode(message).tolist())))
    return coset.encode(message)


def _decoded_from(impl: diffvt.Code, coset: Code, message: Word) -> Iterable[Word]:
    """The words for which `decode` may give the message. A lenient decoder takes any salt."""
    if isinstance(coset, Certified) and not coset.strict:
        return (coset.candidate(message, salt) for salt in range(coset.tries))
    return [encoding(impl, coset, message)]


def _judge(coset: Code) -> Code:
    """The code whose `contains` stands for the coset's."""
    return coset.pool if isinstance(coset, Certified) else coset


def _is_encoding(coset: Code, message: Word, word: Word) -> bool:
    return (
        all(0 <= s < coset.q for s in word)
        and _judge(coset).contains(word)
        and coset.extract(word) == message
    )


def _reads(word: Word, shapes: list[Shape], q: int, random: Random) -> NDArray[Any]:
    """A new symbol is random, or repeats its neighbour, which makes the error hardest to place."""
    places, rng = _array(tuple(shapes)), np.random.default_rng(random.getrandbits(64))
    reads = np.array([0, *word], symbol_type(q)).take(places)
    rows, columns = np.divmod(np.flatnonzero(places == 0), max(1, places.shape[1]))
    repeats = rng.random(len(rows)) < 0.25
    reads[rows, columns] = np.where(repeats, reads[rows, columns - 1], rng.integers(q, size=len(rows)))
    return reads


def _expected(word: Word, message: Word | None, reads: NDArray[Any]) -> dict[str, Results]:
    clean = (reads == word).all(axis=1) if reads.shape[1] == len(word) else np.zeros(len(reads), bool)
    status = np.where(clean, diffvt.Status.CLEAN, diffvt.Status.CORRECTED)
    words, messages = (
        np.broadcast_to(np.array(x, reads.dtype), (len(reads), len(x))) for x in (word, message or ())
    )
    return {"correct": (words, status), "decode": (messages, status), "contains": (clean,)}


def _answer(word: Word, message: Word | None, read: Word) -> Answer:
    status = diffvt.Status(int(read != word)).name
    return {"correct": [*word, status], "decode": [*(message or ()), status], "contains": read == word}


def _lost(
    impl: diffvt.Code,
    coset: Code,
    message: Word | None,
    word: Word,
    reads: NDArray[Any],
    row: int,
    shape: Shape,
    window: int | None,
    kind: CallKind,
) -> Counterexample:
    """The same error on the simplest message and smallest batch that still fail, or else the whole batch."""
    new = reads[row].tolist()

    def fails(x: Word, size: int) -> Counterexample | None:
        sent = x if message is None else encoding(impl, coset, x)
        read = tuple(sent[i - 1] if i else symbol for i, symbol in zip(shape, new, strict=True))
        if not (_judge(coset).contains(sent) and replay.reaches(coset, sent, read, window)):
            return None
        known = (_answer(sent, message and x, read),) * size
        return Trial(coset, (read,) * size, False, window, known, kind).counterexample(impl)

    if found := _simplest(message or word, fails):
        return found
    batch = tuple(map(tuple, reads.tolist()))
    known = tuple(_answer(word, message, read) if b == row else {} for b, read in enumerate(batch))
    return replay.confirmed(Trial(coset, batch, False, window, known, kind).counterexample(impl))


def _simplest(x: Word, fails: Any) -> Counterexample | None:
    for size in (1, 2, LANES, LANES + 1):
        if found := fails(x, size):
            return shrunk(x, found, partial(fails, size=size))
    return None


def guess(
    impl: diffvt.Code, coset: Code, reads: NDArray[Any], window: Any, random: Random, count: int
) -> Counterexample | None:
    """With a second error a read may fail, with its row marked. What it gives otherwise must explain it."""
    rows = np.array(random.choices(range(len(reads)), k=count), int)
    reads, window = reads[rows], windows_at(window, rows)
    for row, read in enumerate(reads if reads.shape[1] else ()):
        i, j = (random.randrange(len(read)) for _ in range(2))
        # An exchange keeps the sum of the symbols, which any substitution would give away.
        read[j], read[i] = (read[i], read[j]) if row % 2 else (read[j], random.randrange(coset.q))
    for call in calls_on(coset, -1) if count else ():
        outputs = (kind.run(impl, call, reads, window) for kind in SAMPLED_KINDS[:2])
        listed = (enumerate(zip(*(part.tolist() for part in out), strict=True)) for out in outputs)
        for b, got, status in sorted({(b, tuple(x), s) for out in listed for b, (x, s) in out}):
            read = tuple(reads[b].tolist())
            if status == diffvt.Status.FAILED:
                is_right = set(got) == {no_symbol(coset.q)}
            elif is_right := max(got) < coset.q:
                words = [got] if call == "correct" else _decoded_from(impl, coset, got)
                fitting = (word for word in words if explain(coset.errors, word, read) is not None)
                is_right = any(map(_judge(coset).contains, fitting))
            if not is_right:
                problem = f"{call} neither fails with its row marked, nor gives what could become the read"
                shown = {"word": None, "read": list(read), "got": list(got), "coset": list(coset.coset)}
                return shown | {"problem": problem}
    return None


@lru_cache(maxsize=16)
def _array(shapes: tuple[Shape, ...]) -> NDArray[np.int32]:
    """`struct` reads Python's integers several times as fast as NumPy does."""
    packed = b"".join(starmap(Struct(f"={len(shapes[0])}i").pack, shapes))
    return np.frombuffer(packed, np.int32).reshape(len(shapes), len(shapes[0]))
