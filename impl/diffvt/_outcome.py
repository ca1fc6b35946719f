"""What decoding reports."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from diffvt._types import Symbols


class DecodeError(Exception):
    """The read lies in no codeword's ball, or its codeword is one that no message encodes to."""


class EncodeError(ValueError):
    """The encoder of a `Certified` or `Constrained` code tried every salt, and none suited the message."""


class Status(IntEnum):
    """What became of one read."""

    CLEAN = 0
    CORRECTED = 1
    FAILED = 2


@dataclass(frozen=True, eq=False)
class BatchResult:
    """One message and one `Status` value for each read. A failed row holds the largest value of its type."""

    messages: Symbols
    status: NDArray[np.uint8]


@dataclass(frozen=True, eq=False)
class CorrectedBatch:
    """One codeword and one `Status` value for each read. A failed row holds the largest value of its type."""

    codewords: Symbols
    status: NDArray[np.uint8]


@dataclass(frozen=True, eq=False)
class ClusterResult(BatchResult):
    """A row for each cluster. `confidence` is the estimated chance that its likeliest message is right."""

    confidence: NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class CorrectedClusters(CorrectedBatch):
    """A row for each cluster. `confidence` is the estimated chance that its likeliest codeword is right."""

    confidence: NDArray[np.float64]
