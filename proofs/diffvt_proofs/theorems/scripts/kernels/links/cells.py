"""The spec's encoder of one cell is the `Encoding` that the kernels' contracts speak of."""

from typing import Any

from diffvt_proofs.theorems.logic import And, Expr, If, Implies, Integer, Table, Theorem, substitute
from diffvt_proofs.theorems.scripts import Context, Hint, Lemma, assume, unfolded
from diffvt_proofs.theorems.scripts.arithmetic import product
from diffvt_proofs.theorems.scripts.encoding.filling import Encoder
from diffvt_proofs.theorems.scripts.encoding.parts import part_theorem
from diffvt_proofs.theorems.scripts.kernels import Clauses, Proof
from diffvt_proofs.theorems.scripts.kernels.lemmas.encodings import Listing, greedy, listing_of
from diffvt_proofs.theorems.scripts.kernels.lemmas.errors import effect, same_label, same_syndrome
from diffvt_proofs.theorems.scripts.lemmas import agree_below
from diffvt_proofs.theorems.semantics import Seq, quot
from diffvt_proofs.theorems.statements.kernels import Cell, Checks, Encoding, Word
from diffvt_proofs.theorems.statements.kernels.links import listed


def link_encoder(c: Clauses, steps: Encoder, made: Encoding, given: list[Theorem]) -> list[Theorem]:
    """The checks are `given` as bounded and ordered, and as listing the spec's set.

    Then k is what they leave, the `Encoding` has the label, and at any position it is the spec's word.
    """
    proof, cell, checks, n, (bounded, ascending, lists) = c.proof, made.cell, made.checks, made.cell.n, given
    proof.use(bounded)
    c.passes(ascending=ascending)
    listing, output = listing_of(c, checks, ascending), Word(steps.output.table, n, cell.q)
    _, seen = c.lemma(greedy, cell=cell, checks=checks, encoding=made)
    sized, filled = _filled_alike(proof.context, steps, made, listing, lists)
    label, weighed = same_label(c, cell, steps.bench.code, output, steps.output, steps.alphabet)
    proof.bench.context = proof.context.hiding(*steps.hidden, quot)
    symbols = steps.seen, weighed, lambda k: filled(n, k), seen
    equal = proof.context.descend("and the words are equal", n, lambda k: output(k) == made.word(k), symbols)
    proof.learn(made.word, (equal, steps.alphabet))
    c.lemma(effect, cell=cell, change=0, read=made.word, word=output, place=-1)
    both = And(steps.positions.k == n - checks.length, cell.label(made.word) == made.a)
    labelled = proof.context.show("the encoding has the label", both, sized, label, steps.member)
    return [labelled, proof.context.show_all("it is the spec's", agree_below(n, steps.output.at, made.word))]


def _filled_alike(context: Context, steps: Encoder, made: Encoding, listing: Listing, lists: Lemma) -> Any:
    """That both have the same k, and that each round of the spec's loop writes the `Encoding`'s check."""
    n, checks, positions, loop, y = made.cell.n, made.checks, steps.positions, steps.loop, steps.spread
    context, m = context.hiding(*positions.hidden, quot), checks.length

    def rounds(t: Expr, k: Expr) -> Expr:
        symbols = agree_below(n, loop.items(t).at, lambda k: If(k >= n - t, made.filled(k), made.spread(k)))
        return Implies(t <= n, And(loop.number(t) == made.left(checks.rank(n - t)), symbols(k)))

    def one_round(t: Expr, k: Expr) -> Hint:
        j, digits = checks.rank(n - t), (loop.items(t).at(n - t), steps.digit(t - 1)[1])
        yield sums, spread(k), unfolded(made.left(j)), lists(n - t), listing.next_to(n - t)
        yield (product(n - t + 1, digit, checks.at(j), made.digit(j)) for digit in digits)

    ranks = context.induct(
        "the set has as many members",
        lambda k: Implies(k <= n, positions.size(k) == checks.rank(k)),
        lambda k: (listing.next_to(k - 1), lists(k - 1)),
    )
    sizes = And(positions.k == n - m, checks.rank(n) == m)
    sized = context.show("k is what the checks leave", sizes, ranks(n), listing.at(n, m))
    context = context.knowing(sized)
    spread = context.show_all("the message is spread alike", agree_below(n, y.at, made.spread), ranks, lists)
    context = context.hiding(*positions.hidden, quot, y.table)
    sums = same_syndrome(steps.bench.spec, context, y.prefix(n), made.weighted, spread)
    return sized, context.induct("the checks are filled alike", rounds, one_round)


def link_a_part(proof: Proof, part: Any, message: Seq, made: Encoding, given: Any, bits: Hint) -> Lemma:
    """The same as an instance, for a part of a composed code."""
    theorem, kind, sub = part_theorem(part), made.cell.kind, made.cell.sub
    bench, n, q = theorem.bench, theorem.bench.n, theorem.bench.q
    checks = Checks(Table("listed"), m := Integer("listed.length"), n)
    share, hypotheses = Word(theorem.message.table, n - m, q), listed(bench.spec, bench.code, checks)
    any_made = Encoding(Cell(n, q, kind, sub, 2 * n if sub else n), checks, share, bench.code.a)
    with (general := Proof(bench)).aside():
        linked = link_encoder(Clauses(general, "link"), theorem.steps, any_made, [*map(assume, hypotheses)])
    pairs = theorem.pairs(part, message, (checks.at, made.checks.at), (checks.length, made.checks.length))
    shown, reasons = [theorem.same, *theorem.lengths, *linked], zip(hypotheses, given, strict=True)
    *known, symbols = proof.context.instances("the part is the cell", shown, pairs, reasons)
    proof.use(known)
    mine = substitute(share.table, pairs)
    proof.use(proof.context.equal_tables("it gets the cell's share", mine, made.message.table, bits))
    return symbols
