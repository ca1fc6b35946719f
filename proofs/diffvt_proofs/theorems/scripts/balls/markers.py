"""Construction 8 (Theorem 10): a message, a marker, and the message's label as a checksum.

No shift crosses the marker. So either the messages are equal, or the checksums are and the message's own
code applies. Equal messages have equal words.
"""

from math import prod

from diffvt_proofs.theorems.logic import And, Expr, Implies, Theorem, between
from diffvt_proofs.theorems.scripts.balls.cases import Case, Shift
from diffvt_proofs.theorems.scripts.balls.instances import Argument
from diffvt_proofs.theorems.scripts.context import Context, Lemma
from diffvt_proofs.theorems.scripts.numerals import numerals
from diffvt_proofs.theorems.semantics.spec.values import Seq, least, truth
from diffvt_proofs.theorems.semantics.symbols import power, quot
from diffvt_proofs.theorems.statements.statement import agree
from diffvt_spec.radix import number


def by_marker(case: Case, argument: Argument) -> Lemma:
    return _Marked(case, argument).prove()


class _Word:
    """One word, and the values that the spec computes on the way to admitting it."""

    def __init__(self, case: Case, x: Seq) -> None:
        spec = case.bench.spec
        self.x, self.admitted = x, truth(spec.method(case.code, "admits", x))
        encoding, spelling = spec.notes["call", "encode"], spec.notes["call", "number"]
        self.message, self.encoded = spec.whole(encoding.arguments["message"]), encoding.result
        self.checksum, self.label, self.value = (
            encoding.names["checksum"],
            spelling.arguments["places"],
            spelling.result,
        )


class _Marked:
    def __init__(self, case: Case, argument: Argument) -> None:
        self.case, self.argument, self.bench, self.spec = case, argument, case.bench, case.bench.spec
        self.k, self.length = (self.spec.get(case.code, name) for name in ("k", "marker_length"))
        self.words = [_Word(case, x) for x in (case.u, case.v)]
        self.context = case.context.hiding_all()
        lengths = [word.encoded.length == case.code.n for word in self.words]
        self.context = self.context.knowing(
            case.context.show("the word has three parts", And(self.k >= 2, *lengths))
        )
        self.encoded = self.context.show_all(
            "each word is the encoding of its message",
            lambda m: And([agree(word.x, word.encoded, m) for word in self.words]),
            lambda m: [
                case.alike,
                *(fact for word in self.words for fact in self.context.at(word.admitted, m)),
            ],
        )

    def prove(self) -> Lemma:
        case, context, k, shift = self.case, self.context, self.k, self.case.difference
        first, second = self.words
        before = shift.stop <= k + self.length
        one_side = context.show(
            "no shift crosses the marker",
            Implies(shift.start < k, before),
            *(lemma(k + offset) for offset in range(-1, 4) for lemma in (case.symbols, self.encoded)),
        )
        corrected = context.supposing(And(shift.start < k, before), self._by_checksum)
        messages = first.message.table, second.message.table
        equal = context.hiding().equal_tables(
            "the messages are equal", *messages, lambda m: [one_side, corrected(m), case.symbols(m)]
        )

        def using(m: Expr) -> list[Theorem]:
            starts = (context.unfolded(message(at)) for message in messages for at in (m, k - 1))
            return [equal, self.encoded(m), *starts]

        return context.show_all("the words are equal", case.equal, using)

    def _by_checksum(self, context: Context) -> Lemma:
        case, shift, (first, second) = self.case, self.case.difference, self.words
        message = Case.shown(
            self.bench,
            context.titled("the messages").hiding(),
            self.spec.get(case.code, "check"),
            (first.message, second.message),
            Shift(shift.size, shift.start, least(shift.stop, self.k)),
            [self._equal_labels(context)],
            symbols=lambda m: [case.symbols(m)],
        )
        return self.argument(message)

    def _equal_labels(self, context: Context) -> Theorem:
        """The checksum has room for the label, so it determines it."""
        case, q, digits, (first, second) = (
            self.case,
            self.case.code.q,
            numerals(self.bench.library),
            self.words,
        )
        radices, width = self.spec.get(case.code, "radices"), first.checksum.length
        room = self._room(context, radices, width)
        fits = [self._fits(context, word, radices) for word in self.words]

        context = context.knowing(room)
        place, telling = digits.telling_digit(first.value, second.value, q, width)
        same = context.show_all(
            "the checksums are equal",
            lambda m: agree(first.checksum, second.checksum, m),
            lambda m: [lemma(self.k + self.length + m) for lemma in (case.symbols, self.encoded)],
        )
        equal = context.show(
            "they spell one number",
            first.value == second.value,
            same(place),
            telling,
            *fits,
            *(context.unfolded(word.checksum.at(place)) for word in self.words),
        )
        residues = And([a == b for a, b in zip(first.label, second.label, strict=True)])
        values = [self._prefixes(word, radices) for word in self.words]
        unique = map(
            self.bench.arithmetic.last_digit, values[0], first.label, values[1], second.label, radices
        )
        return context.show("the checksums give the labels", residues, equal, *unique, *fits)

    def _prefixes(self, word: _Word, radices: tuple[Expr, ...]) -> list[Expr]:
        """The numbers that the first 0, 1, 2, … residues spell."""
        return [self.spec(number, word.label[:end], radices[:end]) for end in range(len(radices))]

    def _room(self, context: Context, radices: tuple[Expr, ...], width: Expr) -> Theorem:
        """Three syndromes of m symbols and three sums of two make q^width values."""
        q, m = self.case.code.q, self.spec.get(self.case.code, "m")
        sized = And(q >= 2, m >= 0, width == 3 * (m + 2))
        return context.show(
            "the checksum has room for every label",
            And(sized, prod(radices) == power(q, width)),
            context.hiding().show("the checksum has 3(m + 2) symbols", sized),
            *(context.unfolded(power(q, j)) for j in range(3)),
            *(
                self.bench.arithmetic.exponents_add(j, i, q)
                for j, i in ((2, m), (m + 2, m + 2), (m + 2, 2 * m + 4))
            ),
        )

    def _fits(self, context: Context, word: _Word, radices: tuple[Expr, ...]) -> Theorem:
        digits, q, code = numerals(self.bench.library), self.case.code.q, self.case.code
        below = And([between(0, residue, radix) for residue, radix in zip(word.label, radices, strict=True)])
        reaches = digits.least(q * (code.P + 1), q, self.spec.get(code, "m"))
        residues = context.hiding(quot).show("each residue fits its room", below, reaches)
        rooms = [prod(radices[:end]) for end in range(len(radices))]
        steps = map(self.bench.arithmetic.appended, self._prefixes(word, radices), rooms, word.label, radices)
        small = And(below, between(0, word.value, prod(radices)))
        return context.show("the label spells a number within the room", small, residues, *steps)
