"""Read z3 terms and write them as SMT-LIB. z3's Python layer is slow, so each term is visited once."""

from typing import Any, TypeAlias

import z3

from diffvt_proofs.theorems.semantics.theory import Rule, Term

Unknowns: TypeAlias = dict[int, tuple[str, Any]]
"""Variables and applications of our own functions: the name and the bare node, by z3's id."""

_TEXTS: dict[int, tuple[Term, str]] = {}
"""z3's printer is slow too, and proofs share many terms. Each is held, which keeps its id from reuse."""


class Terms:
    def __init__(self) -> None:
        self._context = z3.main_ctx().ref()
        self._held: dict[int, Term] = {}  # Holding a term keeps its id, and those of its parts, from reuse.
        self._unknowns: dict[int, Unknowns] = {}
        self._instances: dict[tuple[Rule, int], Term] = {}
        self._declarations: dict[str, str] = {}

    def unknowns(self, term: Term) -> Unknowns:
        self._held[term.get_id()] = term
        return self._visit(term.as_ast())

    def _visit(self, node: Any) -> Unknowns:
        context = self._context
        key = z3.Z3_get_ast_id(context, node)
        if key not in self._unknowns:
            found: Unknowns = {}
            for position in range(z3.Z3_get_app_num_args(context, node)):
                found |= self._visit(z3.Z3_get_app_arg(context, node, position))
            symbol = z3.Z3_get_app_decl(context, node)
            if z3.Z3_get_decl_kind(context, symbol) == z3.Z3_OP_UNINTERPRETED:
                name = z3.Z3_get_symbol_string(context, z3.Z3_get_decl_name(context, symbol))
                found[key] = name, node
                if name not in self._declarations:
                    self._declarations[name] = z3.Z3_func_decl_to_string(context, symbol)
            self._unknowns[key] = found
        return self._unknowns[key]

    def instance(self, rule: Rule, key: int, node: Any) -> Term:
        if (rule, key) not in self._instances:
            self._instances[rule, key] = rule.instance(*z3.ExprRef(node).children())
        return self._instances[rule, key]

    def script(self, given: list[Term], goal: Term) -> tuple[str, str]:
        """The declarations with the assumptions, and the denial of the goal."""
        names = sorted({name for term in (*given, goal) for name, _ in self.unknowns(term).values()})
        lines = [self._declarations[name] for name in names] + [f"(assert {_text(t)})" for t in given]
        return "\n".join(dict.fromkeys(lines)) + "\n", f"(assert (not {_text(goal)}))\n"


def _text(term: Term) -> str:
    key = term.get_id()
    if key not in _TEXTS:
        _TEXTS[key] = term, term.sexpr()
    return _TEXTS[key][1]
