"""The codes that the verifier knows, the scopes in which it checks them, and their wrong variants."""

from diffvt_proofs.suite.paper import IN_THE_PAPER
from diffvt_proofs.suite.registry import BASELINES, BEYOND, CODES, FAMILIES, PAPER

__all__ = ["BASELINES", "BEYOND", "CODES", "FAMILIES", "IN_THE_PAPER", "PAPER"]
