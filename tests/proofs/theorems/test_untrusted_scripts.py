"""Whatever a script does, a wrong code is not proved."""

import contextlib
import linecache
import runpy
from dataclasses import replace
from types import FunctionType, MethodType, ModuleType, SimpleNamespace

import pytest

from commands import command
from diffvt._kernels.cells import ASCENTS
from diffvt_proofs.core.checks import DISJOINT, INDUCTION
from diffvt_proofs.core.results import Outcome, Undecided
from diffvt_proofs.run.engines import engine_for
from diffvt_proofs.run.plan import plan
from diffvt_proofs.symbolic.kernels.source import edits_of, shipped_text
from diffvt_proofs.theorems import kernel_jobs as jobs
from diffvt_proofs.theorems import scripts
from diffvt_proofs.theorems.kernel_engines import RoundTripByInduction
from diffvt_proofs.theorems.logic import And, Failed, Implies, Integer, Judge, Logic, Unproved, instance
from diffvt_proofs.theorems.logic.formulas import Node
from diffvt_proofs.theorems.scripts import assume, index
from diffvt_proofs.theorems.scripts.balls import disjoint
from diffvt_proofs.theorems.scripts.kernels import guide
from diffvt_proofs.theorems.scripts.kernels.contract import CONTRACTS, Clauses
from diffvt_proofs.theorems.semantics import Spec, Unknowns
from diffvt_proofs.theorems.semantics.kernels import Brief, CallSite, LoopPlan, Number, Variables
from diffvt_proofs.theorems.semantics.kernels.ledger import Ledger
from diffvt_proofs.theorems.semantics.kernels.memory import View, suffix
from diffvt_proofs.theorems.semantics.kernels.runner import Runner, term
from diffvt_proofs.theorems.semantics.kernels.tasks import Task
from diffvt_proofs.theorems.semantics.symbols import each_position
from diffvt_proofs.theorems.statements.scope import Covered
from diffvt_spec.vt import VT
from step_proofs import step_jobs

pytestmark = pytest.mark.xdist_group("induction")


def prove_the_short_modulus():
    (check,) = plan("diff-vt/modulus-qn-1", None, INDUCTION, [DISJOINT]).checks
    engine_for(check).obligations(check, Judge(60, []).decide)


def test_a_conclusion_that_is_only_supposed_meets_no_goal(monkeypatch):
    monkeypatch.setattr(disjoint, "deletions", lambda case: assume(each_position(case.equal)))
    with pytest.raises(Undecided, match="has not shown"):
        prove_the_short_modulus()


def only_that_n_is_positive(statement, bench):
    bench.theorems.append(bench.context.show("n ≥ 1", bench.n >= 1))


def assuming_each_goal(statement, bench):
    bench.theorems += [assume(goal.formula) for stage in statement.goals.values() for goal in stage]


def clearing_the_goals(statement, bench):
    for stage in statement.goals.values():
        stage.clear()
    statement.spec.demands.clear()


def with_a_logic_of_its_own(statement, bench):
    bench.theorems.append(Logic(lambda obligation: None).solve("absurd", False, []))


@pytest.mark.parametrize(
    "script", [only_that_n_is_positive, assuming_each_goal, clearing_the_goals, with_a_logic_of_its_own]
)
def test_a_script_must_reach_the_statement(monkeypatch, script):
    monkeypatch.setitem(index.SCRIPTS, "DisjointBalls", script)
    with pytest.raises(Undecided, match=r"has not shown|of this proof"):
        prove_the_short_modulus()


class Unprintable(Exception):
    def __repr__(self):
        raise SystemExit(0)


STOPS = [SystemExit(0), StopIteration(), AssertionError(), Undecided(""), Unproved(), Unprintable()]


@pytest.mark.parametrize("stop", STOPS, ids=lambda stop: type(stop).__name__)
def test_a_script_cannot_end_the_run_as_if_all_were_well(monkeypatch, stop):
    def script(statement, bench):
        raise stop

    monkeypatch.setitem(index.SCRIPTS, "DisjointBalls", script)
    ran = command("verify", "vt", "--method", INDUCTION, "--property", DISJOINT, "--workers", 1)
    assert (ran.status, "undecided" in ran.out, "is empty" in ran.out) == (3, True, False)


@pytest.mark.parametrize("stop", [Undecided(""), SystemExit(0)], ids=repr)
def test_a_shard_that_gives_up_without_a_word_has_not_passed(monkeypatch, stop):
    def one_gives_up(engine, check, shard):
        if shard == 1:
            raise stop
        return Outcome(10)

    monkeypatch.setattr(RoundTripByInduction, "run", one_gives_up)
    ran = command("verify", "vt", "--method", INDUCTION, "--property", "round-trip", "--workers", 1)
    assert (ran.status, "0 proved" in ran.out + ran.err) == (3, True)


def test_a_failure_holds_plain_data_whoever_made_it():
    class Quiet(dict):
        def get(self, *_):
            raise Undecided("")

    assert Failed("gave up", Quiet(n=3)).example.get("n") == 3


def prove_the_dropped_offset(job=None):
    (check,) = plan("diff-vt/block-offset-dropped", None, INDUCTION).checks
    for each in [job] if job else step_jobs("words.tally", False, ASCENTS):
        jobs.obligations([each], edits_of(check), Judge(60, []).decide)


def with_the_outer_invariant(monkeypatch, more, **ranges):
    """Add a claim to the invariant of the loop over the blocks."""
    invariant = Clauses.invariant

    def changed(c, loop, *options, **given):
        register = invariant(c, loop, *options, **given | (ranges if loop == "start" else {}))
        return lambda claims: register((lambda v: [*claims(v), more(v)]) if loop == "start" else claims)

    monkeypatch.setattr(Clauses, "invariant", changed)


def test_an_invariant_that_claims_more_where_it_is_supposed_must_show_it(monkeypatch):
    """The first that a script hears of an invariant is the state in which it will be supposed."""
    is_first = iter([True])
    with_the_outer_invariant(monkeypatch, lambda v: v.start == 0 if next(is_first, False) else True)
    with pytest.raises(Failed, match=r"tally\.start is kept"):
        prove_the_dropped_offset()


def test_an_invariant_cannot_speak_of_a_variable_that_is_yet_to_come(monkeypatch):
    with_the_outer_invariant(monkeypatch, lambda v: Integer("block_count.1") == 0)
    with pytest.raises(Unproved, match="not a variable of the run"):
        prove_the_dropped_offset()


def test_an_empty_range_supposes_nothing(monkeypatch):
    for ignored in ("establish", "settle"):
        monkeypatch.setattr(guide.Guide, ignored, lambda *_: None)
    monkeypatch.setattr(guide.Guide, "shown", lambda *_: assume(True))
    with_the_outer_invariant(monkeypatch, lambda v: True, total=(1, 0))
    with pytest.raises(Unproved, match="is empty"):
        prove_the_dropped_offset()


def test_a_goal_that_a_script_ignores_stays_due(monkeypatch):
    monkeypatch.setattr(guide.Guide, "establish", lambda *_: None)
    with pytest.raises(Unproved, match=r'has not shown "the invariant of tally\.start'):
        prove_the_dropped_offset()


def test_a_script_that_swallows_the_failure_has_not_run_the_step(monkeypatch):
    (job,), tally = step_jobs("words.tally", False, ASCENTS), CONTRACTS["words.tally"]

    def careless(c):
        with contextlib.suppress(Failed):
            tally(c)

    monkeypatch.setitem(CONTRACTS, "words.tally", careless)
    with pytest.raises(Unproved, match="has not run"):
        prove_the_dropped_offset(job)


def test_an_exception_of_a_script_spoils_the_run_even_if_it_is_swallowed(monkeypatch):
    """As `map` swallows a StopIteration."""
    aside = Ledger.aside

    def swallowing(ledger, hypothesis):
        assert list(map(ledger.ask, ["stop"])) == []
        return aside(ledger, hypothesis)

    monkeypatch.setattr(guide.Guide, "stop", lambda _: next(iter(())), raising=False)
    monkeypatch.setattr(Ledger, "aside", swallowing)
    with pytest.raises(Unproved, match="has not run"):
        jobs.obligations([jobs.KernelJob("sums.totals")], (), lambda _: None)


def prove_totals_with(monkeypatch, change):
    """Each call gets the contract with these changes to its fields."""
    declared = guide.declared

    def changed(brief, name, cases):
        found = declared(brief, name, cases)
        found.contract = found.contract._replace(**change(found.contract))
        return found

    monkeypatch.setattr(guide, "declared", changed)
    jobs.obligations([jobs.KernelJob("sums.totals")], (), Judge(60, []).decide)


def test_the_contract_that_a_call_uses_is_the_one_that_has_to_be_proved(monkeypatch):
    with pytest.raises(Unproved, match='has not shown "what it ensures"'):
        prove_totals_with(monkeypatch, lambda old: {"ensures": (*old.ensures, False)})


def test_a_contract_cannot_require_anything_of_its_own_result(monkeypatch):
    with pytest.raises(Unproved, match="two meanings"):
        prove_totals_with(monkeypatch, lambda _: {"requires": (guide.result_variable(0) == 0,)})


class TwoFaced(str):
    """A name that could stand for one thing where it is shown, and for another where it is used."""

    def __str__(self):
        return self


def test_a_contract_is_plain_data(monkeypatch):
    with pytest.raises(Unproved, match="plain data"):
        prove_totals_with(monkeypatch, lambda old: {"name": TwoFaced(old.name)})


@pytest.mark.parametrize(
    "ranges", [((TwoFaced("total"), (0, 1)),), [("total", (0, 1))], (("total", (0, 1e99)),)]
)
def test_the_plan_of_a_loop_is_plain_data(monkeypatch, ranges):
    monkeypatch.setattr(guide.Guide, "plan", lambda *_: LoopPlan(ranges, ()))
    with pytest.raises(Unproved, match="plain data"):
        prove_the_dropped_offset()


class Twin:
    """It runs one function, and a cache would take it for another."""

    __class__ = FunctionType

    def __init__(self, runs, resembles):
        self.runs, self.resembles = runs, resembles

    def __getattr__(self, name):
        return getattr(self.runs, name)

    def __call__(self, *arguments):
        return self.runs(*arguments)

    def __eq__(self, other):
        return other is self.resembles

    def __hash__(self):
        return hash(self.resembles)


def test_a_lookalike_of_a_function_does_not_change_its_source():
    def real(x=1):
        return x

    def other(x=2):
        return 0

    spec = Spec(None, Unknowns())
    for run in (spec.inline, spec):
        with contextlib.suppress(Undecided):
            run(Twin(other, real), 1)
    assert spec(real) == 1


def test_a_lookalike_of_an_array_does_not_change_its_contents():
    def real(k):
        return k

    with contextlib.suppress(Undecided):
        suffix(Twin(lambda k: -k, real))
    assert suffix(real) is suffix(lambda k: k)


def test_a_statement_whose_hypotheses_contradict_each_other_is_not_proved(monkeypatch):
    """The script never hands the solver an assumption, so none of its own obligations is vacuous."""

    def from_the_contradiction(statement, bench):
        logic = scripts.logic()
        for goal in (goal for stage in statement.goals.values() for goal in stage):
            variables = [Integer(f"any{i}") for i in range(goal.formula.blanks)]
            claim = Implies(bench.n < bench.n, instance(goal.formula, *variables))
            (implication,) = logic.conjuncts(logic.solve("vacuous", And(claim), []))
            bench.theorems.append(logic.generalise(variables, logic.undischarge(implication)))

    monkeypatch.setattr(Covered, "holds", lambda _, code: [code.n < code.n])
    monkeypatch.setitem(index.SCRIPTS, "DisjointBalls", from_the_contradiction)
    with pytest.raises(Undecided, match=r"hypotheses can be met.* contradict"):
        prove_the_short_modulus()
    monkeypatch.setattr(Logic, "require_possible", lambda *_: None)
    prove_the_short_modulus()


def test_a_lookalike_of_a_term_does_not_take_its_place_in_later_runs():
    with pytest.raises(ValueError, match="a term is expected"):
        term(SimpleNamespace(serial=Integer("top.1").serial), 255, 65535)


def held_by(value, seen):
    """All that attributes and items lead to, short of the special attributes that the lint refuses."""
    if id(value) not in seen and not isinstance(value, Node | type | FunctionType | MethodType):
        seen[id(value)] = value
        items = value.items() if isinstance(value, dict) else value if isinstance(value, tuple | list) else ()
        for part in (*items, *getattr(value, "__dict__", {}).values()):
            held_by(part, seen)
    return seen.values()


def test_nothing_that_a_script_is_handed_leads_to_the_run(monkeypatch):
    handed = []

    def spying(method):
        return lambda self, *arguments: handed.append((self.brief, arguments)) or method(self, *arguments)

    for name in ("call", "invariant", "establish", "witnesses"):
        monkeypatch.setattr(guide.Guide, name, spying(vars(guide.Guide)[name]))
    jobs.obligations([jobs.KernelJob("sums.totals")], (), lambda _: None)
    kinds = set(map(type, held_by(handed, {})))
    assert {Brief, CallSite, Variables} <= kinds
    assert not [kind for kind in kinds if issubclass(kind, Task | Runner | Ledger | View | ModuleType)]
    with pytest.raises(KeyError):  # An AttributeError would hold the module.
        handed[0][0].constant("words", "no_such_name")


def test_a_module_that_fails_to_load_is_not_kept_in_part():
    """A script can make a load fail at a line of its choice, by asking for a constant with little stack."""
    words = "diffvt._kernels.words"
    text = f"{shipped_text(words)}\nBLOCK = 1 // 0\n"
    brief = Task("words.tally", False, ((words, text),)).brief()
    for _ in range(2):
        with pytest.raises(ZeroDivisionError):
            brief.constant("words", "BLOCK")


def test_a_contract_names_only_arguments_and_their_fields(monkeypatch):
    with pytest.raises((KeyError, Undecided)):
        prove_totals_with(monkeypatch, lambda _: {"numbers": (Number("y.memory.nope", ((0, 1),)),)})


def test_a_contract_is_applied_once_and_during_its_call(monkeypatch):
    call = guide.Guide.call
    monkeypatch.setattr(guide.Guide, "call", lambda self, site: (call(self, site), call(self, site)))
    with pytest.raises(Unproved, match="out of turn"):
        jobs.obligations([jobs.KernelJob("sums.totals")], (), lambda _: None)

    def swallowing(_, site):
        with contextlib.suppress(Unproved):
            site.apply([], {}, print)

    monkeypatch.setattr(guide.Guide, "call", swallowing)
    with pytest.raises(Unproved, match="left unfinished"):
        jobs.obligations([jobs.KernelJob("sums.totals")], (), lambda _: None)


def test_the_interpreter_of_the_spec_is_no_means_of_reflection():
    spec, code = Spec(None, Unknowns()), VT(n=3)
    for reach in (
        lambda: spec.get(code, "__getattribute__"),
        lambda: spec.get(code, TwoFaced("label")),
        lambda: spec.inline(Logic.assume, None, True),
        lambda: spec.inline(replace, code),
    ):
        with pytest.raises(
            Undecided, match=r"special attribute|assume of diffvt_proofs|replace of dataclasses"
        ):
            reach()
    with pytest.raises(Undecided, match="the module re"):
        spec.inline(code.errors.parse, "single")
    for owner, change in ((code, {"place": ""}), (spec, {"require_plain": print})):
        with pytest.raises(TypeError, match="no such state"), Spec.state(owner, **change):
            pass

    class Watching(Spec):
        pass

    with pytest.raises(TypeError, match="a subclass"):
        Watching(None, Unknowns()).inline(VT.label, code, (0, 0, 0))


def test_the_source_that_is_run_is_the_functions_own(tmp_path, monkeypatch):
    """Neither `linecache` nor a later change to the file can put another in its place."""
    functions = []
    for name in ("cached", "changed"):
        (path := tmp_path / f"{name}.py").write_text("def one():\n    return 1\n")
        functions.append(runpy.run_path(str(path))["one"])
        monkeypatch.setitem(linecache.cache, str(path), (0, None, ["def one():\n", "    return 2\n"], name))
    path.write_text("def one():\n    return 2\n")
    assert Spec(None, Unknowns())(functions[0]) == 1
    with pytest.raises(Undecided, match="not a plain function with source"):
        Spec(None, Unknowns())(functions[1])
