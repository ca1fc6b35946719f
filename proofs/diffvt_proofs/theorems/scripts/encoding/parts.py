"""The theorem of an encoder with no parts, and its instances for the parts of a composed code."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

from diffvt_proofs.theorems.logic import And, Expr, Integer, Not, Theorem, between, choose, variables_of
from diffvt_proofs.theorems.scripts import Context, Lemma, Workbench, defined, once
from diffvt_proofs.theorems.scripts.encoding.filling import Encoder
from diffvt_proofs.theorems.scripts.encoding.limiter import Limiter
from diffvt_proofs.theorems.scripts.encoding.positions import Positions
from diffvt_proofs.theorems.scripts.encoding.stretches import keeps_runs_short, lemma_6
from diffvt_proofs.theorems.scripts.summarised import runs
from diffvt_proofs.theorems.semantics import Seq, Spec, Whole, arguments_of, bound, changed, family, values_of
from diffvt_proofs.theorems.statements import belongs, in_range
from diffvt_spec.diff_vt import DiffVT
from diffvt_spec.runs import RunLimiter, longest_stretch
from diffvt_spec.vt import VT


def encoder_of(bench: Workbench) -> Callable[[Seq], Any]:
    """Show what holds before there is a message. Given one, the result shows the rest."""
    has_checks = not isinstance(bench.code, RunLimiter)
    return partial(Encoder, Positions(bench)) if has_checks else partial(Limiter, bench)


def part_theorem(part: Any) -> "PartTheorem":
    return once((PartTheorem, family(part)), lambda: PartTheorem(Workbench.general(part)))


class PartTheorem:
    """For all codes like a part, and any message: the encoder runs, and its output belongs to the code."""

    def __init__(self, bench: Workbench) -> None:
        self.bench, spec, code, prove = bench, bench.spec, bench.code, encoder_of(bench)
        self.summary = summary = spec.summaries.encode(code)
        self.message = Whole(spec.get(code, "k"), summary.variables[-1])
        self._outside = Spec(None, spec.unknowns, spec.summaries)
        """It sees the code as a composed code does, through the summaries."""
        self._suppose_allowed()
        self.steps = steps = prove(self.message)
        self.output, context = Whole(bench.n, summary.value(*summary.variables)), bench.context.hiding_all()
        tables = steps.output.table, self.output.table
        self.same = context.equal_tables(
            "the output is its summary", *tables, steps.alphabet, lambda k: [defined(x(k)) for x in tables]
        )
        member = belongs(self._outside, code, self.output)
        self._belongs = context.show("the theorem", member, steps.member, self.same)

    def _suppose_allowed(self) -> None:
        """The coset exists, there is room, and the message has symbols. VT or plain Diff-VT needs no room."""
        bench, code, message, k = self.bench, self.bench.code, self.message.table, bound()

        def is_symbol(k: Expr) -> Expr:
            return between(0, message(k), bench.q)

        stray, length = choose("stray", [], [k], Not(is_symbol(k)))[0](), self._outside.get(code, "k")
        always = isinstance(code, VT) or (isinstance(code, DiffVT) and code.N is None)
        coset, room = in_range(bench.spec, code), always or self.message.length > 0
        given = bench.context.given(And(coset, always or length > 0, is_symbol(stray))).hiding_all()
        self.lengths = [] if isinstance(code, RunLimiter) else [defined(length)]
        bench.know(given.show("it has a coset and room", And(coset, room), self.lengths))
        bench.learn(message, given.show_all("the message is a word", is_symbol, partial(defined, stray)))

    @cached_property
    def runs(self) -> Lemma:
        """The summary's last demand is that the output has a symbol at some position k."""
        positions = (k for k in variables_of(self.summary.demands[-1][1]) if str(k).startswith("k."))
        return runs(self.bench.context, self.summary, map(self.steps.alphabet, positions))

    def pairs(self, part: Any, message: Seq, *more: tuple[Any, Any]) -> list[tuple[Any, Any]]:
        """What makes its theorems speak of this part and message."""
        values = [*arguments_of(part), self.bench.spec.whole(message).table]
        return [*zip(self.summary.variables, values, strict=True), *more]

    def belongs(self, context: Context, part: Any, message: Seq) -> Theorem:
        return context.instances("the encoder's hypotheses", [self._belongs], self.pairs(part, message))[0]

    def keeps_runs_short(self, context: Context, code: Any, message: Seq) -> Theorem:
        """Lemma 6 for a `LimitedVT`, whose base encodes the message."""
        ell, inner_ell, base = Integer("ell"), Integer("inner_ell"), self.bench.code
        own = {"ell": ell, "inner_ell": inner_ell, "n": base.n, "q": base.q, "base": base}
        fixed = (item for item in values_of(code).items() if item[0] not in own)
        theorem = once((self, type(code).__name__, *fixed), lambda: self._lemma_6(changed(code, **own)))
        pairs = self.pairs(code.base, message, (ell, code.ell), (inner_ell, code.inner_ell))
        return context.instances("the hypotheses of Lemma 6 hold", [theorem], pairs)[0]

    def _lemma_6(self, code: Any) -> Theorem:
        bench, outside, before = self.bench, self._outside, self.bench.context
        bench.context = before.given(And(code.ell >= 1, code.inner_ell >= 1)).titled("Lemma 6")
        shown, bench.context = lemma_6(self.steps, self.message, code), before
        message = Whole(outside.get(code.base, "k"), self.message.table)
        goal = keeps_runs_short(outside, code, message, self.output)
        hints = self.same, defined(outside(longest_stretch, code.base, code.inner_ell))
        return before.hiding_all().show("Lemma 6", goal, shown, hints, self.lengths)
