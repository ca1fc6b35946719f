"""Which script proves which statement."""

from collections.abc import Callable
from typing import Any

from diffvt_proofs.theorems.logic import Expr, Logic, Theorem
from diffvt_proofs.theorems.scripts import Workbench
from diffvt_proofs.theorems.scripts.balls.disjoint import disjoint
from diffvt_proofs.theorems.scripts.calls import within
from diffvt_proofs.theorems.scripts.encoding.membership import membership
from diffvt_proofs.theorems.scripts.kernels.batches import decoding, encoding
from diffvt_proofs.theorems.scripts.kernels.contract import CONTRACTS
from diffvt_proofs.theorems.scripts.kernels.guide import Guide, Proving, fitting
from diffvt_proofs.theorems.scripts.kernels.links.codes import link
from diffvt_proofs.theorems.scripts.kernels.steps import judging, mending, moving, packing, sums
from diffvt_proofs.theorems.scripts.lemmas import lemma_1, lemma_2
from diffvt_proofs.theorems.semantics.kernels import Brief
from diffvt_proofs.theorems.statements import Statement

REGISTERED = (decoding, encoding, judging, mending, moving, packing, sums)
"""Importing these modules registers their contracts."""

SCRIPTS: dict[str, Callable[[Any, Workbench], None]] = {
    "DisjointBalls": disjoint,
    "EncoderMembership": membership,
    "Lemma1": lemma_1,
    "Lemma2": lemma_2,
    "KernelsMeanTheSpec": link,
}


def prove(statement: Statement, logic: Logic) -> list[Theorem]:
    with within(logic, statement.spec):
        (bench := Workbench(statement.spec)).reach(statement, len(statement.ranges))
        SCRIPTS[type(statement).__name__](statement, bench)
    return bench.theorems


def prove_function(job: Any, brief: Brief, logic: Logic) -> tuple[list[Expr], list[Theorem]]:
    """Values for what a step's contract says to exist, and the theorems that meet the run's goals."""
    with within(logic), fitting(f"the proof of {job.name}", CONTRACTS[job.name]):
        proof = Guide(Workbench.general(None, str(job)), brief)
        CONTRACTS[job.name](proving := Proving(proof, job.name, getattr(job, "cases", ())))
        proof.settle()
    return proving.found, proof.bench.theorems
