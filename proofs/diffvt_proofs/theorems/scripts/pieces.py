"""Go through the parts of a composed code, when their number is unknown."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from diffvt_proofs.theorems.logic import Expr, Implies, between
from diffvt_proofs.theorems.scripts.arithmetic import tidy
from diffvt_proofs.theorems.scripts.context import Context, Lemma
from diffvt_proofs.theorems.semantics.spec.values import Blocks, Seq


@dataclass(frozen=True)
class Piece:
    """One part, or `count` parts that one expression makes. `part(k)` is the code's part `first` + k."""

    first: Expr
    count: Expr | None
    part: Callable[[Expr], Any]

    @property
    def title(self) -> str:
        return f"{self.first}" if self.count is None else "r"

    def show(
        self,
        context: Context,
        name: str,
        statement: Callable[[Expr, Expr], Expr],
        prove: Callable[[Context, Expr], Lemma],
    ) -> Lemma:
        """`statement(r, m)` for each of its parts r and every m. `prove(context, k)` shows it for one k."""
        if self.count is None:
            lemma = prove(context, 0)
            return lambda _, m: lemma(m)
        first, count = self.first, self.count
        lemma = context.show_all(
            name,
            lambda k, m: Implies(between(0, k, count), statement(first + k, m)),
            lambda k, m: [context.supposing(between(0, k, count), lambda inner: prove(inner, k))(m)],
        )
        return lambda r, m: lemma(r - first, m)


def pieces(parts: Any) -> Iterator[Piece]:
    first: Expr = 0
    blocks: Any = parts.blocks if isinstance(parts, Blocks) else [parts]
    for block in blocks:
        if isinstance(block, Seq):
            yield Piece(first, block.length, block.at)
            first = tidy(first + block.length)
            continue
        for part in block:
            yield Piece(first, None, lambda _, part=part: part)  # type: ignore[misc]
            first = tidy(first + 1)
