"""From a request to results: `plan` chooses the checks, and `runner` runs their shards.

Shards run in this process (`shards`), in a `pool` or on a `cluster`. `checkpoints` let a run stop and go on.
"""

from diffvt_proofs.run.checkpoints import Checkpoints, default_folder
from diffvt_proofs.run.obligations import export
from diffvt_proofs.run.plan import Plan
from diffvt_proofs.run.requests import Request, alphabet, named_scope
from diffvt_proofs.run.runner import run
from diffvt_proofs.run.settings import answer
from diffvt_proofs.run.shards import WorkerError

__all__ = [
    "Checkpoints",
    "Plan",
    "Request",
    "WorkerError",
    "alphabet",
    "answer",
    "default_folder",
    "export",
    "named_scope",
    "run",
]
