"""The spec's encoder of one cell is the `Encoding` that the kernels' contracts speak of."""

from typing import Any, NamedTuple

import z3
from z3 import ArithRef

from diffvt_proofs.theorems.logic import And, Expr, If, Implies, Table, Theorem, between, substitute
from diffvt_proofs.theorems.scripts.context import Hints, Lemma
from diffvt_proofs.theorems.scripts.encoding.filling import Encoder
from diffvt_proofs.theorems.scripts.encoding.parts import part_theorem
from diffvt_proofs.theorems.scripts.kernels.contract import Clauses, Session
from diffvt_proofs.theorems.scripts.kernels.lemmas.encodings import greedy, listing_of
from diffvt_proofs.theorems.scripts.kernels.lemmas.errors import effect, same_label
from diffvt_proofs.theorems.scripts.kernels.lemmas.words import step
from diffvt_proofs.theorems.scripts.kernels.proof import Proof
from diffvt_proofs.theorems.semantics.spec.values import Seq
from diffvt_proofs.theorems.semantics.symbols import quot
from diffvt_proofs.theorems.statements.kernels.batches import formula_of
from diffvt_proofs.theorems.statements.kernels.cells import Cell, Checks, Each, Encoding, Word
from diffvt_proofs.theorems.statements.kernels.links import lists
from diffvt_spec.words import syn


class Linked(NamedTuple):
    label: Theorem
    """k is what the checks leave, and the `Encoding` has the label."""

    symbols: Theorem
    """At any position, the spec's word is the `Encoding`."""


def link_encoder(
    c: Clauses, steps: Encoder, proved: tuple[Lemma, Theorem], made: Encoding, ascending: Lemma, listed: Lemma
) -> Linked:
    """`proved` comes from the encoder's own proof. `listed` says that the checks list the spec's set."""
    bench, proof, cell, checks, (alphabet, member) = steps.bench, c.proof, made.cell, made.checks, proved
    spec, n, loop, positions, product = bench.spec, cell.n, steps.loop, steps.positions, c.arithmetic.product
    c.passes(ascending=ascending)
    listing = listing_of(c, checks, ascending)
    _, seen = c.lemma(greedy, cell=cell, checks=checks, encoding=made)
    context = proof.context.hiding(*positions.opaque, quot)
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
    context = context.hiding(*positions.opaque, quot, steps.spread.table)
    sums = context.induct(
        "its syndrome is the same",
        lambda k: Implies(k <= n, spec(syn, steps.spread.prefix(k)) == made.weighted.prefix(k)),
        lambda k: [
            step(c, made.weighted, k),
            spread(k - 1),
            product(k, steps.spread.at(k - 1), k, made.spread(k - 1)),
        ],
    )

    def rounds(t: Expr, k: Expr) -> Expr:
        symbol = loop.only(Seq, t).at(k) == If(k >= n - t, made.filled(k), made.spread(k))
        return Implies(
            t <= n,
            And(loop.only(ArithRef, t) == made.left(checks.rank(n - t)), Implies(between(0, k, n), symbol)),
        )

    def one_round(t: Expr, k: Expr) -> list[Theorem]:
        j, written = checks.rank(n - t), loop.only(Seq, t).at(n - t)
        same = (
            product(n - t + 1, digit, checks.at(j), made.digit(j))
            for digit in (written, steps.digit(t - 1)[1])
        )
        return [sums(n), spread(k), step(c, made, j), listed(n - t), *listing.next_to(n - t), *same]

    filled = context.induct("the checks are filled alike", rounds, one_round)
    proof.settle()
    output = Word(steps.output.table, n, cell.q)
    label, weighed = same_label(c, cell, bench.code, output, steps.output, lambda k: [alphabet(k)])
    equal = proof.context.hiding(*steps.opaque, *positions.opaque, quot).induct(
        "and the words are equal",
        lambda d: Implies(d <= n, output(n - d) == made.word(n - d)),
        lambda d: [steps.seen(n - d), weighed(n - d), filled(n, n - d), seen(n - d)],
    )
    proof.learn(made.word, lambda k: [equal(n - k), alphabet(k)])
    proof.bench.context = proof.context.hiding(*steps.opaque, *positions.opaque, quot)
    c.lemma(effect, cell=cell, change=0, read=made.word, word=output, place=-1)
    proof.settle()
    both = And(positions.k == n - checks.length, cell.label(made.word) == made.a)
    return Linked(
        proof.context.show("the encoding has the label", both, sized, label, member),
        proof.context.show_all(
            "it is the spec's", lambda k: Implies(between(0, k, n), steps.output.at(k) == made.word(k))
        ),
    )


def link_a_part(
    c: Clauses, part: Any, message: Seq, made: Encoding, given: list[Theorem], using: Hints
) -> Lemma:
    """The same as an instance, for a part whose checks are `given` as bounded, ordered and listed."""
    proof, logic, cell, theorem = c.proof, c.proof.logic, made.cell, part_theorem(c.proof.bench.library, part)
    bench, checks = theorem.bench, Checks(Table.variable("listed"), z3.Int("listed.length"), theorem.bench.n)
    own = Cell(bench.n, bench.q, cell.kind, cell.sub, 2 * bench.n if cell.sub else bench.n)
    share = Word(theorem.message.table, own.n - checks.length, own.q)
    any_made = Encoding(own, checks, share, bench.code.a)
    hypotheses = [
        checks.bounded,
        formula_of(Each(None, checks.ordered)),
        lists(bench.spec, bench.code, checks),
    ]
    bounded, ascending, listed = map(logic.assume, hypotheses)
    general_c = Clauses(Session(Proof(bench), False, c.constant), "link")
    assert isinstance(theorem.steps, Encoder)
    with general_c.proof.aside():
        general_c.proof.use(bounded)
        linked = link_encoder(
            general_c, theorem.steps, (theorem.alphabet, theorem.member), any_made, ascending, listed
        )
    more = (checks.at, made.checks.at), (checks.length, made.checks.length)
    pairs, theirs = theorem.pairs(part, message, *more), [theorem.same, *theorem.lengths, *linked]
    proof.settle()
    *facts, symbols = proof.context.instances(
        "the part is the cell", theirs, pairs, zip(hypotheses, given, strict=True)
    )
    proof.use(*facts)
    mine = Table(substitute(share.table.term, pairs))
    proof.use(proof.context.equal_tables("it gets the cell's share", mine, made.message.table, using))
    return symbols
