"""The spec's encoder of one cell is the `Encoding` that the kernels' contracts speak of."""

from typing import Any

from z3 import ArithRef

from diffvt_proofs.theorems.contracts.contract import Call
from diffvt_proofs.theorems.contracts.ghosts.encodings import Checks, Encoding, Listing, counting, greedy
from diffvt_proofs.theorems.contracts.ghosts.errors import effect, same_label
from diffvt_proofs.theorems.contracts.ghosts.words import Cell, Word
from diffvt_proofs.theorems.induction.deduction import Lemma
from diffvt_proofs.theorems.induction.encoding import citing
from diffvt_proofs.theorems.induction.encoding.citing import Proved
from diffvt_proofs.theorems.induction.encoding.filling import Encoder
from diffvt_proofs.theorems.induction.scope import requirements
from diffvt_proofs.theorems.semantics.formulas import And, If, Implies
from diffvt_proofs.theorems.semantics.theory import Fact, Term, between
from diffvt_proofs.theorems.semantics.values import Seq
from diffvt_spec.words import syn


def link_encoder(c: Call, proved: Proved, made: Encoding) -> tuple[Fact, Lemma]:
    """For the spec's message, and checks that list the spec's set: k, the label, and that the words agree."""
    setting, steps, proof, cell, checks = proved.setting, proved.steps, c.proof, made.cell, made.checks
    assert isinstance(steps, Encoder)
    spec, n, loop, positions, product = (
        setting.spec,
        cell.n,
        steps.loop,
        steps.positions,
        c.arithmetic.product,
    )
    listing = Listing(checks, *c.lemma(counting, checks=checks))
    listed = proof.assume_all(
        lambda k: Implies(between(0, k, n), positions.checks.has(k + 1) == checks.holds(k))
    )
    _, seen = c.lemma(greedy, cell=cell, checks=checks, encoding=made)
    context = proof.context.hiding(*positions.opaque, c.theory.quot)
    ranks = context.induct(
        "the set has as many members",
        lambda k: Implies(k <= n, positions.size(k) == checks.rank(k)),
        lambda k: [*listing.next_to(k - 1), *listing.at(k), listed(k - 1)],
    )
    last = *listing.at(n, checks.length), *listing.near(checks.length)
    sized = context.show(
        "k is what the checks leave",
        And(positions.k == n - checks.length, checks.rank(n) == checks.length),
        ranks(n),
        *last,
    )
    context = context.knowing(sized)
    spread = context.show_all(
        "the message is spread alike",
        lambda k: Implies(between(0, k, n), steps.spread.at(k) == made.spread(k)),
        lambda k: [ranks(k), listed(k), steps.counted(k, k), steps.counted(n, k), ranks(n)],
    )
    context = context.hiding(*positions.opaque, c.theory.quot, steps.spread.function)
    sums = context.induct(
        "its syndrome is the same",
        lambda k: Implies(k <= n, spec(syn, steps.spread.prefix(k)) == made.weighted.prefix(k)),
        lambda k: [
            made.weighted.step(k),
            spread(k - 1),
            product(k, steps.spread.at(k - 1), k, made.spread(k - 1)),
        ],
    )

    def rounds(t: Term, k: Term) -> Term:
        symbol = loop.only(Seq, t).at(k) == If(k >= n - t, made.filled(k), made.spread(k))
        return Implies(
            t <= n,
            And(loop.only(ArithRef, t) == made.left(checks.rank(n - t)), Implies(between(0, k, n), symbol)),
        )

    def one_round(t: Term, k: Term) -> list[Fact]:
        j, written = checks.rank(n - t), loop.only(Seq, t).at(n - t)
        same = (
            product(n - t + 1, digit, checks.at(j), made.digit(j))
            for digit in (written, steps._digit(t - 1)[1])
        )
        return [sums(n), spread(k), made.step(j), listed(n - t), *listing.next_to(n - t), *same]

    filled = context.induct("the checks are filled alike", rounds, one_round)
    proof.settle()
    output = Word(c.theory, "output", n, cell.q, steps.output.at)
    label, weighed = same_label(c, cell, setting.code, output, steps.output, lambda k: [proved.alphabet(k)])
    equal = proof.context.hiding(*steps.opaque, *positions.opaque, c.theory.quot).induct(
        "and the words are equal",
        lambda d: Implies(d <= n, output(n - d) == made.word(n - d)),
        lambda d: [steps.seen(n - d), weighed(n - d), filled(n, n - d), seen(n - d)],
    )
    proof.learn(made.word, lambda k: [equal(n - k), proved.alphabet(k)])
    proof.setting.context = proof.context.hiding(*steps.opaque, *positions.opaque, c.theory.quot)
    c.lemma(effect, cell=cell, change=0, read=made.word, word=output, place=-1)
    proof.settle()
    both = And(positions.k == n - checks.length, cell.label(made.word) == made.a)
    return proof.context.show(
        "the encoding has the label", both, sized, label, proved.member
    ), proof.context.show_all(
        "it is the spec's", lambda k: Implies(between(0, k, n), steps.output.at(k) == made.word(k))
    )


def cite_encoder_link(
    c: Call, part: Any, message: Seq, output: Seq, made: Encoding, using: Any
) -> tuple[Fact, Lemma]:
    """The same of a part, whose encoding of the message is the output. `made.checks` stands for its set."""
    proof, outer, cell = c.proof, c.proof.setting, made.cell
    proof.settle()
    proved = citing.theorem(outer, part)
    general = proof.setting = proved.setting
    own = Cell(general.n, general.q, cell.kind, cell.sub, 2 * general.n if cell.sub else general.n)
    checks = Checks(c, c.theory.function("check"), c.theory.variable("checks"), own.n)
    share = Word(c.theory, "share", own.n - checks.length, own.q, proved.message.at)
    link_encoder(c, proved, Encoding(c.theory, own, checks, share, general.code.a))
    proof.settle()
    proof.setting = outer
    same_cell = And(
        part.n == cell.n,
        outer.spec.get(part, "q") == cell.q,
        part.a == made.a,
        cell.period == (2 * cell.n if cell.sub else cell.n),
    )
    premise = proof.context.show("the part is the cell", And(same_cell, *requirements(c.theory, part)))
    proof.use(proof.context.cite(lambda: outer.spec.get(part, "k") == made.message.length, premise)())
    allowed = citing.cite_encoder(outer, proof.context, part, message)
    agrees = proof.context.show_all(
        "it gets the cell's share",
        lambda i: Implies(between(0, i, made.message.length), message.at(i) == made.message(i)),
        using,
    )
    label = proof.context.cite(lambda: cell.label(made.word) == made.a, allowed, agrees(0))()
    return label, proof.context.cite(
        lambda k: Implies(between(0, k, cell.n), output.at(k) == made.word(k)), allowed, agrees(0)
    )
