"""A user's own syndrome, codebook, encoder, decoder or ball, in the form that the engines take.

`functions` calls a user's function on plain words, which always works, in a `process` that can be ended. To
run it on every word at once, `isolation` copies it into a scope of things whose meaning is known,
`branchless` turns its simple branches into selections, and `values` and `vectors` stand in for its integers
and NumPy
arrays.
"""

from diffvt_proofs.usercode.loading import Loader
from diffvt_proofs.usercode.words import EVERY_GROUP, MAX_SYMBOLS, MAX_WORDS, Words, groups_meet

__all__ = ["EVERY_GROUP", "MAX_SYMBOLS", "MAX_WORDS", "Loader", "Words", "groups_meet"]
