"""Encode and decode a grid of cells, one word at a time. `grid_lanes` has the same kernels for short words.

A label has a residue for each cell, row by row and highest plane first. A message holds the rows' messages
one after another, and its planes are those of the cells. A word that is one cell is copied only to be mended.
"""

import numpy as np

from diffvt._kernels.balls import explain
from diffvt._kernels.cells import Cell, Grid, cell_of, plane_mask, remainder
from diffvt._kernels.jit import CLEAN, FAILED, kernel, step
from diffvt._kernels.words import clear, mend, pack, put, take, unpack, weigh
from diffvt._types import Integers, Symbols


@step
def residue_of(x: Symbols, cell: Cell) -> int:
    return remainder(weigh(x, cell.n, cell)[0], cell.unit * cell.period)


@kernel
def label(words: Symbols, grid: Grid, labels: Integers) -> None:
    several = grid.t * grid.planes > 1
    x = np.zeros(grid.n // grid.t + 2 if several else 0, words.dtype)
    for b in range(len(words)):
        if several:
            for row in range(grid.t):
                cell = cell_of(grid, row)
                for plane in range(grid.planes):
                    take(words[b], row, grid.t, cell.n, plane_mask(grid, plane), x)
                    labels[b, row * grid.planes + plane] = residue_of(x, cell)
        else:  # Setting up those loops would cost a short word a fifth of its time.
            labels[b, 0] = residue_of(words[b], cell_of(grid, 0))


@kernel
def encode(messages: Symbols, grid: Grid, a: int, words: Symbols) -> None:
    """Every cell gets the residue a. Invariant: the rows so far carry `done` symbols of the message."""
    several = grid.t * grid.planes > 1
    size = grid.n // grid.t + 2 if several else 0
    part, spare = np.zeros(size, words.dtype), np.zeros(size, words.dtype)
    for b in range(len(messages)):
        message, y, done = part if several else messages[b], spare if several else words[b], 0
        for row in range(grid.t):
            cell = cell_of(grid, row)
            checks = grid.checks[cell.first_check : cell.end_check]
            for plane in range(grid.planes):
                if several:
                    take(messages[b], done, 1, cell.n - len(checks), plane_mask(grid, plane), part)
                pack(message, cell, checks, a, y)
                if several:
                    put(y, row, grid.t, cell.n, plane > 0, words[b])
            done += cell.n - len(checks)


@kernel
def decode(reads: Symbols, grid: Grid, labels: Integers, out: Symbols, status: Symbols) -> None:
    """Write each read's message, or its codeword if `out` has n columns. Failed rows are zero.

    `labels` has a row for each read, or one for all. Every row of a read is longer or shorter by the same
    amount: at most 1, or 2 in a binary Diff-VT cell. Several cells must spell a word that one error explains.
    """
    n, t, change = grid.n, grid.t, (reads.shape[1] - grid.n) // grid.t
    several, whole = t * grid.planes > 1, out.shape[1] == n
    x, y = np.zeros(n // t + 4, out.dtype), np.zeros(n // t + 1, out.dtype)
    spare = np.zeros(n if several and not whole else 0, out.dtype)
    part = np.zeros(n // t + 4 if several else 0, out.dtype)
    for b in range(len(reads)):
        read, message = part if several else reads[b], part if several else out[b]
        word = out[b] if whole else spare
        verdict, done = CLEAN, 0
        for row in range(t):
            cell = cell_of(grid, row)
            checks = grid.checks[cell.first_check : cell.end_check]
            for plane in range(grid.planes):
                if several:
                    take(reads[b], row, t, cell.n + change, plane_mask(grid, plane), part)
                residue = labels[min(b, len(labels) - 1), row * grid.planes + plane]
                verdict = max(verdict, mend(read, cell.n + change, cell, residue, x))
                if several or whole:
                    put(x, row, t, cell.n, plane > 0, word)
                if not whole:
                    if not unpack(x, cell, checks, y, message):
                        verdict = FAILED
                    if several:
                        put(part, done, 1, cell.n - len(checks), plane > 0, out[b])
            done += cell.n - len(checks)
        if several and verdict != FAILED:
            verdict = explain(word, reads[b], 0, n + reads.shape[1], grid.sub)
        status[b] = verdict
        if verdict == FAILED:
            clear(out[b])
