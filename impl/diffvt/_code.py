"""The interface that every code shares: validation once, then the code's own batch steps."""

from collections.abc import Callable
from dataclasses import fields, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from diffvt import _batch, _input
from diffvt._batch import Decoder, Statuses, Windows
from diffvt._numbers import MAX_N, MAX_Q, integer, smallest_length
from diffvt._outcome import BatchResult, ClusterResult, CorrectedBatch, CorrectedClusters, DecodeError, Status
from diffvt._piece import Piece
from diffvt._threads import for_chunks
from diffvt._types import Flags, Reals, Symbols

MIN_CONFIDENCE, DELETION, INSERTION, SUBSTITUTION = 0.9, 0.01, 0.005, 0.006
"""The defaults for clusters."""


class Code(Piece):
    """A code of length `n` over `q` symbols. Codes are immutable, hashable and picklable.

    `str(code)` is its descriptor, which `diffvt.code` turns back into the code. A constructor raises
    `ValueError` for a parameter that is out of range, and `TypeError` for one of the wrong type.

    Every method takes symbols as a sequence or an array of integers from 0 to q − 1, and never changes them.
    It returns them as a new array of `uint8` if q ≤ 256, and otherwise of `uint16`.

    Attributes:
        n: The length of a codeword, in symbols.
        k: The length of a message, in symbols; 0 if the code has no encoder.
        q: The size of the alphabet.
    """

    __dataclass_fields__: ClassVar[dict[str, Any]]
    _name: ClassVar[str]
    _residue_names: ClassVar[tuple[str, ...]] = ()

    @cached_property  # Unlike a property, this lets a subclass take `errors` as a parameter.
    def errors(self) -> str:
        """The error model that the code corrects, such as "single" or "upto:2"."""
        return str(self._errors)

    @property
    def redundancy(self) -> int:
        """n − k, in symbols."""
        return self.n - self.k

    @property
    def rate(self) -> float:
        """k / n."""
        return self.k / self.n

    def encode(self, message: ArrayLike) -> Symbols:
        """The codeword of a message, or of each row of a batch.

        Args:
            message: Shape (k,), or (B, k) for a batch.

        Returns:
            An array of shape (n,), or (B, n).

        Raises:
            ValueError: The shape is wrong, a symbol lies outside the alphabet, or the code has no encoder.
            TypeError: The symbols are not integers. Convert bytes and text first.
            EncodeError: A `Certified` or `Constrained` code refuses a message.

        >>> from diffvt import DiffVT
        >>> DiffVT(n=10, q=3).encode([2, 2, 0, 0, 1, 1]).tolist()
        [1, 1, 2, 1, 2, 2, 2, 1, 0, 0]
        """
        self._need_encoder()
        messages = _input.words("message", message, self.k)
        batch = messages.reshape(-1, self.k)
        out = np.empty((len(batch), self.n), _input.symbol_type(self.q))

        def work(chunk: slice) -> None:
            self._encode_into(_input.symbols("message", batch[chunk], self.q), out[chunk])

        for_chunks(work, len(batch), self.n)
        return out if messages.ndim == 2 else out[0]

    def contains(self, word: ArrayLike) -> bool | Flags:
        """Whether a word, or each row of a batch, is a codeword. The encoder need not reach it.

        Args:
            word: Shape (n,), or (B, n) for a batch.

        Returns:
            A bool, or an array of B of them.

        Raises:
            ValueError: The shape is wrong, or a symbol lies outside the alphabet.
            TypeError: The symbols are not integers.

        >>> from diffvt import VT
        >>> VT(n=4).contains([[1, 0, 0, 1], [1, 0, 0, 0]]).tolist()
        [True, False]
        """
        words = _input.words("word", word, self.n)
        batch = words.reshape(-1, self.n)
        out = np.empty(len(batch), bool)

        def work(chunk: slice) -> None:
            out[chunk] = self._contains(_input.symbols("word", batch[chunk], self.q))

        for_chunks(work, len(batch), self.n)
        return out if words.ndim == 2 else bool(out[0])

    def containing(self, word: ArrayLike) -> Self:
        """The code that has these parameters, but the residues of the given word.

        Args:
            word: One word, of shape (n,).

        Returns:
            A code of the same class that contains the word.

        Raises:
            ValueError: The shape is wrong, a symbol lies outside the alphabet, or no such code contains the
                word, as when it breaks a limit on runs.
            TypeError: The symbols are not integers.

        >>> from diffvt import VT
        >>> VT(n=4).containing([0, 0, 1, 0])
        VT(n=4, a=3)
        """
        words = _input.symbols("word", _input.words("word", word, self.n), self.q)
        if words.ndim != 1:
            raise ValueError(f"word must have shape ({self.n},), got {words.shape}")
        code = self._with_coset(self._labels(words[None])[0].tolist())
        if not code.contains(words):
            raise ValueError(f"word lies in no coset of {self}: it breaks a constraint that they all share")
        return code

    def correct(self, read: ArrayLike, *, window: int | None = None) -> Symbols:
        """The codeword whose ball holds the read. The code needs no encoder.

        A read with more errors than `errors` allows may lie in another codeword's ball, and then gives that.

        Args:
            read: One read, of any length.
            window: For a shifted code, the first of P positions that hold the error, counted from 0. A read
                of length n needs none, and other codes take none.

        Returns:
            An array of shape (n,).

        Raises:
            DecodeError: No codeword can become this read.
            ValueError: The read is not one-dimensional, a symbol lies outside the alphabet, or the window is
                missing, unwanted or not between 0 and n.
            TypeError: The symbols or the window are not integers.

        >>> from diffvt import VT
        >>> VT(n=4).correct([1, 0, 1]).tolist()
        [1, 0, 0, 1]
        """
        return self._one(self._correct_into, self.n, read, window)

    def decode(self, read: ArrayLike, *, window: int | None = None) -> Symbols:
        """The message whose codeword's ball holds the read.

        Args:
            read: One read, of any length.
            window: As for `correct`.

        Returns:
            An array of shape (k,).

        Raises:
            DecodeError: No codeword can become this read, or no message encodes to the one that can.
            ValueError, TypeError: As for `correct`. A code with no encoder also raises `ValueError`.

        >>> from diffvt import DiffVT
        >>> DiffVT(n=10, q=3).decode([1, 1, 2, 2, 2, 2, 1, 0, 0]).tolist()
        [2, 2, 0, 0, 1, 1]
        """
        self._need_encoder()
        return self._one(self._decode_into, self.k, read, window)

    def decode_batch(
        self, reads: Any, *, window: ArrayLike | None = None, offsets: ArrayLike | None = None
    ) -> BatchResult:
        """Decode B reads. One that cannot be decoded is marked `FAILED`, and the rest go on.

        That includes a read of an impossible length, and one with a symbol outside the alphabet.

        Args:
            reads: A 2-D array, or a sequence of reads of any lengths. With `offsets`, one flat array.
            window: As for `correct`: one position for all the reads, or shape (B,).
            offsets: Shape (B + 1,), never decreasing. Read i is `reads[offsets[i]:offsets[i + 1]]`.

        Returns:
            `messages` of shape (B, k), and `status` of shape (B,). A failed row holds the largest value of
            its type.

        Raises:
            ValueError: The batch, the offsets or the windows are malformed, or the code has no encoder.
            TypeError: They are not integers.

        >>> from diffvt import VT
        >>> out = VT(n=4).decode_batch([[0, 0, 0, 0], [0, 0, 0], [0]])
        >>> [Status(status).name for status in out.status]
        ['CLEAN', 'CORRECTED', 'FAILED']
        """
        self._need_encoder()
        return BatchResult(*self._many(self._decode_into, self.k, reads, window, offsets))

    def correct_batch(
        self, reads: Any, *, window: ArrayLike | None = None, offsets: ArrayLike | None = None
    ) -> CorrectedBatch:
        """Correct B reads. It takes the arguments of `decode_batch`, and the code needs no encoder.

        Returns:
            `codewords` of shape (B, n), and `status` of shape (B,). Failed rows are as in `decode_batch`.

        Raises:
            ValueError: The batch, the offsets or the windows are malformed.
            TypeError: They are not integers.

        >>> from diffvt import VT
        >>> VT(n=4).correct_batch([1, 0, 1, 1, 1, 0], offsets=[0, 3, 6]).codewords.tolist()
        [[1, 0, 0, 1], [0, 1, 1, 0]]
        """
        return CorrectedBatch(*self._many(self._correct_into, self.n, reads, window, offsets))

    def decode_clusters(
        self,
        clusters: Any,
        min_confidence: float = MIN_CONFIDENCE,
        *,
        deletion: float = DELETION,
        insertion: float = INSERTION,
        substitution: float = SUBSTITUTION,
    ) -> ClusterResult:
        """The likeliest message of each strand, from all its reads together, however many errors each has.

        Unlike `decode`, this is statistical: no proof covers it, and an answer can be wrong.

        Args:
            clusters: B clusters. Each is up to 1,000 reads of one strand, oriented and trimmed, as
                `decode_batch` takes them. A symbol outside the alphabet stands for an unknown one, such as N.
            min_confidence: A cluster fails below this, unless all its reads are the same codeword.
            deletion, insertion, substitution: For each symbol, the chance that a patch of errors starts with
                that error; at most 0.25. The defaults suit both nanopore and Illumina reads.

        Returns:
            `messages` and `status` as from `decode_batch`, and `confidence` of shape (B,). A cluster is
            `CLEAN` if every read is the codeword.

        Raises:
            ValueError: A cluster is malformed or too large, a number is out of range, or the code has no
                encoder, needs a window or has n above 4,096.
            TypeError: The symbols are not integers.

        >>> from diffvt import DiffVT
        >>> code = DiffVT(n=40, q=4)
        >>> word = code.encode([3, 1, 2] * 12).tolist()
        >>> out = code.decode_clusters([[word[2:], word[:9] + word[12:], word[:30] + [0, 0] + word[30:]], []])
        >>> out.messages[0, :6].tolist(), out.confidence.round(2).tolist()
        ([3, 1, 2, 3, 1, 2], [1.0, 0.0])
        """
        self._need_encoder()
        rates = deletion, insertion, substitution
        return ClusterResult(*self._together(self._decode_into, self.k, clusters, min_confidence, rates))

    def correct_clusters(
        self,
        clusters: Any,
        min_confidence: float = MIN_CONFIDENCE,
        *,
        deletion: float = DELETION,
        insertion: float = INSERTION,
        substitution: float = SUBSTITUTION,
    ) -> CorrectedClusters:
        """As `decode_clusters`, but with `codewords` of shape (B, n). The code needs no encoder."""
        rates = deletion, insertion, substitution
        return CorrectedClusters(*self._together(self._correct_into, self.n, clusters, min_confidence, rates))

    def __str__(self) -> str:
        return f"{self._name}:" + ",".join(
            f"{key}={_text(value)}" for key, value in self._arguments().items()
        )

    def __repr__(self) -> str:
        arguments = ", ".join(f"{key}={value!r}" for key, value in self._arguments().items())
        return f"{type(self).__name__}({arguments})"

    def __getstate__(self) -> dict[str, Any]:
        """Only the parameters are pickled, so that a pickle does not depend on how a code is built."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __post_init__(self) -> None:
        self._check("n", 1, MAX_N)
        self._check("q", 2, MAX_Q)
        self._check_parameters()
        for name, modulus in zip(self._residue_names, self._moduli, strict=False):
            self._check(name, 0, modulus - 1)

    def _check_parameters(self) -> None:
        """Validate whatever the code takes besides n, q and its residues."""

    def _check(self, name: str, low: int, high: int) -> None:
        object.__setattr__(self, name, integer(name, getattr(self, name), low, high))

    def _check_optional(self, **lowest: int) -> None:
        for name, low in lowest.items():
            if getattr(self, name) is not None:
                self._check(name, low, MAX_N)

    def _check_flag(self, name: str) -> None:
        """A flag is stored as 0 or 1, which is how a descriptor spells it."""
        value = getattr(self, name)
        object.__setattr__(self, name, integer(name, int(value) if isinstance(value, bool) else value, 0, 1))

    def _arguments(self) -> dict[str, Any]:
        values = ((field, getattr(self, field.name)) for field in fields(self) if field.init)
        return {field.name: value for field, value in values if value != field.default}

    @property
    def _coset(self) -> tuple[int, ...]:
        return tuple(getattr(self, name) for name in self._residue_names)

    def _with_coset(self, label: list[int]) -> Self:
        return replace(self, **dict(zip(self._residue_names, label, strict=False)))

    def _need_encoder(self) -> None:
        if self.k == 0:
            raise ValueError(f"{self} has no encoder: {self._why_no_encoder()}")

    def _why_no_encoder(self) -> str:
        zero = self._with_coset([0] * len(self._moduli))

        def works(n: int) -> bool:
            try:
                return replace(zero, n=n).k > 0
            except ValueError:
                return False

        least = smallest_length(works, self.q)
        if least is None:
            return f"no n up to {MAX_N:,} has one with these parameters"
        if least < self.n and (later := smallest_length(works, self.q, above=self.n)):
            return f"the smallest n that has one is {least}, and the next above {self.n} is {later}"
        return f"the smallest n that has one is {least}"

    def _one(self, decoder: Decoder, width: int, read: ArrayLike, window: int | None) -> Symbols:
        symbols = _input.one_read(read, self.q)
        if not self._errors.allows(len(symbols) - self.n):
            raise DecodeError(f"{self.errors} errors cannot turn {self.n} symbols into {len(symbols)}")
        out = np.empty((1, width), symbols.dtype)
        status: Statuses = np.empty(1, np.uint8)
        windows = self._windows(window, 1, lambda: len(symbols) != self.n)
        decoder(symbols[None], None if windows is None else windows.spans(slice(1)), out, status)
        if status.item() == Status.FAILED:
            source = "codeword" if width == self.n else "encoded message"
            raise DecodeError(f"no {source} of {self} gives this read under {self.errors} errors")
        return out.reshape(width)

    def _many(
        self, decoder: Decoder, width: int, reads: Any, window: ArrayLike | None, offsets: ArrayLike | None
    ) -> tuple[Symbols, Statuses]:
        batch, bounds = _input.many_reads(reads, offsets)
        rows = len(batch) if bounds is None else len(bounds) - 1

        def has_errors() -> bool:
            return rows > 0 and bool(
                np.any((batch.shape[1] if bounds is None else np.diff(bounds)) != self.n)
            )

        windows = self._windows(window, rows, has_errors)
        return _batch.decode_all(decoder, self._errors, batch, bounds, windows, self.n, self.q, width)

    def _together(
        self, decoder: Decoder, width: int, clusters: Any, min_confidence: float, rates: tuple[float, ...]
    ) -> tuple[Symbols, Statuses, Reals]:
        # The verifier runs this module's source on integers, and must not meet the floating-point kernels.
        from diffvt._clusters import ClusterDecoder

        return ClusterDecoder(self, decoder, width, min_confidence, rates)(clusters)

    def _windows(self, window: ArrayLike | None, rows: int, has_errors: Callable[[], bool]) -> Windows | None:
        size = self._window_size
        if window is None:
            if size is not None and has_errors():
                raise ValueError(
                    f"{self} needs window=i, the first of the {size} positions that hold the error"
                )
            return None
        if size is None:
            raise ValueError(f"window must be left out, since {self} finds the error itself, got {window!r}")
        starts = _input.integers("window", window)
        if starts.shape not in ((), (rows,)):
            raise ValueError(f"window must be one position or one for each read, got shape {starts.shape}")
        if not _input.in_alphabet(starts, self.n + 1):
            raise ValueError(f"window must be between 0 and {self.n}, got {window!r}")
        return Windows(np.broadcast_to(starts, rows), size)


def _text(value: Any) -> str:
    return "/".join(map(str, value)) if isinstance(value, tuple) else str(value)
