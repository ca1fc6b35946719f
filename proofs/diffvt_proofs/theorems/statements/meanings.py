"""The spec's `ball` and `contains` mean what the theorems speak of, at every length."""

import inspect
from collections.abc import Callable
from typing import Any, NamedTuple

from diffvt_proofs.theorems.logic import And, Expr, If, Implies, between
from diffvt_proofs.theorems.semantics import Seq, Spec, Whole, sequence, truth, unsupported
from diffvt_proofs.theorems.semantics.spec.library import same
from diffvt_proofs.theorems.semantics.spec.values import Choice, Choices
from diffvt_proofs.theorems.statements.statement import Statement, agree
from diffvt_spec.baselines import Wang
from diffvt_spec.interleaved import Planes
from diffvt_spec.shifted import Shifted
from diffvt_spec.upto import SecondRow, UpTo2
from diffvt_spec.vt import VT, Levenshtein

NONE, DELETION, INSERTION, SUBSTITUTION = "no error", "deletion", "insertion", "substitution"


class Edit(NamedTuple):
    """An error of `size` symbols at position i. If the condition holds, it makes the read."""

    kind: str
    size: Expr
    i: Expr
    condition: Expr
    read: Seq
    unknowns: frozenset[Expr] = frozenset()
    """The variables for its position and its new symbols."""


def promised(code: Any) -> list[tuple[str, Expr]]:
    """The kinds and sizes of error that the theorem about a code speaks of."""
    sizes, substitution = [vars(code).get("t", 1)], isinstance(code, VT) and bool(code.sub)
    if isinstance(code, Levenshtein | UpTo2 | SecondRow | Wang):
        sizes = [1, 2]
    if isinstance(code, Planes):
        errors = code.errors
        sizes = [errors.t] if errors.kind == "burst" else list(range(1, errors.t + 1))
        substitution = errors.sub
    bursts = [(kind, size) for size in sizes for kind in (DELETION, INSERTION)]
    return [(NONE, 0), *bursts, (SUBSTITUTION, 1)] if substitution else [(NONE, 0), *bursts]


def window_size(code: Any) -> Expr | None:
    """P, if the theorem about a code speaks only of errors within P positions."""
    return code.P if isinstance(code, Shifted | SecondRow) else None


def claim_ball(statement: Statement, x: Seq, window: Expr | None) -> list[Edit]:
    """The promised errors of x, which are claimed to be exactly what the spec's ball holds."""
    reads, kinds = statement.spec.method(statement.code, "ball", x, window), promised(statement.code)
    if not isinstance(reads, Choices) or list(map(_kind, reads.options)) != [kind for kind, _ in kinds]:
        unsupported("a ball with other errors than the theorem's")
    errors = []
    for option, (kind, size) in zip(reads.options, kinds, strict=True):
        error, read = _error(statement, x, window, kind, size, option), sequence(option.value)
        k, made = statement.unknowns.variable("k"), error.read
        new = [And(word.length == size, word.radix == statement.q) for word in option.words]
        symbols = [between(0, word.at(k - error.i), statement.q) for word in option.words]
        equal = And(read.length == made.length, Implies(And(True, *symbols), agree(read, made, k)))
        exact = And(error.condition == option.condition, Implies(error.condition, equal), *new)
        statement.claim(f"the ball holds exactly the promised reads: {kind}", exact)
        names = (*option.variables, *(word.table for word in option.words))
        errors.append(error._replace(unknowns=frozenset(names)))
    return errors


def _kind(option: Choice) -> str | None:
    shapes = {(0, 0): NONE, (1, 0): DELETION, (1, 1): INSERTION, (2, 0): SUBSTITUTION}
    return shapes.get((len(option.variables), len(option.words)))


def _error(statement: Statement, x: Seq, window: Expr | None, kind: str, size: Expr, option: Choice) -> Edit:
    """The definition of an error. It takes only the names of its unknowns from the spec's option."""
    n = x.length
    if kind == NONE:
        return Edit(kind, size, 0, And(True), x)
    i = option.variables[0]
    if kind == SUBSTITUTION:
        s = option.variables[1]
        return Edit(kind, size, i, And(between(0, i, n), between(0, s, statement.q)), x.replaced(i, s))
    inside = window is None or And(window <= i, i + size <= window + window_size(statement.code))
    if kind == DELETION:
        return Edit(kind, size, i, And(i >= 0, i + size <= n, inside), without(x, i, size))
    new = option.words[0]
    longer = Seq(n + size, lambda k: If(k < i, x.at(k), If(k < i + size, new.at(k - i), x.at(k - size))))
    return Edit(kind, size, i, And(i >= 0, i <= n, inside), longer)


def without(x: Seq, i: Expr, size: Expr) -> Seq:
    return Seq(x.length - size, lambda k: If(k < i, x.at(k), x.at(k + size)))


def is_word(x: Seq, code: Any) -> Callable[[Expr], Expr]:
    """For each position: x has length n, and a symbol of the alphabet there."""
    return lambda k: And(x.length == code.n, Implies(between(0, k, code.n), between(0, x.at(k), code.q)))


def belongs(spec: Spec, code: Any, x: Seq) -> Expr:
    """x has length n, meets the constraint, and has the coset's label."""
    label, coset = spec.method(code, "label", x), spec.get(code, "coset")
    return And(x.length == code.n, truth(spec.method(code, "admits", x)), same(spec, label, coset))


def claim_contains(statement: Statement) -> None:
    """`contains` is `belongs`, for a word of any length, whatever the constraint, label and coset are."""
    new, code, statement.stage = statement.unknowns, statement.code, "meanings"
    spec = Spec(code, new, statement.spec.summaries)
    x, residues = Whole(new.variable("length"), new.table("x")), new.variable("residues")
    answers = {name: Seq(residues, new.table(name)) for name in ("label", "coset")}
    answers["admits"] = new.variable("admitted") != 0
    for name, answer in answers.items():

        def answered(owner: Any, word: Any = x, answer: Any = answer) -> Any:
            return answer if owner is code and word is x else unsupported("another word or code in contains")

        member = inspect.getattr_static(type(code), name)
        spec.answers[getattr(member, "fget", member)] = answered
    sized = And(x.length >= 0, residues >= 0)
    with spec.assuming(sized):
        exact = truth(spec.method(code, "contains", x)) == belongs(spec, code, x)
    statement.claim("contains is exactly the length, the constraint and the label", Implies(sized, exact))
    statement.runs(spec)
    statement.spec.method(code, "contains", statement.word("x", statement.n))  # What the real three demand.
    statement.runs()
