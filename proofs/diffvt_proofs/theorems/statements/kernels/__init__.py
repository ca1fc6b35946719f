"""The decoders' theorem, in two halves that share the terms of `cells` and `grids`.

`batches` says what each kernel does, given what a word's being a codeword or an encoding means for each cell.
`links` says that the spec's `ball`, `contains` and `encode` mean just that.
"""

from .cells import Cell, Checks, Damage, Each, Encoding, Sums, Weighted, Word, count, formula_of, holds
from .grids import PLANES, Place, bit, high, two_to
