"""Exact verdicts at one long n, for a label whose residues are sums of terms that a few states can follow.

`residues` finds those sums, `layers` the states, and `labels` puts the two together. `automaton` gives the
pairs of words that share a read, and `differences` what their labels can differ by. `counts` gives the sizes
of the cosets. docs/methods.md has an example.
"""
