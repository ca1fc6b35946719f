"""The implementation equals the spec on every read of every allowed length, decodable or not."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

import diffvt
from diffvt._input import no_symbol, symbol_type
from diffvt_proofs.bounded.exhaustive.blocks import Block, free_symbols, locate, word_at, words_at, words_from
from diffvt_proofs.bounded.exhaustive.cosets import CosetEngine, cosets
from diffvt_proofs.bounded.exhaustive.labels import label_numbers
from diffvt_proofs.bounded.exhaustive.library import calls_text, difference
from diffvt_proofs.core.calls import Results
from diffvt_proofs.core.checks import MATCHES, Check, power
from diffvt_proofs.core.results import Outcome
from diffvt_proofs.core.shapes import Group, groups
from diffvt_proofs.symbolic.lanes import evaluate
from diffvt_spec.code import Code

BLOCK_READS = 1 << 16
BLOCK_CELLS = 1 << 22
"""The most cells in a table with a column for each read, and a row for each source or each coset."""


class MatchesBySearch(CosetEngine):
    property = MATCHES

    def applies(self, check: Check) -> bool:
        return check.build is not None

    def size(self, check: Check) -> str:
        return f"{check.code.q}^{check.code.n + check.code.errors.t} reads in each coset"

    def _cases(self, check: Check) -> float:
        code = check.code
        windows = code.n + 1 if code.window_size else 1
        return self.coset_count(check) * windows * power(code.q, code.n + code.errors.t)

    def cover(self, check: Check) -> str:
        return ", ".join(filter(None, (super().cover(check), calls_text(self._cases(check)))))

    def cost(self, check: Check) -> float:
        code = check.code
        windows = code.n + 1 if code.window_size else 1
        return self._cases(check) * code.n * 2e-8 + self.coset_count(check) * windows * 3e-3

    def shards(self, check: Check) -> int:
        return sum(count for _, _, count in _parts(check.code, check.cosets))

    def run(self, check: Check, shard: int) -> Outcome:
        assert check.build
        parts, chosen = _parts(check.code, check.cosets), cosets(check.code, check.cosets)
        part, index = locate(shard, [count for _, _, count in parts])
        group, fixed, _ = parts[part]
        block = Block(group, word_at(index, check.code.q, fixed), check.code.n, check.code.q)
        reads, cases = words_from(block.prefix, block.q, group.length), 0
        owners = _owners(check.code, chosen, block)
        sources = owners if check.code.searched is check.code else _owners(check.code.searched, chosen, block)
        for code, *tables in zip(chosen, owners, sources, strict=True):
            answers = _answers(code, reads, *tables)
            if found := difference(check, code, reads, group.window, answers, self._cases(check), not cases):
                return Outcome(cases, found)
            cases += len(reads)
        return Outcome(cases)


@lru_cache(maxsize=64)
def _parts(code: Code, most: int) -> list[tuple[Group, int, int]]:
    """Each group, the length of its prefixes, and their number. A window with no error counts too."""
    found = {(group.length, group.window): group for group in groups(code)}
    parts = []
    for length in sorted({length for length, _ in found}):
        for window in dict.fromkeys(window for _, window in found):
            group = found.get((length, window), Group(length, window, ()))
            sources = sum(code.q ** (code.n - len(set(shape) - {0})) for shape in group.shapes)
            budget = min(BLOCK_READS, BLOCK_CELLS / max(sources, len(cosets(code, most))))
            fixed = length - free_symbols(code.q, length, budget)
            parts.append((group, fixed, code.q**fixed))
    return parts


def _owners(code: Code, chosen: list[Code], block: Block) -> NDArray[np.int64]:
    """For each coset and read, the index of the one codeword whose ball holds the read, or −1."""
    owners = np.full((len(chosen) + 1, block.q**block.free), -1, np.int64)  # The last row takes the rest.
    if not block.group.shapes:
        return owners[:-1]
    numbers = label_numbers(code, block.heads, [coset.coset for coset in chosen])
    row_of = np.full(int(numbers.max()) + 1, len(chosen))
    row_of[numbers[-len(chosen) :]] = range(len(chosen))
    offsets, (constants, factors) = block.offsets(0, block.free), block.word_maps()
    cells = row_of[numbers[block.table_bases()[:, None] + offsets]] * owners.shape[1] + np.arange(
        owners.shape[1]
    )
    words = constants[:, None] + factors[:, None] * offsets
    flat = owners.reshape(-1)
    flat[cells] = words
    flat[cells[flat[cells] != words]] = -1
    return owners[:-1]


def _expected(code: Code, reads: NDArray[Any], owners: NDArray[np.int64]) -> tuple[NDArray[Any], ...]:
    """The rows that have an owner, those owners, and the status of every row."""
    (owned,) = np.nonzero(owners >= 0)
    words = words_at(owners[owned], code.q, code.n)
    status = np.full(len(reads), diffvt.Status.FAILED, np.uint8)
    status[owned] = (
        (words != reads[owned]).any(axis=1) if reads.shape[1] == code.n else diffvt.Status.CORRECTED
    )
    return owned, words, status


def _answers(
    code: Code, reads: NDArray[Any], owners: NDArray[np.int64], sources: NDArray[np.int64]
) -> dict[str, Results]:
    """What each call should give. `correct` should find the `owners`, and `decode` start from `sources`."""
    owned, words, status = _expected(code, reads, owners)
    answers: dict[str, Results] = {"correct": (_scattered(words, owned, len(reads), code.q), status)}
    if reads.shape[1] == code.n:
        answers["contains"] = (status == diffvt.Status.CLEAN,)
    if code.k:
        owned, words, status = _expected(code, reads, sources)
        results = np.empty((0, code.k + 1), np.int64)
        if len(words):
            results = evaluate(lambda x: (code.is_encoded(x), *code.extract(x)), words, code.q)
        encoded = results[:, 0] == 1
        status[owned[~encoded]] = diffvt.Status.FAILED
        messages = _scattered(results[encoded, 1:].astype(reads.dtype), owned[encoded], len(reads), code.q)
        answers["decode"] = messages, status
    return answers


def _scattered(rows: NDArray[Any], places: NDArray[Any], count: int, q: int) -> NDArray[Any]:
    out = np.full((count, rows.shape[1]), no_symbol(q), symbol_type(q))
    out[places] = rows
    return out
