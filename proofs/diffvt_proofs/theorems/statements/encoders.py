"""Every message encodes to a word of the code."""

from diffvt_proofs.theorems.logic import And
from diffvt_proofs.theorems.semantics import sequence
from diffvt_proofs.theorems.semantics.symbols import each_position
from diffvt_proofs.theorems.statements.meanings import belongs, claim_contains, is_word
from diffvt_proofs.theorems.statements.statement import Hypothesis, Statement, each_coset, in_whole_bits
from diffvt_spec.code import Code


class EncoderMembership(Statement):
    @classmethod
    def scope(cls, sample: Code) -> list[Hypothesis]:
        room = Hypothesis("wherever k ≥ 1", more=lambda self: [self.spec.get(self.code, "k") > 0])
        return [*in_whole_bits(super().scope(sample), sample), *each_coset(sample), room]

    def state(self, sample: Code) -> None:
        spec, code = self.spec, self.code
        claim_contains(self)
        self.stage, self.message = "encoding", self.word("message", spec.get(code, "k"))
        self.output = spec.method(code, "encode", self.message)
        x = spec.whole(sequence(self.output))
        member = belongs(spec, code, x)
        self.runs()
        self.stage = "theorem"
        self.goal = self.claim("the theorem", each_position(lambda k: And(is_word(x, code)(k), member)))
