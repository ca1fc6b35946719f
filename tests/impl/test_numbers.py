"""The integer arithmetic behind a code's parameters."""

import pytest
from sympy import isprime

from diffvt._numbers import MAX_N, is_prime, smallest_length

# The least composites that fool the first 1, 2, … witnesses, and a Carmichael number.
PSEUDOPRIMES = (
    2047,
    1373653,
    25326001,
    3215031751,
    2152302898747,
    3474749660383,
    341550071728321,
    3825123056546413051,
    252601,
)


def test_primes():
    numbers = [*range(-2, 2000), *PSEUDOPRIMES, *range(2**57 - 60, 2**57), 2**16 + 1]
    assert list(filter(is_prime, numbers)) == list(filter(isprime, numbers))


@pytest.mark.parametrize(
    ("works", "above", "least"),
    [
        (lambda n: True, 0, 1),
        (lambda n: True, 8, 9),
        (lambda n: n >= 5_000_001, 0, 5_000_001),
        (lambda n: n == MAX_N, 0, MAX_N),
        (lambda n: n > MAX_N, 0, None),
        (lambda n: False, 0, None),
        # A long gap after a power of 2, and after one of q.
        (lambda n: 2**22 - 70 < n <= 2**22 or n > 9_000_000, 0, 2**22 - 69),
        (lambda n: 2**23 - 70 < n <= 2**23 or n > 9_000_000, 0, 2**23 - 69),
        (lambda n: 600 < n <= 5**4 or n > 1000, 0, 601),
        # A short gap, which a bisection would step over.
        (lambda n: n >= 900 or n == 836, 0, 836),
        (lambda n: n >= 900 or n == 836, 836, 900),
        (lambda n: n >= 900 or n == 835, 0, 900),  # To look further back could change what `design` chooses.
    ],
)
def test_the_smallest_length(works, above, least):
    assert smallest_length(works, 5, above) == least
