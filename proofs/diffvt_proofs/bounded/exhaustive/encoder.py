"""Every message, in every coset: the encoder is injective, lands in the code, and survives every error."""

from collections.abc import Callable, Iterator
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

import diffvt
from diffvt_proofs.bounded.exhaustive.blocks import free_symbols, word_at, words_from
from diffvt_proofs.bounded.exhaustive.cosets import CosetEngine, cosets
from diffvt_proofs.bounded.exhaustive.library import calls_text, difference
from diffvt_proofs.core import replay
from diffvt_proofs.core.checks import MEMBERSHIP, ROUND_TRIP, Check, power
from diffvt_proofs.core.estimates import ball_size
from diffvt_proofs.core.results import Outcome
from diffvt_proofs.core.shapes import Group, groups
from diffvt_proofs.core.trials import Trial, answer
from diffvt_proofs.symbolic.lanes import evaluate
from diffvt_proofs.usercode.functions import functions_in
from diffvt_spec.code import Code
from diffvt_spec.logic import all_of, equal
from diffvt_spec.words import Word

BLOCK_WORDS = 1 << 14


class _InputEngine(CosetEngine):
    """Shards are blocks of inputs: messages, or all words if the code has no encoder."""

    def size(self, check: Check) -> str:
        code = check.code
        return f"{code.q}^{code.k or code.n} {'messages' if code.k else 'words'} in each coset"

    def shards(self, check: Check) -> int:
        return check.code.q ** self._fixed(check.code)

    def _fixed(self, code: Code) -> int:
        length = code.k or code.n
        return length - free_symbols(code.q, length, BLOCK_WORDS)

    def _inputs(self, code: Code, shard: int) -> NDArray[Any]:
        return words_from(word_at(shard, code.q, self._fixed(code)), code.q, code.k or code.n)


class MembershipBySearch(_InputEngine):
    property = MEMBERSHIP

    def applies(self, check: Check) -> bool:
        return check.code.k > 0 and not functions_in(check) and check.decoder is None

    def _cases(self, check: Check) -> float:
        return self.coset_count(check) * power(check.code.q, check.code.k)

    def cover(self, check: Check) -> str:
        return ", ".join(filter(None, (super().cover(check), check.build and calls_text(self._cases(check)))))

    def cost(self, check: Check) -> float:
        return self.coset_count(check) * (power(check.code.q, check.code.k) * check.code.n * 2e-8 + 2e-3)

    def run(self, check: Check, shard: int) -> Outcome:
        inputs, cases = self._inputs(check.code, shard), 0
        for code in cosets(check.code, check.cosets):
            accepted = _holds(code.accepts, inputs, code.q)
            for message in map(tuple, inputs[~accepted].tolist()):
                if counterexample := replay.bad_encoding(check, code, message):
                    return Outcome(cases, counterexample)
            if not len(messages := inputs[accepted]):
                continue

            def encoded(message: Word, code: Code = code) -> Word:
                """The codeword, after a flag. Reading the message back shows that no two share a word."""
                x = code.encode(message)
                in_alphabet = all_of((symbol >= 0) & (symbol < code.q) for symbol in x)
                return (in_alphabet & code.contains(x) & equal(code.extract(x), message), *x)

            results = evaluate(encoded, messages, code.q)
            good = results[:, 0] == 1
            if not good.all():
                message = tuple(messages[good.argmin()].tolist())
                return Outcome(cases, replay.confirmed(replay.bad_encoding(check, code, message)))
            answers, scope = {"encode": (results[:, 1:],)}, self._cases(check)
            if check.build and (found := difference(check, code, messages, None, answers, scope, not cases)):
                return Outcome(cases, found)
            cases += len(messages)
        return Outcome(cases)


class RoundTripBySearch(_InputEngine):
    """The implementation recovers every encoded message and its codeword from every read in the ball."""

    property = ROUND_TRIP

    def applies(self, check: Check) -> bool:
        return check.build is not None

    def cost(self, check: Check) -> float:
        code = check.code
        inputs = power(code.q, code.k) * ball_size(code) if code.k else power(code.q, code.n)
        return self.coset_count(check) * (inputs * code.n * 2e-8 + ball_size(code) * 2e-5)

    def run(self, check: Check, shard: int) -> Outcome:
        assert check.build
        inputs, cases = self._inputs(check.code, shard), 0
        for code in cosets(check.code, check.cosets):
            impl = check.build(code)
            words = chosen = inputs[_holds(code.accepts if code.k else code.contains, inputs, code.q)]
            if code.k and len(chosen):
                words = evaluate(code.encode, chosen, code.q).astype(inputs.dtype)
            for group in groups(check.code) if len(words) else ():
                for reads in _reads(words, group, code.q):
                    good = _recovered(impl, reads, group.window, words, chosen if code.k else None)
                    if not good.all():
                        row = int(good.argmin())
                        word, read = tuple(words[row % len(words)].tolist()), tuple(reads[row].tolist())
                        known = (answer(code, read, word, word),)
                        found = Trial(code, (read,), False, group.window, known).counterexample(impl)
                        is_case = code.contains(word) and replay.reaches(code, word, read, group.window)
                        return Outcome(cases, replay.confirmed(found if is_case else None))
                    cases += len(reads)
        return Outcome(cases)


def _holds(condition: Callable[[Word], bool], words: NDArray[Any], q: int) -> NDArray[np.bool_]:
    return evaluate(lambda x: (condition(x),), words, q)[:, 0] == 1


def _reads(words: NDArray[Any], group: Group, q: int) -> Iterator[NDArray[Any]]:
    """Every error of the group applied to every word, in batches that each repeat the words in order."""
    batch = []
    for shape in group.shapes:
        new = [j for j, i in enumerate(shape) if i == 0]
        kept = words[:, [i - 1 for i in shape]]
        for symbols in product(range(q), repeat=len(new)):
            batch.append(kept.copy())
            batch[-1][:, new] = symbols
            if len(batch) * len(words) >= 4 * BLOCK_WORDS:
                yield np.concatenate(batch)
                batch = []
    if batch:
        yield np.concatenate(batch)


def _recovered(
    impl: diffvt.Code,
    reads: NDArray[Any],
    window: int | None,
    words: NDArray[Any],
    messages: NDArray[Any] | None,
) -> NDArray[np.bool_]:
    def agrees(got: NDArray[Any], status: NDArray[Any], expected: NDArray[Any]) -> NDArray[np.bool_]:
        same = got.reshape(-1, *expected.shape) == expected
        return (status != diffvt.Status.FAILED) & (same.all() or same.all(axis=2).ravel())

    corrected = impl.correct_batch(reads, window=window)
    good = agrees(corrected.codewords, corrected.status, words)
    if messages is not None:
        decoded = impl.decode_batch(reads, window=window)
        good &= agrees(decoded.messages, decoded.status, messages)
    return good
