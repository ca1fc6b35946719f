"""The two words of a case, for a code whose label is made from Syn(y) and perhaps the sum of y.

For a binary VT code, y is the word. For the differential codes it is Diff of the word, or Γ.
"""

from dataclasses import dataclass, replace

from diffvt_proofs.theorems.logic import And, Expr, Theorem
from diffvt_proofs.theorems.scripts.balls.cases import Case
from diffvt_proofs.theorems.scripts.context import Context
from diffvt_proofs.theorems.scripts.lemmas import in_alphabet, weighed
from diffvt_proofs.theorems.scripts.workbench import Workbench
from diffvt_proofs.theorems.semantics.spec.values import Seq
from diffvt_proofs.theorems.semantics.symbols import quot
from diffvt_proofs.theorems.statements.meanings import window_size
from diffvt_spec.words import syn


@dataclass(frozen=True)
class Side:
    name: str
    x: Seq
    y: Seq


def labelled(bench: Workbench, name: str, x: Seq) -> Side:
    return Side(name, x, weighed(bench, x))


class Pair:
    def __init__(self, case: Case) -> None:
        self.bench = bench = case.bench
        self.sides = u, v = labelled(bench, "u", case.u), labelled(bench, "v", case.v)
        self.differential = u.y is not u.x
        self.unit = bench.q if self.differential else 1
        """What an error takes from the sum of y, if it takes anything and is not at the start."""
        for side in self.sides if self.differential else ():
            case = replace(case, context=in_alphabet(bench, case.context, f"y({side.name})", side.y))
        self.case = case
        self.P = window_size(bench.code)
        self.modulus = bench.spec.get(bench.code, "moduli")[0]
        self.syndromes = a, b = self.syn(u.y, bench.n), self.syn(v.y, bench.n)
        reach = bench.q * (bench.n if self.P is None else self.P) if self.differential else self.modulus
        self.close = And(a - b < reach, b - a < reach)
        self._wide = case.context.show("the modulus is large enough", self.modulus >= reach)

    def syn(self, y: Seq, k: Expr) -> Expr:
        return self.bench.spec(syn, y.prefix(k))

    def sum(self, y: Seq, k: Expr) -> Expr:
        return self.bench.spec(sum, y.prefix(k))

    def equal_syndromes(self, context: Context, *close: Theorem) -> Theorem:
        a, b = self.syndromes
        apart = self.bench.arithmetic.apart(a, b, self.modulus)
        return context.show("the syndromes are equal", a == b, self.case.alike, *close, self._wide, apart)

    def one_carry(self, context: Context) -> Theorem:
        """A shifted code's second residue tells two sums apart if they differ by a carry."""
        bench, unit = self.bench, self.unit
        a, b = (self.sum(side.y, bench.n) for side in self.sides)
        arithmetic = bench.arithmetic
        hints = arithmetic.flips(a, b, unit), arithmetic.flips(b, a, unit), arithmetic.apart(a, b, unit + 1)
        context = context.hiding(quot, *(side.y.table for side in self.sides))
        goal = And(a != b + unit, b != a + unit)
        return context.show("the sums are not a carry apart", goal, self.case.alike, *hints)
