"""The proofs. Nothing here is trusted: a script can only apply the logic's rules and hand back theorems."""

from .context import Context, Hint, Lemma, assume, defined, facts, holds_at, logic, once, unfolded, witnesses
from .workbench import Workbench
