"""Bugs that show only at working sizes, at the extremes of a parameter, or on one form of input."""

from typing import NamedTuple


class Bug(NamedTuple):
    what: str
    code: str
    file: str
    old: str
    new: str


BUGS = (
    Bug(
        "8-bit sums in the lanes",
        "planes",
        "_kernels/tiles.py",
        "np.uint8), local(LANES, np.uint16)\n        for i",
        "np.uint8), local(LANES, np.uint8)\n        for i",
    ),
    Bug(
        "an 8-bit deficit in the lanes",
        "rows",
        "_kernels/tiles.py",
        "modulus = local(LANES, np.uint32)",
        "modulus = local(LANES, np.uint8)",
    ),
    Bug(
        "stretches past what their counters hold", "diff-vt", "_kernels/tiles.py", "SPAN = 254", "SPAN = 320"
    ),
    Bug(
        "a stretch's offset left out of the search",
        "vt",
        "_kernels/tiles.py",
        "int64(amounts[lane]) - start",
        "int64(amounts[lane])",
    ),
    Bug(
        "a block's offset left out of the ascents",
        "diff-vt",
        "_kernels/words.py",
        "start * int64(block_count) + ",
        "",
    ),
    Bug(
        "a block's offset left out of the syndrome", "vt", "_kernels/checks.py", "start * int64(part) + ", ""
    ),
    Bug(
        "a 16-bit sum of 16-bit symbols",
        "diff-vt",
        "_kernels/words.py",
        "block_total = uint32(int64",
        "block_total = uint16(int64",
    ),
    Bug(
        "the last vector left out of a suffix sum",
        "rll",
        "_kernels/words.py",
        "range(n - WIDTH, WIDTH - 1",
        "range(n - 2 * WIDTH, WIDTH - 1",
    ),
    Bug(
        "a search that passes over too much",
        "vt",
        "_kernels/words.py",
        "is_in_reach(sought, count, more, long, j)",
        "is_in_reach(sought, count, 0, long, j)",
    ),
    Bug(
        "a pointer that holds 8 bits",
        "rll",
        "_kernels/runs.py",
        "int64(y[uint64(i)]), flag + 1)",
        "int64(y[uint64(i)]), flag + 1, 255)",
    ),
    Bug(
        "a row lost between chunks",
        "diff-vt",
        "_threads.py",
        "min(start + step, end)",
        "min(start + step - 1, end)",
    ),
    Bug(
        "scaling by p in 16 bits",
        "diff-vt",
        "_codes/diff_vt.py",
        "words.astype(np.uint32)",
        "words.astype(np.uint16)",
    ),
    Bug(
        "a label summed mod 2³²",
        "diff-vt",
        "_kernels/grid.py",
        "weigh(x, cell.n, cell)[0], cell.unit",
        "weigh(x, cell.n, cell)[0] % 2**32, cell.unit",
    ),
    Bug(
        "a store into the reads that leaves them as they were",
        "diff-vt",
        "_kernels/grid.py",
        "        status[b] = verdict\n",
        "        status[b] = verdict\n        if reads.shape[1]:\n            reads[b, 0] = reads[b, 0]\n",
    ),
    Bug(
        "long words let into the lanes",
        "diff-vt",
        "_codes/grid.py",
        " and longest + self._slack <= LONGEST",
        "",
    ),
    Bug("16-bit ranks in a flat batch", "diff-vt", "_batch.py", "len(out), np.int64", "len(out), np.uint16"),
    # The rest were chosen without sight of the samples.
    Bug(
        "every chunk given the first one's windows",
        "tight-svt",
        "_batch.py",
        "self.starts[chunk].astype(np.int64)",
        "self.starts[: chunk.stop - (chunk.start or 0)].astype(np.int64)",
    ),
    Bug(
        "a flat batch left in foreign byte order",
        "planes",
        "_batch.py",
        'flat[offsets[0] : offsets[-1]], flat.dtype.newbyteorder("="))',
        "flat[offsets[0] : offsets[-1]])",
    ),
    Bug(
        "a marker computed in the symbols' own type",
        "tenengolts-systematic",
        "_codes/systematic.py",
        "(messages[:, -1:].astype(np.int64) + 1) % self.q",
        "(messages[:, -1:] + 1) % self.q",
    ),
    Bug(
        "the first salt beyond the pads let through",
        "certified",
        "_codes/certified.py",
        "valid &= salts < len(self._pads)",
        "valid &= salts <= len(self._pads)",
    ),
    Bug(
        "G and C counted in 16 bits",
        "constrained",
        "_constrained.py",
        "100 * np.count_nonzero((words == 1) | (words == 2), axis=1)",
        "100 * ((words == 1) | (words == 2)).sum(axis=1, dtype=np.uint16)",
    ),
    Bug(
        "a second row too narrow at q=513",
        "upto2",
        "_codes/halves.py",
        "symbol_type(q), symbol_type(self.half)",
        "symbol_type(q), symbol_type(q // 2)",
    ),
    Bug(
        "strides kept under a key that lacks P",
        "upto",
        "_codes/upto.py",
        "def strides(n: int, q: int, t: int, P: int) -> Piece:\n",
        "def strides(n, q, t, P, kept={}):\n    return kept.setdefault((n, q, t), _strides(n, q, t, P))\n\n\n"
        "def _strides(n, q, t, P):\n",
    ),
    Bug(
        "a search for a run that looks at 63 of 64 places",
        "rll",
        "_kernels/runs.py",
        "for i in range(WIDTH):",
        "for i in range(WIDTH - 1):",
    ),
    Bug("blocks past what their weights hold", "vt", "_kernels/checks.py", "BLOCK = 256", "BLOCK = 512"),
    Bug(
        "a check digit's worth in 16 bits",
        "rows",
        "_kernels/tiles.py",
        "uint32(bit * checks[j])",
        "uint16(bit * checks[j])",
    ),
    Bug(
        "a sum reduced only at its end",
        "certified",
        "_kernels/certified.py",
        "        total %= modulus\n    return total\n",
        "    return total % modulus\n",
    ),
    Bug(
        "a row's verdict overwriting those before it",
        "tight-burst",
        "_kernels/shifted.py",
        "valid[b] &= fixed & greedy",
        "valid[b] = fixed & greedy",
    ),
    Bug(
        "switches that add up to n taken for the encoder's",
        "tenengolts",
        "_kernels/switches.py",
        "(amount < n)",
        "(amount <= n)",
    ),
    Bug(
        "a change of radix that loses its top",
        "marker",
        "_kernels/radix.py",
        "                begun = True\n        for j in range(0 if begun else len(how.new)):",
        "        for j in range(0 if len(how.old) else len(how.new)):",
    ),
)
