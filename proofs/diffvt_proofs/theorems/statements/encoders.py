"""Every message encodes to a word of the code."""

import z3

from diffvt_proofs.theorems.logic import And
from diffvt_proofs.theorems.semantics.spec.values import sequence
from diffvt_proofs.theorems.semantics.symbols import power
from diffvt_proofs.theorems.statements.meanings import belongs, claim_contains, each_coset, is_word
from diffvt_proofs.theorems.statements.statement import Hypothesis, Statement, each_position, reworded
from diffvt_spec.code import Code
from diffvt_spec.interleaved import Planes

EXPONENT = z3.Int("exponent")


class EncoderMembership(Statement):
    @classmethod
    def scope(cls, sample: Code) -> list[Hypothesis]:
        room = Hypothesis("wherever k ≥ 1", more=lambda self: [self.spec.get(self.code, "k") > 0])
        return [*in_whole_bits(super().scope(sample), sample), *each_coset(sample), room]

    def __init__(self, sample: Code, branch: bool | None = None) -> None:
        super().__init__(sample, branch)
        spec, code = self.spec, self.code
        claim_contains(self)
        self.stage, self.message = "encoding", self.word("message", spec.get(code, "k"))
        self.output = spec.method(code, "encode", self.message)
        x = spec.whole(sequence(self.output))
        member = belongs(spec, code, x)
        self.runs()
        self.stage = "theorem"
        self.goal = self.claim("the theorem", each_position(lambda k: And(is_word(x, code)(k), member)))


def in_whole_bits(scope: list[Hypothesis], sample: Code) -> list[Hypothesis]:
    if not isinstance(sample, Planes):
        return scope
    return reworded(scope, "q", "every q = 2ʲ", lambda self: [EXPONENT >= 0, self.q == power(2, EXPONENT)])
