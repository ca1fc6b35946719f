"""Facts about remainders with an unknown modulus, proved from a = m·quot + rem and 0 ≤ rem < m."""

from functools import cached_property

import z3

from diffvt_proofs.theorems.logic import And, Expr, Implies, Theorem, between, number
from diffvt_proofs.theorems.scripts.context import Context, Lemma, Library, Rule
from diffvt_proofs.theorems.scripts.sites import Site
from diffvt_proofs.theorems.semantics.symbols import Unknowns, power, quot, rem


def arithmetic_of(library: Library) -> "Arithmetic":
    return library.once(Arithmetic, lambda: Arithmetic(library))


def tidy(value: Expr) -> Expr:
    """An integer term in its simplest form: a plain int if it is one."""
    term = z3.simplify(number(value))
    return term.as_long() if z3.is_int_value(term) else term


class Arithmetic:
    """Each lemma is proved when it is first used, under no hypothesis."""

    def __init__(self, library: Library) -> None:
        self._context = Context(library, Unknowns("a"))
        rules = {
            rem.symbol.name(): [Rule.of(lambda a, m: self._division[0](a, m))],
            quot.symbol.name(): [Rule.of(lambda a, m: self._division[1](a, m))],
        }
        library.providers.append(rules.get)

    @cached_property
    def _division(self) -> tuple[Lemma, Lemma]:
        """All that the proofs use of the definitions of a remainder and a quotient."""
        context = self._context.hiding_all()

        def using(a: Expr, m: Expr) -> list[Theorem]:
            return [context.library.definition(Site(f(a, m))) for f in (rem, quot)]

        return (
            context.show_all(
                "arithmetic: a remainder", lambda a, m: Implies(m > 0, between(0, rem(a, m), m)), using
            ),
            context.show_all(
                "arithmetic: a quotient", lambda a, m: Implies(m > 0, a == m * quot(a, m) + rem(a, m)), using
            ),
        )

    @cached_property
    def exact(self) -> Lemma:
        """A remainder is known once a quotient w is found."""

        def statement(a: Expr, m: Expr, w: Expr) -> Expr:
            return Implies(between(0, a - m * w, m), And(quot(a, m) == w, rem(a, m) == a - m * w))

        return self._context.show_all("arithmetic: division is unique", statement)

    @cached_property
    def near(self) -> Lemma:
        """A remainder that wraps at most once."""

        def statement(a: Expr, m: Expr) -> Expr:
            left = rem(a, m)
            return And(
                Implies(between(-m, a, 0), left == a + m),
                Implies(between(0, a, m), left == a),
                Implies(between(m, a, m + m), left == a - m),
            )

        return self._context.show_all(
            "arithmetic: a remainder near zero",
            statement,
            lambda a, m: [self.exact(a, m, w) for w in (-1, 0, 1)],
        )

    @cached_property
    def apart(self) -> Lemma:
        """Numbers less than m apart have different remainders."""

        def statement(a: Expr, b: Expr, m: Expr) -> Expr:
            return Implies(And(rem(a, m) == rem(b, m), a - b < m, b - a < m), a == b)

        return self._context.show_all(
            "arithmetic: close numbers with one remainder are equal",
            statement,
            lambda a, b, m: [self.monotone(quot(x, m), quot(y, m), m) for x, y in ((a, b), (b, a))],
        )

    @cached_property
    def flips(self) -> Lemma:
        """Adding m changes the parity of the quotient."""

        def statement(a: Expr, b: Expr, m: Expr) -> Expr:
            return Implies(And(m > 0, a == b + m), rem(quot(a, m), 2) != rem(quot(b, m), 2))

        return self._context.show_all(
            "arithmetic: adding m flips the quotient's parity",
            statement,
            lambda a, b, m: [self.exact(a, m, quot(b, m) + 1), self.apart(quot(a, m), quot(b, m), 2)],
        )

    @cached_property
    def periodic(self) -> Lemma:
        """Adding a multiple w of m changes no remainder."""

        def statement(a: Expr, b: Expr, m: Expr, w: Expr) -> Expr:
            return Implies(And(m > 0, a == b + m * w), rem(a, m) == rem(b, m))

        return self._context.show_all(
            "arithmetic: remainders are periodic",
            statement,
            lambda a, b, m, w: [self.exact(a, m, quot(b, m) + w)],
        )

    @cached_property
    def additive(self) -> Lemma:
        """Multiplying by p respects sums mod m."""

        def statement(p: Expr, a: Expr, b: Expr, c: Expr, m: Expr) -> Expr:
            total = rem(p * a, m) + rem(p * b, m)
            return Implies(And(m > 0, c == rem(a + b, m)), rem(p * c, m) == rem(total, m))

        def using(p: Expr, a: Expr, b: Expr, c: Expr, m: Expr) -> list[Theorem]:
            w = quot(p * a, m) + quot(p * b, m) - p * quot(a + b, m)
            return [self.periodic(p * c, rem(p * a, m) + rem(p * b, m), m, w)]

        return self._context.show_all("arithmetic: scaling is additive", statement, using)

    @cached_property
    def cancel(self) -> Lemma:
        """Multiplying by v and then by its inverse u gives a back."""

        def statement(u: Expr, v: Expr, a: Expr, b: Expr, m: Expr) -> Expr:
            return Implies(And(between(0, a, m), rem(u * v, m) == 1, b == rem(v * a, m)), rem(u * b, m) == a)

        def using(u: Expr, v: Expr, a: Expr, b: Expr, m: Expr) -> list[Theorem]:
            w, z = quot(u * v, m), quot(v * a, m)
            factors = self.product(u, b, u, v * a - m * z), self.product(a, u * v, a, m * w + 1)
            return [self.exact(u * b, m, a * w - u * z), *factors]

        return self._context.show_all("arithmetic: an inverse cancels", statement, using)

    @cached_property
    def congruent(self) -> Lemma:
        """Equal numbers scale alike. Saying so spares the solver a search among products."""

        def statement(p: Expr, a: Expr, b: Expr, m: Expr) -> Expr:
            return Implies(a == b, rem(p * a, m) == rem(p * b, m))

        return self._context.show_all("arithmetic: scaling is a function", statement)

    @cached_property
    def product(self) -> Lemma:
        """Equal factors have equal products. With the right instances, what is left is linear."""
        return self._context.show_all(
            "arithmetic: a product is a function",
            lambda a, b, c, d: Implies(And(a == c, b == d), a * b == c * d),
        )

    @cached_property
    def before(self) -> Lemma:
        """How many of r, r + t, r + 2t, … lie before x."""

        def statement(r: Expr, t: Expr, k: Expr, x: Expr) -> Expr:
            return Implies(t > 0, (r + t * k < x) == (k < quot(x - r + t - 1, t)))

        def using(r: Expr, t: Expr, k: Expr, x: Expr) -> list[Theorem]:
            count = quot(x - r + t - 1, t)
            return [self.monotone(k, count, t), self.monotone(count, k, t)]

        return self._context.show_all("arithmetic: counting the positions of a row", statement, using)

    @cached_property
    def signs(self) -> Lemma:
        """Whether a quotient is negative, 0, 1 or more."""

        def statement(a: Expr, m: Expr) -> Expr:
            w = quot(a, m)
            return Implies(m > 0, And((a >= 0) == (w >= 0), (a >= m) == (w >= 1), (a >= 2 * m) == (w >= 2)))

        def using(a: Expr, m: Expr) -> list[Theorem]:
            return [self.monotone(*pair, m) for w in (0, 1, 2) for pair in ((w, quot(a, m)), (quot(a, m), w))]

        return self._context.show_all("arithmetic: the size of a quotient", statement, using)

    @cached_property
    def outgrows(self) -> Lemma:
        return self._context.induct(
            "arithmetic: qᵗ outgrows t", lambda t, q: Implies(q >= 2, power(q, t) > t)
        )

    @cached_property
    def powers_grow(self) -> Lemma:

        def statement(j: Expr, i: Expr, q: Expr) -> Expr:
            return Implies(
                And(q >= 2, i >= 0), And(power(q, j) >= 1, Implies(i < j, power(q, i) < power(q, j)))
            )

        return self._context.induct(
            "arithmetic: powers grow", statement, lambda j, i, q: [self.monotone(1, q, power(q, j - 1))]
        )

    @cached_property
    def exponents_add(self) -> Lemma:

        def statement(j: Expr, i: Expr, q: Expr) -> Expr:
            return Implies(i >= 0, power(q, i + j) == power(q, i) * power(q, j))

        return self._context.induct("arithmetic: exponents add", statement)

    @cached_property
    def above_sum(self) -> Lemma:
        return self._context.show_all(
            "arithmetic: a product nearly reaches the sum",
            lambda a, b: Implies(And(a >= 1, b >= 1), a * b >= a + b - 1),
            lambda a, b: [self.monotone(1, a, b - 1)],
        )

    @cached_property
    def appended(self) -> Lemma:
        """A number below `room` with one more digit."""

        def statement(a: Expr, room: Expr, digit: Expr, radix: Expr) -> Expr:
            fits = And(between(0, a, room), between(0, digit, radix))
            return Implies(fits, between(0, a * radix + digit, room * radix))

        return self._context.show_all(
            "arithmetic: a digit multiplies the room",
            statement,
            lambda a, room, digit, radix: [self.monotone(0, a, radix), self.monotone(a, room, radix)],
        )

    @cached_property
    def last_digit(self) -> Lemma:
        """A number determines its last digit, and the rest."""

        def statement(a: Expr, c: Expr, b: Expr, d: Expr, radix: Expr) -> Expr:
            equal = And(between(0, c, radix), between(0, d, radix), a * radix + c == b * radix + d)
            return Implies(equal, And(a == b, c == d))

        return self._context.show_all(
            "arithmetic: the last digit is unique",
            statement,
            lambda a, c, b, d, radix: [self.monotone(a, b, radix), self.monotone(b, a, radix)],
        )

    @cached_property
    def monotone(self) -> Lemma:
        """Multiples of m lie at least m apart."""

        def statement(a: Expr, b: Expr, m: Expr) -> Expr:
            return Implies(m > 0, And(Implies(a == b, m * a == m * b), Implies(a < b, m * a + m <= m * b)))

        return self._context.show_all("arithmetic: multiples are ordered", statement)
