"""The only maker of theorems. Outside this folder, import from here.

A formula speaks of integers, truth values and *tables*, which are functions from integers to integers. Its
functions are arithmetic, reading a table, and those that `definitions` has made. `rules` says what follows.
"""

from .definitions import Function, choose, define, recurse
from .formulas import (
    TRUE,
    And,
    Condition,
    Expr,
    If,
    Implies,
    Integer,
    Node,
    Not,
    Or,
    Table,
    between,
    bound,
    checked,
    number,
)
from .rules import Goal, Logic, Obligation, Theorem, Unproved, parting
from .solver import Failed, InZ3, Judge
from .terms import for_all, instance, simplified, substitute, substitute_all, variables_of
