"""The proof of `statements.kernels.links`."""
