"""Tenengolts' code (Theorem 2) and the shifted VT code (Lemma 4), from a binary code on the signature."""

from diffvt_proofs.theorems.logic import And, Expr, If, Implies, Theorem, between
from diffvt_proofs.theorems.scripts import Lemma
from diffvt_proofs.theorems.scripts.arithmetic import apart
from diffvt_proofs.theorems.scripts.balls.cases import Argument, Case, Shift, by_its_theorem
from diffvt_proofs.theorems.scripts.lemmas import weighed
from diffvt_proofs.theorems.semantics import Seq, Whole, least
from diffvt_proofs.theorems.statements import window_size
from diffvt_spec.code import Label
from diffvt_spec.shifted import Shifted
from diffvt_spec.vt import VT
from diffvt_spec.words import Word, syn


def by_signature(case: Case, binary: Argument) -> Lemma:
    """u without symbol i is v without symbol j ≥ i."""
    i, j = case.difference.start, case.difference.stop - 1
    lost = _lost_symbol(case, i, j)
    constant = case.supposing(i < j, lambda distinct: _constant(distinct, i, j, lost, binary))
    return case.conclude(lost, case.symbols, constant, lambda m: constant(m + 1))


def _lost_symbol(case: Case, i: Expr, j: Expr) -> Theorem:
    spec, n, u, v = case.bench.spec, case.bench.n, case.u, case.v

    def gap(k: Expr) -> Expr:
        first, second = (spec(sum, x.prefix(k)) for x in (u, v))
        return Implies(k <= n, first - second == If(k <= i, 0, u.at(i) - v.at(least(k - 1, j))))

    sums = case.context.induct("the difference of the sums", gap, lambda k: map(case.symbols, (k - 2, k - 1)))
    hints = case.alike, sums(n), apart(spec(sum, u), spec(sum, v), case.bench.q)
    return case.context.hiding_all().show("both lose the same symbol", u.at(i) == v.at(j), hints)


class BinarySVT(Shifted):
    """The code that Construction 4 puts on the signature. It is only a step of the proof."""

    @property
    def moduli(self) -> Label:
        return (self.P, 2)

    def label(self, x: Word) -> Label:
        return (syn(x) % self.P, sum(x) % 2)


def _equal_signatures(case: Case, i: Expr, j: Expr, alpha: Seq, beta: Seq, binary: Argument) -> Lemma:
    """Each signature loses one bit, at its word's error or just before."""
    bench, n, P = case.bench, case.bench.n, window_size(case.code)
    code = bench.spec(VT, n=n - 1) if P is None else bench.spec(BinarySVT, n=n - 1, q=2, P=P + 1)
    start = If(And(i > 0, alpha.at(i - 1) != beta.at(i - 1)), i - 1, i)
    stop = If(And(j < n - 1, alpha.at(j) != beta.at(j)), j + 1, j)
    of = code, Whole(alpha.length, alpha.table), Whole(beta.length, beta.table), Shift(1, start, stop)
    context, symbols = case.context.titled("the signatures"), lambda k: map(case.symbols, (k, k + 1, k + 2))
    return by_its_theorem(Case.shown(bench, context, of, case.alike, symbols), binary)


def _constant(case: Case, i: Expr, j: Expr, lost: Theorem, binary: Argument) -> Lemma:
    """From i to j, u is monotone and ends where it began."""
    u, (alpha, beta) = case.u, (weighed(case.bench, x) for x in (case.u, case.v))
    equal = _equal_signatures(case, i, j, alpha, beta, binary)

    def monotone(k: Expr, m: Expr) -> Expr:
        within = Implies(between(i, m, k + 1), between(u.at(i), u.at(m), u.at(k) + 1))
        slope = If(alpha.at(i) == 1, And(u.at(i) <= u.at(k), within), Implies(k > i, u.at(k) < u.at(i)))
        return Implies(between(i, k, j + 1), And(slope, alpha.at(least(k, j - 1)) == alpha.at(i)))

    along = case.context.induct(
        "u is monotone on i..j", monotone, lambda k, _: (equal(k - 1), map(case.symbols, (k - 1, k)))
    )
    return case.context.show_all(
        "u is constant between the errors",
        lambda m: Implies(between(i, m, j + 1), u.at(m) == u.at(i)),
        lambda m: (along(j, m), equal(j - 1), case.symbols(j - 1), lost),
    )
