"""Each rule of the logic refuses what would let it prove a falsehood."""

import copy
from types import SimpleNamespace

import pytest
import z3

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.theorems.logic import (
    And,
    Failed,
    Goal,
    Implies,
    Judge,
    Logic,
    Table,
    Theorem,
    Unproved,
    checked,
    choose,
    define,
    for_all,
    number,
    recurse,
    substitute,
)
from diffvt_proofs.theorems.logic.rules import AXIOMS
from diffvt_proofs.theorems.logic.terms import NODES
from diffvt_proofs.theorems.scripts import Context, defined
from diffvt_proofs.theorems.scripts.calls import within
from diffvt_proofs.theorems.semantics.symbols import sums

k, m, n = z3.Ints("k m n")
x, y = Table.variable("x"), Table.variable("y")


@pytest.fixture
def logic():
    return Logic(Judge(10, []).decide)


@pytest.fixture
def context(logic):
    with within(logic):
        yield Context()


def test_only_a_rule_makes_a_theorem(logic):
    theorem = logic.assume(k > 0)
    for forge in (
        lambda: Theorem(k > 0),
        lambda: setattr(theorem, "_supposed", frozenset()),
        lambda: copy.copy(theorem),
    ):
        with pytest.raises(Unproved):
            forge()


def test_a_theorem_of_a_logic_with_no_solver_counts_for_nothing(logic):
    absurd = Logic(lambda obligation: None).solve("absurd", k < k, [])
    for use in (
        lambda: logic.solve("so", k < k, [absurd]),
        lambda: logic.confirm([Goal.of("", [], k < k)], [absurd]),
    ):
        with pytest.raises(Unproved, match="of this proof"):
            use()


def test_a_lookalike_of_a_theorem_has_no_instances(logic):
    forged = SimpleNamespace(_logic=logic, _supposed=frozenset(), _shown=k < k)
    with pytest.raises(Unproved):
        Theorem.__call__(forged)


def test_a_judge_of_another_class_settles_nothing_for_the_real_one(logic):
    class Lenient(Judge):
        def _model(self, *_):
            return None

        def _can_be_met(self, *_):
            return True

    with pytest.raises(TypeError):
        Logic(Lenient(1, []).decide).solve("absurd", m < m, [])
    with pytest.raises(Failed):
        logic.solve("absurd", m < m, [])


def test_a_theorem_does_not_follow_the_pointer_that_its_formula_came_with(logic):
    true, false = z3.Int("moved") >= z3.Int("moved"), k < k
    pointer = z3.Ast.from_buffer_copy(true.ast)
    term = z3.BoolRef(pointer)
    theorem = logic.solve("true", term, [])
    pointer.value = false.ast.value
    shown, pointer.value = theorem.formula.get_id(), true.ast.value
    assert shown == true.get_id()


def test_a_term_of_another_context_cannot_take_the_number_of_one_of_ours():
    other = z3.Context()
    foreign = [z3.Bool(f"b{i}", other) for i in range(2)]
    while foreign[-1].get_id() in NODES:
        foreign.append(z3.Not(foreign[-1]))
    with pytest.raises(ValueError, match="no such term"):
        checked(z3.BoolRef(foreign[-1].ast))


def test_a_lookalike_of_an_integer_does_not_change_its_literal():
    class LikeInt(type):
        def __eq__(cls, other):
            return other is int or other is cls

        def __hash__(cls):
            return hash(int)

    class Zero(int, metaclass=LikeInt):
        def __str__(self):
            return "0"

    checked(Zero(918_273_645))
    assert number(918_273_645).as_long() == 918_273_645


def test_a_goal_is_met_only_by_its_formula_under_its_hypotheses(logic):
    theorem = logic.solve("positive", k > 0, [logic.assume(k > 1)])
    logic.confirm([Goal.of("it", [k > 1, m > 1], k > 0)], [theorem])
    for goal in (Goal.of("it", [], k > 0), Goal.of("it", [k > 1], m > 0)):
        with pytest.raises(Unproved, match='has not shown "it"'):
            logic.confirm([goal], [theorem])


def test_a_lemma_keeps_the_formula_that_was_shown(context):
    bound = 0
    lemma = context.show_all("squares", lambda k: k * k >= bound)
    bound = 5
    assert lemma(m).formula.eq(m * m >= 0)
    with pytest.raises(Failed):
        context.show("large squares", m * m >= bound, lemma(m))


def test_hypotheses_stay_until_they_are_discharged_or_cut(logic):
    theorem = logic.solve("positive", k > 0, [logic.assume(k > 1)])
    implication = logic.discharge(k > 1, theorem)
    assert (implication.hypotheses, implication.formula.eq(Implies(k > 1, k > 0))) == ([], True)
    assert logic.undischarge(implication).hypotheses == [k > 1]
    assert logic.cut(logic.assume(m > 1), theorem).hypotheses != [m > 1]
    assert logic.cut(logic.solve("so", k > 1, [logic.assume(k > 2)]), theorem).hypotheses == [k > 2]
    assert logic.conjuncts(logic.conjoin([theorem, implication]))[1].hypotheses == [k > 1]


def test_a_hypothesis_about_all_values_is_not_discharged_as_if_about_each(logic):
    every = for_all([k], x(k) > 0)
    with pytest.raises(ValueError, match="blanks"):
        logic.discharge(every, logic.assume(every)(0))
    with pytest.raises(ValueError, match="blanks"):
        logic.undischarge(logic.assume(for_all([k], Implies(x(k) > 0, y(k) > 0))))
    with pytest.raises(Unproved, match="instances"):
        logic.solve("", x(0) > 0, [logic.assume(every)])


def test_a_variable_of_a_hypothesis_is_not_generalised_even_within_a_definition(logic):
    for hypothesis in (k > 0, sums(lambda i: x(i) * k)(n) > 0):
        with pytest.raises(Unproved, match="not fresh"):
            logic.generalise([k], logic.assume(hypothesis))
    with pytest.raises(ValueError, match="a variable is expected"):
        logic.generalise([k + 1], logic.solve("", k + 1 > k, []))


def test_an_instance_changes_the_hypotheses_too(logic):
    assert logic.instantiate([(k, m + 1)], logic.assume(k > 0)).hypotheses == [m + 1 > 0]
    with pytest.raises(ValueError, match="another sort"):
        logic.instantiate([(k, x)], logic.assume(k > 0))


def test_a_sum_over_a_row_is_an_instance_of_the_sum_over_any_word():
    row = define("row", [], y(m + n * k), k)()
    assert substitute(sums(lambda i: (i + 1) * x(i))(n), [(x, row)]).eq(sums(lambda i: (i + 1) * row(i))(n))


def test_induction_needs_both_the_base_and_the_step(context, logic):
    with pytest.raises(Failed, match="base"):
        context.induct("positive", lambda k: k > 0)
    with pytest.raises(Failed, match="step"):
        context.induct("small", lambda k: k < 1000)
    base = logic.solve("base", substitute(k < 1000, [(k, 0)]), [])
    with pytest.raises(Unproved, match="lacks"):
        logic.induct([k], k < 1000, base, base)
    with pytest.raises(Unproved, match="not fresh"):
        logic.induct(
            [k],
            k < 1000,
            base,
            logic.solve("step", substitute(k < 1000, [(k, k + 1)]), [logic.assume(k < 9)]),
        )


def test_a_lemma_by_induction_says_nothing_below_zero(context):
    with pytest.raises(Failed):
        context.show("absurd", False, context.induct("natural", lambda k: k >= 0)(-1))


def test_assumptions_that_cannot_be_met_prove_nothing(context):
    with pytest.raises(Undecided, match="contradict"):
        context.given(k > 0).show("vacuous", Implies(k < 0, k == 7))


def test_a_choice_says_nothing_unless_something_meets_its_condition(context):
    root = choose("root", [n], [k], And(k >= 0, k * k == n))[0]
    context.show("nine", root(9) == 3, defined(root(9), 3))
    with pytest.raises(Failed):
        context.show("two", root(2) * root(2) == 2, (defined(root(2), k) for k in range(3)))


def test_variables_that_only_look_alike_are_not_one_to_the_solver(logic):
    with pytest.raises(Failed):
        logic.solve("both print as k!5", z3.Int(5) == z3.Int("k!5"), [])


def test_reading_a_table_cannot_be_defined_anew():
    """z3 ends a name at a NUL, and so drops the digest."""
    with pytest.raises(ValueError, match="is taken"):
        define("at\0", [x, k], 0)


def test_a_definition_that_failed_keeps_its_name():
    """Its symbol may be in terms already, so a definition with the same digest could speak of itself."""
    with pytest.raises(z3.Z3Exception):
        choose("broken", [n], [k], k + n)
    with pytest.raises(ValueError, match="is taken"):
        choose("broken", [n], [k], k + n)


@pytest.mark.parametrize(
    "make",
    [
        lambda: define("f", [k], z3.Function("f", z3.IntSort(), z3.IntSort())(k) + 1),
        lambda: define("f", [k, k], k),
        lambda: define("f", [k + 1], k),
        lambda: define("f", [k], z3.ToReal(k)),
        lambda: define("f", [k], z3.Exists([m], m > k)),
        lambda: define("f", [k], z3.Var(0, z3.IntSort())),
        lambda: recurse("f", [], k, n, [(m, m + 1, m)]),
        lambda: recurse("f", [], k, n, [(m, k, m)]),
        lambda: recurse("f", [], k, n, [(m, 0, n)]),
        lambda: recurse("f", [], k, n, [(z3.Bool("b"), 5, 5)]),
    ],
)
def test_a_definition_that_no_function_might_meet_is_refused(make):
    with pytest.raises(ValueError):  # noqa: PT011
        make()


def test_the_manual_lists_the_axioms(pytestconfig):
    manual = " ".join((pytestconfig.rootpath / "docs/induction.md").read_text(encoding="utf-8").split())
    assert [axiom for axiom in AXIOMS if axiom not in manual] == []
