"""Turn a decoder's unwanted answer into a counterexample, on the plain definitions and in a fresh process."""

import re
from typing import Any

from diffvt_proofs.core import replay
from diffvt_proofs.core.checks import Check
from diffvt_proofs.core.results import Counterexample
from diffvt_proofs.usercode import asking
from diffvt_proofs.usercode.batches import Batch, Crashed, Surprise, is_failure
from diffvt_proofs.usercode.codes import as_user_code
from diffvt_proofs.usercode.decoders import gives_message
from diffvt_spec.words import Word

MUST_FAIL = "no one codeword's ball holds this read, so the decoder must fail"
NO_WAY_TO_FAIL = "a decoder fails by None, an exception, ? or a row outside the alphabet, and in no other way"
WAY_OUT = "; if it may assume a good read, check --property round-trip alone"


def returns_messages(check: Check) -> bool:
    return gives_message(check.decoder) or as_user_code(check.code).takes_messages


def source(check: Check, batch: Batch, read: Word, got: Any) -> Word | None:
    """The codeword that an answer stands for, if that is one of the coset and can become the read."""
    code = as_user_code(check.code)
    if not isinstance(got, list) or not got or not 0 <= min(got) <= max(got) < code.input_space[0]:
        return None
    x = tuple(got)
    if returns_messages(check):
        coset = batch.coset
        if len(x) != coset.k or not coset.accepts(x):
            return None
        x = coset.encode(x)
    elif len(x) not in code.lengths or (key := code.key(x)) is None or key != code.key(batch.member or x):
        return None
    return x if replay.reaches(code, x, read, batch.window) else None


def lost(check: Check, found: Surprise) -> Counterexample:
    """For a read that should have been decoded."""
    read, answer = found.given, found.answer
    word = source(check, found.batch, read, answer)
    replay.confirmed(None if word is None else {})
    got, remark = asking.confirmed(check.decoder, found, lambda got: got != answer)
    message = {"message": answer} if returns_messages(check) else {}
    return {"word": list(word or ()), "read": list(read), **_got(got), **message, **_told(found), **remark}


def guessed(check: Check, found: Surprise, may_decode: bool) -> Counterexample:
    """For a read that gave no failure, though it should; or, if it `may_decode`, no codeword of its own."""

    def is_wrong(got: Any) -> bool:
        return not (is_failure(got) or (may_decode and source(check, found.batch, found.given, got)))

    got, remark = asking.confirmed(check.decoder, found, is_wrong)
    problem = (
        MUST_FAIL if not may_decode else "it gives no codeword whose ball holds the read, and does not fail"
    )
    problem = NO_WAY_TO_FAIL if isinstance(got, str) else problem
    shown = {"word": None, "read": list(found.given), **_got(got), **_told(found)}
    return shown | {"problem": problem + WAY_OUT} | remark


def _got(got: Any) -> Counterexample:
    named = re.match(r"crashed with (SIG\w+)", got) if isinstance(got, Crashed) else None
    return {"got": str(got) if isinstance(got, str) else got} | ({"signal": named[1]} if named else {})


def _told(found: Surprise) -> Counterexample:
    return replay.told(found.batch.coset, found.batch.window)
