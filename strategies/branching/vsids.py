"""VSIDS with phase saving."""

from collections.abc import Iterable
from heapq import heapify, heappop, heappush

from calculus.literals import Literal
from strategies.branching.base import Branching
from strategies.trail import table

_CEILING = 1e100


class Vsids(Branching):
    """The atom most active in recent conflicts, with the value that it had last."""

    def __init__(self, decay: float = 0.95) -> None:
        self.decay = decay

    def begin(self) -> None:
        atoms = self.search.atoms
        self._activity = table(atoms, float)
        self._increment = 1.0
        self._phase = table(atoms, int)
        for atom in atoms:
            self._phase[atom] = -atom
        self._rebuild()
        self.search.undo_listeners.append(self._requeue)

    def _rebuild(self) -> None:
        # Entries of the heap go stale. `_queued` says whether an atom has an up-to-date one.
        self._heap = [(-self._activity[atom], atom) for atom in self.search.atoms]
        self._queued = table(self.search.atoms, lambda: True)
        heapify(self._heap)

    def choose(self) -> Literal | None:
        search, heap, queued = self.search, self._heap, self._queued
        if len(search.literals) >= len(search.atoms):
            return None
        while True:
            atom = heappop(heap)[1]
            queued[atom] = False
            if search.value[atom] is None:
                return self._phase[atom]

    def after_conflict(self, involved: Iterable[Literal]) -> None:
        activity, queued, increment = self._activity, self._queued, self._increment
        for atom in map(abs, involved):
            activity[atom] += increment
            queued[atom] = False
        self._increment = increment / self.decay
        if increment > _CEILING:
            for atom in self.search.atoms:
                activity[atom] /= _CEILING
            self._increment /= _CEILING
        if increment > _CEILING or len(self._heap) > 4 * len(self.search.atoms) + 100:
            self._rebuild()

    def _requeue(self, undone: list[Literal]) -> None:
        heap, activity, queued, phase = self._heap, self._activity, self._queued, self._phase
        for literal in undone:
            atom = abs(literal)
            phase[atom] = literal
            if not queued[atom]:
                queued[atom] = True
                heappush(heap, (-activity[atom], atom))
