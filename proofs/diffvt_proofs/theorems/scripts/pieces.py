"""Go through the parts of a composed code, when their number is unknown."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from diffvt_proofs.theorems.logic import Expr, Implies, between, collected
from diffvt_proofs.theorems.scripts import Context, Lemma
from diffvt_proofs.theorems.semantics import Blocks, Seq, Spec, sequence


class Piece(NamedTuple):
    """One part, or `size` parts that one expression makes. `part(k)` is the code's part `first` + k."""

    first: Expr
    size: Expr | None
    part: Callable[[Expr], Any]
    title: str = "r"

    def show(self, context: Context, name: str, claim: Any, prove: Callable[..., Lemma]) -> Lemma:
        """`claim(r, m)` for each of its parts r and every m. `prove(context, k)` shows it for one k."""
        if self.size is None:
            shown = prove(context, 0)
            return lambda _, m: shown(m)
        shown = context.show_all(
            name,
            lambda k, m: Implies(between(0, k, self.size), claim(self.first + k, m)),
            lambda k, m: context.supposing(between(0, k, self.size), lambda inner: prove(inner, k))(m),
        )
        return lambda r, m: shown(r - self.first, m)


def pieces(parts: Any) -> Iterator[Piece]:
    first: Expr = 0
    blocks: Any = parts.blocks if isinstance(parts, Blocks) else [parts]
    for block in blocks:
        if isinstance(block, Seq):
            yield Piece(first, block.length, block.at)
            first = collected(first + block.length)
            continue
        for part in block:
            yield Piece(first, None, sequence((part,)), str(first))
            first = collected(first + 1)


def view(spec: Spec, code: Any, x: Seq, r: Expr) -> Seq:
    """Row or plane r of the word."""
    return spec.whole(spec.item(spec.method(code, "views", x), r))
