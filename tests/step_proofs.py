"""The proofs of one step of the kernels, with no kernel that makes them due."""

from diffvt_proofs.theorems.logic import Logic
from diffvt_proofs.theorems.scripts.calls import within
from diffvt_proofs.theorems.scripts.kernels.guide import declared
from diffvt_proofs.theorems.semantics.kernels.contracts import StepJob
from diffvt_proofs.theorems.semantics.kernels.tasks import Task, transposition


def step_jobs(name, on_lanes=False, *cases):
    """Of the contract as the scripts write it."""
    with within(Logic(lambda _: None)):
        contract = transposition(name) or declared(Task(name, on_lanes, ()).brief(), name, cases).contract
    return StepJob.each(contract, (number.ranges for number in contract.numbers))
