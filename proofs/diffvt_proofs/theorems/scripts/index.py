"""Which script proves which statement."""

from collections.abc import Callable
from typing import Any

from diffvt_proofs.theorems.logic import Expr, Logic, Theorem
from diffvt_proofs.theorems.scripts.balls.disjoint import disjoint
from diffvt_proofs.theorems.scripts.calls import new_library
from diffvt_proofs.theorems.scripts.encoding.membership import membership
from diffvt_proofs.theorems.scripts.kernels.batches import decoding, encoding
from diffvt_proofs.theorems.scripts.kernels.contract import CONTRACTS, Session
from diffvt_proofs.theorems.scripts.kernels.guide import Proving, declared
from diffvt_proofs.theorems.scripts.kernels.links.codes import link
from diffvt_proofs.theorems.scripts.kernels.proof import Proof, blank_workbench
from diffvt_proofs.theorems.scripts.kernels.steps import judging, mending, moving, packing, sums
from diffvt_proofs.theorems.scripts.lemmas import lemma_1, lemma_2
from diffvt_proofs.theorems.scripts.sites import forget_sites
from diffvt_proofs.theorems.scripts.workbench import Workbench
from diffvt_proofs.theorems.semantics.kernels.contracts import Contract, StepJob
from diffvt_proofs.theorems.semantics.kernels.tasks import TRANSPOSITIONS, Brief
from diffvt_proofs.theorems.statements.balls import DisjointBalls
from diffvt_proofs.theorems.statements.encoders import EncoderMembership
from diffvt_proofs.theorems.statements.kernels.batches import KernelJob
from diffvt_proofs.theorems.statements.kernels.links import KernelsMeanTheSpec
from diffvt_proofs.theorems.statements.lemmas import Lemma1, Lemma2
from diffvt_proofs.theorems.statements.statement import Statement

REGISTERED = (decoding, encoding, judging, mending, moving, packing, sums)
"""Importing these modules registers their contracts."""

_SCRIPTS: dict[type, Callable[[Any, Workbench], None]] = {
    DisjointBalls: disjoint,
    EncoderMembership: membership,
    Lemma1: lemma_1,
    Lemma2: lemma_2,
    KernelsMeanTheSpec: link,
}


def prove(statement: Statement, logic: Logic) -> list[Theorem]:
    forget_sites()
    bench = Workbench(new_library(logic, statement.spec.summaries), statement.spec)
    bench.reach(statement, len(statement.ranges))
    _SCRIPTS[type(statement)](statement, bench)
    return bench.theorems


def prove_function(
    job: KernelJob | StepJob, brief: Brief, logic: Logic, constant: Callable[[str, str], int], split: bool
) -> tuple[list[Expr], list[Theorem]]:
    """Values for what a step's contract says to exist, and the theorems that meet the run's goals."""
    forget_sites()
    proof = Proof(blank_workbench(new_library(logic), str(job)), split)
    on_lanes, cases = (
        (brief.statement.on_lanes, ())
        if isinstance(job, KernelJob)
        else (job.contract.on_lanes, job.contract.cases)
    )
    proving = Proving(Session(proof, on_lanes, constant, brief.top), job.name, cases, brief)
    CONTRACTS[job.name](proving)
    proof.settle()
    return proving.found, proof.bench.theorems


def contract_of(
    name: str, on_lanes: bool, cases: tuple[Any, ...], constant: Callable[[str, str], int]
) -> Contract:
    proof = Proof(blank_workbench(new_library(Logic(lambda _: None)), name))
    return TRANSPOSITIONS.get(name) or declared(Session(proof, on_lanes, constant), name, cases).contract
