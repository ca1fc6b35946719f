"""The two symbols with which a shifted encoder sets the sum of y, and leaves the syndrome's residue alone."""

from collections.abc import Iterator

from diffvt_proofs.theorems.induction.deduction import Context, Lemma
from diffvt_proofs.theorems.induction.setting import Setting
from diffvt_proofs.theorems.semantics.formulas import And, If, Implies
from diffvt_proofs.theorems.semantics.theory import Fact, Term, between
from diffvt_proofs.theorems.semantics.values import Seq
from diffvt_spec.shifted import TightSVT
from diffvt_spec.words import syn


def placed(setting: Setting) -> list[Fact]:
    """Where the two checks lie. The tight code searches for them, and would stop by the centre 3P."""
    spec, code, theory, q = setting.spec, setting.code, setting.theory, setting.q
    if not isinstance(code, TightSVT):
        return []
    (low, high), search = spec.get(code, "sum_checks"), spec.searches["sum_checks"]
    found = setting.context.show(
        "step I: the search for the sum's checks ends", search.found, search.ends(2, 0)
    )
    centre, step = (spec.calls["sum_checks"].names[name] for name in ("centre", "step"))
    flip, odd = spec.get(code, "flip"), theory.rem(q, 2) == 1
    reach = If(odd, step * (q - 1), step)
    halves = setting.context.show(
        "step I: the flip adds up to q",
        If(
            odd, And(flip.at(0) == q - 1, flip.at(1) == 1), And(flip.at(0) == flip.at(1), 2 * flip.at(0) == q)
        ),
    )
    apart = setting.context.hiding(theory.quot).show(
        "step I: the sum's checks lie on both sides of a multiple of P",
        And(high == centre + reach, between(1, low, centre), centre >= code.P, centre < high),
        found,
        halves,
        setting.arithmetic.exact(step * flip.at(0), flip.at(1), reach),
        setting.arithmetic.monotone(0, search.variables[0], code.P),
        setting.arithmetic.monotone(0, q - 1, step),
    )
    return [found, halves, apart]


class SumChecks:
    def __init__(self, setting: Setting, context: Context, symbols: tuple[Term, Term], total: Term) -> None:
        """`total` is the sum of the word before the symbols are written."""
        self.setting, self.context, self.total = setting, context, total
        spec, code, q = setting.spec, setting.code, setting.q
        self.written = list(zip(spec.get(code, "sum_checks"), symbols, strict=True))
        self.symbols = context.show(
            "step IV: the sum's checks get symbols", And([between(0, symbol, q) for symbol in symbols])
        )
        self.moduli_added, facts = 2 * symbols[0] + 3 * symbols[1], list[Fact]()
        if isinstance(code, TightSVT):
            self.moduli_added, facts = self._flipped()
        balance = And(
            sum(i * symbol for i, symbol in self.written) == spec.get(code, "moduli")[0] * self.moduli_added,
            *(fact.formula for fact in facts[:1]),
        )
        self.balance = context.hiding_all().show(
            "step IV: they add a multiple of the modulus", balance, *facts
        )

    def _flipped(self) -> tuple[Term, list[Fact]]:
        """If the bit is wrong, the flip adds q times its centre to the syndrome."""
        setting, (low, first), (high, second) = self.setting, *self.written
        spec, code, q, product = setting.spec, setting.code, setting.q, setting.arithmetic.product
        wrong = setting.theory.rem(code.b - setting.theory.quot(self.total, q), 2) == 1
        flip, half, modulus = spec.get(code, "flip"), setting.theory.quot(q, 2), spec.get(code, "moduli")[0]
        written = self.context.show(
            "step IV: the flip is written if the bit is wrong",
            And(first == If(wrong, flip.at(0), 0), second == If(wrong, flip.at(1), 0)),
        )
        search = spec.searches["sum_checks"]
        multiple, step = (variable + 1 for variable in search.variables)
        centre, added = code.P * multiple, If(wrong, multiple, 0)
        return added, [
            written,
            *(product(low, first, centre - step, symbol) for symbol in (0, q - 1, half)),
            *(product(high, second, *pair) for pair in ((high, 0), (high, 1), (centre + step, half))),
            *(product(modulus, added, modulus, times) for times in (0, multiple)),
            product(q, centre, 2 * half, centre),
        ]

    def gains(self, before: Seq, after: Seq, zeros: Lemma) -> Fact:
        """What writing them adds to the syndrome and the sum. `zeros` shows that the checks were 0."""
        spec, n, written = self.setting.spec, self.setting.n, self.written
        free = self.context.show(
            "step IV: the sum's checks are free",
            And([And(between(1, i, n + 1), before.at(i - 1) == 0) for i, _ in written]),
            *(zeros(i - 1) for i, _ in written),
        )

        def gain(k: Term) -> Term:
            syndrome, total = (spec(f, after.prefix(k)) - spec(f, before.prefix(k)) for f in (syn, sum))
            weighted = sum(If(k >= i, i * symbol, 0) for i, symbol in written)
            return Implies(
                k <= n, And(syndrome == weighted, total == sum(If(k >= i, s, 0) for i, s in written))
            )

        def using(k: Term) -> Iterator[Fact]:
            product = self.setting.arithmetic.product
            yield from (product(k, after.at(k - 1), *pair) for pair in (*written, (k, before.at(k - 1))))
            yield product(k, before.at(k - 1), k, 0)

        context = self.context.knowing(free)
        gained = context.induct("step IV: what the sum's checks add", gain, using)
        return context.hiding_all().show(
            "step IV: what they add to the whole",
            And(
                spec(syn, after) == spec(syn, before) + sum(i * symbol for i, symbol in written),
                spec(sum, after) == spec(sum, before) + sum(symbol for _, symbol in written),
            ),
            gained(n),
        )

    def residue(self, total: Term) -> list[Fact]:
        """What it takes to work out the second residue of the new sum."""
        theory, exact, q, b = (
            self.setting.theory,
            self.setting.arithmetic.exact,
            self.setting.q,
            self.setting.code.b,
        )
        if not isinstance(self.setting.code, TightSVT):
            return [exact(total, q + 1, -theory.quot(b - self.total, q + 1))]
        before = theory.quot(self.total, q)
        return [
            *(exact(total, q, before + carry) for carry in (0, 1)),
            exact(theory.quot(total, q), 2, -theory.quot(b - before, 2)),
        ]
