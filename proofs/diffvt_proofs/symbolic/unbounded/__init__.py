"""Integers that depend on a word of unknown length, and the finite machines that compute them.

`expressions` are polynomials in symbols, positions and sums. `recurrences` gives a loop's variables as
expressions, `streams` turns an expression into a machine, and `formulas` writes it for people.
"""
