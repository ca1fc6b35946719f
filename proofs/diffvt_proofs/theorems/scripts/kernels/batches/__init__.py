"""The proofs of the kernels themselves, whose statements are in `statements.kernels.batches`."""
