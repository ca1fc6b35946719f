"""Codewords that are certified one by one, as they are encoded. Not in the paper."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import count

import numpy as np

from diffvt._batch import Statuses
from diffvt._code import Code
from diffvt._codes.salt import pads, place_values, refusal, scramble, unscramble
from diffvt._errors import Errors, parse_errors
from diffvt._kernels import balls, certified
from diffvt._kernels.certified import Field
from diffvt._numbers import ceil_log, is_prime
from diffvt._outcome import Status
from diffvt._piece import ANYWHERE
from diffvt._types import Flags, Integers, Spans, Symbols

MAX_LENGTH = 4096
"""A try takes t·n² steps."""

MAX_TRIES = 256
MAX_BITS = 57
"""q·M stays below this many bits, so that the kernels' sums fit 64."""


@dataclass(frozen=True, repr=False)
class Certified(Code):
    """A salt, the scrambled message, and check symbols that fix the word mod a prime. Not in the paper.

    The encoder tries salts until no other such word shares a read with this one. If none will do, it raises
    `EncodeError`; the default lengths `salt` and `checks` put the estimate for that below 2⁻¹⁰⁰.

    `decode` takes linear time, because it does not check the certificate again. It is always right on a read
    in the ball of an encoded word, but it accepts some other reads too. With `strict=True` it accepts no
    others, and is as slow as encoding. The codewords are the same.

    >>> Certified(n=150, q=4, errors="upto:4+sub").redundancy
    15
    """

    n: int
    q: int
    errors: str = field()
    salt: int | None = None
    checks: int | None = None
    strict: int = 0

    _name = "certified"

    def _check_parameters(self) -> None:
        object.__setattr__(self, "errors", str(self._errors))
        self._check("n", 1, MAX_LENGTH)
        self._check("q", 2, 256)
        self._check_flag("strict")
        t, longest = self._errors.t, ceil_log(2**MAX_BITS + 1, self.q) - 2
        if self._errors.kind == "indels":
            raise ValueError(f"errors must be one burst, got {self.errors!r}")
        if self.salt is not None:
            self._check("salt", 1, ceil_log(MAX_TRIES, self.q))
        if self.checks is not None and t + 2 <= longest:
            self._check("checks", t + 2, longest)
        if t + 2 > longest or self._layout[1] > longest:
            raise ValueError(
                f"{self} needs more than the {longest} check symbols that 64-bit arithmetic allows"
            )
        if self.checks is not None and self.k:
            self._field  # noqa: B018 (it raises if there is no prime)

    @cached_property
    def _errors(self) -> Errors:
        return parse_errors(self.errors)

    @cached_property
    def _layout(self) -> tuple[int, int]:
        """The salt and check lengths. `rivals` estimates the words that share a read with a random one."""
        n, q = self.n, self.q
        rivals = sum(max(0, n - d + 1) ** 2 * (q - 1) ** 2 * q**d for d in self._errors.sizes) // q**2
        least = ceil_log(max(q ** (self._errors.t + 2), 16 * n * q**2 * self._errors.sub), q)

        def checks(salt: int) -> int:
            tries = min(q**salt, MAX_TRIES)
            return next(r for r in count(least) if rivals**tries * 2**100 <= self._ceiling(r) ** tries)

        salts = [self.salt] if self.salt else range(1, ceil_log(MAX_TRIES, q) + 1)
        return min(((salt, self.checks or checks(salt)) for salt in salts), key=sum)

    def _ceiling(self, checks: int) -> int:
        return self.q**checks * 965_557_823 // 10**9

    def _separates(self, modulus: int) -> bool:
        """Whether no two substitutions can cancel."""
        powers = np.array([pow(self.q, gap, modulus) for gap in range(1, self.n)], np.int64)
        changes = np.outer(powers, np.arange(1, self.q)) % modulus
        return bool(((changes >= self.q) & (changes <= modulus - self.q)).all())

    @cached_property
    def _field(self) -> Field:
        for m in range(self._ceiling(self._layout[1]), self.q ** (self._errors.t + 1), -1):
            if is_prime(m) and (not self._errors.sub or self._separates(m)):
                shift = max(m.bit_length() - 16, 0)
                return Field(self.q, m, shift, 2 ** (32 + shift) // m)
        raise ValueError(f"checks must leave room for a prime that suits these errors, got {self.checks}")

    @property
    def _residue(self) -> int:
        return self._field.modulus * 618_033_989 // 10**9

    @property
    def _guards(self) -> tuple[int, ...]:
        return (self._field.modulus,)

    @cached_property
    def _inverses(self) -> Integers:
        modulus = self._field.modulus
        powers = [pow(self.q, -i, modulus) for i in range(self.n + 1)]
        return np.array([powers, [self._residue * power % modulus for power in powers]], np.int64)

    @cached_property
    def _pads(self) -> Symbols:
        """What the scrambler adds to each message symbol, for each salt."""
        return pads(np.arange(min(self.q ** self._layout[0], MAX_TRIES)), self.k, self.q)

    @cached_property
    def k(self) -> int:
        """The length of a message, in symbols; 0 if n is too small for the encoder."""
        return max(0, self.n - sum(self._layout))

    def _admits(self, words: Symbols) -> Flags:
        # The longest burst has the most rivals, so it goes first.
        sizes = np.array([d for d in reversed(self._errors.sizes) if d <= self.n], np.int64)
        out = np.empty(len(words), bool)
        certified.certify(words, sizes, self._inverses, self._field, np.empty((2, self.n), np.int64), out)
        return out

    def _attempt(self, messages: Symbols) -> tuple[Symbols, Integers]:
        salt_length, checks = self._layout
        out, waiting = np.zeros((len(messages), self.n), np.uint8), np.arange(len(messages))
        for salt, pad in enumerate(self._pads):
            if not len(waiting):
                break
            words = np.empty((len(waiting), self.n), np.uint8)
            words[:, :salt_length] = salt // place_values(salt_length, self.q) % self.q
            words[:, salt_length:-checks] = scramble(messages[waiting], pad, self.q)
            certified.seal(words, checks, self._residue, self._field)
            good = self._admits(words)
            out[waiting[good]], waiting = words[good], waiting[~good]
        return out, waiting

    def _encode(self, messages: Symbols) -> Symbols:
        words, refused = self._attempt(messages)
        if len(refused):
            raise refusal(self, messages[refused[0]], f"none of its {len(self._pads)} salts certifies it")
        return words

    def _sources(self, reads: Symbols) -> tuple[Symbols, Flags]:
        words, unique = np.empty((len(reads), self.n), np.uint8), np.empty(len(reads), bool)
        certified.restore(reads, self._errors.sub, self._inverses, self._field, words, unique)
        return words, unique

    def _restore(self, reads: Symbols, labels: Integers, spans: Integers) -> Symbols:
        return self._sources(reads)[0]

    def _contains(self, words: Symbols) -> Flags:
        """Reads of one strand give one word, so each distinct word is certified once."""
        _, first, copies = np.unique(words.view(f"V{self.n}"), return_index=True, return_inverse=True)
        return self._admits(words[first])[copies.reshape(-1)]

    def _decode_into(self, reads: Symbols, spans: Spans, out: Symbols, status: Statuses) -> None:
        (salt_length, checks), q = self._layout, self.q
        words, valid = self._sources(reads)
        salts = words[:, :salt_length] @ place_values(salt_length, q)
        valid &= salts < len(self._pads)
        valid &= words[:, -checks:] @ place_values(checks, q) < self._field.modulus
        messages = unscramble(words[:, salt_length:-checks], self._pads[np.where(valid, salts, 0)], q)
        if self.strict:
            (rows,) = np.nonzero(valid)
            # A refused message gives zeros, which no source is, since the residue is not 0.
            valid[rows] = (self._attempt(messages[rows])[0] == words[rows]).all(axis=1)
        status[:] = Status.CORRECTED
        if reads.shape[1] == self.n:
            balls.judge(words, reads, ANYWHERE, self._errors.sub, status)
        balls.deliver(messages, valid, out, status)
