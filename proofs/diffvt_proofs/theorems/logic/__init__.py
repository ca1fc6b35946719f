"""The only maker of theorems. Outside this folder, import from here.

A formula speaks of integers, truth values and *tables*, which are functions from integers to integers. Its
functions are arithmetic, reading a table, and those that `definitions` has made. `rules` says what follows.
"""

from .definitions import Function, choose, define, recurse
from .formulas import And, Expr, If, Implies, Not, Or, Table, between, number
from .rules import Goal, Logic, Obligation, Theorem, Unproved, parting
from .solver import Failed, Judge
from .terms import Formulas, checked, for_all, instance, substitute, variables_of
