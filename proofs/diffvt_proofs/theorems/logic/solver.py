"""Decide obligations with z3."""

import time
from math import inf
from typing import Any

import z3

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.theorems.logic.formulas import And, Condition, Integer, Node, Not, Table, text
from diffvt_proofs.theorems.logic.rules import Obligation
from diffvt_proofs.theorems.logic.terms import variables_of

FIRST_TRY = 0.5
"""Seconds. An unlucky search can far outlast a fresh one, so each try gets a new seed and more time."""

_PROVED: dict[Node, float] = {}
"""Each obligation that this process has proved, and the seconds it took."""

_OF_A_LIST = {"+": "add", "-": "sub", "*": "mul", "and": "and", "or": "or"}
_SPELLED = {"<": "lt", "<=": "le", ">": "gt", ">=": "ge", "=": "eq", "=>": "implies"}
_NAMES = _OF_A_LIST | _SPELLED | {name: name for name in ("div", "mod", "not", "ite")}
_OPERATIONS = {name: getattr(z3, f"Z3_mk_{spelled}") for name, spelled in _NAMES.items()}


class InZ3:
    """Writes terms in a z3 context of its own. z3's Python classes are slow, so it uses the C interface."""

    def __init__(self) -> None:
        self.context = context = z3.Context()
        z3.Z3_enable_concurrent_dec_ref(context.ref())  # Any thread may collect its terms.
        table = z3.DeclareSort("Ints", context)
        self._sorts: Any = {Integer: z3.IntSort(context), Condition: z3.BoolSort(context), Table: table}
        self._held, self._written = z3.AstVector(ctx=context), dict[Node, Any]()
        self._symbols: dict[Any, Any] = {}

    def __call__(self, term: Node) -> Any:
        return (z3.BoolRef if type(term) is Condition else z3.ExprRef)(self._term(term), self.context)

    def _term(self, term: Node) -> Any:
        if term not in self._written:
            context, name, parts = self.context.ctx, term.name, list(map(self._term, term.parts))
            if type(name) is int:
                made = z3.Z3_mk_numeral(context, str(name), self._sorts[Integer].ast)
            elif type(name) is bool:
                made = (z3.Z3_mk_true if name else z3.Z3_mk_false)(context)
            elif not parts or name not in _OPERATIONS:
                made = z3.Z3_mk_app(context, self._symbol(term).ast, *_listed(parts))
            else:
                made = _OPERATIONS[name](context, *(_listed(parts) if name in _OF_A_LIST else parts))
            z3.Z3_ast_vector_push(context, self._held.vector, made)
            self._written[term] = made
        return self._written[term]

    def _symbol(self, term: Node) -> Any:
        if (key := (term.name, *map(type, term.parts), type(term))) not in self._symbols:
            self._symbols[key] = z3.Function(term.name, *map(self._sorts.get, key[1:]))
        return self._symbols[key]


def _listed(terms: list[Any]) -> tuple[int, Any]:
    return len(terms), (z3.Ast * len(terms))(*terms)


class Failed(Exception):
    """An obligation is false. `example` has the parameters of a case in which it is."""

    def __init__(self, name: str, example: dict[str, int]) -> None:
        super().__init__(name)
        self.name, self.example = text(name), {text(key): int(value) for key, value in dict.items(example)}


class Judge:
    def __init__(self, timeout: float, parameters: list[str]) -> None:
        self._in_z3, self._timeout, self._parameters, self.queries = InZ3(), timeout, parameters, 0
        self._context, self._values = self._in_z3.context, dict[Node, Any]()
        self._idle: Any = None

    def decide(self, obligation: Obligation) -> None:
        """Return if the assumptions can be met and imply the goal; else raise `Failed` or `Undecided`."""
        if type(self) is not Judge:
            raise TypeError("all judges share what they have proved, so none may be of another class")
        name, given = obligation.name, And(True, *obligation.assumptions)
        self.queries += 2
        if _PROVED.get(denied := And(given, Not(obligation.goal)), inf) < self._timeout:
            return
        start = time.monotonic()
        if (model := self._model(name, formula := self._in_z3(denied))) is not None:
            raise Failed(name, self._example(model, formula))
        if not self._can_be_met(name, given):
            raise Undecided(f'the assumptions of "{name}" contradict each other')
        _PROVED[denied] = time.monotonic() - start

    def close(self) -> None:
        """Free z3's memory now. The proof that refers to the judge may wait long for the collector."""
        del self._in_z3, self._context, self._values, self._idle

    def _can_be_met(self, name: str, given: Node) -> bool:
        """The values that met the last assumptions are tried first. They make most products linear."""
        formula = self._in_z3(given)
        numbers = {each: self._in_z3(each) for each in variables_of(given) if type(each) is not Table}
        old = [each for each in numbers if each in self._values]
        sides = (_listed([side[each].ast for each in old])[1] for side in (numbers, self._values))
        pinned = z3.Z3_substitute(self._context.ref(), formula.ast, len(old), *sides)
        if (model := self._try(z3.BoolRef(pinned, self._context), 0)[1]) is None:
            self._values, model = {}, self._model(name, formula)
        for each, term in numbers.items() if model is not None else ():
            if each not in self._values and not term.eq(value := model.eval(term)):
                self._values[each] = value
        return model is not None

    def _model(self, name: str, formula: Any) -> Any:
        deadline = time.monotonic() + self._timeout
        for seed in range(30):
            if (left := deadline - time.monotonic()) <= 0:
                raise Undecided(f'the solver timed out on "{name}"')
            answer, model = self._try(formula, seed, left)
            if answer != z3.unknown:
                return model
        raise Undecided(f'z3 gave up on "{name}"')

    def _try(self, formula: Any, seed: int, left: float = inf) -> tuple[Any, Any]:
        """The answer, and a model or None. First tries share a solver, until it fails to answer one."""
        solver, self._idle = self._idle, None
        if seed or solver is None:
            seconds = min(FIRST_TRY * 1.5**seed, self._timeout, left)
            solver = z3.SimpleSolver(ctx=self._context)
            solver.set(timeout=max(1, int(seconds * 1000)), random_seed=seed, ctrl_c=False)
            if seed % 3 == 1:  # Where z3's heavy methods lose the way, the facts at hand often suffice.
                solver.set(**{"arith.nl.nra": False, "arith.nl.grobner": False})
        formula = z3.simplify(formula, som=True) if seed % 4 > 1 else formula  # Products multiplied out.
        solver.push()
        z3.Z3_solver_assert(self._context.ref(), solver.solver, formula.ast)
        model = solver.model() if (answer := solver.check()) == z3.sat else None
        if answer != z3.unknown and not seed:
            solver.pop()
            self._idle = solver
        return answer, model

    def _example(self, model: Any, formula: Any) -> dict[str, int]:
        """The parameters of a model, and of a small one if that is quick to find."""
        unknowns = {name: z3.Int(name, self._context) for name in self._parameters}
        for bound in (8, 32, 256) if unknowns else ():
            small = [z3.And(term >= 0, term <= bound) for term in unknowns.values()]
            if (found := self._try(z3.And(formula, *small), 0)[1]) is not None:
                model = found
                break
        return {name: model.eval(term, model_completion=True).as_long() for name, term in unknowns.items()}
