"""The kernels themselves: what each does to every word of a batch, for any grid within the limits.

The ghost `word` is arbitrary. If it is the one that was sent, it is shown to come back. And if it is the one
that comes back, it is shown to be right.
"""
