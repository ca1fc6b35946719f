"""The two symbols with which a shifted encoder sets the sum of y, and leaves the syndrome's residue alone."""

from diffvt_proofs.theorems.logic import And, Expr, If, Implies, Theorem, between
from diffvt_proofs.theorems.scripts import Context, Hint, Lemma, Workbench, defined
from diffvt_proofs.theorems.scripts.arithmetic import exact, monotone, product
from diffvt_proofs.theorems.scripts.sites import sites
from diffvt_proofs.theorems.semantics import Seq, quot, rem
from diffvt_spec.shifted import TightSVT
from diffvt_spec.words import syn


def know_their_places(bench: Workbench) -> None:
    """A shifted code's k asks for the largest check. That is the second of these two."""
    if isinstance(bench.code, TightSVT):
        bench.know(_found(bench))
    high, top = bench.spec.get(bench.code, "sum_checks")[1], bench.spec.notes["max", "k"]
    is_largest = defined(top, high).formula.parts[1].parts[0]
    above = next(site.term for site in sites(is_largest) if site.name.startswith("above."))
    hints = defined(top, high), defined(above, high)
    bench.know(bench.context.show("step I: the last check is the sum's", And(top == high, is_largest), hints))


def _found(bench: Workbench) -> Hint:
    """The tight code searches for the two checks, and would stop by the centre 3P."""
    spec, code, q, context = bench.spec, bench.code, bench.q, bench.context.titled("step I")
    (low, high), (found, turns) = spec.get(code, "sum_checks"), spec.notes["search", "sum_checks"]
    ends = defined(turns[0][0], 2, 0), defined(turns[1][0], turns[0][1])
    found = context.show("the search for the sum's checks ends", found, ends)
    centre, step = (spec.notes["call", "sum_checks"].names[name] for name in ("centre", "step"))
    (a, b), odd = map(spec.get(code, "flip").at, (0, 1)), rem(q, 2) == 1
    halves = context.show("the flip adds up to q", If(odd, And(a == q - 1, b == 1), And(a == b, 2 * a == q)))
    reach = If(odd, step * (q - 1), step)
    placed = And(high == centre + reach, between(1, low, centre), centre >= code.P, centre < high)
    hints = exact(step * a, b, reach), monotone(0, turns[0][0], code.P), monotone(0, q - 1, step)
    return found, halves, context.hiding(quot).show("they flank the centre", placed, found, halves, hints)


class SumChecks:
    def __init__(self, bench: Workbench, context: Context, symbols: tuple[Expr, Expr], total: Expr) -> None:
        """`total` is the sum of the word before the symbols are written."""
        self.bench, self.context, self.total = bench, (context := context.titled("step IV")), total
        self.written = list(zip(bench.spec.get(bench.code, "sum_checks"), symbols, strict=True))
        self.modulus = bench.spec.get(bench.code, "moduli")[0]
        self.symbols = context.show("they are symbols", And([between(0, each, bench.q) for each in symbols]))
        plain = 2 * symbols[0] + 3 * symbols[1], list[Theorem]()
        self.moduli_added, hints = self._flipped() if isinstance(bench.code, TightSVT) else plain
        adds = sum(i * symbol for i, symbol in self.written) == self.modulus * self.moduli_added
        claim = And(adds, *(fact.formula for fact in hints[:1]))
        self.balance = context.hiding_all().show("they add a multiple of the modulus", claim, hints)

    def _flipped(self) -> tuple[Expr, list[Theorem]]:
        """If the bit is wrong, the flip adds q times its centre to the syndrome."""
        spec, code, q = self.bench.spec, self.bench.code, self.bench.q
        (low, first), (high, second) = self.written
        wrong, flip, half = rem(code.b - quot(self.total, q), 2) == 1, spec.get(code, "flip"), quot(q, 2)
        written = And(first == If(wrong, flip.at(0), 0), second == If(wrong, flip.at(1), 0))
        multiple, step = (turn[0] + 1 for turn in spec.notes["search", "sum_checks"][1])
        centre, added = code.P * multiple, If(wrong, multiple, 0)
        return added, [
            self.context.show("the flip is written if the bit is wrong", written),
            *(product(low, first, centre - step, symbol) for symbol in (0, q - 1, half)),
            *(product(high, second, *pair) for pair in ((high, 0), (high, 1), (centre + step, half))),
            *(product(self.modulus, added, self.modulus, times) for times in (0, multiple)),
            product(q, centre, 2 * half, centre),
        ]

    def gains(self, before: Seq, after: Seq, zeros: Lemma) -> Hint:
        """What writing them adds to the syndrome and the sum. `zeros` shows that the checks were 0."""
        spec, n, written = self.bench.spec, self.bench.n, self.written
        free = And([And(between(1, i, n + 1), before.at(i - 1) == 0) for i, _ in written])
        free = self.context.show("the sum's checks are free", free, (zeros(i - 1) for i, _ in written))

        def gain(k: Expr) -> Expr:
            syndrome, total = (spec(f, after.prefix(k)) - spec(f, before.prefix(k)) for f in (syn, sum))
            weighted = syndrome == sum(If(k >= i, i * symbol, 0) for i, symbol in written)
            return Implies(k <= n, And(weighted, total == sum(If(k >= i, s, 0) for i, s in written)))

        def products(k: Expr) -> Hint:
            return [product(k, after.at(k - 1), *pair) for pair in (*written, (k, before.at(k - 1)))]

        return free, self.context.knowing(free).induct("what they add", gain, products)(n)

    def residue(self, total: Expr) -> Hint:
        """What it takes to work out the second residue of the new sum."""
        q, b, before = self.bench.q, self.bench.code.b, quot(self.total, self.bench.q)
        if not isinstance(self.bench.code, TightSVT):
            return exact(total, q + 1, -quot(b - self.total, q + 1))
        carries = exact(total, q, before), exact(total, q, before + 1)
        return carries, exact(quot(total, q), 2, -quot(b - before, 2))
