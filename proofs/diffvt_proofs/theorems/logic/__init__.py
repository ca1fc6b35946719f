"""The only maker of theorems. A script imports from here, and from none of the modules.

A formula speaks of integers, truth values and *tables*, which are functions from integers to integers. Its
functions are arithmetic, reading a table, and those that `definitions` has made. `rules` says what follows.
"""

from .definitions import Function, choose, define, recurse
from .formulas import And, Condition, Expr, If, Implies, Integer, Not, Or, Table, between, checked, number
from .rules import Goal, Logic, Obligation, Theorem, Unproved, parting
from .solver import Failed, InZ3, Judge
from .terms import collected, for_all, instance, substitute, variables_of
