"""Exact verdicts at one long n, for a label whose residues are sums of terms that read a few neighbours.

`residues` finds those terms, `automaton` the pairs of words that share a read, and `differences` what the two
labels can differ by. `counts` gives the sizes of the cosets from the same terms. docs/methods.md has an
example.
"""
