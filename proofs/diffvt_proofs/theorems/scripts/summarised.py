"""From theorems about a function's run on unknown arguments to lemmas about its `CallSummary`."""

from collections.abc import Callable, Sequence
from typing import Any

from diffvt_proofs.theorems.logic import Expr, Table, Theorem
from diffvt_proofs.theorems.scripts.context import Context
from diffvt_proofs.theorems.scripts.sites import Site
from diffvt_proofs.theorems.semantics.spec.summaries import CallSummary
from diffvt_proofs.theorems.statements.statement import by_function


def closed(context: Context, variables: Sequence[Any], theorem: Theorem) -> Theorem:
    """The theorem as an implication with no hypothesis, for all values of the variables."""
    for hypothesis in theorem.hypotheses:
        theorem = context.logic.discharge(hypothesis, theorem)
    return context.logic.generalise(variables, theorem)


def of_the_value(
    context: Context, summary: CallSummary, statement: Callable[..., Expr], fact: Theorem, *more: Expr
) -> Theorem:
    """`statement(value)`, from the fact that says the same of the run's result."""
    value = summary.value(*summary.variables)
    value = value(*more) if isinstance(value, Table) else value
    definition = context.library.definition(Site(value))
    shown = context.logic.solve(f"so it holds of {summary.name}", statement(value), [fact, definition])
    return closed(context, [*summary.variables, *more], shown)


def runs(context: Context, summary: CallSummary, *hints: Theorem) -> Theorem:
    """Under the context's hypotheses, the function runs without error."""
    logic, call = context.logic, summary.runs(*summary.variables)
    shown = (context.show(name, formula, *hints) for name, formula in by_function(summary.demands))
    facts = [logic.instantiate(summary.witnesses, fact) for fact in shown]
    whole = logic.solve(f"so {summary.name} runs", call, [*facts, context.library.definition(Site(call))])
    return closed(context, summary.variables, whole)
