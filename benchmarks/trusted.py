"""Count the lines that a "proved" rests on, for each method, by following the imports of its engines.

The spec, `core/` and `run/` are behind every method, and are counted apart. Proof scripts and the search that
follows a failed obligation are not followed: neither can lead to "proved".
"""

from collections import Counter
from importlib.util import find_spec
from pathlib import Path

import grimp

from diffvt_proofs.core.checks import INDUCTION, SAMPLE
from diffvt_proofs.run.engines import ENGINES

UNTRUSTED = ("diffvt_proofs.theorems.scripts", "diffvt_proofs.theorems.refuting")
COMMON = ("diffvt_spec", "diffvt_proofs.core", "diffvt_proofs.run")


def lines(module: str) -> int:
    spec = find_spec(module)
    assert spec
    return len(Path(str(spec.origin)).read_text(encoding="utf-8").splitlines())


def counts() -> dict[str, Counter[str]]:
    """For each row of the table, the lines in each folder."""
    graph, roots = grimp.build_graph("diffvt_proofs", "diffvt_spec", cache_dir=None), dict[str, set[str]]()
    common = {module for module in graph.modules if module.startswith(COMMON)}
    for module in [module for module in graph.modules if module.startswith(UNTRUSTED)] + sorted(common):
        graph.remove_module(module)
    for engine in (engine for engine in ENGINES if engine.method != SAMPLE):
        module = type(engine).__module__
        row = "a decoder for every n" if "kernel_engines" in module else engine.method
        roots.setdefault("a theorem for every n" if row == INDUCTION else row, set()).add(module)
    behind = {
        row: set().union(*map(graph.find_upstream_modules, starts), starts) for row, starts in roots.items()
    }
    found = dict[str, Counter[str]]()
    for row, modules in (behind | {"every method": common}).items():
        found[row] = Counter()
        for module in modules:
            path = module.removeprefix("diffvt_proofs.").split(".")
            is_deep = path[0] == "theorems" and path[1] in ("logic", "semantics", "statements")
            found[row]["/".join(path[: 1 + is_deep])] += lines(module)
    return found


if __name__ == "__main__":
    for name, folders in counts().items():
        print(
            f"{name:22}{folders.total():7,}   "
            + ", ".join(f"{key} {size:,}" for key, size in folders.most_common())
        )
