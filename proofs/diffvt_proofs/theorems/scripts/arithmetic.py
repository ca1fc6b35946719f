"""Facts about products, and remainders with an unknown modulus. Each gives a claim, then its hints."""

from typing import Any

from diffvt_proofs.theorems.logic import And, Expr, Implies, Or, between, define
from diffvt_proofs.theorems.scripts import Context, defined, unfolded
from diffvt_proofs.theorems.scripts.context import lemma
from diffvt_proofs.theorems.semantics import bound, power, quot, rem
from diffvt_proofs.theorems.statements.kernels import PLANES, high, two_to

itself = define("itself", [_A := bound()], _A)


@lemma("a remainder", hiding=[rem, quot])
def remainder(a: Expr, m: Expr) -> Any:
    """This and `quotient` are all that the proofs use of the two definitions."""
    return Implies(m > 0, between(0, rem(a, m), m)), defined(rem(a, m))


@lemma("a quotient", hiding=[rem, quot])
def quotient(a: Expr, m: Expr) -> Any:
    return Implies(m > 0, a == m * quot(a, m) + rem(a, m)), defined(rem(a, m)), defined(quot(a, m))


@lemma("equal factors have equal products")
def product(a: Expr, b: Expr, c: Expr, d: Expr) -> Any:
    """With the right instances, what is left of an obligation is linear."""
    return Implies(And(a == c, b == d), a * b == c * d)


@lemma("multiples of m lie at least m apart")
def monotone(a: Expr, b: Expr, m: Expr) -> Any:
    return Implies(m > 0, And(Implies(a == b, m * a == m * b), Implies(a < b, m * a + m <= m * b)))


@lemma("a remainder is known once a quotient w is found")
def exact(a: Expr, m: Expr, w: Expr) -> Any:
    return Implies(between(0, a - m * w, m), And(quot(a, m) == w, rem(a, m) == a - m * w))


@lemma("a remainder that wraps at most once")
def near(a: Expr, m: Expr) -> Any:
    cases = [Implies(between(0, a - m * w, m), rem(a, m) == a - m * w) for w in (-1, 0, 1)]
    return And(cases), [exact(a, m, w) for w in (-1, 0, 1)]


@lemma("numbers less than m apart have different remainders")
def apart(a: Expr, b: Expr, m: Expr) -> Any:
    claim = Implies(And(rem(a, m) == rem(b, m), a - b < m, b - a < m), a == b)
    return claim, monotone(quot(a, m), quot(b, m), m), monotone(quot(b, m), quot(a, m), m)


@lemma("adding m flips the quotient's parity")
def flips(a: Expr, b: Expr, m: Expr) -> Any:
    claim = Implies(And(m > 0, a == b + m), rem(quot(a, m), 2) != rem(quot(b, m), 2))
    return claim, exact(a, m, quot(b, m) + 1), apart(quot(a, m), quot(b, m), 2)


@lemma("adding a multiple of m changes no remainder")
def periodic(a: Expr, b: Expr, m: Expr, w: Expr) -> Any:
    return Implies(And(m > 0, a == b + m * w), rem(a, m) == rem(b, m)), exact(a, m, quot(b, m) + w)


@lemma("scaling by p respects sums mod m")
def additive(p: Expr, a: Expr, b: Expr, c: Expr, m: Expr) -> Any:
    total, w = rem(p * a, m) + rem(p * b, m), quot(p * a, m) + quot(p * b, m) - p * quot(a + b, m)
    claim = Implies(And(m > 0, c == rem(a + b, m)), rem(p * c, m) == rem(total, m))
    return claim, periodic(p * c, total, m, w)


@lemma("scaling by v and then by its inverse u gives a back")
def cancel(u: Expr, v: Expr, a: Expr, b: Expr, m: Expr) -> Any:
    claim = Implies(And(between(0, a, m), rem(u * v, m) == 1, b == rem(v * a, m)), rem(u * b, m) == a)
    w, z = quot(u * v, m), quot(v * a, m)
    factors = product(u, b, u, v * a - m * z), product(a, u * v, a, m * w + 1)
    return claim, exact(u * b, m, a * w - u * z), factors


@lemma("how many of r, r + t, r + 2t, … precede x")
def precedes(r: Expr, t: Expr, k: Expr, x: Expr) -> Any:
    count = quot(x - r + t - 1, t)
    return Implies(t > 0, (r + t * k < x) == (k < count)), monotone(k, count, t), monotone(count, k, t)


@lemma("whether a quotient is negative, 0, 1 or more")
def signs(a: Expr, m: Expr) -> Any:
    w = quot(a, m)
    claim = Implies(m > 0, And((a >= 0) == (w >= 0), (a >= m) == (w >= 1), (a >= 2 * m) == (w >= 2)))
    return claim, [(monotone(each, w, m), monotone(w, each, m)) for each in (0, 1, 2)]


@lemma("qᵗ outgrows t", Context.induct)
def outgrows(t: Expr, q: Expr) -> Any:
    return Implies(q >= 2, power(q, t) > t)


@lemma("powers grow", Context.induct)
def powers_grow(j: Expr, i: Expr, q: Expr) -> Any:
    grows = And(power(q, j) >= 1, Implies(i < j, power(q, i) < power(q, j)))
    return Implies(And(q >= 2, i >= 0), grows), monotone(1, q, power(q, j - 1))


@lemma("exponents add", Context.induct)
def exponents_add(j: Expr, i: Expr, q: Expr) -> Any:
    return Implies(i >= 0, power(q, i + j) == power(q, i) * power(q, j))


@lemma("a further digit multiplies the room")
def appended(a: Expr, room: Expr, digit: Expr, radix: Expr) -> Any:
    fits, longer = And(between(0, a, room), between(0, digit, radix)), a * radix + digit
    return Implies(fits, between(0, longer, room * radix)), monotone(0, a, radix), monotone(a, room, radix)


@lemma("a number determines its last digit, and the rest")
def last_digit(a: Expr, c: Expr, b: Expr, d: Expr, radix: Expr) -> Any:
    equal = And(between(0, c, radix), between(0, d, radix), a * radix + c == b * radix + d)
    return Implies(equal, And(a == b, c == d)), monotone(a, b, radix), monotone(b, a, radix)


@lemma("when two offsets of the form residue + unit·amount cancel mod unit·period")
def offsets(
    x: Expr, label: Expr, w: Expr, unit: Expr, period: Expr, r: Expr, a: Expr, s: Expr, b: Expr
) -> Any:
    m, laps = unit * period, range(-2, 3)
    small = (
        between(0, label, m),
        between(0, r, unit),
        between(0, s, unit),
        a - b < 3 * period,
        b - a < 3 * period,
    )
    equal, v = And(r == s, Or([a == b + j * period for j in laps])), quot(x, m) - w
    claim = Implies(
        And(*small, x == label + m * w + r + unit * a - s - unit * b), (rem(x, m) == label) == equal
    )
    each = ((product(unit, a, unit, b + j * period), exact(x, m, w + j)) for j in laps)
    order = ((monotone(v, j, period), monotone(j, v, period)) for j in range(-3, 4))
    return claim, last_digit(a, r, b + period * v, s, unit), each, order


@lemma("each plane takes one bit off a symbol")
def halves(s: Expr, e: Expr) -> Any:
    step = Implies(e < PLANES, between(0, high(s, e) - 2 * high(s, e + 1), 2))
    ends = And(Implies(e == 0, high(s, e) == s), Implies(s < two_to(e), high(s, e) == 0))
    claim = Implies(And(s >= 0, between(0, e, PLANES + 1)), And(step, ends))
    return claim, unfolded(high(s, e), high(s, e + 1), two_to(e))


@lemma("each plane doubles the alphabet")
def doubles(e: Expr) -> Any:
    step = Implies(between(0, e, PLANES), two_to(e + 1) == 2 * two_to(e))
    return And(step, Implies(e == 0, two_to(e) == 1)), unfolded(two_to(e), two_to(e + 1))
