"""The library's kernels, proved for every n from their own source, by loop invariants and contracts."""

from .contract import Clauses, contract, ghost_number, ghost_table
from .guide import Proving
from .proof import All, Claim, Proof, all_of, with_hints
