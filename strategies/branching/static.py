"""Branching that does not look at the clauses."""

from collections.abc import Iterable

from calculus.literals import Literal
from strategies.branching.base import Branching


class First(Branching):
    """The first undefined atom, set false."""

    def begin(self) -> None:
        self._next = 0
        self.search.undo_listeners.append(self._rewind)

    def _rewind(self, undone: list[Literal]) -> None:
        self._next = 0

    def choose(self) -> Literal | None:
        atoms, value = self.search.atoms, self.search.value
        while self._next < len(atoms) and value[atoms[self._next]] is not None:
            self._next += 1
        return -atoms[self._next] if self._next < len(atoms) else None


class InGivenOrder(First):
    """The first undefined literal of a list, and then as `First`."""

    def __init__(self, literals: Iterable[Literal]) -> None:
        self.literals = tuple(literals)

    def choose(self) -> Literal | None:
        known, value = self.search.cursor.state.clauses.vocabulary, self.search.value
        undefined = (each for each in self.literals if each in known and value[each] is None)
        return next(undefined, None) or super().choose()


class AtRandom(Branching):
    """Any undefined literal, each as likely as the others."""

    def choose(self) -> Literal | None:
        search = self.search
        if len(search.literals) >= len(search.atoms):
            return None
        while search.value[atom := search.random.choice(search.atoms)] is not None:
            pass
        return search.random.choice((atom, -atom))
