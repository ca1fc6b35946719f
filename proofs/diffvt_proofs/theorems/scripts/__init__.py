"""The proofs. Nothing here is trusted: a script can only apply the logic's rules and hand back theorems."""
