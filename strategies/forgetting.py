"""Which learned clauses to forget."""

from collections.abc import Sequence

from calculus.literals import Clause
from strategies.learning.base import Cut
from strategies.search import Part


class Forgetting(Part):
    """Never forgets, and is the base of the schemes that do."""

    def after_analysis(self, cut: Cut) -> None:
        """Hears how a conflict was analysed, while the trail still holds it."""

    def after_conflict(self, learned: Sequence[Clause]) -> None:
        """Hears which clauses a conflict added to F."""

    def select(self) -> Sequence[Clause]:
        """Asked before each decision: the clauses to forget now."""
        return ()


class ByLbd(Forgetting):
    """Now and then forgets half of the learned clauses: high LBD first, then low activity.

    The LBD of a clause is the number of levels in it when it was learned; its activity is the
    last conflict that it took part in. Clauses of LBD up to 2 and reasons in M stay. The pauses
    grow by `growth` conflicts each time.
    """

    def __init__(self, first: int = 1500, growth: int = 200) -> None:
        self.first, self.growth = first, growth

    def begin(self) -> None:
        self._lbd: dict[Clause, int] = {}
        self._used: dict[Clause | None, int] = {}
        self._pause = self._next = self.first
        self._levels = 0

    def after_analysis(self, cut: Cut) -> None:
        search = self.search
        level = search.level
        self._levels = len({level[-literal] for literal in cut.clause})
        used, reason, now = self._used, search.reason, search.conflicts
        used[cut.start] = now
        for literal in cut.resolved:
            used[reason[literal]] = now

    def after_conflict(self, learned: Sequence[Clause]) -> None:
        for clause in learned:
            if min(self._levels, len(clause)) > 2:
                self._lbd[clause] = self._levels

    def select(self) -> Sequence[Clause]:
        search = self.search
        if search.conflicts < self._next:
            return ()
        self._pause += self.growth
        self._next = search.conflicts + self._pause
        reasons = {search.reason[literal] for literal in search.literals}
        idle = [clause for clause in self._lbd if clause not in reasons]
        idle.sort(key=lambda clause: (-self._lbd[clause], self._used.get(clause, 0)))
        del idle[len(idle) // 2 :]
        for clause in idle:
            del self._lbd[clause]
        self._used.clear()
        return idle
