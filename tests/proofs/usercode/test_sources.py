"""A function is read wherever it was written, and only from the text that it was compiled from."""

import ast
import linecache
from itertools import count

import pytest

from diffvt_proofs import verify
from diffvt_proofs.core.results import Undecided
from diffvt_proofs.usercode.as_machines import read
from diffvt_proofs.usercode.functions import Function

VT = """\
def f(x, q):
    if any(x[i] == x[i + 1] == x[i + 2] for i in range(len(x) - 2)):
        return None
    return int(np.dot(np.arange(1, len(x) + 1), x)) % (len(x) + 1)
"""
CELLS = count()


def modulus(f):
    reading = read(Function(f), 2)
    assert not reading.dropped
    return reading.machines[0].moduli[0]


def run_cell(text, scope, name=None, flags=0):
    """As IPython does it: the text goes to the cache of lines, and each statement is compiled alone."""
    if name is None:
        name = f"<cell-{next(CELLS)}>"
        linecache.cache[name] = (len(text), None, text.splitlines(keepends=True), name)
    for statement in ast.parse(text).body:
        exec(compile(ast.Module([statement], []), name, "exec", flags), scope)
    return scope.get("f")


def test_a_cell_with_an_import():
    assert modulus(run_cell("import numpy as np\n" + VT, {})) == (1, 1)


def test_a_cell_under_a_magic():
    """`%%time` compiles the rest of the cell under a name that has no lines. The cell may be run again."""
    texts = ["import numpy as np\n" + VT.replace("% (len(x) + 1)", f"% (len(x) + {k})") for k in (1, 2)]
    scope = {"In": ["", *(f"get_ipython().run_cell_magic('time', '', {text!r})" for text in texts)]}
    functions = []
    for text in texts:
        exec(compile(text, "<timed exec>", "exec"), scope)
        functions.append(scope["f"])
    assert list(map(modulus, functions)) == [(1, 1), (1, 2)]


def test_after_importing_everything():
    assert modulus(run_cell("import numpy as np\nfrom itertools import *\n" + VT, {})) == (1, 1)


def test_a_function_with_an_assert_in_a_file_that_pytest_rewrites():
    def f(x, q):
        assert q == 2, "binary"
        assert all(0 <= s < q for s in x)
        return sum(i for i, s in enumerate(x, 1) if s) % (len(x) + 1)

    assert modulus(f) == (1, 1)
    assert verify(syndrome=f, n=40, q=2, method="trellis", workers=1)[0].verdict == "proved"


def test_lambdas_on_one_line_are_told_apart():
    both = [lambda x, q: sum(x) % 3, lambda x, q: sum(x) % 5]
    assert list(map(modulus, both)) == [(0, 3), (0, 5)]


def test_a_file_that_has_changed_is_not_believed(tmp_path):
    path, functions = tmp_path / "mine.py", []
    for text in ("min(len(x) + 1, 5000)", "(len(x) + 1)"):
        path.write_text(f"def f(x, q):\n    return sum(i * s for i, s in enumerate(x, 1)) % {text}\n")
        exec(compile(path.read_text(), str(path), "exec"), scope := {})
        functions.append(scope["f"])
    with pytest.raises(Undecided, match="has changed since it was run"):
        modulus(functions[0])
    assert modulus(functions[1]) == (1, 1)


def test_a_function_without_source_is_searched():
    f = eval("lambda x, q: sum(i * s for i, s in enumerate(x, 1)) % (len(x) + 1)")
    assert verify(syndrome=f, n=15, q=2, workers=1)[0].verdict == "proved"
    for scope in ({"n": 15, "method": "smt"}, {"n": 150, "method": "trellis"}, {"n": "4.."}):
        (result,) = verify(syndrome=f, q=2, workers=1, **scope)
        assert (result.verdict, "source of `<lambda>` cannot be found" in result.reason) == (
            "undecided",
            True,
        )
