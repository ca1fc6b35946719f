"""Give a block of a search to the library, by each kind of call that can take so many cases."""

from collections.abc import Mapping
from itertools import product
from typing import Any

from numpy.typing import NDArray

from diffvt_proofs.core import replay
from diffvt_proofs.core.calls import SEARCHED_KINDS, Results
from diffvt_proofs.core.checks import Check
from diffvt_proofs.core.results import Counterexample
from diffvt_proofs.core.trials import Trial, suspect
from diffvt_spec.code import Code

FEW = 8
"""A kind of call that cannot take every case still takes this many of the first coset, which may refute."""


def calls_text(cases: float) -> str:
    """For a scope, the kinds of call that take every case. It is empty if large batches alone do."""
    count = sum(cases <= kind.most for kind in SEARCHED_KINDS)
    return (
        "every kind of call" if count == len(SEARCHED_KINDS) else "every kind of batch" if count > 1 else ""
    )


def difference(
    check: Check,
    code: Code,
    rows: NDArray[Any],
    window: int | None,
    answers: Mapping[str, Results],
    cases: float,
    is_first: bool,
) -> Counterexample | None:
    """The first row on which a call does not give its answer. `cases` is the size of the whole scope."""
    assert check.build
    impl = check.build(code)
    kinds = [kind for kind in SEARCHED_KINDS if cases <= kind.most or is_first]
    for kind, (call, answer) in product(kinds, answers.items()):
        taken = slice(None) if cases <= kind.most else slice(None, None, len(rows) // FEW | 1)
        b = suspect(impl, kind, call, rows[taken], window, tuple(part[taken] for part in answer))
        if b is not None:
            batch = tuple(map(tuple, rows[taken].tolist()))
            alone = Trial(code, batch[b : b + 1], call == "encode", window)
            known = tuple(alone.answers[0] if i == b else {} for i in range(len(batch)))
            together = Trial(code, batch, alone.encoding, window, known, kind)
            return replay.confirmed(alone.counterexample(impl) or together.counterexample(impl))
    return None
