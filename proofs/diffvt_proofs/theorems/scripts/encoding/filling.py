"""The output of an encoder that fills check positions is in its code: VT, and Theorems 4 and 6."""

from collections.abc import Iterator

from z3 import ArithRef

from diffvt_proofs.theorems.logic import And, Expr, If, Implies, Not, Or, Theorem, between
from diffvt_proofs.theorems.scripts.context import Context, Lemma
from diffvt_proofs.theorems.scripts.encoding.positions import Positions
from diffvt_proofs.theorems.scripts.encoding.sum_checks import SumChecks
from diffvt_proofs.theorems.scripts.lemmas import in_alphabet, inverts_undiff, weighed
from diffvt_proofs.theorems.semantics.spec.values import Seq
from diffvt_proofs.theorems.semantics.symbols import quot
from diffvt_proofs.theorems.statements.meanings import belongs, is_word
from diffvt_proofs.theorems.statements.scope import inverse_of_p
from diffvt_proofs.theorems.statements.statement import agree
from diffvt_spec.logic import at_most
from diffvt_spec.shifted import DiffSVT
from diffvt_spec.words import diff, syn


class Encoder:
    def __init__(self, positions: Positions, message: Seq) -> None:
        self.positions, self.bench = positions, positions.bench
        self.spec, self.n, self.q = spec, _, _ = positions.spec, positions.n, positions.q
        self.output = spec.whole(spec.method(self.bench.code, "encode", message))
        self.calls, self.loop = (
            {name: note for (kind, name), note in spec.notes.items() if kind == "call"},
            spec.notes["loop", "top_up"],
        )
        self.spread, self.deficit = (self.calls["top_up"].arguments[name] for name in ("y", "amount"))
        self.drawn = spec.notes["draws", "spread"]
        self.filled: Seq = self.calls["top_up"].result

    @property
    def context(self) -> Context:
        return self.bench.context

    def prove(self) -> tuple[Lemma, Theorem]:
        """The output has symbols of the alphabet, and belongs to the code."""
        spread, checks = self.spread, self.positions.checks
        self._spread()
        alphabet = self.context.show_all(
            "step II: zeros at the check positions, symbols elsewhere",
            lambda k: Implies(
                between(0, k, self.n),
                And(between(0, spread.at(k), self.q), Implies(checks.has(k + 1), spread.at(k) == 0)),
            ),
        )
        self.bench.learn(spread.table, alphabet)
        context = self.context.hiding(spread.table)
        self.symbols, syndrome = self._top_up(context, self._greedy(context))
        self.opaque = [spread.table, self.loop.symbol(Seq), self.loop.symbol(ArithRef)]
        return self._output(syndrome)

    def _spread(self) -> None:
        """The message does not run out."""
        n, drawn, positions = self.n, self.drawn, self.positions

        def counted(k: Expr, earlier: Expr) -> Expr:
            free = And(between(0, earlier, k), Not(positions.checks.has(earlier + 1)))
            return And(
                drawn(k) + positions.size(k) == k, drawn(k) >= 0, Implies(free, drawn(earlier) < drawn(k))
            )

        lemma = self.context.hiding(*positions.opaque).induct(
            "step II: positions are checks or message", counted
        )
        self.bench.learn(drawn, lambda k: lemma(n, k))
        self.bench.learn(drawn, lambda k: lemma(k, k))
        self.counted = lemma

    def _greedy(self, context: Context) -> Lemma:
        """What is left of the deficit never exceeds what the lower checks can make up."""
        n, q, fillers = self.n, self.q, self.positions.fillers
        weight, capacity = fillers.weight, self.positions.capacity()

        def within(t: Expr) -> Expr:
            left = self.loop.only(ArithRef, t)
            return Implies(t <= n, And(left >= 0, left <= (q - 1) * weight(n - t), Or(t < n, left == 0)))

        def using(t: Expr) -> Iterator[Theorem]:
            arithmetic, v = self.bench.arithmetic, n - t + 1
            fits, written = self.digit(t - 1)
            yield from (
                capacity,
                fillers.lower(v),
                fillers.no_gaps(v - 1),
                arithmetic.monotone(q - 1, fits, v),
            )
            yield from (arithmetic.product(v, written, v, digit) for digit in (fits, q - 1))
            yield from (arithmetic.product(q - 1, weight(v), q - 1, weight(v - 1) + more) for more in (0, v))

        return context.induct("step IV: the rest of the deficit stays within reach", within, using)

    def digit(self, t: Expr) -> tuple[Expr, Expr]:
        """How often round t's position goes into what is left, and the symbol that this suggests."""
        fits = quot(self.loop.only(ArithRef, t), self.n - t)
        return fits, self.spec(at_most, fits, self.q - 1)

    def _top_up(self, context: Context, spent: Lemma) -> tuple[Lemma, Theorem]:
        """The filled word is a word, and its syndrome has grown by the deficit."""
        n, spec, loop, spread = self.n, self.spec, self.loop, self.spread

        def filled(t: Expr) -> Seq:
            return loop.only(Seq, t)

        def used(t: Expr) -> Expr:
            return loop.only(ArithRef, t) - loop.only(ArithRef, t + 1)

        def intact(t: Expr, k: Expr) -> Expr:
            symbol = filled(t).at(k)
            kept = Implies(Or(k < n - t, Not(self.positions.fillers.has(k + 1))), symbol == spread.at(k))
            return Implies(And(t <= n, between(0, k, n)), And(between(0, symbol, self.q), kept))

        def one_round(t: Expr, k: Expr) -> Expr:
            change = filled(t + 1).at(k) - filled(t).at(k)
            return Implies(between(0, t, n), If(k == n - 1 - t, (k + 1) * change == used(t), change == 0))

        def gain(k: Expr, t: Expr) -> Expr:
            change = spec(syn, filled(t + 1).prefix(k)) - spec(syn, filled(t).prefix(k))
            return Implies(between(0, t, n), change == If(k >= n - t, used(t), 0))

        def conserved(t: Expr) -> Expr:
            total = spec(syn, filled(t)) + loop.only(ArithRef, t)
            return Implies(t <= n, total == spec(syn, filled(0)) + loop.only(ArithRef, 0))

        symbols = context.induct(
            "step IV: it writes symbols, from the top down", intact, lambda t, k: [spent(t - 1)]
        )

        def using(t: Expr, k: Expr) -> list[Theorem]:
            change = filled(t + 1).at(k) - filled(t).at(k)
            cases = (self.bench.arithmetic.product(k + 1, change, n - t, s) for s in (0, self.digit(t)[1]))
            return [symbols(t, k), *cases]

        step = context.show_all("step IV: one round", one_round, using)
        plain = context.hiding(spread.table, loop.symbol(Seq), loop.symbol(ArithRef))
        gains = plain.induct("step IV: a round's gain in the syndrome", gain, lambda k, t: [step(t, k - 1)])
        kept = plain.induct(
            "step IV: syndrome plus deficit is constant", conserved, lambda t: [gains(n, t - 1)]
        )
        start = self._same_sums(
            plain, "step IV: it starts from step II", filled(0), spread, lambda k: symbols(0, k)
        )
        first = context.show("step IV: it starts with the deficit", loop.only(ArithRef, 0) == self.deficit)
        grown = spec(syn, filled(n)) == spec(syn, spread) + self.deficit
        syndrome = plain.show("step IV: the deficit is made up", grown, kept(n), start, spent(n), first)
        return (lambda k: symbols(n, k)), syndrome

    def _same_sums(self, context: Context, name: str, a: Seq, b: Seq, agree: Lemma) -> Theorem:
        def same(k: Expr) -> Expr:
            equal = (self.spec(f, a.prefix(k)) == self.spec(f, b.prefix(k)) for f in (syn, sum))
            return Implies(k <= self.n, And(*equal))

        return context.induct(name, same, lambda k: [agree(k - 1)])(self.n)

    def _output(self, syndrome: Theorem) -> tuple[Lemma, Theorem]:
        """The label sees the filled word, with a shifted code's two further symbols."""
        bench, spec, x, code = self.bench, self.spec, self.output, self.bench.code
        y, modulus = weighed(bench, x), spec.get(code, "moduli")[0]
        whole, facts = -quot(code.a - spec(syn, self.spread), modulus), [syndrome]
        target, context, hidden = self.loop.only(Seq, self.n), self.context.hiding(*self.opaque), [y.table]
        if isinstance(code, DiffSVT):
            copied = context.show_all("step IV: the filled word", lambda k: agree(self.filled, target, k))
            facts.append(
                self._same_sums(context, "step IV: the sum of the rest", self.filled, target, copied)
            )
            checks = SumChecks(bench, context, self.calls["sum_symbols"].result, spec(sum, self.filled))
            before, target = target, self.calls["undiff"].arguments["y"]
            facts += [
                checks.balance,
                checks.gains(before, target, self.symbols),
                *checks.residue(spec(sum, y)),
            ]
            whole, context = whole + checks.moduli_added, context.knowing(checks.symbols)
            hidden.append(target.table)
        alphabet: Lemma
        if y is x:
            alphabet = context.show_all("the output is a word", is_word(x, code), lambda k: [self.symbols(k)])
            self.seen: Lemma = context.show_all("it is the filled word", lambda k: agree(x, target, k))
        else:
            alphabet, self.seen = self._undiff(context, y, target)
        context = context.hiding(*hidden, *self.opaque)
        facts.append(self._same_sums(context, "step V: the label's sums", y, target, self.seen))
        facts.append(bench.arithmetic.exact(spec(syn, y), modulus, whole))
        return alphabet, context.show("the output is in the code", belongs(spec, code, x), *facts)

    def _undiff(self, wrapping: Context, y: Seq, target: Seq) -> tuple[Lemma, Lemma]:
        """Step V is undone by the label's own Diff or Γ, so the label sees the filled word."""
        bench, n, q, x = self.bench, self.n, self.q, self.output
        arithmetic = bench.arithmetic
        last = target if isinstance(bench.code, DiffSVT) else self.calls["scale"].result
        wrapping = wrapping.learn(self.filled.table, self.symbols)
        wrapping = in_alphabet(bench, wrapping, "step V: the input of Diff⁻¹", last)
        alphabet, undone = inverts_undiff(bench, wrapping.hiding(last.table, *self.opaque), last, x)
        differences, inverse = self.spec(diff, x, q), inverse_of_p(bench.code)
        if last is target:
            return alphabet, undone

        def using(k: Expr) -> Iterator[Theorem]:
            yield from (self.symbols(k), undone(k))
            if isinstance(inverse, int):
                yield from (arithmetic.near(word.at(k), q) for word in (target, differences))
            else:
                yield arithmetic.cancel(bench.code.p, inverse, target.at(k), differences.at(k), q)

        return alphabet, self.context.hiding(differences.table, *self.opaque).show_all(
            "step V: Γ gives the filled word back",
            lambda k: Implies(between(0, k, n), y.at(k) == target.at(k)),
            using,
        )
