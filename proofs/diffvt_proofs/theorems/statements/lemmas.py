"""Lemmas 1 and 2 of the paper."""

from diffvt_proofs.theorems.logic import And, Expr, If, Implies, between
from diffvt_proofs.theorems.semantics import Seq, rem, truth
from diffvt_proofs.theorems.semantics.symbols import each_position
from diffvt_proofs.theorems.statements.meanings import DELETION, claim_ball, claim_contains
from diffvt_proofs.theorems.statements.statement import Hypothesis, Statement, each_coset
from diffvt_spec.code import Code


def merges(y: Seq, z: Seq, q: Expr, i: Expr, size: int, k: Expr) -> Expr:
    """At k: z is y with its symbols i − 1 to i + size − 1 added up; or for i = 0, with those dropped."""
    merged = rem(sum(y.at(i + offset) for offset in range(-1, size)), q)
    expected = If(k < i - 1, y.at(k), If(k == i - 1, merged, y.at(k + size)))
    return Implies(between(0, k, z.length), And(z.at(k) == expected, y.length == z.length + size))


class Lemma1(Statement):
    """A deletion merges two neighbouring differences, or drops the first."""

    @classmethod
    def scope(cls, sample: Code) -> list[Hypothesis]:
        return [*super().scope(sample), Hypothesis("every deletion")]

    def state(self, sample: Code) -> None:
        self.stage, self.x = "meanings", self.word("x", self.n)
        self.deletion = edit = next(each for each in claim_ball(self, self.x, None) if each.kind == DELETION)
        y, z = (self.spec.method(self.code, "gamma", word) for word in (self.x, edit.read))
        self.runs()
        self.stage = "theorem"
        self.claim("Lemma 1", each_position(lambda k: merges(y, z, self.q, edit.i, 1, k)), edit.condition)


class Lemma2(Statement):
    """With p = 1, the symbols of a codeword add up to a mod q."""

    fixed = ("p",)

    @classmethod
    def scope(cls, sample: Code) -> list[Hypothesis]:
        return [*super().scope(sample), *each_coset(sample)]

    def state(self, sample: Code) -> None:
        claim_contains(self)
        self.x = self.word("x", self.n)
        contained, total = truth(self.spec.method(self.code, "contains", self.x)), self.spec(sum, self.x)
        self.runs()
        self.stage = "theorem"
        self.goal = self.claim("Lemma 2", Implies(contained, rem(total, self.q) == rem(self.code.a, self.q)))
