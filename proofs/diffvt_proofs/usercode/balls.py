"""Errors that a user's function describes."""

from dataclasses import dataclass
from typing import Any

from diffvt_proofs.core.failures import failure
from diffvt_proofs.core.given import integers
from diffvt_proofs.core.results import UserCodeError
from diffvt_proofs.usercode.functions import Function
from diffvt_proofs.usercode.syndrome import shown
from diffvt_spec.errors import Errors
from diffvt_spec.words import Word

MAX_READS = 1 << 22


@dataclass(frozen=True)
class Ball(Errors):
    """Exactly the reads that b(x, q) gives. The word itself is not added, and nothing is assumed of them."""

    function: Function

    has_shapes = False

    def ball(self, x: Word, q: int, window: range | None = None) -> set[Word]:
        def taken(item: Any) -> Word:
            if (read := integers(item, q)) is None:
                raise UserCodeError(
                    f"{self.function.name} must give reads that are sequences of integers, "
                    f"got {item!r:.60} on {shown(x, q)}"
                )
            return tuple(read)

        try:
            given = self.function.items(MAX_READS + 1, taken, x, q)
        except BaseException as error:
            raise UserCodeError(f"{self.function.name} {failure(error)}, on {shown(x, q)}") from None
        if len(given) > MAX_READS:
            raise UserCodeError(f"{self.function.name} gives more than {MAX_READS:,} reads, on {shown(x, q)}")
        return set(given)

    def in_words(self) -> str:
        return f"exactly the reads that {self.function.name} gives"

    def __str__(self) -> str:
        return self.function.name
