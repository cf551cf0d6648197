"""Maximum occurrences in clauses of minimum size, and the choice between it and VSIDS."""

from typing import Any

from calculus.literals import Literal
from strategies.branching.base import Branching
from strategies.branching.vsids import Vsids
from strategies.search import Search
from strategies.trail import table

_SHORTENED_EXTRA = 4
_MOST_ATOMS = 500


class Moms(Branching):
    """The atom that occurs most, with both signs, in the open clauses; its more frequent literal.

    A clause that has lost a literal counts five times. Only the clauses that the run began with
    count. Sets of clauses are the bits of an integer, which suits formulas of modest size.
    """

    is_private = True

    def begin(self) -> None:
        self._containing = table(self.search.atoms, 0)
        for index, clause in enumerate(self.search.cursor.state.clauses):
            for literal in clause:
                self._containing[literal] |= 1 << index
        # For some lengths of the trail: the clauses that are true, and those with a false literal.
        self._known = [(0, 0, 0)]
        self.search.undo_listeners.append(self._rewind)

    def _rewind(self, undone: list[Literal]) -> None:
        while self._known[-1][0] > len(self.search.literals):
            self._known.pop()

    def choose(self) -> Literal | None:
        search, containing = self.search, self._containing
        size, true, shortened = self._known[-1]
        for literal in search.literals[size:]:
            true |= containing[literal]
            shortened |= containing[-literal]
        if size < len(search.literals):
            self._known.append((len(search.literals), true, shortened))
        value, is_open = search.value, ~true
        shortened &= is_open
        free = [atom for atom in search.atoms if value[atom] is None]
        weights = [
            (mask & shortened).bit_count() * _SHORTENED_EXTRA + (mask & is_open).bit_count()
            for mask in [containing[atom] for atom in free] + [containing[-atom] for atom in free]
        ]
        scores = [(a + 1) * (b + 1) for a, b in zip(weights, weights[len(free) :], strict=False)]
        if not free:
            return None
        best = scores.index(max(scores))
        return free[best] if weights[best] > weights[len(free) + best] else -free[best]


class ByShape(Branching):
    """`Moms` for what looks like a random formula, where learning helps little; else `Vsids`.

    A formula looks random if it is small and dense, and its clauses all have the same length.
    """

    def begun(self, search: Search) -> Any:
        clauses, atoms = search.cursor.state.formula.clauses, len(search.atoms)
        dense = atoms <= _MOST_ATOMS and 3.5 * atoms <= len(clauses) <= 20 * _MOST_ATOMS
        uniform = dense and len(set(map(len, clauses))) == 1
        return (Moms() if uniform else Vsids()).begun(search)
