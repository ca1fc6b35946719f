"""Each rule of the logic refuses what would let it prove a falsehood."""

import copy
import operator
from random import Random
from types import SimpleNamespace

import pytest
import z3

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.theorems.logic import (
    And,
    Condition,
    Failed,
    Function,
    Goal,
    If,
    Implies,
    Integer,
    Judge,
    Logic,
    Not,
    Or,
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
from diffvt_proofs.theorems.scripts import Context, defined
from diffvt_proofs.theorems.scripts.calls import within
from diffvt_proofs.theorems.scripts.simplifying import simplified
from diffvt_proofs.theorems.semantics.symbols import sums

k, m, n = map(Integer, "kmn")
x, y = Table("x"), Table("y")


@pytest.fixture
def logic():
    return Logic(Judge(10, []).decide)


@pytest.fixture
def context(logic):
    with within(logic):
        yield Context.empty()


def test_only_a_rule_makes_a_theorem(logic):
    theorem = logic.assume(k > 0)
    for forge in (
        lambda: Theorem(k > 0),
        lambda: setattr(theorem, "hypotheses", frozenset()),
        lambda: copy.copy(theorem),
        lambda: setattr(logic, "decide", print),
        lambda: vars(logic),
    ):
        with pytest.raises((Unproved, TypeError)):
            forge()


def test_a_theorem_of_a_logic_with_no_solver_counts_for_nothing(logic):
    absurd = Logic(lambda obligation: None).solve("absurd", k < k, [])
    for use in (
        lambda: logic.solve("so", k < k, [absurd]),
        lambda: logic.confirm([Goal("", [], k < k)], [absurd]),
    ):
        with pytest.raises(Unproved, match="of this proof"):
            use()


def test_a_lookalike_of_a_theorem_has_no_instances(logic):
    forged = SimpleNamespace(logic=logic, hypotheses=frozenset(), formula=k < k)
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


def test_a_term_cannot_be_changed():
    for change in (lambda: setattr(k > 0, "name", "<"), lambda: delattr(k, "free"), lambda: copy.copy(k)):
        with pytest.raises(TypeError):
            change()


def test_a_value_from_a_model_is_no_variable(logic):
    """To z3, two such values look like variables, and yet are known to differ."""
    solver, (a, b) = z3.Solver(), z3.Consts("a b", z3.DeclareSort("Ints"))
    solver.check(a != b)
    u, v = solver.model()[a], solver.model()[b]
    with pytest.raises(ValueError, match="a term is expected"):
        logic.solve("distinct", u != v, [])
    with pytest.raises(ValueError, match="a name is expected"):
        Table(str(u))


def test_a_lookalike_of_a_sort_makes_no_term():
    class LikeInteger(type):
        def __eq__(cls, other):
            return other is Integer or other is cls

        def __hash__(cls):
            return hash(Integer)

    class Changeable(Integer, metaclass=LikeInteger):
        pass

    for forge in (
        lambda: Changeable("new"),
        lambda: Changeable(),
        lambda: k + object.__new__(Changeable),
    ):
        with pytest.raises(ValueError, match="a term is expected"):
            forge()
    assert type(Integer("new")) is Integer


def test_a_function_takes_only_arguments_of_its_sorts():
    f = define("next", [k], k + 1)
    for wrong in (
        lambda: f(x),
        lambda: f(k, k),
        lambda: Function(f.name, (k,))(k),
        lambda: x(y),
        lambda: Table.__call__(k, 0),
    ):
        with pytest.raises(ValueError):  # noqa: PT011
            wrong()


def test_no_code_of_an_argument_runs_inside_the_logic():
    """A StopIteration from there would silently cut short a list that is being checked."""

    def stop(*_):
        raise StopIteration

    class Stopping(type):
        __name__, __eq__, __hash__ = property(stop), stop, stop

    class Stop(int, metaclass=Stopping):
        __class__ = property(stop)
        __int__ = __index__ = __repr__ = __str__ = __bool__ = stop

    t, p, v = map(Integer, "tpv")
    for use in (
        lambda bad: recurse("f", [n, k, m, bad], t, p, [(v, k, k)]),
        lambda bad: And(k > 0, bad),
        lambda bad: for_all([k, bad], k > 0),
        lambda bad: substitute(k > 0, [(k, bad)]),
        lambda bad: Table.__call__(bad, 0),
        lambda bad: k + bad,
        lambda bad: define(bad, [k], k),
        lambda bad: Logic(None).definition(bad),
        lambda bad: Logic(None).solve(bad, True, []),
        Integer,
    ):
        with pytest.raises(ValueError, match="is expected"):
            use(Stop())


def random_term(random, depth, is_condition):
    def part(is_condition=False):
        return random_term(random, depth - 1, is_condition)

    if depth <= 0 or random.random() < 0.1:
        return checked(random.choice([True, False, k < m] if is_condition else [k, k, m, -2, -1, 0, 1, 3]))
    numbers = operator.add, operator.sub, operator.mul, operator.truediv, operator.mod, lambda a, _: x(-a)
    comparisons = operator.lt, operator.le, operator.gt, operator.ge, operator.eq, operator.ne
    if (kind := random.random()) < 0.15:
        return If(part(True), part(is_condition), part(is_condition))
    if is_condition and kind < 0.6:
        return random.choice([And, Or, Implies, operator.eq, lambda a, _: Not(a)])(part(True), part(True))
    return random.choice(comparisons if is_condition else numbers)(part(), part())


def test_z3_finds_each_term_equal_to_its_simplest_form(logic):
    random = Random(0)
    terms = [random_term(random, 1 + i % 3, i % 2) for i in range(400)]
    assert sum(checked(simplified(term)) is not term for term in terms) > 200
    for term in terms:
        logic.solve(str(term), simplified(term) == term, [])
    assert simplified(If(k + 1 > k, 2 * (m - k) + k + k - m, n)) is m


def test_a_lookalike_of_an_integer_does_not_change_its_literal():
    class LikeInt(type):
        def __eq__(cls, other):
            return other is int or other is cls

        def __hash__(cls):
            return hash(int)

    class Zero(int, metaclass=LikeInt):
        def __str__(self):
            return "0"

    with pytest.raises(ValueError, match="a term is expected"):
        checked(Zero(918_273_645))
    assert number(918_273_645).name == 918_273_645


def test_a_goal_is_met_only_by_its_formula_under_its_hypotheses(logic):
    theorem = logic.solve("positive", k > 0, [logic.assume(k > 1)])
    logic.confirm([Goal("it", [k > 1, m > 1], k > 0)], [theorem])
    for goal in (Goal("it", [], k > 0), Goal("it", [k > 1], m > 0)):
        with pytest.raises(Unproved, match='has not shown "it"'):
            logic.confirm([goal], [theorem])


def test_a_lemma_keeps_the_formula_that_was_shown(context):
    bound = 0
    lemma = context.show_all("squares", lambda k: k * k >= bound)
    bound = 5
    assert lemma(m).formula is (m * m >= 0)
    with pytest.raises(Failed):
        context.show("large squares", m * m >= bound, lemma(m))


def test_hypotheses_stay_until_they_are_discharged_or_cut(logic):
    theorem = logic.solve("positive", k > 0, [logic.assume(k > 1)])
    implication = logic.discharge(k > 1, theorem)
    assert (implication.hypotheses, implication.formula is (Implies(k > 1, k > 0))) == (set(), True)
    assert logic.undischarge(implication).hypotheses == {k > 1}
    assert logic.cut(logic.assume(m > 1), theorem).hypotheses != {m > 1}
    assert logic.cut(logic.solve("so", k > 1, [logic.assume(k > 2)]), theorem).hypotheses == {k > 2}
    assert logic.conjuncts(logic.conjoin([theorem, implication]))[1].hypotheses == {k > 1}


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
    assert logic.instantiate([(k, m + 1)], logic.assume(k > 0)).hypotheses == {m + 1 > 0}
    with pytest.raises(ValueError, match="of the sort Integer"):
        logic.instantiate([(k, x)], logic.assume(k > 0))


def test_a_sum_over_a_row_is_an_instance_of_the_sum_over_any_word():
    row = define("row", [], y(m + n * k), k)()
    assert substitute(sums(lambda i: (i + 1) * x(i))(n), [(x, row)]) is (sums(lambda i: (i + 1) * row(i))(n))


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


@pytest.mark.parametrize("name", ["k\0", "new!1", 5])
def test_a_name_is_refused_that_could_be_taken_for_another(name):
    """z3 ends a name at a NUL, and so would drop a function's digest."""
    for make in (Integer, lambda name: define(name, [x, k], 0))[: 1 + (name != "new!1")]:
        with pytest.raises(ValueError, match="a name is expected"):
            make(name)


def test_two_definitions_with_one_digest_do_not_share_a_symbol(monkeypatch):
    monkeypatch.setattr("diffvt_proofs.theorems.logic.definitions._digest", lambda _: "0")
    define("colliding", [k], k)
    with pytest.raises(ValueError, match="is taken"):
        define("colliding", [k], k + 1)


@pytest.mark.parametrize(
    "make",
    [
        lambda: define("f", [k], z3.Int("k") + 1),
        lambda: define("f", [k, k], k),
        lambda: define("f", [k + 1], k),
        lambda: choose("f", [n], [k], k + n),
        lambda: define("f", [k], for_all([m], m)),
        lambda: recurse("f", [], k, n, [(m, m + 1, m)]),
        lambda: recurse("f", [], k, n, [(m, k, m)]),
        lambda: recurse("f", [], k, n, [(m, 0, n)]),
        lambda: recurse("f", [], k, n, [(Condition("b"), 5, 5)]),
    ],
)
def test_a_definition_that_no_function_might_meet_is_refused(make):
    with pytest.raises(ValueError):  # noqa: PT011
        make()


def test_the_manual_lists_the_axioms(pytestconfig):
    manual = " ".join((pytestconfig.rootpath / "docs/induction.md").read_text(encoding="utf-8").split())
    assert [axiom for axiom in AXIOMS if axiom not in manual] == []
