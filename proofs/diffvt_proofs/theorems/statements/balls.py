"""Two words of one coset whose balls share a read are equal."""

from collections.abc import Iterator
from itertools import product
from typing import Any

from diffvt_proofs.core.checks import cosets_and_windows
from diffvt_proofs.theorems.logic import And, Expr, Goal, Implies
from diffvt_proofs.theorems.semantics import Blocks, Seq, Spec, truth, unsupported
from diffvt_proofs.theorems.semantics.spec.library import same
from diffvt_proofs.theorems.semantics.spec.values import Maybe
from diffvt_proofs.theorems.semantics.symbols import each_position
from diffvt_proofs.theorems.statements import Statement, agree, window_size
from diffvt_proofs.theorems.statements.meanings import DELETION, INSERTION, Edit, claim_ball, claim_contains
from diffvt_proofs.theorems.statements.scope import margin
from diffvt_proofs.theorems.statements.statement import Hypothesis, reworded
from diffvt_spec.code import Code
from diffvt_spec.compose import Composed, Joint
from diffvt_spec.runs import Limited
from diffvt_spec.upto import SecondRow, UpTo2


class DisjointBalls(Statement):
    """Each of `meetings` is an error in u and one in v that give the same read, with the goal that u = v."""

    @classmethod
    def scope(cls, sample: Code) -> list[Hypothesis]:
        scope = super().scope(sample)
        if isinstance(sample, Composed):
            scope = reworded(scope, "P", "every P > ℓ" if margin(sample) else "every P ≥ ℓ", _wide_window)
        scope.append(Hypothesis(cosets_and_windows(sample), more=_is_a_coset))
        if isinstance(sample, UpTo2) and sample.construction != 7:
            scope.append(Hypothesis("wherever a second row of Construction 8 has k ≥ 2", more=_room))
        if isinstance(sample, SecondRow):
            scope.append(Hypothesis("wherever k ≥ 2", more=_room))
        return scope

    def state(self, sample: Code) -> None:
        spec, code = self.spec, self.code
        claim_contains(self)
        u, v = self.words = self.word("u", self.n), self.word("v", self.n)
        window = None if window_size(code) is None else self.unknowns.variable("window")
        balls = [claim_ball(self, x, window) for x in self.words]
        self.one_coset = And(alike(spec, code, u, v), alike(spec, code, v, u))
        self.runs()
        self.stage, self.meetings, unequal = "meetings", list[tuple[Edit, Edit, Goal]](), []
        for (a, first), (b, second) in product(*map(enumerate, balls)):
            if first.unknowns & second.unknowns:
                unsupported("one choice of error for two words")
            if a == b or not {first.kind, second.kind} & {DELETION, INSERTION}:
                self.meetings.append((first, second, self._meet(first, second)))
            else:
                both = And(first.condition, second.condition)
                unequal.append(Implies(both, first.read.length != second.read.length))
        self.stage = "lengths"
        self.claim("other pairs of errors give reads of different lengths", And(unequal))

    def _meet(self, first: Edit, second: Edit) -> Goal:
        one_read = each_position(lambda k: agree(first.read, second.read, k))
        equal = each_position(lambda k: agree(*self.words, k))
        name = " and ".join(dict.fromkeys((first.kind, second.kind)))
        return self.claim(name, equal, first.condition, second.condition, self.one_coset, one_read)


def alike(spec: Spec, code: Any, u: Seq, v: Seq) -> Expr:
    """Both words meet the constraint, and they have one label."""
    admitted = (truth(spec.method(code, "admits", x)) for x in (u, v))
    return And(*admitted, same(spec, spec.method(code, "label", u), spec.method(code, "label", v)))


def _wide_window(statement: Statement) -> Iterator[Expr]:
    ell, P = (vars(statement.code).get(name) for name in ("ell", "P"))
    for part in _parts(statement):
        if isinstance(part, Limited) and isinstance(ell, Maybe) and isinstance(P, Maybe):
            statement.claim("the limit is the given ℓ", Implies(ell.given, part.ell == ell.value))
            yield Implies(P.given, P.value >= part.ell + margin(statement.code))


def _is_a_coset(statement: Statement) -> Iterator[Expr]:
    spec, code = statement.spec, statement.code
    if isinstance(residues := vars(code).get("residues"), Seq):
        yield residues.length <= spec(len, spec.get(code, "moduli"))


def _room(statement: Statement) -> Iterator[Expr]:
    """Where the construction is left to its default, that must find room itself."""
    construction = vars(statement.code).get("construction")
    for part in _parts(statement):
        if isinstance(part, SecondRow):
            room = statement.spec.get(part, "k") > 0
            yield Implies(construction.given, room) if isinstance(construction, Maybe) else room


def _parts(statement: Statement) -> list[Any]:
    """The parts that stand alone, and not in a row of unknown length."""

    def listed(parts: Any) -> list[Any]:
        if isinstance(parts, Blocks):
            return [part for block in listed(parts.blocks) for part in listed(block)]
        return list(parts) if isinstance(parts, tuple) else []

    code = statement.code
    inner = statement.spec.get(code, "inner") if isinstance(code, Composed) else code
    return listed(inner.parts) if isinstance(inner, Joint) else [inner]
