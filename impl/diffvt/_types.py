"""Names for the arrays that pass between codes and kernels."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Symbols: TypeAlias = NDArray[Any]
"""One word, or one word to a row: uint8 for q ≤ 256, else uint16."""

Integers: TypeAlias = NDArray[np.int64]

Reals: TypeAlias = NDArray[Any]
"""float32 or float64."""

Flags: TypeAlias = NDArray[np.bool_]

Spans: TypeAlias = NDArray[np.int64] | None
"""For each read, the range [start, stop) that holds the whole error, counted in the longer of the word and
the read. None means anywhere."""
