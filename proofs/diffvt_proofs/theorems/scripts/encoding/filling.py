"""The output of an encoder that fills check positions is in its code: VT, and Theorems 4 and 6."""

from functools import partial

from diffvt_proofs.theorems.logic import And, Expr, If, Implies, Not, Or, Theorem, between
from diffvt_proofs.theorems.scripts import Context, Hint, Lemma, unfolded
from diffvt_proofs.theorems.scripts.arithmetic import cancel, exact, monotone, near, product
from diffvt_proofs.theorems.scripts.encoding.positions import Positions
from diffvt_proofs.theorems.scripts.encoding.sum_checks import SumChecks
from diffvt_proofs.theorems.scripts.lemmas import agree_below, in_alphabet, inverts_undiff, same_sums, weighed
from diffvt_proofs.theorems.semantics import Seq, quot
from diffvt_proofs.theorems.statements import agree, belongs, inverse_of_p, is_word
from diffvt_spec.logic import at_most
from diffvt_spec.shifted import DiffSVT
from diffvt_spec.words import diff, syn


class Encoder:
    """Making one shows that the output has symbols of the `alphabet`, and is a `member` of the code."""

    def __init__(self, positions: Positions, message: Seq) -> None:
        self.positions, self.bench, spec = positions, positions.bench, positions.bench.spec
        self.output = spec.whole(spec.method(self.bench.code, "encode", message))
        self.calls = {name: note for (kind, name), note in spec.notes.items() if kind == "call"}
        self.loop, self.drawn = spec.notes["loop", "top_up"], spec.notes["draws", "spread"]
        self.spread, self.deficit = (self.calls["top_up"].arguments[name] for name in ("y", "amount"))
        self.hidden = [self.spread.table, self.loop.table, self.loop.number, *positions.hidden]
        self._spread()  # Step II puts zeros at the checks, and the message elsewhere.
        context = self.bench.context.hiding(self.spread.table)
        self.symbols, syndrome = self._top_up(context, self._greedy(context))  # Step IV makes up the deficit.
        self.alphabet, self.seen, self.member = self._output(syndrome)  # The label undoes step V.

    def _spread(self) -> None:
        """The message does not run out. `drawn(k)` counts its symbols in the first k positions."""
        bench, n, drawn, positions, y = self.bench, self.bench.n, self.drawn, self.positions, self.spread

        def counted(k: Expr, j: Expr) -> Expr:
            grows = Implies(And(between(0, j, k), Not(positions.checks.has(j + 1))), drawn(j) < drawn(k))
            return And(drawn(k) + positions.size(k) == k, drawn(k) >= 0, grows)

        def spread(k: Expr) -> Expr:
            zero = Implies(positions.checks.has(k + 1), y.at(k) == 0)
            return Implies(between(0, k, n), And(between(0, y.at(k), bench.q), zero))

        counts = bench.context.hiding(*positions.hidden).induct("step II: the message fits", counted)
        bench.learn(drawn, lambda k: (counts(n, k), counts(k, k)))
        bench.learn(y.table, bench.context.show_all("step II: zeros at the checks", spread))

    def _greedy(self, context: Context) -> Lemma:
        """What is left of the deficit never exceeds what the lower checks can make up."""
        n, q, left, fillers = self.bench.n, self.bench.q, self.loop.number, self.positions.fillers
        weight, capacity = fillers.weight, self.positions.capacity()

        def within(t: Expr) -> Expr:
            reach = And(left(t) >= 0, left(t) <= (q - 1) * weight(n - t), Or(t < n, left(t) == 0))
            return Implies(t <= n, reach)

        def one_check(t: Expr) -> Hint:
            v, (fits, written) = n - t + 1, self.digit(t - 1)
            yield capacity, unfolded(weight(v), weight(0)), fillers.no_gaps(v - 1), monotone(q - 1, fits, v)
            yield (product(v, written, v, digit) for digit in (fits, q - 1))
            yield (product(q - 1, weight(v), q - 1, weight(v - 1) + more) for more in (0, v))

        return context.induct("step IV: the rest of the deficit stays within reach", within, one_check)

    def digit(self, t: Expr) -> tuple[Expr, Expr]:
        """How often round t's position goes into what is left, and the symbol that this suggests."""
        fits = quot(self.loop.number(t), self.bench.n - t)
        return fits, self.bench.spec(at_most, fits, self.bench.q - 1)

    def _top_up(self, context: Context, spent: Lemma) -> tuple[Lemma, Theorem]:
        """The filled word is a word, and its syndrome has grown by the deficit."""
        bench, filled, left = self.bench, self.loop.items, self.loop.number
        n, spec, plain = bench.n, bench.spec, context.titled("step IV").hiding(*self.hidden)

        def intact(t: Expr, k: Expr) -> Expr:
            symbol, untouched = filled(t).at(k), Or(k < n - t, Not(self.positions.fillers.has(k + 1)))
            kept = And(between(0, symbol, bench.q), Implies(untouched, symbol == self.spread.at(k)))
            return Implies(And(t <= n, between(0, k, n)), kept)

        def change(t: Expr, k: Expr) -> Expr:
            return filled(t + 1).at(k) - filled(t).at(k)

        def one_round(t: Expr, k: Expr) -> Expr:
            pays = (k + 1) * change(t, k) == left(t) - left(t + 1)
            return Implies(between(0, t, n), If(k == n - 1 - t, pays, change(t, k) == 0))

        def products(t: Expr, k: Expr) -> Hint:
            return [product(k + 1, change(t, k), n - t, symbol) for symbol in (0, self.digit(t)[1])]

        def gain(k: Expr, t: Expr) -> Expr:
            gained = spec(syn, filled(t + 1).prefix(k)) - spec(syn, filled(t).prefix(k))
            return Implies(between(0, t, n), gained == If(k >= n - t, left(t) - left(t + 1), 0))

        def conserved(t: Expr) -> Expr:
            return Implies(t <= n, spec(syn, filled(t)) + left(t) == spec(syn, filled(0)) + left(0))

        symbols = context.induct("step IV: it writes from the top down", intact, lambda t, _: spent(t - 1))
        step = context.show_all("step IV: one round", one_round, symbols, products)
        gains = plain.induct("a round's gain in the syndrome", gain, lambda k, t: step(t, k - 1))
        kept = plain.induct("syndrome plus deficit is constant", conserved, lambda t: gains(n, t - 1))
        start = same_sums(bench, plain, "it starts from step II", filled(0), self.spread, partial(symbols, 0))
        grown = spec(syn, filled(n)) == spec(syn, self.spread) + self.deficit
        hints = kept(n), start, spent(n), unfolded(left(0))
        return partial(symbols, n), plain.show("the deficit is made up", grown, hints)

    def _output(self, syndrome: Theorem) -> tuple[Lemma, Lemma, Theorem]:
        """The label sees the filled word, with a shifted code's two further symbols."""
        bench, spec, x, code = self.bench, self.bench.spec, self.output, self.bench.code
        y, filled, target = weighed(bench, x), self.calls["top_up"].result, self.loop.items(bench.n)
        context, hidden, modulus = bench.context.hiding(*self.hidden), [y.table], spec.get(code, "moduli")[0]
        laps, hints = -quot(code.a - spec(syn, self.spread), modulus), list[Hint]([syndrome])
        if isinstance(code, DiffSVT):
            copied = context.show_all("step IV: the filled word", lambda k: agree(filled, target, k))
            hints.append(same_sums(bench, context, "step IV: the sum of the rest", filled, target, copied))
            checks = SumChecks(bench, context, self.calls["sum_symbols"].result, spec(sum, filled))
            before, target = target, self.calls["undiff"].arguments["y"]
            hints += checks.balance, checks.gains(before, target, self.symbols), checks.residue(spec(sum, y))
            laps, context = laps + checks.moduli_added, context.knowing(checks.symbols)
            hidden.append(target.table)
        if y is x:
            alphabet: Lemma = context.show_all("the output is a word", is_word(x, code), self.symbols)
            seen: Lemma = context.show_all("it is the filled word", lambda k: agree(x, target, k))
        else:
            alphabet, seen = self._undiff(context.learn(filled.table, self.symbols), y, target)
        context = context.hiding(*hidden, *self.hidden)
        sums = same_sums(bench, context, "step V: the label's sums", y, target, seen)
        hints += sums, exact(spec(syn, y), modulus, laps)
        return alphabet, seen, context.show("the output is in the code", belongs(spec, code, x), hints)

    def _undiff(self, context: Context, y: Seq, target: Seq) -> tuple[Lemma, Lemma]:
        """Step V is undone by the label's own Diff or Γ, so the label sees the filled word."""
        bench, q, inverse = self.bench, self.bench.q, inverse_of_p(self.bench.code)
        last = target if isinstance(bench.code, DiffSVT) else self.calls["scale"].result
        context, z = in_alphabet(bench, context, "step V: its input", last), bench.spec(diff, self.output, q)
        alphabet, undone = inverts_undiff(bench, context.hiding(last.table, *self.hidden), last, self.output)
        if last is target:
            return alphabet, undone

        def unscaled(k: Expr) -> Hint:
            if isinstance(inverse, int):
                return near(target.at(k), q), near(z.at(k), q)
            return cancel(bench.code.p, inverse, target.at(k), z.at(k), q)

        context, claim = bench.context.hiding(z.table, *self.hidden), agree_below(bench.n, y.at, target.at)
        return alphabet, context.show_all("Γ undoes step V", claim, self.symbols, undone, unscaled)
