"""The policies that a course can require by name."""

from collections.abc import Iterable
from functools import cache
from itertools import chain

from attrs import field, frozen

from calculus.analysis import least_level, reasons, resolvent, top_level
from calculus.literals import Clause, Literal, ordered
from calculus.policy import Policy
from calculus.refusal import Witness
from calculus.rule import Rule
from calculus.rules import (
    BackAndLearn,
    Backjump,
    Decide,
    Forget,
    Learn,
    Propagate,
    Pure,
    Resolve,
    Restart,
)
from calculus.sequent import Sequent
from calculus.spelling import Spelling

FIRST_UIP_BUDGET = 200_000
"""How many resolvents `first-uip` looks at before it calls a step undecided."""


def _while_false(state: Sequent) -> Witness | None:
    clause = next(state.false_clauses(), None)
    return None if clause is None else Witness("{clause} is false, and comes first", clause=clause)


class PropagateFirst(Policy):
    name = "propagate-first"
    text = "a unit or false clause comes before any Decide"

    def check(self, step: Rule, state: Sequent) -> Witness | None:
        if not isinstance(step, Decide):
            return None
        false = _while_false(state)
        unit = None if false else next(state.unit_clauses(), None)
        if unit is None:
            return false
        text = "{clause} is unit, so {literal} is to be propagated first"
        return Witness(text, literal=unit[0], clause=unit[1])


class ConflictFirst(Policy):
    name = "conflict-first"
    text = "a false clause comes before Decide, Propagate, Pure, Forget and Restart"

    def check(self, step: Rule, state: Sequent) -> Witness | None:
        waits = isinstance(step, Decide | Propagate | Pure | Forget | Restart)
        return _while_false(state) if waits else None


class BackjumpOnConflict(Policy):
    name = "backjump-on-conflict"
    text = "Backjump needs a false clause"

    def check(self, step: Rule, state: Sequent) -> Witness | None:
        if isinstance(step, Backjump) and _while_false(state) is None:
            return Witness("no clause is false")
        return None


class ByPropagation(Policy):
    name = "by-propagation"
    text = "unit propagation alone shows each entailment"

    def check(self, step: Rule, state: Sequent) -> Witness | None:
        obligation = step.obligation(state)
        if obligation is None or obligation.follows_by_propagation(getattr(step, "evidence", None)):
            return None
        return Witness("{clause} does not follow by unit propagation", clause=obligation.clause)


class FirstUip(Policy):
    name = "first-uip"
    text = "a jump goes by a first-UIP clause, which may be shortened"

    def check(self, step: Rule, state: Sequent) -> Witness | None:
        if not isinstance(step, Backjump | BackAndLearn):
            return None
        goal = step.target(state)[1]
        reasons_of = cache(lambda literal: list(reasons(state, literal))[::-1])
        pending = list(state.false_clauses())[::-1]
        seen: set[tuple[tuple[Literal, ...], Clause]] = set()
        example = None
        while pending:
            clause = pending.pop()
            top = top_level(state.context, clause)
            # What is still to be resolved, and how much of the goal is there, settle the rest.
            key = tuple(top), clause & goal
            if key in seen:
                continue
            seen.add(key)
            if len(seen) > FIRST_UIP_BUDGET:
                text = "whether {clause} is a first-UIP clause is undecided: too many reasons"
                return Witness(text, clause=goal, undecided=True)
            if len(top) > 1:
                pending += (resolvent(clause, top[0], each) for each in reasons_of(top[0]))
            elif goal <= clause:
                return None
            elif example is None:
                example = clause
        if example is None:
            return Witness("there is no conflict that has a first-UIP clause")
        return Witness(
            "its clause is not within a first-UIP clause, such as {clause}", clause=example
        )


class JumpFar(Policy):
    name = "jump-far"
    text = "a jump goes as far back as its clause allows"

    def check(self, step: Rule, state: Sequent) -> Witness | None:
        if not isinstance(step, Backjump | BackAndLearn):
            return None
        literal, clause, level = step.target(state)
        least = least_level(state.context, clause, literal)
        if level <= least:
            return None
        return Witness("{clause} is unit already at level {level}", clause=clause, level=least)


class TotalModel(Policy):
    name = "total-model"
    text = "a model has a value for every atom"

    def accepts_model(self, state: Sequent) -> bool:
        return next(state.undefined_literals(), None) is None


class LiteralsOfF(Policy):
    name = "literals-of-f"
    text = "Decide, Backjump, Resolve and Learn name only literals that occur in F"

    def check(self, step: Rule, state: Sequent) -> Witness | None:
        if not isinstance(step, Decide | Backjump | Resolve | Learn):
            return None
        missing = set(step.named_literals())
        if isinstance(step, Resolve):
            missing.discard(step.literal)
        missing.difference_update(chain.from_iterable(state.clauses))
        if not missing:
            return None
        return Witness("{literal} does not occur in F with that sign", literal=ordered(missing)[0])


def _sequence(literals: Iterable[Literal]) -> tuple[Literal, ...]:
    return tuple(literals)


@frozen
class Order(Policy):
    name = "order"
    text = "decisions follow the list, and skip literals that have a value"

    literals: tuple[Literal, ...] = field(converter=_sequence)

    def due(self, state: Sequent) -> Literal | None:
        """The literal that the next Decide must take, if the list still has one."""
        known = (each for each in self.literals if each in state.clauses.vocabulary)
        return next((each for each in known if state.context.value(each) is None), None)

    def check(self, step: Rule, state: Sequent) -> Witness | None:
        if not isinstance(step, Decide) or self.due(state) in (None, step.literal):
            return None
        return Witness("the order asks for {literal} next", literal=self.due(state))

    def spell(self, spelling: Spelling) -> str:
        return "order=" + ",".join(map(spelling.literal, self.literals))


def due_literal(policies: Iterable[Policy], state: Sequent) -> Literal | None:
    """The literal that the next Decide must take, if an order among the policies says so."""
    dues = (policy.due(state) for policy in policies if isinstance(policy, Order))
    return next(filter(None, dues), None)


POLICIES: tuple[type[Policy], ...] = (
    PropagateFirst,
    ConflictFirst,
    BackjumpOnConflict,
    ByPropagation,
    FirstUip,
    JumpFar,
    TotalModel,
    LiteralsOfF,
    Order,
)
