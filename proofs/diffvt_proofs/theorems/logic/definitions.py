"""The three ways to get a new function: by a term, by recursion on a natural number, and by choice.

Some function meets each such definition, so none can bring in a contradiction. A definition is closed:
each largest part of it that does not depend on its arguments becomes a further argument, a *parameter*. And
one definition always gets one symbol. So the syndrome of a row is the syndrome of any word with the row put
in its place, and a theorem about words applies to the row by plain substitution.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from hashlib import sha256
from typing import Any, NamedTuple

from diffvt_proofs.theorems.logic.formulas import And, Expr, If, Implies, Integer, Table, node, text
from diffvt_proofs.theorems.logic.terms import for_all, ground, substitute, variable


class Symbol(NamedTuple):
    kind: str
    domain: tuple[type, ...]
    sort: type
    parameters: int


SYMBOLS: dict[str, Symbol] = {}
DEFINITIONS: dict[str, Expr] = {}
"""The blanks of each are the arguments, the parameters, and then a table's position or the candidates."""
_MADE: dict[Any, list[str]] = {}


@dataclass(frozen=True, eq=False, slots=True)
class Function:
    """A defined symbol, with values for its parameters."""

    name: str
    parameters: tuple[Expr, ...]

    def __call__(self, *arguments: Any) -> Any:
        name, parts = text(self.name), tuple(map(ground, (*arguments, *self.parameters)))
        if tuple(map(type, parts)) != SYMBOLS[name].domain:
            raise ValueError(f"{name} takes other arguments")
        return node(SYMBOLS[name].sort, name, parts)

    @property
    def kind(self) -> str:
        return SYMBOLS[self.name].kind

    @staticmethod
    def applied_in(term: Expr) -> "Function | None":
        """The function whose value the term is, if it is a defined one."""
        symbol = term.parts and SYMBOLS.get(term.name)
        return Function(term.name, term.parts[len(term.parts) - symbol.parameters :]) if symbol else None


def define(name: str, arguments: Sequence[Expr], body: Expr, position: Expr | None = None) -> Function:
    """f(arguments) = body. With a position, f(arguments) is the table that has the body there."""
    body, extra = (
        (ground(body), []) if position is None else (ground(body, Integer), [ground(position, Integer)])
    )

    def meaning(made: list[Function], own: list[Expr], more: list[Expr], terms: list[Expr]) -> list[Expr]:
        value = made[0](*own)
        return [(value(*more) if more else value) == terms[0]]

    return _made("term", name, [Table if extra else type(body)], (arguments, extra, []), [body], meaning)[0]


def recurse(
    name: str, arguments: Sequence[Expr], t: Expr, position: Expr, states: Sequence[tuple[Any, Expr, Expr]]
) -> list[Function]:
    """For each state (variable, first, next): f(arguments, t) is the variable after t rounds.

    `next` is its value after round t, in terms of all the variables before that round. Of a table, `first`
    and `next` give the item at the position.
    """
    t, position, variables, terms = ground(t, Integer), ground(position, Integer), list[Expr](), list[Expr]()
    for each, first, later in states:
        variables.append(variable(each))
        terms += [ground(term, Integer if type(each) is Table else type(each)) for term in (first, later)]
        if type(each) is not Table and any(position in term.free for term in terms[-2:]):
            raise ValueError("only a table's definition may depend on the position")
    if any(each in first.free for each in (t, *variables) for first in terms[::2]):
        raise ValueError("a recursion starts from what it defines")

    def meaning(made: list[Function], own: list[Expr], more: list[Expr], terms: list[Expr]) -> list[Expr]:
        *fixed, t = own
        k, *state = more
        before = [(t, t - 1), *((each, f(*fixed, t - 1)) for each, f in zip(state, made, strict=True))]
        values = [now(k) if type(now := f(*own)) is Table else now for f in made]
        cases = zip(values, terms[::2], terms[1::2], strict=True)
        return [now == If(t > 0, substitute(later, before), first) for now, first, later in cases]

    sorts = list(map(type, variables))
    return _made("recursion", name, sorts, ([*arguments, t], [position], variables), terms, meaning)


def choose(name: str, arguments: Sequence[Expr], candidates: list[Expr], condition: Expr) -> list[Function]:
    """Integers that meet the condition, if any do. The first is the least natural number that can."""
    candidates, terms = [ground(each, Integer) for each in candidates], [ground(condition)]

    def meaning(made: list[Function], own: list[Expr], more: list[Expr], terms: list[Expr]) -> list[Expr]:
        chosen = [f(*own) for f in made]
        least = Implies(more[0] >= 0, And(chosen[0] >= 0, chosen[0] <= more[0]))
        meets = substitute(terms[0], zip(more, chosen, strict=True))
        return [Implies(terms[0], And(meets, least)) for _ in made]

    return _made("choice", name, [Integer] * len(candidates), (arguments, candidates, []), terms, meaning)


def _made(kind: str, name: str, sorts: Any, scope: Any, terms: list[Expr], meaning: Any) -> list[Function]:
    """Rename the bound variables, take out the parameters, and find or make the symbols.

    The `scope` has the arguments, the further blanks of the definition, and the variables of a recursion.
    """
    arguments, blanks, hidden = scope
    bound = [variable(each) for each in (*arguments, *blanks, *hidden)]
    if len(set(bound)) < len(bound):
        raise ValueError("a definition binds a variable twice")
    done = {each: node(type(each), f"x{i}") for i, each in enumerate(bound)}
    renamed, parameters, formal = list(done.values()), list[Expr](), list[Expr]()

    def closed(part: Expr, is_parameter: bool = False) -> Expr:
        """A constant stays in the definition, unless it is a parameter of an earlier one."""
        if (part.free or is_parameter) and part.free.isdisjoint(bound):
            parameters.append(part)
            formal.append(node(type(part), f"p{len(formal)}"))
            return formal[-1]
        if part not in done and part.free:
            first = len(part.parts) - (SYMBOLS[part.name].parameters if part.name in SYMBOLS else 0)
            parts = tuple(closed(each, i >= first) for i, each in enumerate(part.parts))
            done[part] = node(type(part), part.name, parts)
        return done.get(part, part)

    bodies, count = [closed(term) for term in terms], len(bound) - len(blanks) - len(hidden)
    own, more = renamed[:count], renamed[count:]
    if not own and not formal:  # A symbol with no argument would be a variable.
        closed(ground(0), True)
    key = kind, text(name), tuple(sorts), tuple(own), tuple(formal), tuple(more), tuple(bodies)
    if key not in _MADE:
        names = [f"{name}{i or ''}.{_digest(key)[:8]}" for i in range(len(sorts))]
        if SYMBOLS.keys() & names:
            raise ValueError(f"the name {names[0]} is taken")
        for each, sort in zip(names, sorts, strict=True):
            SYMBOLS[each] = Symbol(kind, tuple(map(type, (*own, *formal))), sort, len(formal))
        formulas = meaning([Function(each, tuple(formal)) for each in names], own, more, bodies)
        for each, formula in zip(names, formulas, strict=True):
            DEFINITIONS[each] = for_all([*own, *formal, *more[: len(blanks)]], formula)
        _MADE[key] = names
    return [Function(each, tuple(parameters)) for each in _MADE[key]]


@cache
def _digest(value: Any) -> str:
    """It is the same in every process, and so are the obligations."""
    if not isinstance(value, tuple | str | type):
        value = type(value), repr(value.name), value.parts
    whole = "".join(map(_digest, value)) if isinstance(value, tuple) else getattr(value, "__name__", value)
    return sha256(whole.encode()).hexdigest()
