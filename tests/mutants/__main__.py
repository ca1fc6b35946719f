"""Run every mutant, and compare the survivors with the list of those that have been explained."""

import argparse
import multiprocessing
import sys
import time
import tomllib
from collections import Counter
from functools import partial
from pathlib import Path

import loky

from mutants import hunt, scopes, steps
from mutants.changes import MODULES, Mutant, mutants

SURVIVORS = Path(__file__).with_name("survivors.toml")
TARGET = 0.95

_measured: list[hunt.Measured] = []
"""Filled before the workers are forked."""


def explained() -> set[str]:
    groups = tomllib.loads(SURVIVORS.read_text(encoding="utf-8"))["survivors"]
    return {name for group in groups if group["why"].strip() for name in group["mutants"]}


def problems(survivors: set[str], total: int, listed: set[str], whole: bool) -> list[str]:
    """Why the run fails, if it does. The target applies to all the kernels together."""
    found = [f"survives, and is not explained: {name}" for name in sorted(survivors - listed)]
    found += [f"is listed, but does not survive: {name}" for name in sorted(listed - survivors)]
    if whole and len(survivors) > (1 - TARGET) * total:
        found.append(f"fewer than {TARGET:.0%} are killed")
    return found


def _killer(proof_first: bool, mutant: Mutant) -> str | None:
    if proof_first and hunt.breaks_the_proof(mutant):
        return hunt.PROOF
    if proof_first and hunt.belies_the_proof(mutant, _measured):
        return hunt.UNSOUND
    return hunt.killer(mutant, _measured, then_prove=not proof_first)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m mutants", description=__doc__)
    parser.add_argument("modules", nargs="*", help=f"some of {', '.join(MODULES)}; all if left out")
    parser.add_argument(
        "--proof", action="store_true", help="run the proofs for every n first, and no trial before them"
    )
    arguments = parser.parse_args()
    modules = arguments.modules or (scopes.UNDER_CONTRACT if arguments.proof else MODULES)
    if unknown := set(modules) - set(MODULES):
        parser.error(f"no kernel module is called {min(unknown)!r}")
    start, context = time.perf_counter(), multiprocessing.get_context("fork")
    with context.Pool(loky.cpu_count()) as pool:
        for found in pool.imap(hunt.measure, [*scopes.SHORT, *scopes.LONG]):
            _measured.extend(found)
    if broken := next(filter(None, map(steps.broken, modules)), None):
        raise RuntimeError(f"the shipped kernels fail a step's case: {broken}")
    if set(modules) & set(scopes.UNDER_CONTRACT):
        hunt.prove_the_shipped_kernels()
    killers: Counter[str | None] = Counter()
    survivors: set[str] = set()
    with context.Pool(loky.cpu_count()) as pool:
        for module in modules:
            batch = list(mutants(module))
            results = pool.map(partial(_killer, arguments.proof), batch, chunksize=4)
            killers.update(results)
            survivors |= {mutant.name for mutant, result in zip(batch, results, strict=True) if not result}
            print(f"{module:16}{len(batch) - results.count(None):5} of {len(batch):4} killed", flush=True)
            for mutant, result in zip(batch, results, strict=True) if arguments.proof else ():
                if result not in (None, hunt.PROOF):
                    print(f"  passes the proofs, and is killed by {result}: {mutant.name}", flush=True)
    total, killed = killers.total(), killers.total() - killers[None]
    ways = ", ".join(f"{count:,} by {way}" for way, count in killers.most_common() if way)
    print(f"{killed:,} of {total:,} killed ({killed / total:.1%}), in {time.perf_counter() - start:.0f} s")
    print(ways)
    listed = {name for name in explained() if name.partition(":")[0].partition(".")[0] in modules}
    failures = problems(survivors, total, listed, set(modules) == set(MODULES))
    failures += ["a mutant passes the proofs, and changes a result that they cover"] * (
        hunt.UNSOUND in killers
    )
    for failure in failures:
        print(failure, file=sys.stderr)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
