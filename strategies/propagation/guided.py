"""Propagation that is told which conflict to find."""

from collections.abc import Iterable, Mapping, Sequence

from calculus.literals import Clause, Literal
from strategies.propagation.in_order import InOrder
from strategies.trail import Trail


class Guided(InOrder):
    """After a decision for which it has a plan, takes the plan's clauses before any other."""

    def __init__(
        self,
        trail: Trail,
        clauses: Iterable[Clause],
        plans: Mapping[Literal, Sequence[Clause]] | None = None,
    ) -> None:
        super().__init__(trail, clauses)
        self._plans = plans or {}

    def propagate(self) -> Clause | None:
        trail = self.trail
        just_decided = trail.starts and trail.starts[-1] == len(trail.literals) - 1
        return self.follow(self._plans.get(trail.literals[-1], ()) if just_decided else ())

    def follow(self, plan: Iterable[Clause]) -> Clause | None:
        """`propagate`, beginning with those clauses of the plan that are known, in its order."""
        value = self.trail.value
        for clause in filter(self._ranks.__contains__, plan):
            rest = [literal for literal in clause if value[literal] is not False]
            if not rest:
                return clause
            if len(rest) == 1 and value[rest[0]] is None:
                self.trail.assign(rest[0], clause)
        return super().propagate()
