"""The kernels that decode."""

from typing import Any

from diffvt._kernels.jit import CLEAN, FAILED
from diffvt._numbers import MAX_N
from diffvt_proofs.theorems.logic import And, Expr, Implies, Or, Theorem, between
from diffvt_proofs.theorems.scripts.kernels.batches.filling import Filling
from diffvt_proofs.theorems.scripts.kernels.batches.kernel import Kernel
from diffvt_proofs.theorems.scripts.kernels.contract import contract
from diffvt_proofs.theorems.scripts.kernels.guide import Proving
from diffvt_proofs.theorems.scripts.kernels.lemmas.encodings import Reading, is_encoded, is_read_back
from diffvt_proofs.theorems.scripts.kernels.lemmas.errors import effect, with_hints
from diffvt_proofs.theorems.scripts.kernels.proof import Claim
from diffvt_proofs.theorems.semantics.kernels.memory import Contents
from diffvt_proofs.theorems.semantics.spec.values import either
from diffvt_proofs.theorems.semantics.symbols import quot
from diffvt_proofs.theorems.statements.kernels.cells import Damage, Word


@contract("grid.decode", "grid_lanes.decode")
def decode(c: Proving) -> None:
    _Decoding(Kernel(c))
    c.run()


class _Decoding:
    def __init__(self, kernel: Kernel) -> None:
        self.kernel, self.c, self.grid = _, c, grid = kernel, kernel.c, kernel.grid
        given, changes = kernel.statement, range(-kernel.shape.burst, kernel.shape.burst + 1)
        self.whole, self.change, self.total, self.reads = given.whole, given.change, given.total, given.reads
        self.sent, self.contained, self.stray, self.truth = (
            given.sent,
            given.contained,
            given.stray,
            given.truth,
        )
        self.words = Filling(kernel, kernel.word, True)
        if not self.whole:
            self.message, self.messages = given.message, Filling(kernel, given.message, False)
        if kernel.several:
            exact = c.arithmetic.exact(self.total, grid.t, self.change)
            scaled = (c.arithmetic.product(grid.t, self.change, grid.t, each) for each in changes)
            c.proof.show(
                "each row changes alike",
                exact,
                *scaled,
                self.total == grid.t * self.change,
                quot(self.total, grid.t) == self.change,
            )
        kernel.on_each_cell(self._enter, "take", "mend")
        c.hook("after", "mend")(self._mended)
        c.hook("after", "unpack")(self._unpacked)
        c.hook("before", "put")(self._putting)
        c.hook("after", "put")(self._put)
        for step in ("judge", "explain"):
            c.hook("before", step)(self._judging)
        c.hook("before", "store" if c.on_lanes else "clear")(self._remember)
        written = "word message part x residues verdicts" if c.on_lanes else "word out read x"
        kernel.over_cells(written, self._so_far, **({} if c.on_lanes else {"verdict": (CLEAN, FAILED)}))
        c.session.outcome = self._outcome

    def _arrays(self, v: Any) -> tuple[Contents, Contents, Expr]:
        """The word, the message and the status so far."""
        return (v.word, v.message, v.verdicts) if self.c.on_lanes else (v.word, v.out, v.verdict)

    def _enter(self) -> None:
        c, kernel, grid, at, origin = self.c, self.kernel, self.grid, self.kernel.at, self.truth.place
        if self.whole:
            c.proof.use(*(hypothesis() for hypothesis in kernel.on_the_cell()))
        else:
            self.made = kernel.encoding()
        read = grid.cut(self.reads, at.row, grid.t, at.cell.n + self.change, at.plane)
        place = either(origin < 0, -1, grid.index(at.row, origin))
        self.cell_truth = truth = Damage(at.word, read, place, self.change, kernel.shape.sub)

        def why(i: Expr) -> list[Theorem]:
            return [*kernel.in_row(i), *kernel.in_row(i - self.change)] if kernel.several else []

        def carried(i: Expr) -> list[Theorem]:
            places = (kernel.in_row(i - back, origin, origin + 1) for back in (0, 1, self.change))
            return [fact for facts in places for fact in facts]

        if kernel.several:
            ends = (
                fact
                for i in (-1, place, place - 1, place - self.change, place - self.change - 1)
                for fact in kernel.in_row(i, origin)
            )
            c.proof.show("the error fits the row", *ends, Implies(self.sent, truth.fits))
            c.proof.show("the row has that error", with_hints(truth.claims(self.sent), carried)[1])
        for word, whole in ((read, self.reads), (at.word, kernel.word)) if grid.in_planes else ():
            c.proof.learn(word, lambda i, whole=whole: kernel.split_up(whole(at.row + i * grid.t)))
        if kernel.several:
            c.proof.learn(read, lambda i: why(i)[:1] + why(i)[-1:])
        c.passes(read=read, sent=self._sent(), origin=place, hit=self.sent, why=why)

    def _sent(self) -> Word:
        return self.kernel.at.word if self.whole else self.made.word

    def _mended(self, _: Any) -> None:
        c, at = self.c, self.kernel.at
        self.mended = mended = c.session.results["mend"]
        got = mended.error.word
        self.cell = same = c.proof.everywhere(at.cell.n, lambda i: got(i) == at.word(i))
        c.proof.use(mended.recovers(same.witness))
        if self.whole:
            c.proof.learn(got, lambda i: [same.at(i)])
            c.lemma(effect, same.holds, cell=at.cell, change=0, read=got, word=at.word, place=-1)
        else:
            self.reading = Reading(got, at.cell, self.made.checks)
            c.passes(word=got)

    def _unpacked(self, v: Any) -> None:
        c, at, made, reading = self.c, self.kernel.at, self.made, self.reading
        found = v.called.message if c.on_lanes else v.called.x
        self.share = share = c.proof.everywhere(made.message.length, lambda i: found(i) == made.message(i))
        back = c.lemma(is_read_back, self.cell.holds, cell=at.cell, why=lambda k: [self.cell.at(k)])
        valid = And(share.holds, reading.valid(made.checks.length), self.mended.status != FAILED)
        again = c.lemma(is_encoded, valid, cell=at.cell, why=lambda i: [share.at(i)])
        c.proof.use(back(share.witness), again(self.cell.witness))
        if self.grid.in_planes:
            first = self.grid.offset(at.row)
            c.proof.learn(made.message, lambda i: self.kernel.split_up(self.message(first + i)))

    def _putting(self, v: Any) -> None:
        self._before = self._arrays(v)
        self.c.passes(why=self.kernel.in_row)

    def _put(self, v: Any) -> None:
        if self.kernel.several:
            which = int(isinstance(v.called.stride, int))
            filling, cell = (self.messages, self.share) if which else (self.words, self.cell)
            filling.put(self._before[which], self._arrays(v)[which], cell)

    def _so_far(self, v: Any, row: Expr, plane: Expr) -> list[Claim]:
        word, message, status = self._arrays(v)
        right, fine = self.words.agrees(word, row, plane).holds, status != FAILED
        claims = [
            status <= FAILED,
            self.words.symbols(word, row, plane),
            Implies(self.sent, And(fine, right)),
        ]
        if self.whole:
            passed = Or(self.stray[0] < row, And(self.stray[0] == row, self.stray[1] < plane))
            unused = between(-2 * MAX_N * row, v.done, MAX_N * row + 1)
            return [*claims, unused, Implies(And(fine, right, passed), self.contained)]
        read = self.messages.agrees(message, row, plane).holds
        return [
            *claims,
            v.done == self.grid.offset(row),
            self.messages.symbols(message, row, plane),
            Implies(self.sent, read),
            Implies(And(fine, read), right),
        ]

    def _judging(self, v: Any) -> None:
        word = self._arrays(v)[0]
        self.right = right = self.words.finished(word, word)
        self.c.passes(
            origin=self.truth.place, hit=self.sent, why=lambda k: [right.at(k), right.at(k - self.total)]
        )

    def _remember(self, v: Any) -> None:
        self._last = self._arrays(v)

    def _outcome(self, v: Any) -> tuple[list[Expr], list[Claim]]:
        c, kernel, out = self.c, self.kernel, v.out
        target = kernel.word if self.whole else self.message
        if kernel.several:
            judged = c.session.results["judge" if c.on_lanes else "explain"]
            place, explains, right = judged.error.place, judged.explains, self.right
            equal = (self.words if self.whole else self.messages).finished(self._last[not self.whole], out)
        else:
            place, explains, right = self.mended.error.place, self.mended.explains, self.cell
            equal, own = (
                c.proof.everywhere(target.length, lambda k: out(k) == target(k)),
                self.cell if self.whole else self.share,
            )
            c.proof.use(own.at(equal.witness), equal.at(own.witness))

        def explained(k: Expr) -> list[Theorem]:
            return [explains(k), right.at(k), right.at(k - self.total)]

        *claims, error = kernel.statement.outcome(out, v.status, place)
        return [place], [right.at(place), *claims, *with_hints([error], explained)]
