"""Lemmas 1 and 2 of the paper, and small steps that several proofs share."""

from typing import Any

from diffvt_proofs.theorems.logic import And, Expr, If, Implies, Theorem, between
from diffvt_proofs.theorems.scripts import Context, Hint, Lemma, Workbench, unfolded
from diffvt_proofs.theorems.scripts.arithmetic import additive, exact, near, periodic, product
from diffvt_proofs.theorems.semantics import Seq, either, quot, rem, unsupported
from diffvt_proofs.theorems.statements import is_word
from diffvt_proofs.theorems.statements.lemmas import Lemma1, Lemma2, merges
from diffvt_spec.words import diff, syn


def after_deletion(bench: Workbench, context: Context, long: Seq, short: Seq, i: Expr, size: int) -> Theorem:
    """Lemma 1 for the code's Γ, where the word `short` is `long` without `size` symbols from i on."""
    spec, q, p = bench.spec, bench.q, getattr(bench.code, "p", 1)
    y, z = (spec(diff, word, q) for word in (long, short))
    wrapping = context.hiding(quot).learn(rem, near)
    unscaled = wrapping.show_all("Lemma 1 for Diff", lambda k: merges(y, z, q, i, size, k))
    if not hasattr(bench.code, "gamma"):
        return unscaled

    def scaling(k: Expr) -> Hint:
        if isinstance(p, int) and p == 1:
            return [(unfolded(d), near(d, q)) for d in (z.at(k), *(y.at(k + j) for j in range(size + 1)))]
        return additive(p, y.at(i - 1), y.at(i), z.at(k), q)

    old, new = (spec.method(bench.code, "gamma", word) for word in (long, short))
    context = context.hiding(y.table, z.table)
    return context.show_all("Lemma 1 for Γ", lambda k: merges(old, new, q, i, size, k), unscaled, scaling)


def lemma_1(statement: Lemma1, bench: Workbench) -> None:
    bench.meet(statement, "scope", "meanings")
    edit, context = statement.deletion, bench.context.given(statement.deletion.condition)
    bench.theorems.append(after_deletion(bench, context, statement.x, edit.read, edit.i, 1))


def lemma_2(statement: Lemma2, bench: Workbench) -> None:
    """The syndrome telescopes to the sum of the word, up to a multiple of q, and q divides the modulus."""
    spec, code, n, q, x = bench.spec, bench.code, bench.n, bench.q, statement.x
    bench.meet(statement, "scope", "meanings")
    context, y = bench.context.learn(rem, near), spec.method(code, "gamma", x)
    (modulus,) = spec.get(code, "moduli")

    def padded(k: Expr) -> Expr:
        return either(k < n, x.at(k), 0)

    def ascents(end: Expr) -> Expr:
        return spec(sum, Seq(end, lambda k: If(x.at(k) < padded(k + 1), k + 1, 0)))

    def telescopes(k: Expr) -> Expr:
        total = spec(sum, x.prefix(k)) - k * padded(k) + q * ascents(k)
        return Implies(k <= n, spec(syn, y.prefix(k)) == total)

    def products(k: Expr) -> Hint:
        yield (product(k, y.at(k - 1), k, x.at(k - 1) - padded(k) + more) for more in (0, q))
        yield (product(q, ascents(k), q, ascents(k - 1) + more) for more in (0, k))

    telescoped = context.induct("the syndrome telescopes", telescopes, products)(n)
    periods = [exact(modulus, q, w) for w in (n, code.N.value)]
    divides = context.show("q divides the modulus", rem(modulus, q) == 0, periods)
    multiple = periodic(spec(sum, x), code.a, q, quot(modulus, q) * quot(spec(syn, y), modulus) - ascents(n))
    context = context.hiding(y.table)
    bench.theorems.append(context.show("Lemma 2", statement.goal.formula, telescoped, divides, multiple))


def inverts_undiff(bench: Workbench, context: Context, y: Seq, x: Seq) -> tuple[Lemma, Lemma]:
    """Where x is the spec's Diff⁻¹ of the word y: x is a word of length n, and its Diff is y."""
    alphabet = context.show_all("the output is a word of length n", is_word(x, bench.code))
    claim = agree_below(bench.n, bench.spec(diff, x, bench.q).at, y.at)
    return alphabet, context.learn(rem, near).show_all("Diff inverts Diff⁻¹", claim, alphabet)


def agree_below(end: Expr, a: Any, b: Any) -> Any:
    """As a claim about every k: two functions agree on 0..end − 1."""
    return lambda k: Implies(between(0, k, end), a(k) == b(k))


def same_sums(bench: Workbench, context: Context, name: str, a: Seq, b: Seq, agree: Lemma) -> Theorem:
    """Two words that agree at every position have one syndrome and one sum."""

    def same(k: Expr) -> Expr:
        equal = [bench.spec(f, a.prefix(k)) == bench.spec(f, b.prefix(k)) for f in (syn, sum)]
        return Implies(k <= bench.n, And(equal))

    return context.induct(name, same, lambda k: agree(k - 1))(bench.n)


def weighed(bench: Workbench, x: Seq, part: Any = None) -> Seq:
    """The vector whose syndrome the label of x takes, in the bench's code or in a part."""
    bench.spec.notes.pop(("call", "syn"), None)
    bench.spec.method(part or bench.code, "label", x)
    return (bench.spec.notes.get(("call", "syn")) or unsupported("a label with no syndrome")).arguments["x"]


def in_alphabet(bench: Workbench, context: Context, name: str, word: Seq) -> Context:
    """The context, once it has learnt that the word's symbols are in the alphabet."""
    symbols = context.show_all(
        f"{name} is a word", lambda k: Implies(between(0, k, word.length), between(0, word.at(k), bench.q))
    )
    return context.learn(word.table, symbols)
