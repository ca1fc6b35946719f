"""An expression in a mathematician's notation. Positions count from 0, as in the user's function."""

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

from diffvt_proofs.symbolic.unbounded.expressions import (
    WORD,
    Atom,
    free,
    is_conjunction,
    is_flag,
    kinds_in,
    of,
    only,
    polynomial,
    same,
    terms_of,
    variable,
)

LONGEST = 2000


def formula(value: Any, is_condition: bool = False, writer: "Writer | None" = None) -> str:
    """Running variables are named by the writer, which can then define them."""
    if getattr(value, "size", 0) > LONGEST:
        return "(too long to show)"
    writer = writer or Writer()
    return writer.condition(value) if is_condition else writer.text(value)


def _is_test(atom: Atom) -> bool:
    return is_conjunction(atom) or atom.kind in ("less", "zero")


def _is_open(atom: Atom) -> bool:
    """Whether it needs brackets beside other things."""
    return atom.kind in ("mod", "and", "or", "xor", "sum", "if") and not _is_test(atom)


class Writer:
    def __init__(self) -> None:
        self.names: dict[Atom, str] = {}
        self.running: dict[Any, list[str]] = {}
        self.definitions: list[str] = []
        self.n = variable("n")

    def text(self, value: Any) -> str:
        groups = _groups(value)
        plain, terms = groups.pop((), 0), []
        for read, factor in groups.items():
            is_alone = len(groups) == len(read) == 1 and same(factor, 1) and same(plain, 0)
            if len(read) == 1 and _is_test(read[0]) and same(factor, -plain):  # c − c·[A] is c·[not A].
                body, factor, plain = f"[{self.condition(1 - of(read[0]))}]", plain, 0
            else:
                body = "·".join(self._atom(atom, not is_alone) for atom in read)
            parts = self._plain(factor)
            if len(parts) > 1 and all(is_negative for is_negative, _ in parts):
                terms.append((True, f"({_joined(self._plain(-factor))})·{body}"))
            elif len(parts) > 1:
                terms.append((False, f"({_joined(parts)})·{body}"))
            else:
                terms.append((parts[0][0], body if parts[0][1] == "1" else f"{parts[0][1]}·{body}"))
        return _joined(terms + self._plain(plain))

    def _plain(self, value: Any) -> list[tuple[bool, str]]:
        """The sign and the text of each term in the variables, with (n − remainder) / period for m."""
        scale = 1
        for m in [atom for atom in free(value) if atom.kind == "length"]:
            lengths, degree = m.arguments[0], max(atoms.count(m) for atoms in value.terms)
            scale, value = (
                lengths.period**degree,
                sum(
                    polynomial({tuple(atom for atom in atoms if atom is not m): factor})
                    * (self.n - lengths.remainder) ** atoms.count(m)
                    * lengths.period ** (degree - atoms.count(m))
                    for atoms, factor in value.terms.items()
                ),
            )
        terms = []
        for atoms, factor in sorted(terms_of(value).items(), key=lambda term: not term[0]):
            top, under = Fraction(abs(factor), scale).as_integer_ratio()
            letters = "·".join(self.names.get(atom, "n" if atom.kind == "n" else "i") for atom in atoms)
            terms += [
                (factor < 0, f"{'' if top == 1 and atoms else top}{letters}/{under}".removesuffix("/1"))
            ]
        return [] if same(value, 0) else terms

    def _inner(self, value: Any) -> str:
        text, atom = self.text(value), only(value) or only(1 - value)
        is_closed = atom and (
            _is_test(atom) or (only(value) and not _is_open(atom) and atom.kind != "length")
        )
        return text if " " not in text or is_closed else f"({text})"

    def condition(self, flag: Any) -> str:
        holds = bool(only(flag))
        if not (atom := only(flag) or only(1 - flag)) or not _is_test(atom):
            side, value = (1 - flag, 0) if atom and not holds else (flag, 1)
            return f"{self._inner(side) if only(side, 'if') else self.text(side)} = {value}"
        value = atom.arguments[0]
        if atom.kind == "if":
            word, other = (" and ", " or ") if holds else (" or ", " and ")
            parts = [self.condition(part if holds else 1 - part) for part in atom.arguments[:2]]
            return word.join(f"({part})" if other in part or " has " in part else part for part in parts)
        if atom.kind == "zero" and (loop := only(value, "sum")) and is_flag(loop.arguments[1]):
            with self._turn(loop.arguments[0], loop.arguments[3]) as turns:
                return f"{'no' if holds else 'some'} {turns} has {self.condition(loop.arguments[1])}"
        left = polynomial({atoms: factor for atoms, factor in value.terms.items() if atoms and factor > 0})
        right, signs = left - value, "≥<" if atom.kind == "less" else "≠="
        if kinds_in(left) <= {"length"}:  # n stands on the right.
            left, right, signs = (right - 1, left, "<≥") if atom.kind == "less" else (right, left, signs)
        return f" {signs[holds]} ".join(
            self._inner(s) if only(s, "if") else self.text(s) for s in (left, right)
        )

    @contextmanager
    def _turn(self, j: Any, high: Any) -> Iterator[str]:
        outer, top = dict(self.names), self.text(high)
        self.names[only(j)] = _numbered("ijkl", len(outer))
        yield f"{self.names[only(j)]} < {top}"
        self.names = outer

    def _atom(self, atom: Atom, is_enclosed: bool) -> str:
        text = f"[{self.condition(of(atom))}]" if _is_test(atom) else self._bare(atom)
        return f"({text})" if is_enclosed and _is_open(atom) else text

    def _bare(self, atom: Atom) -> str:
        match atom.kind, atom.arguments:
            case "symbol", (position, _):
                return f"x[{self.text(position)}]"
            case "if", (flag, yes, no):
                return f"{self._inner(yes)} if {self.condition(flag)}, else {self._inner(no)}"
            case (("mod" | "and" | "or" | "xor") as kind, (a, b)):
                sign = {"and": "&", "or": "|"}.get(kind, kind)
                return f"{self._inner(a)} {sign} {self._inner(b)}"
            case "div", (a, b):
                return f"⌊{self._inner(a)}/{b}⌋"
            case "table", (index, entries):
                return f"{entries}[{self.text(index)}]"
            case "sum", (j, body, _, high):
                with self._turn(j, high) as turns:
                    is_product = len(_groups(body)) == 1 and not only(body) and WORD in free(body)
                    return f"Σ_{{{turns}}} {self.text(body) if is_product else self._inner(body)}"
            case "fold", (j, names, updates, values, _, high, which, _):
                return f"{self._letters(j, names, updates, values)[which]}({self.text(high)})"
        return "?"

    def _letters(self, j: Any, names: Any, updates: Any, values: Any) -> list[str]:
        if (key := (updates, values)) not in self.running:
            taken = sum(map(len, self.running.values()))
            letters = self.running[key] = [_numbered("uvw", taken + i) for i in range(len(names))]
            outer, is_nested = (
                self.names,
                not free(key).isdisjoint(self.names.keys() - {*map(only, (j, *names))}),
            )
            i = _numbered("ijkl", len(outer) if is_nested else 0)
            self.names = (outer if is_nested else {}) | {only(j): i}
            self.names |= {only(name): f"{letter}({i})" for name, letter in zip(names, letters, strict=True)}
            for letter, value, update in zip(letters, values, updates, strict=True):
                text = f"{letter}(0) = {self.text(value)} and {letter}({i} + 1) = {self.text(update)}"
                self.definitions.append(text)
            self.names = outer
        return self.running[key]


def _groups(value: Any) -> dict[tuple[Atom, ...], Any]:
    """Terms that differ only in their variables share a factor, as in (i + 1)·x[i]."""
    groups: dict[tuple[Atom, ...], Any] = {}
    for atoms, factor in terms_of(value).items():
        read = tuple(atom for atom in atoms if atom not in atom.free)
        groups[read] = groups.get(read, 0) + polynomial({tuple(a for a in atoms if a not in read): factor})
    return groups


def _numbered(letters: str, number: int) -> str:
    return f"{letters[number % len(letters)]}{number // len(letters) or ''}"


def _joined(terms: list[tuple[bool, str]]) -> str:
    """Constants come last, and otherwise what is added comes first."""
    terms = sorted(terms, key=lambda term: (term[1].replace("/", "").isdigit(), term[0]))
    text = "".join(f" {'−' if is_negative else '+'} {term}" for is_negative, term in terms)
    return text[3:] if text[:2] == " +" else f"−{text[3:]}" if text else "0"
