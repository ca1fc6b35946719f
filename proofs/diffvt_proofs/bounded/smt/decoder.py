"""A decoder written in Python, run on a symbolic word under each shape of error."""

from collections.abc import Callable
from functools import partial
from typing import Any

from diffvt_proofs.core import replay
from diffvt_proofs.core.checks import ROUND_TRIP, SMT, Check, Engine, cosets_and_windows
from diffvt_proofs.core.estimates import listing_seconds, shape_count
from diffvt_proofs.core.results import Outcome, Undecided, UserCodeError
from diffvt_proofs.core.shapes import Shape, groups
from diffvt_proofs.symbolic.bits import BitSolver
from diffvt_proofs.symbolic.paths import paths
from diffvt_proofs.symbolic.terms import word
from diffvt_proofs.usercode.codes import as_user_code
from diffvt_proofs.usercode.decoders import Decoder
from diffvt_proofs.usercode.process import Stuck
from diffvt_proofs.usercode.summaries import told
from diffvt_spec.code import Code
from diffvt_spec.logic import equal
from diffvt_spec.words import Word


class DecoderBySolver(Engine):
    property = ROUND_TRIP
    method = SMT

    def applies(self, check: Check) -> bool:
        decoder = check.decoder
        if isinstance(decoder, Decoder) and (
            decoder.is_command or decoder.is_batched or decoder.gives_message
        ):
            return False
        return decoder is not None and as_user_code(check.code).takes_terms

    def cover(self, check: Check) -> str:
        return cosets_and_windows(check.code)

    def size(self, check: Check) -> str:
        return f"every path of the decoder on words of {check.code.n} symbols"

    def cost(self, check: Check) -> float:
        code = check.code
        return (
            listing_seconds(code.errors, code.n, code.window_size)
            + shape_count(code) * 0.01 * 2.0 ** min(code.n, 200) / code.n
        )

    def shards(self, check: Check) -> int:
        return len(_errors(check.code))

    def run(self, check: Check, shard: int) -> Outcome:
        assert check.decoder
        code, solver = check.code, BitSolver(check.timeout)
        shape, window = _errors(code)[shard]
        x, new = word("x", code.n, code.q), word("new", len(shape), code.q)
        read = tuple(x[i - 1] if i else symbol for i, symbol in zip(shape, new, strict=True))
        cases = 0
        for path, (right, problem) in paths(solver, partial(_recovers, check.decoder, code, x, read, window)):
            if right is None:
                continue
            cases += 1
            failing = solver.witness(path & (1 - right))
            # A path that the solver finds right is also run plainly, on one word that takes it.
            value = failing or solver.witness(path)
            assert value
            sent = as_user_code(code).send(tuple(map(value, x)))
            counterexample = sent and replay.misdecoded(
                check.decoder, code, sent, tuple(map(value, read)), window
            )
            if problem and not counterexample:
                raise Undecided(f"the decoder cannot be run symbolically: {problem}")
            if counterexample or failing is not None:
                return Outcome(cases, replay.confirmed(counterexample))
        return Outcome(cases)


def _errors(code: Code) -> list[tuple[Shape, int | None]]:
    return [(shape, group.window) for group in groups(code) for shape in group.shapes]


def _recovers(
    decoder: Callable[..., Any], code: Code, x: Word, read: Word, window: int | None
) -> tuple[Any, str | None]:
    """Whether the decoder returns x, and what stopped it. None is for a path on which x is in no coset."""
    if not (sent := as_user_code(code).send(x)):
        return None, None
    coset = sent.coset
    try:
        got = getattr(decoder, "on_symbols", decoder)(read, coset, *[window] * (window is not None))
        return isinstance(got, tuple | list) and len(got) == len(x) and equal(got, x), None
    except (UserCodeError, Stuck):
        raise
    except Undecided as reason:
        return False, str(reason)
    except (Exception, SystemExit) as error:
        return False, f"on symbols it raises {type(error).__name__}{told(error)}"
