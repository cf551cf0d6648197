"""Küchlin's elementary learning."""

from calculus.literals import Clause
from strategies.learning.base import Learning, Lesson
from strategies.learning.decision import all_decisions_cut, decision_cut, jumps_by_any_clause


class AllDecisions(Learning):
    """Learns the complements of all decisions, whether the conflict needs them or not.

    Minimisation takes out implied literals only, so it has nothing to do here.
    """

    name = "all-decisions"
    needs_learn = True
    jumps_by_first_uip = False

    def analyse(self, conflict: Clause, top: int) -> Lesson:
        needed = decision_cut(self.search, conflict)
        whole = all_decisions_cut(self.search, needed)
        if whole.clause == needed.clause or jumps_by_any_clause(self.search):
            return Lesson(whole)
        return Lesson(needed, keep=False, lemmas=[whole])
