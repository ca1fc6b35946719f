"""Every engine, in the order in which results are listed."""

from diffvt_proofs.automata.every_n.disjoint import DisjointByAutomaton
from diffvt_proofs.automata.trellis.disjoint import DisjointByTrellis
from diffvt_proofs.bounded.exhaustive.decoder import DecoderBySearch, DecoderMatchesBySearch
from diffvt_proofs.bounded.exhaustive.disjoint import DisjointBySearch
from diffvt_proofs.bounded.exhaustive.distances import DisjointByDistance
from diffvt_proofs.bounded.exhaustive.encoder import MembershipBySearch, RoundTripBySearch
from diffvt_proofs.bounded.exhaustive.matches import MatchesBySearch
from diffvt_proofs.bounded.exhaustive.stored import StoredBySearch
from diffvt_proofs.bounded.exhaustive.user_encoder import EncoderBySearch
from diffvt_proofs.bounded.exhaustive.walk import DisjointByWalk, ListSizeByWalk, ReconstructionByWalk
from diffvt_proofs.bounded.kernels.exact import BY_KERNELS
from diffvt_proofs.bounded.sample.decoder import DecoderBySample, DecoderMatchesBySample
from diffvt_proofs.bounded.sample.input_forms import FormsBySample
from diffvt_proofs.bounded.sample.kernels import OverflowBySample, SafetyBySample
from diffvt_proofs.bounded.sample.library import EncoderBySample, MatchesBySample, RoundTripBySample
from diffvt_proofs.bounded.sample.public_calls import CallsBySample
from diffvt_proofs.bounded.sample.user_code import (
    EncodedBallsBySample,
    LabelsBySample,
    StoredBySample,
    UserEncoderBySample,
)
from diffvt_proofs.bounded.smt.decoder import DecoderBySolver
from diffvt_proofs.bounded.smt.disjoint import DisjointBySolver
from diffvt_proofs.bounded.smt.membership import MembershipBySolver
from diffvt_proofs.core.checks import Check, Engine
from diffvt_proofs.theorems.kernel_engines import BY_CONTRACTS, RoundTripByInduction
from diffvt_proofs.theorems.spec_engines import BY_INDUCTION

ENGINES: tuple[Engine, ...] = (
    DisjointByDistance(),
    DisjointByWalk(),
    DisjointBySearch(),
    ListSizeByWalk(),
    ReconstructionByWalk(),
    EncoderBySearch(),
    MembershipBySearch(),
    DecoderBySearch(),
    RoundTripBySearch(),
    StoredBySearch(),
    DecoderMatchesBySearch(),
    MatchesBySearch(),
    DisjointBySolver(),
    MembershipBySolver(),
    DecoderBySolver(),
    *BY_CONTRACTS,
    *BY_KERNELS,
    *BY_INDUCTION,
    RoundTripByInduction(),
    DisjointByTrellis(),
    DisjointByAutomaton(),
    EncodedBallsBySample(),
    LabelsBySample(),
    UserEncoderBySample(),
    EncoderBySample(),
    DecoderBySample(),
    RoundTripBySample(),
    StoredBySample(),
    DecoderMatchesBySample(),
    MatchesBySample(),
    CallsBySample(),
    FormsBySample(),
    SafetyBySample(),
    OverflowBySample(),
)

PROPERTIES = tuple(dict.fromkeys(engine.property for engine in ENGINES))
METHODS = tuple(dict.fromkeys(engine.method for engine in ENGINES))


def engine_for(check: Check) -> Engine | None:
    """The engine that decides the check, or None if the check has no case."""
    if check.too_large:
        return None
    fitting = (e for e in ENGINES if (e.property, e.method) == (check.property, check.method))
    return next((engine for engine in fitting if engine.applies(check)), None)
