"""Proofs for every n and every q. docs/induction.md gives the arguments, and says what is trusted."""
