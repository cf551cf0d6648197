"""Cuts of the conflict graph that the trail's reasons give."""

from collections.abc import Iterable, Iterator
from heapq import heapify, heappop, heappush

from calculus.literals import Clause, Literal
from strategies.learning.base import Cut
from strategies.search import Search


class Frontier:
    """A cut on its way back from the conflict. It visits the nodes before it, latest first.

    Each node that it visits stays on the reason side, unless `move` is called for it.
    """

    def __init__(self, search: Search, conflict: Clause) -> None:
        self._position = position = search.position
        self._level = search.level
        self._start = conflict
        self._clause = set(conflict)
        self._resolved: list[Literal] = []
        self._waiting = [(-position[-literal], -literal) for literal in conflict]
        heapify(self._waiting)

    def __iter__(self) -> Iterator[Literal]:
        while self._waiting:
            yield heappop(self._waiting)[1]

    def is_last_of_level(self, node: Literal) -> bool:
        """Whether no other node of its level is waiting for a visit."""
        return not self._waiting or self._level[self._waiting[0][1]] < self._level[node]

    def move(self, node: Literal, reason: Clause) -> None:
        """Moves the node that is being visited to the conflict side."""
        for literal in reason - self._clause:
            if literal != node:
                self._clause.add(literal)
                heappush(self._waiting, (-self._position[-literal], -literal))
        self._clause.remove(-node)
        self._resolved.append(node)

    def cut(self) -> Cut:
        """The cut as it stands."""
        return Cut(self._start, self._resolved, frozenset(self._clause))


def cut_at(search: Search, conflict: Clause, side: Iterable[Literal]) -> Cut:
    """The cut whose conflict side has these nodes. Each must lead to the conflict within it."""
    resolved = search.latest_first(side)
    literals = conflict.union(*[search.reason[node] or () for node in resolved])
    return Cut(conflict, resolved, literals.difference(resolved, [-node for node in resolved]))


def movable(search: Search, literals: Iterable[Literal]) -> list[Literal]:
    """The nodes that make these literals false and that have a reason, latest first."""
    nodes = [-each for each in literals if search.value[-each] and search.reason[-each]]
    return search.latest_first(nodes)


def is_decision(search: Search, node: Literal) -> bool:
    """Whether a literal of the trail opens its level."""
    level = search.level[node]
    return level > 0 and search.literals[search.starts[level - 1]] == node


def is_asserting(search: Search, clause: Clause) -> bool:
    """Whether a false clause has one literal at its top level, or none above level 0."""
    top = search.top_level(clause)
    return not top or sum(search.level[-literal] == top for literal in clause) == 1
