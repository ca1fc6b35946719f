"""The two words of a case, for a code whose label is made from Syn(y) and perhaps the sum of y.

For a binary VT code, y is the word. For the differential codes it is Diff of the word, or Γ.
"""

from dataclasses import dataclass, replace

from diffvt_proofs.theorems.induction.balls.cases import Case
from diffvt_proofs.theorems.induction.deduction import Context, Lemma
from diffvt_proofs.theorems.induction.lemmas import in_alphabet, weighed
from diffvt_proofs.theorems.induction.meanings import window_size
from diffvt_proofs.theorems.induction.setting import Setting
from diffvt_proofs.theorems.semantics.formulas import And, If, Implies
from diffvt_proofs.theorems.semantics.theory import Fact, Term, between
from diffvt_proofs.theorems.semantics.values import Seq
from diffvt_spec.words import syn


@dataclass(frozen=True)
class Side:
    name: str
    x: Seq
    y: Seq


def labelled(setting: Setting, name: str, x: Seq) -> Side:
    return Side(name, x, weighed(setting, x))


class Pair:
    def __init__(self, case: Case) -> None:
        self.setting = setting = case.setting
        self.case = replace(case, context=case.context.knowing())
        self.sides = u, v = labelled(setting, "u", case.u), labelled(setting, "v", case.v)
        self.differential = u.y is not u.x
        self.unit = setting.q if self.differential else 1
        """What an error takes from the sum of y, if it takes anything and is not at the start."""
        for side in self.sides if self.differential else ():
            in_alphabet(setting, self.case.context, f"y({side.name})", side.y)
        self.P = window_size(setting.code)
        self.modulus = setting.spec.get(setting.code, "moduli")[0]
        self.syndromes = a, b = self.syn(u.y, setting.n), self.syn(v.y, setting.n)
        reach = setting.q * (setting.n if self.P is None else self.P) if self.differential else self.modulus
        self.close = And(a - b < reach, b - a < reach)
        self._wide = case.context.show("the modulus is large enough", self.modulus >= reach)

    def syn(self, y: Seq, k: Term) -> Term:
        return self.setting.spec(syn, y.prefix(k))

    def sum(self, y: Seq, k: Term) -> Term:
        return self.setting.spec(sum, y.prefix(k))

    def equal_syndromes(self, context: Context, *close: Fact) -> Fact:
        a, b = self.syndromes
        apart = self.setting.arithmetic.apart(a, b, self.modulus)
        return context.show("the syndromes are equal", a == b, self.case.alike, *close, self._wide, apart)

    def one_carry(self, context: Context) -> Fact:
        """A shifted code's second residue tells two sums apart if they differ by a carry."""
        setting, unit = self.setting, self.unit
        a, b = (self.sum(side.y, setting.n) for side in self.sides)
        arithmetic = setting.arithmetic
        hints = arithmetic.flips(a, b, unit), arithmetic.flips(b, a, unit), arithmetic.apart(a, b, unit + 1)
        context = context.hiding(setting.theory.quot, *(side.y.function for side in self.sides))
        goal = And(a != b + unit, b != a + unit)
        return context.show("the sums are not a carry apart", goal, self.case.alike, *hints)


def substitutions(case: Case) -> Lemma:
    """Words of a binary VT code that differ in at most two places."""
    pair, n, i, j = Pair(case), case.setting.n, case.difference.i, case.difference.j
    (u, v), context = pair.sides, pair.case.context

    def gap(k: Term) -> Term:
        first, second = (If(between(0, at, k), (at + 1) * (u.y.at(at) - v.y.at(at)), 0) for at in (i, j))
        return Implies(k <= n, pair.syn(u.y, k) - pair.syn(v.y, k) == first + If(i == j, 0, second))

    total = context.induct("the difference of the syndromes", gap, lambda k: [case.symbols(k - 1)])(n)
    equal = pair.equal_syndromes(context, context.show("the syndromes are close", pair.close, total))
    return case.conclude(lambda m: [total, equal, case.symbols(m)])
