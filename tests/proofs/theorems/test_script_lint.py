"""Python hides nothing, so this is what keeps a script from patching the verifier while it runs.

A script may import only the names listed here, use only these built-ins, and set only its own attributes.
What those lead to is tested in `test_untrusted_scripts.py`.
"""

import ast
import builtins
import re
import sys
from functools import cached_property
from pathlib import Path

import pytest

from diffvt_proofs.theorems import logic, scripts
from diffvt_proofs.theorems.semantics import Spec
from diffvt_proofs.theorems.statements.kernels import Damage

OF_THEOREMS = {
    "logic": " ".join(name for name in vars(logic) if name[0].isupper() and name not in ("InZ3", "Judge"))
    + " between checked choose collected define for_all instance number parting recurse substitute"
    " variables_of",
    "semantics": """Blocks CallSummary Members Seq Spec Unknowns Whole arguments_of bound build changed
        either everywhere family general greatest least parameters_of power quot recursion rem sequence
        tabulated truth unsupported values_of""",
    "semantics.kernels": "Brief Buffer CallSite Contract LoopPlan MOST Number SYMBOL TOP Variables under",
    "semantics.kernels.contracts": "TOP result_variable",
    "semantics.kernels.ledger": "NoInvariant",
    "semantics.kernels.tasks": "transposition",
    "semantics.symbols": "place_of",
    "statements": """Statement agree belongs by_function in_range inverse_of_p is_word requirements
        window_size without""",
    "statements.balls": "DisjointBalls alike",
    "statements.encoders": "EncoderMembership",
    "statements.kernels": """Cell Checks Damage Each Encoding PLANES Place Sums Weighted Word bit count
        formula_of high holds two_to""",
    "statements.kernels.cells": "is_mark schematic table_of",
    "statements.kernels.links": "KernelsMeanTheSpec listed",
    "statements.lemmas": "Lemma1 Lemma2 merges",
    "statements.meanings": "DELETION Edit INSERTION SUBSTITUTION",
    "statements.statement": "EXPONENT",
}
IMPORTS = {f"diffvt_proofs.theorems.{module}": names for module, names in OF_THEOREMS.items()} | {
    "collections": "deque",
    "collections.abc": "Callable Hashable Iterable Iterator Sequence",
    "contextlib": "contextmanager",
    "contextvars": "ContextVar",
    "functools": "cache cached_property lru_cache partial reduce wraps",
    "math": "prod",
    "operator": "add eq ge gt le lt mul sub",
    "typing": "Any NamedTuple TypeAlias",
    "diffvt._kernels.cells": "ASCENTS ONES TURNS",
    "diffvt._kernels.jit": "CLEAN CORRECTED FAILED",
    "diffvt._numbers": "MAX_N",
    "diffvt_proofs.core.results": "Undecided",
    "diffvt_spec.code": "Label",
    "diffvt_spec.compose": "Composed Interleaved Joint Stacked",
    "diffvt_spec.diff_vt": "DiffVT",
    "diffvt_spec.interleaved": "Planes",
    "diffvt_spec.logic": "at_most",
    "diffvt_spec.radix": "digits floor_log number",
    "diffvt_spec.runs": "Limited LimitedVT RunLimiter longest_stretch",
    "diffvt_spec.shifted": "DiffSVT SVT Shifted TightSVT",
    "diffvt_spec.tenengolts": "Tenengolts",
    "diffvt_spec.upto": "SecondRow",
    "diffvt_spec.vt": "Levenshtein VT",
    "diffvt_spec.words": "Word ceil_log diff syn",
}
BUILTINS = """KeyError abs all any bool callable dict enumerate filter frozenset hasattr hash id int
    isinstance len list map max min next property range reversed set sorted staticmethod str sum tuple zip"""
OWN_STATE = """_before _chosen _exists _goals _last _reached _results _supposed after bounds called context
    diagnosis ending ensured flipped ghosts guard here lengths made mended required right same_cell share
    theorems"""
"""The attributes that scripts set other than in a constructor."""

TRUSTED = (
    "diffvt_spec",
    *(f"diffvt_proofs.theorems.{part}" for part in ("logic", "semantics", "statements")),
)
SPECIAL = re.compile(r"__.*|(gi|cr|ag|tb|f|co)_.*|obj|wraps")
"""Names that lead to a frame, to the object behind a method or an error, or to setting any attribute."""


def excused(node):
    """The parts of the node that would be refused in another place."""
    match node:
        case ast.Attribute(ast.Call(ast.Name("super") as name, []), "__init__"):
            return [node, name]
        case ast.Attribute(holder, "__name__", ast.Load()):
            is_type = (
                isinstance(holder, ast.Call) and ast.unparse(holder.func) == "type" and not holder.args[1:]
            )
            return [node, holder.func] if is_type and isinstance(holder.args[0], ast.Name) else [node]
        case ast.Call(ast.Name("getattr") as name, [_, ast.Constant(str(text)), _]):
            return (
                []
                if SPECIAL.fullmatch(text) or text[0] == "_" or isinstance(node.args[0], ast.Starred)
                else [name]
            )
        case ast.Call(
            ast.Call(ast.Name("wraps") as name, [ast.Name() | ast.Attribute()], []), [ast.Lambda()]
        ):
            return [name]
        case ast.FunctionDef("__init__", ast.arguments([], [ast.arg("self"), *_]), decorator_list=[]):
            text = ast.dump(node).replace("Name(id='self', ctx=Load())", "")
            stores = (each for each in ast.walk(node) if isinstance(each, ast.Attribute))
            own = [each for each in stores if ast.unparse(each.value) == "self" and each.attr[:2] != "__"]
            own = [each for each in own if isinstance(each.ctx, ast.Store)]
            return [node, *own] if text.count("'self'") == 1 else []
    return []


def is_refused(node):
    if any(getattr(node, field, None) in ("super", "type", "getattr") for field in ("name", "arg", "rest")):
        return True  # What `excused` allows would mean something else.
    match node:
        case ast.Import() | ast.MatchClass(patterns=[_, *_]) | ast.MatchClass(kwd_attrs=[_, *_]):
            return True
        case ast.ImportFrom(module, names, level):
            is_own = level == 1 or (level == 0 and f"{module}.".startswith(f"{scripts.__name__}."))
            listed = IMPORTS.get(module, "").split() if level == 0 else []
            return any(a.asname or not (a.name in listed or (is_own and a.name[0] != "_")) for a in names)
        case ast.ClassDef(keywords=[_, *_]):
            return True
        case ast.Attribute(_, name, ast.Store() | ast.Del()):
            return name not in OWN_STATE.split()
        case ast.Attribute(holder, name):
            is_private = name[0] == "_" and name != "_replace" and ast.unparse(holder) != "self"
            return is_private or bool(SPECIAL.fullmatch(name))
        case ast.Name(name) | ast.FunctionDef(name):
            is_builtin = (
                isinstance(node, ast.Name) and name in vars(builtins) and name not in BUILTINS.split()
            )
            return is_builtin or name.startswith("__") or name == "wraps"
    return False


def refused_lines(text):
    nodes = list(ast.walk(ast.parse(text)))
    allowed = {part for node in nodes for part in excused(node)}
    return [node.lineno for node in nodes if node not in allowed and is_refused(node)]


@pytest.mark.parametrize(
    "patch",
    [
        "Theorem.formula = 1",
        "logic.decide.__self__",
        "from diffvt_proofs.theorems import logic",
        "from diffvt_proofs.theorems.logic import Judge",
        "from diffvt_proofs.theorems.statements.kernels.batches import term",
        "from diffvt_proofs.theorems.scripts import __builtins__",
        "from .. import logic",
        "from functools import wraps as copying",
        "import z3 as smt",
        "put = setattr",
        "memoryview(x)",
        "getattr(logic, '_' + '_class__', None)",
        "getattr(logic, '__class__', None)",
        "getattr(*pair, 'name', None)",
        "wraps(mine)(logic)",
        "wraps(mine, ['__self__'])(lambda: 0)",
        "type('Twin', (), members)",
        "build(type(int))",
        "class Twin:\n def __hash__(self): return 0",
        "class Twin(metaclass=maker): pass",
        "class Patch:\n def f(self): self.confirm = None",
        "class Patch:\n def __init__(self, other):\n  self = other\n  self.confirm = None",
        "class Patch:\n @keep\n def __init__(self): self.confirm = None",
        "match logic:\n case Logic(decide=judge): pass",
        "(x for x in ()).gi_frame",
        "error.obj",
        "def super(): return rem",
        "lambda super: super().__init__()",
        "rules._theorem",
        "getattr(rules, '_theorem', None)",
        "from inspect import getsourcelines",
    ],
)
def test_the_lint_refuses_a_patch(patch):
    assert refused_lines(patch)


def test_setting_those_attributes_on_a_trusted_class_or_function_would_change_nothing():
    modules = [module for name, module in sys.modules.items() if name.startswith(TRUSTED)]
    classes = [each for module in modules for each in vars(module).values() if isinstance(each, type)]
    assert {logic.Logic, Spec, Damage} <= set(classes)
    assert (
        set(OWN_STATE.split()) & {name for each in (*classes, cached_property(id)) for name in dir(each)}
        == set()
    )


def test_no_script_reaches_into_other_objects():
    paths = list(Path(scripts.__file__).parent.rglob("*.py"))
    assert len(paths) > 30
    assert [f"{p.name}:{line}" for p in paths for line in refused_lines(p.read_text(encoding="utf-8"))] == []
