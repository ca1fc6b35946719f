"""The exhaustive engines find a fault that lies on one path alone."""

from dataclasses import dataclass, replace

import pytest

import diffvt
from diffvt_proofs.core.checks import EXHAUSTIVE, MATCHES, MEMBERSHIP, parameters
from diffvt_proofs.core.results import Verdict
from diffvt_proofs.run.plan import plan
from diffvt_proofs.run.runner import run


@dataclass(frozen=True, repr=False)
class WrongOnTiles(diffvt.DiffVT):
    def _correct_into(self, reads, spans, out, status):
        super()._correct_into(reads, spans, out, status)
        status[status == diffvt.Status.CLEAN] += len(reads) >= 64

    def _encode_into(self, messages, out):
        super()._encode_into(messages, out)
        out[:, 0] *= len(messages) < 64


@dataclass(frozen=True, repr=False)
class WrongOnSmallBatches(diffvt.DiffVT):
    def _decode_into(self, reads, spans, out, status):
        super()._decode_into(reads, spans, out, status)
        out[1:] *= len(reads) >= 64


@dataclass(frozen=True, repr=False)
class WrongOnFlatBatches(diffvt.DiffVT):
    def correct_batch(self, reads, *, window=None, offsets=None):
        found = super().correct_batch(reads, window=window, offsets=offsets)
        return found if offsets is None else replace(found, codewords=found.codewords[::-1])


@dataclass(frozen=True, repr=False)
class WrongOnOneWord(diffvt.DiffVT):
    def decode(self, read, *, window=None):
        return super().decode(read, window=window) * 0

    def encode(self, message):
        words = super().encode(message)
        return words if words.ndim == 2 else words[::-1]


@pytest.mark.parametrize(
    ("wrong", "prop", "call"),
    [
        (WrongOnTiles, MATCHES, "correct, on large batches"),
        (WrongOnTiles, MEMBERSHIP, "encode, on large batches"),
        (WrongOnSmallBatches, MATCHES, "decode, on small batches"),
        (WrongOnFlatBatches, MATCHES, "correct, on flat batches"),
        (WrongOnOneWord, MATCHES, "decode, on single words"),
        (WrongOnOneWord, MEMBERSHIP, "encode, on single words"),
    ],
)
def test_a_fault_on_one_kind_of_call_is_refuted(wrong, prop, call):
    (check,) = plan("diff-vt", {"n": [3], "q": [3]}, EXHAUSTIVE, [prop]).checks
    (result,) = run([replace(check, build=lambda code: wrong(**parameters(code)))], 1)
    assert (result.verdict, result.counterexample["call"]) == (Verdict.REFUTED, call)


def test_the_scope_says_which_kinds_of_call_take_every_case():
    results = run(plan("diff-vt", {"n": [3, 5, 7], "q": [3]}, EXHAUSTIVE, [MATCHES]).checks, 1)
    assert [(result.scope, result.verdict) for result in results] == [
        ("n=3, q=3, every a, every kind of call", Verdict.PROVED),
        ("n=5, q=3, every a, every kind of batch", Verdict.PROVED),
        ("n=7, q=3, every a", Verdict.PROVED),
    ]
