"""The clause of the decisions behind a conflict."""

from calculus.literals import Clause
from strategies.learning.base import Cut, Learning, Lesson
from strategies.learning.minimisation import minimised
from strategies.search import Search


def decision_cut(search: Search, conflict: Clause, top: int) -> Cut:
    """Resolves on every literal that has a reason, latest first."""
    clause, resolved = set(conflict), []
    decision = search.literals[search.starts[top - 1]]
    for literal in reversed(search.literals[: search.end_of(top)]):
        if -literal not in clause:
            continue
        reason = search.reason[literal]
        if reason is None and search.level[literal] == top and literal != decision:
            reason = search.reason_in_conflict(literal)
        # A literal propagated late has no other of its level behind it: keep the last such one.
        if reason is not None and (
            search.level[literal] < top or _leaves_top(search, clause, reason, top)
        ):
            clause |= reason
            clause -= {literal, -literal}
            resolved.append(literal)
    return Cut(conflict, resolved, frozenset(clause))


def _leaves_top(search: Search, clause: set[int], reason: Clause, top: int) -> bool:
    at_top = (each for each in clause | reason if not search.value[each])
    return sum(search.level[-each] == top for each in at_top) > 1


class DecisionClause(Learning):
    """Learns the complements of the decisions in the conflict graph."""

    name = "decision"

    def analyse(self, conflict: Clause, top: int) -> Lesson:
        cut = decision_cut(self.search, conflict, top)
        return Lesson(minimised(self.search, cut) if self.minimise else cut)


class NoLearning(Learning):
    """Chronological backtracking: flips the last decision, and learns only where it must."""

    name = "chronological"

    def analyse(self, conflict: Clause, top: int) -> Lesson:
        return Lesson(decision_cut(self.search, conflict, top), keep=False)
