"""Show a claim: outright, for all integers, by induction, or as an instance.

Obligations have no quantifiers, so a step hands z3 instances: its *hints*, each definition where its function
is applied, and each lemma that has been `learn`t. Leaving one out can lose a proof, but cannot make one.
"""

from collections import deque
from collections.abc import Callable, Hashable
from contextvars import ContextVar
from functools import partial, reduce, wraps
from typing import Any, NamedTuple, TypeAlias

from diffvt_proofs.theorems.logic import And, Expr, Logic, Or, Theorem, for_all, instance, parting, substitute
from diffvt_proofs.theorems.scripts.simplifying import simplified
from diffvt_proofs.theorems.scripts.sites import Site, key_of, sites
from diffvt_proofs.theorems.semantics import Unknowns, parameters_of

Lemma: TypeAlias = Callable[..., Theorem]
"""A statement about all integers. Calling it gives an instance."""

Hint: TypeAlias = Any
"""A theorem; a lemma or other function, which gets the arguments of what is being shown; or several hints."""


def facts(hint: Hint, *arguments: Expr) -> list[Theorem]:
    if isinstance(hint, Theorem):
        return [hint(*arguments) if hint.formula.blanks else hint]
    return facts(hint(*arguments)) if callable(hint) else [f for h in hint for f in facts(h, *arguments)]


class Library(NamedTuple):
    """What all the steps of one proof share."""

    logic: Logic
    summaries: Any
    in_place_of: Callable[[str], Any]
    """It may give a hint for a symbol, which the solver then gets instead of its definition."""
    shown: dict[Hashable, Any]


IN_USE: ContextVar[Library] = ContextVar("library")
library = IN_USE.get


def logic() -> Logic:
    return library().logic


def assume(formula: Expr) -> Theorem:
    return logic().assume(formula)


def hypotheses_of(*theorems: Theorem) -> list[Expr]:
    return sorted({each for theorem in theorems for each in theorem.hypotheses}, key=lambda h: h.serial)


def once(key: Hashable, prove: Callable[[], Any]) -> Any:
    """What `prove` returned the first time that this proof asked for the key."""
    if key not in (shown := library().shown):
        shown[key] = prove()
    return shown[key]


def defined(application: Expr | Site, *candidates: Expr) -> Theorem:
    """Of a choice, this says: if the candidates meet its condition, so does it, and it is no greater."""
    site = application if isinstance(application, Site) else Site(application)
    return once(site.name, lambda: logic().definition(site.name))(*site.blanks, *candidates)


def _at_a_site(hint: Hint) -> Callable[[Site], Hint]:
    return lambda site: facts(hint, *site.arguments)


def _known_of(site: Site) -> list[Callable[[Site], Hint]]:
    if (hint := library().in_place_of(site.name)) is not None:
        return [_at_a_site(hint)]
    return [] if site.kind == "choice" else [defined]


def unfolded(*applications: Expr) -> Theorem:
    """Their definitions, or the lemmas that stand for those."""
    pairs = ((library().in_place_of(site.name), site) for site in map(Site, applications))
    found = [known(*site.arguments) if known else defined(site) for known, site in pairs]
    return logic().conjoin(found) if found[1:] else found[0]


def witnesses(*formulas: Expr) -> list[Expr]:
    """The positions in these formulas that stand for "at every position"."""
    return [site.term for site in sites(And(*formulas)) if site.name.startswith("witness.")]


def holds_at(formula: Expr, *positions: Expr) -> list[Theorem]:
    """What each "at every position" in the formula says of these."""
    return [defined(each, k) for each in witnesses(formula) for k in positions]


def mention(term: Expr) -> Theorem:
    """A truism, which calls up what is known of the term."""
    return logic().discharge(term >= 0, assume(term >= 0))


class Context(NamedTuple):
    """Hypotheses, and what has been learnt under them."""

    unknowns: Unknowns
    titles: tuple[str, ...] = ()
    known: tuple[Theorem, ...] = ()
    learnt: tuple[tuple[Hashable, Any], ...] = ()
    hidden: frozenset[Hashable] | None = frozenset()

    @staticmethod
    def empty() -> "Context":
        return Context(Unknowns("a"))

    def arbitrary(self, statement: Callable[..., Expr]) -> list[Expr]:
        """A new variable for each argument."""
        return list(map(self.unknowns.variable, parameters_of(statement)))

    def given(self, *hypotheses: Expr) -> "Context":
        return self.knowing(assume(each) for each in hypotheses if each is not True)

    def knowing(self, *hints: Hint) -> "Context":
        """The same, with these facts handed to every obligation."""
        return self._replace(known=(*self.known, *facts(hints)))

    def learn(self, trigger: Any, hint: Hint) -> "Context":
        """The same, with the hint used wherever the function is applied, or the table is read."""
        return self._replace(learnt=(*self.learnt, (key_of(trigger), _at_a_site(hint))))

    def titled(self, title: str) -> "Context":
        return self._replace(titles=(*self.titles, title))

    def hiding(self, *functions: Any) -> "Context":
        """The same, with just these definitions kept from the solver to make its work easier."""
        return self._replace(hidden=frozenset(map(key_of, functions)))

    def hiding_all(self) -> "Context":
        return self._replace(hidden=None)

    def supposing(self, condition: Expr, prove: Callable[["Context"], Lemma]) -> Lemma:
        """What is shown under the condition, as an implication."""
        shown = prove(self.given(condition))
        return lambda *arguments: logic().discharge(condition, shown(*arguments))

    def show(self, name: str, goal: Expr, *hints: Hint) -> Theorem:
        goal, given = And(goal) if isinstance(goal, bool) else goal, [*self.known, *facts(hints)]
        given = list(dict.fromkeys(given))
        return logic().solve(": ".join((*self.titles, name)), goal, given + self._in_sight(goal, given))

    def show_all(self, name: str, statement: Callable[..., Expr], *hints: Hint) -> Theorem:
        """Show the statement for arguments about which nothing is known."""
        arguments = self.arbitrary(statement)
        return logic().generalise(arguments, self.show(name, statement(*arguments), facts(hints, *arguments)))

    def induct(self, name: str, statement: Callable[..., Expr], *hints: Hint, also: Any = None) -> Theorem:
        """Show the statement for every k ≥ 0, its first argument. The hints at k help to reach k.

        The step has the statement at k for the same other arguments, and for those that `also(k, ...)` lists.
        """
        k, *rest = self.arbitrary(statement)
        formula = statement(k, *rest)
        base = self.show(f"{name}, base", substitute(formula, [(k, 0)]), facts(hints, 0, *rest))
        earlier, others = assume(for_all(rest, formula)), [rest, *(also(k, *rest) if also else ())]
        context = self.given(k >= 0).knowing(earlier(*each) for each in others)
        step = context.show(f"{name}, step", substitute(formula, [(k, k + 1)]), facts(hints, k + 1, *rest))
        return logic().induct([k, *rest], formula, base, step)

    def descend(self, name: str, top: Expr, statement: Callable[[Expr], Expr], *hints: Hint) -> Lemma:
        """Induction from `top` down to 0."""
        shown = self.induct(name, lambda d: Or(d > top, statement(top - d)), lambda d: facts(hints, top - d))
        return lambda k: shown(top - k)

    def instances(self, name: str, theorems: Any, pairs: Any, reasons: Any = (), own: Any = ()) -> Any:
        """The theorems with values for their variables, and with their hypotheses shown of those values.

        A reason is a hypothesis, with a theorem that says as much of the values, perhaps in other terms. Any
        other is shown from the context, unless it is among the context's `own` hypotheses.
        """
        found = [logic().instantiate(pairs, each) for each in theorems]
        shown = [self._restated(name, substitute(wanted, pairs), reason) for wanted, reason in reasons]
        skipped = {*own, *(fact.formula for fact in shown)}
        shown += [self.show(name, h) for h in hypotheses_of(*found) if not (h in skipped or h.blanks)]
        return [reduce(lambda theorem, fact: logic().cut(fact, theorem), shown, each) for each in found]

    def _restated(self, name: str, wanted: Expr, known: Theorem) -> Theorem:
        if wanted is known.formula:
            return known
        blanks = [self.unknowns.variable("k") for _ in range(known.formula.blanks)]
        shown = self.hiding_all().show(name, instance(wanted, *blanks), known(*blanks))
        return logic().generalise(blanks, shown)

    def equal_tables(self, name: str, a: Any, b: Any, *hints: Hint) -> Theorem:
        k, axiom = parting(a, b), logic().axiom("tables that agree everywhere are equal")
        both = self.show(name, And(a(k) == b(k), a == b), axiom(a, b), facts(hints, k))
        return logic().conjuncts(both)[1]

    def _in_sight(self, goal: Expr, given: list[Theorem]) -> list[Theorem]:
        """What is known at each site in sight. A recursion is unfolded once, and only from the goal."""
        found, learnt = dict[Any, list[Theorem]](), dict[Hashable, list[Any]]()
        for key, known in self.learnt:
            learnt.setdefault(key, []).append(known)
        queue = deque([(simplified(goal), True, frozenset[Any]())])
        later = deque((simplified(fact.formula), False, frozenset[Any]()) for fact in given)
        while queue or later:
            formula, may_recurse, behind = (queue or later).popleft()
            for site in sites(formula):
                is_hidden = self.hidden is None or site.key in self.hidden
                own = () if is_hidden else once((Site, site.name), partial(_known_of, site))
                for known in (*own, *learnt.get(site.key, ())):
                    recurs, step = known is defined and site.kind == "recursion", (known, site.key)
                    if (known, site) not in found and step not in behind and (may_recurse or not recurs):
                        found[known, site] = new = once((known, site), partial(facts, known, site))
                        deeper, path = may_recurse and not recurs, behind | {step}
                        (queue if deeper else later).extend(
                            (simplified(fact.formula), deeper, path) for fact in new
                        )
        return [fact for new in found.values() for fact in new]


def lemma(name: str, by: Any = Context.show_all, hiding: Any = ()) -> Callable[[Callable[..., Any]], Lemma]:
    """For a function that gives a claim about integers, and then any hints. It is shown when first used."""

    def decorate(function: Callable[..., Any]) -> Lemma:
        def parts(*arguments: Expr) -> tuple[Any, ...]:
            return given if isinstance(given := function(*arguments), tuple) else (given,)

        def prove() -> Theorem:
            claim = wraps(function)(lambda *arguments: parts(*arguments)[0])
            return by(Context.empty().hiding(*hiding), name, claim, lambda *arguments: parts(*arguments)[1:])

        return lambda *arguments: once(function, prove)(*arguments)

    return decorate
