"""Propagation that is told which conflict to find."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from calculus.literals import Clause, Literal
from strategies.propagation.in_order import InOrder
from strategies.trail import Trail


class Plan(NamedTuple):
    """The clauses to propagate first, in order, for a conflict on the atom of `pivot`.

    Where one of them was never learned, since a clause that serves as well was there, that one
    gives the pivot or its complement. So such clauses come next.
    """

    clauses: Sequence[Clause] = ()
    pivot: Literal | None = None


class Guided(InOrder):
    """After a decision for which it has a plan, follows the plan before any other clause."""

    def __init__(
        self, trail: Trail, clauses: Iterable[Clause], plans: Mapping[Literal, Plan] | None = None
    ) -> None:
        super().__init__(trail, clauses)
        self._plans = plans or {}

    def propagate(self) -> Clause | None:
        trail = self.trail
        just_decided = trail.starts and trail.starts[-1] == len(trail.literals) - 1
        plan = self._plans.get(trail.literals[-1]) if just_decided else None
        return super().propagate() if plan is None else self.follow(plan)

    def follow(self, plan: Plan) -> Clause | None:
        """`propagate`, beginning with those clauses of the plan that are known."""
        value = self.trail.value
        for clause in self._planned(plan):
            rest = [literal for literal in clause if value[literal] is not False]
            if not rest:
                return clause
            if len(rest) == 1 and value[rest[0]] is None:
                self.trail.assign(rest[0], clause)
        return super().propagate()

    def _planned(self, plan: Plan) -> Iterator[Clause]:
        yield from filter(self._ranks.__contains__, plan.clauses)
        value = self.trail.value
        for pivot in () if plan.pivot is None else (plan.pivot, -plan.pivot):
            for clause in map(self._clauses.__getitem__, self._containing[pivot]):
                if all(value[literal] is False for literal in clause if literal != pivot):
                    yield clause
