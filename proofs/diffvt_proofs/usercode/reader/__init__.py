"""One interpreter of a listed part of Python, which reads a user's function from its source.

With n known, it runs on solver terms or on lanes, and with n unknown on expressions.
Start at `statements` and `evaluation`; `state` says how branches are joined.
"""
