"""Proofs for every n of the library's codes: of their definitions, and of their kernels."""
