"""What each theorem says, apart from any proof of it. A statement is complete before its script starts."""

from .meanings import belongs, claim_contains, is_word, window_size, without
from .scope import in_range, inverse_of_p, requirements
from .statement import Statement, agree, by_function
