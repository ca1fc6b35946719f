"""Codes that correct deletions and insertions.

>>> import diffvt
>>> code = diffvt.code("diff-vt:n=10,q=3")
>>> word = code.encode([2, 2, 0, 0, 1, 1])
>>> code.decode(word[1:]).tolist()
[2, 2, 0, 0, 1, 1]
"""

from diffvt._code import Code
from diffvt._codes.burst import Burst, TightBurst
from diffvt._codes.certified import Certified
from diffvt._codes.diff_vt import DiffVT
from diffvt._codes.interleaved import Planes, Rows
from diffvt._codes.marker import Marker
from diffvt._codes.runs import RunLimiter
from diffvt._codes.shifted import SVT, DiffSVT, TightSVT
from diffvt._codes.systematic import DiffVTSystematic, TenengoltsSystematic
from diffvt._codes.tenengolts import Tenengolts
from diffvt._codes.upto import UpTo, UpTo2
from diffvt._codes.vt import VT
from diffvt._constrained import Constrained
from diffvt._convert import bytes_to_symbols, dna_to_symbols, symbols_to_bytes, symbols_to_dna
from diffvt._design import design
from diffvt._outcome import (
    BatchResult,
    ClusterResult,
    CorrectedBatch,
    CorrectedClusters,
    DecodeError,
    EncodeError,
    Status,
)
from diffvt._registry import code

__all__ = [
    "SVT",
    "VT",
    "BatchResult",
    "Burst",
    "Certified",
    "ClusterResult",
    "Code",
    "Constrained",
    "CorrectedBatch",
    "CorrectedClusters",
    "DecodeError",
    "DiffSVT",
    "DiffVT",
    "DiffVTSystematic",
    "EncodeError",
    "Marker",
    "Planes",
    "Rows",
    "RunLimiter",
    "Status",
    "Tenengolts",
    "TenengoltsSystematic",
    "TightBurst",
    "TightSVT",
    "UpTo",
    "UpTo2",
    "bytes_to_symbols",
    "code",
    "design",
    "dna_to_symbols",
    "symbols_to_bytes",
    "symbols_to_dna",
]
