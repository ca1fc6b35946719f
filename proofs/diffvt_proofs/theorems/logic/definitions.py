"""The three ways to get a new function: by a term, by recursion on a natural number, and by choice.

Some function meets each such definition, so none can bring in a contradiction. A definition is closed:
each largest part of it that does not depend on its arguments becomes a further argument, a *parameter*. And
one definition always gets one symbol. So the syndrome of a row is the syndrome of any word with the row put
in its place, and a theorem about words applies to the row by plain substitution.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from hashlib import sha256
from typing import Any, NamedTuple

import z3

from diffvt_proofs.theorems.logic.formulas import CONTEXT, TABLE, And, Expr, Implies, Table, as_term, nodes
from diffvt_proofs.theorems.logic.terms import SYMBOLS, for_all, ground, node, substitute, term_of, variable


class Definition(NamedTuple):
    formula: int
    """Its blanks are the arguments, the parameters, and then a table's position or a choice's candidates."""

    parameters: int
    kind: str


DEFINITIONS: dict[str, Definition] = {}
_MADE: dict[Any, list[Any]] = {}
_TAKEN = {symbol.name() for symbol in SYMBOLS.values()}
"""Even by a definition that then failed, or a later one could speak of itself."""
_INT = z3.IntSort()


@dataclass(frozen=True, eq=False)
class Function:
    """A defined symbol, with values for its parameters."""

    symbol: Any
    parameters: tuple[Expr, ...]
    gives_table: bool

    def __call__(self, *arguments: Any) -> Any:
        terms = (*map(as_term, arguments), *self.parameters)
        ast = z3.Z3_mk_app(CONTEXT.ref(), self.symbol.ast, len(terms), nodes(*terms))
        if self.gives_table:
            return Table(z3.ExprRef(ast, CONTEXT))
        sort = z3.Z3_get_sort_kind(CONTEXT.ref(), z3.Z3_get_sort(CONTEXT.ref(), ast))
        return (z3.BoolRef if sort == z3.Z3_BOOL_SORT else z3.ArithRef)(ast, CONTEXT)

    @property
    def definition(self) -> Definition:
        return DEFINITIONS[self.symbol.name()]

    @staticmethod
    def applied_in(term: Expr) -> "Function | None":
        """The function whose value the term is, if it is a defined one."""
        symbol = term.decl()
        if symbol.get_id() not in SYMBOLS or symbol.name() not in DEFINITIONS:
            return None
        first = symbol.arity() - DEFINITIONS[symbol.name()].parameters
        return Function(symbol, tuple(map(term.arg, range(first, symbol.arity()))), symbol.range() == TABLE)


def define(name: str, arguments: Sequence[Expr], body: Expr, position: Expr | None = None) -> Function:
    """f(arguments) = body. With a position, f(arguments) is the table that has the body there."""
    body, extra = (_own(body), []) if position is None else (_own(body, _INT), [_own(position, _INT)])

    def meaning(made: list[Function], own: list[Expr], more: list[Expr], terms: list[Expr]) -> list[Expr]:
        value = made[0](*own)
        return [as_term(value(*more) if more else value) == terms[0]]

    return _made("term", [(name, TABLE if extra else body.sort())], arguments, extra, [], [body], meaning)[0]


def recurse(
    name: str, arguments: Sequence[Expr], t: Expr, position: Expr, states: Sequence[tuple[Any, Expr, Expr]]
) -> list[Function]:
    """For each state (variable, first, next): f(arguments, t) is the variable after t rounds.

    `next` is its value after round t, in terms of all the variables before that round. Of a table, `first`
    and `next` give the item at the position.
    """
    t, position, variables, terms = _own(t, _INT), _own(position, _INT), list[Expr](), list[Expr]()
    for each, first, later in states:
        variables.append(each := _own(each))
        terms += [_own(term, _INT if each.sort() == TABLE else each.sort()) for term in (first, later)]
        if each.sort() != TABLE and any(variable(position) in node(term).variables for term in terms[-2:]):
            raise ValueError("only a table's definition may depend on the position")
    if any(variable(each) in node(first).variables for each in (t, *variables) for first in terms[::2]):
        raise ValueError("a recursion starts from what it defines")

    def meaning(made: list[Function], own: list[Expr], more: list[Expr], terms: list[Expr]) -> list[Expr]:
        *fixed, t = own
        k, *state = more
        before = [(t, t - 1), *((each, f(*fixed, t - 1)) for each, f in zip(state, made, strict=True))]
        values = [f(*own)(k) if f.gives_table else f(*own) for f in made]
        cases = zip(values, terms[::2], terms[1::2], strict=True)
        return [now == z3.If(t > 0, substitute(later, before), first) for now, first, later in cases]

    sorts = [(f"{name}{i or ''}", each.sort()) for i, each in enumerate(variables)]
    return _made("recursion", sorts, [*arguments, t], [position], variables, terms, meaning)


def choose(name: str, arguments: Sequence[Expr], candidates: list[Expr], condition: Expr) -> list[Function]:
    """Integers that meet the condition, if any do. The first is the least natural number that can."""
    candidates = [_own(each, _INT) for each in candidates]

    def meaning(made: list[Function], own: list[Expr], more: list[Expr], terms: list[Expr]) -> list[Expr]:
        chosen = [f(*own) for f in made]
        least = Implies(more[0] >= 0, And(chosen[0] >= 0, chosen[0] <= more[0]))
        meets = substitute(terms[0], zip(more, chosen, strict=True))
        return [Implies(terms[0], And(meets, least)) for _ in made]

    sorts = [(f"{name}{i or ''}", _INT) for i in range(len(candidates))]
    return _made("choice", sorts, arguments, candidates, [], [condition], meaning)


def _own(value: Any, sort: Any = None) -> Expr:
    term = term_of(ground(value).key)
    if sort is not None and term.sort() != sort:
        raise ValueError(f"a term of the sort {sort} is expected")
    return term


def _made(
    kind: str,
    results: list[tuple[str, Any]],
    arguments: Sequence[Expr],
    blanks: Sequence[Expr],
    hidden: Sequence[Expr],
    terms: list[Expr],
    meaning: Callable[[list[Function], list[Expr], list[Expr], list[Expr]], list[Expr]],
) -> list[Function]:
    """Rename the bound variables, take out the parameters, and find or make the symbols."""
    arguments = list(arguments)
    bound = [variable(each) for each in (*arguments, *blanks, *hidden)]
    if len(set(bound)) < len(bound):
        raise ValueError("a definition binds a variable twice")
    renamed = {key: z3.Const(f"x{i}", term_of(key).sort()) for i, key in enumerate(bound)}
    parameters, formal, done = list[Expr](), list[Expr](), dict(renamed)

    def closed(part: Any, is_parameter: bool = False) -> Expr:
        """A constant stays in the definition, unless it is a parameter of an earlier one."""
        key = part.key
        if (part.variables or is_parameter) and part.variables.isdisjoint(bound):
            parameters.append(term_of(key))
            formal.append(z3.Const(f"p{len(formal)}", parameters[-1].sort()))
            return formal[-1]
        if key not in done and part.variables:
            earlier = DEFINITIONS.get(term_of(key).decl().name())
            first = len(part.parts) - (earlier.parameters if earlier else 0)
            parts = [closed(each, i >= first) for i, each in enumerate(part.parts)]
            done[key] = z3.ExprRef(z3.Z3_update_term(CONTEXT.ref(), part.ast, len(parts), nodes(*parts)))
        return done[key] if key in done else term_of(key)

    bodies = [_own(closed(ground(term))) for term in terms]
    own, more = list(renamed.values())[: len(arguments)], list(renamed.values())[len(arguments) :]
    if not own and not formal:  # A symbol with no argument would be a variable.
        parameters.append(as_term(0))
        formal.append(z3.Int("p0"))
    domain = [each.sort() for each in (*own, *formal)]
    heading = kind, [(name, sort.name()) for name, sort in results], len(own), [s.name() for s in domain]
    key = repr(heading), tuple(node(each).key for each in (*more, *bodies))
    if key not in _MADE:
        digest = sha256(repr((heading, [each.sexpr() for each in (*more, *bodies)])).encode()).hexdigest()[:8]
        symbols = [z3.Function(f"{name}.{digest}", *domain, sort) for name, sort in results]
        if len({symbol.name() for symbol in symbols} - _TAKEN) < len(symbols):
            raise ValueError(f"the name {symbols[0].name()} is taken")
        _TAKEN.update(symbol.name() for symbol in symbols)
        SYMBOLS.update({symbol.get_id(): symbol for symbol in symbols})
        made = [Function(symbol, tuple(formal), symbol.range() == TABLE) for symbol in symbols]
        for symbol, formula in zip(symbols, meaning(made, own, more, bodies), strict=True):
            whole = for_all([*own, *formal, *more[: len(blanks)]], formula)
            DEFINITIONS[symbol.name()] = Definition(node(whole).key, len(formal), kind)
        _MADE[key] = symbols
    return [Function(symbol, tuple(parameters), symbol.range() == TABLE) for symbol in _MADE[key]]
