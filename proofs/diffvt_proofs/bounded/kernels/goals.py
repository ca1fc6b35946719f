"""What the implementation must do, as conditions on one symbolic run that have to be proved impossible."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from diffvt import Status
from diffvt._input import symbol_type
from diffvt_proofs.core.checks import Check
from diffvt_proofs.core.results import Undecided
from diffvt_proofs.core.shapes import Group, Shape
from diffvt_proofs.core.trials import calls_on
from diffvt_proofs.symbolic.kernels import arrays
from diffvt_proofs.symbolic.kernels.arrays import MEMORY
from diffvt_proofs.symbolic.kernels.dialect import UNSAFE
from diffvt_proofs.symbolic.kernels.interpreter import Hazard, Interpreter
from diffvt_proofs.symbolic.kernels.source import Sizes, edits_of
from diffvt_proofs.symbolic.paths import paths
from diffvt_proofs.symbolic.solver import Solver
from diffvt_proofs.symbolic.substitution import Substitution
from diffvt_proofs.symbolic.terms import (
    Atom,
    Term,
    greatest,
    in_order,
    key,
    least,
    merged,
    rows_of,
    variable,
    word,
)
from diffvt_spec.code import Code, Label
from diffvt_spec.logic import all_of, any_of, equal
from diffvt_spec.words import Word

CLEAN, CORRECTED, FAILED = map(int, Status)


class Setting(NamedTuple):
    """The size of a batch, which chooses the path, and the sizes of blocks, vectors and tiles."""

    rows: int
    sizes: Sizes = ()


class Goal(NamedTuple):
    """`failure` must be impossible. `view` turns the run's own variables into those that it speaks of."""

    failure: Any
    view: Callable[[Any], Any]


@dataclass
class Run:
    """The implementation on unknown reads of the group's length, or on messages, in an unknown coset.

    Every row has symbols of its own. A goal renames one row's, so goals that are alike are proved once.
    """

    check: Check
    group: Group | None
    setting: Setting
    solver: Solver

    def __post_init__(self) -> None:
        code = self.code = self.check.code
        self.length = code.k if self.group is None else self.group.length
        self.batch = [word(f"row{b}_", self.length, code.q, 1 << b) for b in range(self.setting.rows)]
        self.residues = tuple(variable(f"residue{i}", 0, m - 1) for i, m in enumerate(code.residue_moduli))
        found = list(paths(self.solver, self._once))
        self.hazards = [h._replace(condition=path & h.condition) for path, (_, hs) in found for h in hs]
        self.results = dict(
            zip(self._calls, merged([(path, results) for path, (results, _) in found]), strict=True)
        )

    @cached_property
    def _calls(self) -> list[str]:
        if self.group is None:
            return ["encode"]
        return calls_on(self.code, self.length)

    def _once(self) -> tuple[list[Any], list[Hazard]]:
        """For each call and row, the output symbols and then any status."""
        assert self.check.build
        code, rows, dtype = self.code, self.setting.rows, symbol_type(self.code.q)
        interpreter = Interpreter(self.solver, code.q, self.setting.sizes, edits_of(self.check))
        impl, numpy = (
            interpreter.copy.twin(self.check.build(code), code.with_coset(self.residues)),
            interpreter.copy.numpy,
        )
        batch, results = arrays.array(self.batch, dtype), []
        for call in self._calls:
            out = numpy.empty((rows, code.k if call == "decode" else code.n), dtype)
            if call == "encode":
                impl._encode_into(batch, out)
            elif call == "contains":
                out = arrays.array(impl._contains(batch), bool).reshape(rows, 1)
            else:
                assert self.group
                status, window = numpy.empty(rows, np.uint8), code.positions(self.group.window)
                spans = None if window is None else np.tile([window.start, window.stop], (rows, 1))
                getattr(impl, f"_{call}_into")(batch, spans, out, status)
                out = np.column_stack([out, status])
            results.append(out.cells.tolist())
        kept = [equal(now, before) for now, before in zip(batch.cells.tolist(), self.batch, strict=True)]
        return results, interpreter.hazards + [
            Hazard(UNSAFE, "the caller's array", 1 - same) for same in kept
        ]

    def _view(self, row: int, symbols: Word, residues: Label) -> Substitution:
        memory = self._memory[row]
        renamed = (variable(f"garbage{i}", *cell.range) for i, cell in enumerate(memory))
        return Substitution((*self.batch[row], *self.residues, *memory), (*symbols, *residues, *renamed))

    @cached_property
    def _memory(self) -> list[list[Term]]:
        """For each row, the cells of fresh memory that its results mention. They are renamed with the row."""
        found = []
        for row in range(self.setting.rows):
            atoms: dict[Atom, None] = {}
            for value in (value for out in self.results.values() for value in out[row]):
                atoms |= dict.fromkeys(in_order(value, atoms))
            cells = sorted(
                (int(name.removeprefix(MEMORY)), variable(*atom.arguments))
                for atom in atoms
                if atom.kind == "variable" and (name := atom.arguments[0]).startswith(MEMORY)
            )
            found.append([cell for _, cell in cells])
        return found

    def _spec(self, function: Callable[[], Any]) -> Any:
        return merged(paths(self.solver, function))

    def _goals(self, symbols: Word, residues: Label, failure: Callable[..., Any]) -> Iterator[Goal]:
        """The failure, given the results of each row in turn when that row holds the symbols."""
        for row in self._unlike_rows:
            view = self._view(row, symbols, residues)
            yield Goal(failure(**{c: tuple(map(view, out[row])) for c, out in self.results.items()}), view)

    @cached_property
    def _unlike_rows(self) -> list[int]:
        """A row is left out if renaming its symbols gives the very terms of an earlier row."""
        seen: dict[Any, int] = {}
        for row in range(self.setting.rows):
            view = self._view(row, word("s", self.length, self.code.q), self.residues)
            seen.setdefault(tuple(key(view(v)) for out in self.results.values() for v in out[row]), row)
        return list(seen.values())

    def safety(self, *kinds: str) -> Iterator[Goal]:
        """No hazard of these kinds comes true, whatever the batch holds."""
        by_rows: dict[int, list[Any]] = defaultdict(list, {0: []})  # Even if ranges have ruled them all out.
        for hazard in self.hazards:
            if hazard.kind in kinds:
                by_rows[rows_of(hazard.condition)].append(hazard.condition)
        for rows, conditions in by_rows.items():
            view = self._view(
                max(rows.bit_length() - 1, 0), word("s", self.length, self.code.q), self.residues
            )
            yield Goal(any_of({key(c): c for c in map(view, conditions)}.values()), view)

    def encoding(self) -> Iterator[Goal]:
        """Each message gets the spec's codeword."""
        message, coset = word("s", self.length, self.code.q), self.code.with_coset(self.residues)
        expected = self._spec(lambda: coset.encode(message))
        return self._goals(message, self.residues, lambda encode: 1 - equal(encode, expected))

    def recovery(self, shape: Shape) -> Iterator[Goal]:
        """Any word, in its own coset, comes back from this error, and so does its message if it has one."""
        code = self.code
        x, new = word("x", code.n, code.q), word("new", len(shape), code.q)
        read = tuple(x[i - 1] if i else symbol for i, symbol in zip(shape, new, strict=True))
        residues = self._spec(lambda: code.label(x))[: len(self.residues)]
        coset = code.with_coset(residues)
        member = self._spec(lambda: coset.contains(x))
        if not self.solver.witness(member):
            raise Undecided("the code has no word")
        status = CORRECTED - (len(read) == code.n and equal(read, x))
        encoded, *message = self._spec(lambda: (coset.is_encoded(x), *coset.extract(x))) if code.k else (0,)

        def failure(correct: Word, decode: Word = (), contains: Word = ()) -> Any:
            right = equal(correct, (*x, status))
            if code.k:
                right &= encoded & equal(decode, (*message, status)) | (1 - encoded) & _refused(decode)
            return member & (1 - right)

        return self._goals(read, residues, failure)

    def refusal(self) -> Iterator[Goal]:
        """A read in no codeword's ball fails, with a row of zeros; and `contains` is the spec's."""
        assert self.group
        code, shapes, read = self.code, self.group.shapes, word("s", self.length, self.code.q)
        # Adding a label to the residues only renumbers the cosets, and lets the syndromes cancel.
        label = self._spec(lambda: code.label((*read, *[0] * code.n)[: code.n]))
        residues = tuple(
            (r + v) % m for r, v, m in zip(self.residues, label, code.residue_moduli, strict=False)
        )
        coset = code.with_coset(residues)

        def failure(correct: Word, decode: Word = (FAILED,), contains: Word = ()) -> Any:
            sources = [_source(code, shape, read, correct) for shape in shapes]
            explained = any_of(self._spec(lambda x=x: coset.contains(x)) for x in sources)  # type: ignore[misc]
            right = explained | _refused(correct) & _refused(decode)
            return 1 - (
                right & (contains[0] == self._spec(lambda: coset.contains(read))) if contains else right
            )

        return self._goals(read, residues, failure)


def _source(code: Code, shape: Shape, read: Word, hint: Word) -> Word:
    """A word that this error turns into the read. Any will do, so lost symbols come from a hint."""
    kept = dict(zip(shape, read, strict=True))
    return tuple(
        kept[i + 1] if i + 1 in kept else least(greatest(hint[i], 0), code.q - 1) for i in range(code.n)
    )


def _refused(result: Word) -> Any:
    return (result[-1] == FAILED) & all_of(symbol == 0 for symbol in result[:-1])
