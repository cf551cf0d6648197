"""Two watched literals."""

from collections.abc import Callable, Iterable
from operator import neg
from typing import Any

from calculus.literals import Clause, Literal
from strategies.propagation.base import Propagation
from strategies.trail import Trail, table_of_lists


class Watched(Propagation):
    """Looks at a clause only when one of its two watched literals becomes false.

    A watcher is the list [watch, watch, literals, clause]. A binary clause needs none: each of
    its literals lists the other.
    """

    def __init__(self, trail: Trail, clauses: Iterable[Clause]) -> None:
        super().__init__(trail, clauses)
        self._short: list[Clause] = []
        self._binary: list[list[tuple[Literal, Clause]]] = table_of_lists(trail.atoms)
        self._watching: list[list[list[Any]]] = table_of_lists(trail.atoms)
        self._watchers: dict[Clause, list[Any]] = {}
        self._head = 0
        self._rescan = True
        # A trail that someone else built may hold literals at a later level than the one where
        # they became unit. Cutting it below this length calls for a new look at all of it.
        self._irregular = len(trail.literals)
        trail.undo_listeners.append(self._rewind)
        self._index(clauses, self._best_first if trail.literals else tuple)

    def attach(self, clause: Clause) -> None:
        self._index([clause], self._best_first if self.trail.literals else tuple)

    def _index(
        self, clauses: Iterable[Clause], arranged: Callable[[Clause], tuple[Literal, ...]]
    ) -> None:
        binary, watching = self._binary, self._watching
        for clause in clauses:
            literals = arranged(clause)
            if len(literals) == 2:
                first, second = literals
                binary[first].append((second, clause))
                binary[second].append((first, clause))
            elif len(literals) > 2:
                watcher = self._watchers[clause] = [literals[0], literals[1], literals, clause]
                watching[literals[0]].append(watcher)
                watching[literals[1]].append(watcher)
            else:
                self._short.append(clause)
                self._rescan = self._rescan or not self.trail.literals

    def _best_first(self, clause: Clause) -> tuple[Literal, ...]:
        """The literals that are not false, then the latest. Notes a clause that comes late."""
        value, level = self.trail.value, self.trail.level
        false = self.trail.latest_first([-each for each in clause if value[each] is False])
        literals = (*[each for each in clause if value[each] is not False], *map(neg, false))
        if len(literals) - len(false) > 1:
            return literals
        if not literals or not value[literals[0]]:
            self._rescan = True
        if self._rescan or level[literals[0]] > (level[-literals[1]] if literals[1:] else 0):
            self._irregular = len(self.trail.literals)
        return literals

    def detach(self, clauses: Iterable[Clause]) -> None:
        touched = set()
        for clause in clauses:
            if len(clause) > 2:
                watcher = self._watchers.pop(clause)
                touched.update(watcher[:2])
                watcher.clear()
            elif len(clause) == 2:
                first, second = clause
                self._binary[first].remove((second, clause))
                self._binary[second].remove((first, clause))
            else:
                self._short.remove(clause)
        for literal in touched:
            self._watching[literal] = list(filter(None, self._watching[literal]))

    def _rewind(self, undone: list[Literal]) -> None:
        size = len(self.trail.literals)
        self._head = min(self._head, size)
        if size < self._irregular or not (size or self.trail.starts or not self._short):
            self._irregular, self._rescan = size, True

    def _start_over(self) -> Clause | None:
        self._head = 0
        for clause in self._short:
            values = [self.trail.value[literal] for literal in clause]
            if values == [None]:
                self.trail.assign(min(clause), clause)
            elif values != [True]:
                return clause
        self._rescan = False
        return None

    def propagate(self) -> Clause | None:
        if self._rescan and (false := self._start_over()) is not None:
            return false
        trail, binary, watching = self.trail, self._binary, self._watching
        literals, value, level, reason = trail.literals, trail.value, trail.level, trail.reason
        position, depth, head = trail.position, len(trail.starts), self._head
        while head < len(literals):
            fallen = -literals[head]
            for other, clause in binary[fallen]:
                if not value[other]:
                    if value[-other]:
                        self._head = head
                        return clause
                    value[other], value[-other] = True, False
                    level[other], reason[other], position[other] = depth, clause, len(literals)
                    literals.append(other)
            if watching[fallen]:
                watchers = iter(watching[fallen])
                staying = watching[fallen] = []
                for watcher in watchers:
                    other = watcher[0]
                    if other == fallen:
                        other = watcher[1]
                    if value[other]:
                        staying.append(watcher)
                        continue
                    for literal in watcher[2]:
                        if value[literal] is not False and literal != other:
                            watcher[0], watcher[1] = other, literal
                            watching[literal].append(watcher)
                            break
                    else:
                        staying.append(watcher)
                        unit: Clause = watcher[3]
                        if value[-other]:
                            staying += watchers
                            self._head = head
                            return unit
                        value[other], value[-other] = True, False
                        level[other], reason[other], position[other] = depth, unit, len(literals)
                        literals.append(other)
            head += 1
        self._head = head
        return None
