"""A code's `ball`, `contains` and `encode`, in terms of the cells of its grid."""

from functools import partial

from diffvt_proofs.theorems.logic import And, Expr, Goal, Implies, Theorem, between, instance
from diffvt_proofs.theorems.scripts import Hint, Lemma, Workbench, defined, facts, holds_at, logic, witnesses
from diffvt_proofs.theorems.scripts.arithmetic import doubles, exact, halves, monotone, precedes, signs
from diffvt_proofs.theorems.scripts.encoding.layouts import InPlanes, InRows
from diffvt_proofs.theorems.scripts.encoding.membership import ComposedEncoder, basic_encoder, know_the_planes
from diffvt_proofs.theorems.scripts.kernels import Clauses, Proof
from diffvt_proofs.theorems.scripts.kernels.lemmas.errors import same_label
from diffvt_proofs.theorems.scripts.kernels.links.cells import link_a_part, link_encoder
from diffvt_proofs.theorems.scripts.numerals import shifted
from diffvt_proofs.theorems.scripts.pieces import view
from diffvt_proofs.theorems.semantics import Seq, Whole, power, quot, rem, sequence
from diffvt_proofs.theorems.statements.kernels import PLANES, Place, bit, high, two_to
from diffvt_proofs.theorems.statements.kernels.links import KernelsMeanTheSpec
from diffvt_spec.compose import Composed


def link(statement: KernelsMeanTheSpec, bench: Workbench) -> None:
    bench.context = bench.context.titled("definition")
    (_composed if isinstance(bench.code, Composed) else _whole)(statement, Clauses(Proof(bench), "link"))


def _meet(c: Clauses, goal: Goal, *hints: Hint) -> None:
    """The goal may have a blank for a position."""
    shown = c.proof.context.show_all(goal.name, lambda i: instance(goal.formula, i), hints)
    c.proof.bench.theorems.append(shown)


def _take_the_checks(statement: KernelsMeanTheSpec, c: Clauses) -> list[Theorem]:
    """The cell exists, and its checks are bounded, ordered and listed."""
    exists, *given = map(c.proof.supposed, statement.goals["cells"][0].hypotheses[-4:])
    c.proof.use(exists, given[0])
    return given


def _conclude(statement: KernelsMeanTheSpec, c: Clauses, alphabet: Lemma, equal: Hint) -> None:
    for goal, hint in zip(statement.goals["cells"], ((), equal, (), (), alphabet), strict=True):
        _meet(c, goal, hint)


def _whole(statement: KernelsMeanTheSpec, c: Clauses) -> None:
    """Diff-VT or VT."""
    bench, word = c.proof.bench, statement.any_word
    bench.meet(statement, "scope", "meanings", "grid")
    with c.proof.aside():
        place = Place(statement.grid, 0, 0, word)
        label, _ = same_label(c, place.cell, bench.code, place.word, Whole(bench.n, word.table))
        for goal in statement.goals["membership"]:
            _meet(c, goal, label)
    steps = basic_encoder(statement, bench, "room")
    label, equal = link_encoder(c, steps, statement.made, _take_the_checks(statement, c))
    c.proof.use(label)
    _conclude(statement, c, steps.alphabet, equal)


def _same_bits(statement: KernelsMeanTheSpec, bench: Workbench) -> Lemma:
    """The spec's planes of a symbol are the cells'."""
    grid, planes = statement.grid, statement.grid.planes

    def doubled(e: Expr) -> Expr:
        return Implies(e <= PLANES, power(2, e) == two_to(e))

    def halved(e: Expr, s: Expr) -> Expr:
        return Implies(And(e <= PLANES, s >= 0), shifted(s, 2, e) == high(s, e))

    def same(s: Expr, plane: Expr) -> Expr:
        exists = And(between(0, s, bench.q), between(0, plane, planes))
        return Implies(exists, rem(shifted(s, 2, planes - 1 - plane), 2) == bit(s, grid.shift(plane)))

    def last_bit(s: Expr, plane: Expr) -> Hint:
        e = planes - 1 - plane
        return shifts(e, s), halves(s, e), halves(s, e + 1), exact(high(s, e), 2, high(s, e + 1))

    know_the_planes(bench)
    bench.know(bench.context.induct("the powers of 2", doubled, doubles, lambda e: doubles(e - 1))(planes))
    shifts = bench.context.induct("halving", halved, lambda e, s: (halves(s, e - 1), halves(s, e)))
    return bench.context.show_all("the spec's planes are the cells'", same, last_bit)


def _composed(statement: KernelsMeanTheSpec, c: Clauses) -> None:
    """Rows, or rows of planes."""
    proof, bench, spec, grid = c.proof, c.proof.bench, statement.spec, statement.grid
    word, row, plane = statement.any_word, statement.row, statement.plane
    inner, depth = spec.get(bench.code, "inner"), 2 if grid.in_planes else 1
    bench.learn(quot, signs)
    bench.meet(statement, "scope", "meanings")
    bench.reach(statement, len(statement.goals["grid"][0].hypotheses))
    bits = _same_bits(statement, bench) if grid.in_planes else ()
    bench.meet(statement, "grid")

    def seen(place: Place, i: Expr) -> list[Theorem]:
        """Why the spec's view has symbol i of the cell."""
        same_bit = facts(bits, place.whole(place.row + i * grid.t), place.plane)
        return [precedes(place.row, grid.t, i, bench.n), monotone(0, i, grid.t), *same_bit]

    def label(row: Expr, plane: Expr) -> Theorem:
        """Where the cell exists, the spec's label of its part is the cell's."""
        place, part = Place(grid, row, plane, word), inner
        x: Seq = Whole(bench.n, word.table)
        for index in (row, plane)[:depth]:
            part, x = spec.item(part.parts, index), view(spec, part, x, index)
        with proof.aside():
            proof.use(proof.supposed(place.exists))
            same, _ = same_label(c, place.cell, part, place.word, x, partial(seen, place))
            return logic().discharge(place.exists, same)

    # `contains` asks about one cell, chosen to be one that lacks the label if there is any.
    contained, (each_cell, some_cell) = statement.contained, statement.goals["membership"]
    rows, asked = holds_at(contained, row), witnesses(contained)
    planes = [holds_at(fact.formula, plane) for fact in rows]
    _meet(c, each_cell, label(row, plane), rows, planes)
    stray = 0 if isinstance(grid.t, int) else asked[0], asked[-1] if grid.in_planes else 0
    _meet(c, some_cell, label(*stray), defined(statement.stray[0], *asked))

    # The cell's part has encoded its share of the message, and the layouts have put that in the cell.
    encoder, place, hints = ComposedEncoder(statement, bench, "room"), statement.place, list[Hint]()
    given, part, output = _take_the_checks(statement, c), inner, statement.output
    proof.use(encoder.at(row - 1))
    for kind, index in ((InRows, row), (InPlanes, plane))[:depth]:
        (outputs,) = (layout := kind(bench, proof.context, part, output)).outputs
        hints.append(partial(layout.laid, proof.context, outputs, index))
        part, output = spec.item(part.parts, index), outputs.part(index)
    share, first = sequence(spec.origin(part, output).arguments["message"]), place.grid.offset(row)
    made, carried = statement.made, statement.message.at
    equal = link_a_part(proof, part, share, made, given, lambda i: facts(bits, carried(first + i), plane))
    hints += equal, lambda i: encoder.alphabet(row + i * grid.t), partial(seen, place)
    _conclude(statement, c, encoder.alphabet, hints)
