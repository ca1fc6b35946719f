"""The theorem of an encoder with no parts, and its instances for the parts of a composed code."""

from functools import cached_property
from typing import Any

import z3

from diffvt_proofs.theorems.logic import And, Expr, Not, Table, Theorem, between, choose, variables_of
from diffvt_proofs.theorems.scripts.context import Context, Lemma, Library
from diffvt_proofs.theorems.scripts.encoding.filling import Encoder
from diffvt_proofs.theorems.scripts.encoding.limiter import Limiter
from diffvt_proofs.theorems.scripts.encoding.positions import Positions
from diffvt_proofs.theorems.scripts.encoding.stretches import Stretches, keeps_runs_short
from diffvt_proofs.theorems.scripts.sites import Site
from diffvt_proofs.theorems.scripts.summarised import runs
from diffvt_proofs.theorems.scripts.workbench import Workbench
from diffvt_proofs.theorems.semantics.spec.interpreter import Spec
from diffvt_proofs.theorems.semantics.spec.objects import build, values_of
from diffvt_proofs.theorems.semantics.spec.summaries import arguments_of, family
from diffvt_proofs.theorems.semantics.spec.values import Seq, Whole
from diffvt_proofs.theorems.semantics.symbols import bound, name_of
from diffvt_proofs.theorems.statements.meanings import belongs, in_range
from diffvt_spec.diff_vt import DiffVT
from diffvt_spec.runs import RunLimiter, longest_stretch
from diffvt_spec.vt import VT


def steps_of(bench: Workbench, positions: Positions | None, message: Seq) -> Encoder | Limiter:
    return Encoder(positions, message) if positions else Limiter(bench, message)


def positions_of(bench: Workbench) -> Positions | None:
    return None if isinstance(bench.code, RunLimiter) else Positions(bench)


def part_theorem(library: Library, part: Any) -> "PartTheorem":
    return library.once((PartTheorem, family(part)), lambda: PartTheorem(Workbench.general(library, part)))


class PartTheorem:
    """For all codes like a part, and any message: the encoder runs, and its output belongs to the code."""

    def __init__(self, bench: Workbench) -> None:
        self.bench, spec, code, positions = bench, bench.spec, bench.code, positions_of(bench)
        self.summary = summary = spec.summaries.encode(code)
        self.message = message = Whole(spec.get(code, "k"), summary.variables[-1])
        self._outside = outside = Spec(None, spec.unknowns, spec.summaries)
        """It sees the code as a composed code does, through the summaries."""
        self._suppose_allowed(message.table)
        self.steps = steps_of(bench, positions, message)
        self.alphabet, self.member = self.steps.prove()
        raw, self.output = self.steps.output, Whole(bench.n, summary.value(*summary.variables))
        context = bench.context.hiding_all()
        self.same = context.equal_tables(
            "the output is its summary",
            raw.table,
            self.output.table,
            lambda k: [
                self.alphabet(k),
                *(bench.library.definition(Site(x.at(k))) for x in (raw, self.output)),
            ],
        )
        self._belongs = context.show(
            "the theorem", belongs(outside, code, self.output), self.member, self.same
        )

    def _suppose_allowed(self, message: Table) -> None:
        """The coset exists, there is room, and the message has symbols. VT or plain Diff-VT needs no room."""
        bench, code, k = self.bench, self.bench.code, bound()
        stray = choose("stray", [], [k], Not(between(0, message(k), bench.q)))[0]()
        always = isinstance(code, VT) or (isinstance(code, DiffVT) and code.N is None)
        length = self._outside.get(code, "k")
        allowed = And(in_range(bench.spec, code), always or length > 0, between(0, message(stray), bench.q))
        given = bench.context.given(allowed).hiding_all()
        self.lengths = [] if isinstance(code, RunLimiter) else [bench.library.definition(Site(length))]
        room = And(in_range(bench.spec, code), always or self.message.length > 0)
        bench.know(given.show("it has a coset and room", room, *self.lengths))
        symbols = given.show_all(
            "the message is a word",
            lambda k: between(0, message(k), bench.q),
            lambda k: [given.chosen(stray, k)],
        )
        bench.learn(message, symbols)

    @cached_property
    def runs(self) -> Lemma:
        """The summary's last demand is that the output has a symbol at some position k."""
        unknowns = (k for k in variables_of(self.summary.demands[-1][1]) if name_of(k).startswith("k."))
        return runs(self.bench.context, self.summary, *map(self.alphabet, unknowns))

    def pairs(self, part: Any, message: Seq, *more: tuple[Any, Any]) -> list[tuple[Any, Any]]:
        """What makes its theorems speak of this part and message."""
        values = [*arguments_of(part), self.bench.spec.whole(message).table]
        return [*zip(self.summary.variables, values, strict=True), *more]

    def belongs(self, context: Context, part: Any, message: Seq) -> Theorem:
        pairs = self.pairs(part, message)
        return context.instances("the encoder's hypotheses hold", [self._belongs], pairs)[0]

    def keeps_runs_short(self, context: Context, code: Any, message: Seq) -> Theorem:
        """Lemma 6 for a `LimitedVT`, whose base encodes the message."""
        ell, inner_ell = z3.Ints("ell inner_ell")
        varies = "n", "q", "base", "ell", "inner_ell"
        fixed = (item for item in values_of(code).items() if item[0] not in varies)
        key = Stretches, type(code), *fixed, family(code.base)
        theorem = context.library.once(key, lambda: self._lemma_6(code, ell, inner_ell))
        pairs = self.pairs(code.base, message, (ell, code.ell), (inner_ell, code.inner_ell))
        return context.instances("the hypotheses of Lemma 6 hold", [theorem], pairs)[0]

    def _lemma_6(self, like: Any, ell: Expr, inner_ell: Expr) -> Theorem:
        bench, base, outside = self.bench, self.bench.code, self._outside
        own = {"ell": ell, "inner_ell": inner_ell, "n": base.n, "q": base.q, "base": base}
        around, before = build(type(like), **values_of(like) | own), bench.context
        assert isinstance(self.steps, Encoder)
        bench.context = before.given(And(ell >= 1, inner_ell >= 1))
        shown = Stretches(self.steps, self.message, around).prove()
        bench.context = before
        goal = keeps_runs_short(
            outside, around, Whole(outside.get(base, "k"), self.message.table), self.output
        )
        stretch = bench.library.definition(Site(outside(longest_stretch, base, inner_ell)))
        return before.hiding_all().show(
            "Lemma 6", goal, shown, self.same, self.member, stretch, *self.lengths
        )
