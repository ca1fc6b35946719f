"""Every code, by its name."""

from diffvt._code import Code
from diffvt._constrained import Constrained
from diffvt._descriptors import PLAIN, parse

CODES: dict[str, type[Code]] = {**PLAIN, Constrained._name: Constrained}


def code(descriptor: str) -> Code:
    """The code that a descriptor names. It undoes `str(code)`.

    Args:
        descriptor: A code's name, a colon and its parameters, as in "diff-vt:n=150,q=4". Residues that are
            left out are 0.

    Returns:
        An instance of that code's class.

    Raises:
        ValueError: The name is unknown, or a parameter is unknown, missing, repeated or out of range.
        TypeError: The descriptor is not text.

    >>> code("diff-vt:n=150,q=4")
    DiffVT(n=150, q=4)
    """
    return parse(descriptor, CODES)
