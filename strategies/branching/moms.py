"""Maximum occurrences in clauses of minimum size, and the choice between it and VSIDS."""

from operator import neg
from typing import Any

from calculus.literals import Literal
from strategies.branching.base import Branching
from strategies.branching.vsids import Vsids
from strategies.search import Search
from strategies.trail import table

_SHORTENED_EXTRA = 3
_SHORTLIST = 16
_MOST_ATOMS = 500


class Moms(Branching):
    """The atom that occurs most, with both signs, in the open clauses; its more frequent literal.

    A clause that has lost a literal counts four times. In 3-CNF such a clause is binary, so the
    best few atoms are weighed again, with the literals that would follow at once. Only the
    clauses that the run began with count. Sets of clauses are the bits of an integer, which
    suits formulas of modest size.
    """

    is_private = True

    def begin(self) -> None:
        self._containing = table(self.search.atoms, 0)
        self._clauses = list(self.search.cursor.state.clauses)
        for index, clause in enumerate(self._clauses):
            for literal in clause:
                self._containing[literal] |= 1 << index
        self._looks_ahead = max(map(len, self._clauses), default=0) <= 3
        self._all = (1 << len(self._clauses)) - 1
        # For some lengths of the trail: the clauses that are true, and those with a false literal.
        self._known = [(0, 0, 0)]
        self.search.undo_listeners.append(self._rewind)

    def _rewind(self, undone: list[Literal]) -> None:
        while self._known[-1][0] > len(self.search.literals):
            self._known.pop()

    def choose(self) -> Literal | None:
        atoms, value, containing = self.search.atoms, self.search.value, self._containing
        is_open, shortened = self._open_clauses()
        free = [atom for atom in atoms if value[atom] is None]
        weight = table(atoms, 0)
        for literal in (*free, *map(neg, free)):
            mask = containing[literal] & is_open
            weight[literal] = (
                (mask & shortened).bit_count() * _SHORTENED_EXTRA + mask.bit_count() + 1
            )
        free.sort(key=lambda atom: weight[atom] * weight[-atom])
        best, most = None, 0
        shortlist, binary = (_SHORTLIST, shortened) if self._looks_ahead else (1, 0)
        for atom in free[-shortlist:]:
            true, false = (self._reach(each, binary, weight) for each in (atom, -atom))
            if true * false >= most:
                best, most = atom if true > false else -atom, true * false
        return best

    def _open_clauses(self) -> tuple[int, int]:
        """The clauses that are not true, and those of them that have a false literal."""
        literals, containing = self.search.literals, self._containing
        size, true, shortened = self._known[-1]
        for literal in literals[size:]:
            true |= containing[literal]
            shortened |= containing[-literal]
        if size < len(literals):
            self._known.append((len(literals), true, shortened))
        is_open = self._all & ~true
        return is_open, shortened & is_open

    def _reach(self, literal: Literal, binary: int, weight: list[int]) -> int:
        """Twice the literal's weight, and that of what follows at once where it is false."""
        total, mask = 2 * weight[literal], self._containing[literal] & binary
        while mask:
            index = mask.bit_length() - 1
            mask ^= 1 << index
            for other in self._clauses[index]:
                if other != literal:
                    total += weight[-other]
        return total


class ByShape(Branching):
    """`Moms` for what looks like a random formula, where learning helps little; else `Vsids`.

    A formula looks random if it is small and dense, and its clauses all have the same length.
    """

    def begun(self, search: Search) -> Any:
        clauses, atoms = search.cursor.state.formula.clauses, len(search.atoms)
        dense = atoms <= _MOST_ATOMS and 3.5 * atoms <= len(clauses) <= 20 * _MOST_ATOMS
        uniform = dense and len(set(map(len, clauses))) == 1
        return (Moms() if uniform else Vsids()).begun(search)
