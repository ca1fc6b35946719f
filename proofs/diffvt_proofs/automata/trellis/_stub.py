from types import SimpleNamespace

from diffvt_proofs.symbolic.paths import paths
from diffvt_proofs.usercode.labels import split


def terms(code, x, unknown):
    if not hasattr(code, "function"):
        o, n = split(code.label(x))
        return SimpleNamespace(conditions=[code.admits(x)], outline=o, numbers=n, dropped=(), unknown=())
    for _, (o, n) in paths(None, lambda: split(code.on_terms(x)), 1000):
        if o is not None:
            return SimpleNamespace(conditions=[], outline=o, numbers=n, dropped=(), unknown=())


DISAGREES = "disagrees"
