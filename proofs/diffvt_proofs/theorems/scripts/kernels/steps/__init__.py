"""The contracts of the steps, with the invariants of their loops. Most serve both paths."""
