"""Lemmas 1 and 2 of the paper, and small steps that several proofs share."""

from collections.abc import Iterator
from typing import Any

from diffvt_proofs.theorems.induction.deduction import Context, Lemma
from diffvt_proofs.theorems.induction.meanings import DELETION, ball, confirm_contains, in_range, is_word
from diffvt_proofs.theorems.induction.setting import Setting
from diffvt_proofs.theorems.semantics.formulas import And, If, Implies
from diffvt_proofs.theorems.semantics.theory import Fact, Term, between
from diffvt_proofs.theorems.semantics.values import Seq, either, unsupported
from diffvt_spec.words import diff, syn


def after_deletion(
    setting: Setting, context: Context, long: Seq, short: Seq, i: Term, size: int = 1
) -> Lemma:
    """Lemma 1 for the code's Γ, where the word `short` is `long` without `size` symbols from i on."""
    spec, arithmetic, q, p = setting.spec, setting.arithmetic, setting.q, getattr(setting.code, "p", 1)

    def merges(y: Seq, z: Seq, k: Term) -> Term:
        merged = setting.theory.rem(sum(y.at(i + offset) for offset in range(-1, size)), q)
        expected = If(k < i - 1, y.at(k), If(k == i - 1, merged, y.at(k + size)))
        return Implies(between(0, k, z.length), And(z.at(k) == expected, y.length == z.length + size))

    y, z = (spec(diff, word, q) for word in (long, short))
    wrapping = context.hiding(setting.theory.quot)
    wrapping.learn(setting.theory.rem, arithmetic.near)
    plain = wrapping.show_all("Lemma 1 for Diff", lambda k: merges(y, z, k))
    if not hasattr(type(setting.code), "gamma"):
        return plain
    scaled = [spec.method(setting.code, "gamma", word) for word in (long, short)]

    def using(k: Term) -> Iterator[Fact]:
        yield plain(k)
        if isinstance(p, int) and p == 1:
            differences = z.at(k), y.at(k), *(y.at(k + offset + 1) for offset in range(size))
            yield from (
                fact for d in differences for fact in (setting.theory.unfolded(d), arithmetic.near(d, q))
            )
        else:
            yield arithmetic.additive(p, y.at(i - 1), y.at(i), z.at(k), q)
            yield from (arithmetic.congruent(p, z.at(k), y.at(at), q) for at in (k, k + 1))

    return context.hiding(y.function, z.function).show_all(
        "Lemma 1 for Γ", lambda k: merges(scaled[0], scaled[1], k), using
    )


def lemma_1(setting: Setting) -> None:
    x = setting.word("x", setting.n)
    deletion = next(error for error in ball(setting, x, None) if error.kind == DELETION)
    after_deletion(setting, setting.context.given(deletion.condition), x, deletion.read, deletion.i)
    setting.finish()


def lemma_2(setting: Setting) -> None:
    spec, theory, n, q, x = setting.spec, setting.theory, setting.n, setting.q, setting.word("x", setting.n)
    confirm_contains(setting)
    setting.context = setting.context.given(in_range(spec, setting.code))
    setting.context.learn(theory.rem, setting.arithmetic.near)
    y = spec.method(setting.code, "gamma", x)

    def padded(k: Term) -> Term:
        return either(k < n, x.at(k), 0)

    wraps = Seq(n, lambda k: If(x.at(k) < padded(k + 1), k + 1, 0))

    def using(k: Term) -> Iterator[Fact]:
        product, step = setting.arithmetic.product, x.at(k - 1) - padded(k)
        yield from (product(k, y.at(k - 1), k, step + more) for more in (0, q))
        before, after = (spec(sum, wraps.prefix(end)) for end in (k - 1, k))
        yield from (product(q, after, q, before + more) for more in (0, k))
        yield product(k - 1, padded(k - 1), k - 1, x.at(k - 1))

    telescoped = setting.context.induct(
        "the syndrome telescopes",
        lambda k: Implies(
            k <= n,
            spec(syn, y.prefix(k)) == spec(sum, x.prefix(k)) - k * padded(k) + q * spec(sum, wraps.prefix(k)),
        ),
        using,
    )
    total, a, (modulus,) = spec(sum, x), setting.code.a, spec.get(setting.code, "moduli")
    rows = setting.context.show("q divides the modulus", theory.rem(modulus, q) == 0, *_rows(setting))
    w = theory.quot(modulus, q) * theory.quot(spec(syn, y), modulus) - spec(sum, wraps)
    setting.context.given(spec.method(setting.code, "contains", x)).hiding(y.function).show(
        "Lemma 2",
        theory.rem(total, q) == theory.rem(a, q),
        telescoped(n),
        rows,
        setting.arithmetic.periodic(total, a, q, w),
    )
    setting.finish()


def _rows(setting: Setting) -> list[Fact]:
    (modulus,) = setting.spec.get(setting.code, "moduli")
    return [setting.arithmetic.exact(modulus, setting.q, w) for w in (setting.n, setting.code.N.value)]


def inverts_undiff(setting: Setting, context: Context, y: Seq, x: Seq) -> tuple[Lemma, Lemma]:
    """Where x is the spec's Diff⁻¹ of the word y: x is a word of length n, and its Diff is y."""
    alphabet = context.show_all("the output is a word of length n", is_word(x, setting.code))
    wrapping, differences = context.knowing(), setting.spec(diff, x, setting.q)
    wrapping.learn(setting.theory.rem, setting.arithmetic.near)
    return alphabet, wrapping.show_all(
        "Diff inverts Diff⁻¹",
        lambda k: Implies(between(0, k, setting.n), differences.at(k) == y.at(k)),
        lambda k: [alphabet(k), alphabet(k + 1)],
    )


def weighed(setting: Setting, x: Seq, part: Any = None) -> Seq:
    """The vector whose syndrome the label of x takes, in the setting's code or in a part."""
    spec = setting.spec
    spec.calls.pop("syn", None)
    spec.method(part or setting.code, "label", x)
    return (
        spec.calls["syn"].arguments["x"] if "syn" in spec.calls else unsupported("a label with no syndrome")
    )


def in_alphabet(setting: Setting, context: Context, name: str, word: Seq) -> Lemma:
    """Show that the word's symbols are symbols, and use that from now on."""
    lemma = context.show_all(
        f"{name} is a word", lambda k: Implies(between(0, k, word.length), between(0, word.at(k), setting.q))
    )
    context.learn(word.function, lemma)
    return lemma
