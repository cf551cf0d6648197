"""Finding proofs by unit propagation."""

from collections.abc import Iterable, Sequence

from calculus.literals import Atom, Clause
from strategies.propagation.watched import Watched
from strategies.trail import Trail


class ChainFinder:
    """A changing set of clauses over fixed atoms, to ask many goals of."""

    def __init__(self, atoms: Sequence[Atom], clauses: Iterable[Clause] = ()) -> None:
        self._clauses = dict.fromkeys(clauses)
        self._trail = Trail(atoms)
        self._watched = Watched(self._trail, self._clauses)

    def add(self, clause: Clause) -> None:
        """Makes the clause available, if it is not."""
        if clause not in self._clauses:
            self._clauses[clause] = None
            self._watched.attach(clause)

    def remove(self, clause: Clause) -> None:
        """Makes the clause unavailable, if it is not."""
        if clause in self._clauses:
            del self._clauses[clause]
            self._watched.detach([clause])

    def chain(self, goal: Clause) -> tuple[Clause, ...] | None:
        """The clauses that become unit once the goal is false, then the one that becomes false.

        It holds no more than the conflict needs. None if propagation finds no conflict.
        """
        trail = self._trail
        try:
            for literal in goal:
                if trail.value[literal]:
                    return ()  # a tautology
                trail.decide(-literal)
            conflict = self._watched.propagate()
            if conflict is None:
                return None
            needed, chain = set(conflict), [conflict]
            for literal in reversed(trail.literals):
                if -literal in needed and (reason := trail.reason[literal]) is not None:
                    needed |= reason
                    chain.append(reason)
            return tuple(reversed(chain))
        finally:
            trail.backtrack(-1)
