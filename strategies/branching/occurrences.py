"""Küchlin's three heuristics that count occurrences in F|M."""

from collections import Counter
from collections.abc import Mapping
from itertools import chain

from calculus.literals import Literal, ordered
from strategies.branching.static import First


def best(scores: Mapping[Literal, int]) -> Literal | None:
    """The literal with the highest score. A tie goes to the first atom, and to its being true."""
    return max(ordered(scores), key=scores.__getitem__, default=None)


class MostFrequent(First):
    """The literal that occurs most often in F|M."""

    def choose(self) -> Literal | None:
        return best(Counter(chain.from_iterable(self.search.open_clauses()))) or super().choose()


class BinaryClause(MostFrequent):
    """The literal that makes the most binary clauses of F|M unit; else as `MostFrequent`."""

    def choose(self) -> Literal | None:
        pairs = (clause for clause in self.search.open_clauses() if len(clause) == 2)
        return best(Counter(-each for pair in pairs for each in pair)) or super().choose()


class ShortestClause(First):
    """The first literal of the first shortest clause of F|M."""

    def choose(self) -> Literal | None:
        shortest = min(self.search.open_clauses(), key=len, default=None)
        return ordered(shortest)[0] if shortest else super().choose()
