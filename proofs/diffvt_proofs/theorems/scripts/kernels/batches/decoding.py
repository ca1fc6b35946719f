"""The kernels that decode."""

from collections.abc import Iterator
from typing import Any

from diffvt._kernels.jit import CLEAN, FAILED
from diffvt._numbers import MAX_N
from diffvt_proofs.theorems.logic import And, Expr, Implies, Theorem, between
from diffvt_proofs.theorems.scripts import Hint, facts
from diffvt_proofs.theorems.scripts.arithmetic import exact
from diffvt_proofs.theorems.scripts.kernels import Claim, Proving, all_of, contract, with_hints
from diffvt_proofs.theorems.scripts.kernels.batches.kernel import Filling, Kernel, is_past
from diffvt_proofs.theorems.scripts.kernels.lemmas.encodings import Reading, is_encoded, is_read_back
from diffvt_proofs.theorems.scripts.kernels.lemmas.errors import effect
from diffvt_proofs.theorems.semantics import either, quot
from diffvt_proofs.theorems.statements.kernels import Damage


@contract("grid.decode", "grid_lanes.decode")
class _Decoding(Kernel):
    """Each cell is mended, unpacked and put in its place. Then the whole word is judged against the read."""

    def __init__(self, c: Proving) -> None:
        super().__init__(c)
        given, t = self.given, self.grid.t
        self.words = Filling(self, given.word, True)
        self.targets = self.words if given.whole else Filling(self, given.message, False)
        if given.several:
            alike = given.total == t * given.change, quot(given.total, t) == given.change
            c.proof.show("each row changes alike", exact(given.total, t, given.change), *alike)
        self.on_each_cell(self._enter, "take", "mend")
        c.hook("after", "mend")(self._mended)
        c.hook("after", "unpack")(self._unpacked)
        c.hook("before", "put", "store" if c.on_lanes else "clear")(self._remember)
        c.hook("after", "put")(self._put)
        c.hook("before", "judge", "explain")(self._judging)
        if c.on_lanes:
            self.over_cells("word message part x residues verdicts", self._so_far)
        else:
            self.over_cells("word out part x y", self._so_far, verdict=(CLEAN, FAILED))
        c.run(outcome=self._outcome)

    def _arrays(self, v: Any) -> tuple[Any, Any, Expr]:
        """The word, the message and the status so far."""
        return (v.word, v.message, v.verdicts) if self.c.on_lanes else (v.word, v.out, v.verdict)

    def _enter(self) -> None:
        proof, given, grid, at, in_row = self.c.proof, self.given, self.grid, self.here, self.in_row
        origin, change = given.truth.place, given.change
        if given.whole:
            proof.use(self.on_the_cell())
        else:
            self.made = self.encoding()
        read = grid.cut(given.reads, at.row, grid.t, at.cell.n + change, at.plane)
        place = either(origin < 0, -1, grid.index(at.row, origin))
        truth = Damage(at.word, read, place, change, given.shape.sub)

        def why(i: Expr) -> list[Theorem]:
            return [*in_row(i), *in_row(i - change)]

        def carried(i: Expr) -> Hint:
            return [in_row(i - back, origin, origin + 1) for back in (0, 1, change)]

        if given.several:
            ends = (in_row(i, origin) for i in (-1, place, place - 1, place - change, place - change - 1))
            proof.show("the error fits the row", *facts(ends), Implies(given.sent, truth.fits))
            proof.show("the row has that error", with_hints(truth.claims(given.sent), carried)[1])
            proof.learn(read, (self.bits_of(given.reads), lambda i: why(i)[-1]))
            proof.learn(at.word, self.bits_of(given.word))
        sent = at.word if given.whole else self.made.word
        self.c.passes(read=read, sent=sent, origin=place, hit=given.sent, why=why)

    def _mended(self, _: Any) -> None:
        c, at, self.mended = self.c, self.here, self.c.proof.results["mend"]
        got = self.mended.error.word
        self.same_cell = self.share = same = all_of(at.cell.n, lambda i: got(i) == at.word(i))
        c.proof.use(self.mended.recovers(same.witness))
        if self.given.whole:
            c.proof.learn(got, same.at)
            c.lemma(effect, same.holds, cell=at.cell, change=0, read=got, word=at.word, place=-1)
        else:
            c.passes(word=got)

    def _unpacked(self, _: Any) -> None:
        c, at, made, cell = self.c, self.here, self.made, self.same_cell
        found = c.proof.called.message
        self.share = share = all_of(made.message.length, lambda i: found(i) == made.message(i))
        back = c.lemma(is_read_back, cell.holds, cell=at.cell, why=cell.at)
        valid = Reading(self.mended.error.word, at.cell, made.checks).valid(made.checks.length)
        fine = And(share.holds, valid, self.mended.status != FAILED)
        again = c.lemma(is_encoded, fine, cell=at.cell, why=share.at)
        c.proof.use(back(share.witness), again(cell.witness))
        self.know_the_share(made)

    def _remember(self, v: Any) -> None:
        self._before = self._arrays(v)
        self.c.passes(why=self.in_row)

    def _put(self, v: Any) -> None:
        if self.given.several:
            which = int(isinstance(self.c.proof.called.stride, int))
            filling, cell = (self.targets, self.share) if which else (self.words, self.same_cell)
            filling.put(self._before[which], self._arrays(v)[which], cell)

    def _so_far(self, v: Any, row: Expr, plane: Expr) -> Iterator[Claim]:
        given, (word, message, status) = self.given, self._arrays(v)
        right, fine = self.words.agrees(word, row, plane).holds, status != FAILED
        yield from (status <= FAILED, self.words.symbols(word, row, plane))
        yield Implies(given.sent, And(fine, right))
        if given.whole:
            yield between(-2 * MAX_N * row, v.done, MAX_N * row + 1)  # It is not used, but must not overflow.
            yield Implies(And(fine, right, is_past(given.stray, row, plane)), given.contained)
        else:
            read = self.targets.agrees(message, row, plane).holds
            yield from (v.done == self.grid.offset(row), self.targets.symbols(message, row, plane))
            yield from (Implies(given.sent, read), Implies(And(fine, read), right))

    def _judging(self, v: Any) -> None:
        self.right = self.words.finished(v.word, v.word)
        self.c.passes(origin=self.given.truth.place, hit=self.given.sent, why=self._right)

    def _right(self, k: Expr) -> Hint:
        return self.right.at(k), self.right.at(k - self.given.total)

    def _outcome(self, v: Any) -> tuple[list[Expr], list[Claim]]:
        c, given, target = self.c, self.given, self.targets.target
        if given.several:
            judged = c.proof.results["judge" if c.on_lanes else "explain"]
            self.targets.finished(self._before[not given.whole], v.out)
        else:
            judged, self.right = self.mended, self.same_cell
            equal = all_of(target.length, lambda k: v.out(k) == target(k))
            c.proof.use(self.share.at(equal.witness), equal.at(self.share.witness))
        *claims, error = given.outcome(v.out, v.status, place := judged.error.place)
        return [place], [self.right.at(place), *claims, *with_hints([error], (judged.explains, self._right))]
