"""The order in which the suite's shards go to the workers. It may save time, and must lose nothing."""

from collections import Counter

from diffvt_proofs.core.checks import MEMBERSHIP, ROUND_TRIP
from diffvt_proofs.run import pool, runner
from diffvt_proofs.run.plan import plan
from diffvt_proofs.run.state import CheckState
from diffvt_proofs.run.warming import warming, while_warming


def test_the_decoders_proofs_go_first_in_two_bundles_and_every_shard_goes_once():
    states = list(map(CheckState, plan().checks))
    bundles = list(pool._bundled(runner._tasks(states, while_warming)))
    sent = Counter((task.place, task.shard) for bundle in bundles for task in bundle)
    assert sent == Counter((i, shard) for i, state in enumerate(states) for shard in range(state.shards))
    for bundle in bundles[:2]:
        assert {"vt", "diff-vt", "rows", "planes"} <= {task.check.name for task in bundle}
    assert {len(bundle) for bundle in bundles[2:]} == {1}


def test_encoders_and_decoders_are_compiled_for_both_types_of_symbol():
    warmed = {(c.property, c.code.q > 256) for c in warming(plan().checks) if c.name == "diff-vt"}
    assert warmed == {(name, wide) for name in (MEMBERSHIP, ROUND_TRIP) for wide in (False, True)}
