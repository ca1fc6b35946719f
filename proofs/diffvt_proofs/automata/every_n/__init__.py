"""Verdicts for every n, on a label that is a finite machine. `checker.py` explains the method.

`search` looks for a certificate or the shortest collision, with the `invariants` of each case and the
`extremes` of its counters. None of the three is trusted. `disjoint` is the engine, which has the checker
accept each proof and the plain function confirm each collision, and `words` finds words for it to try.
"""
