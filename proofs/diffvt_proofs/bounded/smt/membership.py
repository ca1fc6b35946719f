"""The spec's encoder lands in the code, for every message and every coset."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from diffvt_proofs.bounded.smt.limiter import Limiter, in_alphabet
from diffvt_proofs.core import replay
from diffvt_proofs.core.checks import MEMBERSHIP, SMT, Check, Engine
from diffvt_proofs.core.results import Outcome, Undecided
from diffvt_proofs.symbolic.bits import BitSolver
from diffvt_proofs.symbolic.solver import IntegerSolver, Witness
from diffvt_proofs.symbolic.substitution import Substitution
from diffvt_proofs.symbolic.terms import in_order, length, reduced, rows_of, variable, word
from diffvt_proofs.usercode.functions import functions_in
from diffvt_spec.code import Code, Label

SHORT = 8
"""The most terms in a sum that z3 is given whole at the first try."""


class MembershipBySolver(Engine):
    property = MEMBERSHIP
    method = SMT

    def applies(self, check: Check) -> bool:
        return check.code.k > 0 and not functions_in(check) and check.decoder is None and is_total(check.code)

    def size(self, check: Check) -> str:
        return f"a formula in {check.code.n:,} symbols"

    def cost(self, check: Check) -> float:
        return 0.05 + check.code.n * 2e-3 + check.code.n**2 * 2e-6

    def run(self, check: Check, shard: int) -> Outcome:
        bits, limiter = BitSolver(check.timeout), Limiter()
        message = word("m", check.code.k, check.code.q)
        residues = tuple(
            variable(f"residue{j}", 0, m - 1, 1) for j, m in enumerate(check.code.residue_moduli)
        )
        code = check.code.with_coset(residues)
        with limiter.standing_in(bits):
            x = code.encode(message)
            in_coset = [a == b for a, b in zip(code.label(x), code.coset, strict=True)]
            goals = [*limiter.requirements, len(x) == code.n, in_alphabet(x, code.q), code.admits(x)]
        if not bits.witness(limiter.facts):
            raise Undecided("the assumptions contradict each other")
        either: Any = partial(_by_either, check.timeout)
        for ask, goal in [*((either, goal) for goal in in_coset), *((bits.witness, goal) for goal in goals)]:
            # Most goals need neither the long sums nor the facts, and z3 sees that far sooner without them.
            short = _shortened(1 - goal, code.moduli)
            if ask(short) and ask(limiter.facts & short) and (value := ask(limiter.facts & (1 - goal))):
                coset = check.code.with_coset(tuple(map(value, residues)))
                # Behind the stand-in for the limiter the message is forgotten, and has to be read back.
                suspects = tuple(map(value, message)), coset.extract(tuple(map(value, x)))
                found = (replay.bad_encoding(replace(check, build=None), coset, m) for m in suspects)
                return Outcome(bits.queries, replay.confirmed(next(filter(None, found), None)))
        return Outcome(bits.queries + len(in_coset))


def _by_either(timeout: float, condition: Any) -> Witness | None:
    """Some residues are far easier as integers and some as bits, so they take turns, with growing limits."""
    for kind, share in ((IntegerSolver, 128), (BitSolver, 64), (IntegerSolver, 16), (BitSolver, 4)):
        with suppress(Undecided):
            return kind(max(timeout / share, min(timeout, 0.3))).witness(condition)
    return IntegerSolver(timeout).witness(condition)


def is_total(code: Code) -> bool:
    """An encoder that may refuse does so by a search, which has no formula."""
    return type(code).accepts is Code.accepts


def _shortened(condition: Any, moduli: Label) -> Any:
    """The condition, with unknowns in place of some remainders. That only adds cases.

    The encoder's deficit is the remainder of a long sum. The label's sum differs from that in a few terms, so
    it is written with the deficit's unknown. Remainders that owe nothing to a deficit, such as a message's
    digits, are forgotten too. The bit in `rows` marks what depends on a deficit or on the coset.
    """
    substitute, zeros = Substitution((), ()), dict[int, list[Any]]()
    for atom in (atom for atom in in_order(condition, {}) if atom.kind == "remainder"):
        dividend, modulus = substitute(atom.arguments[0]), atom.arguments[1]
        known = zeros.setdefault(modulus, [])  # Each of these is 0 under the modulus.
        forms = (reduced(dividend + sign * zero, modulus) for zero in known[-8:] for sign in (1, -1))
        if length(shortest := min(forms, key=length, default=dividend)) < length(dividend):
            substitute.done[atom] = shortest % modulus
        elif length(dividend) > (2 if modulus in moduli and not known else SHORT) or not rows_of(dividend):
            substitute.done[atom] = variable(f"remainder{atom.serial}", 0, modulus - 1, modulus in moduli)
            known += [dividend - substitute.done[atom]] * (modulus in moduli)
    return substitute(condition)
