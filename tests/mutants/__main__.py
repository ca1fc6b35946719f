"""Run every mutant, and compare the survivors with the list of those that have been explained."""

import argparse
import multiprocessing
import re
import sys
import time
import tomllib
from collections import Counter
from collections.abc import Callable, Collection
from functools import partial
from pathlib import Path
from typing import TypeAlias

import loky

from mutants import copies, hunt, scopes, statistical, steps, wrappers
from mutants.changes import JIT, KERNELS, STATISTICAL, WRAPPERS, Mutant, Report, mutants

SURVIVORS = Path(__file__).with_name("survivors")
TARGET = 0.95

PARTS = {"kernels": KERNELS, "wrappers": [*WRAPPERS, JIT], "clusters": STATISTICAL}
"""The target applies to each part by itself."""

Batches: TypeAlias = dict[str, list[Mutant]]

_measured: list[hunt.Measured] = []
"""Filled before the workers are forked."""


def explained(part: str) -> dict[str, bool]:
    """Each listed survivor, and whether it is left out of the count, since it changes no result."""
    groups = tomllib.loads((SURVIVORS / f"{part}.toml").read_text(encoding="utf-8"))["survivors"]
    return {name: g.get("harmless", False) for g in groups if g["why"].strip() for name in g["mutants"]}


def problems(survivors: set[str], total: int, listed: dict[str, bool], whole: bool) -> list[str]:
    """Why the run of one part fails, if it does."""
    found = [f"survives, and is not explained: {name}" for name in sorted(survivors - listed.keys())]
    found += [f"is listed, but does not survive: {name}" for name in sorted(listed.keys() - survivors)]
    harmless = sum(listed.get(name, False) for name in survivors)
    if whole and len(survivors) - harmless > (1 - TARGET) * (total - harmless):
        found.append(f"fewer than {TARGET:.0%} are killed")
    return found


def _killer(proof_first: bool, mutant: Mutant) -> str | None:
    if proof_first and hunt.breaks_the_proof(mutant):
        return hunt.PROOF
    if proof_first and hunt.belies_the_proof(mutant, _measured):
        return hunt.UNSOUND
    return hunt.killer(mutant, _measured, then_prove=not proof_first)


def _in_pool(killer: Callable[[Mutant], str | None], batches: Batches, workers: int, report: Report) -> None:
    with multiprocessing.get_context("fork").Pool(workers) as pool:
        for batch in batches.values():
            report(batch, pool.map(killer, batch, chunksize=4))


def _hunt_kernels(batches: Batches, workers: int, report: Report, proof_first: bool) -> None:
    with multiprocessing.get_context("fork").Pool(workers) as pool:
        for found in pool.imap(hunt.measure, [*scopes.SHORT, *scopes.LONG]):
            _measured.extend(found)
    if broken := next(filter(None, map(steps.broken, batches)), None):
        raise RuntimeError(f"the shipped kernels fail a step's case: {broken}")
    if batches.keys() & scopes.UNDER_CONTRACT:
        hunt.prove_the_shipped_kernels()
    _in_pool(partial(_killer, proof_first), batches, workers, report)


def run(batches: Batches, workers: int, proof_first: bool, verbose: bool) -> dict[Mutant, str | None]:
    """What kills each mutant."""
    found: dict[Mutant, str | None] = {}

    def report(batch: list[Mutant], killers: list[str | None]) -> None:
        found.update(zip(batch, killers, strict=True))
        own = batches[module := _module_of(batch[0].name)]
        if all(mutant in found for mutant in own):
            print(f"{module:20}{sum(bool(found[m]) for m in own):5} of {len(own):4} killed", flush=True)
            for mutant in own if verbose else ():
                print(f"  {found[mutant] or 'survives'}: {mutant.name}", flush=True)

    def among(names: Collection[str]) -> Batches:
        return {module: batch for module, batch in batches.items() if module in names and batch}

    if chosen := among(KERNELS):
        _hunt_kernels(chosen, workers, report, proof_first)
    if chosen := among(STATISTICAL):
        if statistical.killer(None):
            raise RuntimeError("the shipped kernels do not give their recorded results")
        _in_pool(statistical.killer, chosen, workers, report)
    if chosen := among([JIT]):
        _in_pool(copies.killer, chosen, workers, report)
    if chosen := among(WRAPPERS):
        wrappers.hunt(chosen, workers, report)
    return found


def _module_of(name: str) -> str:
    return re.split("[.:]", name)[0]


def judged(part: str, modules: Collection[str], found: dict[Mutant, str | None], ran_all: bool) -> list[str]:
    """Prints the part's tally, and returns its problems."""
    own = {mutant.name: killer for mutant, killer in found.items() if _module_of(mutant.name) in PARTS[part]}
    listed = {
        name: is_harmless for name, is_harmless in explained(part).items() if _module_of(name) in modules
    }
    killers, survivors = Counter(own.values()), {name for name, killer in own.items() if not killer}
    killed, harmless = len(own) - len(survivors), sum(listed.get(name, False) for name in survivors)
    if own:
        print(f"{part}: {killed:,} of {len(own):,} killed ({killed / len(own):.1%})")
        print("  " + ", ".join(f"{count:,} by {way}" for way, count in killers.most_common() if way))
    if harmless:
        print(f"  {killed / max(len(own) - harmless, 1):.1%} without the {harmless:,} harmless ones")
    failures = problems(survivors, len(own), listed, ran_all and {*PARTS[part]} <= {*modules})
    if hunt.UNSOUND in killers:
        failures.append("a mutant passes the proofs, and changes a result that they cover")
    return failures


def main() -> int:
    known = [module for modules in PARTS.values() for module in modules]
    parser = argparse.ArgumentParser(prog="python -m mutants", description=__doc__)
    parser.add_argument("modules", nargs="*", help=f"some of {', '.join([*PARTS, *known])}; all if left out")
    parser.add_argument("--workers", type=int, default=loky.cpu_count(), help="how many mutants run at once")
    parser.add_argument("--verbose", action="store_true", help="say what kills each mutant")
    parser.add_argument("--listed", action="store_true", help="run only the mutants that are listed")
    parser.add_argument(
        "--proof", action="store_true", help="run the proofs for every n first, and no trial before them"
    )
    arguments = parser.parse_args()
    names = arguments.modules or (scopes.UNDER_CONTRACT if arguments.proof else PARTS)
    modules = [module for name in names for module in PARTS.get(name, [name])]
    if unknown := {*modules} - {*known}:
        parser.error(f"no module is called {min(unknown)!r}")
    listed = {name for part in PARTS for name in explained(part)}
    batches = {
        module: [mutant for mutant in mutants(module) if not arguments.listed or mutant.name in listed]
        for module in modules
    }
    start, found = time.perf_counter(), run(batches, arguments.workers, arguments.proof, arguments.verbose)
    failures = [failure for part in PARTS for failure in judged(part, modules, found, not arguments.listed)]
    print(f"in {time.perf_counter() - start:.0f} s")
    for failure in failures:
        print(failure, file=sys.stderr)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
