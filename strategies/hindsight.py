"""What a solver knew at a conflict, and a text of its run leaves out.

Both answers are hints. The kernel verifies them, and a prover steps in where there is none.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator

from calculus.clause_set import ClauseSet, joined_since
from calculus.context import Context
from calculus.evidence import Proof
from calculus.literals import Clause, Literal, complements
from calculus.sequent import Sequent

_SET_PAYS = 5
"""A set of the false literals pays once there is a clause to test for every so many of them."""


class Hindsight:
    """Follows one derivation forwards, with an index of the clauses that F has had lately."""

    def __init__(self) -> None:
        self._containing: defaultdict[Literal, list[Clause]] = defaultdict(list)
        self._next_number = self._size = 0

    def false_clauses(self, state: Sequent) -> Iterator[Clause]:
        """The clauses of F that the top level has made false, by its latest literal first."""
        context, clauses = state.context, state.clauses
        self._catch_up(clauses)
        is_false: Callable[[Clause], bool] = context.falsifies
        for position in reversed(range(len(context.upto(context.depth - 1)), len(context))):
            suspects = self._containing[-context[position].literal]
            if is_false == context.falsifies and len(context) < _SET_PAYS * len(suspects):
                is_false = complements(context.literals).issuperset
            yield from filter(clauses.__contains__, filter(is_false, suspects))

    def proof(self, state: Sequent, goal: Clause) -> Proof | None:
        """The analysis of a conflict that ends in the goal, by the recorded reasons."""
        if state.context.falsifies(goal):
            for false in self.false_clauses(state):
                if (chain := _analysis(state.context, false, goal)) is not None:
                    return Proof(chain)
        return None

    def _catch_up(self, clauses: ClauseSet) -> None:
        if not 0 < self._size < 2 * len(clauses):  # at first, and once half of it is forgotten
            self._containing.clear()
            new, self._size = list(clauses), 0
        else:
            new = list(joined_since(clauses, self._next_number).values())
        self._next_number, self._size = clauses.next_number, self._size + len(new)
        containing = self._containing
        for clause in new:
            for literal in clause:
                containing[literal].append(clause)


def _analysis(context: Context, false: Clause, goal: Clause) -> tuple[Clause, ...] | None:
    """The reasons that lead from the goal's denial to the false clause, in the order of M."""
    seen, pending, reasons = set(goal), [false], {}
    for clause in pending:
        for literal in clause - seen:
            reason = context.reason(-literal)
            if reason is None:
                return None
            if context.is_fact(-literal):
                reason = frozenset((-literal,))
            seen.add(literal)
            seen.add(-literal)
            reasons[context.position(-literal)] = reason
            pending.append(reason)
    return (*map(reasons.__getitem__, sorted(reasons)), false)
