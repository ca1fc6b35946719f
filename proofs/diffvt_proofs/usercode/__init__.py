"""A user's own syndrome, codebook, encoder, decoder or ball, in the form that the engines take.

`functions` calls a user's function on plain words, which always works, in a `process` that can be ended. To
run it on every word at once, the `reader` interprets its source. `as_terms` does that at one length, and
`as_machines` for every length.
"""

from diffvt_proofs.usercode.loading import Loader
from diffvt_proofs.usercode.words import Words

__all__ = ["Loader", "Words"]
