"""The only maker of theorems. Outside this folder, import from here.

A formula speaks of integers, truth values and *tables*, which are functions from integers to integers. Its
functions are arithmetic, reading a table, and those that `definitions` has made. `rules` says what follows.
"""

from diffvt_proofs.theorems.logic.definitions import Function, choose, define, recurse
from diffvt_proofs.theorems.logic.formulas import And, Expr, If, Implies, Not, Or, Table, between, number
from diffvt_proofs.theorems.logic.rules import Goal, Logic, Obligation, Theorem, Unproved, parting
from diffvt_proofs.theorems.logic.solver import Failed, Judge
from diffvt_proofs.theorems.logic.terms import Formulas, checked, for_all, instance, substitute, variables_of

__all__ = [
    "And",
    "Expr",
    "Failed",
    "Formulas",
    "Function",
    "Goal",
    "If",
    "Implies",
    "Judge",
    "Logic",
    "Not",
    "Obligation",
    "Or",
    "Table",
    "Theorem",
    "Unproved",
    "between",
    "checked",
    "choose",
    "define",
    "for_all",
    "instance",
    "number",
    "parting",
    "recurse",
    "substitute",
    "variables_of",
]
