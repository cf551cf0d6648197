"""A strategy's own index of a clause set, for resolution and subsumption."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from heapq import heappush

from calculus.analysis import resolvent
from calculus.literals import Clause, Literal, is_tautology, ordered
from calculus.rule import Rule
from calculus.rules.resolution import Res, Subsume, Tautology
from calculus.saturation import SubsetIndex
from strategies.budget import Budget
from strategies.running import pause
from strategies.strategy import Cursor

_KEEPING = 20
"""A resolvent that is kept costs the time and the memory of this many that are not."""


class Pool:
    """The clauses of F by literal, and those of them that have been resolved with each other."""

    def __init__(self, cursor: Cursor, budget: Budget) -> None:
        self._budget = budget
        self.members: dict[Clause, int] = {}
        self.waiting: list[tuple[int, int, Clause]] = []
        # What a removed clause subsumes, its subsumer does too, so nothing leaves the index.
        self.index = SubsetIndex()
        self._containing: dict[Literal, dict[Clause, None]] = defaultdict(dict)
        self._active: dict[Literal, dict[Clause, None]] = defaultdict(dict)
        self._cursor, self._spent, self._count = cursor, 0, 0

    def tidy(self) -> Iterator[Rule]:
        """Takes in F, without its tautologies and subsumed clauses."""
        for clause in list(self._cursor.state.clauses):
            if is_tautology(clause):
                yield Tautology(clause)
            else:
                self.add(clause)
        yield from self.remove_subsumed(list(self.members))

    def add(self, clause: Clause) -> None:
        """Notes a clause that has joined F."""
        self._count += 1
        self.members[clause] = self._count
        heappush(self.waiting, (len(clause), self._count, clause))
        self.index.add(clause)
        for literal in clause:
            self._containing[literal][clause] = None

    def keep(self, resolvent: Clause) -> None:
        """Notes a resolvent that has joined F."""
        self.add(resolvent)
        self._spend(_KEEPING)

    def _spend(self, resolvents: int) -> None:
        self._spent += resolvents
        self._budget.allow(self._spent)
        pause(self._cursor)

    def remove_subsumed(self, subsumers: Iterable[Clause]) -> Iterator[Rule]:
        """Backward subsumption."""
        for by in subsumers:
            if by and by in self.members:
                rarest = min((self._containing[literal] for literal in by), key=len)
                for clause in [each for each in rarest if by < each]:
                    del self.members[clause]
                    for literal in clause:
                        del self._containing[literal][clause]
                        self._active[literal].pop(clause, None)
                    yield Subsume(clause, by)

    def activate(self, given: Clause) -> Iterator[Res]:
        """Resolves with each active clause, and gives the steps whose resolvents are new."""
        partners = [(-each, list(self._active[-each])) for each in ordered(given)]
        for literal in given:
            self._active[literal][given] = None
        for literal, others in partners:
            self._spend(len(others))
            for other in others:
                derived = resolvent(given, literal, other)
                if not is_tautology(derived) and not self.index.subsumes(derived):
                    yield self.step(other, given, literal)

    def step(self, left: Clause, right: Clause, literal: Literal) -> Res:
        """The step with its older parent first."""
        if self.members.get(left, 0) > self.members.get(right, 0):
            return Res(right, left, -literal)
        return Res(left, right, literal)

    def partners(self, literal: Literal) -> list[Clause]:
        """The clauses that clash with the literal."""
        return list(self._containing[-literal])
