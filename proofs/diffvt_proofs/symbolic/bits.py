"""Terms as bit-vectors, which suits narrow values and many branches, as in a kernel."""

from collections.abc import Hashable
from typing import Any

import z3

from diffvt_proofs.symbolic.arithmetic import bounds_of
from diffvt_proofs.symbolic.prover import CONTEXT, Prover
from diffvt_proofs.symbolic.solver import Solver
from diffvt_proofs.symbolic.terms import Atom, Term, in_order, key

SMALL = 40
"""Up to this many atoms, setting up z3's own tactic for bit-vectors takes longer than it saves."""


class BitSolver(Solver):
    """Each atom becomes a bit-vector that is wide enough for its range, so nothing wraps around."""

    def __init__(self, timeout: float) -> None:
        super().__init__(timeout)
        self._prover = Prover(timeout, z3.SolverFor("QF_BV", CONTEXT))
        self._terms: dict[Hashable, Any] = {}

    def _model(self, condition: Any) -> Any:
        small = len(in_order(condition, {})) <= SMALL
        prover = self._prover if small else Prover(self.timeout, z3.Tactic("qfbv", CONTEXT).solver())
        return prover.model(self._holds(condition))

    def _value(self, model: Any, value: Any) -> int:
        low, high = bounds_of(value)
        return int(low) + model.eval(self._bits(value - low, _width(high - low)), True).as_long()

    def _holds(self, flag: Any) -> Any:
        return self._bits(flag, 1) == 1

    def _bits(self, value: Any, width: int) -> Any:
        """The value modulo 2^width."""
        if type(value) is not Term:
            return z3.BitVecVal(int(value), width)
        name = key(value), width
        if name not in self._terms:
            low, high = value.range
            if (own := _width(high - low)) < width:
                self._terms[name] = _resized(self._bits(value - low, own), width) + low
            else:
                self._terms[name] = self._total(value, width)
        return self._terms[name]

    def _total(self, value: Term, width: int) -> Any:
        # An atom is stored as its excess over the low end of its range.
        total = z3.BitVecVal(value.constant + sum(f * a.range[0] for a, f in value.parts.items()), width)
        for atom, factor in sorted(value.parts.items(), key=lambda item: item[0].serial):
            if factor % (1 << width):
                bits = _resized(self._atoms[atom], width)
                scaled = bits if abs(factor) == 1 else bits * abs(factor)
                total = total + scaled if factor > 0 else total - scaled
        return total

    def _encoded(self, atom: Atom) -> Any:
        (low, high), first = atom.range, atom.arguments[0]
        width = _width(high - low)
        match atom.kind:
            case "variable":
                bits = z3.BitVec(f"{first}#{atom.serial}", width)
                return z3.If(z3.ULE(bits, high - low), bits, 0) if high - low + 1 < 1 << width else bits
            case "negative" | "zero":
                start, end = first.range
                excess = self._bits(first - start, _width(end - start))
                holds = z3.ULT(excess, -start) if atom.kind == "negative" else excess == -start
                return z3.If(holds, z3.BitVecVal(1, 1), z3.BitVecVal(0, 1))
            case "and":
                return self._bits(first, 1) & self._bits(atom.arguments[1], 1)
            case "if":
                yes, no = (self._bits(value - low, width) for value in atom.arguments[1:])
                return z3.If(self._holds(first), yes, no)
            case "times":
                return self._bits(first, width) * self._bits(atom.arguments[1], width) - low
        divisor = atom.arguments[1]
        start = first.range[0] // divisor
        size = _width(max(first.range[1] - start * divisor, divisor))
        dividend = self._bits(first - start * divisor, size)
        if atom.kind == "quotient":
            return _resized(z3.UDiv(dividend, divisor), width) + (start - low)
        return _resized(z3.URem(dividend, divisor), width)


def _width(top: Any) -> int:
    return max(1, int(top).bit_length())


def _resized(bits: Any, width: int) -> Any:
    size = bits.size()
    return (
        bits
        if size == width
        else z3.ZeroExt(width - size, bits)
        if size < width
        else z3.Extract(width - 1, 0, bits)
    )
