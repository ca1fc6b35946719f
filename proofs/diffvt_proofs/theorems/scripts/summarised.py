"""From theorems about a function's run on unknown arguments to lemmas about its `CallSummary`."""

from collections.abc import Callable, Sequence
from typing import Any

from diffvt_proofs.theorems.logic import Expr, Table, Theorem
from diffvt_proofs.theorems.scripts import Context, Hint, defined, facts, logic
from diffvt_proofs.theorems.scripts.context import hypotheses_of
from diffvt_proofs.theorems.semantics import CallSummary
from diffvt_proofs.theorems.statements import by_function


def _closed(variables: Sequence[Any], theorem: Theorem) -> Theorem:
    """The theorem as an implication with no hypothesis, for all values of the variables."""
    for hypothesis in hypotheses_of(theorem):
        theorem = logic().discharge(hypothesis, theorem)
    return logic().generalise(variables, theorem)


def of_the_value(summary: CallSummary, statement: Callable[..., Expr], fact: Theorem, *more: Expr) -> Theorem:
    """`statement(value)`, from the fact that says the same of the run's result."""
    value = summary.value(*summary.variables)
    value = value(*more) if isinstance(value, Table) else value
    shown = logic().solve(f"so it holds of {summary.name}", statement(value), [fact, defined(value)])
    return _closed([*summary.variables, *more], shown)


def runs(context: Context, summary: CallSummary, *hints: Hint) -> Theorem:
    """Under the context's hypotheses, the function runs without error."""
    call, given = summary.runs(*summary.variables), facts(hints)
    shown = (context.show(name, formula, given) for name, formula in by_function(summary.demands))
    demands = [logic().instantiate(summary.witnesses, fact) for fact in shown]
    whole = logic().solve(f"so {summary.name} runs", call, [*demands, defined(call)])
    return _closed(summary.variables, whole)
