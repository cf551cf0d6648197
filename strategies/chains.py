"""Finding proofs by unit propagation."""

from collections.abc import Iterable, Sequence

from calculus.literals import Atom, Clause, Literal, is_tautology
from strategies.propagation.watched import Watched
from strategies.trail import Trail


class ChainFinder:
    """A changing set of clauses over fixed atoms, to ask many goals of.

    What the clauses propagate by themselves stays on the trail between goals.
    """

    def __init__(self, atoms: Sequence[Atom], clauses: Iterable[Clause] = ()) -> None:
        self.clauses = dict.fromkeys(clauses)
        self._trail = Trail(atoms)
        self._watched = Watched(self._trail, self.clauses)

    def add(self, clause: Clause) -> None:
        """Makes the clause available, if it is not."""
        if clause not in self.clauses:
            self.clauses[clause] = None
            value = self._trail.value
            rest = [literal for literal in clause if value[literal] is not False]
            if len(rest) == 1 and value[rest[0]] is None:
                self._trail.assign(rest[0], clause)
            self._watched.attach(clause)

    def remove(self, clause: Clause) -> None:
        """Makes the clause unavailable, if it is not."""
        if clause in self.clauses:
            trail = self._trail
            if any(trail.value[each] and trail.reason[each] == clause for each in clause):
                trail.backtrack(-1)
            del self.clauses[clause]
            self._watched.detach([clause])

    def chain(self, goal: Clause) -> tuple[Clause, ...] | None:
        """The clauses that become unit once the goal is false, then the one that becomes false.

        It holds no more than the conflict needs. None if propagation finds no conflict.
        """
        if is_tautology(goal):
            return ()
        trail = self._trail
        conflict = self._watched.propagate()
        if true := trail.latest_first(filter(trail.value.__getitem__, goal)):
            conflict = trail.reason[true[-1]]
        try:
            if conflict is None:
                for literal in goal:
                    if trail.value[literal] is None:
                        trail.decide(-literal)
                conflict = self._watched.propagate()
            return None if conflict is None else self._behind(conflict, goal)
        finally:
            trail.backtrack(0)

    def _behind(self, conflict: Clause, goal: Clause) -> tuple[Clause, ...]:
        reasons: dict[Literal, Clause] = {}
        pending = [conflict]
        for clause in pending:
            for literal in clause - goal:
                reason = self._trail.reason[-literal]
                if reason is not None and self._trail.value[-literal] and -literal not in reasons:
                    reasons[-literal] = reason
                    pending.append(reason)
        return (*map(reasons.__getitem__, self._trail.latest_first(reasons)[::-1]), conflict)
