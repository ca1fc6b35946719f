"""Lemmas 1 and 2 of the paper, and small steps that several proofs share."""

from collections.abc import Iterator
from typing import Any

from diffvt_proofs.theorems.logic import Expr, If, Implies, Theorem, between
from diffvt_proofs.theorems.scripts.context import Context, Lemma
from diffvt_proofs.theorems.scripts.workbench import Workbench
from diffvt_proofs.theorems.semantics.spec.values import Seq, either, unsupported
from diffvt_proofs.theorems.semantics.symbols import quot, rem
from diffvt_proofs.theorems.statements.lemmas import Lemma1, Lemma2, merges
from diffvt_proofs.theorems.statements.meanings import is_word
from diffvt_spec.words import diff, syn


def after_deletion(
    bench: Workbench, context: Context, long: Seq, short: Seq, i: Expr, size: int = 1
) -> Theorem:
    """Lemma 1 for the code's Γ, where the word `short` is `long` without `size` symbols from i on."""
    spec, arithmetic, q, p = bench.spec, bench.arithmetic, bench.q, getattr(bench.code, "p", 1)

    y, z = (spec(diff, word, q) for word in (long, short))
    wrapping = context.hiding(quot).learn(rem, arithmetic.near)
    plain = wrapping.show_all("Lemma 1 for Diff", lambda k: merges(y, z, q, i, size, k))
    if not hasattr(type(bench.code), "gamma"):
        return plain
    scaled = [spec.method(bench.code, "gamma", word) for word in (long, short)]

    def using(k: Expr) -> Iterator[Theorem]:
        yield plain(k)
        if isinstance(p, int) and p == 1:
            differences = z.at(k), y.at(k), *(y.at(k + offset + 1) for offset in range(size))
            yield from (
                fact for d in differences for fact in (bench.context.unfolded(d), arithmetic.near(d, q))
            )
        else:
            yield arithmetic.additive(p, y.at(i - 1), y.at(i), z.at(k), q)
            yield from (arithmetic.congruent(p, z.at(k), y.at(at), q) for at in (k, k + 1))

    return context.hiding(y.table, z.table).show_all(
        "Lemma 1 for Γ", lambda k: merges(scaled[0], scaled[1], q, i, size, k), using
    )


def lemma_1(statement: Lemma1, bench: Workbench) -> None:
    edit = statement.deletion
    bench.meet(statement, "scope", "meanings")
    bench.theorems.append(
        after_deletion(bench, bench.context.given(edit.condition), statement.x, edit.read, edit.i)
    )


def lemma_2(statement: Lemma2, bench: Workbench) -> None:
    """The syndrome telescopes to the sum of the word, up to a multiple of q, and q divides the modulus."""
    spec, n, q, x = bench.spec, bench.n, bench.q, statement.x
    bench.meet(statement, "scope", "meanings")
    bench.reach(statement, len(statement.hypotheses))
    bench.learn(rem, bench.arithmetic.near)
    y = spec.method(bench.code, "gamma", x)

    def padded(k: Expr) -> Expr:
        return either(k < n, x.at(k), 0)

    wraps = Seq(n, lambda k: If(x.at(k) < padded(k + 1), k + 1, 0))

    def using(k: Expr) -> Iterator[Theorem]:
        product, step = bench.arithmetic.product, x.at(k - 1) - padded(k)
        yield from (product(k, y.at(k - 1), k, step + more) for more in (0, q))
        before, after = (spec(sum, wraps.prefix(end)) for end in (k - 1, k))
        yield from (product(q, after, q, before + more) for more in (0, k))
        yield product(k - 1, padded(k - 1), k - 1, x.at(k - 1))

    telescoped = bench.context.induct(
        "the syndrome telescopes",
        lambda k: Implies(
            k <= n,
            spec(syn, y.prefix(k)) == spec(sum, x.prefix(k)) - k * padded(k) + q * spec(sum, wraps.prefix(k)),
        ),
        using,
    )
    total, a, (modulus,) = spec(sum, x), bench.code.a, spec.get(bench.code, "moduli")
    rows = bench.context.show("q divides the modulus", rem(modulus, q) == 0, *_rows(bench))
    w = quot(modulus, q) * quot(spec(syn, y), modulus) - spec(sum, wraps)
    facts = telescoped(n), rows, bench.arithmetic.periodic(total, a, q, w)
    bench.theorems.append(bench.context.hiding(y.table).show("Lemma 2", statement.goal.formula, *facts))


def _rows(bench: Workbench) -> list[Theorem]:
    (modulus,) = bench.spec.get(bench.code, "moduli")
    return [bench.arithmetic.exact(modulus, bench.q, w) for w in (bench.n, bench.code.N.value)]


def inverts_undiff(bench: Workbench, context: Context, y: Seq, x: Seq) -> tuple[Lemma, Lemma]:
    """Where x is the spec's Diff⁻¹ of the word y: x is a word of length n, and its Diff is y."""
    alphabet = context.show_all("the output is a word of length n", is_word(x, bench.code))
    wrapping, differences = context.learn(rem, bench.arithmetic.near), bench.spec(diff, x, bench.q)
    return alphabet, wrapping.show_all(
        "Diff inverts Diff⁻¹",
        lambda k: Implies(between(0, k, bench.n), differences.at(k) == y.at(k)),
        lambda k: [alphabet(k), alphabet(k + 1)],
    )


def weighed(bench: Workbench, x: Seq, part: Any = None) -> Seq:
    """The vector whose syndrome the label of x takes, in the bench's code or in a part."""
    spec = bench.spec
    spec.notes.pop(("call", "syn"), None)
    spec.method(part or bench.code, "label", x)
    call = spec.notes.get(("call", "syn")) or unsupported("a label with no syndrome")
    return call.arguments["x"]


def in_alphabet(bench: Workbench, context: Context, name: str, word: Seq) -> Context:
    """The context, once it has learnt that the word's symbols are in the alphabet."""
    lemma = context.show_all(
        f"{name} is a word", lambda k: Implies(between(0, k, word.length), between(0, word.at(k), bench.q))
    )
    return context.learn(word.table, lemma)
