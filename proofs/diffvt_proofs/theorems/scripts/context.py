"""The steps that scripts are written in. Each is a few rules of the logic.

Obligations have no quantifiers, so a step hands z3 instances: of each definition where its function is
applied, and of each lemma that has been `learn`t. Leaving one out can lose a proof, but cannot make one.
"""

import inspect
from collections import deque
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any, TypeAlias

import z3

from diffvt_proofs.theorems.logic import (
    And,
    Expr,
    Function,
    Logic,
    Table,
    Theorem,
    for_all,
    instance,
    parting,
    substitute,
)
from diffvt_proofs.theorems.scripts.sites import Site, key_of, sites
from diffvt_proofs.theorems.semantics.spec.summaries import Summaries
from diffvt_proofs.theorems.semantics.symbols import Unknowns

Lemma: TypeAlias = Callable[..., Theorem]
"""A statement about all integers. Calling it gives an instance."""

Hints: TypeAlias = Callable[..., Iterable[Theorem]]


def no_hints(*_: Expr) -> Iterable[Theorem]:
    return ()


@dataclass(frozen=True, eq=False)
class Rule:
    """What is known at a site. A recursion is unfolded once, and only from the goal."""

    facts: Callable[[Site], Iterable[Theorem]]
    recursive: bool = False

    @staticmethod
    def of(lemma: Lemma) -> "Rule":
        return Rule(lambda site: [lemma(*site.arguments)])


class Library:
    """What all the steps of one proof share."""

    def __init__(self, logic: Logic, summaries: Summaries) -> None:
        self.logic, self.summaries = logic, summaries
        self.providers: list[Callable[[str], list[Rule] | None]] = []
        """Each may give lemmas on a symbol, which then take the place of its definition."""
        self._rules: dict[str, list[Rule]] = {}
        self._facts: dict[tuple[Rule, int], list[Theorem]] = {}
        self._sites: dict[Theorem, dict[int, Site]] = {}
        self._shown: dict[object, Any] = {}

    def once(self, key: object, prove: Callable[[], Any]) -> Any:
        """What `prove` returned the first time that this proof asked for the key."""
        if key not in self._shown:
            self._shown[key] = prove()
        return self._shown[key]

    def definition(self, site: Site, *candidates: Expr) -> Theorem:
        return self.once(site.name, lambda: self.logic.definition(site.name))(*site.blanks, *candidates)

    def rules(self, site: Site) -> list[Rule]:
        if site.name not in self._rules:
            kind = site.function.definition.kind if site.function else "choice"
            own = (
                [] if kind == "choice" else [Rule(lambda site: [self.definition(site)], kind == "recursion")]
            )
            provided = (provider(site.name) for provider in self.providers)
            self._rules[site.name] = next((rules for rules in provided if rules is not None), own)
        return self._rules[site.name]

    def facts(self, rule: Rule, identity: int, site: Site) -> list[Theorem]:
        if (rule, identity) not in self._facts:
            self._facts[rule, identity] = list(rule.facts(site))
        return self._facts[rule, identity]

    def mention(self, term: Expr) -> Theorem:
        """A truism that has the term's sites."""
        truism = self.logic.conjoin([])
        self._sites[truism] = sites(z3.simplify(term))
        return truism

    def sites(self, fact: Theorem) -> dict[int, Site]:
        if fact not in self._sites:
            self._sites[fact] = sites(z3.simplify(fact.formula))
        return self._sites[fact]


@dataclass(frozen=True)
class Context:
    """Hypotheses, and what has been learnt under them."""

    library: Library
    unknowns: Unknowns
    titles: tuple[str, ...] = ()
    known: tuple[Theorem, ...] = ()
    learnt: tuple[tuple[Hashable, Rule], ...] = ()
    hidden: frozenset[Hashable] | None = frozenset()

    @property
    def logic(self) -> Logic:
        return self.library.logic

    def variable(self, stem: str) -> Expr:
        return self.unknowns.variable(stem)

    def given(self, *hypotheses: Expr) -> "Context":
        return self.knowing(*(self.logic.assume(each) for each in hypotheses if each is not True))

    def assume(self, statement: Callable[..., Expr]) -> Theorem:
        """Suppose a statement for all arguments. An obligation gets only the instances that it is handed."""
        arguments = self._arbitrary(statement)
        return self.logic.assume(for_all(arguments, statement(*arguments)))

    def knowing(self, *facts: Theorem) -> "Context":
        """The same, with these facts handed to every obligation."""
        return replace(self, known=self.known + facts)

    def learn(self, trigger: Function | Table, lemma: Lemma | Rule) -> "Context":
        """The same, with the lemma used wherever the function is applied, or the table is read."""
        rule = lemma if isinstance(lemma, Rule) else Rule.of(lemma)
        return replace(self, learnt=(*self.learnt, (key_of(trigger), rule)))

    def titled(self, title: str) -> "Context":
        return replace(self, titles=(*self.titles, title))

    def hiding(self, *functions: Function | Table) -> "Context":
        """The same, with just these definitions kept from the solver to make its work easier."""
        return replace(self, hidden=frozenset(map(key_of, functions)))

    def hiding_all(self) -> "Context":
        return replace(self, hidden=None)

    def supposing(self, condition: Expr, prove: Callable[["Context"], Lemma]) -> Lemma:
        """What is shown under the condition, as an implication."""
        lemma = prove(self.given(condition))
        return lambda *arguments: self.logic.discharge(condition, lemma(*arguments))

    # Definitions

    def unfolded(self, application: Expr) -> Theorem:
        """What is known of a function by its definition, at these arguments."""
        site = Site(application)
        (rule,) = self.library.rules(site)
        (fact,) = rule.facts(site)
        return fact

    def chosen(self, application: Expr, *candidates: Expr) -> Theorem:
        """If the candidates meet the condition of this choice, so does the choice, and it is no greater."""
        return self.library.definition(Site(application), *candidates)

    def witnesses(self, formula: Expr) -> list[Expr]:
        """The positions in a formula that stand for "at every position"."""
        found = (site.term for site in sites(And(formula)).values() if site.name.startswith("witness."))
        return [z3.ArithRef(term.ast) for term in found]

    def at(self, formula: Expr, *positions: Expr) -> list[Theorem]:
        """What each "at every position" in the formula says of these."""
        return [self.chosen(each, k) for each in self.witnesses(formula) for k in positions]

    # Obligations

    def show(self, name: str, goal: Expr, *facts: Theorem) -> Theorem:
        goal, given = (
            And(goal) if isinstance(goal, bool) else goal,
            list(dict.fromkeys((*self.known, *facts))),
        )
        return self.logic.solve(": ".join((*self.titles, name)), goal, given + self._instances(goal, given))

    def show_all(self, name: str, statement: Callable[..., Expr], using: Hints = no_hints) -> Theorem:
        """Show the statement for arguments about which nothing is known."""
        arguments = self._arbitrary(statement)
        return self.logic.generalise(arguments, self.show(name, statement(*arguments), *using(*arguments)))

    def induct(
        self,
        name: str,
        statement: Callable[..., Expr],
        using: Hints = no_hints,
        also: Callable[..., Iterable[Iterable[Expr]]] = lambda *_: (),
    ) -> Theorem:
        """Show the statement for every k ≥ 0, its first argument. `using(k, ...)` helps to reach k.

        The step has the statement at k for the same other arguments, and for those that `also(k, ...)` lists.
        """
        k, *rest = self._arbitrary(statement)
        formula, zero = statement(k, *rest), z3.IntVal(0)
        base = self.show(f"{name}, base", substitute(formula, [(k, 0)]), *using(zero, *rest))
        earlier = self.logic.assume(for_all(rest, formula))
        context = self.given(k >= 0).knowing(*(earlier(*others) for others in (rest, *also(k, *rest))))
        step = context.show(f"{name}, step", substitute(formula, [(k, k + 1)]), *using(k + 1, *rest))
        return self.logic.induct([k, *rest], formula, base, step)

    def instances(
        self,
        name: str,
        theorems: Iterable[Theorem],
        pairs: list[tuple[Any, Any]],
        reasons: Iterable[tuple[Expr, Theorem]] = (),
        own: Iterable[Expr] = (),
    ) -> list[Theorem]:
        """The theorems with values for their variables, and with their hypotheses shown of those values.

        A reason is a hypothesis, with a theorem that says as much of the values, perhaps in other terms. Any
        other is shown from the context, unless it is among the context's `own` hypotheses.
        """
        found, skipped = (
            [self.logic.instantiate(pairs, each) for each in theorems],
            {each.get_id() for each in own},
        )
        lemmas = [
            self._restated(name, substitute(hypothesis, pairs), reason) for hypothesis, reason in reasons
        ]
        skipped |= {lemma.formula.get_id() for lemma in lemmas}
        others = {each.get_id(): each for theorem in found for each in theorem.hypotheses}
        lemmas += [
            self.show(name, each)
            for key, each in others.items()
            if key not in skipped and not self.logic.assume(each).blanks
        ]
        return [reduce(lambda theorem, lemma: self.logic.cut(lemma, theorem), lemmas, each) for each in found]

    def _restated(self, name: str, wanted: Expr, known: Theorem) -> Theorem:
        if wanted.eq(known.formula):
            return known
        blanks = [self.variable("k") for _ in range(known.blanks)]
        return self.logic.generalise(
            blanks, self.hiding_all().show(name, instance(wanted, *blanks), known(*blanks))
        )

    def equal_tables(self, name: str, a: Table, b: Table, using: Hints = no_hints) -> Theorem:
        place, axiom = parting(a, b), self.logic.axiom("tables that agree everywhere are equal")
        both = self.show(name, And(a(place) == b(place), a.term == b.term), axiom(a, b), *using(place))
        return self.logic.conjuncts(both)[1]

    def _arbitrary(self, statement: Callable[..., Expr]) -> list[Expr]:
        return list(map(self.variable, inspect.signature(statement).parameters))

    def _instances(self, goal: Expr, given: list[Theorem]) -> list[Theorem]:
        """Each rule at each site in sight."""
        library, found, learnt = self.library, dict[Any, list[Theorem]](), dict[Hashable, list[Rule]]()
        for key, rule in self.learnt:
            learnt.setdefault(key, []).append(rule)
        queue = deque([(sites(z3.simplify(goal)), True, frozenset[Any]())])
        later = deque((library.sites(fact), False, frozenset[Any]()) for fact in given)
        while queue or later:
            places, may_recurse, behind = (queue or later).popleft()
            for identity, site in places.items():
                defined = [] if self.hidden is None or site.key in self.hidden else library.rules(site)
                for rule in (*defined, *learnt.get(site.key, ())):
                    if (rule, identity) in found or (rule, site.key) in behind:
                        continue
                    if may_recurse or not rule.recursive:
                        found[rule, identity] = facts = library.facts(rule, identity, site)
                        deeper, path = may_recurse and not rule.recursive, behind | {(rule, site.key)}
                        (queue if deeper else later).extend((library.sites(f), deeper, path) for f in facts)
        return [fact for facts in found.values() for fact in facts]
