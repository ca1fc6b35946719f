"""Idioms that are put in other words before they are run, so that they need no branch."""

import ast
import builtins
import itertools
from collections.abc import Callable, Hashable, Iterator
from copy import deepcopy
from functools import cache
from typing import Any

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.arithmetic import Arithmetic
from diffvt_proofs.usercode.reader.folds import mapped, scanned
from diffvt_proofs.usercode.reader.integers import INT, is_integer, kinds, made, number, truth
from diffvt_proofs.usercode.reader.library import STAND_INS
from diffvt_proofs.usercode.reader.operations import ahead, lazily, ranged
from diffvt_proofs.usercode.reader.sequences import (
    List,
    Long,
    Stream,
    at,
    built,
    freeze,
    is_long,
    merge,
    row,
    size,
)
from diffvt_proofs.usercode.reader.source import COMPREHENSIONS, assigned, constant_set, own_nodes
from diffvt_proofs.usercode.reader.state import Lost, every, run

MAX_WINDOW = 16
_LOOPS = {
    ast.For: "for _ in {}: pass",
    ast.GeneratorExp: "(0 for _ in {})",
    None: "[0 for a in b for _ in {}]",
}


def source_of(node: Any, scope: Any, at_once: bool) -> tuple[Any, Any, bool]:
    """A loop or a comprehension, what it goes through, and whether that is taken ahead of its time.

    In `len(list(g)) for s, g in groupby(x)`, the length gets a variable of its own, so that no branch is
    needed. The group itself is then lost. A short iterator is taken ahead for that only if all the turns
    come `at_once`, and the caller must then see that they change nothing that it could have read.
    """
    source: Any = (node if isinstance(node, ast.For) else node.generators[0]).iter
    if found := _counting_groups(node):
        wanted = {source.func: itertools.groupby} | {ast.Name(k): getattr(builtins, k) for k in found[1]}
        if all(scope.value(ast.copy_location(k, source)) is STAND_INS.get(v) for k, v in wanted.items()):
            items = scope.value(source.args[0])
            is_ahead = (
                type(items) is Stream and not is_long(items) and at_once and found[0] not in run().forked
            )
            if is_ahead or type(items) in (tuple, List) or is_long(items):
                # Code that was passed over could take items out of a group before it is counted.
                lost = Lost(Undecided("a group is used after it was counted"), None if found[1] else [])
                runs = mapped(Stream(_runs(items, found[0])), lambda r: (True, (r[0], lost, r[1])), "runs")
                return found[0], Stream(runs, is_long(items)), is_ahead
            return node, STAND_INS[itertools.groupby](items), False
    return node, gone_through(source, scope, type(node)), False


def gone_through(source: ast.expr, scope: Any, loop: Any) -> Any:
    """`loop` is None for a later `for` of a comprehension. Python may compile a set differently in each."""
    context = _LOOPS.get(loop, "[0 for _ in {}]")
    constant = constant_set(source, scope.code, context) if isinstance(source, ast.Set) else None
    return scope.value(source) if constant is None else constant


@cache
def _counting_groups(node: Any) -> tuple[Any, list[str]] | None:
    """If a group is at most counted, once: the node with the count for it, and the builtins used."""
    match node if isinstance(node, ast.For) else node.generators[0]:
        case object(
            target=ast.Tuple([_, ast.Name(group)]),
            iter=ast.Call(ast.Name() | ast.Attribute(ast.Name()), [_], []),
        ):  # The function is looked up twice, so that must have no effect.
            pass
        case _:
            return None
    if (mentions := sum(isinstance(part, ast.Name) and part.id == group for part in ast.walk(node))) > 2:
        return None
    later = (part for statement in getattr(node, "orelse", ()) for part in ast.walk(statement))
    if len(getattr(node, "generators", ())) > 1 or any(getattr(part, "id", "") == group for part in later):
        return None
    used: list[str] = []

    class Counted(ast.NodeTransformer):
        def visit(self, part: Any) -> Any:
            match part:
                case ast.Call(ast.Name("len"), [ast.Call(ast.Name("list" | "tuple" as to), [name], [])], []):
                    names = ["len", to]
                case ast.Call(
                    ast.Name("sum"),
                    [ast.GeneratorExp(ast.Constant(int(1)), [ast.comprehension(ast.Name(), name, [])])],
                    [],
                ):
                    names = ["sum"]
                case _:
                    repeats = isinstance(
                        part, (ast.For, ast.While, ast.Lambda, ast.FunctionDef, *COMPREHENSIONS)
                    )
                    return part if repeats else self.generic_visit(part)
            if not (isinstance(name, ast.Name) and name.id == group):
                return part
            used.extend(names)
            return ast.copy_location(ast.Name(f"length of {group}", ast.Load()), part)

    changed: Any = Counted().generic_visit(deepcopy(node))
    loop: Any = changed if isinstance(changed, ast.For) else changed.generators[0]
    loop.target.elts.append(ast.Name(f"length of {group}", ast.Store()))
    rebound = {
        part.id for part in ast.walk(node) if isinstance(part, ast.Name) and isinstance(part.ctx, ast.Store)
    }
    return (changed, used) if (used or mentions == 1) and not rebound & set(used) else None


def _runs(given: Any, branch: Hashable) -> Any:
    """For the last item of each run: the item, and the run's length."""
    items = ahead(lambda: row(given), branch) if type(given) is Stream else row(given)
    before = list(given.pieces) if type(given) is List else None
    n = size(items)

    def repeats(k: Any) -> Any:
        return truth(k > 0) & truth(k < n) & truth(at(items, k) == at(items, k - 1))

    def step(length: Any, k: Any) -> Any:
        return merge(repeats(k), length, 0, None) + 1

    def counted(after: Callable[[Any], Any]) -> Iterator[Any]:
        return mapped(
            built(n, lambda k: k), lambda k: (1 - repeats(k + 1), (at(items, k), after(k + 1))), "runs"
        )

    if type(items) is Long:
        found = counted(scanned(built(n, lambda k: k), 0, step))
    elif all(is_integer(item) and kinds(item) == kinds(items[0]) for item in items):
        found = counted(list(itertools.accumulate(range(n), step, initial=0)).__getitem__)
    else:
        freeze(items, branch)
        found = ((key, len(list(group))) for key, group in itertools.groupby(items))
    for piece in found:
        yield piece
        if before and list(map(id, before)) != list(map(id, given.pieces)):
            raise Undecided("a list is changed while its groups are counted")


def distinct(node: ast.Call, scope: Any) -> Any:
    """The value of `len(set(window))`; None for any other call."""
    match node:
        case ast.Call(ast.Name("len"), [ast.Call(ast.Name("set") as inner, [window], [])], []):
            if scope.value(node.func) is not STAND_INS[len] or scope.value(inner) is not set:
                return None
        case _:
            return None
    items = tuple(scope.value(window))
    if len(items) > MAX_WINDOW or not all(map(is_integer, items)):
        return len(set(items))
    return sum(made(every(truth(item != other) for other in items[:i])) for i, item in enumerate(items))


def counting(node: ast.While, scope: Any) -> tuple[ast.For, Any] | None:
    """`while i < n: ...; i += 1` as a `for`, and its range."""
    match node.test:
        case ast.Compare(ast.Name(name), [ast.Lt() | ast.LtE() | ast.Gt() | ast.GtE() as order], [end]):
            changes = [statement for statement in node.body if name in assigned(statement)]
        case _:
            return None
    is_up = isinstance(order, ast.Lt | ast.LtE)
    match changes:
        case [ast.AugAssign(ast.Name(), op, ast.Constant(int(step)))] if step > 0 and name in scope.names:
            if not isinstance(op, ast.Add if is_up else ast.Sub):
                return None
        case _:
            return None
    calls = [part for part in ast.walk(end) if isinstance(part, ast.Call)]
    if assigned(end) or any(isinstance(part, ast.Continue) for part in own_nodes(node)):
        return None
    if not all(
        isinstance(call.func, ast.Name) and scope.value(call.func) is STAND_INS[len] for call in calls
    ):
        return None
    start, stop, sign = scope.value(node.test.left), scope.value(end), 1 if is_up else -1
    if any(kinds(v) != INT for v in (start, stop)) or not isinstance(number(stop - start), Arithmetic):
        return None
    past = sign * isinstance(order, ast.LtE | ast.GtE)
    loop = ast.For(ast.Name(name, ast.Store()), end, node.body, node.orelse)
    # The end is read again once all that the loop changes has been hidden.
    return ast.copy_location(loop, node), lazily(lambda: ranged(start, scope.value(end) + past, sign * step))
