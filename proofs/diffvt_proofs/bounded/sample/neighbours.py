"""Words just outside what a code admits, or what its encoder makes. Each is tried as it is, with no error."""

from collections.abc import Iterable, Iterator
from itertools import product
from random import Random

from diffvt._input import no_symbol
from diffvt_proofs.bounded.sample.cases import Case
from diffvt_proofs.core.trials import Trial, answer
from diffvt_spec.certified import Certified
from diffvt_spec.code import Code
from diffvt_spec.radix import digits, number
from diffvt_spec.words import Word

EVERY_COSET, EVERY_PLACE = range(8, 31), range(256, 258)
"""The lengths at which encoded words are changed in many cosets, and a stretch is tried at every place."""


def neighbours(code: Code, random: Random) -> Iterator[Case]:
    if isinstance(code, Certified):
        yield from _of_other_salts(code, random)
    elif code.q <= 4 and code.n in EVERY_COSET and code.k:
        yield from _beside_the_encoder(code, random)
    elif code.q <= 4 and code.n in EVERY_PLACE:
        yield from _with_a_stretch(code, random)


def _of_other_salts(code: Certified, random: Random) -> Iterator[Case]:
    """The last salt and those beyond it, and check symbols that are too large by the modulus."""
    if not code.k or code.strict:
        return
    (salt_length, checks), q = code.layout, code.q
    salts = [salt for salt in (code.tries - 1, code.tries, q**salt_length - 1) if salt < q**salt_length]
    words = [code.candidate(tuple(random.choices(range(q), k=code.k)), salt) for salt in salts]
    # About one word in thirty has room for the modulus in its check symbols.
    for _ in range(200 if code.n <= 100 else 0):
        x = code.candidate(tuple(random.choices(range(q), k=code.k)), 0)
        if (value := number(x[-checks:], [q] * checks) + code.modulus) < q**checks:
            words.append(x[:-checks] + digits(value, [q] * checks))
    failed = [*[no_symbol(q)] * code.k, "FAILED"]
    known = tuple({"decode": [*code.extract(x), "CLEAN"] if code.is_encoded(x) else failed} for x in words)
    yield Case("other salts", code, len(words), Trial(code, tuple(words), known=known).counterexample)


def _beside_the_encoder(code: Code, random: Random) -> Iterator[Case]:
    """An encoded word of each of the last cosets, with one symbol or one difference moved by one."""
    n, q, message = code.n, code.q, tuple(random.choices(range(code.q), k=code.k))
    first, *others = code.residue_moduli or (1,)
    for residue in range(max(first - n, 0), first):
        coset = code.with_coset((residue, *map(random.randrange, others)))
        if coset.accepts(message):
            x = coset.encode(message)
            moved = (
                (*x[:start], *((symbol + step) % q for symbol in x[start : i + 1]), *x[i + 1 :])
                for i, step in product(range(n), (1, -1))
                for start in (i, 0)
            )
            yield from _in_their_cosets("a word beside the encoder's", code, dict.fromkeys(moved))


def _with_a_stretch(code: Code, random: Random) -> Iterator[Case]:
    """The shortest constant stretch that the code does not admit, at every place of a word that it does."""
    n = code.n
    words = (tuple(random.choices(range(code.q), k=n)) for _ in range(20))
    if (x := next(filter(code.admits, words), None)) is None:
        return

    def stretched(i: int, size: int) -> Word:
        """Its neighbours differ from it."""
        return (*(1, *x)[:i], 1, *[0] * size, 1, *x[i + size + 1 :])[1 : n + 1]

    if size := next((size for size in range(1, 64) if not code.admits(stretched(n // 2, size))), None):
        yield from _in_their_cosets(
            "a stretch at every place", code, (stretched(i, size) for i in range(n - size + 1))
        )


def _in_their_cosets(what: str, code: Code, words: Iterable[Word]) -> Iterator[Case]:
    for x in words:
        coset = code.with_coset(code.label(x))
        known = answer(coset, x, x, x) if coset.contains(x) else {"contains": False}
        yield Case(what, coset, 1, Trial(coset, (x,), known=(known,)).counterexample)
