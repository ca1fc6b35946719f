"""The bit planes of a symbol."""

from collections.abc import Callable

from diffvt_proofs.theorems.contracts.contract import Call, contract
from diffvt_proofs.theorems.contracts.formulas import either
from diffvt_proofs.theorems.induction.deduction import Lemma
from diffvt_proofs.theorems.semantics.formulas import And, Implies
from diffvt_proofs.theorems.semantics.theory import Fact, Term, Theory, between

PLANES = 16


def _table(e: Term, entry: Callable[[int], Term]) -> Term:
    found = entry(PLANES)
    for i in reversed(range(PLANES)):
        found = either(e == i, entry(i), found)
    return found


class Bits:
    def __init__(self, theory: Theory) -> None:
        self.high, self.power = theory.function("high", 2), theory.function("two_to")
        """A symbol without its last e bits, and 2ᵉ."""

    def defined(self, s: Term, e: Term) -> Fact:
        return Fact(self.high(s, e) == _table(e, lambda i: s / (1 << i)))

    def tabulated(self, e: Term) -> Fact:
        return Fact(self.power(e) == _table(e, lambda i: 1 << i))

    def plane(self, s: Term, e: Term) -> Term:
        """Bit e of the symbol; or for e = −1, the whole symbol."""
        return (
            s if isinstance(e, int) and e < 0 else either(e < 0, s, self.high(s, e) - 2 * self.high(s, e + 1))
        )


def bits_of(c: Call) -> Bits:
    return c.proof.setting.once(Bits, lambda: Bits(c.theory))


@contract()
def halving(c: Call) -> tuple[Lemma, Lemma]:
    """Each plane takes one bit off a symbol, and 2ᵉ symbols have e planes."""
    bits = bits_of(c)
    high, power = bits.high, bits.power

    def halves(s: Term, e: Term) -> Term:
        step = Implies(e < PLANES, between(0, high(s, e) - 2 * high(s, e + 1), 2))
        ends = And(Implies(e == 0, high(s, e) == s), Implies(s < power(e), high(s, e) == 0))
        return Implies(And(s >= 0, between(0, e, PLANES + 1)), And(step, ends))

    def doubles(e: Term) -> Term:
        return And(
            Implies(between(0, e, PLANES), power(e + 1) == 2 * power(e)), Implies(e == 0, power(e) == 1)
        )

    return (
        c.ensures_all(halves, lambda s, e: [bits.defined(s, e), bits.defined(s, e + 1), bits.tabulated(e)]),
        c.ensures_all(doubles, lambda e: [bits.tabulated(e), bits.tabulated(e + 1)]),
    )
