"""A user's own syndrome, codebook, encoder, decoder or ball, in the form that the engines take.

`functions` calls a user's function on plain words, which always works, in a `process` that can be ended. To
run it on every word at once, the `reader` interprets its source. `as_terms` does that at one length, and
`as_machines` for every length.
"""

from diffvt_proofs.usercode.loading import Loader
from diffvt_proofs.usercode.words import EVERY_GROUP, MAX_SYMBOLS, MAX_WORDS, Words, groups_meet

__all__ = ["EVERY_GROUP", "MAX_SYMBOLS", "MAX_WORDS", "Loader", "Words", "groups_meet"]
