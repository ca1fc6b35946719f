"""Run ordinary Python on values that stand for many words at once.

`terms` are unknown integers, which `solver` hands to z3; `lanes` are arrays with an entry for each word.
`kernels` interprets the library's kernels on terms.
"""
