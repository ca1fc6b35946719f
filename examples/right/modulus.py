"""The label of burst.py, with its modulus left open."""


def syndrome(x, q, M=None):
    checksum = sum(i * bit for i, bit in enumerate(x, start=1))
    return sum(x) % 4, checksum % (2 * len(x) - 1 if M is None else M)
