"""Propagation as one does it by hand: always the lowest-numbered clause."""

from collections.abc import Iterable
from heapq import heappop, heappush

from calculus.literals import Clause, Literal
from strategies.propagation.base import Propagation
from strategies.trail import Trail, table_of_lists


class InOrder(Propagation):
    """Stops at the first false clause; otherwise takes the first unit clause.

    It counts the true and the not-false literals of every clause, so it sees each conflict at
    once and knows when all clauses are true. Clauses rank in the order in which they come.
    """

    def __init__(self, trail: Trail, clauses: Iterable[Clause]) -> None:
        super().__init__(trail, clauses)
        self._clauses: list[Clause] = []
        self._ranks: dict[Clause, int] = {}
        self._containing: list[list[int]] = table_of_lists(trail.atoms)
        self._true: list[int] = []
        self._not_false: list[int] = []
        self._open = 0
        self._counted = 0
        # Heaps of ranks, indexed by the number of literals that are not false. Entries go stale.
        self._due: tuple[list[int], list[int]] = ([], [])
        trail.undo_listeners.append(self._uncount)
        for clause in clauses:
            self.attach(clause)

    def attach(self, clause: Clause) -> None:
        self._count()
        rank = self._ranks[clause] = len(self._clauses)
        values = [self.trail.value[literal] for literal in clause]
        self._clauses.append(clause)
        self._true.append(values.count(True))
        self._not_false.append(len(values) - values.count(False))
        self._open += not self._true[rank]
        for literal in clause:
            self._containing[literal].append(rank)
        self._note(rank)

    def detach(self, clauses: Iterable[Clause]) -> None:
        for clause in clauses:
            rank = self._ranks.pop(clause)
            for literal in clause:
                self._containing[literal].remove(rank)
            self._open -= not self._true[rank]
            self._true[rank], self._clauses[rank] = 1, frozenset()

    def propagate(self) -> Clause | None:
        value = self.trail.value
        while True:
            self._count()
            false = self._first(0)
            unit = self._first(1) if false is None else None
            if unit is None:
                return false
            self.trail.assign(next(each for each in unit if value[each] is None), unit)

    def all_true(self) -> bool:
        self._count()
        return not self._open

    def _first(self, not_false: int) -> Clause | None:
        heap = self._due[not_false]
        while heap and (self._true[heap[0]] or self._not_false[heap[0]] != not_false):
            heappop(heap)
        return self._clauses[heap[0]] if heap else None

    def _note(self, rank: int) -> None:
        if self._not_false[rank] < 2 and not self._true[rank]:
            heappush(self._due[self._not_false[rank]], rank)

    def _count(self) -> None:
        true, not_false = self._true, self._not_false
        for literal in self.trail.literals[self._counted :]:
            for rank in self._containing[literal]:
                self._open -= not true[rank]
                true[rank] += 1
            for rank in self._containing[-literal]:
                not_false[rank] -= 1
                if not_false[rank] < 2:
                    self._note(rank)
        self._counted = len(self.trail.literals)

    def _uncount(self, undone: list[Literal]) -> None:
        true, not_false, kept = self._true, self._not_false, len(self.trail.literals)
        suspects = set()
        for literal in undone[: max(0, self._counted - kept)]:
            for rank in self._containing[-literal]:
                not_false[rank] += 1
                if not_false[rank] == 1:
                    suspects.add(rank)
            for rank in self._containing[literal]:
                true[rank] -= 1
                if not true[rank]:
                    self._open += 1
                    suspects.add(rank)
        self._counted = min(self._counted, kept)
        for rank in suspects:
            self._note(rank)
