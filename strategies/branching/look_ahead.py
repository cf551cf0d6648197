"""Küchlin's fourth heuristic: try each literal and see."""

from collections import defaultdict

from calculus.literals import Literal
from strategies.branching.occurrences import best
from strategies.branching.static import First


class LookAhead(First):
    """The literal after which unit propagation takes the most literals out of F|M.

    A literal that leads to a conflict leaves only the empty clause, so it takes out all.
    """

    def choose(self) -> Literal | None:
        clauses = self.search.open_clauses()
        containing: defaultdict[Literal, list[int]] = defaultdict(list)
        for index, clause in enumerate(clauses):
            for literal in clause:
                containing[literal].append(index)
        literals = {sign * literal for literal in containing for sign in (1, -1)}
        effects = {literal: _effect(literal, clauses, containing) for literal in literals}
        return best(effects) or super().choose()


def _effect(
    literal: Literal, clauses: list[list[Literal]], containing: defaultdict[Literal, list[int]]
) -> int:
    true, queue = {literal}, [literal]
    for assigned in queue:
        for index in containing[-assigned]:
            rest = [each for each in clauses[index] if -each not in true]
            if not rest:
                return sum(map(len, clauses))
            if len(rest) == 1 and rest[0] not in true:
                true.add(rest[0])
                queue.append(rest[0])
    satisfied = {index for each in true for index in containing[each]}
    shortened = sum(index not in satisfied for each in true for index in containing[-each])
    return shortened + sum(len(clauses[index]) for index in satisfied)
