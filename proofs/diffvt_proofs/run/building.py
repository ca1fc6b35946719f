"""A code object from a user's label, once its balls are proved disjoint."""

from collections.abc import Hashable
from contextlib import suppress
from dataclasses import replace

from diffvt_proofs.automata.codec.building import built, counts_of
from diffvt_proofs.automata.codec.code import Built
from diffvt_proofs.automata.trellis.counts import LabelCounts
from diffvt_proofs.core.checks import TRELLIS, power
from diffvt_proofs.core.results import INTERRUPTED, Undecided, Verdict
from diffvt_proofs.run.answers import answer
from diffvt_proofs.run.coders import Runner
from diffvt_proofs.run.least import FEW_WORDS
from diffvt_proofs.run.requests import Request, plan_request
from diffvt_proofs.usercode import process
from diffvt_proofs.usercode.functions import guarded, on_lists_if_needed
from diffvt_proofs.usercode.syndrome import Syndrome


def build(request: Request, label: Hashable, run: Runner) -> Built:
    """For a request with a syndrome, one n and one q. Raises ValueError."""
    by_trellis = replace(request, method=TRELLIS)
    code = plan_request(by_trellis).checks[0].code
    assert isinstance(code, Syndrome)
    try:
        counts = on_lists_if_needed(lambda code: guarded(counts_of, code, label), code)
    except Undecided as reason:
        raise ValueError(f"{code.function.name} cannot be built: {reason}") from None
    finally:
        process.stop()
    is_long = isinstance(counts, LabelCounts) and power(code.q, code.n) > FEW_WORDS
    (result,) = answer(by_trellis if is_long else request, run).results
    if is_long and result.verdict == Verdict.UNDECIDED and result.reason != INTERRUPTED:
        with suppress(ValueError):  # It is too long to search as well.
            (result,) = answer(request, run).results
    if result.reason == INTERRUPTED:
        raise KeyboardInterrupt
    if result.verdict != Verdict.PROVED:
        raise ValueError(str(result))
    return built(code, counts, label)
