"""The meaning of expressions."""

import ast
import operator
from collections.abc import Callable, Iterator
from types import CodeType
from typing import Any, cast

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic import terms
from diffvt_proofs.symbolic.unbounded.expressions import Expression, atoms_in, only, unknown
from diffvt_proofs.usercode.process import Stuck
from diffvt_proofs.usercode.reader.dropping import if_harmless
from diffvt_proofs.usercode.reader.folds import kept_if, mapped
from diffvt_proofs.usercode.reader.idioms import distinct, gone_through, source_of
from diffvt_proofs.usercode.reader.integers import BOOL, Integer, is_integer, kinds
from diffvt_proofs.usercode.reader.library import TAKE_ALL, before_change
from diffvt_proofs.usercode.reader.operations import (
    as_tuple,
    binary,
    boolean,
    call,
    compared,
    contains,
    flag_of,
    item,
)
from diffvt_proofs.usercode.reader.sequences import (
    List,
    Optional,
    Stream,
    age,
    choose,
    is_long,
    passed_on,
    pieces,
    row,
    size,
)
from diffvt_proofs.usercode.reader.source import assigned, constant_set
from diffvt_proofs.usercode.reader.state import Lost, Unjoinable, described, now, run

_NAMES = {
    ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul", ast.Div: "truediv", ast.FloorDiv: "floordiv",
    ast.Mod: "mod", ast.Pow: "pow", ast.MatMult: "matmul", ast.LShift: "lshift", ast.RShift: "rshift",
    ast.BitAnd: "and", ast.BitOr: "or", ast.BitXor: "xor", ast.USub: "neg", ast.UAdd: "pos",
    ast.Invert: "invert", ast.Eq: "eq", ast.NotEq: "ne", ast.Lt: "lt", ast.LtE: "le", ast.Gt: "gt",
    ast.GtE: "ge",
}  # fmt: skip
OPERATORS: dict[type, Any] = {kind: getattr(operator, f"__{name}__") for kind, name in _NAMES.items()}


class Scope:
    """The variables of one call, or of one comprehension."""

    def __init__(self, outer: Any, names: frozenset[str], variables: dict[Any, Any], title: str = "") -> None:
        self.outer, self.names, self.variables, self.start = outer, names, variables, now()
        self.world: Any = outer.world
        self.code: CodeType = outer.code
        self.title: str = title or outer.title

    def find(self, name: str) -> Any:
        if name not in self.names:
            return self.outer.find(name)
        if name not in self.variables:
            raise UnboundLocalError(f"`{name}` has no value here")
        return self.variables[name]

    def imported(self, node: ast.Import | ast.ImportFrom, alias: ast.alias) -> Any:
        return self.outer.imported(node, alias)

    def assign_outside(self, name: str, value: Any) -> None:
        """By `nonlocal` or `:=`, of which a branch would know nothing."""
        if name not in self.names:
            return self.outer.assign_outside(name, value)
        run().require_none_since(self.start, f"`{name}` is set by `:=` or `nonlocal`")
        age(value, self.start)
        self.variables[name] = value

    def assign(self, target: ast.expr, value: Any) -> None:
        match target:
            case ast.Name(name) if name in self.names:
                self.variables[name] = value
            case ast.Name(name):
                self.assign_outside(name, value)
            case ast.Subscript(container, key):
                self.store(self.value(container), self.value(key), value)
            case ast.Tuple(targets) | ast.List(targets):
                self._unpack(targets, self.present(value))
            case _:
                raise Undecided("it assigns to an attribute, so it may keep state")

    def store(self, container: Any, key: Any, value: Any) -> None:
        if type(container) is not List:
            before_change(container, value)
        container[key] = self.present(value)

    def _unpack(self, targets: list[ast.expr], value: Any) -> None:
        items, star = row(value), next((i for i, t in enumerate(targets) if isinstance(t, ast.Starred)), None)
        if star is not None:
            after = star + 1 - len(targets)
            ends = [item(items, i, None) for i in (*range(star), *range(after, 0))]
            run().require(flag_of(size(items) >= len(ends)), ValueError("too few values"))
            items = (*ends[:star], List.of(item(items, slice(star, after or None), None)), *ends[star:])
        for target, part in zip(targets, items, strict=True):
            self.assign(target.value if isinstance(target, ast.Starred) else target, part)

    def value(self, node: ast.expr) -> Any:
        return self.present(self.optional(node))

    def present(self, value: Any) -> Any:
        """A value that may be None is used as one or the other."""
        if type(value) is not Optional:
            return value.fail() if type(value) is Lost else value
        known = [*(c.flag for c in run().conditions), *run().assumed]
        is_known = any(_is_same(flag, value.flag) for flag in known)
        return self.present(value.value if is_known else value.resolved())

    def optional(self, node: ast.expr) -> Any:
        """The value, which may be `Optional`."""
        try:
            result = getattr(self, f"_{type(node).__name__}", self._unlisted)(node)
            if type(result) is Lost:
                result.fail()
        except (Exception, Undecided) as error:
            self.locate(error, node)
            raise
        if type(result) is Integer and type(result.number) is Expression:
            for atom in atoms_in(result.number, run().seen):
                run().places[atom] = self.place(node)
        return result

    def place(self, node: ast.expr | ast.stmt) -> str:
        return f"line {node.lineno}, in `{self.title}`"

    def locate(self, error: Any, node: ast.expr | ast.stmt) -> None:
        """Note where an error arose, and the latest branch that was being joined."""
        vars(error).setdefault("place", self.place(node))
        vars(error).setdefault("branch", next((c.branch for c in reversed(run().conditions)), None))

    def attempt(self, node: ast.AST, action: Callable[[], Any], may_skip: bool = True) -> Any:
        """The action's result; or Lost if it fails, and this run may pass over its code."""
        state = run()
        if not state.may_drop:
            return action()
        faults, narrow, lengths = len(state.faults), len(state.narrow), state.lengths
        least = lengths and lengths.least
        try:
            return action()
        except (Exception, Undecided) as error:
            origin = may_skip and not isinstance(error, Stuck | MemoryError) and if_harmless(node, self)
            if not origin:
                raise
            del state.faults[faults:], state.narrow[narrow:]
            if lengths:
                lengths.least = least
            state.skipped.append(described(error))
            return Lost(state.skipped[-1], [origin])

    def test(self, node: ast.expr) -> Any:
        """The truth of an expression, as a flag."""
        match node:
            case ast.UnaryOp(ast.Not(), operand):
                return 1 - self.test(operand)
            case ast.BoolOp(op, values):
                return flag_of(self._chained(node, op, [lambda v=v: boolean(self.test(v)) for v in values]))  # type: ignore[misc]
        flag = self.attempt(node, lambda: flag_of(self.optional(node)))
        return either_way(flag) if type(flag) is Lost else flag

    def _chained(self, node: ast.AST, op: ast.boolop, operands: list[Callable[[], Any]]) -> Any:
        """`and` or `or`."""
        first = operands[0]()
        if len(operands) == 1:
            return first
        is_and, flag = isinstance(op, ast.And), flag_of(first)
        first = not is_and if is_integer(first) and kinds(first) == BOOL else first
        return choose(
            flag if is_and else 1 - flag, lambda: self._chained(node, op, operands[1:]), lambda: first, node
        )

    def _unlisted(self, node: ast.AST) -> Any:
        words = {"Try": "try", "TryStar": "try", "ClassDef": "class", "MatchClass": "case with a class"}
        name = type(node).__name__
        raise Undecided(f"it uses `{words.get(name, name.lower())}`, which is not followed")

    def _Constant(self, node: ast.Constant) -> Any:
        return node.value

    def _Name(self, node: ast.Name) -> Any:
        if node.id.startswith("__"):
            raise Undecided(f"it uses `{node.id}`, which has no symbolic meaning")
        return self.find(node.id)

    def _NamedExpr(self, node: ast.NamedExpr) -> Any:
        self.assign_outside(node.target.id, value := self.optional(node.value))
        return value

    def _Attribute(self, node: ast.Attribute) -> Any:
        return self.world.attribute(self.value(node.value), node.attr)

    def _Subscript(self, node: ast.Subscript) -> Any:
        return item(self.value(node.value), self.value(node.slice), node)

    def _Slice(self, node: ast.Slice) -> slice:
        return slice(*(part and self.value(part) for part in (node.lower, node.upper, node.step)))

    def _BinOp(self, node: ast.BinOp) -> Any:
        return binary(OPERATORS[type(node.op)], self.value(node.left), self.value(node.right))

    def _UnaryOp(self, node: ast.UnaryOp) -> Any:
        if isinstance(node.op, ast.Not):
            return boolean(self.test(node))
        return OPERATORS[type(node.op)](self.value(node.operand))

    def _BoolOp(self, node: ast.BoolOp) -> Any:
        return self._chained(node, node.op, [lambda v=v: self.value(v) for v in node.values])  # type: ignore[misc]

    def _IfExp(self, node: ast.IfExp) -> Any:
        return choose(
            self.test(node.test), lambda: self.optional(node.body), lambda: self.optional(node.orelse), node
        )

    def _Compare(self, node: ast.Compare) -> Any:
        values = [self.optional(node.left)]

        def link(op: ast.cmpop, right: ast.expr) -> Any:
            values.append(self.optional(right))
            a, b = values[-2:]
            if isinstance(op, ast.Is | ast.IsNot):
                if a is not None and b is not None:
                    raise Undecided("it uses `is`, which tells a symbol from an integer; use ==")
                other = b if a is None else a
                flag = 1 - other.flag if type(other) is Optional else other is None
            elif isinstance(op, ast.In | ast.NotIn):
                flag = contains(self.present(b), self.present(a))
            else:
                return compared(OPERATORS[type(op)], self.present(a), self.present(b))
            return boolean(flag if isinstance(op, ast.Is | ast.In) else 1 - flag)

        pairs = zip(node.ops, node.comparators, strict=True)
        return self._chained(node, ast.And(), [lambda pair=pair: link(*pair) for pair in pairs])  # type: ignore[misc]

    def _Call(self, node: ast.Call) -> Any:
        if (count := distinct(node, self)) is not None:
            return count
        function, kinds_given = self.value(node.func), [*map(type, node.args)]
        if kinds_given == [ast.GeneratorExp] and id(function) in TAKE_ALL:
            at_once = {"key", None}.isdisjoint(word.arg for word in node.keywords)
            arguments: Any = [self._comprehension(node.args[0], at_once)]
        elif kinds_given == [ast.Starred]:  # Python takes its items after the keywords.
            arguments = self.value(cast(ast.Starred, node.args[0]).value)
        else:
            arguments = tuple(self._display(node.args))
        named = [
            pair
            for word in node.keywords
            for pair in ([(word.arg, self.value(word.value))] if word.arg else self.value(word.value).items())
        ]
        if len(options := dict(named)) < len(named):
            raise TypeError("a keyword is given twice")
        return call(function, *arguments, **options)

    def _display(self, nodes: list[ast.expr], value: Any = None) -> Any:
        """A tuple, or else the List that starred items make."""
        if not any(isinstance(node, ast.Starred) for node in nodes):
            return tuple(map(value or self.value, nodes))
        parts = (
            list(pieces(self.value(n.value))) if isinstance(n, ast.Starred) else [self.value(n)]
            for n in nodes
        )
        return List.of(Stream(piece for part in parts for piece in part))

    def _Tuple(self, node: ast.Tuple) -> Any:
        return as_tuple(self._display(node.elts, lambda part: self.attempt(part, lambda: self.value(part))))

    def _List(self, node: ast.List) -> List:
        return List.of(self._display(node.elts))

    def _Set(self, node: ast.Set) -> set[Any]:
        """It is built as Python builds it, since its order depends on that."""
        if (constant := constant_set(node, self.code)) is not None:
            return {*constant}
        made: set[Any] = set()
        for part in node.elts:
            made.update(self.value(part.value) if isinstance(part, ast.Starred) else [self.value(part)])
        return made

    def _Dict(self, node: ast.Dict) -> dict[Any, Any]:
        made: dict[Any, Any] = {}
        for key, value in zip(node.keys, node.values, strict=True):
            made.update(self.value(value) if key is None else {self.value(key): self.value(value)})
        age(tuple(made.values()), -1)
        return made

    def _JoinedStr(self, node: ast.JoinedStr) -> str:
        return "".join(map(self.value, node.values))

    def _FormattedValue(self, node: ast.FormattedValue) -> str:
        convert = {-1: lambda value: value, ord("s"): str, ord("r"): repr, ord("a"): ascii}[node.conversion]
        return format(
            convert(self.value(node.value)), self.value(node.format_spec) if node.format_spec else ""
        )

    def _Lambda(self, node: ast.Lambda) -> Any:
        return self.world.closure(node, self)

    def _GeneratorExp(self, node: Any) -> Stream:
        return self._comprehension(node, at_once=False)

    def _comprehension(self, node: Any, at_once: bool = True) -> Stream:
        """`at_once` if nothing else runs between its turns."""
        node, first, is_ahead = source_of(node, self, at_once)
        scope = Scope(self, frozenset().union(*(assigned(loop.target) for loop in node.generators)), {})
        turns = scope._apart(node, first) if is_ahead else scope._turns(node, 0, first)
        return Stream(
            scope.hidden_between(turns, scope.start) if node.generators[1:] else turns, is_long(first)
        )

    def _apart(self, node: Any, items: Any) -> Iterator[Any]:
        """Its items are taken ahead, so its turns may change nothing."""
        found = list(pieces(items))
        with run().under(None, node) as condition:
            condition.allows_paths = True
            results = list(self._turns(node, 0, Stream(iter(found))))
        yield from results

    def hidden_between(self, steps: Iterator[Any], born: int) -> Iterator[Any]:
        """A generator sets its variables whatever its caller's conditions, so only it may read them."""
        for piece in steps:
            variables = self.variables
            lost = self._hide(self.names, born)
            yield piece
            self.variables = variables | {name: v for name, v in self.variables.items() if v is not lost}
        self._hide(self.names, born)

    def _turns(self, node: Any, depth: int, items: Any) -> Iterator[Any]:
        loop = node.generators[depth]
        if depth + 1 < len(node.generators):
            for value in items:
                self.assign(loop.target, value)
                if all(boolean(self.test(test)) for test in loop.ifs):
                    yield from self._turns(
                        node, depth + 1, gone_through(node.generators[depth + 1].iter, self, None)
                    )
            return

        def change(tests: list[ast.expr]) -> tuple[Any, Any]:
            if not tests:
                pair = isinstance(node, ast.DictComp) and (self.value(node.key), self.value(node.value))
                return True, pair or self.value(node.elt)
            return kept_if(self.test(tests[0]), lambda: change(tests[1:]), node)

        def turn(value: Any) -> tuple[Any, Any]:
            self.assign(loop.target, value)
            result = change(loop.ifs)
            self._hide(assigned(loop.target), self.start, always=may_be_read_ahead)
            return result

        may_be_read_ahead = bool(depth and run().lengths)  # A stretch is made before its turns are taken.
        if may_be_read_ahead:
            self._hide(assigned(loop.target), self.start, always=True)
        yield from mapped(passed_on(items) if depth else items, turn, node)

    def _hide(self, names: frozenset[str], born: int, always: bool = False) -> Any:
        """If there are newer conditions. Returns what then stands for their values."""
        if not ((conditions := run().since(born)) or always):
            return self
        branch = conditions[-1].branch if conditions else None
        lost = Lost(Unjoinable(branch, "a variable of a generator or a comprehension is read after its turn"))
        self.variables = self.variables | dict.fromkeys(names, lost)
        return lost

    def _ListComp(self, node: ast.ListComp) -> List:
        return List.of(self._comprehension(node))

    def _SetComp(self, node: ast.SetComp) -> set[Any]:
        return set(self._GeneratorExp(node))

    def _DictComp(self, node: ast.DictComp) -> dict[Any, Any]:
        made = dict(iter(self._GeneratorExp(node)))
        age(tuple(made.values()), -1)
        return made


def _is_same(a: Any, b: Any) -> bool:
    return a is b or (type(a) is terms.Term and terms.key(a) == terms.key(b))


def either_way(lost: Lost) -> Any:
    """A flag of which nothing is known. Whatever comes to depend on it is left out in the end."""
    state = run()
    flag = terms.fresh(0, 1) if state.lengths is None else unknown(now(), tuple(state.indexes))
    state.unknowns[next(iter(flag.parts)) if state.lengths is None else only(flag).arguments[0]] = lost.reason
    return flag
