"""Where two watched literals would stand after the user's own steps.

The solver's index cannot show this: it propagates as it goes, and so runs ahead of the user.
"""

from collections import defaultdict

from calculus.analysis import gained
from calculus.context import Context
from calculus.derivation import Derivation
from calculus.literals import Clause, Literal
from calculus.sequent import Sequent
from calculus.spelling import as_written


class Watches:
    """A watch moves only when its literal becomes false, and never when decisions are undone.

    `of` gives the watched literals of each clause. `visited` holds the clauses that the last step
    made a solver look at, and `moved` those of them whose watch went to another literal.
    """

    def __init__(self, derivation: Derivation) -> None:
        self.of: dict[Clause, list[Literal]] = {}
        self.visited: set[Clause] = set()
        self.moved: set[Clause] = set()
        self._literals: dict[Clause, list[Literal]] = {}
        self._containing: defaultdict[Literal, list[Clause]] = defaultdict(list)
        for clause in derivation.initial.clauses:
            self._attach(clause, derivation.initial)
        for before, _, after in derivation.transitions():
            self.visited, self.moved = set(), set()
            for size in range(_kept(before.context, after.context), len(after.context)):
                self._visit(-after.context[size].literal, after.context.prefix(size + 1), after)
            for clause in gained(before, after).values():
                self._attach(clause, after)

    def _attach(self, clause: Clause, state: Sequent) -> None:
        """Watches the first two literals that are not false, or else the last to become false."""
        context = state.context
        if clause not in self._literals:
            written = as_written(state.clauses, state.clauses.number(clause) or 0)
            self._literals[clause] = list(dict.fromkeys(written))
            for literal in clause:
                self._containing[literal].append(clause)
        self.of[clause] = sorted(
            self._literals[clause],
            key=lambda each: -context.position(-each) if -each in context else -len(context),
        )[:2]

    def _visit(self, fallen: Literal, context: Context, state: Sequent) -> None:
        for clause in self._containing[fallen]:
            pair = self.of[clause]
            if fallen in pair and clause in state.clauses:
                self.visited.add(clause)
                others = (each for each in self._literals[clause] if each not in pair)
                free = context.not_false(others)
                if free is not None and not context.satisfies(pair):
                    pair[pair.index(fallen)] = free
                    self.moved.add(clause)


def _kept(before: Context, after: Context) -> int:
    """The length of the part that a step left alone, given that steps work at the end."""
    size = min(len(before), len(after))
    while size and before[size - 1].literal != after[size - 1].literal:
        size -= 1
    return size
