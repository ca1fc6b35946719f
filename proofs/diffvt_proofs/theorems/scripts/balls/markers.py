"""Construction 8 (Theorem 10): a message, a marker, and the message's label as a checksum.

No shift crosses the marker. So either the messages are equal, or the checksums are and the message's own
code applies. Equal messages have equal words.
"""

from math import prod

from diffvt_proofs.theorems.logic import And, Expr, Implies, Theorem, between
from diffvt_proofs.theorems.scripts import Context, Hint, Lemma, holds_at, unfolded
from diffvt_proofs.theorems.scripts.arithmetic import appended, exponents_add, last_digit
from diffvt_proofs.theorems.scripts.balls.cases import Argument, Case, Shift
from diffvt_proofs.theorems.scripts.numerals import below_the_log, telling_digit
from diffvt_proofs.theorems.semantics import Seq, least, power, quot, truth
from diffvt_proofs.theorems.statements import agree
from diffvt_spec.radix import number


class _Marked:
    """One word, and the values that the spec computes on the way to admitting it."""

    def __init__(self, case: Case, x: Seq) -> None:
        spec = case.bench.spec
        self.x, self.admitted = x, truth(spec.method(case.code, "admits", x))
        encoding, spelling = spec.notes["call", "encode"], spec.notes["call", "number"]
        self.message, self.encoded = spec.whole(encoding.arguments["message"]), encoding.result
        self.checksum, self.label = encoding.names["checksum"], spelling.arguments["places"]
        self.value, radices = spelling.result, spec.get(case.code, "radices")
        self.prefixes = [spec(number, self.label[:end], radices[:end]) for end in range(len(radices))]
        """The numbers that the first 0, 1, 2, … residues spell."""


def by_marker(case: Case, argument: Argument) -> Lemma:
    spec, (size, start, stop) = case.bench.spec, case.difference
    u, v = words = _Marked(case, case.u), _Marked(case, case.v)
    k, tables = spec.get(case.code, "k"), (u.message.table, v.message.table)
    end = k + spec.get(case.code, "marker_length")
    lengths = And(k >= 2, *(word.encoded.length == case.code.n for word in words))
    context = case.context.hiding_all().knowing(case.context.show("the word has three parts", lengths))
    encoded = context.show_all(
        "each word is the encoding of its message",
        lambda m: And([agree(word.x, word.encoded, m) for word in words]),
        lambda m: (case.alike, holds_at(u.admitted, m), holds_at(v.admitted, m)),
    )

    def symbols(m: Expr) -> Hint:
        return case.symbols(m), encoded(m)

    def by_checksum(context: Context) -> Lemma:
        labels = _equal_labels(case, context, u, v, lambda m: symbols(end + m))
        of = spec.get(case.code, "check"), u.message, v.message, Shift(size, start, least(stop, k))
        return argument(Case.shown(case.bench, context.titled("message").hiding(), of, labels, case.symbols))

    def spelled(m: Expr) -> Hint:
        return [unfolded(message(at)) for message in tables for at in (m, k - 1)]

    around = [symbols(k + offset) for offset in range(-1, 4)]
    one_side = context.show("no shift crosses the marker", Implies(start < k, stop <= end), around)
    corrected = context.supposing(And(start < k, stop <= end), by_checksum)
    either_way = one_side, corrected, case.symbols
    equal = context.hiding().equal_tables("the messages are equal", *tables, either_way)
    return context.show_all("the words are equal", case.equal, equal, encoded, spelled)


def _equal_labels(case: Case, context: Context, u: _Marked, v: _Marked, symbols: Hint) -> Theorem:
    """The checksum has room for the label, so it determines it."""
    radices, width = case.bench.spec.get(case.code, "radices"), u.checksum.length
    context = context.knowing(_room(case, context, radices, width))
    fits = _fits(case, context, u, radices), _fits(case, context, v, radices)
    place, telling = telling_digit(u.value, v.value, case.code.q, width)
    same = context.show_all("the checksums are equal", lambda m: agree(u.checksum, v.checksum, m), symbols)
    digits = unfolded(u.checksum.at(place), v.checksum.at(place))
    equal = context.show("they spell one number", u.value == v.value, same(place), telling, fits, digits)
    residues = And([a == b for a, b in zip(u.label, v.label, strict=True)])
    unique = map(last_digit, u.prefixes, u.label, v.prefixes, v.label, radices)
    return context.show("the checksums give the labels", residues, equal, unique, fits)


def _room(case: Case, context: Context, radices: tuple[Expr, ...], width: Expr) -> Theorem:
    """Three syndromes of m symbols and three sums of two make q^width values."""
    q, m = case.code.q, case.bench.spec.get(case.code, "m")
    sized = context.hiding().show("it has 3(m + 2) symbols", And(q >= 2, m >= 0, width == 3 * (m + 2)))
    powers = [unfolded(power(q, j)) for j in range(3)]
    powers += [exponents_add(j, i, q) for j, i in ((2, m), (m + 2, m + 2), (m + 2, 2 * m + 4))]
    claim = And(sized.formula, prod(radices) == power(q, width))
    return context.show("the checksum has room for every label", claim, sized, powers)


def _fits(case: Case, context: Context, word: _Marked, radices: tuple[Expr, ...]) -> Theorem:
    q, code = case.code.q, case.code
    below = And([between(0, residue, radix) for residue, radix in zip(word.label, radices, strict=True)])
    reaches = below_the_log(q * (code.P + 1), q, case.bench.spec.get(code, "m"))
    residues = context.hiding(quot).show("each residue fits its room", below, reaches)
    rooms = [prod(radices[:end]) for end in range(len(radices))]
    steps = map(appended, word.prefixes, rooms, word.label, radices)
    small = And(below, between(0, word.value, prod(radices)))
    return context.show("the label spells a number within the room", small, residues, steps)
