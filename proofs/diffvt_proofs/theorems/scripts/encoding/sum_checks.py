"""The two symbols with which a shifted encoder sets the sum of y, and leaves the syndrome's residue alone."""

from collections.abc import Iterator

from diffvt_proofs.theorems.logic import And, Expr, If, Implies, Theorem, between
from diffvt_proofs.theorems.scripts.context import Context, Lemma
from diffvt_proofs.theorems.scripts.workbench import Workbench
from diffvt_proofs.theorems.semantics.spec.values import Seq
from diffvt_proofs.theorems.semantics.symbols import quot, rem
from diffvt_spec.shifted import TightSVT
from diffvt_spec.words import syn


def placed(bench: Workbench) -> list[Theorem]:
    """Where the two checks lie. The tight code searches for them, and would stop by the centre 3P."""
    spec, code, q = bench.spec, bench.code, bench.q
    if not isinstance(code, TightSVT):
        return []
    (low, high), (found, turns) = spec.get(code, "sum_checks"), spec.notes["search", "sum_checks"]
    ends = bench.context.chosen(turns[0][0], 2, 0), bench.context.chosen(turns[1][0], turns[0][1])
    found = bench.context.show("step I: the search for the sum's checks ends", found, *ends)
    centre, step = (spec.notes["call", "sum_checks"].names[name] for name in ("centre", "step"))
    flip, odd = spec.get(code, "flip"), rem(q, 2) == 1
    reach = If(odd, step * (q - 1), step)
    halves = bench.context.show(
        "step I: the flip adds up to q",
        If(
            odd, And(flip.at(0) == q - 1, flip.at(1) == 1), And(flip.at(0) == flip.at(1), 2 * flip.at(0) == q)
        ),
    )
    apart = bench.context.hiding(quot).show(
        "step I: the sum's checks lie on both sides of a multiple of P",
        And(high == centre + reach, between(1, low, centre), centre >= code.P, centre < high),
        found,
        halves,
        bench.arithmetic.exact(step * flip.at(0), flip.at(1), reach),
        bench.arithmetic.monotone(0, turns[0][0], code.P),
        bench.arithmetic.monotone(0, q - 1, step),
    )
    return [found, halves, apart]


class SumChecks:
    def __init__(self, bench: Workbench, context: Context, symbols: tuple[Expr, Expr], total: Expr) -> None:
        """`total` is the sum of the word before the symbols are written."""
        self.bench, self.context, self.total = bench, context, total
        spec, code, q = bench.spec, bench.code, bench.q
        self.written = list(zip(spec.get(code, "sum_checks"), symbols, strict=True))
        self.symbols = context.show(
            "step IV: the sum's checks get symbols", And([between(0, symbol, q) for symbol in symbols])
        )
        self.moduli_added, facts = 2 * symbols[0] + 3 * symbols[1], list[Theorem]()
        if isinstance(code, TightSVT):
            self.moduli_added, facts = self._flipped()
        balance = And(
            sum(i * symbol for i, symbol in self.written) == spec.get(code, "moduli")[0] * self.moduli_added,
            *(fact.formula for fact in facts[:1]),
        )
        self.balance = context.hiding_all().show(
            "step IV: they add a multiple of the modulus", balance, *facts
        )

    def _flipped(self) -> tuple[Expr, list[Theorem]]:
        """If the bit is wrong, the flip adds q times its centre to the syndrome."""
        bench, (low, first), (high, second) = self.bench, *self.written
        spec, code, q, product = bench.spec, bench.code, bench.q, bench.arithmetic.product
        wrong = rem(code.b - quot(self.total, q), 2) == 1
        flip, half, modulus = spec.get(code, "flip"), quot(q, 2), spec.get(code, "moduli")[0]
        written = self.context.show(
            "step IV: the flip is written if the bit is wrong",
            And(first == If(wrong, flip.at(0), 0), second == If(wrong, flip.at(1), 0)),
        )
        multiple, step = (turn[0] + 1 for turn in spec.notes["search", "sum_checks"][1])
        centre, added = code.P * multiple, If(wrong, multiple, 0)
        return added, [
            written,
            *(product(low, first, centre - step, symbol) for symbol in (0, q - 1, half)),
            *(product(high, second, *pair) for pair in ((high, 0), (high, 1), (centre + step, half))),
            *(product(modulus, added, modulus, times) for times in (0, multiple)),
            product(q, centre, 2 * half, centre),
        ]

    def gains(self, before: Seq, after: Seq, zeros: Lemma) -> Theorem:
        """What writing them adds to the syndrome and the sum. `zeros` shows that the checks were 0."""
        spec, n, written = self.bench.spec, self.bench.n, self.written
        free = self.context.show(
            "step IV: the sum's checks are free",
            And([And(between(1, i, n + 1), before.at(i - 1) == 0) for i, _ in written]),
            *(zeros(i - 1) for i, _ in written),
        )

        def gain(k: Expr) -> Expr:
            syndrome, total = (spec(f, after.prefix(k)) - spec(f, before.prefix(k)) for f in (syn, sum))
            weighted = sum(If(k >= i, i * symbol, 0) for i, symbol in written)
            return Implies(
                k <= n, And(syndrome == weighted, total == sum(If(k >= i, s, 0) for i, s in written))
            )

        def using(k: Expr) -> Iterator[Theorem]:
            product = self.bench.arithmetic.product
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

    def residue(self, total: Expr) -> list[Theorem]:
        """What it takes to work out the second residue of the new sum."""
        exact, q, b = (self.bench.arithmetic.exact, self.bench.q, self.bench.code.b)
        if not isinstance(self.bench.code, TightSVT):
            return [exact(total, q + 1, -quot(b - self.total, q + 1))]
        before = quot(self.total, q)
        return [
            *(exact(total, q, before + carry) for carry in (0, 1)),
            exact(quot(total, q), 2, -quot(b - before, 2)),
        ]
